//! A program's control-flow graph, and the control dependences that follow from its post-dominators.
//!
//! The graph stays within a call: a call goes on to the next instruction, and a return leaves.

use std::collections::{HashSet, VecDeque};
use std::ops::RangeInclusive;

use super::post_dominators::{PostDominators, Subtree};
use super::summary::{self, Summary};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;

/// The search along a path not taken ends after this many instructions.
const MAX_SEARCHED: usize = 2000;

/// What a sweep must know of an instruction at every step. The default is for one outside the source.
#[derive(Clone, Copy, Debug, Default)]
pub struct ControlInfo {
    /// Its basic block, as the subtree of nodes that the block's first instruction post-dominates.
    pub block: Subtree,
    /// It is control dependent on some branch.
    pub is_conditional: bool,
    pub control: Control,
    /// It is the jump that closes an endless loop. The post-dominators take it for a branch that may leave.
    pub closes_endless_loop: bool,
    /// Where the graph has it jump to.
    pub target: Option<u32>,
    /// Its own number in the post-dominator tree, and those of its successors without and with a jump.
    own: u32,
    next: [u32; 2],
}

impl ControlInfo {
    #[inline(always)]
    pub fn is_branch(&self) -> bool {
        matches!(self.control, Control::Branch | Control::Skip)
    }

    /// Whether `block` is control dependent on this branch: it post-dominates the successor that was taken,
    /// but does not strictly post-dominate the branch.
    #[inline(always)]
    pub fn decides(&self, jumped: bool, block: Subtree) -> bool {
        block.contains(self.next[usize::from(jumped)])
            && (block.start == self.own || !block.contains(self.own))
    }
}

pub struct Graph {
    /// In order of address. Each is a node, and the exit is the node after the last.
    pub code: Vec<Summary>,
    /// For a branch, the next instruction comes first, and then the target.
    pub successors: Vec<Vec<usize>>,
    tree: PostDominators,
    reachable: HashSet<usize>,
}

impl Graph {
    pub fn new(program: &Program) -> Graph {
        let code = summary::summaries(program);
        let node_at = |address: Option<u32>| {
            address.and_then(|address| program.listing.index_at(address)).unwrap_or(code.len())
        };
        let successors = |(node, instruction): (usize, &Summary)| match instruction.control {
            Control::Next | Control::Call => vec![node + 1],
            Control::Jump => vec![node_at(instruction.target)],
            Control::Branch | Control::Skip => vec![node + 1, node_at(instruction.target)],
            Control::Return | Control::Indirect | Control::Halt => vec![code.len()],
        };
        let successors: Vec<Vec<usize>> = code.iter().enumerate().map(successors).collect();
        let entry = node_at(Some(program.initial.pc));
        let mut graph =
            Graph { tree: PostDominators::new(&successors), code, successors, reachable: HashSet::new() };
        graph.reachable = graph.walk(entry, None, graph.code.len()).collect();
        graph
    }

    pub fn node_at(&self, address: u32) -> Option<usize> {
        self.code.binary_search_by_key(&address, |instruction| instruction.address).ok()
    }

    /// Whether the code shows that no path leads from the start to the node.
    pub fn is_unreachable(&self, node: usize) -> bool {
        let goes_anywhere = |&node: &usize| {
            let Summary { control, target, .. } = self.code[node];
            target.is_none() && matches!(control, Control::Indirect | Control::Call | Control::Branch)
        };
        !self.reachable.contains(&node) && !self.reachable.iter().any(goes_anywhere)
    }

    /// The address of a node's immediate post-dominator, where the two ways of a branch meet.
    pub fn join(&self, node: usize) -> Option<u32> {
        self.code.get(self.tree.parent[node]).map(|join| join.address)
    }

    /// Whether a call comes just before this address, so that a return is expected there.
    pub fn follows_call(&self, address: u32) -> bool {
        let earlier = self.code.partition_point(|instruction| instruction.address < address);
        self.code[..earlier].last().is_some_and(|instruction| instruction.control == Control::Call)
    }

    /// The successor that a branch went to, and the other one.
    fn ways(&self, branch: usize, jumped: bool) -> Option<(usize, usize)> {
        let [on, target] = self.successors[branch][..] else { return None };
        Some(if jumped { (target, on) } else { (on, target) })
    }

    /// Whether a branch that went this way left a loop that `member` is in.
    pub fn leaves_loop(&self, branch: usize, jumped: bool, member: usize) -> bool {
        let comes_round =
            |from| self.finds(from, |node| node == branch, |node| node != self.tree.parent[branch]);
        self.ways(branch, jumped)
            .is_some_and(|(taken, other)| comes_round(other) && comes_round(member) && !comes_round(taken))
    }

    /// Whether a path leads from one node to another within a call.
    pub fn leads_to(&self, from: usize, to: usize) -> bool {
        self.finds(from, |node| node == to, |_| true)
    }

    /// Whether a path from `from` re-enters `nodes` without passing their first node or an earlier one.
    pub fn comes_back(&self, from: usize, nodes: RangeInclusive<usize>) -> bool {
        self.finds(from, |node| node != *nodes.start() && nodes.contains(&node), |node| node > *nodes.start())
    }

    /// Whether a branch that went this way stays in a loop, and only its other way leads to `goal`.
    pub fn loops_before(&self, branch: usize, jumped: bool, goal: usize) -> bool {
        let Some((taken, other)) = self.ways(branch, jumped) else { return false };
        self.leads_to(taken, branch)
            && !self.finds(taken, |node| node == goal, |node| node != branch)
            && self.walk(other, None, branch).take(MAX_SEARCHED).any(|node| node == goal)
    }

    fn finds(&self, from: usize, is_goal: impl Fn(usize) -> bool, may_pass: impl Fn(usize) -> bool) -> bool {
        let mut seen = HashSet::new();
        let mut pending = VecDeque::from([from]);
        while let Some(node) = pending.pop_front().filter(|_| seen.len() < MAX_SEARCHED) {
            if is_goal(node) {
                return true;
            } else if node < self.code.len() && may_pass(node) && seen.insert(node) {
                pending.extend(&self.successors[node]);
            }
        }
        false
    }

    /// Whether the instruction can come round again within one call.
    pub fn is_in_loop(&self, address: u32) -> bool {
        self.node_at(address)
            .is_some_and(|node| self.successors[node].iter().any(|&next| self.leads_to(next, node)))
    }

    /// A breadth-first search from `first` that enters calls, and goes on neither from `last` nor to `end`.
    fn walk(&self, first: usize, last: Option<usize>, end: usize) -> impl Iterator<Item = usize> {
        let mut seen = HashSet::from([end, self.code.len()]);
        let mut pending = VecDeque::from([first]);
        std::iter::from_fn(move || {
            let node = std::iter::from_fn(|| pending.pop_front()).find(|&node| seen.insert(node))?;
            let callee = self.code[node].target.filter(|_| self.code[node].control == Control::Call);
            let next =
                self.successors[node].iter().copied().chain(callee.and_then(|address| self.node_at(address)));
            pending.extend(next.filter(|_| last != Some(node)));
            Some(node)
        })
    }

    /// What could have run had a branch gone the other way, up to its immediate post-dominator or its own
    /// next step; the nearest first. For a plain jump it is the unreachable code that it jumps over.
    pub fn avoided(&self, node: usize, jumped: bool) -> Vec<usize> {
        match self.successors[node][..] {
            [on, target] => self
                .walk(if jumped { on } else { target }, Some(node), self.tree.parent[node])
                .take(MAX_SEARCHED)
                .collect(),
            [target] if self.code[node].control == Control::Jump => (node + 1..target)
                .take(MAX_SEARCHED)
                .filter(|skipped| !self.reachable.contains(skipped))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// One for each node.
    pub fn control_info(&self) -> Vec<ControlInfo> {
        let PostDominators { parent, subtree, order } = &self.tree;
        let exit = self.code.len();
        let mut starts_block = vec![false; exit + 1];
        // An edge out of a branch controls the tree's nodes from the edge's target up to, but without, the
        // branch's parent. With +1 at the target and −1 at that parent, a subtree's sum is the number of
        // edges that control its root.
        let mut controlling = vec![0_i64; exit + 1];
        for (node, next) in self.successors.iter().enumerate() {
            if next[..] != [node + 1] || parent[node] != node + 1 {
                next.iter().chain([&(node + 1)]).for_each(|&next| starts_block[next] = true);
            }
            for &start in next.iter().filter(|_| next.len() > 1) {
                controlling[start] += 1;
                controlling[parent[node]] -= 1;
            }
        }
        order[1..].iter().rev().for_each(|&node| controlling[parent[node]] += controlling[node]);
        let mut first = 0;
        let info = |node: usize| {
            if starts_block[node] {
                first = node;
            }
            let next = &self.successors[node];
            ControlInfo {
                block: subtree[first],
                is_conditional: controlling[node] > 0,
                control: self.code[node].control,
                closes_endless_loop: next.len() == 1 && parent[node] != next[0],
                target: self.code[node].target,
                own: subtree[node].start,
                next: [subtree[next[0]].start, subtree[next[next.len() - 1]].start],
            }
        };
        (0..exit).map(info).collect()
    }
}
