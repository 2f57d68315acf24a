//! Indentation, and what is done to whole lines: the selected ones, or else the cursor's.

use std::ops::Range;

use super::buffer::Kind;
use super::state::Editor;
use crate::backend::Machine;

const USUAL_INDENT: usize = 4;
/// No machine's comment mark has more bytes.
const MAX_MARK_LENGTH: usize = 8;

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty()
}

/// The comment mark that a line starts with: the least of it that the machine takes for a comment.
fn leading_mark<'a>(machine: &Machine, line: &'a str) -> Option<&'a str> {
    let text = line.trim_start();
    let mut starts = (1..=MAX_MARK_LENGTH).filter_map(|length| text.get(..length));
    starts.find(|&start| machine.split(start, 0).comment.text == start)
}

/// The line with one level less of indentation. A tab is a level, whatever the text's own `level` is.
fn unindented(line: &str, level: &str) -> String {
    let width = if level == "\t" { USUAL_INDENT } else { level.len() };
    let spaces = line.bytes().take(width).take_while(|&byte| byte == b' ').count();
    line.strip_prefix('\t').unwrap_or(&line[spaces..]).into()
}

impl Editor {
    /// One level of indentation, as the text has it.
    fn indent_level(&self) -> String {
        let code = self.buffer.lines().iter().filter(|line| !is_blank(line));
        let narrowest = code
            .map(|line| indentation(line))
            .filter(|indent| !indent.is_empty())
            .min_by_key(|indent| indent.len());
        match narrowest {
            Some(indent) if indent.starts_with('\t') => "\t".into(),
            Some(indent) if (2..=8).contains(&indent.len()) => " ".repeat(indent.len()),
            _ => " ".repeat(USUAL_INDENT),
        }
    }

    /// A selection that ends at the start of a line has nothing of that line.
    fn block(&self) -> Range<usize> {
        match self.buffer.selection() {
            Some(((first, _), (last, 0))) => first..last,
            Some(((first, _), (last, _))) => first..last + 1,
            None => self.buffer.cursor().0..self.buffer.cursor().0 + 1,
        }
    }

    /// Changes each line of the block that is not blank, as one undo step.
    fn rewrite_block(&mut self, rewrite: impl Fn(&str) -> String) {
        let block = self.block();
        let keeps_blanks = block.len() > 1;
        let rewritten =
            |line: &String| if keeps_blanks && is_blank(line) { line.clone() } else { rewrite(line) };
        let lines: Vec<String> = self.buffer.lines()[block.clone()].iter().map(rewritten).collect();
        self.rewrite(block.start, &lines);
        self.settle();
    }

    pub fn complete_or_indent(&mut self) {
        if self.buffer.selection().is_some() {
            let level = self.indent_level();
            self.rewrite_block(|line| format!("{level}{line}"));
        } else if is_blank(self.before_cursor()) {
            let level = self.indent_level();
            self.change(Kind::Other, |area| area.insert_str(level));
        } else {
            self.complete();
        }
    }

    pub fn unindent(&mut self) {
        let level = self.indent_level();
        self.rewrite_block(|line| unindented(line, &level));
    }

    /// The mark that the text's comments have, or else the machine's sample program.
    fn comment_mark(&self) -> String {
        let machine = self.analysis().machine();
        let own = self.buffer.lines().iter().map(String::as_str);
        let mut lines = own.chain(machine.template().lines()).chain([";", "//", "#"]);
        lines.find_map(|line| leading_mark(machine, line)).unwrap_or(";").into()
    }

    /// Comments the block out; where all of it is comments, back in.
    pub fn toggle_comment(&mut self) {
        let machine = self.analysis().machine().clone();
        let lines = self.buffer.lines()[self.block()].iter().filter(|line| !is_blank(line));
        if lines.clone().next().is_some() && lines.clone().all(|line| leading_mark(&machine, line).is_some())
        {
            return self.rewrite_block(|line| {
                let comment = &line.trim_start()[leading_mark(&machine, line).map_or(0, str::len)..];
                format!("{}{}", indentation(line), comment.strip_prefix(' ').unwrap_or(comment))
            });
        }
        let column = lines.map(|line| indentation(line).len()).min().unwrap_or(0);
        let mark = self.comment_mark();
        self.rewrite_block(|line| {
            let (indent, code) = line.split_at(line.floor_char_boundary(column));
            format!("{indent}{mark} {code}")
        });
    }

    /// The new line is indented as this one is, and one level more after `{`.
    pub(super) fn new_line(&mut self) {
        let (start, end) = self.buffer.selection().unwrap_or((self.buffer.cursor(), self.buffer.cursor()));
        let (before, _) = self.buffer.split_at(start);
        let (_, after) = self.buffer.split_at(end);
        let outer = format!("\n{}", indentation(before));
        let opens = self.analysis().machine().split(before, 0).words.last().is_some_and(|word| word.is("{"));
        let inner = if opens { outer.clone() + &self.indent_level() } else { outer.clone() };
        let closing = if opens && after.trim_start().starts_with('}') { outer } else { String::new() };
        self.change(Kind::Other, |area| area.insert_str(format!("{inner}{closing}")));
        if !closing.is_empty() {
            self.buffer.go_to((start.0 + 1, usize::MAX), false);
        }
    }

    /// A `}` that starts a line goes under the line with its `{`.
    pub(super) fn close_brace(&mut self) {
        let (row, column) = self.buffer.cursor();
        let starts_line = self.buffer.selection().is_none() && is_blank(self.before_cursor());
        let mut depth = 1;
        let opens_block = |line: &&String| {
            let words = self.analysis().machine().split(line, 0).words;
            words.iter().rev().filter(|word| word.is("{") || word.is("}")).any(|brace| {
                depth += if brace.is("}") { 1 } else { -1 };
                depth == 0
            })
        };
        let opener = self.buffer.lines()[..row].iter().rev().find(opens_block).filter(|_| starts_line);
        let indent = opener.map(|line| indentation(line).to_string());
        self.change(Kind::Other, |area| {
            if let Some(indent) = indent {
                (0..column).for_each(|_| _ = area.delete_char());
                area.insert_str(indent);
            }
            area.insert_char('}');
        });
    }
}
