//! The loop that runs the operations.

use std::sync::{Mutex, PoisonError};

use super::cache::Cache;
use super::loaded::Cells;
use super::op::{INNER, Kind, Op, Values};
use super::tasks::Pending;
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::{Bus, Flow, Observer};
use crate::backend::vm::exec::engine::{Core, Processor};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{REGISTER_SLOTS, State};
use crate::backend::vm::word::Word;

/// A cache for the length of a run. A core takes it out and puts it back, as it could not keep a guard in registers.
pub struct Lent<'c>(pub Mutex<Option<(&'c mut Cache, &'c mut Values)>>);

struct Running<'a, 'c> {
    lender: &'a Lent<'c>,
    cache: &'c mut Cache,
    values: &'c mut Values,
    memory: &'a mut Cells,
    pc: u32,
    /// The address past the code, at which the machine halts.
    end: u32,
    word: Word,
    /// The bits of a cell's pattern, and the one that makes it negative, or 0.
    cell_mask: u32,
    cell_sign: i64,
    /// The position in a word of the lowest bit of each of its cells.
    shifts: [Option<u32>; 4],
    stored: (&'a mut u32, &'a mut [u32; REGISTER_SLOTS]),
}

impl Processor for Lent<'_> {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let lent = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        let (cache, values) = lent.expect("each core is stored before the next is loaded");
        let State { pc, registers, memory, .. } = state;
        let memory = memory.as_chunks_mut().0;
        cache.synchronize(memory);
        let loaded = &*cache.loaded;
        for ((value, word), &pattern) in values.iter_mut().zip(&loaded.register_words).zip(&*registers) {
            *value = word.value(pattern);
        }
        let (parts, end) = (&loaded.description.parts, loaded.end());
        let (word, cell, cells) = (parts.word, parts.cell(), parts.word_cells());
        let (cell_mask, cell_sign) = (cell.mask(), i64::from(cell.signed) << (cell.bits - 1));
        let shifts = [0, 1, 2, 3].map(|index| (index < cells).then(|| parts.shift_of(index, cells)));
        Running {
            lender: self,
            cache,
            values,
            memory,
            pc: *pc,
            end,
            word,
            cell_mask,
            cell_sign,
            shifts,
            stored: (pc, registers),
        }
    }
}

/// Hands over what a step has taken from the input and printed.
#[inline(always)]
fn hand_over(pending: &mut Pending, bus: &mut Bus<impl Observer>) -> Flow {
    bus.take_input(std::mem::take(&mut pending.consumed), std::mem::take(&mut pending.end_reads));
    pending.text.clear();
    let flow = pending.output.as_ref().map_or(Flow::Next, |text| bus.print(format_args!("{text}")));
    pending.output = None;
    flow
}

impl Core for Running<'_, '_> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.pc
    }

    #[inline(always)]
    fn is_past_the_end(&self) -> bool {
        self.pc >= self.end
    }

    #[inline(always)]
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let Running { cache, values, memory, word, cell_mask, cell_sign, shifts, pc, .. } = self;
        let mut op = match cache.first.get(*pc as usize) {
            Some(op) => op,
            None => {
                // Keeps this a branch: every step would wait for a conditional move.
                std::hint::cold_path();
                std::hint::black_box(&const { Op::new(Kind::Unlowered) })
            }
        };
        loop {
            macro_rules! value {
                ($slot:ident) => {
                    values[usize::from(op.$slot)]
                };
            }
            macro_rules! set {
                ($result:expr) => {{
                    let result: i64 = $result;
                    value!(target) = result;
                    if let Some([below, at, above]) = op.signs {
                        values[usize::from(below)] = (result < 0).into();
                        values[usize::from(at)] = (result == 0).into();
                        values[usize::from(above)] = (result > 0).into();
                    }
                }};
            }
            macro_rules! cell {
                ($address:expr) => {
                    (i64::from(u32::from_le_bytes(memory[$address as usize])) ^ *cell_sign) - *cell_sign
                };
            }
            macro_rules! store {
                ($address:expr, $value:expr) => {{
                    let address = $address as usize;
                    memory[address] = ($value as u32 & *cell_mask).to_le_bytes();
                    if cache.is_code.get(address) == Some(&true) {
                        cache.invalidate(address);
                    }
                }};
            }
            // A sum is off by less than the modulus, so wrapping it needs no division.
            macro_rules! sum {
                ($exact:expr) => {{
                    let mut sum = $exact;
                    if !word.holds(sum) {
                        sum += if sum < 0 { word.modulus() } else { -word.modulus() };
                        bus.note_overflow(op.flag);
                    }
                    set!(sum)
                }};
            }
            let address = |values: &Values| {
                values[usize::from(op.left)].wrapping_add(values[usize::from(op.right)]) as u32 & op.extra
            };
            let mut next = op.next;
            match op.kind {
                Kind::Copy => set!(value!(left)),
                Kind::Add => set!(value!(left) + value!(right)),
                Kind::Binary => set!(op.operator.apply(value!(left), value!(right)).unwrap_or(0)),
                Kind::Test => {
                    let span = values[usize::from(op.extra as u16)] as u64;
                    set!((((value!(left) - value!(right)) as u64 <= span) != op.flag).into());
                }
                Kind::Fit => {
                    bus.note_overflow(op.flag && !word.holds(value!(left)));
                    set!(word.value(word.wrap(value!(left))));
                }
                Kind::Sum => sum!(value!(left) + value!(right)),
                Kind::Difference => sum!(value!(left) - value!(right)),
                Kind::SumCell => sum!(value!(left) + cell!(op.extra)),
                Kind::DifferenceCell => sum!(value!(left) - cell!(op.extra)),
                Kind::LoadAt => set!(cell!(op.extra)),
                Kind::Load => set!(cell!(address(values))),
                Kind::LoadWord => {
                    let (first, mut pattern) = (address(values) as usize, 0);
                    for (index, shift) in shifts.iter().enumerate() {
                        let Some(shift) = shift else { break };
                        pattern |= u32::from_le_bytes(memory[first + index]) << shift;
                    }
                    set!(word.value(pattern));
                }
                Kind::StoreAt => store!(op.extra, value!(target)),
                Kind::Store => store!(address(values), value!(target)),
                Kind::StoreWord => {
                    let (first, value) = (address(values) as usize, value!(target));
                    for (index, shift) in shifts.iter().enumerate() {
                        let Some(shift) = shift else { break };
                        store!(first + index, value >> shift);
                    }
                }
                Kind::Overflow => bus.note_overflow(value!(left) != 0),
                Kind::Branch if (value!(left) - value!(right)) as u64 <= value!(target) as u64 => {
                    next = op.extra
                }
                // Keeps this a branch, which the processor predicts, as `Bus::go` does.
                Kind::Branch => std::hint::black_box(()),
                Kind::Call => bus.call(Frame { call_site: *pc, return_address: op.extra }),
                Kind::Return => bus.leave(value!(left) as u32),
                Kind::Jump => next = value!(left) as u32,
                Kind::Task => {
                    cache.run_task(
                        *op,
                        values,
                        memory,
                        bus.waiting_input(),
                        bus.calls().frames().last().copied(),
                    );
                }
                Kind::Tell if O::HEARS_VALUES => {
                    cache.code.notes[op.extra as usize].tell(values, &cache.pending.text, bus);
                }
                Kind::Tell => {}
                Kind::Finish => {
                    std::hint::cold_path();
                    if op.extra != 0 {
                        bus.ran_empty_cell(*pc);
                    }
                    *pc = value!(left) as u32;
                    let halts = op.flag;
                    let flow = hand_over(&mut cache.pending, bus);
                    return Ok(if halts { Flow::Halt } else { flow });
                }
                Kind::Fail => return Err(cache.fail()),
                Kind::Unlowered => next = cache.enter(*pc, memory, values)?,
                Kind::UnloweredSide => next = cache.take_side(op.extra, values),
            }
            if next < INNER {
                *pc = next;
                return Ok(Flow::Next);
            }
            op = &cache.code.ops[(next - INNER) as usize];
        }
    }

    #[inline(always)]
    fn store(self) {
        *self.stored.0 = self.pc;
        for ((pattern, word), &value) in
            self.stored.1.iter_mut().zip(&self.cache.loaded.register_words).zip(&*self.values)
        {
            *pattern = value as u32 & word.mask();
        }
        *self.lender.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((self.cache, self.values));
    }
}
