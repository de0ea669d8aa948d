//! `falcon explore`.

use falcon_planner::Vec3;
use falcon_sim::Scene;
use rustix::process::Signal;

use crate::support::{RESULTS, Sandbox, assert_says, expect, number, signal_when};

#[test]
fn a_flight_completes_and_its_files_agree_with_the_true_scene() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("explore two_rooms --out out", 0).stdout, "");
    assert_eq!(sandbox.list("out"), RESULTS);
    let summary = sandbox.json("out/summary.json");
    assert_eq!(
        (&summary["format"], &summary["outcome"]),
        (&1.into(), &"complete".into())
    );
    assert_eq!(summary["broken_rules"], serde_json::json!([]));
    assert!(number(&summary["seen_share"]) >= 0.98);
    for timing in [&summary["planning_ms"], &summary["mapping_ms"]] {
        assert!(number(&timing["p99"]) <= number(&timing["max"]) && number(&timing["mean"]) > 0.0);
    }

    let flight = sandbox.text("out/flight.tum");
    let poses: Vec<Vec<f64>> = flight
        .lines()
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
        .collect();
    for (index, pose) in poses.iter().enumerate() {
        assert!(
            pose.len() == 8 && (pose[0] - index as f64 / 50.0).abs() < 1e-6,
            "{pose:?}"
        );
    }
    let positions: Vec<_> = poses
        .iter()
        .map(|pose| Vec3::from_column_slice(&pose[1..4]))
        .collect();
    let scene = Scene::load("two_rooms").unwrap();
    let distance: f64 = positions
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).norm())
        .sum();
    let clearance = positions
        .iter()
        .map(|at| scene.clearance(at))
        .fold(f64::INFINITY, f64::min);
    assert_eq!(poses.last().unwrap()[0], number(&summary["time_s"]));
    assert!((distance - number(&summary["distance_m"])).abs() < 0.01);
    assert!(clearance >= 0.25 && (clearance - number(&summary["min_clearance_m"])).abs() < 0.01);

    let map = sandbox.cloud("out/map.pcd");
    assert!(map.len() > 1000 && map.iter().all(|centre| scene.clearance(centre) < 0.2));
}

#[test]
fn a_seed_gives_the_same_bytes_with_one_thread_or_two() {
    let sandbox = Sandbox::new();
    // A LiDAR in open space changes enough frontiers at once for the planner to use its threads.
    let fly = |seed: u32, threads: &str| {
        let mut command = sandbox.falcon(&format!(
            "explore refinery --robot lidar --time-limit 3 --seed {seed} --out out"
        ));
        command.env("RAYON_NUM_THREADS", threads).output().unwrap();
        let files = [sandbox.read("out/flight.tum"), sandbox.read("out/map.pcd")];
        std::fs::remove_dir_all(sandbox.path("out")).unwrap();
        files
    };
    let first = fly(3, "1");
    assert!(first == fly(3, "2"));
    assert!(first[0] != fly(4, "1")[0]);
}

#[test]
fn with_no_arguments_but_a_time_limit_it_flies_the_office_that_long() {
    let sandbox = Sandbox::new();
    sandbox.run("explore --time-limit 2", 1);
    let summary = sandbox.json("falcon-out/summary.json");
    assert_eq!(
        [&summary["outcome"], &summary["scene"], &summary["planner"]],
        ["time_limit", Scene::DEFAULT, "falcon"]
    );
    assert_eq!(summary["time_s"], 2.0);
}

#[test]
fn the_summary_lists_what_a_vehicle_too_wide_for_the_door_left_unreachable() {
    let sandbox = Sandbox::new();
    let wall = |[x0, y0, x1, y1]: [f64; 4]| {
        format!("v {x0} {y0} 0\nv {x1} {y1} 0\nv {x1} {y1} 2\nv {x0} {y0} 2\nf -4 -3 -2 -1\n")
    };
    // Two rooms, with a door of 0.6 m in the plane x = 4.
    let walls = [
        [4.0, 0.0, 4.0, 1.7],
        [4.0, 2.3, 4.0, 4.0],
        [0.0, 0.0, 0.0, 4.0],
        [0.0, 0.0, 12.0, 0.0],
        [0.0, 4.0, 12.0, 4.0],
    ];
    sandbox.write("door.obj", walls.map(wall).concat());
    let said = sandbox.run(
        "explore door.obj --box 0,0,0,12,4,2 --start 2,2,1 --set vehicle.radius=0.4 --out out",
        0,
    );
    assert_says(&said.stderr, &["left unreachable"]);
    let left: Vec<[f64; 3]> =
        serde_json::from_value(sandbox.json("out/summary.json")["unreachable"].take()).unwrap();
    assert!(left.iter().any(|centre| centre[0] > 4.0), "{left:?}");
    for line in sandbox.text("out/flight.tum").lines() {
        let x: f64 = line.split(' ').nth(1).unwrap().parse().unwrap();
        assert!(x < 4.0);
    }
}

#[test]
fn a_signal_ends_the_flight_and_keeps_its_files() {
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = Sandbox::new();
        let slow_flight = "explore --set vehicle.max_speed=0.1 --time-limit 80000 --save-map out/saved.map --out out";
        let mut child = sandbox.falcon(slow_flight).spawn().unwrap();
        signal_when(&mut child, signal, || sandbox.path("out").exists());
        expect(child.wait_with_output().unwrap(), 1);
        assert_eq!(sandbox.json("out/summary.json")["outcome"], "interrupted");
        assert_eq!(
            sandbox.list("out"),
            [
                "flight.tum",
                "map.pcd",
                "report.html",
                "saved.map",
                "summary.json"
            ]
        );
    }
}

#[test]
fn later_sources_of_a_setting_override_earlier_ones() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "slow.yaml",
        "vehicle: {max_speed: 0.5, max_acceleration: 1, max_yaw_rate: 1}",
    );
    let options =
        "--config slow.yaml --set vehicle.max_acceleration=2 --set vehicle.max_yaw_rate=1.1";
    sandbox.run(
        &format!("explore two_rooms --time-limit 6 {options} --planner falcon+vehicle.max_yaw_rate=1.2 --out out"),
        1,
    );
    let summary = sandbox.json("out/summary.json");
    assert_eq!(
        ["speed", "acceleration", "yaw_rate"].map(|key| number(&summary["limits"][key])),
        [0.5, 2.0, 1.2]
    );
    assert!((0.1..=0.5).contains(&number(&summary["commanded_peaks"]["speed"])));
}

#[test]
fn a_flight_goes_on_from_a_saved_map() {
    let sandbox = Sandbox::new();
    sandbox.run(
        "explore two_rooms --time-limit 4 --save-map half.map --out half",
        1,
    );
    sandbox.run(
        "explore two_rooms --time-limit 0.1 --load-map half.map --out loaded",
        1,
    );
    sandbox.run("explore two_rooms --time-limit 0.1 --out fresh", 1);
    sandbox.run(
        "explore two_rooms --load-map half.map --save-map half.map --out rest",
        0,
    );
    let coverage = |run: &str| number(&sandbox.json(&format!("{run}/summary.json"))["coverage_m3"]);
    assert!(coverage("fresh") < coverage("half") && coverage("half") <= coverage("loaded"));
    assert!(coverage("loaded") < coverage("rest"));
    assert!(
        sandbox.cloud("loaded/map.pcd").len() >= sandbox.cloud("half/map.pcd").len() * 99 / 100
    );
}
