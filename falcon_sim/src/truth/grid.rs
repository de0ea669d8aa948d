//! A dense grid of voxels, each a byte of flags.

use std::collections::VecDeque;

use falcon_planner::{Aabb, Vec3};

pub(crate) const SOLID: u8 = 1;
/// In the layer of voxels around the box. It holds a floor or wall that lies on the box's face.
pub(crate) const BORDER: u8 = 2;
/// The vehicle's centre fits.
pub(crate) const FLYABLE: u8 = 4;
/// The vehicle's centre can get there from the start.
pub(crate) const REACHED: u8 = 8;
pub(crate) const ACCESSIBLE: u8 = 16;
pub(crate) const SEEN: u8 = 32;

/// The way from a voxel to one of its neighbours.
pub(crate) struct Step {
    /// What it adds to the index.
    pub offset: isize,
    /// In voxels.
    pub length: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// The least corner of the first voxel, which is in the border.
    pub corner: Vec3,
    pub voxel: f64,
    /// With the border.
    pub shape: [usize; 3],
    /// x runs fastest.
    pub cells: Vec<u8>,
}

impl Grid {
    pub fn new(area: &Aabb, voxel: f64) -> Self {
        let shape: [usize; 3] = area
            .size()
            .map(|side| ((side / voxel).round_ties_even() as usize).max(1) + 2)
            .into();
        let mut cells = vec![BORDER; shape.iter().product()];
        for z in 1..shape[2] - 1 {
            for y in 1..shape[1] - 1 {
                cells[(z * shape[1] + y) * shape[0]..][1..shape[0] - 1].fill(0);
            }
        }
        Self {
            corner: area.min.add_scalar(-voxel),
            voxel,
            shape,
            cells,
        }
    }

    /// The space inside the border.
    pub fn area(&self) -> Aabb {
        let size = Vec3::from(self.shape.map(|side| side as f64)) * self.voxel;
        Aabb::new(self.corner, self.corner + size).grown(-self.voxel)
    }

    pub fn strides(&self) -> [usize; 3] {
        [1, self.shape[0], self.shape[0] * self.shape[1]]
    }

    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        (z * self.shape[1] + y) * self.shape[0] + x
    }

    pub fn place(&self, index: usize) -> [usize; 3] {
        [
            index % self.shape[0],
            index / self.shape[0] % self.shape[1],
            index / self.shape[0] / self.shape[1],
        ]
    }

    /// A point in units of voxels from the corner.
    pub fn in_voxels(&self, point: &Vec3) -> Vec3 {
        (point - self.corner) / self.voxel
    }

    /// The voxel that holds a point given in units of voxels.
    pub fn index_at(&self, at: &Vec3) -> Option<usize> {
        let is_inside = (0..3).all(|axis| at[axis] >= 0.0 && at[axis] < self.shape[axis] as f64);
        is_inside.then(|| self.index([at.x as usize, at.y as usize, at.z as usize]))
    }

    pub fn centre(&self, index: usize) -> Vec3 {
        self.corner + Vec3::from(self.place(index).map(|at| at as f64 + 0.5)) * self.voxel
    }

    /// The voxels whose flags under `mask` are `flags`.
    pub fn matching(&self, mask: u8, flags: u8) -> impl Iterator<Item = usize> {
        self.cells
            .iter()
            .enumerate()
            .filter(move |(_, cell)| *cell & mask == flags)
            .map(|(index, _)| index)
    }

    pub fn with(&self, flag: u8) -> impl Iterator<Item = usize> {
        self.matching(flag, flag)
    }

    /// The steps to the 26 neighbours.
    pub fn neighbours(&self) -> Vec<Step> {
        let [_, row, layer] = self.strides().map(|stride| stride as isize);
        let mut steps = Vec::new();
        for z in -1..=1 {
            for y in -1..=1 {
                for x in -1..=1 {
                    if [x, y, z] != [0; 3] {
                        steps.push(Step {
                            offset: x + y * row + z * layer,
                            length: ((x * x + y * y + z * z) as f64).sqrt(),
                        });
                    }
                }
            }
        }
        steps
    }

    /// Gives `flag` to the flyable voxels that are joined to `seed`, and visits each.
    pub fn flood(&mut self, seed: usize, flag: u8, mut visit: impl FnMut(usize)) {
        let steps = self.neighbours();
        let mut queue = VecDeque::from([seed]);
        self.cells[seed] |= flag;
        while let Some(index) = queue.pop_front() {
            visit(index);
            for step in &steps {
                let next = index.wrapping_add_signed(step.offset);
                if self.cells[next] & (FLYABLE | flag) == FLYABLE {
                    self.cells[next] |= flag;
                    queue.push_back(next);
                }
            }
        }
    }

    /// Spreads `flag` across faces, one voxel a round, into voxels that have none of the flags in `barrier`.
    pub fn dilate(&mut self, flag: u8, rounds: usize, barrier: u8) {
        let mut before = self.cells.clone();
        for _ in 0..rounds {
            before.copy_from_slice(&self.cells);
            let spread = |to: &mut [u8], from: &[u8]| {
                for (cell, neighbour) in to.iter_mut().zip(from) {
                    *cell |= if *cell & barrier == 0 {
                        neighbour & flag
                    } else {
                        0
                    };
                }
            };
            for (stride, length) in self.strides().into_iter().zip(self.shape) {
                for (slab, before) in self
                    .cells
                    .chunks_mut(stride * length)
                    .zip(before.chunks(stride * length))
                {
                    spread(&mut slab[stride..], before);
                    spread(slab, &before[stride..]);
                }
            }
        }
    }

    /// The square of each voxel's distance in voxels to the nearest solid one. It is exact up to `reach`, and
    /// beyond that only known to be greater.
    pub fn squared_distances(&self, reach: usize) -> Vec<u16> {
        let mut squares: Vec<u16> = self
            .cells
            .iter()
            .map(|cell| if cell & SOLID == 0 { u16::MAX } else { 0 })
            .collect();
        let relax = |to: &mut [u16], from: &[u16], step: usize| {
            for (square, other) in to.iter_mut().zip(from) {
                *square = (*square).min(other.saturating_add((step * step) as u16));
            }
        };
        let mut before = Vec::new();
        for (stride, length) in self.strides().into_iter().zip(self.shape) {
            for slab in squares.chunks_mut(stride * length) {
                slab.clone_into(&mut before);
                // The square of a longer step would not fit.
                for step in 1..=reach.min(length - 1).min(u8::MAX.into()) {
                    relax(&mut slab[step * stride..], &before, step);
                    relax(slab, &before[step * stride..], step);
                }
            }
        }
        squares
    }
}
