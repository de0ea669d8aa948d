//! Scores a sortie: what the camera would see along it, and how much of the mission that would leave.

use super::eyes::{Eyes, rough_heading};
use super::flight::Flight;
use super::remainder::Remainder;
use super::sortie::{STEPS, Sortie, TICKS, Tick, discounts, tick_length};
use super::targets::{Marks, Target};
use crate::geometry::wrap_angle;
use crate::map::LocalOccupancy;
use crate::planning::shared::Situation;

/// Space has to be seen this many ticks before the vehicle gets there. Braking needs only half as many, but
/// a vehicle that looks this far ahead is surprised less.
const FORESIGHT_TICKS: usize = 8;
/// The cost of having to stop from top speed for space that is not yet seen, s.
const STALL_COST: f64 = 0.6;
/// The cost of each radian that the camera is off the way of flight, in a step at top speed, s.
const ASIDE_COST: f64 = 0.025;
/// The cost of each radian turned, s.
const TURNING_COST: f64 = 0.01;
/// The vehicle is taken to be this much flight farther on, as it cannot turn back at once, s.
const MOMENTUM: f64 = 0.15;
/// After this many steps, coarser eyes will do.
const NEAR_STEPS: usize = 5;

pub(super) struct Rollout<'a> {
    pub situation: &'a Situation<'a>,
    pub targets: &'a [Target],
    pub walls: &'a LocalOccupancy,
    pub remainder: Remainder<'a>,
    pub tick: f64,
    flight: Flight<'a>,
    eyes: Eyes<'a>,
    discounts: [f64; TICKS],
}

/// Where the vehicle is after each step, and all that it has seen by then.
pub(super) type Sightings = [(Tick, Marks); STEPS];

impl<'a> Rollout<'a> {
    pub fn new(
        situation: &'a Situation<'a>,
        targets: &'a [Target],
        walls: &'a LocalOccupancy,
        remainder: Remainder<'a>,
    ) -> Self {
        let (flight, eyes) = (
            Flight::new(situation, targets, walls),
            Eyes::new(situation, targets, walls),
        );
        let tick = tick_length(situation.settings);
        Self {
            situation,
            targets,
            walls,
            remainder,
            tick,
            flight,
            eyes,
            discounts: discounts(),
        }
    }

    /// Brings a sortie's track up to date from tick `first` on.
    pub fn fly(&mut self, sortie: &mut Sortie, first: usize) {
        self.flight.fly(sortie, first);
        for step in first / 2..STEPS {
            let tick = &mut sortie.track[2 * step + 1];
            tick.eye = self.eyes.at(&tick.position, step >= NEAR_STEPS);
        }
    }

    /// The time that the mission has left, but for a constant, on average over the sortie. Fills in `sightings`.
    pub fn cost(&mut self, sortie: &Sortie, sightings: &mut Sightings) -> f64 {
        let penalty = self.look(sortie, sightings) + sortie.track[TICKS - 1].risk;
        let (mut total, mut weights) = (0.0, 0.0);
        for ((now, seen), weight) in sightings.iter().zip(self.discounts).skip(1).step_by(2) {
            let position = now.position + MOMENTUM * now.velocity;
            total += weight
                * self
                    .remainder
                    .time(seen, now.eye, &self.eyes.position(now.eye), &position);
            weights += weight;
        }
        total / weights + penalty
    }

    /// Turns and looks along the track, waiting wherever the way on is not yet seen. Returns the penalties.
    fn look(&self, sortie: &Sortie, sightings: &mut Sightings) -> f64 {
        let (vehicle, limits) = (&self.situation.vehicle, &self.situation.settings.vehicle);
        let (top, change) = (limits.max_yaw_rate, limits.max_yaw_acceleration * self.tick);
        let aside_cost = if self.situation.settings.sensor.is_all_round() {
            0.0
        } else {
            ASIDE_COST
        };
        let (mut yaw, mut rate, mut penalty) = (vehicle.yaw, vehicle.yaw_rate, 0.0);
        let (mut now, mut flown) = (
            Tick {
                position: vehicle.position,
                velocity: vehicle.velocity,
                ..Tick::default()
            },
            0,
        );
        let mut seen = Marks::default();
        self.eyes.look(now.eye, yaw, &mut seen);
        for (step, sighting) in sightings.iter_mut().enumerate() {
            for wanted in &sortie.yaws[2 * step..][..2] {
                let error = wrap_angle(wanted - yaw);
                let can_stop = (2.0 * limits.max_yaw_acceleration * error.abs() + change * change)
                    .sqrt()
                    - change;
                let next = can_stop
                    .min(top)
                    .copysign(error)
                    .max(rate - change)
                    .min(rate + change);
                (yaw, rate) = (wrap_angle(yaw + 0.5 * (rate + next) * self.tick), next);
                penalty += TURNING_COST * rate.abs() * self.tick;
            }
            let pace = now.velocity.norm() / limits.max_speed;
            let is_open = |tick: &Tick| tick.gate.is_none_or(|gate| gate.is_in(&seen));
            if sortie.track[2 * flown..]
                .iter()
                .take(FORESIGHT_TICKS)
                .all(is_open)
            {
                (now, flown) = (sortie.track[2 * flown + 1], flown + 1);
                penalty += aside_cost * pace * wrap_angle(yaw - rough_heading(&now.velocity)).abs();
            } else {
                now.velocity.fill(0.0);
                penalty += STALL_COST * pace * self.discounts[2 * step];
            }
            self.eyes.look(now.eye, yaw, &mut seen);
            *sighting = (now, seen);
        }
        penalty
    }
}
