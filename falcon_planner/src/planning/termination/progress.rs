//! Notices when a strategy gets nowhere, and then holds the vehicle to one viewpoint until that is settled.

use super::blacklist::Blacklist;
use crate::geometry::Vec3;
use crate::messages::{Viewpoint, Waypoint};
use crate::planning::shared::Situation;
use crate::search::{PathSearch, UnknownSpace};

/// The map has grown if it gains this many voxels.
const PROGRESS_VOXELS: f64 = 200.0;
/// A flight is given this many times its time at top speed, besides the time to turn round.
const SLOWNESS: f64 = 1.6;

#[derive(Clone, Copy)]
struct Commitment {
    frontier: Vec3,
    viewpoint: Viewpoint,
    deadline: f64,
}

#[derive(Default)]
pub(crate) struct Progress {
    /// Time spent exploring, so that a pause or a fault does not count against a target.
    pub clock: f64,
    coverage: f64,
    /// When the map must have grown by.
    deadline: Option<f64>,
    commitment: Option<Commitment>,
    /// Commitments that ran out since the map last grew.
    pub missed: usize,
}

impl Progress {
    /// Gives up on a viewpoint that was not reached in time.
    pub fn update(&mut self, coverage: f64, voxel_size: f64, blacklist: &mut Blacklist) {
        if coverage > self.coverage + PROGRESS_VOXELS * voxel_size.powi(3) {
            (self.coverage, self.deadline, self.commitment, self.missed) =
                (coverage, None, None, 0);
        }
        if let Some(late) = self
            .commitment
            .take_if(|commitment| self.clock > commitment.deadline)
        {
            blacklist.fail(late.frontier, late.viewpoint.position);
            self.missed += 1;
        }
    }

    /// Starts the wait for the map to grow, from the strategy's first goal since it last did.
    pub fn expect(&mut self, situation: &Situation<'_>, goal: &Vec3) {
        if self.deadline.is_none() {
            let distance = situation.distances(&[*goal])[0].unwrap_or(0.0);
            self.deadline = Some(self.clock + allowance(situation, distance));
        }
    }

    pub fn is_overdue(&self) -> bool {
        self.commitment.is_some() || self.deadline.is_some_and(|deadline| self.clock > deadline)
    }

    /// The viewpoint to which the vehicle is held: the nearest, unless it is held to one already.
    pub fn commit(&mut self, situation: &Situation<'_>) -> Option<Waypoint> {
        let stands = |held: &Commitment| {
            let mut same = situation
                .frontiers
                .iter()
                .filter(|frontier| (frontier.centre - held.frontier).norm() < 0.3);
            same.any(|frontier| {
                frontier
                    .viewpoints
                    .iter()
                    .any(|v| (v.position - held.viewpoint.position).norm() < 0.7)
            })
        };
        if self.commitment.take_if(|held| !stands(held)).is_some() {
            // The frontier is settled, so the strategy gets another chance.
            self.deadline = None;
        }
        if self.commitment.is_none() {
            let position = situation.vehicle.position;
            let mut legs = PathSearch::from_vehicle(
                situation.map,
                situation.roadmap,
                &position,
                UnknownSpace::Avoided,
            );
            let options = situation.frontiers.iter().map(|frontier| {
                let viewpoint = frontier.viewpoints[0];
                let leg = legs
                    .as_mut()
                    .and_then(|legs| legs.to(&viewpoint.position, true));
                (
                    leg.map_or((viewpoint.position - position).norm(), |leg| leg.length),
                    frontier.centre,
                    viewpoint,
                )
            });
            let (distance, frontier, viewpoint) = options.min_by(|a, b| a.0.total_cmp(&b.0))?;
            self.commitment = Some(Commitment {
                frontier,
                viewpoint,
                deadline: self.clock + 1.5 * allowance(situation, distance),
            });
        }
        self.commitment.map(|held| Waypoint {
            position: held.viewpoint.position,
            yaw: Some(held.viewpoint.yaw),
        })
    }
}

fn allowance(situation: &Situation<'_>, distance: f64) -> f64 {
    let vehicle = &situation.settings.vehicle;
    let turning = std::f64::consts::PI / vehicle.max_yaw_rate
        + vehicle.max_yaw_rate / vehicle.max_yaw_acceleration;
    SLOWNESS * distance / vehicle.max_speed.min(vehicle.max_acceleration)
        + vehicle.max_speed / vehicle.max_acceleration
        + turning
}
