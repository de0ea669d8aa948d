use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use super::candidate::{Rollout, TIME_STEPS};
use super::cost_to_go::CostToGo;
use super::elements::{self, THROUGH_UNKNOWN, TourElement};
use super::evaluation::Evaluator;
use super::heading::rough_heading;
use super::length_cache::LengthCache;
use super::mutation::Mutator;
use super::seen_set::{SampleId, SeenSet};
use super::targets::Targets;
use super::tour::FrontierTourPlanner;
use super::tuning::DETOUR_SHARE;
use super::visibility::{VEHICLE_CAMERA, Visibility};
use super::zone_search::ZoneGraph;
use super::{Falcon, unknown_samples};
use crate::geometry::{Vec3, heading, wrap_angle};
use crate::map::LocalOccupancy;
use crate::messages::Setpoint;
use crate::planning::shared::site::{Site, at};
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

fn all_elements(situation: &Situation<'_>) -> Vec<TourElement> {
    let found = elements::find(situation, &ZoneGraph::new(situation));
    [found.frontiers, found.unknown_zones].concat()
}

/// A floor of 40 x 12 m that is seen but for pockets along its sides and the far end. A wall down
/// the middle can be passed only there.
fn divided_floor() -> Site {
    Site::new([40.0, 12.0], at(2.0, 3.0), |x, y| {
        let is_pocket = x % 4.0 > 3.0 && !(1.0..11.0).contains(&y);
        match () {
            () if is_pocket || x > 35.0 => '?',
            () if x < 30.0 && (5.8..6.2).contains(&y) => '#',
            () => '.',
        }
    })
}

#[test]
fn long_legs_on_the_graph_go_round_walls_as_those_on_the_roadmap_do() {
    let site = divided_floor();
    let situation = site.situation();
    let elements = all_elements(&situation);
    let mut cache = LengthCache::default();
    let graph = ZoneGraph::new(&situation);
    let lengths = cache.between(situation.roadmap, &graph, &elements);

    let mut long_legs = 0;
    for (from, row) in elements.iter().zip(lengths.chunks(elements.len())) {
        let mut search = Dijkstra::new(situation.roadmap, from.vertex, THROUGH_UNKNOWN);
        for (to, &length) in elements.iter().zip(row) {
            let exact = search.cost(to.vertex).unwrap();
            if exact > 2.0 * graph.roadmap_reach {
                let ratio = f64::from(length) / exact;
                assert!((0.75..1.25).contains(&ratio), "{length} for {exact}");
                long_legs += 1;
            }
        }
    }
    assert!(long_legs > 50, "{long_legs}");
}

#[test]
fn the_tour_takes_near_frontiers_one_by_one_and_far_ones_by_zone() {
    let site = divided_floor();
    let situation = site.situation();
    let found = elements::find(&situation, &ZoneGraph::new(&situation));
    let frontier_count = found.frontiers.len();
    let targets = Targets::of(found, situation.settings);
    let (near, others) = targets.elements.split_at(targets.near_count);
    let far: Vec<_> = others.iter().filter(|one| one.frontier.is_some()).collect();
    assert!(near.len() > 1 && far.len() > 1 && near.len() + far.len() < frontier_count);
    assert!(near.iter().all(|one| one.position.y < 6.0));

    // Out along this side of the wall, and back along the other.
    let tour = FrontierTourPlanner::new(0).plan(&situation);
    assert_eq!(tour.elements.len(), targets.elements.len());
    let beside_wall = tour.elements.iter().filter(|one| one.position.x < 27.0);
    let sides: Vec<bool> = beside_wall.map(|one| one.position.y > 6.0).collect();
    assert!(sides.is_sorted() && sides.contains(&true) && sides.contains(&false));
}

#[test]
fn flying_away_from_a_pocket_that_comes_first_costs_more_than_the_way_back() {
    let mut site = divided_floor();
    let mut cost_of_leaving = |steady_tour: bool| {
        site.settings.planning.steady_tour = steady_tour;
        let situation = site.situation();
        let tour = FrontierTourPlanner::new(0).plan(&situation);
        assert!(tour.elements[0].is_free && tour.elements[0].position.x < 10.0);

        let mut cost_to_go = CostToGo::new(&situation, &tour, &[]);
        let [near, far] = [(1, at(15.0, 3.0)), (2, at(19.0, 3.0))]
            .map(|(camera, point)| cost_to_go.time(&SeenSet::default(), camera, &point, &point));
        far - near
    };
    let way_back = cost_of_leaving(false);
    assert!((way_back - 2.0).abs() < 0.3, "{way_back}");
    assert!(cost_of_leaving(true) > 2.0 * way_back);
}

#[test]
fn among_people_a_vehicle_at_rest_starts_on_the_side_that_it_faces() {
    let mut site = Site::corridor(30.0, 7.0, 23.0, 15.0);
    site.settings.safety.people = true;
    // Both ends are looked at from the side, so only the turn to the way tells them apart.
    for frontier in &mut site.frontiers {
        frontier.viewpoints[0].yaw = std::f64::consts::FRAC_PI_2;
    }
    for yaw in [0.0, std::f64::consts::PI] {
        site.vehicle.yaw = yaw;
        let tour = FrontierTourPlanner::new(0).plan(&site.situation());
        assert!((tour.elements[0].position.x - 15.0) * yaw.cos() > 0.0);
    }
}

#[test]
fn a_mutation_scored_from_its_parent_costs_what_it_does_afresh() {
    for people in [false, true] {
        with_situation(1, |situation| {
            let mut settings = situation.settings.clone();
            settings.safety.people = people;
            let situation = &Situation {
                settings: &settings,
                ..*situation
            };
            let tour = FrontierTourPlanner::new(0).plan(situation);
            let groups = unknown_samples::find(situation, &tour.elements, 20.0);
            let occupancy = LocalOccupancy::around(situation.map, &situation.map.task_box());
            let mut mutator = Mutator {
                evaluator: Evaluator::new(situation, &tour, &groups, &occupancy, &[]),
                random: &mut Pcg32::seed_from_u64(0),
            };
            let mut rollout = Rollout::through(vec![tour.elements[0].position]);
            mutator.evaluator.simulate(&mut rollout, 0);
            let mut parent = mutator.evaluator.scored(rollout);

            for trial in 0..500 {
                let mut child = parent.clone();
                if trial % 2 == 0 {
                    mutator.mutate_path(&mut child.rollout, &parent.observations);
                } else {
                    mutator.mutate_yaws(&mut child.rollout, &parent.observations);
                }
                mutator.evaluator.score(&mut child, Some(&parent));
                let afresh = mutator.evaluator.scored(child.rollout.clone());
                assert_eq!(child.cost, afresh.cost);
                parent = child;
            }
        });
    }
}

#[test]
fn cached_lengths_equal_fresh_searches_as_elements_come_and_go() {
    with_situation(0, |situation| {
        let all = all_elements(situation);
        let mut graph = ZoneGraph::new(situation);
        graph.roadmap_reach = 100.0;
        let mut cache = LengthCache::default();
        for skipped in [2, 3, 4] {
            let elements: Vec<_> = all
                .iter()
                .rev()
                .enumerate()
                .filter(|(i, _)| i % skipped != 0)
                .take(8)
                .map(|(_, element)| *element)
                .collect();
            let lengths = cache.between(situation.roadmap, &graph, &elements);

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
        let groups = unknown_samples::find(situation, &all_elements(situation), 20.0);
        let occupancy = LocalOccupancy::around(situation.map, &situation.map.task_box());
        let mut visibility = Visibility::new(situation, &groups, &occupancy, &[]);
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
                    assert!(beyond_the_side.abs() < 0.05 || is_seen == is_in_view);
                    sightings += usize::from(is_seen);
                }
            }
        }
        assert!(sightings > 100, "{sightings}");
    });
}

#[test]
fn what_stayed_unknown_in_view_is_not_expected_from_turning_back() {
    with_situation(1, |situation| {
        let groups = unknown_samples::find(situation, &all_elements(situation), 20.0);
        let occupancy = LocalOccupancy::around(situation.map, &situation.map.task_box());
        let sees_any = |faced_yaws: &[f64], yaw: f64| {
            let mut seen = SeenSet::default();
            Visibility::new(situation, &groups, &occupancy, faced_yaws).look(
                VEHICLE_CAMERA,
                yaw,
                &mut seen,
            );
            seen != SeenSet::default()
        };

        let mut yaws = (0..6).map(f64::from);
        let yaw = yaws.find(|yaw| sees_any(&[], *yaw)).unwrap();
        assert!(!sees_any(&[yaw], yaw));
        assert!(sees_any(&[yaw + 3.0], yaw));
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
            let detours = (length_of((0..count).collect()) - length_of(left)) * DETOUR_SHARE / 2.0;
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
