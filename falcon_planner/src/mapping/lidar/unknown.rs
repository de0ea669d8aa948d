//! Frees unknown space on grounds that are too weak to count against an obstacle.

use crate::grid::BlockBits;
use crate::mapping::evidence::EvidenceStore;
use crate::mapping::view::{DepthView, LayerOffsets};
use nalgebra::Vector3;

/// Frees the voxels within `range` that the view sees past, but none with any evidence for an obstacle.
pub(super) fn free_unknown(evidence: &mut EvidenceStore, view: &DepthView, range: f64) {
    let grid = evidence.map().grid.clone();
    let steps = view.to_camera * grid.voxel_size as f32;
    let offset = |bit: usize| steps * Vector3::new((bit & 7) as f32, (bit >> 3) as f32, 0.0);
    let offsets: LayerOffsets =
        std::array::from_fn(|axis| std::array::from_fn(|bit| offset(bit)[axis]));
    let to_middle = steps * Vector3::repeat(3.5);
    let radius = to_middle.norm();

    let position = view.pose.translation.vector;
    let first = grid.voxel_at(&position.add_scalar(-range)).block();
    let last = grid.voxel_at(&position.add_scalar(range)).block();
    for block in first.through_within(last, grid.blocks) {
        let first_voxel = view.to_camera_frame(&grid.centre(block.first_voxel()));
        let middle = first_voxel + to_middle;
        if middle.norm() > range as f32 + radius || !view.reaches(&middle, radius) {
            continue;
        }

        let doubt = evidence.doubt(block);
        let passed: BlockBits = std::array::from_fn(|z| {
            let unknown = doubt.doubtful[z] & !doubt.suspect[z];
            if unknown == 0 {
                return 0;
            }
            let first_in_layer = first_voxel + steps.column(2) * z as f32;
            view.sees_past_layer(&first_in_layer, &offsets, unknown, range as f32)
        });
        if passed != [0; 8] {
            evidence.add_passes(block, &passed);
        }
    }
}
