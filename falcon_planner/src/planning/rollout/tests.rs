use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use super::candidate::TIME_STEPS;
use super::cost_to_go::CostToGo;
use super::elements::{self, THROUGH_UNKNOWN};
use super::heading::rough_heading;
use super::length_cache::LengthCache;
use super::seen_set::{SampleId, SeenSet};
use super::tour::FrontierTourPlanner;
use super::tuning::ROADMAP_STRETCH;
use super::visibility::{VEHICLE_CAMERA, Visibility};
use super::{Falcon, unknown_samples};
use crate::geometry::{Vec3, heading, wrap_angle};
use crate::map::LocalOccupancy;
use crate::messages::Setpoint;
use crate::planning::shared::{Situation, Strategy};
use crate::preprocessing::Preprocessor;
use crate::search::Dijkstra;
use crate::testing::{World, settings};

fn with_situation(seed: u64, check: impl Fn(&Situation<'_>)) {
    let mut world = World::cluttered(seed);
    let mapper = world.mapped(8);
    let is_clear = |point: &Vec3| mapper.map().clearance(point, 0.5) == 0.5;
    let position = std::iter::repeat_with(|| world.any_point())
        .find(is_clear)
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
fn cached_lengths_equal_fresh_searches_as_elements_come_and_go() {
    with_situation(0, |situation| {
        let all = elements::find(situation);
        let mut cache = LengthCache::default();
        for skipped in [2, 3, 4] {
            let elements: Vec<_> = all
                .iter()
                .rev()
                .enumerate()
                .filter(|(i, _)| i % skipped != 0)
                .map(|(_, element)| *element)
                .collect();
            let lengths = cache.between(situation.roadmap, &elements);

            for (from, row) in elements.iter().zip(lengths.chunks(elements.len())) {
                let mut search = Dijkstra::new(situation.roadmap, from.vertex, THROUGH_UNKNOWN);
                for (to, length) in elements.iter().zip(row) {
                    assert!((search.cost(to.vertex).unwrap() - f64::from(*length)).abs() < 0.3);
                }
            }
        }
    });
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
fn a_camera_position_sees_what_a_plain_check_of_each_sample_does() {
    with_situation(1, |situation| {
        let groups = unknown_samples::find(situation, &elements::find(situation), 20.0);
        let occupancy = LocalOccupancy::around(situation.map, &situation.map.task_box());
        let visibility = Visibility::new(situation, &groups, &occupancy);
        let camera = situation.vehicle.position;
        let is_in_sight = |point: &Vec3| {
            situation
                .settings
                .sensor
                .field(0.3)
                .holds(&(point - camera))
                && occupancy.is_in_sight(
                    occupancy.grid_point(&camera).unwrap(),
                    occupancy.grid_point(point).unwrap(),
                )
        };

        let mut sightings = 0;
        for yaw in (-12..12).map(|step| 0.37 * f64::from(step)) {
            let mut seen = SeenSet::default();
            visibility.look(VEHICLE_CAMERA, yaw, &mut seen);
            for (number, group) in groups.iter().enumerate() {
                for (index, point) in group.points.iter().enumerate() {
                    let beyond_the_side =
                        wrap_angle(heading(&(point - camera)) - yaw).abs() - 40f64.to_radians();
                    let is_in_view = is_in_sight(point) && beyond_the_side < 0.0;
                    let is_seen = seen.contains(SampleId::new(number, index));
                    assert!(beyond_the_side.abs() < 0.07 || is_seen == is_in_view);
                    sightings += usize::from(is_seen);
                }
            }
        }
        assert!(sightings > 100, "{sightings}");
    });
}

#[test]
fn the_cost_to_go_falls_by_the_detours_to_the_elements_that_are_seen() {
    with_situation(2, |situation| {
        let tour = FrontierTourPlanner::new(0).plan(situation);
        let count = tour.elements.len();
        let length_of = |ranks: Vec<usize>| -> f64 {
            let pairs = ranks.windows(2);
            pairs
                .map(|pair| f64::from(tour.lengths[pair[0] * count + pair[1]]))
                .sum()
        };

        let groups = unknown_samples::find(situation, &tour.elements, 20.0);
        let position = situation.vehicle.position;
        let mut cost_to_go = CostToGo::new(situation, &tour, &groups);
        let mut time_left =
            |seen: &SeenSet| cost_to_go.time(seen, VEHICLE_CAMERA, &position, &position);
        let whole = time_left(&SeenSet::default());

        let mut random = Pcg32::seed_from_u64(0);
        for _ in 0..20 {
            let mut seen = SeenSet::default();
            let mut left = Vec::from_iter(0..count);
            let mut worth = 0.0;
            for (number, group) in groups.iter().enumerate() {
                if group.rank != Some(0) && random.random() {
                    seen.words[number] = u32::MAX >> (32 - group.points.len());
                    worth += group.worth;
                    left.retain(|rank| group.rank != Some(*rank));
                }
            }
            let detours =
                (length_of((0..count).collect()) - length_of(left)) / ROADMAP_STRETCH / 2.0;
            assert!((whole - time_left(&seen) - worth - detours).abs() < 1e-3);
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
                assert_eq!(choice.cues.len(), TIME_STEPS);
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
fn an_element_that_no_rollout_sees_is_flown_to_rather_than_waited_for() {
    with_situation(0, |situation| {
        let mut frontier = situation.frontiers[0].clone();
        for point in &mut frontier.points {
            point.z += 50.0;
        }
        let viewpoint = frontier.viewpoints[0].position;
        let frontiers = [frontier];
        let mut settings = situation.settings.clone();
        settings.planning.unknown_zones = false;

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
