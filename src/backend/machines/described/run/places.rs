//! Lowers reads and writes. Every load and store of a path goes through `read` and `write`.

use super::error::ExecError;
use super::graph::{Form, Node, range_of};
use super::notes::{Detail, Location, Note, Shape};
use super::path::{Ended, Lowerer, Written};
use super::tasks::Task;
use super::value::{Purpose, Value};
use crate::backend::machines::described::model::meaning::{Expr, Lvalue};
use crate::backend::machines::described::model::parts::StackPart;
use crate::backend::text::expression::Operator::*;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::word::Word;

/// A place, and the reads that chose it.
#[derive(Clone, Copy)]
pub struct Chosen {
    pub location: Location,
    pub sources: u64,
    /// It is a word that starts at the end of the memory, and goes on at its start.
    wraps: bool,
}

impl From<Location> for Chosen {
    fn from(location: Location) -> Chosen {
        Chosen { location, sources: 0, wraps: false }
    }
}

impl Lowerer<'_> {
    pub fn word_of(&self, location: Location) -> Word {
        match location {
            Location::Register(slot) => self.parts.word_of_slot(slot),
            Location::Memory(_, 1) => self.parts.cell(),
            Location::Memory(..) => self.parts.word,
        }
    }

    fn is_within(&mut self, node: Node, low: i64, high: i64) -> Result<bool, Ended> {
        let condition = self.graph().within(node, low, high);
        self.decide(condition)
    }

    /// A number as an address up to `last`. A register with its top bit set names a high address.
    pub fn address(
        &mut self,
        node: Node,
        last: i64,
        wraps: bool,
        error: fn(i64) -> ExecError,
    ) -> Result<Node, Ended> {
        let (word, size) = (self.parts.word, i64::from(self.parts.addressable_cells));
        if wraps {
            let is_masked = size & (size - 1) == 0;
            return Ok(if !is_masked && self.is_within(node, 0, size - 1)? {
                node
            } else {
                self.graph().modulo(node, size)
            });
        }
        if self.is_within(node, 0, last)? {
            Ok(node)
        } else if word.is_binary()
            && self.is_within(node, -word.modulus(), (last - word.modulus()).min(-1))?
        {
            Ok(self.graph().with(Add, node, word.modulus()))
        } else {
            Err(self.refuse(error, node))
        }
    }

    pub fn place(&mut self, target: &Lvalue) -> Result<Chosen, Ended> {
        let parts = self.parts;
        match target {
            Lvalue::Slot(slot) => Ok(Location::Register(*slot).into()),
            Lvalue::Bank(number) => self.bank_register(number),
            Lvalue::Memory { address, cells } => {
                let Value { node, sources, .. } = self.value(address, Purpose::Address)?;
                let last = i64::from(parts.addressable_cells) - i64::from(*cells);
                let address = self.address(node, last, parts.addresses_wrap, ExecError::NoCell)?;
                let wraps = parts.addresses_wrap && *cells > 1 && !self.is_within(address, 0, last)?;
                Ok(Chosen { location: Location::Memory(address, *cells), sources, wraps })
            }
        }
    }

    fn bank_register(&mut self, number: &Expr) -> Result<Chosen, Ended> {
        let Value { node, sources, .. } = self.value(number, Purpose::Address)?;
        let (first, mut low, mut high) = (self.parts.bank.start, 0, self.parts.bank.len() as i64 - 1);
        if !self.is_within(node, low, high)? {
            return Err(self.refuse(ExecError::NoRegister, node));
        }
        while low < high {
            let middle = (low + high) / 2;
            if self.is_within(node, low, middle)? { high = middle } else { low = middle + 1 }
        }
        Ok(Chosen { sources, ..Location::Register(first + low as u8).into() })
    }

    /// The address of each cell of a place, and the position of its lowest bit in the whole.
    fn cells(&mut self, Chosen { location, wraps, .. }: Chosen) -> Vec<(Node, u32)> {
        let Location::Memory(first, count) = location else { return Vec::new() };
        let parts = self.parts;
        let cell = |index: u8| {
            let address = self.graph().with(Add, first, index);
            let address =
                if wraps { self.graph().modulo(address, parts.addressable_cells.into()) } else { address };
            (address, parts.shift_of(index, count))
        };
        (0..count).map(cell).collect()
    }

    fn cell_of(&mut self, value: Node, shift: u32) -> Node {
        let (moved, cell) = (self.graph().with(ShiftRight, value, shift), self.parts.cell());
        self.graph().wrap(moved, cell)
    }

    /// The cells that the path has written, the latest first: the address, the value and its sources.
    pub fn written_cells(&mut self) -> Vec<(Node, Node, u64)> {
        let mut cells = Vec::new();
        for Written { location, value, sources, .. } in self.written.clone().into_iter().rev() {
            for (address, shift) in self.cells(location.into()) {
                cells.push((address, self.cell_of(value, shift), sources));
            }
        }
        cells
    }

    /// What a place holds now, the sources of what the path has put there, and whether it has put all of it there.
    fn peek(&mut self, place: Chosen) -> Result<(Node, u64, bool), Ended> {
        let (word, cell) = (self.word_of(place.location), self.parts.cell());
        let own = self.written.iter().rfind(|written| written.location == place.location);
        let form = match (place.location, own) {
            (Location::Register(_), Some(own)) => return Ok((own.value, own.sources, own.is_result)),
            (Location::Register(slot), None) => Form::Register(slot),
            (Location::Memory(address, cells), _) => Form::Load(address, cells),
        };
        let (cells, mut found) = (self.cells(place), Vec::new());
        let written = if cells.is_empty() { Vec::new() } else { self.written_cells() };
        for &(address, _) in &cells {
            let mut own = None;
            for &(other, value, sources) in &written {
                let is_same = self.graph().binary(Equal, address, other);
                if own.is_none() && self.decide(is_same)? {
                    own = Some((value, sources));
                }
            }
            found.push(own);
        }
        if !place.wraps && found.iter().all(Option::is_none) {
            return Ok((self.graph().node(form, range_of(word)), 0, false));
        }
        let (mut whole, mut all_sources) = (self.graph().constant(0), 0);
        for (&(address, shift), own) in cells.iter().zip(&found) {
            let (value, sources) =
                own.unwrap_or_else(|| (self.graph().node(Form::Load(address, 1), range_of(cell)), 0));
            let part = self.graph().with(ShiftLeft, value, shift);
            (whole, all_sources) = (self.graph().binary(BitOr, whole, part), all_sources | sources);
        }
        Ok((self.graph().wrap(whole, word), all_sources, found.iter().all(Option::is_some)))
    }

    /// A place with its value, or else the cells of one that wraps, since no [`Location`] names those together.
    fn pieces(&mut self, place: Chosen, value: Node) -> Vec<(Location, Node)> {
        if !place.wraps {
            return vec![(place.location, value)];
        }
        let cells = self.cells(place).into_iter();
        cells.map(|(address, shift)| (Location::Memory(address, 1), self.cell_of(value, shift))).collect()
    }

    pub fn read(&mut self, place: Chosen, purpose: Purpose) -> Result<Value, Ended> {
        let (node, mut sources, is_own) = self.peek(place)?;
        for (location, value) in self.pieces(place, node) {
            let (mask, is_address) = (self.word_of(location).mask(), purpose == Purpose::Address);
            self.notes.push(Note::Read { location, mask, value, is_address, is_own });
            if !is_own {
                sources |= 1 << self.reads.min(63);
                self.reads += 1;
            }
        }
        Ok(Value::new(
            node,
            self.word_of(place.location),
            sources | place.sources,
            Shape::Place(place.location),
        ))
    }

    /// `value` must fit the place.
    pub fn write(&mut self, place: Chosen, value: Node, sources: u64, is_result: bool) -> Result<(), Ended> {
        if matches!(place.location, Location::Register(slot) if self.parts.is_read_only(slot)) {
            return Ok(());
        }
        for (location, new) in self.pieces(place, value) {
            let needs_old = !is_result || matches!(self.detail, Detail::Values | Detail::Formulas);
            let (old, old_sources, was_result) =
                if needs_old { self.peek(location.into())? } else { (new, 0, false) };
            let sources = if is_result { sources | place.sources | self.conditions } else { old_sources };
            // A watch wants the step's net change, and a value that is overwritten causes nothing.
            let is_net = self.detail == Detail::Values || (self.detail == Detail::Sources && is_result);
            let old = if is_net { self.retract_write(location).unwrap_or(old) } else { old };
            let mask = self.word_of(location).mask();
            self.notes.push(Note::Write { location, mask, old, new, is_result, sources });
            self.written.retain(|written| written.location != location);
            self.written.push(Written { location, value: new, sources, is_result: is_result || was_result });
        }
        Ok(())
    }

    /// Drops the notes of earlier writes to a place, and returns what it held before them.
    fn retract_write(&mut self, location: Location) -> Option<Node> {
        let graph = &mut self.emitter.graph;
        let is_same = |note: &mut Note| match (&*note, location) {
            (
                &Note::Write { location: Location::Memory(own, own_cells), .. },
                Location::Memory(address, cells),
            ) => {
                let is_equal = graph.binary(Equal, address, own);
                own_cells == cells && graph.known(is_equal) == Some(1)
            }
            (&Note::Write { location: own, .. }, _) => own == location,
            _ => false,
        };
        let first = self.notes.extract_if(.., is_same).reduce(|first, _| first);
        if let Some(Note::Write { old, .. }) = first { Some(old) } else { None }
    }

    /// Makes room on a stack, and returns the place to fill.
    pub fn grow(&mut self, part: Option<StackPart>) -> Result<Chosen, Ended> {
        self.stack_word(part, true, true)
    }

    /// The place of the word on top of a stack.
    pub fn top(&mut self, part: Option<StackPart>, pops: bool) -> Result<Chosen, Ended> {
        self.stack_word(part, false, pops)
    }

    fn stack_word(&mut self, part: Option<StackPart>, pushes: bool, moves: bool) -> Result<Chosen, Ended> {
        let Some(part) = part else {
            return Err(self.fail(Task::Fail(ExecError::Common(Fault::EmptyStack))));
        };
        let (register, word) = (Location::Register(part.slot).into(), self.parts.word_of_slot(part.slot));
        let (pointer, sources, _) = self.peek(register)?;
        let usual = self.loaded.usual_pushes(part);
        // A pop starts where a push has ended.
        let (by, past) = if pushes { (part.stride(), 0) } else { (-part.stride(), part.stride()) };
        let (address, moved) = if self.is_within(pointer, usual.low + past, usual.high + past)? {
            (self.graph().with(Add, pointer, usual.offset - past), self.graph().with(Add, pointer, by))
        } else {
            let pattern = self.graph().with(BitAnd, pointer, word.mask());
            let task = if pushes { Task::Push } else { Task::Top }(part, self.emitter.operand(pattern));
            // Only a fault has the pointer among its causes.
            let told = (self.notes.len(), self.reads);
            self.read(register, Purpose::Address)?;
            let address = self.attempt(task, (0, u32::MAX.into()))?;
            self.notes.truncate(told.0);
            self.reads = told.1;
            let moved = self.graph().with(Add, pattern, by);
            let moved = self.graph().modulo(moved, part.stack.modulus as i64);
            (address, self.graph().wrap(moved, word))
        };
        if moves {
            self.write(register, moved, 0, false)?;
        }
        Ok(Chosen { sources, ..Location::Memory(address, part.stack.word_cells).into() })
    }
}
