//! What a jump led to, and what a branch kept from happening.

use super::Sweep;
use crate::backend::timeline::slice::code::Behaviour;
use crate::backend::timeline::slice::nodes::Link;
use crate::backend::timeline::slice::wants::Answered;
use crate::backend::vm::exec::flows::StepFlow;
use crate::backend::vm::instruction::Control;

impl Sweep<'_> {
    /// Looks whether a jump led to a node, or a branch avoided something that a node waits for.
    #[cold]
    pub(super) fn check_course(&mut self, step: u64, flow: &StepFlow) {
        let generation = self.generation;
        let entry = self.entry(flow.address);
        entry.checked[usize::from(flow.jumped)] = generation;
        let (control, is_new) = (entry.position.control, entry.occurrences.count == 0);
        // A machine may start with a jump over its data, which decides nothing.
        let is_entry = step == 1
            && self.graph.node_at(flow.address).is_some_and(|node| self.graph.successors[node] == [node + 1]);
        if let Some(node) = self.arriving.take().filter(|_| is_new && !is_entry)
            && matches!(control, Control::Jump | Control::Indirect)
        {
            self.wants.answered.push(Answered::new(node, Link::Jump));
        }
        // Where a later step of the branch has a node, that tells of the earlier ones too.
        if is_new {
            self.check_avoided(flow);
            self.check_unfinished_loop(flow);
        }
    }

    fn check_avoided(&mut self, flow: &StepFlow) {
        let (graph, architecture) = (self.graph, &self.program.architecture);
        let Some(branch) = graph.node_at(flow.address) else { return };
        let avoided = graph.avoided(flow.address, flow.jumped);
        let mut found = Vec::new();
        for (distance, &other) in avoided.iter().enumerate() {
            let Behaviour { address, ref writes, .. } = graph.code[other];
            let is_asked =
                self.criterion.addresses.contains(&address) || self.criterion.rivals.contains(&address);
            let is_written =
                |slot| writes.iter().any(|&place| architecture.slots(place).any(|own| own == slot));
            let values = self.wants.values.iter().filter_map(|want| match want.link {
                Link::Value(place) if is_written(want.slot) => Some((want.node, Some(place))),
                _ => None,
            });
            for (node, place) in values.chain(is_asked.then_some((0, None))) {
                if !found.contains(&(node, place)) {
                    found.push((node, place));
                    let ends_loop = avoided.contains(&branch) && graph.leads_to(other, branch);
                    self.wants.answered.push(Answered {
                        node,
                        link: Link::Avoided { address, place, ends_loop },
                        distance,
                    });
                }
            }
        }
    }

    /// What follows a loop depends on none of its branches, yet waits for as long as the loop goes on.
    fn check_unfinished_loop(&mut self, flow: &StepFlow) {
        let graph = self.graph;
        let Some(branch) = graph.node_at(flow.address) else { return };
        let has_left_since = self.entries[flow.address as usize].checked[usize::from(!flow.jumped)] != 0;
        let is_explained = self.nodes[0]
            .edges
            .iter()
            .map(|edge| &edge.link)
            .chain(self.wants.answered.iter().map(|answered| &answered.link))
            .any(|link| matches!(link, Link::Avoided { place: None, .. }));
        if self.criterion.addresses.is_empty() || has_left_since || is_explained {
            return;
        }
        let is_inside = self.depth < self.last_depth
            || graph.node_at(self.state.pc).is_some_and(|now| graph.leads_to(now, branch));
        let waits = |address: &&u32| {
            is_inside
                && graph.node_at(**address).is_some_and(|goal| graph.loops_before(branch, flow.jumped, goal))
        };
        if let Some(&address) = self.criterion.addresses.iter().find(waits) {
            self.wants
                .answered
                .push(Answered::new(0, Link::Avoided { address, place: None, ends_loop: false }));
        }
    }
}
