use std::f64::consts::{FRAC_PI_2, PI};

use super::fuel::consistent_cost;
use super::hgrid::{HgridIndex, active_cells};
use super::path_lengths::PathLengths;
use super::surroundings::{boundary_distance, unknown_depth};
use super::{Echo, Faep, Fuel, Nbvp, Racer, faep, nbvp};
use crate::geometry::{Aabb, Vec3, wrap_angle};
use crate::messages::{Setpoint, Waypoint};
use crate::planning::shared::site::{Site, at};
use crate::planning::shared::{Endpoint, Strategy};
use crate::search::{PathCost, UnknownSpace};
use crate::settings::Settings;

fn heads_west(mut strategy: impl Strategy, site: &Site) -> bool {
    strategy.choose(&site.situation()).waypoints[0].position.x < site.vehicle.position.x
}

#[test]
fn fuel_tours_every_frontier_and_keeps_its_direction() {
    let mut site = Site::corridor(40.0, 12.0, 28.0, 20.0);
    assert_eq!(
        Fuel::new(0).choose(&site.situation()).coverage_path.len(),
        1 + site.frontiers.len()
    );
    for speed in [-2.0, 2.0] {
        site.vehicle.velocity.x = speed;
        assert_eq!(heads_west(Fuel::new(0), &site), speed < 0.0);
    }
}

#[test]
fn echo_and_racer_finish_the_end_of_the_box_before_a_nearer_frontier() {
    let site = Site::corridor(43.0, 2.0, 18.0, 11.0);
    assert!(!heads_west(Fuel::new(0), &site));
    assert!(heads_west(Echo, &site));
    assert!(heads_west(Racer::new(0), &site));
}

#[test]
fn faep_finishes_the_side_of_the_box_before_a_nearer_frontier() {
    let site = Site::new([30.0, 16.0], at(10.0, 8.0), |x, y| match (x, y) {
        (_, ..6.5 | 9.5..) => '#',
        (2.0..17.0, _) => '.',
        _ => '?',
    });
    assert!(!heads_west(Fuel::new(0), &site));
    assert!(heads_west(Faep::new(0), &site));
}

#[test]
fn echo_takes_a_frontier_at_hand_whatever_is_left_behind() {
    assert!(!heads_west(Echo, &Site::corridor(43.0, 2.0, 22.0, 18.0)));
}

#[test]
fn enclosed_space_is_shallow_and_short_sides_are_no_boundary() {
    let site = Site::new([20.0, 3.0], at(2.0, 1.5), |x, _| {
        if (6.0..7.0).contains(&x) || x > 10.0 {
            '?'
        } else {
            '.'
        }
    });
    assert!((unknown_depth(&site.map, &at(6.1, 1.5), &Vec3::x(), 5.0) - 1.0).abs() < 0.25);
    assert_eq!(
        unknown_depth(&site.map, &at(10.1, 1.5), &Vec3::x(), 5.0),
        5.0
    );
    assert_eq!(boundary_distance(&site.map.task_box(), &at(16.0, 0.5)), 4.0);
    assert_eq!(
        boundary_distance(&Aabb::new(Vec3::zeros(), Vec3::repeat(5.0)), &at(2.0, 2.0)),
        0.0
    );
}

#[test]
fn faep_looks_aside_only_when_it_has_time_to_turn_back() {
    let alcove = |x: f64, y: f64| {
        if y > 4.0 && (3.0..6.0).contains(&x) {
            '?'
        } else {
            '.'
        }
    };
    let site = Site::new([14.0, 6.0], at(1.0, 1.5), alcove);
    let middle_yaw = |x| {
        faep::middle_yaw(
            &site.situation(),
            &Waypoint {
                position: at(x, 1.5),
                yaw: Some(0.0),
            },
        )
    };
    let aside = middle_yaw(10.0).unwrap();
    assert!(
        (aside.position.y - 1.5).abs() < 0.1
            && wrap_angle(aside.yaw.unwrap() - FRAC_PI_2).abs() < 1.0,
        "{aside:?}"
    );
    assert_eq!(middle_yaw(3.0), None);
}

#[test]
fn fuel_charges_for_a_change_of_direction_within_the_time_to_turn() {
    let settings = Settings::default();
    let from = Setpoint {
        velocity: Vec3::y(),
        ..Setpoint::default()
    };
    let path = PathCost::straight(&Vec3::zeros(), &Vec3::x());
    let cost = |yaw| consistent_cost(&from, &path, Some(yaw), &settings);
    assert!((cost(0.0) - (0.5 + 1.5 * FRAC_PI_2)).abs() < 1e-9);
    assert_eq!(cost(3.0), cost(0.0));
}

#[test]
fn racer_divides_only_the_cells_that_it_has_begun() {
    let site = Site::new(
        [9.6, 4.8],
        at(1.0, 2.0),
        |x, _| if x < 2.0 { '.' } else { '?' },
    );
    let indices: Vec<_> = active_cells(&site.situation())
        .iter()
        .map(|cell| cell.index)
        .collect();
    assert_eq!(indices[0], HgridIndex::Coarse([1, 0, 0]));
    for upper_y in [false, true] {
        assert!(indices.contains(&HgridIndex::Fine([0; 3], [true, upper_y])));
    }
    let is_fine = |index: &HgridIndex| matches!(index, HgridIndex::Fine([0, 0, 0], _));
    assert!(indices[1..].iter().all(is_fine), "{indices:?}");
}

#[test]
fn nbvp_measures_the_volume_of_its_view() {
    let mut site = Site::corridor(12.0, 0.0, 6.0, 6.0);
    site.settings.sensor.range = 1.4;
    let volume = |yaw| nbvp::unknown_in_view(&site.situation(), &at(6.0, 1.5), yaw);
    // 80 by 60 degrees is 1.396 steradians.
    assert!(
        (volume(0.0) - 1.396 * 1.4f64.powi(3) / 3.0).abs() < 0.02,
        "{}",
        volume(0.0)
    );
    assert!(volume(PI) < 0.01);
}

#[test]
fn nbvp_flies_one_clear_edge_of_a_branch_to_the_unknown() {
    let site = Site::corridor(20.0, 0.0, 14.0, 2.0);
    let choice = Nbvp::new(0).choose(&site.situation());
    assert_eq!(
        choice
            .waypoints
            .iter()
            .map(|waypoint| waypoint.position)
            .collect::<Vec<_>>(),
        choice.coverage_path[1..2]
    );
    assert!(choice.coverage_path.last().unwrap().x > 9.0);
    for edge in choice.coverage_path.windows(2) {
        assert!(
            PathCost::straight(&edge[0], &edge[1]).length < 2.001
                && site.map.is_segment_clear(&edge[0], &edge[1], 0.3)
        );
    }
    assert_eq!(
        Nbvp::new(0).choose(&site.situation()).coverage_path,
        choice.coverage_path
    );
    assert_ne!(
        Nbvp::new(1).choose(&site.situation()).coverage_path,
        choice.coverage_path
    );
}

#[test]
fn kept_lengths_follow_their_points_and_learn_of_a_wall() {
    let mut site = Site::new([12.0, 8.0], at(1.0, 1.0), |_, _| '.');
    let mut points: Vec<_> = (0..10)
        .map(|index| Endpoint::free(at(1.0 + f64::from(index), 1.0)))
        .collect();
    let mut lengths = PathLengths::default();
    lengths.update(&site.situation(), &points, UnknownSpace::Avoided);
    points.rotate_left(3);
    points[0].position = at(4.0, 1.5);
    lengths.update(&site.situation(), &points, UnknownSpace::Avoided);
    for (from, to) in (0..100).map(|pair| (pair / 10, pair % 10)) {
        assert!(
            (lengths.between(from, to) - (points[from].position - points[to].position).norm())
                .abs()
                < 1.0,
            "{from} {to}"
        );
    }
    site.redraw(1.0, |x, y| {
        if (5.45..5.55).contains(&x) && y < 6.0 {
            '#'
        } else {
            '.'
        }
    });
    for _ in 0..3 {
        lengths.update(&site.situation(), &points, UnknownSpace::Avoided);
    }
    assert!(lengths.between(6, 7) > 13.0, "{}", lengths.between(6, 7));
}
