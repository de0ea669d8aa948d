//! A bench folder and a soak folder load whole.
//!
//! Runs share a table only if one binary flew them, so this binary must leave the release's runs alone and fly its
//! own. Once they carry its fingerprint, it must fly nothing, and report on them as the release did.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{assert_keeps, json, written};

/// Every file below a folder, by its path from there.
fn files(root: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut folders = vec![root.to_path_buf()];
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else {
                files.push(path.strip_prefix(root).unwrap().into());
            }
        }
    }
    files
}

fn records(root: &Path) -> Vec<PathBuf> {
    let mut files = files(root);
    files.retain(|file| file.ends_with("run.json"));
    files
}

fn copy(from: &Path) -> TempDir {
    let to = tempfile::tempdir().unwrap();
    for file in files(from) {
        let target = to.path().join(&file);
        fs::create_dir_all(target.parent().unwrap()).unwrap();
        fs::copy(from.join(file), target).unwrap();
    }
    to
}

/// Runs a command that must succeed, and gives its log.
fn falcon(line: &str, out: &Path) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_falcon"));
    command.args(line.split(' ')).arg("--out").arg(out);
    let output = command.output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    log
}

/// Runs the command on a copy of the old folder, whose runs must stay as they are. Gives the new runs' fingerprint.
fn fly_beside(old: &Path, line: &str) -> Value {
    let folder = copy(old);
    falcon(line, folder.path());
    for file in files(old).iter().filter(|file| file.starts_with("runs")) {
        let kept = fs::read(folder.path().join(file)).unwrap();
        assert!(
            kept == fs::read(old.join(file)).unwrap(),
            "{} has changed",
            file.display()
        );
    }

    let all = records(folder.path());
    assert_eq!(all.len(), 2 * records(old).len());
    let new = all.iter().find(|file| !old.join(file).exists()).unwrap();
    json(&folder.path().join(new))["fingerprint"].take()
}

/// The old folder's runs, with the reports that this binary writes of them.
fn resume(old: &Path, line: &str) -> TempDir {
    let fingerprint = fly_beside(old, line);
    let folder = copy(old);
    for file in files(old) {
        let path = folder.path().join(&file);
        if !file.starts_with("runs") {
            fs::remove_file(path).unwrap();
        } else if file.ends_with("run.json") {
            let mut record = json(&path);
            record["fingerprint"] = fingerprint.clone();
            fs::write(path, record.to_string()).unwrap();
        }
    }

    let log = falcon(line, folder.path());
    assert!(log.starts_with("0 runs to fly"), "{log}");
    assert_eq!(records(folder.path()).len(), records(old).len());
    folder
}

/// The rows of a CSV file that has no quotes, each by its columns' names.
fn table(file: &Path) -> Value {
    let text = fs::read_to_string(file).unwrap();
    let mut lines = text.lines().map(|line| line.split(','));
    let names = lines.next().unwrap();
    let rows: Vec<BTreeMap<_, _>> = lines
        .map(|cells| names.clone().zip(cells).collect())
        .collect();
    serde_json::to_value(rows).unwrap()
}

#[test]
fn a_bench_folder_keeps_every_figure() {
    let old = written("bench");
    let new = resume(&old, "bench two_rooms --planners falcon --runs 2");
    let new = new.path();

    let mut report = json(&old.join("bench.json"));
    for of_the_binary in ["build", "version"] {
        report.as_object_mut().unwrap().remove(of_the_binary);
    }
    assert_keeps(&json(&new.join("bench.json")), &report, "bench.json");
    for name in ["bench.csv", "runs.csv"] {
        assert_keeps(&table(&new.join(name)), &table(&old.join(name)), name);
    }

    let page = fs::read_to_string(new.join("report.html")).unwrap();
    for record in records(&old) {
        let sketch = json(&old.join(record).with_file_name("sketch.json"));
        assert!(
            page.contains(&sketch["coverage"].to_string()),
            "the page has lost a run's curve"
        );
    }
}

#[test]
fn a_soak_folder_keeps_every_figure() {
    let old = written("soak");
    let new = resume(&old, "soak --first-seed 8 --runs 1");
    assert_keeps(
        &json(&new.path().join("soak.json")),
        &json(&old.join("soak.json")),
        "soak.json",
    );
}
