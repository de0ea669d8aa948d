//! Flight rule 2, checked from outside the planner: the body stays in space that the sensor's rays have crossed.
//!
//! A point has been crossed if some frame had it in view, with none of the scene in between. That does not depend on
//! where single rays fell. People, teammates and added obstacles are taken to hide nothing. A teammate's frames count,
//! whether or not the radio has carried them.

use std::collections::HashMap;

use falcon_planner::{Pose, Settings, Vec3};

use crate::geometry::Geometry;
use crate::sensor::Sensor;

/// The body is tested at the points of a lattice with this many to its radius. More find thinner unseen slices.
const POINTS_PER_RADIUS: i64 = 4;

/// Points of the lattice, as a bit for each of a cube of 4x4x4. A long flight crosses very many.
#[derive(Debug, Default)]
struct PointSet(HashMap<[i64; 3], u64>);

impl PointSet {
    fn contains(&self, point: [i64; 3]) -> bool {
        let (cube, bit) = Self::locate(point);
        self.0.get(&cube).is_some_and(|bits| bits & bit != 0)
    }

    fn insert(&mut self, point: [i64; 3]) {
        let (cube, bit) = Self::locate(point);
        *self.0.entry(cube).or_default() |= bit;
    }

    fn locate(point: [i64; 3]) -> ([i64; 3], u64) {
        let [x, y, z] = point.map(|along| along.rem_euclid(4));
        (
            point.map(|along| along.div_euclid(4)),
            1 << (x + 4 * y + 16 * z),
        )
    }
}

#[derive(Debug)]
pub(crate) struct SeenSpace {
    /// The centre of the start bubble, and the lattice's origin.
    start: Vec3,
    teammates_starts: Vec<Vec3>,
    start_bubble: f64,
    radius: f64,
    /// A map takes a whole voxel as seen if its centre is, so the body may be half a voxel's diagonal past the rays.
    allowance: f64,
    /// From the world to the sensor's true frame, for each frame so far.
    views: Vec<Pose>,
    /// How many of them the whole team has.
    shared: usize,
    /// The view that showed the last point. It most often shows the next one too.
    last_shown_by: usize,
    /// The points of the lattice that are known to have been crossed.
    crossed: PointSet,
    /// The point of the lattice that was nearest to the body's centre at the last test.
    tested_at: Option<[i64; 3]>,
}

impl SeenSpace {
    pub fn new(start: Vec3, settings: &Settings) -> Self {
        Self {
            start,
            teammates_starts: Vec::new(),
            start_bubble: settings.start_bubble_radius(),
            radius: settings.vehicle.radius,
            allowance: settings.map.voxel_size * 3f64.sqrt() / 2.0,
            views: Vec::new(),
            shared: 0,
            last_shown_by: 0,
            crossed: PointSet::default(),
            tested_at: None,
        }
    }

    pub fn add_view(&mut self, sensor_pose: &Pose) {
        self.views.push(sensor_pose.inverse());
    }

    pub fn set_teammates_starts(&mut self, starts: Vec<Vec3>) {
        self.teammates_starts = starts;
    }

    /// Takes out the views that were added since the last call of [`add_shared`](Self::add_shared).
    pub fn take_unshared(&mut self) -> Vec<Pose> {
        self.views.split_off(self.shared)
    }

    pub fn add_shared(&mut self, views: &[Pose]) {
        self.views.extend(views);
        self.shared = self.views.len();
    }

    /// How far past the allowance a body at `centre` has newly moved into unseen space, m.
    pub fn intrusion(&mut self, centre: &Vec3, sensor: &Sensor, scene: &Geometry) -> f64 {
        let spacing = self.radius / POINTS_PER_RADIUS as f64;
        let nearest = (centre - self.start).map(|at| (at / spacing).round() as i64);
        if self.tested_at == Some(nearest.into()) {
            return 0.0;
        }
        self.tested_at = Some(nearest.into());

        let mut deepest: f64 = 0.0;
        let around =
            |at: i64| at.saturating_sub(POINTS_PER_RADIUS)..=at.saturating_add(POINTS_PER_RADIUS);
        for x in around(nearest.x) {
            for y in around(nearest.y) {
                for z in around(nearest.z) {
                    let point = self.start + Vec3::new(x as f64, y as f64, z as f64) * spacing;
                    let depth = self.radius - self.allowance - (point - centre).norm();
                    if depth <= deepest || self.crossed.contains([x, y, z]) {
                        continue;
                    }
                    if self.was_crossed(&point, sensor, scene) {
                        self.crossed.insert([x, y, z]);
                    } else {
                        deepest = depth;
                    }
                }
            }
        }
        deepest
    }

    fn was_crossed(&mut self, point: &Vec3, sensor: &Sensor, scene: &Geometry) -> bool {
        let shows = |view: &Pose| {
            sensor.has_in_view(&(view.rotation * point + view.translation.vector))
                && !scene.blocks(&view.inverse().translation.vector, point)
        };
        let mut starts = self.teammates_starts.iter().chain([&self.start]);
        if starts.any(|start| (point - start).norm() <= self.start_bubble.max(self.radius))
            || self.views.get(self.last_shown_by).is_some_and(shows)
        {
            return true;
        }
        let found = self.views.iter().rposition(shows);
        self.last_shown_by = found.unwrap_or(self.last_shown_by);
        found.is_some()
    }
}
