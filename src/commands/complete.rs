//! Completes the word at the end of a command line.

use std::collections::HashMap;

use super::call::Takes;
use super::stops::EVENTS;
use super::table::{COMMANDS, find};
use super::{causes, help, moves, values};
use crate::backend::{Debugger, Expression};

/// Where the last word of `line` starts, and what it may become.
pub fn complete(debugger: &Debugger, line: &str) -> (usize, Vec<String>) {
    let words: Vec<&str> = line.split_whitespace().collect();
    let naming_command = !line.trim_start().contains(char::is_whitespace);
    let in_word = |character: char| {
        character.is_alphanumeric() || matches!(character, '_' | '.') || (naming_command && character == '-')
    };
    let start = line.trim_end_matches(in_word).len();
    let program = debugger.program();
    let command = words.first().and_then(|head| find(head.split('/').next()?));
    let places = program.architecture().named_places().chain(program.variables()).map(|(name, _)| name);
    let places = places.chain(program.architecture().memory.map(|_| "mem"));
    let names: Vec<&str> = match command.map(|command| command.takes) {
        _ if naming_command => COMMANDS.iter().map(|command| command.name).collect(),
        _ if line[..start].split_whitespace().any(|word| word == "if") => {
            Expression::names(program).collect()
        }
        Some(Takes::Expression) => Expression::names(program).collect(),
        Some(Takes::Place) => places.collect(),
        Some(Takes::Question) => {
            places.chain(causes::SUBJECTS).chain(program.labels().map(|(name, _)| name)).collect()
        }
        Some(Takes::Location) => program.labels().map(|(name, _)| name).collect(),
        Some(Takes::Destination) => {
            moves::ENDS.into_iter().chain(debugger.marks().iter().map(|(name, _)| name.as_str())).collect()
        }
        Some(Takes::Event) => EVENTS.map(|(name, _)| name).into(),
        Some(Takes::Topic) => help::topics(COMMANDS, program.machine()).collect(),
        Some(Takes::Subject) => values::SUBJECTS.into(),
        Some(Takes::Nothing | Takes::Text) | None => Vec::new(),
    };
    let mut candidates = crate::support::completion::starting_with(&line[start..], names);
    if !naming_command {
        // The program's own names are the likeliest to be meant.
        let own = program.variables().chain(program.architecture().named_places()).map(|(name, _)| name);
        let ranks: HashMap<&str, usize> =
            own.chain(program.labels().map(|(name, _)| name)).zip(0..).collect();
        candidates.sort_by_key(|name| ranks.get(name.as_str()).copied().unwrap_or(usize::MAX));
    }
    (start, candidates)
}

/// One line of help for a command that is being typed: what it does, or what may come next.
pub fn advice(debugger: &Debugger, line: &str) -> String {
    const MAX_LISTED: usize = 30;
    let (start, candidates) = complete(debugger, line);
    let command = line.split_whitespace().next().and_then(|head| find(head.split('/').next()?));
    let is_finished = candidates.iter().all(|candidate| *candidate == line[start..]);
    match command {
        _ if line.trim().is_empty() => {
            "Type a command, or help. Tab completes, ↑ recalls, Esc cancels.".into()
        }
        Some(command) if is_finished || start == 0 => format!("{}: {}", command.usage(), command.summary),
        None if line.trim().parse::<usize>().is_ok() => "Enter goes to that line.".into(),
        None if candidates.is_empty() => "No command starts like this; help lists them.".into(),
        _ => format!("Tab: {}", candidates[..candidates.len().min(MAX_LISTED)].join("  ")),
    }
}
