//! The operator's requests.

use anyhow::{Context, Result, ensure};
use falcon_planner::input::checked_pose;
use falcon_planner::{Map, Mission, Vec3, Waypoint, heading};
use geometry_msgs::msg::PoseStamped;

use super::autopilot::Autopilot;
use super::event::{Event, Request, Scope};
use super::tuning::CHANGE_PATIENCE;
use crate::runtime::{Node, Queue, Worker};
use crate::topics;

pub fn listen(node: &Node, inputs: &Worker<Queue<Event>>, queue: &Queue<Event>) -> Result<()> {
    // Only the click counts: rviz2 sends z = 0, which is no place to fly to.
    inputs.forward(topics::GOAL, |_| {
        Event::Request(Request::Start, Scope::Vehicle, None)
    })?;
    inputs.forward(topics::GO_TO, Event::GoTo)?;

    let asker = queue.clone();
    node.table.setter.get_or_init(|| {
        Box::new(move |assignments| {
            asker.ask_within(CHANGE_PATIENCE, |reply| Event::Change(assignments, reply))?
        })
    });

    let services = Worker::new(node, queue.clone());
    for (name, request) in [
        ("start", Request::Start),
        ("pause", Request::Pause),
        ("return_home", Request::ReturnHome),
    ] {
        for (folder, scope) in [("exploration", Scope::Vehicle), ("team", Scope::Team)] {
            let answer = move |queue: &Queue<Event>| {
                queue.ask(|reply| Event::Request(request, scope, Some(reply)))?
            };
            services.serve(&format!("{folder}/{name}"), answer)?;
        }
    }
    Ok(())
}

/// A request that is refused changes nothing.
pub fn request(
    request: Request,
    mission: &mut Mission,
    autopilot: &mut Autopilot,
    now: f64,
) -> Result<()> {
    if request != Request::Pause {
        autopilot.check_airborne(now)?;
        autopilot.end_take_off();
        autopilot.realign();
    }
    request.apply(mission);
    Ok(())
}

/// Sends the vehicle to a pose in the odometry's frame, whose name is `frame`.
pub fn go_to(
    mission: &mut Mission,
    map: &Map,
    goal: &PoseStamped,
    frame: &str,
    now: f64,
) -> Result<()> {
    let (at, turn) = (&goal.pose.position, &goal.pose.orientation);
    let mut send = || {
        let given = goal.header.frame_id.trim_start_matches('/');
        ensure!(
            given.is_empty() || given == frame,
            "it is in the frame `{given}`, not `{frame}`"
        );

        let mut position = Vec3::new(at.x, at.y, at.z);
        if at.z == 0.0 {
            let trajectory = mission
                .trajectory()
                .context("with no odometry, there is no height to keep")?;
            position.z = map.task_box().clamp(&trajectory.setpoint(now).position).z;
        }
        // An orientation of all zeros leaves the yaw open.
        let turn = [turn.x, turn.y, turn.z, turn.w];
        let pose = (turn != [0.0; 4])
            .then(|| checked_pose([0.0; 3], turn))
            .transpose()?;
        let yaw = pose.map(|pose| heading(&(pose * Vec3::x())));
        Ok(mission.go_to(map, Waypoint { position, yaw })?)
    };
    send().with_context(|| {
        format!(
            "refused the goal at ({:.1}, {:.1}, {:.1})",
            at.x, at.y, at.z
        )
    })
}
