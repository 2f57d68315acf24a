//! The picker, and the way back to it.

use super::Driver;
use crate::backend::Registry;
use crate::tui::launch::Subject;

#[test]
fn typing_filters_the_list() {
    let mut driver = Driver::open(Subject::Picker);
    driver
        .keys("FIB")
        .sees("Filter: FIB")
        .sees("Examples for r8")
        .sees("Examples for vnvm")
        .misses("Lessons");
    driver.keys("_vn").misses("Examples for r8").keys("zz").sees("Nothing here has").keys("Enter Down End");
    driver.keys("Esc").sees("Lessons").keys("prim_abc Enter").sees("Prim.txt · abc");
}

#[test]
fn examples_come_before_new_programs() {
    Driver::open(Subject::Picker).sees("Examples for").misses("New program").keys("End").sees("New program");
}

#[test]
fn the_list_says_where_it_goes_on() {
    let mut driver = Driver::open(Subject::Picker);
    let mark = |driver: &Driver, arrow: &str| {
        driver.text().lines().any(|line| line.contains(arrow) && line.contains(" more "))
    };
    assert!(mark(&driver, "↓") && !mark(&driver, "↑"));
    driver.keys("End");
    assert!(!mark(&driver, "↓") && mark(&driver, "↑"));
    driver.resize(140, 12).keys("PgUp PgUp");
    assert!(mark(&driver, "↓") && mark(&driver, "↑"));
}

#[test]
fn each_machine_has_a_new_program_that_runs() {
    for name in Registry::default().names() {
        let mut driver = Driver::open(Subject::Picker);
        driver
            .keys(&format!("new_{name} Enter"))
            .sees("Editing")
            .sees(&format!("· {name}"))
            .sees("no errors");
        let extension = if name == "marie" { "mas" } else { name };
        driver
            .keys("Esc End")
            .sees("halted")
            .keys("Ctrl-S")
            .sees(&format!("save as: my-program.{extension}"));
        assert!(driver.step() > 1, "{name}");
    }
}

#[test]
fn a_program_and_a_finished_lesson_lead_back_to_the_list() {
    let mut driver = Driver::example("abc/gcd");
    driver.keys("m").sees("▶ gcd").keys("tour Enter").wait(0).keys(&"PgDn ".repeat(8));
    driver.sees("m goes to the list").keys("m").sees("▶ tour");
}

#[test]
fn unsaved_edits_are_asked_about_on_the_way_back() {
    let mut driver = Driver::source("VIS");
    driver.keys("e End _;x Esc m").sees("unsaved edits").keys("Esc").sees("(unsaved)");
    driver.keys("m n").sees("Lessons");
}
