//! Two downloads to try marking on, packed from the exercise's submissions.

use std::io::{Cursor, Write};

use zip::result::ZipResult;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::teaching::examples::EXERCISE;

pub struct SampleZip {
    /// Its path among the examples.
    pub path: &'static str,
    /// Each file's name in the zip, and the submission that it holds.
    files: &'static [(&'static str, &'static str)],
}

pub const SAMPLE_ZIPS: [SampleZip; 2] = [
    SampleZip {
        path: "exercise/moodle.zip",
        files: &[
            ("Student A_101_assignsubmission_file/double.r8", "correct.r8"),
            ("Student B_102_assignsubmission_file/task 1.txt", "adds-two.r8"),
            ("Student C_103_assignsubmission_file/new.r8", "correct.r8"),
            ("Student C_103_assignsubmission_file/old.r8", "endless.r8"),
        ],
    },
    SampleZip {
        path: "exercise/canvas.zip",
        files: &[
            ("studenta_101_7001_square.abc", "squares.abc"),
            ("studentb_LATE_102_7002_lab.txt", "doubles.abc"),
        ],
    },
];

impl SampleZip {
    pub fn bytes(&self) -> ZipResult<Vec<u8>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, submission) in self.files {
            zip.start_file(name, SimpleFileOptions::default())?;
            for example in EXERCISE.iter().filter(|example| example.file_name() == *submission) {
                zip.write_all(example.text.as_bytes())?;
            }
        }
        Ok(zip.finish()?.into_inner())
    }
}
