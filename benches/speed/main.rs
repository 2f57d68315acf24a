//! Measures the figures of docs/performance.md, through the real binary.
//!
//! `cargo bench -- history` runs only the parts whose names contain that word.

mod baseline;
#[path = "../../tests/support/terminal.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod terminal;

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use baseline::Baseline;
use terminal::Terminal;

const STEPBACK: &str = env!("CARGO_BIN_EXE_stepback");
const TURNS: usize = 5;

struct Workload {
    file: &'static str,
    input: u32,
    /// Where the answer is once the line marked `last` is next, and a place that changes only after it.
    answer: &'static str,
    quiet_place: &'static str,
}

const WORKLOADS: [Workload; 5] = [
    Workload { file: "hash.enkel", input: 0, answer: "AKK", quiet_place: "mem[9]" },
    Workload { file: "remainders.abc", input: 0, answer: "sum", quiet_place: "done" },
    Workload { file: "cubes.r8", input: 15_000_000, answer: "R2", quiet_place: "R7" },
    Workload { file: "polynomial.regvm", input: 0, answer: "C", quiet_place: "D" },
    Workload { file: "hanoi.vnvm", input: 24, answer: "moves", quiet_place: "done" },
];

/// Gives a workload's answer for its input.
type Model = fn(u32) -> i64;

/// Workloads on described machines, which have no baseline.
const DESCRIBED: [(Workload, Model); 3] = [
    (Workload { file: "multiples.lmc", input: 20, answer: "sum", quiet_place: "done" }, |times| {
        (7 * 999 * 999 * i64::from(times) + 999) % 1999 - 999
    }),
    (Workload { file: "sort.risc16", input: 650, answer: "R11", quiet_place: "R12" }, |rounds| {
        let mut seed = 0_i16;
        let mut draw = |_| {
            seed = seed.wrapping_mul(77).wrapping_add(13);
            seed
        };
        (0..rounds).filter_map(|_| (0..200).map(&mut draw).min()).fold(0, i16::wrapping_add).into()
    }),
    (Workload { file: "fibonacci.stack", input: 33, answer: "sum", quiet_place: "X" }, |number| {
        (0..number).fold((0_i16, 1_i16), |(one, next), _| (next, one.wrapping_add(next))).0.into()
    }),
];

/// Workloads with an input that makes them run more than a billion steps.
const LONG_RUNS: [(&str, u32); 2] = [("cubes.r8", 100_000_000), ("hanoi.vnvm", 28)];

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/workloads").join(file)
}

/// The line whose comment is `mark`.
fn line(file: &str, mark: &str) -> usize {
    std::fs::read_to_string(path(file)).unwrap().lines().position(|line| line.ends_with(mark)).unwrap() + 1
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

/// The median and the 95th percentile.
fn spread(mut times: Vec<Duration>) -> String {
    times.sort();
    let [median, high] = [50, 95].map(|percent| times[times.len() * percent / 100].as_secs_f64() * 1000.0);
    format!("median {median:.1} ms, 95th percentile {high:.1} ms")
}

/// The debugger at its plain prompt.
struct Debugger {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Debugger {
    fn new(file: &str, input: u32) -> Debugger {
        let mut command = Command::new(STEPBACK);
        command.arg("debug").arg(path(file)).args(["--plain", "--input", &input.to_string()]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Debugger { replies: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Runs the commands, and returns the value of `expression` after them.
    fn ask(&mut self, commands: &str, expression: &str) -> i64 {
        writeln!(self.child.stdin.as_ref().unwrap(), "{commands}\nprint ({expression}) + 0").unwrap();
        let mut lines = self.replies.by_ref().lines().map(Result::unwrap);
        lines.find_map(|line| line.split_once(") + 0 = ")?.1.parse().ok()).unwrap()
    }

    /// Only Linux tells.
    fn peak_memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap_or_default();
        let kibibytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok());
        kibibytes.map_or("unknown".into(), |size| format!("{} MiB", size / 1024))
    }
}

impl Drop for Debugger {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn speed(folder: &Path) {
    println!(
        "{:17}{:>12}{:>7}{:>10}   of continue:{:>7}{:>7}{:>11}",
        "workload", "baseline M/s", "run", "continue", "watch", "catch", "condition"
    );
    let baseline = Baseline::build(folder);
    for Workload { file, input, answer, quiet_place } in WORKLOADS {
        let (_, machine) = file.split_once('.').unwrap();
        let code = folder.join("code");
        let assembled =
            Command::new(STEPBACK).arg("asm").arg(path(file)).arg(&code).output().unwrap().status.success();
        let bytes = std::fs::read(if assembled { code } else { path(file) }).unwrap();
        let condition = format!("break {} if {quiet_place} == 77", line(file, "hot"));
        let stops = [String::new(), format!("watch {quiet_place}"), "catch divide".into(), condition];
        let (mut best, mut steps) = ([f64::MAX; 6], 0);
        for _ in 0..TURNS {
            let (plain, expected) = baseline.run(machine, &bytes, input);
            let (run, _) = timed(|| {
                Command::new(STEPBACK)
                    .arg("run")
                    .arg(path(file))
                    .args(["--input", &input.to_string()])
                    .output()
                    .unwrap()
            });
            let debugged = stops.iter().map(|stop| {
                let mut debugger = Debugger::new(file, input);
                let (time, found) = timed(|| {
                    debugger.ask(&format!("{stop}\nbreak {}\ncontinue", line(file, "last")), answer)
                });
                assert_eq!(found as u32, expected, "{file}");
                steps = debugger.ask("", "steps");
                time
            });
            best.iter_mut()
                .zip([plain, run].into_iter().chain(debugged))
                .for_each(|(best, time)| *best = best.min(time.as_secs_f64()));
        }
        let [plain, run, go, watch, catch, condition] = best;
        let rate = steps as f64 / plain / 1e6;
        println!(
            "{file:17}{rate:12.0}{:6.2}×{:9.2}×{:21.2}×{:6.2}×{:10.2}×",
            plain / run,
            plain / go,
            go / watch,
            go / catch,
            go / condition
        );
    }
}

fn described(_: &Path) {
    println!("{:17}{:>14}{:>7}", "workload", "continue, M/s", "watch");
    for (Workload { file, input, answer, quiet_place }, model) in DESCRIBED {
        let rate = |stop: &str| {
            let mut debugger = Debugger::new(file, input);
            let commands = format!("{stop}\nbreak {}\ncontinue", line(file, "last"));
            let (time, found) = timed(|| debugger.ask(&commands, answer));
            assert_eq!(found, model(input), "{file}");
            debugger.ask("", "steps") as f64 / time.as_secs_f64() / 1e6
        };
        let [go, watch] = [String::new(), format!("watch {quiet_place}")]
            .map(|stop| (0..TURNS).map(|_| rate(&stop)).fold(0.0, f64::max));
        println!("{file:17}{go:14.0}{watch:7.0}");
    }
}

fn history(_: &Path) {
    const BILLION: i64 = 1_000_000_000;
    for (file, input) in LONG_RUNS {
        let mut debugger = Debugger::new(file, input);
        let mut goto =
            |step: i64| timed(|| assert_eq!(debugger.ask(&format!("goto {step}"), "steps"), step)).0;
        goto(BILLION);
        let seeks = (1..=200).map(|turn| goto(turn * 618_033_989 % BILLION)).collect();
        println!("{file}: a billion steps in {}; goto: {}", debugger.peak_memory(), spread(seeks));
    }
}

fn searches(_: &Path) {
    for Workload { file, input, answer, .. } in
        WORKLOADS.into_iter().chain(DESCRIBED.map(|(workload, _)| workload))
    {
        let mut debugger = Debugger::new(file, input);
        debugger.ask("goto 100000000\ncatch input", "steps");
        let (why, _) = timed(|| debugger.ask(&format!("why {answer}"), "steps"));
        let (rounds, _) = timed(|| debugger.ask("rounds", "steps"));
        let (plot, _) = timed(|| debugger.ask(&format!("plot {answer}"), "steps"));
        let (back, step) = timed(|| debugger.ask("reverse-continue", "steps"));
        assert_eq!(step, 0);
        println!(
            "{file}: over 100 million steps, why {why:.2?}, rounds {rounds:.2?}, plot {plot:.2?}, reverse-continue {back:.2?}, in {}",
            debugger.peak_memory()
        );
    }
}

fn frames(folder: &Path) {
    let long: String =
        (0..25_000).map(|pair| format!("SETT {}\nER_LIK {} ; on\n", pair % 200 + 1, 2 * pair + 2)).collect();
    std::fs::write(folder.join("long.enkel"), long).unwrap();
    let (check, _) =
        timed(|| Command::new(STEPBACK).arg("check").arg(folder.join("long.enkel")).output().unwrap());
    println!("loading 50,000 lines: {check:.0?}");
    let hanoi = path("hanoi.vnvm").display().to_string();
    let situations: [(&str, &[&str], &str, &str, &str); 4] = [
        ("Prim.txt", &["--example", "Prim"], "step 0", "", "ssS"),
        (
            "a billion steps in",
            &[&hanoi, "--input", "28", "-x", "goto 1000000000"],
            "step 1000000000",
            "",
            "sSS",
        ),
        ("50,000 lines", &["long.enkel", "-x", "goto 25000"], "step 25000", "", "ssSj"),
        ("typing in 50,000 lines", &["long.enkel", "-x", "goto 25000"], "step 25000", "e", ";x\x7F\x7F"),
    ];
    for (name, arguments, ready, first, keys) in situations {
        let mut terminal = Terminal::start(folder, (200, 50), arguments);
        terminal.wait_for(ready);
        first.chars().for_each(|key| _ = terminal.time_frame(key));
        println!(
            "{name}: {}",
            spread(keys.chars().cycle().take(400).map(|key| terminal.time_frame(key)).collect())
        );
    }
    let mut terminal = Terminal::start(folder, (200, 50), &["--example", "Prim"]);
    terminal.wait_for("step 0");
    let busy = || {
        std::fs::read_to_string(format!("/proc/{}/schedstat", terminal.process_id()))
            .ok()?
            .split(' ')
            .next()?
            .parse::<u64>()
            .ok()
    };
    let before = busy();
    std::thread::sleep(Duration::from_secs(5));
    if let Some((before, after)) = before.zip(busy()) {
        println!("idle for 5 s: {:.1?} of processor time", Duration::from_nanos(after - before));
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let parts = [
        ("speed", speed as fn(&Path)),
        ("described", described),
        ("history", history),
        ("searches", searches),
        ("frames", frames),
    ];
    for (name, part) in parts.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        println!("\n== {name}");
        part(tempfile::tempdir().unwrap().path());
    }
}
