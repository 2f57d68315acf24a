//! One plain sentence for a step, made from its effects.

use super::format::{self, in_prose};
use super::{report, working};
use crate::backend::debugger::Debugger;
use crate::backend::text::printable;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::diagnosis::Diagnosis;
use crate::backend::vm::exec::bus::{Event, Origin};
use crate::backend::vm::exec::effects::{Effects, Jump, Read, Write};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::instruction::{self, Control};
use crate::backend::vm::program::{Program, Statement};
use crate::backend::vm::state::Place;
use crate::backend::vm::word::{Calculation, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tense {
    Last,
    Next,
}

pub fn last(debugger: &Debugger) -> String {
    let last = debugger.timeline().recent().next();
    last.map_or("nothing has run yet".into(), |effects| sentence(debugger.program(), effects, Tense::Last))
}

/// `preview` is the timeline's.
pub fn next(debugger: &Debugger, preview: &Result<Option<Effects>, Blocked>) -> String {
    let (program, now) = (debugger.program(), debugger.now());
    let instruction = program.instruction_at(&now.state, now.state.pc);
    let mnemonic = instruction
        .split(' ')
        .next()
        .filter(|word| !word.is_empty())
        .map_or(String::new(), |word| format!("{word}: "));
    match preview {
        Ok(Some(effects)) => sentence(program, effects, Tense::Next),
        Ok(None) => "nothing: the program has halted".into(),
        Err(Blocked::NeedsInput) => format!("{mnemonic}will ask for {}", report::wanted_input(program, now)),
        Err(Blocked::Fault(fault)) => {
            format!(
                "{mnemonic}cannot run: {}",
                Diagnosis::new(*fault, program, now, debugger.waiting_input())
            )
        }
    }
}

/// What the macro at the next instruction stands for, with the part that is next in brackets.
pub fn expansion(debugger: &Debugger) -> Option<String> {
    let (program, state) = (debugger.program(), &debugger.now().state);
    let parts = program.macro_at(state.pc);
    let spell = |part: &Statement| {
        let text = program.instruction_at(state, part.address);
        if part.address == state.pc { format!("[{text}]") } else { text }
    };
    let is_rewritten = parts.iter().any(|part| program.rewritten(state, part.address).is_some());
    let verb = if is_rewritten { "has been changed to" } else { "stands for" };
    let expansion = parts.iter().map(spell).collect::<Vec<_>>().join("; ");
    parts.first().map(|first| format!("{} {verb} {expansion}", program.source_of(first)))
}

/// The source of the instruction that ran at `address` as `text`; that text, where the code had been changed.
pub fn as_written<'a>(program: &'a Program, address: u32, text: &'a str) -> &'a str {
    let statement = program.statement_at(address).filter(|statement| statement.text == text);
    statement
        .map(|statement| program.source_of(statement))
        .filter(|source| !source.is_empty())
        .unwrap_or(text)
}

pub fn sentence(program: &Program, effects: &Effects, tense: Tense) -> String {
    format!("{}: {}", effects.mnemonic(), action(program, effects, tense))
}

/// The sentence without its mnemonic.
pub fn action(program: &Program, effects: &Effects, tense: Tense) -> String {
    let narrator = Narrator { program, effects };
    if let Some((place, stored)) = effects.overridden {
        let word = program.architecture.word_of(place);
        let new = effects.writes.iter().rfind(|write| write.place == place).map_or(stored, |write| write.new);
        let (new, stored) = (in_prose(word.value(new)), in_prose(word.value(stored)));
        return format!(
            "sets {} to {new}, which overrides the program's {stored}",
            program.place_name(place)
        );
    }
    if let Some(working) = &effects.working {
        let told = working::Narrator { program, effects, working, is_next: tense == Tense::Next }.tell();
        let is_stray = program.statement_at(effects.address).is_none();
        return if is_stray {
            format!(
                "{told}; {} is no instruction of the program",
                program.place_name(Place::cell(effects.address))
            )
        } else {
            told
        };
    }
    match (effects.calculation, effects.jump, effects.reads.first(), effects.result()) {
        (Some(calculation), _, _, Some(result)) if calculation.operation.compares() => {
            narrator.comparison(calculation, result)
        }
        (Some(calculation), _, _, Some(result)) => narrator.arithmetic(calculation, result),
        (_, _, _, Some(flag)) if effects.had(Event::ZeroDivision) => {
            format!(
                "the divisor is 0, so there is no result; it only sets {}",
                program.place_name(flag.place)
            )
        }
        (_, Some(jump), ..) => narrator.jump(jump, tense),
        (_, _, Some(read), Some(result)) => narrator.transfer(read, result),
        (_, _, Some(read), None) => narrator.output(read),
        _ if narrator.ends_the_run() => "halts the program".into(),
        _ => "does nothing".into(),
    }
}

fn destination(program: &Program, target: u32) -> String {
    match (program.code_name(target), program.line_at(target)) {
        (Some(name), _) => name.into(),
        (None, Some(line)) => format!("{} (line {line})", program.architecture.code_address(target)),
        (None, None) => format!("{}, outside the program", program.architecture.code_address(target)),
    }
}

/// What a past jump, branch or skip did, and the reason where it had a choice.
pub fn branch(program: &Program, effects: &Effects) -> Option<(String, Option<String>)> {
    let Jump { kind, target, taken, reason } = effects.jump?;
    let destination = program.code_name(target).map_or_else(|| program.location(target), String::from);
    let next = program.listing.statements.iter().find(|statement| statement.address > effects.address);
    let next = program.location(next.map_or(target, |statement| statement.address));
    let outcome = match (kind, taken) {
        (Control::Call | Control::Return, true) => return None,
        (Control::Skip, true) => format!("skipped {next}"),
        (Control::Skip, false) => format!("went on to {next}"),
        (_, true) if target <= effects.address => format!("jumped back to {destination}"),
        (_, true) => format!("jumped to {destination}"),
        (_, false) => "did not jump".into(),
    };
    let value = effects.reads.first().map(|read| in_prose(program.value_read(read))).unwrap_or_default();
    let worked_out = effects
        .working
        .as_ref()
        .and_then(|working| working::Narrator { program, effects, working, is_next: false }.reason());
    Some((outcome, worked_out.or((!reason.is_empty()).then(|| reason.replace("{}", &value)))))
}

/// A step's output as it stands in a sentence: without its line end, and short.
pub fn printed(output: &str) -> String {
    printable::clipped(output.strip_suffix('\n').filter(|text| !text.is_empty()).unwrap_or(output), 40)
}

/// What a step read, by name; a constant has none.
pub fn operand_name(program: &Program, read: &Read) -> Option<String> {
    match read.origin {
        Origin::Place(place) => Some(program.place_name(place)),
        Origin::Constant | Origin::Input => None,
    }
}

struct Narrator<'a> {
    program: &'a Program,
    effects: &'a Effects,
}

impl Narrator<'_> {
    fn row(&self) -> Option<&instruction::Instruction> {
        instruction::find(self.program.machine.instructions(), self.effects.mnemonic())
    }

    fn ends_the_run(&self) -> bool {
        self.row().is_some_and(|row| row.control == Control::Halt)
    }

    fn stored(&self, write: &Write) -> i64 {
        self.program.architecture.word_of(write.place).value(write.new)
    }

    fn is_pushed(&self, write: &Write) -> bool {
        self.effects.is_stack_cell(&self.program.architecture, write.place)
    }

    fn operand_name(&self, index: usize) -> Option<String> {
        operand_name(self.program, self.effects.reads.get(index)?)
    }

    fn arithmetic(&self, calculation: Calculation, result: &Write) -> String {
        let Calculation { operation, word, left, right } = calculation;
        let symbol = operation.symbol();
        let left_value = in_prose(word.value(left));
        let right_value = match word.value(right) {
            negative @ ..0 => format!("({})", in_prose(negative)),
            value => value.to_string(),
        };
        let left_name = self.operand_name(0).unwrap_or_else(|| left_value.clone());
        let right_name = self.operand_name(1).unwrap_or_else(|| right_value.clone());
        let ending = match operation {
            _ if calculation.overflows() => format!(", which wraps to {}", in_prose(self.stored(result))),
            Operation::Divide if left.checked_rem(right) != Some(0) => ", rounded down".into(),
            _ => String::new(),
        };
        let (target, exact) = (self.program.place_name(result.place), in_prose(calculation.exact()));
        format!(
            "{target} = {left_name} {symbol} {right_name} = {left_value} {symbol} {right_value} = {exact}{ending}"
        )
    }

    fn comparison(&self, calculation: Calculation, result: &Write) -> String {
        let side = |index, pattern| {
            let value = in_prose(calculation.word.value(pattern));
            self.operand_name(index).map_or(value.clone(), |name| format!("{name} ({value})"))
        };
        let (left, right) = (side(0, calculation.left), side(1, calculation.right));
        // The jumps after an ordering are named from the register's side, so the sentence is too.
        let finding = match (calculation.operation, calculation.stored()) {
            (Operation::Equal, 0) => format!("{left} is not {right}"),
            (Operation::Equal, _) => format!("{left} equals {right}"),
            (_, 0) => format!("{right} equals {left}"),
            (_, 1) => format!("{right} is less than {left}"),
            _ => format!("{right} is more than {left}"),
        };
        let outcome = if self.is_pushed(result) {
            "it pushes".into()
        } else {
            format!("{} =", self.program.place_name(result.place))
        };
        format!("{finding}, so {outcome} {}", result.new)
    }

    fn jump(&self, jump: Jump, tense: Tense) -> String {
        let (program, Jump { kind, target, taken, reason }) = (self.program, jump);
        let verb = |last: &'static str, next: &'static str| if tense == Tense::Last { last } else { next };
        let destination = destination(program, target);
        let value =
            self.effects.reads.first().map(|read| in_prose(program.value_read(read))).unwrap_or_default();
        let names_target = !matches!(kind, Control::Skip | Control::Return);
        if let Some(pushed) = self.effects.result().filter(|_| self.effects.called) {
            return format!("pushes the return address {} and calls {destination}", pushed.new);
        } else if reason.is_empty() && names_target {
            return format!("{} to {destination}", verb("jumped", "will jump"));
        } else if self.effects.is_stray_return() {
            let expected =
                self.effects.left.last().map(|frame| format!("; the call left {}", frame.return_address));
            return format!(
                "takes {target}, which is no return address, and goes there{}",
                expected.unwrap_or_default()
            );
        } else if reason.is_empty() {
            let function = program.function_at(target).map_or(String::new(), |name| format!(" in {name}"));
            return format!("pops {value} and returns to {}{function}", program.location(target));
        }
        let next = program.location(self.effects.address + 1);
        let outcome = match (names_target, taken) {
            (true, true) => format!("{} to {destination}", verb("jumped", "will jump")),
            (true, false) => format!("{} to {destination}", verb("did not jump", "will not jump")),
            (false, true) => format!("{} {next}", verb("skipped", "will skip")),
            (false, false) => format!("{} to {next}", verb("went on", "will go on")),
        };
        format!("{}, so it {outcome}", reason.replace("{}", &value))
    }

    fn transfer(&self, read: &Read, result: &Write) -> String {
        let program = self.program;
        let (value, target) = (program.value_read(read), program.place_name(result.place));
        let shown = in_prose(value);
        match read.origin {
            Origin::Constant => format!("sets {target} to the constant {shown}"),
            Origin::Input if program.architecture.input == Some(InputKind::Numbers) => {
                format!("reads {shown} from the input into {target}")
            }
            Origin::Input if value == 0 => format!("finds the input at its end, and sets {target} to 0"),
            Origin::Input => format!(
                "reads {} ({shown}) from the input into {target}",
                format::character(read.pattern).unwrap_or_default()
            ),
            Origin::Place(from) if self.effects.is_stack_cell(&program.architecture, from) => {
                format!("pops {shown} from the stack into {target}")
            }
            Origin::Place(from) if self.is_pushed(result) => {
                format!("pushes {shown} from {} onto the stack", program.place_name(from))
            }
            Origin::Place(from) => {
                let kept = self.stored(result);
                let cut =
                    if kept == value { String::new() } else { format!(", which has room only for {kept}") };
                format!("copies {shown} from {} into {target}{cut}", program.place_name(from))
            }
        }
    }

    fn output(&self, read: &Read) -> String {
        format!(
            "prints \"{}\" from {}",
            printed(&self.effects.output),
            operand_name(self.program, read).unwrap_or_default()
        )
    }
}
