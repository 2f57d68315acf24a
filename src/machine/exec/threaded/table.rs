//! Decodes the code into slots.

use super::decoder::{Decoder, Threadable};
use super::handlers;
use super::runner::{Handler, Slot};
use crate::machine::exec::probes::AddressFilter;

pub struct SlotMaker<'a, P: Threadable> {
    pub core: P::Running<'a>,
    pub breakpoints: Option<&'a AddressFilter>,
    /// For each address of the code, whether the program has written it. What changed once is apt to change
    /// again, so no slot relies on such a cell.
    pub rewritten: &'a [bool],
}

impl<P: Threadable> SlotMaker<'_, P> {
    /// A slot for each address of the code, since a program may jump into the middle of an instruction.
    pub fn slots<'t>(self) -> Vec<Slot<'t, P>> {
        self.core.code().map(|address| self.slot(address)).collect()
    }

    fn slot<'t>(&self, address: u32) -> Slot<'t, P> {
        let decoded = self.decode(address);
        let handler = if self.has_breakpoint(address) {
            handlers::pause
        } else {
            decoded.and_then(|(op, _)| self.handler(address, op)).unwrap_or(handlers::undecoded)
        };
        let operands = decoded.map(|(_, operands)| operands).unwrap_or_default();
        Slot { address, handler, operands, target: Default::default() }
    }

    /// Fuses `op` with the instruction after it where that is possible.
    fn handler(&self, address: u32, op: P::Op) -> Option<Handler<P>> {
        let following = address + P::length(op);
        let second = self.decode(following).filter(|_| !self.has_breakpoint(following));
        second.and_then(|(second, _)| handlers::for_pair(op, second)).or_else(|| handlers::for_single(op))
    }

    /// The instruction at `address`, if all of it lies in code that the program has not written.
    fn decode(&self, address: u32) -> Option<(P::Op, P::Operands)> {
        let code = self.core.code();
        let (op, operands) = code.contains(&address).then(|| self.core.decode(address))??;
        let cells = self.rewritten[(address - code.start) as usize..].get(..P::length(op) as usize)?;
        (!cells.contains(&true)).then_some((op, operands))
    }

    fn has_breakpoint(&self, address: u32) -> bool {
        self.breakpoints.is_some_and(|filter| filter.contains(address))
    }
}
