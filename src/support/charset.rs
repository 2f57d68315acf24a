//! The character sets that a file can be in, and their names.

use encoding_rs::{UTF_16BE, UTF_16LE};
use oem_cp::code_table as dos;

/// The DOS code pages, which `encoding_rs` lacks, with their characters for the bytes from 128 up.
static DOS_PAGES: [(&str, &[char; 128]); 14] = [
    ("cp437", &dos::DECODING_TABLE_CP437),
    ("cp720", &dos::DECODING_TABLE_CP720),
    ("cp737", &dos::DECODING_TABLE_CP737),
    ("cp775", &dos::DECODING_TABLE_CP775),
    ("cp850", &dos::DECODING_TABLE_CP850),
    ("cp852", &dos::DECODING_TABLE_CP852),
    ("cp855", &dos::DECODING_TABLE_CP855),
    ("cp858", &dos::DECODING_TABLE_CP858),
    ("cp860", &dos::DECODING_TABLE_CP860),
    ("cp861", &dos::DECODING_TABLE_CP861),
    ("cp862", &dos::DECODING_TABLE_CP862),
    ("cp863", &dos::DECODING_TABLE_CP863),
    ("cp865", &dos::DECODING_TABLE_CP865),
    ("cp869", &dos::DECODING_TABLE_CP869),
];

/// What Python, iconv and Windows call some character sets, and the label that `encoding_rs` knows.
const ALIASES: [(&str, &str); 14] = [
    ("macroman", "macintosh"),
    ("macosroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("ansi", "windows-1252"),
    ("latin9", "iso-8859-15"),
    ("utf8sig", "utf-8"),
    ("utf8bom", "utf-8"),
    ("65001", "utf-8"),
    ("10000", "macintosh"),
    ("932", "shift_jis"),
    ("936", "gbk"),
    ("949", "euc-kr"),
    ("950", "big5"),
    ("866", "ibm866"),
];

/// A character set, such as `windows-1251` or `cp850`. `str::parse` finds one by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(Table);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Table {
    /// One of those that web browsers read.
    Web(&'static encoding_rs::Encoding),
    Dos {
        name: &'static str,
        upper_half: &'static [char; 128],
    },
}

impl Charset {
    pub(crate) const UTF_8: Charset = Charset::web(encoding_rs::UTF_8);
    pub(crate) const UTF_16LE: Charset = Charset::web(UTF_16LE);
    pub(crate) const UTF_16BE: Charset = Charset::web(UTF_16BE);
    pub(crate) const WINDOWS_1252: Charset = Charset::web(encoding_rs::WINDOWS_1252);

    pub(super) const fn web(encoding: &'static encoding_rs::Encoding) -> Charset {
        Charset(Table::Web(encoding))
    }

    /// Reads the value of `--encoding`. Letter case, hyphens and underscores do not matter.
    pub(crate) fn named(label: &str) -> Option<Charset> {
        let hyphenated = label.trim().to_lowercase().replace(['_', ' '], "-");
        let bare = hyphenated.replace('-', "");
        let prefixes = ["cp", "ibm", "dos", "oem", "windows", "win"];
        let page = prefixes.iter().find_map(|prefix| bare.strip_prefix(prefix)).unwrap_or(&bare);
        if let Some(&(name, upper_half)) = DOS_PAGES.iter().find(|(name, _)| name[2..] == *page) {
            return Some(Charset(Table::Dos { name, upper_half }));
        }
        let alias = ALIASES.iter().find(|(alias, _)| *alias == page).map_or(label, |&(_, known)| known);
        [alias, &hyphenated, &bare, &format!("windows-{page}"), &bare.replace("utf", "utf-")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Charset::web)
    }

    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Table::Web(encoding) => encoding.name(),
            Table::Dos { name, .. } => name,
        }
    }

    pub(crate) fn is_utf16(self) -> bool {
        self == Charset::UTF_16LE || self == Charset::UTF_16BE
    }

    /// The text that the bytes spell, without a byte-order mark. A byte without a meaning becomes U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> String {
        match self.0 {
            Table::Web(encoding) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
            Table::Dos { upper_half, .. } => {
                let character = |&byte: &u8| match byte.checked_sub(128) {
                    Some(index) => upper_half[usize::from(index)],
                    None => char::from(byte),
                };
                bytes.iter().map(character).collect()
            }
        }
    }

    /// The bytes of a text, or else the first character that it cannot spell.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        match self.0 {
            // encoding_rs reads UTF-16 but does not write it.
            _ if self == Charset::UTF_16LE => Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            _ if self == Charset::UTF_16BE => Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Table::Web(encoding) => {
                let unspellable = |character: &char| encoding.encode(character.encode_utf8(&mut [0; 4])).2;
                match encoding.encode(text) {
                    (_, _, true) => {
                        Err(text.chars().find(unspellable).unwrap_or(char::REPLACEMENT_CHARACTER))
                    }
                    (bytes, _, false) => Ok(bytes.into_owned()),
                }
            }
            Table::Dos { upper_half, .. } => {
                let byte = |character: char| match upper_half.iter().position(|&own| own == character) {
                    _ if character.is_ascii() => Ok(character as u8),
                    Some(index) => Ok(128 + index as u8),
                    None => Err(character),
                };
                text.chars().map(byte).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_pages_are_known_by_their_usual_names() {
        let cases: [(&[&str], &[u8], &str); 7] = [
            (&["cp850", "IBM850", "850", "CP-850"], b"bl\x86\x91\x9B", "blåæø"),
            (&["cp865", "dos-865"], b"\x9D\xAF", "Ø¤"),
            (&["cp437", "ibm437", "oem437"], b"\x86\x9B", "å¢"),
            (&["macroman", "mac_roman", "Mac-Roman", "macintosh"], b"\x8C\xBE\xBF", "åæø"),
            (&["cp1251", "windows-1251", "win1251", "1251", "Windows_1251"], b"\xC6", "Ж"),
            (&["cp866", "866", "ibm866"], b"\x86", "Ж"),
            (&["utf16le", "UTF-16LE", "utf_16_le", "utf16"], b"\xE5\0", "å"),
        ];
        for (names, bytes, text) in cases {
            for name in names {
                let charset = Charset::named(name).unwrap();
                assert_eq!(charset.decode(bytes), text, "{name}");
                assert_eq!(charset.encode(text).as_deref(), Ok(bytes), "{name}");
                assert_eq!(Charset::named(charset.name()), Some(charset));
            }
        }
        assert_eq!(Charset::named("cp850").unwrap().encode("aЖ"), Err('Ж'));
        assert!(["cp", "", "cp85", "klingon"].iter().all(|name| Charset::named(name).is_none()));
        assert!(ALIASES.iter().all(|(alias, _)| Charset::named(alias).is_some()));
    }
}
