//! Who flies the commands.

use std::str::FromStr;

use anyhow::{Result, bail};
use falcon_planner::input::OdometryPreset;

use crate::odometry::Estimator;

#[derive(Clone, Copy, PartialEq)]
pub enum Controller {
    /// Whoever reads `planning/pos_cmd`.
    Falcon,
    Px4ctrl,
    /// PX4 through MAVROS.
    Mavros,
    /// PX4 over uXRCE-DDS.
    Px4,
    /// ArduPilot Copter through MAVROS.
    Ardupilot,
}

impl FromStr for Controller {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "falcon" => Self::Falcon,
            "px4ctrl" => Self::Px4ctrl,
            "mavros" => Self::Mavros,
            "px4" => Self::Px4,
            "ardupilot" => Self::Ardupilot,
            _ => bail!("choose from falcon, mavros, px4, ardupilot, px4ctrl"),
        })
    }
}

impl Controller {
    /// The estimate in whose frame it takes setpoints, if it has one of its own.
    pub fn own_estimator(self) -> Option<Estimator> {
        match self {
            Self::Mavros | Self::Ardupilot => Some(Estimator::Ros(OdometryPreset::Mavros)),
            Self::Px4 => Some(Estimator::Px4),
            Self::Falcon | Self::Px4ctrl => None,
        }
    }

    /// Whether it needs setpoints in order to hover. The others hover, take off and land only without them.
    pub fn needs_stream(self) -> bool {
        matches!(self, Self::Mavros | Self::Px4)
    }
}
