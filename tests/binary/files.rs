//! Files as people really save them, and what streams and pipes do.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::Folder;

const CLEAN: &str = "; blåbær\nSETT 'æ'\nLAGRE 0\nSKRIV 0\nSETT -2\nVIS\nSTOPP\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn any_ordinary_file_gives_the_result_of_a_clean_one() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let variants: [(&str, Vec<u8>); 14] = [
        ("clean.enkel", CLEAN.into()),
        ("marked.txt", marked.clone().into()),
        ("little", utf16(CLEAN, u16::to_le_bytes)),
        ("big", utf16(CLEAN, u16::to_be_bytes)),
        ("notepad.TXT", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("big-marked", utf16(&marked, u16::to_be_bytes)),
        ("western.asm", CLEAN.chars().map(|character| character as u8).collect()),
        ("mac", CLEAN.replace('\n', "\r").into()),
        ("mixed", CLEAN.replacen('\n', "\r\n", 2).replacen("0\n", "0\r", 1).into()),
        ("unended", CLEAN.trim_end().into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("pasted", CLEAN.replace(' ', "\u{A0}").replace("'æ'", "‘æ’").replace('-', "−").into()),
        ("small.docx", CLEAN.to_lowercase().into()),
        ("fenced.md", format!("```asm\n{CLEAN}```\n").into()),
    ];
    for (name, bytes) in variants {
        let output = Folder::with(name, bytes).run(&["run", name]);
        assert_eq!(
            (String::from_utf8_lossy(&output.stdout).as_ref(), output.status.code()),
            ("æ254\n", Some(0)),
            "{name}"
        );
        assert_eq!(output.stderr.is_empty(), name != "western.asm", "{name}");
    }
}

#[test]
fn input_is_read_in_any_encoding() {
    for bytes in
        [b"\xEF\xBB\xBF6\r\n7\r\n".to_vec(), utf16("\u{FEFF}6\r\n7", u16::to_le_bytes), b"6\xA07".to_vec()]
    {
        let folder = Folder::with("in", &bytes);
        assert_eq!(folder.run_with_input(&["run", "--example", "multiply"], &bytes).stdout, b"42\n");
        assert_eq!(folder.run(&["run", "--example", "multiply", "--input-file", "in"]).stdout, b"42\n");
    }
}

#[test]
fn a_long_program_loads_and_a_huge_file_is_refused() {
    let long: String = (0..25_000).map(|n| format!("f{n} {{\nexec f{} }}\n", n + 1)).collect();
    let folder = Folder::with("long", format!("def {{ main {{ exec f0 }}\n{long}f25000 {{ exit }} }}"));
    assert_eq!(folder.run(&["check", "long"]).stdout, b"long: ok (vnvm, 25002 instructions)\n");
    folder.write("huge", "VIS\n".repeat((1 << 20) + 1));
    assert!(String::from_utf8_lossy(&folder.run(&["run", "huge"]).stderr).contains("larger than 4 MiB"));
}

#[test]
fn prompts_and_replies_arrive_before_more_input_does() {
    let cases = [
        (&["run", "--example", "vnvm/greeting"][..], "", "Hi! Your number?\n"),
        (&["debug", "--example", "Prim", "--plain"], "p 6*7\n", "6*7 = 42\n"),
    ];
    for (arguments, first_input, expected) in cases {
        let mut child = Command::new(env!("CARGO_BIN_EXE_stepback"))
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.as_ref().unwrap().write_all(first_input.as_bytes()).unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, expected);
        child.kill().unwrap();
        child.wait().unwrap();
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

const ECHO: &str = "LES 0\nSKRIV 0\nLES 0\nSKRIV 0\n";

#[test]
fn an_accent_as_a_character_of_its_own_changes_nothing() {
    let folder =
        Folder::with("sva\u{30A}r.abc", "VAR sva\u{30A}r\nLABEL blå\nSTC 'a\u{30A}' svår\nJEZ bla\u{30A}");
    let commands = ["-x", "break bla\u{30A}", "-x", "goto 3", "-x", "p sva\u{30A}r + svår - 'a\u{30A}'"];
    let output = folder.run(&[&["debug", "svår.abc", "--batch"][..], &commands].concat());
    assert!(text(&output.stdout).ends_with("= 229\n") && output.stderr.is_empty(), "{output:?}");

    let input = "a\u{30A}b";
    folder.write("echo", ECHO);
    folder.write("in", input);
    assert_eq!(text(&folder.run_with_input(&["run", "echo"], input.as_bytes()).stdout), "åb");
    assert_eq!(text(&folder.run(&["run", "echo", "--input", input]).stdout), "åb");
    assert_eq!(text(&folder.run(&["run", "echo", "--input-file", "in"]).stdout), "åb");
    let typed = folder.run(&["debug", "echo", "--batch", "-x", &format!("input {input}"), "-x", "continue"]);
    assert!(text(&typed.stdout).contains("åb"), "{typed:?}");
}

#[test]
fn a_code_page_is_named_or_else_warned_of() {
    let folder = Folder::with("echo", ECHO);
    folder.write("in", b"\x86b");
    folder.write("script", b"print '\x86'");
    let cases = [
        ("run echo --input-file in", "åb"),
        ("run echo", "åb"),
        ("debug echo --batch --script script", "'å' = 229\n"),
    ];
    for (arguments, expected) in cases {
        let run = |more: &str| {
            folder.run_with_input(&format!("{arguments}{more}").split(' ').collect::<Vec<_>>(), b"\x86b")
        };
        let named = run(" --encoding cp850");
        assert_eq!(
            (text(&named.stdout), text(&named.stderr)),
            (expected.into(), String::new()),
            "{arguments}"
        );
        assert_eq!(text(&run("").stderr).matches("`--encoding`").count(), 1, "{arguments}");
    }
}

#[test]
fn piped_input_and_commands_may_be_utf16() {
    let folder = Folder::new();
    let numbers = utf16("6\r\n7\r\n", u16::to_le_bytes);
    assert_eq!(folder.run_with_input(&["run", "--example", "multiply"], &numbers).stdout, b"42\n");
    let commands = utf16("\u{FEFF}p 1+1\r\np 2+2\r\n", u16::to_le_bytes);
    let replies = folder.run_with_input(&["debug", "--example", "Prim", "--plain"], &commands);
    assert_eq!(text(&replies.stdout), "1+1 = 2\n2+2 = 4\n");
}

#[test]
fn the_vnvm_assembler_takes_an_encoding() {
    let folder = Folder::with("p.asm", b"const {\nt \xC4\xE0\n}\ndef { main { printconst t exit } }");
    let vnvm =
        |arguments: &[&str]| folder.command(env!("CARGO_BIN_EXE_vnvm")).args(arguments).output().unwrap();
    assert!(text(&vnvm(&["assembler", "p.asm", "p.bin"]).stderr).contains("`--encoding windows-1251`"));
    assert!(vnvm(&["assembler", "p.asm", "p.bin", "--encoding", "windows-1251"]).status.success());
    assert_eq!(text(&vnvm(&["exec", "p.bin"]).stdout), "Да\n");
}

#[test]
fn a_start_value_answers_the_warning_about_its_place() {
    let folder = Folder::with("p", "ilda 1\niadd 2\nista 0\niout 0");
    let output = folder.run(&["run", "p", "--set", "R1=4"]);
    assert_eq!(output.stdout, b"4\n");
    assert!(text(&output.stderr).contains("R2 is never written") && !text(&output.stderr).contains("R1 is"));
}
