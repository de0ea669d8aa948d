//! Changes parameters in flight. The vehicle stops first, under the old ones, since a trajectory was verified by
//! those: with a lower limit or a smaller box it might no longer be able to stop.

use anyhow::{Result, ensure};
use falcon_planner::{Aabb, Mission, Trajectory, Vec3};

use crate::changes::Changes;
use crate::parameters;
use crate::runtime::{Assignments, Node, Reply};
use crate::task::Task;
use crate::team::team_size;

pub struct Changer {
    changes: Changes,
    /// The change that waits for the vehicle to stop.
    pending: Option<(Assignments, Reply<Result<()>>)>,
    is_simulated: bool,
    is_in_team: bool,
}

impl Changer {
    pub fn new(node: &Node, task: &Task) -> Result<Self> {
        Ok(Self {
            changes: Changes::new(node, task)?,
            pending: None,
            is_simulated: parameters::SIMULATED.parsed(node)?,
            is_in_team: team_size(node)? > 1,
        })
    }

    /// The task that is in effect.
    pub fn task(&self) -> &Task {
        &self.changes.task
    }

    /// It is answered once it is in effect, or has been refused.
    pub fn request(
        &mut self,
        assignments: Assignments,
        reply: Reply<Result<()>>,
        mission: &Mission,
        now: f64,
    ) {
        match self.checked(&assignments, mission, now) {
            Ok(task) if task != self.changes.task => self.pending = Some((assignments, reply)),
            result => reply.send(result.map(drop)),
        }
    }

    /// Why the vehicle is to stop, if it is.
    pub fn reason_to_stop(&self) -> Option<String> {
        self.pending
            .as_ref()
            .map(|_| "stopping to take new settings".into())
    }

    /// The task, if it changes now.
    pub fn update(&mut self, mission: &Mission, now: f64) -> Option<&Task> {
        let is_at_rest = mission
            .trajectory()
            .is_none_or(|flown| is_at_rest(flown, now));
        let Some((assignments, reply)) = self.pending.take_if(|_| is_at_rest) else {
            return self.changes.follow();
        };
        match self.checked(&assignments, mission, now) {
            Ok(task) => {
                let task = self.changes.make(task);
                reply.send(Ok(()));
                Some(task)
            }
            Err(error) => {
                reply.send(Err(error));
                None
            }
        }
    }

    fn checked(&self, assignments: &Assignments, mission: &Mission, now: f64) -> Result<Task> {
        ensure!(
            !self.is_in_team,
            "a team's vehicles rely on each other's settings, so none can change in flight"
        );
        let old = &self.changes.task;
        let mut new = self.changes.with(assignments)?;
        new.task_box = on_grid(new.task_box, old);
        ensure!(
            new.task_box.size().min() > 0.0,
            "the box is thinner than a voxel"
        );
        ensure!(
            !self.is_simulated || new.task_box == old.task_box,
            "the simulator scores the scene's own box, so `box` cannot change"
        );

        if let Some(trajectory) = mission.trajectory() {
            check_holds(&new, old, "the vehicle", &trajectory.setpoint(now).position)?;
        }
        let rules = &new.settings.mission;
        if let Some((home, _)) = mission.departure()
            && (rules.return_home || rules.flight_time_budget > 0.0)
        {
            check_holds(&new, old, "home, to which the vehicle must return,", &home)?;
        }
        Ok(new)
    }
}

fn is_at_rest(trajectory: &Trajectory, now: f64) -> bool {
    let is_hover = trajectory
        .positions()
        .windows(2)
        .all(|pair| pair[0] == pair[1])
        && trajectory.yaws().windows(2).all(|pair| pair[0] == pair[1]);
    is_hover || trajectory.end_time() <= now
}

/// The box with its least corner moved in to the voxel grid. On a shifted grid, every wall would grow by a voxel.
fn on_grid(mut area: Aabb, task: &Task) -> Aabb {
    const ROUNDING: f64 = 1e-6;
    let (origin, size) = (task.task_box.min, task.settings.map.voxel_size);
    for axis in 0..3 {
        let voxels = (area.min[axis] - origin[axis]) / size;
        if (voxels - voxels.round()).abs() > ROUNDING {
            area.min[axis] = origin[axis] + voxels.ceil() * size;
        }
    }
    area
}

/// A place that is out of bounds already, such as the ground, may stay so.
fn check_holds(new: &Task, old: &Task, what: &str, place: &Vec3) -> Result<()> {
    let distance = |area: &Aabb| (area.clamp(place) - place).norm();
    let at = format!("({:.1}, {:.1}, {:.1})", place.x, place.y, place.z);
    ensure!(
        distance(&new.task_box) <= distance(&old.task_box),
        "the box would no longer hold {what} at {at}"
    );

    let vehicle = &new.settings.vehicle;
    let mut added = new
        .settings
        .map
        .no_fly_boxes
        .iter()
        .filter(|area| !old.settings.map.no_fly_boxes.contains(area));
    ensure!(
        added.all(|area| distance(area) >= vehicle.radius + vehicle.tracking_margin),
        "a no-fly box would touch {what} at {at}"
    );
    Ok(())
}
