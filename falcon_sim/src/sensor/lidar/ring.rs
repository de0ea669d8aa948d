//! A ring of depth images, in which rays are looked up. That is much faster than casting each.

use std::f64::consts::TAU;

use falcon_planner::{Intrinsics, Pose, Vec3};
use nalgebra::Rotation3;
use rand::Rng;

use super::tuning::{FACES, OVERSAMPLING, TILT_MARGIN};
use crate::geometry::Geometry;
use crate::random::Random;
use crate::sensor::optics::optical_frame;
use crate::sensor::raster::render;

/// Directions and points are in the frame from which the ring was drawn.
pub(super) struct Ring {
    camera: Intrinsics,
    faces: Vec<Face>,
}

struct Face {
    /// From the optical frame to the ring's.
    rotation: Rotation3<f64>,
    depths: Vec<f32>,
}

impl Ring {
    /// Draws the scene from `pose`. The ring is turned and shifted at random, so that its pixels never repeat.
    pub fn draw(
        scene: &[&Geometry],
        pose: &Pose,
        camera: Intrinsics,
        reach: f64,
        random: &mut Random,
    ) -> Self {
        let camera = Intrinsics {
            cy: camera.cy - random.random::<f64>(),
            ..camera
        };
        let first_azimuth = random.random_range(0.0..TAU);
        let face = |index: usize| {
            let mounting = optical_frame(first_azimuth + TAU * index as f64 / FACES as f64, 0.0);
            Face {
                rotation: mounting.rotation.to_rotation_matrix(),
                depths: render(scene, &(pose * mounting), &camera, reach),
            }
        };
        Self {
            camera,
            faces: (0..FACES).map(face).collect(),
        }
    }

    /// The camera of each face, for this many rays between these elevations in degrees.
    pub fn camera(rays: usize, [low, high]: [f64; 2]) -> Intrinsics {
        let solid_angle = TAU * (high.to_radians().sin() - low.to_radians().sin());
        let focal = OVERSAMPLING * (rays as f64 / solid_angle).sqrt();
        let half_angle = TAU / FACES as f64 / 2.0;
        let rows_to = |degrees: f64| {
            let slope = (degrees + TILT_MARGIN).clamp(0.0, 85.0).to_radians().tan();
            (focal * slope / half_angle.cos()).ceil()
        };
        let (down, up) = (rows_to(-low), rows_to(high));
        let width = (2.0 * focal * half_angle.tan()).ceil().max(1.0);
        Intrinsics {
            width: width as usize,
            height: (up + down) as usize + 1,
            fx: width / 2.0 / half_angle.tan(),
            fy: focal.max(1.0),
            cx: (width - 1.0) / 2.0,
            cy: up,
        }
    }

    /// What the ray of the nearest pixel hits, if anything.
    #[inline]
    pub fn hit(&self, direction: &Vec3) -> Option<Vec3> {
        let alignment = |face: &Face| face.rotation.matrix().column(2).dot(direction);
        let faces = self.faces.iter();
        let face = faces.max_by(|a, b| alignment(a).total_cmp(&alignment(b)))?;

        let camera = &self.camera;
        let ray = face.rotation.inverse_transform_vector(direction);
        let nearest = |place: f64, count: usize| ((place + 0.5) as u32 as usize).min(count - 1);
        let column = nearest(ray.x / ray.z * camera.fx + camera.cx, camera.width);
        let row = nearest(ray.y / ray.z * camera.fy + camera.cy, camera.height);

        let depth = f64::from(face.depths[row * camera.width + column]);
        let right = (column as f64 - camera.cx) / camera.fx;
        let down = (row as f64 - camera.cy) / camera.fy;
        depth
            .is_finite()
            .then(|| face.rotation * Vec3::new(right, down, 1.0) * depth)
    }
}
