use crate::backend::machines::load;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{assembled, check_diagnostics, check_runs};
use crate::backend::vm::program::Program;
use crate::teaching::examples::PROGRAMS;

fn read(source: &str) -> Program {
    assembled(source, Options::default())
}

/// Each statement's line, counted after `skipped` lines, and its text.
fn outline(program: &Program, skipped: usize) -> Vec<(usize, String)> {
    program
        .listing
        .statements
        .iter()
        .map(|statement| (statement.span.line - skipped, statement.text.clone()))
        .collect()
}

#[test]
fn every_example_is_the_same_program_in_every_form() {
    type Decorate = fn(usize, &str) -> String;
    let decorations: [(&str, Decorate, &str); 11] = [
        ("", |row, text| format!("{}. {text}", row + 1), ""),
        ("", |row, text| format!("{row}: {text}"), ""),
        ("", |row, text| format!("{:3}\t{text}", row + 1), ""),
        ("Solution 2\n", |row, text| format!("({row}) {text}"), "\nKari"),
        ("", |_, text| format!("• {text}"), ""),
        ("", |_, text| format!("- {text}"), ""),
        ("Kari wrote:\n", |_, text| format!("> {text}"), ""),
        ("program = [\n", |_, text| format!("    \"{text}\","), "\n]\nrun(program)"),
        ("# Task\nMy answer\n```asm\n", |_, text| text.into(), "\n```\nIt prints\n```\n42\n```"),
        ("/*\n * Kari; task 2\n */\n", |_, text| text.into(), ""),
        ("Here is my program:\n\n", |_, text| text.into(), "\nWhy does it fail?"),
    ];
    for example in PROGRAMS {
        let load = |text: &str| load::from_bytes("", text.as_bytes(), Options::default()).unwrap();
        let clean = load(example.text);
        for (before, decorate, after) in decorations {
            let body: Vec<String> =
                example.text.lines().enumerate().map(|(row, text)| decorate(row, text)).collect();
            let text = format!("{before}{}{after}", body.join("\n"));
            let pasted = load(&text);
            assert!(!pasted.diagnostics.has_errors(), "{text}\n{:?}", pasted.diagnostics);
            assert_eq!(outline(&pasted, before.lines().count()), outline(&clean, 0), "{text}");
            assert!(
                pasted.initial == clean.initial && pasted.machine.name() == clean.machine.name(),
                "{text}"
            );
            assert_eq!(pasted.lines.join("\n"), text);
            assert!(pasted.note.is_some() && clean.note.is_none(), "{text}");
        }
    }
}

#[test]
fn arrays_of_other_languages_run() {
    check_runs(
        Options::default(),
        &[
            ("{ipsh, 2},|{ista, 0}, // keep|/* 2 */ {iout, R0},|{ihlt, 0}", "", "output=2\n, steps=4"),
            ("#include <vm.h>|Op code[] = {|{ipsh, 0},|{inop, 0},|{ihlt, 0}};|int main() {}", "", "steps=3"),
            ("\"MOV A 2\",|\"PRINT A\\n\"", "", "output=2\n"),
            ("'MOV A 2',|'PRINT A'", "", "output=2\n"),
            ("“SETT '\"'”|“VIS”", "", "output=34\n"),
            ("1. `SETT 7`|2. `VIS`", "", "output=7\n"),
            ("SETT 7 /* a|b */ VIS ; /* c", "", "output=7\n"),
            ("SETT 7|VIS|```|That is all", "", "output=7\n"),
            ("/* a */|const {|t b /* c */|}|def { main { printconst t exit } }", "", "output=b /* c */\n"),
        ],
    );
}

#[test]
fn labels_in_front_and_slash_comments_stay_what_they_are() {
    check_runs(
        Options::default(),
        &[
            ("1. INP|2. again OUT // show|3. HLT", "4", "output=4\n"),
            ("/* a|b */|Load X / no /* here|Output|Halt|X, DEC 5", "", "output=5\n"),
            ("/ a|/ b|/ c|/ d|• Load X|• Output|• Halt|• X, DEC 5", "", "output=5\n"),
        ],
    );
}

#[test]
fn the_note_names_what_was_left_out() {
    let note = read("/* a */|Task|1. \"SETT 1\"|2. \"VIS\"").note.unwrap();
    let expected = "the line numbers, the quotes, the `/* */` comments and the text on line 2";
    assert_eq!(note, format!("the program is read without {expected}"));
}

#[test]
fn what_is_unclear_is_an_error_with_its_remedy() {
    check_diagnostics(
        "r8",
        &[
            ("1. iinp|2. isat 0|3. ihlt", &["line 2: `isat` is no instruction of r8; did you mean `ista`?"]),
            ("1. iinp|ista 0|ihlt", &["line 1: `1.` is no instruction of r8; if it numbers the line"]),
            ("- iinp|ista 0|ihlt", &["line 1: `-` is no instruction of r8; if it is a bullet"]),
            (
                "iinp|Now we keep the number.|ista 0",
                &["line 2: `Now` is no instruction of r8; if this line is prose"],
            ),
            (
                "iinp|ista 0|iot the first one.",
                &["line 3: `iot` is no instruction of r8; did you mean `iout`?"],
            ),
            ("{iinp, 0},|{ihlt, 1}", &["line 2: `ihlt` takes no operand"]),
            ("{iinp, 0}, {ista, 1},|{ihlt, 0}", &["line 1: this is a second instruction"]),
            ("Old|```|iinp|```|New|```|ihlt|```", &["line 6: this code block and the one from line 3"]),
            ("a = [|'iinp'|]|b = [|'ihlt'|]", &["line 4: this array and the one on line 1"]),
            ("/* header|iinp", &["line 1: this comment is never closed"]),
            ("See|```|iinp|```|ihlt", &["Warning line 5: this is outside the code fence"]),
        ],
    );
}

#[test]
fn line_numbers_that_disagree_with_the_jumps_earn_a_warning() {
    check_diagnostics(
        "r8",
        &[
            ("0: iinp|1: ijet 0|2: ihlt", &[]),
            ("1. iinp|2. ista 0|3. ihlt", &[]),
            (
                "1. iinp|2. ijet 1|3. ihlt",
                &["goes to instruction 1 on line 2; if the jumps mean those numbers, add"],
            ),
            ("; machine: r8 first-line=1|1. iinp|2. ijet 1|3. ihlt", &[]),
            ("; machine: r8 first-line=0|1. iinp|2. ijet 1|3. ihlt", &[]),
            ("1. iinp|2. ista 0|4. ihlt", &["line 3: the line numbers skip from 2 to 4"]),
        ],
    );
}

#[test]
fn a_program_that_is_right_as_it_stands_is_left_alone() {
    let program = read("```|SETT 1|```|```|VIS|```");
    assert_eq!((program.listing.statements.len(), program.note), (2, None));
}

#[test]
fn what_is_not_read_is_coloured_as_a_comment() {
    use crate::backend::assembler::highlight::Syntax;
    let program = read("MOV it|```|  1. \"MOV A 2\", // two|  2. \"PRINT A\"|```");
    let coloured = |text: &'static str, line| -> Vec<(&str, Syntax)> {
        let stretches = program.highlight(text, line).into_iter().filter(|(bytes, _)| !bytes.is_empty());
        stretches.map(|(bytes, syntax)| (text[bytes].trim(), syntax)).collect()
    };
    assert_eq!(coloured("MOV it", 1), [("MOV it", Syntax::Comment)]);
    let expected = [
        ("1.", Syntax::Comment),
        ("\"", Syntax::Comment),
        ("MOV", Syntax::Mnemonic),
        ("A", Syntax::Register),
        ("2", Syntax::Number),
        ("\",", Syntax::Comment),
        ("// two", Syntax::Comment),
    ];
    assert_eq!(coloured("  1. \"MOV A 2\", // two", 3), expected);
    assert_eq!(coloured("1. \"MOV A 2\", // two", 3), expected);
}
