//! `config/robot.yaml` as `--config`.

use crate::replay::{assert_is_the_room, with_bags};
use crate::support::{Sandbox, assert_says, number};

const SHIPPED: &str = include_str!("../../../config/robot.yaml");

fn with_parameters(lines: &[&str]) -> String {
    format!("/**:\n  ros__parameters:\n    {}\n", lines.join("\n    "))
}

#[test]
fn the_shipped_file_flies_and_replays() {
    let sandbox = with_bags(&["mcap"]);
    sandbox.write("robot.yaml", SHIPPED);
    sandbox.run(
        "explore two_rooms --robot d435i --config robot.yaml --out out",
        0,
    );
    let summary = sandbox.json("out/summary.json");
    assert_eq!(summary["limits"]["speed"], 1.0);
    assert_eq!(summary["settings"]["mission.return_home"], "true");
    assert!(number(&summary["seen_share"]) > 0.97);

    sandbox.run("replay mcap --config robot.yaml --out out", 0);
    assert_eq!(sandbox.json("out/summary.json")["frames"], 40);
}

#[test]
fn its_box_bounds_a_flight_if_it_holds_the_start() {
    let sandbox = Sandbox::new();
    let coverage = |area: &str, options: &str| {
        sandbox.write("robot.yaml", with_parameters(&[area, "odometry: mavros"]));
        let line =
            format!("explore two_rooms --start 2,0,1 --config robot.yaml --out out {options}");
        let said = sandbox.run(&line, 0).stderr;
        assert_says(&said, &["not used in simulation: odometry"]);
        (
            number(&sandbox.json("out/summary.json")["coverage_m3"]),
            said,
        )
    };

    let small = "box: [1.0, -1.5, -5.0, 4.0, 1.5, 5.0]";
    assert!((16.0..=18.1).contains(&coverage(small, "").0));
    assert!(coverage(small, "--box 0,-2,0,4,2,2").0 > 28.0);
    let (whole, said) = coverage("box: '20 20 0 30 30 2'", "");
    assert_says(&said, &["warning: `box`", "does not hold the start"]);
    assert!(whole > 80.0);
}

#[test]
fn the_simulated_camera_tilts_as_the_file_says() {
    let sandbox = Sandbox::new();
    let highest = |elevation: &str| {
        sandbox.write("robot.yaml", with_parameters(&[elevation]));
        sandbox.run(
            "explore two_rooms --config robot.yaml --time-limit 0.1 --out out",
            1,
        );
        let heights = sandbox
            .cloud("out/map.pcd")
            .into_iter()
            .map(|point| point.z);
        heights.fold(0.0, f64::max)
    };
    assert!(highest("sensor.elevation: 0.0") > 1.8 && highest("sensor.elevation: -40.0") < 1.0);
}

#[test]
fn replay_takes_the_mountings_from_it() {
    let sandbox = with_bags(&["unmounted", "imu"]);
    let sensor = "sensor_mount: [0.1, 0.0, 0.05, 0.0, 15.0, 0.0]";
    let odometry = "odometry_mount: [0.3, 0.0, 0.0, 0.0, 0.0, 90.0]";
    for (bag, lines) in [
        ("unmounted", [sensor, "input: depth"]),
        ("imu", [sensor, odometry]),
        ("imu", ["body_frame: base_link", odometry]),
    ] {
        sandbox.write("robot.yaml", with_parameters(&lines));
        let said = sandbox.run(&format!("replay {bag} --config robot.yaml --out out"), 0);
        assert_says(
            &said.stderr,
            &["pitch 15 and yaw 0", "body's frame: preset"],
        );
        assert_is_the_room(&sandbox.cloud("out/map.pcd"));
    }
}

#[test]
fn replay_levels_a_tilted_world_by_it() {
    let bags = ["leaning", "lidar-registered-leaning"];
    let sandbox = with_bags(&bags);
    let origin = "odometry_origin: [0.0, 0.0, 0.0, 0.0, 20.0, 0.0]";
    sandbox.write("robot.yaml", with_parameters(&[origin]));
    for bag in bags {
        let said = sandbox.run(&format!("replay {bag} --config robot.yaml --out out"), 0);
        assert_says(&said.stderr, &["body's frame: preset"]);
        assert_is_the_room(&sandbox.cloud("out/map.pcd"));
    }
}

#[test]
fn a_bad_parameter_is_named() {
    let sandbox = Sandbox::new();
    for (line, says) in [
        ("box: [1.0, 2.0]", ["`box`", "six numbers"]),
        ("box: [0.0, 0.0, 2.0, 5.0, 5.0, 1.0]", ["`box`", "below"]),
        (
            "sensor_mount: [.nan, 0, 0, 0, 0, 0]",
            ["`sensor_mount`", "six numbers"],
        ),
        ("input: sonar", ["`input`", "depth or points"]),
        ("vehicle.radios: 0.3", ["radios", "`vehicle.radius`"]),
    ] {
        sandbox.write("robot.yaml", with_parameters(&[line]));
        let said = sandbox
            .run("explore two_rooms --config robot.yaml", 2)
            .stderr;
        assert_says(&said, &["robot.yaml", says[0], says[1]]);
    }
}
