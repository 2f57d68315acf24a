//! How often `why` leads to a bug: each correct example is mutated in every small way, one line at a time.

use std::sync::Arc;

use crate::backend::{Debugger, Options, Program, Setup, Stop};
use crate::commands::execute;
use crate::commands::reply::ReplyKind;
use crate::commands::why::MAX_ROWS;
use crate::support::number;
use crate::teaching::examples::PROGRAMS;

const MAX_STEPS: u64 = 5000;

/// The program at its end, unless it has errors or runs on.
fn finished(name: &str, text: &str) -> Option<Debugger> {
    let program = Arc::new(Program::load(name, text.as_bytes(), &Options::default()).ok()?);
    let setup = Setup { input: "6 4 3 0\n".into(), input_ended: true, ..Setup::default() };
    let mut debugger = Debugger::with_setup(program, setup).unwrap();
    matches!(debugger.seek(MAX_STEPS), Stop::Halted | Stop::Fault(_)).then_some(debugger)
}

/// The line with one number off by one, or with a neighbour in the instruction table for its mnemonic.
fn mutated_lines(program: &Program, text: &str, line: usize) -> Vec<String> {
    let table: Vec<_> = program.machine().instructions().iter().filter(|row| !row.is_directive()).collect();
    let mut lines = Vec::new();
    for word in program.machine().split(text, line).words {
        let mut others: Vec<String> = Vec::new();
        if let Some(value) = number::parse(word.text) {
            others.extend([value - 1, value + 1].map(|value| value.to_string()));
        } else if let Some(index) = table.iter().position(|row| word.is(row.mnemonic())) {
            let neighbours =
                [index.wrapping_sub(1), index + 1].into_iter().filter_map(|index| table.get(index));
            others.extend(neighbours.map(|row| row.mnemonic().to_string()));
        }
        lines.extend(
            others
                .iter()
                .map(|other| format!("{}{other}{}", &text[..word.span.start], &text[word.span.end..])),
        );
    }
    lines
}

/// What a student would ask of a wrong result; `None` where the result is right.
fn question(right: &Debugger, wrong: &Debugger) -> Option<String> {
    if wrong.fault().is_some() {
        return Some("why fault".into());
    }
    let pieces = |debugger: &Debugger| -> Vec<_> {
        debugger.past_steps(1..=debugger.steps()).filter(|step| !step.output.is_empty()).collect()
    };
    let (expected, printed) = (pieces(right), pieces(wrong));
    let same = expected.iter().zip(&printed).take_while(|(one, other)| one.output == other.output).count();
    if same < printed.len() {
        return Some(format!("why output {}", same + 1));
    } else if let Some(missing) = expected.get(same) {
        return Some(format!("why line {}", right.line_at(missing.address)?));
    }
    let mut variables = right.variables().into_iter().zip(wrong.variables()).filter(|_| expected.is_empty());
    variables
        .rfind(|(one, other)| one.value != other.value)
        .map(|(variable, _)| format!("why {}", variable.name))
}

/// The lines that the answer names.
fn named_lines(debugger: &mut Debugger, question: &str) -> Vec<usize> {
    let Ok(reply) = execute(debugger, &mut Vec::new(), question, &mut ()) else { return Vec::new() };
    assert!(reply.rows.len() <= MAX_ROWS);
    let ReplyKind::Why(rows) = reply.kind else { panic!("{question}") };
    // The title names the line of a fault.
    let title = debugger.line().filter(|_| question == "why fault");
    title.into_iter().chain(rows.iter().filter_map(|row| row.line)).collect()
}

#[test]
fn why_names_the_mutated_line_three_times_in_four() {
    let (mut named, mut all) = (0, 0);
    for example in PROGRAMS.iter().filter(|example| !example.short_name().starts_with("bug-")) {
        let right = finished(example.path, example.text).unwrap();
        let lines = right.program().lines().to_vec();
        for (index, text) in lines.iter().enumerate() {
            for mutated in mutated_lines(right.program(), text, index + 1) {
                let mut lines = lines.clone();
                lines[index] = mutated;
                let Some(mut wrong) = finished(example.path, &lines.join("\n")) else { continue };
                let Some(question) = question(&right, &wrong) else { continue };
                let is_named = named_lines(&mut wrong, &question).contains(&(index + 1));
                if !is_named {
                    eprintln!(
                        "missed: {} line {}: {}; {question}",
                        example.path,
                        index + 1,
                        lines[index].trim()
                    );
                }
                named += usize::from(is_named);
                all += 1;
            }
        }
    }
    eprintln!("the mutated line was named for {named} of {all}");
    assert!(all >= 100 && named * 4 >= all * 3, "{named} of {all}");
}

#[test]
fn each_bug_example_gives_the_one_question_that_leads_to_its_cause() {
    let causes = [
        ("bug-average", "why mean", "EAD low high"),
        ("bug-endless", "why line 10", "ER_POS 3"),
        ("bug-sum", "why output", "isub R2"),
        ("bug-power", "why output", "JZ 6"),
        ("bug-stack", "why fault", "push x"),
        ("bug-product", "why output", "BRP round"),
        ("bug-distance", "why output", "LDA gap"),
        ("bug-count", "why output 1", "LoadImmi 10"),
    ];
    assert_eq!(
        PROGRAMS.iter().filter(|example| example.short_name().starts_with("bug-")).count(),
        causes.len()
    );
    for (name, question, cause) in causes {
        let example = PROGRAMS.iter().find(|example| example.short_name() == name).unwrap();
        let mut debugger =
            Debugger::new(Program::load(example.path, example.text.as_bytes(), &Options::default()).unwrap());
        execute(&mut debugger, &mut Vec::new(), "continue", &mut ()).unwrap();
        let line = example.text.lines().position(|line| line.trim_start().starts_with(cause)).unwrap() + 1;
        assert!(example.text.contains(question), "{name}");
        assert!(named_lines(&mut debugger, question).contains(&line), "{name}");
    }
}
