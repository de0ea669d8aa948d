//! The TSPLIB instances, at the effort that the planner gets.

use std::{fs, path::PathBuf};

use super::{checked_cost, mean};
use crate::solver::{CostMatrix, solve_atsp, solve_sop};

const SEEDS: u64 = 3;

struct Instance {
    name: String,
    best_known: f64,
    rows: Vec<Vec<f64>>,
}

fn instances(extension: &str) -> Vec<Instance> {
    let folder =
        PathBuf::from(std::env::var_os("FALCON_TEST_DATA").expect("FALCON_TEST_DATA is unset"))
            .join("tsplib");
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let optima = read("optima.tsv");
    let lines = optima
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let instance = |fields: Vec<&str>| Instance {
        name: fields[0].into(),
        best_known: fields[1].parse().unwrap(),
        rows: full_matrix(&read(fields[0])),
    };
    lines
        .filter(|fields| fields[0].ends_with(extension))
        .map(instance)
        .collect()
}

fn full_matrix(text: &str) -> Vec<Vec<f64>> {
    let (_, section) = text.split_once("EDGE_WEIGHT_SECTION").unwrap();
    let numbers: Vec<f64> = section
        .split_whitespace()
        .map_while(|word| word.parse().ok())
        .collect();
    // SOP files repeat the dimension before the matrix.
    let size = numbers.len().isqrt();
    numbers[numbers.len() - size * size..]
        .chunks(size)
        .map(<[f64]>::to_vec)
        .collect()
}

/// A closed tour is an open path that ends at a copy of node 0, which is too costly to leave.
fn closed_tour_cost(Instance { rows, .. }: &Instance, seed: u64) -> f64 {
    let copy = rows.len();
    let cost = |from: usize, to: usize| {
        if from == copy {
            f64::INFINITY
        } else {
            rows[from][to % copy]
        }
    };
    let costs = CostMatrix::from_fn(copy + 1, cost);
    let path = solve_atsp(&costs, &[], seed);
    assert_eq!(path.last(), Some(&copy));
    checked_cost(&costs, &[], &path)
}

/// An entry of -1 says that its column comes before its row.
fn sop_cost(Instance { rows, .. }: &Instance, seed: u64) -> f64 {
    let entries = (0..rows.len()).flat_map(|row| (0..rows.len()).map(move |column| (column, row)));
    let pairs: Vec<_> = entries
        .filter(|&(column, row)| rows[row][column] < 0.0)
        .collect();
    let costs = CostMatrix::from_fn(rows.len(), |from, to| rows[from][to]);
    checked_cost(&costs, &pairs, &solve_sop(&costs, &pairs, seed))
}

fn mean_gap_percent(extension: &str, solve: fn(&Instance, u64) -> f64) -> f64 {
    let gap = |instance: &Instance| {
        let costs: Vec<f64> = (0..SEEDS).map(|seed| solve(instance, seed)).collect();
        assert!(
            costs.iter().all(|&cost| cost >= instance.best_known),
            "{} was misread",
            instance.name
        );
        let gap = 100.0 * (mean(&costs) / instance.best_known - 1.0);
        println!("{:14}{gap:.2}%", instance.name);
        gap
    };
    mean(&instances(extension).iter().map(gap).collect::<Vec<_>>())
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn atsp_is_within_one_percent_of_the_best_known() {
    let gap = mean_gap_percent(".atsp", closed_tour_cost);
    assert!(gap < 1.0, "{gap}%");
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn sop_is_within_two_percent_of_the_best_known() {
    let gap = mean_gap_percent(".sop", sop_cost);
    assert!(gap < 2.0, "{gap}%");
}
