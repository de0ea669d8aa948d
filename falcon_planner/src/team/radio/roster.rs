//! The newest beacon of each teammate, and what its silence means.

use super::beacon::Beacon;
use super::link::Message;
use super::refusal::Refusal;
use super::wire::Sender;
use crate::geometry::Vec3;
use crate::team::settings::Rules;
use crate::team::tuning::{LONGEST_TRAJECTORY, MOST_SESSIONS, RANGE_EDGE};

pub(crate) struct Teammate {
    pub sender: Sender,
    pub beacon: Beacon,
    /// On the link's clock.
    pub heard_at: f64,
    /// Whether its index is refused. Its claim is kept clear of, but it is neither echoed nor waited for.
    pub is_doubled: bool,
    /// Whether another session of it has been heard since. That may be a late packet, so separation takes no account of it.
    pub has_restarted: bool,
    /// Whether it was then so near that it cannot have left radio range unheard.
    is_due: bool,
    rules: Rules,
}

impl Teammate {
    /// As the operator counts.
    pub fn number(&self) -> u16 {
        u16::from(self.sender.index) + 1
    }

    pub fn is_in_contact(&self, time: f64) -> bool {
        time - self.heard_at <= self.rules.contact_time
    }

    /// Whether it has fallen silent within range: its computer or its radio has died.
    pub fn is_lost(&self, time: f64) -> bool {
        self.is_due && !self.is_in_contact(time)
    }

    /// For how long a lost teammate has surely been at rest, somewhere in its claim, s.
    pub fn at_rest_for(&self, time: f64) -> Option<f64> {
        let since = self.heard_at + self.rules.contact_time + LONGEST_TRAJECTORY;
        (self.is_due && time >= since).then_some(time - since)
    }
}

#[derive(Default)]
pub(crate) struct Roster {
    /// A vehicle that has restarted is here once for each session.
    pub teammates: Vec<Teammate>,
}

impl Roster {
    /// The teammates that are lost, and have not been heard to restart.
    pub fn lost(&self, time: f64) -> impl Iterator<Item = &Teammate> {
        self.teammates
            .iter()
            .filter(move |teammate| teammate.is_lost(time) && !teammate.has_restarted)
    }

    /// Takes in a beacon, with this vehicle at `position`. Returns it, unless a newer one has come before.
    pub fn hear(
        &mut self,
        mut message: Message<'_>,
        position: Option<Vec3>,
        rules: &Rules,
        time: f64,
    ) -> Result<Option<&Teammate>, Refusal> {
        let beacon = Beacon::read(&mut message.content).ok_or(Refusal::Malformed)?;
        let Message {
            sender, is_doubled, ..
        } = message;
        let mut known = self.teammates.iter();
        if known.any(|known| known.sender == sender && known.beacon.stamp >= beacon.stamp) {
            return message.refusal().map(|()| None);
        }

        self.teammates.retain(|known| known.sender != sender);
        let is_namesake = |known: &Teammate| known.sender.index == sender.index;
        let namesakes = self.teammates.iter_mut().filter(|known| is_namesake(known));
        if namesakes
            .map(|known| known.has_restarted |= !is_doubled)
            .count()
            >= MOST_SESSIONS
        {
            let stalest = self.teammates.iter().position(is_namesake);
            self.teammates.remove(stalest.unwrap_or(0));
        }

        let sure_range = rules.range - rules.speed * rules.contact_time - RANGE_EDGE;
        self.teammates.push(Teammate {
            sender,
            is_due: position.is_some_and(|own| (beacon.position - own).norm() < sure_range),
            beacon,
            heard_at: time,
            is_doubled,
            has_restarted: false,
            rules: *rules,
        });
        message.refusal()?;
        Ok(self.teammates.last())
    }
}
