//! The fast path for long runs that nothing observes but breakpoints.
//!
//! This is threaded code with superinstructions. The program is decoded into a table with a slot for each
//! address. A slot names a handler, which runs the one or two instructions there and jumps to the next slot.
//! The compiler makes each handler by specialising the code that `execute` uses. A breakpoint is a slot that
//! ends the chain of handlers, so it costs nothing until it is reached.

mod control;
pub mod decoder;
pub mod engine;
mod handlers;
mod runner;
mod table;

#[cfg(test)]
pub use runner::FAST_STEPS;
