//! Frontier clusters (section IV-C): connected frontier voxels, split along their principal axis until small enough.

use nalgebra::Matrix3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::frontier_voxels::FrontierVoxels;
use super::tuning::{
    AXIS_ITERATIONS, LONGEST_SCALING_RANGE, MOST_CLUSTER_POINTS, SHAPE_VOXELS, SPLIT_RADIUS,
    STALE_DISTANCE, VOXELS_PER_POINT,
};
use crate::geometry::{Aabb, Vec3};
use crate::grid::{BlockIndex, CoarseIndex, Index, cube, set_bits, span};
use crate::map::Map;
use crate::messages::Viewpoint;

/// Frontier voxels that are in no cluster, as a [`cube`] for each block.
type Unclustered = FxHashMap<BlockIndex, u64>;

pub(super) struct Cluster {
    pub id: u64,
    pub centre: Vec3,
    pub area: f64,
    /// A few points, spread evenly, that stand for it.
    pub points: Vec<Vec3>,
    pub viewpoints: Vec<Viewpoint>,
    /// The iteration at which the viewpoints were sampled; 0 if it is new.
    pub sampled_at: u64,
    /// `None` while the viewpoints are up to date. Else its turn for new ones, lowest first:
    /// `sampled_at`, or 0 if it cannot wait.
    pub stale_since: Option<u64>,
    /// Its voxels, as a [`cube`] for each block.
    voxels: Vec<(BlockIndex, u64)>,
}

impl Cluster {
    pub fn is_new(&self) -> bool {
        self.sampled_at == 0
    }

    pub fn treat_as_new(&mut self) {
        self.sampled_at = 0;
        self.stale_since = Some(0);
    }
}

#[derive(Default)]
pub(super) struct Clusters {
    clusters: Vec<Cluster>,
    frontier: FrontierVoxels,
    last_id: u64,
}

impl Clusters {
    /// Remakes the clusters where the frontier changed, and returns in how many blocks it did.
    pub fn update(&mut self, map: &Map, sensor_range: f64) -> usize {
        let range = sensor_range.min(LONGEST_SCALING_RANGE);
        let changed = self.frontier.update(map);

        let unclustered = self.dissolve_changed(&changed);
        self.add_clusters(map, unclustered, SPLIT_RADIUS * range);
        self.mark_stale(map, &changed, STALE_DISTANCE * range);
        changed.len()
    }

    /// The clusters that have at least this area.
    pub fn of_at_least(&mut self, area: f64) -> Vec<&mut Cluster> {
        let clusters = self.clusters.iter_mut();
        clusters.filter(|cluster| cluster.area >= area).collect()
    }

    /// Removes the clusters that reach into a changed block. Returns their voxels elsewhere, and those blocks' own.
    fn dissolve_changed(&mut self, changed: &FxHashSet<BlockIndex>) -> Unclustered {
        let mut unclustered = Unclustered::default();
        for &block in changed {
            if let Some(voxels) = self.frontier.in_block(block) {
                unclustered.insert(block, voxels);
            }
        }

        let has_changed = |cluster: &mut Cluster| {
            cluster
                .voxels
                .iter()
                .any(|(block, _)| changed.contains(block))
        };
        for cluster in self.clusters.extract_if(.., has_changed) {
            for (block, voxels) in cluster.voxels {
                if !changed.contains(&block) {
                    *unclustered.entry(block).or_default() |= voxels;
                }
            }
        }
        unclustered
    }

    fn add_clusters(&mut self, map: &Map, mut unclustered: Unclustered, radius: f64) {
        let mut blocks: Vec<BlockIndex> = unclustered.keys().copied().collect();
        blocks.sort_unstable();
        for block in blocks {
            while let Some(bit) = set_bits(unclustered[&block]).next() {
                let mut component = take_component(&mut unclustered, block, 1 << bit);
                self.split_and_add(map, &mut component, radius);
            }
        }
    }

    /// Splits a set of voxels at its centroid until each part is within `radius` of its centroid, and makes a cluster of each part.
    fn split_and_add(&mut self, map: &Map, voxels: &mut [CoarseIndex], radius: f64) {
        // In coarse voxels.
        let position = |voxel: &CoarseIndex| voxel.coords().cast::<f64>();
        let centroid = voxels.iter().map(position).sum::<Vec3>() / voxels.len() as f64;
        let offset = |voxel: &CoarseIndex| position(voxel) - centroid;
        let by_length = |a: &Vec3, b: &Vec3| a.norm_squared().total_cmp(&b.norm_squared());
        let farthest = voxels
            .iter()
            .map(offset)
            .max_by(by_length)
            .unwrap_or_default();

        if farthest.norm() * map.coarse_voxel_size() > radius {
            let axis = principal_axis(thinned(voxels).map(offset), farthest);
            let mut middle = 0;
            for index in 0..voxels.len() {
                if offset(&voxels[index]).dot(&axis) < 0.0 {
                    voxels.swap(index, middle);
                    middle += 1;
                }
            }

            // The centroid has voxels on both sides; the clamp only guards against rounding.
            let (first, second) = voxels.split_at_mut(middle.clamp(1, voxels.len() - 1));
            self.split_and_add(map, first, radius);
            self.split_and_add(map, second, radius);
        } else {
            self.add(map, voxels, centroid);
        }
    }

    /// `centroid` is in coarse voxels.
    fn add(&mut self, map: &Map, voxels: &[CoarseIndex], centroid: Vec3) {
        let by_block = group_by_block(voxels);
        let point_count = voxels
            .len()
            .div_ceil(VOXELS_PER_POINT)
            .min(MOST_CLUSTER_POINTS);
        let mut points = Vec::new();
        let mut some: Vec<CoarseIndex> = thinned(voxels).copied().collect();
        pick_points(map, &mut some, point_count, &mut points);

        let size = map.coarse_voxel_size();
        self.last_id += 1;
        self.clusters.push(Cluster {
            id: self.last_id,
            centre: map.coarse_voxel_centre(CoarseIndex::ORIGIN) + centroid * size,
            area: voxels.len() as f64 * size * size,
            points,
            viewpoints: Vec::new(),
            sampled_at: 0,
            stale_since: Some(0),
            voxels: by_block,
        });
    }

    /// New free space near a cluster may hold better viewpoints for it.
    fn mark_stale(&mut self, map: &Map, changed: &FxHashSet<BlockIndex>, distance: f64) {
        let middles = changed.iter().map(|&block| {
            let Aabb { min, max } = map.grid.block_box(block);
            let middle = min.lerp(&max, 0.5);
            Aabb::new(middle, middle)
        });
        let Some(changed_area) = middles.reduce(|a, b| a.union(&b)) else {
            return;
        };

        let nearby = changed_area.grown(distance);
        for cluster in &mut self.clusters {
            if cluster.stale_since.is_none() && nearby.contains(&cluster.centre) {
                cluster.stale_since = Some(cluster.sampled_at);
            }
        }
    }
}

/// Removes the voxels that are connected to the seed, corners included, and returns them.
fn take_component(unclustered: &mut Unclustered, block: BlockIndex, seed: u64) -> Vec<CoarseIndex> {
    let mut component = Vec::new();
    let mut pending = vec![(block, seed)];
    while let Some((block, seeds)) = pending.pop() {
        let Some(left) = unclustered.get_mut(&block) else {
            continue;
        };
        if *left & seeds == 0 {
            continue;
        }
        let part = cube::component_with_corners(seeds, *left);
        *left &= !part;
        component.extend(set_bits(part).map(|bit| block.coarse_voxel(bit)));

        let steps = span(Index::repeat(-1), Index::repeat(1));
        let steps = steps.filter(|step| *step != Index::zeros());
        let onward = steps.map(|step| (block + step, cube::spread(part, step)));
        pending.extend(onward.filter(|(_, seeds)| *seeds != 0));
    }
    component
}

/// Enough of the voxels to show their shape.
fn thinned(voxels: &[CoarseIndex]) -> impl Iterator<Item = &CoarseIndex> {
    voxels.iter().step_by((voxels.len() / SHAPE_VOXELS).max(1))
}

/// The direction in which the offsets spread most, by power iteration from a guess.
fn principal_axis(offsets: impl Iterator<Item = Vec3>, guess: Vec3) -> Vec3 {
    let scatter: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
    let mut axis = guess;
    for _ in 0..AXIS_ITERATIONS {
        axis = (scatter * axis).try_normalize(1e-9).unwrap_or(guess);
    }
    axis
}

fn group_by_block(voxels: &[CoarseIndex]) -> Vec<(BlockIndex, u64)> {
    let mut groups: Vec<(BlockIndex, u64)> = Vec::new();
    for voxel in voxels {
        match groups
            .iter_mut()
            .rfind(|(block, _)| *block == voxel.block())
        {
            Some((_, bits)) => *bits |= voxel.bit_in_block(),
            None => groups.push((voxel.block(), voxel.bit_in_block())),
        }
    }
    groups
}

/// Adds the centres of `count` of the voxels, spread evenly by halving their box along its longest side.
fn pick_points(map: &Map, voxels: &mut [CoarseIndex], count: usize, points: &mut Vec<Vec3>) {
    let mut low = voxels[0].coords();
    let mut high = low;
    for voxel in voxels.iter() {
        low = low.inf(&voxel.coords());
        high = high.sup(&voxel.coords());
    }

    if count <= 1 {
        let off_centre = |voxel: &CoarseIndex| (voxel.coords() * 2 - low - high).abs().sum();
        if let Some(middle) = voxels.iter().copied().min_by_key(off_centre) {
            points.push(map.coarse_voxel_centre(middle));
        }
        return;
    }

    let axis = (high - low).imax();
    let first_count = count / 2;
    let middle = voxels.len() * first_count / count;
    voxels.select_nth_unstable_by_key(middle, |voxel| voxel.coords()[axis]);
    let (first, second) = voxels.split_at_mut(middle);
    pick_points(map, first, first_count, points);
    pick_points(map, second, count - first_count, points);
}
