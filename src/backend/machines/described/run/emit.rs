//! Picks the operations for a path. A value gets one only when something asks for it.

use super::code::Code;
use super::graph::{Form, Graph, Node, Range};
use super::op::{DISCARD, FIRST_CONSTANT, INNER, Kind, Op, Operand, Slot, Values};
use super::tasks::Task;
use crate::backend::text::expression::Operator::*;
use crate::backend::vm::word::Word;

/// The address, the number of cells and the value.
type Store = (Node, u8, Node);

pub struct Emitter<'a> {
    pub graph: Graph,
    pub code: &'a mut Code,
    values: &'a mut Values,
    /// Where each node is kept, once it has been worked out.
    homes: Vec<Option<Operand>>,
    /// Where the value is kept that each register had before the step.
    register_homes: [Slot; DISCARD as usize],
    last_temporary: Slot,
    /// The node whose operation counts the step's overflow.
    counted: Option<Node>,
    /// How many operations and tasks there were before this path.
    pub start: (usize, usize),
    /// The slots have run out, so the operations are of no use.
    pub is_exhausted: bool,
}

impl<'a> Emitter<'a> {
    pub fn new(word: Word, code: &'a mut Code, values: &'a mut Values) -> Emitter<'a> {
        Emitter {
            graph: Graph { word, forms: Vec::new(), ranges: Vec::new() },
            start: (code.ops.len(), code.tasks.len()),
            code,
            values,
            homes: Vec::new(),
            register_homes: std::array::from_fn(|slot| slot as Slot),
            last_temporary: DISCARD,
            counted: None,
            is_exhausted: false,
        }
    }

    /// Drops the operations so far.
    pub fn rewind(&mut self) {
        self.code.ops.truncate(self.start.0);
        self.code.tasks.truncate(self.start.1);
    }

    pub fn push(&mut self, op: Op) {
        self.code.ops.push(Op { next: INNER + self.code.ops.len() as u32 + 1, ..op });
    }

    fn temporary(&mut self, is_wide: bool) -> Slot {
        let last = self.last_temporary + 1 + Slot::from(is_wide);
        self.is_exhausted |= last >= FIRST_CONSTANT;
        if self.is_exhausted { DISCARD } else { std::mem::replace(&mut self.last_temporary, last) + 1 }
    }

    fn constant(&mut self, value: i64) -> Slot {
        let Ok(free) = Slot::try_from(usize::from(FIRST_CONSTANT) + self.code.constants.len()) else {
            self.is_exhausted = true;
            return DISCARD;
        };
        let slot = *self.code.constants.entry(value).or_insert(free);
        self.values[usize::from(slot)] = value;
        slot
    }

    fn home(&self, node: Node) -> Option<Operand> {
        self.homes.get(node.0).copied().flatten()
    }

    fn set_home(&mut self, node: Node, slot: Slot, is_wide: bool) -> Operand {
        self.homes.resize(self.graph.forms.len(), None);
        *self.homes[node.0].insert(Operand { slot, is_wide })
    }

    /// Its form, if it has yet to be worked out, so that it can be fused with its user.
    fn pending(&self, node: Node) -> Option<Form> {
        (self.home(node).is_none() && self.graph.known(node).is_none()).then(|| self.graph.forms[node.0])
    }

    pub fn operand(&mut self, node: Node) -> Operand {
        let slot = match (self.graph.known(node), self.home(node), self.graph.forms[node.0]) {
            (Some(value), ..) => self.constant(value),
            (_, Some(home), _) => return home,
            (.., Form::Register(slot)) => self.register_homes[usize::from(slot)],
            (.., Form::Task(slot)) => slot,
            _ => {
                let is_wide = !self.graph.is_narrow(node);
                let slot = self.temporary(is_wide);
                self.compute(node, slot);
                return self.set_home(node, slot, is_wide);
            }
        };
        Operand { slot, is_wide: false }
    }

    pub fn slot(&mut self, node: Node) -> Slot {
        self.operand(node).slot
    }

    fn pair(&mut self, kind: Kind, left: Node, right: Node) -> Op {
        Op { left: self.slot(left), right: self.slot(right), ..Op::new(kind) }
    }

    fn task_op(&mut self, task: Task) -> Op {
        self.code.tasks.push(task);
        Op { extra: self.code.tasks.len() as u32 - 1, ..Op::new(Kind::Task) }
    }

    /// Runs a task at this point.
    pub fn task(&mut self, task: Task, range: Range) -> Node {
        let op = Op { target: self.temporary(false), ..self.task_op(task) };
        self.push(op);
        self.graph.node(Form::Task(op.target), range)
    }

    fn compute(&mut self, node: Node, target: Slot) {
        let test = self.test(node);
        let op = match self.graph.forms[node.0] {
            _ if let Some(test) = test => test,
            Form::Load(address, cells) => {
                self.access([Kind::LoadAt, Kind::Load, Kind::LoadWord], address, cells)
            }
            Form::Fit(exact) => Op { flag: self.counted == Some(node), ..self.fit(exact) },
            Form::Binary(operator, left, right) => {
                let shifts_far =
                    matches!(operator, ShiftLeft | ShiftRight) && !self.graph.lies_in(right, (0, 62));
                if shifts_far || ![node, left, right].iter().all(|&node| self.graph.is_narrow(node)) {
                    let sides = [self.operand(left), self.operand(right)];
                    self.task_op(Task::Wide(operator, sides, !self.graph.is_narrow(node)))
                } else {
                    Op {
                        operator,
                        ..self.pair(if operator == Add { Kind::Add } else { Kind::Binary }, left, right)
                    }
                }
            }
            _ => Op { left: self.slot(node), ..Op::new(Kind::Copy) },
        };
        self.push(Op { target, ..op });
    }

    /// A comparison as a [`Kind::Test`].
    fn test(&mut self, node: Node) -> Option<Op> {
        let (left, right, span, flag) = match self.graph.forms[node.0] {
            Form::Within(value, low, high) => (value, self.graph.constant(low), high - low, false),
            form if !form.inputs().all(|input| self.graph.is_narrow(input)) => return None,
            Form::Binary(operator @ (Equal | Unequal), left, right) => (left, right, 0, operator == Unequal),
            Form::Binary(operator @ (AtLeast | Less), left, right) => {
                (left, right, i64::MAX, operator == Less)
            }
            Form::Binary(operator @ (AtMost | Greater), left, right) => {
                (right, left, i64::MAX, operator == Greater)
            }
            _ => return None,
        };
        Some(Op { flag, extra: self.constant(span).into(), ..self.pair(Kind::Test, left, right) })
    }

    /// A branch on a condition that is 0 or 1. It has `flag` if it is taken where that is 0.
    pub fn branch(&mut self, condition: Node) -> Op {
        let test = self.test(condition).unwrap_or_else(|| {
            let zero = self.constant(0);
            Op {
                flag: true,
                left: self.slot(condition),
                right: zero,
                extra: zero.into(),
                ..Op::new(Kind::Test)
            }
        });
        Op { kind: Kind::Branch, target: test.extra as Slot, ..test }
    }

    fn fit(&mut self, exact: Node) -> Op {
        let word = self.graph.word;
        let near = ((word.min() - word.modulus()).into(), (word.max() + word.modulus()).into());
        match self.pending(exact) {
            Some(Form::Binary(operator @ (Add | Subtract), left, right))
                if self.graph.lies_in(exact, near)
                    && self.graph.is_narrow(left)
                    && self.graph.is_narrow(right) =>
            {
                let kinds = if operator == Add {
                    [Kind::Sum, Kind::SumCell]
                } else {
                    [Kind::Difference, Kind::DifferenceCell]
                };
                match self.pending(right) {
                    Some(Form::Load(address, 1)) if let Some(address) = self.graph.known(address) => {
                        Op { left: self.slot(left), extra: address as u32, ..Op::new(kinds[1]) }
                    }
                    _ => self.pair(kinds[0], left, right),
                }
            }
            _ => Op { left: self.slot(exact), ..Op::new(Kind::Fit) },
        }
    }

    fn access(&mut self, [at, cell, word]: [Kind; 3], address: Node, cells: u8) -> Op {
        if let (Some(address), 1) = (self.graph.known(address), cells) {
            return Op { extra: address as u32, ..Op::new(at) };
        }
        let (sum, mask) = match self.pending(address) {
            Some(Form::Binary(BitAnd, sum, mask)) if let Some(mask) = self.graph.known(mask) => {
                (sum, mask as u32)
            }
            _ => (address, u32::MAX),
        };
        let (left, right) = match self.pending(sum) {
            Some(Form::Binary(Add, left, right)) => (left, right),
            _ => (sum, self.graph.constant(0)),
        };
        Op { extra: mask, ..self.pair(if cells == 1 { cell } else { word }, left, right) }
    }

    /// The nodes that are still to be worked out or read for `roots`, once `done` is.
    fn needed(&self, roots: impl Iterator<Item = Node>, done: Option<Node>) -> Vec<Node> {
        let mut is_needed = vec![false; self.graph.forms.len()];
        roots.for_each(|root| is_needed[root.0] = true);
        let visit = |&node: &Node| {
            let is_done = done == Some(node) && !matches!(self.graph.forms[node.0], Form::Register(_));
            let form = self.pending(node).filter(|_| is_needed[node.0] && !is_done);
            form.iter().flat_map(|form| form.inputs()).for_each(|input| is_needed[input.0] = true);
            form.is_some()
        };
        (0..self.graph.forms.len()).rev().map(Node).filter(visit).collect()
    }

    /// Whether a register's old value is still needed for `roots`, once `done` is worked out.
    fn is_live(&self, slot: u8, roots: impl Iterator<Item = Node>, done: Option<Node>) -> bool {
        self.needed(roots, done).iter().any(|node| self.graph.forms[node.0] == Form::Register(slot))
    }

    /// Keeps a register's old value in a temporary.
    fn save(&mut self, slot: u8) {
        let target = self.temporary(false);
        self.push(Op { target, left: slot.into(), ..Op::new(Kind::Copy) });
        self.register_homes[usize::from(slot)] = target;
    }

    /// Counts an overflow if any exact result differs from what was stored of it. Where one wrap can do the
    /// counting, that is returned, and must be kept by the commit.
    pub fn count_overflow(&mut self, results: &[(Node, Node)]) -> Option<Node> {
        if let [(exact, stored)] = *results
            && self.pending(stored) == Some(Form::Fit(exact))
        {
            self.counted = Some(stored);
        } else if !results.is_empty() {
            let any = results.iter().fold(self.graph.constant(0), |any, &(exact, stored)| {
                let differs = self.graph.binary(Unequal, exact, stored);
                self.graph.binary(BitOr, any, differs)
            });
            let left = self.slot(any);
            self.push(Op { left, ..Op::new(Kind::Overflow) });
        }
        self.counted
    }

    /// Makes the writes, after which nothing may fail. The nodes in `kept` can be asked for afterwards.
    pub fn commit(&mut self, mut registers: Vec<(u8, Node)>, stores: &[Store], kept: &[Node]) {
        self.store_all(stores, registers.iter().map(|&(_, node)| node).chain(kept.iter().copied()));
        let signs = self.take_signs(&mut registers);
        let kept_for_signs = || kept.iter().copied().chain(signs.map(|(subject, _)| subject));
        while !registers.is_empty() {
            let is_live = |&(slot, node): &(u8, Node)| {
                let others = registers.iter().filter(|other| other.0 != slot).map(|other| other.1);
                self.is_live(slot, others.chain(kept_for_signs()), Some(node))
            };
            let free = registers.iter().position(|write| !is_live(write));
            let (slot, node) = registers.remove(free.unwrap_or(0));
            if free.is_none() {
                self.save(slot);
            }
            if matches!(self.pending(node), None | Some(Form::Register(_))) {
                let left = self.slot(node);
                self.push(Op { target: slot.into(), left, ..Op::new(Kind::Copy) });
            } else {
                self.compute(node, slot.into());
                self.set_home(node, slot.into(), false);
            }
        }
        if let Some((subject, flags)) = signs {
            for slot in flags.into_iter().filter(|&slot| Slot::from(slot) != DISCARD) {
                if self.is_live(slot, kept.iter().copied(), None) {
                    self.save(slot);
                }
            }
            let left = self.slot(subject);
            match self.code.ops[self.start.0..].last_mut() {
                Some(op) if op.target == left && op.kind <= Kind::LoadWord => op.signs = Some(flags),
                _ => self.push(Op { left, signs: Some(flags), ..Op::new(Kind::Copy) }),
            }
        }
        self.counted.map(|node| self.slot(node));
    }

    fn store_all(&mut self, stores: &[Store], later: impl Iterator<Item = Node>) {
        let store = |&(address, cells, value): &Store| Op {
            target: self.slot(value),
            ..self.access([Kind::StoreAt, Kind::Store, Kind::StoreWord], address, cells)
        };
        let ops: Vec<Op> = stores.iter().map(store).collect();
        for node in self.needed(later, None) {
            if !ops.is_empty() && matches!(self.graph.forms[node.0], Form::Load(..)) {
                self.slot(node);
            }
        }
        ops.into_iter().for_each(|op| self.push(op));
    }

    /// Takes out the writes that say whether one value is below, at or above 0, for the operation that works it out to make.
    fn take_signs(&self, registers: &mut Vec<(u8, Node)>) -> Option<(Node, [u8; 3])> {
        let sign_test = |node: Node| match self.pending(node)? {
            Form::Binary(operator, subject, zero)
                if self.graph.known(zero) == Some(0) && self.graph.is_narrow(subject) =>
            {
                Some((subject, [Less, Equal, Greater].iter().position(|&own| own == operator)?))
            }
            _ => None,
        };
        let (subject, _) = registers.iter().find_map(|&(_, node)| sign_test(node))?;
        let mut flags = [DISCARD as u8; 3];
        registers.retain(|&(slot, node)| match sign_test(node) {
            Some((tested, sign)) if tested == subject && flags[sign] == DISCARD as u8 => {
                flags[sign] = slot;
                false
            }
            _ => true,
        });
        Some((subject, flags))
    }
}
