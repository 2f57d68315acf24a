//! Each way in which courses' machines differ, on a machine that is just large enough to show it.

use crate::backend::machines::described::loading::built_in_text;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{assembled, check_runs};

fn machine(text: &str) -> Options {
    Options::default().machine_description(text).unwrap()
}

fn example(name: &str) -> Options {
    machine(built_in_text(name).unwrap())
}

fn bytes(source: &str, options: Options, count: usize) -> Vec<u8> {
    assembled(source, options).initial.memory.chunks(4).take(count).map(|cell| cell[0]).collect()
}

fn first_problem(source: &str, options: Options) -> String {
    assembled(source, options).diagnostics.all()[0].to_string()
}

#[test]
fn bit_fields_flags_and_calls_through_a_register() {
    let sum = include_str!("../../../../../machines/examples/sum.risc16");
    check_runs(
        example("risc16"),
        &[
            (sum, "", "output=42\n"),
            ("LDI R0, #5|HALT", "", "R0=0"),
            ("IN R1|ADD R1, #1|HALT", "32767", "R1=-32768, N=1, V=1, C=0, Z=0, overflows=1"),
            ("IN R1|ADD R1, #1|HALT", "-1", "R1=0, N=0, V=0, C=1, Z=1, overflows=0"),
            (
                "IN R1|IN R2|CMP R1, R2|BLT less|OUT R1|less: HALT",
                "-32768 1",
                "V=1, C=0, output=, overflows=0",
            ),
            ("IN R1|SHR R1, #1|HALT", "-1", "R1=32767, C=1"),
            ("IN R1|SHL R1, #1|HALT", "-2", "R1=-4, C=1"),
            ("IN R1|DIV R1, R1, R0|HALT", "4", "R1=4, end=Fault(DivisionByZero)"),
            ("LDI R1, #w|LDB R2, [R1 + 1]|STB R2, [R1+2]|HALT|w: .word 0x1234|b: .byte 0", "", "R2=52, b=52"),
            ("IN R1|LDW R2, [R1 + 0]", "4095", "steps=1, end=Fault(OutsideMemory)"),
            ("size .equ 3|.equ two, 2|LDI R1, #size + two|HALT", "", "R1=5"),
        ],
    );
    assert_eq!(
        bytes("top: ADD R1, R2, lr|BNE top|SHR R3, #4", example("risc16"), 6),
        [0x11, 0x2F, 0xD2, 0xFE, 0x63, 0x84]
    );
    assert!(first_problem("B far|.space 300|far: HALT", example("risc16")).contains("its offset is 150"));
    assert!(first_problem("OUT R16", example("risc16")).contains("the registers are R0 to R15"));
    assert!(first_problem("JR LR", example("risc16")).contains("has the code of `RET`"));
    assert!(first_problem("HALT|.org 0|HALT", example("risc16")).contains("lands on the cells of line 1"));
}

#[test]
fn lengths_modes_and_a_stack_in_memory() {
    let factorial = include_str!("../../../../../machines/examples/factorial.stack");
    check_runs(
        example("stack"),
        &[
            (factorial, "6", "output=n! = 720\n, SP=1024"),
            ("PUSH #2|POP X|PUSH t,X|PUSH (p)|SUB|POP t|HALT|t: WORD 1, $20|p: WORD t", "", "t=31"),
            ("PUSH #0|SKIPZ|JUMP 0|PUSH #1|PUSH #2|SWAP|LESS|PRINT|HALT", "", "output=0\n"),
            ("PUSH #1|ADD", "", "SP=1022, end=Fault(EmptyStack)"),
            ("READ|PUSH #0|DIV", "3", "SP=1020, end=Fault(DivisionByZero)"),
            ("f: CALL f", "", "SP=4, end=Fault(FullStack)"),
            ("PUSH #0|CHECK", "", "end=Fault(Refused)"),
        ],
    );
    assert_eq!(
        bytes("PUSH #$1234|DUP|PUSH [SP + 2]", example("stack"), 6),
        [0x08, 0x34, 0x12, 0x20, 0x0C, 2]
    );
    assert!(first_problem("POP x|HALT|x: WORD", example("stack")).contains("not your label"));
    let program = assembled("HALT", example("stack"));
    let pop = program.machine.instructions().iter().find(|row| row.mnemonic == "POP").unwrap();
    assert_eq!(pop.summary, "m = pop (m: a or (a) or a,X or [SP + n] or X)");
    assert!(first_problem("POP #1", example("stack")).contains("does not take these operands"));
}

#[test]
fn stacks_outside_the_memory_and_stacks_that_grow_up() {
    let instructions = r#"
        [instructions]
        "LIT {n: number}" = "push n"
        DOT = "write pop; write ' '"
        "CALL {x: address}" = "call x"
        RET = "return"
        END = "halt"
    "#;
    let apart = machine(&format!("word = {{ bits = 4 }}\nstack = {{ size = 2 }}\ncalls = 1{instructions}"));
    let far = format!("LIT 7|{}CALL f|END|f: DOT|RET", "LIT 1|DOT|".repeat(10));
    check_runs(
        apart,
        &[
            (&far, "", "steps=25"),
            ("LIT 1|LIT 2|LIT 3", "", "steps=2, end=Fault(FullStack)"),
            ("f: CALL f", "", "steps=1, end=Fault(FullStack)"),
        ],
    );
    for (points, expected) in [("top", "x=7, P=12"), ("free", "x=8, P=12")] {
        let stack = format!("stack = {{ pointer = 'P', start = 10, grows = 'up', points = '{points}' }}");
        let parts =
            "word = { digits = 5 }\nregisters = 'P'\nmemory = { cells = 20 }\ndirectives = { S = 'space' }";
        check_runs(
            machine(&format!("{parts}\n{stack}{instructions}")),
            &[("LIT 7|LIT 8|END|S 11|x S 1", "", expected)],
        );
    }
}

#[test]
fn code_apart_and_a_notation_of_its_own() {
    let options = machine(
        r#"
        word = { bits = 8 }
        registers = ["A", { name = "I", bits = 12, start = 0x100 }]
        flags = { C = "carry" }
        memory = { cells = 512, code = { cells = 64, bits = 12 } }
        directives = { ".FILL" = "data", ".START" = "start", ".CODE" = "ignored" }
        [syntax]
        comments = ["--"]
        labels = ["(loop)"]
        numbers = { "x10" = 16, "10b" = 2, "%10" = 2 }
        [forms.source]
        "{n: number}" = { code = "00 nnnnnnnn", is = "n" }
        "{a: label}" = { code = "01 --------", extra = "{a:12}", is = "mem[a]" }
        "(I)+" = { code = "10 --------", is = "mem[I]", after = "I = I + 1" }
        [instructions]
        "ADC {s: source}" = { code = "00 {s:10}", does = "A = A + s + C", sets = "C" }
        "JSR {x: address}" = { code = "01 ---- xxxxxx", does = "call x" }
        RTS = { code = "$800", does = "return" }
        GETC = { code = "$801", does = "A = input_char; if A == 0 then { print 'end'; halt } else print_char A" }
        "#,
    );
    check_runs(
        options.clone(),
        &[
            (".CODE|ADC xFF -- most|ADC 1b|ADC %10", "", "A=3, C=0, overflows=1"),
            (".START go|(f) ADC v|RTS|(go) JSR f|JSR f|ADC (I)+|(v) .FILL 4", "", "A=8, I=257, steps=7"),
            ("GETC|GETC|GETC", "a", "output=aend\n, steps=2"),
        ],
    );
    assert!(first_problem("JSR v|(v) .FILL 1", options).contains("`v` names data"));
}

#[test]
fn decimal_instructions_of_two_cells() {
    let options = machine(
        r#"
        word = { digits = 2, signed = true }
        registers = "A"
        memory = { cells = 50, origin = 10 }
        [instructions]
        "ADD {n: number}" = { code = "10 nn", does = "A = A + n" }
        "JNZ {x: offset}" = { code = "2x", does = "if A != 0 then pc = here + x" }
        END = { code = "00", does = "halt" }
        "#,
    );
    check_runs(
        options,
        &[("ADD 3|again: ADD -1|JNZ again|ADD -99|ADD -1|END", "", "A=99, steps=10, overflows=1")],
    );
}

#[test]
fn a_variant_changes_adds_and_removes() {
    let options = machine(
        r#"
        inherits = "lmc"
        [instructions]
        OTC = false
        BRP = false
        OUT = "write ACC"
        "MUL {x: address}" = { code = "4xx", does = "ACC = ACC * mem[x]" }
        "#,
    );
    check_runs(options.clone(), &[("LDA x|MUL x|OUT|HLT|x DAT 12", "", "output=144")]);
    assert!(first_problem("x BRP 0", options).contains("`BRP` is no instruction"));
}

#[test]
fn the_examples_in_the_guide_work() {
    let blocks = |language: &str| -> Vec<String> {
        let guide = include_str!("../../../../../docs/describing.md");
        guide.split("```").filter_map(|block| block.strip_prefix(language)).map(String::from).collect()
    };
    let [first, instructions, forms, syntax, variant] = &blocks("toml")[..] else {
        panic!("test each block")
    };
    check_runs(machine(first), &[(&blocks("text")[0], "", "output=3\n2\n1\n")]);
    let parts = "word = { bits = 8 }\nregisters = 'A'\nbank = 'R0..R3'\nflags = { Z = 'zero', C = 'carry' }";
    check_runs(machine(&format!("{parts}{instructions}")), &[("ADD R0 R1|NOP|STOP", "", "Z=1, steps=3")]);
    let with_memory = format!("{parts}\nmemory = {{ cells = 256 }}{forms}{syntax}");
    let source = "LOAD (R1)+|STORE x|LOAD #101b|JUMP y|x .word $F|y HEX FF";
    check_runs(machine(&with_memory), &[(source, "", "R1=1, x=25, A=5, end=Fault(UnknownOpcode)")]);
    check_runs(machine(variant), &[("INP|STA 9|MUL 9|OUT|HLT", "4", "output=16 ")]);
}

#[test]
fn a_flag_or_a_narrow_register_in_a_sum_has_no_sign() {
    for signed in [false, true] {
        let options = machine(&format!(
            r#"
            word = {{ bits = 8, signed = {signed} }}
            registers = ["A", {{ name = "N", bits = 4, start = 15 }}]
            flags = {{ V = "overflow", C = "carry" }}
            [instructions]
            "LD {{n: number}}" = "A = n"
            SEC = "C = 1"
            "ADC {{n: number}}" = {{ does = "A = A + n + C", sets = "V C" }}
            "SBC {{n: number}}" = {{ does = "A = A - n - C", sets = "V C" }}
            ADN = {{ does = "A = A + N", sets = "V C" }}
            "#
        ));
        check_runs(
            options,
            &[
                ("LD 127|SEC|ADC 0", "", "V=1, C=0"),
                ("LD 128|SEC|ADC 0", "", "V=0, C=0"),
                ("LD 255|SEC|ADC 0", "", "V=0, C=1"),
                ("LD 128|SEC|SBC 0", "", "V=1, C=0"),
                ("LD 0|SEC|SBC 0", "", "V=0, C=1"),
                ("LD 120|ADN", "", "V=1, C=0"),
                ("LD 128|ADN", "", "V=0, C=0"),
            ],
        );
    }
}

#[test]
fn a_hex_number_that_starts_with_a_letter_is_told_its_zero() {
    let options = machine(
        "word = { bits = 8 }\nregisters = 'A'\nsyntax = { radix = 16 }\n[instructions]\n'LD {n: number}' = 'A = n'",
    );
    assert!(first_problem("LD FF", options.clone()).contains("if it is a number, write `0FF`"));
    assert!(first_problem("LD F1", options).contains("so write `0F1`"));
}

#[test]
fn a_bank_may_be_counted_in_hex() {
    let options =
        machine("word = { bits = 8 }\nbank = 'V0..VF'\n[instructions]\n'NUM {r: register}' = 'r = &r'");
    check_runs(options, &[("NUM V9|NUM VA|NUM VF", "", "V9=9, VA=10, VF=15")]);
}
