//! Causes beyond control dependence: the jump that led to a step, and the branch that avoided a write or a line.

use super::Sweep;
use crate::backend::timeline::slice::dependences::Resolved;
use crate::backend::timeline::slice::nodes::Link;
use crate::backend::timeline::slice::summary::Summary;
use crate::backend::vm::exec::flows::StepRecord;
use crate::backend::vm::instruction::Control;

impl Sweep<'_> {
    /// Links this jump to the node that it led to, and to the nodes whose places it kept from being written.
    #[cold]
    pub(super) fn check_jump(&mut self, step: u64, flow: &StepRecord, is_off_graph: bool) {
        let generation = self.generation;
        let entry = self.entry(flow.address);
        entry.checked[usize::from(flow.jumped)] = generation;
        let (control, is_new) = (entry.info.control, entry.occurrences.count == 0);
        // A machine may start with a jump over its data, which decides nothing.
        let is_entry = step == 1
            && self.graph.node_at(flow.address).is_some_and(|node| self.graph.successors[node] == [node + 1]);
        let is_stray_return = flow.depth_change < 0 && !self.graph.follows_call(self.following);
        if let Some(node) = self.arriving.take().filter(|_| is_new && !is_entry)
            && flow.jumped
            && (is_off_graph || is_stray_return || control == Control::Jump)
        {
            self.open.resolved.push(Resolved::new(node, Link::Jump));
        }
        // A branch that is in the slice already has a node, which stands for this step too.
        if is_new && flow.has_jump && !is_off_graph && self.changed_cells(flow.address).is_empty() {
            self.check_avoided(flow);
            self.check_unfinished_loop(flow);
        }
    }

    fn check_avoided(&mut self, flow: &StepRecord) {
        let (graph, architecture) = (self.graph, &self.program.architecture);
        let Some(branch) = graph.node_at(flow.address) else { return };
        let next_run = |address: u32| match self.entries.get(address as usize) {
            Some(entry) if entry.next_run > 0 => entry.next_run,
            _ => u64::MAX,
        };
        // An instruction that ran before the branch's two ways met was reached after all.
        let comes_round = next_run(flow.address);
        let ways_meet = graph.join(branch).map_or(u64::MAX, next_run).min(comes_round);
        let mut found = Vec::new();
        let mut resolved = Vec::new();
        for (distance, other) in graph.avoided(branch, flow.jumped).into_iter().enumerate() {
            let Summary { address, ref writes, .. } = graph.code[other];
            let is_asked =
                self.criterion.addresses.contains(&address) || self.criterion.competitors.contains(&address);
            let is_written =
                |slot| writes.iter().any(|&place| architecture.slots(place).any(|own| own == slot));
            let values = self.open.values.iter().filter_map(|dependence| match dependence.link {
                // A changed instruction may have another operand.
                Link::Value(place)
                    if is_written(dependence.slot) && self.changed_cells(address).is_empty() =>
                {
                    Some((dependence.node, Some(place)))
                }
                _ => None,
            });
            for (node, place) in values.chain(is_asked.then_some((0, None))) {
                let effect = self.nodes[node].step;
                let was_avoided = next_run(address) > effect && next_run(address) >= ways_meet;
                if was_avoided && !found.contains(&(node, place)) {
                    found.push((node, place));
                    let ends_loop = comes_round > effect && graph.leaves_loop(branch, flow.jumped, other);
                    resolved.push(Resolved {
                        node,
                        link: Link::Avoided { address, place, ends_loop },
                        distance,
                    });
                }
            }
        }
        self.open.resolved.extend(resolved);
    }

    /// Code after a loop post-dominates the loop's branches, so it is not control dependent on them. But while
    /// the run is still in the loop, the branch that keeps it there is why that code has not run.
    fn check_unfinished_loop(&mut self, flow: &StepRecord) {
        let graph = self.graph;
        let Some(branch) = graph.node_at(flow.address) else { return };
        let has_left_since = self.entries[flow.address as usize].checked[usize::from(!flow.jumped)] != 0;
        let is_explained = self.nodes[0]
            .edges
            .iter()
            .map(|edge| &edge.link)
            .chain(self.open.resolved.iter().map(|resolved| &resolved.link))
            .any(|link| matches!(link, Link::Avoided { place: None, .. }));
        if self.criterion.addresses.is_empty() || has_left_since || is_explained {
            return;
        }
        let is_inside = self.depth < self.last_depth
            || graph.node_at(self.state.pc).is_some_and(|now| graph.leads_to(now, branch));
        let follows_loop = |address: &&u32| {
            is_inside
                && graph.node_at(**address).is_some_and(|goal| graph.loops_before(branch, flow.jumped, goal))
        };
        if let Some(&address) = self.criterion.addresses.iter().find(follows_loop) {
            self.open
                .resolved
                .push(Resolved::new(0, Link::Avoided { address, place: None, ends_loop: false }));
        }
    }
}
