//! What the assemblers share.

pub mod constants;
pub mod highlight;
pub mod lint;
pub mod listing_writer;
pub mod misspelling;
pub mod numbered;
pub mod operands;
pub mod pasted;
pub mod places;
