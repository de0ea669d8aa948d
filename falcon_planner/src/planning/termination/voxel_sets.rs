//! The sets of voxels that tell where the body fits and where it can get to. Each is worked out when first needed.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::body::Body;
use super::flood::{Flood, all_but, both, either};
use super::tuning::TOP_LAYER;
use super::ways::Ways;
use crate::geometry::{Aabb, Vec3};
use crate::grid::{BLOCK, BlockBits, BlockIndex};
use crate::map::Map;
use crate::settings::Settings;

/// A set of voxels that is worked out for a block when it is first needed.
#[derive(Default)]
struct Cache(RefCell<FxHashMap<BlockIndex, BlockBits>>);

impl Cache {
    fn get(&self, block: BlockIndex, work_out: impl FnOnce() -> BlockBits) -> BlockBits {
        *self.0.borrow_mut().entry(block).or_insert_with(work_out)
    }
}

/// Where one shape of the body fits, and where it could get to with its centre in space seen free.
pub(super) struct Fit {
    pub body: Body,
    positions: Cache,
    reach: OnceCell<Flood>,
}

impl Fit {
    fn new(body: Body) -> Self {
        Self {
            body,
            positions: Cache::default(),
            reach: OnceCell::new(),
        }
    }
}

/// For one map and one position of the vehicle.
pub(super) struct VoxelSets<'a> {
    map: &'a Map,
    settings: &'a Settings,
    vehicle: Vec3,
    pub ball: Fit,
    pub pointed: Fit,
    /// The body with the room that a route needs.
    pub padded: Fit,
    flyable: Cache,
    roomy: Cache,
    vehicle_reach: OnceCell<Flood>,
    /// For a body that passes through whatever has come into free space.
    past_people: Fit,
    ways_to_reach: OnceCell<Ways>,
    ways_past_people: OnceCell<Ways>,
}

impl<'a> VoxelSets<'a> {
    pub fn new(map: &'a Map, settings: &'a Settings, vehicle: Vec3) -> Self {
        let ball = Body::new(settings.vehicle.radius, map.voxel_size());
        Self {
            map,
            settings,
            vehicle,
            pointed: Fit::new(ball.pointed()),
            padded: Fit::new(Body::new(settings.roadmap_clearance(), map.voxel_size())),
            past_people: Fit::new(ball.pointed()),
            ball: Fit::new(ball),
            flyable: Cache::default(),
            roomy: Cache::default(),
            vehicle_reach: OnceCell::new(),
            ways_to_reach: OnceCell::new(),
            ways_past_people: OnceCell::new(),
        }
    }

    /// The ways along free space to where the vehicle can fly.
    pub fn ways_to_reach(&self) -> &Ways {
        self.ways_to_reach
            .get_or_init(|| Ways::to(self.vehicle_reach(), |block| self.free(block)))
    }

    /// The ways there that the bare body could take if nobody had come.
    pub fn ways_past_people(&self) -> &Ways {
        let open = |block| self.open_past_people(block);
        self.ways_past_people
            .get_or_init(|| Ways::to(self.vehicle_reach(), open))
    }

    fn open_past_people(&self, block: BlockIndex) -> BlockBits {
        let fit = &self.past_people;
        let positions = fit.positions.get(block, || {
            let obstacles =
                |other| both(self.occupied(other), all_but(self.map.ever_free_in(other)));
            fit.body.positions(block, obstacles)
        });
        let ever_free = both(self.map.ever_free_in(block), self.in_box(block));
        both(positions, ever_free)
    }

    pub fn reach_of<'f>(&self, fit: &'f Fit) -> &'f Flood {
        fit.reach.get_or_init(|| {
            self.flood_from_vehicle(|block| {
                let in_free_space = both(self.fitting(fit, block), self.free(block));
                either(in_free_space, self.flyable(block))
            })
        })
    }

    /// Where the vehicle can fly to.
    pub fn vehicle_reach(&self) -> &Flood {
        self.vehicle_reach
            .get_or_init(|| self.flood_from_vehicle(|block| self.flyable(block)))
    }

    fn flood_from_vehicle(&self, allowed: impl Fn(BlockIndex) -> BlockBits) -> Flood {
        // The vehicle may be too close to something.
        let own = self.map.grid.voxel_at(&self.vehicle);
        let way_out =
            Flood::starting_at(own).seek(&allowed, |block| self.free(block), BLOCK as usize);

        let mut flood = Flood::starting_at(way_out.unwrap_or(own));
        while flood.step(&allowed) {}
        flood
    }

    /// The voxels that have room for a route. The roadmap is laid on the same ones.
    fn flyable(&self, block: BlockIndex) -> BlockBits {
        self.flyable.get(block, || {
            let least_code = self.map.code_of(self.settings.roadmap_clearance());
            let mut clear = [0; 8];
            let codes = self.map.distance_codes(self.map.slot(block));
            for (number, code) in codes.iter().enumerate() {
                clear[number >> 6] |= u64::from(*code >= least_code) << (number & 63);
            }
            let in_doorway = self.map.doorway_voxels_in(block);
            both(either(clear, in_doorway), self.in_box(block))
        })
    }

    /// The voxels at which the body touches nothing that is known.
    pub fn fitting(&self, fit: &Fit, block: BlockIndex) -> BlockBits {
        fit.positions.get(block, || {
            let obstacles = |other| either(self.occupied(other), self.barred(other));
            both(fit.body.positions(block, obstacles), self.in_box(block))
        })
    }

    /// The voxels at which the body is wholly in the unknown space of the task box.
    pub fn roomy(&self, block: BlockIndex) -> BlockBits {
        self.roomy.get(block, || {
            let area = self.space_for_places();
            let obstacles = |other| {
                let known = both(
                    either(self.free(other), self.occupied(other)),
                    self.in_box(other),
                );
                let outside = all_but(self.map.grid.voxels_within(other, &area));
                either(either(known, outside), self.barred(other))
            };
            both(
                self.ball.body.positions(block, obstacles),
                self.in_box(block),
            )
        })
    }

    /// The task box without its top layer. In one that is hardly higher than the body, it is enough
    /// for a place to fill the height.
    fn space_for_places(&self) -> Aabb {
        let Aabb { mut min, mut max } = self.map.task_box();
        let least_height = (self.ball.body.width + 2) as f64 * self.map.voxel_size();
        let spare_height = max.z - min.z - least_height;
        if spare_height < 0.0 {
            min.z -= least_height;
            max.z += least_height;
        } else {
            max.z -= TOP_LAYER.min(spare_height);
        }
        Aabb::new(min, max)
    }

    pub fn unknown(&self, block: BlockIndex) -> BlockBits {
        let known = either(self.free(block), self.occupied(block));
        both(all_but(known), self.in_box(block))
    }

    pub fn free(&self, block: BlockIndex) -> BlockBits {
        self.map.voxels(self.map.slot(block)).free
    }

    pub fn occupied(&self, block: BlockIndex) -> BlockBits {
        self.map.obstacles_in(block)
    }

    fn barred(&self, block: BlockIndex) -> BlockBits {
        let boxes = self.settings.map.no_fly_boxes.iter();
        boxes
            .map(|area| self.map.grid.voxels_within(block, area))
            .fold([0; 8], either)
    }

    fn in_box(&self, block: BlockIndex) -> BlockBits {
        self.map.grid.voxels_within(block, &self.map.task_box())
    }
}
