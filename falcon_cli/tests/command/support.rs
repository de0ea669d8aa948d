//! Runs the command in a folder of its own.

use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

pub const FALCON: &str = env!("CARGO_BIN_EXE_falcon");
pub const RESULTS: [&str; 4] = ["flight.tum", "map.pcd", "report.html", "summary.json"];

pub struct Sandbox(tempfile::TempDir);

pub struct Said {
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("falcon tést ").tempdir();
        Self(folder.unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// `line` is split at spaces.
    pub fn falcon(&self, line: &str) -> Command {
        let mut command = self.program(FALCON);
        command.args(line.split_whitespace());
        command
    }

    /// Runs the command, which must end with this exit status.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> Said {
        expect(self.falcon(line).output().unwrap(), status)
    }

    /// Runs a shell script, in which `$0` is the command.
    pub fn script(&self, script: &str) -> Output {
        let mut shell = self.program("sh");
        shell.args(["-c", script, FALCON]).output().unwrap()
    }

    /// Runs a script of this folder, and gives what it printed.
    #[track_caller]
    pub fn python(&self, script: &str, arguments: &[&str]) -> String {
        let python = std::env::var("FALCON_TEST_PYTHON").unwrap_or("python3".into());
        let script = format!("{}/tests/command/{script}", env!("CARGO_MANIFEST_DIR"));
        let output = self
            .program(&python)
            .arg(script)
            .args(arguments)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "FALCON_TEST_PYTHON must have the packages of scripts/requirements/test.txt\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The points of a `map.pcd`.
    pub fn cloud(&self, name: &str) -> Vec<falcon_planner::Vec3> {
        falcon_sim::Model::load(self.path(name))
            .unwrap()
            .points()
            .collect()
    }
}

#[track_caller]
pub fn expect(output: Output, status: i32) -> Said {
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(
        output.status.code(),
        Some(status),
        "{}\n{stdout}\n{stderr}",
        output.status
    );
    Said { stdout, stderr }
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

/// Sends a signal as soon as the condition holds.
pub fn signal_when(child: &mut Child, signal: Signal, condition: impl Fn() -> bool) {
    while !condition() {
        assert_eq!(
            child.try_wait().unwrap(),
            None,
            "it ended before the signal"
        );
        std::thread::sleep(Duration::from_millis(5));
    }
    kill_process(Pid::from_child(child), signal).unwrap();
}

pub fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}
