//! The editor's text, what the assembler makes of it, and how that relates to the running program.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use ratatui::layout::Rect;
use tui_textarea::TextArea;

use super::buffer::{self, Buffer, Cursor, Kind};
use super::jumps::{Jumps, Retarget};
use crate::backend::{Machine, Options, Program};
use crate::support::document::Document;
use crate::support::encoding::Encoding;
use crate::support::{MAX_FILE_BYTES, counted, line_ranges};
use crate::tui::appearance::theme::Role;
use crate::tui::view::Scroll;

/// A longer text is assembled again only in a pause, so that typing never waits.
const MAX_LIVE_TEXT: usize = 2000;

/// What was last cut or copied.
#[derive(Clone, Default)]
pub struct Clipboard {
    pub text: String,
    /// It was taken without a selection, and is pasted as a line of its own.
    pub is_whole_line: bool,
    /// The system's clipboard does not have it yet.
    pub is_unsent: bool,
}

/// The completions that Tab goes through.
#[derive(Default)]
pub struct Completions {
    /// The next first.
    pub words: Vec<String>,
    /// The revision of the text that they are for.
    pub revision: u64,
}

/// A search and replace that is under way.
pub struct Replacement {
    /// The length of the old text, in characters.
    pub length: usize,
    pub new: String,
    /// The places that are still to be asked about, the present one first.
    pub places: VecDeque<Cursor>,
    pub done: usize,
}

/// How sure the editor is of the text's machine.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Recognition {
    /// The machine stays, however the text looks meanwhile.
    Settled,
    /// The text has never run, and each edit may tell of another machine.
    Guessed,
    Unknown,
}

pub struct Editor {
    pub(super) buffer: Buffer,
    options: Options,
    recognition: Recognition,
    /// The text assembled, errors and all, as it was at `analysed_revision`.
    analysis: Arc<Program>,
    analysed_revision: u64,
    saved: Vec<String>,
    unsaved: bool,
    /// The program in the debugger, and the ids of its lines where it was made from this text.
    running: Arc<Program>,
    running_ids: Vec<u64>,
    pub(super) jumps: Jumps,
    /// The undo depth when the jumps last followed their targets.
    pub(super) settled_depth: usize,
    /// Something for the user, from the last thing done.
    pub message: Option<(Role, String)>,
    pub was_typed_in: bool,
    pub(super) clipboard: Clipboard,
    pub(super) offered: Completions,
    pub(super) replacement: Option<Replacement>,
    pub(super) scroll: Scroll,
    /// The first column that shows, and where the text was last drawn.
    pub(super) left: usize,
    pub(super) text_area: Rect,
}

impl Editor {
    pub fn new(document: Document, program: Arc<Program>, options: Options) -> Editor {
        let mut buffer = Buffer::new(&document, program.machine().clone());
        buffer.read_as(program.bare_lines());
        Editor {
            options: Options {
                dialect: options.dialect.or(program.is_disassembly().then_some(program.dialect())),
                ..options
            },
            recognition: Recognition::Settled,
            analysis: program.clone(),
            analysed_revision: buffer.revision,
            saved: document.lines,
            unsaved: false,
            running: program,
            running_ids: buffer.shapes.iter().map(|shape| shape.id).collect(),
            jumps: Jumps::new(&buffer.shapes),
            settled_depth: 0,
            message: None,
            was_typed_in: false,
            clipboard: Clipboard::default(),
            offered: Completions::default(),
            replacement: None,
            scroll: Scroll::default(),
            left: 0,
            text_area: Rect::default(),
            buffer,
        }
    }

    /// For a text that was opened with a stand-in machine: its own is looked for after each edit.
    pub fn forget_machine(&mut self) {
        self.recognition = Recognition::Unknown;
        self.buffer.revision += 1;
        self.catch_up();
    }

    /// `None` while no machine is recognised in the text.
    pub fn machine(&self) -> Option<&Machine> {
        (self.recognition != Recognition::Unknown).then_some(self.analysis.machine())
    }

    pub fn analysis(&self) -> &Arc<Program> {
        &self.analysis
    }

    /// Whether the analysis is of the text as it is now.
    pub(super) fn is_analysed(&self) -> bool {
        self.analysed_revision == self.revision()
    }

    /// The lines without what a pasted program has around its code.
    pub(super) fn bare_lines(&self) -> &[String] {
        if self.is_analysed() { self.analysis.bare_lines() } else { self.buffer.lines() }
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
        self.saved = self.buffer.lines().to_vec();
        self.unsaved = false;
    }

    pub fn mark_unsaved(&mut self) {
        self.saved.clear();
        self.unsaved = true;
    }

    /// Takes another text, as one undo step. `program` is that text as loaded from its file.
    pub fn replace(&mut self, document: Document, program: Option<Arc<Program>>) {
        self.buffer.replace(&document.lines);
        if let Some(program) = program {
            self.buffer.adopt_line_ends(&document);
            self.buffer.read_as(program.bare_lines());
            self.recognition = Recognition::Settled;
            self.analysis = program;
            self.analysed_revision = self.revision();
        }
        self.accept_jumps();
        self.after_change();
        // Only now is it known whether the new text is a pasted one.
        self.accept_jumps();
    }

    /// Jumps wait while one line is being typed, and follow at once when lines come or go.
    pub(super) fn change<T>(&mut self, kind: Kind, change: impl FnOnce(&mut TextArea<'static>) -> T) {
        let lines = self.buffer.lines().len();
        if self.buffer.edit(kind, change) {
            self.was_typed_in = true;
            self.after_change();
            if self.buffer.lines().len() != lines {
                self.settle();
            }
        }
    }

    /// Changes the lines from row `start`, one for one.
    pub(super) fn rewrite(&mut self, start: usize, lines: &[String]) {
        if self.buffer.rewrite(start, lines, Kind::InPlace) {
            self.was_typed_in = true;
            self.after_change();
        }
    }

    /// Whether the text may grow by so many bytes. Where it may not, the user is told.
    pub(super) fn has_room_for(&mut self, bytes: usize) -> bool {
        let size: usize = self.buffer.lines().iter().map(|line| line.len() + 1).sum();
        let fits = size.saturating_add(bytes) <= MAX_FILE_BYTES;
        if !fits {
            let text = format!("no room for that: a program is at most {} MiB", MAX_FILE_BYTES >> 20);
            self.message = Some((Role::Error, text));
        }
        fits
    }

    /// The cursor's line, up to the cursor.
    pub(super) fn before_cursor(&self) -> &str {
        self.buffer.split_at(self.buffer.cursor()).0
    }

    /// What was cut or copied since the last call, for the system's clipboard.
    pub fn take_copied(&mut self) -> Option<String> {
        std::mem::take(&mut self.clipboard.is_unsent).then(|| self.clipboard.text.clone())
    }

    pub(super) fn after_change(&mut self) {
        self.replacement = None;
        self.unsaved = self.buffer.lines() != self.saved;
        // In a pasted program only the assembler knows which lines are instructions.
        if self.buffer.lines().len() <= MAX_LIVE_TEXT || self.analysis.is_pasted() {
            self.catch_up();
        }
    }

    fn assemble(&mut self) -> Program {
        let (machine, lines) = (self.analysis.machine().clone(), self.buffer.lines());
        if self.recognition == Recognition::Settled {
            return Program::assemble(&machine, lines.to_vec(), &self.options);
        }
        let program = Program::recognise(&machine, lines.to_vec(), &self.options);
        self.recognition =
            if program.is_unrecognised() { Recognition::Unknown } else { Recognition::Guessed };
        program
    }

    /// Assembles the text if it has changed. Returns whether it had.
    pub fn catch_up(&mut self) -> bool {
        if self.is_analysed() {
            return false;
        }
        let mut program = self.assemble();
        if program.is_pasted() || self.analysis.is_pasted() {
            self.buffer.read_as(program.bare_lines());
        }
        let orphans = self.buffer.shapes.iter().zip(1..).filter(|(shape, _)| self.jumps.is_orphan(shape));
        program.add_warning(
            orphans.map(|(_, line)| line),
            "this jump's target was deleted",
            "it now goes to the instruction after that; check that this is right",
        );
        self.analysis = Arc::new(program);
        self.analysed_revision = self.revision();
        true
    }

    /// Takes the jumps as right, the way they stand.
    pub(super) fn accept_jumps(&mut self) {
        if self.analysis.is_pasted() {
            let is_stale = !self.is_analysed();
            let fresh = is_stale.then(|| self.assemble());
            self.buffer.read_as(fresh.as_ref().unwrap_or(&self.analysis).bare_lines());
        }
        self.jumps = Jumps::new(&self.buffer.shapes);
        self.settled_depth = self.buffer.undo_depth();
    }

    /// Renumbers the jumps for the instructions that have come or gone, as an undo step of its own.
    pub fn settle(&mut self) {
        let program = self.analysis().clone();
        if self.buffer.switch_machine(program.machine().clone()) || self.machine().is_none() {
            return self.accept_jumps();
        }
        let count_orphans = |editor: &Editor| {
            editor.buffer.shapes.iter().filter(|shape| editor.jumps.is_orphan(shape)).count()
        };
        let orphans_before = count_orphans(self);
        let retargets = self.jumps.follow(&self.buffer.shapes, program.first_line());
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
        let retargets = self.jumps.clone().follow(&self.buffer.shapes, self.analysis().first_line());
        self.renumbered(&retargets).0.join("\n")
    }

    /// All the lines, and the numbers of those that have changed.
    fn renumbered(&self, retargets: &[Retarget]) -> (Vec<String>, Vec<usize>) {
        let (mut lines, mut changed) = (self.buffer.lines().to_vec(), Vec::new());
        for &Retarget { row, target, .. } in retargets {
            let operand = self
                .analysis()
                .machine()
                .jump_operand(&self.bare_lines()[row])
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
        self.buffer.rewrite(0, &lines, Kind::Renumbering);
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
        let is_this_text =
            self.buffer.lines().strip_prefix(program.lines()).is_some_and(|rest| rest.concat().is_empty());
        self.recognition = Recognition::Settled;
        self.running = program.clone();
        self.running_ids = self.buffer.shapes.iter().map(|shape| shape.id).filter(|_| is_this_text).collect();
    }

    /// Where a line of the running program is now, if it is still there.
    pub fn line_now(&self, line: usize) -> Option<usize> {
        let id = self.running_ids.get(line - 1)?;
        self.buffer.shapes.iter().position(|shape| shape.id == *id).map(|row| row + 1)
    }

    /// The row now of each line of the running program. One that was deleted is looked for by its text.
    pub fn line_map(&self) -> Vec<usize> {
        let rows: HashMap<u64, usize> =
            self.buffer.shapes.iter().zip(0..).map(|(shape, row)| (shape.id, row)).collect();
        let by_text = buffer::match_lines(self.running.lines(), self.buffer.lines());
        let by_id = |index: usize| rows.get(self.running_ids.get(index)?).copied();
        by_text.into_iter().enumerate().map(|(index, (row, _))| by_id(index).unwrap_or(row)).collect()
    }

    /// `offset` is in bytes.
    pub fn go_to(&mut self, line: usize, offset: usize) {
        let before = self.buffer.lines().get(line.saturating_sub(1)).and_then(|text| text.get(..offset));
        let column = before.map_or(0, |before| before.chars().count());
        self.buffer.go_to((line.saturating_sub(1), column), false);
    }

    pub fn go_to_first_problem(&mut self) {
        if let Some(span) = self.analysis().diagnostics().first().map(|first| first.span) {
            self.go_to(span.line, span.start);
        }
    }
}
