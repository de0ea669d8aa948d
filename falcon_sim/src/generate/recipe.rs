//! The few numbers from which a scene is generated.

use falcon_planner::{Aabb, Vec3};
use nalgebra::Rotation3;
use rand::SeedableRng;

use super::{building, site, tunnel};
use crate::Random;
use crate::error::{Parsed, quote};
use crate::model::bounds;
use crate::scene::Draft;
use crate::yaml::Document;

const KEYS: [&str; 14] = [
    "layout", "seed", "size", "passage", "room", "wall", "storeys", "loops", "slits", "clutter",
    "slope", "turn", "open", "box",
];
/// The floor area of all storeys together, m².
const MAX_FLOOR: f64 = 40_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    Rooms,
    Maze,
    Tunnel,
    Plant,
    Forest,
}

/// `docs/scenes.md` explains the fields.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub layout: Layout,
    pub seed: u64,
    pub size: Vec3,
    pub passage: f64,
    pub room: f64,
    pub wall: f64,
    pub storeys: usize,
    pub loops: f64,
    pub slits: f64,
    pub clutter: f64,
    pub slope: f64,
    pub turn: f64,
    pub is_open: bool,
    pub box_size: Option<Vec3>,
}

impl Recipe {
    pub fn parse(document: &Document) -> Parsed<Self> {
        let recipe = document.section("recipe")?;
        if let Some(stranger) = recipe.strangers(&KEYS.map(String::from)).pop() {
            return Err(stranger);
        }
        let layout = match recipe.text("layout")?.unwrap_or_default() {
            "rooms" => Layout::Rooms,
            "maze" => Layout::Maze,
            "tunnel" => Layout::Tunnel,
            "plant" => Layout::Plant,
            "forest" => Layout::Forest,
            other => {
                return Err(format!(
                    "`layout` is {}, but must be rooms, maze, tunnel, plant or forest",
                    quote(other)
                ));
            }
        };
        let sides = |key| match recipe.numbers(key)?.as_deref() {
            None => Ok(None),
            Some(&[x, y, z]) if x.min(y).min(z) > 0.0 => Ok(Some(Vec3::new(x, y, z))),
            Some(_) => Err(format!("`{key}` must be three lengths, as in [30, 15, 2]")),
        };
        let number = |key, default, range| recipe.number_within(key, Some(default), range);
        Self {
            layout,
            seed: number("seed", 0.0, 0.0..=1e15)? as u64,
            size: sides("size")?.ok_or("`size` is missing")?,
            passage: number("passage", 1.2, 0.5..=5.0)?,
            room: number("room", 5.0, 2.0..=200.0)?,
            wall: number("wall", 0.2, 0.01..=0.5)?,
            storeys: number("storeys", 1.0, 1.0..=20.0)? as usize,
            loops: number("loops", 0.15, 0.0..=1.0)?,
            slits: number("slits", 0.0, 0.0..=1.0)?,
            clutter: number("clutter", 0.0, 0.0..=50.0)?,
            slope: number("slope", 0.0, -0.4..=0.4)?,
            turn: number("turn", 0.0, -180.0..=180.0)?,
            is_open: recipe.flag("open")?.unwrap_or(false),
            box_size: sides("box")?,
        }
        .checked()
    }

    fn checked(self) -> Parsed<Self> {
        let (least, floor) = (
            self.least_side(),
            self.size.x * self.size.y * self.storeys as f64,
        );
        if self.size.xy().min() < least || self.storey_height() < self.passage + self.wall {
            Err(format!(
                "`size` must be {least:.1} m wide or more, and each storey higher than `passage` and `wall` together"
            ))
        } else if floor > MAX_FLOOR || self.size.max() > 1000.0 {
            Err(format!(
                "`size` gives {floor:.0} m² of floor; the limits are {MAX_FLOOR} m², and 1000 m a side"
            ))
        } else {
            Ok(self)
        }
    }

    /// The side of the smallest room, from the middle of one wall to that of the next.
    pub fn least_side(&self) -> f64 {
        self.passage + 2.0 * self.wall + 0.6
    }

    pub fn storey_height(&self) -> f64 {
        self.size.z / self.storeys as f64
    }

    pub fn build(&self) -> Draft {
        let mut random = Random::seed_from_u64(self.seed);
        let mut draft = match self.layout {
            Layout::Rooms | Layout::Maze => building::build(self, &mut random),
            Layout::Plant | Layout::Forest => site::build(self, &mut random),
            Layout::Tunnel => tunnel::build(self, &mut random),
        };
        let middle = (draft.task_box.min + draft.task_box.max) / 2.0;
        shift(&mut draft, Vec3::new(-middle.x, -middle.y, 0.0));
        if self.turn != 0.0 {
            turn(&mut draft, self.turn.to_radians());
        }
        if let Some(size) = self.box_size {
            let middle = Vec3::z() * middle.z;
            draft.task_box = Aabb::new(middle - size / 2.0, middle + size / 2.0);
        }
        draft
    }
}

pub(super) fn shift(draft: &mut Draft, offset: Vec3) {
    let others = [
        &mut draft.start,
        &mut draft.task_box.min,
        &mut draft.task_box.max,
    ];
    draft
        .model
        .vertices
        .iter_mut()
        .chain(others)
        .for_each(|point| *point += offset);
}

/// The task box must be centred on the z axis.
fn turn(draft: &mut Draft, angle: f64) {
    let (rotation, Aabb { min, max }) = (
        Rotation3::from_euler_angles(0.0, 0.0, angle),
        draft.task_box,
    );
    draft
        .model
        .vertices
        .iter_mut()
        .chain([&mut draft.start])
        .for_each(|point| *point = rotation * *point);
    let corners = [
        min,
        max,
        Vec3::new(min.x, max.y, min.z),
        Vec3::new(max.x, min.y, min.z),
    ];
    draft.task_box = bounds(&corners.map(|corner| rotation * corner));
    draft.start_yaw += angle;
}
