use crate::backend::machines::testing::{check_diagnostics, check_every_instruction, check_runs, options};
use crate::backend::vm::Dialect;

#[test]
fn instructions() {
    check_every_instruction(
        "regvm",
        &[
            ("MOV A -3|mov b, a|PRINT B", "", "B=-3, N=0, output=-3\n"),
            ("MOV A 2147483647|ADD A 1", "", "A=-2147483648, N=1, Z=0, overflows=1"),
            ("MOV D 4|SUB D D", "", "D=0, Z=1, overflows=0"),
            ("MOV C 65536|MUL C C", "", "C=0, Z=1, overflows=1"),
            ("SUB A 1|CMP A -1", "", "Z=1, N=1"),
            ("JZ 0|CMP A B|JZ 4|PRINT A|JMP 6|PRINT A", "", "steps=4, output="),
        ],
    );
}

#[test]
fn the_original_names_the_register() {
    check_runs(options("regvm", Dialect::Original), &[("PRINT C", "", "output=Register C: 0\n")]);
}

#[test]
fn diagnostics() {
    check_diagnostics(
        "regvm",
        &[(
            "MOV 1 A|ADD A E|MOV A 2147483648",
            &["`1` is not a register", "`E` is not a register", "does not fit"],
        )],
    );
}
