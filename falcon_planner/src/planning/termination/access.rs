//! What lies behind a frontier point, and what kept the vehicle from it. It needs only the map, so
//! that the planner and the mission come to the same answer.

use super::flood::{Flood, all_but};
use super::tuning::{
    FARTHEST_GAP, FARTHEST_HOLE, GAP_RADIUS, LARGEST_MEASURED_PLACE, LONGEST_DETOUR, OPENING_DEPTH,
    SURFACE_HOLE_DEPTH, WITHIN_REACH,
};
use super::voxel_sets::{Fit, VoxelSets};
use crate::geometry::Vec3;
use crate::grid::VoxelIndex;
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

/// Answers for one map and one position of the vehicle.
pub(crate) struct Access<'a> {
    map: &'a Map,
    settings: &'a Settings,
    sets: VoxelSets<'a>,
}

impl<'a> Access<'a> {
    pub fn new(map: &'a Map, settings: &'a Settings, vehicle: Vec3) -> Self {
        Self {
            map,
            settings,
            sets: VoxelSets::new(map, settings, vehicle),
        }
    }

    /// `None` for a sliver: a sheet of unknown space, a crack in a wall, or a slot behind furniture.
    pub fn opening_at(&self, position: &Vec3) -> Option<Opening> {
        if !self.map.task_box().contains(position) {
            return None;
        }
        let depth = OPENING_DEPTH * self.sets.ball.body.width;
        let roomy = |block| self.sets.roomy(block);
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        let Some(room) = start.seek(roomy, |block| self.sets.unknown(block), depth) else {
            return self.strip_behind_passage(position);
        };
        let inside = room.voxel;

        let (gap, is_near) = self.gap_before(position);
        let cause = if is_near && !self.can_enter(&self.sets.ball, inside, depth) {
            return None;
        } else if self.is_someone_at(&gap) {
            Cause::Person
        } else if is_near {
            Cause::MissingReadings
        } else if self.is_hole_in_surface(position, &gap)
            && !self.can_enter(&self.sets.ball, inside, depth)
        {
            return None;
        } else if !self.can_enter(&self.sets.pointed, inside, depth) {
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
        for _ in 0..self.sets.padded.body.width {
            flood.step(|block| all_but(self.sets.occupied(block)));
        }
        flood.reopen();

        // A much longer way may lead through the unseen inside of a wall.
        let steps = ((position - gap).abs().sum() + LONGEST_DETOUR) / self.map.voxel_size();
        let goal = |block| self.sets.vehicle_reach().in_block(block);
        let fitting = |block| self.sets.fitting(&self.sets.padded, block);
        flood.seek(goal, fitting, steps as usize).is_some()
    }

    /// Whether the bare body could get right up to a frontier point.
    fn could_touch(&self, position: &Vec3) -> bool {
        let reach = self.sets.reach_of(&self.sets.pointed);
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        let open = |block| all_but(self.sets.occupied(block));
        let way = start.seek(
            |block| reach.in_block(block),
            open,
            self.sets.ball.body.width / 2 + 1,
        );
        way.is_some()
    }

    /// Whether the vehicle can fly up to a frontier point.
    pub(super) fn is_within_reach(&self, position: &Vec3) -> bool {
        self.end_of_way(position, self.sets.vehicle_reach()).1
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
            let has_grown = space.step(|block| self.sets.roomy(block));
            if !has_grown {
                break;
            }
        }

        // From where the body's centre could be, to all that it would fill.
        space.reopen();
        let is_strip = !self.is_roomy(opening.inside);
        let width = self.sets.ball.body.width;
        let steps = if is_strip {
            OPENING_DEPTH * width
        } else {
            width / 2
        };
        for _ in 0..steps {
            space.step(|block| self.sets.unknown(block));
        }
        space
    }

    fn is_roomy(&self, voxel: VoxelIndex) -> bool {
        self.sets.roomy(voxel.block())[voxel.layer()] & voxel.bit_in_layer() != 0
    }

    /// Where the vehicle's way towards a frontier point ends, and whether that is near.
    fn gap_before(&self, position: &Vec3) -> (Vec3, bool) {
        let (nearest, is_near) = self.end_of_way(position, self.sets.vehicle_reach());
        if is_near || !self.settings.safety.people {
            return (nearest, is_near);
        }
        (self.blocked_way(position).unwrap_or(nearest), false)
    }

    /// Where a way ends that would lead to a frontier point if nobody had come. The nearest way may
    /// be a slit, far from the door in which someone stood.
    fn blocked_way(&self, position: &Vec3) -> Option<Vec3> {
        let (end, is_near) = self.end_of_way(position, self.sets.reach_past_people());
        if !is_near {
            return None;
        }

        let goal = |block| self.sets.vehicle_reach().in_block(block);
        let steps = (FARTHEST_GAP / self.map.voxel_size()) as usize;
        let open = |block| self.sets.open_past_people(block);
        let gap = Flood::starting_at(self.map.grid.voxel_at(&end)).seek(goal, open, steps)?;
        Some(self.map.grid.centre(gap.voxel))
    }

    /// The nearest point of `reach` to a frontier point, along free space, and whether that is near.
    fn end_of_way(&self, position: &Vec3, reach: &Flood) -> (Vec3, bool) {
        // A frontier point is the centre of a coarse voxel, so free space is a few steps away.
        let mut flood = Flood::starting_at(self.map.grid.voxel_at(position));
        for _ in 0..3 {
            flood.step(|block| all_but(self.sets.occupied(block)));
        }
        flood.reopen();

        let steps_in = |length: f64| (length / self.map.voxel_size()) as usize;
        let goal = |block| reach.in_block(block);
        match flood.seek(goal, |block| self.sets.free(block), steps_in(FARTHEST_GAP)) {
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
        let obstacle = start.seek(|block| self.sets.occupied(block), |_| [u64::MAX; 8], steps);
        obstacle.is_some()
    }

    /// Whether the bare body could get to a voxel that is at most `depth` voxels into unknown space.
    fn can_enter(&self, fit: &Fit, voxel: VoxelIndex, depth: usize) -> bool {
        let reach = self.sets.reach_of(fit);
        let goal = |block| reach.in_block(block);
        let way =
            Flood::starting_at(voxel).seek(goal, |block| self.sets.fitting(fit, block), depth + 3);
        way.is_some()
    }
}
