//! Computes a slice in one sweep backwards, in memory that does not grow with the run.

mod course;

use super::criterion::Criterion;
use super::graph::{Graph, Position};
use super::nodes::{Edge, Link, Node, Occurrences, Slice, Source, Target};
use super::wants::{Answered, Asker, Wants};
use crate::backend::timeline::edit::Edit;
use crate::backend::timeline::history::History;
use crate::backend::timeline::search::{Cancelled, Pulse};
use crate::backend::vm::exec::flows::{FlowLog, PackedPlace, PlaceUse, StepFlow, Use, registers_in};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, Snapshot, State};

/// Past this many nodes, instructions are only counted.
const MAX_NODES: usize = 200;
/// No instruction takes more cells than this.
const MAX_INSTRUCTION_CELLS: u32 = 8;

/// What the sweep knows of the instruction at an address.
#[derive(Clone, Copy, Default)]
struct Entry {
    position: Position,
    occurrences: Occurrences,
    /// The registers that its steps in the slice read.
    reads: u64,
    /// 0 where it has none.
    node: u16,
    /// For each way that it can go, the generation of wants that it was last checked against.
    checked: [u16; 2],
}

struct Sweep<'a> {
    program: &'a Program,
    graph: &'a Graph,
    /// The state that the sweep starts from, for the code that has been changed.
    state: &'a State,
    criterion: Criterion,
    /// The changes from outside that the sweep has yet to pass.
    edits: &'a [Edit],
    entries: Vec<Entry>,
    nodes: Vec<Node>,
    wants: Wants,
    /// The calls in progress at the step at hand.
    depth: u64,
    /// And at the step that the sweep starts from.
    last_depth: u64,
    /// Goes up with each node, as only a node's wants can make a branch matter for what it avoided.
    generation: u16,
    /// The earliest node so far, unless a branch or call lies between it and the step at hand.
    arriving: Option<usize>,
}

impl History {
    /// The causes behind `criterion`, among the steps up to `moment`.
    pub fn slice(
        &self,
        graph: &Graph,
        moment: &Snapshot,
        criterion: Criterion,
        pulse: Pulse,
    ) -> Result<Slice, Cancelled> {
        let program = self.program();
        let step = moment.step();
        let mut sweep = Sweep {
            program,
            graph,
            state: &moment.state,
            criterion,
            edits: &self.edits()[..self.edits().partition_point(|edit| edit.step <= step)],
            entries: Vec::new(),
            nodes: vec![Node { step: step + 1, address: moment.state.pc, edges: Vec::new() }],
            wants: Wants::new(program.architecture.slot_count()),
            depth: moment.calls.depth(),
            last_depth: moment.calls.depth(),
            generation: 1,
            arriving: None,
        };
        sweep.begin();
        self.sweep_back(step, pulse, |log, end| {
            sweep.cross(log, end);
            !sweep.wants.is_empty() || sweep.is_searching() || sweep.arriving.is_some()
        })?;
        sweep.pass_edits(0);
        sweep.link_start_values(&self.checkpoints.restore_before(0).state);
        let occurrences = (0..).zip(sweep.entries.iter().map(|entry| entry.occurrences));
        Ok(Slice { occurrences: occurrences.filter(|(_, own)| own.count > 0).collect(), nodes: sweep.nodes })
    }
}

impl Sweep<'_> {
    fn begin(&mut self) {
        for (instruction, position) in self.graph.code.iter().zip(self.graph.positions()) {
            self.entry(instruction.address).position = position;
        }
        for place in self.criterion.places.clone() {
            self.wants.list_value(place, 0, Link::Value(place));
        }
        if self.criterion.wants_control {
            self.want_course(0, self.state.pc);
        }
    }

    /// Whether the step that the criterion names is still to be found.
    fn is_searching(&self) -> bool {
        let Criterion { last_step, last_in_source, addresses, rivals, .. } = &self.criterion;
        *last_step || *last_in_source || !addresses.is_empty() || !rivals.is_empty()
    }

    #[inline(always)]
    fn entry(&mut self, address: u32) -> &mut Entry {
        if address as usize >= self.entries.len() {
            std::hint::cold_path();
            self.entries.resize(address as usize + 1, Entry::default());
        }
        &mut self.entries[address as usize]
    }

    /// Goes back through a stretch that ends at step `end`.
    #[inline(never)]
    fn cross(&mut self, log: &FlowLog, end: u64) {
        let mut is_searching = self.is_searching();
        let mut edit_step = self.edits.last().map_or(0, |edit| edit.step);
        for ((flow, uses), step) in log.latest_first().zip((1..=end).rev()) {
            if step <= edit_step {
                self.pass_edits(step);
                edit_step = self.edits.last().map_or(0, |edit| edit.step);
            }
            let mut asker = self.answer_writes(step, flow, uses);
            let control = self.entry(flow.address).position.control;
            if (control != Control::Next || flow.depth_change != 0) && !self.criterion.data_only {
                asker = self.answer_course(step, flow).or(asker);
            }
            if is_searching && self.search(step, flow, uses, asker.is_some()) {
                is_searching = self.is_searching();
            } else if !self.wants.answered.is_empty() {
                self.add_step(step, flow, uses, asker);
            } else if let Some(asker) = asker {
                if self.entries[flow.address as usize].occurrences.count == 0 {
                    self.add_step(step, flow, uses, Some(asker));
                } else {
                    self.count(step, flow, uses);
                }
            }
        }
    }

    #[inline(always)]
    fn answer_writes(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse]) -> Option<Asker> {
        let mut asker = None;
        // The later of two writes to a place is the one that counts.
        for entry in uses.iter().rev() {
            match entry.unpack() {
                (Use::Read, _) => {}
                (Use::Write, place) => asker = self.wants.answer(place).or(asker),
                (Use::Advance, place) => {
                    let known = self.wants.answered.len();
                    if self.wants.answer(place).is_some() {
                        self.link_from(known, Target::Leaf(Source::Advance(step)));
                    }
                }
            }
        }
        self.wants.answer_registers(flow.writes).or(asker)
    }

    /// Takes up the wants that a jump, branch, call or return answers.
    #[inline(always)]
    fn answer_course(&mut self, step: u64, flow: &StepFlow) -> Option<Asker> {
        let Entry { position, checked, .. } = &self.entries[flow.address as usize];
        let (position, is_checked) = (*position, checked[usize::from(flow.jumped)] == self.generation);
        self.depth = self.depth.wrapping_add_signed(-i64::from(flow.depth_change));
        let mut asker = None;
        if flow.depth_change > 0 {
            asker = self.wants.answer_control(self.depth + 1, Link::Call, |_| true);
        }
        if position.is_branch() {
            let decides = |block| position.decides(flow.jumped, block);
            asker = self.wants.answer_control(self.depth, Link::Branch, decides).or(asker);
        }
        if !is_checked {
            self.check_course(step, flow);
        }
        asker
    }

    /// Adds the step, and says so, where the criterion names it.
    #[inline(never)]
    fn search(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse], is_needed: bool) -> bool {
        let criterion = &mut self.criterion;
        let with_reads =
            criterion.last_step || (criterion.last_in_source && self.graph.node_at(flow.address).is_some());
        let halts = std::mem::take(&mut criterion.halt);
        let link = if with_reads || criterion.addresses.contains(&flow.address) {
            (criterion.last_step, criterion.last_in_source) = (false, false);
            criterion.addresses.clear();
            Link::Subject
        } else if halts {
            Link::Halt
        } else {
            if criterion.rivals.contains(&flow.address) {
                criterion.rivals.clear();
            }
            return false;
        };
        self.wants.answered.push(Answered::new(0, link));
        // What a line read has no part in why it ran, unless something else needs its result.
        let mut flow = *flow;
        let uses = if with_reads || is_needed || self.criterion.data_only {
            uses
        } else {
            flow.reads = 0;
            &[]
        };
        self.add_step(step, &flow, uses, None);
        true
    }

    /// Counts a step of the slice, and wants its own causes.
    #[inline(always)]
    fn count(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse]) {
        let entry = &mut self.entries[flow.address as usize];
        entry.occurrences.count += 1;
        entry.occurrences.first_step = step;
        if flow.overflowed {
            entry.occurrences.wraps += 1;
            entry.occurrences.first_wrap = Some(step);
        }
        entry.reads |= flow.reads;
        self.wants.registers |= flow.reads;
        for entry in uses {
            if let (Use::Read, place) = entry.unpack() {
                self.wants.want_cells(place, flow.address);
            }
        }
        if !self.criterion.data_only {
            self.wants.want_control(self.depth, &entry.position, flow.address, None);
        }
    }

    /// Links a step of the slice to those that asked for it, and gives it a node if its instruction has none.
    #[cold]
    fn add_step(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse], asker: Option<Asker>) {
        let is_new = self.entries[flow.address as usize].occurrences.count == 0;
        let node = self.nodes.len();
        let target = match (is_new, node < MAX_NODES) {
            (true, true) => Target::Node(node),
            (true, false) => Target::Leaf(Source::Cut(step)),
            (false, _) => Target::Leaf(Source::Repeat(step)),
        };
        self.link(target, asker.filter(|_| is_new));
        self.count(step, flow, uses);
        if target != Target::Node(node) {
            return;
        }
        self.nodes.push(Node { step, address: flow.address, edges: Vec::new() });
        self.entries[flow.address as usize].node = node as u16;
        let cells = uses.iter().map(|entry| entry.unpack()).filter(|(kind, _)| *kind == Use::Read);
        for place in registers_in(flow.reads).chain(cells.map(|(_, place)| place.unpack())) {
            self.wants.list_value(place, node, Link::Value(place));
        }
        self.want_course(node, flow.address);
    }

    /// Asks how the run came to a node's instruction, and who changed that instruction.
    fn want_course(&mut self, node: usize, address: u32) {
        if !self.criterion.data_only {
            let position = self.entry(address).position;
            self.wants.want_control(self.depth, &position, address, Some(node));
            self.arriving = Some(node);
            self.generation += 1;
        }
        if self.program.rewritten(self.state, address).is_some() {
            let next = self.graph.node_at(address).and_then(|node| self.graph.code.get(node + 1));
            let end = next.map_or(u32::MAX, |next| next.address).min(address + MAX_INSTRUCTION_CELLS);
            let architecture = &self.program.architecture;
            let is_changed = |&cell: &Place| {
                architecture.read(self.state, cell) != architecture.read(&self.program.initial, cell)
            };
            for cell in (address..end.min(architecture.cells())).map(Place::cell).filter(is_changed) {
                self.wants.list_value(cell, node, Link::Code);
            }
        }
    }

    /// Links the nodes that were answered to `target`. Where there are none, it links the node of the
    /// instruction that asked, so that what came before a loop is not lost.
    fn link(&mut self, target: Target, asker: Option<Asker>) {
        if !self.wants.answered.is_empty() {
            return self.link_from(0, target);
        }
        let asked = match asker {
            Some(Asker::Instruction(reader, link)) => {
                self.entries.get(reader as usize).map(|entry| (entry, link))
            }
            Some(Asker::Registers(mask)) => {
                let entries = self.nodes[1..].iter().map(|node| &self.entries[node.address as usize]);
                let reader = entries
                    .filter(|entry| entry.reads & mask != 0)
                    .min_by_key(|entry| entry.occurrences.first_step);
                reader.and_then(|entry| Some((entry, Link::Value(registers_in(entry.reads & mask).next()?))))
            }
            None => None,
        };
        if let Some((entry, link)) = asked.filter(|(entry, _)| entry.node > 0) {
            let edges = &mut self.nodes[usize::from(entry.node)].edges;
            if edges.len() < MAX_NODES {
                edges.push(Edge { link, target, from_earlier_round: true, distance: 0 });
            }
        }
    }

    /// Links the nodes that were answered, from the `first` of them on.
    #[cold]
    fn link_from(&mut self, first: usize, target: Target) {
        for Answered { node, link, distance } in self.wants.answered.drain(first..) {
            let edge = Edge { link, target, from_earlier_round: false, distance };
            if !self.nodes[node].edges.contains(&edge) {
                self.nodes[node].edges.push(edge);
            }
        }
    }

    /// Goes back over the changes from outside that were made at `step` or later.
    #[cold]
    fn pass_edits(&mut self, step: u64) {
        while let [earlier @ .., edit] = self.edits
            && edit.step >= step
        {
            self.edits = earlier;
            let step = edit.step;
            let source = match edit.value() {
                Some(_) if edit.is_override() => Source::Override(step),
                Some((place, new)) => {
                    Source::Set { step, place, value: self.program.architecture.word_of(place).value(new) }
                }
                None => Source::SetCounter(step),
            };
            let mut asker =
                edit.places().filter_map(|place| self.wants.answer(PackedPlace::new(place))).last();
            if source == Source::SetCounter(step) {
                self.wants
                    .answered
                    .extend(self.arriving.take().map(|node| Answered::new(node, Link::Branch)));
                asker = self.wants.answer_control(self.depth, Link::Branch, |_| true);
            }
            self.link(Target::Leaf(source), asker);
        }
    }

    /// What is still wanted was never written.
    fn link_start_values(&mut self, start: &State) {
        let architecture = &self.program.architecture;
        let leaf = |place| Target::Leaf(Source::Start { place, value: architecture.value(start, place) });
        for want in self.wants.values.clone() {
            let Link::Value(place) = want.link else { continue };
            let is_open = |slot| {
                self.wants
                    .values
                    .iter()
                    .any(|other| (other.node, other.link, other.slot) == (want.node, want.link, slot))
            };
            let is_whole = architecture.slots(place).all(is_open);
            self.wants.answered.push(Answered::new(want.node, want.link));
            self.link_from(
                0,
                leaf(if is_whole { place } else { Place::cell((want.slot - REGISTER_SLOTS) as u32) }),
            );
        }
        for want in self.wants.values.clone() {
            let place = want
                .slot
                .checked_sub(REGISTER_SLOTS)
                .map_or(Place::Register(want.slot as u8), |cell| Place::cell(cell as u32));
            self.wants.answer(PackedPlace::new(place));
        }
        self.wants.answered.clear();
        // These only earlier rounds have read.
        for place in registers_in(self.wants.registers) {
            self.link(leaf(place), Some(Asker::Registers(1 << place.slot_range().start)));
        }
        let cells: Vec<(u32, u32)> = self.wants.cells().take(MAX_NODES).collect();
        for (address, reader) in cells {
            let word = self.program.word_at(address);
            let is_open =
                |slot: usize| self.wants.cells().any(|(own, _)| own as usize + REGISTER_SLOTS == slot);
            let is_variable =
                self.program.data_name(address).is_some() && architecture.slots(word).all(is_open);
            let place = if is_variable { word } else { Place::cell(address) };
            if self.wants.answer(PackedPlace::new(place)).is_some() {
                self.link(leaf(place), Some(Asker::Instruction(reader, Link::Value(place))));
            }
        }
    }
}
