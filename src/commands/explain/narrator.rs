//! Joins a step's actions and its jump into a sentence.

use super::terms::{Tense, Terms, is_condition};
use crate::backend::{Action, Control, Event, Operator, Place, Program, Step, StepJump, Term, TermKind};
use crate::commands::format::{self, in_prose};
use crate::support::printable;

pub struct Narrator<'a> {
    program: &'a Program,
    step: &'a Step,
    terms: Terms<'a>,
}

/// A part of a sentence.
struct Phrase {
    text: String,
    /// It begins with a verb, as "pushes 1" does and "A = 1" does not.
    lacks_subject: bool,
}

impl Phrase {
    fn verb(text: impl Into<String>) -> Phrase {
        Phrase { text: text.into(), lacks_subject: true }
    }

    fn whole(text: String) -> Phrase {
        Phrase { text, lacks_subject: false }
    }

    fn because(self, reason: &str) -> Phrase {
        Phrase::whole(format!("{reason}, so {}{}", if self.lacks_subject { "it " } else { "" }, self.text))
    }
}

/// A step's output as it stands in a sentence: without its line end, and short.
pub fn printed(output: &str) -> String {
    printable::clipped(output.strip_suffix('\n').filter(|text| !text.is_empty()).unwrap_or(output), 40)
}

impl<'a> Narrator<'a> {
    pub fn new(program: &'a Program, step: &'a Step, tense: Tense) -> Narrator<'a> {
        Narrator { program, step, terms: Terms { program, step, tense } }
    }

    pub fn sentence(&self) -> String {
        let (program, step) = (self.program, self.step);
        let overridden = step.writes.iter().rev().find_map(|write| Some((write, write.overridden?)));
        let sentence = match (overridden, step.result()) {
            (Some((write, stored)), _) => format!(
                "sets {} to {}, which overrides the program's {}",
                program.place_name(write.place),
                in_prose(write.new),
                in_prose(stored)
            ),
            (_, Some(flag)) if step.had(Event::ZeroDivision) => {
                format!(
                    "the divisor is 0, so there is no result; it only sets {}",
                    program.place_name(flag.place)
                )
            }
            _ => self.phrases().into_iter().map(|phrase| phrase.text).collect::<Vec<_>>().join("; "),
        };
        if step.line.is_some() {
            return sentence;
        }
        format!(
            "{sentence}; {} is no instruction of the program",
            program.place_name(Place::cell(step.address))
        )
    }

    /// The facts behind all the step's conditions, if it has any.
    pub fn reason(&self) -> Option<String> {
        let facts = self.step.actions.iter().filter_map(|action| match action {
            Action::Decide(condition) => Some(self.terms.facts(condition)),
            _ => None,
        });
        facts.reduce(|earlier, later| format!("{earlier} and {later}"))
    }

    fn phrases(&self) -> Vec<Phrase> {
        let step = self.step;
        let mut phrases = Vec::new();
        // The conditions since the last phrase, and whether the last of them held.
        let mut reason: Option<(String, bool)> = None;
        for action in step.actions.iter().filter(|action| !self.is_told_elsewhere(action)) {
            let phrase = match action {
                Action::Decide(condition) => {
                    let earlier = reason.map_or(String::new(), |(facts, _)| facts + " and ");
                    reason = Some((earlier + &self.terms.facts(condition), condition.value != 0));
                    continue;
                }
                Action::Store { place, term, stored } => self.store(*place, term, *stored),
                Action::Test(term) => Phrase::verb(self.test(term)),
                Action::Print(term) => Phrase::verb(self.print(Some(term))),
                Action::Halt => continue,
            };
            match reason.take() {
                Some((facts, true)) => phrases.push(phrase.because(&facts)),
                Some((facts, false)) => phrases.extend([Phrase::whole(facts), phrase]),
                None => phrases.push(phrase),
            }
        }
        let prints_value = step.actions.iter().any(|action| matches!(action, Action::Print(_)));
        let endings = [
            (!step.output.is_empty() && !prints_value).then(|| self.print(None)),
            step.jump.map(|jump| self.jump(jump)),
            step.actions.contains(&Action::Halt).then(|| "halts the program".into()),
        ];
        let pops = reason.is_none() && step.places().any(|place| step.is_stack_cell(place));
        let idle = if pops { "pops a value, and drops it" } else { "does nothing" };
        let ending = endings.into_iter().flatten().reduce(|earlier, later| format!("{earlier} and {later}"));
        let ending = ending.or_else(|| phrases.is_empty().then(|| idle.into())).map(Phrase::verb);
        phrases.extend(match reason {
            Some((facts, _)) => ending.map(|ending| ending.because(&facts)),
            None => ending,
        });
        phrases
    }

    /// A call tells where its return address goes, and a test lists the flags that it sets.
    fn is_told_elsewhere(&self, action: &Action) -> bool {
        let Action::Store { place, term, .. } = action else { return false };
        let calls = self.step.jump.is_some_and(|jump| jump.kind == Control::Call && jump.taken);
        let is_result = self.step.result().is_some_and(|write| write.place == *place);
        let tests = self.step.actions.iter().any(|action| matches!(action, Action::Test(_)));
        (calls && is_result && term.kind == TermKind::Constant)
            || (tests && self.program.architecture().is_flag(*place))
    }

    fn store(&self, place: Place, term: &Term, stored: Option<i64>) -> Phrase {
        let target = self.program.place_name(place);
        let Some(stored) = stored else {
            return Phrase::verb(format!("drops {}, as {target} never changes", self.terms.worked_out(term)));
        };
        let is_flag = self.program.architecture().is_flag(place);
        let is_unread = |leaf: &&Term| matches!(leaf.kind, TermKind::Constant | TermKind::Derived);
        let assign = |value| match self.step.is_stack_cell(place) {
            true => Phrase::verb(format!("pushes {value}")),
            false => Phrase::whole(format!("{target} = {value}")),
        };
        let mut phrase = if is_flag && term.leaves().iter().all(is_unread) {
            Phrase::verb(format!("{} {target}", if stored == 0 { "clears" } else { "sets" }))
        } else if is_condition(term) {
            assign(stored.to_string()).because(&self.terms.facts(term))
        } else if term.operands().is_some() {
            assign(self.terms.worked_out(term))
        } else {
            Phrase::verb(self.copy(term, self.terms.place_name(place)))
        };
        if !is_flag {
            phrase.text += &loss(term, stored);
        }
        let mut places = term.leaves().into_iter().filter_map(Term::place).chain([place]);
        if places.any(|place| place.address().is_some()) {
            phrase.text += &self.by_way_of(self.step.pointers.iter().filter_map(|read| read.place));
        }
        phrase
    }

    /// A value goes unchanged into the place called `target`, or else onto the stack.
    fn copy(&self, term: &Term, target: Option<String>) -> String {
        let value = in_prose(term.value);
        let into = target.as_ref().map_or("onto the stack".into(), |target| format!("into {target}"));
        let character = u32::try_from(term.value).ok().and_then(format::character);
        match (&term.kind, self.terms.name(term), target) {
            (TermKind::InputCharacter, _, target) if term.value == 0 => {
                let outcome = target.map_or("pushes 0".into(), |target| format!("sets {target} to 0"));
                format!("finds the input at its end, and {outcome}")
            }
            (TermKind::InputCharacter, ..) if let Some(character) = character => {
                format!("reads {character} ({value}) from the input {into}")
            }
            (TermKind::InputCharacter | TermKind::InputNumber, ..) => {
                format!("reads {value} from the input {into}")
            }
            (_, Some(source), None) => format!("pushes {value} from {source} {into}"),
            (_, None, None) => format!("pushes {value}"),
            (_, Some(source), Some(_)) => format!("copies {value} from {source} {into}"),
            (TermKind::Place(_), None, Some(_)) => format!("pops {value} from the stack {into}"),
            (TermKind::Constant, None, Some(target)) => format!("sets {target} to the constant {value}"),
            (_, None, Some(target)) => format!("sets {target} to {value}"),
        }
    }

    fn by_way_of(&self, pointers: impl IntoIterator<Item = Place>) -> String {
        let mut names: Vec<String> =
            pointers.into_iter().filter_map(|place| self.terms.place_name(place)).collect();
        names.dedup();
        if names.is_empty() { String::new() } else { format!(", by way of {}", names.join(" and ")) }
    }

    fn test(&self, term: &Term) -> String {
        let shown = |term| self.terms.with_value(term);
        let test = match &term.kind {
            TermKind::Binary(Operator::Subtract, operands) => {
                format!("compares {} with {}", shown(&operands[0]), shown(&operands[1]))
            }
            _ => format!("tests {}", shown(term)),
        };
        let flags = self.step.writes.iter().filter(|write| self.program.architecture().is_flag(write.place));
        let flags: Vec<String> =
            flags.map(|write| format!("{} = {}", self.program.place_name(write.place), write.new)).collect();
        if flags.is_empty() { test } else { format!("{test}, so {}", flags.join(", ")) }
    }

    fn print(&self, term: Option<&Term>) -> String {
        let source = term.and_then(|term| match term.place() {
            Some(place) if self.step.is_stack_cell(place) => Some("the stack".into()),
            _ => self.terms.label(term),
        });
        let from = source.map_or(String::new(), |source| format!(" from {source}"));
        format!("prints \"{}\"{from}", printed(&self.step.output))
    }

    /// The location of the instruction that a skip to `target` passes over.
    fn skipped(&self, target: u32) -> String {
        let statements = self.program.statements();
        let next =
            statements.iter().map(|statement| statement.address).find(|&next| next > self.step.address);
        next.filter(|&next| next < target)
            .map_or("the next instruction".into(), |next| self.program.location(next))
    }

    pub fn jump(&self, jump: StepJump) -> String {
        let (program, StepJump { kind, target, taken, .. }) = (self.program, jump);
        let verb = |past, future| if self.terms.tense == Tense::Next { future } else { past };
        let address = program.architecture().code_address(target);
        let destination = match (program.code_name(target), program.line_at(target)) {
            (Some(name), _) => name.into(),
            (None, Some(line)) => format!("{address} (line {line})"),
            (None, None) => format!("{address}, outside the program"),
        };
        let (jumped, stayed) = (verb("jumped", "will jump"), verb("did not jump", "will not jump"));
        match (kind, taken) {
            (Control::Skip, true) => format!("{} {}", verb("skipped", "will skip"), self.skipped(target)),
            (Control::Skip, false) => {
                format!("{} to {}", verb("went on", "will go on"), self.skipped(target))
            }
            (Control::Call, true) => format!("{}calls {destination}", self.saved_return_address()),
            (Control::Call, false) => verb("did not call", "will not call").into(),
            (Control::Return, true) => self.returns(jump),
            (Control::Return, false) => verb("did not return", "will not return").into(),
            (Control::Indirect, true) => {
                let pointer = self.step.reads.last().and_then(|read| read.place);
                format!("{jumped} to {destination}{}", self.by_way_of(pointer))
            }
            // Its target was never worked out.
            (Control::Indirect, false) => stayed.into(),
            (_, true) => format!("{jumped} to {destination}"),
            (_, false) => format!("{stayed} to {destination}"),
        }
    }

    fn saved_return_address(&self) -> String {
        let Some(saved) = self.step.result() else { return String::new() };
        let pushes = self.step.writes.iter().filter(|write| self.step.is_stack_cell(write.place)).count();
        match self.terms.place_name(saved.place) {
            Some(name) => format!("keeps the return address in {name} and "),
            None if pushes == 1 && saved.new >= 0 => format!("pushes the return address {} and ", saved.new),
            None => "pushes the return address and ".into(),
        }
    }

    fn returns(&self, StepJump { target, is_stray, expected_target, .. }: StepJump) -> String {
        if is_stray {
            let expected =
                expected_target.map_or(String::new(), |address| format!("; the call left {address}"));
            return format!("takes {target}, which is no return address, and goes there{expected}");
        }
        let pops = self.step.places().any(|place| self.step.is_stack_cell(place));
        let pops = if pops { format!("pops {target} and ") } else { String::new() };
        let function = self.program.function_at(target).map_or(String::new(), |name| format!(" in {name}"));
        format!("{pops}returns to {}{function}", self.program.location(target))
    }
}

/// What was lost between the true result of `term` and the value that was stored.
fn loss(term: &Term, stored: i64) -> String {
    match &term.kind {
        TermKind::Binary(..) if term.value != stored.into() => {
            format!(", which wraps to {}", in_prose(stored))
        }
        _ if term.value != stored.into() => format!(", which holds it as {}", in_prose(stored)),
        TermKind::Binary(Operator::Divide, operands) => {
            match operands.each_ref().map(|operand| operand.value) {
                [dividend, divisor] if term.value * divisor == dividend => String::new(),
                [dividend, divisor] if (dividend < 0) == (divisor < 0) => ", rounded down".into(),
                _ => ", rounded towards 0".into(),
            }
        }
        _ => String::new(),
    }
}
