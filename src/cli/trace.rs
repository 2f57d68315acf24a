//! `stepback trace`: one row a step, streamed.

use serde_json::{Value, json};

use super::args::{Format, LimitArguments, Runnable};
use super::output::{Stdout, spreadsheet_text};
use super::run;
use super::status::{Error, Status};
use crate::commands::report;
use crate::machine::exec::bus::Event;
use crate::machine::exec::effects::Effects;
use crate::machine::program::Program;
use crate::machine::state::Moment;
use crate::source::printable::{self, padded};
use crate::timeline::run::Run;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Runnable,
    #[command(flatten)]
    limits: LimitArguments,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn main(Arguments { program: arguments, limits, format }: Arguments) -> Result<Status, Error> {
    let opened = arguments.open()?.reported()?;
    let program = &*opened.program;
    let mut run = Run::new(program, &arguments.start(program)?, limits.into());
    let (mut stdout, columns) = (Stdout::new(), columns(program));
    let write = |stdout: &mut Stdout, cells: Vec<String>| match format {
        Format::Csv => stdout.csv_row(&cells),
        _ => stdout.line(aligned(&columns, &cells).trim_end()),
    };
    if format != Format::Json {
        write(&mut stdout, columns.iter().map(|column| column.title.clone()).collect())?;
    }
    let stop = run::drive(&mut run, |run| {
        stdout.check_reader()?;
        let effects = match run.step() {
            Ok(effects) => effects,
            Err(stop) => return stdout.finish().map(|()| Err(stop)),
        };
        match format {
            Format::Json => stdout.line(&report::json_line(&object(program, &effects, &run.moment))),
            Format::Csv => write(&mut stdout, cells(program, &effects, &run.moment, spreadsheet_text)),
            Format::Table => {
                write(&mut stdout, cells(program, &effects, &run.moment, |text| printable::line(text).into()))
            }
        }
        .map(Ok)
    })?;
    run::tell_why(&opened.name, &run, &stop);
    Ok(Status::from(&stop))
}

struct Column {
    title: String,
    /// The table is streamed, so each width is fixed by what the column can hold.
    width: usize,
    is_number: bool,
}

fn columns(program: &Program) -> Vec<Column> {
    let number = |title: &str, width: usize| Column {
        title: title.into(),
        width: width.max(title.len()),
        is_number: true,
    };
    let text = |title: &str, width: usize| Column {
        title: title.into(),
        width: width.max(title.len()),
        is_number: false,
    };
    let architecture = &program.architecture;
    let digits = |place| {
        let word = architecture.word_of(place);
        word.min().to_string().len().max(word.max().to_string().len())
    };
    let longest = |lengths: &mut dyn Iterator<Item = usize>| lengths.max().unwrap_or(0).min(30);
    let instruction = longest(&mut program.listing.statements.iter().map(|statement| statement.text.len()));
    let name = longest(
        &mut program.listing.data.names().map(str::len).chain(architecture.memory.map(|_| "mem[255]".len())),
    );
    let mut columns = vec![number("step", 5), number("line", 4), text("instruction", instruction)];
    columns.extend(architecture.named_places().map(|(name, place)| number(name, digits(place))));
    columns.extend([
        text("memory", if name == 0 { 0 } else { name + 8 }),
        text("overflow", 0),
        text("output", 0),
    ]);
    columns
}

fn aligned(columns: &[Column], cells: &[String]) -> String {
    let cell = |(column, cell): (&Column, &String)| match column {
        Column { is_number: true, width, .. } => format!("{cell:>width$}  "),
        Column { width, .. } => padded(cell, *width) + "  ",
    };
    columns.iter().zip(cells).map(cell).collect()
}

/// The name, address and new value of each place in memory that the step gave a result.
fn memory_written<'a>(
    program: &'a Program,
    effects: &'a Effects,
) -> impl Iterator<Item = (String, u32, i64)> + 'a {
    effects.writes.iter().filter(|write| write.is_result).filter_map(|write| {
        let value = program.architecture.word_of(write.place).value(write.new);
        Some((program.place_name(write.place), write.place.address()?, value))
    })
}

fn cells(program: &Program, effects: &Effects, after: &Moment, text: fn(&str) -> String) -> Vec<String> {
    let architecture = &program.architecture;
    let line = program.line_at(effects.address).map(|line| line.to_string()).unwrap_or_default();
    let written: Vec<String> =
        memory_written(program, effects).map(|(name, _, value)| format!("{name} = {value}")).collect();
    let overflow = if effects.had(Event::Overflow) { "yes" } else { "" };
    let mut cells = vec![effects.step().to_string(), line, text(&effects.instruction)];
    cells.extend(
        architecture.named_places().map(|(_, place)| architecture.value(&after.state, place).to_string()),
    );
    cells.extend([text(&written.join("; ")), overflow.into(), text(&effects.output)]);
    cells
}

fn object(program: &Program, effects: &Effects, after: &Moment) -> Value {
    let written = memory_written(program, effects)
        .map(|(name, address, value)| json!({"name": name, "address": address, "value": value}));
    json!({
        "step": effects.step(),
        "line": program.line_at(effects.address),
        "instruction": effects.instruction,
        "registers": report::registers(program, after),
        "flags": report::flags(program, after),
        "memory": written.collect::<Vec<Value>>(),
        "overflow": effects.had(Event::Overflow),
        "output": effects.output,
    })
}
