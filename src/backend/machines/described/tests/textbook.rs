//! The Little Man Computer and MARIE, as students write for them.

use crate::backend::machines::load;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{check_diagnostics, check_runs, options, program};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::{Dialect, Io};

#[test]
fn lmc_runs() {
    let past_the_end = format!("BRA 99|{}OUT", "DAT|".repeat(98));
    check_runs(
        options("lmc", Dialect::Manual),
        &[
            ("LDA a|ADD b|OUT|HLT|a DAT 999|b DAT 1", "", "ACC=-999, overflows=1, output=-999\n"),
            ("LDA a|SUB b|HLT|a DAT -999|b DAT 999", "", "ACC=1, overflows=1"),
            ("in|sto x|br end|out|end:|cob|x dat", "-7", "x=-7, steps=4, output="),
            ("BRZ a|OUT|a LDA m|BRP b|OUT|b HLT|m DAT -1", "", "output=-1\n"),
            ("LDA c|OTC|HLT|c DAT 65", "", "output=A"),
            ("LDA c|OTC|HLT|c DAT -65", "", "steps=1, end=Fault(Refused)"),
            ("LDA p|HLT|p DAT p", "", "ACC=2"),
            ("LDA o|STA n|n HLT|HLT|o DAT 902", "", "output=902\n, steps=4"),
            ("OUT|DAT 7", "", "steps=2"),
            ("OUT|DAT -7", "", "steps=1, end=Fault(UnknownOpcode)"),
            ("OUT|DAT 903", "", "steps=1, end=Fault(UnknownOpcode)"),
            ("INP", "1000", "steps=0, end=Fault(BadNumber)"),
            (&past_the_end, "", "steps=2, end=Fault(PastTheCode)"),
        ],
    );
    check_runs(
        options("lmc-unsigned", Dialect::Manual),
        &[
            ("SUB one|HLT|one DAT 1", "", "ACC=999, NEG=1, overflows=1"),
            ("SUB one|SUB one|BRP end|OUT|end HLT|one DAT 1", "", "NEG=1, output=998\n"),
            ("SUB one|INP|HLT|one DAT 1", "5", "NEG=0"),
            ("INP", "-1", "end=Fault(BadNumber)"),
        ],
    );
}

#[test]
fn marie_runs() {
    let skips = |code: &str, value: i32| format!("Load v|Skipcond {code}|Output|Halt|v, DEC {value}");
    let marie = || options("marie", Dialect::Manual);
    for (code, outputs) in [("000", "- 0 1"), ("400", "-1 - 1"), ("800", "-1 0 -"), ("0C00", "- 0 -")] {
        for (value, printed) in (-1..).zip(outputs.split(' ')) {
            let expected = if printed == "-" { "output=".into() } else { format!("output={printed}\n") };
            check_runs(marie(), &[(&skips(code, value), "", &expected)]);
        }
    }
    check_runs(
        marie(),
        &[
            ("LoadImmi 10|Halt", "", "AC=16"),
            (
                "ORG A00|LoadImmi x|Halt|x, HEX 0x41|y, HEX FFFF|z, OCT 17|END|not read",
                "",
                "AC=2562, x=65, y=-1, z=15",
            ),
            ("LoadI p|AddI p|StoreI p|Clear|Halt|x, DEC 4|p, HEX F005", "", "x=8, AC=0"),
            ("JnS f|Halt|f,|HEX 0|Input|JumpI f / back", "-3", "f=1, AC=-3, steps=4"),
            ("Load a|Subt b|Halt|a, DEC -32768|b, DEC 1", "", "AC=32767, overflows=1"),
        ],
    );
    check_runs(
        marie().io(Io::Hex),
        &[("Input|Output|Halt", "ff0", "AC=4080, output=0FF0\n"), ("Input", "G", "end=Fault(BadNumber)")],
    );
    check_runs(marie().io(Io::Text), &[("Input|Output|Input|Output|Halt", "é ", "output=é ")]);
}

#[test]
fn a_jump_through_the_cell_of_a_call_is_its_return() {
    let program = program("JnS f|Halt|f, HEX 0|JumpI p|Back, JumpI f|p, ADR Back");
    let controls: Vec<Control> =
        program.listing.statements.iter().map(|statement| statement.control).collect();
    assert_eq!(controls, [Control::Call, Control::Halt, Control::Indirect, Control::Return]);
    assert_eq!(program.function_at(4), Some("f"));
}

#[test]
fn mistakes_of_students() {
    check_diagnostics(
        "lmc",
        &[
            (
                "INP x|HLT|x DAT",
                &["`INP` takes no operand; it reads into ACC; write `INP`, and `STA x` on the next"],
            ),
            ("OUT total|HLT|total DAT", &["it prints ACC; write `LDA total`, and `OUT` on the next line"]),
            ("LDA 5 load it|HLT", &["start a comment with `;`"]),
            ("LDA|HLT", &["`LDA` needs an operand; write `LDA address`"]),
            (
                "SUB #1|HLT",
                &[
                    "no constants like `#1`; keep the number in a cell after the code, as in `one DAT 1`, and write `SUB one`",
                ],
            ),
            ("start loop LDA 5|BRA loop", &["two labels, `start` and `loop`"]),
            ("LAD x|HLT|x DAT", &["`LAD` is no instruction of lmc; did you mean `LDA`?"]),
            ("end HTL|BRA end", &["`HTL` is no instruction of lmc; did you mean `HLT`?"]),
            ("OUT|HTL|BRA 0", &["`HTL` is no instruction, so it is read as a label"]),
            ("STA out|HLT|out DAT", &["`out` is an instruction, so it cannot be a label"]),
            ("LDA cuont|HLT|count DAT", &["did you mean `count`?"]),
            (
                "LDA 100|HLT|DAT 1000",
                &["no address `100`; use a label, or a number from 0 to 99", "1000 does not fit"],
            ),
            ("a HLT|a DAT", &["declared twice, first on line 1"]),
            ("LDA x|OUT|x DAT 1", &["run on from here into the data on line 3; add `HLT`"]),
            ("HLT|OUT|x DAT", &["can never run", "`x` is never used"]),
            (&"OUT|".repeat(150), &["line 101: the program does not fit"]),
        ],
    );
    check_diagnostics(
        "marie",
        &[
            ("Loop Load 5|Jump Loop", &["if it is a label, write `Loop,`"]),
            ("Skipcond C00|Halt|Halt", &["so write `0C00`"]),
            ("Load 1000|Halt", &["from 000 to 0FFF, in hex"]),
            ("Halt|DEC 65536|OCT 8", &["from -32768 to 65535", "octal"]),
            ("Output", &["into empty memory; add `Halt`"]),
            ("ORG 100|x, DEC 1|Load x|Halt", &["the program starts here"]),
            ("/ only a comment", &["has no instruction"]),
        ],
    );
}

#[test]
fn recognition_leaves_the_five_their_programs() {
    let machine = |source: &str| {
        let program = load::from_bytes("", source.replace('|', "\n").as_bytes(), Options::default());
        program.map(|program| program.machine.name().to_string()).ok()
    };
    let cases = [
        ("INP|OUT|HLT", "lmc"),
        ("LDA x|OUT|x DAT 7", "lmc"),
        ("IMP|STA x|LAD x|JMP 0|OUT|HLT|x DAT", "lmc"),
        ("Input|Add x|Halt|x, DEC 1", "marie"),
        ("/ machine: lmc-unsigned|HLT", "lmc-unsigned"),
        ("LDA x|ADD y", "abc"),
        ("VAR x|LDA x|STA x|ADD x|HLT", "abc"),
        ("ADD A 1|SUB A 1|HALT", "regvm"),
    ];
    for (source, name) in cases {
        assert_eq!(machine(source).as_deref(), Some(name), "{source}");
    }
    assert_eq!(machine("Hand in your work by Monday.|End of message"), None);
}
