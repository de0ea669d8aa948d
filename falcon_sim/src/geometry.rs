//! A model indexed for rendering and for distance queries.

use std::ops::Range;

use falcon_planner::{Aabb, Vec3};
use nalgebra::Point3;
use parry3d::partitioning::{Bvh, BvhBuildStrategy};
use parry3d::query::PointQuery;
use parry3d::shape::{Segment, Triangle};

use crate::model::{Kind, Model, bounds};

/// Sensors see each point of a cloud as a ball of this radius, which closes the gaps between points, m.
pub(crate) const POINT_RADIUS: f64 = 0.1;
/// Of the points in a cube of this side, one is drawn, m. Smaller draws dense clouds more slowly.
const DRAWN_SPACING: f64 = 0.05;
/// A cluster is a cube of 2 to this power such cubes along each side. Larger ones are culled less closely.
const CLUSTER_BITS: u32 = 3;
/// A triangle's box is grown by this, to hold it in spite of single precision, m.
const BOX_SLACK: f64 = 1e-3;
/// A narrower triangle is measured by its edges, m.
const SLIVER_WIDTH: f32 = 0.002;

/// Points of a cloud that lie together.
#[derive(Debug)]
struct Cluster {
    points: Range<usize>,
    /// Where the points that are drawn end. They come first.
    drawn_end: usize,
}

/// What the renderer draws.
pub(crate) enum Shape<'a> {
    Triangle(&'a [Vec3; 3]),
    Balls(&'a [Vec3]),
}

#[derive(Debug)]
pub(crate) struct Geometry {
    pub model: Model,
    /// The tree is in single precision, so it is kept relative to a point near the flight.
    origin: Vec3,
    /// Its leaves are triangles or clusters.
    tree: Bvh,
    clusters: Vec<Cluster>,
}

impl Geometry {
    pub fn new(mut model: Model, origin: Vec3) -> Self {
        let local = |area: Aabb| {
            let [min, max] =
                [area.min, area.max].map(|corner| Point3::from((corner - origin).cast::<f32>()));
            parry3d::bounding_volume::Aabb::new(min, max)
        };
        let clusters = if model.kind() == Kind::Cloud {
            cluster(&mut model.vertices)
        } else {
            Vec::new()
        };
        let triangles = model
            .triangles()
            .map(|corners| bounds(&corners).grown(BOX_SLACK));
        let groups = clusters
            .iter()
            .map(|cluster| bounds(&model.vertices[cluster.points.clone()]).grown(POINT_RADIUS));
        let tree = Bvh::from_iter(
            BvhBuildStrategy::Binned,
            triangles.chain(groups).map(local).enumerate(),
        );
        Self {
            model,
            origin,
            tree,
            clusters,
        }
    }

    /// The distance to the nearest triangle or point, or infinity if there is none.
    pub fn distance(&self, from: &Vec3) -> f64 {
        let local = Point3::from((from - self.origin).cast::<f32>());
        let nearest = self.tree.find_best(
            f32::MAX,
            |node, _| node.aabb().distance_to_local_point(&local, true),
            |leaf, _| Some(self.leaf_distance(leaf as usize, from)),
        );
        nearest.map_or(f64::INFINITY, |(_, distance)| distance.into())
    }

    fn leaf_distance(&self, leaf: usize, from: &Vec3) -> f32 {
        if let Some(cluster) = self.clusters.get(leaf) {
            let squares = self.model.vertices[cluster.points.clone()]
                .iter()
                .map(|point| (point - from).norm_squared());
            return squares.fold(f64::INFINITY, f64::min).sqrt() as f32;
        }

        let [a, b, c] = self
            .corners(leaf)
            .map(|corner| Point3::from((corner - from).cast::<f32>()));
        let edges = [Segment::new(a, b), Segment::new(b, c), Segment::new(c, a)];
        let longest = edges.iter().map(Segment::length).fold(0.0, f32::max);
        // A sliver has no plane to speak of, and can seem to hold points that are far from it.
        if (b - a).cross(&(c - a)).norm() <= SLIVER_WIDTH * longest {
            let distances = edges
                .iter()
                .map(|edge| edge.distance_to_local_point(&Point3::origin(), true));
            return distances.fold(a.coords.norm(), f32::min);
        }
        Triangle::new(a, b, c).distance_to_local_point(&Point3::origin(), true)
    }

    fn corners(&self, leaf: usize) -> &[Vec3; 3] {
        &self.model.vertices.as_chunks().0[leaf]
    }

    /// Whether a ray from one point would be stopped before it got to another.
    pub fn blocks(&self, from: &Vec3, to: &Vec3) -> bool {
        let (middle, way) = ((from + to) / 2.0, to - from);
        let may_block = |centre: Vec3, half: Vec3| {
            let offset = centre - middle;
            (offset.abs() - half - way.abs() / 2.0).max() <= 0.0
                && offset.cross(&way).norm() <= half.norm() * way.norm()
        };
        self.shapes(may_block).any(|shape| match shape {
            Shape::Triangle(corners) => crosses(&way, corners.map(|corner| corner - from)),
            Shape::Balls(centres) => centres.iter().any(|centre| {
                let along = ((centre - from).dot(&way) / way.norm_squared()).clamp(0.0, 1.0);
                (from + way * along - centre).norm() < POINT_RADIUS
            }),
        })
    }

    /// The shapes in those boxes, given by centre and half size, that `may_show` accepts.
    pub fn shapes(&self, may_show: impl Fn(Vec3, Vec3) -> bool) -> impl Iterator<Item = Shape<'_>> {
        let leaves = self.tree.leaves(move |node| {
            let area = node.aabb();
            may_show(
                area.center().coords.cast() + self.origin,
                area.half_extents().cast(),
            )
        });
        leaves.map(|leaf| match self.clusters.get(leaf as usize) {
            Some(cluster) => {
                Shape::Balls(&self.model.vertices[cluster.points.start..cluster.drawn_end])
            }
            None => Shape::Triangle(self.corners(leaf as usize)),
        })
    }
}

/// Whether the line from the origin to `end` passes through a triangle.
fn crosses(end: &Vec3, [a, b, c]: [Vec3; 3]) -> bool {
    // These are the weights of the corners that add up to `end`.
    let volume = a.dot(&b.cross(&c));
    let weights = Vec3::new(
        end.dot(&b.cross(&c)),
        end.dot(&c.cross(&a)),
        end.dot(&a.cross(&b)),
    ) / volume;
    volume.abs() > 1e-14 && weights.min() >= 0.0 && weights.sum() >= 1.0
}

/// Puts the points in the order of their clusters.
fn cluster(points: &mut [Vec3]) -> Vec<Cluster> {
    // The offset makes every coordinate positive, so that the cast rounds down.
    let cube = |point: &Vec3| {
        [point.x, point.y, point.z].map(|at| (at / DRAWN_SPACING + 2f64.powi(42)) as i64)
    };
    let group = |point: &Vec3| cube(point).map(|index| index >> CLUSTER_BITS);
    points.sort_by_cached_key(|point| {
        group(point)
            .iter()
            .fold(0, |key, index| key << 21 | index & 0x1f_ffff)
    });

    let mut clusters = Vec::new();
    let mut start = 0;
    for members in points.chunk_by_mut(|a, b| group(a) == group(b)) {
        // The first point in each small cube is drawn, and moves to the front.
        let mut is_taken = [false; 1 << (3 * CLUSTER_BITS)];
        let mut drawn = 0;
        for member in 0..members.len() {
            let within = cube(&members[member]).map(|index| index as usize % (1 << CLUSTER_BITS));
            let slot = within
                .iter()
                .fold(0, |slot, index| slot << CLUSTER_BITS | index);
            if !is_taken[slot] {
                is_taken[slot] = true;
                members.swap(drawn, member);
                drawn += 1;
            }
        }
        clusters.push(Cluster {
            points: start..start + members.len(),
            drawn_end: start + drawn,
        });
        start += members.len();
    }
    clusters
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_sliver_is_as_far_away_as_its_edges() {
        let mut random = crate::random::Random::seed_from_u64(0);
        for _ in 0..3000 {
            let mut point = || Vec3::from_fn(|_, _| random.random_range(-3.0..3.0));
            let (a, b, from, wobble) = (point(), point(), point(), point() * 1e-7);
            let geometry = Geometry::new(
                Model::mesh(vec![a, a.lerp(&b, 0.3) + wobble, b]),
                Vec3::zeros(),
            );
            let nearest = a.lerp(
                &b,
                ((from - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0),
            );
            assert!((geometry.distance(&from) - (nearest - from).norm()).abs() < 1e-4);
        }
    }
}
