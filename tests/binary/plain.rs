//! The plain prompt in a pseudo-terminal.

use crate::terminal::Terminal;
use crate::{Folder, prim};

fn is_at_prompt(terminal: &Terminal) -> bool {
    terminal.screen().contents().trim_end().ends_with("(stepback)")
}

#[test]
fn the_plain_prompt_completes_and_can_be_interrupted() {
    let folder = Folder::with("count", "ADD A 1\nJZ 3\nJMP 0\nADD B 1\nJMP 0\n");
    let mut terminal = folder.screen(&["debug", "count", "--plain"]);
    terminal
        .wait_for("(stepback)")
        .press("cont\t\r")
        .wait_for("Ctrl-C stops")
        .press("\x03")
        .wait_for("paused");
    assert_eq!(terminal.wait_until("the prompt", is_at_prompt).press("quit\r").exit_status(), 0);
}

#[test]
fn enter_repeats_a_move_and_nothing_else() {
    let folder = Folder::with("p", prim());
    let mut terminal = folder.screen(&["debug", "p", "--plain"]);
    terminal.wait_for("(stepback)").press("si 2\r\r\rprint steps + 100\r\rprint steps + 200\rquit\r");
    assert_eq!(terminal.exit_status(), 0);
    assert!(terminal.has_written("106") && terminal.has_written("206"), "{}", terminal.screen().contents());

    let piped = folder.shell("printf 'si 2\\n\\n\\nprint steps + 100\\n' | stepback debug p --plain");
    assert!(String::from_utf8_lossy(&piped.stdout).contains("102"));
}

#[test]
fn pasted_lines_run_one_by_one() {
    let folder = Folder::with("p", prim());
    let mut terminal = folder.screen(&["debug", "p", "--plain"]);
    terminal.wait_for("(stepback)").press("\x1b[200~si 3\r\rprint steps + 100\x1b[201~\r").wait_for("103");
}

#[test]
fn a_log_gets_the_replies_and_no_escape_codes() {
    let folder = Folder::with("p", prim());
    let mut terminal = Terminal::shell(folder.0.path(), "\"$0\" debug p --plain > log");
    assert_eq!(terminal.wait_for("(stepback)").press("print 6 * 7\rquit\r").exit_status(), 0);
    let log = String::from_utf8(folder.read("log")).unwrap();
    assert!(log.contains("42") && !log.contains('\x1b'), "{log:?}");
}
