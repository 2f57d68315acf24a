//! Where each event goes.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::{App, Context, Modal};
use crate::tui::keyboard::has_alt;
use crate::tui::paste::Receiver;

impl App {
    pub fn is_editing(&self) -> bool {
        self.editing
    }

    /// What would get a key now.
    pub fn receiver(&self) -> Receiver {
        match &self.modal {
            Some(Modal::Prompt(_)) => Receiver::Prompt,
            Some(Modal::Dialog(dialog)) => Receiver::Dialog { name_key: dialog.name_key },
            _ if self.editing => Receiver::Editor,
            _ if self.practice.is_some() => Receiver::Practice,
            _ => Receiver::Debugger,
        }
    }

    pub fn handle(&mut self, event: Event, context: &mut Context) {
        match event {
            // Esc and a key in quick succession reach a terminal program as Alt and that key.
            Event::Key(key @ KeyEvent { code: KeyCode::Char(_), modifiers, .. })
                if has_alt(key) && !self.editing && self.modal.is_none() =>
            {
                self.key(KeyCode::Esc.into(), context);
                self.key(KeyEvent { modifiers: modifiers - KeyModifiers::ALT, ..key }, context);
            }
            Event::Key(key) => self.key(key, context),
            Event::Mouse(mouse) => self.mouse(mouse, context),
            Event::Paste(text) => self.paste(&text, context),
            _ => {}
        }
        if let Some(text) = self.editor.take_copied() {
            context.surface.copy(&text);
        }
    }

    fn paste(&mut self, text: &str, context: &mut Context) {
        self.view.notice = None;
        match &mut self.modal {
            Some(Modal::Prompt(prompt)) => {
                if let Err(error) = prompt.paste(text) {
                    self.view.complain(error.to_string());
                }
            }
            Some(Modal::Dialog(_)) => {}
            _ if self.editing => {
                self.modal = None;
                self.edit(|editor| editor.paste(text));
            }
            _ => {
                let keymap = &context.appearance.keymap;
                let ways = [("edit", "the editor"), ("prompt", "the prompt")].into_iter();
                let ways = ways.filter_map(|(name, place)| {
                    Some(format!("; `{}` opens {place}", keymap.keys_for(name).next()?))
                });
                self.view.say(format!("pasted text is not run as keys{}", ways.collect::<String>()));
            }
        }
    }

    fn key(&mut self, key: KeyEvent, context: &mut Context) {
        self.view.notice = None;
        match self.modal.take() {
            Some(Modal::Prompt(prompt)) => self.prompt_key(prompt, key, context),
            Some(Modal::Sheet(sheet)) => self.sheet_key(sheet, key, context),
            Some(Modal::Dialog(mut dialog)) => match dialog.decide(key) {
                Some(act) => act(self),
                None => self.modal = Some(Modal::Dialog(dialog)),
            },
            None if self.editing => self.editor_key(key, context),
            None => self.debugger_key(key, context),
        }
    }
}
