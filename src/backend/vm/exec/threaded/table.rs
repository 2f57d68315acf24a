//! Decodes the code, and tells when that must be done again.

use std::ops::Range;

use super::decoder::{Decoder, Threadable};
use super::handlers;
use super::runner::{Handler, Slot};
use crate::backend::vm::exec::probes::AddressFilter;
use crate::backend::vm::state::State;

/// The decoded code, with all that it was made from. It is kept between the many calls of a long run.
pub struct Table<P: Threadable> {
    pub code: Range<u32>,
    /// For each address of the code, whether the program has written it. What changed once is apt to change
    /// again, so no entry relies on such a cell.
    pub rewritten: Vec<bool>,
    /// Steps that have run without entries since they were last made.
    pub undecoded_steps: u64,
    /// One for each address, since a program may jump into the middle of an instruction.
    entries: Vec<Entry<P>>,
    bytes: Vec<u8>,
}

struct Entry<P: Threadable> {
    handler: Handler<P>,
    operands: P::Operands,
    has_breakpoint: bool,
}

impl<P: Threadable> Table<P> {
    pub fn new(code: Range<u32>) -> Self {
        let rewritten = vec![false; code.len()];
        Table { code, rewritten, undecoded_steps: 0, entries: Vec::new(), bytes: Vec::new() }
    }

    pub fn decode(&mut self, processor: &P, state: &mut State, breakpoints: Option<&AddressFilter>) {
        self.bytes = self.bytes_of(state).to_vec();
        let builder =
            EntryBuilder::<P> { core: processor.start(state), breakpoints, rewritten: &self.rewritten };
        self.entries = self.code.clone().map(|address| builder.entry(address)).collect();
        self.undecoded_steps = 0;
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// Whether the entries hold for this state, which a `set`, a seek or another observer may have changed.
    pub fn is_valid_for(&self, state: &State, breakpoints: Option<&AddressFilter>) -> bool {
        let same_breakpoints = || {
            let mut entries = self.code.clone().zip(&self.entries);
            entries.all(|(address, entry)| entry.has_breakpoint == has_breakpoint(breakpoints, address))
        };
        !self.entries.is_empty() && self.has_same_code(self.bytes_of(state)) && same_breakpoints()
    }

    pub fn slots<'t>(&self) -> Vec<Slot<'t, P>> {
        let slot = |(address, &Entry { handler, operands, .. })| Slot {
            address,
            handler,
            operands,
            target: Default::default(),
        };
        self.code.clone().zip(&self.entries).map(slot).collect()
    }

    fn has_same_code(&self, bytes: &[u8]) -> bool {
        let Some(size) = P::CODE_CELL_BYTES.filter(|_| bytes != self.bytes) else { return true };
        let cells = bytes.chunks_exact(size).zip(self.bytes.chunks_exact(size));
        cells.zip(&self.rewritten).all(|((now, then), &rewritten)| rewritten || now == then)
    }

    fn bytes_of<'s>(&self, state: &'s State) -> &'s [u8] {
        let size = P::CODE_CELL_BYTES.unwrap_or(0);
        &state.memory[self.code.start as usize * size..][..self.code.len() * size]
    }
}

#[inline(always)]
pub fn has_breakpoint(breakpoints: Option<&AddressFilter>, address: u32) -> bool {
    breakpoints.is_some_and(|filter| filter.contains(address))
}

struct EntryBuilder<'a, P: Threadable> {
    core: P::Running<'a>,
    breakpoints: Option<&'a AddressFilter>,
    rewritten: &'a [bool],
}

impl<P: Threadable> EntryBuilder<'_, P> {
    fn entry(&self, address: u32) -> Entry<P> {
        let decoded = self.decode(address);
        let has_breakpoint = has_breakpoint(self.breakpoints, address);
        let handler = if has_breakpoint {
            handlers::pause
        } else {
            decoded.and_then(|(op, _)| self.handler(address, op)).unwrap_or(handlers::undecoded)
        };
        Entry { handler, operands: decoded.map(|(_, operands)| operands).unwrap_or_default(), has_breakpoint }
    }

    /// Fuses `op` with the instruction after it where that is possible.
    fn handler(&self, address: u32, op: P::Op) -> Option<Handler<P>> {
        let following = address + P::length(op);
        let second = self.decode(following).filter(|_| !has_breakpoint(self.breakpoints, following));
        second.and_then(|(second, _)| handlers::for_pair(op, second)).or_else(|| handlers::for_single(op))
    }

    /// The instruction at `address`, if all of it lies in code that the program has not written.
    fn decode(&self, address: u32) -> Option<(P::Op, P::Operands)> {
        let code = self.core.code();
        let (op, operands) = code.contains(&address).then(|| self.core.decode(address))??;
        let cells = self.rewritten[(address - code.start) as usize..].get(..P::length(op) as usize)?;
        (!cells.contains(&true)).then_some((op, operands))
    }
}
