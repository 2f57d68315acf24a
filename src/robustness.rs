//! Feeds arbitrary bytes to each parser and loader, and uses whatever comes of them. The property tests
//! and the fuzzer in `tests/fuzz` both start here. None of it may panic.

use std::sync::Arc;

use crate::backend::{Cancelled, Debugger, Monitor, Options, Program, Progress, Registry, Setup};
use crate::commands;
use crate::marking::spec::Spec;
use crate::teaching::examples::PROGRAMS;
use crate::teaching::lesson::Lesson;
use crate::tui::appearance::colour::Depth;
use crate::tui::appearance::config::Config;
use crate::tui::appearance::theme::Themes;

type FuzzTarget = fn(&[u8]);

pub const TARGETS: [(&str, FuzzTarget); 5] = [
    ("source", source),
    ("image", image),
    ("commands", command_lines),
    ("settings", settings),
    ("description", description),
];

/// Ends any work that goes on for more than so many pulses.
pub struct Impatient(pub u32);

impl Monitor for Impatient {
    fn pulse(&mut self, _: &Debugger, _: Progress) -> Result<(), Cancelled> {
        self.0 = self.0.checked_sub(1).ok_or(Cancelled)?;
        Ok(())
    }
}

fn converse<'a>(debugger: &mut Debugger, lines: impl Iterator<Item = &'a str>) {
    let mut displays = Vec::new();
    for line in lines.take(20) {
        commands::advice(debugger, line);
        let reply = crate::commands::execute(debugger, &mut displays, line, &mut Impatient(4));
        let shown =
            reply.map_or_else(|failure| failure.to_string(), |reply| reply.printable_lines().collect());
        assert!(!shown.contains('\x1b'), "a control code in the reply to {line:?}");
    }
}

fn exercise(bytes: &[u8], options: Options) {
    let Ok(program) = Program::open("file", bytes, &options) else { return };
    crate::files::excerpt::render("file", &program, true);
    for (text, line) in program.lines().iter().zip(1..).take(50) {
        program.highlight(text, line);
    }
    if !program.has_errors() {
        let first = format!(
            "why {}",
            program.architecture().named_places().next().map_or("mem[0]", |(name, _)| name)
        );
        let mut debugger =
            Debugger::lenient(Arc::new(program), Setup { input: "1 2 x".into(), ..Setup::default() });
        converse(
            &mut debugger,
            ["step 40", "explain", &first, "backtrace", "back 9", "list", "profile", "state"].into_iter(),
        );
    }
}

/// Any file, for the machine that its first byte picks or for none.
fn source(bytes: &[u8]) {
    exercise(bytes, Options::default());
    if let [pick, rest @ ..] = bytes {
        exercise(
            rest,
            Options {
                machine: Registry::default().built_in().iter().cycle().nth(usize::from(*pick)).cloned(),
                ..Options::default()
            },
        );
    }
}

/// The bytes as the content of a well-formed machine-code file of each kind.
fn image(bytes: &[u8]) {
    let listed: String = bytes.iter().map(|byte| format!("0x{byte:02x}\n")).collect();
    exercise(format!("{}\n{listed}", bytes.len()).as_bytes(), Options::default());
    exercise(format!("{}\n{listed}// dialect: manual", bytes.len()).as_bytes(), Options::default());
    let (data, code) = bytes.split_at(bytes.len() / 8 * 2);
    let mut words = [[0xD0; 4], [0; 4], 32_767_u32.to_le_bytes(), 32_768_u32.to_le_bytes()].concat();
    words.extend(data);
    words.resize(4 * 32_768, b'N');
    words.extend(&code[..code.len() / 4 * 4]);
    exercise(&words, Options::default());
}

/// Commands and expressions, on the example that the first byte picks.
fn command_lines(bytes: &[u8]) {
    let [pick, rest @ ..] = bytes else { return };
    let Ok(program) =
        Program::open("", PROGRAMS[usize::from(*pick) % PROGRAMS.len()].text.as_bytes(), &Options::default())
    else {
        return;
    };
    converse(
        &mut Debugger::lenient(Arc::new(program), Setup::default()),
        String::from_utf8_lossy(rest).lines(),
    );
}

/// A machine's description, and after a line `---` a program for it. Without that line, each of its instructions
/// is tried as the reference spells it.
fn description(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (text, source) = text.split_once("\n---\n").unwrap_or((&text, ""));
    let machine = match Options::default().machine_description(text) {
        Ok(options) => options.machine.expect("a description chooses its machine"),
        Err(error) => return drop(crate::files::excerpt::render_description(&error, true)),
    };
    let operands = ["0", "1 1", "R1", "R1, R1", "#1"].iter().cycle();
    let lines = machine.instructions().iter().zip(operands).map(|(row, operands)| {
        format!("{} {}", row.mnemonic(), if row.usage() == row.mnemonic() { "" } else { operands })
    });
    for source in lines.take(12).chain([source.into(), machine.template().into()]) {
        exercise(source.as_bytes(), Options { machine: Some(machine.clone()), ..Options::default() });
    }
}

/// A theme, a config file, a lesson and a spec.
fn settings(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let themes =
        Themes { folder: None, depth: [Depth::Full, Depth::Indexed, Depth::Sixteen][bytes.len() % 3] };
    // Either of these may name a file to read.
    if !text.contains(['/', '\\']) {
        let _ = (themes.parse("theme", "file", &text), Config::parse("file", &text, &themes));
    }
    let _ = (Lesson::parse("file", &text), Spec::parse("file".as_ref(), &text, Options::default()));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::*;
    use crate::backend::testing::for_any;
    use crate::commands::COMMANDS;
    use crate::teaching::examples::{EXERCISE, LESSONS};

    const SCRAPS: &[&str] = &[
        " ",
        " ",
        "\n",
        "{",
        "}",
        "'",
        "\"",
        "-",
        "−",
        "*",
        "&",
        "$",
        "(",
        ")",
        "[",
        "]",
        "=",
        "/",
        "if",
        "0",
        "1",
        "9",
        "255",
        "65535",
        "32768",
        "4294967296",
        "99999999999999999999",
        "0x",
        "æ",
        "日",
        "\x1b",
        "\t",
        "\r",
        "A",
        "SP",
        "IP",
        "AKK",
        "mem",
        "test",
        "start",
        "end",
        "all",
        "<<",
        "?",
        ":",
    ];

    /// A good file with some pieces cut out and some put in.
    fn damaged(texts: Vec<&'static str>) -> impl Strategy<Value = Vec<u8>> {
        (select(texts), prop::collection::vec((any::<Index>(), 0..12_usize, select(SCRAPS)), 1..6)).prop_map(
            |(text, edits)| {
                let mut bytes = text.as_bytes().to_vec();
                for (place, cut, scrap) in edits {
                    let start = place.index(bytes.len() + 1);
                    bytes.splice(start..bytes.len().min(start + cut), scrap.bytes());
                }
                bytes
            },
        )
    }

    fn command_line() -> impl Strategy<Value = String> {
        let names: Vec<&str> = COMMANDS.iter().map(|command| command.name).collect();
        (select(names), prop::collection::vec(select(SCRAPS), 0..5))
            .prop_map(|(name, scraps)| format!("{name} {}\n", scraps.concat()))
    }

    #[test]
    fn no_source_panics() {
        let bytes = prop_oneof![4 => damaged(PROGRAMS.iter().map(|example| example.text).collect()), 1 => any::<Vec<u8>>()];
        for_any(500, bytes, |bytes| {
            source(&bytes);
        });
    }

    #[test]
    fn no_image_panics() {
        let bytes = prop::collection::vec(
            prop_oneof![3 => 0..16_u8, 3 => Just(0), 1 => Just(0x80), 1 => any::<u8>()],
            0..80,
        );
        // A stray operand gives a `vnvm` image thousands of variables, so each case is slow.
        for_any(150, bytes, |bytes| {
            image(&bytes);
        });
    }

    #[test]
    fn no_command_panics() {
        let lines = prop::collection::vec(command_line(), 1..20);
        for_any(500, (any::<u8>(), lines), |(example, lines)| {
            command_lines(&[&[example], lines.concat().as_bytes()].concat());
        });
    }

    #[test]
    fn no_description_panics() {
        const WITH_PROGRAMS: [&str; 3] = [
            concat!(
                include_str!("../machines/marie.toml"),
                "---\n",
                include_str!("../programs/marie/triple.mas")
            ),
            concat!(
                include_str!("../machines/examples/risc16.toml"),
                "---\n",
                include_str!("../machines/examples/sum.risc16")
            ),
            concat!(
                include_str!("../machines/examples/stack.toml"),
                "---\n",
                include_str!("../machines/examples/factorial.stack")
            ),
        ];
        let texts = Registry::descriptions().map(|(_, text)| text).chain(WITH_PROGRAMS);
        // Most damage is only wrong TOML. Another number in place of one gets further.
        let numbers = select(&["0", "1", "3", "4", "9", "31", "32", "64", "65536", "4294967296"][..]);
        let renumbered = (select(texts.clone().collect::<Vec<_>>()), any::<Index>(), numbers).prop_map(
            |(text, place, number)| {
                let digits: Vec<usize> = text
                    .match_indices(|digit: char| digit.is_ascii_digit())
                    .map(|(offset, _)| offset)
                    .collect();
                let start = *place.get(&digits);
                format!(
                    "{}{number}{}",
                    &text[..start],
                    text[start..].trim_start_matches(|digit: char| digit.is_ascii_digit())
                )
                .into_bytes()
            },
        );
        for_any(600, prop_oneof![damaged(texts.collect()), renumbered], |bytes| description(&bytes));
    }

    #[test]
    fn no_settings_panic() {
        let bytes = damaged(vec![
            LESSONS[0].text,
            EXERCISE[0].text,
            crate::tui::appearance::theme::BUILT_IN[0].1,
            "theme = \"dark\"\n[keys]\nF6 = \"step 2\"\n",
        ]);
        for_any(500, bytes, |bytes| {
            settings(&bytes);
        });
    }
}
