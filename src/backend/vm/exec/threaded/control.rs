//! The observer of the fast path.

use std::ops::Range;

use crate::backend::vm::exec::bus::{Condition, Observer};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;

/// Notices a jump and a write to the code, either of which keeps a step from falling through to the next
/// slot. For most instructions the compiler can tell that neither happens.
pub struct ControlObserver {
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

impl ControlObserver {
    #[inline(always)]
    pub fn new(code_start: Option<u32>) -> ControlObserver {
        ControlObserver { code_start, written: None, jump: None }
    }
}

impl Observer for ControlObserver {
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
    fn jump(&mut self, kind: Control, target: u32, taken: bool, _: Option<Condition>) {
        if taken {
            self.jump = Some(Jump { target, is_fixed: !matches!(kind, Control::Return | Control::Indirect) });
        }
    }
}
