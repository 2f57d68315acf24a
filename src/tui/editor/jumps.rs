//! Keeps jumps on their targets where they name instruction numbers, and lines come and go.

use std::collections::HashMap;

use super::buffer::Shape;

/// A jump that the user did not touch, and that must name another number or has lost its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Retarget {
    pub row: usize,
    pub target: u32,
    /// Its target is deleted, so it goes to the instruction after that.
    pub orphaned: bool,
}

fn instructions(shapes: &[Shape]) -> impl Iterator<Item = u64> + Clone {
    shapes.iter().filter(|shape| shape.is_instruction).map(|shape| shape.id)
}

/// What must change for the jumps of `now` to lead where they did in `before`. Numbers start at `first`.
pub fn follow(before: &[Shape], now: &[Shape], first: u32) -> Vec<Retarget> {
    if before.iter().all(|shape| shape.target.is_none()) || instructions(before).eq(instructions(now)) {
        return Vec::new();
    }
    let numbers: HashMap<u64, u32> = instructions(now).zip(first..).collect();
    let old_targets: HashMap<u64, u32> =
        before.iter().filter_map(|shape| Some((shape.id, shape.target?))).collect();
    let old: Vec<u64> = instructions(before).collect();
    let end = first + numbers.len() as u32;
    // The new number of each old instruction; for a deleted one, that of whatever now follows the one before it.
    let mut next = first;
    let moved: Vec<(u32, bool)> = (old.iter().map(|id| numbers.get(id)))
        .map(|number| {
            next = number.map_or(next, |number| number + 1);
            number.map_or((next, true), |&number| (number, false))
        })
        .collect();
    let retarget = |(row, shape): (usize, &Shape)| {
        let written = shape.target.filter(|target| old_targets.get(&shape.id) == Some(target))?;
        let index = written.checked_sub(first)? as usize;
        let past_the_end = || (end.saturating_add((index - old.len()) as u32), false);
        let (target, orphaned) = moved.get(index).copied().unwrap_or_else(past_the_end);
        (target != written || orphaned).then_some(Retarget { row, target, orphaned })
    };
    now.iter().enumerate().filter_map(retarget).collect()
}
