//! What to tell someone who wrote a word that is no instruction.

use crate::backend::text::diagnostic::{Diagnostic, Diagnostics};
use crate::backend::text::lexer::Token;
use crate::backend::vm::machine::Machine;
use crate::backend::vm::{Definition, instruction};
use crate::support::number;
use crate::support::printable::quoted;

/// Words for the same thing, here and in the assemblers that students meet elsewhere. Going by spelling
/// alone would turn `JNZ` into `JZ`, and `END` into `EAD`.
const SYNONYMS: [&str; 13] = [
    "STOPP STP ihlt exit STOP END HALT HLT",
    "PLUSS ADD iadd",
    "MINUS SUB isub",
    "GANG MUL imul",
    "DELE DIV idiv",
    "HENT LDA ilda LOAD",
    "LAGRE STR ista STA STORE",
    "HOPP JMP ijmp exec JUMP GOTO",
    "ER_LIK JEZ ijet JZ JE JEQ",
    "ER_ULIK JNZ JNE",
    "CMP icmp isequal",
    "VIS PRINT iout OUT",
    "LES iinp scan IN INP INPUT READ",
];

/// Reports a word that is no mnemonic. Without a `remedy`, it guesses which one was meant.
pub fn report(machine: &dyn Definition, word: Token, remedy: Option<String>, diagnostics: &mut Diagnostics) {
    let cause = format!("{} is no instruction of {}", quoted(word.text), machine.facts().name);
    let remedy = remedy.unwrap_or_else(|| advice(machine, word.text, Some(diagnostics)));
    diagnostics.push(Diagnostic { is_unknown_mnemonic: true, ..Diagnostic::error(word.span, cause, remedy) });
}

/// Replaces the remedy for an unknown mnemonic that is prose, or belongs to one of `others`.
pub fn improve_remedies(
    machine: &dyn Definition,
    others: &[Machine],
    lines: &[String],
    diagnostics: &mut Diagnostics,
) {
    for error in diagnostics.unknown_mnemonics() {
        let line = &lines[error.span.line - 1];
        let word = &line[error.span.start..error.span.end];
        let owner = others.iter().find(|other| instruction::find(other.instructions(), word).is_some());
        if let Some(remedy) = prose_remedy(machine, word, line) {
            error.remedy = remedy;
        } else if let Some(owner) = owner.map(|owner| owner.name()) {
            let advice = advice(machine, word, None);
            error.remedy = format!("{advice} (a program for {owner} needs `--machine {owner}`)");
        }
    }
}

/// How to be rid of a word that is a bullet, a quote or the start of a sentence.
fn prose_remedy(machine: &dyn Definition, word: &str, line: &str) -> Option<String> {
    const MIN_SENTENCE_WORDS: usize = 4;
    let starts_comment = |mark: &&str| !machine.split(mark, 0).comment.text.is_empty();
    let mark = [";", "/", "//", "#"].into_iter().find(starts_comment).unwrap_or(";");
    if word.starts_with(['"', '“', '{']) {
        Some("write the instruction without quotes or braces around it".into())
    } else if word.starts_with("/*") {
        Some(format!("a comment starts with `{mark}`"))
    } else if !word.contains(char::is_alphanumeric) {
        Some(format!("if it is a bullet, remove it; a comment starts with `{mark}`"))
    } else {
        let is_sentence = is_capitalised(word) && machine.split(line, 0).words.len() >= MIN_SENTENCE_WORDS;
        is_sentence.then(|| format!("if this line is prose, start it with `{mark}` to make it a comment"))
    }
}

/// Whether the word looks like the first of a sentence.
pub fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && (word.contains(char::is_lowercase) || word == "I")
}

/// It suggests a similar spelling only with `diagnostics`, which limits how often that is tried.
fn advice(machine: &dyn Definition, word: &str, diagnostics: Option<&Diagnostics>) -> String {
    let (table, name) = (machine.facts().instructions, machine.facts().name);
    let own = |word: &str| instruction::find(table, word).map(|row| &*row.mnemonic);
    let mnemonics = table.iter().map(|row| &*row.mnemonic);
    if number::looks_numeric(word) {
        return "if it numbers the line, remove it: instructions are numbered for you".into();
    } else if let Some(label) = word.strip_suffix(':') {
        return match own("LABEL") {
            Some(_) => format!("a label is written `LABEL {label}`"),
            None => format!("{name} has no labels; remove it, or make it a comment with `;`"),
        };
    }
    let reference = format!("`stepback reference {name}` lists the instructions");
    let is_word = |other: &str| other.eq_ignore_ascii_case(word);
    let synonyms = SYNONYMS.iter().find(|group| group.split(' ').any(is_word));
    let with_digits = word.replace(['O', 'o'], "0").replace(['I', 'l'], "1");
    let meant = synonyms.and_then(|group| group.split(' ').find_map(own)).or_else(|| own(&with_digits));
    let joined = mnemonics.clone().find(|whole| whole.split_once('_').is_some_and(|(head, _)| is_word(head)));
    match (meant, joined, diagnostics.filter(|_| synonyms.is_none())) {
        (Some(mnemonic), ..) => format!("did you mean `{mnemonic}`?"),
        (None, Some(whole), _) => format!("a mnemonic is one word, such as `{whole}`"),
        (None, None, Some(diagnostics)) => diagnostics.suggest(word, mnemonics, &reference),
        (None, None, None) => format!("{name} has none like it; {reference}"),
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::machines::testing::check_diagnostics;

    #[test]
    fn a_suggestion_goes_by_meaning_before_spelling() {
        check_diagnostics("abc", &[("LDO|LDl|END", &["mean `LD0`", "mean `LD1`", "mean `STP`"])]);
        check_diagnostics(
            "r8",
            &[("halt|imul 2|add 1", &["mean `ihlt`", "has none like it", "mean `iadd`"])],
        );
        check_diagnostics("regvm", &[("JNZ 0|SETT 1", &["has none like it", "needs `--machine enkel`"])]);
        check_diagnostics("enkel", &[("ADD 1|ER LIK 3", &["mean `PLUSS`", "one word, such as `ER_LIK`"])]);
    }
}
