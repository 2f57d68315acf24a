use super::question::{Subject, Unreadable};
use super::*;
use crate::backend::Program;
use crate::backend::{Debugger, Direction, Options, Unit};
use crate::teaching::examples::PROGRAMS;

fn debugger(name: &str, source: &str) -> Debugger {
    Debugger::new(Program::load(name, source.as_bytes(), &Options::default()).unwrap())
}

/// The question about each of the first steps. `|` stands for a line end.
fn questions(source: &str, steps: usize) -> Vec<Option<(String, Answer)>> {
    let mut debugger = debugger("test", &source.replace('|', "\n"));
    debugger.give_input("7\n");
    let ask = |_| {
        let question = Question::next(&debugger);
        let asked =
            question.map(|question| (wording::question(debugger.program(), &question), question.right));
        debugger.step(Direction::Forward, Unit::Instruction);
        asked
    };
    (0..steps).map(ask).collect()
}

#[test]
fn results_and_conditional_jumps_are_asked_and_nothing_else() {
    let value = |name: &str, value| Some((format!("What will {name} be?"), Answer::Value(value)));
    let jump = |taken| Some(("Will it jump?".into(), Answer::Taken(taken)));
    assert_eq!(
        questions("SETT 200|LAGRE 3|PLUSS 3|VIS|ER_LIK 0|ER_POS 6|HOPP 7|STOPP", 9),
        [
            value("AKK", 200),
            value("mem[3]", 200),
            value("AKK", 144),
            None,
            jump(false),
            jump(true),
            None,
            None,
            None
        ]
    );
    assert_eq!(questions("iinp|ista R1", 2), [None, value("R1", 7)]);
    let pushes = questions("var {|x 4|}|def {|main {|push x|exit|}|}", 3);
    assert!(
        pushes.contains(&Some(("What will be on top of the stack?".into(), Answer::Value(4)))),
        "{pushes:?}"
    );
}

#[test]
fn an_answer_must_have_wrapped_and_may_spell_the_bits() {
    let mut debugger = debugger("test", "SETT 1\nLAGRE 0\nNULLSTILL\nMINUS 0");
    debugger.seek(3);
    let question = Question::next(&debugger).unwrap();
    for (text, is_right) in
        [("255", true), (" 0xff", true), ("0b11111111", true), ("-1", false), ("0x1FF", false)]
    {
        assert_eq!(question.read(text) == Ok(question.right), is_right, "{text}");
    }
    for text in ["", "AKK", "y", "254+1"] {
        assert_eq!(question.read(text), Err(Unreadable::NoNumber), "{text}");
    }
}

#[test]
fn in_every_example_the_right_answer_is_what_the_step_then_does() {
    for example in PROGRAMS {
        let mut debugger = debugger(example.path, example.text);
        debugger.give_input("3\n4\n0\n");
        let mut asked = 0;
        for _ in 0..200 {
            let question = Question::next(&debugger);
            debugger.step(Direction::Forward, Unit::Instruction);
            let Some(question) = question else { continue };
            asked += 1;
            let jump = question.step.jump;
            match (question.subject, question.right) {
                (Subject::Value(place), right) => assert_eq!(right, Answer::Value(debugger.read(place))),
                (Subject::Jump, Answer::Taken(true)) => assert_eq!(jump.unwrap().target, debugger.address()),
                (Subject::Jump, _) => {
                    assert!(debugger.address() > question.step.address || debugger.is_halted())
                }
                (Subject::Push | Subject::Skip, _) => {}
            }
        }
        assert!(asked > 0 || example.path.contains("greeting"), "{}", example.path);
    }
}

#[test]
fn a_described_machines_jumps_and_skips_are_asked_too() {
    let asked = |text: &str, taken| Some((text.to_string(), Answer::Taken(taken)));
    assert_eq!(
        questions("a BRZ b|b INP|BRZ a|BRA c|c HLT", 4),
        [asked("Will it jump?", true), None, asked("Will it jump?", false), None]
    );
    let skip = "Will it skip the next instruction?";
    assert_eq!(questions("Skipcond 800|Skipcond 400|Halt|Halt", 2), [asked(skip, false), asked(skip, true)]);
}
