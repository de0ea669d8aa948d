//! The data in one run's page. Positions count from the task box's least corner, where single precision is
//! enough. Long lists are packed, and written in base 64.

use base64::prelude::{BASE64_STANDARD, Engine};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;

use crate::record::flight::{ComputeTime, FlightRecord};
use crate::record::snapshots::to_word;
use crate::summary::Summary;
use crate::tuning::{MAX_PAGE_VOXELS, MOTION_STEP};

#[derive(Serialize)]
pub struct RunData<'a> {
    summary: &'a Summary,
    series: serde_json::Value,
    voxels: Voxels,
    snapshots: serde_json::Value,
}

#[derive(Serialize)]
struct Voxels {
    corner: [f64; 3],
    size: f64,
    count: usize,
    /// For each block of 8x8x8: its x, y, z and its number of voxels, then each voxel's number and when it
    /// was seen, as a share of the flight. All are 16-bit words.
    words: String,
}

impl<'a> RunData<'a> {
    pub fn new(summary: &'a Summary, record: &FlightRecord) -> Self {
        Self {
            summary,
            series: series(record),
            voxels: voxels(record, summary.time_s),
            snapshots: snapshots(record),
        }
    }
}

/// The x, y, z and yaw of each step.
fn flight(record: &FlightRecord) -> String {
    let motion = &record.motion;
    let flight = motion
        .positions
        .iter()
        .zip(&motion.yaws)
        .flat_map(|(position, yaw)| {
            let at = position - record.task_box.min;
            [at.x, at.y, at.z, *yaw]
        });
    floats(flight)
}

fn series(record: &FlightRecord) -> serde_json::Value {
    let rates = record
        .motion
        .rates
        .each_ref()
        .map(|rates| floats(rates.iter().copied()));
    let progress = record.progress.iter().flat_map(|sample| {
        let seen_share = sample.seen_share.unwrap_or(0.0);
        [sample.time, sample.coverage, seen_share]
    });

    json!({
        "corner": record.task_box.min.as_slice(),
        "box": record.task_box.size().as_slice(),
        "step": MOTION_STEP,
        "flights": record.vehicles().map(flight).collect::<Vec<_>>(),
        "people": people(record),
        "rates": rates,
        "progress": floats(progress),
        "mapping": compute_times(&record.mapping),
        "planning": compute_times(&record.planning),
    })
}

/// For each sample, its time and then each person's x, y and z.
fn people(record: &FlightRecord) -> Vec<String> {
    let mut samples = Vec::new();
    for sample in &record.people {
        let mut values = vec![sample.time];
        for feet in &sample.feet {
            values.extend((feet - record.task_box.min).iter());
        }
        samples.push(floats(values.into_iter()));
    }
    samples
}

fn snapshots(record: &FlightRecord) -> serde_json::Value {
    let snapshots = &record.snapshots;
    let kept = &snapshots.kept;
    let times: Vec<_> = kept.iter().map(|snapshot| snapshot.time).collect();
    let packed: Vec<_> = kept.iter().map(|snapshot| words(&snapshot.words)).collect();

    json!({
        "corner": (snapshots.bounds.min - record.task_box.min).as_slice(),
        "size": snapshots.bounds.size().as_slice(),
        "times": times,
        "words": packed,
    })
}

fn voxels(record: &FlightRecord, flight_time: f64) -> Voxels {
    let [low, _] = record.voxel_bounds();
    let full_count = record.growth.voxels().count();
    // The voxels lie on surfaces, so their number falls with the square of their size.
    let excess = full_count as f64 / MAX_PAGE_VOXELS as f64;
    let stride = excess.sqrt().ceil().max(1.0) as i32;

    let mut blocks = FxHashMap::<[u16; 3], Vec<[u16; 2]>>::default();
    for (voxel, time) in record.growth.voxels() {
        let [x, y, z] = [0, 1, 2].map(|axis| (voxel[axis] - low[axis]) / stride);
        let block = [x, y, z].map(|index| (index / 8) as u16);
        let number = (x % 8 + y % 8 * 8 + z % 8 * 64) as u16;
        let seen_at = to_word(time / flight_time.max(MOTION_STEP));
        blocks.entry(block).or_default().push([number, seen_at]);
    }

    let mut bytes = Vec::with_capacity(4 * full_count.min(MAX_PAGE_VOXELS) + 8 * blocks.len());
    let mut count = 0;
    for ([x, y, z], mut sightings) in blocks {
        // A coarse voxel takes the earliest sighting of those in it.
        sightings.sort_unstable();
        sightings.dedup_by_key(|sighting| sighting[0]);
        count += sightings.len();
        let head = [x, y, z, sightings.len() as u16];
        for word in head.iter().chain(sightings.as_flattened()) {
            bytes.extend(word.to_le_bytes());
        }
    }

    let first_centre = record.centre(low) - record.task_box.min;
    Voxels {
        corner: first_centre.add_scalar(-record.voxel_size / 2.0).into(),
        size: record.voxel_size * f64::from(stride),
        count,
        words: BASE64_STANDARD.encode(bytes),
    }
}

fn compute_times(samples: &[ComputeTime]) -> String {
    floats(
        samples
            .iter()
            .flat_map(|sample| [sample.time, sample.milliseconds]),
    )
}

fn floats(values: impl Iterator<Item = f64>) -> String {
    base64(values.flat_map(|value| (value as f32).to_le_bytes()))
}

fn words(words: &[u16]) -> String {
    base64(words.iter().flat_map(|word| word.to_le_bytes()))
}

fn base64(bytes: impl Iterator<Item = u8>) -> String {
    BASE64_STANDARD.encode(bytes.collect::<Vec<_>>())
}
