//! Works out what the next instruction does, without changing the machine.

use super::error::ExecError;
use super::evaluate::{Evaluator, LatestResult, Purpose};
use super::loaded::Loaded;
use super::outcome::{Effect, Outcome};
use super::step::{StateBefore, Step};
use super::value::Value;
use crate::backend::machines::described::model::analysis;
use crate::backend::machines::described::model::meaning::{Action, Expr, Printed};
use crate::backend::machines::described::model::parts::StackPart;
use crate::backend::vm::Io;
use crate::backend::vm::exec::action::{self, Term};
use crate::backend::vm::exec::bus::Origin;
use crate::backend::vm::exec::effects::Jump;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;

/// With `trace`, it also notes how each value came about.
pub fn perform<'a>(
    loaded: &'a Loaded,
    before: StateBefore,
    trace: Option<&mut Vec<action::Action>>,
) -> Result<Outcome, ExecError<'a>> {
    let description = &*loaded.description;
    let decoded = loaded.fetch(before.memory, before.pc).map_err(ExecError::Common)?;
    let known = description.known(&decoded, before.pc);
    let is_empty_cell = loaded.is_empty(before.memory, before.pc);
    let outcome =
        Outcome { effects: Vec::with_capacity(8), is_empty_cell, next: known.next, ..Outcome::default() };
    let step = Step { loaded, parts: &description.parts, before, outcome };
    let actions = &description.variants[decoded.variant].actions;
    let mut interpreter =
        Interpreter { evaluator: Evaluator::new(step, known, trace.is_some()), trace, actions };
    interpreter.run(actions, false)?;
    Ok(interpreter.evaluator.step.outcome)
}

struct Interpreter<'a, 'b, 'c> {
    evaluator: Evaluator<'a, 'b>,
    trace: Option<&'c mut Vec<action::Action>>,
    /// The whole meaning.
    actions: &'a [Action],
}

impl<'a> Interpreter<'a, '_, '_> {
    /// Pops the term of the latest value.
    fn note(&mut self, action: impl FnOnce(Term) -> Option<action::Action>) {
        if let (Some(term), Some(trace)) = (self.evaluator.take_term(), &mut self.trace) {
            trace.extend(action(term));
        }
    }

    fn run(&mut self, actions: &'a [Action], is_conditional: bool) -> Result<(), ExecError<'a>> {
        actions.iter().try_for_each(|action| self.act(action, is_conditional))
    }

    fn act(&mut self, action: &'a Action, is_conditional: bool) -> Result<(), ExecError<'a>> {
        let evaluator = &mut self.evaluator;
        let parts = evaluator.step.parts;
        match action {
            Action::Assign(target, value) => {
                let value = evaluator.value(value, Purpose::Data)?;
                let place = evaluator.place(target)?;
                self.store(place, value);
            }
            Action::Push(value) => {
                let value = evaluator.value(value, Purpose::Data)?;
                let place = evaluator.step.grow(parts.stack.ok_or(ExecError::Common(Fault::FullStack))?)?;
                self.store(place, value);
            }
            Action::Let(local, value) => evaluator.define(*local, value)?,
            Action::Test(value) => {
                let value = evaluator.value(value, Purpose::Data)?;
                evaluator.result = Some(LatestResult { value, word: parts.word });
                self.note(|term| Some(action::Action::Test(term)));
            }
            Action::Rule(slot, rule)
                if evaluator.result.is_some() || !rule.any(&|part| matches!(part, Expr::Property(_))) =>
            {
                let holds = evaluator.number(rule, Purpose::Choice)?.exact != 0;
                evaluator.step.write(Place::Register(*slot), holds.into(), true);
            }
            Action::Rule(..) => {}
            Action::If { condition, then, otherwise } => {
                let condition = evaluator.value(condition, Purpose::Choice)?;
                let holds = condition.exact != 0;
                self.note(|term| (!condition.is_fixed).then_some(action::Action::Decide(term)));
                let (taken, passed) = if holds { (then, otherwise) } else { (otherwise, then) };
                if !condition.is_fixed {
                    self.pass_over(passed);
                }
                self.run(taken, is_conditional || !condition.is_fixed)?;
            }
            Action::Goto(target) => {
                let target = evaluator.number(target, Purpose::Choice)?;
                let kind = match target.is_fixed {
                    true if is_conditional => Control::Branch,
                    true => Control::Jump,
                    false if self.is_return(target.exact) => Control::Return,
                    false => Control::Indirect,
                };
                self.go(kind, target.exact)?;
            }
            Action::Call { target, saves } => {
                let target = evaluator.number(target, Purpose::Choice)?.exact;
                if *saves {
                    self.save_return_address()?;
                }
                self.go(Control::Call, target)?;
            }
            Action::Return(address) => {
                let target = match address {
                    Some(address) => evaluator.number(address, Purpose::Choice)?.exact,
                    None => self.saved_return_address()?,
                };
                self.go(Control::Return, target)?;
            }
            Action::Skip => {
                let target = evaluator.step.loaded.past(evaluator.step.before.memory, evaluator.known.next);
                self.go(Control::Skip, target.into())?;
            }
            Action::Halt => {
                evaluator.step.outcome.halts = true;
                self.trace.iter_mut().for_each(|trace| trace.push(action::Action::Halt));
            }
            Action::Fault(message) => return Err(ExecError::Declared(message)),
            Action::Say(text) => evaluator.step.print(text),
            Action::Print(style, value) => self.print(*style, value)?,
        }
        Ok(())
    }

    fn store(&mut self, place: Place, value: Value) {
        let Evaluator { step, result, .. } = &mut self.evaluator;
        let word = step.word_of(place);
        let is_flag = matches!(place, Place::Register(slot) if step.parts.is_flag(slot));
        let is_pointer = step.parts.stack.is_some_and(|part| part.stack.pointer == place);
        let pattern = if is_flag { (value.exact != 0).into() } else { word.wrap(value.exact) };
        // A pointer that is adjusted after the main result sets no flags, and is not shown in the ALU.
        let is_main = !is_flag && (!is_pointer || result.is_none());
        if is_main {
            *result = Some(LatestResult { value, word });
            let is_first = !step.outcome.effects.iter().any(|effect| matches!(effect, Effect::Calculate(_)));
            let is_notable = is_first || (value.overflows(word) && !step.outcome.overflows);
            step.outcome
                .effects
                .extend(value.calculation(word).filter(|_| is_notable).map(Effect::Calculate));
            // A stack that starts at 0 wraps by design.
            step.outcome.overflows |= value.overflows(word) && !is_pointer;
        }
        step.write(place, pattern, true);
        let is_kept = !matches!(place, Place::Register(slot) if step.parts.is_read_only(slot));
        self.note(|term| {
            Some(action::Action::Store { place, term, stored: is_kept.then(|| word.value(pattern)) })
        });
    }

    fn print(&mut self, style: Printed, value: &Expr) -> Result<(), ExecError<'a>> {
        let value = self.evaluator.value(value, Purpose::Data)?;
        self.note(|term| Some(action::Action::Print(term)));
        let step = &mut self.evaluator.step;
        let word = step.parts.word;
        let line_end = if style == Printed::NumberAndLineEnd { "\n" } else { "" };
        match (style, step.loaded.io) {
            (Printed::Text, _) => step.print_text(value.exact)?,
            // A signed byte holds the upper half of the characters as negative numbers.
            (Printed::Character, _) | (_, Io::Text)
                if word.is_binary() && word.bits <= 8 && value.exact < 0 =>
            {
                step.print_character(value.unsigned)?;
            }
            (Printed::Character, _) | (_, Io::Text) => step.print_character(value.exact)?,
            (_, Io::Hex) if word.is_binary() => {
                step.print(&format!(
                    "{:01$X}{line_end}",
                    word.wrap(value.exact),
                    word.bits.div_ceil(4) as usize
                ));
            }
            (_, Io::Hex) => step.print(&format!(
                "{}{:X}{line_end}",
                if value.exact < 0 { "-" } else { "" },
                value.exact.unsigned_abs()
            )),
            (_, Io::Decimal) => step.print(&format!("{}{line_end}", value.exact)),
        }
        Ok(())
    }

    fn go(&mut self, kind: Control, target: i64) -> Result<(), ExecError<'a>> {
        let step = &mut self.evaluator.step;
        let target = step.parts.destination(target).ok_or(ExecError::NoDestination(target))?;
        step.outcome.jump = Some(Jump { kind, target, taken: true, condition: None });
        Ok(())
    }

    /// Notes the jump among actions that do not run, so that it can be shown as not taken.
    fn pass_over(&mut self, actions: &[Action]) {
        let Evaluator { step, known, .. } = &mut self.evaluator;
        let exit = analysis::exit(actions, known);
        let (kind, target) = match exit.control {
            Control::Next | Control::Halt => return,
            Control::Skip => (Control::Skip, Some(step.loaded.past(step.before.memory, known.next))),
            Control::Jump => (Control::Branch, exit.target.and_then(|target| step.parts.destination(target))),
            control => (control, exit.target.and_then(|target| step.parts.destination(target))),
        };
        // A target that depends on the skipped actions is unknown.
        step.outcome.jump.get_or_insert(Jump {
            kind,
            target: target.unwrap_or(known.next),
            taken: false,
            condition: None,
        });
    }

    /// Whether a computed jump ends the innermost call: it goes to that call's return address, or takes its
    /// target from the cell in which that call left it.
    fn is_return(&self, target: i64) -> bool {
        let Evaluator { step, known, .. } = &self.evaluator;
        let Some(call) = step.before.call else { return false };
        let link_cell = || {
            let description = &step.loaded.description;
            let caller = step.loaded.fetch(step.before.memory, call.call_site).ok()?;
            analysis::link_cell(
                &description.variants[caller.variant].actions,
                &description.known(&caller, call.call_site),
            )
        };
        step.parts.destination(target) == Some(call.return_address)
            || analysis::jump_cell(self.actions, known).is_some_and(|cell| link_cell() == Some(cell))
    }

    fn return_stack(&self) -> Result<StackPart, ExecError<'a>> {
        let parts = self.evaluator.step.parts;
        parts.return_stack.or(parts.stack).ok_or(ExecError::Common(Fault::EmptyStack))
    }

    /// An address that is wider than a word takes several, the highest first.
    fn save_return_address(&mut self) -> Result<(), ExecError<'a>> {
        let stack = self.return_stack()?;
        let Evaluator { step, known, .. } = &mut self.evaluator;
        let word = step.parts.word;
        for power in (0..step.parts.return_address_words()).rev() {
            let part =
                word.wrap(i64::from(known.next) / word.natural_count().pow(power) % word.natural_count());
            let place = step.grow(stack)?;
            step.outcome.effects.push(Effect::Read(Origin::Constant, part));
            step.write(place, part, true);
        }
        Ok(())
    }

    fn saved_return_address(&mut self) -> Result<i64, ExecError<'a>> {
        let stack = self.return_stack()?;
        let parts = self.evaluator.step.parts;
        let mut address = 0;
        for power in 0..parts.return_address_words() {
            let place = self.evaluator.step.shrink(stack)?;
            address +=
                self.evaluator.read(place, Purpose::Choice).unsigned * parts.word.natural_count().pow(power);
            self.evaluator.take_term();
        }
        Ok(address)
    }
}
