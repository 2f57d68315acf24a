//! What a teacher uses in class: examples, lessons, practice and worksheets.

pub mod examples;
pub mod lesson;
pub mod numbers;
pub mod options;
pub mod practice;
pub mod sample_zips;
pub mod worksheet;
