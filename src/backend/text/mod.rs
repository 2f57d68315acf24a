//! Text to tokens, the grammar of expressions, and diagnostics that point into the text.

pub mod diagnostic;
pub mod expression;
pub mod lexer;
mod span;
pub mod symbols;

pub use span::Span;
