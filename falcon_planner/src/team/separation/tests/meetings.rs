//! Whole missions with ideal vehicles, on a floor that is all seen.

use crate::geometry::{Aabb, Pose, Vec3};
use crate::map::Map;
use crate::messages::{MapDelta, MissionState, Plan, Waypoint};
use crate::mission::Mission;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::team::testing::{Air, Radio, drawn};
use crate::team::{Refusals, TeamCommand};

const STEP: f64 = 0.01;

struct Floor {
    map: Map,
    missions: Vec<Mission>,
    positions: Vec<Vec3>,
    air: Air,
    refusals: Refusals,
    steps: u32,
    least_distance: f64,
}

fn at([x, y]: [f64; 2]) -> Vec3 {
    Vec3::new(x, y, 0.8)
}

/// Two rooms, and a passage of 1 m between them that is `length` long.
fn rooms(length: f64) -> impl Fn(f64, f64) -> char {
    move |x, y| {
        if (x - 8.0).abs() < 0.5 * length && (y - 2.4).abs() > 0.5 {
            '#'
        } else {
            '.'
        }
    }
}

impl Floor {
    fn new(plan: impl Fn(f64, f64) -> char, starts: &[[f64; 2]], radio: Radio) -> Self {
        let settings = Settings::default();
        let task_box = Aabb::new(Vec3::zeros(), Vec3::new(16.0, 4.8, 1.6));
        let join = |index| {
            let mut mission = Mission::new(&settings);
            mission
                .join(&settings, task_box, &radio.team(index, starts.len()))
                .unwrap();
            mission
        };
        let mut floor = Self {
            map: drawn(task_box, plan),
            missions: (0..starts.len()).map(join).collect(),
            positions: starts.iter().copied().map(at).collect(),
            air: Air::new(radio),
            refusals: Refusals::default(),
            steps: 0,
            least_distance: f64::INFINITY,
        };
        floor.step();
        floor
    }

    fn now(&self) -> f64 {
        f64::from(self.steps) * STEP
    }

    fn send(&mut self, index: usize, goal: [f64; 2]) {
        let goal = Waypoint {
            position: at(goal),
            yaw: None,
        };
        self.missions[index].go_to(&self.map, goal).unwrap();
    }

    fn step(&mut self) {
        let now = self.now();
        if self.steps.is_multiple_of(10) {
            let frame = MapDelta {
                sequence: self.map.sequence() + 1,
                stamp: now,
                is_snapshot: false,
                blocks: Vec::new(),
                updated_box: None,
            };
            self.map.apply(&frame).unwrap();
        }
        for (index, mission) in self.missions.iter_mut().enumerate() {
            for packet in self.air.receive(index, now) {
                if let Err(refusal) = mission.receive(&packet, now) {
                    self.refusals.add(refusal);
                }
            }
            let command = mission
                .trajectory()
                .map(|trajectory| trajectory.setpoint(now));
            let position = command.map_or(self.positions[index], |command| command.position);
            assert!((position - self.positions[index]).norm() <= 2.0 * STEP + 1e-9);
            assert!(self.map.clearance(&position, 0.3) > 0.29, "at {position:?}");
            self.positions[index] = position;

            let command = command.unwrap_or_default();
            mission.odometry(&Odometry {
                stamp: now,
                pose: Pose::new(position, Vec3::z() * command.yaw),
                velocity: command.velocity,
            });
            let plan = Plan {
                stamp: now,
                ..Plan::default()
            };
            mission.follow(&self.map, &plan, now);
            self.air
                .send(index, mission.transmit(now), &self.positions, now);
        }
        for (index, position) in self.positions.iter().enumerate() {
            for other in &self.positions[..index] {
                self.least_distance = self.least_distance.min((position - other).xy().norm());
            }
        }
        self.steps += 1;
    }

    fn fly_for(&mut self, duration: f64) {
        (0..(duration / STEP) as u32).for_each(|_| self.step());
    }

    /// Sends each vehicle to its goal, and returns when the last has arrived.
    fn time_to_reach(&mut self, goals: &[[f64; 2]]) -> f64 {
        for (index, goal) in goals.iter().enumerate() {
            self.send(index, *goal);
        }
        let has_arrived = |mission: &Mission| mission.status().reason.starts_with("arrived");
        while !self.missions[..goals.len()].iter().all(has_arrived) {
            let statuses: Vec<_> = self.missions.iter().map(Mission::status).collect();
            assert!(self.now() < 60.0, "{:?} {statuses:?}", self.positions);
            self.step();
        }
        assert!(self.least_distance >= 0.6, "{}", self.least_distance);
        self.now()
    }
}

#[test]
fn a_teammate_far_from_the_path_costs_no_time() {
    let flight = |starts: &[[f64; 2]]| {
        Floor::new(rooms(0.0), starts, Radio::PERFECT).time_to_reach(&[[15.0, 1.0]])
    };
    let (lone, in_team) = (flight(&[[1.0, 1.0]]), flight(&[[1.0, 1.0], [8.0, 4.0]]));
    assert!(in_team < lone + 0.45, "{in_team} s, alone {lone} s");
}

#[test]
fn two_that_meet_head_on_get_past_in_the_open_in_a_door_and_in_a_corridor() {
    for (radio, most) in [(Radio::PERFECT, 20.0), (Radio::BAD, 35.0)] {
        for length in [0.0, 0.2, 7.0] {
            let mut floor = Floor::new(rooms(length), &[[2.0, 2.4], [14.0, 2.4]], radio);
            let time = floor.time_to_reach(&[[14.0, 2.4], [2.0, 2.4]]);
            assert!(time < most, "{time} s through {length} m with {radio:?}");
        }
    }
}

#[test]
fn four_share_one_door() {
    for radio in [Radio::PERFECT, Radio::BAD] {
        let places = [[5.0, 1.2], [11.0, 1.2], [5.0, 3.6], [11.0, 3.6]];
        let goals = [[14.0, 3.6], [2.0, 3.6], [14.0, 1.2], [2.0, 1.2]];
        Floor::new(rooms(0.2), &places, radio).time_to_reach(&goals);
    }
}

#[test]
fn a_vehicle_in_a_dead_end_is_let_out_by_one_that_has_right_of_way() {
    let dead_end = |x: f64, y: f64| {
        if x > 8.0 && (y - 2.4).abs() > 0.5 {
            '#'
        } else {
            '.'
        }
    };
    let mut floor = Floor::new(dead_end, &[[10.0, 2.4], [14.0, 2.4]], Radio::PERFECT);
    assert!(floor.time_to_reach(&[[15.0, 2.4], [2.0, 2.4]]) < 25.0);
}

#[test]
fn a_paused_vehicle_is_flown_round_or_waited_for_and_never_moved() {
    let mut open = Floor::new(rooms(0.0), &[[2.0, 2.4], [8.0, 2.4]], Radio::PERFECT);
    open.missions[1].pause();
    assert!(open.time_to_reach(&[[14.0, 2.4]]) < 9.0);

    let mut door = Floor::new(rooms(0.2), &[[2.0, 2.4], [8.0, 2.4]], Radio::PERFECT);
    door.missions[1].pause();
    door.send(0, [14.0, 2.4]);
    door.fly_for(8.0);
    let status = door.missions[0].status();
    assert_eq!(
        (status.state, &*status.reason),
        (MissionState::Holding, "giving way to vehicle 2")
    );
    assert!(door.least_distance > 0.7 && door.positions[1] == at([8.0, 2.4]));
}

#[test]
fn a_vehicle_with_a_doubled_index_is_kept_clear_of_and_stops_nobody() {
    let mut floor = Floor::new(
        rooms(0.0),
        &[[2.0, 2.4], [2.0, 4.0], [8.0, 2.4]],
        Radio::PERFECT,
    );
    let mut twin = Radio::PERFECT.team(1, 3);
    twin.session += 1;
    floor.fly_for(0.1);
    floor.missions[2]
        .join(&Settings::default(), floor.map.task_box(), &twin)
        .unwrap();
    assert!(floor.time_to_reach(&[[14.0, 2.4], [12.0, 4.0]]) < 16.0);
    assert!(
        floor
            .refusals
            .to_string()
            .contains("a second vehicle calls itself vehicle 2")
    );
}

#[test]
fn nobody_flies_on_a_radio_that_may_lose_everything() {
    let deaf = Radio {
        loss: 1.0,
        ..Radio::PERFECT
    };
    let mut floor = Floor::new(rooms(0.0), &[[2.0, 2.4], [8.0, 2.4]], deaf);
    floor.send(0, [14.0, 2.4]);
    floor.fly_for(4.0);
    assert_eq!(floor.positions[0], at([2.0, 2.4]));
    assert_eq!(
        floor.missions[0].status().reason,
        "waiting to hear from the team"
    );
}

#[test]
fn a_command_is_passed_on_once_and_an_old_start_moves_nobody() {
    let mut floor = Floor::new(
        rooms(0.0),
        &[[2.0, 2.4], [6.0, 2.4], [10.0, 2.4]],
        Radio::BAD,
    );
    let taken = |floor: &mut Floor| {
        floor.fly_for(2.0);
        floor
            .missions
            .iter_mut()
            .map(Mission::take_team_command)
            .collect::<Vec<_>>()
    };
    let [pause, start] = [TeamCommand::Pause, TeamCommand::Start].map(Some);

    floor.missions[0].command_all(TeamCommand::Pause, 0.0);
    assert_eq!(taken(&mut floor), [None, pause, pause]);
    assert_eq!(taken(&mut floor), [None; 3]);

    // The last is paused after the start was given, and before it arrives.
    let now = floor.now();
    floor.missions[0].command_all(TeamCommand::Start, now);
    floor.fly_for(0.1);
    floor.missions[2].pause();
    assert_eq!(taken(&mut floor), [None, start, None]);

    // A start right after a pause of all is obeyed.
    for command in [TeamCommand::Pause, TeamCommand::Start] {
        let now = floor.now();
        floor.missions[0].command_all(command, now);
        while floor.missions[1].take_team_command() != Some(command) {
            assert!(floor.now() < now + 2.0);
            floor.step();
        }
        floor.missions[1].pause();
    }
    taken(&mut floor);

    let mut restarted = Radio::BAD.team(1, 3);
    restarted.session += 1;
    floor.missions[1]
        .join(&Settings::default(), floor.map.task_box(), &restarted)
        .unwrap();
    assert_eq!(taken(&mut floor), [None; 3]);
}
