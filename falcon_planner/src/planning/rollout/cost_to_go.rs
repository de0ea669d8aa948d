//! The expected time that the rest of the tour takes, from a point of a rollout and given what that
//! has seen.
//!
//! An element is skipped with a probability that grows with the share of its samples that is seen.
//! So enclosed unknown space is worth the detour that it would cost, and a room is worth the way in
//! and out.

use super::elements::{THROUGH_UNKNOWN, TourElement};
use super::seen_set::{MAX_GROUP_SIZE, SeenSet};
use super::tour::FrontierTour;
use super::tuning::{
    DETOUR_SHARE, ENCLOSED_FIRST_WEIGHT, LIKELY_PROBABILITY, MAX_ACTIVE_ZONES, MAX_SOP_FRONTIERS,
    MAX_TOUR_ZONES, NEGLIGIBLE_PROBABILITY, NO_PATH_TO_ELEMENT, ROADMAP_STRETCH,
};
use super::unknown_samples::SampleGroup;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::planning::shared::Situation;
use crate::search::{PathSearch, Roadmap, VertexId};

/// Ranks are the bits of one word.
const _: () = assert!(MAX_SOP_FRONTIERS + MAX_ACTIVE_ZONES + MAX_TOUR_ZONES <= u128::BITS as usize);

/// How many camera positions a table of distances grows by at once.
const TABLE_GROWTH: usize = 64;

/// What is left of a group of samples once some are seen.
#[derive(Clone, Copy)]
struct UnseenPart {
    visit_probability: f32,
    /// Its worth, s.
    time: f32,
}

impl UnseenPart {
    fn of(group: &SampleGroup, seen_count: usize) -> Self {
        let share = (1.0 - seen_count as f64 / group.points.len() as f64).max(0.0);
        Self {
            visit_probability: (share / group.certain_share).min(1.0) as f32,
            time: (share * group.worth) as f32,
        }
    }
}

/// The length of the flight to an element, to first order around a camera position.
#[derive(Clone, Copy)]
struct LinearDistance {
    length: f64,
    gradient: Vec3,
}

pub(super) struct CostToGo<'a> {
    map: &'a Map,
    roadmap: &'a Roadmap,
    elements: &'a [TourElement],
    /// The path length between each two elements, row by row.
    lengths: &'a [f32],
    samples: &'a [SampleGroup],
    speed: f64,
    /// The factor on the flight to the tour's first element.
    first_weight: f64,
    /// By group of samples, and then by how many of them are seen.
    unseen_parts: Vec<[UnseenPart; MAX_GROUP_SIZE + 1]>,
    /// By rank, for the seen set that was last asked about.
    visit_probabilities: Vec<f32>,
    /// A bit for each rank at which that is under one.
    skippable: u128,
    /// By rank, the search from that element. Each is begun when first needed.
    searches: Vec<Option<PathSearch<'a>>>,
    /// By rank, and then by camera position. Each is worked out when first needed.
    distances: Vec<Vec<Option<LinearDistance>>>,
}

impl<'a> CostToGo<'a> {
    pub fn new(
        situation: &Situation<'a>,
        tour: &'a FrontierTour,
        samples: &'a [SampleGroup],
    ) -> Self {
        let count = tour.elements.len();
        let starts_enclosed = tour.elements.first().is_some_and(|first| first.is_free);
        let is_held = starts_enclosed && situation.settings.planning.steady_tour;
        let unseen_parts = samples
            .iter()
            .map(|group| std::array::from_fn(|seen_count| UnseenPart::of(group, seen_count)));

        Self {
            map: situation.map,
            roadmap: situation.roadmap,
            elements: &tour.elements,
            lengths: &tour.lengths,
            samples,
            speed: situation.settings.vehicle.max_speed,
            first_weight: if is_held { ENCLOSED_FIRST_WEIGHT } else { 1.0 },
            unseen_parts: unseen_parts.collect(),
            visit_probabilities: vec![1.0; count],
            skippable: 0,
            searches: (0..count).map(|_| None).collect(),
            distances: vec![Vec::new(); count],
        }
    }

    /// The time left, but for a constant, from a position near a camera position.
    pub fn time(
        &mut self,
        seen: &SeenSet,
        camera: usize,
        camera_position: &Vec3,
        position: &Vec3,
    ) -> f64 {
        let unseen_worth = self.apply_seen(seen);
        let mut length = -DETOUR_SHARE * f64::from(self.length_saved());

        // Add the flight to whichever element is the first that needs a visit.
        let offset = position - camera_position;
        let mut all_skipped = 1.0;
        for rank in 0..self.elements.len() {
            let comes_first = all_skipped * self.visit_probabilities[rank];
            if comes_first > 0.0 {
                let distance = self.distance(rank, camera, camera_position);
                let flight = (distance.length + distance.gradient.dot(&offset)).abs();
                let weight = if rank == 0 { self.first_weight } else { 1.0 };
                length += weight * f64::from(comes_first) * flight;

                all_skipped -= comes_first;
                if all_skipped < NEGLIGIBLE_PROBABILITY {
                    break;
                }
            }
        }
        f64::from(unseen_worth) + length / self.speed
    }

    /// The ranks of the elements that are likely to need a visit, in order.
    pub fn likely_ranks(&mut self, seen: &SeenSet) -> impl Iterator<Item = usize> {
        self.apply_seen(seen);
        (0..self.elements.len()).filter(|&rank| self.visit_probabilities[rank] > LIKELY_PROBABILITY)
    }

    /// The corners of the path from a point to an element.
    pub fn path(&mut self, from: &Vec3, rank: usize) -> Vec<Vec3> {
        let Some(vertex) = self.vertex_at(from) else {
            return Vec::new();
        };
        self.search_from(rank).points_back_from(vertex)
    }

    /// Sets the visit probabilities, and returns the worth of all that is unseen.
    #[inline]
    fn apply_seen(&mut self, seen: &SeenSet) -> f32 {
        let mut seen_counts = seen.words;
        for word in &mut seen_counts {
            *word = word.count_ones();
        }
        let mut time = 0.0;
        self.skippable = 0;
        for ((group, parts), seen_count) in self
            .samples
            .iter()
            .zip(&self.unseen_parts)
            .zip(&seen_counts)
        {
            let unseen = parts[*seen_count as usize];
            time += unseen.time;
            if let Some(rank) = group.rank {
                self.visit_probabilities[rank] = unseen.visit_probability;
                self.skippable |= u128::from(unseen.visit_probability < 1.0) << rank;
            }
        }
        time
    }

    /// By how much the paths between the elements are expected to be shorter for those that are
    /// skipped. Only the paths from such an element, and from the one before it, can change.
    #[inline]
    fn length_saved(&self) -> f32 {
        let count = self.elements.len();
        let mut saved = 0.0;
        let mut changing = self.skippable | self.skippable >> 1;
        while changing != 0 {
            let from = changing.trailing_zeros() as usize;
            changing &= changing - 1;
            let row = &self.lengths[from * count..][..count];
            saved += row.get(from + 1).unwrap_or(&0.0);
            let later = self.visit_probabilities[from + 1..]
                .iter()
                .zip(&row[from + 1..]);

            // The probability that `from` is visited, and no element since.
            let mut still_open = self.visit_probabilities[from];
            for (visit_probability, length) in later {
                let comes_next = still_open * visit_probability;
                saved -= comes_next * length;
                still_open -= comes_next;
                if still_open < NEGLIGIBLE_PROBABILITY {
                    break;
                }
            }
        }
        saved
    }

    fn distance(&mut self, rank: usize, camera: usize, camera_position: &Vec3) -> LinearDistance {
        if camera >= self.distances[rank].len() {
            self.distances[rank].resize(camera + TABLE_GROWTH, None);
        }
        if let Some(known) = self.distances[rank][camera] {
            return known;
        }

        let distance = self
            .search_distance(rank, camera_position)
            .unwrap_or(LinearDistance {
                length: NO_PATH_TO_ELEMENT,
                gradient: Vec3::zeros(),
            });
        self.distances[rank][camera] = Some(distance);
        distance
    }

    /// By the roadmap, but never shorter than the straight line.
    fn search_distance(&mut self, rank: usize, position: &Vec3) -> Option<LinearDistance> {
        let vertex = self.vertex_at(position)?;
        let (roadmap_length, next_corner) = self.search_from(rank).way_to(vertex, position)?;
        let flight_length = roadmap_length / ROADMAP_STRETCH;
        let straight = position - self.elements[rank].position;

        let (length, away) = if flight_length > straight.norm() {
            (flight_length, position - next_corner)
        } else {
            (straight.norm(), straight)
        };
        let gradient = away.try_normalize(1e-6).unwrap_or_default();
        Some(LinearDistance { length, gradient })
    }

    fn search_from(&mut self, rank: usize) -> &mut PathSearch<'a> {
        let element = &self.elements[rank];
        self.searches[rank].get_or_insert_with(|| {
            PathSearch::in_vertex(
                self.roadmap,
                &element.position,
                element.vertex,
                THROUGH_UNKNOWN,
            )
        })
    }

    fn vertex_at(&self, point: &Vec3) -> Option<VertexId> {
        let roadmap = self.roadmap;
        let own = roadmap.vertex_of_node(roadmap.node_at(point));
        own.or_else(|| roadmap.vertex_near(point, self.map.is_open(point)))
    }
}
