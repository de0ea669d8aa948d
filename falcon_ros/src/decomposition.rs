//! The decomposition node: map deltas in; zones, their graph, frontiers and viewpoints out.

use std::process::ExitCode;

use anyhow::Result;
use falcon_planner::{Survey, Surveyor};

use crate::display::SurveyDisplay;
use crate::mirror::{MapEvent, Mirror};
use crate::odometry::OdometryInput;
use crate::runtime::{Lane, Newest, Node, Queue, timed};
use crate::task::Task;
use crate::{convert, parameters, topics};

/// Frames come with jitter, so one that is this much early still starts an iteration, s.
const STAMP_SLACK: f64 = 0.015;

/// Whether a map of that stamp is to be surveyed. The clock may have been set back since the last survey.
pub(crate) fn is_survey_due(surveyed: f64, stamp: f64, period: f64) -> bool {
    (stamp - surveyed).abs() >= period - STAMP_SLACK
}

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let queue = Queue::<MapEvent>::new(&node.health);
    let inputs = Lane::new(node, queue.clone());
    let mut mirror = Mirror::new(node, &task, &inputs, |event| event)?;
    // Only the newest position matters, so odometry does not wake the loop.
    let (mut odometry, position) = (OdometryInput::new(node)?, Newest::new());
    let newest_position = position.clone();
    let odometry_topic = inputs.on(topics::ODOMETRY, move |_, message| {
        if let Ok(odometry) = odometry.read(&message) {
            position.put(odometry.position());
        }
    })?;
    let surveys = node.output(topics::SURVEY)?;
    let mut display = SurveyDisplay::new(node, &parameters::FRAME.text(node)?)?;

    let mut surveyor = Surveyor::new(&task.settings);
    let (mut survey, mut vehicle) = (
        Survey {
            stamp: f64::NEG_INFINITY,
            ..Survey::default()
        },
        None,
    );
    while node.keeps_running() {
        for event in queue.wait() {
            mirror.handle(event);
        }
        vehicle = newest_position.take().or(vehicle);
        let is_due = is_survey_due(
            survey.stamp,
            mirror.map.stamp(),
            task.settings.planning.period,
        );
        if let Some(vehicle) = vehicle.filter(|_| mirror.has_map() && is_due) {
            let compute_ms;
            (survey, compute_ms) = timed(|| surveyor.survey(&mut mirror.map, vehicle));
            surveys.send(convert::planning::survey(&survey, compute_ms));
        }
        let no_odometry = vehicle
            .is_none()
            .then(|| format!("waiting for odometry on {odometry_topic}"));
        node.health
            .set_problem(no_odometry.or_else(|| mirror.problem()));
        display.show(&survey);
    }
    Ok(ExitCode::SUCCESS)
}
