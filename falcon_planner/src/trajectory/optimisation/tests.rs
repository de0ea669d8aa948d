use nalgebra::{DMatrix, DVector};
use rand::Rng;

use super::normal_equations::{NormalEquations, Sum};
use super::penalties::Penalty;
use super::position::{self, PositionCost};
use super::solver::{Objective, minimise};
use super::variables::{FIXED, Point, Spline};
use super::yaw::{self, YawCost};
use super::{minimum_time, smooth_yaw};
use crate::geometry::{Aabb, Vec3};
use crate::messages::{TimedYaw, Waypoint};
use crate::testing::{World, settings};
use crate::trajectory::committed_prefix::CommittedPrefix;
use crate::trajectory::pursuit::{PursuitPoints, pursue};
use crate::trajectory::reference_path::ReferencePath;
use crate::trajectory::speed_profile::SpeedProfile;
use crate::trajectory::tuning::KNOT_SPAN;
use crate::trajectory::verify::{first_violation, least_clearance};
use crate::trajectory::yaw::timed;

/// A vehicle that has just passed a point, with a yaw of zero.
fn moving(position: Vec3, velocity: Vec3, acceleration: Vec3) -> CommittedPrefix {
    let at = |time: f64| position + velocity * time + acceleration * (0.5 * time * time);
    CommittedPrefix {
        id: 0,
        start_time: 0.0,
        positions: [-2.0, -1.0, 0.0].map(|knot| at(knot * KNOT_SPAN)).to_vec(),
        yaws: vec![0.0; 3],
    }
}

fn at_rest(position: Vec3) -> CommittedPrefix {
    moving(position, Vec3::zeros(), Vec3::zeros())
}

/// The polyline through some points, and its pursuit. With a yaw, each is a viewpoint.
fn pursued(
    prefix: &CommittedPrefix,
    points: &[Vec3],
    yaw: Option<f64>,
) -> (ReferencePath, PursuitPoints) {
    let start = Waypoint {
        position: prefix.position(),
        yaw: None,
    };
    let mut waypoints = vec![start];
    waypoints.extend(points.iter().map(|&position| Waypoint { position, yaw }));

    let path = ReferencePath::joining(start.position, &waypoints);
    let vehicle = settings().vehicle;
    let guess = pursue(&SpeedProfile::new(&path, &vehicle), prefix, path.length());
    (path, guess)
}

fn assert_gradient_matches_differences<const D: usize>(
    objective: &impl Objective<D>,
    spline: &Spline<D>,
) {
    const STEP: f64 = 1e-7;
    let mut equations = NormalEquations::new(spline.points.len(), 0.0, 0.0);
    objective.add_terms(spline, &mut equations);

    let check = |gradient: f64, change: &dyn Fn(&mut Spline<D>, f64)| {
        let [before, after] = [-STEP, STEP].map(|step| {
            let mut moved = spline.clone();
            change(&mut moved, step);
            objective.cost(&moved)
        });
        let difference = (after - before) / (2.0 * STEP);
        let error = (gradient - difference).abs() / (1.0 + difference.abs());
        assert!(error < 1e-4, "{gradient} against {difference}");
    };
    check(equations.span_gradient, &|moved, step| {
        moved.set_span(moved.span + step);
    });
    for point in FIXED..spline.points.len() - FIXED {
        for axis in 0..D {
            check(equations.rows[point].gradient[axis], &|moved, step| {
                moved.points[point][axis] += step;
            });
        }
    }
}

#[test]
fn the_gradient_of_the_position_cost_matches_finite_differences() {
    let mut world = World::cluttered(0);
    let mapper = world.mapped(60);
    for round in 0..12 {
        let start = world.open_point(0.4);
        let prefix = moving(start, Vec3::new(1.0, -0.7, 0.3), Vec3::new(0.5, 1.0, -0.4));
        let points = [(); 3].map(|()| world.any_point());
        let (path, guess) = pursued(&prefix, &points, Some(0.0));

        // Shaken and hurried, so that every kind of term is at work.
        let mut spline = position::initial_spline(&path, &guess, &prefix);
        let turn_times = [f64::from(round % 2) * 99.0];
        let (map, span) = (mapper.map(), spline.span);
        let cost = PositionCost::new(map, &path, &guess, &turn_times, span, &settings());
        spline.set_span(0.83 * span);
        for point in spline.free_points() {
            *point += Vec3::from_fn(|_, _| world.random.random_range(-0.4..0.4));
        }
        assert_gradient_matches_differences(&cost, &spline);
    }
}

#[test]
fn the_gradient_of_the_yaw_cost_matches_finite_differences() {
    let mut random = World::cluttered(0).random;
    let mut prefix = at_rest(Vec3::zeros());
    prefix.yaws = vec![-0.2, -0.11, 0.0];
    let quickest: Vec<f64> = (0..12).map(|_| random.random_range(-0.2..0.2)).collect();

    let mut spline = yaw::initial_spline(&quickest, 0.1, &prefix);
    for point in spline.free_points() {
        point.x += random.random_range(-0.05..0.05);
    }
    let cost = YawCost {
        quickest: &quickest,
        vehicle: &settings().vehicle,
    };
    assert_gradient_matches_differences(&cost, &spline);
}

#[test]
fn the_banded_solution_is_that_of_the_dense_matrix() {
    const FREE: usize = 7;
    let mut random = World::cluttered(0).random;
    let mut any = || Point::<2>::from_fn(|_, _| random.random_range(-1.0..1.0));
    let free: Vec<_> = (0..FREE).map(|_| any()).collect();
    let spline = Spline::new([any(), any(), any()], free.into_iter(), any(), 0.3);

    let mut equations = NormalEquations::new(spline.points.len(), 0.5, 0.5);
    for span in 0..spline.span_count() {
        let jerk = spline.derivative(span, 3, 20.0);
        equations.add(&jerk, Penalty::beyond(&jerk.value, 1e-3, 2.0).unwrap());
    }

    let last = 2 * FREE;
    let mut matrix = DMatrix::zeros(last + 1, last + 1);
    let mut gradient = DVector::zeros(last + 1);
    for (i, row) in equations.rows[FIXED..][..FREE].iter().enumerate() {
        for (j, block) in (i..FREE).zip(&row.band) {
            matrix.view_mut((2 * i, 2 * j), (2, 2)).copy_from(block);
        }
        matrix
            .view_mut((2 * i, last), (2, 1))
            .copy_from(&row.border);
        gradient.rows_mut(2 * i, 2).copy_from(&row.gradient);
    }
    matrix[(last, last)] = equations.span_curvature;
    gradient[last] = equations.span_gradient;
    matrix.fill_lower_triangle_with_upper_triangle();

    let step = equations.solve().unwrap();
    let changes = step.points.iter().flatten().copied().chain([step.span]);
    let residual = matrix * DVector::from_iterator(last + 1, changes) + &gradient;
    assert!(residual.norm() < 1e-9 * gradient.norm(), "{residual}");
}

/// A hall with a block in its south-east corner.
fn hall() -> World {
    let mut world = World::empty(Aabb::new(Vec3::zeros(), Vec3::new(9.0, 9.0, 3.0)), 0);
    let block = Aabb::new(Vec3::new(4.0, 0.0, 0.0), Vec3::new(9.0, 5.0, 3.0));
    world.solids.push(block);
    world
}

fn at(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 1.5)
}

#[test]
fn the_knot_span_shrinks_to_what_the_limits_allow() {
    let mapper = hall().mapped(150);
    let prefix = at_rest(at(1.5, 7.0));
    let (path, guess) = pursued(&prefix, &[at(7.5, 7.0)], None);
    let mut spline = position::initial_spline(&path, &guess, &prefix);
    let cost = PositionCost::new(mapper.map(), &path, &guess, &[], spline.span, &settings());
    spline.set_span(1.5 * spline.span);

    let least = 6.0 / 2.0 + 2.0 / 3.0;
    assert!(spline.duration() > 1.5 * least);
    let duration = minimise(&cost, spline).duration();
    assert!((least..1.15 * least).contains(&duration), "{duration}");
}

#[test]
fn a_corner_is_taken_wide_and_at_speed_but_clear_of_its_wall() {
    let mapper = hall().mapped(150);
    let prefix = moving(at(3.5, 1.5), Vec3::y() * 1.9, Vec3::zeros());
    let (path, guess) = pursued(&prefix, &[at(3.5, 5.5), at(8.0, 5.5)], None);
    let points = minimum_time(mapper.map(), &path, &guess, &[], &prefix, &settings()).points;

    let slowest_at_corner = |points: &[Vec3]| {
        let pairs = points.windows(2).filter(|pair| pair[0].x < 6.0);
        let speeds = pairs.map(|pair| (pair[1] - pair[0]).norm() / KNOT_SPAN);
        speeds.fold(f64::INFINITY, f64::min)
    };
    assert!(slowest_at_corner(&guess.positions) < 1.3);
    assert!(slowest_at_corner(&points) > 1.7, "{points:?}");
    assert!(points.len() < guess.positions.len());

    let control_points = prefix.after_switch(&points[1..]);
    assert_eq!(first_violation(mapper.map(), &control_points, 0.3), None);
    assert!(least_clearance(mapper.map(), &control_points, 0.5) > 0.35);
}

#[test]
fn a_viewpoint_is_passed_and_no_sooner_than_its_turn_ends() {
    let mapper = hall().mapped(150);
    let (prefix, settings) = (at_rest(at(1.5, 6.5)), settings());
    let viewpoint = at(3.0, 7.5);
    let (path, _) = pursued(&prefix, &[viewpoint, at(7.5, 6.5)], Some(3.0));
    let mut profile = SpeedProfile::new(&path, &settings.vehicle);
    let turn_times = profile.wait_for_turns(&prefix);
    let guess = pursue(&profile, &prefix, path.length());

    let flight = minimum_time(mapper.map(), &path, &guess, &turn_times, &prefix, &settings);
    let point = flight.viewpoints[0].point;
    assert!((flight.points[point] - viewpoint).norm() < 0.35);
    // Flown flat out, it would be passed in 1.3 s.
    let time = (point + 1) as f64 * KNOT_SPAN;
    assert!(
        turn_times[0] > 2.4 && time > turn_times[0] - 0.3,
        "{time} {turn_times:?}"
    );
}

#[test]
fn the_yaw_spline_is_smoother_than_the_quickest_turn_and_keeps_up_with_it() {
    let (prefix, vehicle) = (at_rest(Vec3::zeros()), settings().vehicle);
    let timed_yaws = [(2.0, 1.2), (5.0, -0.5)].map(|(until, yaw)| TimedYaw { until, yaw });
    let quickest = timed(&prefix, &timed_yaws, &vehicle);
    let smooth = smooth_yaw(&quickest, &prefix, &vehicle);

    let roughness = |yaws: &[f64]| -> f64 {
        let jerks = yaws.windows(4).map(|y| y[3] - 3.0 * (y[2] - y[1]) - y[0]);
        jerks.map(|jerk| jerk * jerk).sum()
    };
    assert!(roughness(&smooth) < 0.7 * roughness(&quickest));
    for (smooth, quickest) in smooth.iter().zip(&quickest) {
        assert!((smooth - quickest).abs() < 0.03, "{smooth} {quickest}");
    }
    assert!((smooth[smooth.len() - 1] + 0.5).abs() < 2e-3);
}
