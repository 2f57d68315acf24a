//! Sorts files, folders and zips into one submission for each student.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::student::{self, SiteName, SiteNames, Student};
use super::submission::{Submission, Upload, Work, count_programs, is_readme};
use crate::backend::Options;
use crate::files::opened::Opened;
use crate::files::tree::{self, Content, Node, Unread};
use crate::files::{disk, paths};
use crate::support::unicode::composed;

/// Beside the students' files, these are the teacher's own.
const TEACHERS_EXTENSIONS: [&str; 3] = ["toml", "csv", "xlsx"];

pub struct Class {
    pub submissions: Vec<Submission>,
    /// Files that belong to no student.
    pub skipped: Vec<PathBuf>,
    /// Some came from a folder or a zip, so students' names say more than paths.
    pub is_download: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum ClassError {
    #[error("{}: {}; {}", .0.display(), .1, remedy(.1))]
    Unread(PathBuf, Unread),
    #[error("{}: there are no submissions in it; check that it is the right folder or zip", .0.display())]
    Empty(PathBuf),
    #[error(
        "`--format gradescope` is for one submission, and this is several; name one file or one student's folder"
    )]
    NotOne,
}

fn remedy(why: &Unread) -> &'static str {
    match why {
        Unread::TooMuch(_) => "check that it is the right one, or mark it in parts",
        Unread::System(_) => "check its name and permissions",
        _ => "download it again, or unpack it and name the folder",
    }
}

fn is_container(path: &Path) -> bool {
    path.is_dir() || tree::is_zip(path)
}

impl Class {
    /// A file that is named is always marked. `outputs` are the teacher's, wherever they lie.
    pub fn gather(paths: &[PathBuf], outputs: &[&Path], options: &Options) -> Result<Class, ClassError> {
        let read = |path: &PathBuf| {
            let path = paths::as_on_disk(path);
            is_container(&path).then(|| Node::read(&path, options.charset))
        };
        let trees: Vec<Option<Node>> = paths.iter().map(read).collect();
        let containers: Vec<&Node> = trees.iter().flatten().collect();
        // `class/*` names each student's folder, where `monday tuesday` names two classes.
        let small =
            containers.iter().filter(|node| !is_site_download(node) && count_programs(node, options) < 2);
        let are_students = paths.len() > 1 && small.count() * 2 >= containers.len();
        let mut sorter =
            Sorter { options, outputs, students: Vec::new(), index: HashMap::new(), skipped: Vec::new() };
        let site_names = SiteNames::among(paths.iter().filter_map(|path| path.file_name()?.to_str()));
        for (path, node) in paths.iter().zip(&trees) {
            let Some(node) = node else {
                sorter.students.push(StudentFiles::named_file(path, site_names));
                continue;
            };
            let site_name =
                if are_students { site_names.read(&node.name) } else { student::moodle(&node.name) };
            if site_name.is_some() || (are_students && !is_site_download(node)) {
                sorter.add(node, site_name);
            } else if let Content::Unread(why) = &node.content {
                return Err(ClassError::Unread(path.clone(), why.clone()));
            } else {
                sorter.split(node);
            }
        }
        if sorter.students.is_empty() {
            return Err(ClassError::Empty(paths.first().cloned().unwrap_or_default()));
        }
        let mut submissions: Vec<Submission> =
            sorter.students.into_par_iter().map(|files| files.open(options)).collect();
        tell_namesakes_apart(&mut submissions);
        if !containers.is_empty() {
            submissions.sort_by_cached_key(|submission| submission.student.name.to_lowercase());
        }
        Ok(Class { submissions, skipped: sorter.skipped, is_download: !containers.is_empty() })
    }

    /// Takes all the paths as one student's.
    pub fn of_one(paths: &[PathBuf], options: &Options) -> Result<Class, ClassError> {
        let submission = match paths {
            [file] if !is_container(file) => {
                StudentFiles::named_file(file, SiteNames { may_be_canvas: false }).open(options)
            }
            _ => {
                let nodes: Vec<Node> = paths.iter().map(|path| Node::read(path, options.charset)).collect();
                let place = paths.first().map_or(Path::new(""), PathBuf::as_path);
                if let Some(missing) = nodes.iter().find(|node| !node.path.exists())
                    && let Content::Unread(why) = &missing.content
                {
                    return Err(ClassError::Unread(missing.path.clone(), why.clone()));
                }
                let uploads: Vec<Upload> = nodes.iter().flat_map(|node| uploads(node, "")).collect();
                let submission = Submission::among(Student::named(&stem(place)), place, &uploads, options);
                let is_several = matches!(submission.work, Work::Several(_));
                if nodes.iter().any(|node| holds_several_students(node, options))
                    || (is_several && paths.len() > 1)
                {
                    return Err(ClassError::NotOne);
                }
                submission
            }
        };
        Ok(Class { submissions: vec![submission], skipped: Vec::new(), is_download: false })
    }
}

fn holds_several_students(folder: &Node, options: &Options) -> bool {
    let children = folder.children().iter();
    let site_names =
        children.clone().filter_map(|child| student::moodle(&child.name).or(student::canvas(&child.name)));
    site_names.map(|found| found.student).collect::<HashSet<_>>().len() > 1
        || children.filter(|child| child.is_folder() && count_programs(child, options) > 0).count() > 1
}

fn file_name(path: &Path) -> String {
    composed(&path.file_name().unwrap_or_default().to_string_lossy()).into_owned()
}

/// The name without its extension, unless it is a folder's.
fn stem(path: &Path) -> String {
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
    composed(&name.unwrap_or(path.as_os_str()).to_string_lossy()).into_owned()
}

/// Whether Moodle or Canvas named what is in the folder, or in one below it.
fn is_site_download(folder: &Node) -> bool {
    let children = folder.children().iter();
    let canvas_names: HashSet<String> =
        children.clone().filter_map(|child| Some(student::canvas(&child.name)?.student.name)).collect();
    canvas_names.len() > 1
        || children.into_iter().any(|child| student::moodle(&child.name).is_some() || is_site_download(child))
}

fn uploads<'a>(node: &'a Node, own_name: &'a str) -> Vec<Upload<'a>> {
    let is_renamed = !node.is_folder() && !own_name.is_empty();
    let upload =
        |file: &'a Node| Upload { node: file, own_name: if is_renamed { own_name } else { &file.name } };
    node.files().into_iter().map(upload).collect()
}

/// All that one student handed in.
struct StudentFiles<'a> {
    student: Student,
    place: &'a Path,
    files: Files<'a>,
}

enum Files<'a> {
    /// The teacher named the file, so it is the program whatever it holds.
    Named {
        own_name: String,
    },
    Found(Vec<Upload<'a>>),
}

impl StudentFiles<'_> {
    fn named_file(path: &Path, site_names: SiteNames) -> StudentFiles<'_> {
        let name = file_name(path);
        let folder = path.parent().map(file_name).unwrap_or_default();
        let site_name = site_names.read(&name);
        let own_name = site_name.as_ref().map_or(&*name, |found| found.own_name).into();
        let student = site_name
            .or(student::moodle(&folder))
            .map_or_else(|| Student::named(&stem(path)), |found| found.student);
        StudentFiles { student, place: path, files: Files::Named { own_name } }
    }

    fn open(self, options: &Options) -> Submission {
        let StudentFiles { student, place, files } = self;
        match files {
            Files::Found(uploads) => Submission::among(student, place, &uploads, options),
            Files::Named { own_name } => Submission {
                student,
                path: place.into(),
                own_name,
                work: Opened::file(place, options.clone()).into(),
            },
        }
    }
}

struct Sorter<'a> {
    options: &'a Options,
    outputs: &'a [&'a Path],
    students: Vec<StudentFiles<'a>>,
    /// Where each student is in `students`. One without an id is known within one folder only.
    index: HashMap<(Student, Option<&'a Path>), usize>,
    skipped: Vec<PathBuf>,
}

impl<'a> Sorter<'a> {
    fn is_output(&self, node: &Node) -> bool {
        self.outputs.iter().any(|output| disk::are_same(output, &node.path))
    }

    fn add(&mut self, node: &'a Node, site_name: Option<SiteName<'a>>) {
        if self.is_output(node) {
            return;
        }
        let is_plain_folder = node.is_folder() && tree::extension(&node.path) != "zip";
        let name =
            node.name.rsplit_once('.').filter(|_| !is_plain_folder).map_or(&*node.name, |(stem, _)| stem);
        let SiteName { student, own_name } =
            site_name.unwrap_or(SiteName { student: Student::named(name), own_name: "" });
        let folder = node.path.parent().filter(|_| student.id.is_empty());
        let index = *self.index.entry((student.clone(), folder)).or_insert(self.students.len());
        if index == self.students.len() {
            self.students.push(StudentFiles { student, place: &node.path, files: Files::Found(Vec::new()) });
        }
        if let Files::Found(found) = &mut self.students[index].files {
            found.extend(uploads(node, own_name));
        }
    }

    /// Takes each thing in the folder for a student's.
    fn split(&mut self, folder: &'a Node) {
        let nodes: Vec<&Node> = folder.children().iter().filter(|node| !self.is_output(node)).collect();
        let site_names = SiteNames::among(nodes.iter().map(|node| &*node.name));
        let mut folders = Vec::new();
        let mut loose = Vec::new();
        let mut has_site_names = false;
        for node in nodes {
            let site_name = site_names.read(&node.name);
            let extension = tree::extension(&node.path);
            if site_name.is_some() {
                has_site_names = true;
                self.add(node, site_name);
            } else if node.is_folder() || extension == "zip" {
                folders.push(node);
            } else if is_readme(&node.name) || TEACHERS_EXTENSIONS.contains(&extension.as_str()) {
                self.skipped.push(node.path.clone());
            } else {
                loose.push(node);
            }
        }
        let are_programs: Vec<bool> =
            loose.par_iter().map(|node| count_programs(node, self.options) > 0).collect();
        // Where students hand in bare files, one who handed in a PDF is still a student.
        let files_are_students = !has_site_names && (folders.is_empty() || are_programs.contains(&true));
        let may_be_wrapped = folders.len() == 1 && !has_site_names && !files_are_students;
        for (node, is_program) in loose.into_iter().zip(are_programs) {
            if is_program || files_are_students {
                self.add(node, None);
            } else {
                self.skipped.push(node.path.clone());
            }
        }
        for node in folders {
            if is_site_download(node) || (may_be_wrapped && self.holds_a_class(node)) {
                self.split(node);
            } else {
                self.add(node, None);
            }
        }
    }

    fn holds_a_class(&self, folder: &Node) -> bool {
        let folders: Vec<&Node> = folder.children().iter().filter(|child| child.is_folder()).collect();
        folders.len() > 1
            || count_programs(folder, self.options) > 1
            || folders.iter().any(|inner| self.holds_a_class(inner))
    }
}

/// `ada/sum.r8` and `bo/sum.r8` are both "sum" at first. Their folders tell them apart, or else their paths.
fn tell_namesakes_apart(submissions: &mut [Submission]) {
    let folder = |submission: &Submission| {
        let is_by_file =
            submission.student.id.is_empty() && submission.student.name == stem(&submission.path);
        let folder = submission.path.parent().filter(|folder| is_by_file && folder.file_name().is_some());
        folder.map_or_else(|| submission.student.name.clone(), stem)
    };
    let path = |submission: &Submission| submission.path.display().to_string();
    for rename in [&folder as &dyn Fn(&Submission) -> String, &path] {
        let mut counts: HashMap<Student, usize> = HashMap::new();
        for submission in submissions.iter() {
            *counts.entry(submission.student.clone()).or_default() += 1;
        }
        for submission in submissions.iter_mut().filter(|submission| counts[&submission.student] > 1) {
            submission.student.name = rename(submission);
        }
    }
}
