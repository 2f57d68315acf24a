//! How much a program has to show, found once by a short trial run. Panes are sized by it and not by the
//! present step, so that they stay where they are.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::grid::{Grid, MAX_PER_ROW};
use crate::backend::debugger::Debugger;
use crate::backend::vm::exec::bus::{Event, Input};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

const TRIAL_STEPS: u64 = 4000;
/// What the trial answers once the user's own input has run out.
const TRIAL_INPUT: &str = "\n3\n3\n3\n3\n";
/// The source asks for no more columns than a line this long takes.
const MAX_LINE_WIDTH: usize = 110;

pub struct Survey {
    program: Arc<Program>,
    pub steps: u64,
    /// The widest line that has an address before it, and the widest of the others.
    pub code_width: usize,
    pub comment_width: usize,
    pub stack_depth: usize,
    /// Lines printed and answers read.
    pub console_rows: usize,
    /// The cells that the memory grid never folds away. Between two of them, all start with the same value.
    pub landmarks: Vec<u32>,
    /// The rows of that grid with one cell in a row, with two, and so on.
    pub grid_rows: Vec<usize>,
}

impl Survey {
    pub fn new(debugger: &Debugger) -> Survey {
        let program = debugger.program();
        let widest = |is_indented_or_code: bool| {
            let lines = program.lines.iter().zip(1..).filter(|(text, line)| {
                let has_address = program.statements_on(*line).next().is_some();
                let is_comment = text.starts_with(|first: char| first.is_ascii_punctuation());
                (has_address || !is_comment) == is_indented_or_code
            });
            let width = |text: &str| text.trim_end().width() + 3 * text.matches('\t').count();
            lines.map(|(text, _)| width(text).min(MAX_LINE_WIDTH)).max().unwrap_or(0)
        };
        let mut survey = Survey {
            program: program.clone(),
            steps: 0,
            code_width: widest(true),
            comment_width: widest(false),
            stack_depth: 0,
            console_rows: 0,
            landmarks: landmarks(program),
            grid_rows: Vec::new(),
        };
        survey.try_run(debugger);
        survey.landmarks.sort();
        survey.landmarks.dedup();
        let grid =
            |per_row| Grid::new(program.architecture.cells(), per_row, survey.landmarks.iter().copied());
        survey.grid_rows = (1..=MAX_PER_ROW as u32).map(|per_row| grid(per_row).rows.len()).collect();
        survey
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        Arc::ptr_eq(&self.program, program)
    }

    fn try_run(&mut self, debugger: &Debugger) {
        let (program, timeline) = (debugger.program(), debugger.timeline());
        let given = timeline.input().text;
        let text = format!("{}{TRIAL_INPUT}", &given[..given.floor_char_boundary(4096)]);
        let input = Input { text: text.trim_start_matches('\n'), ended: true };
        let mut moment = timeline.history().moment_at(0);
        let mut answers = 0;
        while moment.step() < TRIAL_STEPS
            && let Ok(Some(effects)) = program.record_step(&mut moment, input)
        {
            let cells = effects.places().filter_map(Place::address);
            self.landmarks.extend(cells);
            self.stack_depth = self.stack_depth.max(program.architecture.stack_words(&moment.state).count());
            self.console_rows += effects.output.matches('\n').count();
            answers += usize::from(effects.had(Event::Input));
            moment.output.clear();
        }
        self.steps = moment.step();
        self.console_rows += answers.min(input.text.lines().count());
    }
}

/// The first cell, those with names, and each that starts with another value than the one before it.
fn landmarks(program: &Program) -> Vec<u32> {
    let Some(memory) = program.architecture.memory else { return Vec::new() };
    let cells = program.initial.memory.chunks(memory.cell_bytes);
    let changes = cells.clone().zip(cells.skip(1)).zip(1..).filter(|((before, cell), _)| before != cell);
    let named = program
        .listing
        .data
        .iter()
        .flat_map(|(_, symbol)| symbol.address..symbol.address.saturating_add(memory.word_cells.into()));
    let all = [0].into_iter().chain(changes.map(|(_, address)| address)).chain(named);
    all.filter(|&address| address < memory.cells).collect()
}
