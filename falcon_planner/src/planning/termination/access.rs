//! What lies behind a frontier point, and what kept the vehicle from it. It needs only the map, so
//! that the planner and the mission come to the same answer.

use super::flood::{Flood, all_but, both};
use super::tuning::{
    FARTHEST_HOLE, GAP_RADIUS, LARGEST_MEASURED_PLACE, LONGEST_DETOUR, OPENING_DEPTH, PAST_GAP,
    SURFACE_HOLE_DEPTH, WITHIN_REACH,
};
use super::voxel_sets::{Fit, VoxelSets};
use super::ways::Ways;
use crate::geometry::Vec3;
use crate::grid::{BlockBits, BlockIndex, VoxelIndex};
use crate::map::Map;
use crate::messages::Frontier;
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
    /// A little farther along that way, where whatever closes it is.
    pub(super) past_gap: Vec3,
    /// The nearest voxel at which the body would be wholly in unknown space, or else its own.
    pub(super) inside: VoxelIndex,
}

impl Opening {
    pub(super) fn is_behind_gap(&self) -> bool {
        self.gap != self.position
    }
}

/// Where a way towards a frontier point ends.
#[derive(Clone, Copy)]
struct Gap {
    position: Vec3,
    /// A little farther towards the frontier point.
    past: Vec3,
    /// Whether the frontier point is within reach from there.
    is_near: bool,
}

impl Gap {
    fn at(position: &Vec3, is_near: bool) -> Self {
        Self {
            position: *position,
            past: *position,
            is_near,
        }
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
        let room = self.room_behind(position);
        let gap = self.gap_before(position);
        let cause = match (room, &gap) {
            (Some(room), Some(gap)) => self.cause_before_room(position, gap, room)?,
            (None, Some(gap)) => self.cause_before_strip(position, gap)?,
            // Only rays thinner than a voxel got there, as through the pores of a point cloud.
            (Some(_), None) if !self.is_hole_in_surface(position, position) => Cause::TooTight,
            (_, None) => return None,
        };
        let gap = gap.unwrap_or(Gap::at(position, false));
        Some(Opening {
            position: *position,
            cause,
            gap: gap.position,
            past_gap: gap.past,
            inside: room.unwrap_or(self.map.grid.voxel_at(position)),
        })
    }

    fn cause_before_room(&self, position: &Vec3, gap: &Gap, inside: VoxelIndex) -> Option<Cause> {
        let may_be_crack = gap.is_near || self.is_hole_in_surface(position, &gap.position);
        if !gap.is_near && self.is_someone_at(&gap.position) {
            Some(Cause::Person)
        } else if may_be_crack && !self.can_enter(&self.sets.ball, inside) {
            None
        } else if gap.is_near && self.is_someone_at(position) {
            Some(Cause::Person)
        } else if gap.is_near {
            Some(Cause::MissingReadings)
        } else if !self.can_enter(&self.sets.pointed, inside) {
            Some(Cause::TooTight)
        } else {
            Some(self.cause_of_shortfall(position, gap))
        }
    }

    /// Most of a room may show through its door. What is left along its walls is too thin for the
    /// body, but it is unseen only because the vehicle did not get in.
    fn cause_before_strip(&self, position: &Vec3, gap: &Gap) -> Option<Cause> {
        if gap.is_near {
            None
        } else if self.is_someone_at(&gap.position) {
            Some(Cause::Person)
        } else {
            let could_touch = self.could_touch(position);
            could_touch.then(|| self.cause_of_shortfall(position, gap))
        }
    }

    /// Why the vehicle does not get past a gap that the bare body fits.
    fn cause_of_shortfall(&self, position: &Vec3, gap: &Gap) -> Cause {
        if self.is_way_unobstructed(position, &gap.position) {
            Cause::MissingReadings
        } else {
            Cause::Passage
        }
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
        let reach = self.sets.vehicle_reach();
        self.voxel_near(position, |block| reach.in_block(block))
            .is_some()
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

    /// Where the vehicle's way towards a frontier point ends: at the point itself if that is within reach.
    /// `None` if no free space leads there.
    fn gap_before(&self, position: &Vec3) -> Option<Gap> {
        if self.is_within_reach(position) {
            return Some(Gap::at(position, true));
        }

        // The nearest way may be a slit, far from the door in which someone stood.
        let past_people = self
            .settings
            .safety
            .people
            .then(|| self.sets.ways_past_people());
        let way_by = |ways: &Ways| {
            let start = self.voxel_near(position, |block| ways.in_block(block))?;
            Some(ways.from(start, self.sets.vehicle_reach()))
        };
        let way = past_people
            .and_then(way_by)
            .or_else(|| way_by(self.sets.ways_to_reach()))?;

        let before_end = |length: f64| {
            let steps = (length / self.map.voxel_size()) as usize;
            self.map
                .grid
                .centre(way[way.len().saturating_sub(steps + 1)])
        };
        Some(Gap {
            position: before_end(0.0),
            past: before_end(PAST_GAP),
            is_near: false,
        })
    }

    /// The nearest voxel of a set to a frontier point, along free space, if the body could reach the point from there.
    fn voxel_near(
        &self,
        position: &Vec3,
        set: impl Fn(BlockIndex) -> BlockBits,
    ) -> Option<VoxelIndex> {
        // A frontier point is the centre of a coarse voxel, so free space is a few steps away.
        let mut flood = Flood::starting_at(self.map.grid.voxel_at(position));
        for _ in 0..3 {
            flood.step(|block| all_but(self.sets.occupied(block)));
        }
        flood.reopen();

        let steps = (WITHIN_REACH + self.settings.vehicle.clearance()) / self.map.voxel_size();
        flood.seek(set, |block| self.sets.free(block), steps as usize)
    }

    /// Whether the body fits from free space into the unknown space behind a frontier. Unlike
    /// [`opening_at`](Self::opening_at), it looks only near by.
    pub(super) fn has_room_behind(&self, frontier: &Frontier) -> bool {
        let fitting = |block| self.sets.fitting(&self.sets.ball, block);
        let outside = |block| both(fitting(block), self.sets.free(block));
        let mut rooms = frontier
            .points
            .iter()
            .filter_map(|point| self.room_behind(point));
        rooms.any(|inside| {
            let way = Flood::starting_at(inside).seek(outside, fitting, self.opening_depth() + 3);
            way.is_some()
        })
    }

    /// The nearest voxel to a frontier point at which the body would be wholly in unknown space.
    fn room_behind(&self, position: &Vec3) -> Option<VoxelIndex> {
        let roomy = |block| self.sets.roomy(block);
        let start = Flood::starting_at(self.map.grid.voxel_at(position));
        start.seek(
            roomy,
            |block| self.sets.unknown(block),
            self.opening_depth(),
        )
    }

    /// How far behind a frontier point room is looked for, in voxels.
    fn opening_depth(&self) -> usize {
        OPENING_DEPTH * self.sets.ball.body.width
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

    /// Whether the bare body could get to a voxel that is no deeper in unknown space than room is looked for.
    fn can_enter(&self, fit: &Fit, voxel: VoxelIndex) -> bool {
        let reach = self.sets.reach_of(fit);
        let goal = |block| reach.in_block(block);
        let way = Flood::starting_at(voxel).seek(
            goal,
            |block| self.sets.fitting(fit, block),
            self.opening_depth() + 3,
        );
        way.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::shared::site::{Site, at};

    #[test]
    fn free_space_that_leaked_through_a_porous_wall_is_not_behind_a_passage() {
        let site = Site::new([8.0, 6.4], at(2.0, 3.2), |x, y| {
            let is_leak = (4.3..5.4).contains(&x) && (2.4..4.0).contains(&y);
            if x < 4.0 || is_leak {
                '.'
            } else if x < 4.1 && !(2.8..3.6).contains(&y) {
                '#'
            } else {
                '?'
            }
        });
        let access = Access::new(&site.map, &site.settings, at(2.0, 3.2));
        let opening = access.opening_at(&at(5.5, 3.2));
        assert_eq!(opening.map(|opening| opening.cause), Some(Cause::TooTight));
    }
}
