//! A trace as one page, fit to print: the program, how it starts, and the table.

use super::columns::{Cell, Column, on_paper};
use crate::debugger::Setup;
use crate::machine::program::Program;
use crate::source::printable;

/// A longer program is better handed out on its own.
const MAX_LISTED_LINES: usize = 150;
/// More lines than this are set in columns, if none is wider than [`NARROW`].
const SHORT: usize = 12;
const NARROW: usize = 20;
/// More columns than this need the paper on its side.
const MAX_UPRIGHT_COLUMNS: usize = 12;

/// All before the first row.
pub fn head(name: &str, program: &Program, setup: &Setup, columns: &[Column]) -> String {
    let title = format!("Trace of {}", escaped(name));
    let sideways = if columns.len() > MAX_UPRIGHT_COLUMNS { "@page { size: landscape; }\n" } else { "" };
    let is_exercise = columns.iter().any(|column| column.is_blank);
    let name_field = if is_exercise { "<p>Name: </p>" } else { "" };
    let task = if is_exercise { " Fill in the empty columns." } else { "" };
    let titles: String = columns
        .iter()
        .map(|column| format!("<th{}>{}</th>", class(column), escaped(&column.title)))
        .collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
         <style>\n{style}{sideways}</style>\n</head>\n<body>\n<header><h1>{title}</h1>{name_field}</header>\n\
         {listing}<p>{start}Each row shows the values after its step.{task}</p>\n\
         <table>\n<thead><tr>{titles}</tr></thead>\n<tbody>",
        style = include_str!("page.css"),
        listing = listing(program),
        start = start(setup),
    )
}

pub fn row(columns: &[Column], cells: &[Cell]) -> String {
    let cell = |(column, cell): (&Column, &Cell)| format!("<td{}>{}</td>", class(column), cell.show(escaped));
    format!("<tr>{}</tr>", columns.iter().zip(cells).map(cell).collect::<String>())
}

pub const FOOT: &str = "</tbody>\n</table>\n</body>\n</html>";

fn class(column: &Column) -> &'static str {
    match (column.is_blank, column.is_number()) {
        (true, true) => " class=\"blank number\"",
        (true, false) => " class=\"blank\"",
        (false, true) => " class=\"number\"",
        (false, false) => "",
    }
}

/// The lines that are not empty, with their numbers.
fn listing(program: &Program) -> String {
    let numbered = program.lines.iter().map(|line| line.trim_end()).zip(1..);
    let lines: Vec<(&str, usize)> = numbered.filter(|(line, _)| !line.is_empty()).collect();
    if lines.len() > MAX_LISTED_LINES {
        return String::new();
    }
    let is_narrow = lines.len() > SHORT && lines.iter().all(|(line, _)| line.chars().count() <= NARROW);
    let digits = program.line_count().to_string().len();
    let text: String = lines
        .iter()
        .map(|(line, number)| format!("<span>{number:digits$}</span>  {}\n", escaped(line)))
        .collect();
    format!("<pre{}>{text}</pre>\n", if is_narrow { " class=\"narrow\"" } else { "" })
}

fn start(setup: &Setup) -> String {
    let parts = [
        ("The input is", setup.input.clone()),
        ("It starts with", setup.assignments.join(", ")),
        ("In place of the first store there, it gets", setup.overrides.join(", ")),
    ];
    let given = parts.iter().filter(|(_, text)| !text.is_empty());
    given
        .map(|(words, text)| format!("{words} <code>{}</code>. ", escaped(&printable::clipped(text, 400))))
        .collect()
}

fn escaped(text: &str) -> String {
    on_paper(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
