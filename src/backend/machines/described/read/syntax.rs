//! Reads `[syntax]`, `[directives]` and `data`.

use crate::backend::machines::described::asm::lexer::is_word;
use crate::backend::machines::described::model::notation::{
    Directive, DirectiveKind, LabelStyle, Notation, NumberStyle,
};
use crate::support::printable::quoted;
use crate::support::toml::{Entry, Mistakes, Node, Table, Text, Value};

/// The longest list of comment marks, label styles or number styles.
const MAX_STYLES: usize = 8;
const MAX_DIRECTIVES: usize = 64;

const KINDS: [(&str, DirectiveKind); 9] = [
    ("data", DirectiveKind::Data),
    ("cells", DirectiveKind::Cells),
    ("text", DirectiveKind::Text),
    ("space", DirectiveKind::Space),
    ("origin", DirectiveKind::Origin),
    ("start", DirectiveKind::Start),
    ("constant", DirectiveKind::Constant),
    ("end", DirectiveKind::End),
    ("ignored", DirectiveKind::Ignored),
];

/// `is_used` tells whether an operand is written with a mark, which then starts no comment.
pub fn read(top: Table, is_used: impl Fn(&str) -> bool, mistakes: &mut Mistakes) -> Notation {
    let keys = ["comments", "labels", "radix", "numbers"];
    let syntax = top.get("syntax").and_then(|node| node.table(&keys, "{ comments = [\";\"] }", mistakes));
    let given = |key: &str, mistakes: &mut Mistakes| {
        let table = syntax.filter(|table| table.get(key).is_some())?;
        let texts = table.texts(key, mistakes);
        match texts.get(MAX_STYLES) {
            Some(extra) => {
                mistakes.add(&extra.site, format!("`{key}` holds at most {MAX_STYLES}"), "leave some out")
            }
            None => Some(texts),
        }
    };
    let numbers = syntax.map_or(&[][..], |table| table.entries("numbers", mistakes));
    if let Some(extra) = numbers.get(MAX_STYLES) {
        mistakes.note(&extra.key.site, format!("`numbers` holds at most {MAX_STYLES}"), "leave some out");
    }
    let numbers: Vec<NumberStyle> =
        numbers.iter().take(MAX_STYLES).filter_map(|entry| number_style(entry, mistakes)).collect();
    let is_taken = |mark: &str| is_used(mark) || numbers.iter().any(|style| style.before == mark);
    let comment_marks = match given("comments", mistakes) {
        Some(marks) => marks.into_iter().filter_map(|mark| comment_mark(mark, is_taken, mistakes)).collect(),
        None => [";", "//", "#"].into_iter().filter(|mark| !is_taken(mark)).map(String::from).collect(),
    };
    let labels = match given("labels", mistakes) {
        Some(styles) => styles.iter().filter_map(|style| label_style(style, mistakes)).collect(),
        None => [":", ""].map(|after| LabelStyle { before: String::new(), after: after.into() }).into(),
    };
    let radix = syntax.and_then(|table| radix(table.get("radix")?, mistakes)).unwrap_or(10);
    Notation { comment_marks, labels, radix, numbers, directives: directives(top, mistakes) }
}

fn radix(node: &Node, mistakes: &mut Mistakes) -> Option<u32> {
    match node.value {
        Value::Number(radix @ (2 | 8 | 10 | 16)) => Some(radix as u32),
        _ => mistakes.add(&node.site, "this is no radix", "use 2, 8, 10 or 16, without quotes"),
    }
}

fn comment_mark(mark: Text, is_taken: impl Fn(&str) -> bool, mistakes: &mut Mistakes) -> Option<String> {
    if mark.text.is_empty() || !mark.text.chars().all(|character| character.is_ascii_punctuation()) {
        mistakes.add(
            &mark.site,
            format!("{} cannot start a comment", quoted(&mark.text)),
            "use punctuation, such as `;` or `//`",
        )
    } else if is_taken(&mark.text) {
        let cause = format!("{} is part of an operand, so it cannot start a comment", quoted(&mark.text));
        mistakes.add(&mark.site, cause, "remove it from `comments`")
    } else {
        Some(mark.text)
    }
}

fn label_style(style: &Text, mistakes: &mut Mistakes) -> Option<LabelStyle> {
    match style.text.split_once("loop") {
        Some((before, after)) => Some(LabelStyle { before: before.into(), after: after.into() }),
        None => {
            let remedy = "show how a label named loop is declared: `loop`, `loop:`, `loop,` or `(loop)`";
            mistakes.add(&style.site, format!("{} lacks the word `loop`", quoted(&style.text)), remedy)
        }
    }
}

fn number_style(Entry { key, node }: &Entry, mistakes: &mut Mistakes) -> Option<NumberStyle> {
    match key.text.split_once("10").filter(|_| key.text != "10") {
        Some((before, after)) => {
            Some(NumberStyle { before: before.into(), after: after.into(), radix: radix(node, mistakes)? })
        }
        None => {
            let remedy = "show how the digits 10 are marked, as in `numbers = { \"$10\" = 16, \"10b\" = 2 }`";
            mistakes.add(&key.site, format!("{} is not `10` with a mark", quoted(&key.text)), remedy)
        }
    }
}

fn directives(top: Table, mistakes: &mut Mistakes) -> Vec<Directive> {
    let mut written: Vec<_> =
        top.texts("data", mistakes).into_iter().map(|name| (name, DirectiveKind::Data, None)).collect();
    for Entry { key, node } in top.entries("directives", mistakes) {
        let meaning = match node.value {
            Value::Text(_) => node.choice(&KINDS, mistakes).map(|kind| (kind, None)),
            _ => node.table(&["is", "radix"], "\"data\"` or `{ is = \"data\", radix = 16 }", mistakes).map(
                |table| {
                    let kind = table.choice("is", &KINDS, mistakes).unwrap_or(DirectiveKind::Data);
                    (kind, table.get("radix").and_then(|node| radix(node, mistakes)))
                },
            ),
        };
        written.extend(meaning.map(|(kind, radix)| (key.clone(), kind, radix)));
    }
    let mut directives: Vec<Directive> = Vec::new();
    for (Text { text: name, site }, kind, radix) in written {
        if !is_word(&name) {
            mistakes.note(
                &site,
                format!("{} cannot be a directive", quoted(&name)),
                "use one word, such as `DAT` or `.word`",
            );
        } else if directives.iter().any(|known| known.name.eq_ignore_ascii_case(&name)) {
            mistakes.note(&site, format!("{} is declared twice", quoted(&name)), "remove one of the two");
        } else if directives.len() == MAX_DIRECTIVES {
            mistakes.note(
                &site,
                format!("a machine has at most {MAX_DIRECTIVES} directives"),
                "leave some out",
            );
            break;
        } else {
            directives.push(Directive { name, kind, radix });
        }
    }
    directives
}
