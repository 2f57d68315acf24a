//! Guards the direction of imports, and what the layers above the command line may not do.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 5] = ["source", "timeline", "commands", "tui", "cli"];
const MACHINES: [&str; 5] = ["enkel", "abc", "r8", "regvm", "vnvm"];
const TERMINAL_WORDS: [&str; 8] =
    ["println!", "print!", "process::exit", "stdin", "stdout", "stderr", "ratatui", "crossterm"];

/// The files below `folder` whose names end in `ending`.
pub fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { files(&path, ending) } else { vec![path] }).collect();
    found.retain(|path| path.to_string_lossy().ends_with(ending));
    found.sort();
    found
}

/// What `code` names that its layer may not.
fn trespasses(layer: usize, code: &str) -> Vec<String> {
    let lower =
        LAYERS[layer + 1..].iter().flat_map(|lower| [format!("crate::{lower}"), format!("super::{lower}::")]);
    let terminal = TERMINAL_WORDS.iter().filter(|_| layer < 3).map(|word| word.to_string());
    let one_machine = MACHINES
        .iter()
        .filter(|_| layer > 0)
        .flat_map(|name| [format!("machine::{name}"), format!("== \"{name}\"")]);
    lower
        .chain(terminal)
        .chain(one_machine)
        .chain(["crate::{".into()])
        .filter(|word| code.contains(word))
        .collect()
}

#[test]
fn imports_point_up_the_list() {
    assert_eq!(trespasses(1, "use crate::commands::check; println!()"), ["crate::commands", "println!"]);
    for (layer, name) in LAYERS.iter().enumerate() {
        for file in files(&crate::project().join("src").join(name), ".rs") {
            assert_eq!(
                trespasses(layer, &std::fs::read_to_string(&file).unwrap()),
                [""; 0],
                "{}",
                file.display()
            );
        }
    }
}
