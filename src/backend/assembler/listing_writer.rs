//! Builds the text of a disassembly together with its listing.

use crate::backend::text::Span;
use crate::backend::vm::program::{Listing, Statement, Symbol, SymbolKind};

#[derive(Default)]
pub struct ListingWriter {
    pub lines: Vec<String>,
    pub listing: Listing,
}

impl ListingWriter {
    /// Adds a line, and returns the span of what follows its indentation.
    pub fn line(&mut self, text: impl Into<String>) -> Span {
        let text = text.into();
        let span =
            Span { line: self.lines.len() + 1, start: text.len() - text.trim_start().len(), end: text.len() };
        self.lines.push(text);
        span
    }

    /// Adds the line that declares `name`.
    pub fn declare(&mut self, text: String, name: &str, kind: SymbolKind, address: u32) -> Span {
        let span = self.line(text);
        let is_data = matches!(kind, SymbolKind::Variable | SymbolKind::Text);
        let names = if is_data { &mut self.listing.data } else { &mut self.listing.code };
        // The names are made from addresses, so none comes twice.
        let _ = names.insert(name, Symbol { kind, address, span });
        span
    }

    pub fn statement(&mut self, indent: usize, address: u32, text: String) {
        let span = self.line(format!("{:indent$}{text}", ""));
        self.listing.statements.push(Statement { address, span, text, ..Statement::default() });
    }
}
