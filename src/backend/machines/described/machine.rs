//! A description as a [`Definition`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::asm::assemble::assemble;
use super::asm::lexer::is_name;
use super::asm::line::split;
use super::asm::matching::Matcher;
use super::diagram;
use super::model::description::Description;
use super::model::meaning::{Action, Expr, mentions};
use super::model::notation::DirectiveKind;
use super::model::parts::CodeStore;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::vm::architecture::{Addressing, Architecture, InputKind};
use crate::backend::vm::fit::{SAMPLE_LINES, Score};
use crate::backend::vm::{Assembly, Definition, Facts, Io, Settings, SourceLine};
use crate::support::names::nearest;
use crate::support::number;

pub struct Described {
    description: Arc<Description>,
    architecture: Architecture,
    template: String,
    path: Option<PathBuf>,
}

impl Described {
    pub fn new(description: Description, path: Option<PathBuf>) -> Described {
        let architecture = architecture(&description);
        let template = template(&description, path.as_deref());
        Described { description: Arc::new(description), architecture, template, path }
    }
}

fn architecture(description: &Description) -> Architecture {
    let parts = &description.parts;
    let meanings = || description.variants.iter().map(|variant| &variant.actions);
    let has = |test: fn(&Action) -> bool| description.variants.iter().any(|variant| variant.has_action(test));
    let reads =
        |kind: &InputKind| meanings().any(|actions| mentions(actions, |part| *part == Expr::Input(*kind)));
    let counts_in_hex =
        description.notation.radix == 16 || (parts.word.is_binary() && parts.addressable_cells >= 256);
    Architecture {
        word: parts.word,
        registers: parts.registers.clone(),
        flags: parts.flags.clone(),
        memory: parts.memory,
        stack: parts.stack.or(parts.return_stack).map(|part| part.stack),
        input: [InputKind::Numbers, InputKind::Characters].into_iter().find(reads),
        has_output: has(|action| matches!(action, Action::Print(..) | Action::Say(_))),
        has_calls: has(|action| matches!(action, Action::Call { .. })),
        addressing: match parts.code {
            CodeStore::Numbered => Addressing::InstructionNumbers,
            _ if counts_in_hex => Addressing::Hexadecimal,
            _ => Addressing::Decimal,
        },
        data_path: diagram::data_path(description),
    }
}

/// A program that names its machine. Where the description has none to start from, it only halts.
fn template(description: &Description, path: Option<&Path>) -> String {
    let plain = description.variants.iter().filter(|variant| variant.fields.is_empty());
    let halt = plain.clone().find(|variant| variant.actions == [Action::Halt]).or(plain.clone().next());
    let machine = path.map_or(description.name.clone(), |path| path.display().to_string());
    let comment =
        description.notation.comment_marks.first().map(|mark| format!("{mark} machine: {machine}\n"));
    let code = description.template.clone().or(halt.map(|variant| variant.usage() + "\n"));
    comment.into_iter().chain(code).collect()
}

impl Definition for Described {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: &self.description.name,
            summary: &self.description.summary,
            instructions: &self.description.reference,
            template: &self.template,
            extension: self.description.extension.as_deref(),
            file: self.path.as_deref(),
            switches_io: true,
            machine_code: None,
        }
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        let mut architecture = self.architecture.clone();
        if settings.io == Io::Text {
            architecture.input = architecture.input.and(Some(InputKind::Characters));
        }
        assemble(self, &self.description, architecture, lines, settings, diagnostics)
    }

    fn register_operands(&self) -> Vec<&str> {
        self.description.parts.bank_names().map(|(name, _)| name).collect()
    }

    fn split<'a>(&self, text: &'a str, line: usize) -> SourceLine<'a> {
        split(&self.description, text, line)
    }

    fn fit(&self, lines: &[String]) -> usize {
        let description = &*self.description;
        let matcher = Matcher::for_operands(description);
        let is_typo =
            |word: &str| nearest(word, description.reference.iter().map(|row| &*row.mnemonic)).is_some();
        let mut score = Score::default();
        let code = lines.iter().map(|text| self.split(text, 0)).filter(|line| !line.words.is_empty());
        for line in code.take(SAMPLE_LINES) {
            // Listings in books number their lines.
            let is_number = |word: &&Token| number::looks_numeric(word.text) || word.is(":");
            let Some((head, operands)) =
                line.words[line.words.iter().take_while(is_number).count()..].split_first()
            else {
                score.unknown();
                continue;
            };
            match description.notation.directive(head.text) {
                Some(directive) if directive.kind == DirectiveKind::End => break,
                Some(_) if operands.len() < 3 || !operands.iter().any(|word| is_name(word.text)) => {
                    score.known(true, false)
                }
                Some(_) => score.typo(),
                None if description.is_keyword(head.text) => {
                    let names_register = operands
                        .first()
                        .is_some_and(|first| description.parts.bank_number(first.text).is_some());
                    match matcher.instruction(head.text, operands) {
                        // In prose, any word can come before `in` or `out`.
                        None if line.label.is_some() => score.typo(),
                        found => score.known(found.is_some(), names_register),
                    }
                }
                None if operands.len() < 3
                    && line.label.iter().chain([head]).any(|word| is_typo(word.text)) =>
                {
                    score.typo()
                }
                None => score.unknown(),
            }
        }
        // A variant is chosen by name, unless a program has instructions that only it knows.
        score.total().saturating_sub(description.inherits.into())
    }
}
