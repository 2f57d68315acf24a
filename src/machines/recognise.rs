//! Tells from its source which machine a program is for.

use std::sync::Arc;

use super::options::Options;
use super::registry::Registry;
use crate::machine::{Dialect, Machine};
use crate::source::diagnostic::Diagnostics;
use crate::source::lexer::{is_separator, tokenize};
use crate::source::names::nearest;
use crate::source::number;
use crate::source::printable::quoted;

/// The settings in a comment such as `; machine: enkel first-line=1`.
pub fn declared_options(lines: &[String], registry: &Registry, diagnostics: &mut Diagnostics) -> Options {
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
        let names_one = nearest(words.first()?, registry.names()).is_some();
        (key.trim_end().eq_ignore_ascii_case("machine") && names_one).then_some((comment.span, words))
    });
    let Some((span, words)) = declaration else { return options };
    let mut complain = |cause: String| {
        diagnostics.error(span, cause, "write it like `; machine: enkel first-line=1 dialect=original`")
    };
    options.machine = registry.named(&words[0]).map_err(|error| complain(error.to_string())).ok();
    for (key, value) in words.iter().filter_map(|word| word.split_once('=')) {
        match (key.to_lowercase().replace(|mark| mark == '_' || number::is_minus(mark), "-").as_str(), value)
        {
            ("dialect", _) => {
                options.dialect = Dialect::named(value).map_err(|error| complain(error.to_string())).ok()
            }
            ("first-line", "0" | "1") => options.first_line = value.parse().ok(),
            ("first-line", _) => complain(format!("`first-line` is 0 or 1, not {}", quoted(value))),
            _ => complain(format!("there is no setting {}", quoted(key))),
        }
    }
    options
}

/// Why a text's machine cannot be told.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unrecognised {
    #[error("this is text, but no program for {}; if it is one, name its machine with `--machine`", .0.join(", "))]
    FitsNone(Vec<String>),
    #[error(
        "this fits {0} and {1} equally well; choose with `--machine {0}` or `--machine {1}`, or add a comment \
         such as `; machine: {0}`"
    )]
    FitsTwo(String, String),
}

pub fn by_source(lines: &[String], registry: &Registry) -> Result<Arc<dyn Machine>, Unrecognised> {
    let mut fits: Vec<_> = registry.built_in().iter().map(|machine| (machine.fit(lines), machine)).collect();
    fits.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
    match fits[..] {
        [] | [(0, _), ..] => Err(Unrecognised::FitsNone(registry.names().map(String::from).collect())),
        [(best, one), (second, other), ..] if best == second => {
            Err(Unrecognised::FitsTwo(one.name().into(), other.name().into()))
        }
        [(_, machine), ..] => Ok(machine.clone()),
    }
}
