//! Points, poses, boxes and angles. It is the lowest layer.

use std::f64::consts::{PI, TAU};

/// A point or direction.
pub type Vec3 = nalgebra::Vector3<f64>;
/// A rigid transform from a local frame to its parent.
pub type Pose = nalgebra::Isometry3<f64>;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The corner with the least coordinates.
    pub min: Vec3,
    /// The corner with the greatest coordinates.
    pub max: Vec3,
}

impl Aabb {
    /// The box between two corners.
    pub fn new(min: Vec3, max: Vec3) -> Self {
        Self { min, max }
    }

    /// The lengths of the sides.
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// The volume in m³.
    pub fn volume(&self) -> f64 {
        self.size().product()
    }

    /// Whether the point is inside or on a face.
    pub fn contains(&self, point: &Vec3) -> bool {
        (0..3).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
    }

    /// The box with every face moved outwards by `margin`.
    pub fn grown(&self, margin: f64) -> Self {
        Self::new(self.min.add_scalar(-margin), self.max.add_scalar(margin))
    }

    /// The least box that holds both.
    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::new(self.min.inf(&other.min), self.max.sup(&other.max))
    }

    /// The point of the box nearest to `point`.
    pub fn clamp(&self, point: &Vec3) -> Vec3 {
        point.sup(&self.min).inf(&self.max)
    }
}

/// The same angle in [-π, π).
#[inline]
pub fn wrap_angle(angle: f64) -> f64 {
    // Most angles are in range already, and `floor` is a call into libm on baseline x86-64.
    if angle.abs() < PI {
        angle
    } else {
        angle - TAU * ((angle + PI) / TAU).floor()
    }
}

/// The yaw that faces along a direction.
pub fn heading(direction: &Vec3) -> f64 {
    direction.y.atan2(direction.x)
}

/// One instruction, where `f32::min` needs more to deal with NaN.
#[inline]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// As [`lesser`], for `f32::max`.
#[inline]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The points within a radius of a segment, which is its *axis*.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Capsule {
    pub from: Vec3,
    pub to: Vec3,
    pub radius: f64,
}

impl Capsule {
    /// One with no radius.
    #[inline]
    pub fn line(from: Vec3, to: Vec3) -> Self {
        Self {
            from,
            to,
            radius: 0.0,
        }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self {
            radius: self.radius + margin,
            ..*self
        }
    }

    pub fn length(&self) -> f64 {
        (self.to - self.from).norm()
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::new(self.from.inf(&self.to), self.from.sup(&self.to)).grown(self.radius)
    }

    #[inline]
    pub fn contains(&self, point: &Vec3) -> bool {
        self.axis_distance(point) <= self.radius
    }

    #[inline]
    pub fn axis_distance(&self, point: &Vec3) -> f64 {
        let (axis, offset) = (self.to - self.from, point - self.from);
        let share = offset.dot(&axis) / axis.norm_squared().max(1e-18);
        (offset - axis * share.clamp(0.0, 1.0)).norm()
    }

    pub fn distance_between_axes(&self, other: &Self) -> f64 {
        let (axis, other_axis) = (self.to - self.from, other.to - other.from);
        let normal = axis.cross(&other_axis);
        // Where the two lines are nearest. Unless that is within both segments, an end is the nearest point.
        let share = (other.from - self.from).cross(&other_axis).dot(&normal)
            / normal.norm_squared().max(1e-18);
        let distances = [
            other.axis_distance(&(self.from + axis * share.clamp(0.0, 1.0))),
            other.axis_distance(&self.from),
            other.axis_distance(&self.to),
            self.axis_distance(&other.from),
            self.axis_distance(&other.to),
        ];
        distances.into_iter().fold(f64::INFINITY, f64::min)
    }
}
