use rand::Rng;

use super::distances::Distances;
use super::eyes::{Eyes, rough_heading};
use super::stops::{self, TERRAIN};
use super::targets::{Marks, Point};
use super::*;
use crate::geometry::{heading, wrap_angle};
use crate::messages::Setpoint;
use crate::preprocessing::Preprocessor;
use crate::search::Dijkstra;
use crate::testing::{World, settings};

fn with_situation(seed: u64, check: impl Fn(&Situation<'_>)) {
    let mut world = World::cluttered(seed);
    let mapper = world.mapped(8);
    let roomy = |point: &Vec3| mapper.map().clearance(point, 0.5) == 0.5;
    let position = std::iter::repeat_with(|| world.any_point())
        .find(roomy)
        .unwrap();
    let survey = Preprocessor::new(&settings()).survey(mapper.map(), position);
    let frontiers: Vec<_> = survey
        .frontiers
        .iter()
        .filter(|frontier| frontier.zone.is_some())
        .cloned()
        .collect();
    assert!(frontiers.len() > 5);
    let vehicle = Setpoint {
        position,
        ..Setpoint::default()
    };
    check(&Situation {
        map: mapper.map(),
        roadmap: &crate::testing::roadmap_of(mapper.map()),
        survey: &survey,
        frontiers: &frontiers,
        start: 0.0,
        vehicle,
        settings: &settings(),
    });
}

#[test]
fn cached_lengths_equal_fresh_searches_as_stops_come_and_go() {
    with_situation(0, |situation| {
        let (all, mut distances) = (stops::find(situation), Distances::default());
        for skipped in [2, 3, 4] {
            let stops: Vec<_> = all
                .iter()
                .rev()
                .enumerate()
                .filter(|(i, _)| i % skipped != 0)
                .map(|(_, stop)| *stop)
                .collect();
            let lengths = distances.between(situation.roadmap, &stops, TERRAIN);
            for (from, row) in stops.iter().zip(lengths.chunks(stops.len())) {
                let mut tree = Dijkstra::new(situation.roadmap, from.place, TERRAIN);
                assert!(stops.iter().zip(row).all(|(to, length)| {
                    (tree.cost(to.place).unwrap() - f64::from(*length)).abs() < 0.3
                }));
            }
        }
    });
}

fn everywhere(situation: &Situation<'_>) -> LocalOccupancy {
    LocalOccupancy::around(situation.map, &situation.map.task_box())
}

#[test]
fn rough_headings_are_within_a_third_of_a_degree() {
    for step in -400..400 {
        let angle = 0.01 * f64::from(step);
        assert!(
            wrap_angle(rough_heading(&Vec3::new(angle.cos(), angle.sin(), 5.0)) - angle).abs()
                < 0.0058,
            "{angle}"
        );
    }
}

#[test]
fn an_eye_sees_what_a_plain_check_of_each_point_does() {
    with_situation(1, |situation| {
        let (targets, walls) = (
            targets::find(situation, &stops::find(situation), 20.0),
            everywhere(situation),
        );
        let (eyes, eye, mut sightings) = (
            Eyes::new(situation, &targets, &walls),
            situation.vehicle.position,
            0,
        );
        for yaw in (-12..12).map(|step| 0.37 * f64::from(step)) {
            let mut seen = Marks::default();
            eyes.look(0, yaw, &mut seen);
            for (number, target) in targets.iter().enumerate() {
                for (index, point) in target.points.iter().enumerate() {
                    let is_in_sight = situation.settings.sensor.field(0.3).holds(&(point - eye))
                        && walls.is_in_sight(
                            walls.grid_point(&eye).unwrap(),
                            walls.grid_point(point).unwrap(),
                        );
                    let beyond_the_side =
                        wrap_angle(heading(&(point - eye)) - yaw).abs() - 40f64.to_radians();
                    let is_seen = Point::new(number, index).is_in(&seen);
                    assert!(
                        beyond_the_side.abs() < 0.07
                            || is_seen == (is_in_sight && beyond_the_side < 0.0)
                    );
                    sightings += usize::from(is_seen);
                }
            }
        }
        assert!(sightings > 100, "{sightings}");
    });
}

#[test]
fn the_remainder_falls_by_the_detours_to_the_stops_that_are_seen() {
    with_situation(2, |situation| {
        let (stops, lengths) = Tour::new(0).update(situation);
        let (targets, eye) = (
            targets::find(situation, &stops, 20.0),
            situation.vehicle.position,
        );
        let (mut remainder, mut random) = (
            Remainder::new(situation, &stops, &lengths, &targets),
            Pcg32::seed_from_u64(0),
        );
        let whole = remainder.time(&Marks::default(), 0, &eye, &eye);
        let length_of = |ranks: Vec<usize>| -> f64 {
            ranks
                .windows(2)
                .map(|leg| f64::from(lengths[leg[0] * stops.len() + leg[1]]))
                .sum()
        };
        for _ in 0..20 {
            let (mut seen, mut left, mut worth) =
                (Marks::default(), Vec::from_iter(0..stops.len()), 0.0);
            for (number, target) in targets
                .iter()
                .enumerate()
                .filter(|(_, target)| target.stop != Some(0))
            {
                if random.random() {
                    (seen[number], worth) =
                        (u32::MAX >> (32 - target.points.len()), worth + target.worth);
                    left.retain(|rank| target.stop != Some(*rank));
                }
            }
            let detours =
                (length_of((0..stops.len()).collect()) - length_of(left)) / remainder::ZIGZAG / 2.0;
            assert!((whole - remainder.time(&seen, 0, &eye, &eye) - worth - detours).abs() < 1e-3);
        }
    });
}

#[test]
fn a_choice_repeats_with_its_seed_and_stays_in_space_seen_free() {
    for seed in 0..3 {
        with_situation(seed, |situation| {
            let [first, second] = [(); 2].map(|()| {
                let mut falcon = Falcon::new(seed);
                [(); 4].map(|()| falcon.choose(situation))
            });
            for (choice, again) in first.iter().zip(&second) {
                assert_eq!(
                    (&choice.waypoints, &choice.cues),
                    (&again.waypoints, &again.cues)
                );
                assert_eq!(choice.cues.len(), TICKS);
                // A point is judged by its voxel's centre; the route to it is checked exactly.
                assert!(
                    choice
                        .waypoints
                        .iter()
                        .all(|waypoint| situation.map.clearance(&waypoint.position, 0.3) > 0.24)
                );
            }
        });
    }
}

#[test]
fn a_stop_that_no_sortie_sees_is_flown_to_rather_than_waited_for() {
    with_situation(0, |situation| {
        let (mut frontier, mut settings) =
            (situation.frontiers[0].clone(), situation.settings.clone());
        frontier.points.iter_mut().for_each(|point| point.z += 50.0);
        settings.planning.unknown_zones = false;
        let (viewpoint, frontiers) = (frontier.viewpoints[0].position, [frontier]);
        let choice = Falcon::new(0).choose(&Situation {
            frontiers: &frontiers,
            settings: &settings,
            ..*situation
        });
        assert_eq!(
            (
                choice.waypoints.len(),
                choice.waypoints[0].position,
                choice.cues.len()
            ),
            (1, viewpoint, 0)
        );
    });
}
