//! The programs, lessons and exercise that are built into the binary.

use crate::backend::Options;
use crate::files::opened::{OpenError, Opened};
use crate::support::names::suggestion;
use crate::support::printable::quoted;

#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    /// Its path below `programs/`.
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! built_in {
    ($($path:literal),* $(,)?) => {
        &[$(BuiltIn { path: $path, text: include_str!(concat!("../../programs/", $path)) }),*]
    };
}

pub const PROGRAMS: &[BuiltIn] = built_in![
    "Prim.txt",
    "abc/gcd.abc",
    "abc/factorial.abc",
    "abc/wrap.abc",
    "abc/self-changing.abc",
    "abc/bug-average.abc",
    "enkel/greeting.enkel",
    "enkel/countdown.enkel",
    "enkel/multiplication.enkel",
    "enkel/wrap.enkel",
    "enkel/shout.enkel",
    "enkel/bug-endless.enkel",
    "r8/fibonacci.r8",
    "r8/larger.r8",
    "r8/multiply.r8",
    "r8/wrap.r8",
    "r8/bug-sum.r8",
    "regvm/countdown.regvm",
    "regvm/factorial.regvm",
    "regvm/squares.regvm",
    "regvm/wrap.regvm",
    "regvm/bug-power.regvm",
    "vnvm/greeting.vnvm",
    "vnvm/fibonacci.vnvm",
    "vnvm/arguments.vnvm",
    "vnvm/wrap.vnvm",
    "vnvm/bug-stack.vnvm",
    "lmc/countdown.lmc",
    "lmc/wrap.lmc",
    "lmc/table.lmc",
    "lmc/bug-product.lmc",
    "lmc-unsigned/maximum.lmc",
    "lmc-unsigned/quotient.lmc",
    "lmc-unsigned/wrap.lmc",
    "lmc-unsigned/bug-distance.lmc",
    "marie/sum.mas",
    "marie/triple.mas",
    "marie/wrap.mas",
    "marie/bug-count.mas",
];

pub const LESSONS: &[BuiltIn] = built_in!["lessons/tour.toml", "lessons/wrap.toml", "lessons/prime.toml"];

pub const EXERCISE: &[BuiltIn] = built_in![
    "exercise/double.toml",
    "exercise/correct.r8",
    "exercise/adds-two.r8",
    "exercise/endless.r8",
    "exercise/square.toml",
    "exercise/squares.abc",
    "exercise/doubles.abc"
];

impl BuiltIn {
    /// The path without its extension: `enkel/countdown`.
    pub fn name(&self) -> &'static str {
        self.path.rsplit_once('.').map_or(self.path, |(name, _)| name)
    }

    pub fn file_name(&self) -> &'static str {
        self.path.rsplit('/').next().unwrap_or(self.path)
    }

    /// The file name without its extension.
    pub fn short_name(&self) -> &'static str {
        self.name().rsplit('/').next().unwrap_or(self.path)
    }

    /// The comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches([';', '/', ' '])
    }

    pub fn open(&self, options: Options) -> Result<Opened, OpenError> {
        Opened::from_bytes(self.file_name().into(), None, self.text.into(), options)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ExampleError {
    #[error("there is no example {}; {remedy}", quoted(.name))]
    Unknown { name: String, remedy: String },
    #[error("several examples are called {}; choose from {}", quoted(.name), .choices.join(", "))]
    Ambiguous { name: String, choices: Vec<&'static str> },
    #[error(transparent)]
    Open(#[from] OpenError),
}

/// Opens the example program called `name`.
pub fn open(name: &str, options: Options) -> Result<Opened, ExampleError> {
    Ok(find(name, options.machine.as_ref().map(|machine| machine.name()))?.open(options)?)
}

/// Finds `enkel/countdown`, or `gcd` where only one machine has it. `machine` settles a tie.
fn find(name: &str, machine: Option<&str>) -> Result<&'static BuiltIn, ExampleError> {
    let is_named = |example: &&BuiltIn| {
        [example.name(), example.path, example.short_name(), example.file_name()]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name))
    };
    let found: Vec<&BuiltIn> = PROGRAMS.iter().filter(is_named).collect();
    let for_machine = found
        .iter()
        .find(|example| machine.is_some_and(|machine| example.path.split('/').next() == Some(machine)));
    match (&found[..], for_machine) {
        ([only], _) | (_, Some(only)) => Ok(only),
        ([], _) => {
            let names = PROGRAMS.iter().flat_map(|example| [example.name(), example.short_name()]);
            let remedy = suggestion(name, names, "`stepback examples` lists them");
            Err(ExampleError::Unknown { name: name.into(), remedy })
        }
        _ => {
            let choices = found.iter().map(|example| example.name()).collect();
            Err(ExampleError::Ambiguous { name: name.into(), choices })
        }
    }
}
