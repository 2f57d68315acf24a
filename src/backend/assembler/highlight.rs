//! Says what each word of a line is, for syntax colours.

use std::ops::Range;

use crate::backend::vm::SourceLine;
use crate::backend::vm::instruction::{self, Instruction};
use crate::backend::vm::program::Program;
use crate::support::number;
use crate::support::unicode::is_separator;

/// What a stretch of source is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// An instruction.
    Mnemonic,
    /// A macro, a directive or a brace.
    Directive,
    /// A register.
    Register,
    /// A number.
    Number,
    /// A label, function or variable.
    Name,
    /// A text constant.
    Text,
    /// A comment, or other text that the assembler does not read.
    Comment,
}

impl Program {
    /// The byte ranges of `text` with their syntax, from left to right. `text` is `line` of the program,
    /// perhaps edited.
    pub fn highlight(&self, text: &str, line: usize) -> Vec<(Range<usize>, Syntax)> {
        let decorations = decorations(self, text, line);
        let mut code = text.to_string();
        for bytes in &decorations {
            code.replace_range(bytes.clone(), &" ".repeat(bytes.len()));
        }
        let mut stretches = classify_code(self, &code, line);
        if let Some(last) = decorations.last().filter(|last| text[last.end..].trim().is_empty()) {
            // A text constant takes the rest of its line, so cut it off before a closing decoration.
            let reaches_over =
                |(bytes, _): &&mut (Range<usize>, Syntax)| bytes.start < last.start && bytes.end > last.start;
            stretches.iter_mut().filter(reaches_over).for_each(|(bytes, _)| bytes.end = last.start);
        }
        stretches.extend(decorations.into_iter().map(|bytes| (bytes, Syntax::Comment)));
        stretches.sort_by_key(|(bytes, _)| bytes.start);
        stretches
    }
}

/// The parts of `text` that the assembler did not read, such as the number and quotes of a pasted line.
/// `text` may have lost its indentation or its end.
fn decorations(program: &Program, text: &str, line: usize) -> Vec<Range<usize>> {
    let whole = program.line(line);
    let bare = program.listing.bare_lines.as_ref().and_then(|lines| lines.get(line.checked_sub(1)?));
    let Some(bare) = bare.filter(|bare| *bare != whole) else { return Vec::new() };
    let [shown, written] =
        [text, whole].map(|text| text.char_indices().skip_while(|(_, next)| next.is_whitespace()));
    let mut found: Vec<Range<usize>> = Vec::new();
    for ((offset, character), (own_offset, _)) in
        shown.zip(written).take_while(|(shown, written)| shown.1 == written.1)
    {
        let is_read = bare.get(own_offset..).is_some_and(|rest| rest.starts_with(character));
        match found.last_mut() {
            _ if is_read => {}
            Some(last) if last.end == offset => last.end += character.len_utf8(),
            _ => found.push(offset..offset + character.len_utf8()),
        }
    }
    found
}

fn classify_code(program: &Program, text: &str, line: usize) -> Vec<(Range<usize>, Syntax)> {
    let has_text = program.listing.strings.binary_search_by_key(&line, |span| span.line);
    let text_start = has_text.map_or(usize::MAX, |index| program.listing.strings[index].start);
    let mut stretches = Vec::new();
    let SourceLine { label, words, comment } = program.machine.split(text, line);
    stretches.extend(label.map(|label| (label.span.start..label.span.end, Syntax::Name)));
    let registers = program.machine.register_operands();
    let mut operands_due = 0;
    for token in words.into_iter().take_while(|token| token.span.start < text_start) {
        let row = instruction::find(program.machine.instructions(), token.text).filter(|_| operands_due == 0);
        // Where a machine has a syntax of its own, an operand can be any number of words.
        let due_after =
            |row: &Instruction| if row.spelling.is_some() { usize::MAX } else { row.operands.len() };
        operands_due = row.map_or(usize::saturating_sub(operands_due, 1), due_after);
        let syntax = match row {
            Some(row) if !row.is_directive() => Syntax::Mnemonic,
            Some(_) => Syntax::Directive,
            None if token.is("{") || token.is("}") => Syntax::Directive,
            None if registers.iter().any(|name| token.is(name)) => Syntax::Register,
            None if number::looks_numeric(token.text.trim_start_matches('$')) => Syntax::Number,
            None if token.text.starts_with('"') => Syntax::Text,
            None => Syntax::Name,
        };
        stretches.push((token.span.start..token.span.end, syntax));
    }
    // A text constant is the rest of its line, comment marks and all.
    let name_end = stretches.last().map(|(bytes, _)| bytes.end);
    let rest =
        name_end.map(|end| text.len() - text[end..].strip_prefix(is_separator).unwrap_or(&text[end..]).len());
    match rest.filter(|&start| start >= text_start) {
        Some(start) => stretches.push((start..text.len(), Syntax::Text)),
        None => stretches.push((comment.span.start..comment.span.end, Syntax::Comment)),
    }
    stretches
}
