//! Reads a folder or a zip into memory, without the files that systems and editors leave behind.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::error::cause;
use crate::support::charset::Charset;
use crate::support::unicode::composed;
use crate::support::{MAX_FILE_BYTES, bounded};

/// What one folder or zip may hold in all.
const WHOLE: Size = Size { entries: 100_000, bytes: 512 << 20 };
/// What a zip inside it may hold, so that one student cannot use up the whole.
const INNER_ZIP: Size = Size { entries: 10_000, bytes: 64 << 20 };
const MAX_ZIP_NESTING: usize = 3;
const MAX_FOLDER_NESTING: usize = 32;

/// Files with these extensions hold no program, and are not read.
const DOCUMENTS: [&str; 24] = [
    "pdf", "doc", "docx", "odt", "rtf", "pages", "ppt", "pptx", "xls", "xlsx", "ods", "png", "jpg", "jpeg",
    "gif", "heic", "mp4", "mov", "exe", "7z", "rar", "tar", "gz", "tgz",
];

pub struct Node {
    /// The last part of the path, with its letters composed.
    pub name: String,
    /// Inside a zip, the zip's own path leads on as a folder's would.
    pub path: PathBuf,
    pub content: Content,
}

pub enum Content {
    File(Vec<u8>),
    /// A folder or a zip, in order of name.
    Folder(Vec<Node>),
    Unread(Unread),
}

/// Why something was not read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unread {
    #[error("it is no plain text")]
    Document,
    #[error("it is larger than {} MiB", .0 >> 20)]
    TooLarge(u64),
    #[error("it holds more than {} files or {} MiB", .0.entries, .0.bytes >> 20)]
    TooMuch(Size),
    #[error("it lies more than {MAX_ZIP_NESTING} zips or {MAX_FOLDER_NESTING} folders deep")]
    TooDeep,
    #[error("it is locked with a password")]
    Locked,
    #[error("it is damaged, or packed in an unusual way ({0})")]
    Damaged(String),
    #[error("it cannot be read ({0})")]
    System(String),
}

impl From<io::Error> for Unread {
    fn from(error: io::Error) -> Unread {
        Unread::System(cause(&error))
    }
}

impl From<ZipError> for Unread {
    fn from(error: ZipError) -> Unread {
        Unread::Damaged(error.to_string().to_lowercase())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    entries: u64,
    bytes: u64,
}

impl Node {
    fn new(path: PathBuf, content: Result<Content, Unread>) -> Node {
        let name = composed(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy()).into_owned();
        Node { name, path, content: content.unwrap_or_else(Content::Unread) }
    }

    /// Reads a folder, a zip or a file. `charset` tells which script old zips have their names in.
    pub fn read(path: &Path, charset: Option<Charset>) -> Node {
        let mut reader = Reader { charset, used: Size::default(), limit: WHOLE, allowance: WHOLE, zips: 0 };
        let content = if is_zip(path) {
            File::open(path).map_err(Unread::from).and_then(|file| reader.zip(BufReader::new(file), path))
        } else {
            reader.on_disk(path, 0)
        };
        Node::new(path.into(), content)
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder(_))
    }

    pub fn children(&self) -> &[Node] {
        if let Content::Folder(children) = &self.content { children } else { &[] }
    }

    /// All below this that is no folder; or itself, if it is none.
    pub fn files(&self) -> Vec<&Node> {
        if self.is_folder() { self.children().iter().flat_map(Node::files).collect() } else { vec![self] }
    }
}

/// In lower case; empty where there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_zip(path: &Path) -> bool {
    extension(path) == "zip" && !path.is_dir()
}

/// The zip that a path such as `class.zip/ada/sum.r8` leads through.
pub fn enclosing_zip(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|ancestor| is_zip(ancestor) && ancestor.is_file())
}

pub fn read_in_zip(path: &Path, charset: Option<Charset>) -> Option<Vec<u8>> {
    let zip = enclosing_zip(path)?;
    match &Node::read(zip, charset).files().into_iter().find(|file| file.path == path)?.content {
        Content::File(bytes) => Some(bytes.clone()),
        _ => None,
    }
}

fn is_junk(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || name.ends_with(".bak")
        || ["__macosx", "thumbs.db", "desktop.ini", "icon\r"].contains(&name.as_str())
}

struct Reader {
    charset: Option<Charset>,
    used: Size,
    /// How far `used` may grow within the present zip, and the allowance that this comes from.
    limit: Size,
    allowance: Size,
    /// How many zips are open.
    zips: usize,
}

/// A zip lists its files by their whole paths. A folder has no content.
struct Entry {
    parts: std::vec::IntoIter<String>,
    content: Option<Result<Content, Unread>>,
}

impl Reader {
    fn count_entry(&mut self) -> Result<(), Unread> {
        self.used.entries += 1;
        self.check_limit()
    }

    fn check_limit(&self) -> Result<(), Unread> {
        let is_over = self.used.entries > self.limit.entries || self.used.bytes > self.limit.bytes;
        if is_over { Err(Unread::TooMuch(self.allowance)) } else { Ok(()) }
    }

    fn on_disk(&mut self, path: &Path, depth: usize) -> Result<Content, Unread> {
        let metadata = fs::metadata(path)?;
        if metadata.is_file() && is_zip(path) {
            return self.inner_zip(BufReader::new(File::open(path)?), path);
        } else if metadata.is_file() {
            return self.file(File::open(path)?, metadata.len(), path);
        } else if !metadata.is_dir() {
            // Reading a pipe or a device might never end.
            return Err(Unread::Document);
        } else if depth > MAX_FOLDER_NESTING || (depth > 1 && path.is_symlink()) {
            return Err(Unread::TooDeep);
        }
        let mut children = Vec::new();
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            if !is_junk(&entry.file_name().to_string_lossy()) {
                self.count_entry()?;
                children.push(Node::new(entry.path(), self.on_disk(&entry.path(), depth + 1)));
            }
        }
        self.check_limit()?;
        children.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(Content::Folder(children))
    }

    fn file(&mut self, source: impl Read, stated_size: u64, path: &Path) -> Result<Content, Unread> {
        let is_zip = extension(path) == "zip";
        let most = if is_zip { INNER_ZIP.bytes } else { MAX_FILE_BYTES as u64 };
        if DOCUMENTS.contains(&extension(path).as_str()) {
            return Err(Unread::Document);
        } else if stated_size > most {
            return Err(Unread::TooLarge(most));
        }
        let mut bytes = Vec::new();
        // A zip can lie about a file's size.
        let outcome = bounded::read(source, most as usize, &mut bytes);
        self.used.bytes += bytes.len() as u64;
        match outcome {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(Unread::TooLarge(most)),
            Err(error) => Err(error.into()),
            Ok(()) if is_zip => self.inner_zip(Cursor::new(bytes), path),
            Ok(()) => Ok(Content::File(bytes)),
        }
    }

    fn inner_zip(&mut self, source: impl Read + Seek, path: &Path) -> Result<Content, Unread> {
        let limit = Size {
            entries: self.limit.entries.min(self.used.entries + INNER_ZIP.entries),
            bytes: self.limit.bytes.min(self.used.bytes + INNER_ZIP.bytes),
        };
        let mut inner = Reader { limit, allowance: INNER_ZIP, ..*self };
        let content = inner.zip(source, path);
        self.used = inner.used;
        content
    }

    fn zip(&mut self, source: impl Read + Seek, path: &Path) -> Result<Content, Unread> {
        self.zips += 1;
        if self.zips > MAX_ZIP_NESTING {
            return Err(Unread::TooDeep);
        }
        let mut archive = ZipArchive::new(source)?;
        let mut entries = Vec::new();
        for index in 0..archive.len() {
            let listed = archive.by_index_data(index)?;
            let is_locked = listed.encrypted();
            let name = self.decode_name(listed.name_raw());
            let mut parts: Vec<String> = name
                .split(['/', '\\'])
                .filter(|part| !["", ".", ".."].contains(part))
                .map(String::from)
                .collect();
            // The folders above junk still count: they may be all that a student handed in.
            let junk = parts.iter().position(|part| is_junk(part));
            let is_too_deep = parts.len() > MAX_FOLDER_NESTING;
            parts.truncate(junk.unwrap_or(usize::MAX).min(MAX_FOLDER_NESTING));
            self.count_entry()?;
            let content = if junk.is_some() || name.ends_with(['/', '\\']) {
                None
            } else if is_locked {
                Some(Err(Unread::Locked))
            } else if is_too_deep {
                Some(Err(Unread::TooDeep))
            } else {
                let inner_path = parts.iter().fold(path.to_path_buf(), |folder, part| folder.join(part));
                Some(archive.by_index(index).map_err(Unread::from).and_then(|file| {
                    let size = file.size();
                    self.file(file, size, &inner_path)
                }))
            };
            entries.push(Entry { parts: parts.into_iter(), content });
        }
        self.check_limit()?;
        Ok(nest(entries, path))
    }

    /// Windows writes names in the DOS code page of its language, and does not say which that is.
    fn decode_name(&self, bytes: &[u8]) -> String {
        if let Ok(name) = str::from_utf8(bytes) {
            return composed(name).into_owned();
        }
        let page = match self.charset.map_or("windows-1252", Charset::name) {
            "windows-1250" => "cp852",
            "windows-1251" => "cp866",
            "windows-1252" | "UTF-8" | "UTF-16LE" | "UTF-16BE" => "cp850",
            "windows-1253" => "cp737",
            "windows-1257" => "cp775",
            other => other,
        };
        Charset::named(page).unwrap_or(Charset::UTF_8).decode(bytes)
    }
}

fn nest(entries: Vec<Entry>, path: &Path) -> Content {
    let mut children = Vec::new();
    let mut folders: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    for mut entry in entries {
        let Some(name) = entry.parts.next() else { continue };
        match entry.content {
            Some(content) if entry.parts.len() == 0 => children.push(Node::new(path.join(name), content)),
            _ => folders.entry(name).or_default().push(entry),
        }
    }
    for (name, entries) in folders {
        let path = path.join(name);
        let content = nest(entries, &path);
        children.push(Node::new(path, Ok(content)));
    }
    children.sort_by(|one, other| one.name.cmp(&other.name));
    Content::Folder(children)
}
