//! Every statement in an answer is true of the run.
//!
//! The judge is a second debugger that steps through the run, and that tries what other values would have done.

use std::sync::Arc;

use crate::backend::testing::{any_source, any_source_described, assembled, for_any, program};
use crate::backend::{
    Action, Cause, Control, Debugger, Event, Link, Location, Options, Place, Program, Question, Setup,
    Source, Step, Term, TermKind,
};
use crate::commands::reply::{ReplyKind, WhyRow};
use crate::commands::why::table;

/// Steps with several results, words of two cells, pointers, a stack, texts, and loops that end.
const SEVERAL_RESULTS: &str = r#"
word = { bits = 16 }
bank = "R0..R3"
registers = ["SP"]
memory = { cells = 200, bits = 8, order = "little" }
stack = { pointer = "SP", grows = "down", points = "top" }
data = "DAT"
flags = { Z = "zero" }
[instructions]
"SET {d: register}, {n: number}" = "d = n"
"BOTH {d: register}, {e: register}" = "d = 2; e = d"
"SWAP {d: register}, {e: register}" = "let t = d; d = e; e = t"
"ADD {d: register}, {a: address}" = { does = "d = d + word[a]", sets = "Z" }
"DEC {d: register}" = { does = "d = d - 1", sets = "Z" }
"NEXT {d: register}, {p: register}" = "d = d + word[p]; p = p + 2"
"PUT {d: register}, {p: register}" = "word[p] = d"
"ST {d: register}, {a: address}" = "word[a] = d"
"DIV {d: register}, {e: register}" = "d = d / e"
"PUSH {d: register}" = "push d"
"POP {d: register}" = "d = pop"
"BASE" = "SP = 150"
"OUT {d: register}, {e: register}" = "print d; e = e + 1"
"SAY {a: address}" = "print_text a"
"JMP {x: address}" = "goto x"
"JZ {x: address}" = "if Z then goto x"
"JR {d: register}" = "goto d & 7"
"LOOP {d: register}, {x: address}" = "d = d + 16384; if d > 16383 then goto x"
"END {d: register}" = "if d > 2 then halt"
"#;

/// Past this many known steps, `rounds` looks no further ahead.
const AHEAD: u64 = 1100;

struct Judge {
    program: Arc<Program>,
    /// It stands at the step at which the questions are asked.
    asked: Debugger,
    /// The steps up to there.
    steps: Vec<Step>,
    /// The calls in progress before each step, and after the last.
    depths: Vec<usize>,
}

fn debugger_at(program: &Arc<Program>, step: u64) -> Debugger {
    let setup = Setup { input: "1 2 0 7 1 3 5".into(), input_ended: true, ..Setup::default() };
    let mut debugger = Debugger::with_setup(program.clone(), setup).unwrap();
    debugger.seek(step);
    debugger
}

fn reads(step: &Step) -> impl Iterator<Item = Place> {
    step.reads.iter().chain(&step.pointers).filter_map(|read| read.place)
}

/// Gives a place another value, unless it follows from a register.
fn disturb(debugger: &mut Debugger, place: Place) -> bool {
    debugger.write(place, i64::from(debugger.read(place) == 0)).is_ok()
}

/// The text between two marks.
fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

/// The places from before a step that a term of its action number `index` is made from; `None` if it does not say.
fn ingredients(step: &Step, index: usize, term: &Term) -> Option<Vec<Place>> {
    let mut places = Vec::new();
    for leaf in term.leaves() {
        let is_same =
            |action: &Action| matches!(action, Action::Store { place, .. } if Some(*place) == leaf.place());
        let stored = step.actions[..index].iter().rposition(is_same);
        match (&leaf.kind, stored) {
            (TermKind::Derived, _) => return None,
            (_, Some(earlier)) if step.actions[earlier].term()?.value == leaf.value => {
                places.extend(ingredients(step, earlier, step.actions[earlier].term()?)?);
                // The two may only happen to be equal.
                let old = step
                    .reads
                    .iter()
                    .any(|read| read.place == leaf.place() && i128::from(read.value) == leaf.value);
                places.extend(leaf.place().filter(|_| old));
            }
            (_, Some(earlier)) => {
                places.extend(
                    ingredients(step, earlier, step.actions[earlier].term()?)?
                        .into_iter()
                        .chain(leaf.place()),
                );
            }
            (_, None) => places.extend(leaf.place()),
        }
    }
    Some(places)
}

impl Judge {
    fn new(program: Arc<Program>, limit: u64) -> Judge {
        let mut replay = debugger_at(&program, 0);
        let (mut steps, mut depths) = (Vec::new(), vec![0]);
        while let Some(step) = replay.next_step().filter(|step| step.number <= limit) {
            replay.seek(step.number);
            depths.push(replay.frames().len() - 1);
            steps.push(step);
        }
        let mut asked = debugger_at(&program, limit + AHEAD);
        asked.seek(steps.len() as u64);
        Judge { program, asked, steps, depths }
    }

    fn now(&self) -> u64 {
        self.steps.len() as u64
    }

    fn step(&self, number: u64) -> &Step {
        &self.steps[number as usize - 1]
    }

    /// The steps strictly between two.
    fn inside(&self, after: u64, before: u64) -> &[Step] {
        &self.steps[after as usize..before as usize - 1]
    }

    fn writes(&self, step: &Step, place: Place) -> bool {
        step.writes.iter().any(|write| self.program.architecture().overlap(write.place, place))
    }

    /// For each cell of a place, its last write before a step, or 0.
    fn last_writes(&self, place: Place, before: u64) -> Vec<u64> {
        let count = self.program.architecture().cells();
        let cells = match place {
            Place::Memory { address, cells, .. } => {
                (0..cells.into()).map(|offset: u32| Place::cell((address + offset) % count)).collect()
            }
            _ => vec![place],
        };
        let last = |cell| self.inside(0, before).iter().rfind(|step| self.writes(step, cell));
        cells.into_iter().map(|cell| last(cell).map_or(0, |step| step.number)).collect()
    }

    fn questions(&self, choice: usize) -> Vec<Question> {
        let written = self.steps.iter().rev().flat_map(|step| &step.writes).map(|write| write.place);
        let mut places: Vec<Place> = Vec::new();
        for place in written.chain(self.program.variables().map(|(_, place)| place)) {
            places.extend(Some(place).filter(|place| !places.contains(place)));
        }
        let statements = self.program.statements();
        let address = |index: usize| statements[(choice + index) % statements.len()].address;
        let mut questions: Vec<Question> = places.into_iter().take(5).map(Question::Value).collect();
        questions.extend([0, 3].map(|index| Question::Code(Location::Address(address(index)))));
        questions
            .extend(self.steps.iter().any(|step| !step.output.is_empty()).then_some(Question::LastOutput));
        questions.extend(self.asked.fault().map(|_| Question::Fault));
        questions
    }

    fn check(&self, question: &Question, data_only: bool) {
        let ask = if data_only { Debugger::why_data } else { Debugger::why };
        let answer = ask(&self.asked, question.clone(), &mut ()).unwrap();
        let last = |is_wanted: &dyn Fn(&Step) -> bool| self.steps.iter().rfind(|step| is_wanted(step));
        let subject = match question {
            Question::LastOutput => last(&|step| !step.output.is_empty()),
            Question::Code(Location::Address(address)) => last(&|step| step.address == *address),
            _ => None,
        };
        let end =
            subject.filter(|_| *question == Question::LastOutput).map_or(self.now(), |step| step.number);
        for cause in &answer.causes {
            if cause.link == Link::Subject && *question != Question::Fault {
                assert_eq!(cause.source, Source::Step(subject.unwrap().number), "the subject");
            }
            self.check_cause(cause, None, end + 1);
        }
        assert!(!answer.is_unreachable || subject.is_none(), "a line that ran is called unreachable");
        if let (&Question::Value(place), true) = (question, data_only) {
            self.check_exact(place, &answer.causes);
        }
        let ReplyKind::Why(rows) = table(&self.asked, &answer, &mut ()).unwrap().kind else { panic!() };
        rows.iter().for_each(|row| self.check_row(row, end));
    }

    /// `effect` is the number of the step that depends on the cause, and `parent` is that step if it has run.
    fn check_cause(&self, cause: &Cause, parent: Option<&Step>, effect: u64) {
        let number = match cause.source {
            Source::Step(number) | Source::Repeat(number) | Source::Advance(number) | Source::Cut(number) => {
                number
            }
            _ => 0,
        };
        let earlier =
            self.inside(0, effect).iter().filter(|step| Some(step.address) == parent.map(|own| own.address));
        let effects: Vec<(Option<&Step>, u64)> = match cause.of_earlier_round {
            true => earlier.map(|step| (Some(step), step.number)).collect(),
            false => vec![(parent, effect)],
        };
        let holds = |&(parent, effect): &(Option<&Step>, u64)| {
            number < effect && self.bears(cause, number, parent, effect)
        };
        assert!(effects.iter().any(holds), "{:?} of step {effect} is not {:?}", cause.link, cause.source);
        if let Source::Step(number) = cause.source {
            cause.causes.iter().for_each(|inner| self.check_cause(inner, Some(self.step(number)), number));
        }
    }

    /// Whether a cause, which is step `number` or else a start value, bears on the step `effect` as it says.
    fn bears(&self, cause: &Cause, number: u64, parent: Option<&Step>, effect: u64) -> bool {
        let jump = || self.step(number).jump;
        // A halt that did not happen is no jump.
        let can_jump = || {
            let statement = self.program.statement_at(self.step(number).address);
            jump().is_some() || statement.is_some_and(|own| own.control == Control::Branch)
        };
        let depth = |step: u64| self.depths[step as usize - 1];
        let runs = |address: u32| self.inside(number, effect).iter().any(|step| step.address == address);
        match (cause.link, cause.source) {
            (Link::Value(place), source) => {
                let last_writes = self.last_writes(place, effect);
                let is_start = |own: Place, value: i64| {
                    value == debugger_at(&self.program, 0).read(own)
                        && self.last_writes(own, effect).iter().all(|&write| write == 0)
                        && (own == place || last_writes.iter().any(|&write| write > 0))
                };
                parent.is_none_or(|parent| reads(parent).any(|read| read == place))
                    && last_writes.contains(&number)
                    && !matches!(source, Source::Start { place, value } if !is_start(place, value))
            }
            (Link::Branch, _) => {
                let again = |step: &Step| {
                    step.address == self.step(number).address && depth(step.number) == depth(number)
                };
                can_jump() && depth(number) == depth(effect) && !self.inside(number, effect).iter().any(again)
            }
            (Link::Call, _) => (number + 1..=effect).all(|step| depth(step) > depth(number)),
            (Link::Jump, _) => jump().is_some_and(|jump| jump.taken) && depth(number + 1) == depth(effect),
            (Link::Avoided { address, place, ends_loop, .. }, _) => {
                can_jump()
                    && !runs(address)
                    && parent.is_none_or(|parent| parent.address != address)
                    && !(ends_loop && runs(self.step(number).address))
                    && place.is_none_or(|place| self.would_write(number, address, place))
            }
            (Link::Code, _) => {
                let address = parent.map_or(self.asked.address(), |parent| parent.address);
                (address..address + 8).any(|cell| self.writes(self.step(number), Place::cell(cell)))
            }
            (Link::Halt, _) => self.step(number).halted,
            (Link::Unused, _) => self.is_unused(number),
            _ => true,
        }
    }

    /// Sends the run to `address` after a step, to see what the instruction there writes.
    fn would_write(&self, number: u64, address: u32, place: Place) -> bool {
        let mut trial = debugger_at(&self.program, number);
        trial.jump(Location::Address(address)).unwrap();
        trial.next_step().is_none_or(|step| {
            self.writes(&step, place) || step.actions.iter().any(|action| matches!(action, Action::Decide(_)))
        })
    }

    /// Whether the run reads the same values and ends the same way, given other results for a step.
    fn is_unused(&self, number: u64) -> bool {
        let mut trial = debugger_at(&self.program, number);
        for write in self.step(number).writes.iter().filter(|write| write.is_result) {
            disturb(&mut trial, write.place);
        }
        trial.seek(self.now());
        let seen =
            |step: &Step| (step.address, step.reads.clone(), step.pointers.clone(), step.output.clone());
        let steps: Vec<Step> = trial.past_steps(number + 1..=self.now()).collect();
        steps.iter().map(seen).eq(self.inside(number, self.now() + 1).iter().map(seen))
            && trial.fault().is_some() == self.asked.fault().is_some()
    }

    /// The last write of a place has as its causes all that changes it, and only what it was made from.
    fn check_exact(&self, place: Place, causes: &[Cause]) {
        let [Cause { source: Source::Step(number), causes, .. }] = causes else { return };
        let step = self.step(*number);
        let direct = causes.iter().filter(|cause| !cause.of_earlier_round);
        let named: Vec<Place> = direct
            .filter_map(|cause| if let Link::Value(place) = cause.link { Some(place) } else { None })
            .collect();
        let architecture = self.program.architecture();
        for read in reads(step).filter(|&read| !named.iter().any(|&own| architecture.overlap(own, read))) {
            let mut trial = debugger_at(&self.program, number - 1);
            let result =
                |step: &Step| step.writes.iter().rfind(|write| write.place == place).map(|write| write.new);
            if disturb(&mut trial, read)
                && let Some(other) = trial.next_step().filter(|other| other.instruction == step.instruction)
                && result(&other).is_some()
                && other
                    .writes
                    .iter()
                    .map(|write| write.place)
                    .eq(step.writes.iter().map(|write| write.place))
            {
                assert_eq!(result(&other), result(step), "{read:?} is a cause of {place:?} at step {number}");
            }
        }
        let is_own = |action: &Action| matches!(action, Action::Store { place: own, .. } if *own == place);
        let Some(last) = step.actions.iter().rposition(is_own) else { return };
        let mut allowed: Vec<Place> = step.pointers.iter().filter_map(|read| read.place).collect();
        for (index, action) in step.actions[..=last].iter().enumerate() {
            if index == last || matches!(action, Action::Decide(_)) {
                let Some(places) = ingredients(step, index, action.term().unwrap()) else { return };
                allowed.extend(places);
            }
        }
        assert!(
            named.iter().all(|place| allowed.contains(place)),
            "step {number} made {place:?} from {allowed:?}, not {named:?}"
        );
    }

    /// `end` is the step that the question is about.
    fn check_row(&self, row: &WhyRow, end: u64) {
        let text = row.text.as_str();
        let start = text.strip_suffix(" since the start").and_then(|rest| rest.rsplit_once(" has been "));
        let has_lasted = start.is_some();
        if let Some((name, value)) =
            start.or(text.strip_suffix(" at the start").and_then(|rest| rest.rsplit_once(" was ")))
        {
            let place = self.asked.place(name.rsplit(' ').next().unwrap()).unwrap();
            assert_eq!(debugger_at(&self.program, 0).read(place).to_string(), value, "{text}");
            let is_written = self.last_writes(place, end + 1).iter().any(|&write| write > 0);
            assert!(!has_lasted || (!is_written && self.asked.read(place).to_string() == value), "{text}");
            return;
        }
        if let Some(name) = between(text, "the text ", " was declared") {
            return assert_eq!(row.line, self.program.data_symbol(name).map(|symbol| symbol.span.line));
        }
        let Some(step) = row.step.map(|number| self.step(number)) else { return };
        assert_eq!((row.line, row.wrapped), (step.line, step.had(Event::Overflow)), "{text}");
        let line = |words: &str| words.rsplit(' ').next().unwrap().parse::<usize>().unwrap();
        if let Some((words, _)) =
            text.split_once(", which writes").filter(|_| text.contains("was jumped over"))
        {
            let jump = step.jump.unwrap();
            let is_passed = self
                .program
                .statements_on(line(words))
                .any(|own| (step.address..jump.target).contains(&own.address));
            assert!(jump.taken && is_passed, "{text}");
        }
        if let Some(words) = between(text, "the loop ended before ", " wrote ") {
            assert!(
                self.inside(0, step.number).iter().any(|earlier| earlier.line == Some(line(words))),
                "{text}"
            );
        }
        if text.contains(", which wrapped from ") {
            let mut writers = reads(step).flat_map(|place| self.last_writes(place, step.number));
            assert!(writers.any(|number| number > 0 && self.step(number).had(Event::Overflow)), "{text}");
        }
        if let Some(when) = between(text, "↻ ", ", ")
            .filter(|when| ["in ", "on ", "the first"].iter().any(|own| when.starts_with(own)))
        {
            self.check_counts(step, when, text);
        }
    }

    /// Compares a row's counts with the table of `rounds`, and that with the steps.
    fn check_counts(&self, step: &Step, when: &str, text: &str) {
        let mut other = debugger_at(&self.program, self.asked.known_steps());
        other.seek(step.number - 1);
        let table = other.rounds(Some(Location::Address(step.address)), &mut ()).unwrap();
        let from = table.rounds.first().map_or(0, |first| first.start);
        let to = table.rounds.last().map_or(0, |last| last.end.min(self.now()));
        let steps = || self.steps.iter().filter(|own| from < own.number && own.number <= to);
        let calls = self.steps.iter().any(|own| own.jump.is_some_and(|jump| jump.kind == Control::Call));
        if when != "on the way" {
            let (round, count) =
                when.split_once(" of ").map_or((when, None), |(round, count)| (round, Some(count)));
            let round =
                if round.contains("first") { 1 } else { round.rsplit(' ').next().unwrap().parse().unwrap() };
            let listed = table.rounds.iter().find(|own| own.start < step.number && step.number <= own.end);
            assert_eq!(listed.map(|own| own.number), Some(round), "{text}");
            assert!(
                count.is_none_or(|count| count == table.count.to_string()),
                "{text}: {} rounds",
                table.count
            );
            let heads = steps().filter(|own| own.address == table.head && own.number <= step.number);
            assert!(calls || heads.count() as u64 == round, "{text}");
        }
        let own = || steps().filter(|own| own.address == step.address);
        let wraps = own().filter(|own| own.had(Event::Overflow)).count();
        if text.ends_with("it wrapped every time") {
            assert_eq!((wraps, wraps as u64), (own().count(), table.count), "{text}");
        } else if let Some(count) = between(text, "; it", " times") {
            assert_eq!(count.rsplit(' ').next(), Some(&*wraps.to_string()), "{text}");
        }
    }
}

fn check_answers(program: Arc<Program>, limit: u64, choice: usize) {
    let judge = Judge::new(program, limit);
    for question in judge.questions(choice) {
        judge.check(&question, false);
        if !matches!(question, Question::Code(_)) {
            judge.check(&question, true);
        }
    }
}

#[test]
fn every_statement_is_true_on_every_machine() {
    for_any(40, (any_source(), 1..70_u64, 0..16_usize), |(source, limit, choice)| {
        check_answers(program(&source), limit, choice);
    });
}

#[test]
fn every_statement_is_true_where_a_step_has_several_results() {
    let options = Options::default().machine_description(SEVERAL_RESULTS).unwrap();
    for_any(
        30,
        (any_source_described(SEVERAL_RESULTS), 1..70_u64, 0..16_usize),
        |(source, limit, choice)| {
            check_answers(Arc::new(assembled(&source, options.clone())), limit, choice);
        },
    );
}
