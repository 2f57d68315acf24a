//! The calls in progress, kept apart from the machine's own stack.
//!
//! Programs pop their return address and push it again, so that stack does not tell where the calls are.

/// Calls deeper than this are counted but not kept: a program can call for ever without filling its stack.
const MAX_FRAMES: usize = 1 << 16;

/// How far down a return is matched against older calls, for a function that leaves several at once.
const UNWIND_REACH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The address of the call instruction.
    pub call_site: u32,
    pub return_address: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallStack {
    frames: Vec<Frame>,
    depth: u64,
}

impl CallStack {
    #[inline(always)]
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// The outermost first.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[inline(always)]
    pub fn enter(&mut self, frame: Frame) {
        if self.frames.len() < MAX_FRAMES {
            self.frames.push(frame);
        }
        self.depth += 1;
    }

    /// Ends the call that `address` returns from, and hands over the frames that go.
    #[inline(always)]
    pub fn leave(&mut self, address: u32, mut left: impl FnMut(&[Frame])) {
        if self.depth > MAX_FRAMES as u64 {
            self.depth -= 1;
            return;
        }
        let Some(top) = self.frames.last() else { return };
        let kept = if top.return_address == address { self.frames.len() - 1 } else { self.unwound(address) };
        left(&self.frames[kept..]);
        self.frames.truncate(kept);
        self.depth = kept as u64;
    }

    #[cold]
    #[inline(never)]
    fn unwound(&self, address: u32) -> usize {
        let mut newest_first = self.frames.iter().rev().take(UNWIND_REACH);
        self.frames.len() - 1 - newest_first.position(|frame| frame.return_address == address).unwrap_or(0)
    }

    /// Goes back to `depth`, putting back the frames that a return ended.
    pub fn restore(&mut self, depth: u64, left: &[Frame]) {
        self.frames.extend(left);
        self.frames.truncate(depth.min(MAX_FRAMES as u64) as usize);
        self.depth = depth;
    }
}
