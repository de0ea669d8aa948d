//! The random changes that are tried on a sortie.

use std::f64::consts::PI;

use rand::Rng;
use rand_pcg::Pcg32;

use super::eyes::rough_heading;
use super::rollout::{Rollout, Sightings};
use super::sortie::{STEPS, Sortie, TICKS, Tick};
use super::targets::{Marks, Point};
use crate::geometry::Vec3;

/// About how far a waypoint is moved across and up (m), and a yaw is turned (rad).
const NUDGE: f64 = 1.4;
const CLIMB: f64 = 0.6;
const TWIST: f64 = 0.7;
/// The shares of changes to the path that change its height, and that replace its end.
const CLIMB_SHARE: f64 = 0.15;
const REROUTE_SHARE: f64 = 0.2;
/// A new end heads for each stop that is left with this chance, and else skips it.
const EAGERNESS: f64 = 0.7;
/// It gets this many waypoints at most, on the way to this many stops, and no farther apart than this, m.
const NEW_WAYPOINTS: usize = 8;
const NEW_STOPS: usize = 4;
const LONGEST_LEG: f64 = 3.0;
/// The places of unknown space say little about the height to fly at, unless they differ by more than this, m.
const SAME_LEVEL: f64 = 0.7;
/// How many points are drawn in search of one to look at.
const DRAWS: usize = 12;

pub(super) struct Changes<'a> {
    pub rollout: Rollout<'a>,
    pub random: &'a mut Pcg32,
}

impl Changes<'_> {
    /// Changes the yaws of a run of ticks.
    pub fn change_yaws(&mut self, sortie: &mut Sortie, sightings: &Sightings) {
        let last = self.some_tick();
        let (first, yaws) = (
            last.saturating_sub(self.random.random_range(0..10)),
            &mut sortie.yaws,
        );
        match self.random.random_range(0..10) {
            0..=3 => {
                let (_, seen) = &sightings[self.random.random_range(last / 2..STEPS)];
                let yaw = self.towards_unseen(&sortie.track[last].position, seen);
                yaws[first..=last].fill(yaw.unwrap_or_else(|| self.random.random_range(-PI..PI)));
            }
            4..=6 => {
                let twist = self.about(TWIST);
                yaws[first..=last].iter_mut().for_each(|yaw| *yaw += twist);
            }
            7 => {
                let held = yaws[if self.random.random() { first } else { last }];
                yaws[first..=last].fill(held);
            }
            8 => match (
                self.random.random_range(1..4).min(TICKS - first),
                self.random.random(),
            ) {
                (sooner, true) => yaws.copy_within(first + sooner.., first),
                (later, false) => yaws.copy_within(first..TICKS - later, first + later),
            },
            _ => self.spin(yaws, first),
        }
    }

    /// A steady turn, which may go the long way round.
    fn spin(&mut self, yaws: &mut [f64; TICKS], first: usize) {
        let situation = self.rollout.situation;
        let step =
            (situation.settings.vehicle.max_yaw_rate * self.rollout.tick).copysign(self.about(1.0));
        let from = first
            .checked_sub(1)
            .map_or(situation.vehicle.yaw, |before| yaws[before]);
        // The yaw turned to stays a few ticks ahead, so that the turn does not brake for it.
        for (yaw, ticks) in yaws[first..]
            .iter_mut()
            .zip(3..self.random.random_range(7..25))
        {
            *yaw = from + step * f64::from(ticks);
        }
    }

    fn towards_unseen(&mut self, eye: &Vec3, seen: &Marks) -> Option<f64> {
        let (targets, range) = (
            self.rollout.targets,
            self.rollout.situation.settings.sensor.range,
        );
        (0..DRAWS).filter(|_| !targets.is_empty()).find_map(|_| {
            let target = self.random.random_range(0..targets.len());
            let index = self.random.random_range(0..targets[target].points.len());
            let offset = targets[target].points[index] - eye;
            (!Point::new(target, index).is_in(seen) && offset.norm() < range)
                .then(|| rough_heading(&offset))
        })
    }

    /// Moves, drops or adds waypoints, and flies the sortie again.
    pub fn change_path(&mut self, sortie: &mut Sortie, sightings: &Sightings) {
        let tick = self.some_tick();
        let Tick {
            position, chased, ..
        } = sortie.track[tick];
        let (first, waypoints) = (sortie.first_chase_of(chased), &mut sortie.waypoints);
        if self.random.random_bool(REROUTE_SHARE) {
            waypoints.splice(chased.., [position]);
            self.head_on(
                waypoints,
                &sightings[(tick / 2 + 1).min(STEPS - 1)].1,
                EAGERNESS,
            );
            self.rollout.fly(sortie, first);
            if self.random.random() {
                sortie.face_ahead(tick, self.rollout.situation.vehicle.yaw);
            }
            return;
        }
        let climb = if self.random.random_bool(CLIMB_SHARE) {
            self.about(CLIMB)
        } else {
            0.0
        };
        let nudge = Vec3::new(self.about(NUDGE), self.about(NUDGE), climb);
        match self.random.random_range(0..8) {
            0..=2 => waypoints[chased] += nudge,
            3 => waypoints[chased..]
                .iter_mut()
                .take(3)
                .for_each(|point| *point += nudge),
            4..=5 if chased + 1 < waypoints.len() => _ = waypoints.remove(chased),
            _ => waypoints.insert(chased, position + 1.5 * nudge),
        }
        self.rollout.fly(sortie, first);
    }

    /// Adds the way on along the coverage path, for a vehicle that has seen these points.
    pub fn head_on(&mut self, waypoints: &mut Vec<Vec3>, seen: &Marks, eagerness: f64) {
        let (map, most) = (self.rollout.situation.map, waypoints.len() + NEW_WAYPOINTS);
        let upcoming = self
            .rollout
            .remainder
            .upcoming(seen)
            .skip_while(|_| !self.random.random_bool(eagerness));
        for rank in upcoming.take(NEW_STOPS).collect::<Vec<usize>>() {
            let path = self
                .rollout
                .remainder
                .path(&waypoints[waypoints.len() - 1], rank);
            for (index, point) in path.iter().enumerate() {
                let last = waypoints[waypoints.len() - 1];
                if !path
                    .get(index + 1)
                    .is_some_and(|next| self.is_plain_leg(&last, next))
                {
                    let is_level = !map.is_open(point) && (point.z - last.z).abs() < SAME_LEVEL;
                    waypoints.push(if is_level {
                        point.xy().push(last.z)
                    } else {
                        *point
                    });
                }
                if waypoints.len() >= most {
                    return;
                }
            }
        }
    }

    /// Whether no wall is known on either side of the body between two points.
    fn is_plain_leg(&self, from: &Vec3, to: &Vec3) -> bool {
        let (walls, room) = (
            self.rollout.walls,
            self.rollout.situation.roadmap.route_clearance,
        );
        let side = (to - from).cross(&Vec3::z()).cap_magnitude(room);
        let is_open = |side: &Vec3| {
            walls
                .grid_point(&(from + side))
                .zip(walls.grid_point(&(to + side)))
                .is_some_and(|(a, b)| walls.is_in_sight(a, b))
        };
        (to - from).norm() < LONGEST_LEG && is_open(&side) && is_open(&-side)
    }

    /// A tick, more often an early one.
    fn some_tick(&mut self) -> usize {
        self.random
            .random_range(0..TICKS)
            .min(self.random.random_range(0..TICKS + 8))
    }

    /// A number around zero, mostly smaller than `size`.
    fn about(&mut self, size: f64) -> f64 {
        size * self.random.random_range(-1.0..1.0) * self.random.random_range(0.3..1.7)
    }
}
