//! The client's breakpoints. It sends each kind as a whole list, perhaps before there is a program.

use serde_json::{Value, json};

use super::client::Client;
use super::protocol::{self, Breakpoint, RequestError, SetBreakpoints, Source};
use super::session::Session;
use crate::backend::{BreakpointId, Debugger, Hit, Location};
use crate::commands::stops::EVENTS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Line,
    Function,
    Instruction,
    Data,
    Exception,
}

impl Kind {
    pub fn set_by(command: &str) -> Option<Kind> {
        Some(match command {
            "setBreakpoints" => Kind::Line,
            "setFunctionBreakpoints" => Kind::Function,
            "setInstructionBreakpoints" => Kind::Instruction,
            "setDataBreakpoints" => Kind::Data,
            "setExceptionBreakpoints" => Kind::Exception,
            _ => return None,
        })
    }
}

/// Which hits stop a run.
#[derive(Clone, Copy, Default)]
struct HitCount {
    /// How many pass before the first stop, and after each.
    at_first: u64,
    between: u64,
}

impl HitCount {
    fn parse(text: &str) -> Result<HitCount, RequestError> {
        let (operator, digits) =
            text.trim().split_at(text.trim().find(|digit: char| digit.is_ascii_digit()).unwrap_or(0));
        let count: Option<u64> = digits.parse().ok();
        let before = count.map(|count| count.saturating_sub(1));
        let parsed = match operator.trim() {
            _ if text.trim().is_empty() => Some(HitCount::default()),
            "" | ">=" => before.map(|at_first| HitCount { at_first, between: 0 }),
            ">" => count.map(|at_first| HitCount { at_first, between: 0 }),
            "=" | "==" => before.map(|at_first| HitCount { at_first, between: u64::MAX }),
            "%" => before.map(|at_first| HitCount { at_first, between: at_first }),
            _ => None,
        };
        parsed.ok_or_else(|| RequestError::HitCount(text.into()))
    }
}

struct Entry {
    /// The client's number for it, which outlasts a restart.
    number: u32,
    kind: Kind,
    source: Source,
    wanted: Breakpoint,
    /// A data breakpoint for reads and writes is two watches.
    ids: Vec<BreakpointId>,
    hit_count: HitCount,
}

#[derive(Default)]
pub struct Breakpoints {
    entries: Vec<Entry>,
    last_number: u32,
}

impl Breakpoints {
    /// Replaces those of one kind, and returns the body of the response.
    pub fn set(
        &mut self,
        kind: Kind,
        arguments: SetBreakpoints,
        mut session: Option<&mut Session>,
        client: &Client,
    ) -> Value {
        let SetBreakpoints { source, breakpoints, lines, filters, filter_options } = arguments;
        let lines = lines.into_iter().map(|line| Breakpoint { line, ..Breakpoint::default() });
        let filters = filters.into_iter().map(|filter_id| Breakpoint { filter_id, ..Breakpoint::default() });
        let wanted = breakpoints.unwrap_or_else(|| lines.chain(filters).chain(filter_options).collect());
        let is_own = |source: &Source| session.as_ref().is_some_and(|session| session.is_own(source));
        let is_replaced = |entry: &mut Entry| {
            entry.kind == kind
                && (entry.source.path == source.path || (is_own(&entry.source) && is_own(&source)))
        };
        let mut old: Vec<Entry> = self.entries.extract_if(.., is_replaced).collect();
        let mut answers = Vec::new();
        for wanted in wanted {
            // One that stays as it is keeps its number and its count of hits.
            let kept = old.iter().position(|entry| entry.wanted == wanted && !entry.ids.is_empty());
            let mut entry = kept.map(|index| old.remove(index)).unwrap_or_else(|| {
                self.last_number += 1;
                Entry {
                    number: self.last_number,
                    kind,
                    source: source.clone(),
                    wanted,
                    ids: Vec::new(),
                    hit_count: HitCount::default(),
                }
            });
            answers.push(match &mut session {
                Some(session) => entry.place(session, client),
                None => json!({"id": entry.number, "verified": false, "reason": "pending", "message": "it waits for the launch"}),
            });
            self.entries.push(entry);
        }
        if let Some(session) = session {
            old.iter_mut().for_each(|entry| entry.remove(&mut session.launched.debugger));
        }
        json!({"breakpoints": answers})
    }

    /// Sets them all in a new session, and tells the client where they are now.
    pub fn carry_over(&mut self, session: &mut Session, client: &mut Client) {
        for entry in &mut self.entries {
            entry.ids.clear();
            let breakpoint = entry.place(session, client);
            client.event("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
        }
    }

    /// The client's numbers and kinds of those that were hit. Each starts its count anew.
    pub fn note_hits(&self, hits: &[Hit], debugger: &mut Debugger) -> Vec<(u32, Kind)> {
        let find = |hit: &Hit| {
            let entry = self.entries.iter().find(|entry| entry.ids.contains(&hit.id))?;
            debugger.ignore_hits(hit.id, entry.hit_count.between).ok()?;
            Some((entry.number, entry.kind))
        };
        hits.iter().filter_map(find).collect()
    }
}

impl Entry {
    /// Sets it, unless it is set, and describes it.
    fn place(&mut self, session: &mut Session, client: &Client) -> Value {
        let mut answer = json!({"id": self.number, "verified": true});
        let is_set =
            !self.ids.is_empty() && self.ids.iter().all(|&id| session.debugger().breakpoint(id).is_some());
        if !is_set && let Err(error) = self.add(session, client) {
            self.remove(&mut session.launched.debugger);
            return json!({"id": self.number, "verified": false, "reason": "failed", "message": error.to_string()});
        }
        let debugger = session.debugger();
        if let Some(address) = self.ids.first().and_then(|&id| debugger.breakpoint(id)?.address()) {
            answer["instructionReference"] = protocol::reference(address).into();
            if let Some(line) = debugger.line_at(address) {
                answer["line"] = client.line(line).into();
                answer["source"] = session.source(client);
            }
        }
        answer
    }

    fn remove(&mut self, debugger: &mut Debugger) {
        for id in self.ids.drain(..) {
            debugger.remove_breakpoint(id);
        }
    }

    fn add(&mut self, session: &mut Session, client: &Client) -> Result<(), RequestError> {
        let is_own = session.is_own(&self.source);
        let debugger = &mut session.launched.debugger;
        self.remove(debugger);
        let wanted = &self.wanted;
        self.hit_count = HitCount::parse(wanted.hit_condition.as_deref().unwrap_or(""))?;
        match self.kind {
            Kind::Line if !is_own => return Err(RequestError::OtherSource),
            Kind::Line => {
                self.ids.push(debugger.add_breakpoint(Location::Line(client.own_line(wanted.line)))?)
            }
            Kind::Function => {
                self.ids.push(debugger.add_breakpoint(Location::Label(wanted.name.trim().into()))?)
            }
            Kind::Instruction => {
                let reference = &wanted.instruction_reference;
                let address = protocol::address(reference)?.saturating_add(wanted.offset);
                let address = u32::try_from(address).map_err(|_| RequestError::Address(reference.clone()))?;
                self.ids.push(debugger.add_breakpoint(Location::Address(address))?);
            }
            Kind::Data => {
                let place = debugger.place(&wanted.data_id)?;
                let access = wanted.access_type.as_deref().unwrap_or("write");
                if access != "read" {
                    self.ids.push(debugger.add_watch(place)?);
                }
                if access != "write" {
                    self.ids.push(debugger.add_read_watch(place)?);
                }
            }
            Kind::Exception => {
                let known = EVENTS.iter().find(|(name, _)| *name == wanted.filter_id);
                let &(_, event) = known.ok_or_else(|| RequestError::Filter(wanted.filter_id.clone()))?;
                self.ids.push(debugger.add_catch(event));
            }
        }
        for &id in &self.ids {
            debugger.set_condition(id, wanted.condition.as_deref().filter(|text| !text.trim().is_empty()))?;
            debugger.ignore_hits(id, self.hit_count.at_first)?;
        }
        Ok(())
    }
}
