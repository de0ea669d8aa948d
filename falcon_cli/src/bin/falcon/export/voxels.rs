//! A saved map's voxels, for the writers to walk.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use falcon_planner::{SavedMap, Vec3};
use nalgebra::Vector3;

use super::tuning::LEAST_OVERLAP;

/// A voxel's place, or that of its least corner.
pub type Index = Vector3<i64>;

const BLOCK_SIDE: i64 = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Free,
    Occupied,
}

/// For each state, a word for each z, with bit x + 8y.
type Block = [[u64; 8]; 2];

pub struct Voxels {
    /// The side of a voxel, m.
    pub size: f64,
    origin: Vec3,
    blocks: BTreeMap<[i64; 3], Block>,
}

impl Voxels {
    pub fn of(map: &SavedMap<'_>) -> Self {
        let blocks = map.blocks();
        Self {
            size: map.voxel_size(),
            origin: map.origin(),
            blocks: blocks
                .map(|block| (block.index.map(i64::from), [block.free, block.occupied]))
                .collect(),
        }
    }

    pub fn with(&self, state: State) -> impl Iterator<Item = Index> {
        self.blocks.iter().flat_map(move |(index, block)| {
            let first = Index::from(*index) * BLOCK_SIDE;
            let layers = (0..).zip(block[state as usize]);
            let filled = layers.filter(|(_, layer)| *layer != 0);
            filled.flat_map(move |(z, layer)| {
                let bits = (0..64).filter(move |bit| layer >> bit & 1 == 1);
                bits.map(move |bit| first + Index::new(bit % BLOCK_SIDE, bit / BLOCK_SIDE, z))
            })
        })
    }

    pub fn known(&self) -> impl Iterator<Item = Index> {
        self.with(State::Free).chain(self.with(State::Occupied))
    }

    pub fn is_occupied(&self, voxel: Index) -> bool {
        let index: [i64; 3] = voxel.map(|at| at.div_euclid(BLOCK_SIDE)).into();
        let [x, y, z] = voxel.map(|at| at.rem_euclid(BLOCK_SIDE)).into();
        self.blocks.get(&index).is_some_and(|block| {
            block[State::Occupied as usize][z as usize] >> (x + BLOCK_SIDE * y) & 1 == 1
        })
    }

    pub fn corner(&self, voxel: Index) -> Vec3 {
        self.origin + voxel.cast::<f64>() * self.size
    }

    pub fn centre(&self, voxel: Index) -> Vec3 {
        self.corner(voxel).add_scalar(self.size / 2.0)
    }

    /// The least and greatest index on each axis. `None` if nothing is known.
    pub fn span(&self) -> Option<(Index, Index)> {
        let spans = self.known().map(|voxel| (voxel, voxel));
        spans.reduce(|(min, max), (voxel, _)| (min.inf(&voxel), max.sup(&voxel)))
    }

    pub fn heights(&self) -> Option<RangeInclusive<f64>> {
        let (min, max) = self.span()?;
        Some(self.corner(min).z..=self.corner(max).z + self.size)
    }

    /// Forgets the layers that do not reach into `heights`. A single height keeps the layer that it is in.
    pub fn keep(&mut self, heights: &RangeInclusive<f64>) {
        let in_layers = |z: f64| (z - self.origin.z) / self.size;
        let lowest = (in_layers(*heights.start()) + LEAST_OVERLAP).floor() as i64;
        let highest = (in_layers(*heights.end()) - LEAST_OVERLAP).floor() as i64;
        let kept = lowest..=highest.max(lowest);

        for (index, block) in &mut self.blocks {
            for layers in block {
                for (z, layer) in (index[2] * BLOCK_SIDE..).zip(layers) {
                    if !kept.contains(&z) {
                        *layer = 0;
                    }
                }
            }
        }
    }
}
