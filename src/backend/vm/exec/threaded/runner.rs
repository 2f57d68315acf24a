//! Runs a chain of handlers.
//!
//! Each handler ends in a tail call of the next, which the compiler turns into a jump. So each has a jump of
//! its own for the processor to predict. To keep it so, a function here that continues the chain must do so
//! in tail position, and take no more arguments than a handler. All of them return how many steps are left
//! when the chain ends.

use std::cell::Cell;
use std::hint::cold_path;
use std::ops::{ControlFlow, Range};

use super::control::{ControlObserver, Jump};
use super::decoder::{Decoder, Threadable};
use crate::backend::vm::calls::CallStack;
use crate::backend::vm::exec::bus::{Bus, Flow, Ports};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::Blocked;

#[cfg(test)]
thread_local! {
    /// How many steps this thread has run on the fast path, which shows in nothing else but the time.
    pub static FAST_STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Its second argument is the slots from its own onwards, which serve as the program counter.
pub type Handler<P> = for<'t> fn(&mut Runner<'_, 't, P>, &'t [Slot<'t, P>], HandlerRegisters<P>) -> u32;

/// What to run at one address.
///
/// The order is fixed because with `handler` first, every handler would take an instruction more.
#[repr(C)]
pub struct Slot<'t, P: Threadable> {
    pub operands: P::Operands,
    pub address: u32,
    pub handler: Handler<P>,
    /// The slots from where the instruction jumps to. It is empty until the jump is first taken.
    pub target: Cell<&'t [Slot<'t, P>]>,
}

/// What each handler passes to the next in the processor's registers.
///
/// Windows has only four of those for arguments, and with a fifth the calls would not become jumps. The
/// alignment makes the compiler pack these two into one.
#[cfg_attr(all(windows, target_arch = "x86_64"), repr(align(8)))]
pub struct HandlerRegisters<P: Threadable> {
    /// How many steps may still run.
    left: u32,
    pinned: P::Pinned,
}

/// All that a chain of handlers works on.
pub struct Runner<'a, 't, P: Threadable> {
    pub core: P::Running<'a>,
    pub ports: Ports<'a>,
    pub calls: &'a mut CallStack,
    pub overflows: u64,
    /// These two have an entry for each address of [`Decoder::code`].
    pub slots: &'t [Slot<'t, P>],
    pub rewritten: &'a mut [bool],
    pub end: ChainEnd,
}

pub struct ChainEnd {
    /// How the last step ended.
    pub outcome: Result<Flow, Blocked>,
    /// The program has written a cell that the slots rely on.
    pub is_stale: bool,
}

impl<'t, P: Threadable> Runner<'_, 't, P> {
    /// Runs at least one step, even at a breakpoint. The program counter must be within the code.
    #[inline(always)]
    pub fn run_chain(mut self, budget: u32) -> ChainEnd {
        let registers = HandlerRegisters { left: budget, pinned: self.core.pinned() };
        let left = self.undecoded(self.slots_from(self.core.pc()), registers);
        if self.core.is_past_the_end() {
            self.end.outcome = Ok(Flow::Halt);
        }
        self.core.store();
        self.ports.counters.steps += u64::from(budget - left);
        self.ports.counters.overflows += self.overflows;
        #[cfg(test)]
        FAST_STEPS.set(FAST_STEPS.get() + u64::from(budget - left));
        self.end
    }

    /// The body of the handler for `op`, or for `leader` and then `op`.
    ///
    /// Only the optimiser specialises a copy to those instructions, so a debug build does not inline it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn perform(
        &mut self,
        leader: Option<P::Op>,
        op: P::Op,
        mut ahead: &'t [Slot<'t, P>],
        mut registers: HandlerRegisters<P>,
    ) -> u32 {
        let (steps, length) =
            leader.map_or((1, P::length(op)), |leader| (2, P::length(leader) + P::length(op)));
        // One test of the budget and one of the code's end serve both instructions.
        if registers.left < steps {
            cold_path();
            return self.undecoded(ahead, registers);
        }
        let Some(next) = ahead.get(length as usize) else {
            cold_path();
            return self.undecoded(ahead, registers);
        };
        if let Some(leader) = leader {
            match self.step(leader, ahead, registers) {
                ControlFlow::Continue(after) => registers = after,
                ControlFlow::Break(left) => return left,
            }
            ahead = &ahead[P::length(leader) as usize..];
        }
        match self.step(op, ahead, registers) {
            ControlFlow::Continue(registers) => {
                (next.handler)(self, &ahead[P::length(op) as usize..], registers)
            }
            ControlFlow::Break(left) => left,
        }
    }

    /// Runs the decoded `op` in the first slot. Unless it falls through, this runs the rest of the chain too.
    #[inline(always)]
    fn step(
        &mut self,
        op: P::Op,
        ahead: &'t [Slot<'t, P>],
        registers: HandlerRegisters<P>,
    ) -> ControlFlow<u32, HandlerRegisters<P>> {
        let slot = &ahead[0];
        let mut control = self.observer();
        let Some(pinned) = self.run_decoded(op, slot, registers.pinned, &mut control) else {
            cold_path();
            return ControlFlow::Break(self.undecoded(ahead, registers));
        };
        let registers = HandlerRegisters { left: registers.left - 1, pinned };
        if self.invalidate(control.written) {
            let next = control.jump.map_or(slot.address + P::length(op), |jump| jump.target);
            return ControlFlow::Break(self.end_at(next, registers));
        }
        ControlFlow::Break(match control.jump {
            None => return ControlFlow::Continue(registers),
            Some(Jump { target, is_fixed: false }) => self.go_to(target, registers),
            Some(Jump { target, is_fixed: true }) => match slot.target.get() {
                linked @ [first, ..] => (first.handler)(self, linked, registers),
                [] => self.link(slot, target, registers),
            },
        })
    }

    /// The handler for a breakpoint: ends the chain before the instruction.
    #[inline(always)]
    pub fn pause(&mut self, ahead: &[Slot<'t, P>], registers: HandlerRegisters<P>) -> u32 {
        self.end_at(ahead[0].address, registers)
    }

    /// The handler for an instruction that is rare, or that the program rewrites: runs it as the ordinary
    /// loop does.
    #[inline(never)]
    pub fn undecoded(&mut self, ahead: &[Slot<'t, P>], registers: HandlerRegisters<P>) -> u32 {
        let left = self.pause(ahead, registers);
        if left == 0 {
            return 0;
        }
        let mut control = self.observer();
        let outcome = self.run_undecoded(&mut control);
        if self.invalidate(control.written) || outcome != Ok(Flow::Next) {
            self.end.outcome = outcome;
            return left - u32::from(outcome.is_ok());
        }
        self.go_to(self.core.pc(), HandlerRegisters { left: left - 1, pinned: self.core.pinned() })
    }

    /// In a debug build this and `run_undecoded` have large stack frames, which must not pile up in a chain.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_decoded(
        &mut self,
        op: P::Op,
        slot: &Slot<'t, P>,
        pinned: P::Pinned,
        control: &mut ControlObserver,
    ) -> Option<P::Pinned> {
        let mut bus = Bus { observer: control, ports: &mut self.ports, calls: self.calls, overflows: 0 };
        let pinned = self.core.perform(op, &slot.operands, slot.address, pinned, &mut bus)?;
        self.overflows += bus.overflows;
        Some(pinned)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_undecoded(&mut self, control: &mut ControlObserver) -> Result<Flow, Blocked> {
        let mut bus = Bus { observer: control, ports: &mut self.ports, calls: self.calls, overflows: 0 };
        let outcome = self.core.execute(&mut bus);
        self.overflows += bus.overflows;
        outcome
    }

    #[inline(always)]
    fn go_to(&mut self, address: u32, registers: HandlerRegisters<P>) -> u32 {
        let ahead @ [first, ..] = self.slots_from(address) else {
            cold_path();
            return self.end_at(address, registers);
        };
        (first.handler)(self, ahead, registers)
    }

    #[cold]
    #[inline(never)]
    fn link(&mut self, jump: &Slot<'t, P>, target: u32, registers: HandlerRegisters<P>) -> u32 {
        jump.target.set(self.slots_from(target));
        self.go_to(target, registers)
    }

    #[inline(always)]
    fn end_at(&mut self, address: u32, registers: HandlerRegisters<P>) -> u32 {
        self.core.resume(address, registers.pinned);
        registers.left
    }

    /// Marks the cells as rewritten, and returns whether the slots relied on any of them.
    #[inline(always)]
    fn invalidate(&mut self, written: Option<Range<u32>>) -> bool {
        let Some(cells) = written else { return false };
        cold_path();
        for cell in cells {
            let index = self.index(cell);
            if let Some(rewritten @ false) = self.rewritten.get_mut(index) {
                *rewritten = true;
                self.end.is_stale = true;
            }
        }
        self.end.is_stale
    }

    #[inline(always)]
    fn slots_from(&self, address: u32) -> &'t [Slot<'t, P>] {
        let index = self.index(address);
        if index < self.slots.len() { &self.slots[index..] } else { &[] }
    }

    #[inline(always)]
    fn index(&self, address: u32) -> usize {
        address.wrapping_sub(self.core.code().start) as usize
    }

    #[inline(always)]
    fn observer(&self) -> ControlObserver {
        ControlObserver::new(P::CODE_CELL_BYTES.map(|_| self.core.code().start))
    }
}
