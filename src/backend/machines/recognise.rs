//! Tells from its source which machine a program is for.

use super::described::loading::is_path;
use super::options::Options;
use super::registry::{MachineError, Registry};
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::fit::SAMPLE_LINES;
use crate::backend::vm::machine::Machine;
use crate::backend::vm::{Dialect, Io, instruction};
use crate::support::names::nearest;
use crate::support::number;
use crate::support::printable::quoted;
use crate::support::unicode::is_separator;

/// A comment such as `; machine: enkel first-line=1`.
struct Declaration {
    span: Span,
    /// A name, or a path.
    machine: String,
    settings: Vec<String>,
}

fn declaration(lines: &[String], options: &Options) -> Option<Declaration> {
    lines.iter().zip(1..).find_map(|(text, line)| {
        // Which marks start a comment depends on the machine, so any will do.
        let comment = Some(text.trim_start_matches(is_separator)).filter(|rest| rest.starts_with(is_mark))?;
        let (key, value) =
            comment.trim_start_matches(|mark| is_separator(mark) || is_mark(mark)).split_once(':')?;
        let value = Some(value.trim_start_matches(is_separator))
            .filter(|_| key.trim_end().eq_ignore_ascii_case("machine"))?;
        // A path may hold spaces.
        let path_end = value.to_ascii_lowercase().find(".toml").map(|dot| dot + ".toml".len());
        let (machine, rest) = value.split_at(path_end.or(value.find(is_separator)).unwrap_or(value.len()));
        let machine = machine.trim_start_matches('"');
        let rest = rest.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        // Prose such as "machine: the one in the lab" declares nothing.
        let names = options
            .machine
            .iter()
            .chain(options.registry.all())
            .map(|known| known.name())
            .chain(options.registry.names());
        (is_path(machine) || nearest(machine, names).is_some()).then(|| Declaration {
            span: Span { line, start: text.len() - comment.len(), end: text.len() },
            machine: machine.into(),
            settings: rest.split(is_separator).map(String::from).collect(),
        })
    })
}

fn is_mark(character: char) -> bool {
    character.is_ascii_punctuation() && !matches!(character, '&' | '_' | '"')
}

/// Why the description that a comment names cannot be used, if one does.
pub fn failed_description(lines: &[String], options: &Options) -> Option<MachineError> {
    let error =
        options.registry.look_up(&declaration(lines, options)?.machine, options.folder.as_deref()).err()?;
    (!matches!(error, MachineError::Unknown { .. })).then_some(error)
}

/// The choices that a comment makes, where `given` are the user's.
pub fn declared_options(lines: &[String], given: &Options, diagnostics: &mut Diagnostics) -> Options {
    let mut options = Options::default();
    let Some(Declaration { span, machine, settings }) = declaration(lines, given) else { return options };
    let mut complain = |cause: String| {
        diagnostics.error(span, cause, "write it like `; machine: enkel first-line=1 dialect=original`")
    };
    // A submitted program comes without its description's file, so the user's choice replaces that.
    let is_overruled = given
        .machine
        .as_ref()
        .is_some_and(|chosen| is_path(&machine) || chosen.name().eq_ignore_ascii_case(&machine));
    if !is_overruled {
        options.machine = given
            .registry
            .look_up(&machine, given.folder.as_deref())
            .map_err(|error| complain(error.to_string()))
            .ok();
    }
    for (key, value) in settings.iter().filter_map(|word| word.split_once('=')) {
        match (key.to_lowercase().replace(|mark| mark == '_' || number::is_minus(mark), "-").as_str(), value)
        {
            ("dialect", _) => {
                options.dialect = value.parse::<Dialect>().map_err(|error| complain(error.to_string())).ok()
            }
            ("io", _) => options.io = value.parse::<Io>().map_err(|error| complain(error.to_string())).ok(),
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

/// The machines that fit best, if any fits at all, and how well.
fn best<'a>(lines: &[String], machines: impl Iterator<Item = &'a Machine>) -> (usize, Vec<&'a Machine>) {
    let fits: Vec<_> = machines.map(|machine| (machine.0.fit(lines), machine)).collect();
    let best = fits.iter().map(|&(fit, _)| fit).max().unwrap_or(0);
    (best, fits.into_iter().filter(|&(fit, _)| fit == best && fit > 0).map(|(_, machine)| machine).collect())
}

/// Whether the lines that only `challenger` knows are more than twice those that only `holder` knows.
fn outweighs(challenger: &Machine, holder: &Machine, lines: &[String]) -> bool {
    let knows = |machine: &Machine, text: &str| {
        let words = machine.split(text, 0).words;
        words.iter().take(3).any(|word| instruction::find(machine.instructions(), word.text).is_some())
    };
    let code = || {
        lines.iter().filter(|text| {
            !challenger.split(text, 0).words.is_empty() || challenger.split(text, 0).label.is_some()
        })
    };
    let only =
        |one, other| code().take(SAMPLE_LINES).filter(|text| knows(one, text) && !knows(other, text)).count();
    only(challenger, holder) > 2 * only(holder, challenger)
}

/// The machine that the text fits best. Many machines share `ADD` and `LDA`, so a described one wins over one
/// in Rust only by a clear margin. Thus a new description changes nothing for existing programs.
pub fn by_source(lines: &[String], registry: &Registry) -> Result<Machine, Unrecognised> {
    let (native_fit, mut chosen) = best(lines, registry.native().iter());
    let (described_fit, described) = best(lines, registry.described());
    if described_fit > native_fit && chosen.iter().all(|holder| outweighs(described[0], holder, lines)) {
        chosen = described;
    }
    match chosen[..] {
        [] => Err(Unrecognised::FitsNone(registry.names().map(String::from).collect())),
        [only] => Ok(only.clone()),
        [one, other, ..] if one.name() == other.name() => Ok(one.clone()),
        [one, other, ..] => Err(Unrecognised::FitsTwo(one.name().into(), other.name().into())),
    }
}
