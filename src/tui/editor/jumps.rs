//! Keeps jumps on their targets where they name instruction numbers, and lines come and go.

use std::collections::{HashMap, HashSet};

use super::buffer::Shape;

/// A jump that the user did not touch, and that must name another number or has just lost its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Retarget {
    pub row: usize,
    pub target: u32,
    /// It goes to the instruction after the one that was deleted.
    pub orphaned: bool,
}

/// The line that a jump is meant for, for as long as it says `written`.
#[derive(Clone, Copy)]
struct Promise {
    written: u32,
    line: u64,
}

#[derive(Clone)]
pub struct Jumps {
    /// The lines when the jumps were last known to be right.
    before: Vec<Shape>,
    /// For each jump that was cut, or whose target was, in case that comes back.
    promises: HashMap<u64, Promise>,
    /// Forward jumps just typed. Whoever writes downwards means the number as it will be, not as it is.
    ahead: HashSet<u64>,
}

fn instructions(shapes: &[Shape]) -> impl Iterator<Item = u64> + Clone {
    shapes.iter().filter(|shape| shape.is_instruction).map(|shape| shape.id)
}

fn targets(shapes: &[Shape]) -> HashMap<u64, u32> {
    shapes.iter().filter_map(|shape| Some((shape.id, shape.target?))).collect()
}

impl Jumps {
    /// Takes the jumps as right, the way they stand.
    pub fn new(shapes: &[Shape]) -> Jumps {
        Jumps { before: shapes.to_vec(), promises: HashMap::new(), ahead: HashSet::new() }
    }

    /// Takes in the renumbering that [`Jumps::follow`] asked for.
    pub fn renumbered(&mut self, shapes: &[Shape]) {
        self.before = shapes.to_vec();
    }

    /// Binds the jumps just typed among these lines to their targets.
    pub fn bind(&mut self, shapes: &[Shape]) {
        if !self.ahead.is_empty() {
            shapes.iter().for_each(|shape| _ = self.ahead.remove(&shape.id));
        }
    }

    /// Whether this is a jump whose target is gone.
    pub fn is_orphan(&self, shape: &Shape) -> bool {
        self.promises.get(&shape.id).is_some_and(|promise| Some(promise.written) == shape.target)
    }

    /// What must change for the jumps of `now` to lead where they did. Numbers start at `first`.
    pub fn follow(&mut self, now: &[Shape], first: u32) -> Vec<Retarget> {
        let outline = |shape: &Shape| shape.is_instruction.then_some((shape.id, shape.target));
        if self.before.iter().filter_map(outline).eq(now.iter().filter_map(outline)) {
            return Vec::new();
        }
        let numbers: HashMap<u64, u32> = instructions(now).zip(first..).collect();
        let (old, old_targets): (Vec<u64>, _) = (instructions(&self.before).collect(), targets(&self.before));
        let index_of = |written: u32| written.checked_sub(first).map(|index| index as usize);
        for (id, &written) in old_targets.iter().filter(|(id, _)| !self.ahead.contains(id)) {
            let line = index_of(written).and_then(|index| old.get(index));
            if let Some(&line) = line.filter(|line| !numbers.contains_key(line) || !numbers.contains_key(id))
            {
                self.promises.entry(*id).or_insert(Promise { written, line });
            }
        }
        // The new number of each old instruction; for a deleted one, of what now follows the one before it.
        let mut next = first;
        let mut renumber = |id: &u64| {
            next = numbers.get(id).map_or(next, |number| number + 1);
            numbers.get(id).map_or((next, true), |&number| (number, false))
        };
        let moved: Vec<(u32, bool)> = old.iter().map(&mut renumber).collect();
        let past_the_end =
            |index: usize| ((first + numbers.len() as u32).saturating_add((index - old.len()) as u32), false);
        let mut retargets = Vec::new();
        for (row, Shape { id, target: written, .. }) in now.iter().enumerate() {
            let Some(written) = *written else { continue };
            let promise = self.promises.remove(id).filter(|promise| promise.written == written);
            let is_untouched = old_targets.get(id) == Some(&written) && !self.ahead.contains(id);
            let (target, orphaned) =
                match (promise.and_then(|promise| numbers.get(&promise.line)), index_of(written)) {
                    (Some(&number), _) => (number, false),
                    (None, Some(index)) if is_untouched => {
                        moved.get(index).copied().unwrap_or_else(|| past_the_end(index))
                    }
                    _ => (written, promise.is_some()),
                };
            if let Some(promise) = promise.filter(|promise| !numbers.contains_key(&promise.line)) {
                self.promises.insert(*id, Promise { written: target, ..promise });
            } else if promise.is_none() && !is_untouched && numbers.get(id).is_some_and(|&own| written > own)
            {
                self.ahead.insert(*id);
            }
            retargets.extend((target != written || orphaned).then_some(Retarget { row, target, orphaned }));
        }
        retargets
    }
}
