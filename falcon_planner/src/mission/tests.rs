//! The watchdogs, with an ideal vehicle in a hall that is all seen.

use super::{GoalError, Mission};
use crate::geometry::{Aabb, Pose, Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::{BlockUpdate, MapDelta, MissionState, Plan, Setpoint, Verdict, Waypoint};
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::trajectory::Trajectory;

const STEP: f64 = 0.01;

struct Rig {
    mission: Mission,
    map: Map,
    now: f64,
    vehicle: Setpoint,
    /// What planning says; it sends this in each step.
    verdict: Verdict,
    goal: Vec3,
    /// How far the vehicle flies from its command.
    offset: Vec3,
    is_blind: bool,
}

fn blocks(xs: std::ops::RangeInclusive<i32>, is_free: bool) -> Vec<BlockUpdate> {
    let [free, occupied] = [is_free, !is_free].map(|is_set| [u64::MAX * u64::from(is_set); 8]);
    let indices = xs.flat_map(|x| (1..=7).flat_map(move |y| (1..=3).map(move |z| [x, y, z])));
    indices
        .map(|index| BlockUpdate {
            index,
            free,
            occupied,
        })
        .collect()
}

impl Rig {
    /// At full speed along x, for a goal 30 m on.
    fn flying(changes: &[(&str, &str)]) -> Self {
        let mut rig = Self::new(changes);
        rig.fly_for(2.0);
        assert!(rig.vehicle.velocity.x > 1.9);
        rig
    }

    fn new(changes: &[(&str, &str)]) -> Self {
        let mut settings = Settings::default();
        for (key, value) in changes {
            settings.set(key, value).unwrap();
        }
        let hall = Aabb::new(Vec3::zeros(), Vec3::new(40.0, 5.6, 2.4));
        let mut rig = Self {
            mission: Mission::new(&settings),
            map: Map::new(&settings, hall).unwrap(),
            now: 100.0,
            vehicle: Setpoint {
                position: Vec3::new(2.0, 2.8, 1.2),
                ..Setpoint::default()
            },
            verdict: Verdict::Explore,
            goal: Vec3::new(32.0, 2.8, 1.2),
            offset: Vec3::zeros(),
            is_blind: false,
        };
        rig.map_frame(blocks(1..=50, true));
        rig
    }

    fn map_frame(&mut self, blocks: Vec<BlockUpdate>) {
        let stamp = if self.is_blind {
            self.map.stamp()
        } else {
            self.now
        };
        let sequence = self.map.sequence() + 1;
        self.map
            .apply(&MapDelta {
                sequence,
                stamp,
                is_snapshot: false,
                blocks,
                updated_box: None,
            })
            .unwrap();
    }

    fn send_odometry(&mut self) {
        let pose = Pose::new(
            self.vehicle.position + self.offset,
            Vec3::z() * self.vehicle.yaw,
        );
        self.mission.odometry(&Odometry {
            stamp: self.now,
            pose,
            velocity: self.vehicle.velocity,
        });
    }

    fn command(&self) -> Setpoint {
        self.mission.trajectory().unwrap().setpoint(self.now)
    }

    fn fly_for(&mut self, seconds: f64) {
        for step in 0..(seconds / STEP).round() as usize {
            self.send_odometry();
            if step % 10 == 0 {
                self.map_frame(Vec::new());
                let path = [self.vehicle.position, self.goal].map(|position| Waypoint {
                    position,
                    yaw: None,
                });
                let plan = Plan {
                    stamp: self.map.stamp(),
                    verdict: self.verdict,
                    path: path.into(),
                    ..Plan::default()
                };
                self.mission.follow(&self.map, &plan, self.now);
            }
            self.mission.supervise(&self.map, self.now);
            self.now += STEP;
            self.vehicle = self.command();
        }
    }

    #[track_caller]
    fn assert_status(&self, state: MissionState, reason: &str) {
        let status = self.mission.status();
        assert!(
            status.state == state && status.reason.contains(reason),
            "{status:?}"
        );
    }
}

#[test]
fn a_jump_just_over_the_margin_holds_unless_larger_ones_are_wanted() {
    for (limit, state) in [
        ("0.5", MissionState::Holding),
        ("2", MissionState::Exploring),
    ] {
        let mut rig = Rig::flying(&[("mission.max_pose_jump", limit)]);
        rig.vehicle.position.y += 0.1;
        rig.fly_for(0.5);
        rig.assert_status(state, "");
    }
}

#[test]
fn a_stop_without_odometry_keeps_to_the_bend_where_a_straight_one_would_hit_the_wall() {
    // At 2 m/s on a bend of 1.5 m, which comes to 0.4 m from the wall at y = 5.6, and ends at rest.
    let rig = Rig::new(&[]);
    let mut angle: f64 = -1.3;
    let positions: Vec<Vec3> = (0..45)
        .map(|knot| {
            angle += (0.1 * (40.0 - f64::from(knot))).clamp(0.0, 2.0) * 0.1 / 1.5;
            Vec3::new(10.0 + 1.5 * angle.sin(), 3.7 + 1.5 * angle.cos(), 1.2)
        })
        .collect();
    let flown = Trajectory::new(1, rig.now, 0.1, positions, vec![0.0; 45]).unwrap();
    let margin = Settings::default().vehicle.clearance();
    let clearance = |point: Vec3| rig.map.clearance(&point, 1.0);

    let now = rig.now + 0.3;
    let command = flown.setpoint(now + 0.1);
    assert!(clearance(command.position + command.velocity / 3.0) < margin);
    let (stop, is_clear) = rig.mission.stop_of(&flown, &rig.map, now);
    assert!(is_clear && stop.end_time() < flown.end_time() - 1.0);
    for tick in 0..300 {
        assert!(clearance(stop.setpoint(now + f64::from(tick) * STEP).position) >= margin);
    }
}

#[test]
fn a_jump_in_yaw_holds_and_does_not_spin_the_vehicle() {
    let mut rig = Rig::flying(&[]);
    rig.vehicle.yaw += 0.3;
    rig.fly_for(2.0);
    rig.assert_status(MissionState::Holding, "17 degrees");
    assert!(rig.mission.is_displaced() && wrap_angle(rig.vehicle.yaw - 0.3).abs() < 1e-6);
}

#[test]
fn a_tracking_error_over_the_margin_keeps_the_real_body_off_a_wall() {
    let mut rig = Rig::flying(&[]);
    rig.goal = Vec3::new(12.0, 0.34, 1.2);
    for _ in 0..100 {
        rig.offset.y = (rig.offset.y - 0.02).max(-0.2);
        rig.fly_for(0.1);
        assert!(
            rig.vehicle.position.y + rig.offset.y > 0.24,
            "{:?}",
            rig.vehicle.position
        );
    }
}

#[test]
fn a_stop_is_checked_against_each_new_map_and_an_unsafe_one_is_reported() {
    let mut rig = Rig::flying(&[("vehicle.max_acceleration", "1.5")]);
    rig.mission.pause();
    rig.fly_for(0.1);
    rig.mission.start();
    let wall = (rig.vehicle.position.x / 0.8) as i32 + 2;
    rig.map_frame(blocks(wall..=wall, false));
    rig.fly_for(0.05);
    rig.assert_status(MissionState::Holding, "no stop keeps the margin");
}

#[test]
fn a_vehicle_that_lands_after_the_end_gets_no_moving_command_and_stays_complete() {
    let mut rig = Rig::flying(&[]);
    rig.verdict = Verdict::Complete;
    rig.fly_for(3.0);
    let rest = rig.vehicle.position;
    for step in 0..3000 {
        // Up and down by a metre, dozens of times in one place.
        let phase = f64::from(step) * STEP * 4.0;
        rig.vehicle.position = rest + Vec3::z() * 0.45 * (phase.cos() - 1.0);
        rig.vehicle.velocity = Vec3::z() * -1.8 * phase.sin();
        rig.send_odometry();
        rig.mission.supervise(&rig.map, rig.now);
        rig.now += STEP;
        assert_eq!(rig.command().velocity, Vec3::zeros());
    }
    rig.assert_status(MissionState::Complete, "");
}

#[test]
fn a_clock_that_is_set_back_stops_the_vehicle_smoothly_until_depth_comes() {
    let mut rig = Rig::flying(&[]);
    let before = rig.vehicle;
    rig.now -= 3.0;
    rig.is_blind = true;
    rig.mission.supervise(&rig.map, rig.now);
    assert!((rig.command().position - before.position).norm() < 0.03);
    rig.fly_for(2.5);
    rig.assert_status(MissionState::Holding, "clock");
    assert!(rig.vehicle.velocity.norm() < 1e-9);
    rig.is_blind = false;
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Exploring, "");
}

#[test]
fn a_clock_that_is_set_forward_does_not_send_the_command_along_the_spline() {
    for step in [0.2, 1.0, 60.0] {
        let mut rig = Rig::flying(&[]);
        rig.now += step;
        rig.send_odometry();
        assert!(
            (rig.command().position - rig.vehicle.position).norm() < 0.15,
            "{step} s"
        );
    }
}

#[test]
fn a_blinded_camera_stops_and_looks_round_and_then_the_mission_ends() {
    let mut rig = Rig::flying(&[]);
    rig.is_blind = true;
    rig.fly_for(4.0);
    rig.assert_status(MissionState::Holding, "no returns");
    assert!(rig.vehicle.velocity.norm() < 1e-9 && rig.vehicle.yaw_rate > 1.0);
    rig.fly_for(10.0);
    rig.assert_status(MissionState::Stuck, "no returns");
}

#[test]
fn the_budget_is_kept_during_a_pause_and_with_no_way_home() {
    let mut paused = Rig::flying(&[("mission.flight_time_budget", "20")]);
    paused.mission.pause();
    paused.fly_for(18.0);
    paused.assert_status(MissionState::Home, "budget");

    let mut cut_off = Rig::flying(&[("mission.flight_time_budget", "20")]);
    cut_off.goal.x = 10.0;
    cut_off.fly_for(3.0);
    cut_off.map_frame(blocks(6..=6, false));
    cut_off.fly_for(7.0);
    cut_off.assert_status(MissionState::Returning, "budget");
}

#[test]
fn a_hover_that_is_flown_before_the_start_does_not_walk_with_the_wind() {
    for (is_obeyed, walks) in [(true, false), (false, true)] {
        let mut rig = Rig::new(&[("mission.auto_start", "false")]);
        let start = rig.vehicle.position;
        rig.mission.set_obeyed(is_obeyed);
        for _ in 0..100 {
            rig.fly_for(0.02);
            rig.offset.y = (rig.offset.y + 0.01).min(0.15);
        }
        assert_eq!((rig.vehicle.position - start).norm() > 1e-9, walks);
    }
}

#[test]
fn a_reset_that_the_estimator_reports_holds_only_if_it_moved_the_estimate() {
    let mut rig = Rig::flying(&[("mission.max_pose_jump", "2")]);
    rig.mission.expect_jump();
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Exploring, "");

    rig.mission.expect_jump();
    rig.vehicle.yaw += 0.09;
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Holding, "5 degrees");
}

#[test]
fn a_hold_stops_the_vehicle_and_gives_its_reason() {
    let mut rig = Rig::flying(&[]);
    rig.mission.set_hold(Some("the link is down".into()));
    rig.fly_for(2.0);
    rig.assert_status(MissionState::Holding, "the link is down");
    assert!(rig.vehicle.velocity.norm() < 1e-9);
    rig.mission.set_hold(None);
    rig.fly_for(1.0);
    assert!(rig.vehicle.velocity.x > 1.0);
}

fn place(x: f64, y: f64, yaw: Option<f64>) -> Waypoint {
    Waypoint {
        position: Vec3::new(x, y, 1.2),
        yaw,
    }
}

#[test]
fn the_vehicle_flies_to_a_goal_turns_as_asked_and_pauses() {
    for people in ["false", "true"] {
        let mut rig = Rig::new(&[("safety.people", people)]);
        rig.fly_for(1.0);
        let goal = place(6.0, 4.5, Some(-2.0));
        rig.mission.go_to(&rig.map, goal).unwrap();
        rig.fly_for(14.0);
        rig.assert_status(
            MissionState::Paused,
            "arrived at the goal at (6.0, 4.5, 1.2)",
        );
        assert!((rig.vehicle.position - goal.position).norm() < 0.2);
        assert!(wrap_angle(rig.vehicle.yaw + 2.0).abs() < 0.1);
        assert_eq!(rig.mission.goal(), None);
    }
}

#[test]
fn a_goal_that_cannot_be_stood_at_is_refused_and_the_flight_goes_on() {
    let mut rig = Rig::flying(&[("map.no_fly_boxes", "20 0 0 22 1 3")]);
    rig.map_frame(blocks(45..=45, false));
    for (goal, error) in [
        (place(f64::NAN, 2.0, None), GoalError::NotFinite),
        (place(41.0, 2.0, None), GoalError::OutsideBox),
        (place(21.0, 1.1, None), GoalError::NoFlyBox),
        (place(35.1, 2.0, None), GoalError::Obstacle),
    ] {
        assert_eq!(rig.mission.go_to(&rig.map, goal), Err(error));
    }
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Exploring, "more to see");
}

#[test]
fn a_goal_is_given_up_when_it_turns_out_to_be_in_a_wall_or_cut_off() {
    let mut rig = Rig::flying(&[]);
    rig.mission.go_to(&rig.map, place(35.5, 2.0, None)).unwrap();
    rig.map_frame(blocks(45..=45, false));
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Paused, "inside an obstacle");

    rig.mission.go_to(&rig.map, place(38.0, 2.0, None)).unwrap();
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Exploring, "exploring towards");
    rig.verdict = Verdict::Complete;
    rig.fly_for(0.5);
    rig.assert_status(MissionState::Paused, "no way to it");
}
