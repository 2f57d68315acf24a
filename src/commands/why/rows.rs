//! Cuts an outline down to the rows that fit, and draws its tree.

use super::outline::Item;
use crate::backend::Program;
use crate::commands::format::line_list;
use crate::commands::reply::WhyRow;

/// Deeper rows are not indented further, so that their sentences stay in view.
const MAX_INDENT: usize = 5;

pub fn note(text: String) -> WhyRow {
    WhyRow { text, ..WhyRow::default() }
}

/// How much each item matters, in reading order. The first row and every wrap-around come before all else.
fn ranks(items: &[Item], found: &mut Vec<u32>) {
    for item in items {
        found.push(if item.wrapped || found.is_empty() { 0 } else { item.rank });
        ranks(&item.children, found);
    }
}

/// Drops the items that `is_kept` refuses, and moves up what explains them.
fn prune(items: Vec<Item>, is_kept: &mut impl Iterator<Item = bool>, dropped: &mut Vec<u32>) -> Vec<Item> {
    let mut kept = Vec::new();
    for mut item in items {
        let stays = is_kept.next().unwrap_or(false);
        item.children = prune(item.children, is_kept, dropped);
        if stays {
            kept.push(item);
        } else {
            dropped.extend(item.address);
            kept.extend(item.children.into_iter().map(|child| Item { follows_gap: true, ..child }));
        }
    }
    kept
}

/// At most `room` rows. `further` are the addresses of causes that the outline lacks.
pub fn choose(program: &Program, sections: Vec<Item>, further: &[u32], room: usize) -> Vec<WhyRow> {
    let mut all = Vec::new();
    ranks(&sections, &mut all);
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|&index| all[index]);
    order.truncate(if all.len() > room || !further.is_empty() { room - 1 } else { room });
    let mut dropped = further.to_vec();
    let sections = prune(sections, &mut (0..all.len()).map(|index| order.contains(&index)), &mut dropped);
    let mut rows = Vec::new();
    for section in &sections {
        draw(program, section, 0, "", "", &mut rows);
    }
    let mut lines: Vec<usize> = dropped.into_iter().filter_map(|address| program.line_at(address)).collect();
    lines.retain(|&line| rows.iter().all(|row| row.line != Some(line)));
    if !lines.is_empty() {
        rows.push(note(format!(
            "… further back, {} too; ask again at one of these steps",
            line_list(lines, 8)
        )));
    }
    rows
}

/// `head` stands before the item's own row, and `indent` before those under it.
fn draw(program: &Program, item: &Item, depth: usize, head: &str, indent: &str, rows: &mut Vec<WhyRow>) {
    let line = item.address.and_then(|address| program.line_at(address)).or(item.line);
    let location =
        item.address.map(|address| program.location(address)).or(line.map(|line| format!("line {line}")));
    rows.push(WhyRow {
        step: Some(item.step),
        line,
        location: location.unwrap_or_default(),
        depth,
        branches: head.into(),
        text: format!("{}{}", if item.follows_gap { "… " } else { "" }, item.text),
        wrapped: item.wrapped,
        is_detail: item.is_detail,
    });
    for (index, child) in item.children.iter().enumerate() {
        let (head, tail) = match item.children.len() - index {
            // A chain with no fork goes straight down.
            1 if index == 0 && depth > 0 => ("", ""),
            _ if indent.chars().count() >= 2 * MAX_INDENT => ("· ", ""),
            1 => ("└ ", "  "),
            _ => ("├ ", "│ "),
        };
        draw(program, child, depth + 1, &format!("{indent}{head}"), &format!("{indent}{tail}"), rows);
    }
}
