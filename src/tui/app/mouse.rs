//! What the mouse does.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{App, Context, Modal};
use crate::tui::panes::timeline::step_at;
use crate::tui::view::{ClickTarget, Pane};

const WHEEL_ROWS: isize = 3;

impl App {
    pub(super) fn mouse(&mut self, event: MouseEvent, context: &mut Context) {
        let position = Position::new(event.column, event.row);
        let wheel = match event.kind {
            MouseEventKind::ScrollUp => -WHEEL_ROWS,
            MouseEventKind::ScrollDown => WHEEL_ROWS,
            _ => 0,
        };
        let (click, drag) = (
            event.kind == MouseEventKind::Down(MouseButton::Left),
            event.kind == MouseEventKind::Drag(MouseButton::Left),
        );
        if click {
            self.view.notice = None;
        }
        self.dragging_timeline &= drag;
        match &mut self.modal {
            Some(Modal::Sheet(sheet)) if click => {
                let step = sheet.step_at(position);
                self.modal = None;
                self.go_to_step(step, context);
            }
            Some(Modal::Sheet(sheet)) => sheet.move_by(wheel),
            Some(_) => {}
            None if self.editing && (click || drag) => self.edit(|editor| editor.point_at(position, drag)),
            None if self.editing && wheel != 0 => self.edit(|editor| editor.move_rows(wheel, false)),
            None if self.editing => {}
            None if wheel != 0 && self.view.tree.is_some() => {
                self.view.tree.iter_mut().for_each(|tree| tree.move_by(wheel.signum()))
            }
            None if self.dragging_timeline => self.travel_to(position, context),
            None => match self.view.target_at(position).map(|(_, target)| target) {
                Some(ClickTarget::Pane(pane) | ClickTarget::Item(pane, _)) if wheel != 0 => {
                    self.move_cursor(pane, wheel)
                }
                Some(ClickTarget::Gutter(_)) if wheel != 0 => self.move_cursor(Pane::Source, wheel),
                Some(target) if click => self.click(target, position, context),
                _ => {}
            },
        }
    }

    fn click(&mut self, target: ClickTarget, position: Position, context: &mut Context) {
        match target {
            ClickTarget::Pane(pane) => self.view.focus_on(pane),
            ClickTarget::Item(pane, index) => {
                self.view.focus_on(pane);
                self.view.scroll(pane).point_at(index);
                self.move_cursor(pane, 0);
                if let Some((row, _)) = self.view.target_at(position).filter(|_| pane == Pane::Console) {
                    self.view.output_cursor.column = Some(usize::from(position.x - row.x).saturating_sub(1));
                }
            }
            ClickTarget::Cause(index) => {
                if let Some(tree) = &mut self.view.tree {
                    tree.cursor = index;
                    tree.toggle();
                }
            }
            ClickTarget::Step(step) => self.go_to_step(Some(step), context),
            ClickTarget::Gutter(line) => self.toggle_breakpoint(line),
            ClickTarget::Timeline => {
                self.dragging_timeline = true;
                self.travel_to(position, context);
            }
            ClickTarget::Hint(name) => self.perform(name, context),
        }
    }

    /// A drag goes on along the bar even where the pointer has left it.
    fn travel_to(&mut self, position: Position, context: &mut Context) {
        if let Some(&(bar, _)) = self.view.targets.iter().find(|(_, target)| *target == ClickTarget::Timeline)
        {
            let step = step_at(position.x.saturating_sub(bar.x), bar.width, self.debugger.known_steps());
            self.player.stop();
            self.go_to_step(Some(step), context);
        }
    }
}
