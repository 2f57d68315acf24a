//! `stepback machines`: lists the machines, or prints a description to start from.

use std::io::IsTerminal;

use super::output::{self, print_lines};
use super::status::{Error, Status};
use crate::backend::Registry;
use crate::files::{disk, machines};
use crate::support::layout::table;
use crate::support::names::suggestion;
use crate::support::printable::{self, quoted};

pub fn main(copy: Option<&str>) -> Result<Status, Error> {
    let registry = machines::registry();
    match copy {
        Some(name) => print_description(name, &registry)?,
        None => list(&registry)?,
    }
    Ok(Status::Success)
}

fn list(registry: &Registry) -> Result<(), Error> {
    let built_in =
        registry.built_in().iter().map(|machine| vec![machine.name().into(), machine.summary().into()]);
    let own = registry.own().iter().map(|own| {
        let is_hidden =
            registry.built_in().iter().any(|machine| machine.name().eq_ignore_ascii_case(&own.name));
        let about = match own.machine() {
            _ if is_hidden => "the built-in machine has this name; rename the file".into(),
            Some(machine) => machine.summary().into(),
            None => "cannot be used; `stepback check` on the file says why".to_string(),
        };
        vec![
            printable::line(&own.name).into(),
            printable::line(&format!("{about} ({})", own.path.display())).into(),
        ]
    });
    print_lines(table(&built_in.chain(own).collect::<Vec<_>>()))?;
    let names: Vec<&str> = Registry::descriptions().map(|(name, _)| name).collect();
    output::tell(
        "note",
        &format!(
            "to describe your own, start from `stepback machines --copy NAME` with {}",
            names.join(", ")
        ),
    );
    Ok(())
}

fn print_description(name: &str, registry: &Registry) -> Result<(), Error> {
    let own = registry.own().iter().find(|own| own.name.eq_ignore_ascii_case(name));
    let built_in = Registry::descriptions().find(|(known, _)| known.eq_ignore_ascii_case(name));
    let text = match (built_in, own) {
        (Some((_, text)), _) => text.into(),
        (None, Some(own)) => disk::read_text(&own.path)?,
        (None, None) => {
            let names = Registry::descriptions().map(|(name, _)| name);
            let all = format!("start from one of {}", names.clone().collect::<Vec<_>>().join(", "));
            return Err(Error::Usage(match registry.find(name, None) {
                Ok(machine) => format!("{} is written in Rust and has no description; {all}", machine.name()),
                Err(_) => {
                    format!("there is no description {}; {}", quoted(name), suggestion(name, names, &all))
                }
            }));
        }
    };
    print_lines(text.lines().map(|line| printable::text(line).into_owned()))?;
    if std::io::stdout().is_terminal() {
        output::tell(
            "note",
            &format!(
                "to keep it, add `> mine.toml`; then use it with `--machine mine.toml`, or by name from {}",
                registry.folder().map_or("the config folder".into(), |folder| folder.display().to_string())
            ),
        );
    }
    Ok(())
}
