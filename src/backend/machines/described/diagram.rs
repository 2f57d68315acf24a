//! Draws a described machine's data path from what its instructions do.
//!
//! The diagram has room for two stores, one at the top left and one on the right. Each possible wire has a
//! fixed route, and is drawn if some instruction can use it.

use super::model::description::Description;
use super::model::meaning::{Action, Expr, Lvalue, flattened};
use super::model::parts::Parts;
use crate::backend::vm::data_path::{Block, DataPath, Part, Point, Wire, block, control_unit};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Node {
    Left,
    Right,
    Alu,
    Control,
    Input,
    Output,
}

const DATA_WAYS: [(Node, Node, &[Point]); 17] = [
    (Node::Left, Node::Alu, &[(9, 3), (9, 6)]),
    (Node::Alu, Node::Left, &[(16, 6), (16, 3)]),
    (Node::Right, Node::Alu, &[(28, 7), (21, 7)]),
    (Node::Alu, Node::Right, &[(21, 8), (28, 8)]),
    (Node::Left, Node::Right, &[(18, 2), (20, 2), (20, 5), (30, 5), (30, 6)]),
    (Node::Right, Node::Left, &[(30, 6), (30, 5), (20, 5), (20, 2), (18, 2)]),
    (Node::Control, Node::Right, &[(33, 4), (33, 6)]),
    (Node::Control, Node::Left, &[(22, 2), (18, 2)]),
    (Node::Control, Node::Alu, &[(22, 3), (19, 3), (19, 6)]),
    (Node::Control, Node::Output, &[(26, 4), (26, 11)]),
    (Node::Input, Node::Left, &[(1, 11), (1, 3)]),
    (Node::Input, Node::Right, &[(10, 11), (10, 10), (30, 10), (30, 9)]),
    (Node::Input, Node::Alu, &[(8, 11), (8, 9)]),
    (Node::Input, Node::Output, &[(11, 12), (14, 12)]),
    (Node::Left, Node::Output, &[(3, 3), (3, 10), (24, 10), (24, 11)]),
    (Node::Right, Node::Output, &[(35, 9), (35, 11)]),
    (Node::Alu, Node::Output, &[(18, 9), (18, 11)]),
];

const CONTROL_WAYS: [(Node, Node, &[Point]); 3] = [
    (Node::Right, Node::Control, &[(38, 6), (38, 4)]),
    (Node::Left, Node::Control, &[(18, 1), (22, 1)]),
    (Node::Control, Node::Left, &[(22, 1), (18, 1)]),
];

struct Stores<'a> {
    parts: &'a Parts,
    left: Option<(Part, String)>,
    right: Option<(Part, String)>,
}

impl Stores<'_> {
    fn of(parts: &Parts) -> Stores<'_> {
        let (registers, all) =
            (parts.registers.len() as u8, (parts.registers.len() + parts.flags.len()) as u8);
        let slots = |first: u8, end: u8| {
            let title =
                match &parts.registers[usize::from(first.min(registers))..usize::from(end.min(registers))] {
                    [] => "Flags".into(),
                    [only] if only.name.chars().count() <= 8 => only.name.clone(),
                    _ => "Registers".into(),
                };
            (first < end).then(|| (Part::Registers(first, end - 1), title))
        };
        let pointers = [parts.stack, parts.return_stack].iter().flatten().count();
        let stack = parts.stack.map(|_| (Part::Stack, "Stack".to_string()));
        let memory = (parts.addressable_cells > 0).then(|| (Part::Memory, "Memory".to_string()));
        let (left, right) = match (memory, stack) {
            (Some(memory), Some(stack)) if usize::from(all) == pointers => (Some(memory), Some(stack)),
            (Some(left), _) | (None, Some(left)) => (Some(left), slots(0, all)),
            (None, None) if parts.bank.start > 0 => {
                (slots(parts.bank.start, all), slots(0, parts.bank.start))
            }
            (None, None) => (slots(0, registers), slots(registers, all)),
        };
        Stores { parts, left, right }
    }

    fn node_of(&self, wanted: impl Fn(Part) -> bool) -> Option<Node> {
        let holds = |store: &Option<(Part, String)>| store.as_ref().is_some_and(|(part, _)| wanted(*part));
        if holds(&self.left) { Some(Node::Left) } else { holds(&self.right).then_some(Node::Right) }
    }

    fn stack(&self) -> Option<Node> {
        self.node_of(|part| part == Part::Stack).or(self.node_of(|part| part == Part::Memory))
    }

    fn target(&self, target: &Lvalue) -> Option<Node> {
        let slot = match target {
            Lvalue::Memory { .. } => return self.node_of(|part| part == Part::Memory),
            Lvalue::Slot(slot) => *slot,
            Lvalue::Bank(_) => self.parts.bank.start,
        };
        let has_slot = |part| matches!(part, Part::Registers(first, last) if (first..=last).contains(&slot));
        self.node_of(has_slot).or(Some(Node::Control))
    }

    /// Where the values in an expression come from.
    fn sources(&self, expression: &Expr, found: &mut Vec<Node>) {
        match expression {
            Expr::Place(target) => found.extend(self.target(target)),
            Expr::Pop => found.extend(self.stack()),
            // Reading the top of the stack moves no pointer, so it counts as reading the memory.
            Expr::Top => found.extend(self.node_of(|part| part == Part::Memory).or(self.stack())),
            Expr::Input(_) => found.push(Node::Input),
            Expr::Number(_) | Expr::Operand(_) | Expr::Here | Expr::Next | Expr::Property(_) => {
                found.push(Node::Control)
            }
            _ => expression.children().iter().for_each(|child| self.sources(child, found)),
        }
    }

    /// Adds each pair of nodes that a value of this meaning can pass between.
    fn flows(&self, actions: &[Action], flows: &mut Vec<(Node, Node)>) {
        let mut locals = Vec::new();
        let mut calculates_locals = false;
        for action in flattened(actions) {
            let (value, sink) = match action {
                Action::Assign(Lvalue::Slot(slot), _) | Action::Rule(slot, _)
                    if self.parts.is_flag(*slot) =>
                {
                    continue;
                }
                Action::Assign(target, value) => (value, self.target(target)),
                Action::Push(value) => (value, self.stack()),
                Action::Print(_, value) => (value, Some(Node::Output)),
                Action::Test(value) => (value, Some(Node::Alu)),
                Action::If { condition: value, .. } | Action::Goto(value) | Action::Return(Some(value)) => {
                    (value, Some(Node::Control))
                }
                Action::Call { saves: true, .. } => (&Expr::Next, self.stack()),
                Action::Let(_, value) => {
                    self.sources(value, &mut locals);
                    calculates_locals |= matches!(value, Expr::Binary(..));
                    continue;
                }
                _ => continue,
            };
            let Some(sink) = sink else { continue };
            let uses_locals = value.any(&|part| matches!(part, Expr::Local(_)));
            let mut sources = if uses_locals { locals.clone() } else { Vec::new() };
            self.sources(value, &mut sources);
            let calculates = (matches!(value, Expr::Binary(..)) || (uses_locals && calculates_locals))
                && sink != Node::Control;
            let first_stop = if calculates { Node::Alu } else { sink };
            for flow in sources.into_iter().map(|source| (source, first_stop)).chain([(first_stop, sink)]) {
                flows.extend((!flows.contains(&flow)).then_some(flow));
            }
        }
    }
}

pub fn data_path(description: &Description) -> DataPath {
    let stores = Stores::of(&description.parts);
    let mut used = Vec::new();
    for variant in &description.variants {
        stores.flows(&variant.actions, &mut used);
    }
    let is_used = |node| used.iter().any(|&(from, to)| from == node || to == node);
    let store = |store: &Option<(Part, String)>, top_left, bottom_right| {
        store.as_ref().map(|(part, title)| block(*part, title, top_left, bottom_right))
    };
    let nodes: [(Node, Option<Block>); 6] = [
        (Node::Left, store(&stores.left, (0, 0), (18, 3))),
        (Node::Control, Some(control_unit())),
        (Node::Alu, Some(block(Part::Alu, "ALU", (6, 6), (21, 9)))),
        (Node::Right, store(&stores.right, (28, 6), (39, 9))),
        (Node::Input, is_used(Node::Input).then(|| block(Part::Input, "Input", (0, 11), (11, 13)))),
        (Node::Output, is_used(Node::Output).then(|| block(Part::Output, "Output", (14, 11), (39, 13)))),
    ];
    let part =
        |wanted: Node| nodes.iter().find(|(node, _)| *node == wanted)?.1.as_ref().map(|block| block.part);
    let wire = |&(from, to, path): &(Node, Node, &'static [Point]), is_control: bool| {
        let is_wanted = used.contains(&(from, to)) || (is_control && from == Node::Control);
        is_wanted.then_some(Wire { from: part(from)?, to: part(to)?, is_control, path })
    };
    let data = DATA_WAYS.iter().filter_map(|way| wire(way, false));
    let wires = data.chain(CONTROL_WAYS.iter().filter_map(|way| wire(way, true))).collect();
    DataPath { blocks: nodes.into_iter().filter_map(|(_, block)| block).collect(), wires }
}
