//! The full screen in a pseudo-terminal.

use crate::terminal::Terminal;
use crate::{ESC, Folder, prim};

#[test]
fn a_first_walk_through_prim() {
    let folder = Folder::with("Prim.txt", prim());
    let mut terminal = folder.screen(&["Prim.txt"]);
    terminal
        .wait_for("step 0 of 369")
        .press("/JEZ\rbc")
        .wait_for("breakpoint 1 at line 25")
        .wait_for("*C 65535")
        .wait_for("*Overflow yes");
    terminal.press("\x1b[D").wait_for("step 15 of").wait_for("C    46").wait_for(" Overflow no");
    terminal.press("\x1b[F").wait_for("halted").wait_for("res         1").press("q");
    assert_eq!(terminal.exit_status(), 0);
    assert!(terminal.is_restored());
}

#[test]
fn escape_pauses_an_endless_program_and_a_signal_restores_the_terminal() {
    let folder = Folder::with("count", "ADD A 1\nJZ 3\nJMP 0\nADD B 1\nJMP 0\n");
    for (signal, status) in [("TERM", 143), ("HUP", 129), ("INT", 130)] {
        let mut terminal = folder.screen(&["count"]);
        terminal.wait_for("step 0").press("c").wait_for("working").press(ESC).wait_for("paused");
        assert!(!terminal.is_restored());
        assert_eq!(terminal.press("c").wait_for("working").signal(signal).exit_status(), status);
        assert!(terminal.is_restored());
    }
}

#[test]
fn a_resize_redraws() {
    let folder = Folder::new();
    let mut terminal = folder.screen(&["--example", "Prim"]);
    terminal.wait_for("step 0").resize((20, 6)).wait_for("Please make").resize((200, 50)).wait_for("ALU");
}

#[test]
fn the_picker_opens_nearby_programs_and_lessons() {
    let folder = Folder::with("mine.txt", "SETT 77\nVIS\n");
    folder.write("notes.txt", "Remember the milk.\n");
    let mut terminal = folder.screen(&[]);
    terminal.wait_for("mine.txt").wait_for("SETT 77");
    assert!(!terminal.screen().contents().contains("notes"));
    terminal.press("j\r").wait_for("1/8").press("\x1b[6~").wait_for("2/8");
}

#[test]
fn a_teachers_own_lesson_and_theme() {
    let folder = Folder::with("twice.r8", "iinp\nista 0\niadd 0\n");
    folder.write("l.toml", "title = 'T'\nprogram = 'twice.r8'\ninput = '21'\n[[slide]]\ncaption = 'Doubled'\ncommands = ['goto end']\n");
    folder.write("t.toml", "inherits = 'light'\npalette.paper = '#fffff0'\n");
    let mut terminal = folder.screen(&["lesson", "l.toml", "--theme", "t.toml"]);
    terminal.wait_for("1/1 Doubled").wait_for("21 + 21 = 42");
    assert_eq!(terminal.screen().cell(8, 20).unwrap().bgcolor(), vt100::Color::Rgb(255, 255, 240));
    folder.write("t.toml", "\n[styles]\ntext = 3\n");
    let mut terminal = folder.screen(&["twice.r8", "--theme", "t.toml"]);
    assert_eq!(terminal.wait_for("t.toml:3:").exit_status(), 1);
    assert!(terminal.is_restored());
}

#[test]
fn the_default_theme_suits_the_terminal() {
    use vt100::Color::{Default, Idx, Rgb};
    let folder = Folder::new();
    let cases = [
        (&[][..], Rgb(0x17, 0x1A, 0x21)),
        (&[("COLORFGBG", "0;15")], Rgb(0xFC, 0xFC, 0xFA)),
        (&[("COLORTERM", "")], Idx(234)),
        (&[("COLORTERM", ""), ("TERM", "xterm")], Idx(0)),
        (&[("NO_COLOR", "1")], Default),
    ];
    for (variables, ground) in cases {
        let mut terminal = Terminal::start_with(folder.0.path(), (80, 24), &["--example", "Prim"], variables);
        assert_eq!(
            terminal.wait_for("? help").screen().cell(8, 20).unwrap().bgcolor(),
            ground,
            "{variables:?}"
        );
    }
}

#[test]
fn output_reaches_a_terminal_without_control_codes() {
    let folder = Folder::with("escape", "SETT 27\nLAGRE 0\nSKRIV 0\n");
    assert_eq!(folder.screen(&["run", "escape"]).wait_for("^[").exit_status(), 0);
    assert_eq!(folder.shell("stepback run escape").stdout, b"\x1b");
}
