//! Breakpoints, watches and catches, and the test of whether one applies.

use super::expression::Expression;
use crate::commands::reply::Failure;
use crate::machine::exec::bus::Event;
use crate::machine::exec::probes::{Access, Touch, Tripwire};
use crate::machine::program::Program;
use crate::machine::state::{Moment, Place};

pub const EVENTS: [(&str, Event); 4] = [
    ("overflow", Event::Overflow),
    ("divide", Event::ZeroDivision),
    ("input", Event::Input),
    ("output", Event::Output),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// Before the instruction at an address.
    Break(u32),
    Change(Place),
    Read(Place),
    Catch(Event),
    /// A watch on a name that an edit took away. It comes back with the name.
    Lost {
        name: String,
        on_read: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub text: String,
    /// Fails where a name went missing in an edit.
    pub expression: Result<Expression, Failure>,
}

#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub id: u32,
    pub trigger: Trigger,
    pub condition: Option<Condition>,
    pub enabled: bool,
    pub temporary: bool,
    /// How many more hits pass without a stop.
    pub ignore: u64,
    pub hits: u64,
}

/// A stop point that applies.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    index: usize,
    /// The step that it is about has just run. Else it is about the state.
    pub after_step: bool,
    /// The old and the new value for a watch, or the value read twice.
    values: (u32, u32),
    /// Its condition could not be computed, which is worth a stop.
    failed: bool,
}

impl Breakpoint {
    /// "breakpoint 2 at line 26", "watch 3 on max".
    pub fn title(&self, program: &Program) -> String {
        let id = self.id;
        match &self.trigger {
            Trigger::Break(address) => format!("breakpoint {id} at {}", program.location(*address)),
            Trigger::Change(place) => format!("watch {id} on {}", program.place_name(*place)),
            Trigger::Read(place) => format!("rwatch {id} on {}", program.place_name(*place)),
            Trigger::Lost { name, .. } => format!("watch {id} on {name} (no such name now)"),
            Trigger::Catch(event) => {
                let name = EVENTS.iter().find(|(_, known)| known == event).map_or("", |(name, _)| name);
                format!("catch {id} on {name}")
            }
        }
    }

    /// The title with the condition and the settings.
    pub fn description(&self, program: &Program) -> String {
        let condition = self.condition.as_ref().map(|condition| format!(" if {}", condition.text));
        let settings = [
            self.temporary.then(|| ", temporary".into()),
            (self.ignore > 0).then(|| format!(", ignoring the next {}", self.ignore)),
            (!self.enabled).then(|| ", disabled".into()),
        ];
        [Some(self.title(program)), condition].into_iter().chain(settings).flatten().collect()
    }

    /// `None` where the condition cannot be computed.
    #[inline(always)]
    fn holds(&self, program: &Program, moment: &Moment) -> Option<bool> {
        self.condition
            .as_ref()
            .map_or(Some(true), |condition| condition.expression.as_ref().ok()?.is_true(program, moment))
    }

    #[inline]
    fn values(&self, program: &Program, moment: &Moment, touches: &[Touch]) -> Option<(u32, u32)> {
        let architecture = &program.architecture;
        match self.trigger {
            Trigger::Break(address) => (address == moment.state.pc && !moment.state.halted).then_some((0, 0)),
            Trigger::Change(watched) => {
                let changes =
                    touches.iter().filter_map(|touch| touch.change_of(architecture, &moment.state, watched));
                { changes }.find(|(old, new)| old != new)
            }
            Trigger::Read(watched) => touches.iter().find_map(|touch| match *touch {
                Touch::Read { place, pattern } if place == watched => Some((pattern, pattern)),
                Touch::Read { place, .. } if architecture.overlap(place, watched) => {
                    Some((architecture.read(&moment.state, watched), 0))
                }
                _ => None,
            }),
            Trigger::Catch(event) => touches.contains(&Touch::Event(event)).then_some((0, 0)),
            Trigger::Lost { .. } => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Breakpoints {
    pub(crate) points: Vec<Breakpoint>,
    last_id: u32,
}

impl Breakpoints {
    pub fn all(&self) -> &[Breakpoint] {
        &self.points
    }

    /// Each breakpoint with its line.
    pub fn breakpoints<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (usize, &'a Breakpoint)> {
        self.points.iter().filter_map(|point| match point.trigger {
            Trigger::Break(address) => Some((program.line_at(address)?, point)),
            _ => None,
        })
    }

    pub(crate) fn add(
        &mut self,
        trigger: Trigger,
        condition: Option<Condition>,
        temporary: bool,
    ) -> &Breakpoint {
        self.last_id += 1;
        self.points.push(Breakpoint {
            id: self.last_id,
            trigger,
            condition,
            enabled: true,
            temporary,
            ignore: 0,
            hits: 0,
        });
        &self.points[self.points.len() - 1]
    }

    pub(crate) fn forget_hits(&mut self) {
        self.points.iter_mut().for_each(|point| point.hits = 0);
    }

    pub(crate) fn arm(&self, program: &Program, tripwire: &mut Tripwire) {
        for point in self.points.iter().filter(|point| point.enabled) {
            match point.trigger {
                Trigger::Break(address) => tripwire.addresses.insert(address),
                Trigger::Change(place) => tripwire.watch(&program.architecture, place, Access::Change),
                Trigger::Read(place) => tripwire.watch(&program.architecture, place, Access::Read),
                Trigger::Catch(event) => tripwire.catch(event),
                Trigger::Lost { .. } => {}
            }
        }
    }

    #[inline]
    pub(crate) fn breaks_at(&self, program: &Program, moment: &Moment) -> bool {
        let is_here = |point: &&Breakpoint| {
            point.enabled && matches!(point.trigger, Trigger::Break(address) if address == moment.state.pc)
        };
        self.points.iter().filter(is_here).any(|point| point.holds(program, moment) != Some(false))
    }

    /// Finds the points that apply at `moment`, or to the step before it, which made the `touches`.
    /// Conditions always see the state after that step, so both directions meet the same stops.
    #[inline]
    pub(crate) fn find(
        &self,
        program: &Program,
        moment: &Moment,
        touches: &[Touch],
        mut found: impl FnMut(Match),
    ) {
        for (index, point) in self.points.iter().enumerate().filter(|(_, point)| point.enabled) {
            let Some(values) = point.values(program, moment, touches) else { continue };
            let holds = point.holds(program, moment);
            if holds != Some(false) {
                found(Match {
                    index,
                    after_step: !matches!(point.trigger, Trigger::Break(_)),
                    values,
                    failed: holds.is_none(),
                });
            }
        }
    }

    /// Counts the hits at one place, and describes those that stop the run there.
    pub(crate) fn hit(&mut self, program: &Program, matches: impl Iterator<Item = Match>) -> Vec<String> {
        let (mut reasons, mut spent) = (Vec::new(), Vec::new());
        for Match { index, values: (old, new), failed, .. } in matches {
            let point = &mut self.points[index];
            point.hits += 1;
            if point.ignore > 0 {
                point.ignore -= 1;
                continue;
            }
            let value = |place, pattern| program.architecture.word_of(place).value(pattern);
            let detail = match point.trigger {
                _ if failed => ": its condition cannot be computed here".into(),
                Trigger::Change(place) => format!(": {} → {}", value(place, old), value(place, new)),
                Trigger::Read(place) => format!(": read as {}", value(place, old)),
                _ => String::new(),
            };
            reasons.push(point.title(program) + &detail);
            spent.extend(point.temporary.then_some(point.id));
        }
        self.points.retain(|point| !spent.contains(&point.id));
        reasons
    }
}
