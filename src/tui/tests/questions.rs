//! Asking why, the table of rounds, the plot, and another answer.

use crossterm::event::{MouseButton, MouseEventKind};

use super::Driver;

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

fn prime_with_5() -> Driver {
    let mut driver = Driver::example("Prim");
    driver.keys("s s : set_test=5 Enter End");
    driver
}

#[test]
fn the_answer_is_a_tree_whose_lines_are_marked_in_the_source() {
    let mut driver = prime_with_5();
    driver.keys(": why_res Enter").sees("line 38 ran because").sees("38» ").sees("which wrap");
    insta::assert_snapshot!("why_tree", driver.text());
    driver.keys("Down").sees("25» ");
    let outline = driver.app().view().tree.as_ref().unwrap().visible().len();
    let tree = driver.keys("+").app().view().tree.as_ref().unwrap();
    assert!(tree.visible().len() == tree.rows.len() && tree.rows.len() > outline);
    let step = tree.chosen().unwrap().step;
    assert_eq!(Some(driver.keys("Enter").misses("Why").step()), step);
}

#[test]
fn a_row_folds_and_unfolds() {
    let mut driver = prime_with_5();
    driver.resize(200, 50).keys(": why_res Enter Down").sees("− line 38 ran");
    driver.keys("Left").sees("+ line 38 ran").keys("Right").sees("− line 38 ran");
    let row = driver.find("line 38 ran");
    driver.mouse(CLICK, row).sees("+ line 38 ran");
    insta::assert_snapshot!("why_tree_wide", driver.resize(140, 30).text());
}

#[test]
fn w_asks_of_a_line_a_fault_and_a_piece_of_output() {
    prime_with_5().keys("/ STC_1 Enter w").sees("line 35").sees("Why");
    Driver::example("bug-stack").keys("c").sees("w why the fault").keys("w").sees("push x");
    let mut driver = Driver::source("SETT 65|LAGRE 0|SETT 66|LAGRE 1|SKRIV 0|SKRIV 1|STOPP");
    driver.keys("End Shift-Tab w");
    let lines = |driver: &mut Driver| -> Vec<usize> {
        driver.app().view().tree.as_ref().unwrap().rows.iter().filter_map(|row| row.line).collect()
    };
    assert_eq!(lines(&mut driver), [6, 4, 3]);
    assert_eq!(lines(driver.keys("Esc h w")), [5, 2, 1]);
    let (column, row) = driver.keys("Esc").find("Console");
    assert_eq!(lines(driver.mouse(CLICK, (column + 1, row + 1)).keys("w")), [6, 4, 3]);
}

#[test]
fn enter_travels_to_a_round_and_the_table_follows_a_change() {
    let mut driver = Driver::example("Prim");
    driver.keys("L").sees("[Rounds]").sees("21 rounds").keys("Down Down Enter");
    assert_eq!(driver.app().debugger().evaluate("counter").unwrap(), 5);
    insta::assert_snapshot!("rounds", driver.text());
    driver.keys(": set_max=6 Enter").sees("4 rounds").keys("d").misses("Rounds");
}

#[test]
fn the_plot_marks_the_present_and_a_click_travels() {
    let mut driver = Driver::example("Prim");
    driver.keys("v counter Enter").sees("counter is 0 now").sees("step 369");
    let start = driver.find("└◆");
    driver.mouse(CLICK, (start.0 + 18, start.1 - 1));
    assert!((150..220).contains(&driver.step()));
    assert_eq!(driver.find("─◆─"), (start.0 + 17, start.1));
    insta::assert_snapshot!("plot", driver.keys("L").resize(120, 30).text());
    driver.keys("Tab End").sees("to step 369 ").sees("─◆");
}

#[test]
fn back_at_a_read_another_answer_replaces_the_old_one() {
    let mut driver = Driver::example("r8/multiply");
    driver.keys("c 6 Enter 7 Enter").sees("42").keys("Home").sees("Enter another answer");
    driver.keys("Enter 3 Enter c").sees("▼ 3").sees("▼ 7").sees(" 21").misses("▼ 6");
    driver.keys("Shift-Tab Up Enter 5 Enter c").sees("▼ 3").sees("▼ 5").sees(" 15");
}

#[test]
fn the_plot_of_an_endless_run_keeps_near_the_present() {
    let mut driver = Driver::example("enkel/bug-endless");
    insta::assert_snapshot!("sawtooth", driver.keys("v AKK Enter z").sees("step 1024").text());
    driver.keys("g 3000 Enter").sees("step 8192");
}
