//! Finds the voxels that rays passed through, by projecting the doubtful ones into the image.

use nalgebra::{Matrix3, Vector3};

use super::evidence::{Doubt, EvidenceStore};
use super::view::{DepthView, LayerOffsets};
use crate::grid::{BlockBits, set_bits};

/// From a block's first voxel to its middle along each axis, in voxels.
const TO_BLOCK_MIDDLE: f32 = 3.5;

/// Adds a pass for each doubtful voxel within `range` that the view sees past.
pub(super) fn add_free_space(evidence: &mut EvidenceStore, view: &DepthView, range: f64) {
    let grid = evidence.map().grid.clone();
    let camera_position = view.pose.translation.vector;
    let projector = BlockProjector::new(view, grid.voxel_size as f32, range as f32);

    let first = grid.voxel_at(&camera_position.add_scalar(-range)).block();
    let last = grid.voxel_at(&camera_position.add_scalar(range)).block();
    for block in first.through_within(last, grid.blocks) {
        let first_voxel = view.to_camera_frame(&grid.centre(block.first_voxel()));
        if !projector.may_see(&first_voxel) {
            continue;
        }
        let passed = projector.passed_voxels(&first_voxel, &evidence.doubt(block));
        if passed != [0; 8] {
            evidence.add_passes(block, &passed);
        }
    }
}

/// The shape of a block in the camera's frame. A block is given by the centre of its first voxel in that frame.
struct BlockProjector<'a> {
    view: &'a DepthView,
    voxel_size: f32,
    range: f32,
    /// Its columns are the steps of one voxel along the world's axes.
    steps: Matrix3<f32>,
    offsets: LayerOffsets,
    to_middle: Vector3<f32>,
    /// Of the sphere that holds the centres of a block's voxels.
    radius: f32,
}

impl<'a> BlockProjector<'a> {
    fn new(view: &'a DepthView, voxel_size: f32, range: f32) -> Self {
        let steps = view.to_camera * voxel_size;
        let offset = |axis: usize, bit: usize| {
            let (x, y) = ((bit & 7) as f32, (bit >> 3) as f32);
            steps[(axis, 0)] * x + steps[(axis, 1)] * y
        };
        Self {
            view,
            voxel_size,
            range,
            steps,
            offsets: std::array::from_fn(|axis| std::array::from_fn(|bit| offset(axis, bit))),
            to_middle: steps * Vector3::repeat(TO_BLOCK_MIDDLE),
            radius: TO_BLOCK_MIDDLE * 3f32.sqrt() * voxel_size,
        }
    }

    /// Whether any ray may reach the block within range.
    #[inline]
    fn may_see(&self, first_voxel: &Vector3<f32>) -> bool {
        let middle = first_voxel + self.to_middle;
        let is_too_far = middle.norm_squared() > (self.range + self.radius).powi(2);
        !is_too_far && self.view.reaches(&middle, self.radius)
    }

    #[inline]
    fn passed_voxels(&self, first_voxel: &Vector3<f32>, doubt: &Doubt) -> BlockBits {
        std::array::from_fn(|z| {
            let mut wanted = doubt.doubtful[z];
            if self.view.is_assumed {
                wanted &= !doubt.suspect[z];
            }
            if wanted == 0 {
                return 0;
            }
            let first_in_layer = first_voxel + self.steps.column(2) * z as f32;
            self.passed_in_layer(&first_in_layer, wanted, doubt.suspect[z])
        })
    }

    #[inline]
    fn passed_in_layer(&self, first: &Vector3<f32>, wanted: u64, suspect: u64) -> u64 {
        let view = self.view;
        let centre =
            |bit: usize| first + Vector3::from(self.offsets.each_ref().map(|along| along[bit]));
        let mut passed = view.sees_past_layer(first, &self.offsets, wanted, self.range);

        // A suspected obstacle needs more than one ray to count against it.
        for bit in set_bits(passed & suspect) {
            if !view.sees_through(&centre(bit), self.voxel_size) {
                passed &= !(1 << bit);
            }
        }

        // No hit marks a voxel that is partly filled by something that gives no reading.
        if view.has_holes {
            for bit in set_bits(passed & !suspect) {
                if view.has_hole_at(&centre(bit), self.voxel_size) {
                    passed &= !(1 << bit);
                }
            }
        }
        passed
    }
}
