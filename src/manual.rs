//! Keeps the manual's generated parts true. `UPDATE=1 cargo test` writes them anew.

use std::path::PathBuf;

use crate::backend::Registry;
use crate::commands::{COMMANDS, reference};
use crate::teaching::examples::PROGRAMS;
use crate::tui::EDITOR_KEYS;
use crate::tui::keymap::BINDINGS;
use crate::tui::tests::{Driver, picture};

fn path(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file)
}

/// With LF line ends, whatever the checkout has.
fn read(file: &str) -> String {
    std::fs::read_to_string(path(file)).unwrap().replace("\r\n", "\n")
}

fn keep_fresh(file: &str, fresh: &str) {
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path(file), fresh).unwrap();
    }
    assert!(read(file) == fresh, "{file} is stale; run `UPDATE=1 cargo test`");
}

/// The table stands between `<!-- NAME -->` and `<!-- end -->`.
fn keep_table(file: &str, name: &str, heading: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
    };
    let head = [heading.iter().map(|title| title.to_string()).collect(), vec!["---".into(); heading.len()]];
    let table: String = head.into_iter().chain(rows).map(line).collect();
    let (page, opening) = (read(file), format!("<!-- {name} -->\n"));
    let (before, rest) = page.split_once(&opening).unwrap();
    keep_fresh(file, &format!("{before}{opening}{table}{}", &rest[rest.find("<!-- end -->").unwrap()..]));
}

fn code<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(" ")
}

#[test]
fn keys_and_commands() {
    let keys = BINDINGS.iter().map(|binding| {
        vec![code(binding.keys.iter().copied()), binding.summary.into(), code([binding.name])]
    });
    keep_table("docs/keys.md", "keys", &["keys", "does", "name in the config file"], keys);
    keep_table(
        "docs/editor.md",
        "keys",
        &["keys", "does"],
        EDITOR_KEYS.iter().map(|binding| vec![code(binding.keys.iter().copied()), binding.summary.into()]),
    );
    let commands = COMMANDS.iter().map(|command| {
        vec![code([command.usage().as_str()]), code(command.aliases.iter().copied()), command.summary.into()]
    });
    keep_table("docs/commands.md", "commands", &["command", "also", "what it does"], commands);
}

#[test]
fn options() {
    use clap::CommandFactory;
    let taken = |command: &clap::Command| {
        let flags = command.get_arguments().filter(|argument| !argument.is_hide_set());
        let flags: Vec<String> = flags.filter_map(|flag| Some(format!("--{}", flag.get_long()?))).collect();
        code(flags.iter().map(String::as_str))
    };
    let binaries = [crate::cli::subcommands::Arguments::command(), crate::cli::vnvm::Arguments::command()];
    let rows = binaries.iter().flat_map(|binary| {
        let name = |command: &clap::Command| format!("`{} {}`", binary.get_name(), command.get_name());
        binary.get_subcommands().map(move |command| vec![name(command), taken(command)])
    });
    keep_table(
        "docs/command-line.md",
        "options",
        &["command", "takes"],
        rows.filter(|row| !row[1].is_empty()),
    );
}

#[test]
fn the_listed_encodings_are_known() {
    let page = read("docs/command-line.md");
    let table = page.split_once("| family | `--encoding` |\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names: Vec<&str> = table.split('`').skip(1).step_by(2).collect();
    assert!(names.len() > 30);
    for name in names {
        crate::support::charset::Charset::named(name).unwrap();
    }
}

#[test]
fn machines() {
    for machine in Registry::default().built_in() {
        let (file, has_opcodes) =
            (format!("docs/machines/{}.md", machine.name()), reference(machine)[0].len() == 3);
        let rows = reference(machine).into_iter().map(|mut row| {
            row[usize::from(has_opcodes)] = code([row[usize::from(has_opcodes)].as_str()]);
            row
        });
        keep_table(
            &file,
            "instructions",
            &["opcode", "instruction", "what it does"][usize::from(!has_opcodes)..],
            rows,
        );
        let own = PROGRAMS.iter().filter(|example| {
            example.path.split_once('/').map_or("abc", |(folder, _)| folder) == machine.name()
        });
        keep_table(
            &file,
            "examples",
            &["`--example`", "about"],
            own.map(|example| vec![code([example.name()]), example.summary().into()]),
        );
    }
}

#[test]
fn picture() {
    keep_fresh(
        "docs/screen.svg",
        &picture::svg(Driver::example("Prim").resize(100, 32).keys("25 b c").buffer()),
    );
}
