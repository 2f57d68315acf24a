//! The state of lowering on one path through an instruction, and the ways in which a path ends early.

use super::code::{Code, Path, Side};
use super::emit::Emitter;
use super::error::ExecError;
use super::graph::{Graph, Node, Range};
use super::loaded::Loaded;
use super::notes::{Detail, Location, Note, Notes};
use super::op::{INNER, Kind, Op, Operand, Values};
use super::tasks::{FAILED, Task};
use super::value::Value;
use crate::backend::machines::described::model::meaning::{Context, MAX_LOCALS};
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::text::expression::Operator::Unequal;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;

/// A write that the path has made so far.
#[derive(Clone, Copy)]
pub struct Written {
    pub location: Location,
    pub value: Node,
    pub sources: u64,
    /// False for a stack pointer that has only moved along.
    pub is_result: bool,
}

/// The path has ended early, at a branch or a fault.
pub struct Ended;

pub struct Lowerer<'a> {
    pub loaded: &'a Loaded,
    pub parts: &'a Parts,
    pub emitter: Emitter<'a>,
    pub detail: Detail,
    pub known: Context,
    pub path: &'a Path,
    /// How many of the path's decisions have been followed.
    decided: usize,
    /// An expression is being lowered only for its formula, so the path must not end in it.
    pub is_sketching: bool,
    pub locals: [Option<Value>; MAX_LOCALS],
    /// The latest value that was stored or tested, and the word that it had to fit.
    pub result: Option<(Value, Word)>,
    pub written: Vec<Written>,
    /// Each exact result that may overflow, and what was stored of it.
    pub results: Vec<(Node, Node)>,
    pub notes: Vec<Note>,
    /// How many reads of the state before the step there have been.
    pub reads: u32,
    /// The sources of the conditions around the current statement, of the jump, and of the output.
    pub conditions: u64,
    pub jump_sources: Option<u64>,
    pub output_sources: Option<u64>,
    /// Its kind, its target, and whether it is taken.
    pub jump: Option<(Control, Node, bool)>,
    pub halts: bool,
    pub uses_ports: bool,
}

impl<'a> Lowerer<'a> {
    pub fn new(
        loaded: &'a Loaded,
        detail: Detail,
        path: &'a Path,
        code: &'a mut Code,
        values: &'a mut Values,
    ) -> Self {
        let description = &*loaded.description;
        Lowerer {
            loaded,
            parts: &description.parts,
            emitter: Emitter::new(description.parts.word, code, values),
            detail,
            known: description.known(&path.decoded, path.address),
            path,
            decided: 0,
            is_sketching: false,
            locals: Default::default(),
            result: None,
            written: Vec::new(),
            results: Vec::new(),
            notes: Vec::new(),
            reads: 0,
            conditions: 0,
            jump_sources: None,
            output_sources: None,
            jump: None,
            halts: false,
            uses_ports: false,
        }
    }

    pub fn graph(&mut self) -> &mut Graph {
        &mut self.emitter.graph
    }

    /// Whether a value is other than 0 on this path. Where the path does not say, it ends with a branch.
    pub fn decide(&mut self, value: Node) -> Result<bool, Ended> {
        let condition = self.graph().with(Unequal, value, 0);
        match self.graph().known(condition) {
            Some(known) => return Ok(known != 0),
            None if self.is_sketching => return Err(Ended),
            None => {}
        }
        let branch = self.emitter.branch(condition);
        if let Some(&holds) = self.path.decisions.get(self.decided) {
            // What led here has been lowered before, and leaves its values in the same slots.
            self.decided += 1;
            self.emitter.rewind();
            self.graph().assume(condition, holds);
            return Ok(holds);
        }
        let code = &mut *self.emitter.code;
        let index = code.ops.len();
        code.ops.push(Op { extra: INNER + index as u32 + 2, next: INNER + index as u32 + 1, ..branch });
        for is_taken in [false, true] {
            let mut path = self.path.clone();
            path.decisions.push(is_taken != branch.flag);
            code.ops.push(Op { extra: code.sides.len() as u32, ..Op::new(Kind::UnloweredSide) });
            code.sides.push(Side { path, branch: index, is_taken });
        }
        Err(Ended)
    }

    /// Runs a task that may fail.
    pub fn attempt(&mut self, task: Task, (low, high): Range) -> Result<Node, Ended> {
        let result = self.emitter.task(task, (FAILED.into(), high));
        let succeeded = self.graph().within(result, low as i64, high as i64);
        if self.decide(succeeded)? { Ok(result) } else { Err(self.fault()) }
    }

    /// Ends the path with the error that a task gives.
    pub fn fail(&mut self, task: Task) -> Ended {
        if self.is_sketching {
            return Ended;
        }
        self.emitter.task(task, (0, 0));
        self.fault()
    }

    pub fn refuse(&mut self, error: fn(i64) -> ExecError, value: Node) -> Ended {
        let value = self.emitter.operand(value);
        self.fail(Task::Refuse(error, value))
    }

    fn fault(&mut self) -> Ended {
        if self.detail == Detail::Formulas {
            self.notes.retain(|note| matches!(note, Note::Read { is_own: false, .. }));
            self.notes.push(Note::Output { sources: 0 });
            let needed = self.choose_notes();
            self.tell(&needed);
        }
        self.emitter.push(Op::new(Kind::Fail));
        Ended
    }

    /// Drops the notes that the observer does not want, and returns the nodes that the rest need.
    pub fn choose_notes(&mut self) -> Vec<Node> {
        let (detail, mut needed) = (self.detail, Vec::new());
        let Emitter { graph, code, .. } = &self.emitter;
        let may_reach = |location, watched: &Place| match (location, *watched) {
            (Location::Register(slot), _) => Place::Register(slot) == *watched,
            (Location::Memory(address, cells), Place::Memory { .. }) => {
                graph.known(address).is_none_or(|address| {
                    self.loaded
                        .architecture
                        .overlap(Place::Memory { address: address as u32, cells }, *watched)
                })
            }
            _ => false,
        };
        self.notes.retain(|note| match *note {
            Note::Read { location, .. } | Note::Write { location, .. } if detail == Detail::Values => {
                code.watched.iter().any(|watched| may_reach(location, watched))
            }
            _ => true,
        });
        match detail {
            Detail::Steps => self.notes.clear(),
            Detail::Formulas => needed.extend((0..self.graph().forms.len()).map(Node)),
            _ => self.notes.retain(|note| note.nodes(detail).map(|nodes| needed.extend(nodes)).is_some()),
        }
        needed
    }

    pub fn tell(&mut self, needed: &[Node]) {
        let explains = self.detail == Detail::Formulas;
        if self.notes.is_empty() && !explains {
            return;
        }
        let mut homes = vec![Operand::default(); self.graph().forms.len()];
        needed.iter().for_each(|&node| homes[node.0] = self.emitter.operand(node));
        let extra = self.emitter.code.notes.len() as u32;
        // The cells of a printed text are reads too, and their number is not known here.
        let assumed = if self.output_sources.is_some() || self.reads > 63 {
            u64::MAX
        } else {
            !(u64::MAX << self.reads)
        };
        self.emitter.code.notes.push(Notes {
            notes: std::mem::take(&mut self.notes),
            homes,
            explains,
            assumed,
        });
        self.emitter.push(Op { extra, ..Op::new(Kind::Tell) });
    }
}
