//! Shortest paths over places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Roadmap, VertexId};
use crate::geometry::Vec3;

/// A way that was not searched is taken to be this many times the straight line.
const DETOUR: f64 = 1.5;

/// A priority queue of ids. Ties go to the lower id, so searches repeat exactly.
#[derive(Default)]
pub(crate) struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    /// `cost` is not negative, so its bits sort as it does.
    #[inline]
    pub fn push(&mut self, cost: f32, id: u32) {
        self.0
            .push(Reverse(u64::from(cost.to_bits()) << 32 | u64::from(id)));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f32, u32)> {
        self.0
            .pop()
            .map(|Reverse(entry)| (f32::from_bits((entry >> 32) as u32), entry as u32))
    }

    fn least(&self) -> Option<f32> {
        self.0
            .peek()
            .map(|Reverse(entry)| f32::from_bits((entry >> 32) as u32))
    }
}

/// What a path may cross.
#[derive(Clone, Copy, Debug)]
pub(crate) enum UnknownSpace {
    Avoided,
    /// Unknown space too, at this factor on its length.
    Penalised(f32),
}

#[derive(Clone, Copy)]
struct Reached {
    cost: f32,
    parent: VertexId,
    /// The first place after the root on the way here.
    branch: VertexId,
}

/// Dijkstra's search from one place, grown only as far as it is asked about.
pub(crate) struct Dijkstra<'a> {
    roadmap: &'a Roadmap,
    terrain: UnknownSpace,
    root: VertexId,
    reached: Vec<Reached>,
    queue: Queue,
    expanded: usize,
    most_places: usize,
}

impl<'a> Dijkstra<'a> {
    pub fn new(roadmap: &'a Roadmap, root: VertexId, terrain: UnknownSpace) -> Self {
        let mut reached = vec![
            Reached {
                cost: f32::INFINITY,
                parent: root,
                branch: root
            };
            roadmap.places.len()
        ];
        reached[root as usize].cost = 0.0;
        let mut queue = Queue::default();
        queue.push(0.0, root);
        Self {
            roadmap,
            terrain,
            root,
            reached,
            queue,
            expanded: 0,
            most_places: usize::MAX,
        }
    }

    /// A search that stops for good once it has been through this many places.
    pub fn bounded(self, most_places: usize) -> Self {
        Self {
            most_places,
            ..self
        }
    }

    /// The cost of the cheapest path to a place, if there is one within `limit`.
    pub fn cost_within(&mut self, goal: VertexId, limit: f64) -> Option<f64> {
        while self
            .queue
            .least()
            .is_some_and(|least| least < self.reached[goal as usize].cost.min(limit as f32))
        {
            if self.expanded >= self.most_places {
                return None;
            }
            self.expand();
        }
        Some(f64::from(self.reached[goal as usize].cost)).filter(|cost| *cost < limit)
    }

    pub fn cost(&mut self, goal: VertexId) -> Option<f64> {
        self.cost_within(goal, f64::INFINITY)
    }

    /// As [`cost`](Self::cost), but what lies beyond the search's bound gets a guess, which is no less than the cost
    /// of any place that it did reach.
    pub fn estimate(&mut self, goal: VertexId) -> Option<f64> {
        self.cost(goal).or_else(|| {
            let straight =
                (self.roadmap.vertex(goal).centre - self.roadmap.vertex(self.root).centre).norm();
            self.queue
                .least()
                .map(|least| (DETOUR * straight).max(f64::from(least)))
        })
    }

    #[inline]
    fn expand(&mut self) {
        let Some((cost, id)) = self.queue.pop() else {
            return;
        };
        let here = self.reached[id as usize];
        if cost > here.cost {
            return;
        }
        self.expanded += 1;
        let place = self.roadmap.vertex(id);
        let factors = match (self.terrain, place.is_free) {
            (UnknownSpace::Avoided, _) => [f32::INFINITY, 1.0],
            (UnknownSpace::Penalised(penalty), true) => [0.5 + 0.5 * penalty, 1.0],
            (UnknownSpace::Penalised(penalty), false) => [penalty, 0.5 + 0.5 * penalty],
        };
        for link in &place.links {
            let cost = cost + link.length * factors[usize::from(link.to_free)];
            if cost < self.reached[link.to as usize].cost {
                let branch = if id == self.root {
                    link.to
                } else {
                    here.branch
                };
                self.reached[link.to as usize] = Reached {
                    cost,
                    parent: id,
                    branch,
                };
                self.queue.push(cost, link.to);
            }
        }
    }

    /// The places from the root to one whose cost is known.
    pub fn path(&self, goal: VertexId) -> Vec<VertexId> {
        let back = |&id: &VertexId| (id != self.root).then(|| self.reached[id as usize].parent);
        let mut path: Vec<VertexId> = std::iter::successors(Some(goal), back).collect();
        path.reverse();
        path
    }

    /// The cost from `from`, in the root, to `to`, in `goal`, with the points to head for first and to
    /// arrive from. The path skips the centres of its two end places, which would be detours.
    pub fn between(&mut self, from: &Vec3, goal: VertexId, to: &Vec3) -> Option<(f64, Vec3, Vec3)> {
        self.cost(goal)?;
        let Reached { parent, branch, .. } = self.reached[goal as usize];
        if parent == self.root {
            return Some(((to - from).norm(), *to, *from));
        }
        let (first, last) = (
            self.roadmap.vertex(branch).centre,
            self.roadmap.vertex(parent).centre,
        );
        let middle =
            f64::from(self.reached[parent as usize].cost - self.reached[branch as usize].cost);
        Some((
            (first - from).norm() + middle + (to - last).norm(),
            first,
            last,
        ))
    }
}
