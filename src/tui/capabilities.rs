//! What the terminal can show, as far as the environment tells.

use std::borrow::Cow;

use encoding_rs::Encoding;
use unicode_width::UnicodeWidthChar;

use super::appearance::colour::Depth;
use crate::support::ascii::stand_in;

/// How the terminal encodes text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocaleCharset(Option<&'static Encoding>);

impl LocaleCharset {
    pub const UTF_8: LocaleCharset = LocaleCharset(Some(encoding_rs::UTF_8));
    const ASCII: LocaleCharset = LocaleCharset(None);

    /// A locale that names no charset, such as `C`, is most often just unset on a UTF-8 terminal.
    pub fn of_locale(locale: &str) -> LocaleCharset {
        let name = match locale.split_once('.') {
            Some((_, name)) => name.split('@').next().unwrap_or(name),
            None if locale.ends_with("@euro") => "iso885915",
            None => return LocaleCharset::UTF_8,
        };
        let known = Encoding::for_label(name.as_bytes());
        LocaleCharset(known.filter(|&encoding| encoding.is_single_byte() || encoding == encoding_rs::UTF_8))
    }

    pub fn is_unicode(self) -> bool {
        self == LocaleCharset::UTF_8
    }

    #[cfg(unix)]
    pub fn decode(self, bytes: &[u8]) -> String {
        self.0.unwrap_or(encoding_rs::UTF_8).decode_without_bom_handling(bytes).0.into_owned()
    }

    /// What the charset lacks gets a stand-in of the same width.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        if self.is_unicode() || text.is_ascii() {
            return text.as_bytes().into();
        }
        let mut bytes = Vec::new();
        for character in text.chars() {
            match (self.upper_byte(character), u8::try_from(stand_in(character))) {
                (Some(byte), _) | (None, Ok(byte @ ..0x80)) if character.width() != Some(2) => {
                    bytes.push(byte)
                }
                _ => bytes.extend(std::iter::repeat_n(b'?', character.width().unwrap_or(0))),
            }
        }
        bytes.into()
    }

    /// The bytes from 0x80 to 0x9F are left out, since many terminals obey them as control codes.
    fn upper_byte(self, character: char) -> Option<u8> {
        match *self.0?.encode(character.encode_utf8(&mut [0; 4])).0 {
            [byte @ 0xA0..=0xFF] => Some(byte),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TerminalCapabilities {
    /// The terminal has colours, and the user has not turned them off.
    pub colour_is_wanted: bool,
    pub depth: Depth,
    pub charset: LocaleCharset,
    /// A guess at the background, which holds until the terminal tells.
    pub seems_light: bool,
}

impl TerminalCapabilities {
    pub fn from_environment() -> TerminalCapabilities {
        TerminalCapabilities::new(|name| std::env::var(name).unwrap_or_default())
    }

    /// `variable` gives an environment variable, or nothing where it is not set.
    pub fn new(variable: impl Fn(&str) -> String) -> TerminalCapabilities {
        const WITH_ALL_COLOURS: [&str; 7] =
            ["direct", "kitty", "alacritty", "wezterm", "foot", "ghostty", "contour"];
        let name = variable("TERM");
        let has_all_colours = cfg!(windows)
            || ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str())
            || WITH_ALL_COLOURS.iter().any(|known| name.contains(known));
        let is_dec = name
            .strip_prefix("vt")
            .is_some_and(|model| model.starts_with(|first: char| first.is_ascii_digit()));
        let is_monochrome = name == "dumb" || is_dec || name.ends_with("-mono") || name.ends_with("-m");
        let locale =
            ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().map(&variable).find(|locale| !locale.is_empty());
        let charset = match locale {
            _ if cfg!(windows) => LocaleCharset::UTF_8,
            Some(locale) if locale.contains(['.', '@']) => LocaleCharset::of_locale(&locale),
            _ if is_dec => LocaleCharset::ASCII,
            _ => LocaleCharset::UTF_8,
        };
        let depth = if has_all_colours && !is_monochrome {
            Depth::Full
        } else if name.contains("256") {
            Depth::Indexed
        } else {
            Depth::Sixteen
        };
        TerminalCapabilities {
            colour_is_wanted: !is_monochrome && variable("NO_COLOR").is_empty(),
            depth,
            charset,
            seems_light: matches!(variable("COLORFGBG").rsplit_once(';'), Some((_, "7" | "15"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_keeps_its_width_in_any_charset_and_gains_no_control_code() {
        let encoded = |locale| LocaleCharset::of_locale(locale).encode("å│…š日я").into_owned();
        assert_eq!(encoded("nb_NO.ISO-8859-1"), b"\xE5|~????");
        assert_eq!(encoded("de_DE@euro"), b"\xE5|~\xA8???");
        assert_eq!(encoded("ru_RU.CP1251"), b"?|~???\xFF");
        assert_eq!(encoded("ja_JP.eucJP"), b"?|~????");
        for locale in ["C", "C.UTF-8", "en_US.utf8", "sr_RS.UTF-8@latin"] {
            assert_eq!(encoded(locale), "å│…š日я".as_bytes());
        }
    }
}
