//! A* over the roadmap's flyable nodes.

use rustc_hash::FxHashMap;

use super::chunk::next_node;
use super::queue::Queue;
use super::roadmap::Roadmap;
use super::tuning::{CRAMPED_PENALTY, NODE_HEURISTIC_WEIGHT, UNCRAMPED_VOXELS};
use crate::geometry::Vec3;
use crate::grid::{FACES, NODES_PER_CHUNK};

/// The anchors of the nodes that lead from one point to another, without those of the two ends.
pub(super) fn node_path(roadmap: &Roadmap, from: &Vec3, to: &Vec3) -> Option<Vec<Vec3>> {
    let start = NodeId::at(roadmap, from)?;
    let goal = NodeId::at(roadmap, to)?;
    let mut labels = FxHashMap::from_iter([(start, NodeLabel::new(0.0, start))]);
    let mut queue = Queue::starting_at(start);

    while let Some((_, node)) = queue.pop() {
        if node == goal {
            return Some(anchors_between(roadmap, &labels, start, goal));
        }
        let label = labels.get_mut(&node)?;
        if label.is_expanded {
            continue;
        }
        label.is_expanded = true;

        let cost_here = label.cost;
        let here = node.anchor(roadmap);
        for next in node.neighbours(roadmap).into_iter().flatten() {
            let there = next.anchor(roadmap);
            let cost = cost_here + (there - here).norm() as f32 * next.cost_factor(roadmap);
            let label = labels
                .entry(next)
                .or_insert(NodeLabel::new(f32::INFINITY, node));
            if cost < label.cost && !label.is_expanded {
                *label = NodeLabel::new(cost, node);
                let heuristic = NODE_HEURISTIC_WEIGHT * (to - there).norm() as f32;
                queue.push(cost + heuristic, next);
            }
        }
    }
    None
}

fn anchors_between(
    roadmap: &Roadmap,
    labels: &FxHashMap<NodeId, NodeLabel>,
    start: NodeId,
    goal: NodeId,
) -> Vec<Vec3> {
    let mut anchors = Vec::new();
    let mut node = labels[&goal].parent;
    while node != start {
        anchors.push(node.anchor(roadmap));
        node = labels[&node].parent;
    }
    anchors.reverse();
    anchors
}

/// The best path so far to one node.
struct NodeLabel {
    cost: f32,
    parent: NodeId,
    is_expanded: bool,
}

impl NodeLabel {
    fn new(cost: f32, parent: NodeId) -> Self {
        Self {
            cost,
            parent,
            is_expanded: false,
        }
    }
}

/// A node by its chunk's slot and its number there, in one word for the queue.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NodeId(u32);

impl NodeId {
    fn new(slot: usize, number: usize) -> Self {
        Self((slot * NODES_PER_CHUNK + number) as u32)
    }

    fn at(roadmap: &Roadmap, point: &Vec3) -> Option<Self> {
        let node = roadmap.node_at(point);
        Some(Self::new(
            roadmap.slot(node.chunk())?,
            node.number_in_chunk(),
        ))
    }

    fn slot(self) -> usize {
        self.0 as usize / NODES_PER_CHUNK
    }

    fn number(self) -> usize {
        self.0 as usize % NODES_PER_CHUNK
    }

    fn anchor(self, roadmap: &Roadmap) -> Vec3 {
        roadmap.point_of(&roadmap.chunks[self.slot()], self.number())
    }

    /// The factor on the length of a step into this node, which is above 1 if it is cramped.
    fn cost_factor(self, roadmap: &Roadmap) -> f32 {
        let safe_voxels = roadmap.chunks[self.slot()].safe[self.number()].count_ones();
        let shortfall = (1.0 - safe_voxels as f32 / UNCRAMPED_VOXELS).max(0.0);
        1.0 + CRAMPED_PENALTY * shortfall
    }

    /// The node beyond a face, if the body can fly there.
    #[inline]
    fn through(self, roadmap: &Roadmap, face: usize) -> Option<Self> {
        let chunk = &roadmap.chunks[self.slot()];
        let next = next_node(self.number(), face);
        let slot = if next.is_in_next_chunk {
            roadmap.slot(chunk.index + FACES[face])?
        } else {
            self.slot()
        };

        let other = &roadmap.chunks[slot];
        let can_fly = other.is_flyable(next.number)
            && chunk.leads_to(self.number(), face, other, next.number);
        can_fly.then_some(Self::new(slot, next.number))
    }

    /// The nodes beyond the six faces and then along the four level diagonals, where the body can fly there.
    #[inline]
    fn neighbours(self, roadmap: &Roadmap) -> [Option<Self>; 10] {
        const DIAGONAL_FACES: [[usize; 2]; 4] = [[0, 2], [0, 3], [1, 2], [1, 3]];

        let mut neighbours = [None; 10];
        let (straight, diagonal) = neighbours.split_at_mut(6);
        for (face, neighbour) in straight.iter_mut().enumerate() {
            *neighbour = self.through(roadmap, face);
        }
        for (neighbour, [x_face, y_face]) in diagonal.iter_mut().zip(DIAGONAL_FACES) {
            let by_way_of = |first: usize, second: usize| straight[first]?.through(roadmap, second);
            *neighbour = by_way_of(x_face, y_face).or_else(|| by_way_of(y_face, x_face));
        }
        neighbours
    }
}

impl From<u32> for NodeId {
    fn from(word: u32) -> Self {
        Self(word)
    }
}

impl From<NodeId> for u32 {
    fn from(id: NodeId) -> Self {
        id.0
    }
}
