//! How much a program has to show, found once by a short trial run. Panes are sized by it and not by the
//! present step, so that they stay where they are.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::backend::{Debugger, Event, Place, Program, Run, Setup, Stop};
use crate::commands::explain::{self, Tense};
use crate::tui::grid::{Grid, MAX_PER_ROW};

const TRIAL_STEPS: u64 = 4000;
/// What the trial answers once the input that the run starts with has run out.
const TRIAL_ANSWERS: [&str; 4] = ["3\n"; 4];
/// The source asks for no more columns than a line this long takes.
const MAX_LINE_WIDTH: usize = 96;

pub struct LayoutHints {
    program: Arc<Program>,
    /// The widest line that has an address before it, and the widest of the others.
    pub code_width: usize,
    pub comment_width: usize,
    /// The longest sentence for a step.
    pub sentence_width: usize,
    /// The least and the greatest value of any register or variable.
    pub extremes: [i64; 2],
    pub stack_depth: usize,
    /// Lines printed and answers read; 0 where the program is known to do neither.
    pub console_rows: usize,
    /// The lines whose store an override replaces, each with the value that is stored.
    pub overridden: HashMap<usize, i64>,
    /// The cells that the memory grid never folds away. Between two of them, all start with the same value.
    pub landmarks: Vec<u32>,
    /// The rows of that grid with one cell in a row, with two, and so on.
    pub grid_rows: Vec<usize>,
}

impl LayoutHints {
    pub fn new(debugger: &Debugger) -> LayoutHints {
        let program = debugger.program();
        let widest = |is_indented_or_code: bool| {
            let lines = program.lines().iter().zip(1..).filter(|(text, line)| {
                let has_address = program.statements_on(*line).next().is_some();
                let is_comment = text.starts_with(|first: char| first.is_ascii_punctuation());
                (has_address || !is_comment) == is_indented_or_code
            });
            let width = |text: &str| text.trim_end().width() + 3 * text.matches('\t').count();
            lines.map(|(text, _)| width(text).min(MAX_LINE_WIDTH)).max().unwrap_or(0)
        };
        let mut hints = LayoutHints {
            program: program.clone(),
            code_width: widest(true),
            comment_width: widest(false),
            sentence_width: 0,
            extremes: [0; 2],
            stack_depth: 0,
            console_rows: 0,
            overridden: HashMap::new(),
            landmarks: landmarks(program),
            grid_rows: Vec::new(),
        };
        hints.try_run(debugger);
        hints.landmarks.sort();
        hints.landmarks.dedup();
        let grid =
            |per_row| Grid::new(program.architecture().cells(), per_row, hints.landmarks.iter().copied());
        hints.grid_rows = (1..=MAX_PER_ROW as u32).map(|per_row| grid(per_row).rows.len()).collect();
        hints
    }

    pub fn is_of(&self, program: &Arc<Program>) -> bool {
        Arc::ptr_eq(&self.program, program)
    }

    fn try_run(&mut self, debugger: &Debugger) {
        let (program, architecture) = (&**debugger.program(), debugger.program().architecture());
        let run = Run::new(program, debugger.setup()).or_else(|_| Run::new(program, &Setup::default()));
        let Ok(mut run) = run.map(|run| run.max_steps(Some(TRIAL_STEPS)).proving_loops()) else { return };
        let named = architecture.named_places().chain(program.variables());
        let named: HashSet<Place> = named.map(|(_, place)| place).collect();
        let mut values: Vec<i64> = named.iter().map(|&place| run.state().read(place)).collect();
        let (mut answers, mut worded, mut output) =
            (TRIAL_ANSWERS.into_iter(), HashSet::new(), String::new());
        let mut reads = 0;
        let stop = loop {
            let step = match run.step() {
                Ok(step) => step,
                Err(Stop::NeedsInput) if !run.input_ended() => {
                    run.give_input(answers.next());
                    continue;
                }
                Err(stop) => break stop,
            };
            self.landmarks.extend(step.places().filter_map(Place::address));
            self.stack_depth = self.stack_depth.max(run.state().stack().count());
            output += &step.output;
            reads += usize::from(step.had(Event::Input));
            for write in &step.writes {
                values.extend(named.contains(&write.place).then_some(write.new));
                self.overridden.extend(write.overridden.and(step.line).map(|line| (line, write.new)));
            }
            if worded.insert((step.address, step.had(Event::Overflow))) {
                let sentence = explain::sentence(program, &step, Tense::Next);
                self.sentence_width = self.sentence_width.max(sentence.width());
            }
        };
        self.extremes = [values.iter().min(), values.iter().max()].map(|value| value.copied().unwrap_or(0));
        // With other answers, or later in a long run, there may be more.
        let may_go_on = stop == Stop::StepLimit && (architecture.has_output || architecture.input.is_some());
        let least = if reads > 0 || stop.wants_input() { 2 } else { usize::from(may_go_on) };
        self.console_rows = (output.lines().count() + reads.min(TRIAL_ANSWERS.len())).max(least);
    }
}

/// The first cell, those with names, and each that starts with another value than the one before it.
fn landmarks(program: &Program) -> Vec<u32> {
    let Some(memory) = program.architecture().memory else { return Vec::new() };
    let cells = program.initial_state().memory().chunks(memory.cell_bytes);
    let changes = cells.clone().zip(cells.skip(1)).zip(1..).filter(|((before, cell), _)| before != cell);
    let named = program
        .data_symbols()
        .flat_map(|(_, symbol)| symbol.address..symbol.address.saturating_add(memory.word_cells.into()));
    let all = [0].into_iter().chain(changes.map(|(_, address)| address)).chain(named);
    all.filter(|&address| address < memory.cells).collect()
}
