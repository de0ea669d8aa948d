//! Lets a restarted trajectory node carry on the mission. The standby keeps the memory meanwhile.

use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Mission, MissionState};

use crate::convert::{self, mission::read_state};
use crate::runtime::{Lane, Node, Output, Queue};
use crate::topics;

/// How long to wait for a standby that may not be running.
const STANDBY_PATIENCE: Duration = Duration::from_secs(5);
/// No trajectory lasts longer, s.
const MAX_WAIT: f64 = 120.0;

pub struct Handover {
    memories: Output<msg::Handover>,
    memory: msg::Handover,
    /// Odometry jumped before the restart, and the operator has not yet accepted that.
    was_displaced: bool,
}

impl Handover {
    /// Gives `mission` the memory of the node before this one, if any, once its trajectory has been flown out.
    pub fn take_over(node: &Node, mission: &mut Mission) -> Result<Self> {
        let queue = Queue::new(&node.health);
        let mut is_first = true;
        let topic = Lane::new(node, queue.clone()).on(topics::HANDOVER, move |queue, memory| {
            if std::mem::take(&mut is_first) {
                queue.push(memory);
            }
        })?;
        let memories = node.output(topics::MEMORY)?;
        node.health
            .set_problem(Some(format!("waiting for {topic}")));
        let (start, mut memory) = (Instant::now(), None);
        while node.keeps_running() && memory.is_none() && start.elapsed() < STANDBY_PATIENCE {
            memory = queue.wait().last();
        }
        let memory = memory
            .filter(|memory| !memory.state.is_empty())
            .unwrap_or_default();
        if !memory.state.is_empty()
            && node
                .health
                .count_failure("dropped handovers", restore(mission, &memory))
                .is_some()
        {
            node.health.set_problem(Some(
                "waiting for the standby to bring the vehicle to rest".into(),
            ));
            let at_rest_from = convert::seconds(&memory.at_rest_from);
            // Simulated time is zero until its first tick arrives.
            let is_in_motion =
                |now: f64| now == 0.0 || (0.0..MAX_WAIT).contains(&(at_rest_from - now));
            while node.keeps_running() && is_in_motion(node.now()) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        Ok(Self {
            memories,
            was_displaced: memory.is_displaced,
            memory,
        })
    }

    pub fn remember(&mut self, mission: &Mission) {
        let (Some((home, started_at)), Some(trajectory)) =
            (mission.departure(), mission.trajectory())
        else {
            return;
        };
        let state = match mission.status().state {
            // These pass by themselves, and change nothing in what the operator asked for.
            MissionState::Waiting | MissionState::Holding => self.memory.state.clone(),
            state => state.name().into(),
        };
        self.was_displaced &= matches!(
            mission.status().state,
            MissionState::Waiting | MissionState::Paused
        );
        let is_displaced = self.was_displaced || mission.is_displaced();
        let (started_at, at_rest_from) = (
            convert::time(started_at),
            convert::time(trajectory.end_time()),
        );
        let memory = msg::Handover {
            state,
            home: convert::point(&home),
            started_at,
            at_rest_from,
            is_displaced,
        };
        if memory != self.memory {
            self.memory = memory;
            self.memories.send(self.memory.clone());
        }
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
        _ if memory.is_displaced => mission.pause(),
        MissionState::Exploring => {}
        MissionState::Returning => mission.return_home(),
        _ => mission.pause(),
    }
    Ok(())
}
