//! The machine-code file: the number of bytes, then one byte a line.

use std::collections::BTreeSet;

use super::architecture::assembly;
use super::execute::decode;
use super::isa::{FIRST_VARIABLE, MEMORY_BYTES, Op};
use crate::backend::assembler::listing_writer::ListingWriter;
use crate::backend::text::lexer::{Token, tokenize};
use crate::backend::vm::instruction::Operand;
use crate::backend::vm::listing::{AddressNames, Listing, Region, Statement, SymbolKind};
use crate::backend::vm::state::State;
use crate::backend::vm::{DamagedCode, Dialect, Disassembly, MachineCode};
use crate::support::document::{Document, NotText};
use crate::support::number;
use crate::support::printable::quoted;

/// The original's assembler writes no such line, so a file without it is in the original dialect.
const MANUAL_MARK: &str = "// dialect: manual";

struct Decoded {
    address: u32,
    /// The opcode byte, where it is no instruction.
    op: Result<Op, u8>,
    parameters: Vec<(Operand, u32)>,
}

impl Decoded {
    fn at(memory: &[u8], address: u32, dialect: Dialect) -> Decoded {
        let byte = |offset: u32| memory.get((address + offset) as usize % MEMORY_BYTES).copied().unwrap_or(0);
        let op = decode(byte(0), dialect == Dialect::Original).ok_or(byte(0));
        let word = |index: u32| u16::from_be_bytes([byte(1 + 2 * index), byte(2 + 2 * index)]).into();
        let kinds = op.map_or(&[][..], |op| &op.row().operands);
        Decoded {
            address,
            op,
            parameters: kinds.iter().zip(0..).map(|(&kind, index)| (kind, word(index))).collect(),
        }
    }

    fn end(&self) -> u32 {
        self.address + 1 + 2 * self.parameters.len() as u32
    }

    fn text(&self, name: impl Fn(u32) -> Option<String>) -> String {
        let mnemonic =
            self.op.map_or_else(|byte| format!("0x{byte:02X}"), |op| op.row().mnemonic.to_string());
        self.parameters.iter().fold(mnemonic, |text, &(kind, value)| match kind {
            Operand::Constant => format!("{text} {value}"),
            _ => format!("{text} {}", name(value).unwrap_or_else(|| format!("0x{value:04X}"))),
        })
    }
}

pub struct CodeFile;

impl MachineCode for CodeFile {
    fn extension(&self) -> &'static str {
        "code"
    }

    fn write(&self, listing: &Listing, initial: &State, dialect: Dialect) -> Vec<u8> {
        let code = listing.regions.iter().find(|(_, region)| *region == Region::Code);
        let bytes = &initial.memory[..code.map_or(0, |(addresses, _)| addresses.end as usize)];
        let mut lines = vec![bytes.len().to_string()];
        lines.extend(bytes.iter().map(|byte| format!("0x{byte:02x}")));
        lines.extend((dialect == Dialect::Manual).then(|| MANUAL_MARK.into()));
        (lines.join("\n") + "\n").into_bytes()
    }

    fn claims(&self, file: &[u8]) -> bool {
        let Ok(start) = Document::decode(&file[..file.len().min(256)], None) else { return false };
        let mut words = tokenize(&start.lines).flatten();
        let is_count = words.next().is_some_and(|count| number::parse_decimal(count.text).is_some());
        is_count && words.next().is_some_and(|byte| byte.text.to_lowercase().starts_with("0x"))
    }

    fn open(&self, file: &[u8], dialect: Option<Dialect>) -> Result<Disassembly, DamagedCode> {
        let not_text =
            |error: NotText| DamagedCode { cause: format!("this is {}, not machine code", error.kind) };
        let lines = Document::decode(file, None).map_err(not_text)?.lines;
        let bytes = read_bytes(&lines)?;
        let last = lines.iter().map(|line| line.trim()).rfind(|line| !line.is_empty());
        let marked = last.is_some_and(|line| line.eq_ignore_ascii_case(MANUAL_MARK));
        Ok(disassemble(bytes, dialect.unwrap_or(if marked { Dialect::Manual } else { Dialect::Original })))
    }

    fn decode(&self, memory: &[u8], address: u32, names: &AddressNames, dialect: Dialect) -> String {
        let name = |address| names.get(address).map(String::from);
        Decoded::at(memory, address, dialect).text(name)
    }
}

fn read_bytes(lines: &[String]) -> Result<Vec<u8>, DamagedCode> {
    let mut words = tokenize(lines).flatten();
    let announced = words.next().and_then(|count| number::parse_decimal(count.text)).unwrap_or(0);
    let byte = |word: Token| {
        let value = number::parse(word.text).and_then(|value| u8::try_from(value).ok());
        let damaged = || DamagedCode {
            cause: format!(
                "the machine code is damaged: {} on line {} is no byte like 0x0c",
                quoted(word.text),
                word.span.line
            ),
        };
        value.filter(|_| word.text.to_lowercase().starts_with("0x")).ok_or_else(damaged)
    };
    let bytes = words.map(byte).collect::<Result<Vec<u8>, DamagedCode>>()?;
    let found = bytes.len();
    if found as i64 != announced {
        let state = if (found as i64) < announced { "cut off" } else { "damaged" };
        let cause = format!(
            "the machine code is {state}: its first line announces {announced} bytes, and {found} follow"
        );
        Err(DamagedCode { cause })
    } else if found > MEMORY_BYTES {
        Err(DamagedCode {
            cause: format!("the machine code has {found} bytes, and the memory has {MEMORY_BYTES}"),
        })
    } else {
        Ok(bytes)
    }
}

fn disassemble(bytes: Vec<u8>, dialect: Dialect) -> Disassembly {
    let end = bytes.len() as u32;
    let first = Decoded::at(&bytes, 0, dialect);
    let begin = first.parameters.first().filter(|_| first.op == Ok(Op::Jump)).map(|&(_, target)| target);
    let begin = begin.filter(|begin| (FIRST_VARIABLE..=end).contains(begin));
    let code_start = begin.map_or(0, |begin| {
        let zeros = bytes[FIRST_VARIABLE as usize..begin as usize].iter().take_while(|&&byte| byte == 0);
        FIRST_VARIABLE + zeros.count() as u32 / 2 * 2
    });
    let mut code = Vec::new();
    // The bytes before the entry point are decoded separately, so that data there cannot swallow the first
    // instruction.
    for stretch in [code_start..begin.unwrap_or(0), begin.unwrap_or(0)..end] {
        let at = |address| stretch.contains(&address).then(|| Decoded::at(&bytes, address, dialect));
        code.extend(std::iter::successors(at(stretch.start), |previous| at(previous.end())));
    }
    let starts_instruction = |address: &u32| {
        *address == end || code.binary_search_by_key(address, |decoded| decoded.address).is_ok()
    };
    let parameters =
        code.iter().flat_map(|decoded| &decoded.parameters).filter(|(kind, _)| *kind != Operand::Constant);
    let labels: BTreeSet<u32> =
        parameters.map(|&(_, address)| address).chain(begin).filter(starts_instruction).collect();
    let name = |address: u32| match address {
        _ if Some(address) == begin => Some("BEGIN".to_string()),
        _ if labels.contains(&address) => Some(format!("at_{address:04X}")),
        _ => ((FIRST_VARIABLE..code_start).contains(&address) && address % 2 == 1)
            .then(|| format!("v{}", address / 2)),
    };

    let mut writer = ListingWriter::default();
    writer.line(format!("// machine: abc dialect={}", dialect.name()));
    for (address, variable) in
        (FIRST_VARIABLE..code_start).filter_map(|address| Some((address, name(address)?)))
    {
        writer.declare(format!("VAR {variable}"), &variable, SymbolKind::Variable, address);
    }
    for (address, decoded) in code.iter().map(|decoded| (decoded.address, Some(decoded))).chain([(end, None)])
    {
        if let Some(label) = name(address) {
            let text = if Some(address) == begin { label.clone() } else { format!("LABEL {label}") };
            let span = writer.declare(text, &label, SymbolKind::Label, address);
            if Some(address) == begin {
                writer
                    .listing
                    .statements
                    .insert(0, Statement { span, text: first.text(name), ..Statement::default() });
            }
        }
        if let Some(decoded) = decoded {
            writer.statement(2, address, decoded.text(name));
        }
    }
    let assembly = assembly(bytes, code_start, writer.listing, dialect);
    Disassembly { assembly, lines: writer.lines, dialect, note: None }
}
