//! What a recording shows about the vehicle's set-up.

use falcon_planner::{Odometry, Settings, Vec3};
use falcon_report::Finding;

use super::census::{Census, Drops, Stream};
use super::inputs::{Inputs, optical_axes};
use super::player::Tally;

/// The least rates to fly on, Hz.
const LEAST_FRAME_RATE: f64 = 4.5;
const LEAST_ODOMETRY_RATE: f64 = 9.0;
/// The longest median time from stamp to recorder that is not worth a warning, s.
const MAX_LATENCY: f64 = 0.15;
/// Beyond this, stamps and recorder cannot share a clock, s.
const OTHER_CLOCK: f64 = 10.0;
/// The span over which velocity is taken from positions, s.
const TWIST_SPAN: f64 = 0.2;

#[derive(Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn warn(&mut self, text: String) {
        self.add(true, text);
    }

    fn note(&mut self, text: String) {
        self.add(false, text);
    }

    fn add(&mut self, is_warning: bool, text: String) {
        self.0.push(Finding { is_warning, text });
    }

    pub fn check_bag(&mut self, census: &Census) {
        census
            .damage
            .iter()
            .for_each(|damage| self.warn(damage.clone()));
        for stream in census.streams.values() {
            let mut text = format!("{}: {} of {}", stream.name, stream.count, stream.kind);
            if let Some(rate) = rate(stream) {
                text += &format!(", {rate:.1} Hz");
            }
            if let Some(latency) = latency(stream) {
                text += &format!(
                    ", latency {:.0} ms, frame `{}`",
                    1e3 * latency,
                    stream.frame
                );
            }
            self.note(text);
            self.check_drops(stream, &stream.drops, 0);
        }
    }

    /// Up to `harmless` drops of one cause are only noted.
    fn check_drops(&mut self, stream: &Stream, drops: &Drops, harmless: usize) {
        for (count, cause) in drops.causes() {
            self.add(
                *count > harmless,
                format!("{}: {count} dropped: {cause}", stream.name),
            );
        }
    }

    pub fn check_inputs(&mut self, inputs: &Inputs<'_>) {
        let Inputs {
            sensor,
            odometry,
            track,
            ..
        } = inputs;
        self.note(format!(
            "mapping {} with poses from {}, in frame `{}`",
            sensor.name, odometry.name, odometry.frame
        ));
        self.check_mounting(inputs);
        if let Some(offset) = latency(sensor)
            .zip(latency(odometry))
            .map(|(one, other)| (one - other).abs())
            && offset > 1.0
        {
            self.warn(format!(
                "the clocks of {} and {} differ by {offset:.1} s",
                sensor.name, odometry.name
            ));
        }
        let left_out = odometry.poses.len() - track.poses.len();
        if left_out > 0 {
            self.warn(format!(
                "{}: the clock jumped, so {left_out} poses were left out",
                odometry.name
            ));
        }
        self.check_twist(inputs);
    }

    fn check_mounting(&mut self, inputs: &Inputs<'_>) {
        let (at, turn) = (inputs.mounting.translation, inputs.mounting.rotation);
        let turn = if inputs.camera.is_some() {
            turn * optical_axes().inverse()
        } else {
            turn
        };
        let (roll, pitch, yaw) = turn.euler_angles();
        let [roll, pitch, yaw] = [roll, pitch, yaw].map(|angle| angle.to_degrees().round() + 0.0);
        let place = format!("({:.3}, {:.3}, {:.3}) m", at.x, at.y, at.z);
        self.note(format!(
            "the sensor is at {place} on the body, with roll {roll}, pitch {pitch} and yaw {yaw} degrees"
        ));
        if inputs.camera.is_some() && (turn * Vec3::x()).x < 0.5 {
            self.warn(
                "the camera does not look ahead; its images' frame must be an optical one, with z forward".into(),
            );
        }
        let poses = &inputs.track.poses;
        if poses
            .iter()
            .filter(|pose| (pose.pose.rotation * Vec3::z()).z < 0.5)
            .count()
            > poses.len() / 2
        {
            self.warn(
                "the body is mostly on its side or upside down; odometry must have z up, in body and world".into(),
            );
        }
    }

    /// Compares the twist with the motion of the positions, to tell which odometry preset fits.
    fn check_twist(&mut self, inputs: &Inputs<'_>) {
        let (poses, name) = (&inputs.track.poses, &inputs.odometry.name);
        let mut misfits: [Vec<f64>; 3] = Default::default();
        for (index, from) in poses.iter().enumerate() {
            let ahead = poses[index..].partition_point(|pose| pose.stamp < from.stamp + TWIST_SPAN);
            let Some(to) = poses.get(index + ahead) else {
                break;
            };
            let (moved, middle) = (
                (to.position() - from.position()) / (to.stamp - from.stamp),
                &poses[index + ahead / 2],
            );
            let readings = [
                middle.pose.rotation * middle.velocity,
                middle.velocity,
                Vec3::zeros(),
            ];
            for (misfit, velocity) in misfits
                .iter_mut()
                .zip(readings)
                .filter(|_| moved.norm() > 0.15)
            {
                // Capped, so that a jump of the pose does not outweigh the rest.
                misfit.push(((velocity - moved).norm() / moved.norm()).min(2.0));
            }
        }
        if misfits[0].len() < 5 {
            return self.note(format!(
                "{name}: too little motion to tell the twist's frame"
            ));
        }
        let [body, world, none] =
            misfits.map(|misfit| misfit.iter().sum::<f64>() / misfit.len() as f64);
        let (is_warning, verdict) = match body.min(world) {
            _ if poses.iter().all(|pose| pose.velocity == Vec3::zeros()) => {
                (false, "is never filled in: preset fast_lio")
            }
            best if best > 0.5 * none => (
                true,
                "does not match the motion in either the body's frame or the world's",
            ),
            _ if (body - world).abs() < 0.05 => (
                false,
                "fits both the body's frame and the world's; record some turns",
            ),
            _ if body < world => (
                false,
                "is in the body's frame: preset standard, openvins or mavros",
            ),
            _ => (false, "is in the world's frame: preset vins_fusion"),
        };
        self.add(is_warning, format!("{name}: the twist {verdict}"));
    }

    /// Finds what would trip a watchdog in flight.
    pub fn check_against_settings(&mut self, inputs: &Inputs<'_>, settings: &Settings) {
        let mission = &settings.mission;
        self.check_timing(inputs.sensor, LEAST_FRAME_RATE, mission.input_timeout);
        self.check_timing(
            inputs.odometry,
            LEAST_ODOMETRY_RATE,
            mission.odometry_timeout,
        );

        let surprise = |pair: &[Odometry]| {
            let speed = pair[0].velocity.norm().max(settings.vehicle.max_speed);
            (pair[1].position() - pair[0].position()).norm()
                - speed * (pair[1].stamp - pair[0].stamp)
        };
        let mut jumps = inputs
            .track
            .poses
            .windows(2)
            .filter(|pair| surprise(pair) > mission.max_pose_jump);
        if let Some(first) = jumps.next() {
            let (length, time) = (
                (first[1].position() - first[0].position()).norm(),
                first[1].stamp - inputs.track.start(),
            );
            let (name, count) = (&inputs.odometry.name, 1 + jumps.count());
            self.warn(format!(
                "{name}: the pose jumps by {length:.2} m at {time:.1} s; jumps in all: {count}"
            ));
        }

        let cameras = inputs.camera.iter().flat_map(|stream| &stream.cameras);
        if let Some((_, camera)) = cameras
            .into_iter()
            .find(|(_, camera)| camera.fx > 0.0 && camera.fy > 0.0)
        {
            let angle =
                |pixels: usize, focal: f64| 2.0 * (pixels as f64 / 2.0 / focal).atan().to_degrees();
            let (across, up) = (
                angle(camera.width, camera.fx),
                angle(camera.height, camera.fy),
            );
            self.note(format!(
                "the camera has {}x{} pixels and sees {across:.0}x{up:.0} degrees",
                camera.width, camera.height
            ));
            if across < settings.sensor.horizontal_fov - 5.0
                || up < settings.sensor.vertical_fov - 5.0
            {
                let (wide, high) = (settings.sensor.horizontal_fov, settings.sensor.vertical_fov);
                self.warn(format!(
                    "`sensor.horizontal_fov` and `sensor.vertical_fov` expect a wider view, {wide}x{high}"
                ));
            }
        }
    }

    fn check_timing(&mut self, stream: &Stream, least_rate: f64, timeout: f64) {
        let name = &stream.name;
        if let Some(rate) = rate(stream).filter(|rate| *rate < least_rate) {
            self.warn(format!(
                "{name}: {rate:.1} Hz is too slow; {} Hz is the least to fly on",
                least_rate.ceil()
            ));
        }
        if let Some(gap) = intervals(stream)
            .reduce(f64::max)
            .filter(|gap| *gap > timeout)
        {
            self.warn(format!(
                "{name}: a gap of {gap:.2} s; the vehicle would hover after {timeout} s"
            ));
        }
        match latency(stream) {
            Some(late) if late.abs() > OTHER_CLOCK => self.warn(format!(
                "{name}: the stamps are not on the recorder's clock"
            )),
            Some(late) if late > MAX_LATENCY => {
                self.warn(format!("{name}: messages arrive {:.0} ms late", 1e3 * late))
            }
            Some(late) if late < -0.02 => self.warn(format!(
                "{name}: the stamps are {:.0} ms in the future",
                -1e3 * late
            )),
            _ => {}
        }
    }

    pub fn check_frames(&mut self, inputs: &Inputs<'_>, tally: &Tally, settings: &Settings) {
        let sensor = inputs.sensor;
        // Topics never start and stop at quite the same time.
        self.check_drops(sensor, &tally.drops, sensor.count / 50);
        if tally.mapped == 0 {
            return;
        }
        let share = 100.0 * tally.readings as f64 / tally.samples.max(1) as f64;
        if inputs.camera.is_some() || tally.readings == 0 {
            self.add(
                share < 30.0,
                format!("{}: {share:.0}% of the samples hold a reading", sensor.name),
            );
        }
        if let Some(range) = median(tally.ranges.iter().copied()).filter(|range| range.is_finite())
        {
            let is_odd = !(0.15..(10.0 * settings.sensor.range).max(100.0)).contains(&range);
            let advice = if is_odd { "; are its units right?" } else { "" };
            self.add(
                is_odd,
                format!(
                    "{}: the median reading is {range:.2} m{advice}",
                    sensor.name
                ),
            );
        }
        self.note(format!(
            "{} of {} frames were mapped",
            tally.mapped, sensor.count
        ));
    }
}

fn intervals(stream: &Stream) -> impl Iterator<Item = f64> {
    stream
        .times
        .windows(2)
        .map(|pair| pair[1][0] - pair[0][0])
        .filter(|interval| *interval > 0.0)
}

fn rate(stream: &Stream) -> Option<f64> {
    median(intervals(stream)).map(f64::recip)
}

fn latency(stream: &Stream) -> Option<f64> {
    median(stream.times.iter().map(|[stamp, logged]| logged - stamp))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
