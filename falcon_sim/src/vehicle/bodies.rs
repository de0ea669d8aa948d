//! Other vehicles, as a sensor sees them.

use std::f64::consts::{PI, TAU};

use falcon_planner::Vec3;

use crate::generate::Solids;
use crate::geometry::Geometry;

/// A ball is drawn with this many faces round it, and half as many from pole to pole. That keeps 93% of its radius.
const SIDES: usize = 12;
/// A point within this many radii of a centre is on that body, range noise apart.
const SKIN: f64 = 1.1;

/// Balls of the vehicle's radius.
#[derive(Debug)]
pub(crate) struct Bodies {
    centres: Vec<Vec3>,
    radius: f64,
}

impl Bodies {
    pub fn new(centres: Vec<Vec3>, radius: f64) -> Self {
        Self { centres, radius }
    }

    pub fn is_on_one(&self, point: &Vec3) -> bool {
        let mut distances = self.centres.iter().map(|centre| (centre - point).norm());
        distances.any(|distance| distance < SKIN * self.radius)
    }

    pub fn geometry(&self) -> Option<Geometry> {
        let origin = *self.centres.first()?;
        let mut solids = Solids::default();
        for centre in &self.centres {
            let rings: Vec<_> = (0..=SIDES / 2)
                .map(|ring| self.ring(centre, TAU * ring as f64 / SIDES as f64 - PI / 2.0))
                .collect();
            for pair in rings.windows(2) {
                solids.band(&pair[0], &pair[1]);
            }
        }
        Some(Geometry::new(solids.into_model(), origin))
    }

    fn ring(&self, centre: &Vec3, latitude: f64) -> [Vec3; SIDES] {
        let (up, out) = latitude.sin_cos();
        std::array::from_fn(|corner| {
            let (y, x) = (TAU * corner as f64 / SIDES as f64).sin_cos();
            centre + Vec3::new(x * out, y * out, up) * self.radius
        })
    }
}
