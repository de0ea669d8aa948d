use rand::Rng;

use super::*;
use crate::geometry::{Vec3, wrap_angle};
use crate::messages::{Plan, Setpoint, TimedYaw, Waypoint};
use crate::search::find_route;
use crate::settings::VehicleSettings;
use crate::testing::{World, settings};

fn assert_within_limits(setpoint: &Setpoint, vehicle: &VehicleSettings) {
    assert!(
        setpoint.velocity.norm() <= vehicle.max_speed
            && setpoint.acceleration.norm() <= vehicle.max_acceleration
    );
    assert!(setpoint.jerk.norm() <= vehicle.max_jerk, "{setpoint:?}");
    assert!(
        setpoint.yaw_rate.abs() <= vehicle.max_yaw_rate
            && setpoint.yaw_acceleration.abs() <= vehicle.max_yaw_acceleration
    );
}

fn gap(a: &Setpoint, b: &Setpoint) -> f64 {
    let linear = (a.position - b.position).norm()
        + (a.velocity - b.velocity).norm()
        + (a.acceleration - b.acceleration).norm();
    linear + wrap_angle(a.yaw - b.yaw).abs() + (a.yaw_rate - b.yaw_rate).abs()
}

#[test]
fn random_replans_and_stops_keep_every_flight_rule() {
    for (seed, speed, acceleration) in [
        (0, 2.0, 3.0),
        (1, 4.0, 3.0),
        (2, 0.5, 1.0),
        (3, 1.0, 1.0),
        (4, 2.0, 3.0),
        (5, 1.0, 3.0),
    ] {
        let (mut world, mut settings) = (World::cluttered(seed), settings());
        settings.vehicle.max_speed = speed;
        settings.vehicle.max_acceleration = acceleration;
        let mapper = world.mapped(120);
        let roadmap = &crate::testing::roadmap_of(mapper.map());
        let map = mapper.map();
        let start = std::iter::repeat_with(|| world.open_point(0.6))
            .find(|point| map.clearance(point, 0.5) == 0.5)
            .unwrap();
        let (mut flown, mut now, mut made) = (Trajectory::hover(0, 0.0, start, 0.0), 0.0, 0);
        for _ in 0..60 {
            now += world.random.random_range(0.02..1.5);
            let from = flown.setpoint(now + LATENCY + KNOT_SPAN).position;
            let Some((route, _)) = find_route(map, roadmap, &from, &world.open_point(0.4), 9.0)
            else {
                continue;
            };
            let mut path: Vec<Waypoint> = route
                .into_iter()
                .map(|position| Waypoint {
                    position,
                    yaw: None,
                })
                .collect();
            path[1].yaw = Some(world.random.random_range(-3.0..3.0));
            let count = if world.random.random() { 20 } else { 0 };
            let timed_yaw = |number: i32| TimedYaw {
                until: now + 0.2 * f64::from(number),
                yaw: world.random.random_range(-9.0..9.0),
            };
            let plan = Plan {
                path,
                cues: (0..count).map(timed_yaw).collect(),
                ..Plan::default()
            };
            let next = generate(map, &flown, &plan, now, &settings);
            made += usize::from(next.is_some());
            let next = next
                .filter(|_| world.random.random_bool(0.8))
                .unwrap_or_else(|| brake(map, &flown, now, &settings));

            for time in [now, now + 0.5 * LATENCY, now + LATENCY - 1e-3] {
                assert!(
                    gap(&flown.setpoint(time), &next.setpoint(time)) < 1e-6,
                    "seed {seed} at {time}"
                );
            }
            for step in 0..((next.end_time() - now) / 0.02) as u32 {
                let setpoint = next.setpoint(now + 0.02 * f64::from(step));
                assert_within_limits(&setpoint, &settings.vehicle);
                assert!(
                    map.clearance(&setpoint.position, 0.4) >= 0.3
                        && world.room.contains(&setpoint.position),
                    "seed {seed}"
                );
            }
            let end = next.setpoint(next.end_time());
            assert!(end.velocity.norm() + end.acceleration.norm() + end.yaw_rate.abs() < 1e-6);
            flown = next;
        }
        assert!(made > 35, "seed {seed}: {made}");
    }
}

#[test]
fn derivatives_match_differences() {
    let mut world = World::cluttered(0);
    let (positions, yaws) = (0..9)
        .map(|i| (world.any_point(), f64::from(i * i % 5)))
        .unzip();
    let spline = Trajectory::new(0, 3.0, 0.7, positions, yaws).unwrap();
    for time in [3.1, 4.0, 5.55, 7.0] {
        let (before, here, after) = (
            spline.setpoint(time - 1e-5),
            spline.setpoint(time),
            spline.setpoint(time + 1e-5),
        );
        let slope = |value: fn(&Setpoint) -> Vec3| (value(&after) - value(&before)) / 2e-5;
        assert!((slope(|s| s.position) - here.velocity).norm() < 1e-4);
        assert!((slope(|s| s.velocity) - here.acceleration).norm() < 1e-4);
        assert!((slope(|s| s.acceleration) - here.jerk).norm() < 1e-4);
        assert!(
            (slope(|s| Vec3::new(s.yaw, s.yaw_rate, 0.0))
                - Vec3::new(here.yaw_rate, here.yaw_acceleration, 0.0))
            .norm()
                < 1e-4
        );
    }
    assert_eq!(
        Trajectory::new(0, 0.0, 0.1, vec![Vec3::repeat(f64::NAN); 4], vec![0.0; 4]),
        None
    );
    assert_eq!(
        Trajectory::new(0, 0.0, 0.1, vec![Vec3::zeros(); 4], vec![0.0; 3]),
        None
    );
}

fn open_hall() -> crate::mapping::Mapper {
    World::empty(
        crate::geometry::Aabb::new(Vec3::zeros(), Vec3::new(12.0, 6.0, 3.0)),
        0,
    )
    .mapped(120)
}

fn along_the_hall() -> (Trajectory, Plan) {
    let path = [2.0, 10.0]
        .map(|x| Waypoint {
            position: Vec3::new(x, 3.0, 1.5),
            yaw: None,
        })
        .to_vec();
    (
        Trajectory::hover(0, 0.0, path[0].position, 0.0),
        Plan {
            path,
            ..Plan::default()
        },
    )
}

#[test]
fn a_straight_flight_takes_little_more_than_the_least_time() {
    let (hover, plan) = along_the_hall();
    let flight = generate(open_hall().map(), &hover, &plan, 0.0, &settings()).unwrap();
    let least = 8.0 / 2.0 + 2.0 / 3.0;
    assert!(flight.end_time() < 1.2 * least, "{}", flight.end_time());
    assert!((flight.setpoint(99.0).position - plan.path[1].position).norm() < 0.1);
}

#[test]
fn timed_yaws_turn_the_vehicle_without_slowing_it() {
    let (hover, plan) = along_the_hall();
    let timed_yaws = vec![
        TimedYaw {
            until: 3.0,
            yaw: 1.5,
        },
        TimedYaw {
            until: 6.0,
            yaw: 0.0,
        },
    ];
    let flight = generate(
        open_hall().map(),
        &hover,
        &Plan {
            cues: timed_yaws,
            ..plan
        },
        0.0,
        &settings(),
    )
    .unwrap();
    let (early, late) = (flight.setpoint(2.6), flight.setpoint(5.5));
    assert!(
        (early.yaw - 1.5).abs() < 0.02 && early.velocity.x > 1.9,
        "{early:?}"
    );
    assert!(late.yaw.abs() < 0.02, "{late:?}");
}

#[test]
fn a_timed_yaw_that_lasts_for_years_makes_a_short_trajectory() {
    let (hover, plan) = along_the_hall();
    let plan = Plan {
        cues: vec![TimedYaw {
            until: 2e9,
            yaw: 1.0,
        }],
        ..plan
    };
    assert!(
        generate(open_hall().map(), &hover, &plan, 0.0, &settings())
            .unwrap()
            .end_time()
            < 30.0
    );
}
