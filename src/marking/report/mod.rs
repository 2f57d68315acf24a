//! Words a class's marks for the teacher, for each student, and for other programs.

pub mod cell;
mod failure;
pub mod feedback;
pub mod gradebook;
pub mod rows;
pub mod table;
