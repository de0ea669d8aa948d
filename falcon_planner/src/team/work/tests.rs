//! Planning stages at the middle of a long hall, of which both ends are unknown.

use super::{Task, Teamwork};
use crate::geometry::{Aabb, Capsule, Vec3};
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Plan, Survey, Verdict};
use crate::preprocessing::Preprocessor;
use crate::settings::Settings;
use crate::team::radio::{Beacon, Kind, Link};
use crate::team::testing::{Air, Radio, drawn};

const STEP: f64 = 0.2;

struct Hall {
    map: Map,
    survey: Survey,
    frontiers: Vec<Frontier>,
    radio: Radio,
    air: Air,
    members: Vec<Teamwork>,
    positions: Vec<Vec3>,
    states: Vec<MissionState>,
}

impl Hall {
    /// It is 40 m long, and has been seen from `first` to `last`.
    fn new(first: f64, last: f64, xs: [f64; 2], radio: Radio) -> Self {
        let settings = Settings::default();
        let task_box = Aabb::new(Vec3::zeros(), Vec3::new(40.0, 4.0, 2.0));
        let map = drawn(
            task_box,
            |x, _| if (first..last).contains(&x) { '.' } else { '?' },
        );
        let positions = xs.map(|x| Vec3::new(x, 2.0, 1.0));
        let survey = Preprocessor::new(&settings).survey(&map, positions[0]);
        let join = |index| Teamwork::new(&settings, task_box, &radio.team(index, 2)).unwrap();
        Self {
            frontiers: survey.frontiers.clone(),
            map,
            survey,
            radio,
            air: Air::new(radio),
            members: (0..2).map(join).collect(),
            positions: positions.into(),
            states: vec![MissionState::Exploring; 2],
        }
    }

    /// Runs the first `count` members, and returns their last tasks.
    fn run(&mut self, count: usize, duration: f64) -> Vec<Task> {
        let mut tasks = Vec::new();
        for _ in 0..(duration / STEP).round() as u32 {
            self.survey.stamp += STEP;
            let now = self.survey.stamp;
            tasks.clear();
            for (index, member) in self.members[..count].iter_mut().enumerate() {
                for packet in self.air.receive(index, now) {
                    member.receive(&packet, now).unwrap();
                }
                self.air
                    .send(index, member.transmit(now), &self.positions, now);
                let task = member.assign(
                    &self.map,
                    &self.survey,
                    &self.frontiers,
                    self.positions[index],
                    self.states[index],
                );
                if matches!(task, Task::Meet { .. }) {
                    member.wait();
                }
                tasks.push(task);
            }
        }
        tasks
    }

    /// Whether a task has frontiers at the near end, and at the far end.
    fn ends(&self, task: &Task) -> [bool; 2] {
        let Task::Explore { frontiers, .. } = task else {
            panic!("{task:?}");
        };
        [true, false].map(|is_near| {
            frontiers
                .iter()
                .any(|&index| (self.frontiers[index].centre.x < 20.0) == is_near)
        })
    }

    /// The first member hears the second's beacon, and never another.
    fn hear_last_beacon(&mut self) {
        let team = self.radio.team(1, 2);
        let link = Link::new(
            Kind::Beacon,
            &Settings::default(),
            self.map.task_box(),
            &team,
        )
        .unwrap();
        let position = self.positions[1];
        let beacon = Beacon {
            position,
            cover: vec![Capsule::line(position, position)],
            ..Beacon::default()
        };
        let mut packet = link.begin();
        beacon.write(&mut packet);
        self.members[0]
            .receive(&packet.finish(), self.survey.stamp)
            .unwrap();
    }
}

fn divided(radio: Radio) -> Hall {
    let mut hall = Hall::new(15.0, 25.0, [19.0, 21.0], radio);
    let tasks = hall.run(2, 4.0);
    assert_eq!(
        [hall.ends(&tasks[0]), hall.ends(&tasks[1])],
        [[true, false], [false, true]]
    );
    hall
}

#[test]
fn the_work_of_a_paused_a_stalled_and_a_lost_vehicle_is_taken_over() {
    let mut paused = divided(Radio::PERFECT);
    paused.states[1] = MissionState::Paused;
    let tasks = paused.run(2, 1.4);
    assert_eq!(paused.ends(&tasks[0]), [true; 2]);

    let mut stalled = divided(Radio::PERFECT);
    stalled.positions[0].x -= 2.0;
    let tasks = stalled.run(2, 8.0);
    assert_eq!(stalled.ends(&tasks[0]), [true; 2]);

    let mut lost = divided(Radio::PERFECT);
    lost.hear_last_beacon();
    let tasks = lost.run(1, 2.0);
    assert_eq!(lost.ends(&tasks[0]), [true; 2]);
}

#[test]
fn a_vehicle_out_of_range_keeps_its_share_until_it_fails_to_come_to_the_meeting() {
    let mut hall = divided(Radio::BAD);
    let tasks = hall.run(1, 4.0);
    assert_eq!(hall.ends(&tasks[0]), [true, false]);

    hall.frontiers.retain(|frontier| frontier.centre.x > 20.0);
    hall.survey
        .zones
        .iter_mut()
        .for_each(|zone| zone.is_free |= zone.centre.x < 20.0);
    assert!(
        matches!(hall.run(1, 5.0)[0], Task::Meet { point, .. } if (point.x - 20.0).abs() < 2.0)
    );
    let tasks = hall.run(1, 7.0);
    assert_eq!(hall.ends(&tasks[0]), [false, true]);

    // It may have died in any gap that looks too narrow.
    let mut plan = complete(&[Vec3::new(30.0, 2.0, 1.0)]);
    hall.members[0].conclude(&mut plan);
    assert_eq!(plan.verdict, Verdict::Stuck);
}

#[test]
fn a_vehicle_with_little_on_its_side_is_given_part_of_the_other() {
    let mut hall = Hall::new(2.0, 12.0, [7.0, 9.0], Radio::PERFECT);
    let tasks = hall.run(2, 3.0);
    let Task::Explore { others_zones, .. } = &tasks[1] else {
        panic!();
    };
    let far = others_zones
        .iter()
        .map(|&zone| &hall.survey.zones[zone])
        .filter(|zone| zone.centre.x > 12.0);
    assert!(far.map(|zone| zone.volume).sum::<f64>() > 30.0);
}

fn complete(places: &[Vec3]) -> Plan {
    Plan {
        verdict: Verdict::Complete,
        unreachable: places.into(),
        ..Plan::default()
    }
}

#[test]
fn a_finish_is_followed_only_with_the_whole_map_and_not_after_a_new_start() {
    let mut hall = divided(Radio::PERFECT);
    let whole = drawn(hall.map.task_box(), |_, _| '.');
    hall.members[1].assign(
        &whole,
        &hall.survey,
        &[],
        hall.positions[1],
        MissionState::Exploring,
    );
    hall.members[1].conclude(&mut complete(&[]));
    let next_task = |hall: &mut Hall| {
        let now = hall.survey.stamp + STEP;
        hall.air
            .send(1, hall.members[1].transmit(now), &hall.positions, now);
        hall.run(1, 2.0 * STEP).remove(0)
    };

    assert!(
        matches!(next_task(&mut hall), Task::Meet { point, .. } if (point - hall.positions[1]).norm() < 0.01)
    );
    hall.map = whole;
    assert!(matches!(next_task(&mut hall), Task::Finish(_)));
    hall.members[0].rest();
    assert!(matches!(next_task(&mut hall), Task::Explore { .. }));
}

#[test]
fn a_place_that_a_lost_teammate_may_shut_off_is_not_out_of_reach() {
    let mut hall = divided(Radio::PERFECT);
    hall.hear_last_beacon();
    hall.run(1, 1.0);
    for (x, verdict) in [(22.0, Verdict::Stuck), (30.0, Verdict::Complete)] {
        let mut plan = complete(&[Vec3::new(x, 2.0, 1.0)]);
        hall.members[0].conclude(&mut plan);
        assert_eq!(plan.verdict, verdict);
    }
}
