//! Static analysis of what an instruction does.

use super::meaning::{Action, Context, Expr, Lvalue, flattened};
use super::parts::Parts;
use crate::backend::vm::exec::engine::Footprint;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;

/// An action that can run, given what is known.
pub struct Possible<'a> {
    pub action: &'a Action,
    pub is_conditional: bool,
}

/// The actions that can run, without the `if`s around them.
pub fn possible<'a>(actions: &'a [Action], known: &Context) -> Vec<Possible<'a>> {
    let mut found = Vec::new();
    for action in actions {
        let Action::If { condition, then, otherwise } = action else {
            found.push(Possible { action, is_conditional: false });
            continue;
        };
        match condition.fold(known) {
            Some(holds) => found.extend(possible(if holds != 0 { then } else { otherwise }, known)),
            None => {
                let both = possible(then, known).into_iter().chain(possible(otherwise, known));
                found.extend(both.map(|inner| Possible { is_conditional: true, ..inner }));
            }
        }
    }
    found
}

/// What the actions may print, and write to a place that the instruction alone fixes.
pub fn footprint(actions: &[Action], known: &Context, parts: &Parts) -> Footprint {
    let actions = possible(actions, known);
    let place = |possible: &Possible| {
        let slot = match possible.action {
            Action::Assign(Lvalue::Memory { address, cells }, _) => {
                return Some(Place::Memory {
                    address: parts.address(address.fold(known)?, *cells)?,
                    cells: *cells,
                });
            }
            Action::Assign(Lvalue::Bank(number), _) => parts.bank_slot(number.fold(known)?)?,
            Action::Assign(Lvalue::Slot(slot), _) | Action::Rule(slot, _) => *slot,
            _ => return None,
        };
        (!parts.is_read_only(slot)).then_some(Place::Register(slot))
    };
    let prints = actions.iter().any(|possible| matches!(possible.action, Action::Print(..) | Action::Say(_)));
    Footprint { writes: actions.iter().filter_map(place).collect(), prints }
}

/// Where the run can go after an instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exit {
    pub control: Control,
    pub target: Option<i64>,
}

pub fn exit(actions: &[Action], known: &Context) -> Exit {
    let exit_of = |Possible { action, is_conditional }: Possible| {
        let (control, target) = match action {
            Action::Goto(target) => match target.fold(known) {
                Some(target) => (Control::Jump, Some(target)),
                None => (Control::Indirect, None),
            },
            Action::Call { target, .. } => (Control::Call, target.fold(known)),
            Action::Return(_) => (Control::Return, None),
            Action::Skip => (Control::Skip, None),
            Action::Halt => (Control::Halt, None),
            _ => return None,
        };
        let control = if is_conditional && !control.goes_on() { Control::Branch } else { control };
        Some(Exit { control, target })
    };
    let exits: Vec<Exit> = possible(actions, known).into_iter().filter_map(exit_of).collect();
    match exits[..] {
        [] => Exit::default(),
        [only] => only,
        _ => Exit { control: Control::Branch, target: None },
    }
}

/// The cell in which a call leaves its return address, on machines that call without a stack or a register.
pub fn link_cell(actions: &[Action], known: &Context) -> Option<i64> {
    flattened(actions).into_iter().find_map(|action| match action {
        Action::Assign(Lvalue::Memory { address, .. }, Expr::Next) => address.fold(known),
        _ => None,
    })
}

/// The cell that a jump takes its target from.
pub fn jump_cell(actions: &[Action], known: &Context) -> Option<i64> {
    fn cell_in(expression: &Expr, known: &Context) -> Option<i64> {
        match expression {
            Expr::Place(Lvalue::Memory { address, .. }) => address.fold(known),
            _ => expression.children().iter().find_map(|child| cell_in(child, known)),
        }
    }
    flattened(actions).into_iter().find_map(|action| match action {
        Action::Goto(target) => cell_in(target, known),
        _ => None,
    })
}

/// Whether an operand is a jump's target, rather than the address of a cell that holds the target.
pub fn is_destination(actions: &[Action], operand: u8) -> bool {
    fn holds(expression: &Expr, operand: u8) -> bool {
        match expression {
            Expr::Operand(index) => *index == operand,
            Expr::Place(_) => false,
            _ => expression.children().iter().any(|child| holds(child, operand)),
        }
    }
    flattened(actions).into_iter().any(|action| match action {
        Action::Goto(target) | Action::Call { target, .. } => holds(target, operand),
        _ => false,
    })
}

/// The part of a meaning that turns an offset into an address, such as `next + 2 * x`.
pub fn offset_formula(actions: &[Action], operand: u8) -> Option<&Expr> {
    fn within(expression: &Expr, operand: u8) -> Option<&Expr> {
        let is_it = expression.fold(&Context::default()).is_some()
            && expression.any(&|part| *part == Expr::Operand(operand))
            && expression.any(&|part| matches!(part, Expr::Here | Expr::Next));
        if is_it {
            Some(expression)
        } else {
            expression.children().iter().find_map(|child| within(child, operand))
        }
    }
    flattened(actions)
        .into_iter()
        .flat_map(Action::expressions)
        .find_map(|expression| within(expression, operand))
}
