//! The records that let a batch resume, and shards merge.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use falcon_report::{Outcome, OutputError, OutputFolder, Summary};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::job::Job;
use crate::tuning::MAX_GATHER_DEPTH;

const FILE: &str = "run.json";

/// A run that has ended. It is written last, so its presence shows that the run's files are whole.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub fingerprint: String,
    pub seed: u64,
    /// Why there is no summary.
    pub crash: Option<String>,
    pub summary: Option<Summary>,
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Record {
    pub fn store(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[(FILE, &|file| Ok(serde_json::to_writer(file, self)?))])
    }
}

/// A run succeeds if it ends complete and breaks no flight rule.
pub fn failure(record: &Record) -> Option<String> {
    let Some(summary) = &record.summary else {
        return Some(record.crash.clone().unwrap_or_default());
    };

    let mut faults = Vec::new();
    if summary.outcome != Outcome::Complete {
        faults.push(format!("{}: {}", summary.outcome, summary.reason));
    }
    faults.extend(summary.broken_rules.iter().map(ToString::to_string));
    (!faults.is_empty()).then(|| faults.join("; "))
}

pub fn folder_of(job: &Job, root: &Path) -> PathBuf {
    let words = job
        .name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    root.join("runs")
        .join(format!("{name:.80}-{}", job.fingerprint))
        .join(format!("seed-{}", job.seed))
}

/// Each job's record, from anywhere below `root`. A damaged record counts as none.
pub fn gather(root: &Path, jobs: &[Job]) -> Vec<Option<Record>> {
    let mut found = HashMap::new();
    let mut folders = vec![(root.to_path_buf(), 0)];
    while let Some((folder, depth)) = folders.pop() {
        if let Some(record) = read_json::<Record>(&folder.join(FILE)) {
            let key = (record.fingerprint.clone(), record.seed);
            found.insert(key, Record { folder, ..record });
        } else if depth < MAX_GATHER_DEPTH
            && let Ok(entries) = folder.read_dir()
        {
            for entry in entries.flatten() {
                if entry.path().is_dir() {
                    folders.push((entry.path(), depth + 1));
                }
            }
        }
    }

    jobs.iter()
        .map(|job| found.remove(&(job.fingerprint.clone(), job.seed)))
        .collect()
}

pub fn read_json<T: DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&std::fs::read(file).ok()?).ok()
}
