//! What to tell someone who wrote a word that is no instruction.

use crate::machine::{Machine, instruction};
use crate::machines::MACHINES;
use crate::source::diagnostic::Diagnostics;
use crate::source::number;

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

pub fn remedy(machine: &dyn Machine, word: &str, diagnostics: &Diagnostics) -> String {
    let (table, name) = (machine.instructions(), machine.name());
    let own = |word: &str| instruction::find(table, word).map(|row| row.mnemonic);
    let mnemonics = table.iter().map(|row| row.mnemonic);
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
    let owner = MACHINES.iter().find(|other| instruction::find(other.instructions(), word).is_some());
    let joined = mnemonics.clone().find(|whole| whole.split_once('_').is_some_and(|(head, _)| is_word(head)));
    let advice = match (meant, joined) {
        (Some(mnemonic), _) => format!("did you mean `{mnemonic}`?"),
        (None, Some(whole)) => format!("a mnemonic is one word, such as `{whole}`"),
        _ if synonyms.is_some() || owner.is_some() => format!("{name} has none like it; {reference}"),
        _ => diagnostics.suggest(word, mnemonics, &reference),
    };
    match owner {
        Some(owner) => format!("{advice} (a program for {0} needs `--machine {0}`)", owner.name()),
        None => advice,
    }
}

#[cfg(test)]
mod tests {
    use crate::machines::testing::check_diagnostics;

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
