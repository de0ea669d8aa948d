//! A team in the simulator, with scripted software on board.

use falcon_planner::{Measurement, Setpoint, Vec3};
use falcon_sim::{Conditions, Error, Onboard, Packet, Robot, Scene, Scorer, Simulator, Team};

use crate::support::{area, assert_refused, room};

/// Flies at a steady velocity, and sends its step's number in each step.
#[derive(Default)]
struct Script {
    start: Setpoint,
    velocity: Vec3,
    steps: u32,
    /// When each packet came, and when it was sent.
    heard: Vec<[u32; 2]>,
    /// The depth in the middle of each frame.
    ahead: Vec<f32>,
}

impl Onboard for Script {
    fn run(&mut self, vehicle: &mut Simulator, received: &[Packet]) -> Vec<Vec<u8>> {
        if let Some(frame) = vehicle.take_frame()
            && let Measurement::Depth(image) = frame.measurement
        {
            let (width, height) = (image.intrinsics.width, image.intrinsics.height);
            self.ahead.push(image.depth[height / 2 * width + width / 2]);
        }
        for packet in received {
            let sent = u32::from_le_bytes(packet[..].try_into().unwrap());
            self.heard.push([self.steps, sent]);
        }
        self.steps += 1;
        vec![(self.steps - 1).to_le_bytes().into()]
    }

    fn command(&mut self, now: f64) -> Option<Setpoint> {
        Some(Setpoint {
            position: self.start.position + self.velocity * now,
            velocity: self.velocity,
            ..self.start
        })
    }
}

fn hall() -> Scene {
    room([12.0, 8.0, 2.4], &[], [2.0, 4.0, 1.2])
}

fn team_in(scene: &Scene, count: usize, starts: &[[f64; 3]]) -> Result<Team, Error> {
    let robot = Robot::load("paper").unwrap();
    let starts: Vec<_> = starts.iter().copied().map(Vec3::from).collect();
    Team::new(scene, &robot, &robot.settings(), 3, count, &starts)
}

fn conditions(assignments: &[&str]) -> Conditions {
    let mut conditions = Conditions::default();
    for assignment in assignments {
        conditions.assign(assignment).unwrap();
    }
    conditions
}

/// Vehicles in a row along x, which all face along it.
fn row(xs: &[f64], assignments: &[&str]) -> (Team, Vec<Script>) {
    let starts: Vec<_> = xs.iter().map(|x| [*x, 4.0, 1.2]).collect();
    let team = team_in(&hall(), xs.len(), &starts).unwrap();
    let script = |vehicle: &Simulator| Script {
        start: Setpoint {
            position: vehicle.pose().translation.vector,
            ..Setpoint::default()
        },
        ..Script::default()
    };
    let scripts = team.vehicles().iter().map(script).collect();
    (
        team.with_conditions(&conditions(assignments)).unwrap(),
        scripts,
    )
}

fn fly(team: &mut Team, scripts: &mut [Script], steps: usize) {
    for _ in 0..steps {
        team.step(scripts);
    }
}

#[test]
fn vehicles_see_hide_and_hit_each_other() {
    let (mut team, mut scripts) = row(&[6.0, 8.0], &[]);
    fly(&mut team, &mut scripts, 150);
    let [behind, ahead] = [0, 1].map(|index| *scripts[index].ahead.last().unwrap());
    assert!((behind - 1.75).abs() < 0.03, "{behind}");
    assert!((ahead - 4.0).abs() < 0.15, "{ahead}");
    assert!((team.min_separation() - 2.0).abs() < 0.01 && team.contact().is_none());

    let (mut team, mut scripts) = row(&[2.0, 6.0, 8.0], &[]);
    scripts[1].velocity = Vec3::x();
    fly(&mut team, &mut scripts, 140);
    assert_eq!(team.contact(), None);
    fly(&mut team, &mut scripts, 20);
    assert_eq!(team.contact(), Some([1, 2]));
    assert!(team.min_separation() < 0.5);
}

#[test]
fn the_radio_has_range_loss_and_delay_and_counts_bytes() {
    let (mut team, mut scripts) = row(&[2.0, 6.0], &[]);
    fly(&mut team, &mut scripts, 3);
    assert_eq!(scripts[1].heard, [[1, 0], [2, 1]]);

    let bad = ["radio_range=5", "radio_loss=0.5", "radio_delay=0.3"];
    let (mut team, mut scripts) = row(&[1.0, 5.0, 11.0], &bad);
    fly(&mut team, &mut scripts, 420);
    let heard = &scripts[0].heard;
    assert!((170..230).contains(&heard.len()), "{}", heard.len());
    assert!(
        heard
            .iter()
            .all(|[came, sent]| (15..=30).contains(&(came - sent)))
    );
    assert!(!heard.is_sorted_by_key(|[_, sent]| sent));
    assert!(scripts[2].heard.is_empty());
    assert!((team.radio_kbit_s(2) - 3.2).abs() < 1e-9);
}

#[test]
fn a_lost_vehicle_falls_silent_flies_on_and_sees_nothing() {
    let (mut team, mut scripts) = row(&[2.0, 6.0], &["lose_vehicle=0.5"]);
    scripts[1].velocity = Vec3::y();
    let robot = Robot::load("paper").unwrap();
    let mut scorer = Scorer::new(&hall(), &robot, &robot.settings());
    let shares = [50, 100].map(|steps| {
        for _ in 0..steps {
            team.score(&mut scorer);
            team.step(&mut scripts);
        }
        scorer.share_of(1)
    });

    assert!(team.is_lost(1) && !team.is_lost(0));
    assert_eq!(scripts[0].heard.len(), 50);
    assert!(team.vehicles()[1].pose().translation.y > 5.3);
    assert!(shares[0] > 0.05 && shares[0] == shares[1], "{shares:?}");
    assert!((scorer.share_of(0) + scorer.share_of(1) - scorer.seen_share()).abs() < 1e-12);
}

#[test]
fn space_that_a_teammate_has_seen_may_be_flown() {
    // The one ahead backs up, through what only the one behind can see.
    for (behind, is_seen) in [(3.0, true), (11.0, false)] {
        let (mut team, mut scripts) = row(&[7.0, behind], &[]);
        scripts[0].velocity = -Vec3::x();
        let mut deepest: f64 = 0.0;
        for _ in 0..170 {
            team.step(&mut scripts);
            deepest = deepest.max(team.vehicles_mut()[0].check_seen_space());
        }
        assert_eq!(deepest == 0.0, is_seen, "{deepest}");
    }
}

#[test]
fn a_seed_repeats_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let unkind = [
            "radio_loss=0.3",
            "radio_delay=0.1",
            "people=3",
            "drift=0.01",
        ];
        let (mut team, mut scripts) = row(&[2.0, 4.0, 6.0], &unkind);
        scripts[1].velocity = Vec3::y();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build()
            .unwrap()
            .install(|| fly(&mut team, &mut scripts, 100));

        let vehicles = team.vehicles();
        assert!(
            vehicles
                .iter()
                .all(|vehicle| vehicle.people() == vehicles[0].people())
        );
        let record = |(vehicle, script): (&Simulator, Script)| {
            (vehicle.pose(), vehicle.people(), script.heard, script.ahead)
        };
        vehicles.iter().zip(scripts).map(record).collect::<Vec<_>>()
    });
    assert_eq!(one, three);
    assert_eq!(one[0].1.len(), 3);
}

#[test]
fn a_team_of_one_flies_as_a_lone_vehicle_does() {
    let unkind = conditions(&["people=3", "dark=0.3", "drift=0.01"]);
    let team = team_in(&hall(), 1, &[]).unwrap();
    let mut team = team.with_conditions(&unkind).unwrap();
    let lone = crate::support::simulator(&hall(), "paper", 3);
    let mut lone = lone.with_conditions(&unkind).unwrap();
    let [mut in_team, mut alone] = [(); 2].map(|()| row(&[2.0], &[]).1);
    for _ in 0..200 {
        team.step(&mut in_team);
        alone[0].run(&mut lone, &[]);
        lone.step(alone[0].command(lone.time()).as_ref());
    }
    let state = |vehicle: &Simulator| (vehicle.pose(), vehicle.people(), vehicle.clearance());
    assert_eq!(state(&team.vehicles()[0]), state(&lone));
    assert_eq!(in_team[0].ahead, alone[0].ahead);
}

#[test]
fn chosen_starts_are_free_apart_and_on_the_starts_side_of_a_wall() {
    let wall = area([3.0, 0.0, 0.0], [3.1, 30.0, 2.4]);
    let scene = room([12.0, 30.0, 2.4], &[wall], [2.0, 4.0, 1.2]);
    let team = team_in(&scene, Team::MAX_VEHICLES, &[]).unwrap();
    assert!(team.min_separation() >= 1.0, "{}", team.min_separation());
    for vehicle in team.vehicles() {
        assert!(vehicle.clearance() >= 0.5 && vehicle.pose().translation.x < 3.0);
    }
    assert_eq!(
        team.vehicles()[0].pose(),
        crate::support::simulator(&scene, "paper", 3).pose()
    );
}

#[test]
fn bad_teams_are_refused() {
    let refused = |count, starts: &[[f64; 3]], words: &[&str]| {
        assert_refused(team_in(&hall(), count, starts), words);
    };
    let first = [2.0, 4.0, 1.2];
    refused(0, &[], &["1 to 16", "not 0"]);
    refused(17, &[], &["1 to 16", "not 17"]);
    refused(3, &[first, [4.0, 4.0, 1.2]], &["2 starts", "3 vehicles"]);
    refused(2, &[first, [2.3, 4.0, 1.2]], &["vehicle 2", "overlaps"]);
    refused(2, &[first, [20.0, 4.0, 1.2]], &["vehicle 2", "outside"]);
    refused(2, &[first, [f64::NAN, 4.0, 1.2]], &["vehicle 2", "outside"]);
    refused(2, &[first, [11.9, 4.0, 1.2]], &["11.90", "wall"]);
    let closet = room([2.0, 2.0, 2.0], &[], [1.0; 3]);
    assert_refused(team_in(&closet, 2, &[]), &["only 1 of 2"]);

    for bad in [
        "radio_loss=1.5",
        "radio_range=-1",
        "radio_delay=nan",
        "lose_vehicle=soon",
    ] {
        let key = bad.split('=').next().unwrap();
        assert_refused(Conditions::default().assign(bad), &[key, "must be"]);
    }
    let lone = team_in(&hall(), 1, &[]).unwrap();
    assert_refused(
        lone.with_conditions(&conditions(&["lose_vehicle=3"])),
        &["needs a team"],
    );
}
