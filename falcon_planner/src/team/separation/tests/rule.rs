//! The separation rule apart from flight: points that dart about a small room, with a radio that does its worst.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::geometry::{Aabb, Capsule, Vec3};
use crate::settings::Settings;
use crate::team::TeamSettings;
use crate::team::radio::{Kind, Link};
use crate::team::separation::protocol::Protocol;
use crate::team::separation::{downwash, polyline};
use crate::team::tuning::BEACON_PERIOD;

const STEP: f64 = BEACON_PERIOD;
const STEPS: u32 = 750;
const VEHICLES: usize = 4;
/// Two clearances.
const TOUCHING: f64 = 0.6;

/// A way to break the rule or its assumption.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    LongPaths,
    ForgedEchoes,
    NoCover,
    SilenceInRange,
}

struct Vehicle {
    protocol: Protocol,
    /// What is left of the committed path, a point to a step.
    path: Vec<Vec3>,
    goal: Vec3,
    is_dead: bool,
    /// When the newest beacon that it has had from each teammate was sent.
    newest: [f64; VEHICLES],
}

struct Trial {
    random: Pcg64Mcg,
    room: Aabb,
    team: TeamSettings,
    flaw: Option<Flaw>,
    vehicles: Vec<Vehicle>,
    /// The step of arrival, the receiver, and the packet.
    in_the_air: Vec<(u32, usize, Vec<u8>)>,
    /// When each pair was last out of range.
    apart_at: [[f64; VEHICLES]; VEHICLES],
    loss: f64,
    least_distance: f64,
    flown: f64,
}

impl Trial {
    fn run(seed: u64, flaw: Option<Flaw>) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut team = TeamSettings::new(0, VEHICLES, 0);
        team.radio_range = [2.5, 4.0, f64::INFINITY][seed as usize % 3];
        team.radio_delay = random.random_range(0.0..0.4);
        team.radio_loss = 0.0;
        let mut trial = Self {
            room: Aabb::new(
                Vec3::zeros(),
                Vec3::new(7.0, 3.0, random.random_range(0.2..2.0)),
            ),
            loss: random.random_range(0.3..1.0),
            random,
            team,
            flaw,
            vehicles: Vec::new(),
            in_the_air: Vec::new(),
            apart_at: Default::default(),
            least_distance: f64::INFINITY,
            flown: 0.0,
        };
        for index in 0..VEHICLES {
            let start = Vec3::new(0.5 + 2.0 * index as f64, 1.5, 0.1);
            let vehicle = Vehicle {
                protocol: trial.protocol(index),
                path: vec![start],
                goal: start,
                is_dead: false,
                newest: [f64::NEG_INFINITY; VEHICLES],
            };
            trial.vehicles.push(vehicle);
        }
        for step in 0..STEPS {
            trial.step(step);
        }
        trial
    }

    fn protocol(&mut self, index: usize) -> Protocol {
        self.team.index = index;
        self.team.session += 1;
        let mut link =
            Link::new(Kind::Beacon, &Settings::default(), self.room, &self.team).unwrap();
        if self.flaw == Some(Flaw::LongPaths) {
            link.rules.reach = f64::INFINITY;
        }
        Protocol::new(link)
    }

    /// Each vehicle has a clock of its own.
    fn clock(index: usize, step: u32) -> f64 {
        1000.0 * index as f64 + f64::from(step) * STEP
    }

    fn step(&mut self, step: u32) {
        for (_, receiver, packet) in self
            .in_the_air
            .extract_if(.., |(arrival, ..)| *arrival <= step)
        {
            // A packet from before a restart may be taken for a doubled index.
            let _ = self.vehicles[receiver]
                .protocol
                .receive(&packet, Self::clock(receiver, step));
        }
        self.measure(f64::from(step) * STEP);

        // Only where all are in range does a death leave the assumption standing: its last beacons are still known.
        let is_mortal = self.team.radio_range.is_infinite();
        self.vehicles[0].is_dead |= is_mortal && step == STEPS - 150;
        let mut beacons = Vec::new();
        for index in (0..VEHICLES)
            .filter(|&index| !self.vehicles[index].is_dead)
            .collect::<Vec<_>>()
        {
            // The one that is to die restarts shortly before, so that packets of its old session outlive it.
            let is_due = index == 0 && step == STEPS - 170;
            if is_due || (step < STEPS - 200 && self.random.random_bool(0.002)) {
                self.vehicles[index].protocol = self.protocol(index);
                self.vehicles[index].newest = [f64::NEG_INFINITY; VEHICLES];
            }
            self.plan(index, step);
            beacons.push((index, self.beacon(index)));
        }
        for (sender, packet) in beacons {
            self.send(sender, &packet, step);
        }
        for vehicle in self
            .vehicles
            .iter_mut()
            .filter(|vehicle| vehicle.path.len() > 1)
        {
            self.flown += (vehicle.path.remove(0) - vehicle.path[0]).norm();
        }
    }

    /// Heads for a teammate or for anywhere, and commits to all that the rule permits.
    fn plan(&mut self, index: usize, step: u32) {
        if self.random.random_bool(0.02) {
            let anywhere = self
                .room
                .max
                .map(|side| self.random.random_range(0.0..side));
            let teammate = self.vehicles[self.random.random_range(0..VEHICLES)].path[0];
            self.vehicles[index].goal = if self.random.random_bool(0.3) {
                teammate
            } else {
                anywhere
            };
        }
        let Vehicle {
            protocol,
            path,
            goal,
            ..
        } = &mut self.vehicles[index];
        protocol.advance(path[0], Self::clock(index, step));
        if self.random.random_bool(0.7) {
            return;
        }
        let steps = ((*goal - path[0]).norm() / (2.0 * STEP)).ceil().max(1.0);
        let wanted: Vec<Vec3> = (0..=steps as u32)
            .map(|step| path[0].lerp(goal, f64::from(step) / steps))
            .collect();
        let wanted = polyline::first_part(&wanted, 3.0);
        if self.random.random_bool(0.3) {
            protocol.request(&wanted.iter().step_by(4).copied().collect::<Vec<_>>());
        }
        let permitted = protocol.permitted(wanted, 1);
        if permitted > 1 {
            *path = wanted[..permitted].to_vec();
        }
    }

    fn beacon(&mut self, index: usize) -> Vec<u8> {
        let Vehicle { protocol, path, .. } = &mut self.vehicles[index];
        let mut beacon = protocol.beacon(path);
        match self.flaw {
            Some(Flaw::ForgedEchoes) => beacon.echoes.iter_mut().for_each(|echo| echo.1 = u32::MAX),
            Some(Flaw::NoCover) => beacon.cover = vec![Capsule::line(path[0], path[0])],
            _ => {}
        }
        let mut packet = protocol.link.begin();
        beacon.write(&mut packet);
        packet.finish()
    }

    /// Loses, delays and repeats at will, and delivers at once only when the assumption would otherwise fail.
    fn send(&mut self, sender: usize, packet: &[u8], step: u32) {
        let now = f64::from(step) * STEP;
        for receiver in (0..VEHICLES).filter(|&receiver| receiver != sender) {
            let newest = &mut self.vehicles[receiver].newest[sender];
            let deadline = newest.max(self.apart_at[sender][receiver]) + self.team.contact_time();
            if now + 2.0 * STEP > deadline && self.flaw != Some(Flaw::SilenceInRange) {
                *newest = now;
                self.in_the_air.push((step + 1, receiver, packet.to_vec()));
            }
            let is_in_range = self.apart_at[sender][receiver] < now;
            if is_in_range && !self.random.random_bool(self.loss) {
                for _ in 0..self.random.random_range(1..=2) {
                    let longest = if self.random.random_bool(0.1) {
                        150
                    } else {
                        30
                    };
                    let arrival = step + self.random.random_range(1..longest);
                    self.in_the_air.push((arrival, receiver, packet.to_vec()));
                }
            }
        }
    }

    fn measure(&mut self, now: f64) {
        for (a, one) in self.vehicles.iter().enumerate() {
            for (b, other) in self.vehicles.iter().enumerate().filter(|(b, _)| *b != a) {
                let (own, theirs) = (one.path[0], other.path[0]);
                let distance = downwash::to_axis(&own, &Capsule::line(theirs, theirs));
                self.least_distance = self.least_distance.min(distance);
                if (own - theirs).norm() > self.team.radio_range {
                    self.apart_at[a][b] = now;
                }
            }
        }
    }
}

#[test]
fn no_loss_delay_repeat_restart_or_death_brings_two_vehicles_together() {
    let seeds = std::env::var("FALCON_TRIALS").map_or(45, |count| count.parse().unwrap());
    let trials: Vec<Trial> = (0..seeds).map(|seed| Trial::run(seed, None)).collect();
    for (seed, trial) in trials.iter().enumerate() {
        assert!(
            trial.least_distance >= TOUCHING,
            "seed {seed}: {}",
            trial.least_distance
        );

        // The map is told to doubt a dead vehicle's last claim, so that is where it has to be.
        let dead = &trial.vehicles[0];
        for other in trial.vehicles[1..].iter().filter(|_| dead.is_dead) {
            let mut claimants = other.protocol.claimants();
            let holds_it = |capsule: &Capsule| capsule.grown(0.02).contains(&dead.path[0]);
            assert!(
                claimants.any(|known| known.beacon.claim().any(holds_it)),
                "seed {seed}"
            );
        }
    }

    // They did fly, and did press against the rule.
    let flown = trials.iter().map(|trial| trial.flown).sum::<f64>() / trials.len() as f64;
    let near = trials
        .iter()
        .filter(|trial| trial.least_distance < 1.0)
        .count();
    assert!(
        flown > 10.0 && 2 * near > trials.len(),
        "{flown} m, {near} near"
    );
}

#[test]
fn each_part_of_the_rule_and_its_assumption_is_needed() {
    use Flaw::{ForgedEchoes, LongPaths, NoCover, SilenceInRange};
    for flaw in [LongPaths, ForgedEchoes, NoCover, SilenceInRange] {
        let touches = |seed| Trial::run(seed, Some(flaw)).least_distance < TOUCHING;
        assert!((0..100).any(touches), "{flaw:?} went unnoticed");
    }
}
