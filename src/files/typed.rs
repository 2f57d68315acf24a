//! Text that a student typed into a course site, which hands it out as HTML.

use std::path::Path;

use crate::support::document::Document;

/// Tags that start or end a line.
const BLOCKS: [&str; 8] = ["p", "div", "li", "tr", "pre", "h1", "h2", "h3"];
/// Tags whose content is not shown.
const UNSEEN: [&str; 4] = ["head", "title", "style", "script"];

/// Whether Moodle or Canvas would give typed text this name.
pub fn is_typed(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with("onlinetext.html") || name.ends_with("_text.html")
}

/// The file's bytes; or, if it is typed text, that text.
pub fn program(path: &Path, bytes: Vec<u8>) -> Vec<u8> {
    if is_typed(path) { text(&bytes).into() } else { bytes }
}

/// The lines that a browser would show. Canvas puts a heading above them, which is left out.
fn text(html: &[u8]) -> String {
    let html = Document::decode(html, None).map(|document| document.text()).unwrap_or_default();
    let mut rest = html.split_once("</h1>").map_or(html.as_str(), |(_, below)| below);
    let mut text = String::new();
    let mut is_seen = true;
    let mut is_preformatted = false;
    while !rest.is_empty() {
        let (words, after) = rest.split_once('<').unwrap_or((rest, ""));
        let (tag, after) = after.split_once('>').unwrap_or((after, ""));
        rest = after;
        let at_line_start = text.is_empty() || text.ends_with('\n');
        if is_seen {
            text += &unescaped(if at_line_start && !is_preformatted { words.trim_start() } else { words });
        }
        let is_opening = !tag.starts_with('/');
        let name = tag.trim_start_matches('/').split([' ', '/', '\n']).next().unwrap_or("").to_lowercase();
        if UNSEEN.contains(&name.as_str()) {
            is_seen = !is_opening;
        } else if name == "pre" {
            is_preformatted = is_opening;
        }
        if name == "br" || (BLOCKS.contains(&name.as_str()) && !text.is_empty() && !text.ends_with('\n')) {
            text.push('\n');
        }
    }
    text
}

fn unescaped(text: &str) -> String {
    html_escape::decode_html_entities(text).replace('\u{A0}', " ")
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn paragraphs_and_breaks_become_lines() {
        let moodle =
            "<!DOCTYPE html><html><body><p dir=\"ltr\">iinp<br />\nista&nbsp;R0</p>\n<p><b>ihlt</b></p>";
        assert_eq!(text(moodle.as_bytes()), "iinp\nista R0\nihlt\n");
        let canvas = "<head><title>Sum: Ada</title></head><h1>Sum: Ada</h1><div><pre>a\n  b &lt; &#229; & c &aring;</pre>";
        assert_eq!(text(canvas.as_bytes()), "a\n  b < å & c å\n");
    }
}
