//! What keys and the mouse do in the debugger.

use crossterm::event::{Event, MouseButton, MouseEventKind};
use proptest::prelude::*;
use proptest::sample::select;

use super::{Driver, example};
use crate::backend::testing::for_any;
use crate::commands::COMMANDS;
use crate::teaching::examples::PROGRAMS;
use crate::teaching::lesson;
use crate::tui::keymap::BINDINGS;
use crate::tui::launch::Preferences;
use crate::tui::view::Pane;

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

#[test]
fn input_is_asked_for_in_place_and_given_back() {
    let mut driver = Driver::example("r8/larger");
    driver.keys("s").sees("type a number").keys("Esc").misses("type a number");
    driver.keys("s five Enter").sees("`five` does not fit").keys("5 Enter").sees("reads 5 from the input");
    assert_eq!(driver.step(), 1);
    driver
        .keys("c 8 Enter")
        .sees("halted")
        .keys("Home")
        .sees("waiting input: 5\\n8")
        .keys("c")
        .sees("halted");
    driver.keys("r").misses("waiting input").keys("c").sees("type a number");
}

#[test]
fn a_breakpoint_fires_right_after_input_and_ctrl_d_ends_it() {
    Driver::source("LES 0|HENT 0|VIS")
        .keys("Down b c Ctrl-D")
        .sees("breakpoint 1 at line 2")
        .sees("finds the input at its end");
}

#[test]
fn why_travels_and_enter_sets() {
    let mut driver = Driver::example("Prim");
    driver
        .keys("End Tab Down Down Down Down w")
        .sees("max is 23")
        .keys("Down Down Down Enter")
        .sees("step 3 of 369");
    driver
        .keys("Up Enter")
        .sees(":set test =")
        .keys("5 Enter")
        .sees("replaces the future")
        .sees("step 3 of 71");
    driver.keys("Left").sees("step 1 of 71").misses("   5 0005");
}

#[test]
fn the_prompt_completes_recalls_and_points_at_mistakes() {
    let mut driver = Driver::example("Prim");
    driver.keys(": wat Tab cou Tab Enter").sees("watch 1 on counter").keys(": Up").sees(":watch counter");
    driver
        .keys("Ctrl-U b_not Tab Enter")
        .sees("breakpoint 2 at line 38")
        .keys(": p_1+countr Enter")
        .sees("^^^^^^")
        .sees("did you mean `counter`?");
    driver.keys("c Shift-Tab").sees("1 hit").keys("Enter").sees("disabled").keys("d").sees("deleted watch 1");
}

#[test]
fn every_command_answers_on_screen() {
    let arguments = |name| match name {
        "until" | "break" | "tbreak" => "fib",
        "watch" | "rwatch" | "print" | "x" | "why" | "writes" | "plot" => "result",
        "goto" => "9",
        "mark" => "here",
        "catch" => "output",
        "ignore" => "1_2",
        "info" => "registers",
        "condition" => "1_n>1",
        "answer" => "5",
        "set" => "n=3",
        _ => "",
    };
    for command in COMMANDS.iter().filter(|command| !["quit", "retrace", "save"].contains(&command.name)) {
        let mut driver = Driver::example("vnvm/fibonacci");
        let before = driver.keys("b g 30 Enter").text();
        driver.keys(&format!(": {}_{} Enter", command.name, arguments(command.name)));
        let is_error = driver
            .app()
            .view()
            .notice
            .as_ref()
            .is_some_and(|notice| notice.role == crate::tui::appearance::theme::Role::Error);
        assert!(!is_error && driver.text() != before, "{}:\n{}", command.name, driver.text());
    }
}

#[test]
fn play_goes_both_ways_and_stops_at_a_breakpoint() {
    let mut driver = Driver::example("enkel/countdown");
    driver.keys("Space").wait(0).wait(100).sees("playing ▶ 2 steps/s").wait(500).wait(500);
    assert_eq!(driver.step(), 3);
    assert_eq!(driver.keys("Left").wait(0).step(), 2);
    assert_eq!(driver.keys("Space").wait(5000).step(), 2);
    driver.keys(": b_9 Enter + + + + + + Space").wait(0).sees("breakpoint 1 at line 9");
}

#[test]
fn the_mouse_sets_breakpoints_selects_scrolls_and_travels() {
    let mut driver = Driver::example("Prim");
    let (gutter, max, now) = ((2, driver.find("SHR").1), driver.find("max       "), driver.find("◆"));
    driver.mouse(CLICK, gutter).sees("breakpoint 1 at line 12").mouse(CLICK, gutter).sees("deleted");
    driver.mouse(CLICK, max).keys("w").sees("max has been 0").keys("Esc");
    driver.mouse(CLICK, (now.0 + 30, now.1));
    assert!((100..200).contains(&driver.step()));
    driver.mouse(MouseEventKind::Drag(MouseButton::Left), (79, 3)).sees("halted");
    (0..20).for_each(|_| _ = driver.mouse(MouseEventKind::ScrollUp, (20, 5)));
    driver.sees("Is 47 a prime");
    let trace = driver.find("Trace");
    assert_eq!(driver.mouse(CLICK, trace).app().view().focus, Pane::Trace);
}

#[test]
fn a_teacher_can_leave_a_lesson_and_come_back() {
    let mut driver = Driver::open(super::slides(lesson::prepare("tour").unwrap()));
    driver
        .keys("PgDn PgDn c")
        .sees("halted")
        .keys("PgDn")
        .sees("3/8")
        .sees("step 2 of")
        .keys("PgDn")
        .sees("4/8");
}

#[test]
fn an_endless_loop_is_proven_from_its_start_though_the_screen_has_looked_ahead() {
    Driver::example("bug-endless").keys("c").sees("the state at step 3 ").sees("step 259");
}

#[test]
fn changed_code_shows_as_it_is_now() {
    Driver::example("self-changing")
        .keys(": b_fetch Enter c")
        .sees("LDB first")
        .keys("c")
        .sees("* now LDB second")
        .keys("C")
        .sees("LDB first");
}

#[test]
fn escape_codes_and_floods_do_no_harm() {
    let mut driver = Driver::source("; \x1b[31m|SETT 27|LAGRE 0|SKRIV 0|ER_POS 2");
    driver.keys("c").sees("never halts").sees("^[").keys("c").sees("paused").sees("^[^[^[");
    assert!(driver.step() > 1000 && !driver.text().contains('\x1b'));
}

#[test]
fn the_config_file_keeps_the_theme_and_binds_keys() {
    let folder = tempfile::tempdir().unwrap();
    let config = folder.path().join("config.toml");
    std::fs::write(
        &config,
        "# mine\ntheme = 'light' # bright\n[keys]\nF6 = \"goto 7\"\nv = \"zoom\"\nc = \"\"\n",
    )
    .unwrap();
    let mut driver = Driver::launch(example("Prim"), Preferences::default(), folder);
    driver
        .keys("c")
        .sees("not bound")
        .keys("F6")
        .sees("step 7 of")
        .sees("F5 run")
        .keys("t")
        .sees("theme: projector");
    assert!(
        std::fs::read_to_string(&config)
            .unwrap()
            .starts_with("# mine\ntheme = \"projector\" # bright\n[keys]")
    );
    std::fs::write(&config, "[keys]\nF6 = \"stpe\"").unwrap();
    Driver::launch(example("Prim"), Preferences::default(), driver.folder)
        .resize(200, 24)
        .sees("config.toml:2: there is no action `stpe`; did you mean `step`?");
}

#[derive(Clone, Debug)]
enum Gesture {
    Keys(&'static str),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
    Paste(&'static str),
    Wait,
}

fn any_gesture() -> impl Strategy<Value = Gesture> {
    // Saving would write beside the tests.
    let bound: Vec<&str> = BINDINGS
        .iter()
        .flat_map(|binding| binding.keys)
        .copied()
        .filter(|key| !["Ctrl-S", "q", "Ctrl-Q"].contains(key))
        .collect();
    let typed = [
        "e",
        "Tab",
        "z",
        "7 Enter",
        "日本",
        "Backspace",
        "Shift-Down",
        "Shift-Left",
        "Ctrl-Z",
        "Ctrl-Y",
        "Ctrl-X",
        "Ctrl-V",
        "Ctrl-A",
        "Ctrl-E",
        "Ctrl-R",
        "Ctrl-End",
        "Ctrl-F e Enter",
        ": set_SP=3 Enter",
        ": set_IP=-1 Enter",
        ": display_steps Enter",
    ];
    let mouse = [
        CLICK,
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    prop_oneof![
        8 => select(bound).prop_map(Gesture::Keys),
        5 => select(typed.to_vec()).prop_map(Gesture::Keys),
        3 => (select(mouse.to_vec()), 0..130_u16, 0..40_u16).prop_map(|(kind, column, row)| Gesture::Mouse(kind, column, row)),
        1 => (0..210_u16, 0..60_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
        1 => (58..66_u16, 15..20_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
        1 => select(&["a\r\nb\tc\x1b", "\n\n", "}"][..]).prop_map(Gesture::Paste),
        1 => Just(Gesture::Wait),
    ]
}

#[test]
fn no_gesture_or_size_panics() {
    let gestures = prop::collection::vec(any_gesture(), 10..70);
    for_any(100, (select(PROGRAMS), gestures), |(example, gestures)| {
        let mut driver = Driver::example(example.path);
        for gesture in gestures {
            match gesture {
                Gesture::Keys(keys) => driver.keys(keys),
                Gesture::Mouse(kind, column, row) => driver.mouse(kind, (column, row)),
                Gesture::Resize(width, height) => driver.resize(width, height),
                Gesture::Paste(text) => driver.send(Event::Paste(text.into())),
                Gesture::Wait => driver.wait(600),
            };
            assert!(!driver.text().contains('\x1b'));
        }
    });
}
