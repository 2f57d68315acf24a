//! What a command is, and one use of it.

use std::ops::Range;

use super::format::{Displayed, Format};
use super::reply::{Failure, Reply};
use crate::backend::{Debugger, Error, ErrorKind, Monitor};
use crate::support::names::suggestion;
use crate::support::number;
use crate::support::printable::quoted;

/// What a command's first argument is, for completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Text,
    Location,
    Place,
    Expression,
    Destination,
    Event,
    Topic,
    Subject,
    Question,
}

type Handler = fn(&mut Debugger, &mut Call) -> Result<Reply, Failure>;

pub struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// Optional parts stand in brackets.
    pub arguments: &'static str,
    pub summary: &'static str,
    pub takes: Takes,
    pub run: Handler,
    pub is_repeatable: bool,
}

pub const fn command(
    name: &'static str,
    aliases: &'static [&'static str],
    arguments: &'static str,
    takes: Takes,
    summary: &'static str,
    run: Handler,
) -> Command {
    Command { name, aliases, arguments, summary, takes, run, is_repeatable: false }
}

/// Words from other debuggers, and the commands that do their job here.
const FOREIGN: [(&str, &str); 7] = [
    ("go", "continue"),
    ("undo", "back"),
    ("reset", "restart"),
    ("clear", "delete"),
    ("registers", "info registers"),
    ("show", "print"),
    ("jump", "set pc"),
];

/// The commands that take a word after a slash.
const MODIFIABLE: [&str; 4] = ["print", "display", "x", "why"];

impl Command {
    /// Marks a command that moves on from wherever the run is, so that it makes sense to give it again.
    pub const fn repeatable(self) -> Command {
        Command { is_repeatable: true, ..self }
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().into()
    }
}

pub fn find(commands: &'static [Command], word: &str) -> Option<&'static Command> {
    let is = |name: &&str| name.eq_ignore_ascii_case(word);
    commands.iter().find(|command| is(&command.name) || command.aliases.iter().any(is))
}

fn unknown(commands: &[Command], word: &str) -> String {
    let names = || commands.iter().map(|command| command.name);
    let foreign =
        FOREIGN.iter().find(|(foreign, _)| foreign.eq_ignore_ascii_case(word)).map(|(_, ours)| *ours);
    let begun = names().find(|name| word.len() > 1 && name.starts_with(word));
    let remedy = match foreign.or(begun) {
        Some(name) => format!("did you mean `{name}`?"),
        None => suggestion(word, names(), "`help` lists them"),
    };
    format!("there is no command {}; {remedy}", quoted(word))
}

/// One use of a command.
pub struct Call<'a> {
    pub commands: &'static [Command],
    pub command: &'static Command,
    line: &'a str,
    /// All after the command's name, trimmed.
    pub arguments: &'a str,
    /// What follows the slash in `print/x`.
    pub modifier: Option<&'a str>,
    pub monitor: &'a mut dyn Monitor,
    pub displays: &'a mut Vec<Displayed>,
}

impl<'a> Call<'a> {
    /// `None` for a blank line or a comment.
    pub fn parse(
        commands: &'static [Command],
        line: &'a str,
        monitor: &'a mut dyn Monitor,
        displays: &'a mut Vec<Displayed>,
    ) -> Result<Option<Call<'a>>, Failure> {
        let text = line.trim();
        if text.is_empty() || text.starts_with('#') {
            return Ok(None);
        }
        let (head, arguments) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        let (word, modifier) =
            head.split_once('/').map_or((head, None), |(word, modifier)| (word, Some(modifier)));
        let missing = || Failure::at(line, bytes_in(line, word), unknown(commands, word));
        let command = find(commands, word).ok_or_else(missing)?;
        let arguments = arguments.trim_start();
        let mut call = Call { commands, command, line, arguments, modifier, monitor, displays };
        let is_modifiable = MODIFIABLE.contains(&command.name);
        // gdb takes `print /x` as well.
        let apart = call.arguments.strip_prefix('/').and_then(|rest| rest.split_once(char::is_whitespace));
        if let Some((apart, rest)) = apart.filter(|_| modifier.is_none() && is_modifiable) {
            call.modifier = Some(apart);
            call.arguments = rest.trim_start();
        }
        if let Some(modifier) = call.modifier.filter(|_| !is_modifiable) {
            return Err(call.bad_format(modifier));
        }
        let needs_arguments = command.arguments.starts_with(|first| first != '[');
        if (command.takes == Takes::Nothing && !call.arguments.is_empty())
            || (needs_arguments && call.arguments.is_empty())
        {
            return Err(call.usage_error(call.arguments));
        }
        Ok(Some(call))
    }

    /// An error that points at `part`, a slice of the line.
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Failure {
        Failure::at(self.line, bytes_in(self.line, part), message)
    }

    pub fn usage_error(&self, part: &str) -> Failure {
        self.error_at(part, format!("write `{}`; it {}", self.command.usage(), self.command.summary))
    }

    pub fn bad_format(&self, part: &str) -> Failure {
        self.error_at(part, "the formats are /x, /b, /d, /u and /c, after `print`, `display` or `x`")
    }

    pub fn format(&self) -> Result<Option<Format>, Failure> {
        self.modifier
            .map(|letter| Format::from_letter(letter).ok_or_else(|| self.bad_format(letter)))
            .transpose()
    }

    /// Turns the debugger's error about `part`, a slice of the line, into one that points into the whole line.
    pub fn locate<T>(&self, part: &str, result: Result<T, Error>) -> Result<T, Failure> {
        result.map_err(|error| match error.kind() {
            ErrorKind::Cancelled => error.into(),
            _ => {
                self.error_at(error.span().and_then(|span| part.get(span)).unwrap_or(part), error.to_string())
            }
        })
    }

    /// The arguments as a list, parted by commas or spaces.
    pub fn items(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.arguments.split(|gap: char| gap == ',' || gap.is_whitespace()).filter(|word| !word.is_empty())
    }

    /// A line number or an id.
    pub fn number(&self, part: &str) -> Result<u64, Failure> {
        self.parse_number(part, &part.replace('_', ""))
    }

    /// A number that may be long, so that commas may group its thousands.
    pub fn count(&self, part: &str) -> Result<u64, Failure> {
        let is_grouped = part.split(',').skip(1).all(|group| group.len() == 3) && !part.starts_with(',');
        if is_grouped { self.parse_number(part, &part.replace(['_', ','], "")) } else { self.number(part) }
    }

    fn parse_number(&self, part: &str, digits: &str) -> Result<u64, Failure> {
        let message =
            || format!("{} is no whole number from 0 up; write `{}`", quoted(part), self.command.usage());
        let number = number::parse(digits).and_then(|number| u64::try_from(number).ok());
        number.ok_or_else(|| self.error_at(part, message()))
    }
}

/// What stands between double quotes, if `text` begins and ends with them.
pub fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

/// Where `part`, a slice of `line`, lies in it.
fn bytes_in(line: &str, part: &str) -> Range<usize> {
    let start = (part.as_ptr() as usize).saturating_sub(line.as_ptr() as usize).min(line.len());
    start..start + part.len()
}
