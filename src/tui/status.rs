//! What a frame says about things outside the debugger. It is worked out afresh for each frame.

use super::practice::PracticeStatus;

pub struct Status {
    /// The file's name, or the lesson's title.
    pub title: String,
    /// The text differs from the file.
    pub unsaved: bool,
    /// The direction and speed, while the program plays.
    pub playing: Option<String>,
    /// The prompt for the program's input is open.
    pub asks_for_input: bool,
    pub caption: Option<Caption>,
    pub practice: Option<PracticeStatus>,
}

/// The words under a lesson's slide.
pub struct Caption {
    /// Such as `3/8`.
    pub number: String,
    pub text: String,
}
