//! `stepback run`, and the parts of a headless run that `trace` shares.

use std::io;

use super::args::{LimitArguments, Runnable};
use super::input::Stdin;
use super::output::{self, Stdout};
use super::status::Error;
use crate::backend::{Run, Stop};
use crate::commands::report;
use crate::files::disk;
use crate::support::printable;

/// How much of the output `--json` keeps.
const KEPT_OUTPUT: usize = 8 << 20;

pub fn main(arguments: &Runnable, limits: &LimitArguments, json: bool) -> Result<Stop, Error> {
    let opened = arguments.open()?.reported()?;
    let program = &*opened.program;
    let mut run = limits.apply(arguments.start(program)?);
    let (mut stdout, mut kept) = (Stdout::new(), String::new());
    let stop = drive(&mut run, Stdin::new(arguments.reading.encoding), |run| {
        let outcome = run.advance();
        if !json {
            stdout.program_output(run.output())?;
        } else if kept.len() < KEPT_OUTPUT {
            kept += run.output();
        }
        Ok(outcome)
    })?;
    if json {
        stdout.line(&report::state(run.state(), &stop, &kept))?;
    } else if !program.architecture().has_output {
        for (name, place) in program.variables() {
            stdout.line(&format!("{} = {}", printable::line(name), run.state().read(place)))?;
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
        let (program, counters) = (run.state().program(), run.state().counters());
        if counters.zero_divisions > 0 && !std::mem::replace(&mut warned, true) {
            output::tell("warning", &report::zero_division(program, counters.first_zero_division));
        }
        if counters.stray_returns > 0 && !std::mem::replace(&mut warned_of_return, true) {
            output::tell("warning", &report::stray_return(program, None, counters.last_stray_return));
        }
        // Any other stop says this itself, as part of its reason.
        let is_untold = !has_run_on && matches!(outcome, Ok(()) | Err(Stop::Halted));
        if let Some(address) = counters.first_empty_cell.filter(|_| is_untold) {
            has_run_on = true;
            output::tell("warning", &report::ran_on(program, address));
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
        output::tell("warning", &report::unused_override(run.state().program(), place));
    }
    let remedy = match stop {
        Stop::Halted => return,
        Stop::NeedsInput => "; give it on standard input, or with `--input`",
        Stop::StepLimit => "; raise `--max-steps` to run further",
        _ => "",
    };
    let reason = report::stop_reason(run.state(), stop).unwrap_or_default();
    output::tell("error", &format!("{name}: {reason}{remedy}"));
}
