//! The user's settings, and how the screen looks as a result.

use std::path::PathBuf;

use etcetera::BaseStrategy;

use super::theme::{Theme, ThemeError, Themes};
use crate::files::disk;
use crate::files::error::FileError;
use crate::support::toml::{self, InvalidFile};
use crate::tui::capabilities::TerminalCapabilities;
use crate::tui::keymap::Keymap;
use crate::tui::launch::Preferences;

const KEYS: [&str; 3] = ["theme", "ascii", "keys"];

/// Where things are kept, and what the terminal is like.
#[derive(Clone, Debug)]
pub struct Environment {
    pub config_folder: Option<PathBuf>,
    pub draft_folder: Option<PathBuf>,
    pub capabilities: TerminalCapabilities,
}

impl Environment {
    pub fn from_environment() -> Environment {
        let folders = etcetera::choose_base_strategy().ok();
        Environment {
            config_folder: folders.as_ref().map(|folders| folders.config_dir().join("stepback")),
            draft_folder: folders.map(|folders| {
                folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("stepback").join("drafts")
            }),
            capabilities: TerminalCapabilities::from_environment(),
        }
    }

    pub fn themes(&self) -> Themes {
        Themes {
            folder: self.config_folder.as_ref().map(|folder| folder.join("themes")),
            depth: self.capabilities.depth,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    /// The config file cannot be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}", .0.first())]
    Mistake(#[from] InvalidFile),
    #[error(transparent)]
    Theme(#[from] ThemeError),
    #[error("theme {name}, for now only: {cause}")]
    NotKept { name: String, cause: Box<SettingsError> },
}

#[derive(Default)]
pub struct Config {
    theme: Option<Theme>,
    ascii: bool,
    keymap: Keymap,
}

impl Config {
    pub fn parse(file: &str, text: &str, themes: &Themes) -> Result<Config, SettingsError> {
        Ok(toml::read(file, text, |document, mistakes| {
            let top = document.top(&KEYS, mistakes);
            let mut keymap = Keymap::default();
            for (key, name) in top.named_texts("keys", mistakes) {
                mistakes.accept(&name.site, keymap.bind(&key, &name.text));
            }
            let name = top.text("theme", mistakes);
            let theme = name.and_then(|name| mistakes.accept(&name.site, themes.load(&name.text)));
            Some(Config { theme, ascii: top.truth("ascii", mistakes) == Some(true), keymap })
        })?)
    }
}

pub struct Appearance {
    pub theme: Theme,
    pub ascii: bool,
    pub keymap: Keymap,
    /// What is wrong with the config file, which is left out until it is mended.
    pub complaint: Option<SettingsError>,
    /// Nobody has chosen a theme, so it is the one that suits the terminal's background.
    pub follows_background: bool,
    themes: Themes,
    config_file: Option<PathBuf>,
}

impl Appearance {
    pub fn new(preferences: &Preferences, environment: &Environment) -> Result<Appearance, SettingsError> {
        let themes = environment.themes();
        let config_file = environment.config_folder.as_ref().map(|folder| folder.join("config.toml"));
        let parse =
            |path: &PathBuf| Config::parse(&path.display().to_string(), &disk::read_text(path)?, &themes);
        let (mut config, complaint) = match config_file.as_ref().filter(|path| path.exists()).map(parse) {
            Some(Ok(config)) => (config, None),
            Some(Err(complaint)) => (Config::default(), Some(complaint)),
            None => (Config::default(), None),
        };
        let ascii = preferences.ascii || config.ascii || !environment.capabilities.charset.is_unicode();
        if ascii {
            config.keymap.spell_in_ascii();
        }
        let TerminalCapabilities { colour_is_wanted, seems_light, .. } = environment.capabilities;
        let follows_background = colour_is_wanted && preferences.theme.is_none() && config.theme.is_none();
        let theme = match (&preferences.theme, config.theme) {
            (Some(name), _) => themes.load(name)?,
            _ if !colour_is_wanted => themes.load("monochrome")?,
            (None, Some(theme)) => theme,
            (None, None) => themes.suiting(seems_light)?,
        };
        Ok(Appearance {
            theme,
            ascii,
            keymap: config.keymap,
            complaint,
            follows_background,
            themes,
            config_file,
        })
    }

    /// Takes the terminal's word on its background.
    pub fn suit_background(&mut self, is_light: bool) -> Result<(), SettingsError> {
        if self.follows_background {
            self.theme = self.themes.suiting(is_light)?;
        }
        Ok(())
    }

    /// Goes on to the next theme, and keeps it for next time. A broken one is passed at the next call.
    pub fn next_theme(&mut self) -> Result<(), SettingsError> {
        self.follows_background = false;
        let names = self.themes.names();
        let next = names
            .iter()
            .position(|name| *name == self.theme.name)
            .map_or(0, |index| (index + 1) % names.len());
        self.theme.name.clone_from(&names[next]);
        self.theme = self.themes.load(&names[next])?;
        let name = self.theme.name.clone();
        self.keep_theme().map_err(|cause| SettingsError::NotKept { name, cause: Box::new(cause) })
    }

    /// Changes that one value, so that the user's comments and keys stay as written.
    fn keep_theme(&self) -> Result<(), SettingsError> {
        let Some(path) = &self.config_file else { return Ok(()) };
        let mut text = if path.exists() { disk::read_text(path)? } else { String::new() };
        let old = toml::read(&path.display().to_string(), &text, |document, mistakes| {
            Some(document.top(&KEYS, mistakes).text("theme", mistakes))
        })?;
        let value = ::toml::Value::from(self.theme.name.as_str()).to_string();
        match old {
            Some(old) => text.replace_range(old.site.bytes, &value),
            None => text.insert_str(0, &format!("theme = {value}\n")),
        }
        Ok(disk::write_with_folders(path, text.as_bytes())?)
    }
}
