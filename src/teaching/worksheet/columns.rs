//! The columns that a trace can have, and their cells.

use unicode_width::UnicodeWidthStr;

use crate::backend::{Event, Expression, MachineState, Place, Program, Step};
use crate::support::layout::padded;
use crate::support::printable::{self, quoted};

/// A longer text pushes the rest of its row along.
const MAX_TEXT_WIDTH: usize = 30;
/// What users may call the number that jumps use for an instruction.
const NUMBER_TITLES: [&str; 3] = ["number", "address", "pc"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shows {
    Step,
    Line,
    Number,
    Instruction,
    Value(Place),
    Memory,
    Overflow,
    Output,
}

#[derive(Clone)]
pub struct Column {
    pub title: String,
    shows: Shows,
    /// A trace is streamed, so each width is fixed by what the column can hold.
    pub width: usize,
    pub is_blank: bool,
}

pub enum Cell {
    Empty,
    Number(i64),
    Text(String),
}

#[derive(Debug, thiserror::Error)]
pub enum ColumnError {
    #[error("there is no column {}; choose from {}", quoted(.name), .choices.join(", "))]
    Unknown { name: String, choices: Vec<String> },
    #[error("{} is not among the columns, so it cannot be blank; add it to `--columns`", quoted(.0))]
    NotShown(String),
}

/// The columns called `names`, or the usual ones if there are none.
pub fn choose(program: &Program, names: &[String], blank: &[String]) -> Result<Vec<Column>, ColumnError> {
    let find = |name: &String| Column::named(program, name.trim());
    let mut columns =
        if names.is_empty() { usual(program) } else { names.iter().map(find).collect::<Result<_, _>>()? };
    for name in blank {
        let shows = find(name)?.shows;
        if columns.iter().all(|column| column.shows != shows) {
            return Err(ColumnError::NotShown(name.clone()));
        }
        columns.iter_mut().for_each(|column| column.is_blank |= column.shows == shows);
    }
    Ok(columns)
}

/// Whether the rows name their instructions by the numbers that jumps use, and not by their lines.
pub fn goes_by_number(columns: &[Column]) -> bool {
    let has = |shows| columns.iter().any(|column| column.shows == shows);
    has(Shows::Number) && !has(Shows::Line)
}

fn usual(program: &Program) -> Vec<Column> {
    let before = [("step", Shows::Step), ("line", Shows::Line), ("instruction", Shows::Instruction)];
    let registers = program.architecture().named_places().map(|(name, place)| (name, Shows::Value(place)));
    let after = [("memory", Shows::Memory), ("overflow", Shows::Overflow), ("output", Shows::Output)];
    before
        .into_iter()
        .chain(registers)
        .chain(after)
        .map(|(title, shows)| Column::new(program, title, shows))
        .collect()
}

impl Column {
    fn new(program: &Program, title: &str, shows: Shows) -> Column {
        let architecture = program.architecture();
        let longest =
            |lengths: &mut dyn Iterator<Item = usize>| lengths.max().unwrap_or(0).min(MAX_TEXT_WIDTH);
        let width = match shows {
            Shows::Step => 5,
            Shows::Line | Shows::Number => 4,
            Shows::Instruction => {
                longest(&mut program.statements().iter().map(|statement| statement.text.len()))
            }
            Shows::Value(place) => {
                let word = architecture.word_of(place);
                word.min().to_string().len().max(word.max().to_string().len())
            }
            Shows::Memory if architecture.memory.is_some() => {
                longest(&mut program.data_symbols().map(|(name, _)| name).chain(["mem[255]"]).map(str::len))
                    + " = 65535".len()
            }
            Shows::Memory | Shows::Overflow | Shows::Output => 0,
        };
        Column { title: title.into(), shows, width: width.max(title.width()), is_blank: false }
    }

    fn named(program: &Program, name: &str) -> Result<Column, ColumnError> {
        let mut offered = usual(program);
        offered
            .extend(program.variables().map(|(name, place)| Column::new(program, name, Shows::Value(place))));
        let choices =
            offered.iter().map(|column| column.title.clone()).chain([NUMBER_TITLES[0].into()]).collect();
        offered.extend(NUMBER_TITLES.map(|title| Column::new(program, title, Shows::Number)));
        let cell = || {
            let place = program.initial_state().place_of(&Expression::parse(program, name).ok()?).ok()??;
            Some(Column::new(program, &program.place_name(place), Shows::Value(place)))
        };
        let exact = offered.iter().find(|column| column.title == name);
        let found = exact.or_else(|| offered.iter().find(|column| column.title.eq_ignore_ascii_case(name)));
        found.cloned().or_else(cell).ok_or_else(|| ColumnError::Unknown { name: name.into(), choices })
    }

    pub fn is_number(&self) -> bool {
        matches!(self.shows, Shows::Step | Shows::Line | Shows::Number | Shows::Value(_))
    }

    /// The text at the column's width: numbers to the right, and the rest to the left.
    pub fn aligned(&self, text: &str) -> String {
        if self.is_number() {
            padded("", self.width.saturating_sub(text.width())) + text
        } else {
            padded(text, self.width)
        }
    }

    pub fn cell(&self, step: &Step, after: MachineState) -> Cell {
        let program = after.program();
        match self.shows {
            _ if self.is_blank => Cell::Empty,
            Shows::Step => Cell::Number(step.number as i64),
            Shows::Line => step.line.map_or(Cell::Empty, |line| Cell::Number(line as i64)),
            Shows::Number => {
                let literal = program.architecture().address_literal(step.address);
                literal.parse().map_or(Cell::Text(literal), Cell::Number)
            }
            Shows::Instruction => Cell::Text(step.instruction.clone()),
            Shows::Value(place) => Cell::Number(after.read(place)),
            Shows::Memory => {
                let written =
                    memory_written(program, step).map(|cell| format!("{} = {}", cell.name, cell.value));
                Cell::Text(written.collect::<Vec<_>>().join("; "))
            }
            Shows::Overflow => Cell::Text(if step.had(Event::Overflow) { "yes" } else { "" }.into()),
            Shows::Output => Cell::Text(step.output.clone()),
        }
    }
}

impl Cell {
    /// `escape` makes text safe for the format.
    pub fn show(&self, escape: impl Fn(&str) -> String) -> String {
        match self {
            Cell::Empty => String::new(),
            Cell::Number(number) => number.to_string(),
            Cell::Text(text) => escape(text),
        }
    }
}

/// A text as one would write it by hand: without the line end that follows a printed number.
pub fn on_paper(text: &str) -> String {
    printable::line(text.strip_suffix('\n').filter(|line| !line.is_empty()).unwrap_or(text)).into_owned()
}

#[derive(serde::Serialize)]
pub struct Written {
    name: String,
    address: u32,
    value: i64,
}

/// Each place in memory that the step gave a result.
pub fn memory_written<'a>(program: &'a Program, step: &'a Step) -> impl Iterator<Item = Written> + 'a {
    step.writes.iter().filter(|write| write.is_result).filter_map(|write| {
        let value = write.new;
        Some(Written { name: program.place_name(write.place), address: write.place.address()?, value })
    })
}
