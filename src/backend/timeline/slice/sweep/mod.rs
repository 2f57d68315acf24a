//! Computes a slice in one sweep backwards, in memory that does not grow with the run.

mod control;

use super::criterion::Criterion;
use super::dependences::{Dependences, Dependent, Resolved};
use super::graph::{ControlInfo, Graph};
use super::nodes::{Edge, EdgeTarget, Link, Node, Occurrences, Slice, Source};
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
    info: ControlInfo,
    occurrences: Occurrences,
    /// The registers that its steps in the slice read.
    reads: u64,
    /// 0 where it has none.
    node: u16,
    /// For not jumping and for jumping, the generation at which `check_jump` last saw it.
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
    open: Dependences,
    /// The call depth at the current step.
    depth: u64,
    /// The call depth at the step that the sweep starts from.
    last_depth: u64,
    /// Goes up with each node, since only a new node can make an avoided write matter.
    generation: u16,
    /// The earliest node so far, until the sweep meets the jump, branch or call that led to it.
    arriving: Option<usize>,
}

impl History {
    /// The causes behind `criterion`, among the steps up to `snapshot`.
    pub fn slice(
        &self,
        graph: &Graph,
        snapshot: &Snapshot,
        criterion: Criterion,
        pulse: Pulse,
    ) -> Result<Slice, Cancelled> {
        let program = self.program();
        let step = snapshot.step();
        let mut sweep = Sweep {
            program,
            graph,
            state: &snapshot.state,
            criterion,
            edits: &self.edits()[..self.edits().partition_point(|edit| edit.step <= step)],
            entries: Vec::new(),
            nodes: vec![Node { step: step + 1, address: snapshot.state.pc, edges: Vec::new() }],
            open: Dependences::new(program.architecture.slot_count()),
            depth: snapshot.calls.depth(),
            last_depth: snapshot.calls.depth(),
            generation: 1,
            arriving: None,
        };
        sweep.begin();
        self.sweep_back(step, pulse, |log, end| {
            sweep.cross(log, end);
            !sweep.open.is_empty() || sweep.is_searching() || sweep.arriving.is_some()
        })?;
        sweep.pass_edits(0);
        sweep.link_start_values(&self.checkpoints.restore_before(0).state);
        let occurrences = (0..).zip(sweep.entries.iter().map(|entry| entry.occurrences));
        Ok(Slice { occurrences: occurrences.filter(|(_, own)| own.count > 0).collect(), nodes: sweep.nodes })
    }
}

impl Sweep<'_> {
    fn begin(&mut self) {
        for (instruction, info) in self.graph.code.iter().zip(self.graph.control_info()) {
            self.entry(instruction.address).info = info;
        }
        for place in self.criterion.places.clone() {
            self.open.add_for_node(place, 0, Link::Value(place));
        }
        if self.criterion.next_step {
            self.add_control_and_code(0, self.state.pc);
        }
    }

    /// Whether the step that the criterion names is still to be found.
    fn is_searching(&self) -> bool {
        let Criterion { last_step, last_in_source, addresses, competitors, .. } = &self.criterion;
        *last_step || *last_in_source || !addresses.is_empty() || !competitors.is_empty()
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
            let mut dependent = self.resolve_writes(step, flow, uses);
            let control = self.entry(flow.address).info.control;
            if (control != Control::Next || flow.depth_change != 0) && !self.criterion.data_only {
                dependent = self.resolve_jump(step, flow).or(dependent);
            }
            if is_searching && self.search(step, flow, uses, dependent.is_some()) {
                is_searching = self.is_searching();
            } else if !self.open.resolved.is_empty() {
                self.add_step(step, flow, uses, dependent);
            } else if let Some(dependent) = dependent {
                if self.entries[flow.address as usize].occurrences.count == 0 {
                    self.add_step(step, flow, uses, Some(dependent));
                } else {
                    self.count(step, flow, uses);
                }
            }
        }
    }

    #[inline(always)]
    fn resolve_writes(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse]) -> Option<Dependent> {
        let mut dependent = None;
        // The later of two writes to a place is the one that counts.
        for entry in uses.iter().rev() {
            match entry.unpack() {
                (Use::Read, _) => {}
                (Use::Write, place) => dependent = self.open.resolve(place).or(dependent),
                (Use::Advance, place) => {
                    let known = self.open.resolved.len();
                    if self.open.resolve(place).is_some() {
                        self.link_from(known, EdgeTarget::Leaf(Source::Advance(step)));
                    }
                }
            }
        }
        self.open.resolve_registers(flow.writes).or(dependent)
    }

    /// Resolves the control dependences on a jump, branch, call or return.
    #[inline(always)]
    fn resolve_jump(&mut self, step: u64, flow: &StepFlow) -> Option<Dependent> {
        let Entry { info, checked, .. } = &self.entries[flow.address as usize];
        let (info, is_checked) = (*info, checked[usize::from(flow.jumped)] == self.generation);
        self.depth = self.depth.wrapping_add_signed(-i64::from(flow.depth_change));
        let mut dependent = None;
        if flow.depth_change > 0 {
            dependent = self.open.resolve_control(self.depth + 1, Link::Call, |_| true);
        }
        if info.is_branch() {
            let decides = |block| info.decides(flow.jumped, block);
            dependent = self.open.resolve_control(self.depth, Link::Branch, decides).or(dependent);
        }
        if !is_checked {
            self.check_jump(step, flow);
        }
        dependent
    }

    /// Adds the step if the criterion names it, and returns whether it did.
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
            if criterion.competitors.contains(&flow.address) {
                criterion.competitors.clear();
            }
            return false;
        };
        self.open.resolved.push(Resolved::new(0, link));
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

    /// Counts a step of the slice, and adds its own dependences.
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
        self.open.registers |= flow.reads;
        for entry in uses {
            if let (Use::Read, place) = entry.unpack() {
                self.open.add_cells(place, flow.address);
            }
        }
        if !self.criterion.data_only {
            self.open.add_control(self.depth, &entry.info, flow.address, None);
        }
    }

    /// Links a step of the slice to its dependents, and gives it a node if its instruction has none.
    #[cold]
    fn add_step(&mut self, step: u64, flow: &StepFlow, uses: &[PlaceUse], dependent: Option<Dependent>) {
        let is_new = self.entries[flow.address as usize].occurrences.count == 0;
        let node = self.nodes.len();
        let target = match (is_new, node < MAX_NODES) {
            (true, true) => EdgeTarget::Node(node),
            (true, false) => EdgeTarget::Leaf(Source::Cut(step)),
            (false, _) => EdgeTarget::Leaf(Source::Repeat(step)),
        };
        self.link(target, dependent.filter(|_| is_new));
        self.count(step, flow, uses);
        if target != EdgeTarget::Node(node) {
            return;
        }
        self.nodes.push(Node { step, address: flow.address, edges: Vec::new() });
        self.entries[flow.address as usize].node = node as u16;
        let cells = uses.iter().map(|entry| entry.unpack()).filter(|(kind, _)| *kind == Use::Read);
        for place in registers_in(flow.reads).chain(cells.map(|(_, place)| place.unpack())) {
            self.open.add_for_node(place, node, Link::Value(place));
        }
        self.add_control_and_code(node, flow.address);
    }

    /// Adds a node's control dependence, and its dependence on any store that changed its instruction.
    fn add_control_and_code(&mut self, node: usize, address: u32) {
        if !self.criterion.data_only {
            let info = self.entry(address).info;
            self.open.add_control(self.depth, &info, address, Some(node));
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
                self.open.add_for_node(cell, node, Link::Code);
            }
        }
    }

    /// Links the resolved nodes to `target`. Where only a counted step depends on it, the node of that step's
    /// instruction is linked, so that what came before a loop is not lost.
    fn link(&mut self, target: EdgeTarget, dependent: Option<Dependent>) {
        if !self.open.resolved.is_empty() {
            return self.link_from(0, target);
        }
        let reader_and_link = match dependent {
            Some(Dependent::Instruction(reader, link)) => {
                self.entries.get(reader as usize).map(|entry| (entry, link))
            }
            Some(Dependent::Registers(mask)) => {
                let entries = self.nodes[1..].iter().map(|node| &self.entries[node.address as usize]);
                let reader = entries
                    .filter(|entry| entry.reads & mask != 0)
                    .min_by_key(|entry| entry.occurrences.first_step);
                reader.and_then(|entry| Some((entry, Link::Value(registers_in(entry.reads & mask).next()?))))
            }
            None => None,
        };
        if let Some((entry, link)) = reader_and_link.filter(|(entry, _)| entry.node > 0) {
            let edges = &mut self.nodes[usize::from(entry.node)].edges;
            if edges.len() < MAX_NODES {
                edges.push(Edge { link, target, from_earlier_round: true, distance: 0 });
            }
        }
    }

    /// Links the resolved nodes, from the `first` of them on.
    #[cold]
    fn link_from(&mut self, first: usize, target: EdgeTarget) {
        for Resolved { node, link, distance } in self.open.resolved.drain(first..) {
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
            let mut dependent =
                edit.places().filter_map(|place| self.open.resolve(PackedPlace::new(place))).last();
            if source == Source::SetCounter(step) {
                self.open.resolved.extend(self.arriving.take().map(|node| Resolved::new(node, Link::Branch)));
                dependent = self.open.resolve_control(self.depth, Link::Branch, |_| true);
            }
            self.link(EdgeTarget::Leaf(source), dependent);
        }
    }

    /// The places that are still live at step 0 depend on their start values.
    fn link_start_values(&mut self, start: &State) {
        let architecture = &self.program.architecture;
        let leaf = |place| EdgeTarget::Leaf(Source::Start { place, value: architecture.value(start, place) });
        for dependence in self.open.values.clone() {
            let Link::Value(place) = dependence.link else { continue };
            let is_open = |slot| {
                self.open.values.iter().any(|other| {
                    (other.node, other.link, other.slot) == (dependence.node, dependence.link, slot)
                })
            };
            let is_whole = architecture.slots(place).all(is_open);
            self.open.resolved.push(Resolved::new(dependence.node, dependence.link));
            self.link_from(
                0,
                leaf(if is_whole { place } else { Place::cell((dependence.slot - REGISTER_SLOTS) as u32) }),
            );
        }
        for dependence in self.open.values.clone() {
            let place = dependence
                .slot
                .checked_sub(REGISTER_SLOTS)
                .map_or(Place::Register(dependence.slot as u8), |cell| Place::cell(cell as u32));
            self.open.resolve(PackedPlace::new(place));
        }
        self.open.resolved.clear();
        // The rest were read only by counted steps.
        for place in registers_in(self.open.registers) {
            self.link(leaf(place), Some(Dependent::Registers(1 << place.slot_range().start)));
        }
        let cells: Vec<(u32, u32)> = self.open.cells().take(MAX_NODES).collect();
        for (address, reader) in cells {
            let word = self.program.word_at(address);
            let is_open =
                |slot: usize| self.open.cells().any(|(own, _)| own as usize + REGISTER_SLOTS == slot);
            let is_variable =
                self.program.data_name(address).is_some() && architecture.slots(word).all(is_open);
            let place = if is_variable { word } else { Place::cell(address) };
            if self.open.resolve(PackedPlace::new(place)).is_some() {
                self.link(leaf(place), Some(Dependent::Instruction(reader, Link::Value(place))));
            }
        }
    }
}
