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
