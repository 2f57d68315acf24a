//! The debug console: commands, expressions, and the program's input.

use serde_json::{Value, json};

use super::client::Client;
use super::protocol::{Completions, RequestError};
use super::running::OutputForwarder;
use super::session::{FollowUp, Session, show_output};
use super::variables;
use super::wire::Incoming;
use crate::commands;
use crate::commands::reply::ReplyKind;
use crate::files::script;

fn ends_work(message: &Incoming) -> bool {
    message.as_ref().is_ok_and(|request| {
        ["pause", "cancel", "restart", "terminate", "disconnect"].contains(&&*request.command)
    })
}

fn result(text: &str) -> Value {
    json!({"result": text, "variablesReference": 0})
}

impl Session {
    pub fn console(&mut self, line: &str, client: &mut Client) -> Result<(Value, FollowUp), RequestError> {
        let debugger = &mut self.launched.debugger;
        let was_waiting = debugger.stop().wants_input();
        // While the program waits, only a command's full name is a command: `s` may well be an answer.
        let head = line.split_whitespace().next().unwrap_or("").split('/').next().unwrap_or("");
        let is_command = commands::find(head).is_some_and(|command| command.name == head && head.len() > 1);
        if was_waiting && !is_command {
            debugger.give_input(&format!("{line}\n"));
            return Ok((result("given to the program"), FollowUp::Answered));
        }
        let revision = debugger.revision();
        let forwarder = &mut OutputForwarder { client, shown: &mut self.shown, is_urgent: ends_work };
        let reply =
            match commands::execute(debugger, &mut self.displays, line, forwarder).and_then(script::save) {
                Ok(reply) => reply,
                // An editor's console is also where people try out expressions.
                Err(_) if let Ok(body) = variables::evaluate(debugger, line, false) => {
                    return Ok((body, FollowUp::Nothing));
                }
                Err(failure) => return Err(failure.into()),
            };
        show_output(debugger, &mut self.shown, client);
        let follow_up = match reply.kind {
            ReplyKind::Quit => FollowUp::Terminate,
            ReplyKind::Moved => FollowUp::Moved,
            _ if was_waiting && !debugger.stop().wants_input() && debugger.can_resume() => FollowUp::Answered,
            _ if debugger.revision() != revision => FollowUp::Changed,
            _ => FollowUp::Nothing,
        };
        Ok((result(&reply.printable_lines().collect::<Vec<_>>().join("\n")), follow_up))
    }

    /// The protocol counts columns in UTF-16.
    pub fn completions(&self, client: &Client, arguments: Completions) -> Value {
        let column = arguments.column.saturating_sub(client.first_column());
        let units: Vec<u16> = arguments.text.encode_utf16().take(column).collect();
        let typed = String::from_utf16_lossy(&units);
        let (start, candidates) = commands::complete(self.debugger(), &typed);
        let length = typed[start..].encode_utf16().count();
        let target = |label: String| {
            let summary = commands::find(&label).filter(|_| start == 0).map(|command| command.summary);
            let kind = if summary.is_some() { "keyword" } else { "variable" };
            json!({"label": label, "type": kind, "detail": summary.unwrap_or(""), "length": length})
        };
        json!({"targets": candidates.into_iter().map(target).collect::<Vec<_>>()})
    }
}
