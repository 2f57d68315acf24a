//! Tells from its source which machine a program is for.

use super::MACHINES;
use super::options::Options;
use crate::machine::instruction::{self, Instruction, Operand};
use crate::machine::{Dialect, Machine};
use crate::source::diagnostic::Diagnostics;
use crate::source::lexer::{Token, is_separator, tokenize};
use crate::source::names::nearest;
use crate::source::number;
use crate::source::printable::quoted;

/// Enough lines to tell, and few enough that a long file costs no more.
const SAMPLE_LINES: usize = 400;

/// The settings in a comment such as `; machine: enkel first-line=1`.
pub fn declared_options(lines: &[String], diagnostics: &mut Diagnostics) -> Options {
    let mut options = Options::default();
    let declaration = tokenize(lines).filter(|line| line.clone().next().is_none()).find_map(|line| {
        let comment = line.comment();
        let text =
            comment.text.trim_start_matches(|mark| is_separator(mark) || matches!(mark, ';' | '#' | '/'));
        let (key, value) = text.split_once(':')?;
        let value = value.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let words: Vec<String> =
            value.split(is_separator).filter(|word| !word.is_empty()).map(String::from).collect();
        // Prose such as "machine: the one in the lab" declares nothing.
        let names_one = nearest(words.first()?, MACHINES.map(Machine::name)).is_some();
        (key.trim_end().eq_ignore_ascii_case("machine") && names_one).then_some((comment.span, words))
    });
    let Some((span, words)) = declaration else { return options };
    let mut complain = |cause| {
        diagnostics.error(span, cause, "write it like `; machine: enkel first-line=1 dialect=original`")
    };
    options.machine = super::named(&words[0]).map_err(&mut complain).ok();
    for (key, value) in words.iter().filter_map(|word| word.split_once('=')) {
        match (key.to_lowercase().replace(|mark| mark == '_' || number::is_minus(mark), "-").as_str(), value)
        {
            ("dialect", _) => options.dialect = Dialect::named(value).map_err(&mut complain).ok(),
            ("first-line", "0" | "1") => options.first_line = value.parse().ok(),
            ("first-line", _) => complain(format!("`first-line` is 0 or 1, not {}", quoted(value))),
            _ => complain(format!("there is no setting {}", quoted(key))),
        }
    }
    options
}

/// A line number or a label in front of an instruction, as listings in books have.
fn is_line_label(word: &str) -> bool {
    number::looks_numeric(word) || word.ends_with(':')
}

/// Scores mnemonics, more where their operands suit, and a little for a likely typo of one.
pub fn fit_by_mnemonics(lines: &[String], table: &'static [Instruction], registers: &[&str]) -> usize {
    let (mut score, mut known, mut total) = (0, 0, 0);
    let code = tokenize(lines).filter_map(|mut line| {
        Some((line.find(|word| !is_line_label(word.text))?, line.take(4).collect::<Vec<Token>>()))
    });
    for (head, given) in code.take(SAMPLE_LINES) {
        total += 1;
        if let Some(instruction) = instruction::find(table, head.text) {
            let names_register =
                given.first().is_some_and(|first| registers.iter().any(|name| first.is(name)));
            let has_brace = given.iter().any(|token| token.is("{"));
            let names_label = instruction.operands == [Operand::InstructionNumber]
                && given.iter().any(|token| !number::looks_numeric(token.text));
            let suits = given.len() == instruction.operands.len() && !has_brace && !names_label;
            known += 1;
            score += 4 + 4 * usize::from(suits) + 5 * usize::from(names_register);
        } else if given.len() < 3 && nearest(head.text, table.iter().map(|row| row.mnemonic)).is_some() {
            known += 1;
            score += 1;
        }
    }
    if known * 3 >= total && score > known { score } else { 0 }
}

pub fn by_source(lines: &[String]) -> Result<&'static dyn Machine, String> {
    let mut fits = MACHINES.map(|machine| (machine.fit(lines), machine));
    fits.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
    match fits {
        [(0, _), ..] => Err(format!(
            "this is text, but no program for {}; if it is one, name its machine with `--machine`",
            MACHINES.map(Machine::name).join(", ")
        )),
        [(best, one), (second, other), ..] if best == second => Err(format!(
            "this fits {0} and {1} equally well; choose with `--machine {0}` or `--machine {1}`, or add a \
             comment such as `; machine: {0}`",
            one.name(),
            other.name()
        )),
        [(_, machine), ..] => Ok(machine),
    }
}
