//! Guards the shape of `src`: the order of its folders, that no files import each other in a circle, and that the
//! back end offers the front ends nothing but its public API.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The lowest first. A folder imports only those before it.
const LAYERS: [&str; 14] = [
    "support",
    "text",
    "vm",
    "assembler",
    "machines",
    "timeline",
    "debugger",
    "commands",
    "files",
    "teaching",
    "marking",
    "tui",
    "dap",
    "cli",
];
const MACHINES: [&str; 7] = ["enkel", "abc", "r8", "regvm", "vnvm", "lmc", "marie"];
const TERMINAL_WORDS: [&str; 8] =
    ["println!", "print!", "process::exit", "io::stdin", "io::stdout", "io::stderr", "ratatui", "crossterm"];

/// The path of a module without a leading `backend`, such as `["vm", "word"]`.
type Module = Vec<String>;

/// The files below `folder` whose names end in `ending`.
pub fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { files(&path, ending) } else { vec![path] }).collect();
    found.retain(|path| path.to_string_lossy().ends_with(ending));
    found.sort();
    found
}

/// The code of each module, without comments and tests.
fn modules() -> BTreeMap<Module, String> {
    let root = crate::project().join("src");
    let read = |file: &PathBuf| {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let module: Module = path
            .iter()
            .map(|part| part.to_str().unwrap().into())
            .filter(|part| part != "mod" && part != "backend")
            .collect();
        let text = std::fs::read_to_string(file)
            .unwrap()
            .replace("\r\n", "\n")
            .replace("crate::backend::", "crate::");
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        (module, code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))
    };
    let is_product = |module: &Module| {
        module.first().is_some_and(|folder| LAYERS.contains(&&**folder))
            && !module.iter().any(|part| part.ends_with("tests") || part == "testing")
    };
    files(&root, ".rs").iter().map(read).filter(|(module, _)| is_product(module)).collect()
}

/// The paths that start at the front of `text`, as `a::{b, c::d}` holds `a::b` and `a::c::d`.
fn paths(text: &mut &str) -> Vec<Module> {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest;
        let mut found = Vec::new();
        loop {
            found.extend(paths(text));
            let end = text.find([',', '}']).unwrap();
            let is_last = text[end..].starts_with('}');
            *text = &text[end + 1..];
            if is_last {
                return found;
            }
        }
    }
    let (name, rest) = text
        .split_at(text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    let tails = if rest.starts_with("::") { paths(text) } else { vec![Vec::new()] };
    let is_glob = rest.starts_with('*');
    tails
        .into_iter()
        .filter(|_| !name.is_empty() || is_glob)
        .map(|tail| [vec![name.into()], tail].concat())
        .collect()
}

/// The modules that `code` names.
fn imports(own: &Module, code: &str, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let is_inside_path =
        |start: usize| code[..start].ends_with(|last: char| last.is_alphanumeric() || "_:.".contains(last));
    let starts = code.char_indices().filter(|&(start, first)| first.is_lowercase() && !is_inside_path(start));
    let has_path = |start: &usize| {
        code[*start..]
            .trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_')
            .starts_with("::")
    };
    let resolve = |path: Module| {
        let supers = path.iter().take_while(|part| *part == "super").count();
        let mut full = match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            _ => [&own[..own.len().checked_sub(supers)?], &path[supers..]].concat(),
        };
        while !modules.contains_key(&full) {
            full.pop()?;
        }
        Some(full).filter(|full| full != own)
    };
    starts
        .map(|(start, _)| start)
        .filter(has_path)
        .flat_map(|start| paths(&mut &code[start..]))
        .filter_map(resolve)
        .collect()
}

/// The modules that are left once all without imports, and all that nobody imports, are taken away.
fn in_circles(mut graph: BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    loop {
        let imported: BTreeSet<Module> = graph.values().flatten().cloned().collect();
        let before = graph.clone();
        graph.retain(|module, imports| {
            imported.contains(module) && imports.iter().any(|other| before.contains_key(other))
        });
        if graph.len() == before.len() {
            let row = |(module, imports): (&Module, &BTreeSet<Module>)| {
                let others: Vec<String> = imports
                    .iter()
                    .filter(|other| graph.contains_key(*other))
                    .map(|other| other.join("::"))
                    .collect();
                format!("{} imports {}", module.join("::"), others.join(", "))
            };
            return graph.iter().map(row).collect();
        }
    }
}

fn graph(modules: &BTreeMap<Module, String>) -> BTreeMap<Module, BTreeSet<Module>> {
    modules.iter().map(|(module, code)| (module.clone(), imports(module, code, modules))).collect()
}

fn level(name: &str) -> usize {
    LAYERS.iter().position(|layer| *layer == name).unwrap()
}

/// What the modules name that their folders may not.
fn trespasses(modules: &BTreeMap<Module, String>) -> Vec<String> {
    let mut found = Vec::new();
    for (module, imports) in graph(modules) {
        let own = level(&module[0]);
        let is_one_machine = |other: &Module| {
            other[0] == "machines" && other.get(1).is_some_and(|name| MACHINES.contains(&&**name))
        };
        let is_forbidden =
            |other: &&Module| level(&other[0]) > own || (module[0] != "machines" && is_one_machine(other));
        let terminal = TERMINAL_WORDS.iter().filter(|_| own < level("tui")).map(|word| word.to_string());
        let asks = MACHINES.iter().filter(|_| module[0] != "machines").map(|name| format!("== \"{name}\""));
        let words = terminal.chain(asks).filter(|word| modules[&module].contains(word));
        let names = imports.iter().filter(is_forbidden).map(|other| other.join("::")).chain(words);
        found.extend(names.map(|name| format!("{} names {name}", module.join("::"))));
    }
    found
}

#[test]
fn the_guards_notice_what_they_are_for() {
    let sample = [
        ("timeline", "use log::Log;"),
        ("timeline::log", "use super::{History, edit::Edit};"),
        ("timeline::edit", "fn f() { crate::debugger::g(); println!() }"),
        ("debugger", "use crate::machines::abc::Op;"),
        ("machines::abc", ""),
    ];
    let modules =
        sample.map(|(path, code)| (path.split("::").map(String::from).collect(), code.into())).into();
    assert_eq!(
        in_circles(graph(&modules)),
        ["timeline imports timeline::log", "timeline::log imports timeline"]
    );
    assert_eq!(
        trespasses(&modules),
        ["debugger names machines::abc", "timeline::edit names debugger", "timeline::edit names println!"]
    );
}

#[test]
fn a_folder_imports_only_those_below_it() {
    let modules = modules();
    assert!(LAYERS.iter().all(|layer| modules.contains_key(&vec![layer.to_string()])));
    assert_eq!(trespasses(&modules), [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = in_circles(graph(&modules()));
    assert!(circles.is_empty(), "{circles:#?}");
}

/// What in a file of the back end would show an item to the front ends, but not to other programs.
fn side_doors(code: &str) -> Vec<&str> {
    let is_door = |line: &&str| {
        ["pub(crate)", "pub(in crate)", "#[doc(hidden)]\n"]
            .iter()
            .any(|door| format!("{line}\n").contains(door))
    };
    code.lines().filter(is_door).collect()
}

#[test]
fn the_front_ends_see_only_the_public_api() {
    assert_eq!(side_doors("pub fn a();\n  pub(crate) fn b();\n#[doc(hidden)]\npub(super) fn c();").len(), 2);
    let backend = crate::project().join("src/backend");
    for file in files(&backend, ".rs") {
        assert_eq!(side_doors(&std::fs::read_to_string(&file).unwrap()), [""; 0], "{}", file.display());
    }
    // In this file `super` is the whole crate, and a public folder would show all that is in it.
    let root = std::fs::read_to_string(backend.join("mod.rs")).unwrap();
    assert!(!["pub(", "pub mod", "*"].iter().any(|door| root.contains(door)));
}
