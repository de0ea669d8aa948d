//! Path lengths and flight times between points.

use super::{Dijkstra, Roadmap, UnknownSpace, VertexId, nearest_safe_point};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::settings::VehicleSettings;

/// The shortest way between two points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathCost {
    /// With the terrain's penalty on unknown space.
    pub length: f64,
    /// The directions in which it leaves and arrives; zero if it has no length.
    pub departure: Vec3,
    pub arrival: Vec3,
}

impl PathCost {
    pub fn straight(from: &Vec3, to: &Vec3) -> Self {
        let direction = (to - from).try_normalize(1e-6).unwrap_or_default();
        Self {
            length: (to - from).norm(),
            departure: direction,
            arrival: direction,
        }
    }

    /// The paper's motion-aware time: at top speed, plus what is lost in getting up to it along the leg.
    pub fn time(&self, velocity: &Vec3, vehicle: &VehicleSettings) -> f64 {
        let (top, along) = (vehicle.max_speed, velocity.dot(&self.departure));
        self.length / top
            + ((top - along.abs()).powi(2) / (2.0 * top) + 2.0 * (-along).max(0.0))
                / vehicle.max_acceleration
    }
}

/// The legs from one point. The search grows only as far as it is asked about.
pub(crate) struct PathSearch<'a> {
    roadmap: &'a Roadmap,
    from: Vec3,
    tree: Dijkstra<'a>,
}

impl<'a> PathSearch<'a> {
    /// `is_free` says whether the point is in flyable or in unknown space.
    pub fn new(
        roadmap: &'a Roadmap,
        from: &Vec3,
        is_free: bool,
        terrain: UnknownSpace,
    ) -> Option<Self> {
        Some(Self {
            roadmap,
            from: *from,
            tree: Dijkstra::new(roadmap, roadmap.vertex_near(from, is_free)?, terrain),
        })
    }

    pub fn in_vertex(
        roadmap: &'a Roadmap,
        from: &Vec3,
        place: VertexId,
        terrain: UnknownSpace,
    ) -> Self {
        Self {
            roadmap,
            from: *from,
            tree: Dijkstra::new(roadmap, place, terrain),
        }
    }

    /// For a point that may be too close to a wall to tell which side it is on from the roadmap alone.
    pub fn from_vehicle(
        map: &Map,
        roadmap: &'a Roadmap,
        from: &Vec3,
        terrain: UnknownSpace,
    ) -> Option<Self> {
        Some(Self {
            from: *from,
            ..Self::new(
                roadmap,
                &nearest_safe_point(map, roadmap, from)?,
                true,
                terrain,
            )?
        })
    }

    /// PathSearch that are given up once the search has been through this many places.
    pub fn bounded(self, most_places: usize) -> Self {
        Self {
            tree: self.tree.bounded(most_places),
            ..self
        }
    }

    pub fn to(&mut self, point: &Vec3, is_free: bool) -> Option<PathCost> {
        self.within(point, is_free, f64::INFINITY)
    }

    /// As [`to`](Self::to), but gives up beyond about `limit`.
    pub fn within(&mut self, point: &Vec3, is_free: bool, limit: f64) -> Option<PathCost> {
        let goal = self.roadmap.vertex_near(point, is_free)?;
        self.tree.cost_within(goal, limit)?;
        let (length, first, last) = self.tree.between(&self.from, goal, point)?;
        let straight = PathCost::straight(&self.from, point);
        // The roadmap's paths zigzag, so one that is hardly longer than the straight line stands for it.
        if length < 1.15 * straight.length {
            return Some(straight);
        }
        Some(PathCost {
            length,
            departure: PathCost::straight(&self.from, &first).departure,
            arrival: PathCost::straight(&last, point).arrival,
        })
    }

    /// The length of the way to a point in a place, and the point that it arrives from.
    pub fn way_to(&mut self, place: VertexId, point: &Vec3) -> Option<(f64, Vec3)> {
        self.tree
            .between(&self.from, place, point)
            .map(|(length, _, last)| (length, last))
    }

    /// The points of the way back from a place, without that place's own.
    pub fn points_back_from(&mut self, place: VertexId) -> Vec<Vec3> {
        let Some(_) = self.tree.cost(place) else {
            return Vec::new();
        };
        let between = self.tree.path(place).into_iter().skip(1).rev().skip(1);
        between
            .map(|id| self.roadmap.vertex(id).centre)
            .chain([self.from])
            .collect()
    }
}
