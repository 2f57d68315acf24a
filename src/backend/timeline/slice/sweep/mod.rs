//! Computes a slice in one sweep backwards, in memory that does not grow with the run.

mod control;

use super::criterion::Criterion;
use super::dependences::{Decider, Dependences, Dependent, Resolved};
use super::graph::{ControlInfo, Graph};
use super::nodes::{Edge, EdgeTarget, Link, Node, Occurrences, Slice, Source};
use super::summary::MAX_INSTRUCTION_CELLS;
use crate::backend::timeline::edit::Edit;
use crate::backend::timeline::history::History;
use crate::backend::timeline::search::{Cancelled, Pulse};
use crate::backend::vm::exec::flows::{FlowLog, PackedPlace, Reads, StepFlow, StepRecord, Use};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::{Program, Region};
use crate::backend::vm::state::{Place, REGISTER_SLOTS, Snapshot, State};

/// Past this many nodes, instructions are only counted.
const MAX_NODES: usize = 200;

/// What the sweep knows of the instruction at an address.
#[derive(Clone, Copy, Default)]
struct Entry {
    info: ControlInfo,
    occurrences: Occurrences,
    /// Its first step after the current one; 0 where there is none.
    next_run: u64,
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
    /// The address that the run went to after the current step.
    following: u32,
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
            following: snapshot.state.pc,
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
        let start = |edge: &Edge| match edge.target {
            EdgeTarget::Leaf(Source::Start { place, .. }) => Some(place),
            _ => None,
        };
        let is_written =
            |&place: &Place| program.architecture.slots(place).any(|slot| sweep.open.is_written(slot));
        let overwritten =
            sweep.nodes.iter().flat_map(|node| &node.edges).filter_map(start).filter(is_written).collect();
        let occurrences = (0..).zip(sweep.entries.iter().map(|entry| entry.occurrences));
        Ok(Slice {
            occurrences: occurrences.filter(|(_, own)| own.count > 0).collect(),
            nodes: sweep.nodes,
            overwritten,
        })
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
        let Criterion { last_print, last_in_source, addresses, competitors, .. } = &self.criterion;
        *last_print || *last_in_source || !addresses.is_empty() || !competitors.is_empty()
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
        for (flow, step) in log.latest_first().zip((1..=end).rev()) {
            if step <= edit_step {
                self.pass_edits(step);
                edit_step = self.edits.last().map_or(0, |edit| edit.step);
            }
            let &StepRecord { address, has_jump, .. } = flow.record;
            let mut dependent = None;
            let mut needed = self.resolve_writes(step, flow, &mut dependent);
            let control = self.entry(address).info.control;
            if (control != Control::Next || has_jump)
                && !self.criterion.data_only
                && self.resolve_jump(step, flow.record, &mut dependent)
            {
                needed |= flow.sources(|group| group.jumps);
            }
            if is_searching && let Some(asked) = self.search(flow) {
                needed |= asked;
                is_searching = self.is_searching();
            }
            let is_new = self.entries[address as usize].occurrences.count == 0;
            if !self.open.resolved.is_empty() || (is_new && dependent.is_some()) {
                self.add_step(step, flow, needed, dependent);
            } else if dependent.is_some() {
                self.count(step, flow, needed);
            }
            self.entries[address as usize].next_run = step;
            self.following = address;
        }
    }

    /// Resolves the dependences on a step's writes, and returns the reads that those writes were made from.
    #[inline(always)]
    fn resolve_writes(&mut self, step: u64, flow: StepFlow, dependent: &mut Option<Dependent>) -> Reads {
        let mut needed = Reads::default();
        let mut was_live = false;
        // The later of two writes to a place is the one that counts.
        for entry in flow.uses().rev() {
            match entry {
                Use::Read(_) => {}
                Use::Write(place) => was_live |= self.open.resolve(place, dependent),
                Use::Advance(place) => {
                    let known = self.open.resolved.len();
                    if self.open.resolve(place, &mut None) {
                        self.link_from(known, EdgeTarget::Leaf(Source::Advance(step)));
                    }
                }
                Use::Group(index) if std::mem::take(&mut was_live) => needed |= flow.group(index).sources,
                Use::Group(_) => {}
            }
        }
        if self.open.resolve_registers(flow.record.writes, dependent) || was_live {
            Reads::ALL
        } else {
            needed
        }
    }

    /// Resolves the control dependences on a jump, branch, call or return, and returns whether there were any.
    #[inline(always)]
    fn resolve_jump(&mut self, step: u64, record: &StepRecord, dependent: &mut Option<Dependent>) -> bool {
        let Entry { info, checked, .. } = &self.entries[record.address as usize];
        let (info, is_checked) = (*info, checked[usize::from(record.jumped)] == self.generation);
        self.depth = self.depth.wrapping_add_signed(-i64::from(record.depth_change));
        let known = self.open.resolved.len();
        // A jump through a pointer, or a changed one, takes an edge that the graph lacks.
        let is_off_graph = record.jumped && record.depth_change == 0 && info.target != Some(self.following);
        let controlled = if record.depth_change > 0 {
            self.open.resolve_control(self.depth + 1, Decider::Call, |_| true)
        } else if is_off_graph {
            self.open.resolve_control(self.depth, Decider::Jump, |_| true)
        } else if info.closes_endless_loop {
            self.open.resolve_control(self.depth, Decider::Jump, |block| info.decides(true, block))
        } else if info.is_branch() && record.has_jump {
            self.open.resolve_control(self.depth, Decider::Branch, |block| info.decides(record.jumped, block))
        } else {
            None
        };
        if !is_checked {
            self.check_jump(step, record, is_off_graph);
        }
        *dependent = controlled.or(*dependent);
        controlled.is_some() || self.open.resolved.len() > known
    }

    /// If the criterion names the step, notes that it is found and returns the reads that are asked about.
    #[inline(never)]
    fn search(&mut self, flow: StepFlow) -> Option<Reads> {
        let (criterion, address) = (&mut self.criterion, flow.record.address);
        let halts = std::mem::take(&mut criterion.halt);
        let is_named = criterion.addresses.contains(&address);
        let asked = if criterion.last_print {
            flow.sources(|group| group.prints)
        } else if (criterion.last_in_source && self.graph.node_at(address).is_some())
            || (is_named && criterion.data_only)
        {
            Reads::ALL
        } else if is_named {
            // What a line read has no part in why it ran.
            Reads::default()
        } else if halts {
            self.open.resolved.push(Resolved::new(0, Link::Halt));
            return Some(Reads::default());
        } else {
            let is_competitor = criterion.competitors.contains(&address);
            criterion.competitors.retain(|_| !is_competitor);
            return is_competitor.then_some(Reads::default());
        };
        (criterion.last_print, criterion.last_in_source) = (false, false);
        criterion.addresses.clear();
        self.open.resolved.push(Resolved::new(0, Link::Subject));
        Some(asked)
    }

    /// Counts a step of the slice, and adds its dependences: on the `needed` reads, and on what made it run.
    #[inline(always)]
    fn count(&mut self, step: u64, flow: StepFlow, needed: Reads) {
        let address = flow.record.address;
        let entry = &mut self.entries[address as usize];
        entry.occurrences.count += 1;
        entry.occurrences.first_step = step;
        if flow.record.overflowed {
            entry.occurrences.wraps += 1;
            entry.occurrences.first_wrap = Some(step);
        }
        flow.each_read(needed, |place| self.open.add(place, address));
        if !self.criterion.data_only {
            self.open.add_control(self.depth, &entry.info, address, None);
        }
    }

    /// Links a step of the slice to its dependents, and gives it a node if its instruction has none.
    #[cold]
    fn add_step(&mut self, step: u64, flow: StepFlow, needed: Reads, dependent: Option<Dependent>) {
        let address = flow.record.address;
        let is_new = self.entries[address as usize].occurrences.count == 0;
        let node = self.nodes.len();
        let target = match (is_new, node < MAX_NODES) {
            (true, true) => EdgeTarget::Node(node),
            (true, false) => EdgeTarget::Leaf(Source::Cut(step)),
            (false, _) => EdgeTarget::Leaf(Source::Repeat(step)),
        };
        self.link(target, dependent.filter(|_| is_new));
        self.count(step, flow, needed);
        if target != EdgeTarget::Node(node) {
            return;
        }
        self.nodes.push(Node { step, address, edges: Vec::new() });
        self.entries[address as usize].node = node as u16;
        flow.each_read(needed, |place| {
            self.open.add_for_node(place.unpack(), node, Link::Value(place.unpack()))
        });
        self.add_control_and_code(node, address);
    }

    /// Adds a node's control dependence, and its dependence on any store that changed its instruction.
    fn add_control_and_code(&mut self, node: usize, address: u32) {
        if !self.criterion.data_only {
            let info = self.entry(address).info;
            self.open.add_control(self.depth, &info, address, Some(node));
            self.arriving = Some(node);
            self.generation += 1;
        }
        for cell in self.changed_cells(address) {
            self.open.add_for_node(cell, node, Link::Code);
        }
    }

    /// The cells of an instruction that may differ from the source at the current step.
    fn changed_cells(&self, address: u32) -> Vec<Place> {
        let Program { architecture, initial, .. } = self.program;
        let Some(node) = self.graph.node_at(address).filter(|_| self.program.has_code_in_memory()) else {
            return Vec::new();
        };
        let next = self.graph.code.get(node + 1).map_or(architecture.cells(), |next| next.address);
        let is_code = |&cell: &u32| self.program.region_at(initial, cell) == Region::Code;
        let is_changed = |&cell: &Place| {
            architecture.read(self.state, cell) != architecture.read(initial, cell)
                || self.open.is_written(cell.slot_range().start)
        };
        let cells = (address..next.min(address + MAX_INSTRUCTION_CELLS)).take_while(is_code);
        cells.map(Place::cell).filter(is_changed).collect()
    }

    /// Links the resolved nodes to `target`. Where only a counted step depends on it, the node of that step's
    /// instruction is linked, so that what came before a loop is not lost.
    fn link(&mut self, target: EdgeTarget, dependent: Option<Dependent>) {
        if !self.open.resolved.is_empty() {
            return self.link_from(0, target);
        }
        let Some((address, link)) = dependent.map(Dependent::unpack) else { return };
        let node = self.entries.get(address as usize).map_or(0, |entry| usize::from(entry.node));
        if node > 0 && self.nodes[node].edges.len() < MAX_NODES {
            self.nodes[node].edges.push(Edge { link, target, from_earlier_round: true, distance: 0 });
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
            let mut dependent = None;
            edit.places().for_each(|place| _ = self.open.resolve(PackedPlace::new(place), &mut dependent));
            if source == Source::SetCounter(step) {
                self.open.resolved.extend(self.arriving.take().map(|node| Resolved::new(node, Link::Branch)));
                dependent = self.open.resolve_control(self.depth, Decider::Branch, |_| true);
            }
            self.link(EdgeTarget::Leaf(source), dependent);
        }
    }

    /// The places that are still live at step 0 depend on their start values.
    fn link_start_values(&mut self, start: &State) {
        let architecture = &self.program.architecture;
        // Of a word that was partly written, only the other cells are left.
        let leaf = |slot: usize, place: Place, is_open: &dyn Fn(usize) -> bool| {
            let is_whole = architecture.slots(place).all(is_open);
            let place = if is_whole { place } else { Place::cell((slot - REGISTER_SLOTS) as u32) };
            (place, EdgeTarget::Leaf(Source::Start { place, value: architecture.value(start, place) }))
        };
        let values = self.open.values.clone();
        for dependence in &values {
            let Link::Value(place) = dependence.link else { continue };
            let is_open = |slot| {
                let own = (dependence.node, dependence.link, slot);
                values.iter().any(|other| (other.node, other.link, other.slot) == own)
            };
            self.open.resolved.push(Resolved::new(dependence.node, dependence.link));
            self.link_from(0, leaf(dependence.slot, place, &is_open).1);
        }
        // The rest were read only by counted steps.
        let is_counted =
            |&(slot, _): &(usize, Place)| values.iter().all(|dependence| dependence.slot != slot);
        let rest: Vec<(usize, Place)> = self.open.live().filter(is_counted).take(MAX_NODES).collect();
        let mut linked = Vec::new();
        for (slot, place) in rest {
            let dependent = self.open.reader(slot);
            let (place, target) = leaf(slot, place, &|slot| self.open.is_live(slot));
            if !linked.contains(&place) {
                linked.push(place);
                self.link(target, Some(dependent));
            }
        }
    }
}
