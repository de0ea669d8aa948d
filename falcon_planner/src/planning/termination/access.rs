//! What lies behind a frontier point, and what kept the vehicle from it. It needs only the map, so
//! that the planner and the mission come to the same answer.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::body::Body;
use super::flood::{Flood, all_but, both, either};
use super::tuning::{
    FARTHEST_GAP, FARTHEST_HOLE, FLYABLE_SLACK, GAP_RADIUS, LARGEST_MEASURED_PLACE, LONGEST_DETOUR,
    OPENING_DEPTH, SURFACE_HOLE_DEPTH, TOP_LAYER, WITHIN_REACH,
};
use crate::geometry::{Aabb, Vec3};
use crate::grid::{BLOCK, BlockBits, BlockIndex, VoxelIndex};
use crate::map::Map;
use crate::settings::Settings;

/// Why space was left unseen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// It is behind a gap that the body does not fit.
    TooTight,
    /// It is behind a passage that the bare body fits, but the vehicle did not pass.
    Passage,
    /// No reading showed it, or the way to it.
    MissingReadings,
    /// Something that has moved there is in the way.
    Person,
}

/// A frontier point with unknown space behind it that would hold the body, or that lies behind a passage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub position: Vec3,
    pub cause: Cause,
    /// Where the vehicle's way towards it ends, or else its position.
    pub gap: Vec3,
    /// The nearest voxel at which the body would be wholly in unknown space, or else its own.
    pub(super) inside: VoxelIndex,
}

impl Opening {
    pub(super) fn is_behind_gap(&self) -> bool {
        self.gap != self.position
    }
}

/// A set of voxels that is worked out for a block when it is first needed.
#[derive(Default)]
struct Cache(RefCell<FxHashMap<BlockIndex, BlockBits>>);

impl Cache {
    fn get(&self, block: BlockIndex, work_out: impl FnOnce() -> BlockBits) -> BlockBits {
        *self.0.borrow_mut().entry(block).or_insert_with(work_out)
    }
}

/// Where one shape of the body fits, and where it could get to with its centre in space seen free.
struct Fit {
    body: Body,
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

/// Answers for one map and one position of the vehicle.
pub(crate) struct Access<'a> {
    map: &'a Map,
    settings: &'a Settings,
    vehicle: Vec3,
    ball: Fit,
    pointed: Fit,
    /// The body with the room that a route needs.
    padded: Fit,
    flyable: Cache,
    roomy: Cache,
    vehicle_reach: OnceCell<Flood>,
    /// For a body that passes through whatever has come into free space.
    past_people: Fit,
}

impl<'a> Access<'a> {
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
        }
    }

    /// `None` for a sliver: a sheet of unknown space, a crack in a wall, or a slot behind furniture.
    pub fn opening_at(&self, position: &Vec3) -> Option<Opening> {
        if !self.map.task_box().contains(position) {
            return None;
        }
        let depth = OPENING_DEPTH * self.ball.body.width;
        let roomy = |block| self.roomy(block);
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        let Some(room) = start.seek(roomy, |block| self.unknown(block), depth) else {
            return self.strip_behind_passage(position);
        };
        let inside = room.voxel;

        let (gap, is_near) = self.gap_before(position);
        let cause = if is_near && !self.can_enter(&self.ball, inside, depth) {
            return None;
        } else if self.is_someone_at(&gap) {
            Cause::Person
        } else if is_near {
            Cause::MissingReadings
        } else if self.is_hole_in_surface(position, &gap)
            && !self.can_enter(&self.ball, inside, depth)
        {
            return None;
        } else if !self.can_enter(&self.pointed, inside, depth) {
            Cause::TooTight
        } else if self.is_way_unobstructed(position, &gap) {
            Cause::MissingReadings
        } else {
            Cause::Passage
        };
        Some(Opening {
            position: *position,
            cause,
            gap: if is_near { *position } else { gap },
            inside,
        })
    }

    /// Most of a room may show through its door. What is left along its walls is too thin for the
    /// body, but it is unseen only because the vehicle did not get in.
    fn strip_behind_passage(&self, position: &Vec3) -> Option<Opening> {
        let (gap, is_near) = self.gap_before(position);
        let cause = if is_near {
            return None;
        } else if self.is_someone_at(&gap) {
            Cause::Person
        } else if !self.could_touch(position) {
            return None;
        } else if self.is_way_unobstructed(position, &gap) {
            Cause::MissingReadings
        } else {
            Cause::Passage
        };
        Some(Opening {
            position: *position,
            cause,
            gap,
            inside: self.map.grid.voxel_at(position),
        })
    }

    /// Whether only unknown space, and no obstacle, keeps a route from going on from a gap to a frontier point.
    fn is_way_unobstructed(&self, position: &Vec3, gap: &Vec3) -> bool {
        let mut flood = Flood::starting_at(self.map.grid.voxel_at(position));
        for _ in 0..self.padded.body.width {
            flood.step(|block| all_but(self.occupied(block)));
        }
        flood.reopen();

        // A much longer way may lead through the unseen inside of a wall.
        let steps = ((position - gap).abs().sum() + LONGEST_DETOUR) / self.map.voxel_size();
        let goal = |block| self.vehicle_reach().in_block(block);
        let fitting = |block| self.fitting(&self.padded, block);
        flood.seek(goal, fitting, steps as usize).is_some()
    }

    /// Whether the bare body could get right up to a frontier point.
    fn could_touch(&self, position: &Vec3) -> bool {
        let reach = self.reach_of(&self.pointed);
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        let open = |block| all_but(self.occupied(block));
        let way = start.seek(
            |block| reach.in_block(block),
            open,
            self.ball.body.width / 2 + 1,
        );
        way.is_some()
    }

    /// Whether the vehicle can fly up to a frontier point.
    pub(super) fn is_within_reach(&self, position: &Vec3) -> bool {
        self.end_of_way(position, self.vehicle_reach()).1
    }

    fn is_someone_at(&self, gap: &Vec3) -> bool {
        self.map.is_transient(gap, GAP_RADIUS)
    }

    /// The unknown volume behind an opening that the body would fit in, m³, up to a bound.
    pub fn volume_behind(&self, opening: &Opening) -> f64 {
        self.volume_of(&self.space_behind(opening))
    }

    pub(super) fn volume_of(&self, space: &Flood) -> f64 {
        space.count() as f64 * self.map.voxel_size().powi(3)
    }

    pub(super) fn space_behind(&self, opening: &Opening) -> Flood {
        let mut space = Flood::starting_at(opening.inside);
        while self.volume_of(&space) < LARGEST_MEASURED_PLACE {
            let has_grown = space.step(|block| self.roomy(block));
            if !has_grown {
                break;
            }
        }

        // From where the body's centre could be, to all that it would fill.
        space.reopen();
        let is_strip = !self.is_roomy(opening.inside);
        let width = self.ball.body.width;
        let steps = if is_strip {
            OPENING_DEPTH * width
        } else {
            width / 2
        };
        for _ in 0..steps {
            space.step(|block| self.unknown(block));
        }
        space
    }

    fn is_roomy(&self, voxel: VoxelIndex) -> bool {
        self.roomy(voxel.block())[voxel.layer()] & voxel.bit_in_layer() != 0
    }

    /// Where the vehicle's way towards a frontier point ends, and whether that is near.
    fn gap_before(&self, position: &Vec3) -> (Vec3, bool) {
        let (nearest, is_near) = self.end_of_way(position, self.vehicle_reach());
        if is_near || !self.settings.safety.people {
            return (nearest, is_near);
        }
        (self.blocked_way(position).unwrap_or(nearest), false)
    }

    /// Where a way ends that would lead to a frontier point if nobody had come. The nearest way may
    /// be a slit, far from the door in which someone stood.
    fn blocked_way(&self, position: &Vec3) -> Option<Vec3> {
        let fit = &self.past_people;
        let open = |block| {
            let positions = fit.positions.get(block, || {
                let obstacles =
                    |other| both(self.occupied(other), all_but(self.map.ever_free_in(other)));
                fit.body.positions(block, obstacles)
            });
            let ever_free = both(self.map.ever_free_in(block), self.in_box(block));
            both(positions, ever_free)
        };
        let reach = fit.reach.get_or_init(|| self.flood_from_vehicle(open));
        let (end, is_near) = self.end_of_way(position, reach);
        if !is_near {
            return None;
        }

        let goal = |block| self.vehicle_reach().in_block(block);
        let steps = (FARTHEST_GAP / self.map.voxel_size()) as usize;
        let gap = Flood::starting_at(self.map.grid.voxel_at(&end)).seek(goal, open, steps)?;
        Some(self.map.grid.centre(gap.voxel))
    }

    /// The nearest point of `reach` to a frontier point, along free space, and whether that is near.
    fn end_of_way(&self, position: &Vec3, reach: &Flood) -> (Vec3, bool) {
        // A frontier point is the centre of a coarse voxel, so free space is a few steps away.
        let mut flood = Flood::starting_at(self.map.grid.voxel_at(position));
        for _ in 0..3 {
            flood.step(|block| all_but(self.occupied(block)));
        }
        flood.reopen();

        let steps_in = |length: f64| (length / self.map.voxel_size()) as usize;
        let goal = |block| reach.in_block(block);
        match flood.seek(goal, |block| self.free(block), steps_in(FARTHEST_GAP)) {
            Some(end) => {
                let near = steps_in(WITHIN_REACH + self.settings.vehicle.clearance());
                (self.map.grid.centre(end.voxel), end.steps <= near)
            }
            None => (*position, false),
        }
    }

    /// Sparse readings leave holes in a floor or wall. Unlike at a gap, free space ends right behind them.
    fn is_hole_in_surface(&self, position: &Vec3, gap: &Vec3) -> bool {
        if (position - gap).norm() > FARTHEST_HOLE {
            return false;
        }
        let steps = (SURFACE_HOLE_DEPTH / self.map.voxel_size()).ceil() as usize;
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        let obstacle = start.seek(|block| self.occupied(block), |_| [u64::MAX; 8], steps);
        obstacle.is_some()
    }

    /// Whether the bare body could get to a voxel that is at most `depth` voxels into unknown space.
    fn can_enter(&self, fit: &Fit, voxel: VoxelIndex, depth: usize) -> bool {
        let reach = self.reach_of(fit);
        let goal = |block| reach.in_block(block);
        let way = Flood::starting_at(voxel).seek(goal, |block| self.fitting(fit, block), depth + 3);
        way.is_some()
    }

    fn reach_of<'f>(&self, fit: &'f Fit) -> &'f Flood {
        fit.reach.get_or_init(|| {
            self.flood_from_vehicle(|block| {
                let in_free_space = both(self.fitting(fit, block), self.free(block));
                either(in_free_space, self.flyable(block))
            })
        })
    }

    /// Where the vehicle can fly to.
    fn vehicle_reach(&self) -> &Flood {
        self.vehicle_reach
            .get_or_init(|| self.flood_from_vehicle(|block| self.flyable(block)))
    }

    fn flood_from_vehicle(&self, allowed: impl Fn(BlockIndex) -> BlockBits) -> Flood {
        // The vehicle may be too close to something.
        let own = self.map.grid.voxel_at(&self.vehicle);
        let way_out =
            Flood::starting_at(own).seek(&allowed, |block| self.free(block), BLOCK as usize);

        let mut flood = Flood::starting_at(way_out.map_or(own, |arrival| arrival.voxel));
        while flood.step(&allowed) {}
        flood
    }

    /// The voxels that have room for the body and its margin.
    fn flyable(&self, block: BlockIndex) -> BlockBits {
        self.flyable.get(block, || {
            let in_half_voxels =
                2.0 * (self.settings.vehicle.clearance() / self.map.voxel_size() + FLYABLE_SLACK);
            let least_code = in_half_voxels.powi(2).ceil() as u8;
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
    fn fitting(&self, fit: &Fit, block: BlockIndex) -> BlockBits {
        fit.positions.get(block, || {
            let obstacles = |other| either(self.occupied(other), self.barred(other));
            both(fit.body.positions(block, obstacles), self.in_box(block))
        })
    }

    /// The voxels at which the body is wholly in the unknown space of the task box.
    fn roomy(&self, block: BlockIndex) -> BlockBits {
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

    fn unknown(&self, block: BlockIndex) -> BlockBits {
        let known = either(self.free(block), self.occupied(block));
        both(all_but(known), self.in_box(block))
    }

    fn free(&self, block: BlockIndex) -> BlockBits {
        self.map.voxels(self.map.slot(block)).free
    }

    fn occupied(&self, block: BlockIndex) -> BlockBits {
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
