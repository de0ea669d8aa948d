//! The decomposition node: map deltas in; zones, their graph, frontiers and viewpoints out.

use std::process::ExitCode;

use anyhow::Result;
use falcon_planner::{Survey, Surveyor};

use crate::changes::Changes;
use crate::display::PreprocessingDisplay;
use crate::map_replica::{MapEvent, MapReplica};
use crate::odometry::OdometryInput;
use crate::runtime::{Newest, Node, Queue, Worker, timed};
use crate::task::Task;
use crate::tuning::STAMP_SLACK;
use crate::{convert, parameters, topics};

/// Whether a map of that stamp starts an iteration. The clock may have been set back since the previous one.
pub(crate) fn is_iteration_due(previous: f64, stamp: f64, period: f64) -> bool {
    (stamp - previous).abs() >= period - STAMP_SLACK
}

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };

    let mut changes = Changes::new(node, &task)?;
    let queue = Queue::<MapEvent>::new(&node.health);
    let inputs = Worker::new(node, queue.clone());
    let mut replica = MapReplica::new(node, &task, &inputs, |event| event)?;
    let odometry = OdometryInput::new(node)?;
    // Only the newest position matters, so odometry does not wake the loop.
    let newest_position = Newest::new();
    let position = newest_position.clone();
    let odometry_topic = odometry.listen(&inputs, move |_, estimate| {
        position.put(estimate.odometry.position())
    })?;
    let results = node.output(topics::SURVEY)?;
    let mut display = PreprocessingDisplay::new(node, &parameters::FRAME.text(node)?)?;

    let mut preprocessor = Surveyor::new(&task.settings);
    let mut result = Survey {
        stamp: f64::NEG_INFINITY,
        ..Survey::default()
    };
    let mut vehicle = None;
    let period = task.settings.planning.period;
    while node.keeps_running() {
        if let Some(task) = changes.follow() {
            replica.change(task)?;
            preprocessor = Surveyor::new(&task.settings);
        }
        for event in queue.wait() {
            replica.handle(event);
        }
        vehicle = newest_position.take().or(vehicle);

        if let Some(vehicle) = vehicle
            && replica.has_map()
            && is_iteration_due(result.stamp, replica.map.stamp(), period)
        {
            let compute_ms;
            (result, compute_ms) = timed(|| preprocessor.survey(&replica.map, vehicle));
            results.send(convert::planning::preprocessing(&result, compute_ms));
        }

        node.health.set_problem(match vehicle {
            None => Some(format!("waiting for odometry on {odometry_topic}")),
            Some(_) => replica.problem(),
        });
        display.show(&result);
    }
    Ok(ExitCode::SUCCESS)
}
