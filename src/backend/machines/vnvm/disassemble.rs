//! Writes an image as source, with names made from addresses.

use std::collections::{BTreeSet, HashMap};

use super::architecture::assembly;
use super::execute::text_at;
use super::isa::{CODE_START, DATA_START, FILL, MAIN_WORD, Op, WORD};
use crate::backend::assembler::listing_writer::ListingWriter;
use crate::backend::text::Span;
use crate::backend::vm::instruction::Operand;
use crate::backend::vm::program::SymbolKind;
use crate::backend::vm::{Dialect, Disassembly};

pub struct Decoded {
    word: u32,
    pub op: Option<Op>,
    pub operands: Vec<(Operand, u32)>,
}

impl Decoded {
    pub fn new(word: u32) -> Decoded {
        let op = Op::decode(word as u8);
        let operands = |op: Op| op.row().operands.iter().copied().zip(op.operands(word)).collect();
        Decoded { word, op, operands: op.map(operands).unwrap_or_default() }
    }

    pub fn text(&self, name: impl Fn(u32) -> Option<String>) -> String {
        let mnemonic =
            self.op.map_or_else(|| format!("0x{:08X}", self.word), |op| op.row().mnemonic.to_string());
        let named =
            self.operands.iter().map(|&(_, address)| name(address).unwrap_or_else(|| format!("@{address}")));
        named.fold(mnemonic, |text, operand| format!("{text} {operand}"))
    }
}

pub fn disassemble(image: Vec<u8>, dialect: Dialect) -> Disassembly {
    let words = image.as_chunks::<4>().0;
    let (data, end) = (&words[..CODE_START as usize], words.len() as u32);
    let code: Vec<Decoded> =
        words[data.len()..].iter().map(|&word| Decoded::new(u32::from_le_bytes(word))).collect();
    let addresses = |wanted: Operand| -> BTreeSet<u32> {
        let operands = code.iter().flat_map(|decoded| &decoded.operands);
        operands.filter(|(kind, _)| *kind == wanted).map(|&(_, address)| address).collect()
    };
    let (variables, texts) = (addresses(Operand::Variable), addresses(Operand::Text));
    let text_end =
        |&address: &u32| Some(address + 1 + text_at(data.get(address as usize..)?)?.len() as u32 / 4);
    let used_end = variables
        .range(..CODE_START)
        .map(|address| address + 1)
        .chain(texts.range(..CODE_START).next_back().and_then(text_end));
    let data_end = used_end.fold(DATA_START, u32::max);
    let filled_end = data.iter().rposition(|word| *word != [FILL; 4]).map_or(0, |last| last as u32 + 1);

    let mut writer = ListingWriter::default();
    writer.line(format!("; machine: vnvm dialect={}", dialect.name()));
    let mut names = write_data(&mut writer, &data[..data_end.max(filled_end) as usize], &texts);
    let main = u32::from_le_bytes(words[MAIN_WORD as usize]);
    let targets = addresses(Operand::Function);
    let functions: BTreeSet<u32> =
        targets.range(CODE_START..=end).copied().chain([CODE_START, main]).collect();
    names.extend(
        functions
            .iter()
            .map(|&start| (start, if start == main { "main".into() } else { format!("f{start}") })),
    );
    writer.line("def {");
    for (&start, &stop) in functions.iter().zip(functions.iter().skip(1).chain([&end])) {
        writer.declare(format!("    {} {{", names[&start]), &names[&start], SymbolKind::Function, start);
        for address in start..stop {
            writer.statement(
                8,
                address,
                code[(address - CODE_START) as usize].text(|address| names.get(&address).cloned()),
            );
        }
        writer.line("    }");
    }
    writer.line("}");
    let assembly = assembly(image, data_end, writer.listing, dialect);
    Disassembly { assembly, lines: writer.lines, dialect, note: None }
}

/// What `printconst` prints becomes a constant, where one can spell it; every other word a variable.
fn write_data(writer: &mut ListingWriter, data: &[[u8; 4]], texts: &BTreeSet<u32>) -> HashMap<u32, String> {
    let mut names = HashMap::new();
    let (mut address, mut open) = (DATA_START, None);
    while let Some(&word) = data.get(address as usize) {
        let text = texts.contains(&address).then(|| constant_at(&data[address as usize..])).flatten();
        let section = if text.is_some() { "const" } else { "var" };
        if open != Some(section) {
            if open.replace(section).is_some() {
                writer.line("}");
            }
            writer.line(format!("{section} {{"));
        }
        let name = format!("{}{address}", if text.is_some() { "text" } else { "v" });
        if let Some(text) = text {
            let span = writer.declare(format!("    {name} {text}"), &name, SymbolKind::Text, address);
            writer.listing.strings.push(Span { start: span.end - text.len(), ..span });
        } else {
            let value = WORD.value(u32::from_le_bytes(word));
            writer.declare(format!("    {name} {value}"), &name, SymbolKind::Variable, address);
        }
        names.insert(address, name);
        address += 1 + text.map_or(0, |text| text.len() as u32 / 4);
    }
    if open.is_some() {
        writer.line("}");
    }
    names
}

fn constant_at(words: &[[u8; 4]]) -> Option<&str> {
    let text = str::from_utf8(text_at(words)?).ok().filter(|text| !text.contains(['\n', '\r']))?;
    words[text.len() / 4][text.len() % 4 + 1..].iter().all(|&byte| byte == FILL).then_some(text)
}
