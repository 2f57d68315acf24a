//! The ways in which an instruction can fail to run. Each leaves the machine as it was.

/// Why the next instruction did not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocked {
    NeedsInput,
    Fault(Fault),
}

/// The details are read off the machine, which has not changed. That keeps the outcome of a step to one
/// byte, which the run loop needs for its speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    DivisionByZero,
    UnknownOpcode,
    EmptyStack,
    FullStack,
    OutsideMemory,
    PastTheCode,
    /// The next word of the input is no number in the machine's range.
    BadNumber,
    /// The next character of the input does not fit a cell.
    WideCharacter,
}

impl From<Fault> for Blocked {
    #[inline(always)]
    fn from(fault: Fault) -> Blocked {
        std::hint::cold_path();
        Blocked::Fault(fault)
    }
}
