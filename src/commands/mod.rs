//! The command table, and the way from a typed line to its handler.

mod breaks;
mod changes;
mod complete;
pub mod explain;
pub mod format;
mod help;
pub mod lesson;
mod moves;
pub mod reply;
pub mod report;
mod values;
mod why;

pub use complete::{advice, complete};
pub use help::{instruction_help, reference};

use crate::debugger::travel::Direction::{Backward, Forward};
use crate::debugger::{Debugger, Monitor};
use crate::source::names::suggestion;
use crate::source::number;
use crate::source::printable::quoted;
use format::Format;
use reply::{Failure, Reply};

/// What a command's first argument is, for completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Takes {
    Nothing,
    Text,
    Location,
    Place,
    Expression,
    Destination,
    Event,
    Topic,
    Subject,
}

type Handler = fn(&mut Debugger, &mut Call) -> Result<Reply, Failure>;

pub struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// Optional parts stand in brackets.
    pub arguments: &'static str,
    pub summary: &'static str,
    takes: Takes,
    run: Handler,
}

const fn command(
    name: &'static str,
    aliases: &'static [&'static str],
    arguments: &'static str,
    takes: Takes,
    summary: &'static str,
    run: Handler,
) -> Command {
    Command { name, aliases, arguments, summary, takes, run }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command("step", &["s"], "[N]", Takes::Text, "runs one line; a macro is one line", |s, c| moves::lines(s, c, Forward)),
    command("back", &["reverse-step", "rs"], "[N]", Takes::Text, "takes one line back", |s, c| moves::lines(s, c, Backward)),
    command("stepi", &["si"], "[N]", Takes::Text, "runs one instruction", |s, c| moves::instructions(s, c, Forward)),
    command("backi", &["reverse-stepi", "rsi"], "[N]", Takes::Text, "takes one instruction back", |s, c| moves::instructions(s, c, Backward)),
    command("next", &["n"], "[N]", Takes::Text, "runs one line, over any call", |s, c| moves::over(s, c, Forward)),
    command("reverse-next", &["rn"], "[N]", Takes::Text, "takes one line back, over any call", |s, c| moves::over(s, c, Backward)),
    command("finish", &[], "", Takes::Nothing, "runs until this function returns", |s, c| moves::out(s, c, Forward)),
    command("reverse-finish", &[], "", Takes::Nothing, "goes back to this function's call", |s, c| moves::out(s, c, Backward)),
    command("continue", &["c"], "", Takes::Nothing, "runs to the next stop, or the end", |s, c| moves::onwards(s, c, Forward)),
    command("reverse-continue", &["rc"], "", Takes::Nothing, "goes back to the last stop, or the start", |s, c| moves::onwards(s, c, Backward)),
    command("overflow", &["o"], "", Takes::Nothing, "goes to the next overflow", |s, c| moves::overflow(s, c, Forward)),
    command("reverse-overflow", &["ro"], "", Takes::Nothing, "goes to the previous overflow", |s, c| moves::overflow(s, c, Backward)),
    command("until", &["u"], "WHERE", Takes::Location, "runs to that line", moves::until),
    command("goto", &[], "STEP|start|end|MARK", Takes::Destination, "goes to any step, ignoring stops", moves::goto),
    command("mark", &[], "NAME", Takes::Text, "names this step, for goto", moves::mark),
    command("restart", &[], "", Takes::Nothing, "starts over, without typed input and sets", changes::restart),
    command("retrace", &[], "", Takes::Nothing, "after an edit, runs to where you were", |s, c| s.retrace(c.monitor)),
    command("break", &["b"], "WHERE [if EXPR]", Takes::Location, "stops before a line, label or *address", |s, c| breaks::breakpoint(s, c, false)),
    command("tbreak", &[], "WHERE [if EXPR]", Takes::Location, "is a breakpoint that stops once", |s, c| breaks::breakpoint(s, c, true)),
    command("watch", &[], "PLACE [if EXPR]", Takes::Place, "stops when the place changes", |s, c| breaks::watch(s, c, false)),
    command("rwatch", &[], "PLACE [if EXPR]", Takes::Place, "stops when the place is read", |s, c| breaks::watch(s, c, true)),
    command("catch", &[], "EVENT [if EXPR]", Takes::Event, "stops at overflow, divide, input or output", breaks::catch),
    command("delete", &["d"], "[ID…]", Takes::Text, "removes those stops, or all", breaks::delete),
    command("enable", &[], "[ID…]", Takes::Text, "turns those stops on, or all", |s, c| breaks::switch(s, c, true)),
    command("disable", &[], "[ID…]", Takes::Text, "turns those stops off, or all", |s, c| breaks::switch(s, c, false)),
    command("ignore", &[], "ID N", Takes::Text, "lets a stop's next N hits pass", breaks::ignore),
    command("info", &["i"], "SUBJECT", Takes::Subject, "lists breakpoints, registers, variables or marks", values::info),
    command("print", &["p"], "EXPR", Takes::Expression, "shows a value; print/x, /b, /d, /u or /c", values::print),
    command("display", &[], "[EXPR]", Takes::Expression, "shows a value after every move", values::display),
    command("undisplay", &[], "[N]", Takes::Text, "removes that display, or all", values::undisplay),
    command("x", &[], "ADDRESS [N]", Takes::Expression, "shows N cells of memory", values::examine),
    command("set", &[], "PLACE = EXPR", Takes::Expression, "changes a value, and with it the future", changes::set),
    command("why", &[], "PLACE", Takes::Place, "tells where a value came from", values::why),
    command("writes", &[], "PLACE [N|all]", Takes::Place, "lists the newest 50 writes to a place", values::writes),
    command("backtrace", &["bt", "where"], "", Takes::Nothing, "lists the calls in progress", values::backtrace),
    command("list", &["l"], "[WHERE]", Takes::Location, "shows the source around a line", values::list),
    command("explain", &[], "", Takes::Nothing, "tells what the last and the next step do", values::explain),
    command("profile", &[], "", Takes::Nothing, "counts the runs of each line so far", values::profile),
    command("state", &[], "", Takes::Nothing, "prints the machine as one line of JSON", values::state),
    command("input", &[], "[TEXT]", Takes::Text, "queues a line of input; alone, ends the input", changes::input),
    command("help", &["h", "?"], "[COMMAND|MNEMONIC]", Takes::Topic, "explains a command or an instruction", help::help),
    command("quit", &["q", "exit"], "", Takes::Nothing, "leaves the debugger", changes::quit),
];

/// Words from other debuggers, and the commands that do their job here.
const FOREIGN: [(&str, &str); 8] = [
    ("run", "continue"),
    ("r", "continue"),
    ("go", "continue"),
    ("undo", "back"),
    ("reset", "restart"),
    ("clear", "delete"),
    ("registers", "info registers"),
    ("show", "print"),
];

const FORMATTED: [&str; 3] = ["print", "display", "x"];

impl Command {
    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().into()
    }
}

pub fn find(word: &str) -> Option<&'static Command> {
    let is = |name: &&str| name.eq_ignore_ascii_case(word);
    COMMANDS.iter().find(|command| is(&command.name) || command.aliases.iter().any(is))
}

/// One use of a command.
struct Call<'a> {
    command: &'static Command,
    line: &'a str,
    /// All after the command's name, trimmed.
    arguments: &'a str,
    format: Option<Format>,
    monitor: &'a mut dyn Monitor,
}

impl<'a> Call<'a> {
    /// `None` for a blank line or a comment.
    fn parse(line: &'a str, monitor: &'a mut dyn Monitor) -> Result<Option<Call<'a>>, Failure> {
        let text = line.trim();
        if text.is_empty() || text.starts_with('#') {
            return Ok(None);
        }
        let (head, arguments) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        let (word, mut letter) =
            head.split_once('/').map_or((head, None), |(word, letter)| (word, Some(letter)));
        let command = find(word).ok_or_else(|| {
            let foreign =
                FOREIGN.iter().find(|(foreign, _)| foreign.eq_ignore_ascii_case(word)).map(|(_, ours)| *ours);
            let begun = COMMANDS
                .iter()
                .map(|command| command.name)
                .find(|name| word.len() > 1 && name.starts_with(word));
            let remedy = match foreign.or(begun) {
                Some(name) => format!("did you mean `{name}`?"),
                None => suggestion(word, COMMANDS.iter().map(|command| command.name), "`help` lists them"),
            };
            blame(line, word, format!("there is no command {}; {remedy}", quoted(word)))
        })?;
        let mut call = Call { command, line, arguments: arguments.trim_start(), format: None, monitor };
        // gdb takes `print /x` as well.
        let apart = call.arguments.strip_prefix('/').and_then(|rest| rest.split_once(char::is_whitespace));
        if let Some((apart, rest)) = apart.filter(|_| letter.is_none() && FORMATTED.contains(&command.name)) {
            (letter, call.arguments) = (Some(apart), rest.trim_start());
        }
        if let Some(letter) = letter {
            call.format = Format::from_letter(letter).filter(|_| FORMATTED.contains(&command.name));
            if call.format.is_none() {
                return Err(call.blame(
                    letter,
                    "the formats are /x, /b, /d, /u and /c, after `print`, `display` or `x`",
                ));
            }
        }
        let required = command.arguments.starts_with(|first| first != '[');
        if (command.takes == Takes::Nothing && !call.arguments.is_empty())
            || (required && call.arguments.is_empty())
        {
            return Err(call.misuse(call.arguments));
        }
        Ok(Some(call))
    }

    /// `part` is a slice of the line.
    fn blame(&self, part: &str, message: impl Into<String>) -> Failure {
        blame(self.line, part, message)
    }

    fn misuse(&self, part: &str) -> Failure {
        self.blame(part, format!("write `{}`; it {}", self.command.usage(), self.command.summary))
    }

    /// Reads `part`, a slice of the line, so that a mistake points into the whole line.
    fn read<T>(&self, part: &str, read: impl FnOnce(&str) -> Result<T, Failure>) -> Result<T, Failure> {
        read(part).map_err(|failure| failure.within(self.line, offset_in(self.line, part)))
    }

    fn count(&self, part: &str) -> Result<u64, Failure> {
        let count = number::parse(&part.replace(['_', ','], "")).and_then(|count| u64::try_from(count).ok());
        count.ok_or_else(|| {
            self.blame(
                part,
                format!("{} is no whole number from 0 up; write `{}`", quoted(part), self.command.usage()),
            )
        })
    }
}

fn offset_in(line: &str, part: &str) -> usize {
    (part.as_ptr() as usize).saturating_sub(line.as_ptr() as usize).min(line.len())
}

fn blame(line: &str, part: &str, message: impl Into<String>) -> Failure {
    Failure::at(0..part.len(), message).within(line, offset_in(line, part))
}

/// Checks the command's name, and that it has arguments if it needs any.
pub fn check(line: &str) -> Result<(), Failure> {
    Call::parse(line, &mut ()).map(drop)
}

pub(crate) fn execute(
    debugger: &mut Debugger,
    line: &str,
    monitor: &mut dyn Monitor,
) -> Result<Reply, Failure> {
    Call::parse(line, monitor)?
        .map_or_else(|| Ok(Reply::default()), |mut call| (call.command.run)(debugger, &mut call))
}
