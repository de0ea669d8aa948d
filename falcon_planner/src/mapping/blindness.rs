//! Tells a frame that shows the surroundings from one that a covered or failing sensor gives.

use super::lidar;
use super::tuning::{LEAST_READING_SHARE, LEAST_RETURNS};
use crate::sensing::Measurement;
use crate::settings::Settings;

/// Whether a measurement has too few readings to fly by. In open air, one is enough.
pub(super) fn is_blind(measurement: &Measurement, settings: &Settings) -> bool {
    let needed = |usually: usize| {
        if settings.sensor.assume_open_air {
            1
        } else {
            usually
        }
    };
    match measurement {
        Measurement::Depth(image) => {
            let least = needed((image.depth.len() as f64 * LEAST_READING_SHARE).ceil() as usize);
            let readings = image.depth.iter().filter(|depth| **depth > 0.0);
            readings.take(least).count() < least
        }
        Measurement::Points(scan) => {
            let least = needed(LEAST_RETURNS);
            lidar::returns(scan, settings).take(least).count() < least
        }
    }
}
