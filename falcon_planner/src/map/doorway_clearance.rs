//! The map's doorways, and the clearance that they give.

use super::doorway::Doorway;
use super::storage::Map;
use super::tuning::MOST_DOORWAY_GAIN;
use crate::geometry::Vec3;
use crate::grid::{BlockBits, BlockIndex, VoxelIndex};

impl Map {
    /// The passages that the mapper has measured. Deltas and saved maps do not hold them.
    pub fn doorways(&self) -> &[Doorway] {
        &self.doorways
    }

    /// Gives a replica the mapper's [`doorways`](Self::doorways). Without them it only has less room in some doors.
    pub fn set_doorways(&mut self, mut doorways: Vec<Doorway>) {
        let task_box = self.task_box();
        doorways.retain(|doorway| doorway.ends.iter().all(|end| task_box.contains(end)));
        if doorways == self.doorways {
            return;
        }

        let voxels: Vec<VoxelIndex> = doorways
            .iter()
            .flat_map(|doorway| self.voxels_along(doorway))
            .collect();
        if voxels != self.doorway_voxels {
            for voxel in voxels.iter().chain(&self.doorway_voxels) {
                // A replica may not have the block yet.
                let slot = self.slot(voxel.block());
                if slot != 0 {
                    self.revisions[slot] = self.revision;
                }
            }
        }
        self.doorways = doorways;
        self.doorway_voxels = voxels;
    }

    /// The voxels of a block that a doorway's middle line passes through.
    pub(crate) fn doorway_voxels_in(&self, block: BlockIndex) -> BlockBits {
        let mut bits = [0; 8];
        for voxel in &self.doorway_voxels {
            if voxel.block() == block {
                bits[voxel.layer()] |= voxel.bit_in_layer();
            }
        }
        bits
    }

    /// The point of a doorway's strip that is nearest to another, and the clearance that this leaves the other.
    pub(crate) fn nearest_doorway(&self, point: &Vec3) -> Option<(Vec3, f64)> {
        let candidates = self.doorways.iter().map(|doorway| {
            let nearest = doorway.nearest(point);
            (nearest, doorway.clearance - (nearest - point).norm())
        });
        candidates
            .filter(|(_, clearance)| *clearance > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The most clearance that a doorway may give where voxels show this much. So whatever comes into a doorway
    /// closes it at once, even for a reader that has not heard from the mapper.
    pub(crate) fn most_doorway_clearance(&self, voxel_clearance: f64) -> f64 {
        let gain = MOST_DOORWAY_GAIN * self.voxel_size();
        voxel_clearance + gain.min(voxel_clearance)
    }

    /// The voxels along a doorway's middle line, each sharing a face with the one before.
    fn voxels_along(&self, doorway: &Doorway) -> Vec<VoxelIndex> {
        let [mut voxel, last] = doorway.ends.map(|end| self.grid.voxel_at(&end));
        let off_line = |voxel: &VoxelIndex| {
            let centre = self.grid.centre(*voxel);
            (doorway.nearest(&centre) - centre).norm_squared()
        };

        let mut voxels = vec![voxel];
        loop {
            let steps_left = (last - voxel).abs().sum();
            let onwards = voxel.face_neighbours().into_iter();
            let next = onwards
                .filter(|next| (last - *next).abs().sum() < steps_left)
                .min_by(|a, b| off_line(a).total_cmp(&off_line(b)));
            let Some(next) = next else {
                return voxels;
            };
            voxel = next;
            voxels.push(voxel);
        }
    }
}
