//! SQLite storage.

use std::collections::HashMap;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::Result;
use rusqlite::{Connection, OpenFlags};

use super::message::{Message, Topic, Visitor};

pub fn read(file: &Path, is_wanted: &dyn Fn(&Topic) -> bool, visit: Visitor<'_>) -> Result<()> {
    let database = open(file)?;
    // Without this, SQLite refuses the whole of a file that is shorter than its header says.
    database.pragma_update(None, "writable_schema", true)?;
    let mut topics = HashMap::<i64, Topic>::new();
    let mut query = database.prepare("SELECT id, name, type FROM topics")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        topics.insert(
            row.get(0)?,
            Topic {
                name: row.get(1)?,
                kind: row.get(2)?,
            },
        );
    }
    topics.retain(|_, topic| is_wanted(topic));

    let ids: Vec<_> = topics.keys().map(i64::to_string).collect();
    let wanted = format!(
        "SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({}) ORDER BY id",
        ids.join(",")
    );
    let mut query = database.prepare(&wanted)?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let logged = row.get::<_, i64>(1)? as f64 * 1e-9;
        let bytes = row.get_ref(2)?.as_bytes()?;
        if let Some(topic) = topics.get(&row.get(0)?) {
            let message = Message {
                topic,
                logged,
                bytes,
            };
            if !visit(message) {
                break;
            }
        }
    }
    Ok(())
}

/// Opens the file as immutable, which works on read-only media, unless its newest messages are in a write-ahead log.
fn open(file: &Path) -> Result<Connection> {
    let file = file.canonicalize()?;
    let mut log = file.clone().into_os_string();
    log.push("-wal");
    let mode = if Path::new(&log).metadata().is_ok_and(|log| log.len() > 0) {
        "mode=ro"
    } else {
        "immutable=1"
    };
    let escaped: String = file
        .as_os_str()
        .as_bytes()
        .iter()
        .map(|byte| format!("%{byte:02x}"))
        .collect();
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    Ok(Connection::open_with_flags(
        format!("file:{escaped}?{mode}"),
        flags,
    )?)
}
