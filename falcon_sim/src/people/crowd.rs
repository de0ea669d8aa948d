//! Everyone in the scene.

use falcon_planner::Vec3;
use rand::seq::IndexedRandom;

use super::errand::next_errand;
use super::person::Person;
use super::tuning::{HEIGHT, PATIENCE, SKIN, START_DISTANCE};
use super::walkway::Walkway;
use crate::conditions::Conditions;
use crate::error::Error;
use crate::generate::Solids;
use crate::geometry::Geometry;
use crate::random::Random;
use crate::scene::Scene;

/// People who choose their own errands. They pass through each other.
#[derive(Debug)]
struct Walkers {
    people: Vec<Person>,
    walkway: Walkway,
    random: Random,
}

#[derive(Debug, Default)]
pub(crate) struct Crowd {
    walkers: Option<Walkers>,
    scripted: Vec<Person>,
}

impl Crowd {
    pub fn add_walkers(
        &mut self,
        scene: &Scene,
        vehicles: &[Vec3],
        conditions: &Conditions,
        mut random: Random,
    ) -> Result<(), Error> {
        let walkway = Walkway::new(scene);
        let starts = walkway.starts(vehicles);

        let mut people = Vec::new();
        for _ in 0..conditions.people {
            let feet = starts.choose(&mut random).ok_or_else(|| no_room(scene))?;
            let mut person = Person::at(*feet);
            person.gives_way = !conditions.heedless;
            people.push(person);
        }
        self.walkers = Some(Walkers {
            people,
            walkway,
            random,
        });
        Ok(())
    }

    pub fn add(&mut self, person: Person) {
        self.scripted.push(person);
    }

    /// Moves everyone on, given each vehicle's true position and velocity.
    pub fn step(&mut self, vehicles: &[Vec3], velocities: &[Vec3], duration: f64) {
        for person in &mut self.scripted {
            person.step(vehicles, duration);
        }

        let Some(Walkers {
            people,
            walkway,
            random,
        }) = &mut self.walkers
        else {
            return;
        };
        for person in people {
            if person.is_done() || person.held_up > PATIENCE {
                *person = next_errand(person, walkway, vehicles, velocities, random);
            }
            person.step(vehicles, duration);
        }
    }

    /// Everyone where they are now, standing still.
    pub fn snapshot(&self) -> Self {
        Self {
            walkers: None,
            scripted: self.feet().map(Person::at).collect(),
        }
    }

    fn everyone(&self) -> impl Iterator<Item = &Person> {
        let walkers = self.walkers.iter().flat_map(|walkers| &walkers.people);
        walkers.chain(&self.scripted)
    }

    pub fn feet(&self) -> impl Iterator<Item = Vec3> {
        self.everyone().map(|person| person.feet)
    }

    /// From a point to the nearest body, or infinity if nobody is there.
    pub fn distance(&self, point: &Vec3) -> f64 {
        let distances = self.everyone().map(|person| person.distance(point));
        distances.fold(f64::INFINITY, f64::min)
    }

    pub fn is_on_someone(&self, point: &Vec3) -> bool {
        self.distance(point) < SKIN
    }

    /// What sensors see of everyone now.
    pub fn geometry(&self) -> Option<Geometry> {
        let origin = self.feet().next()?;
        let mut solids = Solids::default();
        for person in self.everyone() {
            person.draw(&mut solids);
        }
        Some(Geometry::new(solids.into_model(), origin))
    }
}

fn no_room(scene: &Scene) -> Error {
    Error::bad_scene(scene.name())(format!(
        "there is no room for `people`: they need a floor with {HEIGHT} m of headroom that leads from under the start \
         to {START_DISTANCE} m away from it"
    ))
}
