//! Finds the program among the files that one student handed in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::student::Student;
use crate::backend::{Options, Program};
use crate::files::opened::{OpenError, Opened};
use crate::files::tree::{self, Content, Node};
use crate::files::typed;

pub struct Submission {
    pub student: Student,
    /// The program's file; else the student's folder, or first file.
    pub path: PathBuf,
    /// What the student calls the program's file.
    pub own_name: String,
    pub work: Work,
}

pub enum Work {
    /// It may have errors.
    Program(Arc<Program>),
    /// The file is meant as the program, and cannot be opened.
    Unopened(OpenError),
    /// Each file that was handed in, with why it is no program.
    NoProgram(Vec<String>),
    /// The names of the programs.
    Several(Vec<String>),
}

/// One of a student's files.
pub struct Upload<'a> {
    pub node: &'a Node,
    pub own_name: &'a str,
}

/// How sure it is that a file is the student's program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Confidence {
    No,
    /// It counts only where the student has nothing better.
    Maybe,
    Sure,
}

struct Candidate {
    confidence: Confidence,
    opened: Result<Opened, OpenError>,
}

pub fn is_readme(name: &str) -> bool {
    name.to_lowercase().replace([' ', '_', '-'], "").starts_with("readme")
}

/// How many of the files at or below `node` seem to be programs. It stops counting at 2.
pub fn count_programs(node: &Node, options: &Options) -> usize {
    let is_program = |file: &&Node| {
        !is_readme(&file.name)
            && Candidate::of(file, options).is_some_and(|found| found.confidence > Confidence::No)
    };
    node.files().into_iter().filter(is_program).take(2).count()
}

impl Candidate {
    fn of(file: &Node, options: &Options) -> Option<Candidate> {
        let Content::File(bytes) = &file.content else { return None };
        let bytes = typed::program(&file.path, bytes.clone());
        let open =
            |options| Opened::from_bytes(file.path.display().to_string(), None, bytes.clone(), options);
        let opened = open(options.clone());
        let extension = tree::extension(&file.path);
        let has_machine_extension = options.registry.names().any(|name| name == extension)
            || options.machine.as_ref().is_some_and(|machine| machine.name() == extension);
        // Notes may quote the program, and machine code may have been made from it.
        let is_secondary = is_readme(&file.name) || extension == "md";
        let confidence = match opened.as_ref().map(|opened| &*opened.program) {
            Ok(program) if program.is_disassembly() => Confidence::Maybe,
            _ if has_machine_extension => Confidence::Sure,
            Ok(program) if mostly_assembles(program) && !is_secondary => Confidence::Sure,
            Ok(program) if mostly_assembles(program) => Confidence::Maybe,
            _ if is_secondary => Confidence::No,
            // A program with many errors, or one for another machine.
            _ if open(Options { machine: None, ..options.clone() }).is_ok() => Confidence::Maybe,
            _ => Confidence::No,
        };
        Some(Candidate { confidence, opened })
    }

    fn is_copy_of(&self, other: &Candidate) -> bool {
        matches!((&self.opened, &other.opened), (Ok(one), Ok(other)) if one.bytes == other.bytes)
    }
}

fn mostly_assembles(program: &Program) -> bool {
    let errors = program.errors().iter();
    let mut wrong_lines: Vec<usize> = errors.map(|error| error.span.line).collect();
    wrong_lines.dedup();
    let written = program.lines().iter().filter(|line| !line.trim().is_empty()).count();
    !program.statements().is_empty() && wrong_lines.len() * 2 < written
}

impl From<Result<Opened, OpenError>> for Work {
    fn from(opened: Result<Opened, OpenError>) -> Work {
        opened.map_or_else(Work::Unopened, |opened| Work::Program(opened.program))
    }
}

impl Submission {
    /// `place` stands for the submission where it has no one program.
    pub fn among(student: Student, place: &Path, uploads: &[Upload], options: &Options) -> Submission {
        let mut best: Vec<(&Upload, Candidate)> = Vec::new();
        let mut confidence = Confidence::Maybe;
        for upload in uploads {
            let Some(candidate) = Candidate::of(upload.node, options) else { continue };
            if candidate.confidence > confidence {
                confidence = candidate.confidence;
                best.clear();
            }
            if candidate.confidence == confidence
                && !best.iter().any(|(_, other)| candidate.is_copy_of(other))
            {
                best.push((upload, candidate));
            }
        }
        let work = if best.len() > 1 {
            Work::Several(best.iter().map(|(upload, _)| upload.name_below(place)).collect())
        } else if let Some((upload, candidate)) = best.pop() {
            let path = upload.node.path.clone();
            return Submission {
                student,
                path,
                own_name: upload.own_name.into(),
                work: candidate.opened.into(),
            };
        } else {
            Work::NoProgram(uploads.iter().map(|upload| upload.why_no_program(place, options)).collect())
        };
        Submission { student, path: place.into(), own_name: String::new(), work }
    }
}

impl Upload<'_> {
    fn name_below(&self, place: &Path) -> String {
        let below = self.node.path.strip_prefix(place).ok().filter(|below| below.iter().count() > 1);
        below.map_or_else(|| self.own_name.into(), |below| below.display().to_string())
    }

    fn why_no_program(&self, place: &Path, options: &Options) -> String {
        let opened = Candidate::of(self.node, options).map(|candidate| candidate.opened);
        let why = match (&self.node.content, opened) {
            (Content::Unread(why), _) => why.to_string(),
            (_, Some(Err(OpenError::Refused(error)))) => error.reason(),
            _ => "it does not read as a program".into(),
        };
        format!("{}: {why}", self.name_below(place))
    }
}
