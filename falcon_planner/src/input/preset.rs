//! The estimators whose odometry can be read.

/// The estimator that the odometry comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OdometryPreset {
    /// The twist is in the body frame, as `nav_msgs/Odometry` defines it.
    #[default]
    Standard,
    /// The twist is in the world frame.
    VinsFusion,
    /// The twist is in the body frame.
    OpenVins,
    /// The twist is in the body frame.
    Mavros,
    /// The twist is never filled in, so velocity is taken from the positions.
    FastLio,
}

impl OdometryPreset {
    /// Every preset.
    pub const ALL: [Self; 5] = [
        Self::Standard,
        Self::VinsFusion,
        Self::OpenVins,
        Self::Mavros,
        Self::FastLio,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::VinsFusion => "vins_fusion",
            Self::OpenVins => "openvins",
            Self::Mavros => "mavros",
            Self::FastLio => "fast_lio",
        }
    }
}
