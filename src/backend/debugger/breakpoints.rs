//! Breakpoints, watches and catches, and the test of whether one fires.

use super::error::{Error, Problem};
use super::expression::{Expression, Scope};
use super::location::{LastAddresses, Site};
use crate::backend::timeline::stop::{BreakpointId, Hit, HitKind};
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::probes::{Access, Touch, WatchObserver};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};

/// What makes a [`Breakpoint`] fire.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// The run enters a site.
    Break(Site),
    /// A step changes a place.
    Change(Place),
    /// A step reads a place.
    Read(Place),
    /// A step causes an event.
    Catch(Event),
    /// A watch on a name that an edit took away. It comes back with the name.
    Lost {
        /// The name.
        name: String,
        /// Whether it watched reads, as opposed to changes.
        on_read: bool,
    },
}

/// A condition keeps its text, so that it can be read again after an edit.
#[derive(Clone, Debug)]
pub struct Condition {
    pub text: String,
    /// `None` where a name went missing in an edit.
    pub expression: Option<Expression>,
}

impl Condition {
    pub fn parse(program: &Program, text: &str) -> Result<Condition, Error> {
        Ok(Condition { text: text.into(), expression: Some(Expression::parse(program, text)?) })
    }
}

/// A breakpoint, watch or catch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breakpoint {
    /// Its number.
    pub id: BreakpointId,
    /// Whether it can fire.
    pub enabled: bool,
    /// Whether it is removed once it has stopped a run.
    pub temporary: bool,
    /// How many more hits pass without a stop.
    pub ignore: u64,
    /// How often it has fired, in either direction.
    pub hits: u64,
    /// What makes it fire.
    pub trigger: Trigger,
    pub(super) condition: Option<Condition>,
}

/// A step or a state, as breakpoints see it.
#[derive(Clone, Copy)]
pub struct HitContext<'a> {
    /// Conditions always see the state after the step, so that both directions meet the same stops.
    pub scope: Scope<'a>,
    /// What the step touched, and the state as it left it, before any `set`.
    pub touches: &'a [Touch],
    pub after_step: &'a Snapshot,
    pub last_addresses: &'a LastAddresses,
}

impl Breakpoint {
    /// The first instruction that it stops before; `None` for a watch or catch.
    pub fn address(&self) -> Option<u32> {
        if let Trigger::Break(site) = &self.trigger { Some(site.address) } else { None }
    }

    /// The text of its condition.
    pub fn condition(&self) -> Option<&str> {
        self.condition.as_ref().map(|condition| condition.text.as_str())
    }

    #[inline(always)]
    fn hit(&self, context: &HitContext) -> Option<Hit> {
        let kind = self.kind_of_hit(context)?;
        // A breakpoint is about the step to come, and a watch or catch about the one that has run.
        let snapshot = if self.address().is_some() { context.scope.snapshot } else { context.after_step };
        let value = |condition: &Condition| {
            condition.expression.as_ref()?.value_in(Scope { snapshot, ..context.scope })
        };
        let holds = self.condition.as_ref().map_or(Some(1), value);
        (holds != Some(0)).then_some(Hit { id: self.id, kind, condition_failed: holds.is_none() })
    }

    #[inline(always)]
    fn kind_of_hit(&self, context: &HitContext) -> Option<HitKind> {
        let HitContext { scope: Scope { program, snapshot, .. }, touches, after_step, last_addresses } =
            *context;
        let (architecture, after_step) = (&program.architecture, &after_step.state);
        let value = |place, pattern| architecture.word_of(place).value(pattern);
        match self.trigger {
            Trigger::Break(ref site) => site
                .is_entered(snapshot, last_addresses)
                .then_some(HitKind::Breakpoint { address: snapshot.state.pc }),
            Trigger::Change(place) => {
                let mut changes =
                    touches.iter().filter_map(|touch| touch.change_of(architecture, after_step, place));
                let (old, new) = changes.find(|(old, new)| old != new)?;
                Some(HitKind::Change { place, old: value(place, old), new: value(place, new) })
            }
            Trigger::Read(watched) => {
                let pattern = touches.iter().find_map(|touch| match *touch {
                    Touch::Read { place, pattern } if place == watched => Some(pattern),
                    Touch::Read { place, .. } if architecture.overlap(place, watched) => {
                        // The same step may have overwritten what it read.
                        let write = touches
                            .iter()
                            .find_map(|touch| touch.change_of(architecture, after_step, watched));
                        Some(write.map_or_else(|| architecture.read(after_step, watched), |(old, _)| old))
                    }
                    _ => None,
                })?;
                Some(HitKind::Read { place: watched, value: value(watched, pattern) })
            }
            Trigger::Catch(event) => touches.contains(&Touch::Event(event)).then_some(HitKind::Catch(event)),
            Trigger::Lost { .. } => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Breakpoints {
    pub(super) all: Vec<Breakpoint>,
    last_id: u32,
}

impl Breakpoints {
    pub fn add(&mut self, trigger: Trigger) -> BreakpointId {
        self.last_id += 1;
        let id = BreakpointId(self.last_id);
        self.all.push(Breakpoint {
            id,
            trigger,
            condition: None,
            enabled: true,
            temporary: false,
            ignore: 0,
            hits: 0,
        });
        id
    }

    pub fn get_mut(&mut self, id: BreakpointId) -> Result<&mut Breakpoint, Error> {
        self.all
            .iter_mut()
            .find(|point| point.id == id)
            .ok_or_else(|| Problem::NoBreakpoint(id.0.into()).into())
    }

    pub fn enabled(&self) -> impl Iterator<Item = &Breakpoint> {
        self.all.iter().filter(|point| point.enabled)
    }

    pub fn arm(&self, program: &Program, observer: &mut WatchObserver) {
        for point in self.enabled() {
            match point.trigger {
                Trigger::Break(ref site) => {
                    site.addresses().for_each(|address| observer.addresses.insert(address))
                }
                Trigger::Change(place) => observer.watch(&program.architecture, place, Access::Change),
                Trigger::Read(place) => {
                    observer.watch(&program.architecture, place, Access::Read);
                    if place.slot_range().len() > 1 {
                        observer.watch(&program.architecture, place, Access::Change);
                    }
                }
                Trigger::Catch(event) => observer.catch(event),
                Trigger::Lost { .. } => {}
            }
        }
    }

    #[inline(always)]
    pub fn hits<'a>(&'a self, context: &'a HitContext) -> impl Iterator<Item = Hit> {
        self.enabled().filter_map(|point| point.hit(context))
    }

    /// Counts the hits at one step, and returns those that stop the run there.
    pub fn count(&mut self, hits: impl IntoIterator<Item = Hit>) -> Vec<Hit> {
        let stops = |hit: &Hit| {
            let Some(index) = self.all.iter().position(|point| point.id == hit.id) else { return false };
            let point = &mut self.all[index];
            point.hits += 1;
            if point.ignore > 0 {
                point.ignore -= 1;
                return false;
            } else if point.temporary {
                self.all.remove(index);
            }
            true
        };
        hits.into_iter().filter(stops).collect()
    }
}
