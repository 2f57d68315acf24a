//! What the debugger's keys do.

use crossterm::event::KeyEvent;

use super::{App, Context, Modal};
use crate::backend::{Move, Place};
use crate::commands::reply::ReplyKind;
use crate::support::printable::quoted;
use crate::tui::keymap::{self, Action, Key};
use crate::tui::modal::prompt::Purpose;
use crate::tui::modal::sheet::Sheet;
use crate::tui::panes::{self, code};
use crate::tui::view::Pane;

impl App {
    pub(super) fn debugger_key(&mut self, event: KeyEvent, context: &mut Context) {
        let key = Key::from(event);
        if self.practice_key(key, context) || self.tree_key(key, context) {
            return;
        }
        let keymap = &context.appearance.keymap;
        if let Some(name) = keymap.lookup(key).map(String::from) {
            self.perform(&name, context);
        } else if let Some(digit @ '0'..='9') = key.code.as_char().filter(|_| !key.control) {
            self.player.stop();
            self.open_prompt(Purpose::Line, &digit.to_string());
        } else {
            let help = keymap
                .keys_for("keys")
                .next()
                .map_or(String::new(), |key| format!("; `{key}` lists the keys"));
            self.view.say(format!("{} is not bound to anything{help}", quoted(&key.to_string())));
        }
    }

    /// `name` is an action's, or else a command that the user has bound.
    pub(super) fn perform(&mut self, name: &str, context: &mut Context) {
        let action = keymap::action_named(name);
        if self.player.steer(action) {
            return;
        }
        let Some(action) = action else {
            self.execute(name, context);
            return;
        };
        let page = self.view.scroll(self.view.focus).page();
        let has_memory = self.debugger.program().architecture().memory.is_some();
        match action {
            Action::Step(direction, unit) => self.step(direction, unit, context),
            Action::Run(direction) => self.travel(Move::run(direction), context),
            Action::ToOverflow(direction) => {
                self.travel(Move::to_overflow(direction), context);
                // The user has asked for the wrap-around, so even the pane with the focus gives way to it.
                let focus = self.view.focus;
                if self.view.forward.is_some_and(|pane| pane != focus && self.view.share_a_box(pane, focus)) {
                    (self.view.focus, self.view.zoomed) = (Pane::Source, false);
                }
            }
            Action::ToStart => self.travel(Move::seek(0), context),
            Action::ToEnd => self.travel(Move::to_end(), context),
            Action::Restart => self.restart(context),
            Action::Retrace => self.retrace(context),
            Action::Quit => self.leave(false),
            Action::Breakpoint => match self.chosen_place().filter(|_| self.view.focus != Pane::Trace) {
                Some(place) => self.toggle_watch(place),
                None => self.toggle_breakpoint(self.view.line()),
            },
            Action::Play(direction) => self.player.start(direction),
            Action::Speed(by) => self.change_speed(by),
            Action::Rounds => self.show_chart(&ReplyKind::Rounds(None), context),
            Action::Plot => self.ask_plot(context),
            Action::Remove if matches!(self.view.focus, Pane::Rounds | Pane::Plot) => self.close_chart(),
            Action::Why => self.ask_why(context),
            Action::Goto if self.view.focus == Pane::Memory && has_memory => {
                self.open_prompt(Purpose::Command, "x ")
            }
            Action::Goto => self.open_prompt(Purpose::Command, "goto "),
            Action::GoToLine => self.open_prompt(Purpose::Line, ""),
            Action::Page(by) if self.presenter.is_some() => self.turn_slide(by, context),
            Action::Page(by) => self.move_cursor(self.view.focus, by * page),
            Action::Row(by) => self.move_cursor(self.view.focus, by),
            Action::Column(by) => self.view.move_sideways(by),
            Action::Choose => self.choose(context),
            Action::Remove if matches!(self.view.focus, Pane::Wrap | Pane::Path | Pane::Trace) => {
                (self.view.focus, self.view.forward, self.view.zoomed) = (Pane::Source, None, false);
                self.view.raised.clear();
            }
            Action::Remove => self.delete_chosen_stop(),
            Action::Pane(by) => {
                let panes = panes::available(self.debugger.program().architecture(), &self.view.charts);
                let here = panes.iter().position(|&pane| pane == self.view.focus).unwrap_or(0);
                self.view.focus_on(panes[(here + panes.len()).saturating_add_signed(by) % panes.len()]);
            }
            Action::Zoom => self.view.zoomed ^= true,
            Action::Edit => self.enter_editor(Some(self.view.line())),
            Action::Practise => self.start_practice(),
            Action::Picker => self.leave(true),
            Action::Save => self.save(false),
            Action::Prompt => self.open_prompt(Purpose::Command, ""),
            Action::Search => self.open_prompt(Purpose::Search, ""),
            Action::Base => self.next_base(),
            Action::Counts => {
                self.view.run_counts ^= true;
                self.count_runs(context);
            }
            Action::Theme => match context.appearance.next_theme() {
                Ok(()) => self.view.say(format!("theme: {}", context.appearance.theme.name)),
                Err(error) => self.view.complain(error.to_string()),
            },
            Action::Cancel if self.view.zoomed => self.view.zoomed = false,
            Action::Cancel => self.view.focus = Pane::Source,
            Action::Help => {
                self.modal = Some(Modal::Sheet(Sheet::of_keys(&context.appearance.keymap, self.view.width)))
            }
        }
    }

    /// A pane that has no base of its own leaves the key to the registers.
    fn next_base(&mut self) {
        let architecture = self.debugger.program().architecture();
        let (pane, word) = match (self.view.focus, architecture.memory) {
            (Pane::Memory, Some(memory)) => (Pane::Memory, memory.cell),
            (pane @ (Pane::Stack | Pane::Rounds | Pane::Trace), _) => (pane, architecture.word),
            _ => (Pane::Registers, architecture.word),
        };
        if word.is_binary() {
            self.view.next_base(pane);
            self.view.say(format!("{pane:?}: {}", self.view.base(pane).name(word)));
        } else {
            self.view.say("this machine counts in decimal, and has no bits to show");
        }
    }

    /// Puts the source's cursor on the line with this number. Returns whether there is one.
    pub(super) fn go_to_line(&mut self, number: &str) -> bool {
        let count = self.debugger.program().lines().len();
        let line = number.trim().parse().ok().filter(|line| (1..=count).contains(line));
        if let Some(line) = line {
            self.view.zoomed &= self.view.focus == Pane::Source;
            self.view.focus = Pane::Source;
            self.view.go_to_line(line);
            self.tell_of_warning();
        } else if !number.is_empty() {
            self.view.complain(format!("there is no line {}; the lines are 1 to {count}", quoted(number)));
        }
        line.is_some()
    }

    /// Moves down by `rows`, or up.
    pub(super) fn move_cursor(&mut self, pane: Pane, rows: isize) {
        self.view.move_cursor(pane, rows);
        if pane == Pane::Source {
            self.view.go_to_line(self.view.line().min(self.debugger.program().lines().len()));
            self.tell_of_warning();
        }
    }

    /// Shows the warning on the cursor's line, if it has one.
    pub(super) fn tell_of_warning(&mut self) {
        if let Some(diagnostic) = self.debugger.program().diagnostic_on(self.view.line()) {
            self.view.notify(code::severity_look(diagnostic.severity).1, diagnostic.to_string());
        }
    }

    /// The register, variable or cell under the cursor of the focused pane.
    pub(super) fn chosen_place(&self) -> Option<Place> {
        let (program, index) = (self.debugger.program(), self.view.cursor(self.view.focus));
        match self.view.focus {
            Pane::Registers => {
                panes::registers::places(program).take(index + 1).last().map(|(_, place)| place)
            }
            Pane::Memory => panes::memory::place_at(program, index),
            Pane::Stack => self.debugger.state().stack().nth(index),
            Pane::Trace => {
                self.debugger.last_step().filter(|_| index == 0)?.result().map(|write| write.place)
            }
            _ => None,
        }
    }

    fn choose(&mut self, context: &mut Context) {
        match (self.view.focus, self.chosen_place()) {
            (Pane::Stops, _) => self.switch_chosen_stop(),
            (Pane::Rounds, _) => self.go_to_chosen_round(context),
            (Pane::Plot, _) => self.open_prompt(Purpose::Command, "plot "),
            (Pane::Console, _) if self.view.output_cursor.read_at.is_some() => {
                self.go_to_step(self.view.output_cursor.read_at.map(|step| step - 1), context);
                self.open_prompt(Purpose::Input, "");
            }
            (Pane::Source | Pane::Console, _) if self.has_answer_waiting() => {
                self.open_prompt(Purpose::Input, "")
            }
            (Pane::Trace, _) => {
                let step = self.debugger.steps().saturating_sub(self.view.cursor(Pane::Trace) as u64);
                self.go_to_step(Some(step), context);
            }
            (Pane::Console, _) if self.debugger.program().architecture().input.is_some() => {
                self.open_prompt(Purpose::Command, "input ")
            }
            (_, Some(place)) => self.open_prompt(
                Purpose::Command,
                &format!("set {} = ", self.debugger.program().place_name(place)),
            ),
            _ => self.tell_of_warning(),
        }
    }

    /// Goes to the next line with `text` in it, in any letter case. Empty text repeats the last search.
    pub(super) fn search(&mut self, text: &str) {
        if !text.is_empty() {
            self.view.search = text.into();
        }
        let wanted = self.view.search.clone();
        let found = if self.editing {
            self.editor.find(&wanted)
        } else {
            let (lines, folded) = (self.debugger.program().lines(), wanted.to_lowercase());
            let mut after_cursor = (0..lines.len()).map(|offset| (self.view.line() + offset) % lines.len());
            let index = after_cursor.find(|&index| lines[index].to_lowercase().contains(&folded));
            self.view.focus = Pane::Source;
            index.map(|index| self.view.go_to_line(index + 1)).is_some()
        };
        if !found {
            self.view.complain(format!("{} is not in the source", quoted(&wanted)));
        }
    }
}
