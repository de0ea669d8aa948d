//! Processor time and memory.

use falcon_report::Summary;
use rustix::time::{ClockId, clock_gettime};

/// Measures processor time, which other load on the machine does not stretch.
///
/// It counts every thread that the planner may use. On one of rayon's threads that is only its own,
/// as the others fly other vehicles.
pub struct Stopwatch(f64);

impl Stopwatch {
    pub fn start() -> Self {
        let clock = match rayon::current_thread_index() {
            Some(_) => ClockId::ThreadCPUTime,
            None => ClockId::ProcessCPUTime,
        };
        Self(seconds(clock))
    }

    /// The milliseconds since the start, or since the last lap.
    pub fn lap(&mut self) -> f64 {
        let began = self.0;
        *self = Self::start();
        (self.0 - began) * 1e3
    }
}

/// Adds what the process has used so far.
pub fn add_usage(summary: &mut Summary) {
    let kilobytes = process_status("VmHWM").and_then(|text| text.parse::<f64>().ok());
    summary.peak_memory_mb = kilobytes.map(|kilobytes| (kilobytes * 1.024e-2).round() / 10.0);
    summary.cpu_s = Some((seconds(ClockId::ProcessCPUTime) * 100.0).round() / 100.0);
}

/// A field of `/proc/self/status`, where there is one.
pub fn process_status(field: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    value.split_whitespace().next().map(String::from)
}

fn seconds(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}
