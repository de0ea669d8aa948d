//! Path lengths and flight times between points (section V-A).

use super::dijkstra::{Dijkstra, UnknownSpace};
use super::roadmap::Roadmap;
use super::tuning::ZIGZAG_FACTOR;
use super::vertex::VertexId;
use super::voxel_search::nearest_safe_point;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::settings::VehicleSettings;

/// What the shortest path between two points costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathCost {
    /// With the search's penalty on unknown space.
    pub length: f64,
    /// The direction in which it leaves; zero if it has no length.
    pub departure: Vec3,
    /// The direction in which it arrives; zero if it has no length.
    pub arrival: Vec3,
    /// The direction of the straight line between its ends; zero if they are the same.
    pub bearing: Vec3,
}

impl PathCost {
    pub fn straight(from: &Vec3, to: &Vec3) -> Self {
        let direction = direction(from, to);
        Self {
            length: (to - from).norm(),
            departure: direction,
            arrival: direction,
            bearing: direction,
        }
    }

    /// The paper's traversal time (equation 1), for a vehicle that sets out with `velocity`: the time at top speed,
    /// plus what is lost in getting up to it.
    pub fn time(&self, velocity: &Vec3, vehicle: &VehicleSettings) -> f64 {
        let max_speed = vehicle.max_speed;
        let speed_along = velocity.dot(&self.departure);

        let speeding_up = (max_speed - speed_along.abs()).powi(2) / (2.0 * max_speed);
        let reversing = 2.0 * (-speed_along).max(0.0);
        self.length / max_speed + (speeding_up + reversing) / vehicle.max_acceleration
    }
}

/// The unit vector from one point to another; zero if they are the same.
fn direction(from: &Vec3, to: &Vec3) -> Vec3 {
    (to - from).try_normalize(1e-6).unwrap_or_default()
}

/// The paths from one point. The search grows only as far as it is asked about.
pub(crate) struct PathSearch<'a> {
    roadmap: &'a Roadmap,
    from: Vec3,
    dijkstra: Dijkstra<'a>,
}

impl<'a> PathSearch<'a> {
    /// `is_free` says whether the point is in flyable or in unknown space.
    pub fn new(
        roadmap: &'a Roadmap,
        from: &Vec3,
        is_free: bool,
        unknown_space: UnknownSpace,
    ) -> Option<Self> {
        let vertex = roadmap.vertex_near(from, is_free)?;
        Some(Self::in_vertex(roadmap, from, vertex, unknown_space))
    }

    /// For a point whose vertex is known.
    pub fn in_vertex(
        roadmap: &'a Roadmap,
        from: &Vec3,
        vertex: VertexId,
        unknown_space: UnknownSpace,
    ) -> Self {
        Self {
            roadmap,
            from: *from,
            dijkstra: Dijkstra::new(roadmap, vertex, unknown_space),
        }
    }

    /// For a point that may be too close to a wall to tell which side it is on from the roadmap alone.
    pub fn from_vehicle(
        map: &Map,
        roadmap: &'a Roadmap,
        from: &Vec3,
        unknown_space: UnknownSpace,
    ) -> Option<Self> {
        let safe_point = nearest_safe_point(map, roadmap, from)?;
        let vertex = roadmap.vertex_near(&safe_point, true)?;
        Some(Self::in_vertex(roadmap, from, vertex, unknown_space))
    }

    /// A search that is given up once it has expanded this many vertices.
    pub fn bounded(self, most_vertices: usize) -> Self {
        Self {
            dijkstra: self.dijkstra.bounded(most_vertices),
            ..self
        }
    }

    /// The cost of the path to a point in flyable or in unknown space, if there is one.
    pub fn to(&mut self, point: &Vec3, is_free: bool) -> Option<PathCost> {
        self.within(point, is_free, f64::INFINITY)
    }

    /// As [`to`](Self::to), but gives up beyond about `limit`.
    pub fn within(&mut self, point: &Vec3, is_free: bool, limit: f64) -> Option<PathCost> {
        let goal = self.roadmap.vertex_near(point, is_free)?;
        self.dijkstra.cost_within(goal, limit)?;
        let path = self.dijkstra.between(&self.from, goal, point)?;

        let straight = PathCost::straight(&self.from, point);
        if path.cost < ZIGZAG_FACTOR * straight.length {
            return Some(straight);
        }
        Some(PathCost {
            length: path.cost,
            departure: direction(&self.from, &path.heads_for),
            arrival: direction(&path.arrives_from, point),
            ..straight
        })
    }

    /// The length of the path to a point in a vertex, and the point that it arrives from.
    pub fn way_to(&mut self, vertex: VertexId, point: &Vec3) -> Option<(f64, Vec3)> {
        let path = self.dijkstra.between(&self.from, vertex, point)?;
        Some((path.cost, path.arrives_from))
    }

    /// The points of the path back from a vertex, without that vertex's own; none if there is no path.
    pub fn points_back_from(&mut self, vertex: VertexId) -> Vec<Vec3> {
        if self.dijkstra.cost(vertex).is_none() {
            return Vec::new();
        }
        let after_root = self.dijkstra.path(vertex).into_iter().skip(1);
        let backwards = after_root.rev().skip(1);
        let centres = backwards.map(|id| self.roadmap.vertex(id).centre);
        centres.chain([self.from]).collect()
    }
}
