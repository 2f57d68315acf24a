//! What holds for the layout at every size and on every machine.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::sample::select;
use ratatui::layout::Rect;

use super::Driver;
use crate::backend::Registry;
use crate::backend::testing::for_any;
use crate::teaching::examples::PROGRAMS;
use crate::tui::draw::Areas;
use crate::tui::layout::constraints::Contents;
use crate::tui::layout::{self, Slot, Wishes};
use crate::tui::panes;
use crate::tui::view::Pane;

type Size = (u16, u16);

fn any_size() -> impl Strategy<Value = Size> {
    prop_oneof![
        select(&[(60, 16), (80, 24), (100, 24), (100, 30), (120, 30), (140, 12), (160, 14), (200, 50)][..]),
        (60..=200_u16, 16..=50_u16),
        (100..220_u16, 12..18_u16),
    ]
}

fn area_of(slots: &[Slot], pane: Pane) -> Option<Rect> {
    slots.iter().find(|slot| slot.shown == pane).map(|slot| slot.area)
}

/// The boxes of one window: as it opens, at a wrap-around, and with a plot.
struct Plans {
    calm: Vec<Slot>,
    wrap: Vec<Slot>,
    plot: Vec<Slot>,
}

impl Plans {
    fn new(body: Rect, contents: &Contents) -> Plans {
        let plan = |focus, forward| {
            let slots = layout::plan(body, contents, &Wishes { focus, forward, raised: &[] });
            let covered: u32 = slots.iter().map(|slot| slot.area.area()).sum();
            let overlaps = |(index, one): (usize, &Slot)| {
                slots[..index].iter().any(|other| other.area.intersects(one.area))
            };
            assert!(covered == body.area() && !slots.iter().enumerate().any(overlaps), "{body:?}: {slots:?}");
            slots
        };
        Plans {
            calm: plan(Pane::Source, None),
            wrap: plan(Pane::Source, Some(Pane::Wrap)),
            plot: plan(Pane::Plot, None),
        }
    }

    fn check(&self, contents: &Contents, size @ (width, height): Size) {
        let Plans { calm, wrap, plot } = self;
        let storage: Vec<Pane> = contents.storage.iter().map(|pane| pane.pane).collect();
        let machine = [&[Pane::Source, Pane::Registers], &storage[..]].concat();
        let others: Vec<Pane> =
            calm.iter().map(|slot| slot.shown).filter(|pane| !machine.contains(pane)).collect();
        let console = contents.console.as_ref().map(|_| Pane::Console);
        let boxes: &[Pane] = if width > 120 { &[Pane::Trace, Pane::Path] } else { &[Pane::Trace] };
        assert!(
            others.iter().all(|pane| boxes.contains(pane) || Some(*pane) == console),
            "{size:?}: {calm:?}"
        );
        assert!(console.is_none_or(|console| others.contains(&console)), "{size:?}: {calm:?}");
        for slots in [calm, wrap, plot] {
            let is_roomy = width >= 140 || (width >= 100 && height >= 30);
            let wanted = if is_roomy { &machine[..] } else { &machine[..2] };
            assert!(wanted.iter().all(|&pane| area_of(slots, pane).is_some()), "{size:?}: {slots:?}");
            for pane in &contents.all {
                let homes = slots.iter().filter(|slot| slot.tabs.contains(pane)).count();
                assert_eq!(homes, 1, "{pane:?} at {size:?}: {slots:?}");
            }
        }
        assert!(area_of(wrap, Pane::Wrap).is_some_and(|area| area.height >= 7), "{size:?}: {wrap:?}");
        assert!(area_of(plot, Pane::Plot).is_some(), "{size:?}: {plot:?}");
        for slot in plot.iter().filter(|slot| slot.shown != Pane::Plot) {
            let before = area_of(calm, slot.shown).map(Rect::as_position);
            assert_eq!(before, Some(slot.area.as_position()), "{:?} moves at {size:?}", slot.shown);
        }
    }

    fn check_shows_no_less_than(&self, smaller: &Plans, contents: &Contents, size: Size) {
        for (slots, before) in [(&self.calm, &smaller.calm), (&self.wrap, &smaller.wrap)] {
            let is_kept = |slot: &Slot| area_of(slots, slot.shown).is_some();
            assert!(before.iter().all(is_kept), "{size:?}: {slots:?} after {before:?}");
        }
        let wrap_rows = |plans: &Plans| area_of(&plans.wrap, Pane::Wrap).map(|area| area.height.min(10));
        assert!(wrap_rows(self) >= wrap_rows(smaller), "Wrap shrinks at {size:?}");
        let machine = [&contents.source, &contents.registers].into_iter().chain(&contents.storage);
        for pane in machine.chain(&contents.console) {
            let Some((now, before)) = area_of(&self.calm, pane.pane).zip(area_of(&smaller.calm, pane.pane))
            else {
                continue;
            };
            let (width, rows) = (usize::from(now.width), usize::from(now.height));
            let is_as_wide = width >= pane.max_width.min(before.width.into());
            let is_as_high = rows >= pane.rows(width).min(before.height.into());
            assert!(
                is_as_wide && is_as_high,
                "{:?} shrinks from {before:?} to {now:?} at {size:?}",
                pane.pane
            );
        }
    }
}

fn check_every_size(mut driver: Driver) {
    driver.screen.inspect(|scene, view| {
        let mut contents = panes::contents(scene, view);
        contents.all.push(Pane::Plot);
        let mut plans: HashMap<Size, Plans> = HashMap::new();
        for size @ (width, height) in
            (12..=50).flat_map(|height| (60..=200).map(move |width| (width, height)))
        {
            if height < 16 && width < 100 {
                continue;
            }
            let own = Plans::new(Areas::new(scene, Rect::new(0, 0, width, height), 0).body, &contents);
            own.check(&contents, size);
            for smaller in
                [(width - 1, height), (width, height - 1)].iter().filter_map(|size| plans.get(size))
            {
                own.check_shows_no_less_than(smaller, &contents, size);
            }
            // Lower windows have their panes in a row, which shows other things, and not fewer.
            plans.extend((height >= 16).then_some((size, own)));
        }
    });
}

#[test]
fn every_size_is_calm_and_shows_no_less_than_a_smaller_one() {
    let examples = [
        "Prim",
        "enkel/wrap",
        "r8/multiply",
        "regvm/factorial",
        "vnvm/fibonacci",
        "lmc/table",
        "lmc-unsigned/wrap",
        "marie/triple",
    ];
    let mut machines = Vec::new();
    for name in examples {
        let mut driver = Driver::example(name);
        machines.push(driver.app().debugger().program().machine_name().to_string());
        check_every_size(driver);
    }
    assert!(Registry::default().names().all(|name| machines.iter().any(|machine| machine == name)));
}

#[test]
fn so_it_is_with_many_variables_and_long_comments() {
    for_any(2, (0..40_usize, 0..90_usize, 1..80_usize), |(count, comment, lines)| {
        let (variables, comment) =
            ((0..count).map(|index| format!("v{}", index.pow(4))), "c".repeat(comment));
        let declared: String = variables.clone().map(|name| format!("VAR {name}|")).collect();
        check_every_size(Driver::source(&format!(
            "{declared}BEGIN|{}STP",
            format!("LD1|SUB // {comment}|").repeat(lines)
        )));
        let declared: String = variables.map(|name| format!("{name} 1|")).collect();
        let code = format!("push one ; {comment}|").repeat(lines);
        check_every_size(Driver::source(&format!("data {{|one 1|{declared}}}|text {{|main {{|{code}}}|}}")));
    });
}

/// What a frame says of the machine, as far as a larger one must say it too.
fn facts(driver: &mut Driver) -> Vec<String> {
    let (screen, slots) = (driver.text(), driver.app().view().slots.clone());
    let words = |pane: Pane| {
        let area = area_of(&slots, pane).unwrap_or_default();
        let rows =
            screen.lines().skip(usize::from(area.y) + 1).take(usize::from(area.height).saturating_sub(2));
        let inside =
            |row: &str| row.chars().skip(usize::from(area.x) + 1).take(usize::from(area.width) - 2).collect();
        let text = rows.map(inside).collect::<Vec<String>>().join(" ");
        let is_whole = |word: &&str| word.len() > 1 && word.is_ascii();
        text.split([' ', '(', ')'])
            .filter(is_whole)
            .map(|word| format!("{pane:?} {word}"))
            .collect::<Vec<_>>()
    };
    [words(Pane::Source), words(Pane::Registers)].concat()
}

#[test]
fn a_larger_frame_has_every_word_of_a_smaller_one() {
    for_any(
        40,
        (select(PROGRAMS), 60..=160_u16, 16..=40_u16, 0..=40_u16, 0..=10_u16),
        |(example, width, height, wider, higher)| {
            let frame =
                |width, height| facts(Driver::example(example.path).resize(width, height).keys("1 Enter"));
            let (small, large) = (frame(width, height), frame(width + wider, height + higher));
            // A flag's letter gives way to its name.
            let lost: Vec<_> =
                small.iter().filter(|word| !large.contains(word) && *word != "Registers NEG").collect();
            assert!(lost.is_empty(), "{lost:?}");
        },
    );
}

#[test]
fn the_boxes_stand_still_through_a_run() {
    for_any(30, (select(PROGRAMS), any_size()), |(example, (width, height))| {
        let mut driver = Driver::example(example.path);
        let first = driver.resize(width, height).app().view().slots.clone();
        for keys in [": input_4_5_6 Enter s", "s", "s", "End", "Left", "Home"] {
            let screen = driver.keys(keys).keys("Esc").text();
            let view = driver.app().view();
            assert!(view.forward.is_some() || view.slots == first, "{keys}:\n{screen}");
        }
    });
}

#[test]
fn the_grid_is_hex_and_the_wrap_around_comes_with_its_carries() {
    let scenes = [
        ("Prim", " 2F ", "1111 1111 1111 111 "),
        ("enkel/wrap", " 0x00", "│    1    "),
        ("marie/wrap", " 7000", "│    1 11 1 11 1 "),
    ];
    for_any(30, (select(scenes.to_vec()), any_size()), |((name, cell, carries), (width, height))| {
        let mut driver = Driver::example(name);
        driver.resize(width, height);
        if width >= 80 && height >= 24 {
            driver.sees(cell);
        }
        let screen = driver.keys("o").text();
        assert!(screen.replace('┃', "│").contains(carries), "{screen}");
        assert_eq!(screen.contains("○ before"), screen.contains('├'), "{screen}");
    });
}

#[test]
fn a_long_comment_gets_the_columns_that_it_needs() {
    let comment = "the quick brown fox jumps over the lazy dog, twice over";
    let mut driver = Driver::source(&format!("SETT 1 ; {comment}|VIS|STOPP"));
    for (width, height) in [(122, 30), (210, 14), (200, 50)] {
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
            let area = area_of(&view.slots, view.focus);
            assert!(
                area.is_some_and(|area| area.height > 2 && area.width > 15),
                "{:?}\n{screen}",
                view.focus
            );
        }
    });
}
