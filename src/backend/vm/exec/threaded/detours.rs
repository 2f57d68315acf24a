//! The observer of the fast path.

use std::ops::Range;

use crate::backend::vm::exec::bus::Observer;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;

/// Notices the two things that keep a step from going straight on to the next instruction. For most
/// instructions the compiler can tell that neither happens.
pub struct Detours {
    /// Where the code starts, if the program can write it.
    code_start: Option<u32>,
    /// Cells written at or above `code_start`.
    pub written: Option<Range<u32>>,
    pub jump: Option<Jump>,
}

#[derive(Clone, Copy)]
pub struct Jump {
    pub target: u32,
    /// The instruction has this target whenever it jumps.
    pub is_fixed: bool,
}

impl Detours {
    #[inline(always)]
    pub fn new(code_start: Option<u32>) -> Detours {
        Detours { code_start, written: None, jump: None }
    }
}

impl Observer for Detours {
    #[inline(always)]
    fn write(&mut self, place: Place, _: u32, _: u32) {
        let (Place::Memory { address, cells }, Some(code_start)) = (place, self.code_start) else { return };
        let end = address + u32::from(cells);
        if end > code_start {
            let earlier = self.written.take().unwrap_or(address..end);
            self.written = Some(earlier.start.min(address)..earlier.end.max(end));
        }
    }

    #[inline(always)]
    fn jump(&mut self, kind: Control, target: u32, taken: bool, _: &'static str) {
        if taken {
            self.jump = Some(Jump { target, is_fixed: !matches!(kind, Control::Return | Control::Indirect) });
        }
    }
}
