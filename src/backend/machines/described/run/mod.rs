//! Runs a program for a described machine.
//!
//! An instruction is lowered to a flat list of [`op`]s when it first runs. `lower`, `evaluate`, `value` and `places`
//! follow one path through its meaning, and build a `graph` of the values on it. Every condition and check ends a
//! path with a branch, whose sides are lowered when they are first taken, so a path is straight-line code. `emit`
//! picks the operations, with all stores last, so that a fault changes nothing. `cache` keeps them, `core` runs
//! them, and `notes` tells an observer what they did.

mod cache;
mod core;
mod emit;
pub mod engine;
mod error;
mod evaluate;
mod graph;
pub mod loaded;
mod lower;
mod notes;
mod op;
mod places;
mod tasks;
mod value;
