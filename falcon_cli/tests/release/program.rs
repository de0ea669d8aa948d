//! A user's program: a strategy of its own, the stages called one by one, the simulator and the recorder.

use std::error::Error;

use falcon_cli::{Labels, Outcome, OutputFolder, Recorder, Run};
use falcon_planner::{
    Choice, Cue, Frontier, Map, Mapper, Mission, MissionState, Plan, Planner, Situation, Strategy,
    Survey, Surveyor, Vec3, Verdict, Waypoint,
};
use falcon_sim::{Robot, Scene, Scorer, Simulator};

use crate::support::json;

/// s.
const TIME_LIMIT: f64 = 120.0;

/// Goes to the nearest viewpoint.
struct Nearest;

impl Strategy for Nearest {
    fn choose(&mut self, situation: &Situation<'_>) -> Choice {
        let frontiers: &[Frontier] = situation.frontiers;
        let survey: &Survey = situation.survey;
        assert!(frontiers.len() <= survey.frontiers.len());

        let views: Vec<_> = frontiers
            .iter()
            .map(|frontier| frontier.viewpoints[0])
            .collect();
        let places: Vec<Vec3> = views.iter().map(|view| view.position).collect();
        let distances = situation.distances(&places);
        let reachable = views
            .iter()
            .zip(distances)
            .filter_map(|(view, distance)| Some((view, distance?)));
        let Some((view, _)) = reachable.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Choice::default();
        };

        let mut choice = Choice::through(vec![Waypoint {
            position: view.position,
            yaw: Some(view.yaw),
        }]);
        choice.cues = vec![Cue {
            until: situation.start + TIME_LIMIT,
            yaw: view.yaw,
        }];
        choice.goal = Some(view.position);
        choice
    }
}

fn fly(scene: &Scene, robot: &Robot) -> Result<Run, Box<dyn Error>> {
    let mut settings = robot.settings();
    settings.vehicle.max_speed = 1.5;
    settings.set("planning.period", "0.25")?;
    settings.validate()?;

    let mut simulator = Simulator::new(scene, robot, &settings, 0)?;
    let mut scorer = Scorer::new(scene, robot, &settings);
    let labels = Labels {
        scene: scene.name().into(),
        robot: robot.name.clone(),
        planner: "nearest".into(),
        seed: 0,
    };
    let mut recorder = Recorder::new(labels, &settings, scene.task_box());

    let mut mapper = Mapper::new(&settings, scene.task_box())?;
    let mut map = Map::new(&settings, scene.task_box())?;
    let mut surveyor = Surveyor::new(&settings);
    let mut planner = Planner::new(Box::new(Nearest), &settings);
    let mut mission = Mission::new(&settings);

    let mut verdict = Verdict::Explore;
    let mut next_iteration = 0.0;
    while !mission.status().state.has_ended() && simulator.time() < TIME_LIMIT {
        let now = simulator.time();
        scorer.observe(now, &simulator.pose());
        recorder.pose(now, &simulator.pose());
        recorder.clearance(simulator.clearance());
        recorder.progress(now, map.coverage(), Some(scorer.seen_share()));

        mission.odometry(&simulator.odometry());
        if let Some(frame) = simulator.take_frame() {
            let delta = mapper.integrate(&frame)?;
            map.apply(&delta)?;
            recorder.map_delta(now, &delta);
            recorder.mapping_took(now, 1.0);
        }

        if now >= next_iteration
            && let Some(trajectory) = mission.trajectory()
        {
            next_iteration = now + settings.planning.period;
            let survey: Survey = surveyor.survey(&mut map, trajectory.setpoint(now).position);
            let plan: Plan = planner.plan(&mut map, &survey, trajectory, mission.status());
            mission.follow(&mut map, &plan, now);
            recorder.plan(now, &survey, &plan);
            recorder.planning_took(now, &[("all", 2.0)]);
            verdict = plan.verdict;
        } else {
            mission.supervise(&mut map, now);
        }

        let command = mission
            .trajectory()
            .map(|trajectory| trajectory.setpoint(now));
        if let Some(command) = &command {
            recorder.command(now, command);
        }
        simulator.step(command.as_ref());
    }

    let status = mission.status();
    assert_eq!(status.state, MissionState::Complete, "{}", status.reason);
    assert_eq!(verdict, Verdict::Complete);
    assert!(!simulator.has_collided());
    Ok(recorder.finish(Outcome::Complete, &status.reason, &map))
}

#[test]
fn a_program_for_the_first_release_flies_a_mission() -> Result<(), Box<dyn Error>> {
    let run = fly(&Scene::load("two_rooms")?, &Robot::load(Robot::DEFAULT)?)?;
    let summary = &run.summary;
    assert!(summary.seen_share > Some(0.98), "{:?}", summary.seen_share);
    assert_eq!(summary.broken_rules, []);
    assert_eq!(summary.limits.speed, 1.5);

    let folder = tempfile::tempdir()?;
    run.write(&OutputFolder::create(folder.path())?)?;
    for name in ["flight.tum", "map.pcd", "report.html"] {
        assert!(folder.path().join(name).metadata()?.len() > 0, "{name}");
    }
    assert_eq!(
        json(&folder.path().join("summary.json"))["planner"],
        "nearest"
    );
    Ok(())
}
