//! Frontier clusters, kept up to date where the map changed.
//!
//! A frontier cell is an unknown sight cell in the task box that shares a face with an open one.

use nalgebra::Matrix3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::Vec3;
use crate::grid::{FACES, Index, cube, set_bits, span};
use crate::map::Map;
use crate::messages::Viewpoint;

/// A cluster is halved until all of it is this near to its centroid, as a share of the sensor's range.
const SPLIT_RADIUS: f64 = 0.32;
/// The most points that stand for a cluster.
const MOST_POINTS: usize = 12;
/// The least area that a point stands for, in cells.
const CELLS_PER_POINT: usize = 3;

pub(super) struct Cluster {
    pub id: u64,
    pub centre: Vec3,
    pub area: f64,
    pub points: Vec<Vec3>,
    pub viewpoints: Vec<Viewpoint>,
    /// The iteration at which the viewpoints were found, unless the map has not changed nearby since.
    pub stale_since: Option<u64>,
    pub sampled_at: u64,
    /// Its cells, block by block.
    cells: Vec<(Index, u64)>,
}

#[derive(Default)]
pub(super) struct Clusters {
    pub all: Vec<Cluster>,
    /// The frontier cells of each block that has any.
    cells: FxHashMap<Index, u64>,
    map_revision: u32,
    next_id: u64,
}

pub(super) fn frontier_cells(map: &Map, block: Index) -> u64 {
    let sight = map.coarse_block(block);
    if sight.unknown() == 0 {
        return 0;
    }
    let beside = FACES
        .iter()
        .enumerate()
        .map(|(face, step)| cube::touching(map.coarse_block(block + step).open, face));
    match beside.fold(cube::dilated(sight.open), |cells, more| cells | more) & sight.unknown() {
        0 => 0,
        cells => cells & map.cells_in_box(block),
    }
}

impl Clusters {
    /// Returns the centres of the blocks whose frontier changed.
    pub fn update(&mut self, map: &Map, range: f64) -> Vec<Vec3> {
        let changed = self.update_cells(map);
        // Cells that are in no cluster: the new ones, and those of clusters that touch a change.
        let mut loose: FxHashMap<Index, u64> = changed
            .iter()
            .filter_map(|block| Some((*block, *self.cells.get(block)?)))
            .collect();
        self.all.retain(|cluster| {
            let is_intact = cluster
                .cells
                .iter()
                .all(|(block, _)| !changed.contains(block));
            for (block, cells) in cluster
                .cells
                .iter()
                .filter(|(block, _)| !is_intact && !changed.contains(block))
            {
                *loose.entry(*block).or_default() |= cells;
            }
            is_intact
        });
        let mut blocks: Vec<Index> = loose.keys().copied().collect();
        blocks.sort_unstable_by_key(|block| <[i32; 3]>::from(*block));
        for block in blocks {
            while let Some(bit) = set_bits(loose[&block]).next() {
                let mut cells = take_component(&mut loose, block, 1 << bit);
                self.split(map, &mut cells, SPLIT_RADIUS * range.min(8.0));
            }
        }
        changed
            .iter()
            .map(|block| map.grid.block_box(*block))
            .map(|area| area.min.lerp(&area.max, 0.5))
            .collect()
    }

    fn update_cells(&mut self, map: &Map) -> FxHashSet<Index> {
        let written = map
            .changed_slots(&mut self.map_revision)
            .into_iter()
            .map(|slot| map.block(slot));
        let around: FxHashSet<Index> = written
            .flat_map(|block| FACES.map(|face| block + face).into_iter().chain([block]))
            .collect();
        let has_changed = |block: &Index| match frontier_cells(map, *block) {
            0 => self.cells.remove(block).is_some(),
            cells => self.cells.insert(*block, cells) != Some(cells),
        };
        around.into_iter().filter(has_changed).collect()
    }

    fn split(&mut self, map: &Map, cells: &mut [Index], radius: f64) {
        let size = map.coarse_voxel_size();
        let centroid =
            cells.iter().map(|cell| cell.cast::<f64>()).sum::<Vec3>() / cells.len() as f64;
        let offset = |cell: &Index| cell.cast::<f64>() - centroid;
        let farthest = cells
            .iter()
            .map(offset)
            .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
            .unwrap_or_default();
        if farthest.norm() * size > radius {
            let spread: Matrix3<f64> = cells
                .iter()
                .map(|cell| offset(cell) * offset(cell).transpose())
                .sum();
            let axis = (0..4).fold(farthest, |axis, _| (spread * axis).normalize());
            let middle = cells.len() / 2;
            cells.select_nth_unstable_by(middle, |a, b| {
                offset(a).dot(&axis).total_cmp(&offset(b).dot(&axis))
            });
            let (first, second) = cells.split_at_mut(middle);
            self.split(map, first, radius);
            return self.split(map, second, radius);
        }
        let mut by_block: Vec<(Index, u64)> = Vec::new();
        for &cell in cells.iter() {
            match by_block
                .iter_mut()
                .rfind(|(block, _)| *block == cube::block_of(cell))
            {
                Some((_, bits)) => *bits |= cube::bit_of(cell),
                None => by_block.push((cube::block_of(cell), cube::bit_of(cell))),
            }
        }
        let mut points = Vec::new();
        sample(
            cells,
            cells.len().div_ceil(CELLS_PER_POINT).min(MOST_POINTS),
            &mut |cell| points.push(map.coarse_voxel_centre(cell)),
        );
        self.next_id += 1;
        self.all.push(Cluster {
            id: self.next_id,
            centre: map.coarse_voxel_centre(Index::zeros()) + centroid * size,
            area: cells.len() as f64 * size * size,
            points,
            viewpoints: Vec::new(),
            stale_since: Some(0),
            sampled_at: 0,
            cells: by_block,
        });
    }
}

/// Removes the cells that are connected to the seed, corners included, and returns them.
fn take_component(loose: &mut FxHashMap<Index, u64>, block: Index, seed: u64) -> Vec<Index> {
    let (mut cells, mut seeds) = (Vec::new(), vec![(block, seed)]);
    while let Some((block, seed)) = seeds.pop() {
        let Some(left) = loose.get_mut(&block).filter(|left| **left & seed != 0) else {
            continue;
        };
        let (mut part, mut grown) = (0, seed & *left);
        while grown != part {
            part = grown;
            grown = cube::spread(part, Index::zeros()) & *left;
        }
        *left &= !part;
        cells.extend(set_bits(part).map(|bit| block * 4 + cube::cell_of(bit)));
        let steps =
            span(Index::repeat(-1), Index::repeat(1)).filter(|step| *step != Index::zeros());
        seeds.extend(
            steps
                .map(|step| (block + step, cube::spread(part, step)))
                .filter(|(_, seed)| *seed != 0),
        );
    }
    cells
}

/// Picks cells evenly, by halving along the longest side.
fn sample(cells: &mut [Index], count: usize, pick: &mut impl FnMut(Index)) {
    let (low, high) = cells
        .iter()
        .fold((cells[0], cells[0]), |(low, high), cell| {
            (low.inf(cell), high.sup(cell))
        });
    if count <= 1 {
        let off_centre = |cell: &Index| (cell * 2 - low - high).abs().sum();
        return cells
            .iter()
            .copied()
            .min_by_key(off_centre)
            .into_iter()
            .for_each(pick);
    }
    let (axis, middle) = ((high - low).imax(), cells.len() * (count / 2) / count);
    cells.select_nth_unstable_by_key(middle, |cell| cell[axis]);
    let (first, second) = cells.split_at_mut(middle);
    sample(first, count / 2, pick);
    sample(second, count - count / 2, pick);
}
