//! The result of a slice. Each instruction in it is one node, for its latest step; earlier ones are counted.

use crate::backend::vm::state::Place;

/// What ties a cause to its effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// It is the step that was asked about.
    Subject,
    /// It gave this place the value that the effect read.
    Value(Place),
    /// It is the branch that decided that the effect ran.
    Branch,
    /// It is the call in which the effect ran.
    Call,
    /// It is the jump by which the run came to the effect.
    Jump,
    /// It kept the run from an instruction that would have mattered.
    #[non_exhaustive]
    Avoided {
        /// That instruction's address.
        address: u32,
        /// The place that it would have written; `None` where it is the line that was asked about, or would
        /// have printed.
        place: Option<Place>,
        /// Whether the branch ended the loop that the instruction is in.
        ends_loop: bool,
    },
    /// It changed the effect's instruction in memory.
    Code,
    /// It halted the program before the code that was asked about ran, or ran again.
    Halt,
    /// It is no cause, but nothing used its result: it may have been meant for one of the causes.
    Unused,
}

/// What a cause is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// The step with this number.
    Step(u64),
    /// A step whose instruction stands elsewhere in the answer, with this step or a later one, and its causes.
    Repeat(u64),
    /// A step that moved a stack or instruction pointer along.
    Advance(u64),
    /// A step whose store an override replaced.
    Override(u64),
    /// The user changed a value.
    Set {
        /// At this step.
        step: u64,
        /// The place that was set.
        place: Place,
        /// Its new value.
        value: i64,
    },
    /// The user set the counter at this step.
    SetCounter(u64),
    /// The place had held its value since the start when the effect read it.
    Start {
        /// The place, or the one cell of it that was never written.
        place: Place,
        /// That value.
        value: i64,
    },
    /// A step whose own causes are left out, as the answer is full.
    Cut(u64),
}

/// All the steps of one instruction that are among the causes, as in the rounds of a loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrences {
    /// How many there are.
    pub count: u64,
    /// The earliest.
    pub first_step: u64,
    /// How many of them wrapped around.
    pub wraps: u64,
    /// The earliest of those.
    pub first_wrap: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeTarget {
    /// The step of a node.
    Node(usize),
    Leaf(Source),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub link: Link,
    pub target: EdgeTarget,
    /// The dependent is not the node's own step, but an earlier step of its instruction.
    pub from_earlier_round: bool,
    /// For [`Link::Avoided`], how many instructions lie between the branch and what it avoided.
    pub distance: usize,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub step: u64,
    pub address: u32,
    pub edges: Vec<Edge>,
}

pub struct Slice {
    /// The first stands for the question, and is no step.
    pub nodes: Vec<Node>,
    /// Each instruction in the slice, with or without a node, in order of address.
    pub occurrences: Vec<(u32, Occurrences)>,
    /// The places whose start values are causes, and that were written later.
    pub overwritten: Vec<Place>,
}
