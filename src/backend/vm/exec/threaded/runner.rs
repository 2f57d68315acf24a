//! Runs a chain of handlers.
//!
//! Each handler ends by calling the next, which the compiler turns into a jump. So every handler has a jump
//! of its own for the processor to predict, and its machine code does not depend on any other's. To keep it
//! so, whatever here goes on with the chain does so last, and takes no more arguments than a handler.
//! All of them return how many steps are left when the chain ends.

use std::cell::Cell;
use std::hint::cold_path;
use std::ops::{ControlFlow, Range};

use super::decoder::{Decoder, Threadable};
use super::detours::{Detours, Jump};
use crate::backend::vm::calls::CallStack;
use crate::backend::vm::exec::bus::{Bus, Flow, Ports};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::Blocked;

/// Takes the slots from its own to the last. They stand in for the program counter.
pub type Handler<P> = for<'t> fn(&mut Runner<'_, 't, P>, &'t [Slot<'t, P>], Baton<P>) -> u32;

/// What to run at one address.
pub struct Slot<'t, P: Threadable> {
    pub address: u32,
    pub handler: Handler<P>,
    pub operands: P::Operands,
    /// The slots from where the instruction jumps to. It is empty until the jump is first taken.
    pub target: Cell<&'t [Slot<'t, P>]>,
}

/// What each handler passes to the next in the processor's registers.
///
/// Windows has only four of those for arguments, and with a fifth the calls would not become jumps. The
/// alignment makes the compiler pack these two into one.
#[cfg_attr(all(windows, target_arch = "x86_64"), repr(align(8)))]
pub struct Baton<P: Threadable> {
    /// How many steps may still run.
    left: u32,
    held: P::Held,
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
        let baton = Baton { left: budget, held: self.core.held() };
        let left = self.undecoded(self.slots_from(self.core.pc()), baton);
        if self.core.is_past_the_end() {
            self.end.outcome = Ok(Flow::Halt);
        }
        self.core.store();
        self.ports.tally.steps += u64::from(budget - left);
        self.ports.tally.overflows += self.overflows;
        self.end
    }

    /// The body of the handler for `op`, or for `leader` and then `op`.
    ///
    /// Only the optimiser cuts a copy of it down to those instructions, so a debug build shares one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn perform(
        &mut self,
        leader: Option<P::Op>,
        op: P::Op,
        mut ahead: &'t [Slot<'t, P>],
        mut baton: Baton<P>,
    ) -> u32 {
        let (steps, length) =
            leader.map_or((1, P::length(op)), |leader| (2, P::length(leader) + P::length(op)));
        // One test of the budget and one of the code's end serve both instructions.
        if baton.left < steps {
            cold_path();
            return self.undecoded(ahead, baton);
        }
        let Some(next) = ahead.get(length as usize) else {
            cold_path();
            return self.undecoded(ahead, baton);
        };
        if let Some(leader) = leader {
            match self.step(leader, ahead, baton) {
                ControlFlow::Continue(after) => baton = after,
                ControlFlow::Break(left) => return left,
            }
            ahead = &ahead[P::length(leader) as usize..];
        }
        match self.step(op, ahead, baton) {
            ControlFlow::Continue(baton) => (next.handler)(self, &ahead[P::length(op) as usize..], baton),
            ControlFlow::Break(left) => left,
        }
    }

    /// Runs the decoded `op` in the first slot. After a detour it runs the rest of the chain as well.
    #[inline(always)]
    fn step(&mut self, op: P::Op, ahead: &'t [Slot<'t, P>], baton: Baton<P>) -> ControlFlow<u32, Baton<P>> {
        let slot = &ahead[0];
        let mut detours = self.detours();
        let Some(held) = self.run_decoded(op, slot, baton.held, &mut detours) else {
            cold_path();
            return ControlFlow::Break(self.undecoded(ahead, baton));
        };
        let baton = Baton { left: baton.left - 1, held };
        if self.makes_stale(detours.written) {
            let next = detours.jump.map_or(slot.address + P::length(op), |jump| jump.target);
            return ControlFlow::Break(self.end_at(next, baton));
        }
        ControlFlow::Break(match detours.jump {
            None => return ControlFlow::Continue(baton),
            Some(Jump { target, is_fixed: false }) => self.go_to(target, baton),
            Some(Jump { target, is_fixed: true }) => match slot.target.get() {
                linked @ [first, ..] => (first.handler)(self, linked, baton),
                [] => self.link(slot, target, baton),
            },
        })
    }

    /// The handler for a breakpoint: ends the chain before the instruction.
    #[inline(always)]
    pub fn pause(&mut self, ahead: &[Slot<'t, P>], baton: Baton<P>) -> u32 {
        self.end_at(ahead[0].address, baton)
    }

    /// The handler for an instruction that is rare, or that the program rewrites: runs it as the ordinary
    /// loop does.
    #[inline(never)]
    pub fn undecoded(&mut self, ahead: &[Slot<'t, P>], baton: Baton<P>) -> u32 {
        let left = self.pause(ahead, baton);
        if left == 0 {
            return 0;
        }
        let mut detours = self.detours();
        let outcome = self.run_undecoded(&mut detours);
        if self.makes_stale(detours.written) || outcome != Ok(Flow::Next) {
            self.end.outcome = outcome;
            return left - u32::from(outcome.is_ok());
        }
        self.go_to(self.core.pc(), Baton { left: left - 1, held: self.core.held() })
    }

    /// In a debug build this and `run_undecoded` have large stack frames, which must not pile up in a chain.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_decoded(
        &mut self,
        op: P::Op,
        slot: &Slot<'t, P>,
        held: P::Held,
        detours: &mut Detours,
    ) -> Option<P::Held> {
        let mut bus = Bus { observer: detours, ports: &mut self.ports, calls: self.calls, overflows: 0 };
        let held = self.core.perform(op, &slot.operands, slot.address, held, &mut bus)?;
        self.overflows += bus.overflows;
        Some(held)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_undecoded(&mut self, detours: &mut Detours) -> Result<Flow, Blocked> {
        let mut bus = Bus { observer: detours, ports: &mut self.ports, calls: self.calls, overflows: 0 };
        let outcome = self.core.execute(&mut bus);
        self.overflows += bus.overflows;
        outcome
    }

    #[inline(always)]
    fn go_to(&mut self, address: u32, baton: Baton<P>) -> u32 {
        let ahead @ [first, ..] = self.slots_from(address) else {
            cold_path();
            return self.end_at(address, baton);
        };
        (first.handler)(self, ahead, baton)
    }

    #[cold]
    #[inline(never)]
    fn link(&mut self, jump: &Slot<'t, P>, target: u32, baton: Baton<P>) -> u32 {
        jump.target.set(self.slots_from(target));
        self.go_to(target, baton)
    }

    #[inline(always)]
    fn end_at(&mut self, address: u32, baton: Baton<P>) -> u32 {
        self.core.resume(address, baton.held);
        baton.left
    }

    /// Marks the cells as rewritten, and returns whether the slots relied on any of them.
    #[inline(always)]
    fn makes_stale(&mut self, written: Option<Range<u32>>) -> bool {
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
    fn detours(&self) -> Detours {
        Detours::new(P::CODE_CELL_BYTES.map(|_| self.core.code().start))
    }
}
