//! Puts the tree of causes in the order of a story.
//!
//! Each branch becomes a section of its own, with the step that made the value that it tested. The first rounds
//! of loops follow, and then the longer trails behind the values.

use std::collections::{HashSet, VecDeque};

use super::wording;
use crate::backend::{
    Action, Answer, Cause, Debugger, Error, Event, Link, Monitor, Occurrences, Place, Program, Source, Step,
    StepWrite, Symbol, SymbolKind, Term,
};

/// Besides those that wrap around, at most this many steps of first rounds are told.
const MAX_FIRST_ROUND_ROWS: usize = 3;

/// A row, and the rows that explain it.
#[derive(Default)]
pub struct Item {
    pub step: u64,
    pub address: Option<u32>,
    /// The line of a declaration, where there is no instruction.
    pub line: Option<usize>,
    pub text: String,
    pub wrapped: bool,
    /// It belongs to the trails that follow the story.
    pub is_detail: bool,
    /// The row above it in the tree was left out.
    pub follows_gap: bool,
    /// Where not all rows fit, those of the lowest rank stay.
    pub rank: u32,
    pub children: Vec<Item>,
}

/// A cause that waits for its turn.
#[derive(Clone, Copy)]
struct Pending<'a> {
    cause: &'a Cause,
    /// All the causes of the same step.
    siblings: &'a [Cause],
    /// The number and the address of the step that depends on it.
    dependent: (u64, u32),
    rank: u32,
}

struct Outliner<'a> {
    debugger: &'a Debugger,
    program: &'a Program,
    branches: VecDeque<Pending<'a>>,
    details: VecDeque<Pending<'a>>,
    /// The causes whose instructions ran more than once, with their ranks.
    repeated: Vec<(&'a Cause, u32)>,
    /// Start values and changes that have a row already.
    told: Vec<Source>,
    told_texts: HashSet<&'a str>,
    is_in_details: bool,
}

/// Whether the link is about which steps ran, as opposed to the values that they read.
fn is_control(link: Link) -> bool {
    matches!(link, Link::Branch | Link::Call | Link::Jump | Link::Avoided { .. } | Link::Halt | Link::Unused)
}

fn any_cause(cause: &Cause, holds: &impl Fn(&Cause) -> bool) -> bool {
    holds(cause) || cause.causes.iter().any(|inner| any_cause(inner, holds))
}

pub fn sections(debugger: &Debugger, answer: &Answer, monitor: &mut dyn Monitor) -> Result<Vec<Item>, Error> {
    let mut outliner = Outliner {
        debugger,
        program: debugger.program(),
        branches: VecDeque::new(),
        details: VecDeque::new(),
        repeated: Vec::new(),
        told: Vec::new(),
        told_texts: HashSet::new(),
        is_in_details: false,
    };
    let is_decision = |cause: &Cause| matches!(cause.link, Link::Branch | Link::Avoided { .. });
    // Where no branch is a cause, the whole trail stays in one piece.
    let is_brief = answer.causes.iter().any(|cause| any_cause(cause, &is_decision));
    let mut story =
        outliner.children(&answer.causes, (debugger.steps() + 1, debugger.address()), 0, is_brief, false);
    outliner.drain_branches(&mut story);
    outliner.is_in_details = true;
    let mut details = Vec::new();
    while let Some(pending) = outliner.details.pop_front() {
        details.extend(outliner.item(pending, false).map(|mut item| {
            if let Link::Value(place) = pending.cause.link {
                item.text = format!(
                    "{} at step {}: {}",
                    outliner.program.place_name(place),
                    pending.dependent.0,
                    item.text
                );
            }
            item
        }));
        outliner.drain_branches(&mut details);
    }
    story.extend(outliner.first_rounds(answer, monitor)?);
    story.extend(details);
    Ok(story)
}

impl<'a> Outliner<'a> {
    fn drain_branches(&mut self, sections: &mut Vec<Item>) {
        while let Some(pending) = self.branches.pop_front() {
            sections.extend(self.item(pending, !self.is_in_details));
        }
    }

    /// The rows for the values that a step read. With `is_brief` a trail ends at its first calculation.
    /// `defers` says that the step is that calculation, so a trail of more than one row goes to the details.
    fn children(
        &mut self,
        causes: &'a [Cause],
        dependent: (u64, u32),
        rank: u32,
        is_brief: bool,
        defers: bool,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        let mut avoided = 0;
        for cause in causes {
            let cost = match cause.link {
                Link::Avoided { .. } => {
                    avoided += 1;
                    3 * avoided - 2
                }
                Link::Jump => 4,
                Link::Call | Link::Halt => 2,
                Link::Unused => 3,
                _ => 1,
            };
            let pending = Pending {
                cause,
                siblings: causes,
                dependent,
                rank: rank + cost + u32::from(cause.of_earlier_round),
            };
            let is_long = cause
                .causes
                .iter()
                .any(|inner| !is_control(inner.link) && !matches!(inner.source, Source::Repeat(_)));
            // A repeat gets a row only beside an earlier round's cause of the same place, which would otherwise
            // seem to be the source of this round's value.
            let bridges = !is_control(cause.link)
                && causes.iter().any(|other| other.of_earlier_round && other.link == cause.link);
            let is_idle_halt = cause.link == Link::Halt
                && cause.causes.is_empty()
                && causes.iter().any(|other| other.link != Link::Halt);
            if (matches!(cause.source, Source::Repeat(_)) && !bridges) || is_idle_halt {
                continue;
            } else if matches!(cause.link, Link::Jump | Link::Unused)
                || (defers && is_long && !is_control(cause.link) && !self.is_same_macro(cause, dependent))
            {
                self.details.push_back(pending);
            } else if is_control(cause.link) {
                self.branches.push_back(pending);
            } else if self.is_same_macro(cause, dependent) {
                let Source::Step(number) = cause.source else { continue };
                let address = self.debugger.past_step(number).map_or(dependent.1, |step| step.address);
                items.extend(self.children(&cause.causes, (number, address), rank, is_brief, defers));
            } else {
                items.extend(self.item(pending, is_brief));
            }
        }
        // Short trails first, so that a long one need not be followed across them.
        items.sort_by_key(|item| !item.children.is_empty() && rank > 0);
        items
    }

    /// Whether a cause is an earlier part of the macro that its dependent is in, so that one row serves both.
    fn is_same_macro(&self, cause: &Cause, (number, address): (u64, u32)) -> bool {
        let parts = self.program.macro_at(address);
        let position = parts.iter().position(|part| part.address == address).unwrap_or(0) as u64;
        let is_part = |own: u64| {
            own < number
                && number - own <= position
                && self.debugger.past_step(own).is_some_and(|step| !step.had(Event::Overflow))
        };
        number <= self.debugger.steps()
            && !cause.of_earlier_round
            && matches!(cause.source, Source::Step(own) if is_part(own))
    }

    fn item(&mut self, pending: Pending<'a>, is_brief: bool) -> Option<Item> {
        let Pending { cause, rank, .. } = pending;
        let program = self.program;
        let mut item = Item { rank, is_detail: self.is_in_details, ..Item::default() };
        match cause.source {
            Source::Start { .. } | Source::Set { .. } | Source::SetCounter(_) | Source::Override(_)
                if self.told.contains(&cause.source) =>
            {
                return None;
            }
            Source::Repeat(number) => {
                let step = self.debugger.past_step(number)?;
                let text = format!("↻ {}", wording::sentence(program, &step));
                return Some(Item {
                    is_detail: self.is_in_details,
                    wrapped: step.had(Event::Overflow),
                    ..self.round(&step, text, rank + 2)
                });
            }
            // One row serves for all the cells of a text.
            Source::Start { place, .. }
                if let Some((name, symbol)) = self.printed_text(place, pending.dependent.0) =>
            {
                if !self.told_texts.insert(name) {
                    return None;
                }
                item.line = Some(symbol.span.line);
                item.text = format!("the text {name} was declared here");
            }
            Source::Start { place, value } => {
                let name = program.place_name(place);
                let unnamed =
                    program.data_lines().iter().find(|&&(_, address)| place.address() == Some(address));
                item.line = program
                    .data_symbols()
                    .find(|&(own, _)| own == name)
                    .map(|(_, symbol)| symbol.span.line)
                    .or(unnamed.map(|&(line, _)| line));
                item.text = match cause.is_overwritten || self.debugger.read(place) != value {
                    true => format!("{name} was {value} at the start"),
                    false => format!("{name} has been {value} since the start"),
                };
            }
            Source::Set { step: number, place, value } => {
                item.step = number;
                item.text = format!("you set {} to {value}", program.place_name(place));
            }
            Source::SetCounter(number) => {
                item.step = number;
                item.text =
                    format!("the run came to {} because you set pc", program.location(pending.dependent.1));
            }
            Source::Step(number)
            | Source::Advance(number)
            | Source::Override(number)
            | Source::Cut(number) => {
                let step = self.debugger.past_step(number)?;
                let defers = is_brief && step.calculation.is_some();
                item.children = self.children(&cause.causes, (number, step.address), rank, is_brief, defers);
                item.text = self.sentence(pending, &step);
                item.step = number;
                item.address = Some(step.address);
                item.wrapped = step.had(Event::Overflow);
                if cause.occurrences.count > 1 {
                    self.repeated.push((cause, rank));
                }
            }
        }
        self.told.push(cause.source);
        if cause.of_earlier_round {
            item.text.insert_str(0, "earlier, ");
        }
        Some(item)
    }

    /// The name of the text that a place lies in, if this step printed it.
    fn printed_text(&self, place: Place, step: u64) -> Option<(&'a str, &'a Symbol)> {
        let address = place.address()?;
        let earlier = self.program.data_symbols().filter(|(_, symbol)| symbol.address <= address);
        let (name, symbol) = earlier.max_by_key(|(_, symbol)| symbol.address)?;
        let step = self.debugger.past_step(step)?;
        // A described machine prints a text by its address.
        let is_text = |term: &Term| {
            symbol.kind == SymbolKind::Text
                || (term.value == symbol.address.into()
                    && term.leaves().iter().all(|leaf| leaf.place() != Some(place)))
        };
        let prints_text =
            step.actions.iter().any(|action| matches!(action, Action::Print(term) if is_text(term)));
        let reads =
            |address: u32| step.reads.iter().any(|read| read.place.and_then(Place::address) == Some(address));
        (prints_text && reads(symbol.address)).then_some((name, symbol))
    }

    fn sentence(&self, Pending { cause, siblings, dependent, .. }: Pending, step: &Step) -> String {
        let program = self.program;
        let location = program.location(dependent.1);
        let branch = || {
            let source = cause.causes.iter().find_map(|inner| match (inner.link, inner.source) {
                (Link::Value(place), Source::Step(number) | Source::Repeat(number))
                    if !inner.of_earlier_round =>
                {
                    Some((place, self.debugger.past_step(number)?))
                }
                _ => None,
            });
            wording::branch(program, step, source)
        };
        let ran = if dependent.0 > self.debugger.steps() { "is next" } else { "ran" };
        match (cause.link, cause.source) {
            (Link::Value(place), Source::Advance(_)) => {
                let moved =
                    step.writes.iter().rfind(|write| program.architecture().overlap(write.place, place));
                let (old, new) = moved.map_or((0, 0), |write| (write.old, write.new));
                format!("{}: moves {} from {old} to {new}", step.instruction, program.place_name(place))
            }
            (Link::Branch, _) => format!("{location} {ran} because {}", branch()),
            (Link::Call, _) => {
                format!("{location} {ran} inside this call: {}", wording::instruction(program, step))
            }
            (Link::Jump, _) if step.jump.is_some_and(|jump| jump.is_stray) => {
                format!("the run came to {location} from {}", wording::sentence(program, step))
            }
            (Link::Jump, _) => format!("the run came to {location} because {}", branch()),
            (link @ Link::Avoided { address, place, .. }, _) => {
                let wrote_last = siblings.iter().any(|other| {
                    let (Source::Step(number) | Source::Repeat(number)) = other.source else { return false };
                    place.map(Link::Value) == Some(other.link)
                        && self.debugger.past_step(number).is_some_and(|write| write.address == address)
                });
                wording::avoided(program, link, step, wrote_last) + &branch()
            }
            (Link::Halt, _) => format!("the program halted after {}", wording::instruction(program, step)),
            (Link::Unused, _) => format!("nothing used this result: {}", wording::sentence(program, step)),
            (Link::Code, _) => {
                let changes = |write: &StepWrite| {
                    write.is_result && write.place.address().is_some() && write.old != write.new
                };
                let verb = if step.writes.iter().any(changes) { "changed" } else { "written" };
                format!("the code of {location} was {verb} by {}", wording::sentence(program, step))
            }
            _ => self.constant_store(cause, step).unwrap_or_else(|| wording::sentence(program, step)),
        }
    }

    /// The sentence for a macro that does no more than store a constant.
    fn constant_store(&self, cause: &Cause, step: &Step) -> Option<String> {
        fn is_constant(outliner: &Outliner, cause: &Cause, dependent: (u64, u32)) -> bool {
            cause.causes.iter().filter(|inner| !is_control(inner.link)).all(|inner| {
                let Source::Step(number) = inner.source else { return false };
                let Some(part) =
                    outliner.debugger.past_step(number).filter(|_| outliner.is_same_macro(inner, dependent))
                else {
                    return false;
                };
                !part.had(Event::Input) && is_constant(outliner, inner, (number, part.address))
            })
        }
        let result =
            step.result().filter(|write| step.calculation.is_none() && write.overridden.is_none())?;
        let has_parts = cause.causes.iter().any(|inner| !is_control(inner.link));
        (has_parts && is_constant(self, cause, (step.number, step.address))).then(|| {
            let value = result.new;
            let name = self.program.place_name(result.place);
            format!("{}: sets {name} to the constant {value}", wording::instruction(self.program, step))
        })
    }

    /// The first steps of the branches and calculations that came round, and every first wrap-around.
    fn first_rounds(&self, answer: &Answer, monitor: &mut dyn Monitor) -> Result<Vec<Item>, Error> {
        let step_of = |number: u64| self.debugger.past_step(number);
        // Each step has its rank, and says whether it is the first of its instruction among the causes.
        let mut firsts = Vec::new();
        let mut wraps = Vec::new();
        for &(cause, rank) in &self.repeated {
            let Occurrences { first_step, first_wrap, .. } = cause.occurrences;
            let Some(step) = step_of(first_step) else { continue };
            let is_branch = matches!(cause.link, Link::Branch | Link::Avoided { .. });
            if first_wrap == Some(first_step) {
                wraps.push((step, 0, true));
                continue;
            } else if is_branch || step.calculation.is_some() || step.had(Event::Input) {
                firsts.push((step, rank + 2, true));
            }
            let earlier_wrap = first_wrap.filter(|&number| cause.source != Source::Step(number));
            wraps.extend(earlier_wrap.and_then(step_of).map(|step| (step, 0, false)));
        }
        wraps
            .extend(answer.further.iter().filter_map(|(_, own)| Some((step_of(own.first_wrap?)?, 0, false))));
        firsts.sort_by_key(|&(_, rank, _)| rank);
        firsts.truncate(MAX_FIRST_ROUND_ROWS);
        firsts.extend(wraps);
        firsts.sort_by_key(|(step, ..)| std::cmp::Reverse(step.number));
        let steps: Vec<&Step> = firsts.iter().map(|(step, ..)| step).collect();
        let item = |((step, rank, is_first), repetition): (&(Step, u32, bool), _)| {
            let (when, what) = match is_first {
                true => (wording::round(repetition), wording::branch(self.program, step, None)),
                false => ("on the way".into(), wording::sentence(self.program, step)),
            };
            let text = format!("↻ {when}, {what}{}", wording::wraps(repetition));
            Item { wrapped: step.had(Event::Overflow), ..self.round(step, text, *rank) }
        };
        Ok(firsts.iter().zip(self.debugger.repetitions(&steps, monitor)?).map(item).collect())
    }

    fn round(&self, step: &Step, text: String, rank: u32) -> Item {
        Item { step: step.number, address: Some(step.address), text, rank, ..Item::default() }
    }
}
