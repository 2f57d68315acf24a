//! Finds out how a file spells its characters, and writes them back the same way.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::printable::quoted;

pub type Charset = &'static encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub charset: Charset,
    pub byte_order_mark: bool,
    /// The file is no Unicode and nobody named its code page.
    pub guessed: bool,
}

impl Default for Encoding {
    fn default() -> Self {
        Encoding { charset: UTF_8, byte_order_mark: false, guessed: false }
    }
}

/// Reads the value of `--encoding`.
pub fn charset_named(label: &str) -> Result<Charset, String> {
    let code_page = label.to_lowercase().trim_start_matches("cp").to_string();
    [
        label.to_string(),
        format!("windows-{code_page}"),
        label.replace('-', ""),
        label.to_lowercase().replace("utf", "utf-"),
    ]
    .iter()
    .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
    .ok_or_else(|| format!("{} is no known encoding; try utf-8, utf-16le or windows-1251", quoted(label)))
}

impl Encoding {
    /// A byte-order mark outranks `chosen`, which outranks a look at the bytes.
    pub fn detect(bytes: &[u8], chosen: Option<Charset>) -> Encoding {
        if let Some((charset, _)) = encoding_rs::Encoding::for_bom(bytes) {
            return Encoding { charset, byte_order_mark: true, guessed: false };
        }
        let known = chosen.or_else(|| bare_utf16(bytes));
        known.map_or_else(
            || Encoding::detect_bytewise(bytes),
            |charset| Encoding { charset, ..Encoding::default() },
        )
    }

    /// UTF-8 where the bytes are that, else the commonest Windows code page.
    pub fn detect_bytewise(bytes: &[u8]) -> Encoding {
        let guessed = str::from_utf8(bytes).is_err();
        Encoding { charset: if guessed { WINDOWS_1252 } else { UTF_8 }, byte_order_mark: false, guessed }
    }

    pub fn is_utf16(self) -> bool {
        [UTF_16LE, UTF_16BE].contains(&self.charset)
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        self.charset.decode_with_bom_removal(bytes).0.into_owned()
    }

    /// Fails with the first character that the encoding cannot spell.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let text = format!("{}{text}", if self.byte_order_mark { "\u{FEFF}" } else { "" });
        // encoding_rs reads UTF-16 but does not write it.
        if self.charset == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        } else if self.charset == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let unspellable = |character: &char| self.charset.encode(character.encode_utf8(&mut [0; 4])).2;
        match self.charset.encode(&text) {
            (_, _, true) => Err(text.chars().find(unspellable).unwrap_or(char::REPLACEMENT_CHARACTER)),
            (bytes, _, false) => Ok(bytes.into_owned()),
        }
    }
}

/// Source text is mostly ASCII, which in UTF-16 puts a zero in every other byte. Where comments in another
/// script outweigh it, the line ends tell.
fn bare_utf16(bytes: &[u8]) -> Option<Charset> {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |many: usize, few: usize| many > few * 4 && many * 20 >= bytes.len();
    let (even, odd) = (zeros(0), zeros(1));
    let has = |pair: &[u8; 2]| bytes.as_chunks().0.contains(pair);
    let little = dominates(odd, even) || (odd > even + 1 && has(b"\n\0"));
    let big = dominates(even, odd) || (even > odd + 1 && has(b"\0\n"));
    little.then_some(UTF_16LE).or(big.then_some(UTF_16BE))
}

/// What the file is, where it is not plain text.
pub fn foreign_kind(bytes: &[u8], text: &str) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"%PDF", "a PDF document"),
        (b"PK\x03\x04", "a ZIP archive or an office document"),
        (b"\xD0\xCF\x11\xE0", "an office document"),
        (b"{\\rtf", "a rich-text (RTF) document"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a picture"),
        (b"\x7FELF", "a program for a real computer"),
        (b"MZ\x90", "a program for a real computer"),
    ];
    let signed = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature));
    signed.map(|&(_, kind)| kind).or_else(|| text.contains('\0').then_some("a binary file"))
}
