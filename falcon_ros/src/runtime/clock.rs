//! ROS time and wall time.

use std::time::{Duration, Instant};

pub fn seconds_on(clock: &rclrs::Clock) -> f64 {
    clock.now().nsec as f64 / 1e9
}

/// The result of `work`, and how many milliseconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64() * 1e3)
}

/// Lets something happen at most once in a period of wall time.
pub struct Throttle {
    period: Duration,
    last: Option<Instant>,
}

impl Throttle {
    pub fn every(seconds: f64) -> Self {
        Self {
            period: Duration::from_secs_f64(seconds),
            last: None,
        }
    }

    pub fn is_due(&mut self) -> bool {
        let is_due = self.last.is_none_or(|last| last.elapsed() >= self.period);
        if is_due {
            self.last = Some(Instant::now());
        }
        is_due
    }
}
