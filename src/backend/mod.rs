//! The library. Its folders are private and this file names all that is public, so the front ends in this crate
//! can use only what any other program can.

mod assembler;
mod debugger;
mod machines;
mod text;
mod timeline;
mod vm;

pub use assembler::highlight::Syntax;
pub use debugger::breakpoints::{Breakpoint, Trigger};
pub use debugger::changes::Aftermath;
pub use debugger::error::{Error, ErrorKind};
pub use debugger::expression::Expression;
pub use debugger::inspect::NamedValue;
pub use debugger::location::{Location, Site};
pub use debugger::lost_values::LostValue;
pub use debugger::moves::{Direction, Move, Remark, Unit};
pub use debugger::rounds::{Repetition, Round, Rounds};
pub use debugger::run::Run;
pub use debugger::setup::{Setup, SetupError};
pub use debugger::state::{Frame, MachineState};
pub use debugger::step::{Step, StepJump, StepRead, StepWrite};
pub use debugger::why::{Answer, Cause, Question};
pub use debugger::{Debugger, Monitor};
pub use machines::described::Mistake;
pub use machines::library::LoadError;
pub use machines::options::{OptionError, Options};
pub use machines::registry::{OwnMachine, Registry};
pub use text::Span;
pub use text::diagnostic::{Diagnostic, Severity};
pub use text::expression::Operator;
pub use text::lexer::Token;
pub use timeline::endless::Proof;
pub use timeline::plot::PlotColumn;
pub use timeline::search::{Cancelled, PastWrite, Progress};
pub use timeline::slice::nodes::{Link, Occurrences, Source};
pub use timeline::stop::{BreakpointId, Hit, HitKind, Stop};
pub use vm::architecture::{Addressing, Architecture, Flag, FlagMeaning, InputKind, Memory, Register};
pub use vm::data_path::{Block, DataPath, Part, Wire};
pub use vm::diagnosis::Diagnosis;
pub use vm::exec::action::{Action, Term, TermKind};
pub use vm::exec::bus::Event;
pub use vm::fault::Fault;
pub use vm::instruction::{Control, Instruction};
pub use vm::machine::Machine;
pub use vm::program::{Program, Region, Statement, Symbol, SymbolKind};
pub use vm::state::{Place, RunCounters};
pub use vm::word::{Calculation, Operation, Word};
pub use vm::{Dialect, Io, SourceLine};

#[cfg(test)]
pub use machines::testing;

pub use crate::support::charset::Charset;
