//! The sentence for a step that comes with its formulas, as those of described machines do.

use super::format::{self, in_prose};
use crate::backend::text::expression::Operator;
use crate::backend::text::printable;
use crate::backend::vm::exec::bus::Origin;
use crate::backend::vm::exec::effects::{Effects, Jump};
use crate::backend::vm::exec::working::{Clause, Term, Working};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

pub struct Narrator<'a> {
    pub program: &'a Program,
    pub effects: &'a Effects,
    pub working: &'a Working,
    /// The step has not run yet.
    pub is_next: bool,
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Subtract => "−",
        Operator::Multiply => "×",
        Operator::Divide => "÷",
        other => other.spelling(),
    }
}

/// What a comparison says where it holds, and where it does not.
fn relation(operator: Operator) -> Option<[&'static str; 2]> {
    Some(match operator {
        Operator::Equal => ["is", "is not"],
        Operator::Unequal => ["is not", "is"],
        Operator::Less => ["is less than", "is not less than"],
        Operator::AtMost => ["is at most", "is more than"],
        Operator::Greater => ["is more than", "is not more than"],
        Operator::AtLeast => ["is at least", "is less than"],
        _ => return None,
    })
}

fn is_question(term: &Term) -> bool {
    matches!(term, Term::Binary { operator, .. } if relation(*operator).is_some() || matches!(operator, Operator::And | Operator::Or))
}

/// Joins a reason and what follows from it.
fn so(reason: &str, action: &str) -> String {
    let is_formula = action.split(' ').nth(1) == Some("=");
    format!("{reason}, so {}{action}", if is_formula { "" } else { "it " })
}

impl Narrator<'_> {
    pub fn tell(&self) -> String {
        let clauses = &self.working.clauses;
        let mut parts = Vec::new();
        // A condition, and whether it held, until it is clear what came of it.
        let mut reason: Option<(String, bool)> = None;
        // A test lists all the flags that the step has set.
        let tests = clauses.iter().any(|clause| matches!(clause, Clause::Tests(_)));
        let is_listed = |clause: &Clause| {
            tests
                && matches!(clause, Clause::Stores { place, .. } if self.program.architecture.is_flag(*place))
        };
        for clause in clauses.iter().filter(|clause| !self.keeps_return_address(clause) && !is_listed(clause))
        {
            let action = match clause {
                Clause::Decides { term, holds } => {
                    let finding = self.finding(term);
                    reason = Some((
                        reason.map_or(finding.clone(), |(earlier, _)| format!("{earlier} and {finding}")),
                        *holds,
                    ));
                    continue;
                }
                Clause::Stores { place, term, stored } => self.store(*place, term, *stored),
                Clause::Tests(term) => self.test(term),
                Clause::Prints(term) => self.print(Some(term)),
            };
            match reason.take() {
                Some((finding, true)) => parts.push(so(&finding, &action)),
                Some((finding, false)) => parts.extend([finding, action]),
                None => parts.push(action),
            }
        }
        let prints_text = !self.effects.output.is_empty()
            && !clauses.iter().any(|clause| matches!(clause, Clause::Prints(_)));
        let endings = [
            prints_text.then(|| self.print(None)),
            self.effects.jump.map(|jump| self.jump(jump)),
            self.working.halts.then(|| "halts the program".into()),
        ];
        let endings: Vec<String> = endings.into_iter().flatten().collect();
        match (reason, endings.join(" and ")) {
            (Some((finding, _)), ending) if !ending.is_empty() => parts.push(so(&finding, &ending)),
            (Some((finding, _)), _) if parts.is_empty() => parts.push(so(&finding, "does nothing")),
            (_, ending) => parts.extend((!ending.is_empty()).then_some(ending)),
        }
        if parts.is_empty() {
            let popped = self.effects.places().find(|&place| self.is_on_stack(place));
            return popped.map_or("does nothing".into(), |_| "pops a value, and drops it".into());
        }
        parts.join("; ")
    }

    /// What decided the step's way, if anything did.
    pub fn reason(&self) -> Option<String> {
        let findings: Vec<String> = self.working.conditions().map(|term| self.finding(term)).collect();
        (!findings.is_empty()).then(|| findings.join(" and "))
    }

    fn is_on_stack(&self, place: Place) -> bool {
        self.effects.is_stack_cell(&self.program.architecture, place)
    }

    /// The call itself says where its return address goes.
    fn keeps_return_address(&self, clause: &Clause) -> bool {
        self.effects.called
            && matches!(clause, Clause::Stores { term: Term::Value { origin: Origin::Constant, .. }, place, .. } if self.effects.result().is_some_and(|write| write.place == *place))
    }

    fn name(&self, origin: Origin) -> Option<String> {
        match origin {
            Origin::Place(place) if !self.is_on_stack(place) => Some(self.program.place_name(place)),
            Origin::Input => Some("input".into()),
            Origin::Place(_) | Origin::Constant => None,
        }
    }

    /// A formula with the names of its values, or with the values themselves.
    fn formula(&self, term: &Term, named: bool) -> String {
        match term {
            Term::Value { origin, value } => {
                self.name(*origin).filter(|_| named).unwrap_or_else(|| in_prose(*value))
            }
            Term::Binary { operator, sides, .. } => {
                let side = |index: usize| {
                    let text = self.formula(&sides[index], named);
                    let needs_brackets = match &sides[index] {
                        Term::Binary { operator: inner, .. } => {
                            index == 1 || inner.precedence() < operator.precedence()
                        }
                        Term::Value { .. } => index == 1 && text.starts_with('−'),
                    };
                    if needs_brackets { format!("({text})") } else { text }
                };
                format!("{} {} {}", side(0), symbol(*operator), side(1))
            }
        }
    }

    /// "A + x = 3 + 4 = 7".
    fn worked_out(&self, term: &Term) -> String {
        let mut stages = vec![self.formula(term, true), self.formula(term, false), in_prose(term.value())];
        stages.dedup();
        stages.join(" = ")
    }

    /// "A (3)".
    fn with_value(&self, term: &Term) -> String {
        let (formula, value) = (self.formula(term, true), in_prose(term.value()));
        if formula == value { value } else { format!("{formula} ({value})") }
    }

    fn flag_name(&self, term: &Term) -> Option<String> {
        match term {
            Term::Value { origin: Origin::Place(place), .. } if self.program.architecture.is_flag(*place) => {
                Some(self.program.place_name(*place))
            }
            _ => None,
        }
    }

    /// What is true of a condition.
    fn finding(&self, term: &Term) -> String {
        let holds = term.value() != 0;
        let Term::Binary { operator, sides, .. } = term else {
            return match self.flag_name(term) {
                Some(flag) => format!("{flag} is {}", if holds { "set" } else { "clear" }),
                None => format!("{} is {}0", self.with_value(term), if holds { "not " } else { "" }),
            };
        };
        let is_constant = |side: &Term| matches!(side, Term::Value { origin: Origin::Constant, .. });
        let [left, right] = &**sides;
        match (operator, relation(*operator)) {
            (Operator::And | Operator::Or, _) => {
                format!("{} and {}", self.finding(left), self.finding(right))
            }
            // `!x` is `0 == x`.
            (Operator::Equal, _) if is_constant(left) && left.value() == 0 && !is_constant(right) => {
                self.finding(right)
            }
            (_, Some(_)) if is_constant(right) && self.flag_name(left).is_some() => self.finding(left),
            (_, Some(_)) if self.flag_name(left).and(self.flag_name(right)).is_some() => {
                format!("{} and {}", self.finding(left), self.finding(right))
            }
            (_, Some([yes, no])) => {
                let words = if holds { yes } else { no };
                let subject = if words == "is" && is_constant(right) {
                    self.formula(left, true)
                } else {
                    self.with_value(left)
                };
                let subject = if subject == in_prose(right.value()) && words == "is" {
                    "the value".into()
                } else {
                    subject
                };
                format!("{subject} {words} {}", self.with_value(right))
            }
            (_, None) => self.worked_out(term),
        }
    }

    /// ", by way of p", where the step followed pointers.
    fn pointers(&self) -> String {
        let mut names: Vec<String> =
            self.effects.addresses.iter().filter_map(|read| self.name(read.origin)).collect();
        names.dedup();
        if names.is_empty() { String::new() } else { format!(", by way of {}", names.join(" and ")) }
    }

    fn store(&self, place: Place, term: &Term, stored: Option<i64>) -> String {
        let architecture = &self.program.architecture;
        let (target, shown) = (self.program.place_name(place), in_prose(term.value()));
        let Some(stored) = stored else {
            return format!("drops {}, as {target} never changes", self.worked_out(term));
        };
        let is_pushed = self.is_on_stack(place);
        let is_flag = architecture.is_flag(place);
        let action = match term {
            _ if is_flag && term.origins().iter().all(|&origin| origin == Origin::Constant) => {
                format!("{} {target}", if stored == 0 { "clears" } else { "sets" })
            }
            _ if is_question(term) && is_pushed => so(&self.finding(term), &format!("pushes {stored}")),
            _ if is_question(term) => so(&self.finding(term), &format!("{target} = {stored}")),
            Term::Binary { .. } if is_pushed => format!("pushes {}", self.worked_out(term)),
            Term::Binary { .. } => format!("{target} = {}", self.worked_out(term)),
            Term::Value { origin: Origin::Input, .. } => {
                let onto = if is_pushed { "onto the stack".into() } else { format!("into {target}") };
                match format::character(term.value() as u32).filter(|_| self.working.reads_characters) {
                    Some(_) if term.value() == 0 => format!("finds the input at its end, and puts 0 {onto}"),
                    Some(character) => format!("reads {character} ({shown}) from the input {onto}"),
                    None => format!("reads {shown} from the input {onto}"),
                }
            }
            Term::Value { origin, .. } => match (self.name(*origin), is_pushed) {
                (Some(from), true) => format!("pushes {shown} from {from} onto the stack"),
                (None, true) => format!("pushes {shown}"),
                (Some(from), false) => format!("copies {shown} from {from} into {target}"),
                (None, false) if *origin == Origin::Constant => format!("sets {target} to {shown}"),
                (None, false) => format!("pops {shown} from the stack into {target}"),
            },
        };
        let ending = match term {
            _ if is_flag => String::new(),
            Term::Binary { .. } if stored != term.value() => format!(", which wraps to {}", in_prose(stored)),
            Term::Binary { operator: Operator::Divide, sides, .. }
                if sides[0].value().checked_rem(sides[1].value()) != Some(0) =>
            {
                ", without the remainder".into()
            }
            Term::Value { .. } if stored != term.value() => {
                format!(", which holds it as {}", in_prose(stored))
            }
            _ => String::new(),
        };
        let touches_memory = |term: &Term| {
            term.origins().into_iter().any(|origin| matches!(origin, Origin::Place(Place::Memory { .. })))
        };
        let pointers =
            if place.address().is_some() || touches_memory(term) { self.pointers() } else { String::new() };
        format!("{action}{ending}{pointers}")
    }

    fn test(&self, term: &Term) -> String {
        let architecture = &self.program.architecture;
        let action = match term {
            Term::Binary { operator: Operator::Subtract, sides, .. } => {
                format!("compares {} with {}", self.with_value(&sides[0]), self.with_value(&sides[1]))
            }
            _ => format!("tests {}", self.with_value(term)),
        };
        let flags = self.effects.writes.iter().filter(|write| architecture.is_flag(write.place));
        let flags: Vec<String> =
            flags.map(|write| format!("{} = {}", self.program.place_name(write.place), write.new)).collect();
        if flags.is_empty() { action } else { format!("{action}, so {}", flags.join(", ")) }
    }

    fn print(&self, term: Option<&Term>) -> String {
        let output = &self.effects.output;
        let text = output.strip_suffix('\n').filter(|text| !text.is_empty()).unwrap_or(output);
        let from = match term {
            Some(Term::Value { origin: Origin::Place(place), .. }) if self.is_on_stack(*place) => {
                " from the stack".into()
            }
            Some(Term::Value { origin: Origin::Constant, .. }) | None => String::new(),
            Some(term) => format!(" from {}", self.formula(term, true)),
        };
        format!("prints \"{}\"{from}", printable::clipped(text, 40))
    }

    fn jump(&self, Jump { kind, target, taken, .. }: Jump) -> String {
        let program = self.program;
        let verb = |last: &'static str, next: &'static str| if self.is_next { next } else { last };
        let address = program.architecture.code_address(target);
        let destination = match (program.code_name(target), program.line_at(target)) {
            (Some(name), _) => name.into(),
            (None, Some(line)) => format!("{address} (line {line})"),
            (None, None) => format!("{address}, outside the program"),
        };
        let skipped = || {
            let later =
                program.listing.statements.iter().find(|statement| statement.address > self.effects.address);
            later
                .filter(|statement| statement.address < target)
                .map_or("the next instruction".into(), |statement| program.location(statement.address))
        };
        let source = self.effects.reads.last().and_then(|read| self.name(read.origin));
        match (kind, taken) {
            (Control::Skip, true) => format!("{} {}", verb("skipped", "will skip"), skipped()),
            (Control::Skip, false) => format!("{} to {}", verb("went on", "will go on"), skipped()),
            (Control::Call, true) => match self.effects.result() {
                Some(write) if self.is_on_stack(write.place) => {
                    format!("pushes the return address and calls {destination}")
                }
                Some(write) => format!(
                    "keeps the return address in {} and calls {destination}",
                    program.place_name(write.place)
                ),
                None => format!("calls {destination}"),
            },
            (Control::Call, false) => verb("did not call", "will not call").into(),
            (Control::Return, true) => format!("returns to {}", program.location(target)),
            (Control::Return, false) => verb("did not return", "will not return").into(),
            (Control::Indirect, true) => {
                format!(
                    "{} to {destination}{}",
                    verb("jumped", "will jump"),
                    source.map_or(String::new(), |name| format!(", by way of {name}"))
                )
            }
            (Control::Indirect, false) => verb("did not jump", "will not jump").into(),
            (_, true) => format!("{} to {destination}", verb("jumped", "will jump")),
            (_, false) => format!("{} to {destination}", verb("did not jump", "will not jump")),
        }
    }
}
