//! A front end in one page: the listing, then each step's calculation and the registers, on any machine.
//!
//! `cargo run --no-default-features --example stepper -- programs/r8/multiply.r8 3 4`

use std::error::Error;
use std::io::Write;

use stepback::{Action, Debugger, Direction, Options, Program, Setup, Term, TermKind, Unit};

const MAX_STEPS: u64 = 200;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, input) = arguments.split_first().ok_or("usage: stepper FILE [INPUT]...")?;
    let program = Program::load(path, &std::fs::read(path)?, &Options::default())?;
    show(program, &input.join(" "), &mut std::io::stdout())
}

pub fn show(program: Program, input: &str, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    for statement in program.statements() {
        let address = program.architecture().address_label(statement.address);
        writeln!(out, "{address:>4}  {:<20} line {}", statement.text, statement.span.line)?;
    }

    let mut setup = Setup::default();
    setup.input = input.into();
    setup.input_ended = true;
    let mut debugger = Debugger::with_setup(program, setup)?;
    while debugger.steps() < MAX_STEPS {
        let step = match debugger.preview() {
            Ok(step) => step,
            Err(stop) => return Ok(writeln!(out, "\n{stop:?}")?),
        };
        debugger.step(Direction::Forward, Unit::Instruction);
        writeln!(out, "\nstep {}: {}", step.number, step.instruction)?;
        for action in &step.actions {
            if let Some(text) = calculation(debugger.program(), action) {
                writeln!(out, "  {text}")?;
            }
        }
        if !step.output.is_empty() {
            writeln!(out, "  prints {:?}", step.output)?;
        }
        writeln!(out, "  [{}]", registers(&debugger))?;
    }
    Ok(writeln!(out, "\nStopped after {MAX_STEPS} steps")?)
}

fn calculation(program: &Program, action: &Action) -> Option<String> {
    Some(match action {
        Action::Store { place, term, stored: Some(stored), .. } => {
            let wrap = if i128::from(*stored) == term.value { "" } else { ", wrapped" };
            format!("{} = {} -> {stored}{wrap}", program.place_name(*place), formula(program, term))
        }
        Action::Test(term) | Action::Decide(term) => {
            format!("tests {} -> {}", formula(program, term), term.value)
        }
        _ => return None,
    })
}

fn formula(program: &Program, term: &Term) -> String {
    let between = |[left, right]: &[Term; 2], sign: &str| {
        format!("({} {sign} {})", formula(program, left), formula(program, right))
    };
    match &term.kind {
        TermKind::Place(place) => format!("{}:{}", program.place_name(*place), term.value),
        TermKind::Binary(operator, operands) => between(operands, operator.spelling()),
        TermKind::Order(operands) => between(operands, "<=>"),
        _ => term.value.to_string(),
    }
}

/// Each register with all of its bits, or on a decimal machine all of its digits.
fn registers(debugger: &Debugger) -> String {
    let state = debugger.state();
    let shown = debugger.program().architecture().registers.iter().map(|register| {
        let (name, width) = (&register.name, register.word.digits() as usize);
        match state.read(register.place) {
            _ if register.word.is_binary() => format!("{name} {:0width$b}", state.pattern(register.place)),
            value => format!("{name} {}{:0width$}", if value < 0 { "-" } else { "" }, value.abs()),
        }
    });
    shown.collect::<Vec<_>>().join(", ")
}
