//! Ctrl-C, and its like.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub const SIGNALS: [i32; 3] = [SIGINT, SIGTERM, SIGHUP];
/// Wrappers such as `timeout` send one request twice, so only a later repeat ends the process at once.
const ECHO: Duration = Duration::from_secs(2);

static REQUESTED_AT: OnceLock<Instant> = OnceLock::new();

/// From here on, a signal only asks the command to stop and keep what it has.
pub fn watch() -> Result<()> {
    let mut signals = Signals::new(
        SIGNALS
            .into_iter()
            .filter(|signal| *signal != SIGHUP || !is_under_nohup()),
    )?;
    std::thread::spawn(move || {
        for _ in signals.forever() {
            if REQUESTED_AT.get_or_init(Instant::now).elapsed() > ECHO {
                std::process::exit(1);
            }
        }
    });
    Ok(())
}

pub fn is_requested() -> bool {
    REQUESTED_AT.get().is_some()
}

fn is_under_nohup() -> bool {
    let ignored =
        crate::meter::process_status("SigIgn").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    ignored.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}
