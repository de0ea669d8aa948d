//! Flies a team, one command step at a time.

use falcon_planner::{Setpoint, Settings, TeamSettings, Vec3};
use rayon::prelude::*;

use super::radio::{Packet, Radio};
use super::starts;
use crate::conditions::Conditions;
use crate::error::Error;
use crate::people::Crowd;
use crate::random::{Stream, hash};
use crate::robot::Robot;
use crate::scene::Scene;
use crate::score::Scorer;
use crate::simulator::Simulator;

const MAX_VEHICLES: usize = TeamSettings::MOST_VEHICLES;

/// The software on one vehicle of a [`Team`].
pub trait Onboard: Send {
    /// Takes the vehicle's odometry and frame and what the radio has brought, and gives the packets to send. It is called
    /// in every step until the computer dies, and must not step the vehicle.
    fn run(&mut self, vehicle: &mut Simulator, received: &[Packet]) -> Vec<Vec<u8>>;

    /// The command for an instant. It is asked for after the computer has died too.
    fn command(&mut self, now: f64) -> Option<Setpoint>;
}

/// Vehicles of one kind that see, hide and can hit each other, with a radio between them. They are counted from 0.
///
/// Each step runs them side by side on rayon's threads. They meet only between steps, so a seed repeats on any number of
/// threads.
#[derive(Debug)]
pub struct Team {
    scene: Scene,
    vehicles: Vec<Simulator>,
    /// Before the seed moved them.
    starts: Vec<Vec3>,
    radius: f64,
    seed: u64,
    steps: u64,
    radio: Radio,
    crowd: Crowd,
    lose_vehicle: Option<f64>,
    min_separation: f64,
    contact: Option<[usize; 2]>,
}

impl Team {
    /// The most vehicles.
    pub const MAX_VEHICLES: usize = MAX_VEHICLES;

    /// `count` vehicles that hover at `starts`. If none are given, the first hovers at the scene's start, and the others
    /// at free places near it, 1 m or more apart. The seed moves them all alike, by up to 0.1 m.
    pub fn new(
        scene: &Scene,
        robot: &Robot,
        settings: &Settings,
        seed: u64,
        count: usize,
        starts: &[Vec3],
    ) -> Result<Self, Error> {
        if !(1..=MAX_VEHICLES).contains(&count) {
            return Err(Error::BadTeam(format!(
                "a team has 1 to {MAX_VEHICLES} vehicles, not {count}"
            )));
        }
        let starts = match starts.len() {
            0 => starts::chosen(scene, settings, count),
            given if given == count => starts::checked(scene, settings, starts)?,
            given => {
                return Err(Error::BadTeam(format!(
                    "{given} starts are given for {count} vehicles; give one for each, or none"
                )));
            }
        };
        if starts.len() < count {
            return Err(Error::bad_scene(scene.name())(format!(
                "there is room near the start for only {} of {count} vehicles; give a start for each",
                starts.len()
            )));
        }

        let vehicles = starts.iter().enumerate().map(|(index, &start)| {
            let seeds = [seed, Self::seed_of(seed, index)];
            Simulator::starting_at(start, scene, robot, settings, seeds)
        });
        let mut team = Self {
            scene: scene.clone(),
            vehicles: vehicles.collect::<Result<_, _>>()?,
            starts: starts.iter().map(|start| start.position).collect(),
            radius: settings.vehicle.radius,
            seed,
            steps: 0,
            radio: Radio::new(count, &Conditions::default(), Stream::Radio.seeded(seed)),
            crowd: Crowd::default(),
            lose_vehicle: None,
            min_separation: f64::INFINITY,
            contact: None,
        };
        let positions = team.positions();
        for vehicle in &mut team.vehicles {
            vehicle
                .seen_space_mut()
                .set_teammates_starts(positions.clone());
        }
        team.meet();
        Ok(team)
    }

    /// How many of `count` vehicles have room to start in a scene.
    pub fn room_for(scene: &Scene, settings: &Settings, count: usize) -> usize {
        starts::chosen(scene, settings, count.min(MAX_VEHICLES)).len()
    }

    /// The seed of one vehicle, which suits its planner too. The first has the team's.
    pub fn seed_of(seed: u64, vehicle: usize) -> u64 {
        match vehicle {
            0 => seed,
            _ => hash(hash(seed, Stream::Teammates as u64), vehicle as u64),
        }
    }

    /// The same flight in these conditions. Call it before the first step.
    pub fn with_conditions(mut self, conditions: &Conditions) -> Result<Self, Error> {
        let count = self.vehicles.len();
        conditions.validate_for(count)?;

        if conditions.people > 0 {
            let random = Stream::People.seeded(self.seed);
            self.crowd
                .add_walkers(&self.scene, &self.starts, conditions, random)?;
        }
        for vehicle in &mut self.vehicles {
            vehicle.set_dark_and_drift(conditions, self.seed);
        }
        self.radio = Radio::new(count, conditions, Stream::Radio.seeded(self.seed));
        self.lose_vehicle = conditions.lose_vehicle;
        self.meet();
        Ok(self)
    }

    /// What one vehicle is told of its team. The radio is vouched for as it truly is, so the conditions come first.
    pub fn settings_of(&self, vehicle: usize) -> TeamSettings {
        let mut settings = TeamSettings::new(vehicle, self.vehicles.len(), vehicle as u32);
        settings.radio_range = self.radio.range;
        settings.radio_loss = self.radio.loss;
        settings.radio_delay = self.radio.delay;
        settings
    }

    /// Runs each vehicle's software, and flies for one [`Simulator::STEP`].
    ///
    /// # Panics
    ///
    /// Unless there is one `onboard` for each vehicle.
    pub fn step(&mut self, onboard: &mut [impl Onboard]) {
        assert_eq!(onboard.len(), self.vehicles.len(), "one for each vehicle");
        let (now, positions) = (self.time(), self.positions());
        let received: Vec<_> = (0..self.vehicles.len())
            .map(|index| {
                let packets = self.radio.receive(index, self.steps);
                (!self.is_lost(index)).then_some(packets)
            })
            .collect();

        let sent: Vec<_> = (&mut self.vehicles, onboard, received)
            .into_par_iter()
            .map(|(vehicle, onboard, received)| {
                let sent = received.map(|packets| onboard.run(vehicle, &packets));
                vehicle.fly(onboard.command(now).as_ref());
                sent.unwrap_or_default()
            })
            .collect();

        for (sender, packets) in sent.into_iter().enumerate() {
            for packet in packets {
                self.radio
                    .send(sender, &packet.into(), &positions, self.steps);
            }
        }
        self.steps += 1;
        let velocities: Vec<_> = self.vehicles.iter().map(Simulator::velocity).collect();
        self.crowd
            .step(&self.positions(), &velocities, Simulator::STEP);
        self.meet();
    }

    /// Shows each vehicle where the others and the people now are, and measures how near they have come.
    fn meet(&mut self) {
        let positions = self.positions();
        let views: Vec<_> = self
            .vehicles
            .iter_mut()
            .flat_map(|vehicle| vehicle.seen_space_mut().take_unshared())
            .collect();

        for (index, vehicle) in self.vehicles.iter_mut().enumerate() {
            let mut teammates = positions.clone();
            teammates.remove(index);
            vehicle.set_company(teammates, self.crowd.snapshot());
            vehicle.seen_space_mut().add_shared(&views);

            for (other, position) in positions[..index].iter().enumerate() {
                let separation = (position - positions[index]).norm();
                self.min_separation = self.min_separation.min(separation);
                if separation < 2.0 * self.radius {
                    self.contact.get_or_insert([other, index]);
                }
            }
        }
    }

    fn positions(&self) -> Vec<Vec3> {
        let poses = self.vehicles.iter().map(Simulator::pose);
        poses.map(|pose| pose.translation.vector).collect()
    }

    /// Adds what each living vehicle now has in view. Call it once a step.
    pub fn score(&self, scorer: &mut Scorer) {
        let poses = self.vehicles.iter().map(Simulator::pose).enumerate();
        scorer.observe_each(
            self.time(),
            poses.filter(|(index, _)| !self.is_lost(*index)),
        );
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.vehicles[0].time()
    }

    /// The vehicles. Their clearances and collisions are with the scene and with people alone.
    pub fn vehicles(&self) -> &[Simulator] {
        &self.vehicles
    }

    /// The vehicles, to check their flight or to give them faults.
    pub fn vehicles_mut(&mut self) -> &mut [Simulator] {
        &mut self.vehicles
    }

    /// Whether a vehicle's computer has died.
    pub fn is_lost(&self, vehicle: usize) -> bool {
        vehicle + 1 == self.vehicles.len() && self.lose_vehicle.is_some_and(|at| self.time() >= at)
    }

    /// The least distance so far between two centres, m. It is infinite for a lone vehicle.
    pub fn min_separation(&self) -> f64 {
        self.min_separation
    }

    /// The first two vehicles whose bodies touched. A touch does not change their motion.
    pub fn contact(&self) -> Option<[usize; 2]> {
        self.contact
    }

    /// What a body has touched, and where, if one has.
    pub fn collision(&self) -> Option<String> {
        let (index, touched) = if let Some([one, other]) = self.contact {
            (one, format!("vehicle {}", other + 1))
        } else {
            let index = self.vehicles.iter().position(Simulator::has_collided)?;
            match self.vehicles[index].has_touched_person() {
                true => (index, "a person".into()),
                false => (index, "the scene".into()),
            }
        };
        let at = self.vehicles[index].pose().translation;
        let place = format!("({:.2}, {:.2}, {:.2})", at.x, at.y, at.z);
        Some(self.of_vehicle(index, &format!("the body touched {touched} at {place}")))
    }

    /// A reason, with the vehicle's number from 1 before it unless it flies alone.
    pub fn of_vehicle(&self, vehicle: usize, reason: &str) -> String {
        match self.vehicles.len() {
            1 => reason.into(),
            _ => format!("vehicle {}: {reason}", vehicle + 1),
        }
    }

    /// The mean rate at which a vehicle has sent so far, kbit/s. A packet counts once, without a network's headers.
    pub fn radio_kbit_s(&self, vehicle: usize) -> f64 {
        self.radio.sent_bytes(vehicle) as f64 * 8e-3 / self.time().max(Simulator::STEP)
    }
}
