//! Dynamic slices: the steps that a value or a step depends on, by data and by the branches taken.

pub mod code;
pub mod criterion;
pub mod graph;
pub mod nodes;
mod post_dominators;
mod sweep;
mod unused;
mod wants;
