//! Shapes the space that a vehicle asks for: wide where there is room, so that the next plan fits in it too, and narrow
//! beside a teammate. Separation does not depend on this, but progress does.

use super::{downwash, polyline};
use crate::geometry::{Capsule, Vec3};
use crate::team::settings::Rules;
use crate::team::tuning::{
    LEAST_REQUEST_RADIUS, MOST_REQUEST_CAPSULES, MOST_REQUEST_RADIUS, NARROWEST_REQUEST,
    REQUEST_BEND_SHARE, REQUEST_TAPER, REQUEST_WIDTH_TIME, TIGHTEST_PASS,
};

/// What a teammate's capsule is to this vehicle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rival {
    /// It will not be given up: it covers a trajectory, or its vehicle is silent.
    Firm,
    /// A request that has right of way.
    Higher,
    /// A request that will be withdrawn.
    Lower,
}

pub(super) fn widest(rules: &Rules) -> f64 {
    (rules.speed * (REQUEST_WIDTH_TIME + 0.5 * rules.round_trip)).min(MOST_REQUEST_RADIUS)
}

/// Capsules round a path, up to where it comes too near to a teammate.
pub(super) fn along(path: &[Vec3], rivals: &[(Rival, Capsule)], rules: &Rules) -> Vec<Capsule> {
    let path = open_part(path, rivals, rules);
    let radius_at =
        |point: &Vec3| radius_beside(rivals, rules, |other| downwash::to_axis(point, other));
    let radii: Vec<f64> = path.iter().map(radius_at).collect();

    let mut capsules = Vec::new();
    let mut first = 0;
    while first + 1 < path.len() && capsules.len() < MOST_REQUEST_CAPSULES {
        let least = |last: usize| {
            radii[first..=last]
                .iter()
                .copied()
                .fold(f64::INFINITY, f64::min)
        };
        let fits = |&last: &usize| {
            let bend = polyline::capsule_round(&path[first..=last]).radius;
            least(last) >= REQUEST_TAPER * radii[first].max(radii[last])
                && bend <= REQUEST_BEND_SHARE * least(last)
        };
        let last = (first + 2..path.len())
            .take_while(fits)
            .last()
            .unwrap_or(first + 1);
        capsules.push(Capsule {
            from: path[first],
            to: path[last],
            radius: least(last),
        });
        first = last;
    }
    capsules
}

/// Narrows capsules to what the teammates' claims leave, and drops those of which nothing is left.
pub(super) fn shrink(capsules: &mut Vec<Capsule>, rivals: &[(Rival, Capsule)], rules: &Rules) {
    capsules.retain_mut(|capsule| {
        let left = radius_beside(rivals, rules, |other| {
            downwash::between_axes(capsule, other)
        });
        capsule.radius = capsule.radius.min(left);
        capsule.radius >= NARROWEST_REQUEST
    });
}

/// The part of a path that may be asked for. It may squeeze past a teammate, but ends no nearer to one than the
/// spacing, or than it began, so that both have room to leave.
fn open_part<'a>(path: &'a [Vec3], rivals: &[(Rival, Capsule)], rules: &Rules) -> &'a [Vec3] {
    let distance = |point: &Vec3| {
        let distances = rivals.iter().map(|(rival, other)| match rival {
            Rival::Firm => downwash::to_axis(point, other) - other.radius,
            Rival::Higher => downwash::to_axis(point, other) - LEAST_REQUEST_RADIUS,
            Rival::Lower => f64::INFINITY,
        });
        distances.fold(rules.spacing(), f64::min)
    };
    let at_start = path.first().map_or(0.0, distance);
    let tightest = at_start.min(rules.separation + TIGHTEST_PASS);
    let passable: Vec<f64> = path
        .iter()
        .map(distance)
        .take_while(|&gap| gap >= tightest)
        .collect();
    let last = passable.iter().rposition(|&gap| gap >= at_start);
    &path[..last.map_or(0, |last| last + 1)]
}

/// The radius that leaves each teammate its half of the room between their axes.
fn radius_beside(
    rivals: &[(Rival, Capsule)],
    rules: &Rules,
    distance: impl Fn(&Capsule) -> f64,
) -> f64 {
    let radii = rivals.iter().map(|(rival, other)| {
        let room = distance(other) - rules.separation - NARROWEST_REQUEST;
        match rival {
            Rival::Firm => 0.5 * (room - other.radius),
            Rival::Higher => (0.5 * room).min(room - LEAST_REQUEST_RADIUS),
            Rival::Lower => (0.5 * room).max(LEAST_REQUEST_RADIUS),
        }
    });
    radii.fold(widest(rules), f64::min)
}
