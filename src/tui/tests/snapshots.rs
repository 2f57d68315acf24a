//! What the screen looks like. `cargo insta review` shows and accepts changes.

use std::collections::BTreeSet;

use insta::assert_snapshot;

use super::{Driver, example};
use crate::teaching::examples::{LESSONS, PROGRAMS};
use crate::teaching::lesson;
use crate::tui::appearance::theme::BUILT_IN;
use crate::tui::launch::{Preferences, Subject};

#[test]
fn every_machine_at_five_sizes() {
    let scenes = [
        ("Prim", "b o"),
        ("enkel/wrap", "o s"),
        ("r8/multiply", "s 6_7 Enter s s"),
        ("regvm/factorial", "o"),
        ("vnvm/fibonacci", "g 53 Enter"),
        ("lmc/wrap", "o"),
        ("marie/triple", "s"),
    ];
    for (name, keys) in scenes {
        let mut driver = Driver::example(name);
        driver.keys(keys);
        let screens: String = [(80, 24), (100, 30), (120, 30), (160, 14), (200, 50)]
            .map(|(width, height)| driver.resize(width, height).text())
            .join("\n");
        assert_snapshot!(driver.app().debugger().program().machine_name(), screens);
    }
}

#[test]
fn every_theme() {
    for (name, _) in BUILT_IN {
        let mut driver = Driver::launch(
            example("Prim"),
            Preferences { theme: Some(name.into()), ascii: false },
            tempfile::tempdir().unwrap(),
        );
        driver.keys("/ JEZ Enter b c");
        let styled = |text| format!("{text}: {:?}\n", driver.buffer()[driver.find(text)].style());
        let parts = ["Prim.txt", "Source", "LDA", "●", "JEZ", "// 0", "65535", "SUB: C", "▲", "help"];
        assert_snapshot!(format!("theme_{name}"), parts.map(styled).concat());
    }
}

#[test]
fn other_screens() {
    let screens = [
        ("help", Driver::example("Prim").keys("?").text()),
        ("why", Driver::example("Prim").keys("End w counter Enter").text()),
        ("big_digits", Driver::example("Prim").keys("o Tab z").text()),
        ("big_wrap", Driver::example("Prim").keys("o Tab Tab Tab z").text()),
        ("run_counts", Driver::example("enkel/countdown").keys("p g 11 Enter").text()),
        ("macro_in_binary", Driver::example("Prim").keys("s i x x").text()),
        ("editor", Driver::source("VAR count|BEGIN|LDA cuont|STP|").text()),
        ("new_file", Driver::open(Subject::NewFile("new.r8".into())).text()),
        ("smallest", Driver::example("r8/wrap").resize(60, 16).keys("o").text()),
        ("tiny", Driver::example("Prim").resize(30, 5).text()),
    ];
    for (name, screen) in screens {
        assert_snapshot!(name, screen);
    }
}

#[test]
fn data_paths_at_80_columns() {
    let scenes = [
        ("Prim", 3),
        ("Prim", 11),
        ("enkel/wrap", 3),
        ("r8/fibonacci", 9),
        ("regvm/squares", 2),
        ("vnvm/arguments", 3),
    ];
    let path = |(name, step): (&str, u64)| {
        Driver::example(name)
            .keys(&format!("g {step} Enter {}", "Shift-Tab ".repeat(if name == "Prim" { 3 } else { 4 })))
            .text()
    };
    assert_snapshot!("data_paths", scenes.map(path).join("\n"));
}

#[test]
fn ascii_is_only_ascii() {
    let mut driver = Driver::launch(
        example("Prim"),
        Preferences { theme: None, ascii: true },
        tempfile::tempdir().unwrap(),
    );
    let mut seen = BTreeSet::new();
    for keys in ["b o", "w", "Esc ?", "End", "Esc Tab z", "z Tab", "Tab Tab", "Tab", "e"] {
        seen.extend(
            driver
                .keys(keys)
                .text()
                .replace("?  ", "")
                .replace("? help", "")
                .replace("? F1", "")
                .replace("r?", "")
                .replace("e?", "")
                .chars(),
        );
    }
    assert_eq!(
        seen.into_iter().filter(|&character| !character.is_ascii() || character == '?').collect::<String>(),
        ""
    );
}

#[test]
fn no_example_is_cut_off_at_80_columns() {
    for example in PROGRAMS {
        let mut driver = Driver::example(example.path);
        driver.resize(80, 70);
        let source_columns: String = driver
            .text()
            .lines()
            .filter(|line| line.starts_with('┃'))
            .flat_map(|line| line.chars().skip(1).take_while(|&symbol| symbol != '┃').chain(['\n']))
            .collect();
        assert!(!source_columns.contains('…'), "{source_columns}");
    }
}

#[test]
fn every_slide_looks_the_same_from_both_directions() {
    for built_in in LESSONS {
        let prepared = lesson::prepare(built_in.short_name()).unwrap();
        let count = prepared.lesson.slides.len();
        let mut driver = Driver::open(super::slides(prepared));
        let mut slides = vec![driver.text()];
        slides.extend((1..count).map(|_| driver.keys("PgDn").text()));
        for slide in slides.iter().rev().skip(1) {
            assert_eq!(&driver.keys("PgUp").text(), slide);
        }
        assert_snapshot!(format!("lesson_{}", built_in.short_name()), slides.join("\n"));
    }
}
