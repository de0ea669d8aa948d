//! Keeps the mission in step with the controller: who is flying, and in which frame.

use anyhow::{Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{
    Map, Mission, MissionState, Odometry, Pose, Settings, Trajectory, wrap_angle,
};

use super::alignment::{Alignment, Fit};
use super::commands::is_under_way;
use super::controller::Controller;
use super::event::Event;
use super::guidance::{Guidance, yaw_of};
use super::pilot::{Control, Pilot};
use super::stop::Stop;
use super::tuning::ALIGNMENT_PERIOD;
use crate::odometry::{Estimate, OdometryInput};
use crate::runtime::{Node, Output, Queue, Throttle, Worker};
use crate::{parameters, topics};

pub struct Autopilot {
    pilot: Pilot,
    control: Control,
    /// With the topic of the autopilot's odometry. `None` if the controller flies by the map's odometry.
    alignment: Option<(Alignment, String)>,
    /// What the controller was sent last, in the map's frame. A jump in odometry moves the mission's at once.
    flown: Option<Trajectory>,
    /// While the estimates have parted; with whether it keeps the margin.
    stop: Option<(Stop, bool)>,
    /// Whether the vehicle has been on the ground since the operator last sent it anywhere.
    was_grounded: bool,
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
        let origin = parameters::ODOMETRY_ORIGIN.mount(node)?.unwrap_or_default();
        ensure!(
            pilot.controller != Controller::Px4ctrl || origin == Pose::identity(),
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
            alignment = Some((Alignment::new(), topic));
        }
        Ok(Self {
            pilot,
            control: Control::Unknown,
            alignment,
            flown: None,
            stop: None,
            was_grounded: false,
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

    pub fn has_parted(&self) -> bool {
        self.alignment
            .as_ref()
            .is_some_and(|(alignment, _)| alignment.has_parted())
    }

    /// Refuses to fly anywhere from the ground, since the first setpoint would cancel the take-off.
    pub fn check_airborne(&self, now: f64) -> Result<()> {
        ensure!(
            self.pilot.control(now) != Control::Grounded,
            "the vehicle is on the ground: take off first"
        );
        Ok(())
    }

    /// The operator has sent the vehicle somewhere.
    pub fn end_take_off(&mut self) {
        self.was_grounded = false;
    }

    /// Accepts that the estimates have parted.
    pub fn realign(&mut self) {
        if let Some((alignment, _)) = &mut self.alignment {
            alignment.realign();
        }
        if !self.has_parted() {
            self.stop = None;
        }
    }

    /// What the mission's status leaves out.
    pub fn remark(&self, mission: &Mission) -> Option<&'static str> {
        if self.was_grounded && mission.status().state == MissionState::Paused {
            return Some("after the take-off, start again");
        }
        let (_, is_clear) = self.stop.as_ref()?;
        (!is_clear).then_some("no stop kept the margin to the obstacles")
    }

    /// Tells the mission who is flying, and returns why it must not, if so.
    pub fn supervise(&mut self, mission: &mut Mission, map: &Map, now: f64) -> Option<String> {
        self.control = self.pilot.control(now);
        // A take-off is in GUIDED too, so only the operator can say that it is over.
        self.was_grounded |= self.control == Control::Grounded;
        let is_piloted = self.control != Control::Commands || self.was_grounded;
        mission.set_piloted(is_piloted);
        let Some((alignment, topic)) = &mut self.alignment else {
            return self.pilot.problem(now);
        };

        let is_in_motion = mission
            .trajectory()
            .is_some_and(|flown| flown.end_time() > now);
        let is_streamed =
            self.pilot.controller.needs_stream() || is_under_way(mission) || is_in_motion;
        let (had_parted, has_jumped) = (alignment.has_parted(), alignment.has_jumped());
        alignment.update(!is_piloted && is_streamed);
        if mission.is_displaced() && !is_piloted && is_streamed && !alignment.has_parted() {
            alignment.part("odometry jumped, so the map may not fit");
        }
        if alignment.has_parted() && !had_parted {
            mission.pause();
        }
        if is_piloted {
            alignment.realign();
        }

        let is_fresh = |stamp: f64| now - stamp <= self.odometry_timeout;
        let is_compared = alignment.fit() != Fit::Unknown && is_fresh(alignment.compared_at());
        // The mission has its own words for a lack of its own odometry.
        let lack = (is_fresh(self.odometry_stamp) && !is_compared).then(|| {
            format!(
                "no recent odometry from the autopilot on {topic}, in whose frame setpoints must be"
            )
        });
        let problem = self.pilot.problem(now).or(alignment.problem()).or(lack);
        self.update_stop(mission, map, has_jumped || is_piloted, now);
        problem
    }

    /// Makes the stop when the estimates part, and lays it anew if a jump or a pilot has moved the vehicle off it.
    fn update_stop(&mut self, mission: &Mission, map: &Map, was_moved: bool, now: f64) {
        let alignment = self.alignment.as_ref().map(|(alignment, _)| alignment);
        let (Some(Fit::Parted(frame)), Some(flown)) = (alignment.map(Alignment::fit), &self.flown)
        else {
            self.stop = None;
            return;
        };
        let is_new = self.stop.is_none();
        let (stop, _) = self.stop.get_or_insert_with(|| {
            let (trajectory, is_clear) = mission.stop_of(flown, map, now);
            let yaw = wrap_angle(flown.setpoint(now).yaw + yaw_of(&frame));
            (Stop::new(trajectory, frame, yaw), is_clear)
        });
        if (is_new || was_moved)
            && let Some(vehicle) = alignment.and_then(Alignment::autopilot)
            && now - vehicle.stamp <= self.odometry_timeout
        {
            stop.lay_from(&vehicle, now);
        }
    }

    /// What to send to the controller. It also tells the mission and the standby.
    pub fn guide(&mut self, mission: &mut Mission, now: f64) -> Guidance {
        let (mut guidance, known_at) = match &self.alignment {
            Some((alignment, _)) => {
                if self.flown.as_ref().map(Trajectory::id)
                    != mission.trajectory().map(Trajectory::id)
                {
                    self.flown = mission.trajectory().cloned();
                }
                let guidance = match (alignment.fit(), &self.stop) {
                    (_, Some((stop, _))) => Guidance::Stop(stop.clone()),
                    (Fit::Aligned(frame), _) => Guidance::Trajectory(frame),
                    _ => Guidance::Nothing,
                };
                (guidance, alignment.compared_at())
            }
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
