//! Shares a batch's jobs among shards, and among this machine's cores.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{Mutex, mpsc};

use anyhow::Result;
use falcon_report::OutputFolder;

use super::child;
use super::job::Job;
use super::store::{self, Record};
use crate::tuning::MAX_RUNS;
use crate::{console, interrupt};

#[derive(clap::Args)]
pub struct Sharing {
    /// Flights at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Fly only share I of N; count from 0 or from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: Shard,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    first_seed: u32,
}

/// Share `index` of `count`. An index equal to the count is the same as zero.
#[derive(Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

/// Says why a run failed, if it did.
pub type Judge = fn(&Record) -> Option<String>;

impl Sharing {
    pub fn seeds(&self, runs: u64) -> std::ops::Range<u64> {
        self.first_seed.into()..u64::from(self.first_seed) + runs
    }

    /// Flies this shard's jobs that `folder` has no record of. Returns each job's record, if there is one by then.
    pub fn fly(
        &self,
        jobs: &[Job],
        folder: &OutputFolder,
        judge: Judge,
    ) -> Result<Vec<Option<Record>>> {
        let mut records = store::gather(folder.path(), jobs);
        let pending = self.pending(jobs, &records);
        let (total, earlier) = (pending.len(), records.iter().flatten().count());
        console::log(format_args!(
            "{total} runs to fly; {earlier} of {} are already done",
            jobs.len()
        ));

        let bar = console::progress_bar(total as u64);
        let queue = Mutex::new(pending.into_iter());
        let (sender, finished) = mpsc::channel();

        std::thread::scope(|scope| {
            for sender in vec![sender; self.workers().min(total)] {
                scope.spawn(|| work(&queue, jobs, folder.path(), sender));
            }
            for (index, record) in finished {
                let Some(record) = record? else { continue };
                bar.inc(1);
                let (job, done) = (&jobs[index], bar.position());
                let result = result_line(&record, judge);
                let line = format!("[{done}/{total}] {}, seed {}: {result}", job.name, job.seed);
                bar.suspend(|| console::log(line));
                records[index] = Some(record);
            }
            anyhow::Ok(())
        })?;

        // Other shards may have been writing to the same folder.
        let gathered = store::gather(folder.path(), jobs);
        let both = records.into_iter().zip(gathered);
        Ok(both.map(|(ours, theirs)| ours.or(theirs)).collect())
    }

    /// The indices of this shard's jobs that have no record.
    fn pending(&self, jobs: &[Job], records: &[Option<Record>]) -> Vec<usize> {
        let Shard { index, count } = self.shard;
        let mine = (index % count..jobs.len()).step_by(count);
        let mut pending: Vec<_> = mine.filter(|job| records[*job].is_none()).collect();
        // Seed by seed, so that a batch that is cut short is still a fair comparison.
        pending.sort_by_key(|job| jobs[*job].seed);
        pending
    }

    fn workers(&self) -> usize {
        let cores = std::thread::available_parallelism().ok();
        self.jobs.or(cores).map_or(1, NonZeroUsize::get)
    }
}

type Finished = (usize, Result<Option<Record>>);

fn work(
    queue: &Mutex<impl Iterator<Item = usize>>,
    jobs: &[Job],
    root: &Path,
    finished: mpsc::Sender<Finished>,
) {
    let next = || queue.lock().ok()?.next();
    while !interrupt::is_requested()
        && let Some(index) = next()
    {
        let record = child::fly(&jobs[index], root);
        if finished.send((index, record)).is_err() {
            return;
        }
    }
}

fn result_line(record: &Record, judge: Judge) -> String {
    let mut parts = Vec::new();
    if let Some(run) = &record.summary {
        let seen = 100.0 * run.seen_share.unwrap_or(0.0);
        parts.push(format!("{:.1} s, {seen:.1}% seen", run.time_s));
    }
    if let Some(why) = judge(record) {
        parts.push(format!("FAILED: {why}"));
    }
    parts.join("; ")
}

pub fn run_count(text: &str) -> Result<u64, String> {
    text.parse()
        .ok()
        .filter(|runs| (1..=MAX_RUNS).contains(runs))
        .ok_or(format!("it must be from 1 to {MAX_RUNS}"))
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    if let Some((index, count)) = text.split_once('/')
        && let (Ok(index), Ok(count)) = (index.parse(), count.parse())
        && count > 0
        && index <= count
    {
        return Ok(Shard { index, count });
    }
    Err("it must be I/N, with I at most N, such as 2/8")
}
