//! Finds out how a file spells its characters, and writes them back the same way.

use super::charset::Charset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub charset: Charset,
    pub byte_order_mark: bool,
    /// The file is no Unicode and nobody named its code page.
    pub guessed: bool,
}

impl Default for Encoding {
    fn default() -> Self {
        Encoding { charset: Charset::UTF_8, byte_order_mark: false, guessed: false }
    }
}

impl Encoding {
    /// What the bytes show for certain outranks `chosen`, so that one `--encoding` serves a mixed set of files.
    pub fn detect(bytes: &[u8], chosen: Option<Charset>) -> Encoding {
        if let Some((marked, _)) = encoding_rs::Encoding::for_bom(bytes) {
            return Encoding { charset: Charset::web(marked), byte_order_mark: true, guessed: false };
        }
        let chosen_utf16 = chosen.filter(|charset| charset.is_utf16());
        match chosen_utf16.filter(|_| bytes.contains(&0)).or_else(|| bare_utf16(bytes)) {
            Some(charset) => Encoding { charset, ..Encoding::default() },
            None => Encoding::detect_bytewise(bytes, chosen),
        }
    }

    /// Like [`Encoding::detect`], for bytes that are no UTF-16. Without a choice, what is not UTF-8 is taken
    /// for the commonest Windows code page.
    pub fn detect_bytewise(bytes: &[u8], chosen: Option<Charset>) -> Encoding {
        let is_utf8 = str::from_utf8(bytes).is_ok();
        match chosen.filter(|charset| !charset.is_utf16()) {
            // ASCII fits both, and the choice then says how to save the letters that are typed later.
            Some(charset) if !is_utf8 || bytes.is_ascii() => Encoding { charset, ..Encoding::default() },
            _ if is_utf8 => Encoding::default(),
            _ => Encoding { charset: Charset::WINDOWS_1252, byte_order_mark: false, guessed: true },
        }
    }

    /// Fails with the first character that the encoding cannot spell.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        self.charset.encode(&format!("{}{text}", if self.byte_order_mark { "\u{FEFF}" } else { "" }))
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
    little.then_some(Charset::UTF_16LE).or(big.then_some(Charset::UTF_16BE))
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
