//! The paper's two measures of a scene.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use super::tuning::{
    DISTANCE_BINS, LEAST_DISTANCE, LEAST_PAIRS, LEAST_SOURCES, MOST_SOURCES, PATH_CLEARANCE,
    PATH_VOXEL, RADIUS, SEARCH_BUDGET, SURFACE_VOXELS, TARGETS_PER_SOURCE,
};
use crate::random::Random;
use crate::scene::Scene;
use crate::truth::access::{Site, accessible_space, flyable_space, nearest};
use crate::truth::grid::{ACCESSIBLE, BORDER, FLYABLE, Grid, REACHED};

/// Two points of a scene.
struct Pair {
    /// In a straight line, m.
    distance: f64,
    /// The shortest path's length over that distance.
    ratio: f64,
}

impl<'a> From<&'a Scene> for Site<'a> {
    fn from(scene: &'a Scene) -> Self {
        Self {
            model: scene.model(),
            task_box: scene.task_box(),
            start: scene.start(),
        }
    }
}

impl Scene {
    /// The share of the task box that is accessible, 0 to 1. Like the paper's figures, it includes the two voxels
    /// at and behind each surface that can be seen.
    pub fn accessibility(&self) -> f64 {
        let mut grid = accessible_space(self.into(), Some(self.geometry()), RADIUS, &[]);
        grid.dilate(ACCESSIBLE, SURFACE_VOXELS, BORDER);
        let volume = grid.with(ACCESSIBLE).count() as f64 * grid.voxel.powi(3);
        (volume / self.task_box().volume()).min(1.0)
    }

    /// The variance over the mean of the ratio of shortest path to straight line, for pairs of points whose distances
    /// are spread evenly. Zero in an empty room.
    pub fn complexity(&self) -> f64 {
        let fine = accessible_space(self.into(), Some(self.geometry()), RADIUS, &[]);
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
        dispersion(&sample_pairs(&grid, &places))
    }
}

/// Random pairs of these voxels, many from each search.
fn sample_pairs(grid: &Grid, places: &[usize]) -> Vec<Pair> {
    let mut random = Random::seed_from_u64(0);
    let sources = (SEARCH_BUDGET / places.len()).clamp(LEAST_SOURCES, MOST_SOURCES);
    let mut pairs = Vec::new();
    for source in places.choose_multiple(&mut random, sources) {
        let lengths = path_lengths(grid, *source);
        for target in places.choose_multiple(&mut random, TARGETS_PER_SOURCE) {
            let distance = (grid.centre(*source) - grid.centre(*target)).norm();
            if distance >= LEAST_DISTANCE {
                let ratio = f64::from(lengths[*target]) * grid.voxel / distance;
                pairs.push(Pair { distance, ratio });
            }
        }
    }
    pairs
}

/// The variance over the mean of the ratios, with each band of distance weighing the same.
fn dispersion(pairs: &[Pair]) -> f64 {
    let longest = pairs.iter().map(|pair| pair.distance).fold(0.0, f64::max);
    let mut bins = vec![Vec::new(); DISTANCE_BINS];
    for pair in pairs {
        let bin = (pair.distance / longest * DISTANCE_BINS as f64) as usize;
        bins[bin.min(DISTANCE_BINS - 1)].push(pair.ratio);
    }
    bins.retain(|bin| bin.len() >= LEAST_PAIRS);
    if bins.is_empty() {
        return 0.0;
    }

    let moment = |power| {
        let mean = |bin: &Vec<f64>| {
            bin.iter().map(|ratio| ratio.powi(power)).sum::<f64>() / bin.len() as f64
        };
        bins.iter().map(mean).sum::<f64>() / bins.len() as f64
    };
    (moment(2) / moment(1) - moment(1)).max(0.0)
}

/// Dijkstra's search, in voxels. Lengths are not negative, so their bits sort as they do.
fn path_lengths(grid: &Grid, source: usize) -> Vec<f32> {
    let steps = grid.neighbours();
    let mut lengths = vec![f32::INFINITY; grid.cells.len()];
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    lengths[source] = 0.0;
    while let Some(Reverse((bits, index))) = queue.pop() {
        if bits != lengths[index].to_bits() {
            continue;
        }
        for step in &steps {
            let next = index.wrapping_add_signed(step.offset);
            let length = lengths[index] + step.length as f32;
            if grid.cells[next] & FLYABLE != 0 && length < lengths[next] {
                lengths[next] = length;
                queue.push(Reverse((length.to_bits(), next)));
            }
        }
    }
    lengths
}
