//! The conventions by which drivers give the time of each point.
//!
//! | Driver | Field | Type | Meaning |
//! |---|---|---|---|
//! | Livox | `timestamp` | float64 | ns on the stamp's clock |
//! | Hesai | `timestamp` | float64 | s on the stamp's clock |
//! | Velodyne | `time` | float32 | s after the stamp; negative if that is the last packet's |
//! | Ouster | `t` | uint32 | ns after the stamp |
//! | Converted from Livox's own message | `offset_time` | uint32 | ns after the stamp |
//!
//! One name has several meanings, so the unit and the origin are told from the values.

/// The names of the field, the first of which that a cloud has is read.
pub(super) const TIME_FIELDS: [&str; 4] = ["timestamp", "time", "t", "offset_time"];

/// Times that span more than this are not in seconds, and times farther from an origin do not count from it, s.
const LONGEST_IN_SECONDS: f64 = 0.5;

/// The seconds after `stamp`, from the values of a cloud's time field.
pub(super) fn offsets(times: &[f64], stamp: f64) -> Vec<f32> {
    let earliest = times.iter().copied().fold(f64::INFINITY, f64::min);
    let latest = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let unit = if latest - earliest > LONGEST_IN_SECONDS {
        1e-9
    } else {
        1.0
    };

    let start = earliest * unit;
    let nearer_origin = if (start - stamp).abs() < start.abs() {
        stamp
    } else {
        0.0
    };
    // On a clock of the sensor's own, the stamp is taken as the first point's.
    let origin = if (start - nearer_origin).abs() <= LONGEST_IN_SECONDS {
        nearer_origin
    } else {
        start
    };
    times
        .iter()
        .map(|time| (time * unit - origin) as f32)
        .collect()
}
