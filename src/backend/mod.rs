//! The library. This file names all that is public.

pub(crate) mod assembler;
pub(crate) mod debugger;
pub(crate) mod machines;
pub(crate) mod text;
pub(crate) mod timeline;
pub(crate) mod vm;

pub use debugger::breakpoints::Breakpoint;
pub use debugger::changes::Aftermath;
pub use debugger::error::{Error, ErrorKind};
pub use debugger::inspect::{Frame, NamedValue};
pub use debugger::location::Location;
pub use debugger::moves::{Direction, Move, Unit};
pub use debugger::rounds::{Round, Rounds};
pub use debugger::setup::{Setup, SetupError};
pub use debugger::step::{Step, StepJump, StepRead, StepWrite};
pub use debugger::why::{Answer, Cause, Question};
pub use debugger::{Debugger, Monitor};
pub use machines::library::{LoadError, OptionError};
pub use machines::options::Options;
pub use text::Span;
pub use text::diagnostic::{Diagnostic, Severity};
pub use text::expression::Operator;
pub use timeline::endless::Proof;
pub use timeline::plot::PlotColumn;
pub use timeline::search::{Cancelled, PastWrite, Progress};
pub use timeline::slice::nodes::{Link, Occurrences, Source};
pub use timeline::stop::{BreakpointId, Hit, HitKind, Stop};
pub use vm::diagnosis::Diagnosis;
pub use vm::exec::action::{Action, Term, TermKind};
pub use vm::exec::bus::Event;
pub use vm::fault::Fault;
pub use vm::instruction::Control;
pub use vm::program::Program;
pub use vm::state::Place;
pub use vm::{Dialect, Io};
