//! The position spline: the least time, with smoothness, feasibility, clearance and the viewpoints
//! as costs. Every cost is in seconds.

use super::normal_equations::Sum;
use super::penalties::{Block, Penalty};
use super::solver::{Objective, minimise};
use super::tuning::{
    AMPLE_MARGIN, AMPLE_MARGIN_WEIGHT, BOX_MARGIN_VOXELS, BOX_WEIGHT, FEASIBILITY, INITIAL_SPAN,
    LEAST_MARGIN, LEAST_MARGIN_WEIGHT, MAX_BOX_MARGIN_SHARE, MAX_SPAN_SAMPLES, MAX_SPANS,
    MIN_SPANS, PASS_WINDOW, PEOPLE_CLEARANCE_FACTOR, POSITION_GAIN, SAFE_DISTANCE_WEIGHT,
    SAMPLE_SPACING, SMOOTHNESS_WEIGHT, VELOCITY_GAIN, VIEWPOINT_KNEE, VIEWPOINT_SLACK,
    VIEWPOINT_WEIGHT,
};
use super::variables::{Combination, FIXED, Spline};
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::settings::{Settings, VehicleSettings};
use crate::trajectory::committed_prefix::CommittedPrefix;
use crate::trajectory::limits::{usable_acceleration, usable_jerk, usable_speed};
use crate::trajectory::point_mass::PointMass;
use crate::trajectory::pursuit::PursuitPoints;
use crate::trajectory::reference_path::{PathViewpoint, ReferencePath};
use crate::trajectory::spline::basis;
use crate::trajectory::tuning::{ARRIVAL_DISTANCE, KNOT_SPAN};

/// The quickest flight that passes a path's viewpoints and ends at its end, starting the search
/// from a `guess` that follows the path. `turn_times` says how soon each of the first viewpoints
/// may be passed.
///
/// The result's points are control points on the mission's knots, from the last committed one on.
/// They keep the limits on speed and acceleration exactly, but have yet to be verified.
pub(in crate::trajectory) fn minimum_time(
    map: &Map,
    path: &ReferencePath,
    guess: &PursuitPoints,
    turn_times: &[f64],
    prefix: &CommittedPrefix,
    settings: &Settings,
) -> ReferencePath {
    let initial = initial_spline(path, guess, prefix);
    let cost = PositionCost::new(map, path, guess, turn_times, initial.span, settings);
    let spline = minimise(&cost, initial);
    let points = on_mission_knots(&spline, prefix, &settings.vehicle);

    let last = points.len() - 1;
    let mut viewpoints = path.viewpoints.clone();
    let mut point = 0;
    for (index, viewpoint) in viewpoints.iter_mut().enumerate() {
        let passed_at = cost.passes.get(index).map_or(last, |pass| {
            let time = pass.nearest(&spline).knots * spline.span;
            ((time / KNOT_SPAN).round() as usize).saturating_sub(1)
        });
        point = passed_at.clamp(point, last);
        *viewpoint = PathViewpoint {
            point,
            ..*viewpoint
        };
    }
    ReferencePath::new(points, viewpoints)
}

/// The guess, with fewer control points.
pub(super) fn initial_spline(
    path: &ReferencePath,
    guess: &PursuitPoints,
    prefix: &CommittedPrefix,
) -> Spline<3> {
    // On either set of knots, control point i belongs to knot i - 1.
    let fine = prefix.after_switch(&guess.positions);
    let last = fine.len() - 1;
    let duration = (last - 1) as f64 * KNOT_SPAN;
    let span_count = ((duration / INITIAL_SPAN) as usize + 1).clamp(MIN_SPANS, MAX_SPANS);
    let span = duration / (span_count - 1) as f64;

    let free = (FIXED..span_count).map(|index| {
        let place = (index - 1) as f64 * span / KNOT_SPAN + 1.0;
        let before = (place as usize).min(last - 1);
        fine[before].lerp(&fine[before + 1], place - before as f64)
    });

    // A very long flight is cut short where the guess is.
    let reached = guess.arcs.last().copied().unwrap_or(0.0);
    let end = if path.length() - reached > ARRIVAL_DISTANCE {
        fine[last]
    } else {
        path.point_at(path.length())
    };
    Spline::new([fine[0], fine[1], fine[2]], free, end, span)
}

/// Samples a spline on the mission's knots. The costs hold it only near to the limits, so a point
/// mass that keeps them exactly tracks it.
fn on_mission_knots(
    spline: &Spline<3>,
    prefix: &CommittedPrefix,
    vehicle: &VehicleSettings,
) -> Vec<Vec3> {
    let mut body = PointMass::new(prefix, vehicle);
    let mut points = vec![body.position];
    for knot in 1..(spline.duration() / KNOT_SPAN).ceil() as usize {
        let [position, velocity, acceleration] = spline.motion(knot as f64 * KNOT_SPAN);

        // The control point, and its difference from the one before, that give this motion.
        let position = position - acceleration * (KNOT_SPAN * KNOT_SPAN / 6.0);
        let velocity = velocity - acceleration * (KNOT_SPAN / 2.0);
        let correction =
            (position - body.position) * POSITION_GAIN + (velocity - body.velocity) * VELOCITY_GAIN;
        body.follow(&(acceleration + correction));
        points.push(body.position);
    }
    body.stop(&mut points);
    points
}

pub(super) struct PositionCost<'a> {
    map: &'a Map,
    /// The limits on speed, acceleration and jerk.
    limits: [f64; 3],
    /// The time that a span's terms stand for. It stays as it was at first, so that hurrying does
    /// not make them cheaper.
    span_time: f64,
    /// The weights of the control points at each of a span's samples.
    samples: Vec<[f64; 4]>,
    /// The clearances to keep, each with its weight for one sample.
    clearances: [(f64, f64); 3],
    /// Where the samples may be.
    bounds: Aabb,
    box_weight: f64,
    /// One for each viewpoint before the spline's end.
    passes: Vec<Pass>,
}

impl<'a> PositionCost<'a> {
    pub fn new(
        map: &'a Map,
        path: &ReferencePath,
        guess: &PursuitPoints,
        turn_times: &[f64],
        span: f64,
        settings: &Settings,
    ) -> Self {
        let vehicle = &settings.vehicle;
        let speed = usable_speed(vehicle);
        let count = (speed * span / SAMPLE_SPACING)
            .ceil()
            .clamp(1.0, MAX_SPAN_SAMPLES);
        let samples = (1..=count as u32).map(|sample| basis(f64::from(sample) / count)[0]);
        let sample_time = span / count;

        let task_box = map.task_box();
        let margin = (BOX_MARGIN_VOXELS * map.voxel_size())
            .min(MAX_BOX_MARGIN_SHARE * task_box.size().min());

        let before_end = |viewpoint: &&PathViewpoint| viewpoint.point + 1 < path.points.len();
        let viewpoints = path.viewpoints.iter().take_while(before_end).enumerate();
        let passes = viewpoints.map_while(|(index, viewpoint)| {
            let arc = path.arcs[viewpoint.point];
            let point = guess.arcs.iter().position(|reached| *reached >= arc)?;
            let guessed_time = (point + 2) as f64 * KNOT_SPAN;
            Some(Pass {
                position: viewpoint.position,
                guessed_knots: guessed_time / span,
                // A vehicle that cannot slow down in time does not turn back for it.
                earliest: turn_times
                    .get(index)
                    .map_or(0.0, |time| time.min(guessed_time)),
            })
        });

        let caution = if settings.safety.people {
            PEOPLE_CLEARANCE_FACTOR
        } else {
            1.0
        };
        Self {
            map,
            limits: [speed, usable_acceleration(vehicle), usable_jerk(vehicle)],
            span_time: span,
            samples: samples.collect(),
            clearances: [
                (
                    settings.planning.safe_distance,
                    caution * SAFE_DISTANCE_WEIGHT,
                ),
                (
                    vehicle.clearance() + AMPLE_MARGIN,
                    caution * AMPLE_MARGIN_WEIGHT,
                ),
                (vehicle.clearance() + LEAST_MARGIN, LEAST_MARGIN_WEIGHT),
            ]
            .map(|(level, weight)| (level, weight * sample_time)),
            bounds: task_box.grown(-margin),
            box_weight: BOX_WEIGHT * sample_time,
            passes: passes.collect(),
        }
    }

    /// Smoothness is the squared jerk, and feasibility the squared excess over each limit.
    fn add_dynamics(&self, spline: &Spline<3>, sum: &mut impl Sum<3>) {
        let [speed, acceleration, jerk] = self.limits;
        for span in 0..spline.span_count() {
            let shares = [
                spline.derivative(span, 1, speed),
                spline.derivative(span, 2, acceleration),
                spline.derivative(span, 3, jerk),
            ];
            let roughness = Penalty::square(&shares[2].value, SMOOTHNESS_WEIGHT * self.span_time);
            sum.add(&shares[2], roughness);

            for (share, (onset, weight)) in shares.iter().zip(FEASIBILITY) {
                if let Some(excess) = Penalty::beyond(&share.value, onset, weight * self.span_time)
                {
                    sum.add(share, excess);
                }
            }
        }
    }

    /// Keeps samples of the spline from obstacles, unknown space and the faces of the task box.
    fn add_clearance(&self, spline: &Spline<3>, sum: &mut impl Sum<3>) {
        for span in 0..spline.span_count() {
            for weights in &self.samples {
                let sample = spline.combination(span, *weights);
                let (clearance, slope) = self.map.clearance_slope(&sample.value);
                if let Some(nearness) = Penalty::short_of(&self.clearances, clearance, &slope) {
                    sum.add(&sample, nearness);
                }

                let outside = sample.value - self.bounds.clamp(&sample.value);
                if let Some(excess) = Penalty::beyond(&outside, 0.0, self.box_weight) {
                    sum.add(&sample, excess);
                }
            }
        }
    }

    /// Keeps the spline near each viewpoint, at whatever time it passes.
    fn add_viewpoints(&self, spline: &Spline<3>, sum: &mut impl Sum<3>) {
        let weight = VIEWPOINT_WEIGHT / self.limits[0];
        for pass in &self.passes {
            let nearest = pass.nearest(spline);
            let miss = nearest.point.value - pass.position;
            if let Some(mut penalty) =
                Penalty::yielding(&miss, VIEWPOINT_SLACK, weight, VIEWPOINT_KNEE)
            {
                let across = Block::identity() - nearest.slides * nearest.slides.transpose();
                penalty.curvature = across * penalty.curvature * across;
                sum.add(&nearest.point, penalty);
            }
        }
    }
}

impl Objective<3> for PositionCost<'_> {
    const FREES_SPAN: bool = true;

    fn add_terms(&self, spline: &Spline<3>, sum: &mut impl Sum<3>) {
        sum.add_duration(spline.span_count(), spline.span);
        self.add_dynamics(spline, sum);
        self.add_clearance(spline, sum);
        self.add_viewpoints(spline, sum);
    }
}

/// A viewpoint that the spline is to pass.
struct Pass {
    position: Vec3,
    /// When the guess passes it, in spans. A path may come by the same place twice.
    guessed_knots: f64,
    /// The time before which passing does not count, as the vehicle has yet to turn.
    earliest: f64,
}

/// Where a spline passes a viewpoint.
struct Nearest {
    knots: f64,
    point: Combination<3>,
    /// The direction in which the spline can move without changing that point, or zero.
    slides: Vec3,
}

impl Pass {
    /// The nearest point of the line through the spline's knots.
    fn nearest(&self, spline: &Spline<3>) -> Nearest {
        const AT_KNOT: [f64; 4] = [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0, 0.0];
        const AT_NEXT_KNOT: [f64; 4] = [0.0, 1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0];

        let last_span = spline.span_count() - 1;
        let earliest = self.earliest / spline.span;
        let first = (earliest.max(self.guessed_knots - PASS_WINDOW) as usize).min(last_span);
        let last = ((self.guessed_knots + PASS_WINDOW) as usize).clamp(first, last_span);

        let (mut least, mut span, mut share, mut chord) =
            (f64::INFINITY, first, 0.0, Vec3::zeros());
        let mut from = spline.combination(first, AT_KNOT).value;
        for candidate in first..=last {
            let to = spline.combination(candidate, AT_NEXT_KNOT).value;
            let step = to - from;
            let along = (self.position - from).dot(&step) / step.norm_squared().max(1e-12);
            let along = along.max(earliest - candidate as f64).clamp(0.0, 1.0);
            let distance = (from + step * along - self.position).norm_squared();
            if distance < least {
                (least, span, share, chord) = (distance, candidate, along, step);
            }
            from = to;
        }

        let weights = std::array::from_fn(|i| AT_KNOT[i] + (AT_NEXT_KNOT[i] - AT_KNOT[i]) * share);
        let mut point = spline.combination(span, weights);
        let mut slides = Vec3::zeros();
        if share > 0.0 && share < 1.0 {
            if share > earliest - span as f64 {
                slides = chord.try_normalize(1e-9).unwrap_or_default();
            } else {
                // The point is that at a fixed time, which a longer span moves back.
                point.by_span -= chord * (earliest / spline.span);
            }
        }
        Nearest {
            knots: span as f64 + share,
            point,
            slides,
        }
    }
}
