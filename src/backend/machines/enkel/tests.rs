use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{check_diagnostics, check_every_instruction, check_runs};

#[test]
fn instructions() {
    check_every_instruction(
        "enkel",
        &[
            ("SETT 9|LAGRE 255|NULLSTILL|VIS|HENT 255|STOPP|VIS", "", "AKK=9, output=0\n, steps=6"),
            ("SETT 200|LAGRE 0|PLUSS 0", "", "AKK=144, overflows=1"),
            ("SETT 3|LAGRE 0|SETT 2|MINUS 0", "", "AKK=255, overflows=1"),
            ("SETT 16|LAGRE 0|GANG 0", "", "AKK=0, overflows=1"),
            ("SETT 2|LAGRE 0|SETT 7|DELE 0", "", "AKK=3, overflows=0"),
            ("SETT 7|DELE 0", "", "AKK=7, steps=1, end=Fault(DivisionByZero)"),
            ("HOPP 2|VIS|ER_LIK 4|VIS|ER_ULIK 0|ER_POS 0", "", "steps=4, output="),
            ("SETT -1|ER_LIK 0|ER_ULIK 4|VIS|ER_POS 6|VIS", "", "AKK=255, steps=4, output="),
            ("LES 0|SKRIV 0|LES 0|HENT 0", "ø", "output=ø, AKK=0"),
            ("LES 0", "€", "end=Fault(WideCharacter)"),
        ],
    );
}

#[test]
fn jumps_may_count_from_one() {
    let source = "HOPP 2|VIS|STOPP";
    check_runs(
        Options::default(),
        &[(source, "", "output="), (&format!("; machine: enkel first-line=1|{source}"), "", "output=0\n")],
    );
    check_runs(Options { first_line: Some(1), ..Options::default() }, &[(source, "", "output=0\n")]);
}

#[test]
fn diagnostics() {
    check_diagnostics(
        "enkel",
        &[
            (
                "SETT 256|SETT -129|SETT 1x",
                &["line 1: `256` does not fit in 8 bits", "line 2: `-129`", "line 3: `1x` is not a number"],
            ),
            ("HOPP start", &["`HOPP` takes an instruction number: this machine has no labels"]),
            ("LAGRE 256|HENT x", &["there is no memory cell `256`", "this machine has no names"]),
            (
                "LAGER 0|loop:|LDA 3",
                &["did you mean `LAGRE`?", "enkel has no labels", "needs `--machine abc`"],
            ),
            ("VIS 1|SETT", &["takes no operand, but has 1", "write `SETT n`"]),
            ("0: VIS|STOPP", &["if it numbers the line, remove it"]),
            ("ER_LIK 2|VIS", &[]),
            ("ER_LIK 3|VIS", &["Warning line 1: there is no instruction 3"]),
            ("STOPP|VIS|VIS", &["Warning line 2: lines 2–3 can never run"]),
            ("ER_LIK 3|STOPP|SETT 1|VIS", &["but would if the jumps counted from 1"]),
            (
                "; machine: enkel first-line=1|HOPP 0",
                &["there is no instruction `0`; use a number from 1 up"],
            ),
            ("; machine: enkel firstline=1|VIS", &["there is no setting `firstline`"]),
        ],
    );
}
