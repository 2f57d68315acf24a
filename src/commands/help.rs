//! Help, made from the command table and the machine's instruction table.

use super::call::{Call, Command, find};
use super::reply::{Failure, Reply};
use crate::backend::{Architecture, Debugger, Expression, FlagMeaning, Instruction, Machine};
use crate::support::names::suggestion;
use crate::support::printable::quoted;

pub const TOPICS: [&str; 3] = ["expressions", "instructions", "flags"];

pub fn instruction_help(instruction: &Instruction) -> String {
    format!("{}: {}", instruction.usage(), instruction.summary())
}

/// A row for each instruction: its code where the machine has codes, its usage and its meaning.
pub fn reference(machine: &Machine) -> Vec<Vec<String>> {
    let has_codes = machine.instructions().iter().any(|row| !machine.opcode(row).is_empty());
    let cells = |row: &Instruction| {
        let code = has_codes.then(|| machine.opcode(row));
        code.into_iter().chain([row.usage(), row.summary().into()]).collect()
    };
    machine.instructions().iter().map(cells).collect()
}

fn terms() -> [String; 4] {
    [
        "WHERE  a file line, a label or function, or *N: an address or instruction number".into(),
        "PLACE  a register, flag or variable, mem[i] for a cell, or word[i] for a word".into(),
        "EXPR   places, numbers and C's operators; $A forces a register, &x is an address,".into(),
        format!(
            "       and steps, overflows and pc are known. At most {} deep and {} parts",
            Expression::MAX_DEPTH,
            Expression::MAX_TOKENS
        ),
    ]
}

/// A row for each flag that the screen shows: its name, and when it is set.
fn flags(architecture: &Architecture) -> Vec<Vec<String>> {
    let own = architecture.flags.iter().map(|flag| {
        let meaning = match flag.meaning {
            FlagMeaning::Zero => "zero: set when the result is 0",
            FlagMeaning::Negative => "negative: set when the result is below 0",
            FlagMeaning::Overflow => "overflow: set when the result did not fit, and wrapped around",
            FlagMeaning::Positive => "greater: set when the result is above 0",
            FlagMeaning::ZeroDivision => "division: set when the last calculation divided by 0",
            FlagMeaning::Other => "set by the rule in this machine's description",
        };
        vec![flag.name.clone(), meaning.into()]
    });
    let derived = architecture.derived_flags().map(|(name, flag)| {
        let meaning = match flag {
            FlagMeaning::Zero => "zero: the last result was 0",
            FlagMeaning::Negative => "negative: the last result was below 0, read as signed",
            _ => "overflow: the last result wrapped around",
        };
        vec![name.into(), format!("{meaning} (not the machine's own)")]
    });
    own.chain(derived).collect()
}

pub fn help(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (machine, topic) = (debugger.program().machine(), call.arguments);
    let flags = flags(debugger.program().architecture());
    match topic {
        "" => {
            let commands = call.commands.iter().map(|command| vec![command.usage(), command.summary.into()]);
            let mut reply = Reply::columns(commands);
            reply.add_lines([String::new()].into_iter().chain(terms()).chain(["The flags:".into()]));
            reply.rows.extend(Reply::columns(flags).rows);
            reply.add_lines(["`help instructions` lists the machine's, and `help NAME` explains one".into()]);
            return Ok(reply);
        }
        "expressions" => return Ok(Reply::lines(terms())),
        "instructions" => return Ok(Reply::columns(reference(machine))),
        "flags" => return Ok(Reply::columns(flags)),
        _ => {}
    }
    let mut lines = Vec::new();
    if let Some(command) = find(call.commands, topic) {
        lines.push(format!("{}: {}", command.usage(), command.summary));
        lines.extend((!command.aliases.is_empty()).then(|| format!("also: {}", command.aliases.join(", "))));
        // An indented line goes on with the one about EXPR.
        let is_used = |term: &String| {
            let name = term.split(' ').next().filter(|name| !name.is_empty());
            command.arguments.contains(name.unwrap_or("EXPR"))
        };
        lines.extend(terms().into_iter().filter(is_used));
    }
    lines.extend(machine.instruction(topic).map(instruction_help));
    lines.extend(flags.iter().filter(|row| row[0] == topic).map(|row| row.join("  ")));
    if lines.is_empty() {
        let remedy = suggestion(topic, topics(call.commands, machine), "`help` lists the commands");
        return Err(call.error_at(
            topic,
            format!("{} is no command and no instruction of {}; {remedy}", quoted(topic), machine.name()),
        ));
    }
    Ok(Reply::lines(lines))
}

pub fn topics<'a>(commands: &'static [Command], machine: &'a Machine) -> impl Iterator<Item = &'a str> {
    let mnemonics = machine.instructions().iter().map(|instruction| instruction.mnemonic());
    commands.iter().map(|command| command.name).chain(mnemonics).chain(TOPICS)
}
