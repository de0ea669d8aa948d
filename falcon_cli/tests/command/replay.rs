//! `falcon replay`, on bags from an independent writer.

use falcon_planner::Vec3;
use rand::{Rng, SeedableRng};
use serde_json::Value;

use crate::browser::Browser;
use crate::pages::check_figures;
use crate::support::{RESULTS, Sandbox, assert_says, expect, number};

/// The room of `write_bags.py`.
const ROOM: [[f64; 3]; 2] = [[-2.02, -2.52, 0.02], [2.52, 2.02, 2.52]];

pub fn with_bags(arguments: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.python("write_bags.py", arguments);
    sandbox
}

/// The map must lie on the room's floor and walls, and hold a good part of each.
#[track_caller]
pub fn assert_is_the_room(map: &[Vec3]) {
    let is_on =
        |point: &Vec3, side: usize, axis: usize| (point[axis] - ROOM[side][axis]).abs() < 0.13;
    let stray = map
        .iter()
        .find(|point| !(0..6).any(|face| is_on(point, face / 3, face % 3)));
    assert_eq!(stray, None);
    for face in 0..5 {
        let on_face = map.iter().filter(|point| is_on(point, face / 3, face % 3));
        assert!(on_face.count() > 400, "face {face}");
    }
}

#[test]
fn every_storage_and_compression_gives_the_same_map() {
    let bags = [
        "mcap",
        "mcap-storage",
        "mcap-file",
        "mcap-message",
        "sqlite",
        "sqlite-file",
        "sqlite-message",
        "bigendian",
    ];
    let sandbox = with_bags(&bags);
    let said = sandbox.run("replay mcap --out first", 0);
    assert_says(
        &said.stderr,
        &[
            "10.0 Hz, latency 40 ms",
            "50.0 Hz, latency 5 ms",
            "pitch 15",
            "body's frame: preset",
            "40 of 40",
        ],
    );
    assert!(!said.stderr.contains("warning"), "{}", said.stderr);
    assert_is_the_room(&sandbox.cloud("first/map.pcd"));
    let summary = sandbox.json("first/summary.json");
    assert!(
        (number(&summary["distance_m"]) - 3.2).abs() < 0.01
            && number(&summary["iterations"]) >= 10.0
    );

    std::fs::remove_file(sandbox.path("sqlite/metadata.yaml")).unwrap();
    for bag in bags[1..]
        .iter()
        .chain(&["mcap/mcap.mcap", "mcap/metadata.yaml"])
    {
        sandbox.run(&format!("replay {bag} --out out"), 0);
        assert!(
            sandbox.read("out/map.pcd") == sandbox.read("first/map.pcd"),
            "{bag}"
        );
        assert_eq!(sandbox.list("out"), RESULTS);
    }
}

#[test]
fn metres_and_clouds_map_the_same_room() {
    let bags = ["float", "lidar", "lidar-registered"];
    let sandbox = with_bags(&bags);
    for bag in bags {
        sandbox.run(
            &format!("replay {bag} --set map.voxel_size=0.1 --out out"),
            0,
        );
        assert_is_the_room(&sandbox.cloud("out/map.pcd"));
    }
}

#[test]
fn what_looks_wrong_is_reported_on_the_page_too() {
    let sandbox = with_bags(&["faulty"]);
    let said = sandbox.run("replay faulty --out out", 0);
    let warnings = [
        "300 ms late",
        "a gap of 0.60 s",
        "jumps by 2.0",
        "1 dropped: the pose is not finite",
        "3 dropped: the message holds 99",
    ];
    let lines = said.stderr.lines();
    let warned: String = lines.filter(|line| line.starts_with("warning")).collect();
    assert_says(&warned, &warnings);
    assert_says(
        &said.stderr,
        &["preset vins_fusion", "6 dropped: no odometry"],
    );

    let mut browser = Browser::open(&sandbox, "out/report.html");
    let page = browser.evaluate("document.body.innerText");
    assert_says(page.as_str().unwrap(), &warnings);
    assert_says(
        &check_figures(&mut browser, &sandbox.json("out/summary.json")).join(" "),
        &["/coverage_m3"],
    );
    assert_eq!(browser.complaints(), [&Value::Null; 0]);
}

#[test]
fn a_bag_that_was_cut_short_is_read_as_far_as_it_goes() {
    let sandbox = with_bags(&["mcap", "sqlite"]);
    for file in ["mcap/mcap.mcap", "sqlite/sqlite.db3"] {
        let whole = sandbox.read(file);
        sandbox.write(file, &whole[..whole.len() * 3 / 4]);
        assert_says(
            &sandbox.run(&format!("replay {file} --out out"), 0).stderr,
            &["cut short"],
        );
        assert!(
            (10.0..40.0).contains(&number(&sandbox.json("out/summary.json")["frames"])),
            "{file}"
        );
    }
}

#[test]
fn damaged_bytes_never_crash_a_replay() {
    let sandbox = with_bags(&["mcap", "sqlite"]);
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    for round in 0..20 {
        let file = ["mcap/mcap.mcap", "sqlite/sqlite.db3"][round % 2];
        let mut bytes = sandbox.read(file);
        // Most bytes are pixels, so aim at the fields around the frames' names.
        let is_header = |at: &usize| {
            [b"optical\0", b"se_link\0"]
                .iter()
                .any(|name| bytes[*at..].starts_with(*name))
        };
        let headers: Vec<_> = (50..bytes.len() - 90).filter(is_header).collect();
        for _ in 0..20 {
            let value = random.random();
            let header = headers[random.random_range(0..headers.len())];
            bytes[header + random.random_range(0..140) - 50] = value;
        }
        sandbox.write("damaged", bytes);
        let output = sandbox.falcon("replay damaged --out out").output().unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 2)),
            "round {round}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn a_name_that_claims_gigabytes_is_refused_without_reserving_them() {
    let (sandbox, huge, empty) = (Sandbox::new(), [0xff; 4], [0; 4]);
    let record = |opcode: u8, fields: &[&[u8]]| {
        [
            &[opcode][..],
            &(fields.concat().len() as u64).to_le_bytes(),
            &fields.concat(),
        ]
        .concat()
    };
    let schema = record(3, &[&[1, 0], &huge, &empty, &empty]);
    let topic = record(4, &[&[1, 0, 0, 0], &huge, &empty, &empty]);
    let metadata = record(
        4,
        &[&[1, 0, 0, 0], &empty, &empty, &[8, 0, 0, 0], &huge, &empty],
    );
    for damaged in [schema, topic, metadata] {
        sandbox.write(
            "huge.mcap",
            [mcap::MAGIC, &record(1, &[&empty, &empty]), &damaged].concat(),
        );
        let script = "ulimit -v 2000000; exec \"$0\" replay huge.mcap";
        let said = expect(sandbox.script(script), 2);
        assert_says(&said.stderr, &["huge.mcap", "longer than the record"]);
    }
}

#[test]
fn what_cannot_be_replayed_is_refused_by_name() {
    let sandbox = with_bags(&["unmounted", "mono"]);
    sandbox.write("old.bag", "#ROSBAG V2.0\n");
    sandbox.write("empty.mcap", "");
    let cases: [(&str, &[&str]); 7] = [
        ("unmounted", &["`optical`", "`base_link`", "--mount"]),
        ("mono", &["mono8", "no frame"]),
        ("mono --odom /vio", &["/vio"]),
        ("old.bag", &["old.bag", "ROS 1"]),
        ("empty.mcap", &["empty.mcap", "neither"]),
        ("nowhere", &["nowhere"]),
        ("out", &["no .mcap or .db3"]),
    ];
    for (line, phrases) in cases {
        assert_says(
            &sandbox.run(&format!("replay {line} --out out"), 2).stderr,
            phrases,
        );
        assert_eq!(sandbox.list("out"), [""; 0]);
    }
    sandbox.run("replay unmounted --mount 0.1,0,0.05,0,15,0 --out out", 0);
    assert_is_the_room(&sandbox.cloud("out/map.pcd"));
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn real_frames_are_mapped() {
    let sandbox = with_bags(&[
        "real",
        "--frames",
        &format!("{}/depth", std::env::var("FALCON_TEST_DATA").unwrap()),
    ]);
    let said = sandbox.run("replay real --mount 0,0,0,0,0,0 --out out", 0);
    assert_says(
        &said.stderr,
        &[
            "40 of 40",
            "640x480 pixels and sees 55x42 degrees",
            "expect a wider view",
        ],
    );
    let map = sandbox.cloud("out/map.pcd");
    assert!(map.len() > 100, "{}", map.len());
    for point in &map {
        let ray = point - Vec3::new(0.0, -0.5, 1.2);
        assert!(ray.x > 0.2);
        assert!(ray.y.abs() < 0.53 * ray.x + 0.15);
        assert!(ray.z.abs() < 0.4 * ray.x + 0.15);
    }
}
