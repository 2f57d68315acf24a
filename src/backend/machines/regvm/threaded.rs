//! How this machine's instructions are decoded ahead for the fast path.

use std::ops::Range;

use super::execute::{Code, Decoded, Running};
use super::isa::Op;
use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::exec::threaded::decoder::{Decoder, Threadable};
use crate::backend::vm::state::State;

/// An operation and where its value comes from. The fast path has a function for each form, which spares
/// it the test.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    WithRegister(Op),
    WithNumber(Op),
}

const FORMS: &[Form] = &[
    Form::WithRegister(Op::Move),
    Form::WithNumber(Op::Move),
    Form::WithRegister(Op::Add),
    Form::WithNumber(Op::Add),
    Form::WithRegister(Op::Subtract),
    Form::WithNumber(Op::Subtract),
    Form::WithRegister(Op::Multiply),
    Form::WithNumber(Op::Multiply),
    Form::WithRegister(Op::Compare),
    Form::WithNumber(Op::Compare),
    Form::WithNumber(Op::JumpIfZero),
    Form::WithNumber(Op::Jump),
];

impl Threadable for Code {
    type Op = Form;
    type Operands = Decoded;
    type Held = ();
    type Running<'a> = Running<'a>;

    const OPS: &[Form] = FORMS;
    const LEADERS: &[Form] = FORMS.split_at(FORMS.len() - 1).0;
    const CODE_CELL_BYTES: Option<usize> = None;

    #[inline(always)]
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a> {
        Running::new(self, state)
    }
}

impl Decoder<Code> for Running<'_> {
    #[inline(always)]
    fn code(&self) -> Range<u32> {
        0..self.code.len() as u32
    }

    fn decode(&self, address: u32) -> Option<(Form, Decoded)> {
        let decoded = *self.code.get(address as usize)?;
        let form = if decoded.source.is_some() { Form::WithRegister } else { Form::WithNumber };
        Some((form(decoded.op), decoded))
    }

    #[inline(always)]
    fn held(&self) {}

    #[inline(always)]
    fn resume(&mut self, pc: u32, (): ()) {
        self.pc = pc as usize;
    }

    #[inline(always)]
    fn perform(
        &mut self,
        form: Form,
        decoded: &Decoded,
        address: u32,
        (): (),
        bus: &mut Bus<impl Observer>,
    ) -> Option<()> {
        let (op, source) = match form {
            Form::WithRegister(op) => (op, Some(decoded.source?)),
            Form::WithNumber(op) => (op, None),
        };
        self.run(bus, op, &Decoded { source, ..*decoded }, &mut (address as usize + 1)).ok().map(|_| ())
    }
}
