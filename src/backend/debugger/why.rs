//! Answers "why" with a tree of causes.

use std::collections::VecDeque;

use super::error::{Error, Problem};
use super::location::{Location, Site};
use super::{Debugger, Monitor};
use crate::backend::timeline::search::Piece;
use crate::backend::timeline::slice::criterion::Criterion;
use crate::backend::timeline::slice::graph::Graph;
use crate::backend::timeline::slice::nodes::{Edge, EdgeTarget, Link, Occurrences, Slice, Source};
use crate::backend::vm::state::Place;

/// What [`Debugger::why`] is asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Why a place has the value that it has.
    Value(Place),
    /// Why the code at a location last ran, and what has kept it from running.
    Code(Location),
    /// Why the last thing was printed.
    LastOutput,
    /// Why the byte at this offset of the output was printed.
    OutputAt(u64),
    /// Why the thing with this number, from 1, was printed. Each step that prints counts as one.
    OutputNumber(u64),
    /// Why the next instruction cannot run.
    Fault,
}

/// The steps that the subject of a [`Question`] depends on: those that made its values, and the branches that
/// decided that they ran.
///
/// Each instruction stands once with its causes, for its latest step. Its earlier ones are counted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The direct causes, the last write or the step that was asked about first.
    pub causes: Vec<Cause>,
    /// The instructions that are among the causes too, but that the tree has no room for.
    pub further: Vec<(u32, Occurrences)>,
    /// The addresses of instructions that the program has changed. Control dependence is worked out
    /// from the code as it was at the start, so the answer may then lack a branch.
    pub changed_code: Vec<u32>,
    /// No path leads to the code that was asked about.
    pub is_unreachable: bool,
}

/// A node in the tree of an [`Answer`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// How it bears on its parent.
    pub link: Link,
    /// What it is. [`Debugger::past_step`] tells more of a step.
    pub source: Source,
    /// It bears on an earlier step of the parent's instruction, as a start value does on a loop's first round.
    pub of_earlier_round: bool,
    /// For a [`Source::Step`], all the steps of its instruction that are causes, itself included.
    pub occurrences: Occurrences,
    /// Whether its instruction lies in a loop.
    pub is_in_loop: bool,
    /// For a [`Source::Start`], whether the place was written later, up to the step that was asked about.
    pub is_overwritten: bool,
    /// Its own causes.
    pub causes: Vec<Cause>,
}

impl Cause {
    fn leaf(link: Link, source: Source) -> Cause {
        Cause {
            link,
            source,
            of_earlier_round: false,
            occurrences: Occurrences::default(),
            is_in_loop: false,
            is_overwritten: false,
            causes: Vec::new(),
        }
    }
}

impl Debugger {
    /// Searches the past for the causes of a value, a step, a piece of output or a fault.
    pub fn why(&self, question: Question, monitor: &mut dyn Monitor) -> Result<Answer, Error> {
        self.answer(question, false, monitor)
    }

    /// Like [`Debugger::why`], but it follows values alone: no branch, call or jump is among the causes. Of
    /// code it tells where the values came from that the code last read.
    pub fn why_data(&self, question: Question, monitor: &mut dyn Monitor) -> Result<Answer, Error> {
        self.answer(question, true, monitor)
    }

    fn answer(
        &self,
        question: Question,
        data_only: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Answer, Error> {
        let (program, history) = (self.program(), self.timeline.history());
        let pulse = &mut |progress| monitor.pulse(self, progress);
        let graph = Graph::new(program);
        let mut criterion = Criterion { data_only, ..Criterion::default() };
        let mut piece = None;
        let (mut is_unreachable, mut is_next) = (false, false);
        match question {
            Question::Value(place) => criterion.places.push(self.own(place)?),
            Question::Code(location) => {
                let site = Site::of(program, &location)?;
                is_unreachable = graph.node_at(site.address).is_some_and(|node| graph.is_unreachable(node));
                is_next = site.address == self.address() && !self.is_halted();
                criterion.next_step = is_next && !data_only;
                criterion.addresses = site.addresses().filter(|_| !criterion.next_step).collect();
                criterion.halt = self.is_halted() && !data_only;
            }
            Question::LastOutput => piece = Some(Piece::Byte(self.now().counters.printed.saturating_sub(1))),
            Question::OutputAt(offset) => piece = Some(Piece::Byte(offset)),
            Question::OutputNumber(number) => piece = Some(Piece::Number(number)),
            Question::Fault => criterion = Criterion { data_only, ..self.fault_criterion(&graph)? },
        }
        let mut step = self.steps();
        let slice = match piece {
            None => history.slice(&graph, self.now(), criterion, pulse)?,
            Some(_) if self.now().counters.printed == 0 => return Err(Problem::NothingPrinted.into()),
            Some(piece) => {
                let found = history.printing_step(step, piece, pulse)?.filter(|_| piece != Piece::Number(0));
                step = found.ok_or(Problem::NoSuchOutput)?;
                let printing = graph.code.iter().filter(|instruction| instruction.prints && !data_only);
                criterion.competitors = printing.map(|instruction| instruction.address).collect();
                criterion.last_print = true;
                history.slice(&graph, &history.snapshot_at(step), criterion, pulse)?
            }
        };
        let builder = Builder::new(&slice, &graph);
        let is_in_tree =
            |address: u32| builder.placed.iter().any(|&node| slice.nodes[node].address == address);
        let further =
            slice.occurrences.iter().copied().filter(|&(address, _)| !is_in_tree(address)).collect();
        // A run can take a path that the code does not show.
        is_unreachable &= !is_next && slice.nodes[0].edges.iter().all(|edge| edge.link != Link::Subject);
        let mut answer =
            Answer { causes: builder.causes_of(0), further, changed_code: Vec::new(), is_unreachable };
        if !data_only {
            let unused = history.unused_results(step, self.steps());
            let unused = unused.into_iter().filter(|&(_, address)| !is_in_tree(address));
            answer.causes.extend(unused.map(|(step, _)| Cause::leaf(Link::Unused, Source::Step(step))));
            let addresses = program.listing.statements.iter().map(|statement| statement.address);
            let is_changed = |&address: &u32| program.rewritten(&self.now().state, address).is_some();
            answer.changed_code = addresses.filter(is_changed).collect();
        }
        Ok(answer)
    }

    fn fault_criterion(&self, graph: &Graph) -> Result<Criterion, Error> {
        let refused = self.timeline.history().refused_step(self.steps()).ok_or(Problem::NoFault)?;
        // Where the run has left the source, the step that took it there is to blame.
        let is_in_source = graph.node_at(self.address()).is_some();
        let places = refused.places_read().collect();
        Ok(Criterion {
            places,
            next_step: is_in_source,
            last_in_source: !is_in_source,
            ..Criterion::default()
        })
    }
}

/// A node's edges with their indices: the subject and the values first, then what was avoided, the nearest first.
fn in_order(edges: &[Edge]) -> Vec<(usize, &Edge)> {
    let mut edges: Vec<_> = edges.iter().enumerate().collect();
    edges.sort_by_key(|(_, edge)| match edge.link {
        Link::Subject | Link::Value(_) | Link::Code => (0, 0),
        Link::Avoided { .. } => (1, edge.distance),
        _ => (2, 0),
    });
    edges
}

/// Turns the slice's graph into a tree. A node that several others depend on goes under the one nearest the root.
struct Builder<'a> {
    slice: &'a Slice,
    graph: &'a Graph,
    /// For each node, its parent and the index of the edge from there.
    owners: Vec<Option<(usize, usize)>>,
    placed: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn new(slice: &'a Slice, graph: &'a Graph) -> Builder<'a> {
        let mut owners = vec![None; slice.nodes.len()];
        let mut placed = Vec::new();
        let mut pending = VecDeque::from([0]);
        while let Some(parent) = pending.pop_front() {
            for (index, edge) in in_order(&slice.nodes[parent].edges) {
                if let EdgeTarget::Node(node) = edge.target
                    && owners[node].is_none()
                {
                    owners[node] = Some((parent, index));
                    placed.push(node);
                    pending.push_back(node);
                }
            }
        }
        Builder { slice, graph, owners, placed }
    }

    fn causes_of(&self, parent: usize) -> Vec<Cause> {
        let cause = |(index, edge): (usize, &Edge)| {
            let leaf = |source| Cause {
                of_earlier_round: edge.from_earlier_round,
                ..Cause::leaf(edge.link, source)
            };
            match edge.target {
                EdgeTarget::Leaf(source @ Source::Start { place, .. }) => {
                    Cause { is_overwritten: self.slice.overwritten.contains(&place), ..leaf(source) }
                }
                EdgeTarget::Leaf(source) => leaf(source),
                EdgeTarget::Node(node) if self.owners[node] != Some((parent, index)) => {
                    leaf(Source::Repeat(self.slice.nodes[node].step))
                }
                EdgeTarget::Node(node) => {
                    let address = self.slice.nodes[node].address;
                    let occurrences = self.slice.occurrences.iter().find(|(own, _)| *own == address);
                    Cause {
                        occurrences: occurrences.map(|&(_, occurrences)| occurrences).unwrap_or_default(),
                        is_in_loop: self.graph.is_in_loop(address),
                        causes: self.causes_of(node),
                        ..leaf(Source::Step(self.slice.nodes[node].step))
                    }
                }
            }
        };
        in_order(&self.slice.nodes[parent].edges).into_iter().map(cause).collect()
    }
}
