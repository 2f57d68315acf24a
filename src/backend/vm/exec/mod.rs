//! How instructions run: the bus that they talk to, the run loop, and its observers.

pub mod action;
pub mod bus;
pub mod effects;
pub mod engine;
pub mod flows;
pub mod infer;
pub mod probes;
pub mod threaded;
