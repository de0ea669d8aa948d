//! Notices when a strategy gets nowhere, and then holds the vehicle to one viewpoint until that is
//! settled.

use std::f64::consts::PI;

use super::blacklist::{Blacklist, is_someone_between};
use super::tuning::{
    COMMITMENT_TIME_FACTOR, COMMITTED_FRONTIER_RADIUS, COMMITTED_VIEWPOINT_RADIUS,
    FLIGHT_TIME_FACTOR, FRUITFUL_SHARE, FRUITFUL_VOLUME, MOST_FRUITLESS_COMMITMENTS,
    PROGRESS_VOXELS, SILENT_PROGRESS_VOXELS, STALL_RADIUS,
};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, Viewpoint, Waypoint};
use crate::planning::shared::{Situation, least_by, waypoint_at};
use crate::search::UnknownSpace;
use crate::settings::{Settings, VehicleSettings};
use crate::trajectory::Lookout;

#[derive(Default)]
pub(super) struct Progress {
    /// Time spent exploring, so that a pause or a fault uses up no deadline, s.
    clock: f64,
    /// The coverage when the map last grew, m³.
    coverage: f64,
    /// When the map must have grown by.
    deadline: Option<f64>,
    /// Where the vehicle has been since the map last grew, if readings are missing.
    stay: Option<Stay>,
    commitment: Option<Commitment>,
    missed: usize,
    trickle: Trickle,
}

/// The commitments since the map last grew by much. A little growth may go on for ever, as noise wears surfaces away.
#[derive(Clone, Copy, Default)]
struct Trickle {
    /// The coverage when it began, m³.
    coverage: f64,
    commitments: usize,
}

/// A point that the vehicle has not got far from.
#[derive(Clone, Copy)]
struct Stay {
    position: Vec3,
    /// When it must have left by.
    deadline: f64,
}

/// The viewpoint to which the vehicle is held.
#[derive(Clone, Copy)]
struct Commitment {
    frontier: Vec3,
    viewpoint: Viewpoint,
    deadline: f64,
}

impl Progress {
    pub fn advance_clock(&mut self, elapsed: f64) {
        self.clock += elapsed;
    }

    /// How many commitments have run out since the map last grew.
    pub fn missed(&self) -> usize {
        self.missed
    }

    /// Whether one commitment after another has added little to the map.
    pub fn is_trickling(&self) -> bool {
        self.trickle.commitments >= MOST_FRUITLESS_COMMITMENTS
    }

    /// Forgets the commitments that ran out.
    pub fn pardon(&mut self) {
        self.missed = 0;
    }

    /// Starts afresh if the map has grown, and gives up on a viewpoint not reached in time.
    pub fn update(
        &mut self,
        map: &Map,
        vehicle: &Vec3,
        lacks_readings: bool,
        blacklist: &mut Blacklist,
        settings: &Settings,
    ) {
        let coverage = map.coverage();
        let least_growth = if lacks_readings {
            SILENT_PROGRESS_VOXELS
        } else {
            PROGRESS_VOXELS
        };
        if coverage > self.coverage + least_growth * map.voxel_size().powi(3) {
            *self = Self {
                clock: self.clock,
                coverage,
                trickle: self.trickle,
                ..Self::default()
            };
        }
        if coverage > self.trickle.coverage + FRUITFUL_VOLUME.min(FRUITFUL_SHARE * coverage) {
            self.trickle = Trickle {
                coverage,
                commitments: 0,
            };
        }

        let has_left = |stay: Stay| (stay.position - vehicle).norm() > STALL_RADIUS;
        if lacks_readings && self.stay.is_none_or(has_left) {
            self.stay = Some(Stay {
                position: *vehicle,
                deadline: self.clock + time_allowed(STALL_RADIUS, &settings.vehicle),
            });
        }

        if let Some(commitment) = self.commitment
            && self.clock > commitment.deadline
        {
            let viewpoint = commitment.viewpoint.position;
            let is_spoiled = is_someone_between(map, vehicle, &viewpoint, settings);
            blacklist.add_failure(commitment.frontier, viewpoint, is_spoiled);
            self.commitment = None;
            self.missed += 1;
        }
    }

    /// Starts the wait for the map to grow, from the strategy's first goal since it last did.
    pub fn expect_growth_at(&mut self, situation: &Situation<'_>, goal: &Vec3) {
        if self.deadline.is_none() {
            let distance = situation.distances(&[*goal])[0].unwrap_or(0.0);
            self.deadline = Some(self.clock + time_to_reach(situation, goal, distance));
        }
    }

    pub fn is_overdue(&self) -> bool {
        let has_stalled = self.stay.is_some_and(|stay| self.clock > stay.deadline);
        has_stalled
            || self.commitment.is_some()
            || self.deadline.is_some_and(|deadline| self.clock > deadline)
    }

    /// Keeps the commitment if it still stands, and otherwise makes one to the nearest frontier.
    pub fn commit(&mut self, situation: &Situation<'_>) -> Option<Waypoint> {
        if let Some(commitment) = self.commitment
            && !commitment.stands(situation.frontiers)
        {
            // The frontier is settled, so the strategy gets another chance.
            self.commitment = None;
            self.deadline = None;
            self.stay = None;
        }

        if self.commitment.is_none() {
            self.commitment = Commitment::to_nearest(situation, self.clock);
            self.trickle.commitments += 1;
        }
        self.commitment.map(|held| waypoint_at(&held.viewpoint))
    }
}

impl Commitment {
    fn to_nearest(situation: &Situation<'_>, clock: f64) -> Option<Self> {
        let mut search = situation.search_from_vehicle(UnknownSpace::Avoided);
        let distances = situation.frontiers.iter().map(|frontier| {
            let position = frontier.viewpoints[0].position;
            let path = search
                .as_mut()
                .and_then(|search| search.to(&position, true));
            let straight = (position - situation.vehicle.position).norm();
            (frontier, path.map_or(straight, |path| path.length))
        });
        let (frontier, distance) = least_by(distances, |&(_, distance)| distance)?;

        let allowed = time_to_reach(situation, &frontier.viewpoints[0].position, distance);
        Some(Self {
            frontier: frontier.centre,
            viewpoint: frontier.viewpoints[0],
            deadline: clock + COMMITMENT_TIME_FACTOR * allowed,
        })
    }

    /// Whether its frontier and viewpoint are still there.
    fn stands(&self, frontiers: &[Frontier]) -> bool {
        frontiers
            .iter()
            .filter(|frontier| (frontier.centre - self.frontier).norm() < COMMITTED_FRONTIER_RADIUS)
            .flat_map(|frontier| &frontier.viewpoints)
            .any(|viewpoint| {
                (viewpoint.position - self.viewpoint.position).norm() < COMMITTED_VIEWPOINT_RADIUS
            })
    }
}

/// The time that is allowed for a way of some length to a goal, s. Among people, a steep one is flown at a creep.
pub(super) fn time_to_reach(situation: &Situation<'_>, goal: &Vec3, distance: f64) -> f64 {
    let offset = goal - situation.vehicle.position;
    let creeping =
        Lookout::new(situation.settings).map_or(0.0, |lookout| lookout.creeping_time(&offset));
    time_allowed(distance, &situation.settings.vehicle) + creeping
}

/// The time to fly a distance, to get up to speed and to turn round, s.
fn time_allowed(distance: f64, limits: &VehicleSettings) -> f64 {
    // A sluggish vehicle is counted at the speed that it reaches in a second.
    let speed = limits.max_speed.min(limits.max_acceleration);
    let flying = FLIGHT_TIME_FACTOR * distance / speed;
    let accelerating = limits.max_speed / limits.max_acceleration;
    let turning = PI / limits.max_yaw_rate + limits.max_yaw_rate / limits.max_yaw_acceleration;
    flying + accelerating + turning
}
