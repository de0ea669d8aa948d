//! `falcon inspect`.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_says, number};

fn inspect(sandbox: &Sandbox, what: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("inspect {what} --json"), 0).stdout).unwrap()
}

#[test]
fn a_file_gets_its_kind_count_and_bounds() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "quad.obj",
        "v 0 0 0\nv 4 0 0\nv 4 3 2\nv 0 3 2\nf 1 2 3 4\n",
    );
    assert_eq!(
        inspect(&sandbox, "quad.obj"),
        json!({"kind": "mesh", "count": 2, "min": [0.0, 0.0, 0.0], "max": [4.0, 3.0, 2.0]})
    );
    assert_says(
        &sandbox.run("inspect quad.obj", 0).stdout,
        &["2 triangles", "4.00 x 3.00 x 2.00 m"],
    );

    let header = "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA ascii\n";
    sandbox.write("pair.pcd", format!("{header}1 -2 3\n4 5 6\n"));
    assert_eq!(
        inspect(&sandbox, "pair.pcd"),
        json!({"kind": "cloud", "count": 2, "min": [1.0, -2.0, 3.0], "max": [4.0, 5.0, 6.0]})
    );
}

#[test]
fn an_exported_scene_is_the_same_scene() {
    let sandbox = Sandbox::new();
    let (built_in, exported) = (
        inspect(&sandbox, "two_rooms --export copy"),
        inspect(&sandbox, "copy/scene.yaml"),
    );
    assert!((0.5..=1.0).contains(&number(&built_in["accessibility"])));
    for pointer in [
        "/count",
        "/accessibility",
        "/complexity",
        "/start/0",
        "/start/2",
        "/box_max/1",
        "/min/0",
        "/max/2",
    ] {
        let [one, other] =
            [&built_in, &exported].map(|scene| number(scene.pointer(pointer).unwrap()));
        assert!((one - other).abs() < 0.01, "{pointer}: {one} and {other}");
    }
}
