//! What a demonstration relies on: no stray key ends it, nothing stale shows, and the screen explains itself.

use super::{Driver, example};
use crate::backend::Setup;
use crate::tui::keymap::BINDINGS;
use crate::tui::launch::Preferences;

#[test]
fn escape_leads_back_from_wherever_a_key_leads() {
    let keys = BINDINGS.iter().filter(|binding| binding.name != "quit").map(|binding| binding.keys[0]);
    for key in keys.chain(["7", "Ctrl-D", "m Ctrl-C", "m Ctrl-D", "w q", "? q"]) {
        let mut driver = Driver::example("Prim");
        driver.keys("o").keys(key).keys("Esc Esc Esc");
        assert!(!driver.screen.is_closed(), "{key}");
        driver.sees("Prim.txt · abc").sees("? help");
    }
}

#[test]
fn the_way_back_from_the_list_finds_the_run_as_it_was() {
    let mut driver = Driver::example("Prim");
    let before = driver.keys("25 b c").text();
    assert_eq!(driver.keys("m").sees("Esc back").keys("Esc").text(), before);
}

#[test]
fn no_chart_outlives_its_run() {
    let mut driver = Driver::example("Prim");
    driver.keys("End v res Enter L").sees("21 rounds").keys("e End _//x Esc").misses("Rounds").misses("Plot");
}

#[test]
fn a_line_is_reached_and_broken_on_by_its_number() {
    for keys in ["25 b", "25 Enter b", ": 25 Enter b", "Tab 25 F9", ": b_25 Enter", "Ctrl-G 25 b"] {
        let mut driver = Driver::example("Prim");
        driver.keys(keys).sees("● 25").keys("c").sees("●▶25");
    }
    Driver::example("Prim").keys("2").sees("b sets a breakpoint").keys("50 b").sees("the lines are 1 to 40");
}

#[test]
fn two_lines_that_lead_to_one_instruction_get_one_breakpoint() {
    let mut driver = Driver::example("Prim");
    driver.keys(": b_14 Enter : b_15 Enter").sees("breakpoint 1 is at line 17 already");
    assert_eq!(driver.app().debugger().breakpoints().len(), 1);
    assert_eq!(driver.keys(": b_15_if_A==1 Enter").app().debugger().breakpoints().len(), 2);
}

#[test]
fn an_override_shows_in_the_header_and_on_its_line() {
    let setup = Setup { overrides: vec!["test=5".into()], ..Setup::default() };
    let mut driver =
        Driver::with_setup(example("Prim"), setup, Preferences::default(), tempfile::tempdir().unwrap());
    driver.sees("· override test=5").sees("STC 47 test [5 instead]");
}

#[test]
fn the_wrap_pane_tells_what_a_shift_or_a_division_drops() {
    let mut driver = Driver::example("Prim");
    driver.keys("Tab Tab Tab s s s s s").sees("the 1 on the right fell off");
    driver.keys("s s s s").sees("the remainder 1 is dropped").keys("s s").sees("nothing fell off");
}

#[test]
fn o_shows_the_wrap_around_whichever_pane_has_the_focus() {
    for keys in ["Tab Tab", "L", "v res Enter", "Shift-Tab"] {
        Driver::example("Prim").keys(keys).keys("o").sees("this borrow, worth 65536, fell off");
    }
}

#[test]
fn marks_are_named_and_only_useful_keys_are_offered() {
    let mut driver = Driver::example("Prim");
    driver.sees("369  ▲ overflow").resize(120, 30).sees("o overflow").misses("O last");
    driver.keys("End").sees("O last overflow").misses("o overflow");
    Driver::example("enkel/countdown").resize(200, 50).misses(" overflow ").keys("End").misses(" overflow ");
}

#[test]
fn the_console_opens_only_for_a_program_that_uses_it() {
    Driver::example("enkel/bug-endless").resize(120, 30).misses("No output").misses("No stops");
    Driver::example("enkel/countdown").sees("No output yet");
    Driver::example("enkel/bug-endless").keys("s s s : set_AKK=2 Enter c").sees("╭ Console").sees("│ 0");
}

#[test]
fn long_sentences_keep_their_frame() {
    let mut driver = Driver::example("vnvm/bug-stack");
    for _ in 0..12 {
        let screen = driver.resize(60, 24).keys("s").text();
        let frame: Vec<&str> =
            screen.lines().skip_while(|line| !line.starts_with("╭ What happens")).collect();
        assert!(frame[1].starts_with("│ last") && frame[frame.len() - 3].starts_with('╰'), "{screen}");
    }
}

#[test]
fn the_programs_own_names_are_offered_first() {
    for command in ["plot", "why"] {
        Driver::example("Prim").keys(&format!(": {command}_")).sees("Tab: test  max  counter  res  A  B  C");
    }
}
