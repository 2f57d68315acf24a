//! A trace as a table whose columns can be chosen, or left blank for students to fill.

pub mod columns;
pub mod html;
pub mod markdown;
