//! What a recording shows about the vehicle's set-up.

use falcon_planner::{Odometry, Settings, Vec3};

use super::census::{Cause, Census, Drops, Stream};
use super::findings::Findings;
use super::inputs::{Inputs, optical_axes};
use super::player::Tally;
use super::tuning::{
    FRAMES_PER_HARMLESS_DROP, LEAST_ALIGNMENT, LEAST_FRAME_RATE, LEAST_MEDIAN_RANGE,
    LEAST_ODOMETRY_RATE, LEAST_READING_PERCENT, MAX_CLOCK_OFFSET, MAX_LATENCY, MAX_LEAD,
    MOST_MEDIAN_RANGE, MOST_MEDIAN_RANGES, OTHER_CLOCK, VIEW_SLACK,
};
use super::twist;

impl Findings {
    pub fn check_bag(&mut self, census: &Census) {
        for damage in &census.damage {
            self.warn(damage.clone());
        }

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
        for Cause { count, text } in drops.causes() {
            let text = format!("{}: {count} dropped: {text}", stream.name);
            self.add(*count > harmless, text);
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

        if let (Some(one), Some(other)) = (latency(sensor), latency(odometry))
            && let offset = (one - other).abs()
            && offset > MAX_CLOCK_OFFSET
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

        // The twist is that of the frame that odometry tracks, in the estimator's own world.
        let tracked = track.poses.iter().map(|body| Odometry {
            pose: inputs.odometry_origin.inverse() * body.pose * inputs.odometry_mount,
            ..*body
        });
        twist::check(&tracked.collect::<Vec<_>>(), &odometry.name, self);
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

        if inputs.camera.is_some() && (turn * Vec3::x()).x < LEAST_ALIGNMENT {
            self.warn(
                "the camera does not look ahead; its images' frame must be an optical one, with z forward".into(),
            );
        }

        let poses = &inputs.track.poses;
        let is_tipped = |pose: &&Odometry| (pose.pose.rotation * Vec3::z()).z < LEAST_ALIGNMENT;
        if poses.iter().filter(is_tipped).count() > poses.len() / 2 {
            self.warn(
                "the body is mostly on its side or upside down; odometry must have z up, in body and world".into(),
            );
        }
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

        self.check_jumps(inputs, settings);
        if let Some(camera) = inputs.camera {
            self.check_view(camera, settings);
        }
    }

    fn check_jumps(&mut self, inputs: &Inputs<'_>, settings: &Settings) {
        let distance = |pair: &[Odometry]| (pair[1].position() - pair[0].position()).norm();
        let is_jump = |pair: &&[Odometry]| {
            let speed = pair[0].velocity.norm().max(settings.vehicle.max_speed);
            let flyable = speed * (pair[1].stamp - pair[0].stamp);
            distance(pair) - flyable > settings.mission.max_pose_jump
        };
        let mut jumps = inputs.track.poses.windows(2).filter(is_jump);
        let Some(first) = jumps.next() else {
            return;
        };

        let name = &inputs.odometry.name;
        let length = distance(first);
        let time = first[1].stamp - inputs.track.start();
        let count = 1 + jumps.count();
        self.warn(format!(
            "{name}: the pose jumps by {length:.2} m at {time:.1} s; jumps in all: {count}"
        ));
    }

    fn check_view(&mut self, camera_info: &Stream, settings: &Settings) {
        let mut cameras = camera_info.cameras.iter().map(|(_, camera)| camera);
        let Some(camera) = cameras.find(|camera| camera.fx > 0.0 && camera.fy > 0.0) else {
            return;
        };
        let angle =
            |pixels: usize, focal: f64| 2.0 * (pixels as f64 / 2.0 / focal).atan().to_degrees();
        let across = angle(camera.width, camera.fx);
        let up = angle(camera.height, camera.fy);
        self.note(format!(
            "the camera has {}x{} pixels and sees {across:.0}x{up:.0} degrees",
            camera.width, camera.height
        ));

        let (wide, high) = (settings.sensor.horizontal_fov, settings.sensor.vertical_fov);
        if across < wide - VIEW_SLACK || up < high - VIEW_SLACK {
            self.warn(format!(
    "`sensor.horizontal_fov` and `sensor.vertical_fov` expect a wider view, {wide}x{high}"
));
        }
    }

    fn check_timing(&mut self, stream: &Stream, least_rate: f64, timeout: f64) {
        let name = &stream.name;
        if let Some(rate) = rate(stream)
            && rate < least_rate
        {
            self.warn(format!(
                "{name}: {rate:.1} Hz is too slow; {} Hz is the least to fly on",
                least_rate.ceil()
            ));
        }
        if let Some(gap) = intervals(stream).reduce(f64::max)
            && gap > timeout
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
            Some(late) if late < -MAX_LEAD => self.warn(format!(
                "{name}: the stamps are {:.0} ms in the future",
                -1e3 * late
            )),
            _ => {}
        }
    }

    pub fn check_frames(&mut self, inputs: &Inputs<'_>, tally: &Tally, settings: &Settings) {
        let sensor = inputs.sensor;
        let harmless = sensor.count / FRAMES_PER_HARMLESS_DROP;
        self.check_drops(sensor, &tally.drops, harmless);
        if tally.mapped == 0 {
            return;
        }

        let share = 100.0 * tally.readings as f64 / tally.samples.max(1) as f64;
        if inputs.camera.is_some() || tally.readings == 0 {
            self.add(
                share < LEAST_READING_PERCENT,
                format!("{}: {share:.0}% of the samples hold a reading", sensor.name),
            );
        }

        if let Some(range) = median(tally.ranges.iter().copied())
            && range.is_finite()
        {
            let most = (MOST_MEDIAN_RANGES * settings.sensor.range).max(MOST_MEDIAN_RANGE);
            let is_odd = !(LEAST_MEDIAN_RANGE..most).contains(&range);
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
        .map(|pair| pair[1].stamp - pair[0].stamp)
        .filter(|interval| *interval > 0.0)
}

fn rate(stream: &Stream) -> Option<f64> {
    median(intervals(stream)).map(f64::recip)
}

fn latency(stream: &Stream) -> Option<f64> {
    median(stream.times.iter().map(|time| time.logged - time.stamp))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
