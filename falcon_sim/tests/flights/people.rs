//! Flight with `safety.people`.

use falcon_planner::{Vec3, heading, wrap_angle};
use falcon_sim::{Conditions, Person, Robot, Scene};

use crate::flight::{Flight, two_rooms};
use crate::support::{area, room, shell};

/// Below this speed the vehicle counts as at rest, m/s.
const AT_REST: f64 = 0.1;

fn among_people(scene: &Scene, robot: &str, seed: u64, conditions: &Conditions) -> Flight {
    let robot = Robot::load(robot).unwrap();
    let mut settings = robot.settings();
    settings.safety.people = true;
    let mut flight = Flight::seeded(scene, &robot, settings, seed);
    flight.simulator = flight.simulator.with_conditions(conditions).unwrap();
    flight
}

fn alone(scene: &Scene, robot: &str) -> Flight {
    among_people(scene, robot, 0, &Conditions::default())
}

fn crowd(people: usize) -> Conditions {
    let mut conditions = Conditions::default();
    conditions.people = people;
    conditions
}

/// Too narrow to pass someone in.
fn passage() -> Scene {
    room([30.0, 1.6, 2.0], &[], [1.5, 0.8, 1.0])
}

/// The level distance from the body's centre to the nearest person's axis.
fn distance_to_people(flight: &Flight) -> f64 {
    let people = flight.simulator.people();
    let distances = people
        .iter()
        .map(|feet| (feet - flight.position()).xy().norm());
    distances.fold(f64::INFINITY, f64::min)
}

#[test]
fn the_camera_faces_the_way_of_flight() {
    let mut flight = alone(&two_rooms(&[[2.2, 3.8]]), "d435i");
    flight.assert_completes();

    let half_view = 0.5 * flight.settings.sensor.horizontal_fov.to_radians();
    for command in &flight.commands {
        let is_creeping = command.velocity.xy().norm() < 0.3;
        let is_braking = command.velocity.dot(&command.acceleration) < 0.0;
        let aside = wrap_angle(heading(&command.velocity) - command.yaw).abs();
        assert!(
            is_creeping || is_braking || aside < half_view,
            "{command:?}"
        );
    }
}

#[test]
fn a_door_is_flown_slowly() {
    let scene = two_rooms(&[[2.5, 3.5]]);
    for seed in 0..4 {
        let mut flight = among_people(&scene, "paper", seed, &Conditions::default());
        flight.fly_until(60.0, |flight| flight.position().x > 4.8);
        assert!(flight.speed() < 1.2, "seed {seed}: {} m/s", flight.speed());
    }
}

#[test]
fn the_vehicle_is_at_rest_before_a_walker_who_does_not_give_way_reaches_it() {
    for robot in ["d435i", "lidar"] {
        // The passage's far end is beyond the camera's reach.
        let changes = [
            ("safety.people", "true"),
            ("sensor.assume_open_air", "true"),
        ];
        let mut flight = Flight::with(&passage(), robot, &changes);
        flight.reach_full_speed();
        let feet = Vec3::new(flight.position().x + 7.0, 0.8, 0.0);
        let walker = Person::at(feet).walk_to(Vec3::new(0.0, 0.8, 0.0), 1.4);
        flight.simulator.add_person(walker.heedless());

        flight.fly_until(15.0, |flight| distance_to_people(flight) < 0.65);
        let approach = flight.simulator.velocity().x;
        assert!(approach < AT_REST, "{robot} nears them at {approach} m/s");
    }
}

#[test]
fn a_crowd_is_never_touched() {
    for robot in ["d435i", "lidar"] {
        let mut flight = among_people(&two_rooms(&[[2.2, 3.8]]), robot, 1, &crowd(6));
        flight.fly_for(30.0);
    }
}

#[test]
fn the_whole_width_of_the_body_is_seen_before_it_flies_through() {
    let mut flight = alone(&two_rooms(&[[2.2, 3.8]]), "d435i");
    flight.assert_completes();

    let half_view = 0.5 * flight.settings.sensor.horizontal_fov.to_radians();
    let commands: Vec<_> = flight.commands.iter().step_by(10).collect();
    let (mut flown, mut unseen) = (0, 0);
    for (index, command) in commands.iter().enumerate() {
        if command.velocity.xy().norm() < 0.4 {
            continue;
        }
        let left = Vec3::z().cross(&command.velocity).normalize() * flight.settings.vehicle.radius;
        for edge in [command.position + left, command.position - left] {
            let mut lately = commands[index.saturating_sub(50)..index].iter();
            let was_in_view = lately.any(|earlier| {
                wrap_angle(heading(&(edge - earlier.position)) - earlier.yaw).abs() < half_view
            });
            flown += 1;
            unseen += usize::from(!was_in_view);
        }
    }
    // The first steps from rest are beside the view.
    assert!(unseen * 50 < flown, "{unseen} of {flown}");
}

#[test]
fn a_walker_who_goes_out_of_sight_leaves_no_ghost() {
    let mut flight = alone(&room([8.0, 6.0, 2.4], &[], [2.0, 3.0, 1.2]), "d435i");
    flight.explorer.mission_mut().pause();
    flight.fly_for(2.0);
    let walker = Person::at(Vec3::new(5.0, 0.6, 0.0)).walk_to(Vec3::new(5.0, 5.4, 0.0), 1.2);
    flight.simulator.add_person(walker);
    flight.fly_for(2.2);

    let way = area([4.4, 2.0, 0.35], [5.6, 4.0, 2.0]);
    let voxels_on_way = |flight: &Flight| {
        let occupied = flight.explorer.map().occupied_centres();
        occupied.filter(|at| way.contains(at)).count()
    };
    assert!(voxels_on_way(&flight) > 100);

    // A screen keeps the rays from clearing anything.
    let screen = area([2.8, 2.0, 0.0], [2.9, 4.0, 2.4]);
    flight.simulator.add_obstacle(screen);
    flight.fly_for(5.0);
    assert_eq!(voxels_on_way(&flight), 0);
}

#[test]
fn what_was_last_seen_standing_is_not_freed_by_time() {
    let mut flight = alone(&room([8.0, 6.0, 2.4], &[], [2.0, 3.0, 1.2]), "d435i");
    flight.explorer.mission_mut().pause();
    flight.fly_for(2.0);
    let thing = area([4.0, 2.7, 0.0], [4.4, 3.3, 1.7]);
    let face = Vec3::new(3.9, 3.0, 1.2);
    assert!(flight.explorer.map().clearance(&face, 1.0) > 0.3);
    flight.simulator.add_obstacle(thing);
    flight.fly_for(0.6);

    // A screen hides it from now on.
    let screen = area([2.8, 2.0, 0.0], [2.9, 4.0, 2.4]);
    flight.simulator.add_obstacle(screen);
    flight.fly_for(8.0);
    assert!(flight.explorer.map().clearance(&face, 1.0) < 0.15);
}

/// Prints the table of docs/people.md.
#[test]
#[ignore = "forty flights"]
fn measure_contacts_with_walkers_who_do_not_give_way() {
    let mut conditions = crowd(3);
    conditions.heedless = true;
    for robot in ["d435i", "lidar"] {
        let [off, on] = [false, true].map(|is_on| {
            let mut contacts = Contacts::default();
            for seed in 0..10 {
                contacts.add_flight(robot, is_on, seed, &conditions);
            }
            println!("{robot}, safety.people {is_on}: {contacts:.0?}");
            contacts
        });
        assert!(on.towards < off.towards, "{robot}: {on:?}, against {off:?}");
    }
}

#[derive(Debug, Default)]
struct Contacts {
    seconds: f64,
    at_rest: u32,
    in_motion: u32,
    /// Those in motion in which the vehicle flew towards the person.
    towards: u32,
}

impl Contacts {
    /// Flies for 30 s at most, and on through each contact.
    fn add_flight(&mut self, robot: &str, is_on: bool, seed: u64, conditions: &Conditions) {
        let robot = Robot::load(robot).unwrap();
        let mut settings = robot.settings();
        settings.safety.people = is_on;
        let touching = settings.vehicle.radius + Person::RADIUS;
        let flight = Flight::seeded(&two_rooms(&[[2.2, 3.8]]), &robot, settings, seed);
        let mut explorer = flight.explorer;
        let mut simulator = flight.simulator.with_conditions(conditions).unwrap();

        let mut were_touching = vec![false; conditions.people];
        while simulator.time() < 30.0 && !explorer.status().state.has_ended() {
            let now = simulator.time();
            explorer.odometry(&simulator.odometry());
            if let Some(frame) = simulator.take_frame() {
                explorer.map_frame(&frame).unwrap();
            }
            explorer.step(now, &mut |_| {});
            simulator.step(explorer.setpoint(now).as_ref());

            for (feet, was_touching) in simulator.people().iter().zip(&mut were_touching) {
                let offset = (feet - simulator.pose().translation.vector).xy();
                let is_touching = offset.norm() < touching;
                if is_touching && !*was_touching {
                    self.add_contact(&simulator.velocity(), &offset.normalize().push(0.0));
                }
                *was_touching = is_touching;
            }
        }
        self.seconds += simulator.time();
    }

    fn add_contact(&mut self, velocity: &Vec3, to_person: &Vec3) {
        if velocity.norm() < AT_REST {
            self.at_rest += 1;
        } else {
            self.in_motion += 1;
            self.towards += u32::from(velocity.dot(to_person) > AT_REST);
        }
    }
}

#[test]
fn a_lidar_is_given_the_time_to_creep_down_a_shaft() {
    let shaft = area([0.0, 0.0, 0.0], [4.2, 3.9, 11.7]);
    let scene = Scene::from_boxes(
        "shaft",
        &shell(&shaft),
        shaft,
        Vec3::new(2.1, 2.0, 1.2),
        0.0,
    )
    .unwrap();
    let limits = [
        ("vehicle.max_speed", "3.9"),
        ("vehicle.max_acceleration", "2.5"),
    ];
    Flight::with(&scene, "lidar", &limits).assert_completes();
}
