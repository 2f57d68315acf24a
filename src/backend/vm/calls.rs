//! The calls in progress, kept apart from the machine's own stack.
//!
//! Programs pop their return address and push it again, so that stack does not tell where the calls are.

/// Calls deeper than this are counted but not kept: a program can call for ever without filling its stack.
pub const MAX_FRAMES: usize = 1 << 16;

/// How far down a return is matched against older calls, for a function that leaves several at once.
const UNWIND_REACH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The address of the call instruction.
    pub call_site: u32,
    pub return_address: u32,
}

#[derive(Debug, Default, Eq)]
pub struct CallStack {
    /// A return leaves its frame here to be overwritten, so that it has only `depth` to change.
    room: Vec<Frame>,
    depth: u64,
}

impl Clone for CallStack {
    fn clone(&self) -> CallStack {
        CallStack { room: self.frames().to_vec(), depth: self.depth }
    }
}

impl PartialEq for CallStack {
    fn eq(&self, other: &CallStack) -> bool {
        self.depth == other.depth && self.frames() == other.frames()
    }
}

impl CallStack {
    #[inline(always)]
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// The outermost first.
    #[inline(always)]
    pub fn frames(&self) -> &[Frame] {
        &self.room[..self.depth.min(self.room.len() as u64) as usize]
    }

    /// Whether `enter` would keep its frame without allocating.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.depth < self.room.len() as u64
    }

    #[inline(always)]
    pub fn enter(&mut self, frame: Frame) {
        let depth = self.depth;
        if self.has_room() {
            self.room[depth as usize] = frame;
        } else if self.room.len() < MAX_FRAMES {
            self.room.push(frame);
        }
        self.depth = depth + 1;
    }

    /// Whether a return to `address` would end just the newest call.
    #[inline(always)]
    pub fn expects(&self, address: u32) -> bool {
        let newest = self.depth.wrapping_sub(1);
        newest < self.room.len() as u64 && self.room[newest as usize].return_address == address
    }

    /// Ends the call that `address` returns from, and hands over the frames that go. Returns whether a call
    /// left that address.
    #[inline(always)]
    pub fn leave(&mut self, address: u32, mut left: impl FnMut(&[Frame])) -> bool {
        if self.expects(address) {
            self.depth -= 1;
            left(std::slice::from_ref(&self.room[self.depth as usize]));
            true
        } else if self.depth > MAX_FRAMES as u64 {
            self.depth -= 1;
            true
        } else if self.depth > 0 {
            let kept = self.unwound(address);
            left(&self.frames()[kept..]);
            self.depth = kept as u64;
            self.room[kept].return_address == address
        } else {
            false
        }
    }

    #[cold]
    #[inline(never)]
    fn unwound(&self, address: u32) -> usize {
        let frames = self.frames();
        let mut newest_first = frames.iter().rev().take(UNWIND_REACH);
        frames.len() - 1 - newest_first.position(|frame| frame.return_address == address).unwrap_or(0)
    }

    /// Goes back to `depth`, putting back the frames that a return ended.
    pub fn restore(&mut self, depth: u64, left: &[Frame]) {
        self.room.truncate(self.frames().len());
        self.room.extend(left);
        self.depth = depth;
    }
}
