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
            let measure = || access.has_room_behind(frontier);
            let has_room = known.get(&frontier.id).copied().unwrap_or_else(measure);
            self.has_room.insert(frontier.id, has_room);
            has_room
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::shared::site::{Site, at};

    /// How many frontiers are kept of a room whose far wall has an unseen stretch of this width.
    fn kept_with_unseen(width: f64) -> usize {
        let site = Site::new([8.0, 6.4], at(2.0, 3.2), |x, y| {
            if x < 4.0 {
                '.'
            } else if x < 4.2 && (y - 3.2).abs() > 0.5 * width {
                '#'
            } else {
                '?'
            }
        });
        let mut frontiers = site.survey.frontiers.clone();
        assert!(!frontiers.is_empty());
        Slivers::default().leave_out(&site.situation(), &mut frontiers);
        frontiers.len()
    }

    #[test]
    fn a_crack_is_left_out_and_a_door_is_not() {
        assert_eq!(kept_with_unseen(0.4), 0);
        assert!(kept_with_unseen(1.2) > 0);
    }
}
