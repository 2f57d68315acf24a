//! What the editor does to the text. What it does to files is tested through the real binary.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::Driver;

fn text(driver: &mut Driver) -> String {
    driver.app().editor().text().replace('\n', "|")
}

#[test]
fn jumps_follow_inserted_and_removed_instructions() {
    let before = "SETT 1|VIS|ER_LIK 1 ; back|ER_POS 4|HOPP 5";
    let cases = [
        ("Enter Up NULLSTILL Down", "NULLSTILL|SETT 1|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
        ("Down Enter Up VIS Down", "SETT 1|VIS|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
        ("Down End Enter VIS Down", "SETT 1|VIS|VIS|ER_LIK 1 ; back|ER_POS 5|HOPP 6"),
        ("Enter Up ;_note Down", "; note|SETT 1|VIS|ER_LIK 1 ; back|ER_POS 4|HOPP 5"),
        ("Down NULLSTILL Enter Down", "SETT 1|NULLSTILL|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
        ("Down Ctrl-X Ctrl-V", before),
        ("Down Home Backspace Enter Down", before),
        ("End Del Enter Down", before),
        ("Down Down End Del Enter Down", before),
        ("Down Down Down End Del Enter Up", before),
        ("Down ; Down Up Home Del Down", before),
        ("Down Shift-Down Shift-Down Ctrl-X Up Ctrl-V", "VIS|ER_LIK 0 ; back|SETT 1|ER_POS 4|HOPP 5"),
        (
            "Down Down Ctrl-X Ctrl-Home Enter Up VIS Down Down Down Ctrl-V",
            "VIS|SETT 1|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6",
        ),
        ("Right Right Ctrl-C Ctrl-V", "SETT 1|SETT 1|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
        (
            "End Enter HOPP_3 Enter VIS Enter VIS Down",
            "SETT 1|HOPP 3|VIS|VIS|VIS|ER_LIK 4 ; back|ER_POS 7|HOPP 8",
        ),
        (
            "End Enter HOPP_3 Ctrl-Home Enter Up VIS Down",
            "VIS|SETT 1|HOPP 4|VIS|ER_LIK 3 ; back|ER_POS 6|HOPP 7",
        ),
        ("Ctrl-X", "VIS|ER_LIK 0 ; back|ER_POS 3|HOPP 4"),
        ("; Down", ";SETT 1|VIS|ER_LIK 0 ; back|ER_POS 3|HOPP 4"),
        ("Enter Up HOPP_2 Down", "HOPP 2|SETT 1|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
        ("Down Shift-End STOPP Down", "SETT 1|STOPP|ER_LIK 1 ; back|ER_POS 4|HOPP 5"),
        ("Enter Up SETT_55 Ctrl-Z 6 Down", "SETT 6|SETT 1|VIS|ER_LIK 2 ; back|ER_POS 5|HOPP 6"),
    ];
    for (keys, expected) in cases {
        assert_eq!(text(Driver::source(before).keys("e").keys(keys)), expected, "{keys}");
    }
}

#[test]
fn one_undo_takes_a_renumbering_back_for_good() {
    let mut driver = Driver::source("VIS|ER_POS 0");
    driver.keys("e Enter Up VIS Down").sees("renumbered 1 jump on line 3");
    assert_eq!(text(driver.keys("Ctrl-Z Down Up Esc")), "VIS|VIS|ER_POS 0");
}

#[test]
fn a_jump_whose_target_is_deleted_earns_a_warning() {
    let mut driver = Driver::source("SETT 1|VIS|NULLSTILL|ER_POS 1");
    driver
        .keys("e Down Ctrl-X")
        .sees("the jump on line 3 lost its target")
        .keys("Down")
        .sees("target was deleted");
    driver.keys("Up Ctrl-V").sees("no errors").keys("Up Ctrl-X Down End Backspace 0").sees("no errors");
}

#[test]
fn undo_is_deep_and_redo_retraces_it() {
    let mut driver = Driver::source("VIS");
    let typed = text(driver.keys("e End ;").keys(&"_word".repeat(300)));
    assert_eq!(text(driver.keys(&"Ctrl-Z ".repeat(601))), "VIS");
    driver.misses("unsaved");
    assert_eq!(text(driver.keys(&"Ctrl-Y ".repeat(601))), typed);
}

#[test]
fn ordinary_keys() {
    let mut driver = Driver::source("VAR total|LDA total|STP");
    assert_eq!(
        text(driver.keys("e Home Ctrl-F TOT Enter Ctrl-C Ctrl-End _;_ Ctrl-V Down")),
        "VAR total|LDA total|STP ; tot"
    );
    driver.send(Event::Paste("\r\n  NOP ; blåbær 日本".into()));
    for character in ['{', '}', '&'] {
        driver.send(Event::Key(KeyEvent::new(
            KeyCode::Char(character),
            KeyModifiers::CONTROL | KeyModifiers::ALT,
        )));
    }
    driver.keys("Enter ldb Tab _to").sees("Tab: total").sees("LDB address: copies").keys("Tab");
    assert_eq!(text(&mut driver), "VAR total|LDA total|STP ; tot|  NOP ; blåbær 日本{}&|  LDB total");
}

#[test]
fn errors_show_as_they_are_typed_and_hold_the_run_back() {
    let mut driver = Driver::source("SETT 1|VIS|SETT 2");
    driver.keys("e End 000").sees("does not fit in 8 bits").keys("Ctrl-End x").sees("2 errors");
    driver
        .keys("Ctrl-E")
        .sees("line 1, column 6")
        .keys("Ctrl-E")
        .sees("line 3, column 6")
        .keys("Esc")
        .sees("2 errors to mend")
        .sees("Editing");
}

#[test]
fn stops_and_displays_survive_and_one_key_catches_up() {
    let mut driver = Driver::example("r8/multiply");
    driver.keys(": b_14 Enter : display_R2*2 Enter c 6_7 Enter c c : watch_R7 Enter");
    let line = driver.app().debugger().line().unwrap();
    driver.keys("e End _;_edited Ctrl-Home Enter Up inop Ctrl-R").sees("R2*2 = 24");
    assert_eq!(driver.app().debugger().line(), Some(line + 1));
    driver.keys("c").sees("breakpoint 1 at line 15").keys(": info_b Enter").sees("watch 2 on R7");
}

#[test]
fn a_breakpoint_stays_with_text_that_is_cut_and_pasted_back() {
    let mut driver = Driver::source("NOP|LD1|LD0|STP");
    driver.keys("Down Down b e Ctrl-A Ctrl-X NOP Enter Ctrl-V Esc c").sees("breakpoint 1 at line 4");
}

#[test]
fn a_breakpoint_stays_with_a_line_that_is_joined_and_split_again() {
    let mut driver = Driver::source("NOP|LD1|LD0|STP");
    driver.keys("Down Down b e Home Backspace Enter End _;_x Esc c").sees("breakpoint 1 at line 3");
}

#[test]
fn a_draft_has_its_jumps_renumbered_while_the_line_is_still_being_typed() {
    let mut driver = Driver::source("SETT 1|VIS|ER_LIK 1");
    driver.keys("e End Enter NULLSTILL");
    assert_eq!(driver.app().editor().settled_text(), "SETT 1\nNULLSTILL\nVIS\nER_LIK 2");
}

#[test]
fn tab_goes_through_the_completions() {
    let mut driver = Driver::source("VIS");
    assert_eq!(text(driver.keys("e End Enter er Tab")), "VIS|ER_");
    let offered: Vec<String> = (0..4).map(|_| text(driver.keys("Tab"))).collect();
    assert_eq!(offered, ["VIS|ER_LIK", "VIS|ER_POS", "VIS|ER_ULIK", "VIS|ER_LIK"]);
}

#[test]
fn a_set_says_that_it_replaces_the_future_and_catching_up_that_it_leaves_it_out() {
    let mut driver = Driver::example("Prim");
    driver.keys("o : set_C=0 Enter").sees("replaces the future");
    driver.keys("Right e End _;_x Ctrl-R").sees("without the values that you set");
}

#[test]
fn a_text_of_more_lines_than_16_bits_count_can_be_edited() {
    let mut driver = Driver::source(&("VIS|".repeat(70_000) + "STOPP"));
    assert!(text(driver.keys("e Ctrl-End Up Home ;x")).ends_with("VIS|;xVIS|STOPP"));
    assert_eq!(text(driver.keys("Ctrl-A VIS")), "VIS");
}
