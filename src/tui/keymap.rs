//! The debugger's keys. The hint bar, the help and the manual all read this table.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keyboard::latin;
use crate::backend::Direction::{self, Backward, Forward};
use crate::backend::Unit;
use crate::commands;
use crate::commands::reply::Failure;
use crate::support::names::nearest;
use crate::support::printable::quoted;

/// What a key can do, apart from a debugger command that the user binds it to. A number is a distance
/// forwards, down or to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Step(Direction, Unit),
    Run(Direction),
    ToOverflow(Direction),
    ToStart,
    ToEnd,
    Restart,
    Retrace,
    Quit,
    Breakpoint,
    Play(Direction),
    Speed(isize),
    Why,
    Rounds,
    Plot,
    Goto,
    GoToLine,
    Row(isize),
    Column(isize),
    Page(isize),
    Choose,
    Remove,
    Pane(isize),
    Zoom,
    Edit,
    Save,
    Picker,
    Practise,
    Prompt,
    Search,
    Base,
    Counts,
    Theme,
    Cancel,
    Help,
}

pub struct Binding {
    /// What the config file calls it.
    pub name: &'static str,
    pub action: Action,
    pub keys: &'static [&'static str],
    pub summary: &'static str,
}

const fn action(
    name: &'static str,
    action: Action,
    keys: &'static [&'static str],
    summary: &'static str,
) -> Binding {
    Binding { name, action, keys, summary }
}

/// A digit that has no other use does this too, and starts the number.
pub const GO_TO_LINE: &str = "go-to-line";

pub const BINDINGS: &[Binding] = &[
    action("step", Action::Step(Forward, Unit::Line), &["→", "s", "F7"], "one line"),
    action("back", Action::Step(Backward, Unit::Line), &["←", "S", "F8"], "one line back"),
    action("stepi", Action::Step(Forward, Unit::Instruction), &["i"], "one instruction"),
    action("backi", Action::Step(Backward, Unit::Instruction), &["I"], "one instruction back"),
    action("next", Action::Step(Forward, Unit::Over), &["n"], "one line, over calls"),
    action("reverse-next", Action::Step(Backward, Unit::Over), &["N"], "back, over calls"),
    action("finish", Action::Step(Forward, Unit::Out), &["f"], "out of the function"),
    action("reverse-finish", Action::Step(Backward, Unit::Out), &["F"], "back to its call"),
    action("continue", Action::Run(Forward), &["c", "F5"], "run to the next stop"),
    action("reverse-continue", Action::Run(Backward), &["C"], "run back to a stop"),
    action("overflow", Action::ToOverflow(Forward), &["o"], "next overflow"),
    action("reverse-overflow", Action::ToOverflow(Backward), &["O"], "previous overflow"),
    action("goto end", Action::ToEnd, &["End"], "go to the end"),
    action("goto start", Action::ToStart, &["Home"], "go to the start"),
    action("play", Action::Play(Forward), &["Space"], "play or pause"),
    action("play-backwards", Action::Play(Backward), &["P"], "play backwards"),
    action("faster", Action::Speed(1), &["+", "="], "play faster"),
    action("slower", Action::Speed(-1), &["-"], "play slower"),
    action("toggle-breakpoint", Action::Breakpoint, &["b", "F9"], "breakpoint, or watch"),
    action("ask-why", Action::Why, &["w"], "why this value or line?"),
    action("practise", Action::Practise, &["a"], "predict each step"),
    action("ask-rounds", Action::Rounds, &["L"], "the loop, round by round"),
    action("ask-plot", Action::Plot, &["v"], "plot a value"),
    action("ask-step", Action::Goto, &["g"], "go to a step or cell"),
    action(GO_TO_LINE, Action::GoToLine, &["Ctrl-G"], "go to a line; or type 25"),
    action("choose", Action::Choose, &["Enter"], "set value, go to row"),
    action("prompt", Action::Prompt, &[":"], "type a command"),
    action("quit", Action::Quit, &["q", "Ctrl-Q"], "quit"),
    action("picker", Action::Picker, &["m"], "open another program"),
    action("up", Action::Row(-1), &["↑", "k"], "cursor up"),
    action("down", Action::Row(1), &["↓", "j"], "cursor down"),
    action("next-pane", Action::Pane(1), &["Tab"], "next pane"),
    action("previous-pane", Action::Pane(-1), &["Shift-Tab"], "previous pane"),
    action("zoom", Action::Zoom, &["z"], "zoom the pane"),
    action("remove-stop", Action::Remove, &["d", "Del"], "delete stop, close pane"),
    action("edit", Action::Edit, &["e"], "edit the source"),
    action("retrace", Action::Retrace, &["R"], "after an edit, catch up"),
    action("save", Action::Save, &["Ctrl-S"], "save the source"),
    action("restart", Action::Restart, &["r"], "restart"),
    action("search", Action::Search, &["/"], "search the source"),
    action("base", Action::Base, &["x"], "number base"),
    action("run-counts", Action::Counts, &["p"], "run counts in gutter"),
    action("theme", Action::Theme, &["t"], "next theme"),
    action("left", Action::Column(-1), &["h"], "cursor left"),
    action("right", Action::Column(1), &["l"], "cursor right"),
    action("page-up", Action::Page(-1), &["PgUp", "<"], "page or slide back"),
    action("page-down", Action::Page(1), &["PgDn", ">"], "page or slide on"),
    action("cancel", Action::Cancel, &["Esc", "Ctrl-C"], "pause, close"),
    action("keys", Action::Help, &["?", "F1"], "this help"),
];

const NAMED_KEYS: [(&str, KeyCode); 20] = [
    ("→", KeyCode::Right),
    ("←", KeyCode::Left),
    ("↑", KeyCode::Up),
    ("↓", KeyCode::Down),
    ("Right", KeyCode::Right),
    ("Left", KeyCode::Left),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Space", KeyCode::Char(' ')),
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Shift-Tab", KeyCode::BackTab),
    ("Esc", KeyCode::Esc),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PgUp", KeyCode::PageUp),
    ("PgDn", KeyCode::PageDown),
    ("Del", KeyCode::Delete),
    ("Ins", KeyCode::Insert),
    ("Backspace", KeyCode::Backspace),
];

/// A key with or without Ctrl. Shift shows in the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub control: bool,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        // Windows reports AltGr as Ctrl and Alt together.
        let control =
            event.modifiers.contains(KeyModifiers::CONTROL) && !event.modifiers.contains(KeyModifiers::ALT);
        let code = match event.code {
            // On Windows, Caps Lock and the layout change the letter that comes with Ctrl.
            KeyCode::Char(letter) if control && event.modifiers.contains(KeyModifiers::SHIFT) => {
                KeyCode::Char(latin(letter).to_ascii_uppercase())
            }
            KeyCode::Char(letter) if control => KeyCode::Char(latin(letter).to_ascii_lowercase()),
            code => code,
        };
        Key { code, control }
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = match (NAMED_KEYS.iter().rfind(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => name.to_string(),
            (None, KeyCode::Char(letter)) if self.control => letter.to_uppercase().collect(),
            (None, code) => code.to_string(),
        };
        write!(formatter, "{}{name}", if self.control { "Ctrl-" } else { "" })
    }
}

impl Key {
    /// These two do what they do in any full-screen program, unless the user binds them.
    pub const REDRAW: Key = Key { code: KeyCode::Char('l'), control: true };
    pub const SUSPEND: Key = Key { code: KeyCode::Char('z'), control: true };

    fn with_letter(self, change: impl Fn(char) -> char) -> Key {
        Key { code: self.code.as_char().map(change).map_or(self.code, KeyCode::Char), ..self }
    }

    /// The same key on a keyboard with Latin letters.
    pub fn as_latin(self) -> Key {
        self.with_letter(latin)
    }

    pub fn lower_case(self) -> Key {
        self.with_letter(|letter| letter.to_ascii_lowercase())
    }

    pub fn named(name: &str) -> Option<Key> {
        if let Some(rest) =
            name.get(..5).filter(|start| start.eq_ignore_ascii_case("ctrl-")).map(|_| &name[5..])
        {
            return Some(Key { code: Key::code(&rest.to_lowercase())?, control: true }.as_latin());
        }
        Some(Key { code: Key::code(name)?, control: false })
    }

    fn code(name: &str) -> Option<KeyCode> {
        let named =
            NAMED_KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, code)| code);
        let function = || {
            name.strip_prefix(['F', 'f'])?
                .parse()
                .ok()
                .filter(|number| (1..=24).contains(number))
                .map(KeyCode::F)
        };
        named.or_else(function).or_else(|| name.parse().ok().map(KeyCode::Char))
    }

    /// How many rows it moves a list's cursor down. Without a `page`, the page keys have another use.
    pub fn rows(self, page: Option<isize>) -> Option<isize> {
        match self.code {
            KeyCode::Up | KeyCode::Char('k') => Some(-1),
            KeyCode::Down | KeyCode::Char('j') => Some(1),
            KeyCode::PageUp => page.map(|rows| -rows),
            KeyCode::PageDown => page,
            KeyCode::Home => Some(isize::MIN),
            KeyCode::End => Some(isize::MAX),
            _ => None,
        }
    }

    pub fn is_cancel(self) -> bool {
        self.code == KeyCode::Esc || self == Key { code: KeyCode::Char('c'), control: true }
    }
}

#[derive(Clone, Debug)]
pub struct Keymap {
    /// Each key, its spelling, and the name of what it does.
    keys: Vec<(Key, String, String)>,
}

impl Default for Keymap {
    fn default() -> Keymap {
        let keys = BINDINGS.iter().flat_map(|binding| {
            binding.keys.iter().filter_map(|&key| Some((Key::named(key)?, key.into(), binding.name.into())))
        });
        Keymap { keys: keys.collect() }
    }
}

pub fn action_named(name: &str) -> Option<Action> {
    BINDINGS.iter().find(|binding| binding.name == name).map(|binding| binding.action)
}

#[derive(Debug, thiserror::Error)]
pub enum BindError {
    #[error("{} is no key; write it like `s`, `F6`, `PgUp` or `Ctrl-N`", quoted(.0))]
    NoSuchKey(String),
    #[error("there is no action {}; did you mean `{meant}`?", quoted(.name))]
    Misspelt { name: String, meant: String },
    #[error("{}", .0.message)]
    Command(Failure),
}

impl Keymap {
    /// Gives a key to an action or a debugger command; to nothing, where `name` is empty.
    pub fn bind(&mut self, spelling: &str, name: &str) -> Result<(), BindError> {
        let key = Key::named(spelling).ok_or_else(|| BindError::NoSuchKey(spelling.into()))?;
        if let (None, Err(failure)) = (action_named(name), commands::check(name)) {
            return Err(match nearest(name, BINDINGS.iter().map(|binding| binding.name)) {
                Some(meant) => BindError::Misspelt { name: name.into(), meant: meant.into() },
                None => BindError::Command(failure),
            });
        }
        self.keys.retain(|(other, ..)| *other != key);
        if !name.is_empty() {
            self.keys.insert(0, (key, spelling.into(), name.into()));
        }
        Ok(())
    }

    /// Spells the arrow keys in words.
    pub fn spell_in_ascii(&mut self) {
        for (key, spelling, _) in self.keys.iter_mut().filter(|(_, spelling, _)| !spelling.is_ascii()) {
            *spelling = key.to_string();
        }
    }

    /// A letter that has no use of its own acts as the key that it is on, whatever the layout or Caps Lock.
    pub fn lookup(&self, key: Key) -> Option<&str> {
        [key, key.as_latin(), key.as_latin().lower_case()].into_iter().find_map(|key| self.exactly(key))
    }

    pub fn exactly(&self, key: Key) -> Option<&str> {
        self.keys.iter().find(|(bound, ..)| *bound == key).map(|(.., name)| name.as_str())
    }

    pub fn keys_for<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.keys.iter().filter(move |(.., bound)| bound == name).map(|(_, spelling, _)| spelling.as_str())
    }

    /// The keys and the meaning of everything that is bound, the user's own commands last.
    pub fn summaries(&self) -> Vec<(String, &str)> {
        let standard = BINDINGS
            .iter()
            .map(|binding| (self.keys_for(binding.name).collect::<Vec<_>>().join(" "), binding.summary));
        let own = self.keys.iter().filter(|(.., name)| BINDINGS.iter().all(|binding| binding.name != name));
        standard.chain(own.map(|(_, spelling, name)| (spelling.clone(), name.as_str()))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_binding_is_a_key_of_its_own() {
        let keymap = Keymap::default();
        for binding in BINDINGS {
            for key in binding.keys {
                assert_eq!(keymap.lookup(Key::named(key).unwrap()), Some(binding.name));
            }
        }
    }

    #[test]
    fn an_arrow_spelled_in_words_keeps_its_ctrl() {
        let mut keymap = Keymap::default();
        keymap.bind("Ctrl-→", "next").unwrap();
        keymap.spell_in_ascii();
        assert_eq!(keymap.keys_for("next").collect::<Vec<_>>(), ["Ctrl-Right", "n"]);
    }
}
