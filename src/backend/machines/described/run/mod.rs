//! Runs a program for a described machine.
//!
//! An instruction is lowered to a flat list of [`op`]s when it first runs. `lower`, `evaluate`, `flags` and `places`
//! follow one `path` through its meaning, and build a `graph` of the values on it. Every condition and check ends a
//! path with a branch, whose sides are lowered when they are first taken, so a path is straight-line code. `emit`
//! picks the operations, with all stores last, so that a fault changes nothing. `cache` keeps that `code`, `core`
//! runs it, and `notes` tells an observer what it did.

mod cache;
mod code;
mod core;
mod emit;
pub mod engine;
mod error;
mod evaluate;
mod flags;
mod graph;
pub mod loaded;
mod lower;
mod notes;
mod op;
mod path;
mod places;
mod tasks;
mod value;
