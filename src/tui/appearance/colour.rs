//! Fits a theme's colours to what the terminal can show.

use ratatui::style::{Color, Modifier, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Sixteen,
    Indexed,
    Full,
}

/// Relative luminance, as WCAG defines it.
pub fn luminance(colour: Color) -> Option<f64> {
    let Color::Rgb(red, green, blue) = colour else { return None };
    let linear = |channel: u8| match f64::from(channel) / 255.0 {
        low @ ..=0.04045 => low / 12.92,
        high => ((high + 0.055) / 1.055).powf(2.4),
    };
    Some(0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue))
}

impl Depth {
    /// `ground` is the theme's own background.
    pub fn adapt(self, style: Style, ground: Option<Color>) -> Style {
        let is_light = ground.and_then(luminance).is_some_and(|luminance| luminance > 0.4);
        let ink = if is_light { Color::Black } else { Color::White };
        match (self, style.bg) {
            (Depth::Full, _) => style,
            (Depth::Indexed, _) => Style { fg: style.fg.map(indexed), bg: style.bg.map(indexed), ..style },
            (Depth::Sixteen, Some(Color::Rgb(..))) if style.bg == ground => {
                style.fg(ink).bg(if is_light { Color::White } else { Color::Black })
            }
            // Sixteen colours have no tints, so a tinted ground becomes a mark of another kind.
            (Depth::Sixteen, Some(Color::Rgb(..))) => {
                let is_faint = style.fg.is_none() && style.add_modifier.is_empty();
                Style { bg: None, ..style }.fg(ink).add_modifier(if is_faint {
                    Modifier::UNDERLINED
                } else {
                    Modifier::REVERSED
                })
            }
            (Depth::Sixteen, _) => Style { fg: style.fg.map(|colour| by_hue(colour, is_light)), ..style },
        }
    }
}

/// The nearest of the 6×6×6 cube and the grey ramp.
fn indexed(colour: Color) -> Color {
    let Color::Rgb(red, green, blue) = colour else { return colour };
    let channels = |index: u8| match index {
        232.. => [8 + 10 * (index - 232); 3],
        _ => [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6]
            .map(|level| if level == 0 { 0 } else { 55 + 40 * level }),
    };
    let distance = |&index: &u8| {
        channels(index)
            .iter()
            .zip([red, green, blue])
            .map(|(one, other)| u32::from(one.abs_diff(other)).pow(2))
            .sum::<u32>()
    };
    Color::Indexed((16..=255).min_by_key(distance).unwrap_or(16))
}

fn by_hue(colour: Color, on_light: bool) -> Color {
    use Color::*;
    let Rgb(red, green, blue) = colour else { return colour };
    let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
    let strong = |channel: u8| usize::from(high - low > 48 && channel - low > (high - low) / 9 * 4);
    let dark = [Black, Red, Green, Magenta, Blue, Magenta, Blue, Black];
    // Yellow and cyan are hard to read on white, and blue on black.
    let bright = [Gray, LightRed, LightGreen, LightYellow, LightCyan, LightMagenta, LightCyan, Gray];
    (if on_light { dark } else { bright })[strong(red) + 2 * strong(green) + 4 * strong(blue)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_reduced_to_their_nearest() {
        assert_eq!(indexed(Color::Rgb(255, 0, 0)), Color::Indexed(196));
        assert_eq!(indexed(Color::Rgb(0x17, 0x1A, 0x21)), Color::Indexed(234));
        assert_eq!(by_hue(Color::Rgb(0x78, 0xB7, 0xFF), false), Color::LightCyan);
        assert_eq!(by_hue(Color::Rgb(0x17, 0x69, 0x2C), true), Color::Green);
    }
}
