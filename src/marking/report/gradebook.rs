//! A row of points for each student, as a spreadsheet.

use std::path::{Path, PathBuf};

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::cell::spreadsheet_text;
use crate::files::tree;
use crate::marking::grade::Graded;
use crate::marking::points::Points;
use crate::marking::spec::Spec;
use crate::support::printable;

/// Without it Excel reads UTF-8 as the system's code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

#[derive(Clone)]
pub struct Gradebook {
    pub path: PathBuf,
    is_xlsx: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum GradebookError {
    #[error("a gradebook's name ends in `.xlsx` or `.csv`")]
    UnknownKind,
    #[error("cannot make the gradebook: {0}; try `.csv`")]
    Xlsx(#[from] XlsxError),
    #[error("cannot make the gradebook: {0}")]
    Csv(#[from] csv::Error),
}

impl Gradebook {
    pub fn at(path: &str) -> Result<Gradebook, GradebookError> {
        match tree::extension(Path::new(path)).as_str() {
            kind @ ("csv" | "xlsx") => Ok(Gradebook { path: path.into(), is_xlsx: kind == "xlsx" }),
            _ => Err(GradebookError::UnknownKind),
        }
    }

    pub fn bytes(&self, class: &[Graded], spec: &Spec) -> Result<Vec<u8>, GradebookError> {
        Ok(if self.is_xlsx { xlsx(class, spec)? } else { csv(class, spec)? })
    }
}

fn headings(spec: &Spec) -> Vec<String> {
    let cases = spec.cases.iter().map(|case| match case.name.as_str() {
        name @ ("student" | "id" | "total") => format!("{name} (case)"),
        name => name.into(),
    });
    ["student".into(), "id".into()].into_iter().chain(cases).chain(["total".into()]).collect()
}

fn texts(graded: &Graded) -> [&str; 2] {
    [&graded.submission.student.name, &graded.submission.student.id]
}

fn numbers(graded: &Graded, spec: &Spec) -> Vec<Points> {
    graded.results(spec).map(|result| result.points()).chain([graded.points(spec)]).collect()
}

fn csv(class: &[Graded], spec: &Spec) -> Result<Vec<u8>, csv::Error> {
    let mut bytes = Vec::from(BYTE_ORDER_MARK);
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(&mut bytes);
    writer.write_record(headings(spec).iter().map(|heading| spreadsheet_text(heading)))?;
    for graded in class {
        let numbers = numbers(graded, spec).into_iter().map(|points| points.to_string());
        writer.write_record(texts(graded).map(spreadsheet_text).into_iter().chain(numbers))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}

fn xlsx(class: &[Graded], spec: &Spec) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Gradebook")?;
    // With this format a cell stays text even after it is edited.
    let text = Format::new().set_num_format("@");
    let heading = text.clone().set_bold();
    for (column, title) in (0..=u16::MAX).zip(headings(spec)) {
        sheet.write_string_with_format(0, column, printable::line(&title), &heading)?;
    }
    for (row, graded) in (1..).zip(class) {
        for (column, cell) in (0..).zip(texts(graded)) {
            sheet.write_string_with_format(row, column, printable::line(cell), &text)?;
        }
        for (column, points) in (2..=u16::MAX).zip(numbers(graded, spec)) {
            sheet.write_number(row, column, points.as_f64())?;
        }
    }
    sheet.set_freeze_panes(1, 1)?.autofit();
    workbook.save_to_buffer()
}
