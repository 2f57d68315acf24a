//! How a machine's programs are written, apart from its instructions.

use crate::support::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    /// A word for each value.
    Data,
    /// A cell for each value.
    Cells,
    /// A cell for each character, and a 0.
    Text,
    /// The given number of cells, each 0.
    Space,
    Origin,
    /// Names the first instruction to run.
    Start,
    /// Gives a number a name.
    Constant,
    End,
    Ignored,
}

#[derive(Clone, Debug)]
pub struct Directive {
    pub name: String,
    pub kind: DirectiveKind,
    /// The base of its bare numbers, where that is not the machine's usual one.
    pub radix: Option<u32>,
}

/// What stands around a name where it is declared as a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelStyle {
    pub before: String,
    pub after: String,
}

impl LabelStyle {
    pub fn is_bare(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    pub fn around(&self, name: &str) -> String {
        format!("{}{name}{}", self.before, self.after)
    }
}

/// A mark before or after a number's digits that gives their base.
#[derive(Clone, Debug)]
pub struct NumberStyle {
    pub before: String,
    pub after: String,
    pub radix: u32,
}

#[derive(Clone, Debug)]
pub struct Notation {
    pub comment_marks: Vec<String>,
    pub labels: Vec<LabelStyle>,
    /// The base of a number without a mark.
    pub radix: u32,
    pub numbers: Vec<NumberStyle>,
    pub directives: Vec<Directive>,
}

impl Notation {
    pub fn directive(&self, word: &str) -> Option<&Directive> {
        self.directives.iter().find(|directive| directive.name.eq_ignore_ascii_case(word))
    }

    pub fn first_directive(&self, kind: DirectiveKind) -> Option<&Directive> {
        self.directives.iter().find(|directive| directive.kind == kind)
    }

    pub fn has_bare_labels(&self) -> bool {
        self.labels.iter().any(LabelStyle::is_bare)
    }

    /// A label as it is declared on this machine.
    pub fn declaration(&self, name: &str) -> Option<String> {
        self.labels.first().map(|style| style.around(name))
    }

    /// A number with a mark of this machine's own, such as `$1F` or `1Fh`.
    pub fn marked_number(&self, word: &str) -> Option<i64> {
        self.numbers.iter().find_map(|style| {
            let (before, rest) = word.split_at_checked(style.before.len())?;
            let (digits, after) = rest.split_at_checked(rest.len().checked_sub(style.after.len())?)?;
            let is_marked =
                before.eq_ignore_ascii_case(&style.before) && after.eq_ignore_ascii_case(&style.after);
            // `each` is a name, though it ends in `h`.
            let is_name = before.is_empty() && !digits.starts_with(|first: char| first.is_ascii_digit());
            (is_marked && !is_name).then(|| number::parse_in(digits, style.radix))?
        })
    }

    /// Reads a word that starts with a digit, a quote or a mark; `radix` is that of bare digits.
    pub fn number(&self, word: &str, radix: u32) -> Option<i64> {
        let bare = || number::parse_in(word, radix).filter(|_| number::looks_numeric(word));
        let has_common_mark = !word.bytes().all(|byte| byte.is_ascii_digit());
        bare()
            .or_else(|| self.marked_number(word))
            .or_else(|| number::parse(word).filter(|_| has_common_mark))
    }

    /// A number as a program would write it.
    pub fn literal(&self, value: i64) -> String {
        let sign = if value < 0 { "-" } else { "" };
        let size = value.unsigned_abs();
        let digits = match self.radix {
            2 => format!("{size:b}"),
            8 => format!("{size:o}"),
            16 => format!("{size:03X}"),
            _ => size.to_string(),
        };
        let zero = if number::looks_numeric(&digits) { "" } else { "0" };
        format!("{sign}{zero}{digits}")
    }
}
