//! Predict, then see: questions about the coming step, and a score. Any front end can ask them.

mod question;
mod quiz;
#[cfg(test)]
mod tests;
pub mod wording;

pub use question::{Answer, Question};
pub use quiz::{Attempt, Quiz};
