//! Retires viewpoints that revealed nothing or were never reached, so that every mission ends.
//!
//! Failures are remembered by where they happened, because a cluster gets a new id whenever it changes.

use rustc_hash::FxHashMap;

use crate::geometry::{Vec3, wrap_angle};
use crate::messages::{Frontier, Setpoint, Survey, Viewpoint};

/// A frontier is retired after this many failures.
const MOST_FAILURES: usize = 3;
/// A failure counts against frontiers this near to the one that failed, m.
const SAME_FRONTIER: f64 = 0.6;
/// And it bars their viewpoints this near to the one that failed, m.
const SAME_VIEWPOINT: f64 = 0.7;
/// The vehicle is at a viewpoint within this distance (m) and this far beyond its slack (rad).
const ARRIVAL_RADIUS: f64 = 0.35;
const ARRIVAL_ANGLE: f64 = 0.12;
/// How long a frontier may outlast the look at it: the frame has to be mapped, s.
const GRACE: f64 = 0.15;

/// A reprieve takes this much retired frontier for each m³ mapped (m²), and this growth since the last one.
const REPRIEVED_AREA: f64 = 0.02;
const REPRIEVE_GROWTH: f64 = 0.001;

struct Failure {
    frontier: Vec3,
    viewpoint: Vec3,
}

#[derive(Default)]
pub(crate) struct Blacklist {
    failures: Vec<Failure>,
    /// The coverage when failures were last forgotten.
    reprieved_at: f64,
    /// The frontiers that have been looked at, from where and when.
    looks: FxHashMap<u64, (Vec3, f64)>,
}

fn is_at(vehicle: &Setpoint, viewpoint: &Viewpoint) -> bool {
    (viewpoint.position - vehicle.position).norm() < ARRIVAL_RADIUS
        && wrap_angle(viewpoint.yaw - vehicle.yaw).abs() < viewpoint.yaw_slack + ARRIVAL_ANGLE
}

impl Blacklist {
    pub fn fail(&mut self, frontier: Vec3, viewpoint: Vec3) {
        self.failures.push(Failure {
            frontier,
            viewpoint,
        });
    }

    /// Notes the frontiers that have outlasted a look. `vehicle` is its motion at the survey's stamp.
    pub fn observe(&mut self, survey: &Survey, vehicle: &Setpoint) {
        let mut looks = FxHashMap::default();
        for frontier in &survey.frontiers {
            match self.looks.get(&frontier.id) {
                Some(&(viewpoint, time)) if survey.stamp - time >= GRACE => {
                    self.fail(frontier.centre, viewpoint)
                }
                Some(look) => _ = looks.insert(frontier.id, *look),
                None => {
                    let mut viewpoints = frontier
                        .viewpoints
                        .iter()
                        .filter(|viewpoint| is_at(vehicle, viewpoint));
                    let look = viewpoints.find(|viewpoint| !self.bars(frontier, viewpoint));
                    looks.extend(
                        look.map(|viewpoint| (frontier.id, (viewpoint.position, survey.stamp))),
                    );
                }
            }
        }
        self.looks = looks;
    }

    /// Gives retired frontiers another round if they are a real part of the site, and the last round showed
    /// something. In a tight space, each pass may open just a little more room to look from.
    pub fn reprieve(&mut self, retired: &[&Frontier], coverage: f64) {
        let area: f64 = retired
            .iter()
            .filter(|frontier| !frontier.viewpoints.is_empty())
            .map(|frontier| frontier.area)
            .sum();
        if area > REPRIEVED_AREA * coverage
            && coverage > self.reprieved_at * (1.0 + REPRIEVE_GROWTH)
        {
            self.failures.clear();
            self.reprieved_at = coverage;
        }
    }

    fn failures_of(&self, frontier: &Frontier) -> impl Iterator<Item = &Failure> {
        self.failures.iter().filter(|failure| {
            (failure.frontier - frontier.centre).norm_squared() < SAME_FRONTIER.powi(2)
        })
    }

    fn bars(&self, frontier: &Frontier, viewpoint: &Viewpoint) -> bool {
        self.failures_of(frontier)
            .any(|failure| (failure.viewpoint - viewpoint.position).norm() < SAME_VIEWPOINT)
    }

    /// The frontiers that are not retired, each with just the viewpoints that have not failed.
    pub fn active(&self, frontiers: &[&Frontier]) -> Vec<Frontier> {
        let frontiers = frontiers.iter().filter_map(|&frontier| {
            let (mut active, failures) = (frontier.clone(), self.failures_of(frontier).count());
            active
                .viewpoints
                .retain(|viewpoint| failures == 0 || !self.bars(frontier, viewpoint));
            (failures < MOST_FAILURES && !active.viewpoints.is_empty()).then_some(active)
        });
        frontiers.collect()
    }
}
