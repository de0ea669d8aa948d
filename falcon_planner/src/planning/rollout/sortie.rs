//! A sortie: the next few seconds of flight and turning, in a form that small changes can improve.

use super::eyes::rough_heading;
use super::targets::Point;
use crate::geometry::Vec3;
use crate::settings::Settings;

/// The steps of a sortie. Each has two ticks of motion and one look.
pub(super) const STEPS: usize = 10;
pub(super) const TICKS: usize = 2 * STEPS;
/// In a step the vehicle flies (m) and turns (rad) this much at most.
const STEP_LENGTH: f64 = 0.8;
const STEP_ANGLE: f64 = 0.7;
/// The worth of a step beside that of the one before, as the map will have changed by then.
const DISCOUNT: f64 = 0.84;
/// The way ahead is where the vehicle will be this many ticks on.
const AHEAD_TICKS: usize = 8;

#[derive(Clone)]
pub(super) struct Sortie {
    /// The points that the vehicle chases, one after another. There is at least one.
    pub waypoints: Vec<Vec3>,
    /// For each tick, the yaw to turn to.
    pub yaws: [f64; TICKS],
    /// The motion at the end of each tick, which follows from the waypoints.
    pub track: [Tick; TICKS],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tick {
    pub position: Vec3,
    pub velocity: Vec3,
    /// The index of the waypoint that is being chased.
    pub chased: usize,
    /// What has to be seen first, if the position is not known to be safe.
    pub gate: Option<Point>,
    pub eye: usize,
    /// What brushes with walls and flight in the unknown have cost so far, s.
    pub risk: f64,
}

/// The length of a tick, s.
pub(super) fn tick_length(
    Settings {
        vehicle, sensor, ..
    }: &Settings,
) -> f64 {
    let turning = if sensor.is_all_round() {
        f64::INFINITY
    } else {
        STEP_ANGLE / vehicle.max_yaw_rate
    };
    0.5 * (STEP_LENGTH / vehicle.max_speed).min(turning)
}

/// The weight of what happens after each count of steps or ticks.
pub(super) fn discounts() -> [f64; TICKS] {
    std::array::from_fn(|count| DISCOUNT.powi(count as i32))
}

impl Sortie {
    /// It has yet to be flown.
    pub fn through(waypoints: Vec<Vec3>) -> Self {
        Self {
            waypoints,
            yaws: [0.0; TICKS],
            track: [Tick::default(); TICKS],
        }
    }

    /// What is left after some ticks. It has to be flown again.
    pub fn after(mut self, ticks: usize) -> Self {
        self.waypoints.truncate(self.track[TICKS - 1].chased + 3);
        self.waypoints.drain(..self.track[ticks].chased);
        self.yaws.copy_within(ticks.., 0);
        self
    }

    /// The first tick that a change to a waypoint affects.
    pub fn first_chase_of(&self, waypoint: usize) -> usize {
        self.track.partition_point(|tick| tick.chased < waypoint)
    }

    /// Faces the way ahead from tick `first` on, and `yaw` until there is one.
    pub fn face_ahead(&mut self, first: usize, mut yaw: f64) {
        for tick in first..TICKS {
            let ahead = self.track[(tick + AHEAD_TICKS).min(TICKS - 1)].position
                - self.track[tick].position;
            if ahead.xy().norm_squared() > 0.1 {
                yaw = rough_heading(&ahead);
            }
            self.yaws[tick] = yaw;
        }
    }
}
