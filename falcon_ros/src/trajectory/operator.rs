//! The operator's requests, and the pilot's switch.

use anyhow::Result;

use super::commands::Controller;
use super::event::{Event, Request};
use crate::runtime::{Node, Queue, Worker, dynamic};
use crate::{parameters, topics};

pub fn listen(node: &Node, inputs: &Worker<Queue<Event>>, queue: &Queue<Event>) -> Result<()> {
    // Only the click counts: rviz2 sends z = 0, which is no place to fly to.
    inputs.forward(topics::GOAL, |_| Event::Request(Request::Start, None))?;
    let services = Worker::new(node, queue.clone());
    for (name, request) in [
        ("start", Request::Start),
        ("pause", Request::Pause),
        ("return_home", Request::ReturnHome),
    ] {
        let answer =
            move |queue: &Queue<Event>| queue.ask(|reply| Event::Request(request, Some(reply)));
        services.serve(&format!("exploration/{name}"), answer)?;
    }
    Ok(())
}

/// Calls back with whether a pilot flies the vehicle, and returns what to assume until then.
pub fn watch_pilot<State: Send + Sync>(
    node: &Node,
    worker: &Worker<State>,
    on_news: fn(&mut State, bool),
) -> Result<bool> {
    if parameters::CONTROLLER.parsed::<Controller>(node)? != Controller::Mavros {
        worker.on(topics::PILOTED, move |state, message| {
            on_news(state, message.data)
        })?;
        return Ok(false);
    }

    worker.on_optional(topics::MAVROS_STATE, move |state, message| {
        let message = message.view();
        let is_offboard = dynamic::text(&message, "mode").is_ok_and(|mode| mode == "OFFBOARD");
        let is_ready = ["connected", "armed"]
            .iter()
            .all(|name| dynamic::flag(&message, name).unwrap_or(false));
        on_news(state, !(is_offboard && is_ready));
    })?;
    Ok(true)
}
