//! What the panes say.

use super::Driver;
use crate::teaching::examples::PROGRAMS;
use crate::tui::view::Pane;

#[test]
fn the_grid_goes_to_an_address_or_a_name_and_spells_the_cell_out() {
    let mut driver = Driver::example("Prim");
    driver.resize(100, 30).keys("o : x_counter Enter").sees("counter = 2, hex 0002, signed 2");
    assert_eq!(driver.app().view().focus, Pane::Memory);
    driver.keys("g 0x8000 Enter").sees("mem[0x8000] = 0").sees("8010  00").sees("0050 to 7FFF: all 00");
    driver.keys("Up").sees("mem[0x0040] = 0");
}

#[test]
fn x_changes_the_base_of_the_pane_that_has_the_focus() {
    let mut driver = Driver::source("SETT 200|LAGRE 64|STOPP");
    driver
        .keys("s s")
        .sees("*0xC8")
        .sees("hex values")
        .sees("mem[64] = 200, hex C8, signed −56")
        .sees("AKK 200 C8");
    driver.keys("Tab Tab x Esc").sees("*200").sees("in decimal").sees("AKK 200 C8");
    driver.keys("x").sees("AKK  -56 C8").sees("*200");
}

#[test]
fn long_names_stay_whole_and_padding_gives_way_to_operands() {
    let data: String = ('a'..='p').map(|letter| format!("|ListPointer{letter}, DEC 3")).collect();
    let mut driver = Driver::source(&format!("\t\t\t\tLoad\t\t\tListPointerb|Store ListPointera|Halt{data}"));
    driver.sees("000 Load ListPointerb").sees("ListPointerb 3").sees("↓ 4 ╯").misses("…│");
    driver.keys("s").sees("»0003").keys("s").misses("»");
}

#[test]
fn b_watches_a_register_or_a_cell() {
    let mut driver = Driver::source("SETT 7|LAGRE 0|SETT 8|STOPP");
    driver.keys("Tab b").sees("watch 1 on AKK").sees("●AKK").keys("b").misses("●AKK");
    driver.keys("Tab b").sees("●0").keys("c").sees("mem[0]: 0 → 7");
}

#[test]
fn flags_read_as_yes_and_no() {
    Driver::example("Prim")
        .keys("o")
        .sees("Greater yes *Overflow yes")
        .sees("Division by 0 no  (Negative yes)");
    Driver::example("enkel/wrap").keys("o").sees("(Zero no   Negative no   Overflow yes)");
}

#[test]
fn the_console_echoes_answers_in_order_and_marks_what_is_out_of_view() {
    let mut driver = Driver::source("iinp|ista R0|iout R0|iinp|ista R0|iout R0");
    driver.resize(100, 40).keys("c 11 Enter 22 Enter");
    let (column, row) = driver.find("▼ 11");
    assert_eq!(driver.find("▼ 22"), (column, row + 2));
    driver.keys("g 3 Enter").sees("▼ 11").misses("▼ 22");
    Driver::example("regvm/factorial").keys("End").sees("↑ more");
}

#[test]
fn a_machine_without_memory_opens_on_the_trace_which_tells_of_jumps_not_taken() {
    Driver::example("regvm/factorial").sees("[Trace]").keys("g 6 Enter").sees("not taken");
}

#[test]
fn a_wide_calculation_keeps_its_names() {
    Driver::example("regvm/factorial").keys("o").sees("A = A × B = 479001600 × 13");
}

#[test]
fn values_on_the_data_path_stay_whole_and_apart() {
    for example in PROGRAMS.iter().filter(|example| example.path.contains("wrap")) {
        let mut driver = Driver::example(example.path);
        let path = driver.find("Path");
        driver.mouse(crossterm::event::MouseEventKind::Down(crossterm::event::MouseButton::Left), path);
        for _ in 0..12 {
            let screen = driver.keys("i").text();
            let app = driver.app();
            let area = app.view().slots.iter().find(|slot| slot.shown == Pane::Path).map(|slot| slot.area);
            let last = app.debugger().last_step().unwrap();
            let (Some(area), Some(sum)) = (area, last.calculation) else { continue };
            let rows = screen.lines().skip(area.y.into()).take(area.height.into());
            let text: String =
                rows.flat_map(|row| row.chars().skip(area.x.into()).take(area.width.into())).collect();
            let numbers: Vec<&str> = text.split(|character: char| !character.is_ascii_digit()).collect();
            for pattern in sum.operands().into_iter().chain([sum.stored()]) {
                assert!(
                    numbers.contains(&sum.word().value(pattern).abs().to_string().as_str()),
                    "{pattern}\n{screen}"
                );
            }
        }
    }
}
