//! Flies one job in a child process.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result};
use falcon_report::{Outcome, OutputFolder, Summary};
use signal_hook::consts::{SIGKILL, SIGXCPU, SIGXFSZ};

use super::job::Job;
use super::store::{self, Record};
use crate::interrupt;
use crate::setup::option;
use crate::tuning::CHILD_POLL;

/// How Rust ends a process that panicked.
const PANICKED: i32 = 101;

/// This very program, even if its file has been replaced by a new build since it started.
pub fn own_binary() -> std::io::Result<PathBuf> {
    let link = Path::new("/proc/self/exe");
    if link.exists() {
        Ok(link.into())
    } else {
        std::env::current_exe()
    }
}

/// `None` if the batch was interrupted. A run that failed through no fault of its own is returned but not
/// stored, so that the next batch flies it again.
pub fn fly(job: &Job, root: &Path) -> Result<Option<Record>> {
    let folder = OutputFolder::create(store::folder_of(job, root))?;
    let log = folder.path().join("log.txt");
    let log_file =
        File::create(&log).with_context(|| format!("cannot write to {}", log.display()))?;
    let mut command = Command::new(own_binary()?);
    command
        .arg("explore")
        .arg(option("out", folder.path()))
        .args(&job.options)
        .stdin(Stdio::null())
        .stderr(log_file);
    let Some(status) = wait_for(&mut command).context("cannot start a flight")? else {
        return Ok(None);
    };

    let summary = match status.code() {
        Some(0 | 1) => store::read_json::<Summary>(&folder.path().join("summary.json")),
        _ => None,
    };
    let summary = summary.filter(|summary| summary.outcome != Outcome::Interrupted);
    if summary.is_none() && interrupt::is_requested() {
        return Ok(None);
    }

    let is_final = summary.is_some() || is_own_fault(status);
    let crash = summary
        .is_none()
        .then(|| describe(status, &std::fs::read_to_string(&log).unwrap_or_default()));
    let record = Record {
        fingerprint: job.fingerprint.clone(),
        seed: job.seed,
        crash,
        summary,
        folder: folder.path().into(),
    };
    if is_final {
        record.store(&folder)?;
    }
    Ok(Some(record))
}

/// Whether a flight that left no summary would fail again.
fn is_own_fault(status: ExitStatus) -> bool {
    match status.signal() {
        None => status.code() == Some(PANICKED),
        Some(SIGKILL | SIGXFSZ) => false,
        Some(signal) => !interrupt::SIGNALS.contains(&signal),
    }
}

fn wait_for(command: &mut Command) -> std::io::Result<Option<ExitStatus>> {
    let mut child = command.spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        if interrupt::is_requested() {
            child.kill()?;
            return child.wait().map(|_| None);
        }
        std::thread::sleep(CHILD_POLL);
    }
}

fn describe(status: ExitStatus, log: &str) -> String {
    let is_cause = |line: &&str| line.starts_with("error:") || line.contains("panicked at");
    let cause: Vec<_> = log
        .lines()
        .skip_while(|line| !is_cause(line))
        .take(2)
        .collect();

    if status.signal() == Some(SIGXCPU) {
        "hung: it took more than twice its time limit in processor time".into()
    } else if status.code() == Some(1) {
        "stopped from outside".into()
    } else if cause.is_empty() {
        format!("crashed ({status})")
    } else {
        cause.join(" ")
    }
}
