//! What `?` shows: the marks on the screen, and then the keys by task.

use unicode_width::UnicodeWidthStr;

use crate::support::layout::{padded, table};
use crate::tui::keymap::{BINDINGS, Keymap};
use crate::tui::panes::timeline::LEGEND;

/// Each task with the names of its bindings.
const TASKS: [(&str, &[&str]); 8] = [
    ("Step", &["step", "back", "stepi", "backi", "next", "reverse-next", "finish", "reverse-finish"]),
    (
        "Run and travel",
        &[
            "continue",
            "reverse-continue",
            "overflow",
            "reverse-overflow",
            "goto end",
            "goto start",
            "ask-step",
            "restart",
        ],
    ),
    (
        "Find the bug",
        &["ask-why", "ask-rounds", "ask-plot", "toggle-breakpoint", "remove-stop", "choose", "run-counts"],
    ),
    ("Play and practise", &["play", "play-backwards", "faster", "slower", "practise", "cancel"]),
    ("Move the cursor", &["go-to-line", "up", "down", "left", "right", "page-up", "page-down"]),
    ("Look around", &["next-pane", "previous-pane", "zoom", "search", "base", "theme"]),
    ("Change the program", &["edit", "retrace", "save"]),
    ("More", &["prompt", "keys", "picker", "quit"]),
];

fn legend() -> Vec<String> {
    let timeline = LEGEND.map(|(symbol, _, name)| format!("{symbol} {name}")).join("  ");
    vec![
        "Marks".into(),
        "Source    ▶ next  · last  ● breakpoint  ! warning; file line, then address".into(),
        "          Type 25 and Enter to go to line 25, or 25 and b to break there".into(),
        "Values    * changed by the last step  » read by it  ● watched".into(),
        "Flags     in brackets: not the machine's own, but read off the last result".into(),
        format!("Timeline  {timeline}; click or drag it"),
    ]
}

/// For each task its heading, and a line for each binding. The last task takes whatever no other names.
fn tasks(keymap: &Keymap) -> Vec<Vec<String>> {
    let summaries = keymap.summaries();
    let name_of = |index: usize| BINDINGS.get(index).map_or("", |binding| binding.name);
    let is_named = |index: usize| TASKS.iter().any(|(_, names)| names.contains(&name_of(index)));
    let task = |(number, (heading, names)): (usize, &(&str, &[&str]))| {
        let named = names.iter().filter_map(|name| BINDINGS.iter().position(|binding| binding.name == *name));
        let others = (0..summaries.len()).filter(|&index| number + 1 == TASKS.len() && !is_named(index));
        let bound = named.chain(others).map(|index| &summaries[index]).filter(|(keys, _)| !keys.is_empty());
        let rows: Vec<Vec<String>> =
            bound.map(|(keys, summary)| vec![padded(keys, 9), summary.to_string()]).collect();
        [heading.to_string()].into_iter().chain(table(&rows)).collect()
    };
    TASKS.iter().enumerate().map(task).collect()
}

/// The lines, and the indices of the headings among them. The tasks stand side by side, as many as fit in `width`.
pub fn lines(keymap: &Keymap, width: usize) -> (Vec<String>, Vec<usize>) {
    let tasks = tasks(keymap);
    let column = tasks.iter().flatten().map(|line| line.width()).max().unwrap_or(0) + 2;
    let side_by_side = |tasks: &[Vec<String>]| -> Vec<String> {
        let line = |index: usize| -> String {
            tasks.iter().map(|task| padded(task.get(index).map_or("", String::as_str), column)).collect()
        };
        (0..tasks.iter().map(Vec::len).max().unwrap_or(0))
            .map(|index| line(index).trim_end().into())
            .collect()
    };
    let blocks =
        [legend()].into_iter().chain(tasks.chunks(((width + 2) / column).clamp(1, 4)).map(side_by_side));
    let (mut lines, mut headings) = (Vec::new(), Vec::new());
    for block in blocks {
        headings.push(lines.len());
        lines.extend(block);
        lines.push(String::new());
    }
    lines.push("Type :help for the commands, and :help instructions for the machine's.".into());
    (lines, headings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_binding_is_listed_once() {
        let listed: Vec<String> =
            tasks(&Keymap::default()).into_iter().flat_map(|task| task.into_iter().skip(1)).collect();
        assert_eq!(listed.len(), BINDINGS.len());
        assert!(BINDINGS.iter().all(|binding| listed.iter().any(|line| line.ends_with(binding.summary))));
    }
}
