//! The fast path for long runs that nothing observes but breakpoints.
//!
//! The code is decoded into a table with a slot for each address. A slot names a handler: a small function,
//! cut by the compiler from the same code as `execute`, that runs the one or two instructions there and jumps
//! on to the next slot. Breakpoints are slots that end the chain, so they cost nothing until they are reached.

pub mod decoder;
mod detours;
pub mod engine;
mod handlers;
mod runner;
mod table;
