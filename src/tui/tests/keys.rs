//! Keys as different keyboards and terminals send them, and pastes.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::Driver;
use crate::commands;
use crate::tui::keymap::BINDINGS;

/// Prints the codes of four characters of input.
const READS_FOUR: &str = "LES 0|HENT 0|VIS|LES 0|HENT 0|VIS|LES 0|HENT 0|VIS|LES 0|HENT 0|VIS";

fn with_control(letter: char, more: KeyModifiers) -> Event {
    Event::Key(KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL | more))
}

#[test]
fn a_key_acts_in_any_layout_and_under_caps_lock_or_says_that_it_is_unbound() {
    let mut driver = Driver::example("enkel/countdown");
    assert_eq!(driver.keys("ы і σ").step(), 3);
    assert_eq!(driver.keys("Ы").step(), 2);
    driver.keys("B").sees("breakpoint 1");
    driver.keys("ø").sees("`ø` is not bound to anything; `?` lists the keys");
    driver.keys("Ctrl-B").sees("`Ctrl-B` is not bound").keys("F12").sees("`F12` is not bound");
    driver.keys("Ctrl-Z").sees("needs a shell with job control");
    assert!(driver.keys("Q").screen.is_closed());
}

#[test]
fn caps_lock_and_the_layout_leave_control_keys_alone() {
    let mut driver = Driver::source("VIS");
    driver.keys("e End _;mine").sees(";mine");
    driver.send(with_control('Z', KeyModifiers::NONE)).misses(";mine");
    driver.send(with_control('z', KeyModifiers::SHIFT)).sees(";mine");
    driver.send(with_control('я', KeyModifiers::NONE)).misses(";mine");
    driver.send(with_control('S', KeyModifiers::NONE)).sees("save as");
}

#[test]
fn an_unmarked_paste_reaches_the_editor_as_it_is_and_is_one_undo_step() {
    let pasted = "\tSETT\t1\n  LA\t; x\n  VIS\n";
    let mut driver = Driver::source("STOPP");
    driver.keys("e").burst(pasted);
    assert!(driver.app().editor().text().starts_with(&format!("{pasted}STOPP")));
    driver.keys("Ctrl-Z").misses("unsaved");
    driver.burst("NULL\t").sees("NULLSTILL");
}

#[test]
fn a_paste_is_not_run_as_keys_and_answers_no_question() {
    let mut driver = Driver::example("Prim");
    driver.burst("sum: SETT 5\nq\n").sees("pasted text is not run as keys").sees("step 0 of");
    driver.burst("/JEZ\nbc").sees("breakpoint 1 at line 25");
    driver.burst("e; one\n\t; two\n").sees("; two").keys("Ctrl-Q").burst("no more\n").sees("before you quit");
    assert!(!driver.screen.is_closed());
}

#[test]
fn pasted_lines_stay_lines_at_a_prompt() {
    let output = |driver: &mut Driver| driver.app().debugger().output_since(0).to_string();
    let mut driver = Driver::source(READS_FOUR);
    driver.keys("c").send(Event::Paste("a\r\nb".into())).sees("a⏎b").keys("Enter");
    assert_eq!(output(&mut driver), "97\n10\n98\n10\n");
    assert_eq!(output(Driver::source(READS_FOUR).keys("c").burst("\t\nb\n")), "9\n10\n98\n10\n");

    let mut driver = Driver::example("Prim");
    driver.keys(":").send(Event::Paste("break 25\n\ncontinue\n".into())).sees("step 0 of").keys("Enter");
    driver.sees("step 16 of 369 · breakpoint 1");
    driver.keys(":").burst("goto 3\nnosuch\ngoto 9\n").sees("nosuch").sees("step 3 of");
    driver.keys(":").send(Event::Paste("x".repeat(70_000))).sees("not pasted");
}

#[test]
fn left_leaves_an_empty_input_prompt_and_steps_back() {
    let mut driver = Driver::example("r8/larger");
    driver.keys("c 5 Enter").sees("type a number").sees("← back");
    let step = driver.step();
    assert_eq!(driver.keys("7 Left Del").sees("type a number").step(), step);
    assert_eq!(driver.keys("Left").misses("type a number").step(), step - 1);
}

#[test]
fn each_cut_and_copy_reaches_the_systems_clipboard_once() {
    let mut driver = Driver::source("SETT 1|VIS");
    driver.keys("e Ctrl-X Shift-Right Ctrl-C Down Ctrl-V");
    assert_eq!(driver.canvas.clipboard, ["SETT 1\n", "V"]);
}

/// The keys call the debugger themselves, so nothing else holds them to their namesakes.
#[test]
fn a_key_does_what_the_command_of_its_name_does() {
    let mut compared = 0;
    for binding in BINDINGS.iter().filter(|binding| commands::check(binding.name).is_ok()) {
        let [by_key, by_command] =
            [binding.keys[0].into(), format!(": {} Enter", binding.name.replace(' ', "_"))].map(
                |keys: String| {
                    let mut driver = Driver::example("vnvm/fibonacci");
                    driver.keys("g 30 Enter").keys(&keys);
                    (driver.text(), driver.screen.is_closed())
                },
            );
        assert_eq!(by_key, by_command, "{}", binding.name);
        compared += 1;
    }
    assert!(compared >= 17);
}

#[test]
fn a_stop_gets_a_notice_only_where_the_header_cannot_tell_it_all() {
    let notice =
        |driver: &mut Driver| driver.app().view().notice.as_ref().map(|notice| notice.lines.join(" "));
    let mut driver = Driver::source("SETT 1|LAGRE 0|VIS");
    assert_eq!(notice(driver.keys("Down Down b c").sees("breakpoint 1")), None);
    let both = notice(driver.keys("Home : watch_mem[0] Enter c")).unwrap();
    assert!(both.contains("breakpoint 1") && both.contains("watch 2"), "{both}");
}
