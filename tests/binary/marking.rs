//! Marks classes as they are downloaded, and reads what is written for teachers and students.

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::Folder;

const SPEC: &str = "machine = 'r8'\n[[case]]\nname = 'doubles'\ninput = 21\noutput = 42\n";
const RIGHT: &[u8] = b"iinp\nista R0\niadd R0\nista R1\niout R1\nihlt\n";
const WRONG: &[u8] = b"iinp\nista R0\niout R0\nihlt\n";
const PDF: &[u8] = b"%PDF-1.7";

type Files<'a> = &'a [(&'a str, &'a [u8])];

fn zip(files: Files) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A folder with the spec, and with the files both in `class.zip` and in `class`.
fn class(files: Files) -> Folder {
    let folder = Folder::with("spec.toml", SPEC);
    folder.write("class.zip", zip(files));
    for (name, bytes) in files {
        let name = format!("class/{name}");
        std::fs::create_dir_all(folder.path(&name).parent().unwrap()).unwrap();
        folder.write(&name, bytes);
    }
    folder
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

fn rows(folder: &Folder, paths: &str) -> Vec<Value> {
    let output = folder.shell(&format!("stepback test spec.toml {paths} --format json"));
    text(output.stdout).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn results(folder: &Folder, paths: &str) -> Vec<String> {
    let told = |row: &Value| ["student", "id", "result"].map(|field| row[field].as_str().unwrap()).join("|");
    rows(folder, paths).iter().map(told).collect()
}

#[track_caller]
fn assert_marked(files: Files, expected: &[&str]) {
    let folder = class(files);
    assert_eq!(results(&folder, "class.zip"), expected);
    assert_eq!(results(&folder, "class"), expected);
}

#[test]
fn nobody_vanishes_from_a_moodle_download() {
    let own_zip = zip(&[("lab/sum.txt", RIGHT), ("__MACOSX/lab/._sum.txt", b"\0\x05")]);
    let typed = b"<html><body><p>iinp<br>ista&nbsp;R0</p><p>iout R0</p><p>ihlt</p></body></html>";
    assert_marked(
        &[
            ("A_1_assignsubmission_file/a.r8", RIGHT),
            ("A_1_assignsubmission_file/README.md", b"My program:\n```\niinp\nihlt\n```\n"),
            ("A_1_assignsubmission_file/notes.txt", b"This took me all night.\n"),
            ("A_1_assignsubmission_file/Thumbs.db", b"\0"),
            ("A_1_assignsubmission_onlinetext/onlinetext.html", b"<p>See the file.</p>"),
            ("A_2_assignsubmission_file_/lab.zip", &own_zip),
            ("B\u{30A}a\u{30A}_3_assignsubmission_file_flat.txt", WRONG),
            ("C_4_assignsubmission_file/report.pdf", PDF),
            ("D_5_assignsubmission_file/.DS_Store", b"\0"),
            ("E_6_assignsubmission_file/one.r8", RIGHT),
            ("E_6_assignsubmission_file/two.txt", b"iinp\nista R0\niuot R0\nihlt\n"),
            ("F_7_assignsubmission_onlinetext/onlinetext.html", typed),
            ("G_8_assignsubmission_file/a.r8", RIGHT),
            ("G_8_assignsubmission_file/a (1).r8", RIGHT),
            ("H_9_assignsubmission_file/broken.zip", b"PK\x03\x04"),
            ("I_10_assignsubmission_file/a.r8", b"what?"),
            ("task.pdf", PDF),
        ],
        &[
            "A|1|pass",
            "A|2|pass",
            "B\u{30A}å|3|wrong-output",
            "C|4|no-program",
            "D|5|no-program",
            "E|6|several-programs",
            "F|7|wrong-output",
            "G|8|pass",
            "H|9|no-program",
            "I|10|error",
        ],
    );
}

#[test]
fn a_canvas_download_is_sorted_by_id() {
    assert_marked(
        &[
            ("submissions/aa_1_91_sum.r8", RIGHT),
            ("submissions/aa_1_92_report.pdf", PDF),
            ("submissions/bb_LATE_2_93_lab_1_2.zip", &zip(&[("sum", WRONG)])),
            ("submissions/LATE_anon_k3J_94_sum.txt", RIGHT),
            ("submissions/cc_3_text.html", b"<p>I was ill.</p>"),
        ],
        &["aa|1|pass", "anon|k3J|pass", "bb|2|wrong-output", "cc|3|no-program"],
    );
    assert_marked(
        &[("lab_1_2_a.r8", RIGHT), ("lab_1_2_b.r8", WRONG)],
        &["lab_1_2_a||pass", "lab_1_2_b||wrong-output"],
    );
}

#[test]
fn a_named_file_is_marked_whatever_it_is_called() {
    let folder =
        class(&[("lab_1_2_a.r8", RIGHT), ("lab_1_2_b.pdf", PDF), ("A_3_assignsubmission_file/p", RIGHT)]);
    assert_eq!(
        results(&folder, "class/lab* class/A*/p"),
        ["lab_1_2_a||pass", "lab_1_2_b||error", "A|3|pass"]
    );
}

#[test]
fn a_student_is_a_folder_or_a_file() {
    let expected = ["a||pass", "b||wrong-output", "c||no-program"];
    assert_marked(
        &[("a.r8", RIGHT), ("a.pdf", PDF), ("b.txt", WRONG), ("c.pdf", PDF), ("README", b"Hi")],
        &expected,
    );
    assert_marked(&[("w/a/p.r8", RIGHT), ("w/b.zip", &zip(&[("p", WRONG)])), ("w/c/p.pdf", PDF)], &expected);
    assert_marked(&[("a/p.r8", RIGHT)], &["a||pass"]);
    let folder = class(&[("a/p.r8", RIGHT), ("b/src/p.r8", WRONG), ("c/p.pdf", PDF)]);
    assert_eq!(results(&folder, "class/*"), expected);
    assert_eq!(results(&folder, "'class/?'"), expected);
    assert_eq!(results(&folder, "class/a/p.r8 class/b/src/p.r8"), ["a||pass", "src||wrong-output"]);
}

#[test]
fn old_zips_spell_names_in_a_dos_code_page() {
    let mut bytes = zip(&[("Bj?rn/p.r8", RIGHT)]);
    for start in 0..bytes.len() {
        if bytes[start..].starts_with(b"Bj?rn") {
            bytes[start + 2] = 0x9B;
        }
    }
    let folder = Folder::with("spec.toml", SPEC);
    folder.write("class.zip", bytes);
    assert_eq!(results(&folder, "class.zip"), ["Bjørn||pass"]);
    assert_eq!(results(&folder, "class.zip --encoding windows-1251"), ["BjЫrn||pass"]);
}

#[test]
fn a_zip_past_a_limit_costs_only_its_own_student() {
    let nested = |levels| (0..levels).fold(zip(&[("p.r8", RIGHT)]), |inner, _| zip(&[("z.zip", &inner)]));
    let full = vec![b' '; 4 << 20];
    let names: Vec<String> = (0..17).map(|number| number.to_string()).collect();
    let much = zip(&names.iter().map(|name| (name.as_str(), &full[..])).collect::<Vec<_>>());
    let large = [&full[..], RIGHT].concat();
    let folder = Folder::with("spec.toml", SPEC);
    let files: Files = &[("a.zip", &nested(1)), ("b.zip", &nested(2)), ("c.zip", &much), ("d/p.r8", &large)];
    folder.write("class.zip", zip(files));
    let details: Vec<Value> = rows(&folder, "class.zip").iter().map(|row| row["detail"].clone()).collect();
    assert_eq!(
        details,
        [
            "",
            "no program (z.zip/z.zip: it lies more than 3 zips or 32 folders deep)",
            "no program (c.zip: it holds more than 10000 files or 64 MiB)",
            "no program (p.r8: it is larger than 4 MiB)",
        ]
    );
}

#[test]
fn a_gradebook_keeps_text_as_text() {
    let folder =
        class(&[("=1+1;=2_007_assignsubmission_file/p", WRONG), ("Bjørn_8_assignsubmission_file/p", RIGHT)]);
    folder.write(
        "spec.toml",
        format!("{SPEC}points = 0.1\n[[case]]\nname = 'total'\nhalts = true\ninput = 1\npoints = 0.2"),
    );
    folder.shell(
        "stepback test spec.toml class --gradebook g.csv; stepback test spec.toml class --gradebook g.xlsx",
    );
    assert_eq!(
        text(folder.read("g.csv")),
        "\u{FEFF}student,id,doubles,total (case),total\r\n'=1+1;'=2,007,0,0.2,0.2\r\nBjørn,8,0.1,0.2,0.3\r\n"
    );
    let mut workbook = zip::ZipArchive::new(Cursor::new(folder.read("g.xlsx"))).unwrap();
    let mut part = |name: &str| {
        let mut xml = String::new();
        workbook.by_name(name).unwrap().read_to_string(&mut xml).unwrap();
        xml
    };
    let strings = part("xl/sharedStrings.xml");
    assert!(
        ["<t>=1+1;=2</t>", "<t>007</t>", "<t>Bjørn</t>"].iter().all(|cell| strings.contains(cell)),
        "{strings}"
    );
    let sheet = part("xl/worksheets/sheet1.xml");
    assert!(sheet.contains(r#"<c r="E3"><v>0.3</v>"#) && !sheet.contains("<f>"), "{sheet}");
}

#[test]
fn feedback_tells_nothing_of_others_or_of_hidden_cases() {
    let folder =
        class(&[("first_1_91_my sum.r8", WRONG), ("second_2_92_p.r8", PDF), ("third_3_93_p.r8", RIGHT)]);
    folder.write(
        "spec.toml",
        format!("{SPEC}[[case]]\nname = 'secret'\ninput = 37\noutput = 74\nhidden = true\npoints = 5"),
    );
    // The second run must not take the first one's files for a student's.
    folder.shell("for run in 1 2; do stepback test spec.toml class --feedback class/out; done");
    assert_eq!(std::fs::read_dir(folder.path("class/out")).unwrap().count(), 3);
    for name in ["first_1", "second_2", "third_3"] {
        let feedback = text(folder.read(&format!("class/out/{name}-feedback.txt")));
        assert!(["secret", "37", "74", "class"].iter().all(|word| !feedback.contains(word)), "{feedback}");
        assert_eq!(["first", "second", "third"].iter().filter(|word| feedback.contains(*word)).count(), 1);
    }
    let feedback = text(folder.read("class/out/first_1-feedback.txt"));
    assert!(feedback.ends_with("hidden cases: 0 of 5 points\n"), "{feedback}");
    let command = feedback.lines().find_map(|line| line.strip_prefix("  see it: ")).unwrap();
    folder.write("my sum.r8", WRONG);
    let state = text(folder.shell(&format!("{command} --batch -x state")).stdout);
    assert!(state.contains(r#""steps":3"#) && state.contains(r#""output":"21\n""#), "{state}");
}

#[test]
fn the_command_opens_a_file_in_a_zip_whatever_its_name_and_input() {
    let echo = b"LES 0\nHENT 0\nER_LIK 5\nSKRIV 0\nHOPP 0\nSTOPP\n";
    let folder = class(&[("a $HOME `x` 'b' %c%/p.enkel", echo)]);
    folder.write("spec.toml", "[[case]]\ninput = \"~41 \\\"$\\\\\\n!;\"\noutput = \"~41 \\\"$\\\\\\n!;.\"");
    let command = rows(&folder, "class.zip")[0]["debug"].as_str().unwrap().to_string();
    assert!(!command.contains(['$', '`', '%', '\\', '!']), "{command}");
    let replies = text(folder.shell(&format!("{command} --batch -x state")).stdout);
    let state: Value = serde_json::from_str(replies.lines().last().unwrap()).unwrap();
    assert_eq!(state["output"], "~41 \"$\\\n!;");
}

#[test]
fn a_closed_pipe_is_quiet_and_hides_no_failure() {
    let folder = Folder::with("spec.toml", SPEC);
    (0..300).for_each(|number| folder.write(&format!("{number}{}.r8", "x".repeat(200)), WRONG));
    for format in ["--format table", "--details", "--format csv", "--format json"] {
        let output = folder.shell(&format!("(stepback test spec.toml *.r8 {format}; echo $? >&2) | head -5"));
        assert_eq!(text(output.stderr), "1\n", "{format}");
    }
}

#[test]
fn only_true_copies_share_their_marks() {
    let folder = class(&[
        ("a", b"VAR r\nVAR s\nSTC 1 r // mine\n"),
        ("b", b"VAR r\nVAR s\n  STC 1 r // no, mine\n"),
        ("c", b"VAR r\nVAR s\nSTC 2 r\n"),
        ("d", b"VAR q\nVAR s\nSTC 1 q\n"),
    ]);
    folder.write("spec.toml", "machine = 'abc'\n[[case]]\nexpect = { r = 1 }");
    assert_eq!(results(&folder, "class"), ["a||pass", "b||pass", "c||wrong-value", "d||case-error"]);
}
