//! What a machine tells the fast path.

use std::ops::Range;

use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::exec::engine::{Core, Processor};
use crate::backend::vm::state::State;

/// A [`Processor`] whose instructions can be decoded before they run.
pub trait Threadable: Send + Sync + Sized + 'static {
    type Op: Copy + PartialEq;
    type Operands: Copy + Default + Send;
    /// The machine's busiest register, or `()`. Handlers pass it on as an argument, which keeps it out of
    /// memory.
    type Pinned: Copy;
    type Running<'a>: Decoder<Self>;

    /// The instructions that get a handler alone, and one for each pair that they start. Every pair is a
    /// function to compile, so leave out the rare ones, and those that always jump.
    const LEADERS: &[Self::Op];
    /// The other instructions that get a handler, alone and after each leader. The rest go through
    /// [`Core::execute`].
    const FOLLOWERS: &[Self::Op];
    /// The size of a cell, if the code lies in memory, where the program can write it.
    const CODE_CELL_BYTES: Option<usize>;

    /// How many addresses the instruction takes up.
    #[inline(always)]
    fn length(_op: Self::Op) -> u32 {
        1
    }

    /// Like [`Processor::load`], with a type that has a name.
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a>;
}

impl<P: Threadable> Processor for P {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        self.start(state)
    }
}

/// A [`Core`] that can decode an instruction once and perform it many times. `perform` and `execute` must
/// share the code that gives each instruction its meaning.
pub trait Decoder<P: Threadable>: Core {
    /// The addresses worth decoding. The program may still run others.
    fn code(&self) -> Range<u32>;

    /// The instruction at an address within [`Decoder::code`], if it holds one.
    fn decode(&self, address: u32) -> Option<(P::Op, P::Operands)>;

    fn pinned(&self) -> P::Pinned;

    /// Takes back the program counter and the pinned register, which are out of date while `perform` runs.
    fn resume(&mut self, pc: u32, pinned: P::Pinned);

    /// Runs what `decode` found at `address`, and returns the pinned register. A jump counts only if the bus
    /// hears of it. It may also change nothing and return `None`, which leaves the step to `execute`.
    fn perform(
        &mut self,
        op: P::Op,
        operands: &P::Operands,
        address: u32,
        pinned: P::Pinned,
        bus: &mut Bus<impl Observer>,
    ) -> Option<P::Pinned>;
}
