//! The planning node: preprocessing results in, plans out. It also stands by for the trajectory node.

use std::process::ExitCode;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Plan, Planner, Replanner, Status, Trajectory, Vec3};

use crate::changes::Changes;
use crate::convert::{mission, planning, read_point, seconds};
use crate::display::PlanDisplay;
use crate::map_replica::{MapEvent, MapReplica};
use crate::runtime::{Health, Node, Queue, Worker, timed};
use crate::task::Task;
use crate::team::Radio;
use crate::towards::Towards;
use crate::trajectory::standby;
use crate::{parameters, topics};

enum Event {
    Map(MapEvent),
    Preprocessing(msg::Survey),
    Bspline(msg::Bspline),
    Status(msg::Status),
    Goal(msg::Goal),
}

/// Allows for the rounding of a stamp in a message, s.
const SAME_INSTANT: f64 = 1e-4;

/// The newest of each of the planner's inputs.
struct Inputs {
    replica: MapReplica,
    /// Not yet planned on.
    preprocessing: Option<msg::Survey>,
    has_had_preprocessing: bool,
    trajectory: Option<Trajectory>,
    status: Option<Status>,
    goal: Option<Vec3>,
    preprocessing_topic: String,
    bspline_topic: String,
    status_topic: String,
    health: Health,
}

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let name = parameters::PLANNER.text(node)?;
    let seed = parameters::SEED.parsed(node)?;
    let mut planner = Planner::named(&name, &task.settings, seed)?;
    let mut radio = Radio::behind_antenna(node)?;
    if let Some(radio) = &radio {
        planner.join(&task.settings, task.task_box, &radio.new_session())?;
    }
    let mut changes = Changes::new(node, &task)?;
    let frame = parameters::FRAME.text(node)?;
    standby::start(node, &frame)?;

    let queue = Queue::new(&node.health);
    let mut inputs = Inputs::subscribe(node, &task, &queue)?;
    let plans = node.output(topics::PLAN)?;
    let mut display = PlanDisplay::new(node, &frame)?;

    let mut plan = Plan::default();
    while node.keeps_running() {
        let former_goal = inputs.goal;
        for event in queue.wait() {
            inputs.handle(event);
        }

        // What a planner has given up, it gave up for another task or goal.
        if changes.follow().is_some() || inputs.goal != former_goal {
            inputs.replica.change(&changes.task)?;
            let settings = &changes.task.settings;
            planner = match inputs.goal {
                Some(goal) => Planner::new(Box::new(Replanner::new(Towards(goal))), settings),
                None => Planner::named(&name, settings, seed)?,
            };
            if let Some(radio) = &radio {
                planner.join(settings, changes.task.task_box, &radio.new_session())?;
            }
        }

        if let Some(radio) = &mut radio {
            radio.receive(|packet| planner.receive(packet, node.now()));
            radio.send(planner.transmit(node.now()));
        }

        if let Some(message) = inputs.take_ready_preprocessing()
            && let Some(result) = node
                .health
                .count_failure("dropped surveys", planning::read_preprocessing(&message))
            && let (Some(trajectory), Some(status)) = (&inputs.trajectory, &inputs.status)
        {
            let compute_ms;
            (plan, compute_ms) =
                timed(|| planner.plan(&inputs.replica.map, &result, trajectory, status));
            // Past the end, the planner repeats its last plan. Whoever waits for this iteration needs its stamp.
            if plan.stamp != result.stamp {
                plan = Plan {
                    stamp: result.stamp,
                    ..Plan::default()
                };
            }
            plans.send(planning::plan(&plan, message.compute_ms, compute_ms));
        }

        node.health.set_problem(inputs.problem());
        display.show(&plan);
    }
    Ok(ExitCode::SUCCESS)
}

impl Inputs {
    fn subscribe(node: &Node, task: &Task, queue: &Queue<Event>) -> Result<Self> {
        let worker = Worker::new(node, queue.clone());
        worker.forward(topics::ACTIVE_GOAL, Event::Goal)?;
        Ok(Self {
            replica: MapReplica::new(node, task, &worker, Event::Map)?,
            preprocessing: None,
            has_had_preprocessing: false,
            trajectory: None,
            status: None,
            goal: None,
            preprocessing_topic: worker.forward(topics::SURVEY, Event::Preprocessing)?,
            bspline_topic: worker.forward(topics::BSPLINE, Event::Bspline)?,
            status_topic: worker.forward(topics::STATUS, Event::Status)?,
            health: node.health.clone(),
        })
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Map(event) => {
                self.replica.handle(event);
            }
            Event::Preprocessing(message) => {
                self.preprocessing = Some(message);
                self.has_had_preprocessing = true;
            }
            Event::Bspline(message) => {
                // The standby counts those that are malformed.
                if let Ok(trajectory) = mission::read_bspline(&message) {
                    self.trajectory = Some(trajectory);
                }
            }
            Event::Goal(goal) => {
                self.goal = read_point(&goal.position).ok().filter(|_| goal.is_set)
            }
            Event::Status(message) => match mission::read_status(&message) {
                Ok(status) => self.status = Some(status),
                Err(error) => self.health.count("dropped statuses", error),
            },
        }
    }

    /// The waiting preprocessing result, once all else that a plan needs has come.
    fn take_ready_preprocessing(&mut self) -> Option<msg::Survey> {
        let stamp = seconds(&self.preprocessing.as_ref()?.stamp);
        // A result may overtake the delta that it describes.
        let is_mapped = self.replica.has_map() && self.replica.map.stamp() + SAME_INSTANT >= stamp;
        // One from before the map's first delta may describe another box. The clock may have been set back since.
        let first_stamp = self.replica.first_stamp;
        let is_outdated =
            stamp + SAME_INSTANT < first_stamp && first_stamp <= self.replica.map.stamp();
        if is_mapped && !is_outdated && self.trajectory.is_some() && self.status.is_some() {
            self.preprocessing.take()
        } else {
            None
        }
    }

    fn problem(&self) -> Option<String> {
        if let Some(problem) = self.replica.problem() {
            return Some(problem);
        }
        let missing = if !self.has_had_preprocessing {
            &self.preprocessing_topic
        } else if self.trajectory.is_none() {
            &self.bspline_topic
        } else if self.status.is_none() {
            &self.status_topic
        } else {
            return None;
        };
        Some(format!("waiting for {missing}"))
    }
}
