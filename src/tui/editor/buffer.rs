//! The text being edited, in lines that keep their identity, with undo.
//!
//! The textarea moves the cursor and changes the text. After each change this finds what it did, so that
//! breakpoints and jumps can follow their lines, and so that one undo step can span many lines.

use std::collections::VecDeque;

use similar::{Algorithm, DiffTag};
use tui_textarea::{CursorMove, TextArea};

use crate::machine::Machine;
use crate::machine::numbered;
use crate::source::document::Document;

const MOST_UNDO_STEPS: usize = 10_000;

/// A row, and a column in characters.
pub type Cursor = (usize, usize);

/// What is known of a line besides its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub id: u64,
    pub is_instruction: bool,
    /// The instruction number that it jumps to.
    pub target: Option<u32>,
    pub end: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Part of a word, which is undone as a whole.
    Typing,
    Renumbering,
    Other,
}

/// Lines from `start` and what they replaced, with the cursor on either side.
struct Change {
    start: usize,
    sides: [(Vec<String>, Vec<Shape>, Cursor); 2],
    kind: Kind,
}

pub struct Buffer {
    pub area: TextArea<'static>,
    /// The text as of the last recorded change.
    lines: Vec<String>,
    pub shapes: Vec<Shape>,
    machine: &'static dyn Machine,
    usual_end: &'static str,
    next_id: u64,
    undo: VecDeque<Change>,
    redo: Vec<Change>,
    pub revision: u64,
}

/// For each old line: its new index, or that of the line after it, and whether it is still there.
pub fn match_lines(old: &[String], new: &[String]) -> Vec<(usize, bool)> {
    let deadline = std::time::Instant::now() + std::time::Duration::from_millis(200);
    let mut matches = vec![(0, false); old.len()];
    for operation in similar::capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline)) {
        let (tag, from, to) = operation.as_tag_tuple();
        // A line that was split or joined lives on in the part that has words.
        let skipped = |lines: &[String], others: usize| {
            lines
                .iter()
                .take(lines.len().saturating_sub(others))
                .take_while(|line| line.trim().is_empty())
                .count()
        };
        let (old_blanks, new_blanks) = match tag {
            DiffTag::Replace => {
                (skipped(&old[from.clone()], to.len()), skipped(&new[to.clone()], from.len()))
            }
            _ => (0, 0),
        };
        for (offset, index) in from.enumerate() {
            let position = to.start + new_blanks + offset.saturating_sub(old_blanks);
            matches[index] = (position.min(to.end), offset >= old_blanks && position < to.end);
        }
    }
    matches
}

impl Buffer {
    pub fn new(document: &Document, machine: &'static dyn Machine) -> Buffer {
        let mut buffer = Buffer {
            area: TextArea::default(),
            lines: document.lines.clone(),
            shapes: Vec::new(),
            machine,
            usual_end: "\n",
            next_id: 0,
            undo: VecDeque::new(),
            redo: Vec::new(),
            revision: 0,
        };
        buffer.shapes = document.lines.iter().map(|line| buffer.shape(line, None)).collect();
        buffer.adopt_line_ends(document);
        buffer.rebuild((0, 0));
        buffer
    }

    pub fn adopt_line_ends(&mut self, document: &Document) {
        self.usual_end = document.line_ends.first().copied().unwrap_or("\n");
        let ends = document.line_ends.iter().copied().chain([self.usual_end]);
        self.shapes.iter_mut().zip(ends).for_each(|(shape, end)| shape.end = end);
    }

    /// `was` is the line that this is an edit of.
    fn shape(&mut self, text: &str, was: Option<Shape>) -> Shape {
        self.next_id += 1;
        let (id, end) = was.map_or((self.next_id, self.usual_end), |was| (was.id, was.end));
        let target = numbered::jump_operand(self.machine, text).map(|(_, target)| target);
        Shape { id, is_instruction: numbered::is_instruction(text), target, end }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn cursor(&self) -> Cursor {
        let cursor = self.area.cursor();
        (cursor.0, cursor.1)
    }

    pub fn go_to(&mut self, (row, column): Cursor) {
        // The textarea jumps only as far as 16 bits reach.
        let near = |position: usize| position.min(u16::MAX.into()) as u16;
        let row = row.min(self.lines.len() - 1);
        let column = column.min(self.lines[row].chars().count());
        self.area
            .move_cursor(CursorMove::Jump(near(row), if row > u16::MAX.into() { 0 } else { near(column) }));
        (self.cursor().0..row).for_each(|_| self.area.move_cursor(CursorMove::Down));
        (self.cursor().1..column).for_each(|_| self.area.move_cursor(CursorMove::Forward));
    }

    fn rebuild(&mut self, cursor: Cursor) {
        let clipboard = self.area.yank_text();
        self.area = TextArea::new(self.lines.clone());
        self.area.set_max_histories(0);
        self.area.set_yank_text(clipboard);
        self.go_to(cursor);
    }

    /// Lets `change` work on the textarea, and records what it did. Returns whether the text changed.
    pub fn edit<T>(&mut self, kind: Kind, change: impl FnOnce(&mut TextArea<'static>) -> T) -> bool {
        let before = self.cursor();
        let selection_start = self.area.selection_range().map_or(before.0, |(start, _)| start.0);
        change(&mut self.area);
        let first_touched = selection_start.min(before.0).min(self.cursor().0);
        let area = std::mem::take(&mut self.area);
        let after = area.cursor();
        let changed = self.record(area.lines(), first_touched, kind, [before, (after.0, after.1)]);
        self.area = area;
        changed
    }

    /// Replaces the whole text as one undo step.
    pub fn replace(&mut self, lines: &[String], kind: Kind) {
        let cursor = self.cursor();
        if self.record(lines, usize::MAX, kind, [cursor; 2]) {
            self.rebuild(cursor);
        }
    }

    /// Among equal lines, the change is placed no later than `first_touched`.
    fn record(&mut self, new: &[String], first_touched: usize, kind: Kind, cursors: [Cursor; 2]) -> bool {
        let old = &self.lines;
        let start = match first_touched {
            usize::MAX => old.iter().zip(new).take_while(|(old, new)| old == new).count(),
            row => row.min(old.len()).min(new.len()),
        };
        let same_end = old[start..]
            .iter()
            .rev()
            .zip(new[start..].iter().rev())
            .take_while(|(old, new)| old == new)
            .count();
        let (replaced, added) = (start..old.len() - same_end, new[start..new.len() - same_end].to_vec());
        if replaced.is_empty() && added.is_empty() {
            return false;
        }
        let mut heirs = vec![None; added.len()];
        let matches = match kind {
            Kind::Renumbering => (0..added.len()).map(|index| (index, true)).collect(),
            _ => match_lines(&old[replaced.clone()], &added),
        };
        for (&shape, (index, _)) in
            self.shapes[replaced.clone()].iter().zip(matches).filter(|(_, (_, kept))| *kept)
        {
            heirs[index] = Some(shape);
        }
        let shapes: Vec<Shape> = added.iter().zip(heirs).map(|(text, was)| self.shape(text, was)).collect();
        let old_lines = self.lines.splice(replaced.clone(), added.clone()).collect();
        let old_shapes = self.shapes.splice(replaced, shapes.clone()).collect();
        self.push(Change {
            start,
            sides: [(old_lines, old_shapes, cursors[0]), (added, shapes, cursors[1])],
            kind,
        });
        true
    }

    fn push(&mut self, change: Change) {
        self.revision += 1;
        self.redo.clear();
        let continues = |last: &&mut Change| {
            (last.kind, change.kind) == (Kind::Typing, Kind::Typing)
                && last.start == change.start
                && last.sides[1] == change.sides[0]
        };
        if let Some(last) = self.undo.back_mut().filter(continues) {
            let [_, after] = change.sides;
            last.sides[1] = after;
            return;
        } else if self.undo.len() == MOST_UNDO_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(change);
    }

    /// Undoes or redoes one step, and says of what kind it was.
    pub fn revert(&mut self, redo: bool) -> Option<Kind> {
        let change = if redo { self.redo.pop() } else { self.undo.pop_back() }?;
        let (Change { start, kind, .. }, (lines, shapes, cursor)) =
            (&change, &change.sides[usize::from(redo)]);
        let (replaced, kind) = (*start..start + change.sides[usize::from(!redo)].0.len(), *kind);
        self.lines.splice(replaced.clone(), lines.iter().cloned());
        self.shapes.splice(replaced, shapes.iter().copied());
        self.rebuild(*cursor);
        self.revision += 1;
        if redo {
            self.undo.push_back(change)
        } else {
            self.redo.push(change)
        }
        Some(kind)
    }

    pub fn undo_depth(&self) -> usize {
        self.undo.len()
    }
}
