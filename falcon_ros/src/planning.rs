//! The planning node: surveys in, plans out. It also stands by for the trajectory node.

use std::process::ExitCode;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Plan, Planner};

use crate::convert::{mission, planning, seconds};
use crate::display::PlanDisplay;
use crate::mirror::{MapEvent, Mirror};
use crate::runtime::{Lane, Node, Queue, timed};
use crate::task::Task;
use crate::trajectory::standby;
use crate::{parameters, topics};

enum Event {
    Map(MapEvent),
    Survey(msg::Survey),
    Bspline(msg::Bspline),
    Status(msg::Status),
}

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let mut planner = Planner::named(
        &parameters::PLANNER.text(node)?,
        &task.settings,
        parameters::SEED.parsed(node)?,
    )?;
    let frame = parameters::FRAME.text(node)?;
    standby::start(node, &frame)?;
    let queue = Queue::new(&node.health);
    let inputs = Lane::new(node, queue.clone());
    let mut mirror = Mirror::new(node, &task, &inputs, Event::Map)?;
    let survey_topic = inputs.forward(topics::SURVEY, Event::Survey)?;
    let bspline_topic = inputs.forward(topics::BSPLINE, Event::Bspline)?;
    let status_topic = inputs.forward(topics::STATUS, Event::Status)?;
    let plans = node.output(topics::PLAN)?;
    let mut display = PlanDisplay::new(node, &frame)?;

    let health = &node.health;
    let (mut trajectory, mut status, mut plan, mut has_survey) =
        (None, None, Plan::default(), false);
    let mut newest_survey = None;
    while node.keeps_running() {
        for event in queue.wait() {
            match event {
                Event::Map(event) => drop(mirror.handle(event)),
                Event::Survey(message) => newest_survey = Some(message),
                // The standby counts those that are malformed.
                Event::Bspline(message) => {
                    trajectory = mission::read_bspline(&message).ok().or(trajectory)
                }
                Event::Status(message) => {
                    status = health
                        .count_failure("dropped statuses", mission::read_status(&message))
                        .or(status);
                }
            }
        }
        has_survey |= newest_survey.is_some();
        // A survey may overtake the delta that it describes.
        let is_mapped = |survey: &mut msg::Survey| {
            mirror.has_map() && mirror.map.stamp() + 1e-4 >= seconds(&survey.stamp)
        };
        if let (Some(trajectory), Some(status)) = (&trajectory, &status)
            && let Some(message) = newest_survey.take_if(is_mapped)
            && let Some(survey) =
                health.count_failure("dropped surveys", planning::read_survey(&message))
        {
            let compute_ms;
            (plan, compute_ms) =
                timed(|| planner.plan(&mut mirror.map, &survey, trajectory, status));
            plans.send(planning::plan(&plan, message.compute_ms, compute_ms));
        }
        let inputs = [
            (has_survey, &survey_topic),
            (trajectory.is_some(), &bspline_topic),
            (status.is_some(), &status_topic),
        ];
        let missing = inputs.into_iter().find(|(has_come, _)| !has_come);
        health.set_problem(
            mirror
                .problem()
                .or(missing.map(|(_, topic)| format!("waiting for {topic}"))),
        );
        display.show(&plan);
    }
    Ok(ExitCode::SUCCESS)
}
