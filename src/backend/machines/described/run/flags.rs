//! Lowers the properties of a result, which flags are made from.

use super::graph::Node;
use super::notes::Shape;
use super::path::{Ended, Lowerer};
use super::value::Value;
use crate::backend::machines::described::model::meaning::Property;
use crate::backend::text::expression::Operator::*;
use crate::backend::vm::exec::action::TermKind;
use crate::backend::vm::word::Word;

impl Lowerer<'_> {
    /// A value that an explanation does not spell out.
    pub fn derived(&self, node: Node, sources: u64) -> Value {
        Value::new(node, self.parts.word, sources, Shape::Leaf(TermKind::Derived))
    }

    /// The bits that a value has in a word, read with or without a sign. A flag's one bit is no sign.
    pub fn reread(&mut self, node: Node, word: Word, signed: bool) -> Node {
        let has_sign_bit = word.is_binary() && word.bits > 1;
        self.graph().wrap(node, if has_sign_bit { word.with_sign(signed) } else { word })
    }

    /// Does a value's sums, products and left shifts again, with all that went into them read as `word`.
    fn redo(&mut self, value: &Value, word: Word) -> Result<Node, Ended> {
        let last =
            value.last.as_ref().filter(|last| matches!(last.operator, Add | Subtract | Multiply | ShiftLeft));
        let Some(last) = last else {
            let (low, high) = word.constants().into_inner();
            let fits = self.graph().within(value.node, low, high);
            let is_wider = value.word.bits > word.bits && !self.decide(fits)?;
            return Ok(self.reread(value.node, if is_wider { value.word } else { word }, word.signed));
        };
        if let Some(&(_, node)) = last.redone.borrow().iter().find(|(own, _)| *own == word) {
            return Ok(node);
        }
        let [left, right] = &last.sides;
        let left = self.redo(left, word)?;
        let right = if last.operator == ShiftLeft { right.node } else { self.redo(right, word)? };
        let node = self.graph().binary(last.operator, left, right);
        last.redone.borrow_mut().push((word, node));
        Ok(node)
    }

    /// Whether a result does not fit a binary word without a sign, or with one.
    fn spills(&mut self, value: &Value, word: Word, signed: bool) -> Result<Node, Ended> {
        let Some(last) = &value.last else { return Ok(self.graph().constant(0)) };
        let view = word.with_sign(signed);
        let (node, allowed) = match last.operator {
            ShiftLeft | ShiftRight if !signed => {
                let moved = if last.operator == ShiftLeft {
                    let shifted = self.redo(value, view)?;
                    self.graph().with(ShiftRight, shifted, word.bits)
                } else {
                    let doubled = self.graph().with(ShiftLeft, last.sides[0].node, 1);
                    self.graph().binary(ShiftRight, doubled, last.sides[1].node)
                };
                return Ok(self.graph().with(BitAnd, moved, 1));
            }
            Add | Subtract | Multiply | ShiftLeft => (self.redo(value, view)?, view.min()..=view.max()),
            Divide if signed && word.signed => (value.node, word.min()..=word.max()),
            // Any other result only loses bits, and only in a register that is narrower than the machine's word.
            _ if word.bits >= value.word.bits => return Ok(self.graph().constant(0)),
            _ => (self.reread(value.node, value.word, true), word.constants()),
        };
        let fits = self.graph().within(node, *allowed.start(), *allowed.end());
        Ok(self.graph().with(Equal, fits, 0))
    }

    /// Something about the latest result.
    pub fn property(&mut self, property: Property) -> Result<Value, Ended> {
        let zero = self.graph().constant(0);
        let Some((value, word)) = self.result.clone() else { return Ok(self.derived(zero, 0)) };
        let stored = self.graph().wrap(value.node, word);
        let mut sources = value.sources;
        let node = match property {
            Property::Result => return Ok(Value { word, ..self.derived(stored, value.sources) }),
            Property::Left | Property::Right if let Some(last) = &value.last => {
                // Whatever chose the result stays a source.
                let side = &last.sides[usize::from(property == Property::Right)];
                sources = side.sources | sources & !(last.sides[0].sources | last.sides[1].sources);
                side.node
            }
            Property::Exact | Property::Left => value.node,
            Property::Right => zero,
            Property::Zero => self.graph().binary(Equal, stored, zero),
            Property::Negative if word.is_binary() && !word.signed => {
                self.graph().with(Greater, stored, word.with_sign(true).max().max(1))
            }
            Property::Negative => self.graph().binary(Less, stored, zero),
            _ if word.is_binary() => self.spills(&value, word, property == Property::Overflow)?,
            _ if value.can_overflow() => self.graph().binary(Unequal, value.node, stored),
            Property::Carry | Property::Overflow => zero,
        };
        Ok(self.derived(node, sources))
    }
}
