//! The built-in editor: its text, what the assembler makes of it, and how that relates to the running program.

mod buffer;
mod draw;
mod jumps;
mod keys;

use std::collections::HashMap;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::appearance::theme::Role;
use super::view::Scroll;
use crate::assembler::numbered;
use crate::machine::program::Program;
use crate::machines::load::{self, Options};
use crate::source::document::Document;
use crate::source::encoding::Encoding;
use crate::source::{Span, counted, line_ranges};
use buffer::{Buffer, Kind};
use jumps::{Jumps, Retarget};
pub use keys::KEYS;

/// A longer text is assembled again only in a pause, so that typing never waits.
const MAX_LIVE_TEXT: usize = 2000;

pub struct Editor {
    buffer: Buffer,
    options: Options,
    /// The text assembled, errors and all, and the revision that it is of.
    analysis: (Arc<Program>, u64),
    saved: Vec<String>,
    unsaved: bool,
    /// The program in the debugger, and the ids of its lines where it was made from this text.
    running: (Arc<Program>, Vec<u64>),
    jumps: Jumps,
    /// The undo depth when the jumps last followed their targets.
    settled_depth: usize,
    /// Something for the user, from the last thing done.
    pub message: Option<(Role, String)>,
    pub was_typed_in: bool,
    /// The text, and whether it was taken as a whole line.
    clipboard: (String, bool),
    /// The completions that Tab goes through, the next first, and the revision that they are for.
    choices: (Vec<String>, u64),
    scroll: Scroll,
    /// The first column that shows, and where the text was last drawn.
    left: usize,
    text_area: Rect,
}

impl Editor {
    pub fn new(document: Document, program: Arc<Program>, options: Options) -> Editor {
        let buffer = Buffer::new(&document, program.machine.clone());
        Editor {
            options: Options {
                dialect: options.dialect.or(program.from_machine_code.then_some(program.settings.dialect)),
                ..options
            },
            analysis: (program.clone(), buffer.revision),
            saved: document.lines,
            unsaved: false,
            running: (program, buffer.shapes.iter().map(|shape| shape.id).collect()),
            jumps: Jumps::new(&buffer.shapes),
            settled_depth: 0,
            message: None,
            was_typed_in: false,
            clipboard: Default::default(),
            choices: Default::default(),
            scroll: Scroll::default(),
            left: 0,
            text_area: Rect::default(),
            buffer,
        }
    }

    pub fn analysis(&self) -> &Arc<Program> {
        &self.analysis.0
    }

    pub fn revision(&self) -> u64 {
        self.buffer.revision
    }

    pub fn is_unsaved(&self) -> bool {
        self.unsaved
    }

    pub fn text(&self) -> String {
        self.buffer.lines().join("\n")
    }

    pub fn document(&self, encoding: Encoding) -> Document {
        let line_ends =
            self.buffer.shapes.iter().take(self.buffer.shapes.len() - 1).map(|shape| shape.end).collect();
        Document { lines: self.buffer.lines().to_vec(), line_ends, encoding, lossy: false }
    }

    pub fn mark_saved(&mut self) {
        (self.saved, self.unsaved) = (self.buffer.lines().to_vec(), false);
    }

    pub fn mark_unsaved(&mut self) {
        (self.saved, self.unsaved) = (Vec::new(), true);
    }

    /// Takes another text, as one undo step. `program` is that text as loaded from its file.
    pub fn replace(&mut self, document: Document, program: Option<Arc<Program>>) {
        self.buffer.replace(&document.lines, Kind::Other);
        self.accept_jumps();
        if let Some(program) = program {
            self.buffer.adopt_line_ends(&document);
            self.analysis = (program, self.revision());
        }
        self.after_change();
    }

    fn after_change(&mut self) {
        self.unsaved = self.buffer.lines() != self.saved;
        if self.buffer.lines().len() <= MAX_LIVE_TEXT {
            self.catch_up();
        }
    }

    /// Assembles the text if it has changed. Returns whether it had.
    pub fn catch_up(&mut self) -> bool {
        if self.analysis.1 == self.revision() {
            return false;
        }
        let mut program = load::from_edit(
            self.analysis().machine.clone(),
            self.buffer.lines().to_vec(),
            self.options.clone(),
        );
        for (row, _) in self.buffer.shapes.iter().enumerate().filter(|(_, shape)| self.jumps.is_orphan(shape))
        {
            let span = Span { line: row + 1, start: 0, end: self.buffer.lines()[row].len() };
            program.diagnostics.warning(
                span,
                "this jump's target was deleted",
                "it now goes to the instruction after that; check that this is right",
            );
        }
        program.diagnostics.sort();
        self.analysis = (Arc::new(program), self.revision());
        true
    }

    /// Takes the jumps as right, the way they stand.
    fn accept_jumps(&mut self) {
        (self.jumps, self.settled_depth) = (Jumps::new(&self.buffer.shapes), self.buffer.undo_depth());
    }

    /// Renumbers the jumps for the instructions that have come or gone, as an undo step of its own.
    pub fn settle(&mut self) {
        let program = self.analysis().clone();
        if self.buffer.switch_machine(program.machine.clone()) {
            return self.accept_jumps();
        }
        let count_orphans = |editor: &Editor| {
            editor.buffer.shapes.iter().filter(|shape| editor.jumps.is_orphan(shape)).count()
        };
        let orphans_before = count_orphans(self);
        let retargets = self.jumps.follow(&self.buffer.shapes, program.settings.first_line);
        if !retargets.is_empty() {
            self.renumber(&retargets);
        }
        // The warnings may differ though the text does not.
        if !retargets.is_empty() || count_orphans(self) != orphans_before {
            self.buffer.revision += 1;
            self.after_change();
        }
        self.jumps.renumbered(&self.buffer.shapes);
        self.settled_depth = self.buffer.undo_depth();
    }

    /// The text as it would be saved, with the jumps that still wait renumbered.
    pub fn settled_text(&self) -> String {
        let retargets = self.jumps.clone().follow(&self.buffer.shapes, self.analysis().settings.first_line);
        self.renumbered(&retargets).0.join("\n")
    }

    /// All the lines, and the numbers of those that have changed.
    fn renumbered(&self, retargets: &[Retarget]) -> (Vec<String>, Vec<usize>) {
        let (mut lines, mut changed) = (self.buffer.lines().to_vec(), Vec::new());
        for &Retarget { row, target, .. } in retargets {
            let operand = numbered::jump_operand(&*self.analysis().machine, &lines[row])
                .filter(|&(_, old)| old != target);
            if let Some(span) = operand.map(|(token, _)| token.span) {
                lines[row].replace_range(span.start..span.end, &target.to_string());
                changed.push(row + 1);
            }
        }
        (lines, changed)
    }

    fn renumber(&mut self, retargets: &[Retarget]) {
        let (lines, changed) = self.renumbered(retargets);
        self.buffer.replace(&lines, Kind::Renumbering);
        let lost: Vec<usize> =
            retargets.iter().filter(|jump| jump.orphaned).map(|jump| jump.row + 1).collect();
        let (count, rows) = (counted(changed.len(), "jump"), line_ranges(&changed, 4));
        let parts = [
            (!changed.is_empty())
                .then(|| format!("renumbered {count} on {rows} (Ctrl-Z in the editor undoes it)")),
            (!lost.is_empty()).then(|| format!("the jump on {} lost its target", line_ranges(&lost, 4))),
        ];
        let role = if lost.is_empty() { Role::Good } else { Role::Warning };
        self.message = Some((role, parts.into_iter().flatten().collect::<Vec<_>>().join("; ")));
    }

    /// Settles the jumps for good, as the text is about to be run or saved.
    pub fn finish(&mut self) {
        self.settle();
        self.jumps.bind(&self.buffer.shapes);
    }

    /// Notes which program the debugger runs.
    pub fn runs(&mut self, program: &Arc<Program>) {
        let is_this_text = program.lines == self.buffer.lines();
        self.running = (
            program.clone(),
            self.buffer.shapes.iter().map(|shape| shape.id).filter(|_| is_this_text).collect(),
        );
    }

    /// Where a line of the running program is now, if it is still there.
    pub fn line_now(&self, line: usize) -> Option<usize> {
        let id = self.running.1.get(line - 1)?;
        self.buffer.shapes.iter().position(|shape| shape.id == *id).map(|row| row + 1)
    }

    /// The row now of each line of the running program. One that was deleted is looked for by its text.
    pub fn line_map(&self) -> Vec<usize> {
        let rows: HashMap<u64, usize> =
            self.buffer.shapes.iter().zip(0..).map(|(shape, row)| (shape.id, row)).collect();
        let by_text = buffer::match_lines(&self.running.0.lines, self.buffer.lines());
        let by_id = |index: usize| rows.get(self.running.1.get(index)?).copied();
        by_text.into_iter().enumerate().map(|(index, (row, _))| by_id(index).unwrap_or(row)).collect()
    }

    /// `offset` is in bytes.
    pub fn go_to(&mut self, line: usize, offset: usize) {
        let before = self.buffer.lines().get(line.saturating_sub(1)).and_then(|text| text.get(..offset));
        let column = before.map_or(0, |before| before.chars().count());
        self.buffer.go_to((line.saturating_sub(1), column), false);
    }

    pub fn go_to_first_problem(&mut self) {
        if let Some(span) = self.analysis().diagnostics.all().first().map(|first| first.span) {
            self.go_to(span.line, span.start);
        }
    }
}
