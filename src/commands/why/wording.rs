//! The sentences of an answer.

use crate::backend::{
    Action, Answer, Debugger, Event, Link, Place, Program, Question, Repetition, Source, Step, Term,
};
use crate::commands::explain::{self, Tense};
use crate::commands::format::{in_prose, line_list};
use crate::support::printable::clipped;

pub fn title(debugger: &Debugger, question: &Question, answer: &Answer, data_only: bool) -> String {
    let program = debugger.program();
    let subject = answer.causes.iter().find_map(|cause| match (cause.link, cause.source) {
        (Link::Subject, Source::Step(step) | Source::Repeat(step)) => Some((step, cause)),
        _ => None,
    });
    match question {
        Question::Value(place) => {
            format!(
                "{} is {} at step {}, because:",
                debugger.place_name(*place),
                debugger.read(*place),
                debugger.steps()
            )
        }
        Question::Code(location) => {
            let address = debugger.address_of(location).unwrap_or_default();
            let is_next = address == debugger.address() && !debugger.is_halted();
            let has_causes = answer.causes.iter().any(|cause| cause.link != Link::Unused);
            let state = match subject {
                Some((step, _)) if data_only => format!("last ran at step {step}, with these values:"),
                None if data_only => "has not run".into(),
                Some((step, cause)) if cause.causes.is_empty() => {
                    format!("last ran at step {step}; no branch decided that:")
                }
                Some((step, _)) => format!("last ran at step {step}, because:"),
                None if is_next && !has_causes => "runs next; no branch decided that".into(),
                None if is_next => "runs next, because:".into(),
                None if has_causes && !answer.is_unreachable => "has not run, because:".into(),
                None if answer.is_unreachable => {
                    "has not run: no jump, call or earlier line leads to it".into()
                }
                None => {
                    "has not run: the program has not come that far, and no branch has kept it away".into()
                }
            };
            format!("{} {state}", program.location(address))
        }
        Question::Fault => {
            let diagnosis = debugger.fault().map(|fault| fault.to_string()).unwrap_or_default();
            format!("fault at {}: {diagnosis}", program.location(debugger.address()))
        }
        Question::LastOutput | Question::OutputAt(_) | Question::OutputNumber(_) => {
            let step = subject.map_or(0, |(step, _)| step);
            let output = debugger.past_step(step).map(|step| step.output).unwrap_or_default();
            format!("\"{}\" was printed at step {step}, because:", explain::printed(&output))
        }
    }
}

/// A warning for when the program has changed its own code.
pub fn uncertainty(program: &Program, answer: &Answer) -> Option<String> {
    let lines: Vec<usize> =
        answer.changed_code.iter().filter_map(|&address| program.line_at(address)).collect();
    (!lines.is_empty()).then(|| {
        format!(
            "the code has changed at {}; branches are judged by the code as written, so they are uncertain",
            line_list(lines, 4)
        )
    })
}

/// The instruction as it ran; for a part of a macro, the whole macro.
pub fn instruction(program: &Program, step: &Step) -> String {
    let is_macro = !program.macro_at(step.address).is_empty();
    clipped(
        if is_macro {
            explain::as_written(program, step.address, &step.instruction)
        } else {
            &step.instruction
        },
        40,
    )
}

pub fn sentence(program: &Program, step: &Step) -> String {
    format!("{}: {}", instruction(program, step), explain::action(program, step, Tense::Last))
}

/// "JGZ jumped back to start, as C was 65533, above 0, which wrapped from 2 − 5". `source` is a place that it
/// read, with the step that wrote it.
pub fn branch(program: &Program, step: &Step, source: Option<(Place, Step)>) -> String {
    let Some((outcome, reason)) = explain::branch(program, step) else { return sentence(program, step) };
    let reason = reason.map(|reason| format!(", as {reason}")).unwrap_or_default();
    let conditions = step.actions.iter().filter(|action| matches!(action, Action::Decide(_)));
    let tested: Vec<Place> =
        conditions.filter_map(Action::term).flat_map(Term::leaves).filter_map(Term::place).collect();
    let wrap = source.and_then(|(place, source)| {
        let sum = source.calculation.filter(|_| source.had(Event::Overflow))?;
        let is_result = |action: &Action| {
            matches!(*action, Action::Store { place: own, ref term, stored: Some(stored), .. }
                if own == place && term.value == sum.exact() && term.value != stored.into())
        };
        let [left, right] = sum.operands().map(|pattern| in_prose(sum.word().value(pattern)));
        let is_subject = !tested.is_empty() && tested.iter().all(|&own| own == place);
        (is_subject && source.actions.iter().any(is_result))
            .then(|| format!(", which wrapped from {left} {} {right}", sum.operation().symbol()))
    });
    format!("{} {outcome}{reason}{}", step.mnemonic(), wrap.unwrap_or_default())
}

/// The words before [`branch`] where that step avoided an instruction. `wrote_last` says that the place has its
/// value from an earlier step of that instruction.
pub fn avoided(program: &Program, link: Link, step: &Step, wrote_last: bool) -> String {
    let Link::Avoided { address, place, ends_loop } = link else { return String::new() };
    let line = program.location(address);
    let jumps_over =
        step.jump.is_some_and(|jump| jump.taken && (step.address..jump.target).contains(&address));
    match place.map(|place| program.place_name(place)) {
        Some(name) if ends_loop && wrote_last => format!("the loop ended before {line} wrote {name} again: "),
        Some(name) if ends_loop => format!("the loop ended before {line}, which writes {name}, came round: "),
        Some(name) if jumps_over => format!("{line}, which writes {name}, was jumped over: "),
        Some(name) => format!("{line}, which writes {name}, was not reached: "),
        None if ends_loop => format!("the loop ended before {line} came round: "),
        None => format!("{line} was kept from running: "),
    }
}

/// "in the first round of 4".
pub fn round(repetition: Option<Repetition>) -> String {
    let Some(Repetition { is_loop, round, rounds, .. }) = repetition else { return "on the way".into() };
    let all = rounds.map(|rounds| format!(" of {rounds}")).unwrap_or_default();
    match (is_loop, round) {
        (true, 1) => format!("in the first round{all}"),
        (true, _) => format!("in round {round}{all}"),
        (false, 1) => format!("the first time{all}"),
        (false, _) => format!("on visit {round}{all}"),
    }
}

/// "; it wrapped 3 times", where that is more than once.
pub fn wraps(repetition: Option<Repetition>) -> String {
    let Some(Repetition { rounds, goes_on, is_partial, runs_and_wraps: Some((runs, wraps @ 2..)), .. }) =
        repetition
    else {
        return String::new();
    };
    match goes_on {
        true => format!("; it has wrapped {wraps} times so far"),
        false if is_partial => format!("; it wrapped at least {wraps} times"),
        false if wraps == runs && Some(runs) == rounds => "; it wrapped every time".into(),
        false => format!("; it wrapped {wraps} times"),
    }
}
