use falcon_planner::*;

use super::{mission, planning, seconds, time};

fn at(x: f64) -> Vec3 {
    Vec3::new(x, x + 0.5, -x)
}

fn survey() -> Survey {
    let viewpoints = vec![Viewpoint {
        position: at(1.0),
        yaw: 0.1,
        yaw_slack: 0.2,
        coverage: 0.3,
        gain: 0.4,
    }];
    let frontier = |id, zone| Frontier {
        id,
        centre: at(2.0),
        area: 3.0,
        points: vec![at(3.0)],
        viewpoints: viewpoints.clone(),
        zone,
    };
    Survey {
        stamp: 12.5,
        zones: [true, false]
            .map(|is_free| Zone {
                centre: at(4.0),
                is_free,
                volume: 5.0,
            })
            .into(),
        edges: vec![ZoneEdge {
            zones: [1, 0],
            length: 6.0,
        }],
        frontiers: vec![frontier(7, Some(1)), frontier(8, None)],
    }
}

#[test]
fn preprocessing_results_plans_and_splines_come_back_unchanged() {
    assert_eq!(
        planning::read_preprocessing(&planning::preprocessing(&survey(), 0.0)).unwrap(),
        survey()
    );

    let plan = Plan {
        stamp: 3.25,
        verdict: Verdict::Stuck,
        path: vec![
            Waypoint {
                position: at(1.0),
                yaw: None,
            },
            Waypoint {
                position: at(2.0),
                yaw: Some(0.0),
            },
        ],
        cues: vec![Cue {
            until: 3.5,
            yaw: 1.0,
        }],
        coverage_path: vec![at(4.0)],
        unreachable: vec![at(5.0)],
    };
    assert_eq!(
        planning::read_plan(&planning::plan(&plan, 0.0, 0.0)).unwrap(),
        plan
    );

    let points = [0.0, 1.0, 3.0, 4.0, 4.0, 4.0];
    let trajectory = Trajectory::new(9, 100.5, 0.25, points.map(at).into(), points.into()).unwrap();
    let spline = mission::bspline(&trajectory);
    assert_eq!(
        (spline.knots.len(), spline.knots[3]),
        (points.len() + 4, 0.0)
    );
    assert_eq!(100.5 + spline.knots[points.len()], trajectory.end_time());
    assert_eq!(
        mission::read_bspline(&spline).unwrap().setpoint(100.8),
        trajectory.setpoint(100.8)
    );
}

#[test]
fn a_preprocessing_result_that_would_mislead_the_planner_is_refused() {
    let spoilers: [fn(&mut falcon_msgs::msg::Survey); 7] = [
        |survey| survey.frontiers[0].viewpoints[0].yaw_slack = -0.1,
        |survey| survey.frontiers[0].viewpoints[0].coverage = -0.1,
        |survey| survey.frontiers[0].points.clear(),
        |survey| survey.edges[0].zones[0] = 2,
        |survey| survey.edges[0].length = f64::NAN,
        |survey| survey.frontiers[0].zone = 2,
        |survey| survey.frontiers[0].viewpoints[0].position.x = f64::INFINITY,
    ];
    for spoil in spoilers {
        let mut message = planning::preprocessing(&survey(), 0.0);
        spoil(&mut message);
        assert!(planning::read_preprocessing(&message).is_err());
    }
}

#[test]
fn stamps_keep_their_microseconds() {
    for stamp in [0.0, 0.07, 1.999_999_999_9, 1_800_000_000.123_456] {
        assert!((seconds(&time(stamp)) - stamp).abs() < 1e-6);
    }
    assert_eq!(seconds(&time(f64::NEG_INFINITY)), 0.0);
}

#[test]
fn a_path_that_would_exhaust_memory_is_refused() {
    let task_box = Aabb::new(Vec3::repeat(-50.0), Vec3::repeat(50.0));
    let read = |xs: &[f64]| {
        let path = xs.iter().map(|x| Waypoint {
            position: at(*x),
            yaw: None,
        });
        let plan = Plan {
            path: path.collect(),
            ..Plan::default()
        };
        planning::check_within(
            planning::read_plan(&planning::plan(&plan, 0.0, 0.0))?,
            &task_box,
        )
    };
    assert!(read(&[0.0, 40.0]).is_ok());
    assert!(read(&[0.0, 1e11]).is_err());
    assert!(read(&[1e11]).is_err());
    assert!(read(&[-40.0, 40.0].repeat(100)).is_err());
}
