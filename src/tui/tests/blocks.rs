//! The editor's work on whole lines, its replacing, and what it shows.

use crossterm::event::{Event, KeyCode};

use super::Driver;
use crate::backend::Options;
use crate::files::opened::Opened;

fn edited(source: &str, keys: &str) -> String {
    Driver::source(source).keys("e Ctrl-Home").keys(keys).app().editor().text().replace('\n', "|")
}

#[test]
fn tab_indents_a_selection_and_never_replaces_it() {
    let cases = [
        ("Shift-Down Shift-End Tab", "    SETT 1|    VIS|STOPP"),
        ("Shift-Down Shift-Down Tab Tab", "        SETT 1|        VIS|STOPP"),
        ("Right Shift-Right Tab", "    SETT 1|VIS|STOPP"),
        ("Ctrl-A Tab Shift-Tab Shift-Tab", "SETT 1|VIS|STOPP"),
        ("Ctrl-A Tab Ctrl-Z", "SETT 1|VIS|STOPP"),
        ("Tab End Shift-Tab 0", "SETT 10|VIS|STOPP"),
    ];
    for (keys, expected) in cases {
        assert_eq!(edited("SETT 1|VIS|STOPP", keys), expected, "{keys}");
    }
}

#[test]
fn indentation_follows_the_texts_own() {
    assert_eq!(edited("SETT 1||  VIS", "Ctrl-A Tab"), "  SETT 1||    VIS");
    assert_eq!(edited("SETT 1|\tVIS", "Ctrl-A Tab"), "\tSETT 1|\t\tVIS");
    assert_eq!(edited("  SETT 1|\tVIS|    STOPP", "Ctrl-A Shift-Tab"), "SETT 1|VIS|STOPP");
}

#[test]
fn braces_indent_and_unindent() {
    let source = "def {|  main {|    exit|  }|}";
    assert_eq!(
        edited(source, "End Enter f_{ Enter return Enter }"),
        "def {|  f {|    return|  }|  main {|    exit|  }|}"
    );
    assert_eq!(
        edited(source, "End Enter f_{} Left Enter return"),
        "def {|  f {|    return|  }|  main {|    exit|  }|}"
    );
    assert_eq!(edited("VIS ; {", "End Enter VIS"), "VIS ; {|VIS");
}

#[test]
fn a_block_is_commented_out_and_back_with_its_jumps() {
    let source = "SETT 1|  VIS||  ; why|  VIS|MINUS 0|ER_POS 3";
    let select = "Down Shift-Down Shift-Down Shift-Down Shift-Down";
    assert_eq!(
        edited(source, &format!("{select} Ctrl-K")),
        "SETT 1|  ; VIS||  ; ; why|  ; VIS|MINUS 0|ER_POS 1"
    );
    assert_eq!(edited(source, &format!("{select} Ctrl-K Ctrl-/")), source);
    assert_eq!(edited("VIS|ER_POS 0|HOPP 1", "Ctrl-A Ctrl-K Ctrl-7"), "VIS|ER_POS 0|HOPP 1");
    assert_eq!(edited("NOP|STP", "Ctrl-K"), "// NOP|STP");
}

#[test]
fn a_breakpoint_stays_on_a_line_that_is_indented_among_its_twins() {
    let mut driver = Driver::source("NOP|    NOP|        NOP|STP");
    driver.keys("Down b e Ctrl-A Tab Esc c").sees("breakpoint 1 at line 2");
}

#[test]
fn replacing_asks_at_each_place() {
    let source = "VAR x|VAR max|LDA x ; x or X|STP";
    let cases = [
        ("a", "VAR sum|VAR masum|LDA sum ; sum or sum|STP"),
        ("w", "VAR sum|VAR max|LDA sum ; sum or sum|STP"),
        ("y n y n y", "VAR sum|VAR max|LDA sum ; x or sum|STP"),
        ("y Esc y", "VAR sum|VAR maxy|LDA x ; x or X|STP"),
        ("a Ctrl-Z", source),
    ];
    for (answers, expected) in cases {
        assert_eq!(edited(source, &format!("Ctrl-P x Enter sum Enter {answers}")), expected, "{answers}");
    }
}

#[test]
fn replacing_goes_round_once_and_never_into_its_own_text() {
    assert_eq!(edited("VIS ; å a å", "End Left Ctrl-P å Enter åå Enter y y"), "VIS ; åå a åå");
    assert_eq!(edited("VIS ; aaa", "Ctrl-P aa Enter Enter a"), "VIS ; a");
    let mut driver = Driver::source("VIS|VIS");
    driver.keys("e F4 SETT Enter").sees("`SETT` is not in the source");
    driver.keys("F4 Ctrl-U vis Enter STOPP Enter").sees("Replace this with `STOPP`? 2 to go");
    driver.keys("a").sees("replaced in 2 places");
}

#[test]
fn a_jump_shows_where_it_lands() {
    let mut driver = Driver::source("; count|SETT 1|VIS||ER_POS 1|HOPP 9");
    driver.keys("e").misses("lands on").keys("Down Down Down");
    driver.sees("→ lands on instruction 1, line 3: VIS").sees("3╭→ 1 VIS").sees("5╰─ 2 ER_POS 1");
    driver.keys("End Backspace 0").sees("lands on instruction 0, line 2: SETT 1");
    driver.keys("x").misses("lands on").keys("Backspace Down").sees("instruction 9, outside the program");
    Driver::source("BEGIN|LABEL top|NOP|JMP top").keys("e Ctrl-End").sees("lands on top, line 3: NOP");
}

#[test]
fn the_instructions_are_a_key_away_and_never_take_the_codes_room() {
    let mut driver = Driver::source("SETT 1|VIS");
    driver.keys("e").misses("NULLSTILL").sees("Ctrl-T instructions").keys("Ctrl-T").sees("NULLSTILL");
    driver.keys("Esc").sees("Editing");
    for length in [20, 60, 90, 115] {
        let line = format!("VIS ; {}end", "-".repeat(length));
        let mut driver = Driver::source(&line);
        driver.keys("e");
        for (width, height) in [(140, 30), (150, 24), (180, 12), (200, 50)] {
            driver.resize(width, height).sees(&line);
        }
    }
    driver.resize(120, 30).sees("NULLSTILL");
}

#[test]
fn a_short_window_keeps_its_rows_for_the_code() {
    let mut driver = Driver::source(&format!("{}SETT 8|STOPP", "VIS|".repeat(7)));
    driver.resize(140, 12).keys("e").sees("SETT 8").sees("This line").sees("NULLSTILL");
}

#[test]
fn pasting_and_quitting_have_second_keys() {
    assert_eq!(edited("SETT 1|VIS", "Ctrl-X Ctrl-U Ctrl-U"), "SETT 1|SETT 1|VIS");
    Driver::source("VIS").keys("e x Ctrl-D").sees("before you quit");
}

#[test]
fn a_paste_or_a_click_ends_the_replacing() {
    let mut driver = Driver::source("VIS ; a a a");
    driver.keys("e Ctrl-P a Enter b Enter").send(Event::Paste("\n; ".into()));
    driver.send(Event::Key(KeyCode::Char('y').into()));
    assert_eq!(driver.app().editor().text(), "VIS ; \n; y a a");
}

#[test]
fn a_described_machine_has_its_own_comments_completions_and_jumps() {
    let marie = "/ machine: marie|Top, Load X|Jump Top|X, DEC 1";
    assert_eq!(edited(marie, "Down Down Ctrl-K"), "/ machine: marie|Top, Load X|/ Jump Top|X, DEC 1");
    assert_eq!(edited(marie, "Down Down Ctrl-K Ctrl-K"), marie);
    assert_eq!(edited("INP|HLT", "End Enter again_OU Tab"), "INP|again OUT|HLT");
    Driver::source(marie).keys("e Down").sees("lands on Top, line 2");

    let description = r#"
        format = 1
        name = "own"
        word = { bits = 8 }
        bank = "R0..R1"
        memory = { cells = 4, code = false }
        [instructions]
        "INC {r: register}" = { does = "r = r + 1" }
        "BEQ {a: register}, {b: register}, {x: address}" = { does = "if a == b then goto x" }
    "#;
    let machine = Options::default().machine_description(description).unwrap().machine.unwrap();
    let options = Options { machine: Some(machine), ..Options::default() };
    let opened = Opened::from_bytes("p".into(), None, "INC R0\nBEQ R0, R1, 0".into(), options).unwrap();
    let mut driver = Driver::open(super::program(opened));
    driver.keys("e Enter Up INC_R1 Down Down").sees("BEQ R0, R1, 1").sees("lands on instruction 1, line 2");
}
