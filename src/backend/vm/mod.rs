//! What any machine is: the [`Definition`] trait, and the types that describe a program and its state.

pub mod architecture;
pub mod calls;
pub mod data_path;
mod definition;
pub mod diagnosis;
pub mod exec;
pub mod fault;
pub mod fit;
pub mod instruction;
pub mod listing;
pub mod machine;
pub mod program;
mod settings;
pub mod state;
pub mod word;

pub use definition::{Assembly, DamagedCode, Definition, Disassembly, Facts, MachineCode, SourceLine};
pub use settings::{Dialect, Io, Settings};
