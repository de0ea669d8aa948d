//! The paper's two measures of a scene.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::access::{accessible_space, flyable_space, nearest};
use super::grid::{ACCESSIBLE, BORDER, FLYABLE, Grid, REACHED};
use crate::{Random, Scene};

/// The radius of the benchmark's vehicle, m.
const RADIUS: f64 = 0.25;
/// How deep behind a surface a map counts voxels as known.
const SURFACE_VOXELS: usize = 2;
/// Paths are searched on voxels at least this large, and keep this far from surfaces, m.
const PATH_VOXEL: f64 = 0.2;
const PATH_CLEARANCE: f64 = 0.3;
/// Nearer pairs would measure the grid more than the scene, m.
const LEAST_DISTANCE: f64 = 1.0;
const DISTANCE_BINS: usize = 20;
/// A bin with fewer pairs is left out.
const LEAST_PAIRS: usize = 20;
const TARGETS_PER_SOURCE: usize = 500;
/// The voxels that all searches together may visit.
const SEARCH_BUDGET: usize = 6_000_000;

impl Scene {
    /// The share of the task box that is accessible, 0 to 1. Like the paper's figures, it includes the two voxels
    /// at and behind each surface that can be seen.
    pub fn accessibility(&self) -> f64 {
        let mut grid = accessible_space(self, RADIUS, &[]);
        grid.dilate(ACCESSIBLE, SURFACE_VOXELS, BORDER);
        (grid.with(ACCESSIBLE).count() as f64 * grid.voxel.powi(3) / self.task_box().volume())
            .min(1.0)
    }

    /// The variance over the mean of the ratio of shortest path to straight line, for pairs of points whose distances
    /// are spread evenly. Zero in an empty room.
    pub fn complexity(&self) -> f64 {
        let fine = accessible_space(self, RADIUS, &[]);
        let mut grid = flyable_space(
            self.model(),
            &fine.area(),
            fine.voxel.max(PATH_VOXEL),
            PATH_CLEARANCE,
            &[],
        );
        let Some(seed) = nearest(&grid, FLYABLE, &self.start()) else {
            return 0.0;
        };
        let mut places = Vec::new();
        grid.flood(seed, REACHED, |index| places.push(index));

        let (mut random, mut pairs) = (Random::seed_from_u64(0), Vec::new());
        for source in
            places.choose_multiple(&mut random, (SEARCH_BUDGET / places.len()).clamp(2, 64))
        {
            let lengths = path_lengths(&grid, *source);
            for target in places.choose_multiple(&mut random, TARGETS_PER_SOURCE) {
                let distance = (grid.centre(*source) - grid.centre(*target)).norm();
                if distance >= LEAST_DISTANCE {
                    pairs.push((
                        distance,
                        f64::from(lengths[*target]) * grid.voxel / distance,
                    ));
                }
            }
        }
        dispersion(&pairs)
    }
}

/// The variance over the mean of the ratios, with each band of distance weighing the same.
fn dispersion(pairs: &[(f64, f64)]) -> f64 {
    let longest = pairs.iter().map(|pair| pair.0).fold(0.0, f64::max);
    let mut bins = vec![Vec::new(); DISTANCE_BINS];
    for (distance, ratio) in pairs {
        bins[((distance / longest * DISTANCE_BINS as f64) as usize).min(DISTANCE_BINS - 1)]
            .push(*ratio);
    }
    bins.retain(|bin| bin.len() >= LEAST_PAIRS);
    let moment = |power| {
        let means = bins
            .iter()
            .map(|bin| bin.iter().map(|ratio| ratio.powi(power)).sum::<f64>() / bin.len() as f64);
        means.sum::<f64>() / bins.len() as f64
    };
    if bins.is_empty() {
        0.0
    } else {
        (moment(2) / moment(1) - moment(1)).max(0.0)
    }
}

/// Dijkstra's search, in voxels. Lengths are not negative, so their bits sort as they do.
fn path_lengths(grid: &Grid, source: usize) -> Vec<f32> {
    let (steps, mut lengths) = (grid.neighbours(), vec![f32::INFINITY; grid.cells.len()]);
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    lengths[source] = 0.0;
    while let Some(Reverse((bits, index))) = queue.pop() {
        if bits != lengths[index].to_bits() {
            continue;
        }
        for (step, stride) in &steps {
            let (next, length) = (
                index.wrapping_add_signed(*step),
                lengths[index] + *stride as f32,
            );
            if grid.cells[next] & FLYABLE != 0 && length < lengths[next] {
                lengths[next] = length;
                queue.push(Reverse((length.to_bits(), next)));
            }
        }
    }
    lengths
}
