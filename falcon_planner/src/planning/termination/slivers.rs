//! Finds the frontiers that hide only slivers: sheets of unknown space, and cracks in surfaces.

use rustc_hash::FxHashMap;

use super::access::Access;
use crate::messages::Frontier;
use crate::planning::shared::Situation;

#[derive(Default)]
pub(super) struct Slivers {
    /// Whether there is room for the body behind each frontier, by id.
    has_room: FxHashMap<u64, bool>,
}

impl Slivers {
    /// Keeps the frontiers that hide more.
    pub fn leave_out(&mut self, situation: &Situation<'_>, frontiers: &mut Vec<Frontier>) {
        let access = Access::new(
            situation.map,
            situation.settings,
            situation.vehicle.position,
        );
        let known = std::mem::take(&mut self.has_room);
        frontiers.retain(|frontier| {
            let measure = || {
                frontier
                    .points
                    .iter()
                    .any(|point| access.has_room_at(point))
            };
            let has_room = known.get(&frontier.id).copied().unwrap_or_else(measure);
            self.has_room.insert(frontier.id, has_room);
            has_room
        });
    }
}
