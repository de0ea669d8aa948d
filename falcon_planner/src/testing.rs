//! Seeded worlds and maps for the tests of every stage.

use nalgebra::{Matrix3, Rotation3, Translation3, UnitQuaternion};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::geometry::{Aabb, Pose, Vec3};
use crate::grid::{BlockBits, Index, VoxelIndex, span};
use crate::map::Map;
use crate::mapping::Mapper;
use crate::messages::{BlockUpdate, MapDelta};
use crate::search::Roadmap;
use crate::sensing::{DepthImage, Frame, Intrinsics, Measurement};
use crate::settings::Settings;

pub const CAMERA: Intrinsics = Intrinsics {
    width: 160,
    height: 120,
    fx: 95.3,
    fy: 103.9,
    cx: 79.5,
    cy: 59.5,
};

/// Solid boxes in a closed room.
pub struct World {
    pub room: Aabb,
    pub solids: Vec<Aabb>,
    pub random: Pcg64Mcg,
}

impl World {
    pub fn cluttered(seed: u64) -> Self {
        let min = Vec3::new(-3.03, 17.21, 0.07);
        let mut world = Self::empty(Aabb::new(min, min + Vec3::new(11.0, 8.0, 2.9)), seed);
        for _ in 0..8 {
            let centre = world.any_point();
            let half = Vec3::from_fn(|_, _| world.random.random_range(0.1..1.3));
            world.solids.push(Aabb::new(centre - half, centre + half));
        }
        world
    }

    pub fn empty(room: Aabb, seed: u64) -> Self {
        Self {
            room,
            solids: Vec::new(),
            random: Pcg64Mcg::seed_from_u64(seed),
        }
    }

    pub fn any_point(&mut self) -> Vec3 {
        Vec3::from_fn(|axis, _| {
            self.random
                .random_range(self.room.min[axis]..self.room.max[axis])
        })
    }

    /// The distance to the nearest solid or wall; zero or less inside one.
    pub fn clearance(&self, point: &Vec3) -> f64 {
        let to_walls = (point - self.room.min)
            .min()
            .min((self.room.max - point).min());
        self.solids
            .iter()
            .map(|solid| (solid.clamp(point) - point).norm())
            .fold(to_walls, f64::min)
    }

    pub fn open_point(&mut self, clearance: f64) -> Vec3 {
        loop {
            let point = self.any_point();
            if self.clearance(&point) > clearance {
                return point;
            }
        }
    }

    /// How many times `ray` fits between `from` and the first surface.
    pub fn cast(&self, from: &Vec3, ray: &Vec3) -> f64 {
        let slabs = |area: &Aabb| {
            let a = (area.min - from).component_div(ray);
            let b = (area.max - from).component_div(ray);
            (a.inf(&b).max(), a.sup(&b).min())
        };
        let entries = self
            .solids
            .iter()
            .map(slabs)
            .filter(|(enter, leave)| 0.0 < *enter && enter <= leave);
        entries.fold(slabs(&self.room).1, |nearest, (enter, _)| {
            nearest.min(enter)
        })
    }

    pub fn frame(&self, stamp: f64, camera_position: Vec3, yaw: f64) -> Frame {
        let optical = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[
            -Vec3::y(),
            -Vec3::z(),
            Vec3::x(),
        ]));
        let rotation =
            UnitQuaternion::from_axis_angle(&Vec3::z_axis(), yaw) * UnitQuaternion::from(optical);
        let depth = (0..CAMERA.width * CAMERA.height)
            .map(|pixel| self.cast(&camera_position, &(rotation * ray_of(pixel))) as f32);
        Frame {
            stamp,
            sensor_pose: Pose::from_parts(Translation3::from(camera_position), rotation),
            measurement: Measurement::Depth(DepthImage {
                intrinsics: CAMERA,
                depth: depth.collect(),
            }),
        }
    }

    pub fn any_frame(&mut self, stamp: f64) -> Frame {
        let camera_position = self.open_point(0.5);
        let yaw = self.random.random_range(-3.2..3.2);
        self.frame(stamp, camera_position, yaw)
    }

    /// A mapper that has had some frames from random poses.
    pub fn mapped(&mut self, frames: u32) -> Mapper {
        let mut mapper = Mapper::new(&settings(), self.room).unwrap();
        for stamp in 0..frames {
            mapper.integrate(&self.any_frame(stamp.into())).unwrap();
        }
        mapper
    }
}

/// The defaults, but with nothing taken as free unseen.
pub fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.map.start_bubble = 0.0;
    settings
}

pub fn ray_of(pixel: usize) -> Vec3 {
    let (u, v) = ((pixel % CAMERA.width) as f64, (pixel / CAMERA.width) as f64);
    Vec3::new(
        (u - CAMERA.cx) / CAMERA.fx,
        (v - CAMERA.cy) / CAMERA.fy,
        1.0,
    )
}

fn contains(set: &BlockBits, voxel: VoxelIndex) -> bool {
    set[voxel.layer()] & voxel.bit_in_layer() != 0
}

pub fn is_free(map: &Map, voxel: VoxelIndex) -> bool {
    contains(&map.voxels(map.slot(voxel.block())).free, voxel)
}

pub fn is_occupied(map: &Map, voxel: VoxelIndex) -> bool {
    contains(&map.voxels(map.slot(voxel.block())).occupied, voxel)
}

/// A map made from a snapshot of another, so that nothing in it is incremental.
pub fn rebuilt(map: &Map) -> Map {
    let mut copy = Map::new(&settings(), map.task_box()).unwrap();
    copy.apply(&map.snapshot()).unwrap();
    copy
}

pub fn roadmap_of(map: &Map) -> Roadmap {
    let mut roadmap = Roadmap::default();
    roadmap.update(map, &settings());
    roadmap
}

/// Replaces a map with a floor plan, which gives each point as `.` (free), `#` (wall) or `?` (unknown).
pub fn draw(map: &mut Map, stamp: f64, plan: impl Fn(f64, f64) -> char) {
    let task_box = map.task_box();
    let block = |index: Index| {
        let state = |word, bit| match map.voxel_centre(index.into(), word, bit) {
            point if task_box.contains(&point) => plan(point.x, point.y),
            _ => '#',
        };
        let words = |kind| {
            std::array::from_fn(|word| {
                (0..64)
                    .map(|bit| u64::from(state(word, bit) == kind) << bit)
                    .sum()
            })
        };
        BlockUpdate {
            index: index.into(),
            free: words('.'),
            occupied: words('#'),
        }
    };
    let snapshot = MapDelta {
        sequence: 0,
        stamp,
        is_snapshot: true,
        blocks: span(Index::zeros(), map.grid.blocks.add_scalar(-1))
            .map(block)
            .collect(),
        updated_box: None,
    };
    map.apply(&snapshot).unwrap();
}
