//! What a frontier shows from one point.

use crate::geometry::{Vec3, heading, wrap_angle};
use crate::map::Map;
use crate::messages::Viewpoint;
use crate::sensing::FieldOfView;
use crate::settings::SensorSettings;

/// How much unknown space the line of sight to a frontier may cross, m.
const HAZE: f64 = 0.45;
/// Points count only this far inside the view's sides, rad.
const SIDE_MARGIN: f64 = 0.1;
/// Unknown volume counts up to this far behind a frontier, m.
const DEEPEST_GAIN: f64 = 5.0;

/// The geometry of a frontier.
pub(super) struct Surface<'a> {
    pub centre: Vec3,
    pub area: f64,
    pub points: &'a [Vec3],
}

impl Surface<'_> {
    /// The best way to face from a point, if any of the surface is in view.
    pub fn view(
        &self,
        map: &Map,
        sensor: &SensorSettings,
        eye: Vec3,
        field: &FieldOfView,
    ) -> Option<Viewpoint> {
        // A ray that comes in at a shallow angle is among unknown cells for longer.
        let haze = HAZE.max(0.75 * map.coarse_voxel_size() / sensor.shallowest_slope());
        let patch = self.area / self.points.len() as f64;
        let towards = heading(&(self.centre - eye));
        // The bearing of each point in sight, and the unknown volume behind it.
        let mut sightings = Vec::new();
        for point in self
            .points
            .iter()
            .filter(|point| field.holds(&(*point - eye)))
        {
            if let Some(volume) = map.unknown_behind(
                &eye,
                point,
                haze,
                sensor.range.min((point - eye).norm() + DEEPEST_GAIN),
            ) {
                let solid_angle = 0.6 * patch / ((point - eye).norm_squared() + self.area);
                sightings.push((
                    wrap_angle(heading(&(point - eye)) - towards),
                    solid_angle * volume,
                ));
            }
        }
        sightings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let width = sensor.horizontal_fov.to_radians()
            - if sensor.is_all_round() {
                0.0
            } else {
                2.0 * SIDE_MARGIN
            };
        let window = |first: usize| {
            &sightings[first
                ..sightings.partition_point(|(bearing, _)| *bearing <= sightings[first].0 + width)]
        };
        let seen = (0..sightings.len())
            .map(window)
            .max_by_key(|seen| seen.len())?;
        let (left, right) = (seen[0].0, seen[seen.len() - 1].0);
        Some(Viewpoint {
            position: eye,
            yaw: wrap_angle(towards + 0.5 * (left + right)),
            yaw_slack: if sensor.is_all_round() {
                std::f64::consts::PI
            } else {
                0.5 * (width - (right - left))
            },
            coverage: seen.len() as f64 / self.points.len() as f64,
            gain: seen.iter().map(|(_, volume)| volume).sum(),
        })
    }
}
