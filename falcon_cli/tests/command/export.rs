//! `falcon export`. Other projects' libraries read the files back.

use falcon_planner::{Aabb, BlockUpdate, Map, MapDelta, Settings, Vec3};
use serde_json::{Value, json};

use crate::support::{Sandbox, assert_says, fixture, number};

/// Of the room that [`save_room`] maps, m³: its floor, ceiling, wall and table.
const OCCUPIED: f64 = 0.8 + 0.8 + 0.4 + 0.04;
/// The same: all inside but the wall, the table and the unseen corner.
const FREE: f64 = 16.0 - 0.4 - 0.04 - 0.5;
/// In the open, the table, the wall, and the unseen corner.
const PROBES: [[f64; 3]; 4] = [
    [2.55, 0.25, 0.75],
    [1.25, 1.75, 0.75],
    [3.95, 0.25, 0.75],
    [0.25, 0.25, 0.75],
];

/// Saves a map of a room of 4 x 2 x 2 m, whose least corner is `corner`. No mirror image of it is the same.
fn save_room(sandbox: &Sandbox, corner: Vec3) {
    let area = |min: [f64; 3], max: [f64; 3]| {
        Aabb::new(corner + Vec3::from(min), corner + Vec3::from(max))
    };
    let inside = area([0.0; 3], [4.0, 2.0, 2.0]);
    let unseen = area([0.0; 3], [0.5, 0.5, 2.0]);
    let solids = [
        area([0.0, 0.0, -0.1], [4.0, 2.0, 0.0]),
        area([0.0, 0.0, 2.0], [4.0, 2.0, 2.1]),
        area([3.9, 0.0, 0.0], [4.0, 2.0, 2.0]),
        area([1.0, 1.5, 0.7], [2.0, 1.9, 0.8]),
    ];

    let mut map = Map::new(&Settings::default(), inside).unwrap();
    let block = |number: i32| {
        let index = [number % 6, number / 6 % 4, number / 24];
        let (mut free, mut occupied) = ([0; 8], [0; 8]);
        for (word, bit) in (0..8).flat_map(|word| (0..64).map(move |bit| (word, bit))) {
            let centre = map.voxel_centre(index, word, bit);
            if solids.iter().any(|solid| solid.contains(&centre)) {
                occupied[word] |= 1 << bit;
            } else if inside.contains(&centre) && !unseen.contains(&centre) {
                free[word] |= 1 << bit;
            }
        }
        BlockUpdate {
            index,
            free,
            occupied,
        }
    };
    let delta = MapDelta {
        blocks: (0..96).map(block).collect(),
        ..map.snapshot()
    };
    map.apply(&delta).unwrap();
    sandbox.write("room.map", map.to_bytes());
}

fn exported(sandbox: &Sandbox, file: &str, options: &str, corner: Vec3) -> Value {
    sandbox.run(&format!("export room.map --to {file} {options}"), 0);
    let probes = PROBES.map(|probe| corner + Vec3::from(probe));
    let probes = probes.map(|at| format!("{},{},{}", at.x, at.y, at.z));
    let mut arguments = vec![file];
    arguments.extend(probes.iter().map(String::as_str));
    serde_json::from_str(&sandbox.python("read_export.py", &arguments)).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!(
        (number(value) - expected).abs() < 1e-3,
        "{value} is not {expected}"
    );
}

#[track_caller]
fn assert_bounds(read: &Value, corner: Vec3, expected: [[f64; 3]; 2]) {
    for (end, point) in expected.iter().enumerate() {
        for axis in 0..3 {
            assert_near(&read["bounds"][end][axis], corner[axis] + point[axis]);
        }
    }
}

#[test]
fn the_mesh_and_the_cloud_are_the_occupied_voxels_even_in_utm_coordinates() {
    let sandbox = Sandbox::new();
    for corner in [Vec3::new(-1.03, -7.0, 0.2), Vec3::new(5e5, 4.2e6, 310.0)] {
        save_room(&sandbox, corner);
        let mesh = exported(&sandbox, "new/room.ply", "", corner);
        assert_bounds(&mesh, corner, [[0.0, 0.0, -0.1], [4.0, 2.0, 2.1]]);
        // The volume is positive only if the faces look outwards.
        assert_near(&mesh["volume"], OCCUPIED);
        assert_eq!(mesh["closed"], true);

        let cloud = exported(&sandbox, "room.pcd", "", corner);
        assert_bounds(&cloud, corner, [[0.05, 0.05, -0.05], [3.95, 1.95, 2.05]]);
        assert_near(&cloud["count"], 1000.0 * OCCUPIED);
    }
}

#[test]
fn the_octomap_keeps_free_occupied_and_unknown_space() {
    let (sandbox, corner) = (Sandbox::new(), Vec3::new(-1.0, -0.7, 0.0));
    let states = json!(["free", "occupied", "occupied", "unknown"]);
    save_room(&sandbox, corner);
    let tree = exported(&sandbox, "room.bt", "", corner);
    assert_eq!(tree["states"], states);
    assert_near(&tree["resolution"], 0.1);
    assert_near(&tree["occupied"], OCCUPIED);
    assert_near(&tree["free"], FREE);

    // Off OctoMap's grid, each of the four solids grows by a cell along y.
    let corner = corner + Vec3::y() * 0.03;
    save_room(&sandbox, corner);
    let tree = exported(&sandbox, "room.bt", "", corner);
    assert_eq!(tree["states"], states);
    assert_near(&tree["occupied"], OCCUPIED + 0.04 + 0.04 + 0.02 + 0.01);
}

#[test]
fn the_grid_shows_the_heights_given_or_those_above_the_floor() {
    let (sandbox, corner) = (Sandbox::new(), Vec3::new(-1.03, 2.0, -3.0));
    save_room(&sandbox, corner);
    for (options, table) in [
        ("", "occupied"),
        ("--height -3,-2.3", "free"),
        ("--height -2.25,-2.25", "occupied"),
        ("--height -2.2,-1", "free"),
    ] {
        assert_eq!(
            exported(&sandbox, "maps/#1:é.yaml", options, corner),
            json!({"size": [40, 20], "states": ["free", table, "occupied", "unknown"]}),
            "{options}"
        );
    }
    let cloud = exported(&sandbox, "room.pcd", "--height -3,-1", corner);
    assert_near(&cloud["count"], 440.0);
}

#[test]
fn a_map_of_the_first_release_is_exported_as_a_flight_would_load_it() {
    let sandbox = Sandbox::new();
    for name in ["room.map", "room.obj"] {
        sandbox.write(name, std::fs::read(fixture(name)).unwrap());
    }
    sandbox.run("export room.map --to room.PCD", 0);
    let flight = "explore room.obj --box 0,0,0,4,3,2 --start 2,1.5,1 --load-map room.map --time-limit 0.001 --out out";
    sandbox.run(flight, 1);

    let [exported, loaded] = ["room.PCD", "out/map.pcd"].map(|name| {
        let points = sandbox.cloud(name).into_iter();
        let millimetres = points.map(|point| point.map(|at| (at * 1e3).round() as i64).into());
        millimetres.collect::<std::collections::BTreeSet<[i64; 3]>>()
    });
    assert!(exported.len() > 1000 && exported == loaded);
}

#[test]
fn what_cannot_be_exported_is_named_and_nothing_is_lost() {
    let sandbox = Sandbox::new();
    save_room(&sandbox, Vec3::new(4000.0, 0.0, 0.0));
    let map = sandbox.read("room.map");
    sandbox.write("short.map", &map[..map.len() - 140]);
    sandbox.write("named.ply", &map);
    let nothing = Map::new(
        &Settings::default(),
        Aabb::new(Vec3::zeros(), Vec3::repeat(1.0)),
    );
    sandbox.write("empty.map", nothing.unwrap().to_bytes());
    sandbox.write("old.bt", "old");
    sandbox.run("export room.map --to map.pcd", 0);
    let before = sandbox.list("");

    for (line, says) in [
        ("missing.map --to old.bt", ["missing.map", "No such file"]),
        ("short.map --to old.bt", ["short.map", "checksum"]),
        ("map.pcd --to old.bt", ["point cloud", "--save-map"]),
        ("empty.map --to old.bt", ["empty.map", "is empty"]),
        ("room.map --to old.bt", ["old.bt", "3277 m from the origin"]),
        ("room.map --to a.obj", ["a.obj", ".ply, .pcd, .bt or .yaml"]),
        (
            "named.ply --to ./named.ply",
            ["named.ply", "replace the map"],
        ),
        ("room.map --to a.yaml --height 2,1", ["--height", "above"]),
        (
            "room.map --to a.yaml --height nan,1",
            ["--height", "2 numbers"],
        ),
        (
            "room.map --to a.yaml --height 5,1e300",
            ["nothing", "-0.10 to 2.10 m"],
        ),
    ] {
        assert_says(&sandbox.run(&format!("export {line}"), 2).stderr, &says);
    }
    assert_eq!(sandbox.list(""), before);
    assert!(sandbox.text("old.bt") == "old" && sandbox.read("named.ply") == map);
}
