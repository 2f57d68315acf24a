//! Tests of described machines, and random programs for the properties that hold on every machine.

mod edges;
mod mistakes;
mod properties;
pub mod random;
mod range;
mod textbook;
