use crate::backend::machines::load;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{check_diagnostics, check_every_instruction, check_runs, options};
use crate::backend::vm::Dialect;

#[test]
fn instructions() {
    check_every_instruction(
        "abc",
        &[
            ("NOP", "", "steps=3, Z=1, G=0"),
            ("VAR x|VAR y|LDC 258|STR x|MOV x y|LDA y|LDB 4|STP", "", "y=258, A=258, B=513, G=1"),
            ("LDC 1|RLA|LDM|ADD", "", "C=0, Z=1, O=1, overflows=1"),
            ("LD1|SUB|RLB", "", "B=65535, O=1, G=1"),
            ("LDC 12|RLA|LDC 10|RLB|AND", "", "C=8"),
            ("LDC 12|RLA|LDC 10|RLB|BOR", "", "C=14"),
            ("LDC 32769|RLA|SHL", "", "C=2, O=1"),
            ("LDC 5|RLA|SHR", "", "C=2, O=0"),
            ("EMU 300 300", "", "C=24464, O=1"),
            ("EDI 7 2", "", "C=3, D=0"),
            ("EAD 3 4|LD0|DIV", "", "C=7, D=1, overflows=0"),
            ("JGZ bad|JOF bad|JEZ on|LABEL bad|LDC 9|LABEL on|JNO end|LDC 9|LABEL end", "", "C=0, steps=6"),
            (
                "ESU 0 1|JEZ bad|JNO bad|JGZ on|LABEL bad|LDC 9|LABEL on|JOF end|LDC 9|LABEL end",
                "",
                "C=65535",
            ),
            ("VAR x|VAR y|STP|BEGIN|STC 4 x|STC y 5", "", "x=4, y=5"),
            ("VAR x|LDC 0x1234|STR 65535|LDA 65535|MOV 0 x", "", "A=4660, x=13312"),
            ("STC 0x1100 here|LABEL here|NOP", "", "end=Fault(UnknownOpcode)"),
        ],
    );
}

#[test]
fn the_original_dialect() {
    check_runs(
        options("abc", Dialect::Original),
        &[
            ("LDC 9", "", "A=9, C=0, Z=0, G=0"),
            ("VAR x|VAR y|STC 300 x|EMU x x|STR y", "", "C=90000, y=24464, overflows=0, steps=10"),
            ("LDC 1|LDM|ADD|MUL", "", "B=4294967295, O=1"),
            ("VAR x|VAR y|STC 0x1234 x|MOV x y", "", "y=4608"),
            ("STC 0x113D here|LABEL here|NOP|NOP", "", "B=1"),
        ],
    );
}

#[test]
fn diagnostics() {
    check_diagnostics(
        "abc",
        &[
            (
                "VAR count|LDA cuont|JMP nowhere|LBD count",
                &["did you mean `count`?", "`LABEL nowhere`", "did you mean `LDB`?"],
            ),
            (
                "VAR x|VAR x|LABEL x|VAR 3",
                &["declared twice, first on line 1", "declared twice", "cannot be a name"],
            ),
            (
                "VAR x|STC x x|LDC x|LDC 65536",
                &["both of these are names", "`x` is a name", "does not fit in 16 bits"],
            ),
            ("VAR x|STC 3 6", &["Warning line 2: with two numbers"]),
            ("VAR x|STP", &["the variable `x` is never used"]),
            ("VAR x|LDC 10|LD0|ADD|STR x", &["`--dialect original`"]),
            ("VAR x|LDC 10|RLA|LD0|ADD|STR x", &[]),
            ("JEZ 900|STP|NOP", &["past the end of the code", "can never run"]),
        ],
    );
    let too_long = "LDA 0|".repeat(22_000);
    check_diagnostics("abc", &[(&too_long, &["the program needs 66003 bytes"])]);
}

#[test]
fn machine_code_without_a_mark_is_in_the_original_dialect() {
    let open = |text: &str| {
        load::from_bytes("code", text.as_bytes(), Options::default()).map(|program| program.settings.dialect)
    };
    assert_eq!(open("3\r\n0x0c\r\n0x00\r\n0x09\r\n"), Ok(Dialect::Original));
    assert_eq!(open("1\n0x00\n// dialect: manual\n"), Ok(Dialect::Manual));
    assert!(open("3\n0x0c\n").unwrap_err().to_string().contains("cut off"));
    assert!(open("2\n0x0c\n0x1ff\n").unwrap_err().to_string().contains("line 3"));
}
