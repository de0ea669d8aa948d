//! One person, and the walk that they have yet to make.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use falcon_planner::Vec3;

use super::tuning::{GIVE_WAY_DISTANCE, HEIGHT, RADIUS, SIDES};
use crate::generate::Solids;

#[derive(Clone, Debug)]
enum Action {
    Wait { seconds: f64 },
    Walk { to: Vec3, speed: f64 },
}

/// A person, 0.5 m wide and 1.7 m tall, who waits and walks as scripted and then stands for good. They stop for as long
/// as their next step would be towards a vehicle within 1.5 m. Walls do not stop them.
///
/// ```
/// use falcon_planner::Vec3;
///
/// let door = Vec3::new(5.0, 2.5, 0.0);
/// let person = falcon_sim::Person::at(door).wait(20.0).walk_to(door + Vec3::x() * 3.0, 1.4);
/// ```
#[derive(Clone, Debug)]
pub struct Person {
    pub(super) feet: Vec3,
    pub(super) gives_way: bool,
    actions: VecDeque<Action>,
    /// For how long the vehicle has kept them from their next step, s.
    pub(super) held_up: f64,
}

impl Person {
    /// The radius of the upright cylinder that a person is, m.
    pub const RADIUS: f64 = RADIUS;
    /// Its height, m.
    pub const HEIGHT: f64 = HEIGHT;

    /// Someone who stands with their feet here.
    pub fn at(feet: Vec3) -> Self {
        Self {
            feet,
            gives_way: true,
            actions: VecDeque::new(),
            held_up: 0.0,
        }
    }

    /// Then they stand for this long.
    pub fn wait(mut self, seconds: f64) -> Self {
        self.actions.push_back(Action::Wait { seconds });
        self
    }

    /// Then they walk in a straight line, at `speed` m/s.
    pub fn walk_to(mut self, feet: Vec3, speed: f64) -> Self {
        self.actions.push_back(Action::Walk { to: feet, speed });
        self
    }

    /// They walk on as if the vehicle were not there.
    pub fn heedless(mut self) -> Self {
        self.gives_way = false;
        self
    }

    pub(super) fn is_done(&self) -> bool {
        self.actions.is_empty()
    }

    pub(super) fn step(&mut self, vehicles: &[Vec3], duration: f64) {
        let is_finished = match self.actions.front_mut() {
            None => false,
            Some(Action::Wait { seconds }) => {
                *seconds -= duration;
                *seconds <= 0.0
            }
            Some(&mut Action::Walk { to, speed }) => {
                let next = self.feet + (to - self.feet).cap_magnitude(speed.max(0.0) * duration);
                if self.may_step(&self.feet, &next, vehicles) {
                    self.feet = next;
                    self.held_up = 0.0;
                } else {
                    self.held_up += duration;
                }
                (to - self.feet).norm() < 1e-9
            }
        };
        if is_finished {
            self.actions.pop_front();
        }
    }

    pub(super) fn may_step(&self, from: &Vec3, to: &Vec3, vehicles: &[Vec3]) -> bool {
        let keeps_off = |vehicle: &Vec3| {
            let before = distance_to_cylinder(from, 0.0, vehicle);
            distance_to_cylinder(to, 0.0, vehicle) >= before.min(GIVE_WAY_DISTANCE)
        };
        !self.gives_way || vehicles.iter().all(keeps_off)
    }

    /// From a point to their body.
    pub(super) fn distance(&self, point: &Vec3) -> f64 {
        distance_to_cylinder(&self.feet, RADIUS, point)
    }

    pub(super) fn draw(&self, solids: &mut Solids) {
        let outline: [Vec3; SIDES] = std::array::from_fn(|corner| {
            let angle = TAU * corner as f64 / SIDES as f64;
            self.feet + Vec3::new(angle.cos(), angle.sin(), 0.0) * RADIUS
        });
        solids.prism(&outline, Vec3::z() * HEIGHT);
    }
}

/// From a point to an upright cylinder of a person's height.
fn distance_to_cylinder(feet: &Vec3, radius: f64, point: &Vec3) -> f64 {
    let offset = point - feet;
    let beside = (offset.xy().norm() - radius).max(0.0);
    let above = offset.z - offset.z.clamp(0.0, HEIGHT);
    (beside * beside + above * above).sqrt()
}
