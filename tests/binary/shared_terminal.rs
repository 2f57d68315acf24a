//! The terminal is shared with the shell, with other programs and with its own replies, and terminals differ.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use portable_pty::{PtySize, native_pty_system};
use vt100::Color;

use crate::terminal::{self, Terminal};
use crate::{Folder, prim};

const SAVE: &str = "\x13";
const WHITE_BACKGROUND: &str = "\x1b]11;rgb:ffff/ffff/ffff\x1b\\\x1b[?62;4c";

fn ground(terminal: &Terminal) -> Color {
    terminal.screen().cell(8, 20).unwrap().bgcolor()
}

fn with_variables(folder: &Folder, arguments: &[&str], variables: &[(&str, &str)]) -> Terminal {
    let variables = [&[("COLORTERM", "")], variables].concat();
    Terminal::start_with(folder.0.path(), (80, 24), arguments, &variables)
}

#[test]
fn a_late_reply_changes_the_theme_and_never_the_text() {
    let folder = Folder::with("p", "VIS\n");
    let mut terminal = folder.screen(&["p"]);
    let dark = ground(terminal.wait_for("step 0").press("e").wait_for("Editing"));
    terminal.press(WHITE_BACKGROUND).wait_until("the light theme", |terminal| ground(terminal) != dark);
    terminal.press(";").press(SAVE).wait_for("saved p");
    assert_eq!(folder.read("p"), b";VIS\n");
}

#[test]
fn a_key_typed_before_the_reply_counts_once() {
    let folder = Folder::with("p", prim());
    let mut terminal = folder.screen(&["p"]);
    terminal.press("i").wait_until("the query", |terminal| terminal.has_written("\x1b]11;?"));
    terminal.press(WHITE_BACKGROUND).press("b").wait_for("breakpoint 1").wait_for("step 1 of 369");
}

#[test]
fn the_shell_gets_the_terminal_back_at_a_stop_and_fg_redraws() {
    let folder = Folder::with("p", prim());
    let script = "set -m; /bin/sh -c 'echo $$ > id; exec \"$0\" p' \"$0\"; echo stopped; read line; fg";
    for by_key in [true, false] {
        let mut terminal = Terminal::shell(folder.0.path(), script);
        terminal.wait_for("step 0").press("i").wait_for("step 1 of");
        if by_key {
            terminal.press("\x1a");
        } else {
            assert!(folder.shell("kill -s TSTP $(cat id)").status.success());
        }
        assert!(terminal.wait_for("stopped").is_restored());
        terminal.press("\r").wait_for("step 1 of").press("i").wait_for("step 2 of");
        assert_eq!(terminal.press("q").exit_status(), 0);
        assert!(terminal.is_restored());
    }
}

#[test]
fn a_job_in_the_background_leaves_the_terminal_alone_and_can_be_ended() {
    let folder = Folder::with("p", prim());
    let script = "set -m; \"$0\" p; bg; echo stopped; read line; kill %1; wait %1; echo \"$line $?\"";
    let mut terminal = Terminal::shell(folder.0.path(), script);
    terminal.wait_for("step 0").press("\x1a").wait_for("stopped").press("status\r").wait_for("status 143");
    assert!(terminal.is_restored());
}

#[test]
fn ctrl_z_does_not_stop_what_nobody_could_continue() {
    let folder = Folder::with("p", prim());
    folder
        .screen(&["p"])
        .wait_for("step 0")
        .press("\x1a")
        .wait_for("job control")
        .press("i")
        .wait_for("step 1");
}

#[test]
fn ctrl_l_mends_stray_output() {
    let folder = Folder::with("p", prim());
    let mut terminal = folder.screen(&["p"]);
    for (key, sign) in [("", "step 0"), ("e", "Editing")] {
        let before = terminal.press(key).wait_for(sign).screen().contents();
        terminal.interfere("\x1b[3;9r\x1b[9;1HYou have mail.\n\n").press("\x0c");
        terminal.wait_until("the same screen", |terminal| terminal.screen().contents() == before);
    }
}

#[test]
fn a_hang_up_without_its_signal_keeps_the_draft_and_ends() {
    let folder = Folder::with("p", "VIS\n");
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = terminal::shell("trap '' HUP; \"$0\" p; exit $?");
    command.cwd(folder.0.path());
    command.env_clear();
    command.env("HOME", folder.0.path());
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let (mut output, mut keys) =
        (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
    let mut parser = vt100::Parser::default();
    for (pressed, awaited) in [("", "step 0"), ("e;mine", ";mineVIS")] {
        keys.write_all(pressed.as_bytes()).unwrap();
        while !parser.screen().contents().contains(awaited) {
            let mut byte = [0];
            output.read_exact(&mut byte).unwrap();
            parser.process(&byte);
        }
    }
    drop((output, keys, pair.master));
    let deadline = Instant::now() + Duration::from_secs(180);
    while child.try_wait().unwrap().is_none() {
        assert!(Instant::now() < deadline, "it outlives its terminal");
        std::thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(child.wait().unwrap().exit_code(), 129);
    folder.screen(&["p"]).wait_for("Recover").press("y").wait_for(";mine");
}

#[test]
fn a_long_unmarked_paste_arrives_whole_and_unchanged() {
    let folder = Folder::with("p", "STOPP\n");
    let lines: String = (0..150).map(|number| format!("\tSETT\t{number}\r  VIS\r")).collect();
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press("e").wait_for("Editing").press(&lines).wait_for("line 301,");
    terminal.press(SAVE).wait_for("saved p");
    assert_eq!(String::from_utf8(folder.read("p")).unwrap(), lines.replace('\r', "\n") + "STOPP\n");
}

#[test]
fn a_cut_is_sent_to_the_terminals_clipboard() {
    let folder = Folder::with("p", "VIS\nSTOPP\n");
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press("e\x18");
    terminal.wait_until("OSC 52", |terminal| terminal.has_written("\x1b]52;c;VklTCg=="));
}

#[test]
fn the_debugger_takes_a_held_arrow_but_no_pasted_program() {
    let folder = Folder::with("p", "VIS\n".repeat(99));
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press(&"\x1b[C".repeat(40)).wait_for("step 40 of");
    terminal.press("sum: push 1\rcall f\r").wait_for("not run as keys").wait_for("step 40 of");
}

#[test]
fn each_terminal_gets_only_what_it_can_show() {
    let folder = Folder::with("p", "VIS ; blå\n");
    let shown = |variables: &[(&str, &str)]| {
        let mut terminal = with_variables(&folder, &["p"], variables);
        terminal.wait_for("step 0");
        terminal
    };
    let vt100 = shown(&[("TERM", "vt100")]);
    assert!(vt100.raw.is_ascii() && ground(&vt100) == Color::Default && !vt100.has_written("8;5;"));
    let sixteen = shown(&[("TERM", "linux")]);
    assert!(ground(&sixteen) == Color::Idx(0) && !sixteen.has_written("8;5;"));
    assert!(matches!(ground(&shown(&[("TERM", "xterm-kitty")])), Color::Rgb(..)));
    let mut latin_1 = with_variables(&folder, &["p"], &[("LANG", "nb_NO.ISO-8859-1")]);
    latin_1.wait_until("Latin-1", |terminal| terminal.has_written(b"bl\xE5"));
    assert!(latin_1.raw.iter().all(|&byte| byte.is_ascii() || byte == 0xE5));
}

#[test]
fn diagnostics_suit_the_terminal_too() {
    let folder = Folder::with("p", "VIS\nSETT blå\n");
    let checked = |variables: &[(&str, &str)]| {
        let mut terminal = with_variables(&folder, &["check", "p"], variables);
        assert_eq!(terminal.exit_status(), 1);
        terminal
    };
    assert!(checked(&[]).has_written("\x1b["));
    assert!(!checked(&[("TERM", "dumb")]).has_written("\x1b"));
    assert!(checked(&[("LC_ALL", "nb_NO.ISO-8859-1")]).has_written(b"bl\xE5"));
}
