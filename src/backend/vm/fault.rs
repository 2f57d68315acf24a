//! The ways in which an instruction can fail to run. Each leaves the machine as it was.

/// Why the next instruction did not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::backend) enum Blocked {
    NeedsInput,
    Fault(Fault),
}

/// Why an instruction cannot run. A fault changes nothing and is no step.
// The details are read off the machine, which keeps the outcome of a step to the one byte that the run
// loop needs for its speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The divisor is 0.
    DivisionByZero,
    /// The memory at the counter holds no instruction.
    UnknownOpcode,
    /// A pop or return finds the stack empty.
    EmptyStack,
    /// A push or call finds no room.
    FullStack,
    /// An address lies outside the memory.
    OutsideMemory,
    /// The counter has left the code.
    PastTheCode,
    /// The next word of the input is no number in the machine's range.
    BadNumber,
    /// The next character of the input does not fit a cell.
    WideCharacter,
    /// The instruction cannot work with these values, for a reason of its machine's own.
    Refused,
}

impl From<Fault> for Blocked {
    #[inline(always)]
    fn from(fault: Fault) -> Blocked {
        std::hint::cold_path();
        Blocked::Fault(fault)
    }
}
