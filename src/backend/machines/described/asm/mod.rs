//! Assembles a program for a described machine.

mod advice;
pub mod assemble;
mod layout;
pub mod lexer;
pub mod line;
mod lint;
pub mod matching;
mod symbols;
