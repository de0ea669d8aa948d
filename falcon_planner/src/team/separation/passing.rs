//! Gets vehicles past each other.
//!
//! A vehicle flies round a teammate that stands on its path. When two meet, the one of lower rank keeps out of the
//! other's way: it flies round, waits, or backs off until there is room. If it is cornered, it takes a higher rank.

use super::downwash::{to_axis, to_nearest};
use super::protocol::Protocol;
use super::{polyline, sidestep};
use crate::geometry::{Capsule, Vec3};
use crate::map::Map;
use crate::settings::Settings;
use crate::team::radio::{Sender, Teammate};
use crate::team::tuning::{
    CORNERED_DISTANCE, CORNERED_TIME, DETOUR_ALLOWANCE, DETOUR_GREED, IN_THE_WAY_COST,
    IN_THE_WAY_MEMORY, IN_THE_WAY_PATIENCE, OPPOSED_COSINE, PASSING_LOOKAHEAD, PASSING_SPARE,
    REFUGE_SPARE, REJOIN_POINTS, STANDING_DISTANCE, TIGHTEST_DETOUR, WAY_LENGTH,
};

/// What to fly instead of a plan's path.
pub(super) struct Manoeuvre {
    /// From the vehicle on.
    pub points: Vec<Vec3>,
    /// The plan's path goes on from this one of its points.
    pub rejoins: Option<usize>,
}

/// What a path has to keep clear of.
#[derive(Default)]
struct Obstacles {
    /// The teammates' trajectories.
    bodies: Vec<Capsule>,
    /// The ways of those who have right of way.
    ways: Vec<Capsule>,
}

#[derive(Default)]
pub(super) struct Passing {
    /// The teammate that this vehicle has kept waiting, and until when it keeps out of its way.
    kept_waiting: Option<(Sender, f64)>,
    /// When the vehicle last took a higher rank.
    cornered_at: Option<f64>,
}

impl Passing {
    /// `None` if the path is to be flown as it is. Its points are evenly spaced, and the first is the vehicle's, which has
    /// stood for `stood_for` seconds.
    pub fn manoeuvre(
        &mut self,
        map: &Map,
        settings: &Settings,
        protocol: &mut Protocol,
        path: &[Vec3],
        stood_for: f64,
    ) -> Option<Manoeuvre> {
        self.lower_rank(protocol, &path[0]);
        let obstacles = self.obstacles(protocol, path, stood_for);
        let rules = &protocol.link.rules;
        let scene = Scene {
            map,
            settings,
            berth: rules.spacing() + PASSING_SPARE,
            tightest: to_nearest(&path[0], &obstacles.bodies)
                .min(rules.separation + TIGHTEST_DETOUR),
            obstacles,
            path,
        };

        let near = polyline::first_part(path, PASSING_LOOKAHEAD);
        let blocked = near.iter().position(|point| scene.is_blocked(point))?;
        if let Some(detour) = scene.detour(blocked) {
            return Some(detour);
        }
        let points = match path
            .iter()
            .position(|point| scene.is_in_the_way(point, 0.0))?
        {
            0 => scene
                .refuge()
                .or_else(|| self.raise_rank(protocol, &path[0]))?,
            first => path[..first].to_vec(),
        };
        Some(Manoeuvre {
            points,
            rejoins: None,
        })
    }

    fn obstacles(&mut self, protocol: &Protocol, path: &[Vec3], stood_for: f64) -> Obstacles {
        let time = protocol.time;
        let berth = protocol.link.rules.spacing() + PASSING_SPARE;
        let is_near = |teammate: &&Teammate| {
            (teammate.beacon.position - path[0]).norm() < WAY_LENGTH + PASSING_LOOKAHEAD
        };

        let mut obstacles = Obstacles::default();
        for teammate in protocol.claimants().filter(is_near) {
            let beacon = &teammate.beacon;
            if !teammate.is_in_contact(time) {
                obstacles.bodies.extend(beacon.claim());
                continue;
            }
            let way: Vec<Capsule> = polyline::segments(&beacon.way).collect();
            let is_standing = (beacon.rest() - beacon.position).norm() < STANDING_DISTANCE;
            let has_right_of_way = protocol.is_outranked_by(teammate);
            let is_kept_waiting = is_standing
                && stood_for > IN_THE_WAY_PATIENCE + protocol.link.rules.round_trip
                && to_nearest(&path[0], &way) < berth;
            // A vehicle that is going nowhere makes room for any that is.
            let is_idle = polyline::length(path) < STANDING_DISTANCE
                && polyline::length(&beacon.way) > STANDING_DISTANCE;
            if is_kept_waiting && (has_right_of_way || is_idle) {
                self.kept_waiting = Some((teammate.sender, time + IN_THE_WAY_MEMORY));
            }

            let was_kept_waiting = self
                .kept_waiting
                .is_some_and(|(sender, until)| sender == teammate.sender && time < until);
            let must_give_way =
                was_kept_waiting || (has_right_of_way && is_opposed(path, &way, berth));
            if must_give_way {
                obstacles.ways.extend(way);
            }
            if must_give_way || is_standing {
                obstacles.bodies.extend(&beacon.cover);
            }
        }
        obstacles
    }

    /// Takes right of way. One that has only just done so stands instead, so that two cannot outbid each other for ever.
    fn raise_rank(&mut self, protocol: &mut Protocol, position: &Vec3) -> Option<Vec<Vec3>> {
        if self
            .cornered_at
            .is_some_and(|at| protocol.time - at < CORNERED_TIME)
        {
            return Some(vec![*position]);
        }
        let highest = protocol
            .claimants()
            .map(|teammate| teammate.beacon.rank)
            .max();
        protocol.rank = highest.unwrap_or(0).saturating_add(1);
        self.cornered_at = Some(protocol.time);
        self.kept_waiting = None;
        None
    }

    fn lower_rank(&mut self, protocol: &mut Protocol, position: &Vec3) {
        let is_near =
            |teammate: &Teammate| (teammate.beacon.position - position).norm() < CORNERED_DISTANCE;
        let is_over = self
            .cornered_at
            .is_some_and(|at| protocol.time - at > CORNERED_TIME);
        if is_over && !protocol.claimants().any(is_near) {
            self.cornered_at = None;
            protocol.rank = 0;
        }
    }
}

/// Whether the near part of a path runs against a teammate's way.
fn is_opposed(path: &[Vec3], way: &[Capsule], berth: f64) -> bool {
    polyline::segments(polyline::first_part(path, PASSING_LOOKAHEAD)).any(|own| {
        way.iter().any(|other| {
            let along = (own.to - own.from).dot(&(other.to - other.from));
            along < OPPOSED_COSINE * own.length() * other.length()
                && to_axis(&own.from, other) < berth
        })
    })
}

/// One vehicle's path among its teammates.
struct Scene<'a> {
    map: &'a Map,
    settings: &'a Settings,
    obstacles: Obstacles,
    path: &'a [Vec3],
    /// The distance to keep from an obstacle.
    berth: f64,
    /// The least distance from a teammate, where there is no more room.
    tightest: f64,
}

impl Scene<'_> {
    fn is_in_the_way(&self, point: &Vec3, spare: f64) -> bool {
        to_nearest(point, &self.obstacles.ways) < self.berth + spare
    }

    fn is_blocked(&self, point: &Vec3) -> bool {
        to_nearest(point, &self.obstacles.bodies) < self.tightest || self.is_in_the_way(point, 0.0)
    }

    /// The cost of a metre at a point, as far as teammates' trajectories go.
    fn weight(&self, point: &Vec3) -> Option<f64> {
        let distance = to_nearest(point, &self.obstacles.bodies);
        let nearness = (self.berth - distance).max(0.0) / PASSING_SPARE;
        (distance >= self.tightest).then_some(1.0 + nearness)
    }

    /// A way round the stretch of the path that begins at the point `blocked`. It only ever leaves a teammate's way.
    fn detour(&self, blocked: usize) -> Option<Manoeuvre> {
        let Self { map, path, .. } = *self;
        let clear = blocked
            + path[blocked..]
                .iter()
                .position(|point| !self.is_blocked(point))?;
        let beyond = path[clear..].iter().take(REJOIN_POINTS);
        let rejoins = clear + beyond.take_while(|point| !self.is_blocked(point)).count() - 1;
        let goal = path[rejoins];

        let leaving = self.berth - to_nearest(&path[0], &self.obstacles.ways);
        let weight = |point: &Vec3| {
            let may_be_in_the_way = (point - path[0]).norm() < 2.0 * leaving + map.voxel_size();
            match self.is_in_the_way(point, 0.0) {
                true if may_be_in_the_way => Some(self.weight(point)? + IN_THE_WAY_COST),
                true => None,
                false => self.weight(point),
            }
        };
        let guess = |point: &Vec3| DETOUR_GREED * (point - goal).norm();
        let is_goal = |point: &Vec3| (point - goal).norm() < 2.0 * map.voxel_size();
        let most_cost = DETOUR_GREED * polyline::length(&path[..=rejoins]) + DETOUR_ALLOWANCE;
        let points = sidestep::search(
            map,
            self.settings,
            &path[0],
            most_cost,
            weight,
            guess,
            is_goal,
        )?;
        Some(Manoeuvre {
            points,
            rejoins: Some(rejoins),
        })
    }

    /// A path to the nearest place that is in nobody's way.
    fn refuge(&self) -> Option<Vec<Vec3>> {
        sidestep::search(
            self.map,
            self.settings,
            &self.path[0],
            f64::INFINITY,
            |point| self.weight(point),
            |point| (self.berth - to_nearest(point, &self.obstacles.ways)).max(0.0),
            |point| !self.is_in_the_way(point, REFUGE_SPARE),
        )
    }
}
