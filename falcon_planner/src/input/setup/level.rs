//! Whether walls come out upright and floors level.
//!
//! A tilt that stays put as the vehicle turns is that of odometry's world. One that turns with it
//! is an error in the mounting.

use std::collections::VecDeque;
use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{Matrix3, Matrix4, Rotation2, Vector2, Vector4};
use rustc_hash::FxHashMap;

use super::tuning::{
    AGREEING_SHARE, FIT_ROUNDS, LEAST_PLANE_POINTS, LEAST_PLANE_WIDTH, LEAST_PLANES, LEAST_TILT,
    MOST_PLANE_THICKNESS, MOST_PLANES, PLANE_CUBE, PLANE_TOLERANCE, SAME_HEADING,
};
use crate::geometry::Vec3;

/// A piece of wall, floor or ceiling.
#[derive(Debug)]
struct Plane {
    normal: Vec3,
    /// The body's heading when it was seen.
    yaw: Rotation2<f64>,
}

/// Says how far the site's vertical leans along one direction, rad. The unknowns are its lean along
/// the world's x and y, and along the body's.
struct Equation {
    factors: Vector4<f64>,
    lean: f64,
}

#[derive(Debug, Default)]
pub(super) struct Level {
    planes: VecDeque<Plane>,
}

impl Level {
    /// `points` are offsets from the sensor, along the world's axes.
    pub fn observe(&mut self, points: impl Iterator<Item = Vec3>, yaw: f64) {
        let mut cubes = FxHashMap::<[i32; 3], Moments>::default();
        for point in points {
            let cube = point.map(|value| (value / PLANE_CUBE).floor() as i32);
            cubes.entry(cube.into()).or_default().add(&point);
        }

        let yaw = Rotation2::new(yaw);
        let normals = cubes.values().filter_map(Moments::normal);
        self.planes
            .extend(normals.map(|normal| Plane { normal, yaw }));
        self.planes
            .drain(..self.planes.len().saturating_sub(MOST_PLANES));
    }

    pub fn warnings(&self) -> Vec<String> {
        let Some(leans) = self.fit() else {
            return Vec::new();
        };
        let (world, body) = (leans.xy(), Vector2::new(leans.z, leans.w));
        let headings = self.planes.iter().map(|plane| plane.yaw * Vector2::x());
        let heading = headings.sum::<Vector2<f64>>() / self.planes.len() as f64;

        let mut warnings = Vec::new();
        if heading.norm() > SAME_HEADING {
            let tilt = (world + Rotation2::new(heading.y.atan2(heading.x)) * body).norm();
            if tilt > LEAST_TILT {
                warnings.push(format!(
                    "walls and floors have a tilt of {:.0} degrees; check the sensor's mounting (`sensor_mount` or \
                     /tf_static), and that odometry's world is level. Turn the vehicle round to tell which",
                    tilt.to_degrees()
                ));
            }
            return warnings;
        }

        if world.norm() > LEAST_TILT {
            warnings.push(format!(
                "odometry's world has a tilt of {:.0} degrees, unless the site itself slopes; start the estimator \
                 level, or have it align its world with gravity",
                world.norm().to_degrees()
            ));
        }
        if body.norm() > LEAST_TILT {
            warnings.push(format!(
                "the sensor's mounting is wrong: add {:.0} degrees to its roll and {:.0} to its pitch, in \
                 `sensor_mount` or on /tf_static",
                body.y.to_degrees().round() + 0.0,
                (-body.x).to_degrees().round() + 0.0
            ));
        }
        warnings
    }

    /// The leans that most planes agree with, by iteratively reweighted least squares.
    fn fit(&self) -> Option<Vector4<f64>> {
        if self.planes.len() < LEAST_PLANES {
            return None;
        }
        let equations: Vec<Equation> = self.planes.iter().flat_map(Plane::equations).collect();

        let mut leans = Vector4::zeros();
        for _ in 0..FIT_ROUNDS {
            // The small diagonal leaves at zero what no plane shows.
            let mut matrix = Matrix4::identity() * 0.01;
            let mut right_side = Vector4::zeros();
            for equation in &equations {
                let weight = 1.0 / (1.0 + (equation.residual(&leans) / PLANE_TOLERANCE).powi(2));
                matrix += equation.factors * equation.factors.transpose() * weight;
                right_side += equation.factors * (equation.lean * weight);
            }
            leans = matrix.cholesky()?.solve(&right_side);
        }

        let agrees = |equation: &&Equation| equation.residual(&leans).abs() < PLANE_TOLERANCE;
        let agreeing = equations.iter().filter(agrees).count();
        (agreeing as f64 >= AGREEING_SHARE * equations.len() as f64).then_some(leans)
    }
}

impl Equation {
    fn residual(&self, leans: &Vector4<f64>) -> f64 {
        self.factors.dot(leans) - self.lean
    }
}

impl Plane {
    /// A floor shows the vertical itself, and a wall only its lean towards or away from the wall.
    fn equations(&self) -> Vec<Equation> {
        let along = |direction: Vector2<f64>, sine: f64| {
            let on_body = self.yaw.inverse() * direction;
            Equation {
                factors: Vector4::new(direction.x, direction.y, on_body.x, on_body.y),
                lean: sine.asin(),
            }
        };
        if self.normal.z.abs() > FRAC_1_SQRT_2 {
            let up = self.normal * self.normal.z.signum();
            vec![along(Vector2::x(), up.x), along(Vector2::y(), up.y)]
        } else {
            vec![along(self.normal.xy().normalize(), -self.normal.z)]
        }
    }
}

/// The sums over the points of a cube.
#[derive(Default)]
struct Moments {
    count: f64,
    sum: Vec3,
    products: Matrix3<f64>,
}

impl Moments {
    fn add(&mut self, point: &Vec3) {
        self.count += 1.0;
        self.sum += point;
        self.products += point * point.transpose();
    }

    /// The normal, if the points lie in a plane.
    fn normal(&self) -> Option<Vec3> {
        if self.count < LEAST_PLANE_POINTS {
            return None;
        }
        let mean = self.sum / self.count;
        let axes = (self.products / self.count - mean * mean.transpose()).symmetric_eigen();
        let deviations = axes.eigenvalues.map(|variance| variance.max(0.0).sqrt());
        let thickness = deviations.min();
        let width = deviations.sum() - thickness - deviations.max();
        let is_plane = width > LEAST_PLANE_WIDTH && thickness < MOST_PLANE_THICKNESS * width;
        is_plane.then(|| axes.eigenvectors.column(deviations.imin()).into())
    }
}
