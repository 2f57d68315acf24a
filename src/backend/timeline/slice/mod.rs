//! Dynamic slices: the steps that a value or a step depends on, by data and control dependence.

pub mod criterion;
mod dependences;
pub mod graph;
pub mod nodes;
mod post_dominators;
pub mod summary;
mod sweep;
mod unused;
