//! A text file as lines, with all that it takes to save it as it was found.

use super::charset::Charset;
use super::encoding::{Encoding, foreign_kind};

/// A file is something other than plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is {kind}; save it as plain text")]
pub struct NotText {
    /// What it is instead, such as "a PDF document".
    pub kind: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document {
    /// Never empty. A last line end is followed by an empty line, as in an editor.
    pub lines: Vec<String>,
    /// What follows each line but the last.
    pub line_ends: Vec<&'static str>,
    pub encoding: Encoding,
    /// Some bytes had no meaning in the encoding, so saving the lines would replace them.
    pub lossy: bool,
}

impl Document {
    pub fn from_text(text: &str) -> Document {
        let (mut lines, mut line_ends, mut rest) = (Vec::new(), Vec::new(), text);
        while let Some(index) = rest.find(['\n', '\r']) {
            // A CRLF file that went through a second conversion has CR CR LF.
            let ends = ["\r\r\n", "\r\n", "\r"];
            let end = ends.into_iter().find(|end| rest[index..].starts_with(end)).unwrap_or("\n");
            lines.push(rest[..index].to_string());
            line_ends.push(end);
            rest = &rest[index + end.len()..];
        }
        lines.push(rest.to_string());
        Document { lines, line_ends, encoding: Encoding::default(), lossy: false }
    }

    pub fn decode(bytes: &[u8], chosen: Option<Charset>) -> Result<Document, NotText> {
        let encoding = Encoding::detect(bytes, chosen);
        let text = encoding.charset.decode(bytes);
        if let Some(kind) = foreign_kind(bytes, &text) {
            return Err(NotText { kind });
        }
        let lossy = encoding.encode(&text).as_deref() != Ok(bytes);
        Ok(Document { encoding, lossy, ..Document::from_text(&text) })
    }

    /// Fails with the first character that the encoding cannot spell.
    #[cfg(any(test, feature = "cli"))]
    pub fn encode(&self) -> Result<Vec<u8>, char> {
        let ends = self.line_ends.iter().copied().chain([""]);
        let text: String = self.lines.iter().zip(ends).flat_map(|(line, end)| [line.as_str(), end]).collect();
        self.encoding.encode(&text)
    }

    /// The text with LF line ends.
    pub fn text(&self) -> String {
        self.lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_alike_and_saves_as_found() {
        let text = "VAR blåbær\r\nSTP\rNOP\nNOP";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{FEFF}{text}");
        let files: [Vec<u8>; 7] = [
            text.into(),
            marked.clone().into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.chars().map(|character| character as u8).collect(),
        ];
        for bytes in files {
            let document = Document::decode(&bytes, None).unwrap();
            assert_eq!(document.lines, ["VAR blåbær", "STP", "NOP", "NOP"]);
            assert!(!document.lossy);
            assert_eq!(document.encode(), Ok(bytes));
        }
    }

    #[test]
    fn utf16_is_known_by_its_line_ends_where_little_is_ascii() {
        let text = format!("; {}\nVIS", "一个例子".repeat(4) + &"程序".repeat(50));
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let file: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
            assert_eq!(Document::decode(&file, None).unwrap().text(), text);
        }
    }

    #[test]
    fn unicode_wins_over_a_chosen_code_page() {
        let text = "VAR сумма\n";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let cyrillic = Charset::named("windows-1251").unwrap();
        for bytes in [text.into(), utf16, cyrillic.encode(text).unwrap()] {
            assert_eq!(Document::decode(&bytes, Some(cyrillic)).unwrap().text(), text);
        }
        assert_eq!(Document::decode(text.as_bytes(), Some(Charset::UTF_16LE)).unwrap().text(), text);
        assert_eq!(Document::decode(b"VAR x", Some(cyrillic)).unwrap().encoding.charset, cyrillic);
    }

    #[test]
    fn what_cannot_be_kept_is_reported() {
        assert!(Document::decode(b"\xEF\xBB\xBFSTP ; \xFF", None).unwrap().lossy);
        let mut western = Document::decode(b"; \xE5", None).unwrap();
        western.lines[0].push('Ж');
        assert_eq!(western.encode(), Err('Ж'));
        assert_eq!(Document::decode(b"%PDF-1.7", None), Err(NotText { kind: "a PDF document" }));
    }
}
