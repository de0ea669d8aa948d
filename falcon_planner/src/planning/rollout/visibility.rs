//! Which unknown samples are in view from where. Rays are cast once for each small cube that a
//! rollout visits; a look in any direction from there is then a few bit operations.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::heading::rough_heading;
use super::seen_set::SeenSet;
use super::tuning::{
    BEARINGS, FAR_CAMERA_SPACING, MAX_SAMPLE_GROUPS, NEAR_CAMERA_SPACING, VIEW_RANGE_MARGIN,
    VIEW_SIDE_MARGIN,
};
use super::unknown_samples::SampleGroup;
use crate::geometry::Vec3;
use crate::grid::{floor, set_bits};
use crate::map::{GridPoint, LocalOccupancy};
use crate::planning::shared::Situation;
use crate::sensing::FieldOfView;

/// The index of the camera position at the vehicle.
pub(super) const VEHICLE_CAMERA: usize = 0;

struct CameraPosition {
    position: Vec3,
    /// For each bearing, the samples in sight on all lower bearings.
    in_sight_below: [SeenSet; BEARINGS + 1],
}

pub(super) struct Visibility<'a> {
    occupancy: &'a LocalOccupancy,
    groups: &'a [SampleGroup],
    /// Where each sample of each group lies in the occupancy grid.
    grid_points: Vec<Vec<Option<GridPoint>>>,
    field: FieldOfView,
    range: f64,
    /// The view's width, in bearings.
    width: usize,
    camera_of_cube: FxHashMap<[i32; 3], usize>,
    cameras: Vec<CameraPosition>,
}

impl<'a> Visibility<'a> {
    pub fn new(
        situation: &Situation<'a>,
        groups: &'a [SampleGroup],
        occupancy: &'a LocalOccupancy,
    ) -> Self {
        let sensor = &situation.settings.sensor;
        let view_angle = if sensor.is_all_round() {
            TAU
        } else {
            sensor.horizontal_fov.to_radians() - 2.0 * VIEW_SIDE_MARGIN
        };
        let width = (view_angle / TAU * BEARINGS as f64).round() as usize;
        let grid_points_of = |group: &SampleGroup| {
            let points = group.points.iter();
            points.map(|point| occupancy.grid_point(point)).collect()
        };

        let mut visibility = Self {
            occupancy,
            groups,
            grid_points: groups.iter().map(grid_points_of).collect(),
            field: sensor.field(VIEW_RANGE_MARGIN),
            range: sensor.range,
            width: width.clamp(1, BEARINGS),
            camera_of_cube: FxHashMap::from_iter([([0; 3], VEHICLE_CAMERA)]),
            cameras: Vec::with_capacity(128),
        };
        visibility.add_camera(&situation.vehicle.position);
        visibility
    }

    pub fn position(&self, camera: usize) -> Vec3 {
        self.cameras[camera].position
    }

    /// The camera position that stands for a point. The first point in a cube gets an exact one.
    pub fn camera_at(&mut self, position: &Vec3, is_far: bool) -> usize {
        let spacing = if is_far {
            FAR_CAMERA_SPACING
        } else {
            NEAR_CAMERA_SPACING
        };
        let offset = position - self.position(VEHICLE_CAMERA);
        let cube = floor(&(offset / spacing).add_scalar(0.5));
        // Near and far cubes share the table, at even and odd z.
        let key = [cube.x, cube.y, 2 * cube.z + i32::from(is_far)];

        let next = self.cameras.len();
        let camera = *self.camera_of_cube.entry(key).or_insert(next);
        if camera == next {
            self.add_camera(position);
        }
        camera
    }

    /// Adds the samples in view to `seen`.
    #[inline]
    pub fn look(&self, camera: usize, yaw: f64, seen: &mut SeenSet) {
        let half_width = (0.5 * self.width as f64 - 0.5) * (TAU / BEARINGS as f64);
        let first = bearing_of(yaw - half_width);
        let end = first + self.width;

        let below = &self.cameras[camera].in_sight_below;
        let below_first = &below[first].words;
        let below_end = &below[end.min(BEARINGS)].words;
        let wrapped_round = &below[end.saturating_sub(BEARINGS)].words;
        for group in 0..MAX_SAMPLE_GROUPS {
            seen.words[group] |= (below_end[group] & !below_first[group]) | wrapped_round[group];
        }
    }

    /// Casts a ray from a position to each sample that some yaw has in view.
    fn add_camera(&mut self, position: &Vec3) {
        let camera = self.cameras.len();
        self.cameras.push(CameraPosition {
            position: *position,
            in_sight_below: [SeenSet::default(); BEARINGS + 1],
        });
        let Some(origin) = self.occupancy.grid_point(position) else {
            return;
        };

        // Each sample goes into the set after its own bearing.
        let sets = &mut self.cameras[camera].in_sight_below;
        for (number, group) in self.groups.iter().enumerate() {
            if !group.may_be_within(self.range, position) {
                continue;
            }

            // As bits, so that this test needs no branch.
            let mut in_field = 0;
            for point in group.points.iter().rev() {
                in_field = (in_field << 1) | u64::from(self.field.holds(&(point - position)));
            }

            for index in set_bits(in_field) {
                let sample = self.grid_points[number][index];
                let is_in_sight =
                    sample.is_some_and(|sample| self.occupancy.is_in_sight(origin, sample));
                let bearing = bearing_of(rough_heading(&(group.points[index] - position)));
                sets[bearing + 1].words[number] |= u32::from(is_in_sight) << index;
            }
        }

        // Each set then takes in all those before it.
        let mut union = [0; MAX_SAMPLE_GROUPS];
        for set in sets {
            union = std::array::from_fn(|group| union[group] | set.words[group]);
            set.words = union;
        }
    }
}

/// The sector that holds a yaw.
fn bearing_of(yaw: f64) -> usize {
    // Whole turns make it positive, so that the cast rounds down.
    let whole_turns = (BEARINGS << 20) as f64;
    (yaw * (BEARINGS as f64 / TAU) + whole_turns) as i32 as usize % BEARINGS
}
