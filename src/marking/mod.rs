//! A teacher's paperwork: marks a class against a spec, and makes worksheets.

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
pub mod worksheet;
