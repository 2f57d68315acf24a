//! `stepback run`, and the parts of a headless run that `trace` shares.

use std::io;

use super::args::Runnable;
use super::input::Stdin;
use super::output::{self, Stdout};
use super::status::Error;
use crate::backend::timeline::KEPT_OUTPUT;
use crate::backend::timeline::run::{Limits, Run};
use crate::backend::timeline::stop::Stop;
use crate::backend::vm::exec::engine::Probe;
use crate::commands::report;
use crate::files::disk;
use crate::support::printable;

pub fn main(arguments: &Runnable, limits: Limits, json: bool) -> Result<Stop, Error> {
    let opened = arguments.open()?.reported()?;
    let program = &*opened.program;
    let mut run = Run::new(program, &arguments.start(program)?, limits);
    let (mut stdout, mut kept) = (Stdout::new(), String::new());
    let stop = drive(&mut run, Stdin::new(arguments.reading.encoding), |run| {
        let outcome = run.advance(Probe::None);
        if !json {
            stdout.program_output(&run.moment.output)?;
        } else if kept.len() < KEPT_OUTPUT {
            kept += &run.moment.output;
        }
        Ok(outcome)
    })?;
    if json {
        stdout.line(&report::state(program, &run.moment, &stop, &kept))?;
    } else if !program.architecture.has_output {
        for (name, place) in program.variables() {
            stdout.line(&format!(
                "{} = {}",
                printable::line(name),
                program.architecture.value(&run.moment.state, place)
            ))?;
        }
    }
    stdout.finish()?;
    tell_why(&opened.name, &run, &stop);
    Ok(stop)
}

/// Calls `advance` until the run is over, reading standard input whenever the program asks for more.
pub fn drive(
    run: &mut Run,
    mut stdin: Stdin,
    mut advance: impl FnMut(&mut Run) -> io::Result<Result<(), Stop>>,
) -> Result<Stop, Error> {
    let mut warned = false;
    let mut warned_of_return = false;
    let mut has_run_on = false;
    loop {
        let outcome = advance(run)?;
        if run.moment.tally.zero_divisions > 0 && !std::mem::replace(&mut warned, true) {
            output::tell(
                "warning",
                &report::zero_division(run.program, run.moment.tally.first_zero_division),
            );
        }
        if run.moment.tally.stray_returns > 0 && !std::mem::replace(&mut warned_of_return, true) {
            output::tell(
                "warning",
                &report::stray_return(run.program, None, run.moment.tally.last_stray_return),
            );
        }
        // Any other stop says this itself, as part of its reason.
        let is_untold = !has_run_on && matches!(outcome, Ok(()) | Err(Stop::Halted));
        if let Some(address) = run.moment.tally.first_empty_cell.filter(|_| is_untold) {
            has_run_on = true;
            output::tell("warning", &report::ran_on(run.program, address));
        }
        match outcome {
            Ok(()) => {}
            Err(Stop::NeedsInput) if !run.input_ended() => {
                let line = stdin.read().map_err(|error| {
                    Error::Failed(format!("cannot read the input: {}", disk::cause(&error)))
                })?;
                run.give_input(line.as_deref());
            }
            Err(stop) => return Ok(stop),
        }
    }
}

/// Says on standard error why a run ended other than by halting.
pub fn tell_why(name: &str, run: &Run, stop: &Stop) {
    for place in run.unused_overrides().filter(|_| *stop == Stop::Halted) {
        output::tell("warning", &report::unused_override(run.program, place));
    }
    let remedy = match stop {
        Stop::Halted => return,
        Stop::NeedsInput => "; give it on standard input, or with `--input`",
        Stop::StepLimit => "; raise `--max-steps` to run further",
        _ => "",
    };
    let reason = report::stop_reason(run.program, &run.moment, stop, run.waiting_input()).unwrap_or_default();
    output::tell("error", &format!("{name}: {reason}{remedy}"));
}
