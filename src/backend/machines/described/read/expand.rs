//! Makes a variant of an instruction for each choice of its operands' forms.

use super::fields::{self, digit_noun};
use super::header::{Part, Slot, Type, slots};
use super::instructions::{Code, Form, FormSet, InstructionSpec};
use super::scope::{Scope, SemanticError};
use super::statements;
use crate::backend::machines::described::model::analysis::is_destination;
use crate::backend::machines::described::model::encoding::{Digit, Encoding, MAX_CELLS, MAX_FIELDS};
use crate::backend::machines::described::model::meaning::{Action, Expr, Lvalue, flattened};
use crate::backend::machines::described::model::parts::{CodeStore, Parts};
use crate::backend::machines::described::model::variant::{Kind, Piece, Variant};
use crate::support::counted;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Site, Text, choose_from};

const MAX_VARIANTS: usize = 2048;

/// The most parts in the meanings of all variants together, which bounds the time and memory for reading.
const MAX_NODES: usize = 400_000;

/// A variant, and the instruction that it came from.
pub struct Expanded<'a> {
    pub variant: Variant,
    pub written: &'a InstructionSpec,
    /// For each operand, the index of its form in its set.
    pub forms: Vec<usize>,
}

pub struct Expander<'a> {
    pub parts: &'a Parts,
    pub sets: &'a [FormSet],
    /// The rule of each flag that has one.
    pub rules: &'a [Option<Expr>],
    pub mistakes: &'a mut Mistakes,
}

/// An operand as one variant has it.
struct BoundOperand<'a> {
    slot: &'a Slot,
    form: Option<&'a Form>,
    /// The index of its first field.
    first_field: u8,
}

impl BoundOperand<'_> {
    fn fields(&self) -> Vec<(&Slot, Kind)> {
        let own = self.form.map_or(vec![self.slot], |form| slots(&form.parts).collect());
        own.into_iter()
            .filter_map(|slot| if let Type::Plain(kind) = slot.of { Some((slot, kind)) } else { None })
            .collect()
    }

    /// What the name of each field stands for.
    fn names(&self) -> Vec<(String, Expr)> {
        let name = |((slot, kind), index): ((&Slot, Kind), u8)| {
            let operand = Expr::Operand(index);
            let meaning =
                if kind == Kind::Register { Expr::Place(Lvalue::Bank(Box::new(operand))) } else { operand };
            (slot.name.clone(), meaning)
        };
        self.fields().into_iter().zip(self.first_field..).map(name).collect()
    }
}

/// Why one choice of forms makes no variant.
enum Rejection {
    Reported,
    /// The instruction writes to an operand that is a value in this form.
    NoPlace(SemanticError),
}

impl<'a> Expander<'a> {
    pub fn all<'w: 'a>(&mut self, instructions: &'w [InstructionSpec]) -> Vec<Expanded<'w>> {
        let mut expanded = Vec::new();
        let (mut tried, mut nodes) = (0, 0);
        for written in instructions {
            let counts: Vec<usize> =
                slots(&written.parts).map(|slot| self.forms_of(slot).map_or(1, <[Form]>::len)).collect();
            let choices: usize = counts.iter().product();
            tried += choices;
            if tried > MAX_VARIANTS {
                let cause =
                    format!("with all their forms, the instructions up to here are more than {MAX_VARIANTS}");
                self.mistakes.note(
                    &written.site,
                    cause,
                    "use fewer forms, or sets of forms for fewer operands",
                );
                break;
            }
            let (before, mut no_place) = (expanded.len(), None);
            for choice in 0..choices {
                match self.variant(written, &self.choose(written, &forms_chosen(&counts, choice))) {
                    Ok(variant) => {
                        nodes += flattened(&variant.actions)
                            .into_iter()
                            .flat_map(Action::expressions)
                            .map(Expr::size)
                            .sum::<usize>();
                        expanded.push(Expanded { variant, written, forms: forms_chosen(&counts, choice) });
                    }
                    Err(Rejection::NoPlace(error)) => no_place = Some(error),
                    Err(Rejection::Reported) => {
                        no_place = None;
                        break;
                    }
                }
                if nodes > MAX_NODES {
                    let cause = format!(
                        "with all their forms, the meanings up to here have more than {MAX_NODES} parts"
                    );
                    self.mistakes.note(&written.site, cause, "shorten them, or use fewer forms");
                    return expanded;
                }
            }
            if let Some(error) = no_place.filter(|_| expanded.len() == before) {
                self.report(&written.does, error);
            }
        }
        expanded
    }

    fn forms_of(&self, slot: &Slot) -> Option<&'a [Form]> {
        let Type::Forms(set) = slot.of else { return None };
        Some(&self.sets[set].forms)
    }

    fn choose(&self, written: &'a InstructionSpec, forms: &[usize]) -> Vec<BoundOperand<'a>> {
        let mut operands = Vec::new();
        let mut first_field = 0;
        for (slot, &form) in slots(&written.parts).zip(forms) {
            let chosen =
                BoundOperand { slot, form: self.forms_of(slot).map(|forms| &forms[form]), first_field };
            first_field += chosen.fields().len() as u8;
            operands.push(chosen);
        }
        operands
    }

    fn report(&mut self, text: &Text, error: SemanticError) -> Rejection {
        self.mistakes.note(&text.part(error.bytes), error.cause, error.remedy);
        Rejection::Reported
    }

    fn variant(
        &mut self,
        written: &InstructionSpec,
        operands: &[BoundOperand],
    ) -> Result<Variant, Rejection> {
        let plain: Vec<(&Slot, Kind)> = operands.iter().flat_map(BoundOperand::fields).collect();
        if plain.len() > MAX_FIELDS {
            let cause = format!("with its forms, this names more than {MAX_FIELDS} registers and numbers");
            self.mistakes.note(&written.site, cause, "use simpler forms for some operand");
            return Err(Rejection::Reported);
        }
        let actions = self.actions(written, operands);
        let encoding = match actions {
            Err(Rejection::NoPlace(_)) => None,
            _ => self.encoding(written, operands),
        };
        let actions = actions?;
        let encoding = encoding.ok_or(Rejection::Reported)?;
        let format = self.parts.code_format();
        let mut fields = Vec::new();
        for (index, (slot, kind)) in plain.into_iter().enumerate() {
            let positions = encoding.as_ref().map(|encoding| encoding.positions(index).collect());
            let is_destination = is_destination(&actions, index as u8);
            fields.push(fields::field(slot, kind, positions, is_destination, self.parts, self.mistakes));
        }
        Ok(Variant {
            mnemonic: written.mnemonic.clone(),
            pieces: pieces(&written.parts, operands),
            fields: fields.into_iter().collect::<Option<_>>().ok_or(Rejection::Reported)?,
            length: encoding
                .as_ref()
                .zip(format)
                .map_or(1, |(encoding, format)| (encoding.0.len() / format.digits) as u32),
            encoding,
            actions,
            summary: written.summary.clone(),
        })
    }

    fn actions(
        &mut self,
        written: &InstructionSpec,
        operands: &[BoundOperand],
    ) -> Result<Vec<Action>, Rejection> {
        let mut scope = Scope { parts: self.parts, names: Vec::new() };
        let (mut actions, mut afterwards) = (Vec::new(), Vec::new());
        for operand in operands {
            let Some(form) = operand.form else {
                scope.names.extend(operand.names());
                continue;
            };
            let own = Scope { parts: self.parts, names: operand.names() };
            let meaning =
                statements::value(&form.is.text, &own).map_err(|error| self.report(&form.is, error))?;
            scope.names.push((operand.slot.name.clone(), meaning));
            for (text, list) in [(&form.before, &mut actions), (&form.after, &mut afterwards)] {
                let Some(text) = text else { continue };
                list.extend(statements::actions(&text.text, &own).map_err(|error| self.report(text, error))?);
            }
        }
        let rules = self.rules_of(written);
        match statements::actions(&written.does.text, &scope) {
            Ok(own) => actions.extend(own),
            Err(error) if error.is_about_form => {
                return Err(Rejection::NoPlace(error));
            }
            Err(error) => return Err(self.report(&written.does, error)),
        }
        actions.extend(rules.into_iter().chain(afterwards));
        Ok(actions)
    }

    fn rules_of(&mut self, written: &InstructionSpec) -> Vec<Action> {
        let flags = &self.parts.flags;
        let mut rules: Vec<Action> = Vec::new();
        for text in &written.sets {
            for name in text.text.split([' ', ',']).filter(|name| !name.is_empty()) {
                let index = flags.iter().position(|flag| flag.name == name);
                let Some(index) = index else {
                    let remedy = if flags.is_empty() {
                        "declare it, as in `flags = { Z = \"zero\" }`".into()
                    } else {
                        choose_from(name, flags.iter().map(|flag| flag.name.as_str()))
                    };
                    self.mistakes.note(&text.site, format!("there is no flag {}", quoted(name)), remedy);
                    continue;
                };
                let Some(rule) = &self.rules[index] else {
                    let remedy = format!("give it one in `flags`, or write `{name} = …` in `does`");
                    self.mistakes.note(&text.site, format!("the flag `{name}` has no rule"), remedy);
                    continue;
                };
                let action = Action::Rule((self.parts.registers.len() + index) as u8, rule.clone());
                rules.extend((!rules.contains(&action)).then_some(action));
            }
        }
        rules
    }

    /// `None` after a mistake, and `Some(None)` for an instruction that needs no code.
    fn encoding(&mut self, written: &InstructionSpec, operands: &[BoundOperand]) -> Option<Option<Encoding>> {
        let Some(code) = &written.code else {
            if self.parts.code == CodeStore::Shared && !written.has_wrong_code {
                let remedy = "add a `code`; or, if the machine's code is not in its memory, write `code = false` in `memory`";
                return self.mistakes.add(
                    &written.site,
                    format!("`{}` has no code", written.mnemonic),
                    remedy,
                );
            }
            return (!written.has_wrong_code).then_some(None);
        };
        let own = |code: &Option<Code>, operand: &BoundOperand| -> Vec<Digit> {
            let renumber = |digit: &Digit| match *digit {
                Digit::Field { field, .. } => Digit::of_field(operand.first_field + field),
                other => other,
            };
            code.iter().flat_map(|code| &code.digits).map(renumber).collect()
        };
        let mut digits = code.digits.clone();
        for (operand, index) in operands.iter().zip(0..) {
            let places: Vec<usize> = (0..code.digits.len())
                .filter(|&place| code.digits[place] == Digit::of_field(index))
                .collect();
            let filling = match operand.form {
                Some(form) => own(&form.code, operand),
                None => vec![Digit::of_field(operand.first_field); places.len()],
            };
            if let Some(form) = operand.form.filter(|_| filling.len() != places.len()) {
                let width = counted(places.len(), digit_noun(self.parts));
                let cause = format!(
                    "this code gives `{}` {width}, but the code of its form {} has {}",
                    operand.slot.name,
                    quoted(&form.header.text),
                    filling.len()
                );
                return self.mistakes.add(
                    &code.text.site,
                    cause,
                    "make the two as long; cells that follow the instruction go in the form's `extra`",
                );
            }
            places.into_iter().zip(filling).for_each(|(place, digit)| digits[place] = digit);
            digits.extend(operand.form.iter().flat_map(|form| own(&form.extra, operand)));
        }
        let mut encoding = Encoding::new(digits);
        self.check_cells(&encoding, &code.text.site)?;
        if let Some(format) = self.parts.code_format().filter(|_| self.parts.low_cell_first()) {
            encoding.put_low_cells_first(format);
        }
        Some(Some(encoding))
    }

    fn check_cells(&mut self, encoding: &Encoding, site: &Site) -> Option<()> {
        let Some(format) = self.parts.code_format() else { return Some(()) };
        let length = encoding.0.len();
        if length == 0 || !length.is_multiple_of(format.digits) {
            let cause = format!(
                "this code has {}, and a cell has {}",
                counted(length, digit_noun(self.parts)),
                format.digits
            );
            let is_hex = format.word.is_binary() && length > 0 && (4 * length).is_multiple_of(format.digits);
            let hex = if is_hex { "; if its digits are hex, start them with `$`" } else { "" };
            return self.mistakes.add(
                site,
                cause,
                format!("fill whole cells, with `-` for digits that do not matter{hex}"),
            );
        } else if length / format.digits > MAX_CELLS {
            return self.mistakes.add(
                site,
                format!("an instruction takes at most {MAX_CELLS} cells"),
                "shorten the code",
            );
        }
        match encoding.encode(format, &[0; MAX_FIELDS]).find(|&cell| !format.word.constants().contains(&cell))
        {
            Some(cell) => self.mistakes.add(
                site,
                format!("a cell cannot hold the code {cell}"),
                format!("its range is {}; widen `word`", format.word.range()),
            ),
            None => Some(()),
        }
    }
}

/// The index of a form for each operand, given how many forms each has. `choice` numbers the combinations.
fn forms_chosen(counts: &[usize], mut choice: usize) -> Vec<usize> {
    let next = |count: &usize| {
        let form = choice % count;
        choice /= count;
        form
    };
    counts.iter().map(next).collect()
}

fn pieces(parts: &[Part], operands: &[BoundOperand]) -> Vec<Piece> {
    let plain = |part: &Part, field: &mut u8| match part {
        Part::Literal(text) => Piece::Literal(text.clone()),
        Part::Gap(text) => Piece::Gap(text.clone()),
        Part::Slot(_) => Piece::Field(std::mem::replace(field, *field + 1)),
    };
    let mut forms = operands.iter().map(|operand| operand.form);
    let mut pieces = Vec::new();
    let mut field = 0;
    for part in parts {
        let form = if let Part::Slot(_) = part { forms.next().flatten() } else { None };
        let own = form.map_or(std::slice::from_ref(part), |form| &form.parts);
        pieces.extend(own.iter().map(|part| plain(part, &mut field)));
    }
    pieces
}
