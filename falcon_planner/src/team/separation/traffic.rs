//! The trajectory stage's part in a team.
//!
//! The trajectory that follows a plan is only *intended*. What is flown is as much of it as the rule permits, and then a
//! stop. It is extended before that stop begins, so a vehicle that nothing holds up flies as it intended.

use super::passing::{Manoeuvre, Passing};
use super::polyline;
use super::protocol::Protocol;
use crate::geometry::{Aabb, Vec3, heading};
use crate::map::Map;
use crate::messages::{Plan, TimedYaw, Waypoint};
use crate::settings::Settings;
use crate::team::radio::{Kind, Link, Orders, Refusal, Teammate};
use crate::team::settings::{TeamError, TeamSettings};
use crate::team::tuning::{
    BEACON_PERIOD, CUT_ATTEMPTS, EXTENSION_PERIOD, FARTHEST_CLAIM, HELD_UP_TIME,
    LONGEST_TRAJECTORY, MOST_WAY_SEGMENTS, PATH_STEP, REQUEST_TIME, SAMPLE_STEP, STANDING_DISTANCE,
    STANDING_SPEED, STOP_TOLERANCE, WAY_LENGTH, WAY_TOLERANCE, WAYPOINT_SPACING,
};
use crate::trajectory::{self, Cut, Trajectory};

struct Intention {
    trajectory: Trajectory,
    /// How many of its control points the flown trajectory shares.
    shared: usize,
    /// When it was last cut to fit.
    tried_at: f64,
}

pub(crate) struct Traffic {
    protocol: Protocol,
    passing: Passing,
    intention: Option<Intention>,
    /// The path that the vehicle wants to take.
    way: Vec<Vec3>,
    /// Whether the flown trajectory is a stop that only keeps near to one that was permitted.
    is_tolerated: bool,
    /// These three are on the link's clock.
    beacon_at: f64,
    moved_at: f64,
    /// When the vehicle last moved, or had no wish to.
    content_at: f64,
    /// Whether the plan leads away from where the vehicle is.
    leads_on: bool,
    pub orders: Orders,
}

impl Traffic {
    pub fn new(
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<Self, TeamError> {
        Ok(Self {
            protocol: Protocol::new(Link::new(Kind::Beacon, settings, task_box, team)?),
            passing: Passing::default(),
            intention: None,
            way: Vec::new(),
            is_tolerated: false,
            beacon_at: f64::NEG_INFINITY,
            moved_at: 0.0,
            content_at: 0.0,
            leads_on: false,
            orders: Orders::default(),
        })
    }

    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        let heard = self.protocol.receive(packet, now)?;
        if let Some(order) = heard.and_then(|teammate| teammate.beacon.order) {
            let time = self.time_at(now);
            self.orders
                .hear(order, self.protocol.link.rules.delay, time);
        }
        Ok(())
    }

    /// The time that [`orders`](Self::orders) go by.
    pub fn time_at(&mut self, now: f64) -> f64 {
        self.protocol.link.time_at(now)
    }

    /// The same, as of the last call.
    pub fn time(&self) -> f64 {
        self.protocol.time
    }

    /// A beacon, if one is due.
    pub fn transmit(&mut self, flown: &Trajectory, now: f64) -> Option<Vec<u8>> {
        self.advance(flown, now);
        let time = self.protocol.time;
        if time - self.beacon_at < BEACON_PERIOD - 1e-6 {
            return None;
        }
        // Late calls must not slow the beacons down.
        self.beacon_at = (self.beacon_at + BEACON_PERIOD).max(time - BEACON_PERIOD / 2.0);

        let committed = self.samples(flown, now, flown.rest_time());
        let mut beacon = self.protocol.beacon(&committed);
        beacon.way.clone_from(&self.way);
        beacon.order = self.orders.newest(time);
        let mut packet = self.protocol.link.begin();
        beacon.write(&mut packet);
        Some(packet.finish())
    }

    /// What to fly instead of a plan, from `start` on, if a teammate is in its way.
    pub fn way_past(
        &mut self,
        map: &Map,
        plan: &Plan,
        start: Vec3,
        settings: &Settings,
    ) -> Option<Plan> {
        let path = trajectory::points_along(&plan.path, start, PATH_STEP);
        self.leads_on = polyline::length(&path) > STANDING_DISTANCE;
        let stood_for = self.protocol.time - self.moved_at;
        let manoeuvre = self
            .passing
            .manoeuvre(map, settings, &mut self.protocol, &path, stood_for);

        let Some(Manoeuvre {
            mut points,
            rejoins,
        }) = manoeuvre
        else {
            self.announce(&path);
            return None;
        };
        let sidestep = points.len();
        points.extend(rejoins.map_or(&[][..], |first| &path[first..]));
        self.announce(&points);
        Some(plan_through(&points, sidestep, plan))
    }

    /// Asks for the space of a trajectory that follows on from the flown one.
    pub fn intend(&mut self, intended: Trajectory, now: f64, settings: &Settings) {
        self.advance(&intended, now);
        let rules = &self.protocol.link.rules;
        let braking = 0.5 * rules.speed.powi(2) / settings.vehicle.max_acceleration;
        let flown = (braking + REQUEST_TIME * rules.speed).min(rules.reach);
        let length = flown + rules.speed * (rules.round_trip + settings.planning.period);

        let path = self.samples(&intended, now, intended.rest_time());
        let path = polyline::first_part(&path, length.min(FARTHEST_CLAIM));
        let waypoints: Vec<Vec3> = path.iter().step_by(2).chain(path.last()).copied().collect();
        self.protocol.request(&waypoints);
        self.intention = Some(Intention {
            shared: intended.fixed_points(now),
            trajectory: intended,
            tried_at: f64::NEG_INFINITY,
        });
    }

    /// More of the intended trajectory than is being flown, if that is due and permitted.
    pub fn extend(
        &mut self,
        map: &Map,
        flown: &Trajectory,
        now: f64,
        settings: &Settings,
    ) -> Option<Trajectory> {
        self.advance(flown, now);
        let intention = self.intention.as_mut()?;
        let fixed = intention.trajectory.fixed_points(now);
        let is_due = (fixed..fixed + 2).contains(&intention.shared)
            && (now - intention.tried_at).abs() >= EXTENSION_PERIOD - 1e-6;
        if !is_due {
            return None;
        }
        let is_first = intention.tried_at == f64::NEG_INFINITY;
        intention.tried_at = now;

        // A vehicle that stands may turn as intended. One that moves is better off on its old trajectory than braking.
        let is_standing = flown.rest_time() <= now;
        let least = intention.shared + usize::from(!(is_first && is_standing));
        let (shared, next) = self.longest_cut(map, least, now, settings)?;
        self.intention.as_mut()?.shared = shared;
        self.is_tolerated = false;
        Some(next.succeeding(flown))
    }

    /// The quickest stop that is permitted, and if there is a choice, one that keeps clear of obstacles.
    pub fn brake(
        &mut self,
        map: &Map,
        flown: &Trajectory,
        now: f64,
        settings: &Settings,
    ) -> Trajectory {
        self.advance(flown, now);
        let best = trajectory::brake(map, flown, now, settings);
        if self.is_permitted(&best, now) {
            return best;
        }

        let committed = self.samples(flown, now, flown.rest_time());
        let keeps_near = |stop: &Trajectory| {
            let is_near = |point: &Vec3| {
                polyline::segments(&committed)
                    .any(|line| line.axis_distance(point) <= STOP_TOLERANCE)
            };
            let points = self.samples(stop, now, stop.rest_time());
            stop.rest_time() <= flown.rest_time() && points.iter().all(is_near)
        };
        let cut = Cut::new(flown, flown.fixed_points(now), false);
        let stops = cut.stops(&settings.vehicle).into_iter();
        let allowed = stops.filter(|stop| {
            self.is_permitted(stop, now) || (!self.is_tolerated && keeps_near(stop))
        });
        let stop =
            allowed.min_by_key(|stop| !trajectory::is_clear(map, stop, now, &settings.vehicle));
        self.is_tolerated |= stop.is_some();
        stop.unwrap_or_else(|| flown.clone()).succeeding(flown)
    }

    /// The vehicle follows no plan any more.
    pub fn stand_down(&mut self) {
        self.intention = None;
        self.way.clear();
        self.leads_on = false;
        self.protocol.withdraw();
    }

    /// Why the vehicle stands although its plan leads on, and for how long it has, s.
    pub fn hold_up(&self, position: &Vec3) -> Option<(String, f64)> {
        let waited = self.protocol.time - self.content_at;
        let rules = &self.protocol.link.rules;
        if !self.leads_on || waited < HELD_UP_TIME + rules.round_trip {
            return None;
        }
        let distance = |teammate: &&Teammate| (teammate.beacon.position - position).norm();
        let nearest = self
            .protocol
            .claimants()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let reason = match nearest.filter(|nearest| distance(nearest) < WAY_LENGTH) {
            _ if !self.protocol.has_listened() => "waiting to hear from the team".into(),
            _ if rules.reach < STANDING_DISTANCE => {
                "the radio's range is too short to fly safely".into()
            }
            Some(teammate) => format!("giving way to vehicle {}", teammate.number()),
            None => return None,
        };
        Some((reason, waited))
    }

    /// What to add to the reason with which a mission ends: the teammates that may be in the way.
    pub fn remarks(&self, position: &Vec3, is_stuck: bool) -> String {
        let time = self.protocol.time;
        let remark = |index: u8| {
            // The session that was heard last.
            let mut teammates = self.protocol.roster.teammates.iter();
            let teammate = teammates.rfind(|teammate| teammate.sender.index == index)?;
            let (number, at, silence) = (
                teammate.number(),
                teammate.beacon.rest(),
                time - teammate.heard_at,
            );
            if teammate.at_rest_for(time).is_some() {
                return Some(format!(
                    "; vehicle {number} fell silent at ({:.1}, {:.1}, {:.1})",
                    at.x, at.y, at.z
                ));
            }
            (is_stuck && silence > self.protocol.link.rules.lease)
                .then(|| format!("; vehicle {number} has not been heard for {silence:.0} s, and may be in the way"))
        };
        let lost = (0..self.protocol.link.size).filter_map(remark);
        let hold_up = self
            .hold_up(position)
            .map(|(reason, _)| format!("; {reason}"));
        lost.chain(hold_up).collect()
    }

    fn advance(&mut self, flown: &Trajectory, now: f64) {
        let command = flown.setpoint(now);
        self.protocol.advance(command.position, now);
        let is_moving = command.velocity.norm() > STANDING_SPEED;
        if is_moving {
            self.moved_at = self.protocol.time;
        }
        if is_moving || !self.leads_on {
            self.content_at = self.protocol.time;
        }
    }

    fn announce(&mut self, path: &[Vec3]) {
        let near = polyline::first_part(path, WAY_LENGTH);
        let chain = polyline::cover(near, WAY_TOLERANCE, MOST_WAY_SEGMENTS);
        self.way = vec![path[0]];
        self.way.extend(chain.iter().map(|capsule| capsule.to));
    }

    /// The most of the intended trajectory that is permitted with its stop, and how many control points that keeps.
    fn longest_cut(
        &self,
        map: &Map,
        least: usize,
        now: f64,
        settings: &Settings,
    ) -> Option<(usize, Trajectory)> {
        let intended = &self.intention.as_ref()?.trajectory;
        let vehicle = &settings.vehicle;
        let passes = |next: &Trajectory| {
            self.is_permitted(next, now) && trajectory::is_clear(map, next, now, vehicle)
        };
        let path = self.samples(
            intended,
            now,
            intended.rest_time().min(now + LONGEST_TRAJECTORY),
        );
        let permitted = self
            .protocol
            .permitted(&path, self.fixed_samples(intended, now));
        if permitted == path.len() && passes(intended) {
            return Some((usize::MAX, intended.clone()));
        }

        // With people about, the yaw belongs to the motion, and stops with it.
        let cut = |kept: usize| Cut::new(intended, kept, !settings.safety.people);
        let room = polyline::length(&path[..permitted]);
        let fixed = intended.fixed_points(now);
        let may_fit = |&kept: &usize| {
            let (stop_begins, braking, duration) = cut(kept).least_stop(vehicle);
            let flown = ((stop_begins - now) / self.sample_period()) as usize;
            stop_begins + duration <= now + LONGEST_TRAJECTORY
                && polyline::length(&path[..path.len().min(flown + 1)]) + braking <= room + 1e-9
        };
        let most = (fixed + 1..intended.positions().len())
            .take_while(may_fit)
            .last()
            .unwrap_or(fixed);
        (least..=most).rev().take(CUT_ATTEMPTS).find_map(|kept| {
            let stop = cut(kept).stops(vehicle).into_iter().find(passes)?;
            Some((kept, stop))
        })
    }

    fn is_permitted(&self, next: &Trajectory, now: f64) -> bool {
        if next.rest_time() > now + LONGEST_TRAJECTORY {
            return false;
        }
        let path = self.samples(next, now, next.rest_time());
        self.protocol
            .permitted(&path, self.fixed_samples(next, now))
            == path.len()
    }

    fn sample_period(&self) -> f64 {
        SAMPLE_STEP / self.protocol.link.rules.speed
    }

    /// The positions from `now` until `end`, or just after it.
    fn samples(&self, trajectory: &Trajectory, now: f64, end: f64) -> Vec<Vec3> {
        let period = self.sample_period();
        let steps = ((end - now) / period).ceil() as u32;
        (0..=steps)
            .map(|step| trajectory.position(now + f64::from(step) * period))
            .collect()
    }

    /// How many of those lie before the switch, and so on the flown trajectory.
    fn fixed_samples(&self, trajectory: &Trajectory, now: f64) -> usize {
        ((trajectory.switch_time(now) - now) / self.sample_period()) as usize + 1
    }
}

/// A plan through points, of which the first `sidestep` are to be kept to closely.
fn plan_through(points: &[Vec3], sidestep: usize, plan: &Plan) -> Plan {
    let ahead = polyline::first_part(points, 2.0 * WAYPOINT_SPACING);
    let way = ahead[ahead.len() - 1] - points[0];
    let planned = plan.path.iter().find_map(|waypoint| waypoint.yaw);
    let yaw = if way.xy().norm() > STANDING_DISTANCE {
        Some(heading(&way))
    } else {
        planned
    };

    // With a yaw, a point counts as a viewpoint, which is not smoothed away.
    let waypoint = |(index, &position): (usize, &Vec3)| Waypoint {
        position,
        yaw: yaw.filter(|_| (1..sidestep).contains(&index)),
    };
    let cues = match yaw {
        Some(yaw) if plan.cues.is_empty() => vec![TimedYaw {
            until: f64::INFINITY,
            yaw,
        }],
        _ => plan.cues.clone(),
    };
    Plan {
        path: points
            .iter()
            .chain(points.last())
            .enumerate()
            .map(waypoint)
            .collect(),
        cues,
        ..Plan::default()
    }
}
