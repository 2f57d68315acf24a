//! Practice on the screen, and lessons.

use super::Driver;
use crate::teaching::lesson;
use crate::tui::launch::Preferences;

const WRAP: &str = "SETT 100|LAGRE 0|SETT 213|PLUSS 0|VIS|ER_POS 7|NULLSTILL|STOPP";

fn lesson(text: &str) -> Driver {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lesson.toml");
    std::fs::write(&path, format!("title = 'Too big'\nsource = '''\n{}'''\n{text}", WRAP.replace('|', "\n")))
        .unwrap();
    let prepared = lesson::prepare(path.to_str().unwrap()).unwrap_or_else(|mistakes| panic!("{mistakes}"));
    Driver::launch(super::slides(prepared), Preferences::default(), folder)
}

#[test]
fn a_run_is_asked_step_by_step_and_ends_with_what_was_missed() {
    let mut driver = Driver::source(WRAP);
    driver.keys("a").sees("What will AKK be?").keys("Enter").sees("type a whole number");
    driver
        .keys("109 Backspace 0 Enter")
        .sees("Right: 100.")
        .sees("1 of 1 right")
        .sees("What will mem[0] be?");
    driver.keys("0x64 Enter Right").sees("The answer is 213.").sees("PLUSS 0, with mem[0] = 100");
    driver.keys("313 Enter").sees("You said 313; the answer is 57.").sees("which wraps to 57");
    driver
        .sees("Enter go on")
        .keys("4")
        .sees("nothing to predict in this step")
        .keys("Enter")
        .sees("Will it jump?")
        .keys("5 Enter")
        .sees("type y or n")
        .keys("Y")
        .sees("Right: yes.");
    driver.keys("Right").sees("see how you did").keys("Enter").sees("3 of 5 right. Missed:");
    driver.sees("step 3, line 3: skipped").sees("step 4, line 4: you said 313");
    assert_eq!(driver.keys("Down Enter").step(), 4);
}

#[test]
fn no_pane_at_any_size_gives_the_answer_away() {
    let mut driver = Driver::source(WRAP);
    driver.keys("s s s").sees("57").keys("a");
    for (width, height) in [(60, 16), (80, 24), (120, 30), (140, 12), (200, 50)] {
        driver.resize(width, height);
        for _ in 0..9 {
            for keys in ["Tab z", "z"] {
                driver.keys(keys).sees("What will AKK be?").misses("313").misses("◆").misses(" of 7");
                // The memory grid has a cell with that address.
                assert!(
                    driver.text().lines().all(|line| !line.contains("57") || line.contains("00 00")),
                    "{}",
                    driver.text()
                );
            }
        }
    }
}

#[test]
fn a_jump_looks_the_same_whether_it_is_taken_or_not() {
    let frame = |jump: &str| {
        let mut driver = Driver::source(&format!("SETT 1|{jump} 3|NULLSTILL|VIS|STOPP"));
        driver.resize(200, 50).keys("s a").sees("Will it jump?").text().replace(jump, "JUMP")
    };
    assert_eq!(frame("ER_POS"), frame("ER_LIK"));
}

#[test]
fn keys_that_would_tell_wait_for_the_end() {
    let mut driver = Driver::source(WRAP);
    driver.keys("a");
    for key in ["F5", "End", ":", "Space", "Left"] {
        assert_eq!(driver.keys(key).wait(2000).sees("Esc ends it").step(), 0, "{key}");
    }
    driver.keys("Esc").misses("What will").keys("End a").sees("nothing to predict");
}

#[test]
fn a_word_is_one_answer_and_never_keys() {
    let mut driver = Driver::source(WRAP);
    driver.keys("a 100 Enter abc Enter").sees("type a whole number").keys("six Enter").sees("1 of 1 right");
    assert_eq!(driver.step(), 1);
    for word in ["no Enter", "n Enter", "yes Enter"] {
        let mut driver = Driver::source("SETT 0|ER_POS 0|ER_POS 0|STOPP");
        assert_eq!(driver.keys("s a").keys(word).sees(" of 1 right").misses("type y").step(), 2, "{word}");
    }
}

#[test]
fn input_is_asked_for_and_not_predicted() {
    let mut driver = Driver::source("iinp|ista R1|ihlt");
    driver.keys("a").sees("will ask for a number").keys("Enter 7 Enter").sees("What will R1 be?");
    driver.keys("7 Enter q").sees("1 of 1 right. Nothing was missed.");
}

#[test]
fn a_slide_asks_the_class_and_the_lesson_goes_on_either_way() {
    let slides = "[[slide]]\ncaption = 'Guess'\ncommands = ['step 3']\nask = true\n\
                  [[slide]]\ncaption = 'Seen'\ncommands = ['step']";
    let mut driver = lesson(slides);
    driver.sees("What will AKK be?").misses("wraps").keys("57 Enter").sees("Right: 57.").sees("wraps to 57");
    assert_eq!(driver.keys("PgDn").sees("2/2 Seen").step(), 4);
    assert_eq!(driver.keys("PgUp").sees("What will AKK be?").keys("PgDn").misses("What will").step(), 4);
}

#[test]
fn the_title_shows_and_a_caption_keeps_its_lines() {
    let mut driver = lesson("[[slide]]\ncaption = '''\nTwo things:\n  - one\n\n  - two\n'''");
    let (_, first) = driver.sees("Too big · enkel").find("1/1 Two things:");
    assert_eq!([driver.find("- one"), driver.find("- two")], [(7, first + 1), (7, first + 3)]);
}

#[test]
fn a_reply_leaves_the_slides_pane_whole() {
    for pane in ["source", "registers", "memory", "wrap", "path", "trace", "console"] {
        let slide =
            |commands| format!("[[slide]]\ncaption = 'Look'\npane = '{pane}'\ncommands = [{commands}]\n");
        let mut driver = lesson(&(slide("'step 5'") + &slide("'help'")));
        for (width, height) in [(80, 24), (120, 30), (140, 12), (200, 50)] {
            let without = driver.resize(width, height).keys("PgUp").buffer().clone();
            let area = driver.app().slide_pane_area().unwrap();
            driver.keys("PgDn").sees("Esc close");
            let is_same = area.positions().all(|position| driver.buffer()[position] == without[position]);
            assert!(is_same, "{pane}:\n{}", driver.text());
        }
    }
}
