//! Marks a class against a spec.

pub mod class;
pub mod feasible;
pub mod grade;
mod mark;
mod matching;
mod names;
mod points;
pub mod report;
pub mod shell;
pub mod spec;
mod student;
pub mod submission;
