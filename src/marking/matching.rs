//! Compares a program's output with the expected one.

use serde::Deserialize;

/// The most that a report keeps of a text. A spreadsheet's cell holds 32,767 characters.
pub const MAX_EXCERPT: usize = 4000;
/// How much an excerpt keeps on either side of a difference, at least.
const CONTEXT: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Match {
    #[default]
    Exact,
    /// The output ends with the expected line, or lines.
    LastLine,
    /// The output has the same numbers in the same order, whatever stands between them.
    Numbers,
    Contains,
}

/// Two texts to show side by side, each within [`MAX_EXCERPT`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Excerpts {
    pub expected: String,
    pub actual: String,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Difference {
    /// The first wrong byte of the output; its length, where something is missing.
    pub offset: usize,
    /// The parts that were compared.
    pub compared: Excerpts,
}

impl Match {
    /// Whitespace at the end of a line, or of the whole, never counts.
    pub fn difference(self, expected: &str, actual: &str) -> Option<Difference> {
        match self {
            Match::Exact => exact_difference(expected, actual),
            Match::LastLine => {
                let lines = expected.trim_end().lines().count();
                let breaks = actual.trim_end().rmatch_indices('\n');
                let start = breaks.map(|(index, _)| index + 1).nth(lines.saturating_sub(1)).unwrap_or(0);
                let difference = exact_difference(expected, &actual[start..])?;
                Some(Difference { offset: start + difference.offset, ..difference })
            }
            Match::Numbers => {
                let [wanted, found] = [expected, actual].map(numbers);
                let same =
                    wanted.iter().zip(&found).take_while(|(one, other)| one.text == other.text).count();
                let joined = |numbers: &[Number]| {
                    numbers.iter().map(|number| number.text.as_str()).collect::<Vec<_>>().join(" ")
                };
                let difference = exact_difference(&joined(&wanted), &joined(&found))?;
                Some(Difference {
                    offset: found.get(same).map_or(actual.len(), |wrong| wrong.offset),
                    ..difference
                })
            }
            Match::Contains => {
                let tidy = |text: &str| text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
                let is_missing = !tidy(actual).contains(tidy(expected).trim_end());
                is_missing
                    .then(|| Difference { offset: actual.len(), compared: Excerpts::of(expected, actual) })
            }
        }
    }

    /// Whether every program's output would match, or every output without numbers.
    pub fn asks_nothing_of(self, expected: &str) -> bool {
        match self {
            Match::Exact | Match::LastLine => false,
            Match::Numbers => numbers(expected).is_empty(),
            Match::Contains => expected.trim().is_empty(),
        }
    }
}

impl Excerpts {
    /// The start of each.
    pub fn of(expected: &str, actual: &str) -> Excerpts {
        let start = |text: &str| text[..text.floor_char_boundary(MAX_EXCERPT)].trim_end().to_string();
        Excerpts { expected: start(expected), actual: start(actual) }
    }
}

fn exact_difference(expected: &str, actual: &str) -> Option<Difference> {
    let (in_expected, offset) = first_difference(expected, actual)?;
    let compared = if in_expected.max(offset) + CONTEXT <= MAX_EXCERPT {
        Excerpts::of(expected, actual)
    } else {
        let shared =
            &expected[expected.floor_char_boundary(in_expected.saturating_sub(CONTEXT))..in_expected];
        let from = |rest: &str| format!("…{shared}{}", &rest[..rest.floor_char_boundary(MAX_EXCERPT)]);
        Excerpts::of(&from(&expected[in_expected..]), &from(&actual[offset..]))
    };
    Some(Difference { offset, compared })
}

/// The length in bytes of what two texts start with alike.
pub fn common_prefix(one: &str, other: &str) -> usize {
    one.chars()
        .zip(other.chars())
        .take_while(|(one, other)| one == other)
        .map(|(same, _)| same.len_utf8())
        .sum()
}

/// The offsets in `expected` and in `actual` at which they part.
fn first_difference(expected: &str, actual: &str) -> Option<(usize, usize)> {
    let mut wanted = expected.trim_end().split_inclusive('\n');
    let mut in_expected = 0;
    let mut in_actual = 0;
    for line in actual.split_inclusive('\n') {
        let want = wanted.next().unwrap_or("");
        if want.trim_end() != line.trim_end() {
            let same = common_prefix(want.trim_end(), line.trim_end());
            return Some((in_expected + same, in_actual + same));
        }
        in_expected += want.len();
        in_actual += line.len();
    }
    wanted.next().map(|_| (in_expected, in_actual))
}

struct Number {
    offset: usize,
    /// Without leading zeros.
    text: String,
}

fn numbers(text: &str) -> Vec<Number> {
    let digits_end = |start: usize| start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut found = Vec::new();
    let mut end = 0;
    while let Some(skipped) = text[end..].find(|character: char| character.is_ascii_digit()) {
        let start = end + skipped;
        // The dash in `1-5` is no sign.
        let is_negative = text[..start].ends_with('-') && (skipped > 1 || end == 0);
        end = digits_end(start);
        let zeros = text[start..end - 1].bytes().take_while(|&digit| digit == b'0').count();
        if text[end..].starts_with('.') && digits_end(end + 1) > end + 1 {
            end = digits_end(end + 1);
        }
        let digits = &text[start + zeros..end];
        let sign = if is_negative && digits != "0" { "-" } else { "" };
        found.push(Number { offset: start - usize::from(is_negative), text: format!("{sign}{digits}") });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offset(how: Match, expected: &str, actual: &str) -> Option<usize> {
        how.difference(expected, actual).map(|difference| difference.offset)
    }

    #[test]
    fn only_trailing_whitespace_is_ignored() {
        assert_eq!(offset(Match::Exact, "1\n2", "1 \r\n2\n\n"), None);
        assert_eq!(offset(Match::Exact, "", "\n"), None);
        assert_eq!(offset(Match::Exact, "1\n22", "1\n23\n"), Some(3));
        assert_eq!(offset(Match::Exact, "1", " 1"), Some(0));
        assert_eq!(offset(Match::Exact, "1\n2", "1\n"), Some(2));
        assert_eq!(offset(Match::Exact, "1", "1\n\n2"), Some(3));
        assert_eq!(offset(Match::Exact, "blå", "blæ"), Some(2));
    }

    #[test]
    fn a_prompt_need_not_fail_a_right_answer() {
        assert_eq!(offset(Match::LastLine, "42", "A number?\n42 \n\n"), None);
        assert_eq!(offset(Match::LastLine, "42", "42\n142\n"), Some(3));
        assert_eq!(offset(Match::LastLine, "42", ""), Some(0));
        assert_eq!(offset(Match::LastLine, "1\n2\n", "?\n1\n2"), None);
        assert_eq!(offset(Match::LastLine, "1\n2", "?\n9\n2"), Some(2));
        assert_eq!(offset(Match::Contains, "is\nprime\n", "7 is \nprime!"), None);
        assert_eq!(offset(Match::Contains, "prime", "Prime"), Some(5));
    }

    #[test]
    fn numbers_are_compared_whole_and_with_their_signs() {
        assert_eq!(offset(Match::Numbers, "7 -2 0", "sum=007, then:-2; -0."), None);
        assert_eq!(offset(Match::Numbers, "1 5", "1-5"), None);
        assert_eq!(offset(Match::Numbers, "5", "-5"), Some(0));
        assert_eq!(offset(Match::Numbers, "42", "is 4 2"), Some(3));
        assert_eq!(offset(Match::Numbers, "3.4", "3.04"), Some(0));
        assert_eq!(offset(Match::Numbers, "1", "1 and 2"), Some(6));
        assert_eq!(offset(Match::Numbers, "1 2", "1 and"), Some(5));
    }

    #[test]
    fn an_excerpt_keeps_the_difference() {
        let long = "å".repeat(9000);
        let compared = Match::Exact.difference(&format!("{long}x"), &format!("{long}y")).unwrap().compared;
        assert_eq!(compared.expected, format!("…{}x", "å".repeat(100)));
        assert_eq!(compared.actual, format!("…{}y", "å".repeat(100)));
    }
}
