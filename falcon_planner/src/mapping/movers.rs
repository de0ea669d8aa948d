//! Takes people out of the map again once they are out of sight, with `safety.people`.
//!
//! Rays clear only what they pass. A walker hides their own trail, and the camera turns away, so both would leave
//! ghosts. Where someone was seen to walk through free space, that space is free again. Where someone was last seen
//! standing, they may still be, so it becomes unknown.

use rustc_hash::FxHashMap;

use super::evidence::EvidenceStore;
use super::tuning::{
    KEPT_NEAR_SENSOR, LEAST_WALKING_SPEED, LONGEST_PASSING, MOVER_PERIOD, STANDER_MEMORY,
    STILL_AFTER, TRACKING_DELAY, WALKER_MEMORY,
};
use crate::geometry::Vec3;
use crate::grid::VoxelIndex;

/// The voxels that have turned occupied in free space, and may be of someone.
#[derive(Default)]
pub(super) struct Movers {
    marks: FxHashMap<VoxelIndex, Mark>,
    last_update: Option<f64>,
}

struct Mark {
    first_hit: f64,
    last_hit: f64,
    /// The greatest speed of a track that it was part of, m/s.
    speed: Option<f64>,
}

#[derive(Debug, PartialEq)]
enum Fate {
    /// It is too early to tell.
    Undecided,
    /// It is part of no track, or has stayed for long: an obstacle like any other.
    Still,
    WalkedOn,
    OutOfSight,
}

impl Movers {
    /// Call it before each frame is added.
    pub fn update(&mut self, evidence: &mut EvidenceStore, sensor: &Vec3, range: f64, now: f64) {
        match self.last_update {
            Some(last) if now < last => self.marks.clear(),
            Some(last) if now < last + MOVER_PERIOD => return,
            _ => {}
        }
        self.last_update = Some(now);

        for voxel in evidence.take_appeared() {
            self.marks.insert(voxel, Mark::new(now));
        }
        let tracks = evidence.map().track_speeds(sensor, range);
        self.marks.retain(|&voxel, mark| {
            if evidence.is_free(voxel) {
                return false;
            }
            if evidence.was_hit_lately(voxel) {
                mark.last_hit = now;
            }
            let centre = evidence.map().grid.centre(voxel);
            if now - mark.first_hit <= TRACKING_DELAY
                && let Some(speed) = tracks.at(&centre)
            {
                mark.speed = Some(speed.max(mark.speed.unwrap_or(0.0)));
            }

            // Someone who left the view close by may have stopped there.
            let may_be_freed = (centre - sensor).xy().norm() > KEPT_NEAR_SENSOR;
            match mark.fate(now) {
                Fate::Still => return false,
                Fate::WalkedOn if may_be_freed => evidence.take_back_hits(voxel),
                Fate::WalkedOn | Fate::OutOfSight if now - mark.last_hit > STANDER_MEMORY => {
                    evidence.make_unknown(voxel);
                }
                _ => {}
            }
            true
        });
        evidence.clear_late_hits();
    }
}

impl Mark {
    fn new(now: f64) -> Self {
        Self {
            first_hit: now,
            last_hit: now,
            speed: None,
        }
    }

    fn fate(&self, now: f64) -> Fate {
        let stay = self.last_hit - self.first_hit;
        match self.speed {
            None if now - self.first_hit <= TRACKING_DELAY => Fate::Undecided,
            None => Fate::Still,
            Some(_) if stay > STILL_AFTER => Fate::Still,
            Some(_) if now - self.last_hit < WALKER_MEMORY => Fate::Undecided,
            Some(speed) if speed >= LEAST_WALKING_SPEED && stay <= LONGEST_PASSING => {
                Fate::WalkedOn
            }
            Some(_) => Fate::OutOfSight,
        }
    }
}
