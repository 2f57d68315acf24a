//! Runs the `console` blocks of the manual and of `tests/transcripts`.
//!
//! Each page starts in a folder of its own with the examples in `programs/`. A line that starts with `$ `
//! is a shell command, and what follows is its output, then `[exit N]` unless that is 0.
//! `UPDATE=1 cargo test` writes the outputs anew.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::layers::files;
use crate::{Folder, project};

/// The page with the output that its commands give now, and how many commands it has.
fn replayed(page: &str) -> (String, usize) {
    let folder = Folder::new();
    assert!(folder.shell("stepback examples --copy programs").status.success());
    let (mut fresh, mut commands, mut inside) = (String::new(), 0, false);
    for line in page.lines() {
        inside &= line != "```";
        let command = line.strip_prefix("$ ").filter(|_| inside);
        if !inside || command.is_some() {
            fresh.extend([line, "\n"]);
        }
        if let Some(command) = command {
            let output = folder.shell(&format!("({command}) 2>&1"));
            String::from_utf8_lossy(&output.stdout)
                .lines()
                .for_each(|line| fresh.extend([line.trim_end(), "\n"]));
            fresh.extend(
                output.status.code().filter(|&code| code != 0).map(|code| format!("[exit {code}]\n")),
            );
            commands += 1;
        }
        inside |= line == "```console";
    }
    (fresh, commands)
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sh")]
fn every_transcript_holds() {
    let pages = [
        files(&project().join("docs"), ".md"),
        files(&project().join("tests/transcripts"), ".md"),
        vec![project().join("README.md")],
    ];
    let check = |path: PathBuf| {
        let page = std::fs::read_to_string(&path).unwrap();
        let (fresh, commands) = replayed(&page);
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, fresh).unwrap();
            return commands;
        }
        for ((written, found), line) in
            page.lines().chain(["(the end)"]).zip(fresh.lines().chain(["(the end)"])).zip(1..)
        {
            assert_eq!(found, written, "{}:{line}", path.display());
        }
        commands
    };
    let total: usize = pages.concat().into_par_iter().map(check).sum();
    assert!(total > 50, "only {total} commands were found");
}
