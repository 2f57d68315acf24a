//! What the editor explains: the line at the cursor, where its jump lands, and the instructions.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::state::Editor;
use crate::backend::{Instruction, Severity};
use crate::commands::instruction_help;
use crate::support::layout::{padded, wrapped};
use crate::support::printable;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::panes::code;
use crate::tui::widgets::{self, put_rows};

/// No more words of a line are looked through for a mnemonic, and no more completions are shown.
const MAX_WORDS: usize = 20;

impl Editor {
    /// The address that the jump on the cursor's line leads to.
    pub(super) fn landing(&self) -> Option<u32> {
        let program = self.analysis();
        let line = self.buffer.cursor().0 + 1;
        let has_error = program.diagnostic_on(line).is_some_and(|found| found.severity == Severity::Error);
        if has_error || !self.is_analysed() {
            return None;
        }
        program.statements_on(line).find_map(|statement| statement.target)
    }

    fn landing_in_words(&self, address: u32) -> String {
        let program = self.analysis();
        // Several labels may name one address, so the name is the one that the jump itself has.
        let words = program.machine().split(&self.buffer.lines()[self.buffer.cursor().0], 0).words;
        let names_it = |word: &&str| program.label(word).is_some_and(|symbol| symbol.address == address);
        let label = words.iter().map(|word| word.text).find(names_it);
        let target = label.map_or_else(|| program.architecture().code_address(address), String::from);
        match program.statement_at(address) {
            Some(statement) => {
                format!("→ lands on {target}, line {}: {}", statement.span.line, program.source_of(statement))
            }
            None => format!("→ lands on {target}, outside the program"),
        }
    }

    pub(super) fn draw_line_help(&self, buffer: &mut Buffer, area: Rect, theme: &Theme) {
        let inner = widgets::frame(buffer, area, theme, "This line", false);
        let program = self.analysis();
        let line = self.buffer.cursor().0 + 1;
        let wrap = |role: Role, text: &str| -> Vec<Span> {
            let lines = wrapped(text, usize::from(inner.width).saturating_sub(2), 0);
            lines.into_iter().map(|line| theme.span(role, format!(" {line}"))).collect()
        };
        let mut words =
            program.machine().split(&self.bare_lines()[line - 1], line).words.into_iter().take(MAX_WORDS);
        let known = words.find_map(|word| self.machine()?.instruction(word.text));
        let mut rows = known.map(|known| wrap(Role::Text, &instruction_help(known))).unwrap_or_default();
        let landing = self.landing().map(|landing| wrap(Role::Control, &self.landing_in_words(landing)));
        let mut urgent = landing.unwrap_or_default();
        let (typed, candidates) = self.completions();
        if !candidates.is_empty() && !candidates.iter().any(|candidate| candidate.eq_ignore_ascii_case(typed))
        {
            let shown = candidates[..candidates.len().min(MAX_WORDS)].join("  ");
            urgent.push(theme.span(Role::Key, format!(" Tab: {}", printable::line(&shown))));
        } else if let Some(problem) = program.diagnostic_on(line).or(program.diagnostics().first()) {
            urgent.extend(wrap(code::severity_look(problem.severity).1, &problem.to_string()));
        }
        // The mnemonic's help gives way where the rest is long.
        rows.truncate(usize::from(inner.height).saturating_sub(urgent.len()));
        rows.extend(urgent);
        if rows.is_empty() {
            rows = wrap(Role::Muted, "Type an instruction to see what it does. Tab completes it.");
        }
        put_rows(buffer, inner, rows.into_iter().map(|span| [span]));
    }
}

/// Lists the instructions as fully as the room allows: with their meanings, by usage, or by name alone.
pub fn draw_instructions(buffer: &mut Buffer, area: Rect, theme: &Theme, instructions: &[Instruction]) {
    let inner = widgets::frame(buffer, area, theme, "Instructions", false);
    let (width, height) = (usize::from(inner.width), usize::from(inner.height));
    let usages: Vec<String> =
        instructions.iter().map(|known| printable::line(&known.usage()).into()).collect();
    let usage_width = usages.iter().map(|usage| usage.width()).max().unwrap_or(0);
    let usage_span = |usage: &str| theme.span(Role::Mnemonic, format!(" {} ", padded(usage, usage_width)));
    let explained = |summary_width: usize| {
        let mut rows: Vec<Vec<Span>> = Vec::new();
        for (known, usage) in instructions.iter().zip(&usages) {
            for (index, line) in wrapped(known.summary(), summary_width, 0).into_iter().enumerate() {
                rows.push(vec![
                    usage_span(if index == 0 { usage } else { "" }),
                    theme.span(Role::Muted, line),
                ]);
            }
        }
        rows
    };
    let mut rows = explained(width.saturating_sub(usage_width + 3).max(20));
    if rows.len() > height {
        let per_row = (width / (usage_width + 2)).max(1);
        // Most of the list with meanings is worth more than all of it without.
        rows = if 3 * height >= 2 * instructions.len() {
            explained(usize::MAX)
        } else if usages.len().div_ceil(per_row) <= height {
            usages
                .chunks(per_row)
                .map(|chunk| chunk.iter().map(|usage| usage_span(usage)).collect())
                .collect()
        } else {
            let mut mnemonics: Vec<&str> = instructions.iter().map(|known| known.mnemonic()).collect();
            mnemonics.dedup();
            let lines = wrapped(&mnemonics.join(" "), width.saturating_sub(2), 0);
            lines.into_iter().map(|line| vec![theme.span(Role::Mnemonic, format!(" {line}"))]).collect()
        };
        let more = if rows.len() > height { " lists them all" } else { " explains them" };
        widgets::footer(buffer, area, vec![theme.span(Role::Key, "Ctrl-T"), theme.span(Role::Muted, more)]);
    }
    put_rows(buffer, inner, rows);
}
