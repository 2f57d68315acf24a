//! Says what each word of a line is, for syntax colours.

use std::ops::Range;

use crate::machine::instruction;
use crate::machine::program::Program;
use crate::source::lexer::tokens;
use crate::source::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Mnemonic,
    Directive,
    Register,
    Number,
    Name,
    Text,
    Comment,
}

/// The stretches of `text`, which is `line` of the program or an edit of it, from left to right.
pub fn classify(program: &Program, text: &str, line: usize) -> Vec<(Range<usize>, Syntax)> {
    let has_text = program.listing.strings.binary_search_by_key(&line, |span| span.line);
    let text_start = has_text.map_or(usize::MAX, |index| program.listing.strings[index].start);
    let mut stretches = Vec::new();
    let mut words = tokens(text, line);
    let mut operands_due = 0;
    while let Some(token) = words.next() {
        let row = instruction::find(program.machine.instructions(), token.text).filter(|_| operands_due == 0);
        operands_due = row.map_or(usize::saturating_sub(operands_due, 1), |row| row.operands.len());
        let syntax = match row {
            Some(row) if row.opcode.is_some() => Syntax::Mnemonic,
            Some(_) => Syntax::Directive,
            None if token.is("{") || token.is("}") => Syntax::Directive,
            None if number::looks_numeric(token.text) => Syntax::Number,
            None if program.machine.register_operands().iter().any(|name| token.is(name)) => Syntax::Register,
            None => Syntax::Name,
        };
        stretches.push((token.span.start..token.span.end, syntax));
        if words.clone().rest().span.start >= text_start {
            stretches.push((words.rest().span.start..text.len(), Syntax::Text));
        }
    }
    let comment = words.comment().span;
    stretches.push((comment.start..comment.end, Syntax::Comment));
    stretches
}
