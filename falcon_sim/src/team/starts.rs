//! Checks the starts that a user gives, or chooses them near the scene's.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::f64::consts::TAU;

use falcon_planner::{Settings, TeamSettings, Vec3};

use super::tuning::{
    CLIMB_COST, HEADINGS, LEAST_START_SPACING, MAX_PLACES, PITCH, START_GAP, START_ROOM, WAY_ROOM,
};
use crate::error::{Error, show_box, show_point};
use crate::scene::Scene;
use crate::simulator::{START_JITTER, Start};
use crate::truth::access::Site;
use crate::truth::starts_in_a_solid;

/// The given starts, each facing as the scene's does.
pub(super) fn checked(
    scene: &Scene,
    settings: &Settings,
    positions: &[Vec3],
) -> Result<Vec<Start>, Error> {
    let (task_box, spacing) = (scene.task_box(), TeamSettings::least_spacing(settings));
    for (index, &start) in positions.iter().enumerate() {
        let refuse = |cause: String| {
            let (number, start) = (index + 1, show_point(&start));
            Err(Error::BadTeam(format!(
                "the start of vehicle {number}, {start}, {cause}"
            )))
        };

        if !task_box.contains(&start) {
            return refuse(format!("is outside the task box {}", show_box(&task_box)));
        }
        let overlaps = |other: &Vec3| (other - start).xy().norm() < spacing - 1e-9;
        if let Some(other) = positions[..index].iter().position(overlaps) {
            return refuse(format!(
                "overlaps that of vehicle {}: starts must be {spacing:.2} m apart, seen from above",
                other + 1
            ));
        }
        let model = scene.model();
        if starts_in_a_solid(Site {
            model,
            task_box,
            start,
        }) {
            return refuse("is inside a wall or another closed solid; move it".into());
        }
    }

    let yaw = scene.start_yaw();
    Ok(positions
        .iter()
        .map(|&position| Start { position, yaw })
        .collect())
}

/// The scene's start, and then the nearest places by flight that have room. There are fewer than `count` if no more do.
pub(super) fn chosen(scene: &Scene, settings: &Settings, count: usize) -> Vec<Start> {
    let room = Room { scene, settings };
    let mut starts = vec![Start {
        position: scene.start(),
        yaw: scene.start_yaw(),
    }];

    let mut queue = BinaryHeap::from([Reverse((0, [0; 3]))]);
    let mut tried = HashSet::new();
    while starts.len() < count
        && tried.len() < MAX_PLACES
        && let Some(Reverse((cost, place))) = queue.pop()
    {
        let position = scene.start() + Vec3::from(place.map(f64::from)) * PITCH;
        let is_first = tried.is_empty();
        if !tried.insert(place) || !(is_first || room.lets_through(&position)) {
            continue;
        }
        starts.extend(room.start_at(position, &starts));

        for (axis, step) in [(0, 1), (1, 1), (2, CLIMB_COST)] {
            for sign in [-1, 1] {
                let mut next: [i32; 3] = place;
                next[axis] += sign;
                queue.push(Reverse((cost + step, next)));
            }
        }
    }
    starts
}

/// Says where a body has room.
struct Room<'a> {
    scene: &'a Scene,
    settings: &'a Settings,
}

impl Room<'_> {
    fn is_clear(&self, point: &Vec3, room: f64) -> bool {
        let clearance = (self.settings.vehicle.radius + room).max(PITCH);
        let mut no_fly_boxes = self.settings.map.no_fly_boxes.iter();
        self.scene.clearance(point) >= clearance
            && !no_fly_boxes.any(|area| area.grown(clearance).contains(point))
    }

    fn lets_through(&self, point: &Vec3) -> bool {
        self.scene.task_box().contains(point) && self.is_clear(point, WAY_ROOM)
    }

    /// A start that is clear of the scene and of the others, and so is the tube ahead that it takes as free.
    fn start_at(&self, position: Vec3, others: &[Start]) -> Option<Start> {
        let spacing = TeamSettings::least_spacing(self.settings) + START_GAP;
        let spacing = spacing.max(LEAST_START_SPACING);
        let is_apart = |other: &Start| {
            (other.position - position).xy().norm() >= spacing - 1e-9
                && !self.is_in_tube(other, &position)
        };
        // The seed must not push a start against the box, which would bring it nearer to the next.
        let inside = self.scene.task_box().grown(-START_JITTER);
        let is_level_inside = inside.clamp(&position).xy() == position.xy();
        if !(is_level_inside
            && others.iter().all(is_apart)
            && self.is_clear(&position, START_ROOM + START_JITTER))
        {
            return None;
        }

        let turns = (0..HEADINGS).map(|turn| TAU * f64::from(turn) / f64::from(HEADINGS));
        let mut headings = turns.map(|turn| Start {
            position,
            yaw: self.scene.start_yaw() + turn,
        });
        headings.find(|start| {
            let is_in_the_way = |other: &Start| self.is_in_tube(start, &other.position);
            self.tube(start)
                .all(|point| self.is_clear(&point, START_ROOM))
                && !others.iter().any(is_in_the_way)
        })
    }

    /// Points along the axis of the tube ahead of a start.
    fn tube(&self, start: &Start) -> impl Iterator<Item = Vec3> {
        let length = self.settings.start_bubble_radius();
        let (position, ahead) = (
            start.position,
            Vec3::new(start.yaw.cos(), start.yaw.sin(), 0.0),
        );
        let points = (length / PITCH).ceil() as u32;
        (1..=points).map(move |point| position + ahead * (f64::from(point) * PITCH).min(length))
    }

    fn is_in_tube(&self, start: &Start, body: &Vec3) -> bool {
        let width = 2.0 * self.settings.vehicle.radius + START_ROOM;
        self.tube(start)
            .any(|point| (point - body).xy().norm() < width)
    }
}
