//! The time that the rest of the coverage path takes, from a point of a sortie and given what that has seen.
//!
//! A stop is skipped with a chance that grows with the share of it that is seen. So a pocket is worth the
//! detour that it would cost, and a room is worth the way in and out.

use super::stops::{Stop, TERRAIN};
use super::targets::{Marks, POINTS, TARGETS, Target};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::planning::shared::Situation;
use crate::search::{PathSearch, Roadmap, VertexId};

/// A frontier, and a zone, is still sure to need a visit with this share of it unseen.
const FRONTIER_SURE: f64 = 0.7;
const ZONE_SURE: f64 = 0.5;
/// With more than this chance a stop is likely to need a visit.
const LIKELY: f32 = 0.3;
/// Smaller chances are rounded to nothing.
const NEGLIGIBLE: f32 = 0.002;
/// The roadmap's paths are about this much longer than flights.
pub(super) const ZIGZAG: f64 = 1.06;
/// The length of a way that does not exist, m.
const NO_WAY: f64 = 100.0;

/// The length of the way from an eye to a stop, and its gradient.
type Way = (f64, Vec3);

pub(super) struct Remainder<'a> {
    map: &'a Map,
    roadmap: &'a Roadmap,
    stops: &'a [Stop],
    targets: &'a [Target],
    /// The length between each two stops, row by row.
    lengths: &'a [f32],
    speed: f64,
    /// The stops from which the leg to the next can change.
    varying: Vec<usize>,
    /// For each target and count of points seen, the chance that it needs a visit, and the time that it costs.
    left: Vec<[(f32, f32); POINTS + 1]>,
    /// For each stop: the chance that it needs a visit, the legs from it, and the way to it from each eye.
    chances: Vec<f32>,
    legs: Vec<Option<PathSearch<'a>>>,
    ways: Vec<Vec<Option<Way>>>,
}

impl<'a> Remainder<'a> {
    pub fn new(
        situation: &Situation<'a>,
        stops: &'a [Stop],
        lengths: &'a [f32],
        targets: &'a [Target],
    ) -> Self {
        let is_target = |rank: usize| targets.iter().any(|target| target.stop == Some(rank));
        let left = targets.iter().map(|target| {
            std::array::from_fn(|seen| {
                let unseen = (1.0 - seen as f64 / target.points.len() as f64).max(0.0);
                let chance = (unseen
                    / if target.is_zone {
                        ZONE_SURE
                    } else {
                        FRONTIER_SURE
                    })
                .min(1.0);
                (chance as f32, (unseen * target.worth) as f32)
            })
        });
        Self {
            map: situation.map,
            roadmap: situation.roadmap,
            stops,
            targets,
            lengths,
            speed: situation.settings.vehicle.max_speed,
            varying: (0..stops.len())
                .filter(|&rank| is_target(rank) || is_target(rank + 1))
                .collect(),
            left: left.collect(),
            chances: vec![1.0; stops.len()],
            legs: stops.iter().map(|_| None).collect(),
            ways: vec![Vec::new(); stops.len()],
        }
    }

    /// The stops that are likely to be left, in order.
    pub fn upcoming(&mut self, seen: &Marks) -> impl Iterator<Item = usize> {
        self.tick_off(seen);
        (0..self.stops.len()).filter(|&rank| self.chances[rank] > LIKELY)
    }

    /// Sets the chances, and returns the time that the targets themselves cost.
    #[inline]
    fn tick_off(&mut self, seen: &Marks) -> f32 {
        let counts: [u32; TARGETS] = seen.map(u32::count_ones);
        let mut time = 0.0;
        for ((target, left), count) in self.targets.iter().zip(&self.left).zip(counts) {
            let (chance, cost) = left[count as usize];
            time += cost;
            if let Some(rank) = target.stop {
                self.chances[rank] = chance;
            }
        }
        time
    }

    /// The time left, but for a constant, from a point near an eye.
    pub fn time(&mut self, seen: &Marks, eye: usize, eye_position: &Vec3, position: &Vec3) -> f64 {
        let time = self.tick_off(seen);
        let (mut length, mut none_before) = (f64::from(self.between_stops()) / ZIGZAG, 1.0);
        for rank in 0..self.stops.len() {
            let is_first = none_before * self.chances[rank];
            if is_first > 0.0 {
                let (way, slope) = self.way(rank, eye, eye_position);
                length += f64::from(is_first) * (way + slope.dot(&(position - eye_position))).abs();
                none_before -= is_first;
                if none_before < NEGLIGIBLE {
                    break;
                }
            }
        }
        f64::from(time) + length / self.speed
    }

    /// The expected length of the legs between stops that can change.
    #[inline]
    fn between_stops(&self) -> f32 {
        let mut length = 0.0;
        for &from in &self.varying {
            let (row, mut chance) = (&self.lengths[from * self.stops.len()..], self.chances[from]);
            for (is_left, leg) in self.chances[from + 1..].iter().zip(&row[from + 1..]) {
                length += chance * is_left * leg;
                chance -= chance * is_left;
                if chance < NEGLIGIBLE {
                    break;
                }
            }
        }
        length
    }

    fn legs_from(&mut self, rank: usize) -> &mut PathSearch<'a> {
        let stop = &self.stops[rank];
        self.legs[rank].get_or_insert_with(|| {
            PathSearch::in_vertex(self.roadmap, &stop.position, stop.place, TERRAIN)
        })
    }

    fn way(&mut self, rank: usize, eye: usize, position: &Vec3) -> Way {
        if eye >= self.ways[rank].len() {
            self.ways[rank].resize(eye + 64, None);
        }
        if let Some(way) = self.ways[rank][eye] {
            return way;
        }
        let straight = position - self.stops[rank].position;
        let found = self
            .place_of(position)
            .and_then(|place| self.legs_from(rank).way_to(place, position));
        let way = found.map_or((NO_WAY, Vec3::zeros()), |(length, from)| {
            match length / ZIGZAG > straight.norm() {
                true => (
                    length / ZIGZAG,
                    (position - from).try_normalize(1e-6).unwrap_or_default(),
                ),
                false => (
                    straight.norm(),
                    straight.try_normalize(1e-6).unwrap_or_default(),
                ),
            }
        });
        *self.ways[rank][eye].insert(way)
    }

    fn place_of(&self, point: &Vec3) -> Option<VertexId> {
        let roadmap = self.roadmap;
        let own = roadmap.vertex_of_node(roadmap.node_at(point));
        own.or_else(|| roadmap.vertex_near(point, self.map.is_open(point)))
    }

    /// The corners of the way from a point to a stop.
    pub fn path(&mut self, from: &Vec3, rank: usize) -> Vec<Vec3> {
        let Some(place) = self.place_of(from) else {
            return Vec::new();
        };
        self.legs_from(rank).points_back_from(place)
    }
}
