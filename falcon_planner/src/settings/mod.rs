//! The settings of every stage.

mod table;
mod value;

use std::ops::RangeInclusive;

use crate::geometry::Aabb;
use value::Setting;
pub use value::SettingValue;

/// Routes keep this much more than the vehicle's clearance, in voxels.
const ROUTE_SLACK: f64 = 0.35;

table::settings! {
    /// The vehicle's size and limits.
    vehicle: VehicleSettings {
        /// Radius of the sphere that holds the body, m.
        radius: f64 = 0.25, 0.02..=3.0;
        /// Added to the radius to allow for tracking and odometry error, m.
        tracking_margin: f64 = 0.05, 0.0..=1.0;
        /// Speed limit, m/s.
        max_speed: f64 = 2.0, 0.1..=10.0;
        /// Acceleration limit, m/s².
        max_acceleration: f64 = 3.0, 0.1..=10.0;
        /// Jerk that trajectories stay under, except where a limit above needs more, m/s³.
        max_jerk: f64 = 15.0, 1.0..=200.0;
        /// Yaw rate limit, rad/s.
        max_yaw_rate: f64 = 1.57, 0.1..=6.3;
        /// Yaw acceleration limit, rad/s².
        max_yaw_acceleration: f64 = 1.57, 0.1..=20.0;
    }
    /// What the planner expects the sensor to see.
    sensor: SensorSettings {
        /// Horizontal field of view, degrees; 360 for an all-round sensor.
        horizontal_fov: f64 = 80.0, 20.0..=360.0;
        /// Vertical field of view, degrees.
        vertical_fov: f64 = 60.0, 10.0..=170.0;
        /// Elevation of the middle of the view, degrees; positive is up.
        elevation: f64 = 0.0, -60.0..=60.0;
        /// How far along the ray readings are mapped, m.
        range: f64 = 5.0, 1.0..=50.0;
        /// Standard deviation of depth at 1 m, growing with the square of range, m. Above zero, an
        /// obstacle needs more than one reading.
        noise: f64 = 0.0, 0.0..=0.05;
    }
    /// Mapping.
    map: MapSettings {
        /// Side of a voxel, m.
        voxel_size: f64 = 0.1, 0.04..=1.0;
        /// Radius around the start in which space that the sensor cannot see is taken as free, m.
        start_bubble: f64 = 0.9, 0.0..=6.0;
        /// Boxes that the body stays out of, each as min x, y, z, then max x, y, z, m.
        no_fly_boxes: Vec<Aabb> = Vec::new();
    }
    /// Planning.
    planning: PlanningSettings {
        /// Time between planning iterations, s.
        period: f64 = 0.2, 0.03..=3.0;
        /// Smaller frontiers are not visited, m².
        least_frontier_area: f64 = 0.3, 0.0..=100.0;
        /// Pockets too small to be worth a visit may be left unseen, up to this share of the mapped volume in all.
        unseen_share: f64 = 0.007, 0.0..=0.2;
        /// The paper's `d_min`: the clearance that trajectories keep where it costs little, m.
        safe_distance: f64 = 0.7, 0.0..=3.0;
        /// The paper's `s_cell`: the side of a cell, rounded to a multiple of 12 voxels, m; 0 for 48 voxels.
        cell_size: f64 = 0.0, 0.0..=20.0;
        /// The paper's `a_penal`: the factor on the length of a path through unknown space.
        unknown_penalty: f64 = 1.5, 1.0..=10.0;
        /// The paper's `z`: a viewpoint qualifies if its gain is at most this many deviations below the mean.
        viewpoint_z_score: f64 = 0.1, 0.0..=3.0;
        /// The paper's `d_thr`: `falcon-paper` searches longer paths on the connectivity graph, m.
        hybrid_search_distance: f64 = 10.0, 0.0..=100.0;
        /// The longest that `falcon-paper`, its ablations and the baselines keep a choice, s.
        replan_interval: f64 = 3.0, 0.0..=60.0;
        /// `falcon` turns to sweep unknown space on the way. Off only to measure what that buys.
        yaw_sweep: bool = true;
        /// `falcon` searches over rollouts, and does not fly from viewpoint to viewpoint. Off only to measure what that buys.
        fly_through: bool = true;
        /// `falcon` puts unknown zones in its tour. Off only to measure what that buys.
        unknown_zones: bool = true;
        /// `falcon` starts each tour from the last. Off only to measure what that buys.
        steady_tour: bool = true;
    }
    /// The mission and its watchdogs.
    mission: MissionSettings {
        /// Start without waiting for the operator.
        auto_start: bool = true;
        /// Fly back to the start once exploration ends.
        return_home: bool = false;
        /// Be back at the start within this flight time, s; 0 for no budget.
        flight_time_budget: f64 = 0.0, 0.0..=1e6;
        /// Hover when the map or the plan is older than this, s.
        input_timeout: f64 = 1.0, 0.1..=60.0;
        /// Hover when odometry is older than this, s.
        odometry_timeout: f64 = 0.3, 0.02..=60.0;
        /// Hover when odometry moves this far in one step beyond what its speed explains, m.
        max_pose_jump: f64 = 0.5, 0.05..=100.0;
        /// Hover, and start again from odometry, when the vehicle is this far from its command, m.
        max_tracking_error: f64 = 0.5, 0.05..=100.0;
    }
}

/// One setting, as listed by [`Settings::entries`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SettingEntry {
    /// Its name, such as `vehicle.radius`.
    pub key: &'static str,
    /// What it means, with its unit.
    pub description: &'static str,
    /// Its value.
    pub value: SettingValue,
    /// The values that a number may take.
    pub range: Option<RangeInclusive<f64>>,
}

/// Why settings were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// No setting has this key.
    #[error("unknown setting `{key}`; did you mean `{nearest}`?")]
    UnknownKey {
        /// The key given.
        key: String,
        /// The most similar real key.
        nearest: &'static str,
    },
    /// The value cannot be used.
    #[error("setting `{key}` is `{value}`, but must be {expected}")]
    BadValue {
        /// The setting.
        key: String,
        /// The value given.
        value: String,
        /// What would do.
        expected: String,
    },
    /// The task box cannot be used.
    #[error("the task box {0}")]
    BadBox(String),
}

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
        // The distance field reaches 7.5 voxels, and must tell where the body fits.
        let least_voxel = self.vehicle.clearance() / 7.0;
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
        self.horizontal_fov >= 350.0
    }
}

fn bad_value(key: &str, value: impl ToString, expected: impl ToString) -> SettingsError {
    SettingsError::BadValue {
        key: key.into(),
        value: value.to_string(),
        expected: expected.to_string(),
    }
}
