use std::f64::consts::PI;

use super::refinement::refine;
use super::site::{Site, at, view};
use super::timing::{flight_time, traversal_time};
use super::{Choice, Endpoint, Replanner, Situation, Strategy};
use crate::geometry::Vec3;
use crate::messages::Waypoint;
use crate::search::PathCost;
use crate::settings::VehicleSettings;

#[test]
fn flight_time_charges_for_corners_and_for_turning_back() {
    let (vehicle, east) = (
        VehicleSettings::default(),
        PathCost::straight(&at(0.0, 0.0), &at(4.0, 0.0)),
    );
    let time = |path: &PathCost, speed: f64| flight_time(path, &(Vec3::x() * speed), &vehicle);
    assert_eq!([time(&east, 0.0), time(&east, 2.0)], [2.0; 2]);
    assert!((time(&east, -2.0) - (2.0 + 4.0 / 3.0)).abs() < 1e-9);
    assert!(
        (time(
            &PathCost {
                arrival: Vec3::y(),
                ..east
            },
            2.0
        ) - (2.0 + 1.0 / 3.0))
            .abs()
            < 1e-9
    );
}

#[test]
fn refinement_takes_the_viewpoints_on_the_way_and_stops_for_a_long_turn() {
    let site = Site::new([12.0, 8.0], at(1.0, 4.0), |_, _| '.');
    let path = |yaw| {
        let first = vec![view(1.0, 5.5, yaw), view(3.5, 4.0, yaw)];
        let frontiers = [first, vec![view(6.0, 7.0, 0.0), view(6.5, 4.0, 0.0)]];
        let waypoints = refine(
            &site.situation(),
            frontiers.into_iter(),
            Some(Endpoint::free(at(11.0, 4.0))),
            traversal_time,
        );
        waypoints
            .iter()
            .map(|waypoint| waypoint.position)
            .collect::<Vec<_>>()
    };
    assert_eq!(path(0.0), [at(3.5, 4.0), at(6.5, 4.0)]);
    assert_eq!(path(PI), [at(3.5, 4.0)]);
}

/// Goes to one point, and shows how often it was asked in the length of its coverage path.
struct Counter(usize);

impl Strategy for Counter {
    fn choose(&mut self, _: &Situation<'_>) -> Choice {
        self.0 += 1;
        let waypoints = vec![Waypoint {
            position: at(5.0, 1.5),
            yaw: Some(0.0),
        }];
        Choice {
            coverage_path: vec![Vec3::zeros(); self.0],
            ..Choice::through(waypoints)
        }
    }
}

#[test]
fn a_choice_is_kept_until_a_trigger() {
    let replans_after = |change: &dyn Fn(&mut Site)| {
        let (mut site, mut replanner) = (
            Site::corridor(12.0, 0.0, 8.0, 2.0),
            Replanner::new(Counter(0)),
        );
        replanner.choose(&site.situation());
        change(&mut site);
        replanner.choose(&site.situation()).coverage_path.len() > 1
    };
    let seen_to = |end: f64| move |x: f64, _: f64| if x < end { '.' } else { '?' };
    assert!(!replans_after(&|site| site.redraw(2.9, seen_to(8.0))));
    assert!(!replans_after(&|site| site.redraw(0.2, |x, y| seen_to(
        if y < 0.2 { 8.4 } else { 8.0 }
    )(x, y))));
    assert!(replans_after(&|site| site.redraw(3.0, seen_to(8.0))));
    assert!(replans_after(&|site| site.redraw(0.2, seen_to(9.0))));
    assert!(replans_after(&|site| site.frontiers.clear()));
    assert!(replans_after(&|site| site.vehicle.position = at(4.9, 1.5)));
    let post = |x: f64, y: f64| {
        if (x - 5.0).hypot(y - 1.5) < 0.2 {
            '#'
        } else {
            seen_to(8.0)(x, y)
        }
    };
    assert!(replans_after(&|site| site.redraw(0.2, post)));
}

fn goal(position: Vec3, yaw: Option<f64>) -> Waypoint {
    Waypoint { position, yaw }
}

#[test]
fn path_costs_count_momentum_turns_and_unknown_space() {
    let mut site = Site::corridor(20.0, 0.0, 8.0, 2.0);
    let start = goal(at(2.0, 1.5), Some(0.0));
    let goals = [
        goal(at(6.0, 1.5), None),
        goal(at(3.0, 1.5), Some(PI)),
        goal(at(18.0, 1.5), None),
    ];

    let costs = site.situation().path_costs_from(&start, &goals);
    assert_eq!(costs[0], Some(2.0));
    assert!(costs[1] > Some(2.0), "half a turn takes longer: {costs:?}");
    assert!(costs[2] > Some(9.5), "16 m, 10 of them unknown: {costs:?}");
    assert_eq!(site.situation().path_costs_from_vehicle(&goals), costs);

    let without_yaw = goal(start.position, None);
    assert_eq!(
        site.situation().path_costs_from(&without_yaw, &goals)[1],
        Some(0.5)
    );

    site.vehicle.velocity.x = -2.0;
    assert!(site.situation().path_costs_from_vehicle(&goals)[0] > Some(3.0));
}

/// Always makes the same choice.
struct Fixed(Waypoint);

impl Strategy for Fixed {
    fn choose(&mut self, _: &Situation<'_>) -> Choice {
        Choice::through(vec![self.0])
    }
}

#[test]
fn odd_waypoints_have_no_cost_and_can_be_kept() {
    let site = Site::corridor(20.0, 0.0, 8.0, 2.0);
    let situation = site.situation();
    let sound = goal(at(4.0, 1.5), Some(0.0));
    assert!(situation.path_costs_from_vehicle(&[]).is_empty());
    assert!(situation.path_costs_from(&sound, &[]).is_empty());

    let odd_goals = [
        goal(at(f64::NAN, 1.5), None),
        goal(at(f64::INFINITY, 1.5), None),
        goal(at(-1e300, 1.5), None),
        goal(at(4.0, 1.5), Some(f64::NAN)),
    ];
    for odd in odd_goals {
        assert_eq!(situation.path_costs_from_vehicle(&[odd]), [None]);
        assert_eq!(situation.path_costs_from(&sound, &[odd]), [None]);
        assert_eq!(situation.path_costs_from(&odd, &[sound]), [None]);

        let mut replanner = Replanner::new(Fixed(odd));
        for _ in 0..2 {
            assert_eq!(replanner.choose(&situation).waypoints.len(), 1);
        }
    }
}
