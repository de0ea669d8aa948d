//! A closed, winding tunnel along x, with side galleries where there is room for them.

use falcon_planner::{Aabb, Vec3};
use nalgebra::Vector2;
use rand::Rng;

use super::recipe::Recipe;
use super::solids::Solids;
use super::tuning::{
    GALLERY_LENGTH, GALLERY_SPARE, GALLERY_SWAY, LEAST_RUBBLE_HEIGHT, PIECE_LENGTH, PIECE_SWAY,
    RADIUS_CHANGE, ROCK, RUBBLE_BASE, RUBBLE_HEADROOM, RUBBLE_HEIGHT, TRACE_CELL, TUNNEL_SPARE,
    TUNNEL_START,
};
use crate::draft::Draft;
use crate::random::Random;

type Point = Vector2<f64>;

/// The space within `radius` of a line.
struct Piece {
    ends: [Point; 2],
    radius: f64,
}

impl Piece {
    /// Negative inside.
    fn distance(&self, point: &Point) -> f64 {
        let [from, to] = self.ends;
        let line = to - from;
        let along = (point - from).dot(&line) / line.norm_squared().max(1e-9);
        let nearest = from.lerp(&to, along.clamp(0.0, 1.0));
        (point - nearest).norm() - self.radius
    }
}

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let greatest_radius = recipe.size.xy().min() / 2.0 - ROCK;
    let radius = (recipe.passage / 2.0 + TUNNEL_SPARE).min(greatest_radius);
    let pieces = lay_out(recipe, radius, random);

    let mut solids = Solids::default();
    trace(&mut solids, &pieces, recipe);
    add_rubble(&mut solids, &pieces[1..], radius, recipe, random);

    let rise = recipe.slope * recipe.size.x;
    let task_box = Aabb::new(
        Vec3::z() * rise.min(0.0),
        recipe.size + Vec3::z() * rise.max(0.0),
    );
    let [first, second] = pieces[0].ends;
    let ahead = second - first;
    let start = floor(&(first + ahead * TUNNEL_START), recipe) + Vec3::z() * recipe.size.z / 2.0;
    solids.into_draft(task_box, start, ahead.y.atan2(ahead.x))
}

fn floor(at: &Point, recipe: &Recipe) -> Vec3 {
    at.push(recipe.slope * at.x)
}

/// The pieces of the main tunnel, from its start, and then those of the galleries.
fn lay_out(recipe: &Recipe, radius: f64, random: &mut Random) -> Vec<Piece> {
    let low = Point::repeat(radius + ROCK);
    let high = recipe.size.xy().add_scalar(-radius - ROCK);
    let first = Point::new(low.x, (low.y + high.y) / 2.0);
    let mut pieces = wind(first, 0, high.x, [low.y, high.y], radius, random);

    let junctions: Vec<Point> = pieces
        .iter()
        .skip(1)
        .step_by(2)
        .map(|piece| piece.ends[0])
        .collect();
    let galleries_fit = PIECE_LENGTH > radius + GALLERY_SPARE;
    for (index, junction) in junctions.into_iter().enumerate() {
        let lane = [
            junction.x - GALLERY_SWAY,
            (junction.x + GALLERY_SWAY).min(high.x),
        ];
        for side in [low.y, high.y] {
            let to_side = side - junction.y;
            if to_side.abs() <= PIECE_LENGTH {
                continue;
            }
            let is_wanted = index % 2 == 0 || random.random();
            if is_wanted && galleries_fit {
                let end = junction.y + to_side * random.random_range(GALLERY_LENGTH);
                pieces.extend(wind(junction, 1, end, lane, radius, random));
            }
        }
    }
    pieces
}

/// Pieces from `from` until `axis` reaches `end`, swaying within `lane` on the other axis.
fn wind(
    mut from: Point,
    axis: usize,
    end: f64,
    lane: [f64; 2],
    radius: f64,
    random: &mut Random,
) -> Vec<Piece> {
    let count = ((end - from[axis]).abs() / PIECE_LENGTH).max(1.0) as usize;
    let step = (end - from[axis]) / count as f64;
    let across = 1 - axis;

    let mut pieces = Vec::new();
    for _ in 0..count {
        let sway = step * random.random_range(PIECE_SWAY);
        let mut to = from;
        to[axis] += step;
        to[across] = (to[across] + sway).min(lane[1]).max(lane[0]);
        pieces.push(Piece {
            ends: [from, to],
            radius: radius + random.random_range(RADIUS_CHANGE),
        });
        from = to;
    }
    pieces
}

fn add_rubble(
    solids: &mut Solids,
    pieces: &[Piece],
    radius: f64,
    recipe: &Recipe,
    random: &mut Random,
) {
    let height = (recipe.size.z - recipe.passage - RUBBLE_HEADROOM).min(RUBBLE_HEIGHT);
    if height <= LEAST_RUBBLE_HEIGHT {
        return;
    }

    // The recipe gives things for each 100 m².
    let chance = recipe.clutter * PIECE_LENGTH * 2.0 * radius / 100.0;
    let below = Vec3::from(RUBBLE_BASE);
    let above = below.xy().push(height);
    for piece in pieces {
        if random.random::<f64>() < chance {
            let middle = floor(&piece.ends[0].lerp(&piece.ends[1], 0.5), recipe);
            solids.block((middle - below).into(), (middle + above).into());
        }
    }
}

/// Gives the tunnel its surfaces, half a cell at a time.
fn trace(solids: &mut Solids, pieces: &[Piece], recipe: &Recipe) {
    let [columns, rows] = [0, 1].map(|axis| (recipe.size[axis] / TRACE_CELL).ceil() as usize);
    for column in 0..columns {
        for row in 0..rows {
            let corner = |(x, y): (usize, usize)| {
                Point::new((column + x) as f64, (row + y) as f64) * TRACE_CELL
            };
            for half in [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]] {
                trace_triangle(solids, half.map(corner), pieces, recipe);
            }
        }
    }
}

/// Cuts a triangle to the part inside the tunnel, and gives that a floor, a roof and a wall along the cut.
fn trace_triangle(solids: &mut Solids, corners: [Point; 3], pieces: &[Piece], recipe: &Recipe) {
    let distances = corners.map(|corner| {
        pieces
            .iter()
            .map(|piece| piece.distance(&corner))
            .fold(f64::INFINITY, f64::min)
    });
    let is_inside = distances.map(|distance| distance < 0.0);

    let mut outline = Vec::new();
    let mut cut = Vec::new();
    for (here, next) in [(0, 1), (1, 2), (2, 0)] {
        if is_inside[here] {
            outline.push(floor(&corners[here], recipe));
        }
        if is_inside[here] != is_inside[next] {
            let share = distances[here] / (distances[here] - distances[next]);
            let crossing = floor(&corners[here].lerp(&corners[next], share), recipe);
            cut.push(crossing);
            outline.push(crossing);
        }
    }

    let up = Vec3::z() * recipe.size.z;
    if let [from, to] = cut[..] {
        solids.face(&[from, to, to + up, from + up]);
    }
    if !outline.is_empty() {
        let roof: Vec<Vec3> = outline.iter().rev().map(|corner| corner + up).collect();
        solids.face(&outline);
        solids.face(&roof);
    }
}
