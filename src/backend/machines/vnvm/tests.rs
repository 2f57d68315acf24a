use crate::backend::machines::load;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{
    check_diagnostics, check_every_instruction, check_runs, options, program,
};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

fn main(body: &str) -> String {
    format!(
        "var {{ x 2 y 3 one 1 top 2147483647 }}|const {{|text a; b  |}}|def {{ main {{ {body} }} f {{ add one x return }} }}"
    )
}

#[test]
fn instructions() {
    check_every_instruction(
        "vnvm",
        &[
            (&main("push x push y pop x exit"), "", "x=3, SP=32766, IP=0"),
            (&main("call f call f exit"), "", "x=4, SP=32767, steps=7"),
            (&main("exec f"), "", "x=3, end=Fault(EmptyStack)"),
            (&main("copy one x load top y exit"), "", "x=1, y=2147483647"),
            (&main("add one top sub y x exit"), "", "top=-2147483648, x=-1, overflows=1"),
            (&main("isequal x y pop y isequal x x pop x exit"), "", "x=1, y=0"),
            (&main("if one print x if x print y exit"), "", "output=2\n"),
            (&main("printconst text exit"), "", "output=a; b  \n"),
            (&main("scan x scan y"), "-7 x", "x=-7, end=Fault(BadNumber)"),
            ("var { x 1 } def { main { print x } }", "", "end=Fault(PastTheCode)"),
            ("def { main { call main } }", "", "SP=4, end=Fault(FullStack)"),
            (
                "def { main { static { return 4 } add &return &return exit } } var { var 0 }",
                "",
                "main.return=8",
            ),
        ],
    );
}

#[test]
fn the_original_takes_any_flag_but_zero() {
    check_runs(options("vnvm", Dialect::Original), &[(&main("if x print y exit"), "", "output=3\n")]);
}

#[test]
fn diagnostics() {
    let far = format!(
        "var {{ {} }} def {{ main {{ add v299 v0 copy v299 v0 exit }} }}",
        (0..300).map(|n| format!("v{n} 0 ")).collect::<String>()
    );
    check_diagnostics(
        "vnvm",
        &[
            (&far, &["holds only 0 to 255; declare the variable earlier", "use `load`"]),
            ("def { start { exit } }", &["there is no function `main`"]),
            (
                "def { main { static { n 0 }|print n|push 5|call mian|prnit n } }",
                &[
                    "a static is written `&n`",
                    "operands are names",
                    "did you mean `main`?",
                    "did you mean `print`?",
                ],
            ),
            (
                "var { x 1 }|def { main {|add x|print x|exit } }",
                &["line 3: `add` takes 2 operands, but has 1"],
            ),
            (
                "var {|x|y 1|def { main { exit } }",
                &["line 1: the block `var` is never closed", "line 2: `x` has no value"],
            ),
            ("def { main { exit } } }", &["this `}` closes nothing"]),
            (
                "var { x 1 y 2 }|def {|main { print x }|f { exit } }",
                &["the variable `y` is never used", "`main` can run on into `f`"],
            ),
            ("def { main { call stop } stop { exit } }", &[]),
            ("def { main { exit }|f { return } }", &["line 2: this line can never run"]),
        ],
    );
}

fn image(source: &str) -> Vec<u8> {
    let program = program(source);
    program.machine_code_file().unwrap()
}

fn open(image: &[u8]) -> Result<Program, load::NotAProgram> {
    load::from_bytes("image", image, Options::default())
}

#[test]
fn windows_line_ends_are_undone_only_where_they_must_be() {
    // 2573 is the bytes 0x0D 0x0A, and so is `scan` of the word at address 10.
    for tens in 0..9 {
        let fillers: String = (0..8).map(|n| format!("v{n} {} ", if n < tens { 10 } else { 2573 })).collect();
        let clean = image(&format!("var {{ {fillers} }} def {{ main {{ scan v5 exit }} }}"));
        let windows: Vec<u8> =
            clean.iter().flat_map(|&byte| if byte == 0x0A { vec![0x0D, byte] } else { vec![byte] }).collect();
        let [clean, windows] = [clean, windows].map(|image| open(&image).unwrap());
        assert_eq!((clean.note.is_some(), windows.note.is_some()), (false, true));
        assert!(clean.initial == windows.initial);
    }
    let only_pairs = image("var { v 2573 } def { main { exec main } }");
    assert!(open(&only_pairs).unwrap().note.is_none());
}

#[test]
fn a_write_to_ip_is_a_jump_that_can_be_undone() {
    let mut image = image("var { x 32770 } def { main { copy x x exit exit } }");
    image[4 * 32_768 + 2] = 1;
    let program = open(&image).unwrap();
    let mut snapshot = Snapshot::start(program.initial.clone());
    let effects = program.record_step(&mut snapshot, Input::default()).unwrap().unwrap();
    assert_eq!(snapshot.state.pc, 32_770);
    effects.undo(&program.architecture, &mut snapshot);
    assert!(snapshot.state == program.initial);
}

#[test]
fn a_damaged_image_says_so() {
    let whole = image("def { f { return } g { return } main { exit } }");
    for length in [4, 1000, whole.len() - 1, whole.len() - 8] {
        assert!(open(&whole[..length]).err().unwrap().to_string().contains("cut off"), "{length}");
    }
}
