//! What `stepback check` says of a description.

use crate::backend::machines::described::loading::{DescriptionText, description};
use crate::backend::machines::described::read::mistakes::Mistake;
use crate::backend::machines::registry::Registry;

const PARTS: &str =
    "word = { bits = 8 }|bank = 'R0..R3'|flags = { Z = 'zero', F = '' }|memory = { cells = 16 }";

/// Each mistake as `line: the words marked: cause; remedy`. `|` stands for a line end.
fn mistakes(text: &str) -> Vec<String> {
    let error = description(DescriptionText::text("test", &text.replace('|', "\n")), None)
        .err()
        .unwrap_or_else(|| panic!("accepted: {text}"));
    let words = |mistake: &Mistake| {
        let found = &mistake.diagnostic;
        format!(
            "{}: {}: {}; {}",
            found.span.line,
            &mistake.line[found.span.start..found.span.end],
            found.cause,
            found.remedy
        )
    };
    error.mistakes.iter().map(words).collect()
}

fn check(text: &str, expected: &[&str]) {
    let found = mistakes(text);
    let all_match =
        found.len() == expected.len() && found.iter().zip(expected).all(|(found, part)| found.contains(part));
    assert!(all_match, "{text}: {found:#?}");
}

fn check_instructions(cases: &[(&str, &[&str])]) {
    cases.iter().for_each(|(lines, expected)| check(&format!("{PARTS}|[instructions]|{lines}"), expected));
}

#[test]
fn in_meanings() {
    check_instructions(&[
        ("A = 'R0 = R9 + 1'", &["6: R9: there is no name `R9`"]),
        (
            "A = 'R0 = inptu'|B = 'hlat'",
            &["6: inptu: there is no name `inptu`; did you mean `input`?", "7: hlat: no statement"],
        ),
        ("A = 'if R0 = 0 then halt'", &["compare with `==`"]),
        ("A = 'if Z then halt'", &["the flag `Z`, which nothing sets; add `sets = \"Z\"`"]),
        ("A = 'if Z halt'", &["a `then` is missing"]),
        ("A = 'while Z then halt'", &["no loops"]),
        ("A = 'push 1'", &["no stack"]),
        ("A = 'return'", &["no call keeps an address"]),
        ("'A {x: address}' = 'x = 1'", &["6: x: this is a value, not a place"]),
        ("'A {d: register}' = 'reg[d] = 1'", &["the register itself"]),
        ("A = { does = 'R0 = 1', sets = ['Y', 'F'] }", &["no flag `Y`", "`F` has no rule"]),
        ("A = { dose = 'halt' }", &["does not say what it does", "did you mean `does`?"]),
        (&format!("A = '{}halt'", "if Z then ".repeat(70)), &["nests at most 64"]),
        (&format!("A = '{}'", "R0 = 1; ".repeat(200)), &["at most 500 parts"]),
    ]);
}

#[test]
fn in_codes_and_forms() {
    check_instructions(&[
        (
            "A = { code = '$10', does = '' }|B = { code = '0001 0000', does = '' }",
            &["7: '0001 0000': `B` and `A` can have the same code"],
        ),
        (
            "'A {n: number}' = { code = '$1n', does = '' }|'B {n: number}' = { code = '$n1', does = '' }",
            &["same code"],
        ),
        (
            "'A {r: register}' = { code = '0000 000r', does = '' }",
            &["too narrow: 1 bit can name 2 of the 4 registers"],
        ),
        (
            "'A {x: address}' = { code = '0000 0xxx', does = '' }",
            &["8 of the 16 cells; widen it in the code; or"],
        ),
        ("'A {n: -8..8}' = { code = '$0n', does = '' }", &["too narrow"]),
        ("'A {n: number}' = { code = '$00', does = '' }", &["no place for `n`"]),
        ("A = { code = '10', does = '' }", &["start them with `$`"]),
        ("A = { code = '0x1F', does = 'R7 = 1' }", &["6: x: `x` is no bit", "no name `R7`"]),
        ("A = { code = '$00', does = '' }|B = ''", &["`B` has no code"]),
        (
            "'A {n: number}' = ''|'a {x: address}' = ''",
            &["7: 'a {x: address}': `a address` cannot be told apart from `A n`"],
        ),
        ("'A {x: adress}' = ''", &["did you mean `address`?"]),
        (
            "'A {s: s}' = { code = '0000 00ss', does = '' }|[forms.s]|X = { code = '0', is = '1' }",
            &["gives `s` 2 bits"],
        ),
        (
            "'A {s: s}' = ''|[forms.s]|'{n: number}' = 'n'|'{x: address}' = 'mem[x]'",
            &["cannot be told apart"],
        ),
    ]);
}

#[test]
fn in_the_parts() {
    let rest = "[instructions]|A = 'halt'";
    let cases: &[(&str, &str)] = &[
        ("format = 2|anything = 1", "descriptions of format 1"),
        ("registers = 'A'", "no `word`"),
        ("word = { bits = 64 }", "from 4 to 32"),
        ("word = { bits = 8, digits = 2 }", "one of `bits`"),
        ("word = { bits = 8 }|bank = 'R0..R32'", "room for 32"),
        ("word = { bits = 8 }|registers = ['A', 'a']", "declared twice"),
        ("word = { bits = 8 }|registers = ['A', 'PC']", "program counter"),
        ("word = { bits = 8 }|memory = { cells = 100000 }", "from 1 to 65536"),
        ("word = { bits = 12 }|memory = { cells = 8, bits = 8 }", "cannot be made of cells"),
        (
            "word = { bits = 8 }|registers = 'SP'|memory = { cells = 8 }|stack = { pointer = 'SQ' }",
            "did you mean `SP`?",
        ),
        ("word = { bits = 8 }|registers = 'A'|name = '../x'", "cannot be a machine's name"),
        ("word = { bits = 8 }|registers = 'A'|syntax = { labels = ':' }", "lacks the word `loop`"),
        ("word = { bits = 8 }|registers = 'A'|data = 'a'", "both an instruction and a directive"),
        ("name = “x”", "straight quotes"),
        ("inherits = 'lcm'", "did you mean `lmc`?"),
        ("inherits = 'other.toml'", "cannot name a file"),
    ];
    cases.iter().for_each(|(lines, expected)| check(&format!("{lines}|{rest}"), &[expected]));
    check("inherits = 'lmc'|[instructions]|NOP = false", &["3: NOP: there is no `NOP` to remove"]);
    check("inherits = 'lmc'|[instructions]|NOP = { code = '902', does = '' }", &["3: '902': "]);
}

#[test]
fn limits_are_refused_at_once() {
    let forms: String = (0..32).map(|number| format!("|X{number} = '1'")).collect();
    check(
        &format!("{PARTS}|[instructions]|'A {{a: s}} {{b: s}} {{c: s}}' = ''|[forms.s]{forms}"),
        &["more than 2048"],
    );
    check(&"# long|".repeat(20_000), &["larger than 128 KiB"]);
}

#[test]
fn files_inherit_from_their_neighbours_but_not_in_a_circle() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("base.toml", "inherits = 'marie'");
    write("ours.toml", "inherits = 'base.toml'");
    write("by-name.toml", "inherits = 'ours'\nname = 'inner'");
    write("circle.toml", "inherits = 'circle.toml'");
    let registry = Registry::with_folder(Some(folder.path().into()));
    let name =
        |word: &str| registry.find(word, Some(folder.path())).map(|machine| machine.name().to_string());
    assert_eq!(
        ["ours.toml", "OURS", "by-name", "inner"].map(|word| name(word).unwrap()),
        ["ours", "ours", "inner", "inner"]
    );
    assert!(
        name("circle")
            .unwrap_err()
            .to_string()
            .contains("circle.toml:1: descriptions inherit from each other in a circle")
    );
    assert!(name("none.toml").unwrap_err().to_string().contains("no such file"));
}
