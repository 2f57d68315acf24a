//! Times the marking of 400 submissions against 20 cases, through the real binary.
//!
//! A tenth of the programs never halt, and none is marked as a copy of another. A word after `--` chooses one
//! machine, and `STEPBACK=PATH` times another build.

use std::fmt::Write;
use std::fs;
use std::process::Command;
use std::time::Instant;

const SUBMISSIONS: u32 = 400;
const CASES: u32 = 20;
const TURNS: usize = 3;

/// An exercise that asks for twice a number. In its programs, `#` stands for the student's number.
struct Exercise {
    machine: &'static str,
    /// How a case gives the number `#`.
    start: &'static str,
    right: &'static str,
    endless: &'static str,
    /// What the endless programs get.
    result: &'static str,
}

const EXERCISES: [Exercise; 2] = [
    // With 8 bits the state soon comes back, which ends the run.
    Exercise {
        machine: "enkel",
        start: "set = { AKK = # }",
        right: "LAGRE 0\nPLUSS 0\nVIS\n",
        endless: "LAGRE 0\nSETT 1\nPLUSS 0\nHOPP 0\n",
        result: "endless-loop",
    },
    // With 32 bits it does not, so each of these runs takes all its 10 million steps.
    Exercise {
        machine: "regvm",
        start: "set = { A = # }",
        right: "MOV D #\nADD A A\nPRINT A\n",
        endless: "MOV D #\nADD B 1\nSUB A 1\nCMP A 999\nJZ 6\nJMP 1\nPRINT B\n",
        result: "step-limit",
    },
];

fn main() {
    let binary = std::env::var_os("STEPBACK").unwrap_or(env!("CARGO_BIN_EXE_stepback").into());
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    for exercise in EXERCISES.iter().filter(|exercise| exercise.machine.contains(&filter)) {
        let folder = tempfile::tempdir().unwrap();
        let mut spec = format!("machine = \"{}\"\n", exercise.machine);
        for number in 1..=CASES {
            let start = exercise.start.replace('#', &number.to_string());
            writeln!(spec, "[[case]]\n{start}\noutput = {}", 2 * number).unwrap();
        }
        fs::write(folder.path().join("spec.toml"), spec).unwrap();
        let mut command = Command::new(&binary);
        command.current_dir(folder.path()).args(["test", "spec.toml", "--format", "csv"]);
        for student in 0..SUBMISSIONS {
            let program = if student % 10 == 0 { exercise.endless } else { exercise.right };
            // The same program on other lines is not marked as a copy.
            let text = "\n".repeat(student as usize) + &program.replace('#', &student.to_string());
            fs::write(folder.path().join(student.to_string()), text).unwrap();
            command.arg(student.to_string());
        }
        let turn = |_| {
            let start = Instant::now();
            let rows = String::from_utf8(command.output().unwrap().stdout).unwrap();
            let time = start.elapsed();
            let count = |result: &str| rows.matches(&format!(",{result},")).count() as u32;
            assert_eq!(count("pass"), SUBMISSIONS / 10 * 9 * CASES);
            assert_eq!(count(exercise.result), SUBMISSIONS / 10 * CASES);
            time
        };
        let best = (0..TURNS).map(turn).min().unwrap();
        println!("{}, a tenth of the runs ending in {}: {best:.2?}", exercise.machine, exercise.result);
    }
}
