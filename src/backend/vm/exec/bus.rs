//! What an instruction talks to while it runs: an [`Observer`], the input and the output.

use std::fmt::Write;
use std::ops::Range;

use super::action::Action;
use crate::backend::vm::calls::{CallStack, Frame};
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, RunCounters};
use crate::backend::vm::word::{Calculation, Operation, Word};
use crate::support::number;

/// A run pauses once this much output waits, so that its driver can take it away.
pub const OUTPUT_PAUSE: usize = 1 << 16;

/// Where a step got a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Place(Place),
    /// Part of the instruction.
    Constant,
    Input,
}

/// What a conditional jump asks of the first bit pattern that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Is(u8),
    IsNot(u8),
    Above(u8),
}

impl Condition {
    #[inline(always)]
    pub fn holds(self, pattern: u32) -> bool {
        match self {
            Condition::Is(constant) => pattern == u32::from(constant),
            Condition::IsNot(constant) => pattern != u32::from(constant),
            Condition::Above(constant) => pattern > u32::from(constant),
        }
    }
}

/// Something that a step can do besides moving values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// An exact result did not fit the word, and wrapped around.
    Overflow,
    /// It divided by zero, on a machine that goes on from that.
    ZeroDivision,
    /// It read input.
    Input,
    /// It printed.
    Output,
}

/// Hears what a step does. Every method is empty by default, so that `()` makes a bare interpreter.
#[allow(unused_variables)]
pub trait Observer {
    /// Whether it does so little that the run loop is worth unrolling for it.
    const IS_LIGHT: bool = false;
    /// Whether it listens to reads and writes.
    const HEARS_VALUES: bool = true;
    /// Whether it listens to [`Observer::made_from`].
    const TRACKS_SOURCES: bool = false;

    #[inline(always)]
    fn read(&mut self, origin: Origin, pattern: u32) {}
    /// A value that only says where to read, write or go: a pointer or an index.
    #[inline(always)]
    fn read_address(&mut self, place: Place, pattern: u32) {
        self.read(Origin::Place(place), pattern);
    }
    /// The results, the jump and the output that follow depend on only these of the step's reads. Until a step
    /// says so, they depend on all.
    ///
    /// Bit `n` stands for its read number `n` of a place, from 0, and bit 63 for all later ones too.
    #[inline(always)]
    fn made_from(&mut self, reads: u64) {}
    /// A result.
    #[inline(always)]
    fn write(&mut self, place: Place, old: u32, new: u32) {}
    /// A stack or instruction pointer moves along, whatever the step has read.
    #[inline(always)]
    fn advance(&mut self, place: Place, old: u32, new: u32) {}
    #[inline(always)]
    fn calculate(&mut self, calculation: Calculation) {}
    /// The formulas of the step, on a machine that records them.
    fn explain(&mut self, actions: Vec<Action>) {}
    #[inline(always)]
    fn event(&mut self, event: Event) {}
    #[inline(always)]
    fn jump(&mut self, kind: Control, target: u32, taken: bool, condition: Option<Condition>) {}
    #[inline(always)]
    fn call(&mut self) {}
    #[inline(always)]
    fn leave(&mut self, frames: &[Frame]) {}
    /// The step at `address` is done and `next` is up. Returns whether to pause the run.
    #[inline(always)]
    fn finish(&mut self, address: u32, next: u32, calls: &CallStack) -> bool {
        false
    }
}

impl Observer for () {
    const HEARS_VALUES: bool = false;
    const IS_LIGHT: bool = true;
}

/// All the input so far. The run's counters say how much of it is taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Input<'a> {
    pub text: &'a str,
    /// No more will come.
    pub ended: bool,
}

impl<'a> Input<'a> {
    pub fn waiting(self, counters: &RunCounters) -> &'a str {
        self.text.get(counters.consumed..).unwrap_or("")
    }
}

/// The first whitespace-separated word.
pub fn next_word(text: &str) -> Option<Range<usize>> {
    let start = text.find(|character: char| !character.is_whitespace())?;
    Some(start..text[start..].find(char::is_whitespace).map_or(text.len(), |length| start + length))
}

/// Input and output. They stand apart from [`Bus`] so that their slow methods do not force the rest of
/// it out of the processor's registers.
pub struct Ports<'a> {
    pub input: Input<'a>,
    pub output: &'a mut String,
    pub counters: &'a mut RunCounters,
}

impl Ports<'_> {
    #[cold]
    #[inline(never)]
    fn number(&mut self, word: Word) -> Result<u32, Blocked> {
        let waiting = self.input.waiting(self.counters);
        let found = next_word(waiting).ok_or(Blocked::NeedsInput)?;
        let value = number::parse_input(&waiting[found.clone()]).filter(|&value| word.holds(value));
        let value = value.ok_or(Fault::BadNumber)?;
        self.counters.consumed += found.end;
        Ok(word.wrap(value))
    }

    #[cold]
    #[inline(never)]
    fn character(&mut self, word: Word) -> Result<u32, Blocked> {
        match self.input.waiting(self.counters).chars().next() {
            Some(character) if word.holds(u32::from(character).into()) => {
                self.counters.consumed += character.len_utf8();
                Ok(character.into())
            }
            Some(_) => Err(Fault::WideCharacter.into()),
            None if self.input.ended => {
                self.counters.end_reads += 1;
                Ok(0)
            }
            None => Err(Blocked::NeedsInput),
        }
    }

    #[cold]
    #[inline(never)]
    fn print(&mut self, text: std::fmt::Arguments) {
        let before = self.output.len();
        // Writing to a string cannot fail.
        let _ = self.output.write_fmt(text);
        self.counters.printed += (self.output.len() - before) as u64;
    }
}

/// What follows a step that ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    Printed,
    Halt,
}

/// A program counter. Each machine keeps the type that it indexes its code with, which spares every step a
/// conversion.
pub trait ProgramCounter {
    fn at(address: u32) -> Self;
}

macro_rules! program_counters {
    ($($width:ty),*) => {
        $(impl ProgramCounter for $width {
            #[inline(always)]
            fn at(address: u32) -> Self {
                address as Self
            }
        })*
    };
}
program_counters!(u16, u32, usize);

pub struct Bus<'a, 'p, O> {
    pub(super) observer: &'a mut O,
    pub(super) ports: &'a mut Ports<'p>,
    pub(super) calls: &'a mut CallStack,
    pub(super) overflows: u64,
}

impl<O: Observer> Bus<'_, '_, O> {
    #[inline(always)]
    pub fn read(&mut self, place: Place, pattern: u32) -> u32 {
        self.observer.read(Origin::Place(place), pattern);
        pattern
    }

    #[inline(always)]
    pub fn read_address(&mut self, place: Place, pattern: u32) {
        self.observer.read_address(place, pattern);
    }

    /// See [`Observer::made_from`].
    #[inline(always)]
    pub fn made_from(&mut self, reads: u64) {
        if O::TRACKS_SOURCES {
            self.observer.made_from(reads);
        }
    }

    #[inline(always)]
    pub fn constant(&mut self, pattern: u32) -> u32 {
        self.observer.read(Origin::Constant, pattern);
        pattern
    }

    #[inline(always)]
    pub fn write(&mut self, place: Place, register: &mut u32, new: u32) {
        self.wrote(place, std::mem::replace(register, new), new);
    }

    /// Tells of a result that the machine has stored itself.
    #[inline(always)]
    pub fn wrote(&mut self, place: Place, old: u32, new: u32) {
        self.observer.write(place, old, new);
    }

    /// Tells that a stack or instruction pointer has moved along.
    #[inline(always)]
    pub fn advanced(&mut self, place: Place, old: u32, new: u32) {
        self.observer.advance(place, old, new);
    }

    #[inline(always)]
    pub fn calculate(&mut self, operation: Operation, word: Word, left: u32, right: u32) -> Calculation {
        let calculation = Calculation { operation, word, left, right };
        self.observer.calculate(calculation);
        self.note_overflow(calculation.overflows());
        calculation
    }

    /// Tells of a calculation that the machine has made itself, and which it judges with `note_overflow`.
    #[inline(always)]
    pub fn calculated(&mut self, calculation: Calculation) {
        self.observer.calculate(calculation);
    }

    pub fn explain(&mut self, actions: Vec<Action>) {
        self.observer.explain(actions);
    }

    #[inline(always)]
    pub fn note_overflow(&mut self, overflows: bool) {
        self.overflows += u64::from(overflows);
        if overflows {
            self.observer.event(Event::Overflow);
        }
    }

    /// Tells of a division by zero at `address` that is no fault.
    #[inline(always)]
    pub fn zero_division(&mut self, address: u32) {
        let counters = &mut *self.ports.counters;
        if counters.zero_divisions == 0 {
            counters.first_zero_division = address;
        }
        counters.zero_divisions += 1;
        counters.last_zero_division = address;
        self.observer.event(Event::ZeroDivision);
    }

    #[inline(always)]
    pub fn jump(&mut self, pc: &mut impl ProgramCounter, target: u32) {
        self.go(Control::Jump, pc, target, true, None);
    }

    #[inline(always)]
    pub fn branch(&mut self, pc: &mut impl ProgramCounter, target: u32, taken: bool, condition: Condition) {
        self.go(Control::Branch, pc, target, taken, Some(condition));
    }

    /// A jump of any kind.
    #[inline(always)]
    pub fn go(
        &mut self,
        kind: Control,
        pc: &mut impl ProgramCounter,
        target: u32,
        taken: bool,
        condition: Option<Condition>,
    ) {
        self.observer.jump(kind, target, taken, condition);
        if taken {
            *pc = ProgramCounter::at(target);
        } else {
            // Keeps this a branch, which the processor predicts. As a conditional move it would make
            // every later fetch wait for the condition.
            std::hint::black_box(());
        }
    }

    #[inline(always)]
    pub fn calls(&self) -> &CallStack {
        self.calls
    }

    #[inline(always)]
    pub fn call(&mut self, frame: Frame) {
        self.calls.enter(frame);
        self.observer.call();
    }

    #[inline(always)]
    pub fn leave(&mut self, return_address: u32) {
        if !self.calls.leave(return_address, |frames| self.observer.leave(frames)) {
            std::hint::cold_path();
            self.ports.counters.stray_returns += 1;
            self.ports.counters.last_stray_return = return_address;
        }
    }

    #[inline(always)]
    pub fn read_number(&mut self, word: Word) -> Result<u32, Blocked> {
        self.ports.number(word).map(|pattern| self.took_input(pattern))
    }

    /// Gives 0 at the end of the input.
    #[inline(always)]
    pub fn read_character(&mut self, word: Word) -> Result<u32, Blocked> {
        self.ports.character(word).map(|pattern| self.took_input(pattern))
    }

    /// The input that is not taken yet, for a machine that reads it by itself.
    pub fn waiting_input(&self) -> Input<'_> {
        Input { text: self.ports.input.waiting(self.ports.counters), ended: self.ports.input.ended }
    }

    pub fn take_input(&mut self, bytes: usize, end_reads: u64) {
        self.ports.counters.consumed += bytes;
        self.ports.counters.end_reads += end_reads;
    }

    /// Tells that the instruction at `address` is a cell that the program never filled.
    pub fn ran_empty_cell(&mut self, address: u32) {
        self.ports.counters.first_empty_cell.get_or_insert(address);
    }

    /// Tells of a value that came from the input.
    #[inline(always)]
    pub fn took_input(&mut self, pattern: u32) -> u32 {
        self.observer.read(Origin::Input, pattern);
        self.observer.event(Event::Input);
        pattern
    }

    #[inline(always)]
    pub fn print(&mut self, text: std::fmt::Arguments) -> Flow {
        self.observer.event(Event::Output);
        self.ports.print(text);
        Flow::Printed
    }
}
