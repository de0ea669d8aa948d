//! Sweeps the rays over the scene while the vehicle moves.

use falcon_planner::input::{InputError, Sweep};
use falcon_planner::{Frame, Measurement, Pose, Vec3};
use nalgebra::Point3;
use rand::Rng;
use rand_distr::StandardNormal;

use super::pattern::{Pattern, Ray};
use super::ring::Ring;
use super::tuning::{ARM_HALF_WIDTH, ARM_RANGES, ARM_TOP, ARMS, BEAMS, PACKETS};
use crate::geometry::Geometry;
use crate::random::Random;
use crate::sensor::carrier::Carrier;
use crate::sensor::dark::IsDark;
use crate::sensor::optics::FieldOfView;

/// An all-round LiDAR.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lidar {
    /// The lowest and highest rays, degrees.
    pub elevations: [f64; 2],
    /// Rays in a scan. Those that hit nothing give no point.
    pub rays: usize,
    /// How far it sees, m.
    pub reach: f64,
    /// Scans a second. Each takes all the time until the next.
    pub rate: f64,
    /// Standard deviation of range, m.
    pub noise: f64,
    /// Nearer returns are dropped, m.
    pub near_cut: f64,
    /// The azimuths between which it gives no point, each pair rising within 0 to 360 degrees.
    pub hidden_sectors: Vec<[f64; 2]>,
}

/// A scan as the driver sends it.
#[derive(Default)]
struct RawScan {
    /// Each in the sensor's frame at its own time.
    points: Vec<[f32; 3]>,
    /// The seconds since the sweep began.
    offsets: Vec<f32>,
}

impl Lidar {
    pub(in crate::sensor) fn view(&self) -> FieldOfView {
        let [low, high] = self.elevations;
        FieldOfView {
            horizontal: 360.0,
            vertical: high - low,
            elevation: (low + high) / 2.0,
        }
    }

    /// The scan that ends now, deskewed by odometry as a real one is. The first is taken in an instant.
    pub(in crate::sensor) fn frame(
        &self,
        scene: &[&Geometry],
        carrier: &Carrier,
        is_dark: Option<IsDark>,
        random: &mut Random,
    ) -> Result<Frame, InputError> {
        let period = self.rate.recip();
        let has_history = carrier.true_poses.at(carrier.now - period).is_ok();
        let duration = if has_history { period } else { 0.0 };
        let scan = self.sweep(scene, carrier, duration, is_dark, random)?;

        let stamp = carrier.now - duration;
        let mut frame = Frame {
            stamp,
            sensor_pose: carrier.odometry.at(stamp)?,
            measurement: Measurement::Points(scan.points),
        };
        Sweep::new(scan.offsets).correct(&mut frame, &carrier.odometry, carrier.radius)?;
        Ok(frame)
    }

    /// Each ray is aimed and reported from the pose at its time. What hides what is decided at the sweep's middle.
    fn sweep(
        &self,
        scene: &[&Geometry],
        carrier: &Carrier,
        duration: f64,
        is_dark: Option<IsDark>,
        random: &mut Random,
    ) -> Result<RawScan, InputError> {
        let start = carrier.now - duration;
        let middle: Pose = carrier.true_poses.at(start + duration / 2.0)?;
        let camera = Ring::camera(self.rays, self.elevations);
        let ring = Ring::draw(scene, &middle, camera, self.reach, random);
        let pattern = Pattern::new(self.elevations, random);
        let is_lit =
            |hit: &Vec3| is_dark.is_none_or(|test| !test(&(middle * Point3::from(*hit)).coords));

        let firings = self.rays / BEAMS;
        let mut scan = RawScan::default();
        for packet in 0..PACKETS {
            let offset = duration * (packet as f64 + 0.5) / PACKETS as f64;
            let pose = middle.inv_mul(&carrier.true_poses.at(start + offset)?);
            let turn = pose.rotation.to_rotation_matrix();

            let fired = firings * packet / PACKETS..firings * (packet + 1) / PACKETS;
            let rays = fired.flat_map(|firing| pattern.rays(firing as f64 / firings as f64));
            for ray in rays.filter(|ray| !self.is_hidden(ray)) {
                let point = if is_on_arm(&ray) {
                    ray.direction * carrier.radius * random.random_range(ARM_RANGES)
                } else if let Some(hit) = ring.hit(&(turn * ray.direction)).filter(is_lit) {
                    turn.inverse_transform_vector(&(hit - pose.translation.vector))
                } else {
                    continue;
                };
                if let Some(reported) = self.report(&point, random) {
                    scan.points.push(reported);
                    scan.offsets.push(offset as f32);
                }
            }
        }
        Ok(scan)
    }

    fn is_hidden(&self, ray: &Ray) -> bool {
        let mut sectors = self.hidden_sectors.iter();
        sectors.any(|[from, to]| (*from..*to).contains(&ray.azimuth))
    }

    /// A return with its noise, unless it is too near.
    fn report(&self, point: &Vec3, random: &mut Random) -> Option<[f32; 3]> {
        let range = point.norm();
        let measured = range + self.noise * random.sample::<f64, _>(StandardNormal);
        (measured >= self.near_cut).then(|| (point * (measured / range)).cast::<f32>().into())
    }
}

fn is_on_arm(ray: &Ray) -> bool {
    let is_beside = |arm: &f64| (ray.azimuth - arm).abs() < ARM_HALF_WIDTH;
    ray.elevation < ARM_TOP && ARMS.iter().any(is_beside)
}
