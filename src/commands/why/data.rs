//! `why/data`: the trail behind a value as one tree, without the branches.

use crate::backend::debugger::{Debugger, Monitor};
use crate::backend::timeline::history::History;
use crate::backend::timeline::provenance::{Cause, Link, Node};
use crate::backend::timeline::search::Cancelled;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;
use crate::commands::reply::Reply;
use crate::support::counted;

/// Deeper branches are not indented further, so that their sentences stay in view.
const MAX_INDENT: usize = 6;

struct Narrator<'a> {
    program: &'a Program,
    history: &'a History,
    nodes: &'a [Node],
    /// For each node, whether it and its earlier rounds have a row yet.
    told: Vec<bool>,
    folds_told: Vec<bool>,
    rows: Vec<(Option<u64>, Vec<String>)>,
}

pub fn reply(debugger: &Debugger, place: Place, monitor: &mut dyn Monitor) -> Result<Reply, Cancelled> {
    let (program, history, step) = (debugger.program(), debugger.timeline().history(), debugger.steps());
    let nodes = history.provenance(place, step, &mut |progress| monitor.pulse(debugger, progress))?;
    let mut narrator = Narrator {
        program,
        history,
        nodes: &nodes,
        told: vec![false; nodes.len()],
        folds_told: vec![false; nodes.len()],
        rows: Vec::new(),
    };
    narrator.sources(0, "");
    let value = program.architecture.value(&debugger.now().state, place);
    Ok(Reply::table(narrator.rows)
        .titled(format!("{} is {value} at step {step}, because:", program.place_name(place))))
}

impl Narrator<'_> {
    fn sources(&mut self, node: usize, indent: &str) {
        let (folds, mut links): (Vec<&Link>, Vec<&Link>) =
            self.nodes[node].links.iter().partition(|link| link.folded_step.is_some());
        for fold in folds {
            self.fold(fold, indent);
        }
        // An earlier round adds nothing where it got its value the same way as the round that is shown.
        let address = |link: &Link| self.nodes[link.from].address;
        let shown: Vec<u32> =
            links.iter().filter(|link| !link.in_earlier_round).filter_map(|link| address(link)).collect();
        links.retain(|link| {
            !link.in_earlier_round || address(link).is_none_or(|address| !shown.contains(&address))
        });
        // Short branches first, so that the long one need not be followed across them.
        links.sort_by_key(|link| !self.nodes[link.from].links.is_empty());
        for (index, link) in links.iter().enumerate() {
            let (head, tail) = match links.len() - index {
                1 if index == 0 => ("", ""),
                _ if indent.chars().count() >= 2 * MAX_INDENT => ("· ", ""),
                1 => ("└ ", "  "),
                _ => ("├ ", "│ "),
            };
            let again = std::mem::replace(&mut self.told[link.from], true);
            let round = if link.in_earlier_round { "earlier, " } else { "" };
            self.node(link, &format!("{indent}{head}{round}"), again);
            if !again {
                self.sources(link.from, &format!("{indent}{tail}"));
            }
        }
    }

    fn row(&mut self, step: u64, effects: Option<&Effects>, text: String) {
        let location = effects.map(|effects| self.program.location(effects.address)).unwrap_or_default();
        self.rows.push((Some(step), vec![format!("step {step}"), location, text]));
    }

    fn fold(&mut self, link: &Link, indent: &str) {
        let (Node { repeats, first_step, .. }, Some(step)) = (&self.nodes[link.from], link.folded_step)
        else {
            return;
        };
        let Some(effects) = self.history.effects_of(step) else { return };
        let again = std::mem::replace(&mut self.folds_told[link.from], true);
        let text = match repeats {
            _ if again => format!("↻ {}: another of those rounds", effects.instruction),
            1 => format!("↻ once before: {}", self.sentence(&effects)),
            _ => format!(
                "↻ {}: {} before, back to step {first_step}",
                effects.instruction,
                counted(*repeats, "time")
            ),
        };
        self.row(step, Some(&effects), format!("{indent}{text}"));
    }

    fn sentence(&self, effects: &Effects) -> String {
        super::wording::sentence(self.program, &crate::Step::new(self.program, effects))
    }

    fn node(&mut self, link: &Link, indent: &str, again: bool) {
        let (program, name) = (self.program, self.program.place_name(link.place));
        let value = |place, pattern| program.architecture.word_of(place).value(pattern);
        match self.nodes[link.from].cause {
            Cause::Question => {}
            cause @ (Cause::Step(step) | Cause::Advance(step) | Cause::Further(step)) => {
                let Some(effects) = self.history.effects_of(step) else { return };
                let moved = effects.writes.iter().rfind(|write| write.place == link.place);
                let text = match (cause, moved) {
                    _ if again => format!("{name}: as above"),
                    (Cause::Further(_), _) => format!("… {name} goes further back; ask again at this step"),
                    (Cause::Advance(_), Some(moved)) => {
                        format!("{}: moves {name} from {} to {}", effects.instruction, moved.old, moved.new)
                    }
                    _ => self.sentence(&effects),
                };
                self.row(step, Some(&effects), format!("{indent}{text}"));
            }
            Cause::Edit(index) if self.history.edits()[index].is_override() => {
                let step = self.history.edits()[index].step;
                let Some(effects) = self.history.effects_of(step) else { return };
                self.row(step, Some(&effects), format!("{indent}{}", self.sentence(&effects)));
            }
            Cause::Edit(index) => {
                let edit = &self.history.edits()[index];
                let Some((place, new)) = edit.value() else { return };
                let text = format!("{indent}you set {} to {}", program.place_name(place), value(place, new));
                self.row(edit.step, None, text);
            }
            Cause::Initial(place) => {
                let declared =
                    program.listing.data.get_exact(&name).map(|symbol| format!("line {}", symbol.span.line));
                let initial = program.architecture.value(&self.history.moment_at(0).state, place);
                let text =
                    format!("{indent}{} has been {initial} since the start", program.place_name(place));
                self.rows.push((Some(0), vec!["step 0".into(), declared.unwrap_or_default(), text]));
            }
        }
    }
}
