//! Saving, reloading, recovering and quitting, none of which may lose text.

use std::path::PathBuf;
use std::time::Instant;

use super::file::SourceFile;
use super::{App, Dialog, Modal, draft};
use crate::files::opened::Opened;
use crate::files::{disk, paths};
use crate::support::document::Document;
use crate::support::encoding::Encoding;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::modal::prompt::Purpose;

impl App {
    fn ask(&mut self, dialog: Dialog) {
        self.player.stop();
        self.modal = Some(Modal::Dialog(dialog));
    }

    /// The file's name, cut to fit a dialog.
    fn short_name(&self) -> String {
        clipped(&self.file.title(), 40)
    }

    /// Closes the program, once the user has decided on any unsaved edits.
    pub(super) fn leave(&mut self, for_picker: bool) {
        self.wants_picker = for_picker;
        if !self.editor.is_unsaved() {
            return self.close();
        }
        let (goal, label) =
            if for_picker { ("go to the list", "save them") } else { ("quit", "save and quit") };
        let text = format!("{} has unsaved edits. Save them before you {goal}?", self.short_name());
        let dialog = Dialog::new(text, "stay").answer("y", label, |app| app.save(true));
        self.ask(dialog.answer("n", "discard them", App::close));
    }

    /// Where the app has closed and the picker is to follow, the name of what was open.
    pub fn left_for_picker(&self) -> Option<String> {
        (self.closed && self.wants_picker).then(|| self.title())
    }

    /// Comes back from the picker, to everything as it was.
    pub fn reopen(&mut self) {
        (self.closed, self.wants_picker) = (false, false);
    }

    fn close(&mut self) {
        self.draft.discard();
        self.closed = true;
    }

    pub(super) fn save(&mut self, then_quit: bool) {
        self.edit(|editor| editor.finish());
        match self.file.path.clone().filter(|_| !self.file.is_machine_code) {
            None => {
                let own = PathBuf::from(format!("my-{}", self.file.title()));
                let name = if self.file.is_machine_code {
                    own.with_extension(self.debugger.program().machine_name())
                } else {
                    own
                };
                self.open_prompt(Purpose::SaveAs { then_quit }, &name.display().to_string());
            }
            Some(_) if self.file.lossy => {
                let problem = format!(
                    "Some bytes of {} are not {}, and show as \u{FFFD}. Saving over the file replaces them for good.",
                    self.file.title(),
                    self.file.encoding.charset.name()
                );
                self.ask_encoding(problem, then_quit);
            }
            Some(path) if self.file.differs_on_disk() => self.ask_overwrite(path, then_quit),
            Some(path) => self.write_to(path, then_quit),
        }
    }

    pub(super) fn save_as(&mut self, name: &str, then_quit: bool) {
        let path = paths::as_on_disk(&paths::expand_home(name));
        if name.is_empty() {
            self.open_prompt(Purpose::SaveAs { then_quit }, "");
        } else if path.is_file() {
            self.ask_overwrite(path, then_quit);
        } else {
            self.write_to(path, then_quit);
        }
    }

    fn ask_overwrite(&mut self, path: PathBuf, then_quit: bool) {
        let text = format!("{} holds other text. Replace it?", clipped(&path.display().to_string(), 100));
        self.ask(
            Dialog::new(text, "cancel").answer("y", "replace", move |app| app.write_to(path, then_quit)),
        );
    }

    /// Saving in the file's own encoding would lose something.
    fn ask_encoding(&mut self, problem: String, then_quit: bool) {
        let mut dialog = Dialog::new(problem, "cancel")
            .answer("u", "save as UTF-8", move |app| {
                (app.file.encoding, app.file.lossy) = (Encoding::default(), false);
                app.save(then_quit);
            })
            .answer("a", "save a copy", move |app| app.open_prompt(Purpose::SaveAs { then_quit }, ""));
        dialog.name_key = Some('a');
        self.ask(dialog);
    }

    fn write_to(&mut self, path: PathBuf, then_quit: bool) {
        let is_own_file = self.file.path.as_ref() == Some(&path);
        let encoding = if is_own_file { self.file.encoding } else { Encoding::default() };
        let bytes = match self.editor.document(encoding).encode() {
            Ok(bytes) => bytes,
            Err(character) => {
                let problem = format!(
                    "{} is in {}, which has no `{character}`.",
                    self.file.title(),
                    encoding.charset.name()
                );
                return self.ask_encoding(problem, then_quit);
            }
        };
        if let Err(cause) = disk::write(&path, &bytes) {
            self.view.complain(format!("{cause}. Your text is still here: name another file, or press Esc."));
            return self.open_prompt(Purpose::SaveAs { then_quit }, "");
        }
        let renumbered =
            self.view.notice.take().map(|notice| format!("{}; ", notice.lines.join(" "))).unwrap_or_default();
        self.view.notify(Role::Good, format!("{renumbered}saved {}", path.display()));
        self.file.saved(path, bytes, encoding);
        self.editor.mark_saved();
        self.draft.move_to(&self.file);
        self.closed = then_quit;
    }

    fn reload_file(&mut self) {
        let Some(path) = &self.file.path else { return };
        let opened = match Opened::file(path, self.file.options.clone()) {
            Ok(opened) => opened,
            Err(cause) => {
                self.file.was_spoiled();
                return self.view.complain(format!("not reloaded: {cause}"));
            }
        };
        let (file, document) = SourceFile::new(&opened, false);
        self.file = file;
        self.editor.replace(document, Some(opened.program));
        self.editor.mark_saved();
        self.draft.discard();
        // The user works in another editor, and is shown this one only while there are errors.
        if self.run_edited() {
            self.editing &= self.editor.was_typed_in;
            self.view.say(format!("{} changed on disk: reloaded and restarted", self.file.title()));
        } else {
            self.enter_editor(None);
            self.view.say(format!("{} changed on disk, and has errors now", self.file.title()));
        }
    }

    fn recover(&mut self, draft: PathBuf, text: &str) {
        self.editor.replace(Document::from_text(text), None);
        self.draft.adopt(draft, self.editor.revision());
        self.editing = true;
        self.view.say("Recovered. Ctrl-S saves, and Ctrl-Z goes back to the file's text.");
    }

    pub(super) fn offer_recovery(&mut self) {
        if let Some((path, text)) = self.draft.earlier(&self.editor.text()) {
            let question = format!(
                "stepback ended last time with unsaved edits to {}. Recover them?",
                self.short_name()
            );
            let unwanted = path.clone();
            let dialog = Dialog::new(question, "decide later")
                .answer("y", "recover", move |app| app.recover(path, &text));
            self.ask(dialog.answer("n", "discard them", move |_| draft::remove(&unwanted)));
        } else if self.draft.is_edited_elsewhere() {
            let title = self.file.title();
            self.view.notify(Role::Warning, format!("{title} is open in another window, with unsaved edits"));
        }
    }

    /// Returns whether there is a new complaint.
    pub(super) fn keep_draft(&mut self) -> bool {
        if !self.editor.is_unsaved() {
            self.draft.discard();
            return false;
        }
        let was_failing = self.draft.is_failing();
        let kept = self.draft.keep(self.editor.revision(), || self.editor.settled_text());
        // It is tried again at every pause, but the user hears of it only when it starts to fail.
        let Some(cause) = kept.err().filter(|_| !was_failing) else { return false };
        self.view.complain(format!("no safety copy of your edits: {cause}"));
        true
    }

    /// The chores between keys. Returns whether the screen has changed.
    pub(super) fn look_after_text(&mut self, now: Instant) -> bool {
        if now < self.chores_due {
            return false;
        }
        self.chores_due = now + super::CHORE_PAUSE;
        let changed = self.editor.catch_up() | self.keep_draft();
        if matches!(self.modal, Some(Modal::Dialog(_))) || !self.file.has_changed() {
            return changed;
        }
        if self.file.is_gone() {
            self.editor.mark_unsaved();
            self.view.complain(format!("{} is gone from the disk; Ctrl-S saves it again", self.file.title()));
            return true;
        }
        self.modal = None;
        if self.editor.is_unsaved() {
            let name = self.short_name();
            let text = format!(
                "Another program has changed {name}, and you have unsaved edits here. Which do you want? Undo \
                 brings yours back after a reload."
            );
            // This question comes unasked, perhaps in the middle of a word, so no letter answers it.
            self.ask(Dialog::new(text, "keep my edits").answer("Ctrl-R", "reload the file", App::reload_file))
        } else {
            self.reload_file()
        }
        true
    }
}
