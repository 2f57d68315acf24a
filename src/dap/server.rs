//! Takes requests one at a time, and answers each.

use std::io::{BufRead, Write};
use std::time::Duration;

use serde_json::{Value, json};

use super::breakpoints::{Breakpoints, Kind};
use super::client::Client;
use super::protocol::{Evaluate, Request, RequestError, THREAD};
use super::session::{FollowUp, Launched, Session};
use super::{memory, running, variables};
use crate::backend::Move;
use crate::commands::stops::EVENTS;

/// Clients send `launch` and their breakpoints in either order. Breakpoints wait this long for a `launch`,
/// so that their response can say where they are; after that an event does.
const LAUNCH_WAIT: Duration = Duration::from_millis(300);

/// Opens the program that the arguments of `launch` name.
type Launcher<'a> = &'a dyn Fn(&Value) -> Result<Launched, RequestError>;

struct Server<'a> {
    client: Client,
    launcher: Launcher<'a>,
    session: Option<Session>,
    breakpoints: Breakpoints,
    is_configured: bool,
    is_over: bool,
}

/// Serves one client, until it disconnects or its input ends.
pub fn serve(input: impl BufRead + Send + 'static, output: impl Write + 'static, launcher: Launcher) {
    let client = Client::new(input, output);
    let mut server = Server {
        client,
        launcher,
        session: None,
        breakpoints: Breakpoints::default(),
        is_configured: false,
        is_over: false,
    };
    while !server.is_over {
        if let Some(session) = server.session.as_mut().filter(|session| session.is_running)
            && !server.client.interrupts(|_| true)
        {
            session.go(None, &server.breakpoints, &mut server.client);
            continue;
        }
        match server.client.next() {
            Some(Ok(request)) => server.handle(&request),
            Some(Err(malformed)) => {
                server.client.refuse(malformed.seq, &malformed.command, &malformed.problem.to_string())
            }
            None => return,
        }
    }
}

fn capabilities() -> Value {
    const FEATURES: [&str; 19] = [
        "ConfigurationDoneRequest",
        "StepBack",
        "SteppingGranularity",
        "RestartRequest",
        "TerminateRequest",
        "CancelRequest",
        "FunctionBreakpoints",
        "InstructionBreakpoints",
        "DataBreakpoints",
        "ConditionalBreakpoints",
        "HitConditionalBreakpoints",
        "ExceptionFilterOptions",
        "ExceptionInfoRequest",
        "SetVariable",
        "EvaluateForHovers",
        "CompletionsRequest",
        "ReadMemoryRequest",
        "WriteMemoryRequest",
        "DisassembleRequest",
    ];
    let filter = |(name, _): &(&str, _)| {
        let label = if *name == "divide" { "division by zero" } else { name };
        json!({"filter": name, "label": label, "default": false, "supportsCondition": true})
    };
    let mut capabilities =
        json!({"exceptionBreakpointFilters": EVENTS.iter().map(filter).collect::<Vec<_>>()});
    for feature in FEATURES {
        capabilities[format!("supports{feature}")] = true.into();
    }
    capabilities
}

impl Server<'_> {
    fn handle(&mut self, request: &Request) {
        if self.session.is_none()
            && Kind::set_by(&request.command).is_some()
            && let Some(launch) = self.client.take_soon("launch", LAUNCH_WAIT)
        {
            self.handle(&launch);
        }
        match self.answer(request) {
            Ok((body, follow_up)) => {
                self.client.respond(request, body);
                self.follow(follow_up);
            }
            Err(error) => self.client.refuse(request.seq, &request.command, &error.to_string()),
        }
    }

    fn answer(&mut self, request: &Request) -> Result<(Value, FollowUp), RequestError> {
        let command = request.command.as_str();
        if let Some(kind) = Kind::set_by(command) {
            let body = self.breakpoints.set(kind, request.arguments()?, self.session.as_mut(), &self.client);
            return Ok((body, FollowUp::Nothing));
        }
        let follow_up = match command {
            "initialize" => {
                self.client.capabilities = request.arguments()?;
                return Ok((capabilities(), FollowUp::Initialized));
            }
            "threads" => {
                let name = self
                    .session
                    .as_ref()
                    .map_or("machine", |session| session.debugger().program().machine_name());
                return Ok((json!({"threads": [{"id": THREAD, "name": name}]}), FollowUp::Nothing));
            }
            "launch" => self.launch(request.clone())?,
            "restart" => {
                let earlier = self.session.as_ref().ok_or(RequestError::NotLaunched)?.arguments.clone();
                let given = request.arguments.get("arguments").filter(|given| given.is_object()).cloned();
                self.launch(Request { arguments: given.unwrap_or(earlier), ..request.clone() })?
            }
            "configurationDone" if !std::mem::replace(&mut self.is_configured, true) => FollowUp::Start,
            "configurationDone" | "cancel" => FollowUp::Nothing,
            "terminate" => FollowUp::Terminate,
            "disconnect" => FollowUp::Disconnect,
            _ => return self.answer_about_program(request),
        };
        Ok((json!({}), follow_up))
    }

    fn launch(&mut self, request: Request) -> Result<FollowUp, RequestError> {
        let options = request.arguments()?;
        let launched = (self.launcher)(&request.arguments).inspect_err(|error| {
            // A dialog has no room for the diagnostics, and they are wanted while the file is mended.
            self.client.print("stderr", &format!("{error}\n"));
        })?;
        self.session = Some(Session {
            launched,
            options,
            arguments: request.arguments,
            shown: 0,
            displays: Vec::new(),
            is_running: false,
        });
        Ok(FollowUp::Launched)
    }

    fn answer_about_program(&mut self, request: &Request) -> Result<(Value, FollowUp), RequestError> {
        let client = &mut self.client;
        let session = self.session.as_mut().ok_or(RequestError::NotLaunched)?;
        let debugger = &mut session.launched.debugger;
        let body = match request.command.as_str() {
            "pause" => return Ok((json!({}), FollowUp::Pause)),
            "stackTrace" => variables::stack_trace(session, client, request.arguments()?),
            "scopes" => variables::scopes(debugger),
            "variables" => variables::variables(debugger, request.arguments()?),
            "setVariable" => return Ok((variables::set(debugger, request.arguments()?)?, FollowUp::Changed)),
            "dataBreakpointInfo" => variables::data_breakpoint(debugger, request.arguments()?),
            "exceptionInfo" => session.exception(),
            "source" => json!({"content": debugger.program().lines().join("\n")}),
            "completions" => session.completions(client, request.arguments()?),
            "readMemory" => memory::read(debugger, request.arguments()?)?,
            "writeMemory" => return Ok((memory::write(debugger, request.arguments()?)?, FollowUp::Changed)),
            "disassemble" => memory::disassemble(session, client, request.arguments()?)?,
            "evaluate" => {
                let Evaluate { expression, context, format } = request.arguments()?;
                if context.as_deref() == Some("repl") {
                    return session.console(&expression, client);
                }
                variables::evaluate(debugger, &expression, format.hex)?
            }
            command => {
                let request = running::requested(command, &request.arguments()?, debugger);
                let request = request.ok_or_else(|| RequestError::Unknown(command.into()))?;
                let ends = command == "continue" && debugger.is_halted();
                let follow_up = if ends { FollowUp::Terminate } else { FollowUp::Move(request) };
                return Ok((json!({"allThreadsContinued": true}), follow_up));
            }
        };
        Ok((body, FollowUp::Nothing))
    }

    fn follow(&mut self, follow_up: FollowUp) {
        let Server { client, breakpoints, .. } = self;
        match (follow_up, &mut self.session) {
            (FollowUp::Initialized, _) => client.event("initialized", json!({})),
            (FollowUp::Disconnect, _) => self.is_over = true,
            (FollowUp::Terminate, None) => client.event("terminated", json!({})),
            (FollowUp::Terminate, Some(session)) => session.end(client),
            (FollowUp::Launched, Some(session)) => {
                client.print("console", &session.launched.remarks);
                breakpoints.carry_over(session, client);
                if self.is_configured {
                    self.start();
                }
            }
            (FollowUp::Start, Some(_)) => self.start(),
            (FollowUp::Move(request), Some(session)) => session.go(Some(request), breakpoints, client),
            (FollowUp::Pause, Some(session)) if session.is_running => {
                session.announce(breakpoints, client, true)
            }
            (FollowUp::Moved, Some(session)) => session.announce(breakpoints, client, false),
            (FollowUp::Answered, Some(session)) => {
                client.event("continued", json!({"threadId": THREAD, "allThreadsContinued": true}));
                session.go(None, breakpoints, client);
            }
            // A change ends any move that was under way.
            (FollowUp::Changed, Some(session)) if session.is_running => {
                session.announce(breakpoints, client, false)
            }
            (FollowUp::Changed, Some(_)) if client.capabilities.supports_invalidated_event => {
                client.event("invalidated", json!({"areas": ["all"]}))
            }
            _ => {}
        }
    }

    /// Runs the launch's own commands, and then stops at the start or runs.
    fn start(&mut self) {
        let Server { client, breakpoints, session: Some(session), .. } = self else { return };
        for command in std::mem::take(&mut session.launched.commands) {
            match session.console(&command, client) {
                Ok((ref body, _))
                    if let Some(text) = body["result"].as_str().filter(|text| !text.is_empty()) =>
                {
                    client.say(text)
                }
                Ok(_) => {}
                Err(error) => client.say(&error.to_string()),
            }
        }
        if session.options.no_debug {
            session.go(Some(Move::to_end()), breakpoints, client);
        } else if session.options.stop_on_entry || session.debugger().steps() > 0 {
            client
                .event("stopped", json!({"reason": "entry", "threadId": THREAD, "allThreadsStopped": true}));
        } else {
            session.go(Some(Move::launch()), breakpoints, client);
        }
    }
}
