//! The model itself: triangles or points.

use falcon_planner::{Aabb, Vec3};

use super::tuning::{
    CENTIMETRE_HEIGHT, CENTIMETRE_LENGTH, LEVEL_PLANE_RISE, MAX_COORDINATE, MAX_POINTS,
    MAX_TRIANGLES, MILLIMETRE_HEIGHT, MILLIMETRE_LENGTH, MIN_LENGTH,
};
use crate::error::Parsed;

/// What a model is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Triangles.
    Mesh,
    /// Points.
    Cloud,
}

impl Kind {
    /// `mesh` or `cloud`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mesh => "mesh",
            Self::Cloud => "cloud",
        }
    }

    /// What it counts.
    pub(crate) fn items(self) -> &'static str {
        match self {
            Self::Mesh => "triangles",
            Self::Cloud => "points",
        }
    }
}

/// A mesh or a point cloud, in metres with z up.
#[derive(Clone, Debug)]
pub struct Model {
    kind: Kind,
    /// The points, or three corners for each triangle.
    pub(crate) vertices: Vec<Vec3>,
    /// What its reader turned, left out or guessed.
    pub(crate) notices: Vec<String>,
    /// How many of the last vertices are those of endless planes, which say nothing of the size of the site.
    pub(crate) plane_vertices: usize,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.vertices == other.vertices
    }
}

impl Model {
    pub(crate) fn mesh(corners: Vec<Vec3>) -> Self {
        Self {
            kind: Kind::Mesh,
            vertices: corners,
            notices: Vec::new(),
            plane_vertices: 0,
        }
    }

    /// Scanners write a missing return as NaN, so such points are dropped.
    pub(crate) fn cloud(mut points: Vec<Vec3>) -> Self {
        points.retain(|point| point.iter().all(|coordinate| coordinate.is_finite()));
        Self {
            kind: Kind::Cloud,
            ..Self::mesh(points)
        }
    }

    pub(crate) fn checked(self) -> Parsed<Self> {
        check_count(self.kind, self.count())?;
        if self.vertices.is_empty() {
            return Err("the file holds no triangles or points".into());
        }

        let is_wild = |coordinate: &&f64| coordinate.is_nan() || coordinate.abs() > MAX_COORDINATE;
        match self.vertices.iter().flatten().find(is_wild) {
            Some(wild) => Err(format!(
                "a coordinate is {wild:e}; the limit is ±{MAX_COORDINATE:e}"
            )),
            None => Ok(self),
        }
    }

    /// Whether it is a mesh or a cloud.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of triangles or points.
    pub fn count(&self) -> usize {
        self.triangles().len() + self.points().len()
    }

    /// The box around it.
    pub fn bounds(&self) -> Aabb {
        bounds(&self.vertices)
    }

    /// The box around all but its ground planes, and down or up to those.
    pub(crate) fn site(&self) -> Aabb {
        let (solids, planes) = self
            .vertices
            .split_at(self.vertices.len() - self.plane_vertices);
        if solids.is_empty() {
            return self.bounds();
        }
        let mut site = bounds(solids);
        for plane in planes.chunks(3).map(bounds) {
            let is_level = plane.size().z < LEVEL_PLANE_RISE;
            if is_level {
                site.min.z = site.min.z.min(plane.min.z);
                site.max.z = site.max.z.max(plane.max.z);
            }
        }
        site
    }

    /// The triangles. A cloud has none.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [Vec3; 3]> {
        self.vertices_if(Kind::Mesh).as_chunks().0.iter().copied()
    }

    /// The points. A mesh has none.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Vec3> {
        self.vertices_if(Kind::Cloud).iter().copied()
    }

    fn vertices_if(&self, kind: Kind) -> &[Vec3] {
        if self.kind == kind {
            &self.vertices
        } else {
            &[]
        }
    }

    /// What was turned or left out in reading it, and what looks wrong with its size as a place to fly in.
    pub fn warnings(&self) -> Vec<String> {
        self.notices
            .iter()
            .cloned()
            .chain(self.size_warning())
            .collect()
    }

    fn size_warning(&self) -> Option<String> {
        let size = self.site().size();
        let (unit, scale) = match (size.max(), size.z) {
            (MILLIMETRE_LENGTH.., MILLIMETRE_HEIGHT..) => ("millimetres", "1000"),
            (CENTIMETRE_LENGTH.., CENTIMETRE_HEIGHT..) => ("centimetres", "100"),
            (..MIN_LENGTH, _) => ("a unit larger than the metre", "less than 1"),
            _ => return None,
        };
        Some(format!(
            "the model measures {:.2} x {:.2} x {:.2} m, so it may be in {unit}; if so, set its scale (file units per \
             metre) to {scale}",
            size.x, size.y, size.z
        ))
    }
}

/// The box around some points, or a box of no size if there are none.
pub(crate) fn bounds(points: &[Vec3]) -> Aabb {
    let first = points.first().copied().unwrap_or_default();
    points.iter().fold(Aabb::new(first, first), |area, point| {
        Aabb::new(area.min.inf(point), area.max.sup(point))
    })
}

pub(super) fn check_count(kind: Kind, count: usize) -> Parsed<()> {
    let limit = match kind {
        Kind::Mesh => MAX_TRIANGLES,
        Kind::Cloud => MAX_POINTS,
    };
    if count > limit {
        let items = kind.items();
        return Err(format!(
            "the file has {count} {items} or more; the limit is {limit}"
        ));
    }
    Ok(())
}
