//! Breakpoints, watches, catches and their hits, in words.

use crate::backend::{
    Breakpoint, BreakpointId, Debugger, Error, Event, Hit, HitKind, Location, Program, Trigger,
};
use crate::support::counted;

pub const EVENTS: [(&str, Event); 4] = [
    ("overflow", Event::Overflow),
    ("divide", Event::ZeroDivision),
    ("input", Event::Input),
    ("output", Event::Output),
];

/// The first line of a saved script, by which it is told from files that must not be overwritten.
pub const SCRIPT_HEADING: &str = "# stepback breakpoints";

fn event_name(event: Event) -> &'static str {
    EVENTS.iter().find(|&&(_, known)| known == event).map_or("", |(name, _)| name)
}

/// "breakpoint 2 at line 26", "watch 3 on max".
pub fn title(program: &Program, point: &Breakpoint) -> String {
    let id = point.id;
    match &point.trigger {
        Trigger::Break(site) => format!("breakpoint {id} at {}", program.location(site.address)),
        Trigger::Change(place) => format!("watch {id} on {}", program.place_name(*place)),
        Trigger::Read(place) => format!("rwatch {id} on {}", program.place_name(*place)),
        Trigger::Lost { name, .. } => format!("watch {id} on {name} (no such name now)"),
        Trigger::Catch(event) => format!("catch {id} on {}", event_name(*event)),
    }
}

/// The title with the condition and the settings.
pub fn description(program: &Program, point: &Breakpoint) -> String {
    let parts = [
        Some(title(program, point)),
        point.condition().map(|condition| format!(" if {condition}")),
        point.temporary.then(|| ", temporary".into()),
        (point.ignore > 0).then(|| format!(", ignoring the next {}", point.ignore)),
        (!point.enabled).then(|| ", disabled".into()),
    ];
    parts.into_iter().flatten().collect()
}

/// Says so where a location is not quite what was asked for.
pub fn remark_on(program: &Program, location: &Location, address: u32) -> Option<String> {
    match (location, program.line_at(address)) {
        (&Location::Line(asked), Some(line)) if line != asked => {
            Some(format!("line {asked} has no code, so this is line {line}"))
        }
        (Location::Address(_), None) => Some("no instruction of the source starts there".into()),
        _ => None,
    }
}

/// The description of a stop that was just set or adjusted.
pub fn confirmation(debugger: &Debugger, id: BreakpointId, remark: Option<String>) -> String {
    let text =
        debugger.breakpoint(id).map(|point| description(debugger.program(), point)).unwrap_or_default();
    text + &remark.map(|remark| format!(" ({remark})")).unwrap_or_default()
}

/// "deleted watch 3 on max", "deleted 2 stops". The stops must still be there.
fn change(debugger: &Debugger, verb: &str, ids: &[BreakpointId]) -> String {
    match (ids, ids.first().and_then(|&id| debugger.breakpoint(id))) {
        ([_], Some(only)) => format!("{verb} {}", title(debugger.program(), only)),
        _ => format!("{verb} {}", counted(ids.len(), "stop")),
    }
}

/// Removes the stops, and says so.
pub fn delete(debugger: &mut Debugger, ids: &[BreakpointId]) -> String {
    let text = change(debugger, "deleted", ids);
    ids.iter().for_each(|&id| _ = debugger.remove_breakpoint(id));
    text
}

/// Turns the stops on or off, and says so.
pub fn switch(debugger: &mut Debugger, ids: &[BreakpointId], enabled: bool) -> Result<String, Error> {
    ids.iter().try_for_each(|&id| debugger.set_enabled(id, enabled))?;
    Ok(change(debugger, if enabled { "enabled" } else { "disabled" }, ids))
}

pub fn hits(program: &Program, hits: &[Hit]) -> String {
    let describe = |&Hit { id, kind, condition_failed }: &Hit| {
        let (title, detail) = match kind {
            HitKind::Breakpoint { address } => {
                (format!("breakpoint {id} at {}", program.location(address)), String::new())
            }
            HitKind::Change { place, old, new } => {
                (format!("watch {id} on {}", program.place_name(place)), format!(": {old} → {new}"))
            }
            HitKind::Read { place, value } => {
                (format!("rwatch {id} on {}", program.place_name(place)), format!(": read as {value}"))
            }
            HitKind::Catch(event) => (format!("catch {id} on {}", event_name(event)), String::new()),
        };
        title + if condition_failed { ": its condition cannot be computed here" } else { &detail }
    };
    hits.iter().map(describe).collect::<Vec<_>>().join("; ")
}

/// The commands that set the same stop again. They name no id, as ids differ from run to run.
pub fn script(program: &Program, point: &Breakpoint) -> Vec<String> {
    let command = match &point.trigger {
        Trigger::Break(site) => {
            let line = program.line_at(site.address).filter(|_| site.is_line);
            let location = match (line, program.code_name(site.address)) {
                (Some(line), _) => line.to_string(),
                (None, Some(label)) => label.into(),
                (None, None) => format!("*{}", program.architecture().address_literal(site.address)),
            };
            format!("{} {location}", if point.temporary { "tbreak" } else { "break" })
        }
        Trigger::Change(place) => format!("watch {}", program.place_name(*place)),
        Trigger::Read(place) => format!("rwatch {}", program.place_name(*place)),
        Trigger::Catch(event) => format!("catch {}", event_name(*event)),
        Trigger::Lost { name, .. } => return vec![format!("# watch {name}: there is no such name now")],
    };
    let condition = point.condition().map(|condition| format!(" if {condition}")).unwrap_or_default();
    let settings = [
        (point.ignore > 0).then(|| format!("ignore last {}", point.ignore)),
        (!point.enabled).then(|| "disable last".into()),
    ];
    [command + &condition].into_iter().chain(settings.into_iter().flatten()).collect()
}
