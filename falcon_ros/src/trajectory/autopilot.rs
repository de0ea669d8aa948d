//! Keeps the mission in step with the controller: who is flying, and in which frame.

use anyhow::{Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Mission, Odometry, Pose, Settings};

use super::alignment::{Alignment, Guidance};
use super::commands::is_under_way;
use super::controller::Controller;
use super::event::Event;
use super::pilot::{Control, Pilot};
use super::tuning::ALIGNMENT_PERIOD;
use crate::odometry::{Estimate, OdometryInput};
use crate::runtime::{Node, Output, Queue, Throttle, Worker};
use crate::{parameters, topics};

pub struct Autopilot {
    pilot: Pilot,
    control: Control,
    /// With the topic of the autopilot's odometry. `None` if the controller flies by the map's odometry.
    alignment: Option<(Alignment, String)>,
    odometry_stamp: f64,
    odometry_timeout: f64,
    alignments: Output<msg::Alignment>,
    sent: Option<msg::Alignment>,
    sending: Throttle,
}

impl Autopilot {
    pub fn new(
        node: &Node,
        settings: &Settings,
        pilot: Pilot,
        odometry: &OdometryInput,
        inputs: &Worker<Queue<Event>>,
    ) -> Result<Self> {
        ensure!(
            pilot.controller != Controller::Px4ctrl
                || parameters::ODOMETRY_ORIGIN.mount(node)?.is_none(),
            "px4ctrl flies in the estimator's own frame, so `odometry_origin` cannot be set"
        );
        let mut alignment = None;
        if let Some(estimator) = pilot.controller.own_estimator()
            && let own = OdometryInput::of_autopilot(node, estimator)
            && !own.is_same_as(odometry, node)?
        {
            let topic = own.listen(inputs, |queue, estimate| {
                queue.push(Event::AutopilotOdometry(estimate))
            })?;
            alignment = Some((Alignment::new(settings.vehicle.max_acceleration), topic));
        }
        Ok(Self {
            pilot,
            control: Control::Unknown,
            alignment,
            odometry_stamp: f64::NEG_INFINITY,
            odometry_timeout: settings.mission.odometry_timeout,
            alignments: node.output(topics::ALIGNMENT)?,
            sent: None,
            sending: Throttle::every(ALIGNMENT_PERIOD),
        })
    }

    /// Takes in the odometry that the map is built on.
    pub fn odometry(&mut self, odometry: &Odometry) {
        self.odometry_stamp = odometry.stamp;
        if let Some((alignment, _)) = &mut self.alignment {
            alignment.estimator_odometry(odometry);
        }
    }

    pub fn own_odometry(&mut self, estimate: &Estimate) {
        if let Some((alignment, _)) = &mut self.alignment {
            alignment.autopilot_odometry(&estimate.odometry, estimate.is_reset);
        }
    }

    pub fn set_settings(&mut self, settings: &Settings) {
        if let Some((alignment, _)) = &mut self.alignment {
            alignment.deceleration = settings.vehicle.max_acceleration;
        }
    }

    pub fn has_parted(&self) -> bool {
        self.alignment
            .as_ref()
            .is_some_and(|(alignment, _)| alignment.has_parted())
    }

    /// Accepts that the estimates have parted.
    pub fn realign(&mut self) {
        if let Some((alignment, _)) = &mut self.alignment {
            alignment.realign();
        }
    }

    /// Tells the mission who is flying, and returns why it must not, if so.
    pub fn supervise(&mut self, mission: &mut Mission, now: f64) -> Option<String> {
        self.control = self.pilot.control(now);
        let is_piloted = self.control != Control::Commands;
        mission.set_piloted(is_piloted);
        let Some((alignment, topic)) = &mut self.alignment else {
            return self.pilot.problem(now);
        };

        let is_in_motion = mission
            .trajectory()
            .is_some_and(|flown| flown.end_time() > now);
        let is_streamed =
            self.pilot.controller.needs_stream() || is_under_way(mission) || is_in_motion;
        let had_parted = alignment.has_parted();
        alignment.update(!is_piloted && is_streamed);
        if mission.is_displaced() && !is_piloted && is_streamed && !alignment.has_parted() {
            alignment.stop("odometry jumped, so the map may not fit");
        }
        if alignment.has_parted() && !had_parted {
            mission.pause();
        }
        if is_piloted {
            alignment.realign();
        }

        let is_fresh = |stamp: f64| now - stamp <= self.odometry_timeout;
        let is_compared =
            alignment.guidance() != Guidance::Nothing && is_fresh(alignment.compared_at());
        // The mission has its own words for a lack of its own odometry.
        let lack = (is_fresh(self.odometry_stamp) && !is_compared).then(|| {
            format!(
                "no recent odometry from the autopilot on {topic}, in whose frame setpoints must be"
            )
        });
        self.pilot.problem(now).or(alignment.problem()).or(lack)
    }

    /// What to send to the controller. It also tells the mission and the standby.
    pub fn guide(&mut self, mission: &mut Mission, now: f64) -> Guidance {
        let (mut guidance, known_at) = match &self.alignment {
            Some((alignment, _)) => (alignment.guidance(), alignment.compared_at()),
            None => (Guidance::Trajectory(Pose::identity()), self.odometry_stamp),
        };
        // The pilot has flown on since, and would hand over to a hover far behind.
        if self.control != Control::Commands && now - known_at > self.odometry_timeout {
            guidance = Guidance::Nothing;
        }

        let is_sent = self.pilot.controller.needs_stream() || mission.departure().is_some();
        mission.set_obeyed(is_sent && matches!(guidance, Guidance::Trajectory(_)));

        let message = guidance.message();
        let is_news = self.sent.as_ref().is_none_or(|sent| {
            sent.is_known != message.is_known || (*sent != message && self.sending.is_due())
        });
        if is_news {
            self.sent = Some(message.clone());
            self.alignments.send(message);
        }
        guidance
    }
}
