//! The few numbers from which a scene is generated.

use falcon_planner::Vec3;

use super::tuning::ROOM_SPARE;
use crate::error::{Parsed, quote};
use crate::yaml::Document;

const KEYS: [&str; 14] = [
    "layout", "seed", "size", "passage", "room", "wall", "storeys", "loops", "slits", "clutter",
    "slope", "turn", "open", "box",
];
/// The floor area of all storeys together, m².
const MAX_FLOOR: f64 = 40_000.0;
/// The longest side, m.
const MAX_SIDE: f64 = 1000.0;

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
        let least = self.least_side();
        let floor = self.size.x * self.size.y * self.storeys as f64;
        if self.size.xy().min() < least || self.storey_height() < self.passage + self.wall {
            Err(format!(
                "`size` must be {least:.1} m wide or more, and each storey higher than `passage` and `wall` together"
            ))
        } else if floor > MAX_FLOOR || self.size.max() > MAX_SIDE {
            Err(format!(
                "`size` gives {floor:.0} m² of floor; the limits are {MAX_FLOOR} m², and {MAX_SIDE} m a side"
            ))
        } else {
            Ok(self)
        }
    }

    /// The side of the smallest room, from the middle of one wall to that of the next.
    pub fn least_side(&self) -> f64 {
        self.passage + 2.0 * self.wall + ROOM_SPARE
    }

    pub fn storey_height(&self) -> f64 {
        self.size.z / self.storeys as f64
    }
}
