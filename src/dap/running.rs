//! Moves, and what the client hears when one ends.

use serde_json::{Value, json};

use super::breakpoints::{Breakpoints, Kind};
use super::client::Client;
use super::protocol::{Step, THREAD};
use super::session::{Session, show_output};
use super::wire::Incoming;
use crate::backend::{
    Cancelled, Control, Debugger, Direction, Hit, HitKind, Monitor, Move, Progress, Stop, Unit,
};
use crate::commands::status::{self, Status};
use crate::commands::{position, stops};

/// Passes output on during long work, and ends the work for a message that `is_urgent` picks.
pub struct OutputForwarder<'a> {
    pub client: &'a mut Client,
    pub shown: &'a mut u64,
    pub is_urgent: fn(&Incoming) -> bool,
}

impl Monitor for OutputForwarder<'_> {
    fn pulse(&mut self, debugger: &Debugger, _: Progress) -> Result<(), Cancelled> {
        show_output(debugger, self.shown, self.client);
        if self.client.interrupts(self.is_urgent) { Err(Cancelled) } else { Ok(()) }
    }
}

/// The move that a request asks for, if it is such a request.
pub fn requested(command: &str, arguments: &Step, debugger: &Debugger) -> Option<Move> {
    let by_instruction = arguments.granularity.as_deref() == Some("instruction");
    let unit = |unit| if by_instruction { Unit::Instruction } else { unit };
    let calls = || {
        debugger
            .next_step()
            .and_then(|next| next.jump)
            .is_some_and(|jump| jump.kind == Control::Call && jump.taken)
    };
    Some(match command {
        "continue" => Move::run(Direction::Forward),
        "reverseContinue" => Move::run(Direction::Backward),
        "next" if calls() => Move::step(Direction::Forward, Unit::Over),
        "next" => Move::step(Direction::Forward, unit(Unit::Over)),
        "stepIn" => Move::step(Direction::Forward, unit(Unit::Line)),
        "stepOut" => Move::step(Direction::Forward, Unit::Out),
        "stepBack" => Move::step(Direction::Backward, unit(Unit::Line)),
        _ => return None,
    })
}

impl Session {
    /// Makes a move; with `None`, goes on with the one that was interrupted or waits for input.
    pub fn go(&mut self, request: Option<Move>, breakpoints: &Breakpoints, client: &mut Client) {
        let debugger = &mut self.launched.debugger;
        let forwarder = &mut OutputForwarder { client, shown: &mut self.shown, is_urgent: |_| true };
        let stop = match request {
            Some(request) => debugger.travel(request, forwarder),
            None => debugger.resume(forwarder),
        };
        self.is_running = stop == Stop::Interrupted;
        if !self.is_running {
            self.announce(breakpoints, client, true);
        }
    }

    /// Tells the client where the run stands. With `explains`, the console says why.
    pub fn announce(&mut self, breakpoints: &Breakpoints, client: &mut Client, explains: bool) {
        self.is_running = false;
        let debugger = &mut self.launched.debugger;
        show_output(debugger, &mut self.shown, client);
        let stop = debugger.stop().clone();
        let description = position::stop_reason(debugger);
        let advice = match stop {
            _ if stop.wants_input() => Some("; type the input in this console"),
            Stop::Halted if !self.options.no_debug => Some("; step back or ask `why`, or continue to end"),
            Stop::Fault(_) => Some("; `why fault` leads to the cause"),
            Stop::EndlessLoop(_) => Some(""),
            _ => None,
        };
        let reason = description.clone().zip(advice).map(|(reason, advice)| reason + advice);
        position::remark(debugger)
            .into_iter()
            .chain(reason)
            .filter(|_| explains)
            .for_each(|line| client.say(&line));
        if self.options.no_debug && !stop.wants_input() && stop != Stop::Interrupted {
            return self.end(client);
        }
        let mut body = json!({"threadId": THREAD, "allThreadsStopped": true});
        body["reason"] = match &stop {
            Stop::Hit(hits) => {
                let known = breakpoints.note_hits(hits, debugger);
                body["hitBreakpointIds"] = known.iter().map(|&(number, _)| number).collect();
                match (known.first().map(|&(_, kind)| kind), hits[0].kind) {
                    (Some(Kind::Function), _) => "function breakpoint",
                    (Some(Kind::Instruction), _) => "instruction breakpoint",
                    (_, HitKind::Breakpoint { .. }) => "breakpoint",
                    (_, HitKind::Catch(_)) => "exception",
                    _ => "data breakpoint",
                }
            }
            Stop::Start => "entry",
            Stop::Fault(_) => "exception",
            Stop::Arrived | Stop::Halted => "step",
            _ => "pause",
        }
        .into();
        if let Some(description) = description {
            body["text"] = description.as_str().into();
            body["description"] = description.into();
        }
        client.event("stopped", body);
    }

    pub fn end(&mut self, client: &mut Client) {
        self.is_running = false;
        let status = Status::from(self.debugger().stop()) as u8;
        client.event("exited", json!({"exitCode": status}));
        client.event("terminated", json!({}));
    }

    pub fn exception(&self) -> Value {
        let debugger = self.debugger();
        let caught = |hit: &Hit| stops::EVENTS.iter().find(|&&(_, event)| hit.kind == HitKind::Catch(event));
        let id = match debugger.stop() {
            Stop::Hit(hits) => hits.iter().find_map(caught).map_or("breakpoint", |(name, _)| name),
            stop => status::name(stop),
        };
        json!({"exceptionId": id, "description": position::stop_reason(debugger).unwrap_or_default(), "breakMode": "always"})
    }
}
