//! The places that people can walk to from the start, as a lattice.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use falcon_planner::Vec3;

use super::floor::Floor;
use super::tuning::{DOOR_PLACES, MAX_PLACES, MAX_STEP, SHORTCUT_PLACES, SPACING, START_DISTANCE};
use crate::scene::Scene;

/// The ways to a place's neighbours, in order round the compass.
const DIRECTIONS: [[i32; 2]; 8] = [
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
];

#[derive(Debug)]
struct Place {
    feet: Vec3,
    /// Its x and y on the lattice. Places on different storeys share them.
    column: [i32; 2],
    /// For each of `DIRECTIONS`.
    neighbours: [Option<usize>; 8],
}

#[derive(Debug)]
pub(super) struct Walkway {
    floor: Floor,
    places: Vec<Place>,
}

/// The shortest routes from one place.
pub(super) struct Routes {
    /// The places that they lead to, nearest first. There is always one: the place that they start from.
    pub ends: Vec<usize>,
    /// For each place, the one before it on its route.
    previous: Vec<Option<usize>>,
}

impl Walkway {
    pub fn new(scene: &Scene) -> Self {
        let mut walkway = Self {
            floor: Floor::new(scene),
            places: Vec::new(),
        };
        if let Some(feet) = walkway.floor.place_near_start() {
            walkway.spread_from(feet);
        }
        walkway
    }

    fn spread_from(&mut self, feet: Vec3) {
        let mut columns = HashMap::from([([0, 0], vec![0])]);
        self.add_place(feet, [0, 0]);

        let mut index = 0;
        while index < self.places.len() {
            let Place { feet, column, .. } = self.places[index];
            for (direction, [x, y]) in DIRECTIONS.into_iter().enumerate() {
                let column = [column[0] + x, column[1] + y];
                let storeys = columns.entry(column).or_default();
                let rise = |place: &usize| (self.places[*place].feet.z - feet.z).abs();
                let mut neighbour = storeys
                    .iter()
                    .copied()
                    .find(|place| rise(place) <= MAX_STEP);

                let beside = feet + Vec3::new(x.into(), y.into(), 0.0) * SPACING;
                if neighbour.is_none()
                    && self.places.len() < MAX_PLACES
                    && let Some(feet) = self.floor.place_at(beside)
                {
                    neighbour = Some(self.places.len());
                    storeys.push(self.places.len());
                    self.add_place(feet, column);
                }
                self.places[index].neighbours[direction] = neighbour;
            }
            index += 1;
        }
    }

    fn add_place(&mut self, feet: Vec3, column: [i32; 2]) {
        self.places.push(Place {
            feet,
            column,
            neighbours: [None; 8],
        });
    }

    pub fn feet(&self, place: usize) -> Vec3 {
        self.places[place].feet
    }

    /// Where people may be at first, clear of the vehicles.
    pub fn starts(&self, vehicles: &[Vec3]) -> Vec<Vec3> {
        let is_clear = |feet: &Vec3| {
            let mut distances = vehicles.iter().map(|vehicle| (feet - vehicle).xy().norm());
            distances.all(|distance| distance >= START_DISTANCE)
        };
        let feet = self.places.iter().map(|place| place.feet);
        feet.filter(is_clear).collect()
    }

    /// Whether the walkway is narrow here one way, and goes on the other way.
    pub fn is_in_door(&self, place: usize) -> bool {
        let goes_on = |direction: usize| {
            let step = |at: usize, _| self.places[at].neighbours[direction % DIRECTIONS.len()];
            (0..DOOR_PLACES).try_fold(place, step).is_some()
        };
        (0..4).any(|across| {
            let is_narrow = !goes_on(across) && !goes_on(across + 4);
            is_narrow && goes_on(across + 2) && goes_on(across + 6)
        })
    }

    /// The one of `places` that is nearest to a point.
    pub fn nearest(&self, places: impl Iterator<Item = usize>, point: &Vec3) -> Option<usize> {
        let distance = |place: &usize| (self.feet(*place) - point).norm_squared();
        places.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Dijkstra's search, up to a length of `longest`, over the steps that `may_step` allows.
    pub fn routes(
        &self,
        from: &Vec3,
        longest: f64,
        may_step: impl Fn(&Vec3, &Vec3) -> bool,
    ) -> Routes {
        let mut routes = Routes {
            ends: Vec::new(),
            previous: vec![None; self.places.len()],
        };
        let mut lengths = vec![longest; self.places.len()];
        // The bits of positive numbers are in the numbers' order.
        let mut queue = BinaryHeap::new();
        if let Some(first) = self.nearest(0..self.places.len(), from) {
            lengths[first] = 0.0;
            queue.push((Reverse(0), first));
        }

        while let Some((Reverse(bits), place)) = queue.pop() {
            if f64::from_bits(bits) > lengths[place] {
                continue;
            }
            routes.ends.push(place);
            for next in self.places[place].neighbours.into_iter().flatten() {
                let (here, there) = (self.feet(place), self.feet(next));
                let length = lengths[place] + (there - here).norm();
                if length < lengths[next] && may_step(&here, &there) {
                    lengths[next] = length;
                    routes.previous[next] = Some(place);
                    queue.push((Reverse(length.to_bits()), next));
                }
            }
        }
        routes
    }

    /// The corners of the route from `from` to `end`, cut straight where there is room.
    pub fn corners(&self, mut from: Vec3, routes: &Routes, end: usize) -> Vec<Vec3> {
        let backwards = std::iter::successors(Some(end), |place| routes.previous[*place]);
        let mut route: Vec<Vec3> = backwards.map(|place| self.feet(place)).collect();
        route.reverse();

        let mut corners = Vec::new();
        let mut rest = route.as_slice();
        while !rest.is_empty() {
            let mut skipped = SHORTCUT_PLACES.min(rest.len() - 1);
            while skipped > 0 && !self.floor.is_walkable(from, rest[skipped]) {
                skipped /= 2;
            }
            from = rest[skipped];
            corners.push(from);
            rest = &rest[skipped + 1..];
        }
        corners
    }
}

/// The floor on which people may start in a scene, m².
pub(crate) fn starting_area(scene: &Scene) -> f64 {
    Walkway::new(scene).starts(&[scene.start()]).len() as f64 * SPACING * SPACING
}
