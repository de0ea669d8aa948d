//! Builds a mesh from simple solids.

use falcon_planner::{Aabb, Vec3};

use super::tuning::SHELL_THICKNESS;
use crate::draft::Draft;
use crate::model::Model;

/// Parts thinner than this are rounding error, m.
const SLIVER: f64 = 1e-6;

/// Three corners for each triangle.
#[derive(Default)]
pub(crate) struct Solids(Vec<Vec3>);

impl Solids {
    pub fn from_boxes(boxes: &[Aabb]) -> Self {
        let mut solids = Self::default();
        for area in boxes {
            solids.block(area.min.into(), area.max.into());
        }
        solids
    }

    pub fn into_model(self) -> Model {
        Model::mesh(self.0)
    }

    pub fn into_draft(self, task_box: Aabb, start: Vec3, start_yaw: f64) -> Draft {
        Draft {
            model: self.into_model(),
            task_box,
            start,
            start_yaw,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A flat, convex face.
    pub fn face(&mut self, corners: &[Vec3]) {
        for pair in corners[1..].windows(2) {
            self.0.extend([corners[0], pair[0], pair[1]]);
        }
    }

    /// The faces between two rings with the same number of corners.
    pub fn band(&mut self, from: &[Vec3], to: &[Vec3]) {
        for index in 0..from.len() {
            let next = (index + 1) % from.len();
            self.face(&[from[index], from[next], to[next], to[index]]);
        }
    }

    /// The solid that a convex face sweeps when it is moved by `along`.
    pub fn prism(&mut self, base: &[Vec3], along: Vec3) {
        let top: Vec<Vec3> = base.iter().map(|corner| corner + along).collect();
        self.face(&base.iter().rev().copied().collect::<Vec<_>>());
        self.band(base, &top);
        self.face(&top);
    }

    /// An axis-aligned box.
    pub fn block(&mut self, [left, front, bottom]: [f64; 3], [right, back, top]: [f64; 3]) {
        let base = [[left, front], [right, front], [right, back], [left, back]]
            .map(|[x, y]| Vec3::new(x, y, bottom));
        self.prism(&base, Vec3::z() * (top - bottom));
    }

    /// An axis-aligned box with other boxes cut out of it.
    pub fn pierced(&mut self, area: Aabb, cuts: &[Aabb]) {
        let overlaps =
            |cut: &Aabb| (area.max.inf(&cut.max) - area.min.sup(&cut.min)).min() > SLIVER;
        let Some(first) = cuts.iter().position(overlaps) else {
            return self.block(area.min.into(), area.max.into());
        };

        // On each axis in turn, take off what lies beside the cut. The cut itself is what remains.
        let cut = cuts[first];
        let mut rest = area;
        for axis in 0..3 {
            let mut below = rest;
            below.max[axis] = cut.min[axis];
            let mut above = rest;
            above.min[axis] = cut.max[axis];
            for part in [below, above] {
                if part.size()[axis] > SLIVER {
                    self.pierced(part, &cuts[first + 1..]);
                }
            }
            rest.min[axis] = rest.min[axis].max(cut.min[axis]);
            rest.max[axis] = rest.max[axis].min(cut.max[axis]);
        }
    }

    /// Floor, ceiling and four walls, whose inner faces are those of `area`.
    pub fn shell(&mut self, area: &Aabb) {
        self.pierced(area.grown(SHELL_THICKNESS), &[*area]);
    }
}
