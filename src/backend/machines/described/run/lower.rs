//! Lowers one path through the statements of a meaning.

use super::code::{Code, Path};
use super::error::ExecError;
use super::graph::Node;
use super::loaded::Loaded;
use super::notes::{Detail, Location, Note, Shape};
use super::op::{INNER, Kind, Op, Values};
use super::path::{Ended, Lowerer};
use super::places::Chosen;
use super::tasks::Task;
use super::value::{Purpose, Value};
use crate::backend::machines::described::model::analysis;
use crate::backend::machines::described::model::meaning::{Action, Context, Expr, Printed};
use crate::backend::machines::described::model::parts::{CodeStore, MAX_DESTINATION, Parts};
use crate::backend::text::expression::Operator::*;
use crate::backend::vm::exec::action::{self, TermKind};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::word::Word;

/// A `let` is spelled out in an explanation up to this many values.
const MAX_LOCAL_TERM: usize = 5;

/// Lowers what follows the path's last decision, and returns the link to it.
pub fn lower(loaded: &Loaded, detail: Detail, path: &Path, code: &mut Code, values: &mut Values) -> u32 {
    let mut lowerer = Lowerer::new(loaded, detail, path, code, values);
    let ending = lowerer.run(lowerer.actions(), false).ok().and_then(|()| lowerer.finish());
    let Lowerer { mut emitter, .. } = lowerer;
    let start = emitter.start.0;
    match (ending, emitter.code.ops[start..].last_mut()) {
        _ if emitter.is_exhausted => {
            emitter.rewind();
            emitter.task(Task::Fail(ExecError::TooLong), (0, 0));
            emitter.push(Op::new(Kind::Fail));
        }
        (Some(address), Some(last)) => last.next = address,
        (Some(address), None) if !path.decisions.is_empty() => return address,
        (Some(address), None) => emitter.code.ops.push(Op { next: address, ..Op::new(Kind::Copy) }),
        (None, _) => {}
    }
    INNER + start as u32
}

impl<'a> Lowerer<'a> {
    fn actions(&self) -> &'a [Action] {
        &self.loaded.description.variants[self.path.decoded.variant].actions
    }

    /// Ends a path that runs to its end. Returns the next address, unless an operation goes there.
    fn finish(&mut self) -> Option<u32> {
        let Context { here, next, .. } = self.known;
        let after = self.graph().constant(next);
        // A halt under a condition decides what runs next, as a jump does.
        let unseen = self
            .jump_sources
            .filter(|_| self.detail == Detail::Sources)
            .map(|_| (Control::Branch, after, false));
        if let Some((kind, target, taken)) = self.jump.or(unseen) {
            self.notes.push(Note::Jump { kind, target, taken, sources: self.jump_sources.unwrap_or(0) });
        }
        if let Some(sources) = self.output_sources {
            self.notes.push(Note::Output { sources: sources | u64::MAX << self.reads.min(63) });
        }
        let (kind, target, _) =
            self.jump.filter(|&(.., taken)| taken).unwrap_or((Control::Next, after, false));
        let (mut registers, mut stores) = (Vec::new(), Vec::new());
        for written in &self.written {
            match written.location {
                Location::Register(slot) => registers.push((slot, written.value)),
                Location::Memory(address, cells) => stores.push((address, cells, written.value)),
            }
        }
        let needed = self.choose_notes();
        let counted = self.emitter.count_overflow(&self.results);
        self.emitter.commit(registers, &stores, &[&needed[..], &[target], counted.as_slice()].concat());
        self.tell(&needed);
        let emitter = &mut self.emitter;
        if let Control::Call | Control::Return = kind {
            let op = Op::new(if kind == Control::Call { Kind::Call } else { Kind::Return });
            let left = emitter.slot(target);
            emitter.push(Op { left, extra: next, ..op });
        }
        let target = if self.halts { emitter.graph.constant(here) } else { target };
        let is_plain = !(self.halts || self.uses_ports || self.path.is_empty_cell);
        if let Some(address) = emitter.graph.known(target).filter(|_| is_plain) {
            return Some(address as u32);
        }
        let (left, extra) = (emitter.slot(target), (self.path.is_empty_cell && !self.halts).into());
        emitter.push(Op {
            left,
            extra,
            flag: self.halts,
            ..Op::new(if is_plain { Kind::Jump } else { Kind::Finish })
        });
        None
    }

    fn run(&mut self, actions: &[Action], is_conditional: bool) -> Result<(), Ended> {
        actions.iter().try_for_each(|action| self.act(action, is_conditional))
    }

    fn act(&mut self, action: &Action, is_conditional: bool) -> Result<(), Ended> {
        let parts = self.parts;
        match action {
            Action::Assign(target, value) => {
                let value = self.value(value, Purpose::Data)?;
                let place = self.place(target)?;
                self.store(place, value)?;
            }
            Action::Push(value) => {
                let value = self.value(value, Purpose::Data)?;
                let place = self.grow(parts.stack)?;
                self.store(place, value)?;
            }
            Action::Let(local, value) => {
                let mut value = self.value(value, Purpose::Data)?;
                value.sources |= self.conditions;
                if value.formula().leaves() > MAX_LOCAL_TERM {
                    value.shape = Shape::Leaf(TermKind::Derived);
                }
                self.locals[usize::from(*local)] = Some(value);
            }
            Action::Test(value) => {
                let value = self.value(value, Purpose::Data)?;
                self.notes.push(Note::Explain(action::Action::Test, value.formula()));
                self.set_result(value, parts.word);
            }
            Action::Rule(_, rule)
                if self.result.is_none() && rule.any(&|part| matches!(part, Expr::Property(_))) => {}
            Action::Rule(slot, rule) => {
                let value = self.value(rule, Purpose::Choice)?;
                let holds = self.graph().with(Unequal, value.node, 0);
                self.write(Location::Register(*slot).into(), holds, value.sources, true)?;
            }
            Action::If { condition, then, otherwise } => {
                let condition = self.value(condition, Purpose::Choice)?;
                let (taken, passed) =
                    if self.decide(condition.node)? { (then, otherwise) } else { (otherwise, then) };
                let outer = self.conditions;
                self.conditions |= condition.sources;
                if !condition.is_fixed {
                    self.notes.push(Note::Explain(action::Action::Decide, condition.formula()));
                    self.pass_over(passed);
                }
                self.run(taken, is_conditional || !condition.is_fixed)?;
                self.conditions = outer;
            }
            Action::Goto(target) => {
                let target = self.value(target, Purpose::Choice)?;
                let kind = match (target.is_fixed, is_conditional) {
                    (true, true) => Control::Branch,
                    (true, false) => Control::Jump,
                    (false, _) => Control::Indirect,
                };
                self.go(kind, target.node, target.sources)?;
            }
            Action::Call { target, saves } => {
                let target = self.value(target, Purpose::Choice)?;
                if *saves {
                    self.save_return_address()?;
                }
                self.go(Control::Call, target.node, target.sources)?;
            }
            Action::Return(address) => {
                let target = match address {
                    Some(address) => self.value(address, Purpose::Choice)?,
                    None => self.saved_return_address()?,
                };
                self.go(Control::Return, target.node, target.sources)?;
            }
            Action::Skip => {
                let target = self.past_next();
                self.go(Control::Skip, target, 0)?;
            }
            Action::Halt => {
                self.halts = true;
                self.notes.push(Note::Halt);
                if is_conditional {
                    *self.jump_sources.get_or_insert(0) |= self.conditions;
                }
            }
            Action::Fault(message) => return Err(self.fail(Task::Fail(ExecError::Declared(message.clone())))),
            Action::Say(text) => self.print(Task::Say(text.clone()), 0)?,
            Action::Print(style, value) => {
                let value = self.value(value, Purpose::Data)?;
                self.notes.push(Note::Explain(action::Action::Print, value.formula()));
                let changed = if *style == Printed::Text { self.written_cells() } else { Vec::new() };
                let sources = changed.iter().fold(value.sources, |all, (.., sources)| all | sources);
                let mut operand = |node| self.emitter.operand(node);
                let changed =
                    changed.iter().map(|&(address, value, _)| [address, value].map(&mut operand)).collect();
                let task = Task::Print(*style, operand(value.node), changed);
                self.print(task, sources)?;
            }
        }
        Ok(())
    }

    fn set_result(&mut self, value: Value, word: Word) {
        self.result = Some((Value { sources: value.sources | self.conditions, ..value }, word));
    }

    fn store(&mut self, place: Chosen, value: Value) -> Result<(), Ended> {
        let (parts, location) = (self.parts, place.location);
        let word = self.word_of(location);
        let slot = if let Location::Register(slot) = location { Some(slot) } else { None };
        let is_flag = slot.is_some_and(|slot| parts.is_flag(slot));
        let is_pointer = parts.stack.is_some_and(|part| Some(part.slot) == slot);
        let stored = if is_flag {
            self.graph().with(Unequal, value.node, 0)
        } else {
            self.graph().wrap(value.node, word)
        };
        self.write(place, stored, value.sources, true)?;
        let is_kept = !slot.is_some_and(|slot| parts.is_read_only(slot));
        // A pointer that is adjusted after the main result sets no flags, and is not shown in the ALU.
        let is_main = !is_flag && (!is_pointer || self.result.is_none());
        // A stack that starts at 0 wraps by design.
        let may_overflow = is_main && !is_pointer && value.can_overflow() && stored != value.node;
        self.results.extend(may_overflow.then_some((value.node, stored)));
        let mut formula = value.formula();
        // A calculation with operands alone is spelled out only where it overflows.
        if let Some(last) = value.last.as_ref().filter(|_| value.is_fixed && may_overflow) {
            formula.shape = Shape::Binary(last.operator, last.sides.each_ref().map(Value::formula).into());
        }
        let (stored, alu) = (is_kept.then_some(stored), is_main.then_some(word));
        self.notes.push(Note::Store { location, formula, stored, alu });
        if is_main {
            self.set_result(value, word);
        }
        Ok(())
    }

    fn print(&mut self, task: Task, sources: u64) -> Result<(), Ended> {
        self.attempt(task, (0, 0))?;
        *self.output_sources.get_or_insert(0) |= sources | self.conditions;
        self.uses_ports = true;
        Ok(())
    }

    fn go(&mut self, mut kind: Control, target: Node, sources: u64) -> Result<(), Ended> {
        let wraps = self.parts.addresses_wrap && self.parts.code == CodeStore::Shared;
        let target = self.address(target, MAX_DESTINATION.into(), wraps, ExecError::NoDestination)?;
        if kind == Control::Indirect && self.loaded.architecture.has_calls {
            let cell = analysis::jump_cell(self.actions(), &self.known);
            let task = Task::IsReturn(self.emitter.operand(target), cell);
            let is_return = self.emitter.task(task, (0, 1));
            kind = if self.decide(is_return)? { Control::Return } else { kind };
        }
        self.jump = Some((kind, target, true));
        *self.jump_sources.get_or_insert(0) |= sources | self.conditions;
        Ok(())
    }

    /// Where a skip goes.
    fn past_next(&mut self) -> Node {
        let next = self.known.next;
        if self.loaded.longest == 1 {
            return self.graph().constant(next + 1);
        }
        self.emitter.task(Task::Past(next), (0, MAX_DESTINATION.into()))
    }

    /// Notes the jump among actions that do not run, so that it can be shown as not taken.
    fn pass_over(&mut self, actions: &[Action]) {
        let exit = analysis::exit(actions, &self.known);
        if exit.control != Control::Next {
            *self.jump_sources.get_or_insert(0) |= self.conditions;
        }
        // A target that depends on the skipped actions is unknown.
        let target = exit.target.and_then(|target| self.parts.destination(target)).unwrap_or(self.known.next);
        let (kind, target) = match exit.control {
            _ if self.detail == Detail::Steps => return,
            Control::Next | Control::Halt => return,
            Control::Skip => (Control::Skip, self.past_next()),
            Control::Jump => (Control::Branch, self.graph().constant(target)),
            control => (control, self.graph().constant(target)),
        };
        self.jump.get_or_insert((kind, target, false));
    }

    /// An address that is wider than a word takes several, the highest first.
    fn save_return_address(&mut self) -> Result<(), Ended> {
        let Parts { word, stack, return_stack, .. } = *self.parts;
        for power in (0..self.loaded.return_address_words()).rev() {
            let place = self.grow(return_stack.or(stack))?;
            let part = i64::from(self.known.next) / word.natural_count().pow(power) % word.natural_count();
            let part = self.constant(word.value(word.wrap(part)), Purpose::Data);
            self.write(place, part.node, 0, true)?;
        }
        Ok(())
    }

    fn saved_return_address(&mut self) -> Result<Value, Ended> {
        let Parts { word, stack, return_stack, .. } = *self.parts;
        let (mut address, mut sources) = (self.graph().constant(0), 0);
        for power in 0..self.loaded.return_address_words() {
            let place = self.top(return_stack.or(stack), true)?;
            let part = self.read(place, Purpose::Choice)?;
            let digit = self.reread(part.node, word, false);
            let weighted = self.graph().with(Multiply, digit, word.natural_count().pow(power));
            (address, sources) = (self.graph().binary(Add, address, weighted), sources | part.sources);
        }
        Ok(self.derived(address, sources))
    }
}
