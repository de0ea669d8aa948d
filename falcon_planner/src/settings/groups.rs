//! Every setting.

use super::entry::SettingEntry;
use super::table::settings;
use super::value::Setting;
use crate::geometry::Aabb;

settings! {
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
        /// Elevation of the middle of the view, degrees; positive is up. Leave out the tilt of an all-round LiDAR.
        elevation: f64 = 0.0, -60.0..=60.0;
        /// How far along the ray readings are mapped, m.
        range: f64 = 5.0, 1.0..=50.0;
        /// Standard deviation of depth at 1 m, growing with the square of range, m. Above zero, an
        /// obstacle needs more than one reading.
        noise: f64 = 0.0, 0.0..=0.05;
        /// Assume that a wide part of the view with no readings is open air. Only for sites with nothing black or made of glass, which would be flown into.
        assume_open_air: bool = false;
    }
    /// Mapping.
    map: MapSettings {
        /// Side of a voxel, m.
        voxel_size: f64 = 0.1, 0.04..=1.0;
        /// Nothing farther than this from the start is taken as free unseen, m. Only as much is as the sensor needs to get going: about 1 m.
        start_bubble: f64 = 2.0, 0.0..=6.0;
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
        /// The paper's `d_thr`: longer paths are searched on the connectivity graph, m.
        hybrid_search_distance: f64 = 10.0, 0.0..=100.0;
        /// The longest that `falcon-paper`, its ablations and the baselines keep a choice, s.
        replan_interval: f64 = 3.0, 0.0..=60.0;
        /// `falcon` turns to sweep unknown space on the way. Off only to measure what that buys.
        yaw_sweep: bool = true;
        /// `falcon` searches over rollouts, and does not fly from viewpoint to viewpoint. Off only to measure what that buys.
        fly_through: bool = true;
        /// `falcon` puts unknown zones in its tour. Off only to measure what that buys.
        unknown_zones: bool = true;
        /// `falcon` orders zones by the coverage path and near frontiers by the SOP, and not all frontiers by one ATSP. Off only to measure what that buys.
        coverage_path: bool = true;
        /// `falcon` starts each tour from the last. Off only to measure what that buys.
        steady_tour: bool = true;
    }
    /// What the vehicle allows for.
    safety: SafetySettings {
        /// People may be about: look where it flies, and never be too fast to stop short of a walker.
        people: bool = false;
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
        /// Hover when odometry jumps by this, or by the tracking margin plus its noise if that is less, m. Above 0.5, the margin does not count.
        max_pose_jump: f64 = 0.5, 0.05..=100.0;
        /// Hover, and start again from odometry, when the vehicle is this far from its command, m. A smaller error widens the tracking margin.
        max_tracking_error: f64 = 0.5, 0.05..=100.0;
    }
}
