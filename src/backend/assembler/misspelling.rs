//! What to tell someone who wrote a word that is no instruction.

use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::{Machine, instruction};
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

pub fn cause(machine: &dyn Machine, word: &str) -> String {
    format!("{} is no instruction of {}", quoted(word), machine.name())
}

pub fn remedy(machine: &dyn Machine, word: &str, diagnostics: &Diagnostics) -> String {
    advice(machine, word, Some(diagnostics))
}

/// Where an unknown mnemonic belongs to one of `others`, says so in place of a guess at its spelling.
pub fn point_to_owners(
    machine: &dyn Machine,
    others: &[crate::backend::vm::machine::Machine],
    lines: &[String],
    diagnostics: &mut Diagnostics,
) {
    diagnostics.revise_remedies(|error| {
        let word = lines.get(error.span.line.checked_sub(1)?)?.get(error.span.start..error.span.end)?;
        let owner = others.iter().find(|other| instruction::find(other.instructions(), word).is_some())?;
        (error.cause == cause(machine, word)).then(|| {
            format!("{} (a program for {1} needs `--machine {1}`)", advice(machine, word, None), owner.name())
        })
    });
}

/// Where an unknown mnemonic is a bullet, a quote or the start of a sentence, says how to be rid of it.
pub fn point_to_prose(machine: &dyn Machine, lines: &[String], diagnostics: &mut Diagnostics) {
    const MIN_SENTENCE_WORDS: usize = 4;
    let starts_comment = |mark: &&str| !machine.split(mark, 0).comment.text.is_empty();
    let mark = [";", "/", "//", "#"].into_iter().find(starts_comment).unwrap_or(";");
    diagnostics.revise_remedies(|error| {
        let line = lines.get(error.span.line.checked_sub(1)?)?;
        let word =
            line.get(error.span.start..error.span.end).filter(|word| error.cause == cause(machine, word))?;
        let is_long = machine.split(line, 0).words.len() >= MIN_SENTENCE_WORDS;
        if word.starts_with(['"', '“', '{']) {
            Some("write the instruction without quotes or braces around it".into())
        } else if word.starts_with("/*") {
            Some(format!("a comment starts with `{mark}`"))
        } else if !word.contains(char::is_alphanumeric) {
            Some(format!("if it is a bullet, remove it; a comment starts with `{mark}`"))
        } else if is_long && is_capitalised(word) {
            Some(format!("if this line is prose, start it with `{mark}` to make it a comment"))
        } else {
            None
        }
    });
}

/// Whether the word is written as the first of a sentence is.
pub fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && (word.contains(char::is_lowercase) || word == "I")
}

/// Guesses by spelling only where `speller` is given.
fn advice(machine: &dyn Machine, word: &str, speller: Option<&Diagnostics>) -> String {
    let (table, name) = (machine.instructions(), machine.name());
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
    match (meant, joined, speller.filter(|_| synonyms.is_none())) {
        (Some(mnemonic), ..) => format!("did you mean `{mnemonic}`?"),
        (None, Some(whole), _) => format!("a mnemonic is one word, such as `{whole}`"),
        (None, None, Some(speller)) => speller.suggest(word, mnemonics, &reference),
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
