//! Ctrl-C, and its like.

use std::sync::OnceLock;
use std::time::Instant;

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::meter;
use crate::tuning::SIGNAL_ECHO;

pub const SIGNALS: [i32; 3] = [SIGINT, SIGTERM, SIGHUP];

static REQUESTED_AT: OnceLock<Instant> = OnceLock::new();

/// From here on, a signal only asks the command to stop and keep what it has.
pub fn watch() -> Result<()> {
    let is_wanted = |signal: &i32| *signal != SIGHUP || !is_under_nohup();
    let mut signals = Signals::new(SIGNALS.into_iter().filter(is_wanted))?;
    std::thread::spawn(move || {
        for _ in signals.forever() {
            if REQUESTED_AT.get_or_init(Instant::now).elapsed() > SIGNAL_ECHO {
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
        meter::process_status("SigIgn").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    ignored.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}
