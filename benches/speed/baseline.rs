//! Builds and runs `baseline.c`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// Which of these is fastest depends on the workload and the processor, by up to a factor of two.
const FLAGS: [&[&str]; 3] = [&["-O2"], &["-O3"], &["-O2", "-fno-jump-tables"]];

pub struct Baseline {
    builds: Vec<PathBuf>,
    image: PathBuf,
}

impl Baseline {
    pub fn build(folder: &Path) -> Baseline {
        let compiler = std::env::var_os("CC").unwrap_or("cc".into());
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/baseline.c");
        let build = |(number, flags)| {
            let binary = folder.join(format!("baseline{number}{}", std::env::consts::EXE_SUFFIX));
            let status = Command::new(&compiler).args(flags).arg(&source).arg("-o").arg(&binary).status();
            let is_built = status.is_ok_and(|status| status.success());
            assert!(is_built, "{compiler:?} cannot build the baseline; set CC to gcc or clang");
            binary
        };
        Baseline { builds: FLAGS.into_iter().enumerate().map(build).collect(), image: folder.join("image") }
    }

    /// The time of the fastest build, and the answer. `program` is machine code where the machine has any,
    /// and else source.
    pub fn run(&self, machine: &str, program: &[u8], input: u32) -> (Duration, u32) {
        std::fs::write(&self.image, image(machine, program)).unwrap();
        let run = |binary| {
            let start = Instant::now();
            let output = Command::new(binary).arg(machine).arg(&self.image).arg(input.to_string()).output();
            (start.elapsed(), String::from_utf8(output.unwrap().stdout).unwrap().trim().parse().unwrap())
        };
        let runs: Vec<(Duration, u32)> = self.builds.iter().map(run).collect();
        assert!(runs.iter().all(|&(_, answer)| answer == runs[0].1), "the builds disagree: {runs:?}");
        runs.into_iter().min().unwrap()
    }
}

fn image(machine: &str, program: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(program);
    match machine {
        "enkel" => encode(&text, &["SETT", "HENT", "LAGRE", "PLUSS", "MINUS", "GANG", "ER_ULIK"]),
        "r8" => encode(&text, &["iinp", "ipsh", "ista", "ilda", "iadd", "isub", "ijet", "ijmp"]),
        "regvm" => encode(&text, &["MOV_R", "ADD_R", "SUB_R", "ADD", "MUL", "CMP", "JZ", "JMP"]),
        "abc" => {
            text.lines().filter_map(|line| u8::from_str_radix(line.strip_prefix("0x")?, 16).ok()).collect()
        }
        _ => program.to_vec(),
    }
}

/// Three numbers for each instruction: its place in `mnemonics`, and its operands. An instruction that is
/// not listed ends the baseline's run.
fn encode(source: &str, mnemonics: &[&str]) -> Vec<u8> {
    let number = |word: &str| word.parse().unwrap_or_else(|_| u32::from(word.as_bytes()[0] - b'A'));
    let instruction = |line: &str| {
        let mut words = line.split(';').next()?.split_whitespace();
        let mnemonic = words.next()?;
        let [first, second] = [words.next(), words.next()].map(|word| word.unwrap_or("0"));
        let name = if second.parse::<u32>().is_ok() { mnemonic.into() } else { format!("{mnemonic}_R") };
        let opcode = mnemonics.iter().position(|known| *known == name).unwrap_or(mnemonics.len());
        Some([opcode as u32, number(first), number(second)])
    };
    source.lines().filter_map(instruction).flatten().flat_map(u32::to_ne_bytes).collect()
}
