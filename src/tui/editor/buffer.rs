//! The text being edited, in lines that keep their identity, with undo.
//!
//! A textarea moves the cursor and changes the text. It is lent only the lines around the cursor and the
//! selection, since its every change takes time in proportion to what it holds. This then finds what it
//! did, so that breakpoints and jumps can follow their lines, and one undo step can span many lines.

use std::collections::VecDeque;
use std::ops::Range;

use similar::{Algorithm, DiffTag};
use tui_textarea::{CursorMove, TextArea};

use crate::backend::Machine;
use crate::support::document::Document;

const MAX_UNDO_STEPS: usize = 10_000;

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
    /// Each line is changed where it stands.
    InPlace,
    Cut,
    Paste,
    Other,
}

/// Some lines and the cursor, before or after a change.
#[derive(PartialEq)]
struct BufferState {
    lines: Vec<String>,
    shapes: Vec<Shape>,
    cursor: Cursor,
}

/// One undo step, which changed the lines from row `start`.
struct Change {
    start: usize,
    before: BufferState,
    after: BufferState,
    kind: Kind,
}

pub struct Buffer {
    lines: Vec<String>,
    cursor: Cursor,
    /// The other end of the selection.
    anchor: Option<Cursor>,
    /// The lines that were last cut, which are the same lines again when they are pasted.
    cut: Vec<(String, Shape)>,
    /// The two lines that were last joined, which are the same lines again when they are split.
    joined: Option<[(String, Shape); 2]>,
    /// The line being typed in, and what it said before.
    typed_in: Option<(u64, String)>,
    pub shapes: Vec<Shape>,
    machine: Machine,
    usual_end: &'static str,
    next_id: u64,
    undo: VecDeque<Change>,
    redo: Vec<Change>,
    pub revision: u64,
}

/// For each old line, its new index and whether it is still there. One that is gone has the index of
/// the line after it.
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

/// Where a column of a line is once the line reads `new`. What follows the change moves along.
fn moved_column(old: &str, new: &str, column: usize) -> usize {
    let same_start = old.chars().zip(new.chars()).take_while(|(old, new)| old == new).count();
    if (column < same_start || column == 0) && !old.is_empty() {
        return column;
    }
    (column + new.chars().count()).saturating_sub(old.chars().count()).max(same_start)
}

fn target(machine: &Machine, text: &str) -> Option<u32> {
    machine.jump_operand(text).map(|(_, target)| target)
}

/// A textarea jumps only as far as 16 bits reach. The row is near one of its ends, and a column
/// beyond that reach is taken as the end of the line.
fn place_cursor(area: &mut TextArea, (row, column): Cursor) {
    let near = u16::try_from(row).ok();
    area.move_cursor(near.map_or(CursorMove::Bottom, |row| CursorMove::Jump(row, column as u16)));
    if near.is_none() {
        (row..area.cursor().0).for_each(|_| area.move_cursor(CursorMove::Up));
        area.move_cursor(CursorMove::Head);
        (0..column as u16).for_each(|_| area.move_cursor(CursorMove::Forward));
    }
    if column > u16::MAX.into() {
        area.move_cursor(CursorMove::End);
    }
}

impl Buffer {
    pub fn new(document: &Document, machine: Machine) -> Buffer {
        let mut buffer = Buffer {
            cursor: (0, 0),
            anchor: None,
            cut: Vec::new(),
            joined: None,
            typed_in: None,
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
        Shape {
            id,
            is_instruction: self.machine.is_instruction(text),
            target: target(&self.machine, text),
            end,
        }
    }

    /// Reads the lines anew where the text is now for another machine. Returns whether it is.
    pub fn switch_machine(&mut self, machine: Machine) -> bool {
        let is_other = self.machine.name() != machine.name();
        self.machine = machine;
        if is_other {
            self.shapes
                .iter_mut()
                .zip(&self.lines)
                .for_each(|(shape, text)| shape.target = target(&self.machine, text));
        }
        is_other
    }

    /// Reads each line as `bare_lines` has it: without the numbers, quotes or prose of a pasted program.
    pub fn read_as(&mut self, bare_lines: &[String]) {
        for (shape, text) in self.shapes.iter_mut().zip(bare_lines) {
            shape.is_instruction = self.machine.is_instruction(text);
            shape.target = target(&self.machine, text);
        }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// Its start and its end, where it is not empty.
    pub fn selection(&self) -> Option<(Cursor, Cursor)> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.cursor)?;
        Some((anchor.min(self.cursor), anchor.max(self.cursor)))
    }

    /// Moves the cursor, and with `select` leaves the selection's other end behind.
    pub fn go_to(&mut self, (row, column): Cursor, select: bool) {
        let row = row.min(self.lines.len() - 1);
        self.anchor = select.then(|| self.anchor.unwrap_or(self.cursor));
        self.cursor = (row, column.min(self.lines[row].chars().count()));
    }

    /// A textarea with the rows from `first` to `last` and one more on either side, and the row it starts at.
    fn lend(&self, first: usize, last: usize) -> (TextArea<'static>, usize) {
        let start = first.saturating_sub(1);
        (TextArea::new(self.lines[start..self.lines.len().min(last + 2)].to_vec()), start)
    }

    pub fn move_cursor(&mut self, movement: CursorMove, select: bool) {
        let (mut area, start) = self.lend(self.cursor.0, self.cursor.0);
        place_cursor(&mut area, (self.cursor.0 - start, self.cursor.1));
        area.move_cursor(movement);
        self.go_to((start + area.cursor().0, area.cursor().1), select);
    }

    /// Lets `change` work on a textarea, and records what it did. Returns whether the text changed.
    pub fn edit<T>(&mut self, kind: Kind, change: impl FnOnce(&mut TextArea<'static>) -> T) -> bool {
        let (from, to) = self.selection().unwrap_or((self.cursor, self.cursor));
        let (mut area, start) = self.lend(from.0, to.0);
        let lent = start..start + area.lines().len();
        place_cursor(&mut area, (from.0 - start, from.1));
        if from != to {
            area.start_selection();
            place_cursor(&mut area, (to.0 - start, to.1));
        }
        change(&mut area);
        let after = (start + area.cursor().0, area.cursor().1);
        // Among equal lines, the change is placed where the cursor was.
        let first = from.0.min(after.0);
        let changed = self.record(first..lent.end, &area.lines()[first - start..], kind, after);
        self.go_to(after, false);
        changed
    }

    /// The text of a line before a place in it, and from there on.
    pub fn split_at(&self, (row, column): Cursor) -> (&str, &str) {
        let line = &self.lines[row];
        line.split_at(line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset))
    }

    /// The selected text.
    pub fn selected(&self) -> Option<String> {
        let (from, to) = self.selection()?;
        let part = |row: usize| {
            let characters = self.lines[row].chars().take(if row == to.0 { to.1 } else { usize::MAX });
            characters.skip(if row == from.0 { from.1 } else { 0 }).collect()
        };
        Some((from.0..=to.0).map(part).collect::<Vec<String>>().join("\n"))
    }

    /// Replaces the whole text as one undo step.
    pub fn replace(&mut self, lines: &[String]) {
        let start = self.lines.iter().zip(lines).take_while(|(old, new)| old == new).count();
        self.record(start..self.lines.len(), &lines[start..], Kind::Other, self.cursor);
        self.go_to(self.cursor, false);
    }

    /// Changes the lines from row `start`, one for one, as one undo step. The selection stays on its
    /// text. Returns whether anything changed.
    pub fn rewrite(&mut self, start: usize, lines: &[String], kind: Kind) -> bool {
        let moved = |(row, column): Cursor| match row.checked_sub(start).and_then(|index| lines.get(index)) {
            Some(new) => (row, moved_column(&self.lines[row], new, column)),
            None => (row, column),
        };
        let anchor = self.anchor.map(moved);
        let cursor = moved(self.cursor);
        let same = self.lines[start..].iter().zip(lines).take_while(|(old, new)| old == new).count();
        let changed = self.record(start + same..start + lines.len(), &lines[same..], kind, cursor);
        self.anchor = anchor;
        self.cursor = cursor;
        changed
    }

    /// Puts `new` in the place of `rows`, which may end in the same lines.
    fn record(&mut self, rows: Range<usize>, new: &[String], kind: Kind, cursor_after: Cursor) -> bool {
        let (old, start) = (&self.lines, rows.start);
        let same_end =
            old[rows.clone()].iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        let (replaced, added) = (start..rows.end - same_end, new[..new.len() - same_end].to_vec());
        if replaced.is_empty() && added.is_empty() {
            return false;
        }
        let heirs = self.heirs(replaced.clone(), &added, kind);
        let shapes: Vec<Shape> = added.iter().zip(heirs).map(|(text, was)| self.shape(text, was)).collect();
        let old_lines = self.lines.splice(replaced.clone(), added.clone()).collect();
        let old_shapes = self.shapes.splice(replaced, shapes.clone()).collect();
        self.push(Change {
            start,
            before: BufferState { lines: old_lines, shapes: old_shapes, cursor: self.cursor },
            after: BufferState { lines: added, shapes, cursor: cursor_after },
            kind,
        });
        true
    }

    /// For each of the `added` lines, the line that it carries on, among the `replaced` or those that were cut.
    fn heirs(&mut self, replaced: Range<usize>, added: &[String], kind: Kind) -> Vec<Option<Shape>> {
        let (old, shapes) = (&self.lines[replaced.clone()], &self.shapes[replaced]);
        if let ([upper, lower], [_]) = (old, added) {
            self.joined = Some([(upper.clone(), shapes[0]), (lower.clone(), shapes[1])]);
        } else if let ([whole], [_, _]) = (shapes, added)
            && let Some(parts) =
                self.joined.take_if(|parts| parts.iter().any(|(_, part)| part.id == whole.id))
            && parts
                .iter()
                .zip(added)
                .any(|((was, _), now)| was.trim() == now.trim() && !now.trim().is_empty())
        {
            return parts.map(|(_, part)| Some(part)).into();
        }
        let mut matches = match kind {
            Kind::Renumbering | Kind::InPlace => (0..added.len()).map(|index| (index, true)).collect(),
            _ => match_lines(old, added),
        };
        if let ([text], [shape]) = (old, shapes) {
            let typed_in = self
                .typed_in
                .take()
                .filter(|(id, _)| *id == shape.id)
                .unwrap_or_else(|| (shape.id, text.trim().into()));
            // After typing in front of a line and then Enter, the line is the part that reads as it did.
            let unchanged =
                added.iter().position(|part| part.trim() == typed_in.1).filter(|_| !typed_in.1.is_empty());
            matches[0] = unchanged.map_or(matches[0], |index| (index, true));
            self.typed_in = Some(typed_in).filter(|_| added.len() == 1);
        }
        let (mut heirs, mut gone) = (vec![None; added.len()], Vec::new());
        for ((text, &shape), (index, kept)) in old.iter().zip(shapes).zip(matches) {
            if kept { heirs[index] = Some(shape) } else { gone.push((text.clone(), shape)) }
        }
        if kind == Kind::Cut {
            self.cut = gone;
            self.joined = None;
        } else if kind == Kind::Paste {
            let mut cut = std::mem::take(&mut self.cut).into_iter().peekable();
            for (text, heir) in added.iter().zip(&mut heirs) {
                *heir = cut.next_if(|(cut, _)| cut == text).map(|(_, shape)| shape).or(*heir);
            }
        }
        heirs
    }

    fn push(&mut self, change: Change) {
        self.revision += 1;
        self.redo.clear();
        let continues = |last: &&mut Change| {
            (last.kind, change.kind) == (Kind::Typing, Kind::Typing)
                && last.start == change.start
                && last.after == change.before
        };
        if let Some(last) = self.undo.back_mut().filter(continues) {
            last.after = change.after;
            return;
        } else if self.undo.len() == MAX_UNDO_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(change);
    }

    /// Undoes or redoes one step, and says of what kind it was.
    pub fn revert(&mut self, redo: bool) -> Option<Kind> {
        let change = if redo { self.redo.pop() } else { self.undo.pop_back() }?;
        let (from, to) = if redo { (&change.before, &change.after) } else { (&change.after, &change.before) };
        let replaced = change.start..change.start + from.lines.len();
        let kind = change.kind;
        self.lines.splice(replaced.clone(), to.lines.iter().cloned());
        self.shapes.splice(replaced, to.shapes.iter().copied());
        self.go_to(to.cursor, false);
        self.revision += 1;
        // An undo may have brought these lines back already.
        self.cut.clear();
        self.joined = None;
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
