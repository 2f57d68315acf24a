//! The parts of the protocol that the adapter reads. What it writes is built where it is sent.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::backend::Error;
use crate::commands::reply::Failure;

/// The machine is the only thread.
pub const THREAD: u32 = 1;

#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    pub seq: i64,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

impl Request {
    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T, RequestError> {
        let arguments = if self.arguments.is_null() { json!({}) } else { self.arguments.clone() };
        serde_json::from_value(arguments)
            .map_err(|error| RequestError::Arguments(self.command.clone(), error))
    }
}

/// Why a request was not carried out.
#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("the arguments of `{0}` are not as the protocol has them: {1}")]
    Arguments(String, serde_json::Error),
    #[error("stepback has no request `{0}`; the answer to `initialize` lists what it can do")]
    Unknown(String),
    #[error("no program is running; send `launch` first")]
    NotLaunched,
    /// The place, the cause and the remedy, as the command line gives them.
    #[error("{0}")]
    Launch(String),
    #[error("`{0}` is no address; write it like 0x10")]
    Address(String),
    #[error("the data is not Base64: {0}")]
    Data(base64::DecodeError),
    #[error("those bytes do not fit the memory; write fewer, or values that its cells can hold")]
    Memory,
    #[error("the hit count `{0}` is not understood; write it like 5, >= 5, > 5, == 5 or % 5")]
    HitCount(String),
    #[error("this is not the program that is being debugged")]
    OtherSource,
    #[error("there is no exception filter `{0}`; the answer to `initialize` lists them")]
    Filter(String),
    #[error(transparent)]
    Debugger(#[from] Error),
    #[error(transparent)]
    Command(#[from] Failure),
}

#[derive(Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Initialize {
    pub lines_start_at1: bool,
    pub columns_start_at1: bool,
    pub path_format: String,
    pub supports_invalidated_event: bool,
}

impl Default for Initialize {
    fn default() -> Initialize {
        Initialize {
            lines_start_at1: true,
            columns_start_at1: true,
            path_format: "path".into(),
            supports_invalidated_event: false,
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Launch {
    pub stop_on_entry: bool,
    pub no_debug: bool,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Source {
    pub path: Option<String>,
    pub source_reference: u32,
}

/// A breakpoint of any kind. Each kind has its own of the first fields.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Breakpoint {
    pub line: usize,
    pub name: String,
    pub instruction_reference: String,
    pub offset: i64,
    pub data_id: String,
    pub access_type: Option<String>,
    pub filter_id: String,
    pub condition: Option<String>,
    pub hit_condition: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SetBreakpoints {
    pub source: Source,
    pub breakpoints: Option<Vec<Breakpoint>>,
    pub lines: Vec<usize>,
    pub filters: Vec<String>,
    pub filter_options: Vec<Breakpoint>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Step {
    pub granularity: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct StackTrace {
    pub start_frame: usize,
    pub levels: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variables {
    pub variables_reference: u32,
    #[serde(default)]
    pub format: Format,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Format {
    pub hex: bool,
}

/// A variable in a scope, or else an expression.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variable {
    #[serde(default)]
    pub variables_reference: u32,
    pub name: String,
    #[serde(default)]
    pub value: String,
}

#[derive(Deserialize)]
pub struct Evaluate {
    pub expression: String,
    pub context: Option<String>,
    #[serde(default)]
    pub format: Format,
}

#[derive(Deserialize)]
pub struct Completions {
    pub text: String,
    pub column: usize,
}

/// Reading, writing or disassembling memory.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Memory {
    pub memory_reference: String,
    #[serde(default)]
    pub offset: i64,
    #[serde(default)]
    pub count: u64,
    #[serde(default)]
    pub data: String,
    #[serde(default)]
    pub allow_partial: bool,
    #[serde(default)]
    pub instruction_offset: i64,
    #[serde(default)]
    pub instruction_count: usize,
}

/// An address as a memory reference.
pub fn reference(address: u32) -> String {
    format!("{address:#x}")
}

pub fn address(reference: &str) -> Result<i64, RequestError> {
    crate::support::number::parse_input(reference.trim())
        .ok_or_else(|| RequestError::Address(reference.into()))
}
