//! Shortest paths over the roadmap's vertices.

use super::queue::Queue;
use super::roadmap::Roadmap;
use super::vertex::VertexId;
use crate::geometry::Vec3;

/// Whether a path may cross unknown space.
#[derive(Clone, Copy, Debug)]
pub(crate) enum UnknownSpace {
    Avoided,
    /// It may, at this factor on its length: the paper's `a_penal`.
    Penalised(f32),
}

impl UnknownSpace {
    /// The factors on the length of an edge to an unknown vertex and to a free one.
    /// An edge between the two kinds is half in each.
    #[inline]
    fn edge_factors(self, from_free: bool) -> [f32; 2] {
        let Self::Penalised(penalty) = self else {
            return [f32::INFINITY, 1.0];
        };
        let mixed = 0.5 + 0.5 * penalty;
        if from_free {
            [mixed, 1.0]
        } else {
            [penalty, mixed]
        }
    }
}

/// The best path so far to one vertex.
#[derive(Clone, Copy)]
struct VertexLabel {
    cost: f32,
    parent: VertexId,
    /// The first vertex after the root on the way here.
    first_step: VertexId,
}

/// A path between two points, through the centres of the vertices between theirs.
pub(super) struct PointPath {
    pub cost: f64,
    /// The point that it heads for first.
    pub heads_for: Vec3,
    /// The point that it arrives from.
    pub arrives_from: Vec3,
}

/// Dijkstra's search from one vertex, grown only as far as it is asked about.
pub(crate) struct Dijkstra<'a> {
    roadmap: &'a Roadmap,
    unknown_space: UnknownSpace,
    root: VertexId,
    labels: Vec<VertexLabel>,
    queue: Queue<VertexId>,
    expanded: usize,
    most_vertices: usize,
}

impl<'a> Dijkstra<'a> {
    pub fn new(roadmap: &'a Roadmap, root: VertexId, unknown_space: UnknownSpace) -> Self {
        let unreached = VertexLabel {
            cost: f32::INFINITY,
            parent: root,
            first_step: root,
        };
        let mut labels = vec![unreached; roadmap.vertex_count()];
        labels[root.index()].cost = 0.0;
        Self {
            roadmap,
            unknown_space,
            root,
            labels,
            queue: Queue::starting_at(root),
            expanded: 0,
            most_vertices: usize::MAX,
        }
    }

    /// A search that stops for good once it has expanded this many vertices.
    pub fn bounded(self, most_vertices: usize) -> Self {
        Self {
            most_vertices,
            ..self
        }
    }

    /// The cost of the cheapest path to a vertex, if there is one.
    pub fn cost(&mut self, goal: VertexId) -> Option<f64> {
        self.cost_within(goal, f64::INFINITY)
    }

    /// The cost of the cheapest path to a vertex, if there is one within `limit`.
    pub fn cost_within(&mut self, goal: VertexId, limit: f64) -> Option<f64> {
        while let Some(least) = self.queue.least_cost()
            && least < self.labels[goal.index()].cost.min(limit as f32)
        {
            if self.expanded >= self.most_vertices {
                return None;
            }
            self.expand();
        }
        let cost = f64::from(self.labels[goal.index()].cost);
        (cost < limit).then_some(cost)
    }

    /// The vertices from the root to one whose cost is known.
    pub fn path(&self, goal: VertexId) -> Vec<VertexId> {
        let mut path = vec![goal];
        let mut id = goal;
        while id != self.root {
            id = self.labels[id.index()].parent;
            path.push(id);
        }
        path.reverse();
        path
    }

    /// The path from `from`, in the root, to `to`, in `goal`. It skips the centres of those two vertices,
    /// which would be detours.
    pub(super) fn between(&mut self, from: &Vec3, goal: VertexId, to: &Vec3) -> Option<PointPath> {
        self.cost(goal)?;
        let VertexLabel {
            parent, first_step, ..
        } = self.labels[goal.index()];
        if parent == self.root {
            return Some(PointPath {
                cost: (to - from).norm(),
                heads_for: *to,
                arrives_from: *from,
            });
        }

        let (first, last) = (self.centre(first_step), self.centre(parent));
        let middle = self.labels[parent.index()].cost - self.labels[first_step.index()].cost;
        Some(PointPath {
            cost: (first - from).norm() + f64::from(middle) + (to - last).norm(),
            heads_for: first,
            arrives_from: last,
        })
    }

    #[inline]
    fn centre(&self, id: VertexId) -> Vec3 {
        self.roadmap.vertex(id).centre
    }

    #[inline]
    fn expand(&mut self) {
        let Some((cost, id)) = self.queue.pop() else {
            return;
        };
        let here = self.labels[id.index()];
        let is_superseded = cost > here.cost;
        if is_superseded {
            return;
        }
        self.expanded += 1;

        let vertex = self.roadmap.vertex(id);
        let factors = self.unknown_space.edge_factors(vertex.is_free);
        for edge in &vertex.edges {
            let cost = cost + edge.length * factors[usize::from(edge.to_free)];
            let label = &mut self.labels[edge.to.index()];
            if cost < label.cost {
                *label = VertexLabel {
                    cost,
                    parent: id,
                    first_step: if id == self.root {
                        edge.to
                    } else {
                        here.first_step
                    },
                };
                self.queue.push(cost, edge.to);
            }
        }
    }
}
