//! The records that let a batch resume, and shards merge.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use falcon_report::{OutputError, OutputFolder, Summary};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Job;

const FILE: &str = "run.json";
/// How far below the batch's folder gathered shards are looked for.
const MAX_DEPTH: usize = 7;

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
            found.insert(
                (record.fingerprint.clone(), record.seed),
                Record { folder, ..record },
            );
        } else if depth < MAX_DEPTH {
            let entries = folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path());
            folders.extend(
                entries
                    .filter(|path| path.is_dir())
                    .map(|path| (path, depth + 1)),
            );
        }
    }
    jobs.iter()
        .map(|job| found.remove(&(job.fingerprint.clone(), job.seed)))
        .collect()
}

pub fn read_json<T: DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&std::fs::read(file).ok()?).ok()
}
