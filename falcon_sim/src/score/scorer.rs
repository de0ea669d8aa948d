//! Measures how much of the accessible space a flight has seen.

use std::array::from_fn;
use std::f64::consts::TAU;

use bytemuck::cast;
use falcon_planner::{Pose, Settings, Vec3};
use nalgebra::{Rotation3, Vector3};
use wide::{CmpEq, CmpLe, f32x8, i32x8};

use super::rays::{Bundle, Cone, bundles, rays};
use super::tuning::{BLOCK, RATE};
use crate::robot::Robot;
use crate::scene::Scene;
use crate::sensor::Sensor;
use crate::truth::access::accessible_space;
use crate::truth::grid::{ACCESSIBLE, BORDER, Grid, SEEN, SOLID};

/// The radius of the ball around a block, in voxels: √3 / 2 of its side, rounded up.
const BLOCK_RADIUS: f32 = BLOCK as f32 * 0.87;
/// The rays that are walked at once, with vector instructions.
const LANES: usize = 8;
/// The spread of a cone that holds every direction.
const ALL_ROUND: f32 = 2.0;
/// The steps of the R2 sequence, whose multiples cover the unit square evenly.
const R2_STEPS: [f64; 2] = [0.754_877_7, 0.569_840_3];

/// Casts the rays of an ideal sensor from the true poses through the true geometry. No planner's map is trusted.
#[derive(Clone, Debug)]
pub struct Scorer {
    grid: Grid,
    bundles: Vec<Bundle>,
    /// The sensor's range in voxels.
    reach: f64,
    /// The angle between an all-round sensor's rays, or zero.
    azimuth_step: f64,
    blocks: [usize; 3],
    /// For each block, its accessible voxels that are not seen yet.
    unseen: Vec<u8>,
    accessible: usize,
    seen: usize,
    /// For each vehicle, the voxels that it was the first to see.
    seen_first: Vec<usize>,
    next_tick: f64,
}

impl Scorer {
    /// The accessible space follows `vehicle.radius` and `map.no_fly_boxes`; the view is the robot's.
    pub fn new(scene: &Scene, robot: &Robot, settings: &Settings) -> Self {
        let grid = accessible_space(
            scene.into(),
            Some(scene.geometry()),
            settings.vehicle.radius,
            &settings.map.no_fly_boxes,
        );
        let reach = settings.sensor.range / grid.voxel;
        let rays = rays(&robot.following(settings).sensor, reach);
        let azimuth_step = match robot.sensor {
            Sensor::Camera(_) => 0.0,
            Sensor::Lidar(_) => TAU / rays[0].len() as f64,
        };
        let blocks = grid.shape.map(|side| side.div_ceil(BLOCK));

        let mut scorer = Self {
            azimuth_step,
            bundles: bundles(&rays),
            unseen: vec![0; blocks.iter().product()],
            grid,
            reach,
            blocks,
            accessible: 0,
            seen: 0,
            seen_first: Vec::new(),
            next_tick: 0.0,
        };
        for index in scorer.grid.with(ACCESSIBLE) {
            let block = scorer.block_of(index);
            scorer.unseen[block] += 1;
            scorer.accessible += 1;
        }
        scorer
    }

    /// Takes the body's true pose. Call it at 10 Hz or more; it scores ten poses a second.
    pub fn observe(&mut self, time: f64, pose: &Pose) {
        self.observe_each(time, [(0, *pose)]);
    }

    /// Takes the index and pose of each vehicle.
    pub(crate) fn observe_each(
        &mut self,
        time: f64,
        poses: impl IntoIterator<Item = (usize, Pose)>,
    ) {
        let tick = (time * RATE + 1e-6).floor();
        if tick < self.next_tick {
            return;
        }
        self.next_tick = tick + 1.0;

        for (vehicle, pose) in poses {
            let before = self.seen;
            self.look(tick, &pose);
            self.seen_first
                .resize(self.seen_first.len().max(vehicle + 1), 0);
            self.seen_first[vehicle] += self.seen - before;
        }
    }

    fn look(&mut self, tick: f64, pose: &Pose) {
        let origin = self.grid.in_voxels(&pose.translation.vector);
        if self.grid.index_at(&origin).is_none() {
            return;
        }

        let rotation = (pose.rotation.to_rotation_matrix() * self.dither(tick)).cast::<f32>();
        let targets = self.targets(&origin, &rotation);
        let bundles = std::mem::take(&mut self.bundles);
        for bundle in &bundles {
            // A ray need go no further than the farthest unseen block that its bundle points at.
            let Some(farthest) = targets
                .iter()
                .find(|target| target.cone.meets(&bundle.cone))
            else {
                continue;
            };
            let length = farthest.far.min(self.reach as f32);
            for rays in bundle.rays.chunks(LANES) {
                // A spare lane repeats the first ray.
                let directions = from_fn(|lane| rotation * rays.get(lane).unwrap_or(&rays[0]));
                self.cast(&origin, &directions, length);
            }
        }
        self.bundles = bundles;
    }

    /// A small turn, new at each tick, that fills the gaps between an all-round sensor's rays evenly.
    fn dither(&self, tick: f64) -> Rotation3<f64> {
        let [yaw, tilt] = R2_STEPS.map(|step| (tick * step).fract());
        let steps = Vec3::new((TAU * tilt).cos() / 2.0, (TAU * tilt).sin() / 2.0, yaw);
        Rotation3::new(steps * self.azimuth_step)
    }

    /// The share of the accessible space that a ray has crossed, 0 to 1.
    pub fn seen_share(&self) -> f64 {
        self.seen as f64 / self.accessible.max(1) as f64
    }

    /// The share of the accessible space that one vehicle of a team, counted from 0, was the first to see.
    pub fn share_of(&self, vehicle: usize) -> f64 {
        let seen = self.seen_first.get(vehicle).copied().unwrap_or(0);
        seen as f64 / self.accessible.max(1) as f64
    }

    /// The volume of the accessible space, m³.
    pub fn accessible_volume(&self) -> f64 {
        self.accessible as f64 * self.grid.voxel.powi(3)
    }

    /// The centres of the accessible voxels that have not been seen.
    pub fn missed(&self) -> Vec<Vec3> {
        self.grid
            .matching(ACCESSIBLE | SEEN, ACCESSIBLE)
            .map(|index| self.grid.centre(index))
            .collect()
    }

    fn block_of(&self, index: usize) -> usize {
        let [x, y, z] = self.grid.place(index).map(|at| at / BLOCK);
        (z * self.blocks[1] + y) * self.blocks[0] + x
    }

    /// The blocks in range that hold something unseen, the farthest first.
    fn targets(&self, origin: &Vec3, rotation: &Rotation3<f32>) -> Vec<Target> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let [low, high] =
                [-self.reach, self.reach].map(|offset| (origin[axis] + offset) as usize / BLOCK);
            low..self.blocks[axis].min(high + 1)
        });
        let whole_view = Cone::around(self.bundles.iter().map(|bundle| bundle.cone));

        let mut targets = Vec::new();
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let row = &self.unseen[(z * self.blocks[1] + y) * self.blocks[0]..];
            for x in xs.clone().filter(|x| row[*x] > 0) {
                let centre = Vec3::from([x, y, z].map(|at| (at as f64 + 0.5) * BLOCK as f64));
                let offset = (centre - origin).cast::<f32>();
                let distance = offset.norm().max(1e-3);
                let target = Target::new(rotation.inverse_transform_vector(&offset), distance);
                if distance - BLOCK_RADIUS <= self.reach as f32 && target.cone.meets(&whole_view) {
                    targets.push(target);
                }
            }
        }
        targets.sort_unstable_by_key(|target| std::cmp::Reverse(target.far.to_bits()));
        targets
    }

    /// Walks from voxel to voxel along some rays at once. One that has ended stays where it is.
    fn cast(&mut self, origin: &Vec3, directions: &[Vector3<f32>; LANES], length: f32) {
        let strides = self.grid.strides();
        let first = self.grid.index([0, 1, 2].map(|axis| origin[axis] as usize));
        let [mut x, mut y, mut z] = [0, 1, 2].map(|axis| {
            let along = directions.map(|direction| direction[axis]);
            Crossings::first(origin[axis], along, strides[axis])
        });

        let mut indices = i32x8::splat(first as i32);
        loop {
            let cells = i32x8::new(indices.to_array().map(|index| self.visit(index as usize)));
            let is_open: f32x8 = cast(cells.cmp_eq(i32x8::ZERO));
            let next = x.at.fast_min(y.at).fast_min(z.at);
            let goes_on = is_open & next.cmp_le(f32x8::splat(length));
            if goes_on.none() {
                return;
            }
            let along_x = goes_on & x.at.cmp_eq(next);
            let along_y = goes_on & !along_x & y.at.cmp_eq(next);
            let along_z = goes_on & !along_x & !along_y;
            indices = indices + x.pass(along_x) + y.pass(along_y) + z.pass(along_z);
        }
    }

    /// Marks a voxel as seen. Returns zero if a ray goes on through it.
    #[inline(always)]
    fn visit(&mut self, index: usize) -> i32 {
        let cell = self.grid.cells[index];
        if cell & (SOLID | BORDER | ACCESSIBLE | SEEN) == ACCESSIBLE {
            self.mark_seen(index);
        }
        i32::from(cell & (SOLID | BORDER))
    }

    #[cold]
    fn mark_seen(&mut self, index: usize) {
        let block = self.block_of(index);
        self.grid.cells[index] |= SEEN;
        self.unseen[block] -= 1;
        self.seen += 1;
    }
}

/// Where each ray next crosses into another voxel on one axis.
struct Crossings {
    at: f32x8,
    period: f32x8,
    /// What a crossing adds to the voxel's index.
    step: i32x8,
}

impl Crossings {
    #[inline]
    fn first(origin: f64, directions: [f32; LANES], stride: usize) -> Self {
        let within = (origin - (origin as usize) as f64) as f32;
        let stride = stride as i32;
        let period = f32x8::ONE / f32x8::new(directions).abs().fast_max(f32x8::splat(1e-12));
        let ahead = directions.map(|along| if along > 0.0 { 1.0 - within } else { within });
        Self {
            at: f32x8::new(ahead) * period,
            period,
            step: i32x8::new(directions.map(|along| if along > 0.0 { stride } else { -stride })),
        }
    }

    /// Takes the rays of a mask across, and returns what that adds to their indices.
    #[inline(always)]
    fn pass(&mut self, mask: f32x8) -> i32x8 {
        self.at += self.period & mask;
        self.step & cast::<_, i32x8>(mask)
    }
}

/// A block that holds something unseen.
struct Target {
    cone: Cone,
    /// The distance to its far side, in voxels.
    far: f32,
}

impl Target {
    /// `offset` leads to the block's centre, in the body frame, and is `distance` long.
    #[inline]
    fn new(offset: Vector3<f32>, distance: f32) -> Self {
        let spread = if distance > BLOCK_RADIUS {
            BLOCK_RADIUS / (distance * distance - BLOCK_RADIUS * BLOCK_RADIUS).sqrt()
        } else {
            ALL_ROUND
        };
        Self {
            cone: Cone {
                axis: offset / distance,
                spread,
            },
            far: distance + BLOCK_RADIUS,
        }
    }
}
