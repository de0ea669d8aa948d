//! Random changes that move a path out of a local optimum and keep every precedence.

use rand::{Rng, seq::IndexedRandom};

use super::descent::Descent;

/// A segment is up to a random power of two long, at most this one, so that short ones are the most common.
const LONGEST_SEGMENT_LOG2: u32 = 4;
/// The most nodes that a segment is moved past. Short moves are quick to repair.
const LONGEST_REACH: usize = 25;
/// One kick in this many is wide: it can reorder whole groups of nodes, which short moves never do.
const WIDE_KICK_ODDS: u32 = 5;
/// The longest segment and reach of a wide kick.
const LONGEST_WIDE_MOVE: usize = 50;

/// Moves a few segments: the first from `node`, and each other from a neighbour of the one before it.
pub(super) fn kick(descent: &mut Descent, mut node: usize, rng: &mut impl Rng) {
    let is_wide = rng.random_ratio(1, WIDE_KICK_ODDS);
    for _ in 0..rng.random_range(2..=3) {
        let (longest, furthest) = if is_wide {
            (LONGEST_WIDE_MOVE, LONGEST_WIDE_MOVE)
        } else {
            (
                1 << rng.random_range(0..=LONGEST_SEGMENT_LOG2),
                LONGEST_REACH,
            )
        };
        let (length, reach) = (
            rng.random_range(1..=longest),
            rng.random_range(1..=furthest),
        );
        let place = descent.tour.place(node);
        if rng.random() {
            postpone(descent, place, length, reach);
        } else {
            advance(descent, place, length, reach);
        }
        if let Some(&(_, next @ 1..)) = descent.neighbours.of(node).choose(rng) {
            node = next;
        }
    }
}

/// Moves the segment that ends at `place` past the next `reach` nodes, taking along those that must follow it.
fn postpone(descent: &mut Descent, place: usize, length: usize, reach: usize) {
    let mut first = place.saturating_sub(length);
    let (mut middle, end) = (place, (place + reach).min(descent.tour.size() - 1));
    descent.work += 10 + (end - place) / 2;
    while middle < end {
        let is_free = |&over: &usize| {
            !descent
                .tour
                .is_bound(descent.precedences, first + 1..middle + 1, over..over + 1)
        };
        let passed = (middle + 1..=end).take_while(is_free).count();
        if passed > 0 {
            descent.swap([first, middle, middle + passed]);
        }
        first += passed;
        middle += passed + 1;
    }
}

/// Moves the segment that starts at `place` before the last `reach` nodes, taking along those that must precede it.
fn advance(descent: &mut Descent, place: usize, length: usize, reach: usize) {
    let mut last = (place + length).min(descent.tour.size()) - 1;
    let (mut middle, start) = (place - 1, (place - 1).saturating_sub(reach));
    descent.work += 10 + (middle - start) / 2;
    while middle > start {
        let is_free = |&over: &usize| {
            !descent
                .tour
                .is_bound(descent.precedences, over..over + 1, middle + 1..last + 1)
        };
        let passed = (start + 1..=middle).rev().take_while(is_free).count();
        if passed > 0 {
            descent.swap([middle - passed, middle, last]);
        }
        last -= passed;
        middle = middle.saturating_sub(passed + 1);
    }
}
