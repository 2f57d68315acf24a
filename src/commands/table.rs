//! Every command, and the way from a typed line to its handler.

use super::call::{self, Call, Command, Takes, command};
use super::format::Displayed;
use super::reply::{Failure, Reply, ReplyKind};
use super::{breaks, causes, changes, displays, help, memory, moves, plot, rounds, source, values};
use crate::backend::Direction::{Backward, Forward};
use crate::backend::{Debugger, Monitor, Move, Unit};

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command("step", &["s"], "[N]", Takes::Text, "runs one line; a macro is one line", |s, c| moves::counted(s, c, Move::step(Forward, Unit::Line))).repeatable(),
    command("back", &["reverse-step", "rs"], "[N]", Takes::Text, "takes one line back", |s, c| moves::counted(s, c, Move::step(Backward, Unit::Line))).repeatable(),
    command("stepi", &["si"], "[N]", Takes::Text, "runs one instruction", |s, c| moves::counted(s, c, Move::step(Forward, Unit::Instruction))).repeatable(),
    command("backi", &["reverse-stepi", "rsi"], "[N]", Takes::Text, "takes one instruction back", |s, c| moves::counted(s, c, Move::step(Backward, Unit::Instruction))).repeatable(),
    command("next", &["n"], "[N]", Takes::Text, "runs one line, over any call", |s, c| moves::counted(s, c, Move::step(Forward, Unit::Over))).repeatable(),
    command("reverse-next", &["rn"], "[N]", Takes::Text, "takes one line back, over any call", |s, c| moves::counted(s, c, Move::step(Backward, Unit::Over))).repeatable(),
    command("finish", &[], "", Takes::Nothing, "runs until this function returns", |s, c| moves::out(s, c, Forward)).repeatable(),
    command("reverse-finish", &[], "", Takes::Nothing, "goes back to this function's call", |s, c| moves::out(s, c, Backward)).repeatable(),
    command("continue", &["c"], "[N]", Takes::Text, "runs to the next stop, the Nth, or the end", |s, c| moves::counted(s, c, Move::run(Forward))).repeatable(),
    command("reverse-continue", &["rc"], "[N]", Takes::Text, "goes back to the last stop, the Nth, or the start", |s, c| moves::counted(s, c, Move::run(Backward))).repeatable(),
    command("overflow", &["o"], "", Takes::Nothing, "goes to the next overflow", |s, c| moves::go(s, c, Move::to_overflow(Forward))).repeatable(),
    command("reverse-overflow", &["ro"], "", Takes::Nothing, "goes to the previous overflow", |s, c| moves::go(s, c, Move::to_overflow(Backward))).repeatable(),
    command("until", &["u"], "WHERE", Takes::Location, "runs to that line", moves::until),
    command("goto", &[], "STEP|start|end|MARK", Takes::Destination, "goes to any step, ignoring stops", moves::goto),
    command("mark", &[], "NAME", Takes::Text, "names this step, for goto", moves::mark),
    command("restart", &[], "", Takes::Nothing, "starts over, without typed input and sets", changes::restart),
    command("run", &["r"], "", Takes::Nothing, "starts over, and runs to the first stop", moves::run),
    command("retrace", &[], "", Takes::Nothing, "after an edit, runs to where you were", moves::retrace),
    command("break", &["b"], "WHERE [if EXPR]", Takes::Location, "stops before a line, label or *address", |s, c| breaks::breakpoint(s, c, false)),
    command("tbreak", &[], "WHERE [if EXPR]", Takes::Location, "is a breakpoint that stops once", |s, c| breaks::breakpoint(s, c, true)),
    command("watch", &[], "PLACE [if EXPR]", Takes::Place, "stops when the place changes", |s, c| breaks::watch(s, c, false)),
    command("rwatch", &[], "PLACE [if EXPR]", Takes::Place, "stops when the place is read", |s, c| breaks::watch(s, c, true)),
    command("catch", &[], "EVENT [if EXPR]", Takes::Event, "stops at overflow, divide, input or output", breaks::catch),
    command("delete", &["d"], "[ID…]", Takes::Text, "removes those stops, or all", breaks::delete),
    command("enable", &[], "[ID…]", Takes::Text, "turns those stops on, or all", |s, c| breaks::switch(s, c, true)),
    command("disable", &[], "[ID…]", Takes::Text, "turns those stops off, or all", |s, c| breaks::switch(s, c, false)),
    command("ignore", &[], "ID N", Takes::Text, "lets a stop's next N hits pass", breaks::ignore),
    command("condition", &["cond"], "ID [EXPR]", Takes::Expression, "gives a stop a condition, or takes it away", breaks::condition),
    command("save", &[], "breakpoints FILE", Takes::Text, "writes the stops as a script", breaks::save),
    command("info", &["i"], "SUBJECT", Takes::Subject, "lists breakpoints, registers, variables or marks", values::info),
    command("print", &["p"], "EXPR", Takes::Expression, "shows a value; print/x, /b, /d, /u or /c", values::print),
    command("display", &[], "[EXPR]", Takes::Expression, "shows a value after every move", displays::display),
    command("undisplay", &[], "[N]", Takes::Text, "removes that display, or all", displays::undisplay),
    command("x", &[], "ADDRESS [N]", Takes::Expression, "shows N cells of memory; also x/4x", memory::examine),
    command("set", &[], "PLACE = EXPR", Takes::Expression, "changes a value or pc, and with it the future", changes::set),
    command("why", &[], "PLACE|line N|output|fault", Takes::Question, "tells what caused it; why/data leaves out branches", causes::why),
    command("rounds", &[], "[WHERE]", Takes::Location, "shows a loop with a row for each round", rounds::command),
    command("plot", &[], "EXPR", Takes::Expression, "draws a value over the run", plot::command),
    command("writes", &[], "PLACE [N|all]", Takes::Place, "lists the newest 50 writes to a place", causes::writes),
    command("backtrace", &["bt", "where"], "", Takes::Nothing, "lists the calls in progress", source::backtrace),
    command("list", &["l"], "[WHERE]", Takes::Location, "shows the source around a line", source::list),
    command("explain", &[], "", Takes::Nothing, "tells what the last and the next step do", source::explain),
    command("profile", &[], "", Takes::Nothing, "counts the runs of each line so far", source::profile),
    command("state", &[], "", Takes::Nothing, "prints the machine as one line of JSON", values::state),
    command("input", &[], "[TEXT]", Takes::Text, "queues a line of input; alone, ends the input", changes::input),
    command("answer", &[], "TEXT", Takes::Text, "replaces the input that is read next, and the future", changes::answer),
    command("help", &["h", "?"], "[COMMAND|MNEMONIC]", Takes::Topic, "explains a command or an instruction", help::help),
    command("quit", &["q", "exit"], "", Takes::Nothing, "leaves the debugger", changes::quit),
];

pub fn find(word: &str) -> Option<&'static Command> {
    call::find(COMMANDS, word)
}

/// Checks the command's name, and that it has arguments if it needs any.
pub fn check(line: &str) -> Result<(), Failure> {
    Call::parse(COMMANDS, line, &mut (), &mut Vec::new()).map(drop)
}

/// Whether Enter alone does the command again.
pub fn is_repeatable(line: &str) -> bool {
    line.split_whitespace().next().and_then(find).is_some_and(|command| command.is_repeatable)
}

/// Carries out a line. The front end keeps the `displays` from one command to the next.
pub fn execute(
    debugger: &mut Debugger,
    displays: &mut Vec<Displayed>,
    line: &str,
    monitor: &mut dyn Monitor,
) -> Result<Reply, Failure> {
    let Some(mut call) = Call::parse(COMMANDS, line, monitor, displays)? else { return Ok(Reply::default()) };
    let mut reply = (call.command.run)(debugger, &mut call)?;
    if reply.kind == ReplyKind::Moved {
        reply.add_lines(call.displays.iter().map(|display| display.line(debugger)));
    }
    Ok(reply)
}
