//! Themes: TOML files that give each role on the screen a style.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Span;
use serde::Deserialize;

use super::colour::Depth;
use crate::files::disk;
use crate::files::error::FileError;
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::support::toml::{self, Document, Entry, Mistakes, Text};

pub const BUILT_IN: [(&str, &str); 5] = [
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("projector", include_str!("../../../themes/projector.toml")),
    ("colour-blind", include_str!("../../../themes/colour-blind.toml")),
    ("monochrome", include_str!("../../../themes/monochrome.toml")),
];

const MAX_INHERITED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Text,
    Muted,
    Border,
    Focus,
    Title,
    Bar,
    Key,
    Caption,
    Selection,
    NextLine,
    CursorLine,
    Breakpoint,
    Changed,
    Overflow,
    Error,
    Warning,
    Good,
    Mnemonic,
    Directive,
    Register,
    Number,
    Name,
    String,
    Comment,
    Data,
    Control,
    Code,
    Variable,
    Stack,
}

const MODIFIERS: [(&str, Modifier); 4] = [
    ("bold", Modifier::BOLD),
    ("italic", Modifier::ITALIC),
    ("underline", Modifier::UNDERLINED),
    ("reverse", Modifier::REVERSED),
];

struct WrittenStyle {
    fg: Option<Text>,
    bg: Option<Text>,
    modifiers: Modifier,
}

struct Written {
    inherits: Option<Text>,
    palette: Vec<(String, Text)>,
    styles: BTreeMap<Role, WrittenStyle>,
}

impl Written {
    fn read(document: &Document, mistakes: &mut Mistakes) -> Option<Written> {
        let top = document.top(&["inherits", "palette", "styles"], mistakes);
        let (inherits, palette) = (top.text("inherits", mistakes), top.named_texts("palette", mistakes));
        let keys = [&["fg", "bg"][..], &MODIFIERS.map(|(key, _)| key)].concat();
        let styles = top.entries("styles", mistakes).iter().filter_map(|Entry { key, node }| {
            let style = node.table(&keys, "{ fg = \"#rrggbb\", bold = true }", mistakes)?;
            let [fg, bg] = ["fg", "bg"].map(|key| style.text(key, mistakes));
            let set = MODIFIERS.into_iter().filter(|(key, _)| style.truth(key, mistakes) == Some(true));
            let modifiers = set.map(|(_, modifier)| modifier).collect();
            Some((key.variant(mistakes)?, WrittenStyle { fg, bg, modifiers }))
        });
        Some(Written { inherits, palette, styles: styles.collect() })
    }
}

/// A theme with what it inherits, before its colour names are looked up.
#[derive(Default)]
struct Merged {
    palette: HashMap<String, Color>,
    styles: BTreeMap<Role, WrittenStyle>,
}

impl Merged {
    fn colour(&self, name: &str) -> Option<Color> {
        self.palette.get(name).copied().or_else(|| name.parse().ok())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Theme {
    pub name: String,
    styles: BTreeMap<Role, Style>,
}

impl Theme {
    /// What the role adds to the plain text.
    pub fn style(&self, role: Role) -> Style {
        self.styles.get(&role).copied().unwrap_or_default()
    }

    /// Text in a role. Plain text takes on whatever lies under it.
    pub fn span(&self, role: Role, text: impl Into<String>) -> Span<'static> {
        Span::styled(text.into(), if role == Role::Text { Style::new() } else { self.style(role) })
    }
}

/// Where themes come from, and how many colours the terminal shows.
#[derive(Clone, Debug)]
pub struct Themes {
    pub folder: Option<PathBuf>,
    pub depth: Depth,
}

#[derive(Debug, thiserror::Error)]
pub enum ThemeError {
    #[error("there is no theme or file {}; {remedy}", quoted(name))]
    Unknown { name: String, remedy: String },
    #[error(transparent)]
    File(#[from] FileError),
    /// A mistake in the theme's file, with its line.
    #[error("{0}")]
    Mistake(String),
}

impl Themes {
    /// The built-in themes, then the user's.
    pub fn names(&self) -> Vec<String> {
        let entries = self.folder.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let mut own: Vec<String> = entries
            .filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".toml")?.into()))
            .collect();
        own.retain(|name| BUILT_IN.iter().all(|(built_in, _)| built_in != name));
        own.sort();
        BUILT_IN.iter().map(|(name, _)| name.to_string()).chain(own).collect()
    }

    /// Finds a theme by name or path.
    pub fn load(&self, name: &str) -> Result<Theme, ThemeError> {
        let (file, text) = self.read(name, None)?;
        self.parse(name, &file, &text)
    }

    /// The theme for a light or a dark background.
    pub fn suiting(&self, is_light: bool) -> Result<Theme, ThemeError> {
        self.load(if is_light { "light" } else { "dark" })
    }

    pub fn parse(&self, name: &str, file: &str, text: &str) -> Result<Theme, ThemeError> {
        let merged = self.merge(file, text, 0)?;
        let colour = |name: &Option<Text>| merged.colour(&name.as_ref()?.text);
        let ground = merged.styles.get(&Role::Text).and_then(|text| colour(&text.bg));
        let style = |(&role, written): (&Role, &WrittenStyle)| {
            let style = Style { fg: colour(&written.fg), bg: colour(&written.bg), ..Style::new() };
            (role, self.depth.adapt(style.add_modifier(written.modifiers), ground))
        };
        Ok(Theme { name: name.into(), styles: merged.styles.iter().map(style).collect() })
    }

    /// The file's name and text. A user's `dark.toml` that inherits `dark` is the `heir` of the built-in one.
    fn read(&self, name: &str, heir: Option<&str>) -> Result<(String, String), ThemeError> {
        let own = self.folder.as_ref().map(|folder| folder.join(format!("{name}.toml")));
        let own = own.filter(|path| path.is_file() && heir != path.to_str());
        let spelled = name.replace("color", "colour");
        let built_in = BUILT_IN.iter().find(|(built_in, _)| *built_in == spelled.trim_end_matches("-safe"));
        let path = match (own, built_in) {
            (Some(path), _) => path,
            (None, Some((name, text))) => return Ok((format!("{name}.toml"), text.to_string())),
            (None, None) if Path::new(name).exists() => name.into(),
            (None, None) => {
                let names = self.names();
                let all = format!("choose from {}", names.join(", "));
                let remedy = suggestion(name, names.iter().map(String::as_str), &all);
                return Err(ThemeError::Unknown { name: name.into(), remedy });
            }
        };
        Ok((path.display().to_string(), disk::read_text(&path)?))
    }

    fn merge(&self, file: &str, text: &str, depth: usize) -> Result<Merged, ThemeError> {
        let written = toml::read(file, text, Written::read)
            .map_err(|invalid| ThemeError::Mistake(invalid.first().into()))?;
        let at = |value: &Text, message: &str| ThemeError::Mistake(value.site.message(file, text, message));
        let mut merged = match &written.inherits {
            None => Merged::default(),
            Some(parent) if depth == MAX_INHERITED => {
                return Err(at(parent, "these themes inherit in a circle; end it at a built-in theme"));
            }
            Some(parent) => {
                let (file, text) =
                    self.read(&parent.text, Some(file)).map_err(|cause| at(parent, &cause.to_string()))?;
                self.merge(&file, &text, depth + 1)?
            }
        };
        let no_colour = |value: &Text| {
            at(
                value,
                &format!("{} is no colour; write `#rrggbb`, or a name from the palette", quoted(&value.text)),
            )
        };
        for (name, value) in &written.palette {
            merged.palette.insert(name.clone(), value.text.parse().map_err(|_| no_colour(value))?);
        }
        let used = written.styles.values().flat_map(|style| [&style.fg, &style.bg]).flatten();
        if let Some(unknown) = used.into_iter().find(|name| merged.colour(&name.text).is_none()) {
            return Err(no_colour(unknown));
        }
        merged.styles.extend(written.styles);
        Ok(merged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::appearance::colour::luminance;

    const THEMES: Themes = Themes { folder: None, depth: Depth::Full };

    #[test]
    fn all_text_has_a_contrast_of_four_and_a_half() {
        let mut pairs = 0;
        for (name, _) in BUILT_IN {
            let theme = THEMES.load(name).unwrap();
            let grounds =
                [Role::Text, Role::Bar, Role::NextLine, Role::CursorLine].map(|role| theme.style(role).bg);
            for (role, style) in theme.styles.iter().filter(|(role, _)| **role != Role::Border) {
                for ground in grounds {
                    let (Some(front), Some(back)) = (style.fg, style.bg.or(ground)) else { continue };
                    let [front, back] = [front, back].map(|colour| luminance(colour).unwrap() + 0.05);
                    let contrast = front.max(back) / front.min(back);
                    assert!(contrast >= 4.5, "{name}: {role:?} on {ground:?} has {contrast:.2}");
                    pairs += 1;
                }
            }
        }
        assert!(pairs > 400, "{pairs}");
    }

    #[test]
    fn a_broken_theme_names_its_line() {
        let broken = [
            ("[styles]\ntext = { fg = \"bleu\" }", "t.toml:2: `bleu` is no colour"),
            (
                "\n\n[styles]\ntxet = {}",
                "t.toml:4: `txet` is not among the choices here; did you mean `text`?",
            ),
            ("inherits = \"drak\"", "t.toml:1: there is no theme or file `drak`; did you mean `dark`?"),
            ("[palette]\nink = \"#12\"", "t.toml:2: `#12` is no colour"),
            ("\n[palette", "t.toml:2:"),
        ];
        for (text, message) in broken {
            let error = THEMES.parse("t", "t.toml", text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }

    #[test]
    fn a_users_theme_may_inherit_the_one_it_replaces() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("dark.toml"), "inherits = \"dark\"\npalette.ink = \"#010203\"")
            .unwrap();
        let theme = Themes { folder: Some(folder.path().into()), ..THEMES }.load("dark").unwrap();
        assert_eq!(theme.style(Role::Text).fg, Some(Color::Rgb(1, 2, 3)));
    }
}
