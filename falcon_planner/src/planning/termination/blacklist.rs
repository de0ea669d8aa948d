//! Blacklists viewpoints that revealed nothing or were never reached, so that every mission ends.
//!
//! Failures are remembered by where they happened, because a cluster gets a new id whenever it
//! changes.

use rustc_hash::FxHashMap;

use super::tuning::{
    ARRIVAL_ANGLE, ARRIVAL_RADIUS, FAILED_FRONTIER_RADIUS, FAILED_VIEWPOINT_RADIUS, GAP_RADIUS,
    MAPPING_DELAY, MOST_FAILURES, MOST_PARDONS, RETRY_AREA, RETRY_GROWTH,
};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::{Frontier, Setpoint, Survey, Viewpoint};
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct Blacklist {
    failures: Vec<Failure>,
    /// The coverage when failures were last forgotten, m³.
    coverage_at_retry: f64,
    /// The frontiers that have just been looked at, by id.
    looks: FxHashMap<u64, Look>,
    /// How often the failures that people caused have been forgiven.
    pardons: usize,
}

struct Failure {
    frontier: Vec3,
    viewpoint: Vec3,
    /// Whether someone was in the way, so that it only puts the frontier off.
    is_spoiled: bool,
}

#[derive(Clone, Copy)]
struct Look {
    viewpoint: Vec3,
    stamp: f64,
}

impl Blacklist {
    pub fn add_failure(&mut self, frontier: Vec3, viewpoint: Vec3, is_spoiled: bool) {
        self.failures.push(Failure {
            frontier,
            viewpoint,
            is_spoiled,
        });
    }

    /// Notes the frontiers that have outlasted a look. `vehicle` is its motion at `survey.stamp`.
    pub fn observe(&mut self, map: &Map, survey: &Survey, vehicle: &Setpoint, settings: &Settings) {
        let mut looks = FxHashMap::default();
        for frontier in &survey.frontiers {
            if let Some(&look) = self.looks.get(&frontier.id) {
                if survey.stamp - look.stamp >= MAPPING_DELAY {
                    let is_spoiled =
                        is_someone_between(map, &look.viewpoint, &frontier.centre, settings);
                    self.add_failure(frontier.centre, look.viewpoint, is_spoiled);
                } else {
                    looks.insert(frontier.id, look);
                }
            } else if let Some(viewpoint) = self.viewpoint_reached(frontier, vehicle) {
                let stamp = survey.stamp;
                looks.insert(frontier.id, Look { viewpoint, stamp });
            }
        }
        self.looks = looks;
    }

    /// Forgets the failures that people caused, a few times in a mission. Returns whether it did.
    pub fn pardon(&mut self) -> bool {
        let is_due =
            self.pardons < MOST_PARDONS && self.failures.iter().any(|failure| failure.is_spoiled);
        if is_due {
            self.failures.retain(|failure| !failure.is_spoiled);
            self.pardons += 1;
        }
        is_due
    }

    /// Forgets all failures if the blacklisted frontiers are a real part of the site, and the last
    /// round showed something. In a tight space, each pass may open a little more to look from.
    pub fn retry(&mut self, blacklisted: &[&Frontier], coverage: f64) {
        let area: f64 = blacklisted
            .iter()
            .filter(|frontier| !frontier.viewpoints.is_empty())
            .map(|frontier| frontier.area)
            .sum();
        if area > RETRY_AREA * coverage {
            self.retry_if_grown(coverage);
        }
    }

    /// Forgets all failures if there are any, and the last round showed something. Returns whether it did.
    pub fn retry_if_grown(&mut self, coverage: f64) -> bool {
        if coverage <= self.coverage_at_retry * (1.0 + RETRY_GROWTH) {
            return false;
        }
        self.coverage_at_retry = coverage;
        !std::mem::take(&mut self.failures).is_empty()
    }

    /// The frontiers that are not blacklisted, each with just the viewpoints that have not failed.
    pub fn active(&self, frontiers: &[&Frontier]) -> Vec<Frontier> {
        let mut active = Vec::new();
        for &frontier in frontiers {
            let failures = self.failures_of(frontier).count();
            if failures >= MOST_FAILURES {
                continue;
            }

            let mut kept = frontier.clone();
            if failures > 0 {
                kept.viewpoints
                    .retain(|viewpoint| !self.bars(frontier, viewpoint));
            }
            if !kept.viewpoints.is_empty() {
                active.push(kept);
            }
        }
        active
    }

    /// The position of the first viewpoint that the vehicle is at, of those that have not failed.
    fn viewpoint_reached(&self, frontier: &Frontier, vehicle: &Setpoint) -> Option<Vec3> {
        frontier
            .viewpoints
            .iter()
            .find(|viewpoint| is_at(vehicle, viewpoint) && !self.bars(frontier, viewpoint))
            .map(|viewpoint| viewpoint.position)
    }

    fn failures_of(&self, frontier: &Frontier) -> impl Iterator<Item = &Failure> {
        self.failures.iter().filter(|failure| {
            (failure.frontier - frontier.centre).norm_squared() < FAILED_FRONTIER_RADIUS.powi(2)
        })
    }

    fn bars(&self, frontier: &Frontier, viewpoint: &Viewpoint) -> bool {
        self.failures_of(frontier).any(|failure| {
            (failure.viewpoint - viewpoint.position).norm() < FAILED_VIEWPOINT_RADIUS
        })
    }
}

/// Whether something has moved to near the line between two points.
pub(super) fn is_someone_between(map: &Map, from: &Vec3, to: &Vec3, settings: &Settings) -> bool {
    let steps = ((to - from).norm() / GAP_RADIUS) as usize + 1;
    let mut points = (0..=steps).map(|step| from.lerp(to, step as f64 / steps as f64));
    settings.safety.people && points.any(|point| map.is_transient(&point, GAP_RADIUS))
}

fn is_at(vehicle: &Setpoint, viewpoint: &Viewpoint) -> bool {
    (viewpoint.position - vehicle.position).norm() < ARRIVAL_RADIUS
        && wrap_angle(viewpoint.yaw - vehicle.yaw).abs() < viewpoint.yaw_slack + ARRIVAL_ANGLE
}
