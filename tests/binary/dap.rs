//! `stepback dap`, as an editor sees it.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::{Folder, prim};

struct Editor {
    adapter: Child,
    replies: BufReader<ChildStdout>,
    seq: u64,
    events: Vec<Value>,
    console: String,
    folder: Folder,
}

impl Editor {
    fn open(source: &str) -> Editor {
        let folder = Folder::with("program.txt", source.replace('|', "\n"));
        let mut command = folder.command(env!("CARGO_BIN_EXE_stepback"));
        let mut adapter = command.arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(adapter.stdout.take().unwrap());
        let mut editor =
            Editor { adapter, replies, seq: 0, events: Vec::new(), console: String::new(), folder };
        assert_eq!(editor.ask("initialize", json!({"adapterID": "stepback"}))["supportsStepBack"], true);
        editor.event("initialized");
        editor
    }

    /// Stands at the first instruction.
    fn launch(source: &str, mut arguments: Value) -> Editor {
        let mut editor = Editor::open(source);
        arguments["program"] = editor.source()["path"].clone();
        arguments["stopOnEntry"] = true.into();
        editor.ask("launch", arguments);
        assert_eq!(editor.go("configurationDone"), "entry");
        editor
    }

    fn source(&self) -> Value {
        json!({"path": self.folder.path("program.txt")})
    }

    fn send_bytes(&mut self, bytes: &[u8]) {
        self.adapter.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn read(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.replies.read_line(&mut header).unwrap() > 0, "the adapter has ended");
        }
        let mut body = vec![0; header.trim().trim_start_matches("Content-Length: ").parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        self.console += message["body"]["output"].as_str().unwrap_or("");
        message
    }

    fn response(&mut self) -> Value {
        loop {
            match self.read() {
                message if message["type"] == "response" => return message,
                event => self.events.push(event),
            }
        }
    }

    fn try_ask(&mut self, command: &str, arguments: Value) -> Value {
        self.seq += 1;
        let body = json!({"seq": self.seq, "type": "request", "command": command, "arguments": arguments})
            .to_string();
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
        let response = self.response();
        assert_eq!(response["request_seq"], self.seq);
        response
    }

    #[track_caller]
    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let response = self.try_ask(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].clone()
    }

    fn event(&mut self, name: &str) -> Value {
        loop {
            let event = if self.events.is_empty() { self.read() } else { self.events.remove(0) };
            if event["event"] == name {
                return event["body"].clone();
            }
        }
    }

    /// Makes a move, and returns why it stopped.
    fn go(&mut self, command: &str) -> Value {
        self.ask(command, json!({"threadId": 1}));
        self.event("stopped")["reason"].clone()
    }

    fn frames(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1}))["stackFrames"].clone()
    }

    fn line(&mut self) -> Value {
        self.frames()[0]["line"].clone()
    }

    fn value(&mut self, expression: &str) -> Value {
        self.ask("evaluate", json!({"expression": expression, "context": "watch"}))["result"].clone()
    }

    fn type_in(&mut self, line: &str) -> String {
        self.ask("evaluate", json!({"expression": line, "context": "repl"}))["result"]
            .as_str()
            .unwrap()
            .into()
    }

    fn break_at(&mut self, breakpoints: Value) -> Value {
        self.ask("setBreakpoints", json!({"source": self.source(), "breakpoints": breakpoints}))["breakpoints"].clone()
    }
}

impl Drop for Editor {
    /// The adapter ends when its client does.
    fn drop(&mut self) {
        self.adapter.stdin.take();
        let _ = std::io::copy(&mut self.replies, &mut std::io::sink());
        assert!(self.adapter.wait().unwrap().success() || std::thread::panicking());
    }
}

#[test]
fn an_editor_stops_on_the_jez_steps_back_and_runs_back_to_a_watchpoint() {
    let mut editor = Editor::launch(&prim(), json!({"override": {"test": 5}}));
    let set = editor.break_at(
        json!([{"line": 25, "hitCondition": "2"}, {"line": 99}, {"line": 9, "condition": "nosuch"}]),
    );
    assert_eq!([&set[0]["verified"], &set[1]["verified"], &set[2]["verified"]], [true, false, false]);
    assert_eq!(
        (editor.go("continue"), editor.line(), editor.value("counter")),
        (json!("breakpoint"), json!(25), json!("3"))
    );
    assert_eq!((editor.go("stepBack"), editor.line()), (json!("step"), json!(24)));

    let scopes = editor.ask("scopes", json!({"frameId": 1}))["scopes"].clone();
    assert_eq!(
        [&scopes[0]["name"], &scopes[1]["name"], &scopes[2]["name"]],
        ["Registers", "Flags", "Variables"]
    );
    let variable = json!({"variablesReference": scopes[2]["variablesReference"], "name": "counter"});
    assert_eq!(editor.ask("variables", variable.clone())["variables"][2]["value"], "3");
    let id = editor.ask("dataBreakpointInfo", variable)["dataId"].clone();
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": id}]}));
    assert_eq!(editor.go("reverseContinue"), "data breakpoint");
    assert_eq!((editor.line(), editor.value("counter")), (json!(30), json!("2")));

    editor.ask("setDataBreakpoints", json!({"breakpoints": []}));
    editor.break_at(json!([]));
    editor.ask("setExceptionBreakpoints", json!({"filters": ["overflow"]}));
    assert_eq!((editor.go("continue"), editor.value("C")), (json!("exception"), json!("65535")));
    assert_eq!(editor.ask("exceptionInfo", json!({"threadId": 1}))["exceptionId"], "overflow");
    editor.type_in("goto end");
    editor.event("stopped");
    assert!(editor.type_in("why res").contains("JEZ jumped to notprim"));
    assert_eq!(editor.type_in("max + 1"), "3");
    assert_eq!(
        editor.ask("completions", json!({"text": "why cou", "column": 8}))["targets"][0]["label"],
        "counter"
    );
    assert_eq!((editor.go("restart"), editor.value("steps")), (json!("entry"), json!("0")));
    assert_eq!(editor.go("continue"), "exception");
}

#[test]
fn steps_go_in_over_and_out_and_frames_follow() {
    let mut editor =
        Editor::launch("var { x 7 }|def {|f {|print x|return }|main {|call f|call f|exit } }", json!({}));
    editor.go("next");
    assert_eq!((editor.line(), editor.console.as_str()), (json!(8), "7\n"));
    editor.go("stepIn");
    let frames = editor.frames();
    assert_eq!(
        [&frames[0]["name"], &frames[1]["name"], &frames[1]["line"]],
        [&json!("f"), &json!("main"), &json!(8)]
    );
    assert_eq!(editor.ask("variables", json!({"variablesReference": 4}))["variables"][0]["value"], "32772");
    editor.go("stepOut");
    assert_eq!(editor.line(), 9);
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "f"}]}));
    assert_eq!((editor.go("reverseContinue"), editor.line()), (json!("function breakpoint"), json!(4)));
    editor.ask(
        "setInstructionBreakpoints",
        json!({"breakpoints": [{"instructionReference": "0x8000", "offset": 1}]}),
    );
    assert_eq!((editor.go("continue"), editor.line()), (json!("instruction breakpoint"), json!(5)));
    editor.go("continue");
    assert!(editor.console.contains("halted after 7 steps"));
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.event("exited")["exitCode"], 0);
    editor.event("terminated");
}

#[test]
fn memory_is_read_written_and_disassembled() {
    let mut editor = Editor::launch("VAR x|BEGIN|STC 258 x|STP", json!({}));
    editor.ask("stepIn", json!({"threadId": 1, "granularity": "instruction"}));
    editor.event("stopped");
    editor.go("next");
    assert_eq!(
        editor.ask("readMemory", json!({"memoryReference": "0x0", "offset": 3, "count": 2}))["data"],
        "AQI="
    );
    assert_eq!(
        editor.ask("readMemory", json!({"memoryReference": "0xffff", "count": 3}))["unreadableBytes"],
        2
    );
    editor.ask("writeMemory", json!({"memoryReference": "0x4", "data": "Bw=="}));
    assert_eq!(editor.value("x"), "263");
    assert_eq!(
        editor.try_ask("writeMemory", json!({"memoryReference": "0xffff", "data": "AQI="}))["success"],
        false
    );
    assert_eq!(
        editor.ask("setVariable", json!({"variablesReference": 1, "name": "A", "value": "x + 1"}))["value"],
        "264"
    );
    let arguments = json!({"memoryReference": "0x5", "instructionOffset": -2, "instructionCount": 7});
    let code = editor.ask("disassemble", arguments)["instructions"].clone();
    let texts: Vec<&Value> = code.as_array().unwrap().iter().map(|line| &line["instruction"]).collect();
    assert_eq!(texts, ["", "JMP BEGIN", "LDC 258", "STR x", "STP", "", ""]);
}

#[test]
fn a_waiting_program_takes_its_input_in_the_console() {
    let mut editor = Editor::launch("iinp|ista 0|iinp|iadd 0|ista 1|iout 1", json!({}));
    editor.go("continue");
    assert!(editor.console.contains("line 1 needs input: a number; type the input in this console"));
    for answer in ["40", "input 2"] {
        editor.type_in(answer);
        editor.event("stopped");
    }
    assert!(editor.console.contains("42\n"), "{}", editor.console);
}

#[test]
fn a_run_goes_on_through_other_requests_until_it_is_paused() {
    let mut editor = Editor::launch("ADD A 1|JMP 0", json!({"machine": "regvm"}));
    editor.ask("continue", json!({"threadId": 1}));
    editor.ask("threads", json!({}));
    assert_eq!(editor.go("pause"), "pause");
    editor.ask("continue", json!({"threadId": 1}));
    editor.break_at(json!([{"line": 2}]));
    assert_eq!(editor.event("stopped")["reason"], "breakpoint");
    editor.break_at(json!([]));
    editor.ask("continue", json!({"threadId": 1}));
}

#[test]
fn breakpoints_may_come_before_the_launch() {
    let mut editor = Editor::open("SETT 1|VIS");
    assert_eq!(editor.break_at(json!([{"line": 1}]))[0]["verified"], false);
    editor.ask("configurationDone", json!({}));
    editor.ask("launch", json!({"program": "program.txt"}));
    assert_eq!(editor.event("breakpoint")["breakpoint"]["verified"], true);
    assert_eq!((editor.event("stopped")["reason"].clone(), editor.line()), (json!("breakpoint"), json!(1)));
}

#[test]
fn mistakes_get_errors_and_the_adapter_goes_on() {
    let mut editor = Editor::open("SETT 1|LAGER 0|VIS");
    let message = |response: Value| {
        assert_eq!(response["success"], false);
        response["message"].as_str().unwrap().to_string()
    };
    assert!(message(editor.try_ask("next", json!({}))).contains("send `launch` first"));
    let failure = message(editor.try_ask("launch", json!({"program": "program.txt"})));
    assert!(failure.contains("program.txt:2:1") && failure.contains("did you mean `LAGRE`?"), "{failure}");
    assert!(
        message(editor.try_ask("launch", json!({"example": "gcd", "machine": "abd"})))
            .contains("did you mean `abc`?")
    );
    let oversized = [b"Content-Length: 9000000\r\n\r\n".as_slice(), &vec![b' '; 9_000_000]].concat();
    let broken: [(&[u8], &str); 4] = [
        (b"Content-Length: 3\r\n\r\n{\xFF]", "no request"),
        (b"Content-Length: 2\r\n\r\n[]", "no request"),
        (b"Content-Length: -1\r\n\r\n", "no length"),
        (&oversized, "too long"),
    ];
    for (bytes, cause) in broken {
        editor.send_bytes(bytes);
        assert!(message(editor.response()).contains(cause));
    }
    editor.ask("launch", json!({"example": "gcd"}));
    assert!(
        message(editor.try_ask("variables", json!({"variablesReference": "x"})))
            .contains("arguments of `variables`")
    );
    assert!(message(editor.try_ask("fly", json!({}))).contains("no request `fly`"));
    editor.ask("disconnect", json!({}));
}
