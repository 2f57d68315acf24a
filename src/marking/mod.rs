//! Marks programs against a teacher's cases.

pub mod mark;
pub mod spec;
