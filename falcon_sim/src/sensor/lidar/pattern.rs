//! Where the rays of a scan point.

use falcon_planner::Vec3;
use rand::Rng;

use super::tuning::{BEAM_SPACING, BEAMS, NODS, TURNS};
use crate::random::Random;

/// A ray in the sensor's frame.
pub(super) struct Ray {
    /// From 0 to 360 degrees.
    pub azimuth: f64,
    /// In degrees.
    pub elevation: f64,
    pub direction: Vec3,
}

/// One scan's pattern. It begins at a random phase, so that no scan repeats another.
pub(super) struct Pattern {
    first_turn: f64,
    first_nod: f64,
    /// The lowest beam's lowest elevation, and how far it rises, degrees.
    bottom: f64,
    rise: f64,
    /// The sine and cosine of each beam's angle above the lowest.
    fan: [(f64, f64); BEAMS],
}

impl Pattern {
    pub fn new([low, high]: [f64; 2], random: &mut Random) -> Self {
        Self {
            first_turn: random.random(),
            first_nod: random.random(),
            bottom: low,
            rise: high - low - above_lowest(BEAMS - 1),
            fan: std::array::from_fn(|beam| above_lowest(beam).to_radians().sin_cos()),
        }
    }

    /// The rays that are fired once this share of the scan has passed.
    pub fn rays(&self, share: f64) -> [Ray; BEAMS] {
        let azimuth = 360.0 * (self.first_turn + TURNS * share).fract();
        let nod = (self.first_nod + NODS * share).fract();
        let lowest = self.bottom + self.rise * (2.0 * nod - 1.0).abs();

        let (left, ahead) = azimuth.to_radians().sin_cos();
        let (lowest_sine, lowest_cosine) = lowest.to_radians().sin_cos();
        std::array::from_fn(|beam| {
            let (sine, cosine) = self.fan[beam];
            let up = lowest_sine * cosine + lowest_cosine * sine;
            let level = lowest_cosine * cosine - lowest_sine * sine;
            Ray {
                azimuth,
                elevation: lowest + above_lowest(beam),
                direction: Vec3::new(ahead * level, left * level, up),
            }
        })
    }
}

fn above_lowest(beam: usize) -> f64 {
    beam as f64 * BEAM_SPACING
}
