use crate::backend::machines::testing::{check_diagnostics, check_every_instruction, check_runs, options};
use crate::backend::vm::Dialect;

#[test]
fn instructions() {
    check_every_instruction(
        "r8",
        &[
            ("ipsh 6|ista 7|ipsh 0|ilda R7|iadd r7|inop|ihlt|inop", "", "ACC=12, R7=6, steps=7"),
            ("ipsh 1|ista 0|ipsh 0|isub 0|ista 1|iadd 0", "", "R1=4294967295, ACC=0, overflows=2"),
            ("ipsh 5|icmp 0", "", "ACC=1"),
            ("ipsh 5|ista 0|ipsh 4|icmp 0", "", "ACC=2"),
            ("icmp 0", "", "ACC=0"),
            ("ijlt 0|ijmt 0|ijet 4|iout 0|ijmp 6|iout 0", "", "steps=4, output="),
            ("ipsh 1|ijet 0|ijlt 4|iout 0|ipsh 2|ijmt 7|iout 0", "", "steps=5, output="),
            ("iinp|ista 2|iout 2|iinp", " 4294967295\n", "output=4294967295\n, end=NeedsInput"),
            ("iinp", "-1", "end=Fault(BadNumber)"),
        ],
    );
}

#[test]
fn the_original_prints_more() {
    check_runs(
        options("r8", Dialect::Original),
        &[("iout 4|ihlt", "", "output=reg[4] = 0\n\n----Virtual machine halted----\n")],
    );
}

#[test]
fn diagnostics() {
    check_diagnostics(
        "r8",
        &[(
            "iadd 8|ista ACC|ipsh 4294967296",
            &["`8` is not a register", "use one of R0, R1", "does not fit in 32 bits"],
        )],
    );
}
