//! The edges of arithmetic, memory and stacks, and instructions that see their own writes.

use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{assembled, check_runs};
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::state::{Place, Snapshot};

/// A machine with these parts, whose `DO a b` does `does`, and whose `LD n` and `LX n` load A and X.
fn machine(parts: &str, does: &str) -> Options {
    let registers = if parts.contains("registers") { "" } else { "registers = ['A', 'B', 'X']" };
    let text = format!(
        "{parts}\n{registers}\ndata = 'DAT'\nflags = {{ C = 'carry', V = 'overflow' }}\n[instructions]\n\
         'LD {{n: number}}' = 'A = n'\n'LX {{n: number}}' = 'X = n'\nEND = 'halt'\n\
         'DO {{a: number}} {{b: number}}' = {{ does = '{does}', sets = 'C V' }}"
    );
    Options::default().machine_description(&text).unwrap()
}

/// Each case is a `does`, a program and what it leaves.
fn check(parts: &str, cases: &[(&str, &str, &str)]) {
    for (does, source, expected) in cases {
        check_runs(machine(parts, does), &[(source, "", expected)]);
    }
}

#[test]
fn operands_overflow_as_registers_do() {
    check(
        "word = { bits = 8 }",
        &[
            ("A = a + b", "DO 200 100", "A=44, C=1, overflows=1"),
            ("A = a + b", "DO 200 55", "A=255, C=0, overflows=0"),
            ("A = a << b", "DO 20 4", "A=64, C=1, overflows=1"),
            ("A = a - b", "DO 1 2", "A=255, C=1, V=0, overflows=1"),
            ("let t = a * b; A = t", "DO 16 16", "A=0, overflows=1"),
            ("let t = a * b; A = t / 2", "DO 16 16", "A=128, overflows=0"),
            ("A = a + b; B = a * b", "DO 200 100", "overflows=1"),
            ("A = -1", "DO 0 0", "A=255, C=0, overflows=0"),
            ("A = 0 - 1", "DO 0 0", "A=255, C=1, overflows=1"),
        ],
    );
    check("word = { digits = 2 }", &[("A = a + b", "DO 60 70", "A=30, C=1, V=1, overflows=1")]);
}

#[test]
fn expressions_are_exact_beyond_64_bits() {
    check(
        "word = { bits = 32 }",
        &[
            ("A = A * A % 1000", "LD 4294967295|DO 0 0", "A=25, overflows=0"),
            ("A = a * b % 1000", "DO 4294967295 4294967295", "A=25"),
            ("A = A * A", "LD 4294967295|DO 0 0", "A=1, C=1, overflows=1"),
            ("A = A * A * A", "LD 4194304|DO 0 0", "A=0, C=1, overflows=1"),
            ("A = A * A >> 32", "LD 4294967295|DO 0 0", "A=4294967294"),
            ("A = A * A > 0", "LD 4294967295|DO 0 0", "A=1"),
            ("print A * A; test A", "LD 4294967295|DO 0 0", "output=18446744065119617025\n"),
            ("A = (A << X) >> a", "LD 3|LX 40|DO 39 0", "A=6"),
            ("A = A << X", "LD 1|LX 33|DO 0 0", "A=0, C=0, overflows=1"),
        ],
    );
    check("word = { digits = 9 }", &[("A = A * A * A", "LD 999999999|DO 0 0", "A=999999999, overflows=1")]);
}

#[test]
fn carry_and_overflow_are_judged_in_the_word_of_the_result() {
    check(
        "word = { bits = 16 }\nregisters = ['A', { name = 'X', bits = 8, signed = true }]",
        &[
            ("X = X ^ -1", "LX 5|DO 0 0", "X=-6, C=0, V=0"),
            ("X = ~X", "LX 5|DO 0 0", "X=-6, C=0, V=0"),
            ("X = X | 128", "LX 5|DO 0 0", "X=-123, C=0, V=0"),
            ("X = X + -1", "DO 0 0", "X=-1, C=0, V=0"),
            ("X = X + -1", "LX 5|DO 0 0", "X=4, C=1, V=0"),
            ("X = A & 0x1FF", "LD 300|DO 0 0", "X=44, C=1, V=1"),
        ],
    );
    check(
        "word = { bits = 8, signed = true }",
        &[
            ("A = A / a", "LD -128|DO -1 0", "A=-128, V=1, C=0, overflows=1"),
            ("A = A / a", "LD -127|DO -1 0", "A=127, V=0"),
        ],
    );
}

#[test]
fn a_word_and_a_text_wrap_around_the_end_of_the_memory() {
    for stack in ["", "stack = { size = 2 }"] {
        check(
            &format!("word = {{ bits = 16 }}\nmemory = {{ cells = 256, bits = 8, wraps = true }}\n{stack}"),
            &[
                ("mem[255] = 1; test 0", "DO 0 0|v: DAT 0x0203", "v=515"),
                ("A = word[a]", "DO 255 0|v: DAT 0x0203", "A=2"),
                ("word[X] = a; A = mem[255]", "LX 511|DO 0x0709 0|v: DAT 0x0203", "A=7, v=2307"),
                ("mem[255] = 104; print_text 255", "DO 0 0|v: DAT 0x6900", "output=hi"),
            ],
        );
    }
    check(
        "word = { bits = 16 }\nmemory = { cells = 256, bits = 8 }",
        &[("A = word[a]", "DO 255 0", "end=Fault(OutsideMemory)")],
    );
}

#[test]
fn an_instruction_reads_what_it_has_written_and_a_fault_keeps_none_of_it() {
    check(
        "word = { bits = 16 }\nmemory = { cells = 20, bits = 8 }",
        &[
            ("word[A] = 0x0102; B = word[X]", "LD 1|LX 0|DO 0 0|v: DAT 0x0304", "B=769, v=769"),
            ("word[A] = 0x0102; B = word[X]", "LD 2|LX 0|DO 0 0|v: DAT 0x0304", "B=772"),
            ("word[A] = 1; word[X] = 2; B = word[A]", "DO 0 0", "B=2"),
            ("let t = A; A = X; X = t", "LD 1|LX 2|DO 0 0", "A=2, X=1"),
            (
                "word[0] = 9; A = 9; print A; B = A / X",
                "DO 0 0|v: DAT 4",
                "v=4, A=0, output=, end=Fault(DivisionByZero)",
            ),
        ],
    );
}

#[test]
fn a_return_address_in_a_list_takes_one_word_where_the_program_allows() {
    let options = Options::default().machine_description(
        "word = { digits = 2 }\nstack = { size = 4 }\n[instructions]\n'LIT {x: number}' = 'push x'\n\
         'CALL {x: address}' = 'call x'\nRET = 'return'\nEND = 'halt'",
    );
    let far = format!("CALL f|END|{}f: CALL g|RET|g: RET", "END|".repeat(120));
    check_runs(
        options.unwrap(),
        &[
            ("LIT there|RET|LIT 1|there: END", "", "steps=3, SP=0, end=Halted"),
            (&far, "", "steps=5, SP=0, end=Halted"),
        ],
    );
}

#[test]
fn a_signed_operand_may_be_the_lowest_word() {
    let text =
        "word = { min = -500, max = 499 }\nregisters = 'A'\n[instructions]\n'LD {n: signed}' = 'A = n'";
    let options = Options::default().machine_description(text).unwrap();
    check_runs(options.clone(), &[("LD -500", "", "A=-500")]);
    assert!(assembled("LD -501", options).diagnostics.has_errors());
}

#[test]
fn a_stack_works_wherever_its_pointer_is_moved() {
    check(
        "word = { bits = 8, signed = true }\nmemory = { cells = 256 }\nstack = { pointer = 'X' }",
        &[
            ("push a; push b; A = pop - pop", "DO 3 5", "A=2, X=0"),
            ("push a; push b; A = top", "LX 129|DO 3 5", "A=5, X=127"),
            ("push a; push b", "LX 2|DO 3 5|v: DAT 1", "X=2, end=Fault(FullStack)"),
        ],
    );
}

#[test]
fn an_instruction_with_countless_paths_is_lowered_only_where_it_goes() {
    let does: Vec<String> = (0..30).map(|bit| format!("if A & {} then B = B + 1", 1 << bit)).collect();
    check("word = { bits = 32 }", &[(&does.join("; "), "LD 0x15555555|DO 0 0", "B=15")]);
}

#[test]
fn code_that_is_changed_between_runs_is_lowered_again() {
    let program = assembled("; machine: lmc|top ADD one|BRA top|one DAT 1", Options::default());
    let mut snapshot = Snapshot::start(program.initial.clone());
    let sums = [102, 202, 102].map(|code| {
        program.architecture.write(&mut snapshot.state, Place::cell(0), code);
        program.engine.run(&mut snapshot, Input::default(), 20, Probe::None).unwrap();
        snapshot.state.registers[0]
    });
    assert_eq!(sums, [10, 0, 10]);
}
