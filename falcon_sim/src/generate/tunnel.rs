//! A closed, winding tunnel along x, with side galleries where there is room for them.

use falcon_planner::{Aabb, Vec3};
use nalgebra::Vector2;
use rand::Rng;

use super::Solids;
use super::recipe::Recipe;
use crate::Random;
use crate::scene::Draft;

type Point = Vector2<f64>;

/// The side of the cells in which the walls are traced, m.
const CELL: f64 = 0.5;
/// The length of a straight piece, m.
const LEG: f64 = 4.0;
/// Rock between the tunnel and the task box, m.
const ROCK: f64 = 0.3;

/// The space within `radius` of a line.
struct Piece {
    ends: [Point; 2],
    radius: f64,
}

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let radius = (recipe.passage / 2.0 + 0.7).min(recipe.size.xy().min() / 2.0 - ROCK);
    let (low, high) = (
        Point::repeat(radius + ROCK),
        recipe.size.xy().add_scalar(-radius - ROCK),
    );
    let first = Point::new(low.x, (low.y + high.y) / 2.0);
    let mut pieces = wind(first, 0, high.x, [low.y, high.y], radius, random);
    let junctions: Vec<Point> = pieces
        .iter()
        .skip(1)
        .step_by(2)
        .map(|piece| piece.ends[0])
        .collect();
    for (index, junction) in junctions.into_iter().enumerate() {
        for end in [low.y, high.y] {
            // Galleries keep to their own lanes, so that two never graze each other.
            let lane = [junction.x - 0.5, (junction.x + 0.5).min(high.x)];
            if (end - junction.y).abs() > LEG
                && (index % 2 == 0 || random.random())
                && LEG > radius + 1.0
            {
                let end = junction.y + (end - junction.y) * random.random_range(0.6..1.0);
                pieces.extend(wind(junction, 1, end, lane, radius, random));
            }
        }
    }

    let (mut solids, floor) = (Solids::default(), |at: &Point| at.push(recipe.slope * at.x));
    trace(&mut solids, &pieces, recipe, floor);
    let rubble = (recipe.size.z - recipe.passage - 0.3).min(0.6);
    for piece in pieces.iter().skip(1).filter(|_| rubble > 0.1) {
        if random.random::<f64>() < recipe.clutter * LEG * 2.0 * radius / 100.0 {
            let middle = floor(&piece.ends[0].lerp(&piece.ends[1], 0.5));
            solids.block(
                (middle - Vec3::new(0.4, 0.3, 0.2)).into(),
                (middle + Vec3::new(0.4, 0.3, rubble)).into(),
            );
        }
    }
    let rise = recipe.slope * recipe.size.x;
    let task_box = Aabb::new(
        Vec3::z() * rise.min(0.0),
        recipe.size + Vec3::z() * rise.max(0.0),
    );
    let ahead = pieces[0].ends[1] - first;
    let start = floor(&(first + ahead * 0.25)) + Vec3::z() * recipe.size.z / 2.0;
    solids.into_draft(task_box, start, ahead.y.atan2(ahead.x))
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
    let legs = ((end - from[axis]).abs() / LEG).max(1.0) as usize;
    let step = (end - from[axis]) / legs as f64;
    let piece = |_| {
        let mut to = from;
        to[axis] += step;
        to[1 - axis] = (to[1 - axis] + step * random.random_range(-0.5..0.5))
            .min(lane[1])
            .max(lane[0]);
        Piece {
            ends: [std::mem::replace(&mut from, to), to],
            radius: radius + random.random_range(-0.3..0.2),
        }
    };
    (0..legs).map(piece).collect()
}

impl Piece {
    /// Negative inside.
    fn distance(&self, point: &Point) -> f64 {
        let [from, to] = self.ends;
        let along = ((point - from).dot(&(to - from)) / (to - from).norm_squared().max(1e-9))
            .clamp(0.0, 1.0);
        (point - from.lerp(&to, along)).norm() - self.radius
    }
}

/// Cuts each half cell to the part inside the tunnel, and gives that a floor, a roof and a wall along the cut.
fn trace(solids: &mut Solids, pieces: &[Piece], recipe: &Recipe, floor: impl Fn(&Point) -> Vec3) {
    let distance = |point: &Point| {
        pieces
            .iter()
            .map(|piece| piece.distance(point))
            .fold(f64::INFINITY, f64::min)
    };
    let ([columns, rows], up) = (
        [0, 1].map(|axis| (recipe.size[axis] / CELL).ceil() as usize),
        Vec3::z() * recipe.size.z,
    );
    for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        for half in [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]] {
            let corners =
                half.map(|(x, y)| Point::new((column + x) as f64, (row + y) as f64) * CELL);
            let distances = corners.map(|corner| distance(&corner));
            let (mut outline, mut cut) = (Vec::new(), Vec::new());
            for (here, next) in [(0, 1), (1, 2), (2, 0)] {
                if distances[here] < 0.0 {
                    outline.push(floor(&corners[here]));
                }
                if (distances[here] < 0.0) != (distances[next] < 0.0) {
                    let share = distances[here] / (distances[here] - distances[next]);
                    cut.push(floor(&corners[here].lerp(&corners[next], share)));
                    outline.extend(cut.last());
                }
            }
            if let [from, to] = cut[..] {
                solids.face(&[from, to, to + up, from + up]);
            }
            if !outline.is_empty() {
                solids.face(&outline);
                solids.face(
                    &outline
                        .iter()
                        .rev()
                        .map(|corner| corner + up)
                        .collect::<Vec<_>>(),
                );
            }
        }
    }
}
