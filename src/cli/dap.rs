//! `stepback dap`: serves an editor, and reads its `launch` as a command line.

use std::io::{self, BufReader};
use std::path::Path;

use clap::{CommandFactory, Parser};
use serde_json::Value;

use super::args::Debug;
use super::loading::bad_start_value;
use super::status::{Error, Status};
use crate::backend::Debugger;
use crate::commands::report;
use crate::dap::{self, Launched, RequestError};
use crate::files::excerpt;

#[derive(Parser)]
#[command(name = "launch", no_binary_name = true, disable_help_flag = true)]
struct Launch {
    #[command(flatten)]
    debug: Debug,
}

pub fn main() -> Status {
    let refusal = |error: Error| RequestError::Launch(error.to_string());
    dap::serve(BufReader::new(io::stdin()), io::stdout(), &|arguments| launch(arguments).map_err(refusal));
    Status::Success
}

/// The texts that a field gives its option: a list repeats it, and `{"n": 5}` is `n=5`.
fn texts(value: &Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::String(text) => vec![text.clone()],
        Value::Array(values) => values.iter().flat_map(texts).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| format!("{name}={}", texts(value).concat())).collect()
        }
        other => vec![other.to_string()],
    }
}

/// `firstLine` stands for `--first-line`. Other fields are the editor's own.
fn command_line(arguments: &Value) -> Vec<String> {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    let command = Launch::command();
    let options = || {
        command
            .get_arguments()
            .filter(|option| option.get_action().takes_values())
            .filter_map(|option| option.get_long())
    };
    let mut words = texts(&arguments["args"]);
    for (name, value) in arguments.as_object().into_iter().flatten() {
        match options().find(|long| letters(long) == letters(name)) {
            Some("input") if !value.is_null() => words.push(format!("--input={}", texts(value).join("\n"))),
            Some(long) => words.extend(texts(value).into_iter().map(|text| format!("--{long}={text}"))),
            None => {}
        }
    }
    words.extend(arguments["program"].as_str().into_iter().flat_map(|program| ["--".into(), program.into()]));
    words
}

fn launch(arguments: &Value) -> Result<Launched, Error> {
    if let Some(folder) = arguments["cwd"].as_str().filter(|folder| !folder.is_empty()) {
        let failure =
            |error| Error::Failed(format!("cannot work in the folder {folder}: {error}; mend `cwd`"));
        std::env::set_current_dir(folder).map_err(failure)?;
    }
    let Launch { debug } = Launch::try_parse_from(command_line(arguments)).map_err(|error| {
        Error::Usage(error.to_string().lines().next().unwrap_or("").trim_start_matches("error: ").into())
    })?;
    let named = &debug.program.named;
    if named.file.is_none() && named.example.is_none() {
        return Err(Error::Usage(
            "name the file to debug as `program`, or a built-in one as `example`".into(),
        ));
    }
    // Standard input carries the protocol, and a device or pipe might never end.
    let mut files = [&named.file, &debug.program.input_file, &debug.script].into_iter().flatten();
    match files.find(|path| path.exists() && !path.is_file() && !path.is_dir()) {
        Some(path) => {
            Err(Error::Usage(format!("{}: this is a device or a pipe; name a plain file", path.display())))
        }
        None => open(&debug),
    }
}

fn open(arguments: &Debug) -> Result<Launched, Error> {
    let opened = arguments.program.open()?;
    let program = &opened.program;
    let mut remarks = excerpt::render(&opened.name, program, false);
    if program.has_errors() {
        return Err(Error::Failed(remarks.trim_end().into()));
    }
    let debugger =
        Debugger::with_setup(program.clone(), arguments.program.setup()?).map_err(bad_start_value)?;
    let lost = debugger.setup().lost_values(program);
    let warnings =
        lost.into_iter().map(|lost| report::lost_value(program, lost, "`override` in place of `set`"));
    remarks.extend(program.note().map(String::from).into_iter().chain(warnings).map(|line| line + "\n"));
    let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.into());
    let path = opened.path.as_deref().filter(|_| !program.is_disassembly()).map(absolute);
    let commands = arguments.commands()?.into_iter().map(|(_, command)| command).collect();
    Ok(Launched { debugger, name: opened.name.clone(), path, remarks, commands })
}
