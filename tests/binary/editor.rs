//! The editor in a pseudo-terminal, and each way that text could be lost.

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;

use crate::terminal::Terminal;
use crate::{ESC, Folder, prim};

const SAVE: &str = "\x13";
const QUIT: &str = "\x11";
const END: &str = "\x1b[F";

/// Opens `p` and adds a comment to its first line.
fn edited(folder: &Folder) -> Terminal {
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press("e").press(END).press(" ; mine").wait_for("; mine");
    terminal
}

#[test]
fn prim_is_mended_run_unsaved_and_saved() {
    let five = prim().replace("STC 47", "STC 5");
    let folder = Folder::with("Prim.txt", &five);
    let mut terminal = folder.screen(&["Prim.txt"]);
    terminal
        .wait_for("step 0 of 71")
        .press("/max - counter\re")
        .press(END)
        .press("\rJOF prime\x1b[B")
        .press(END)
        .press("\rLABEL prime");
    terminal
        .wait_for("LABEL prime")
        .wait_for("no errors")
        .press(ESC)
        .wait_for("step 0 of 29")
        .press("c")
        .wait_for("res         1");
    assert_eq!(folder.read("Prim.txt"), five.as_bytes());
    terminal.press(SAVE).wait_for("saved Prim.txt");
    assert!(folder.shell("stepback run Prim.txt").stdout.ends_with(b"res = 1\n"));
}

#[test]
fn a_loop_still_works_with_a_line_above_it() {
    let folder = Folder::with("p", "SETT 1\nLAGRE 0\nSETT 2\nVIS\nMINUS 0\nER_POS 3\n");
    folder
        .screen(&["p"])
        .wait_for("step 0")
        .press("e\r\x1b[AVIS")
        .press(SAVE)
        .wait_for("renumbered 1 jump")
        .wait_for("saved p");
    assert_eq!(folder.shell("stepback run p").stdout, b"0\n2\n1\n");
}

#[test]
fn saving_keeps_the_encoding_the_line_ends_the_permissions_and_a_link() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    let cases = [
        (b"VIS\r\nVIS ; \xE5\nSTOPP\r".to_vec(), b"VIS ; mine\r\nVIS ; \xE5\nSTOPP\r".to_vec()),
        ("\u{FEFF}VIS".into(), "\u{FEFF}VIS ; mine".into()),
        (utf16("\u{FEFF}VIS\r\n"), utf16("\u{FEFF}VIS ; mine\r\n")),
    ];
    for (before, after) in cases {
        let folder = Folder::with("real", before);
        std::fs::set_permissions(folder.path("real"), Permissions::from_mode(0o640)).unwrap();
        symlink("real", folder.path("p")).unwrap();
        edited(&folder).press(SAVE).wait_for("saved p");
        assert_eq!(folder.read("real"), after);
        assert!(folder.path("p").is_symlink());
        assert_eq!(folder.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}

#[test]
fn what_the_encoding_cannot_keep_is_never_dropped_in_silence() {
    let folder = Folder::with("p", b"\xEF\xBB\xBFVIS\n; \xFF\n");
    edited(&folder).press(SAVE).wait_for("replaces them for good").press("acopy\r").wait_for("saved copy");
    assert_eq!(folder.read("p"), b"\xEF\xBB\xBFVIS\n; \xFF\n");
    folder.write("p", b"VIS\n; \xE5\n");
    edited(&folder).press("Ж").press(SAVE).wait_for("has no `Ж`").press("u").wait_for("saved p");
    assert_eq!(folder.read("p"), "VIS ; mineЖ\n; å\n".as_bytes());
}

#[test]
fn a_failed_save_says_why_and_keeps_the_text() {
    let folder = Folder::with("p", "VIS\n");
    std::fs::set_permissions(folder.path("p"), Permissions::from_mode(0o444)).unwrap();
    let mut terminal = edited(&folder);
    terminal
        .press(QUIT)
        .press("y")
        .wait_for("it is read-only")
        .press("no/where\r")
        .wait_for("no such file")
        .press("other\r");
    assert_eq!(terminal.exit_status(), 0);
    assert_eq!([folder.read("p"), folder.read("other")], [&b"VIS\n"[..], b"VIS ; mine\n"]);
}

#[test]
fn quitting_asks_and_escape_cancels_that() {
    let folder = Folder::with("p", "VIS\n");
    let mut terminal = edited(&folder);
    terminal
        .press(QUIT)
        .wait_for("before you quit")
        .press(ESC)
        .wait_until_gone("before you quit")
        .wait_for("; mine");
    assert_eq!(terminal.press(QUIT).press("n").exit_status(), 0);
    assert_eq!(folder.read("p"), b"VIS\n");
    folder.screen(&["p"]).wait_for("step 0").press("s").wait_for("halted");
}

#[test]
fn unsaved_text_is_offered_after_a_hang_up_or_a_crash() {
    for signal in ["HUP", "TERM", "KILL"] {
        let folder = Folder::with("p", "VIS\n");
        let mut terminal = edited(&folder);
        if signal == "KILL" {
            let holds_it = |draft: &PathBuf| std::fs::read(draft).is_ok_and(|text| text == b"VIS ; mine\n");
            terminal.wait_until("a draft", |_| drafts(&folder).iter().any(holds_it));
        }
        terminal.signal(signal).exit_status();
        folder
            .screen(&["p"])
            .wait_for("Recover")
            .press("y")
            .wait_for("; mine")
            .press(SAVE)
            .wait_for("saved p");
        assert_eq!(folder.read("p"), b"VIS ; mine\n");
    }
}

#[test]
fn a_second_window_says_that_the_file_is_open_elsewhere() {
    let folder = Folder::with("p", "VIS\n");
    let mut first = edited(&folder);
    first.wait_until("a draft", |_| !drafts(&folder).is_empty()).press("!").wait_for("mine!");
    folder.screen(&["p"]).wait_for("p is open in another window");
    first.signal("KILL").exit_status();
    folder.screen(&["p"]).wait_for("Recover");
}

#[test]
fn a_draft_that_is_not_decided_on_outlives_other_edits() {
    let folder = Folder::with("p", "VIS\n");
    edited(&folder).signal("HUP").exit_status();
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("Recover").press(ESC).wait_until_gone("Recover");
    terminal.press("e;").wait_for(";VIS").signal("HUP").exit_status();
    assert_eq!(
        folder
            .screen(&["p"])
            .wait_for("Recover")
            .press("y")
            .wait_for(";VIS")
            .press(QUIT)
            .press("n")
            .exit_status(),
        0
    );
    folder.screen(&["p"]).wait_for("Recover").press("y").wait_for("VIS ; mine");
}

#[test]
fn a_change_by_another_editor_reloads_or_asks() {
    let folder = Folder::with("p", "SETT 1\nVIS\nSTOPP\n");
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press("jb").wait_for("breakpoint 1 at line 2");
    folder.write("p", "; new\nSETT 1\nSETT 2\nVIS\nSTOPP\n");
    terminal.wait_for("reloaded").press("c").wait_for("step 2 of 4 · breakpoint 1 at line 4");
    terminal.press("e").press(END).press(" ; mine").wait_for("; mine");
    folder.write("p", "NULLSTILL\n");
    terminal.wait_for("Another program").press("remember").press(ESC);
    terminal.wait_until_gone("Another program");
    terminal.press(SAVE).wait_for("holds other text").press("y").wait_for("saved p");
    folder.write("p", "NULLSTILL\n");
    terminal.wait_for("reloaded").press("\x1a").wait_for("VIS ; mine");
}

#[test]
fn a_file_that_is_spoiled_and_mended_from_outside_says_so() {
    let folder = Folder::with("p", "VIS\n");
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0");
    for (text, notice) in [("", "not reloaded"), ("VIS\n", "reloaded and"), ("VIS 1\n", "has errors now")] {
        folder.write("p", text);
        terminal.wait_for(notice);
    }
}

#[test]
fn the_text_of_a_deleted_file_counts_as_unsaved() {
    let folder = Folder::with("p", "SETT 7\r\nVIS\r\n");
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0");
    folder.shell("rm p");
    terminal.wait_for("gone from the disk").wait_for("unsaved").press(SAVE).wait_for("saved p");
    assert_eq!(folder.shell("cat p").stdout, b"SETT 7\r\nVIS\r\n");
}

#[test]
fn a_broken_file_a_new_one_and_an_example_all_open_for_editing() {
    let folder = Folder::with("p", "VIS\nSETT 1\n  LAGER 0\n");
    folder.screen(&["p"]).wait_for("line 3, column 3").wait_for("did you mean `LAGRE`?");
    folder
        .screen(&["new.regvm"])
        .wait_for("does not exist")
        .press("\r")
        .wait_for("Editing")
        .press(SAVE)
        .wait_for("saved new.regvm");
    assert_eq!(folder.shell("stepback run new.regvm").stdout, b"1\n");
    folder
        .screen(&["--example", "Prim"])
        .wait_for("step 0")
        .press("e")
        .press(SAVE)
        .wait_for("save as: my-Prim.txt")
        .press("\r")
        .wait_for("saved");
    assert_eq!(folder.read("my-Prim.txt"), prim().as_bytes());
}

#[test]
fn a_file_that_cannot_be_read_any_more_is_not_replaced_unasked() {
    let folder = Folder::with("p", "VIS\n");
    let mut terminal = edited(&folder);
    let huge = vec![b'x'; 5 << 20];
    folder.write("huge", &huge);
    std::fs::rename(folder.path("huge"), folder.path("p")).unwrap();
    terminal.wait_for("Another program").press(ESC).wait_until_gone("Another program");
    terminal.press(SAVE).wait_for("holds other text");
    assert!(folder.read("p") == huge);
    terminal.press("y").wait_for("saved p");
    assert_eq!(folder.read("p"), b"VIS ; mine\n");
}

fn drafts(folder: &Folder) -> Vec<PathBuf> {
    let entries = folder.path(".local/state/stepback/drafts").read_dir().into_iter().flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|end| end == "txt"))
        .collect()
}

#[test]
fn a_draft_is_tried_again_until_it_is_there_and_is_private() {
    let folder = Folder::with("p", "VIS\n");
    folder.write(".local", "a file where the folder should be");
    let mut terminal = folder.screen(&["p"]);
    terminal.wait_for("step 0").press("e").wait_for("Editing").press(" ").wait_for("no safety copy");
    std::fs::remove_file(folder.path(".local")).unwrap();
    for _ in 0..2 {
        terminal.wait_until("a draft", |_| !drafts(&folder).is_empty());
        let draft = &drafts(&folder)[0];
        assert_eq!(std::fs::read(draft).unwrap(), b" VIS\n");
        assert_eq!(draft.metadata().unwrap().permissions().mode() & 0o777, 0o600);
        std::fs::remove_file(draft).unwrap();
    }
}

#[test]
fn a_tilde_in_a_new_name_is_the_home_folder() {
    let folder = Folder::with("p", "VIS\n");
    let mut terminal = folder.screen(&["--example", "Prim"]);
    terminal.wait_for("step 0").press(SAVE).wait_for("save as").press("\x15").wait_until_gone("my-Prim");
    terminal.press("~/mine.txt").wait_for("~/mine.txt").press("\r").wait_for("saved");
    assert_eq!(folder.read("mine.txt"), prim().as_bytes());
}

#[test]
fn text_without_a_machine_opens_in_the_editor_until_it_has_one() {
    for text in ["Remember the milk\n", "; only a comment\n"] {
        let folder = Folder::with("p", text);
        let mut terminal = folder.screen(&["p"]);
        terminal.wait_for("no machine").wait_for(text.trim()).wait_for("is recognised");
        terminal.press(ESC).wait_for("1 error to mend").press("\x01").wait_for("Ctrl-X cut");
        terminal
            .press("MOV A 2")
            .wait_for("· regvm")
            .wait_for("no errors")
            .press(ESC)
            .wait_for("step 0 of 1");
        terminal.press(SAVE).wait_for("saved p");
        assert_eq!(folder.read("p"), b"MOV A 2");
    }
}
