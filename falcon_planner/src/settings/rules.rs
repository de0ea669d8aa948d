//! Changes settings by key, checks them, and derives values from them.

use super::error::SettingsError;
use super::groups::{SensorSettings, Settings, VehicleSettings};
use super::value::{Setting, SettingValue};

/// Routes keep this much more than the vehicle's clearance, in voxels.
const ROUTE_SLACK: f64 = 0.35;

/// Routes keep at least this much more than the vehicle's clearance, in voxels.
/// With less, the spline has no room to stray in a door; more closes doors that the body fits.
const LEAST_ROUTE_SLACK: f64 = 0.15;

/// The distance field reaches 7.5 voxels, and must tell where the body fits.
const MOST_CLEARANCE_VOXELS: f64 = 7.0;
/// With this wide a view, turning shows nothing new, degrees.
const ALL_ROUND: f64 = 350.0;

impl Settings {
    /// Sets one value from its text. Call [`validate`](Self::validate) after the last change.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), SettingsError> {
        match self.assign(key, text) {
            Some(result) => result.map_err(|expected| bad_value(key, text, expected)),
            None => Err(SettingsError::UnknownKey {
                key: key.into(),
                nearest: self.nearest_key(key),
            }),
        }
    }

    /// Checks each value's range, and that the values fit each other.
    pub fn validate(&self) -> Result<(), SettingsError> {
        for entry in self.entries() {
            if let (SettingValue::Number(number), Some(range)) = (&entry.value, &entry.range)
                && !range.contains(number)
            {
                return Err(bad_value(
                    entry.key,
                    number,
                    format!("from {} to {}", range.start(), range.end()),
                ));
            }
        }
        if !self
            .map
            .no_fly_boxes
            .iter()
            .all(|area| area.size().iter().all(|side| *side > 0.0))
        {
            return Err(bad_value(
                "map.no_fly_boxes",
                self.map.no_fly_boxes.value(),
                "boxes with min below max",
            ));
        }
        let least_voxel = self.vehicle.clearance() / MOST_CLEARANCE_VOXELS;
        if self.map.voxel_size < least_voxel {
            let expected = format!(
                "at least {:.2} for this `vehicle.radius`",
                (least_voxel * 100.0).ceil() / 100.0
            );
            return Err(bad_value("map.voxel_size", self.map.voxel_size, expected));
        }
        Ok(())
    }

    /// The clearance of every route: a little more than the body's, for the spline to stray in.
    pub(crate) fn route_clearance(&self) -> f64 {
        self.vehicle.clearance() + ROUTE_SLACK * self.map.voxel_size
    }

    /// The clearance of a route at its tightest, which a doorway has to have.
    pub(crate) fn least_route_clearance(&self) -> f64 {
        self.vehicle.clearance() + LEAST_ROUTE_SLACK * self.map.voxel_size
    }

    /// The clearance for routes, less some of its slack where that admits another row of voxels. A voxel's centre
    /// is a whole number of voxels and a half from a wall, so a little slack can cost a door two voxels.
    pub(crate) fn roadmap_clearance(&self) -> f64 {
        const ROUNDING: f64 = 1e-6;
        let voxel_size = self.map.voxel_size;
        let least_voxels = self.least_route_clearance() / voxel_size;
        let first_row = ((least_voxels - 0.5 - ROUNDING).ceil() + 0.5) * voxel_size;
        self.route_clearance().min(first_row - ROUNDING)
    }

    fn nearest_key(&self, key: &str) -> &'static str {
        let likeness = |known: &str| {
            let name = known.rsplit('.').next().unwrap_or(known);
            strsim::normalized_damerau_levenshtein(key, known)
                .max(strsim::normalized_damerau_levenshtein(key, name))
        };
        let keys = self.entries().into_iter().map(|entry| entry.key);
        keys.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .unwrap_or_default()
    }
}

impl VehicleSettings {
    /// The least distance from the centre to any space not seen free.
    pub(crate) fn clearance(&self) -> f64 {
        self.radius + self.tracking_margin
    }
}

impl SensorSettings {
    /// Whether turning shows the sensor nothing new.
    pub fn is_all_round(&self) -> bool {
        self.horizontal_fov >= ALL_ROUND
    }
}

fn bad_value(key: &str, value: impl ToString, expected: impl ToString) -> SettingsError {
    SettingsError::BadValue {
        key: key.into(),
        value: value.to_string(),
        expected: expected.to_string(),
    }
}
