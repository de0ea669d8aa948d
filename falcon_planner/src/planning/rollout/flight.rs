//! Predicts where a sortie's waypoints take the vehicle: a point mass that chases them, and slides along walls.
//!
//! It may go on into unknown space. Only the part in space seen free is ever handed to the trajectory stage.

use rustc_hash::FxHashMap;

use super::sortie::{Sortie, TICKS, Tick, discounts, tick_length};
use super::targets::{self, Point, Target};
use crate::geometry::{Aabb, Vec3};
use crate::map::LocalOccupancy;
use crate::planning::shared::Situation;

/// The share of the acceleration limit that a trajectory gets out of it.
const ACCELERATION_USED: f64 = 0.97;
/// A waypoint is passed within this distance (m), and this much more flight (s).
const PASSING_DISTANCE: f64 = 0.2;
const PASSING_TIME: f64 = 0.35;
/// Unknown space is taken to open when a target's point this near to it is seen, m.
const GATE_REACH: f64 = 1.4;
/// The cost of each metre that a wall pushes the vehicle aside, of running into one at top speed, and of a tick
/// in unknown space, s.
const PUSH_COST: f64 = 0.5;
const CRASH_COST: f64 = 0.3;
const UNSEEN_COST: f64 = 0.02;

pub(super) struct Flight<'a> {
    situation: &'a Situation<'a>,
    targets: &'a [Target],
    walls: &'a LocalOccupancy,
    /// Where the vehicle's centre may be.
    inside: Aabb,
    tick: f64,
    discounts: [f64; TICKS],
    /// The gate of each node of the roadmap.
    gates: FxHashMap<[i32; 3], Option<Point>>,
}

impl<'a> Flight<'a> {
    pub fn new(
        situation: &'a Situation<'a>,
        targets: &'a [Target],
        walls: &'a LocalOccupancy,
    ) -> Self {
        let (map, task_box) = (situation.map, situation.map.task_box());
        let inside = task_box.grown(-(2.0 * map.voxel_size()).min(0.45 * task_box.size().min()));
        let tick = tick_length(situation.settings);
        Self {
            situation,
            targets,
            walls,
            inside,
            tick,
            discounts: discounts(),
            gates: FxHashMap::default(),
        }
    }

    /// Lays the sortie's track from tick `first` on.
    pub fn fly(
        &mut self,
        Sortie {
            waypoints, track, ..
        }: &mut Sortie,
        first: usize,
    ) {
        let (vehicle, limits) = (&self.situation.vehicle, &self.situation.settings.vehicle);
        let start = Tick {
            position: vehicle.position,
            velocity: vehicle.velocity,
            ..Tick::default()
        };
        let mut now = first.checked_sub(1).map_or(start, |before| track[before]);
        let (acceleration, last) = (
            ACCELERATION_USED * limits.max_acceleration,
            waypoints.len() - 1,
        );
        for (index, tick) in track.iter_mut().enumerate().skip(first) {
            let reach = PASSING_DISTANCE + PASSING_TIME * now.velocity.norm();
            let is_passed = |point: &&Vec3| (*point - now.position).norm_squared() < reach * reach;
            now.chased += waypoints[now.chased..last]
                .iter()
                .take_while(is_passed)
                .count();
            let aim = waypoints[now.chased] - now.position;
            let (distance, mut speed) = (aim.norm().max(1e-9), limits.max_speed);
            if now.chased == last {
                speed = speed
                    .min((acceleration * distance).sqrt())
                    .min(0.5 * distance / self.tick);
            }
            let change =
                (aim * (speed / distance) - now.velocity).cap_magnitude(acceleration * self.tick);
            now.risk += self.discounts[index] * self.advance(&mut now, &change);
            *tick = now;
        }
    }

    /// Moves on by a tick in which the velocity is to change by `change`, and returns the risk of that.
    fn advance(&mut self, now: &mut Tick, change: &Vec3) -> f64 {
        let wanted = now.position + (now.velocity + 0.5 * change) * self.tick;
        let Some((position, gate)) = self.footing(self.inside.clamp(&wanted)) else {
            let speed = std::mem::take(&mut now.velocity).norm();
            return CRASH_COST * speed / self.situation.settings.vehicle.max_speed;
        };
        (now.position, now.velocity, now.gate) = (position, now.velocity + change, gate);
        let (push, unseen) = (
            position - wanted,
            if gate.is_some() { UNSEEN_COST } else { 0.0 },
        );
        if push == Vec3::zeros() {
            return unseen;
        }
        now.velocity -= push * (push.dot(&now.velocity).min(0.0) / push.norm_squared());
        unseen + PUSH_COST * push.norm()
    }

    /// Where the vehicle ends up if it heads for a point, and what it has to see first. `None` if there is no room.
    fn footing(&mut self, mut point: Vec3) -> Option<(Vec3, Option<Point>)> {
        let Situation { map, roadmap, .. } = self.situation;
        let fits = |point: &Vec3| roadmap.fits(map.distance_code(map.grid.voxel_at(point)));
        if fits(&point) {
            return Some((point, None));
        }
        let (least, enough) = (
            roadmap.route_clearance,
            roadmap.route_clearance + 0.5 * map.voxel_size(),
        );
        let into_the_known = move || {
            let (room, slope) = map.clearance_slope(&point);
            let pushed = point + slope * (enough - room).max(0.0);
            (room > 0.4 * least && fits(&pushed)).then_some((pushed, None))
        };
        if let Some(wall) = self.walls.nearest(&point, enough) {
            let (known, distance) = (into_the_known(), (point - wall).norm());
            if known.is_some() || distance < 0.6 * least {
                return known;
            }
            point += (point - wall) * (least / distance - 1.0).max(0.0);
        }
        let gate = self.gates.entry(roadmap.node_at(&point).into());
        let gate =
            *gate.or_insert_with(|| targets::nearest_point(self.targets, &point, GATE_REACH));
        gate.map(|gate| (point, Some(gate))).or_else(into_the_known)
    }
}
