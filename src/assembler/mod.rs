//! What the assemblers share.

pub mod highlight;
pub mod lint;
pub mod listing_writer;
pub mod misspelling;
pub mod numbered;
pub mod operands;
