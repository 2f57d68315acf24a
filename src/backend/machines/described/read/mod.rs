//! From TOML to a [`Description`](super::model::description::Description), with every mistake on the way.

mod checks;
mod code;
pub mod compile;
mod expand;
mod fields;
mod hardware;
mod header;
pub mod inherit;
mod instructions;
pub mod mistakes;
mod reference;
mod registers;
mod scope;
mod statements;
mod syntax;
