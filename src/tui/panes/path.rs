//! The machine's diagram, lit along the way that the last step's data took.

use std::cmp::Ordering;
use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::Span;
use ratatui::widgets::{self, BorderType, Widget};
use unicode_width::UnicodeWidthStr;

use super::scene::{Footer, Scene};
use super::transfers::{Transfer, is_input, transfers};
use crate::backend::{Action, Block, DataPath, Part, Place, Wire};
use crate::commands::format::in_prose;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Base, View};
use crate::tui::widgets::{put, row, top_edge};

/// The diagram is stretched to at most this many times its grid.
const MAX_GRID_STRETCH: (u16, u16) = (3, 2);

struct Painter<'a> {
    scene: &'a Scene<'a>,
    buffer: &'a mut Buffer,
    area: Rect,
    /// The cells that a label may not cover.
    taken: HashSet<Position>,
    labels: Vec<Rect>,
}

/// The way that the data took, as a list, where there is no room for the diagram.
fn list(scene: &Scene, transfers: &[Transfer], area: Rect, buffer: &mut Buffer) -> Footer {
    let blocks = &scene.program.architecture().data_path.blocks;
    let title = |part: Part| blocks.iter().find(|block| block.part == part).map_or("", |block| &block.title);
    let moved: Vec<&Transfer> = transfers.iter().filter(|transfer| !transfer.is_control).collect();
    for (index, transfer) in moved.iter().enumerate() {
        let value = transfer.value.map_or(String::new(), |value| format!(" {} ━", in_prose(value)));
        let spans = [
            Span::raw(format!(" {} ", printable::line(title(transfer.from)))),
            scene.theme.span(Role::Data, format!("━{value}▶")),
            Span::raw(format!(" {}", printable::line(title(transfer.to)))),
        ];
        put(buffer, row(area, index), spans);
    }
    if moved.is_empty() {
        scene.placeholder(buffer, area, "No data has just moved.");
    }
    vec![scene.muted("no room for the diagram")]
}

pub fn draw(scene: &Scene, _: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let architecture = scene.program.architecture();
    let path = &architecture.data_path;
    let transfers = scene.last.as_ref().map(|last| transfers(architecture, last)).unwrap_or_default();
    if area.width < DataPath::GRID.0 || area.height < DataPath::GRID.1 {
        return list(scene, &transfers, area, buffer);
    }
    let (width, height) = (
        area.width.min(DataPath::GRID.0 * MAX_GRID_STRETCH.0),
        area.height.min(DataPath::GRID.1 * MAX_GRID_STRETCH.1),
    );
    let area =
        Rect { x: area.x + (area.width - width) / 2, y: area.y + (area.height - height) / 2, width, height };
    let on = |wire: &Wire| -> Vec<&Transfer> {
        let way = (wire.from, wire.to, wire.is_control);
        transfers.iter().filter(|own| (own.from, own.to, own.is_control) == way).collect()
    };
    let mut painter = Painter { scene, buffer, area, taken: HashSet::new(), labels: Vec::new() };
    for block in &path.blocks {
        let is_active = transfers.iter().any(|own| own.from == block.part || own.to == block.part);
        painter.block(block, is_active);
    }
    // Lit wires come last, so that they lie on top where two share a way.
    let (mut lit, unlit): (Vec<&Wire>, Vec<&Wire>) = path.wires.iter().partition(|wire| !on(wire).is_empty());
    unlit.iter().for_each(|wire| painter.wire(wire, false));
    lit.iter().for_each(|wire| painter.wire(wire, true));
    // Data gets the first choice of room.
    lit.sort_by_key(|wire| wire.is_control);
    for wire in lit {
        let is_address = wire.is_control && wire.from == Part::Control;
        let show =
            |value: i64| if is_address { architecture.address_label(value as u32) } else { in_prose(value) };
        let mut values: Vec<String> =
            on(wire).iter().filter_map(|transfer| transfer.value).map(show).collect();
        if is_address {
            values.dedup();
        }
        if !values.is_empty() && !painter.label(wire, &values.join(", ")) && values.len() > 1 {
            values.iter().for_each(|value| _ = painter.label(wire, value));
        }
    }
    vec![
        scene.theme.span(Role::Data, "━ data"),
        Span::raw("  "),
        scene.theme.span(Role::Control, "═ control, addresses"),
    ]
}

/// The symbol for the way from a cell to its neighbour.
fn towards(from: Position, to: Position, [left, right, up, down]: [char; 4]) -> char {
    match (to.x.cmp(&from.x), to.y.cmp(&from.y)) {
        (Ordering::Less, _) => left,
        (Ordering::Greater, _) => right,
        (_, Ordering::Less) => up,
        _ => down,
    }
}

fn role(wire: &Wire) -> Role {
    if wire.is_control { Role::Control } else { Role::Data }
}

impl Painter<'_> {
    fn position(&self, (x, y): (u16, u16)) -> Position {
        Position::new(
            self.area.x + x * (self.area.width - 1) / (DataPath::GRID.0 - 1),
            self.area.y + y * (self.area.height - 1) / (DataPath::GRID.1 - 1),
        )
    }

    fn block(&mut self, block: &Block, active: bool) {
        let (theme, start, end) =
            (self.scene.theme, self.position(block.top_left), self.position(block.bottom_right));
        let area = Rect::new(start.x, start.y, end.x - start.x + 1, end.y - start.y + 1);
        let (edge, title) = if active { (Role::Title, Role::Title) } else { (Role::Border, Role::Muted) };
        let frame = widgets::Block::bordered().border_type(BorderType::Rounded);
        frame.border_style(theme.style(edge)).render(area, self.buffer);
        put(self.buffer, top_edge(area), [theme.span(title, block.title.clone())]);
        self.taken.extend(area.positions());
        let inner = area.inner(Margin::new(1, 1));
        let lines = contents(self.scene, block.part, inner.width.into());
        let first = usize::from(inner.height).saturating_sub(lines.len()) / 2;
        let widest = lines.iter().map(Span::width).max().unwrap_or(0);
        let margin = usize::from(inner.width).saturating_sub(widest) / 2;
        for (index, line) in lines.into_iter().enumerate() {
            put(self.buffer, row(inner, first + index), [Span::raw(" ".repeat(margin)), line]);
        }
    }

    /// Every cell of a wire, from one frame to the other.
    fn cells(&self, wire: &Wire) -> Vec<Position> {
        let mut cells = vec![self.position(wire.path[0])];
        for corner in wire.path.iter().map(|&corner| self.position(corner)) {
            while let Some(&Position { x, y }) = cells.last().filter(|&&last| last != corner) {
                let nearer = |from: u16, to: u16| from + u16::from(to > from) - u16::from(to < from);
                cells.push(Position::new(nearer(x, corner.x), nearer(y, corner.y)));
            }
        }
        cells
    }

    fn wire(&mut self, wire: &Wire, lit: bool) {
        let lines: Vec<char> = match (lit, wire.is_control) {
            (false, _) => "─│╭╮╰╯",
            (true, false) => "━┃┏┓┗┛",
            (true, true) => "═║╔╗╚╝",
        }
        .chars()
        .collect();
        let (cells, style) =
            (self.cells(wire), self.scene.theme.style(if lit { role(wire) } else { Role::Border }));
        let [start, first] = [cells[0], cells[1]];
        let joint = towards(start, first, ['┤', '├', '┴', '┬']);
        if "─│".contains(self.buffer[start].symbol()) {
            self.buffer[start].set_char(joint);
        }
        for (index, &[before, at, after]) in cells.array_windows().enumerate() {
            let (right, down) = (before.x > at.x || after.x > at.x, before.y > at.y || after.y > at.y);
            let symbol = match () {
                _ if index + 3 == cells.len() => towards(at, after, ['◀', '▶', '▲', '▼']),
                _ if before.y == after.y => lines[0],
                _ if before.x == after.x => lines[1],
                _ => lines[2 + 2 * usize::from(!down) + usize::from(!right)],
            };
            // An idle wire keeps the arrowhead of one that runs the other way.
            if self.taken.insert(at) || lit || "▲▼◀▶".contains(symbol) {
                self.buffer[at].set_char(symbol).set_style(style);
            }
        }
    }

    /// Writes a value beside its wire, at the first place with room; else on a level stretch of it. It never
    /// touches another value, since the two would read as one number.
    fn label(&mut self, wire: &Wire, text: &str) -> bool {
        let (cells, width) = (self.cells(wire), text.chars().count() as u16);
        let inner = &cells[1..cells.len() - 1];
        let at = |(x, y): (u16, u16)| Rect { x, y, width, height: 1 };
        let beside = inner.iter().flat_map(|&Position { x, y }| {
            [(x + 1, y), (x.wrapping_sub(width), y), (x, y.wrapping_sub(1)), (x, y + 1)].map(at)
        });
        let is_inside =
            |place: &Rect| self.area.contains(place.as_position()) && place.right() <= self.area.right();
        let is_apart = |place: &Rect| {
            self.labels
                .iter()
                .all(|other| other.y != place.y || other.right() < place.x || place.right() < other.x)
        };
        let free = beside
            .filter(is_inside)
            .filter(|place| place.positions().all(|cell| !self.taken.contains(&cell)));
        let stretches = inner[..inner.len().saturating_sub(1)].windows(width.into());
        let on_it = stretches
            .filter(|run| run.iter().all(|cell| cell.y == run[0].y))
            .map(|run| at((run[0].x.min(run[run.len() - 1].x), run[0].y)));
        let Some(place) = free.chain(on_it).find(is_apart) else { return false };
        put(self.buffer, place, [self.scene.theme.span(role(wire), text)]);
        self.labels.push(place);
        true
    }
}

/// The lines inside a block that is `width` wide.
fn contents(scene: &Scene, part: Part, width: usize) -> Vec<Span<'static>> {
    let Scene { program, theme, .. } = *scene;
    let last = scene.last.as_ref();
    let architecture = program.architecture();
    let value = |place: Place, name: &str| {
        theme.span(scene.mark(place).1, format!("{name}{}", scene.show(place, Base::Decimal)))
    };
    let named = |place: Place| {
        // The name gives way, since a number that is cut short reads as another.
        let (name, room) = (program.place_name(place), width.saturating_sub(value(place, "").width()));
        let sign = if name.width() + 3 <= room { " = " } else { "=" };
        value(place, &format!("{}{sign}", clipped(&name, room.saturating_sub(sign.len()).max(1))))
    };
    let belongs = |place: &Place| {
        architecture.data_path.part_of(*place, last.is_some_and(|last| last.is_stack_cell(*place))) == part
    };
    let mut touched: Vec<Place> = last.into_iter().flat_map(|last| last.places()).filter(belongs).collect();
    touched.dedup();
    match part {
        Part::Registers { .. } => {
            let registers: Vec<Place> =
                architecture.registers.iter().map(|register| register.place).filter(belongs).collect();
            let flags: Vec<_> = architecture.flags.iter().filter(|flag| belongs(&flag.place)).collect();
            let set: Vec<&str> =
                flags.iter().filter(|flag| scene.pattern(flag.place) != 0).map(|flag| &*flag.name).collect();
            let set = if set.is_empty() { "none".into() } else { set.join(" ") };
            let flags = (!flags.is_empty()).then(|| format!("{set} set"));
            let lines: Vec<Span> = match registers[..] {
                [only] => vec![value(only, "")],
                _ if registers.len() <= 4 => registers.into_iter().map(named).collect(),
                _ => touched.into_iter().map(named).collect(),
            };
            lines.into_iter().chain(flags.map(Span::raw)).collect()
        }
        Part::Memory => touched.into_iter().take(2).map(named).collect(),
        Part::Stack => scene.state.stack().take(2).map(|place| value(place, "")).collect(),
        Part::Alu => {
            let Some(sum) = last.and_then(|last| last.calculation) else { return Vec::new() };
            let [left, right] = sum.operands().map(|pattern| in_prose(sum.word().value(pattern)));
            let symbol = sum.operation().symbol();
            let whole = format!("{left} {symbol} {right}");
            let text = if whole.chars().count() > width { format!("… {symbol} {right}") } else { whole };
            vec![theme.span(if sum.overflows() { Role::Overflow } else { Role::Text }, text)]
        }
        Part::Control => {
            let (mnemonic, parameters) = last
                .map_or(("", ""), |last| last.instruction.split_once(' ').unwrap_or((&last.instruction, "")));
            let address = architecture.address_label(last.map_or(scene.state.address(), |last| last.address));
            let fields = [("PC", address.as_str()), ("instr.", mnemonic), ("par.", parameters)];
            fields
                .map(|(name, text)| {
                    Span::raw(format!("{name} {:>1$}", printable::line(text), 15 - name.len()))
                })
                .into()
        }
        Part::Input => {
            let leaves = last
                .iter()
                .flat_map(|last| &last.actions)
                .filter_map(Action::term)
                .flat_map(|term| term.leaves());
            leaves.filter(|leaf| is_input(leaf)).map(|leaf| Span::raw(in_prose(leaf.value))).collect()
        }
        Part::Output => last
            .map(|last| theme.span(Role::String, clipped(last.output.trim_end_matches('\n'), 40)))
            .into_iter()
            .collect(),
    }
}
