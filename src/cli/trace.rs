//! `stepback trace`: one row a step, streamed.

use std::io;

use serde_json::{Map, Value, json};

use super::args::{LimitArguments, Runnable};
use super::input::Stdin;
use super::output::Stdout;
use super::run;
use super::status::{Error, Status};
use crate::backend::{Event, MachineState, Step, Stop};
use crate::commands::report;
use crate::marking::report::cell::spreadsheet_text;
use crate::support::printable;
use crate::teaching::worksheet::columns::{self, Cell, Column};
use crate::teaching::worksheet::{html, markdown};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Runnable,
    #[command(flatten)]
    limits: LimitArguments,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show only the first N steps
    #[arg(long, value_name = "N")]
    first: Option<u64>,
    /// Choose from step, line, number (which jumps use), instruction, memory, overflow, output, and any
    /// register, flag, variable or cell
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    columns: Vec<String>,
    /// Leave these columns empty, for students to fill
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    blank: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    /// One object a line
    Json,
    Markdown,
    /// One page, fit to print
    Html,
}

pub fn main(arguments: Arguments) -> Result<Status, Error> {
    let Arguments { program: runnable, mut limits, format, first, columns, blank } = arguments;
    let opened = runnable.open()?.reported()?;
    let program = &*opened.program;
    let is_chosen = !columns.is_empty() || !blank.is_empty();
    let columns =
        columns::choose(program, &columns, &blank).map_err(|error| Error::Usage(error.to_string()))?;
    if let Some(first) = first {
        limits.max_steps = Some(limits.max_steps.map_or(first, |most| most.min(first)));
        // The first steps of an endless loop make as good a worksheet as any.
        limits.no_loop_check = true;
    }
    let mut run = limits.apply(runnable.start(program)?);
    let mut sheet = Sheet { stdout: Stdout::new(), format, columns: &columns, is_chosen };
    match format {
        Format::Html => {
            let name = opened.name.rsplit(['/', '\\']).next().unwrap_or("");
            sheet.stdout.line(&html::head(name, program, &runnable.setup()?, &columns))?;
        }
        Format::Markdown => sheet.stdout.line(&markdown::head(&columns))?,
        Format::Json => {}
        _ => {
            sheet.cells(&columns.iter().map(|column| Cell::Text(column.title.clone())).collect::<Vec<_>>())?
        }
    }
    let stop = run::drive(&mut run, Stdin::new(runnable.reading.encoding), |run| match run.step() {
        Ok(step) => {
            sheet.stdout.check_reader()?;
            sheet.step(&step, run.state()).map(Ok)
        }
        Err(stop) => sheet.stdout.finish().map(|()| Err(stop)),
    })?;
    if format == Format::Html {
        sheet.stdout.line(html::FOOT)?;
        sheet.stdout.finish()?;
    }
    if stop == Stop::StepLimit && first == Some(run.state().steps()) {
        return Ok(Status::Success);
    }
    run::tell_why(&opened.name, &run, &stop);
    Ok(Status::from(&stop))
}

struct Sheet<'a> {
    stdout: Stdout,
    format: Format,
    columns: &'a [Column],
    /// The user chose the columns, so JSON has those in place of its usual fields.
    is_chosen: bool,
}

impl Sheet<'_> {
    fn step(&mut self, step: &Step, after: MachineState) -> io::Result<()> {
        if self.format == Format::Json && !self.is_chosen {
            return self.stdout.line(&report::json_line(&object(step, after)));
        }
        self.cells(&self.columns.iter().map(|column| column.cell(step, after)).collect::<Vec<_>>())
    }

    fn cells(&mut self, cells: &[Cell]) -> io::Result<()> {
        let pairs = self.columns.iter().zip(cells);
        let line = match self.format {
            Format::Csv => return self.stdout.csv_row(cells.iter().map(|cell| cell.show(spreadsheet_text))),
            Format::Table => {
                let safe = |text: &str| printable::line(text).into_owned();
                pairs.map(|(column, cell)| column.aligned(&cell.show(safe)) + "  ").collect()
            }
            Format::Json => {
                let fields = pairs.map(|(column, cell)| (column.title.clone(), json_value(cell)));
                report::json_line(&fields.collect::<Map<_, _>>().into())
            }
            Format::Markdown => markdown::row(self.columns, cells),
            Format::Html => html::row(self.columns, cells),
        };
        self.stdout.line(line.trim_end())
    }
}

fn json_value(cell: &Cell) -> Value {
    match cell {
        Cell::Empty => Value::Null,
        Cell::Number(number) => (*number).into(),
        Cell::Text(text) => text.as_str().into(),
    }
}

fn object(step: &Step, after: MachineState) -> Value {
    json!({
        "step": step.number,
        "line": step.line,
        "instruction": step.instruction,
        "registers": report::registers(after),
        "flags": report::flags(after),
        "memory": columns::memory_written(after.program(), step).collect::<Vec<_>>(),
        "overflow": step.had(Event::Overflow),
        "output": step.output,
    })
}
