//! `falcon bench`.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;
use serde_json::Value;

use crate::support::{FALCON, Sandbox, assert_says, expect, number, signal_when};

/// Six short flights, all of which run out of time.
const BRIEF: &str =
    "bench two_rooms --planners falcon,falcon+vehicle.max_speed=0.3 --runs 3 --time-limit 2";

/// What does not depend on the machine's speed.
fn flights(report: &Value) -> Vec<[Value; 4]> {
    let runs = report["runs"].as_array().unwrap().iter();
    runs.map(|run| {
        [
            &run["planner"],
            &run["seed"],
            &run["outcome"],
            &run["figures"]["distance_m"],
        ]
        .map(Value::clone)
    })
    .collect()
}

#[test]
fn the_tables_hold_what_explore_measures() {
    let sandbox = Sandbox::new();
    let said = sandbox.run("bench two_rooms --planners falcon --runs 2 --out out", 0);
    sandbox.run("explore two_rooms --seed 1 --out alone", 0);
    let report = sandbox.json("out/bench.json");
    let folder = report["runs"][1]["folder"].as_str().unwrap();
    assert!(sandbox.read(&format!("out/{folder}/flight.tum")) == sandbox.read("alone/flight.tum"));

    let times = [0, 1].map(|seed| number(&report["runs"][seed]["figures"]["time_s"]));
    let mean = number(&report["rows"][0]["figures"]["time_s"]["mean"]);
    assert_eq!(
        times[1],
        number(&sandbox.json("alone/summary.json")["time_s"])
    );
    assert!((mean - (times[0] + times[1]) / 2.0).abs() < 1e-4);
    assert_says(
        &sandbox.text("out/bench.csv"),
        &[
            "successes,time_s_mean,",
            &format!("\ntwo_rooms,falcon,2,2,{mean},"),
        ],
    );
    assert_eq!(sandbox.text("out/runs.csv").lines().count(), 3);

    let to_95 = [0, 1].map(|seed| number(&report["runs"][seed]["figures"]["time_to_95_s"]));
    let alone = sandbox.json("alone/summary.json");
    assert_eq!(to_95[1], number(&alone["time_to_seen_s"]["95"]));
    let tail = number(&alone["split_s"]["tail"]);
    assert!((to_95[1] + tail - times[1]).abs() <= 0.5);
    let spread = &report["rows"][0]["figures"]["time_to_95_s"];
    let interval = number(&spread["ci95"]);
    assert!((interval - 12.706 * (to_95[0] - to_95[1]).abs() / 2.0).abs() < 1e-3);

    let to_95 = format!("{:.1} ± {interval:.1}", number(&spread["mean"]));
    for table in [said.stdout, sandbox.text("out/bench.md")] {
        assert_says(&table, &["two_rooms", "2/2", &format!("{mean:.1}"), &to_95]);
    }
}

#[test]
fn shards_merge_into_what_one_batch_gives() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{BRIEF} --jobs 2 --out whole"), 1);
    let whole = sandbox.json("whole/bench.json");
    assert_eq!(
        [&whole["rows"][1]["runs"], &whole["rows"][1]["successes"]],
        [3, 0]
    );
    assert_says(
        whole["runs"][0]["failure"].as_str().unwrap(),
        &["time_limit"],
    );

    for shard in [1, 2] {
        sandbox.run(
            &format!("{BRIEF} --shard {shard}/2 --out gathered/{shard}"),
            1,
        );
        assert_eq!(
            sandbox.json(&format!("gathered/{shard}/bench.json"))["missing_runs"],
            3
        );
    }
    for options in ["--shard 0/2 --out gathered/2", "--out gathered"] {
        let said = sandbox.run(&format!("{BRIEF} {options}"), 1);
        assert_says(&said.stderr, &["0 runs to fly"]);
    }
    assert_eq!(
        flights(&sandbox.json("gathered/bench.json")),
        flights(&whole)
    );
}

#[test]
fn an_interrupted_batch_resumes_without_redoing_or_losing_a_run() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .falcon(&format!("{BRIEF} --runs 1000 --jobs 1 --out out").replacen("--runs 3", "", 1))
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("[2/")));
    signal_when(&mut child, Signal::INT, || true);
    expect(child.wait_with_output().unwrap(), 1);
    let early = sandbox.json("out/bench.json");
    let early = early["runs"].as_array().unwrap();
    assert!(early.len() >= 2 && early.iter().all(|run| run["outcome"] == "time_limit"));

    let seeds = early.len() / 2 + 1;
    let said = sandbox.run(
        &format!("{BRIEF} --out out").replace("--runs 3", &format!("--runs {seeds}")),
        1,
    );
    assert_says(
        &said.stderr,
        &[&format!("{} runs to fly", 2 * seeds - early.len())],
    );
    // Compute times are never the same twice, so equal runs were not flown again.
    let resumed = sandbox.json("out/bench.json");
    assert!(
        early
            .iter()
            .all(|run| resumed["runs"].as_array().unwrap().contains(run))
            && resumed["missing_runs"] == 0
    );
}

#[test]
fn unlike_or_damaged_runs_are_never_reused() {
    let sandbox = Sandbox::new();
    sandbox.run("inspect two_rooms --export .", 0);
    sandbox.write("tuning.yaml", "vehicle.max_speed: 1");
    let flies = |program: &str, options: &str| {
        let line = format!(
            "bench scene.yaml --planners falcon --runs 1 --config tuning.yaml --out out --time-limit {options}"
        );
        let output = sandbox.program(program).args(line.split(' ')).output();
        let said = expect(output.unwrap(), 1);
        let report = sandbox.json("out/bench.json");
        assert_eq!(report["runs"].as_array().unwrap().len(), 1);
        said.stderr.contains("1 runs to fly")
    };

    assert!(flies(FALCON, "0.1") && !flies(FALCON, "0.1"));
    assert!(
        flies(FALCON, "0.2") && flies(FALCON, "0.1 --set sensor.range=4") && !flies(FALCON, "0.1")
    );

    sandbox.write("tuning.yaml", "vehicle.max_speed: 1.5");
    assert!(flies(FALCON, "0.1"));
    let mut mesh = sandbox.read("scene.stl");
    mesh[96..100].copy_from_slice(&0.123f32.to_le_bytes());
    sandbox.write("scene.stl", mesh);
    assert!(flies(FALCON, "0.1"));
    let report = sandbox.json("out/bench.json");
    let folder = report["runs"][0]["folder"].as_str().unwrap();
    sandbox.write(&format!("out/{folder}/run.json"), "{");
    assert!(flies(FALCON, "0.1"));

    expect(sandbox.script(r#"cp "$0" rebuilt && echo >> rebuilt"#), 0);
    assert!(flies(sandbox.path("rebuilt").to_str().unwrap(), "0.1"));
}

#[test]
fn a_run_that_dies_stays_in_the_table_as_a_failure() {
    let sandbox = Sandbox::new();
    // Two seconds of processor time are plenty for the batch, but not for this flight.
    let script = r#"ulimit -c 0; ulimit -St 2; exec "$0" bench two_rooms --planners falcon --runs 1 --time-limit 80000 --set mission.auto_start=false --out out"#;
    let said = expect(sandbox.script(script), 1);
    let report = sandbox.json("out/bench.json");
    assert_eq!(report["runs"][0]["outcome"], "crashed");
    assert_says(report["runs"][0]["failure"].as_str().unwrap(), &["hung"]);
    assert_says(&said.stdout, &["0/1"]);
}
