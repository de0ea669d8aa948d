//! Which unknown samples are in view from where. Each small cube that a rollout visits gets one
//! camera position, with the bearing of every sample in its field. A look is then a few vector
//! comparisons, and a ray is cast only the first time that an unseen sample comes into view.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;
use wide::{CmpLe, CmpLt, f32x4, i8x16};

use super::heading::rough_headings;
use super::seen_set::{MAX_GROUP_SIZE, SeenSet};
use super::tuning::{
    FAR_CAMERA_SPACING, NEAR_CAMERA_SPACING, SAME_SIGHT_SHARE, VIEW_RANGE_MARGIN, VIEW_SIDE_MARGIN,
};
use super::unknown_samples::SampleGroup;
use crate::geometry::Vec3;
use crate::grid::{floor, set_bits};
use crate::map::{GridPoint, LocalOccupancy};
use crate::planning::shared::Situation;
use crate::sensing::FieldOfView;

/// The index of the camera position at the vehicle.
pub(super) const VEHICLE_CAMERA: usize = 0;
/// A bearing is a byte, which wraps round as an angle does.
const BEARINGS_PER_RADIAN: f64 = 256.0 / TAU;
const LANES: usize = 4;

struct CameraPosition {
    position: Vec3,
    origin: Option<GridPoint>,
    /// Its entries in [`Visibility::sights`].
    sights: std::ops::Range<usize>,
}

/// What one camera position may see of one group.
struct Sight {
    bearings: [i8x16; 2],
    group: usize,
    /// The samples that some yaw has in view, less those found to be hidden.
    possible: u32,
    /// The samples to which a ray has been cast.
    tested: u32,
}

/// A group's samples, laid out for vector instructions.
struct PackedGroup {
    /// The x, y and z of four samples at a time. They are from the vehicle, as `f32` is too coarse
    /// far from the origin.
    offsets: Vec<[f32x4; 3]>,
    grid_points: Vec<Option<GridPoint>>,
}

pub(super) struct Visibility<'a> {
    occupancy: &'a LocalOccupancy,
    groups: &'a [SampleGroup],
    packed: Vec<PackedGroup>,
    vehicle: Vec3,
    field: FieldOfView,
    range: f64,
    /// Half the view's width, rad; `None` for an all-round sensor.
    half_view: Option<f64>,
    camera_of_cube: FxHashMap<(i32, i32, i32), usize>,
    cameras: Vec<CameraPosition>,
    sights: Vec<Sight>,
    /// The samples that have stayed unknown in view from the vehicle's position.
    unrevealed: SeenSet,
}

impl<'a> Visibility<'a> {
    pub fn new(
        situation: &Situation<'a>,
        groups: &'a [SampleGroup],
        occupancy: &'a LocalOccupancy,
        faced_yaws: &[f64],
    ) -> Self {
        let sensor = &situation.settings.sensor;
        let vehicle = situation.vehicle.position;
        let half_view = 0.5 * sensor.horizontal_fov.to_radians() - VIEW_SIDE_MARGIN;
        let pack = |group: &SampleGroup| PackedGroup::of(&group.points, &vehicle, occupancy);

        let mut visibility = Self {
            occupancy,
            groups,
            packed: groups.iter().map(pack).collect(),
            vehicle,
            field: sensor.field(VIEW_RANGE_MARGIN),
            range: sensor.range,
            half_view: (!sensor.is_all_round()).then_some(half_view),
            camera_of_cube: FxHashMap::with_capacity_and_hasher(256, Default::default()),
            cameras: Vec::with_capacity(256),
            sights: Vec::with_capacity(2048),
            unrevealed: SeenSet::default(),
        };
        visibility.camera_at(&vehicle, false);

        let mut unrevealed = SeenSet::default();
        for &yaw in faced_yaws {
            visibility.look(VEHICLE_CAMERA, yaw, &mut unrevealed);
        }
        for sight in &mut visibility.sights {
            sight.possible &= !unrevealed.words[sight.group];
        }
        visibility.unrevealed = unrevealed;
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
        let cube = floor(&((position - self.vehicle) / spacing).add_scalar(0.5));
        // Near and far cubes share the table, at even and odd z.
        let key = (cube.x, cube.y, 2 * cube.z + i32::from(is_far));
        if let Some(&known) = self.camera_of_cube.get(&key) {
            return known;
        }
        self.camera_of_cube.insert(key, self.cameras.len());
        self.add_camera(position);
        self.cameras.len() - 1
    }

    /// Adds the samples in view to `seen`.
    #[inline]
    pub fn look(&mut self, camera: usize, yaw: f64, seen: &mut SeenSet) {
        let window = self
            .half_view
            .map(|half_view| Window::around(yaw, half_view));
        let camera = &self.cameras[camera];
        for sight in &mut self.sights[camera.sights.clone()] {
            let word = &mut seen.words[sight.group];
            let in_window = window.map_or(u32::MAX, |window| window.holds(&sight.bearings));
            let in_view = in_window & sight.possible & !*word;

            let untested = in_view & !sight.tested;
            if untested != 0 {
                let group = &self.packed[sight.group];
                sight.possible &= !group.hidden(untested, camera.origin, self.occupancy);
                sight.tested |= untested;
            }
            *word |= in_view & sight.possible;
        }
    }

    fn add_camera(&mut self, position: &Vec3) {
        let first = self.sights.len();
        let [x, y, z] = <[f64; 3]>::from(position - self.vehicle).map(|at| f32x4::splat(at as f32));
        let squared_range = f32x4::splat(self.field.squared_range as f32);
        let (lowest, highest) = (self.field.slopes.0 as f32, self.field.slopes.1 as f32);

        for (group, packed) in self.packed.iter().enumerate() {
            if !self.groups[group].may_be_within(self.range, position) {
                continue;
            }
            let mut possible = 0;
            let mut bearings = [[0; MAX_GROUP_SIZE / 2]; 2];
            let (quads, _) = bearings.as_flattened_mut().as_chunks_mut::<LANES>();
            for (index, (offset, quad)) in packed.offsets.iter().zip(quads).enumerate() {
                // As `FieldOfView::holds`.
                let (dx, dy, dz) = (offset[0] - x, offset[1] - y, offset[2] - z);
                let (run, rise) = (dx * dx + dy * dy, dz * dz.abs());
                let in_field = (run + rise.abs()).cmp_le(squared_range)
                    & (run * lowest).cmp_le(rise)
                    & rise.cmp_le(run * highest);
                possible |= (in_field.move_mask() as u32) << (LANES * index);

                let scaled = rough_headings(dx, dy) * BEARINGS_PER_RADIAN as f32;
                let [a, b, c, d] = scaled.fast_round_int().to_array();
                *quad = [a as i8, b as i8, c as i8, d as i8];
            }
            let to_group = (self.groups[group].centre - self.vehicle).norm();
            if (position - self.vehicle).norm() < SAME_SIGHT_SHARE * to_group {
                possible &= !self.unrevealed.words[group];
            }
            if possible != 0 {
                self.sights.push(Sight {
                    bearings: [i8x16::new(bearings[0]), i8x16::new(bearings[1])],
                    group,
                    possible,
                    tested: 0,
                });
            }
        }

        self.cameras.push(CameraPosition {
            position: *position,
            origin: self.occupancy.grid_point(position),
            sights: first..self.sights.len(),
        });
    }
}

impl PackedGroup {
    fn of(points: &[Vec3], vehicle: &Vec3, occupancy: &LocalOccupancy) -> Self {
        // The lanes past the last sample are out of any range.
        const NOWHERE: f32 = 1e6;
        let pack = |quad: &[Vec3]| {
            std::array::from_fn(|axis| {
                let along = |point: &Vec3| (point[axis] - vehicle[axis]) as f32;
                f32x4::new(std::array::from_fn(|lane| {
                    quad.get(lane).map_or(NOWHERE, along)
                }))
            })
        };
        Self {
            offsets: points.chunks(LANES).map(pack).collect(),
            grid_points: points.iter().map(|at| occupancy.grid_point(at)).collect(),
        }
    }

    /// Those of some samples that are not in sight from a point.
    fn hidden(&self, samples: u32, origin: Option<GridPoint>, occupancy: &LocalOccupancy) -> u32 {
        let mut hidden = 0;
        for index in set_bits(samples.into()) {
            let ends = origin.zip(self.grid_points[index]);
            let is_in_sight = ends.is_some_and(|(from, to)| occupancy.is_in_sight(from, to));
            hidden |= u32::from(!is_in_sight) << index;
        }
        hidden
    }
}

/// The bearings in view.
#[derive(Clone, Copy)]
struct Window {
    /// Taking this from a bearing turns the first in view into the least of all bytes.
    shift: i8x16,
    /// What the first one past the view turns into.
    end: i8x16,
}

impl Window {
    #[inline]
    fn around(yaw: f64, half_view: f64) -> Self {
        // Whole turns make it positive, so that the cast rounds down.
        const WHOLE_TURNS: f64 = (256 << 10) as f64;
        let first = ((yaw - half_view) * BEARINGS_PER_RADIAN + WHOLE_TURNS + 1.0) as i32;
        let width = (2.0 * half_view * BEARINGS_PER_RADIAN + 0.5) as u8;
        Self {
            shift: i8x16::splat(first as i8 ^ i8::MIN),
            end: i8x16::splat(width as i8 ^ i8::MIN),
        }
    }

    /// A bit for each of the bearings that is in view.
    #[inline]
    fn holds(&self, [low, high]: &[i8x16; 2]) -> u32 {
        let bits = |bearings: i8x16| (bearings - self.shift).cmp_lt(self.end).move_mask() as u32;
        bits(*low) | bits(*high) << 16
    }
}
