//! Saving the map, and starting from one: a reader's copy after a restart, or else a file.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use falcon_planner::Mapper;
use rclrs::log_info;
use tempfile::NamedTempFile;

use super::event::Event;
use super::tuning::{BACKUP_REQUEST_PERIOD, READER_PATIENCE};
use crate::changes::Changes;
use crate::runtime::{Node, Queue, Throttle, Worker};
use crate::task::Task;
use crate::{parameters, topics};

/// The decomposition, planning and trajectory nodes.
const READERS: usize = 3;
/// Keeps a wrong path from filling the memory.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// Returns whether the map came from a reader.
pub fn restore(node: &Node, mapper: &mut Mapper, changes: &mut Changes) -> Result<bool> {
    let path = parameters::LOAD_MAP.text(node)?;
    if !path.is_empty() {
        let loaded = read_file(&path).and_then(|bytes| Ok(mapper.load(&bytes)?));
        loaded.with_context(|| format!("cannot load the map {path}"))?;
    }
    take_backup(node, mapper, changes)
}

/// Moves the map into the task's box, if that is another, and returns whether it did. What lies outside is lost.
pub fn move_into_box(mapper: &mut Mapper, task: &Task) -> Result<bool> {
    if mapper.map().task_box() == task.task_box {
        return Ok(false);
    }
    // Only the start of the mission may lay a start bubble.
    let mut settings = task.settings.clone();
    settings.mission.auto_start &= mapper.map().coverage() == 0.0;

    let saved = mapper.map().to_bytes();
    *mapper = Mapper::new(&settings, task.task_box)?;
    mapper.load(&saved)?;
    Ok(true)
}

/// Asks the readers for their replicas, and returns whether one had a map that loaded.
fn take_backup(node: &Node, mapper: &mut Mapper, changes: &mut Changes) -> Result<bool> {
    let queue = Queue::short(&node.health, READERS + 1, "dropped backups");
    Worker::new(node, queue.clone()).forward(topics::BACKUP, |backup| backup)?;
    let requests = Arc::new(node.output(topics::BACKUP_REQUEST)?);
    node.keep(requests.clone());
    node.health.set_problem(Some(
        "asking the other nodes for a map from before a restart".into(),
    ));

    let start = Instant::now();
    let mut requesting = Throttle::every(BACKUP_REQUEST_PERIOD);
    let mut without_map = BTreeSet::new();
    while node.keeps_running() && without_map.len() < READERS && start.elapsed() < READER_PATIENCE {
        if requesting.is_due() {
            requests.send(Default::default());
        }
        for backup in queue.wait() {
            if let Some(task) = changes.follow() {
                move_into_box(mapper, task)?;
            }
            if !backup.saved_map.is_empty() {
                match mapper.load(&backup.saved_map) {
                    Ok(_) => {
                        log_info!(
                            node.ros.logger(),
                            "going on from the map of {}",
                            backup.reader
                        );
                        return Ok(true);
                    }
                    Err(error) => node.health.count("dropped backups", error),
                }
            }
            without_map.insert(backup.reader);
        }
    }
    Ok(false)
}

/// The file is written on the service's thread, so a slow disk does not hold up mapping.
pub fn serve_saving(node: &Node, queue: &Queue<Event>) -> Result<()> {
    let path = PathBuf::from(parameters::SAVE_MAP.text(node)?);
    Worker::new(node, queue.clone()).serve("exploration/save_map", move |queue| {
        let bytes = queue.ask(Event::Save)?;
        let path = std::path::absolute(&path).context("parameter `save_map`")?;
        write_file(&path, &bytes)?;
        Ok(path.display().to_string())
    })
}

/// An earlier file is replaced only once the new one is safely on disk.
fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let (Some(folder), Some(_)) = (path.parent(), path.file_name()) else {
        bail!("parameter `save_map` names no file");
    };
    let cannot_write = |path: &Path| format!("cannot write to {}", path.display());
    let mut partial = create_partial_file(folder).with_context(|| cannot_write(folder))?;

    let finish = || -> io::Result<()> {
        partial.as_file_mut().write_all(bytes)?;
        partial.as_file().sync_all()?;
        partial.persist(path)?;
        Ok(())
    };
    finish().with_context(|| cannot_write(path))
}

fn create_partial_file(folder: &Path) -> io::Result<NamedTempFile> {
    std::fs::create_dir_all(folder)?;
    // Opened by us, since the crate's own files are private to their owner.
    tempfile::Builder::new()
        .prefix(".falcon-partial-")
        .make_in(folder, |path| File::create_new(path))
}

fn read_file(path: &str) -> Result<Vec<u8>> {
    let metadata = std::fs::metadata(path)?;
    ensure!(
        metadata.is_file() && metadata.len() <= MAX_FILE_BYTES,
        "it is not a file of at most 1 GiB"
    );
    Ok(std::fs::read(path)?)
}
