//! A trace as one page, fit to print: the program, how it starts, and the table.

use unicode_width::UnicodeWidthStr;

use super::columns::{self, Cell, Column, on_paper};
use crate::backend::{Program, Setup};
use crate::support::printable;

/// A longer program is better handed out on its own.
const MAX_LISTED_LINES: usize = 150;
/// A longer listing is set in as many columns as fit.
const MAX_UNSPLIT_LINES: usize = 8;
/// More columns than this need the paper on its side.
const MAX_UPRIGHT_COLUMNS: usize = 16;

/// All before the first row.
pub fn head(name: &str, program: &Program, setup: &Setup, columns: &[Column]) -> String {
    let title = format!("Trace of {}", escaped(name));
    let sideways = if columns.len() > MAX_UPRIGHT_COLUMNS { "@page { size: landscape; }\n" } else { "" };
    let blank: Vec<String> =
        columns.iter().filter(|column| column.is_blank).map(|column| escaped(&column.title)).collect();
    let name_field = if blank.is_empty() { "" } else { "<p>Name: </p>" };
    let task =
        if blank.is_empty() { String::new() } else { format!(" Fill in <b>{}</b>.", blank.join(", ")) };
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
        listing = listing(program, columns),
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

/// The lines that are not empty, numbered as the table numbers them.
fn listing(program: &Program, columns: &[Column]) -> String {
    let by_instruction = columns::goes_by_number(columns);
    let label = |line: usize| match program.statements_on(line).next() {
        _ if !by_instruction => line.to_string(),
        Some(statement) => program.architecture().address_literal(statement.address),
        None => String::new(),
    };
    let numbered = program.lines().iter().map(|text| text.trim_end()).zip(1..);
    let lines: Vec<(String, &str)> =
        numbered.filter(|(text, _)| !text.is_empty()).map(|(text, line)| (label(line), text)).collect();
    if lines.len() > MAX_LISTED_LINES {
        return String::new();
    }
    let digits = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let width = digits + 2 + lines.iter().map(|(_, text)| text.width()).max().unwrap_or(0);
    let style = if lines.len() > MAX_UNSPLIT_LINES {
        format!(" style=\"columns: {width}ch\"")
    } else {
        String::new()
    };
    let text: String = lines
        .iter()
        .map(|(label, text)| format!("<span>{label:>digits$}</span>  {}\n", escaped(text)))
        .collect();
    format!("<pre{style}>{text}</pre>\n")
}

fn start(setup: &Setup) -> String {
    let sentence = |before: &str, text: &str, after: &str| match text {
        "" => String::new(),
        _ => format!("{before}<code>{}</code>{after}. ", escaped(&printable::clipped(text, 400))),
    };
    [
        sentence("The input is ", &setup.input, ""),
        sentence("The run starts with ", &setup.assignments.join(", "), ""),
        sentence("", &setup.overrides.join(", "), " takes the place of the program's first store there"),
    ]
    .concat()
}

fn escaped(text: &str) -> String {
    on_paper(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
