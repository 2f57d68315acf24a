//! Where the editor's panes go. The code has first call on the room.

use ratatui::layout::{Constraint, Layout, Rect};

/// The code keeps at least this width, so that panes stay put while a line of usual length is typed.
const MIN_CODE_WIDTH: u16 = 64;
/// Beyond that it grows in steps of this many columns.
const CODE_WIDTH_STEP: u16 = 8;
const MIN_SIDE_WIDTH: u16 = 44;
const MAX_SIDE_WIDTH: u16 = 90;
/// The help for the cursor's line: its height under the code, and beside it.
const HELP_HEIGHT: u16 = 5;
const SIDE_HELP_HEIGHT: u16 = 6;
/// With fewer rows than this, the code cannot spare any for that help.
const SHORT: u16 = 18;

pub struct Panes {
    pub code: Rect,
    pub help: Rect,
    /// Only where the code leaves room.
    pub instructions: Option<Rect>,
}

/// `code_width` is what the code's frame needs for its longest line.
pub fn plan(body: Rect, code_width: usize) -> Panes {
    use Constraint::{Fill, Length};
    let wanted =
        u16::try_from(code_width).ok().and_then(|width| width.checked_next_multiple_of(CODE_WIDTH_STEP));
    let spare = body.width.saturating_sub(wanted.unwrap_or(u16::MAX).max(MIN_CODE_WIDTH)).min(MAX_SIDE_WIDTH);
    if body.height < SHORT && body.width >= MIN_CODE_WIDTH + MIN_SIDE_WIDTH {
        let [code, side] = Layout::horizontal([Fill(1), Length(spare.max(MIN_SIDE_WIDTH))]).areas(body);
        if spare < MIN_SIDE_WIDTH {
            return Panes { code, help: side, instructions: None };
        }
        let [help, instructions] = Layout::vertical([Length(SIDE_HELP_HEIGHT), Fill(1)]).areas(side);
        return Panes { code, help, instructions: Some(instructions) };
    }
    let [top, help] = Layout::vertical([Fill(1), Length(HELP_HEIGHT)]).areas(body);
    if spare < MIN_SIDE_WIDTH {
        return Panes { code: top, help, instructions: None };
    }
    let [code, instructions] = Layout::horizontal([Fill(1), Length(spare)]).areas(top);
    Panes { code, help, instructions: Some(instructions) }
}
