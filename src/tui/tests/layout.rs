//! What holds for the layout at every size, on every machine and at every step.

use proptest::prelude::*;
use proptest::sample::select;

use super::Driver;
use crate::backend::machines::testing::for_any;
use crate::teaching::examples::PROGRAMS;
use crate::tui::layout::Slot;
use crate::tui::view::Pane;

fn any_size() -> impl Strategy<Value = (u16, u16)> {
    prop_oneof![
        select(&[(80, 24), (100, 30), (120, 30), (140, 12), (160, 14), (200, 50)][..]),
        (60..220_u16, 16..60_u16),
        (100..220_u16, 12..18_u16),
    ]
}

fn slots(driver: &mut Driver) -> Vec<Slot> {
    driver.app().view().layout.slots.clone()
}

/// Checks the frames at the start, at an overflow, at the end and in between.
fn check(mut driver: Driver, (width, height): (u16, u16)) {
    let is_roomy = (width >= 100 && height >= 30) || width >= 140;
    let has_memory = driver.app().debugger().program().architecture.memory.is_some();
    let first = slots(driver.resize(width, height));
    for keys in ["", ": input_4_5_6 Enter s", "s", "o", "s", "End", "Left", "Home"] {
        let slots = slots(driver.keys(keys).keys("Esc"));
        let (screen, app) = (driver.text(), driver.app());
        let (layout, tally) = (&app.view().layout, app.debugger().now().tally);
        let need = |pane: Pane| layout.needs().iter().find(|need| need.pane == pane).unwrap();
        let machine = [Pane::Source, Pane::Registers, Pane::Stack, Pane::Memory];
        for pane in layout.needs().iter().map(|need| need.pane) {
            assert_eq!(
                slots.iter().filter(|slot| slot.tabs.contains(&pane)).count(),
                1,
                "{pane:?}\n{screen}"
            );
            if is_roomy && machine.contains(&pane) && (pane != Pane::Memory || has_memory) {
                assert!(layout.shows(pane), "{pane:?} is hidden\n{screen}");
            }
        }
        let body = slots.iter().fold(slots[0].area, |body, slot| body.union(slot.area));
        assert_eq!(slots.iter().map(|slot| slot.area.area()).sum::<u32>(), body.area(), "\n{screen}");
        assert_eq!(body.width, width);
        for (slot, before) in slots.iter().zip(&first).filter(|(slot, _)| slot.shown != Pane::Console) {
            assert_eq!(
                slot.area.as_position(),
                before.area.as_position(),
                "{:?} has moved\n{screen}",
                slot.shown
            );
        }
        let is_console_empty = tally.printed == 0 && tally.consumed == 0;
        for column in slots.chunk_by(|one, other| one.area.x == other.area.x) {
            if let [_, .., console @ Slot { shown: Pane::Console, .. }] = column
                && is_console_empty
            {
                assert_eq!(console.area.height, 3, "\n{screen}");
            } else if app.view().forward.is_none() {
                let spare = |slot: &Slot| {
                    slot.area.height as isize - need(slot.shown).rows(slot.area.width.into()) as isize
                };
                let (scrolls, is_blank) =
                    (column.iter().any(|slot| spare(slot) < 0), column.iter().any(|slot| spare(slot) > 0));
                assert!(!(scrolls && is_blank), "\n{screen}");
            }
        }
        let source = slots[0].area;
        let is_cut = |line: &str| line.chars().nth(usize::from(source.width) - 2) == Some('…');
        if screen.lines().skip(2).take(usize::from(source.height) - 2).any(is_cut) {
            for column in slots.chunk_by(|one, other| one.area.x == other.area.x).skip(1) {
                let widest = |slot: &Slot| need(slot.shown).shapes.last().unwrap().width;
                let usable = column.iter().map(widest).max().unwrap().max(42);
                assert!(usize::from(column[0].area.width) <= usable, "\n{screen}");
            }
        }
    }
}

#[test]
fn the_layout_follows_the_content_and_stands_still() {
    for_any(40, (select(PROGRAMS), any_size()), |(example, size)| check(Driver::example(example.path), size));
}

#[test]
fn so_it_does_with_many_variables_and_long_comments() {
    for_any(12, (0..40_usize, 0..90_usize, 1..80_usize, any_size()), |(variables, comment, lines, size)| {
        let variables: String = (0..variables).map(|index| format!("VAR v{index}|")).collect();
        let code = format!("LD1|SUB // {}|", "c".repeat(comment)).repeat(lines);
        check(Driver::source(&format!("{variables}BEGIN|{code}STP")), size);
    });
}

#[test]
fn a_long_comment_gets_the_columns_that_it_needs() {
    let comment = "the quick brown fox jumps over the lazy dog, twice over";
    let mut driver = Driver::source(&format!("SETT 1 ; {comment}|VIS|STOPP"));
    for (width, height) in [(120, 30), (160, 14), (200, 50)] {
        driver.resize(width, height).sees(comment);
    }
}

#[test]
fn tab_brings_every_pane_into_view() {
    for_any(15, (select(PROGRAMS), any_size()), |(example, (width, height))| {
        let mut driver = Driver::example(example.path);
        driver.resize(width, height);
        for _ in Pane::ALL {
            let screen = driver.keys("Tab").text();
            let view = driver.app().view();
            let slot = view.layout.slots.iter().find(|slot| slot.shown == view.focus);
            assert!(
                slot.is_some_and(|slot| slot.area.height > 2 && slot.area.width > 15),
                "{:?}\n{screen}",
                view.focus
            );
        }
    });
}
