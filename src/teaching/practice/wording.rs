//! The words of practice, the same on the screen and line by line.

use super::question::{Answer, Question, Subject};
use super::quiz::{Attempt, Quiz};
use crate::backend::{Debugger, Place, Program, Step};
use crate::commands::explain::{self, Tense};
use crate::commands::format::in_prose;
use crate::commands::reply::Row;

/// "line 4, PLUSS 0". Where that is part of a macro, the macro is named too.
pub fn instruction(program: &Program, step: &Step) -> String {
    let whole = program.macro_at(step.address).first();
    let part_of = whole.map(|first| format!(" (part of {})", program.source_of(first))).unwrap_or_default();
    format!("{}, {}{part_of}", program.location(step.address), step.instruction)
}

pub fn question(program: &Program, question: &Question) -> String {
    match question.subject {
        Subject::Value(place) if program.architecture().is_flag(place) => {
            format!("What will the flag {} be, 0 or 1?", program.place_name(place))
        }
        Subject::Value(place) => format!("What will {} be?", program.place_name(place)),
        Subject::Push => "What will be on top of the stack?".into(),
        Subject::Jump => "Will it jump?".into(),
        Subject::Skip => "Will it skip the next instruction?".into(),
    }
}

/// "A = 3, x = 7", as things stand.
pub fn values(debugger: &Debugger, places: impl IntoIterator<Item = Place>) -> String {
    let program = debugger.program();
    let value = |place| format!("{} = {}", program.place_name(place), in_prose(debugger.read(place)));
    places.into_iter().map(value).collect::<Vec<_>>().join(", ")
}

fn answer(answer: Answer) -> String {
    match answer {
        Answer::Value(value) => in_prose(value),
        Answer::Taken(true) => "yes".into(),
        Answer::Taken(false) => "no".into(),
    }
}

pub fn verdict(attempt: &Attempt) -> String {
    let right = answer(attempt.question.right);
    match attempt.given {
        _ if attempt.is_right() => format!("Right: {right}."),
        Some(given) => format!("You said {}; the answer is {right}.", answer(given)),
        None => format!("The answer is {right}."),
    }
}

pub fn score(quiz: &Quiz) -> String {
    format!("{} of {} right", quiz.right, quiz.asked())
}

/// The score, and each step that was missed with its explanation.
pub fn summary(program: &Program, quiz: &Quiz) -> Vec<Row> {
    let heading = match (quiz.asked(), quiz.missed.len()) {
        (0, _) => "No question was answered.".into(),
        (_, 0) => format!("{}. Nothing was missed.", score(quiz)),
        _ => format!("{}. Missed:", score(quiz)),
    };
    let missed = quiz.missed.iter().map(|Attempt { question, given }| {
        let step = &question.step;
        let said = given.map_or("skipped".into(), |given| format!("you said {}", answer(given)));
        let explanation = explain::sentence(program, step, Tense::Last);
        let text = format!("step {}, {}: {said}. {explanation}", step.number, program.location(step.address));
        Row { text, step: Some(step.number), indent: 2 }
    });
    [Row { text: heading, step: None, indent: 0 }].into_iter().chain(missed).collect()
}
