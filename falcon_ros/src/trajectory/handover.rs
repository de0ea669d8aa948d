//! Lets a restarted trajectory node carry on the mission. The standby keeps the memory meanwhile.

use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Mission, MissionState};

use super::tuning::{MAX_TRAJECTORY_DURATION, STANDBY_PATIENCE};
use crate::convert::{self, mission::read_state};
use crate::runtime::{Node, Output, Queue, Worker};
use crate::topics;

pub struct Handover {
    memories: Output<msg::Handover>,
    memory: msg::Handover,
    /// Odometry jumped before the restart, and the operator has not yet accepted that.
    was_displaced: bool,
}

impl Handover {
    /// Gives `mission` the memory of the node before this one, if any, once its trajectory has been flown out.
    pub fn take_over(node: &Node, mission: &mut Mission) -> Result<Self> {
        let memories = node.output(topics::MEMORY)?;
        let memory = ask_standby(node)?.unwrap_or_default();
        if !memory.state.is_empty() {
            match restore(mission, &memory) {
                Ok(()) => wait_for_rest(node, convert::seconds(&memory.at_rest_from)),
                Err(error) => node.health.count("dropped handovers", error),
            }
        }
        Ok(Self {
            memories,
            was_displaced: memory.is_displaced,
            memory,
        })
    }

    /// `is_in_doubt` says that the autopilot contradicts odometry, by which nothing is then to be mapped.
    pub fn remember(&mut self, mission: &Mission, is_in_doubt: bool) {
        let (Some((home, started_at)), Some(trajectory)) =
            (mission.departure(), mission.trajectory())
        else {
            return;
        };
        let state = match mission.status().state {
            // These pass by themselves, and change nothing in what the operator asked for.
            MissionState::Waiting | MissionState::Holding => self.memory.state.clone(),
            // A goal is not remembered, and the vehicle must not explore instead.
            MissionState::Exploring if mission.goal().is_some() => {
                MissionState::Paused.name().into()
            }
            state => state.name().into(),
        };
        self.was_displaced &= matches!(
            mission.status().state,
            MissionState::Waiting | MissionState::Paused
        );
        let is_displaced = self.was_displaced || mission.is_displaced() || is_in_doubt;

        let memory = msg::Handover {
            state,
            home: convert::point(&home),
            started_at: convert::time(started_at),
            at_rest_from: convert::time(trajectory.end_time()),
            is_displaced,
        };
        if memory != self.memory {
            self.memory = memory;
            self.memories.send(self.memory.clone());
        }
    }
}

/// What the standby has kept. `None` if it is silent, or if no mission has started.
fn ask_standby(node: &Node) -> Result<Option<msg::Handover>> {
    let queue = Queue::new(&node.health);
    let worker = Worker::new(node, queue.clone());
    // The later ones are this node's own memories, passed back.
    let mut is_first = true;
    let topic = worker.on(topics::HANDOVER, move |queue, memory| {
        if is_first {
            queue.push(memory);
        }
        is_first = false;
    })?;
    node.health
        .set_problem(Some(format!("waiting for {topic}")));

    let start = Instant::now();
    let mut memory = None;
    while node.keeps_running() && memory.is_none() && start.elapsed() < STANDBY_PATIENCE {
        memory = queue.wait().last();
    }
    Ok(memory.filter(|memory| !memory.state.is_empty()))
}

fn wait_for_rest(node: &Node, at_rest_from: f64) {
    let problem = "waiting for the standby to bring the vehicle to rest";
    node.health.set_problem(Some(problem.into()));
    // Simulated time is zero until its first tick arrives.
    let is_in_motion =
        |now: f64| now == 0.0 || (0.0..MAX_TRAJECTORY_DURATION).contains(&(at_rest_from - now));
    while node.keeps_running() && is_in_motion(node.now()) {
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn restore(mission: &mut Mission, memory: &msg::Handover) -> Result<()> {
    let state = read_state(&memory.state)?;
    mission.set_departure(
        convert::read_point(&memory.home)?,
        convert::seconds(&memory.started_at),
    );
    mission.start();
    match state {
        MissionState::Exploring if !memory.is_displaced => {}
        MissionState::Returning if !memory.is_displaced => mission.return_home(),
        _ => mission.pause(),
    }
    Ok(())
}
