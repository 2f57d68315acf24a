//! The functions that slots name: one for each instruction, and for each common pair.

use super::decoder::Threadable;
use super::runner::{Handler, HandlerRegisters, Runner, Slot};

pub fn pause<'t, P: Threadable>(
    runner: &mut Runner<'_, 't, P>,
    ahead: &'t [Slot<'t, P>],
    registers: HandlerRegisters<P>,
) -> u32 {
    runner.pause(ahead, registers)
}

pub fn undecoded<'t, P: Threadable>(
    runner: &mut Runner<'_, 't, P>,
    ahead: &'t [Slot<'t, P>],
    registers: HandlerRegisters<P>,
) -> u32 {
    runner.undecoded(ahead, registers)
}

fn single<'t, P: Threadable, const OP: usize>(
    runner: &mut Runner<'_, 't, P>,
    ahead: &'t [Slot<'t, P>],
    registers: HandlerRegisters<P>,
) -> u32 {
    runner.perform(None, const { op::<P>(OP) }, ahead, registers)
}

fn pair<'t, P: Threadable, const LEADER: usize, const OP: usize>(
    runner: &mut Runner<'_, 't, P>,
    ahead: &'t [Slot<'t, P>],
    registers: HandlerRegisters<P>,
) -> u32 {
    runner.perform(const { Some(op::<P>(LEADER)) }, const { op::<P>(OP) }, ahead, registers)
}

/// The most instructions that can have handlers.
const MAX_OPS: usize = 24;

const fn op_count<P: Threadable>() -> usize {
    P::LEADERS.len() + P::FOLLOWERS.len()
}

/// The instructions are numbered through the leaders and then the followers.
const fn op<P: Threadable>(index: usize) -> P::Op {
    if index < P::LEADERS.len() { P::LEADERS[index] } else { P::FOLLOWERS[index - P::LEADERS.len()] }
}

fn index_of<P: Threadable>(op: P::Op) -> Option<usize> {
    P::LEADERS.iter().chain(P::FOLLOWERS).position(|other| *other == op)
}

/// An array with `Some($item)` for each constant `$index` below `$count`. The rest are never compiled.
macro_rules! for_each_index {
    ($index:ident < $count:expr => $item:expr) => {
        for_each_index!($index, $count, $item, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    };
    ($index:ident, $count:expr, $item:expr, $($number:literal)*) => {{
        assert!($count <= MAX_OPS);
        [$({
            const $index: usize = $number;
            if $index < $count { Some($item) } else { None }
        }),*]
    }};
}

type Row<P> = [Option<Handler<P>>; MAX_OPS];

const fn pairs_led_by<P: Threadable, const LEADER: usize>() -> Row<P> {
    for_each_index!(OP < op_count::<P>() => pair::<P, LEADER, OP>)
}

pub fn for_single<P: Threadable>(op: P::Op) -> Option<Handler<P>> {
    let singles: &Row<P> = const { &for_each_index!(OP < op_count::<P>() => single::<P, OP>) };
    singles[index_of::<P>(op)?]
}

pub fn for_pair<P: Threadable>(first: P::Op, second: P::Op) -> Option<Handler<P>> {
    let pairs: &[Option<Row<P>>; MAX_OPS] =
        const { &for_each_index!(LEADER < P::LEADERS.len() => pairs_led_by::<P, LEADER>()) };
    pairs[index_of::<P>(first)?].as_ref()?[index_of::<P>(second)?]
}
