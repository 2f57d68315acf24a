//! What each subcommand does when nobody reads its output.

use std::process::{Output, Stdio};

use crate::Folder;

/// The reader has left before the command starts.
fn unread(folder: &Folder, arguments: &str) -> Output {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(env!("CARGO_BIN_EXE_stepback"));
    command.args(arguments.split(' ')).stdin(Stdio::null()).stdout(writer).output().unwrap()
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_messages() {
    let folder = Folder::with("good", "SETT 1\nVIS\n");
    folder.write("faulty", "VIS\nLAGRE 0\nDELE 0\n");
    folder.write("broken", "SETT 1\nVIS 2\n");
    folder.write("spec.toml", "[[case]]\nname = 'one'\noutput = '1'\n");
    let class = format!("test spec.toml{} faulty", " good".repeat(600));
    let cases = [
        ("run good", 0),
        ("run faulty", 3),
        ("run faulty --json", 3),
        ("run good --max-steps 1 --json", 4),
        ("trace faulty", 3),
        ("trace faulty --format csv", 3),
        ("check good", 0),
        ("check good broken", 1),
        ("check broken good", 1),
        ("debug good --batch -x step -x nonsense", 1),
        ("test spec.toml good", 0),
        (&class, 1),
        (&format!("{class} --format csv"), 1),
        (&format!("{class} --format json"), 1),
        ("disasm --example Prim", 0),
        ("reference abc", 0),
        ("examples", 0),
        ("lesson", 0),
        ("completions bash", 0),
        ("--help", 0),
    ];
    for (arguments, status) in cases {
        let read = folder.run(&arguments.split(' ').collect::<Vec<_>>());
        let unread = unread(&folder, arguments);
        assert_eq!((read.status.code(), unread.status.code()), (Some(status), Some(status)), "{arguments}");
        assert_eq!(unread.stderr, read.stderr, "{arguments}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_printer_quietly() {
    let folder = Folder::with("flood", "VIS\nHOPP 0\n");
    let endless = format!("debug flood --batch{}", " -x c".repeat(100));
    for arguments in ["run flood --no-loop-check", "trace flood --no-loop-check", &endless] {
        let output = unread(&folder, arguments);
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}
