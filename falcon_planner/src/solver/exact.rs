//! Held-Karp dynamic programming, with subsets only of the loose nodes: those off a chain whose
//! order is fixed.
//!
//! The work is exponential in the loose nodes but linear in the chain. An ATSP is the case where
//! the chain is node 0.

use super::costs::{CostMatrix, Millis};
use super::precedence::Precedences;
use super::tuning::MOST_EXACT_STATES;

const UNREACHED: Millis = Millis::MAX / 2;

pub(super) fn is_affordable(precedences: &Precedences) -> bool {
    // Beyond this the count of states could overflow.
    precedences.loose().len() < 16 && state_count(precedences) <= MOST_EXACT_STATES
}

fn state_count(precedences: &Precedences) -> usize {
    let loose = precedences.loose().len();
    (precedences.chain().len() * (loose + 1)) << loose
}

/// The cheapest path that keeps the precedences.
pub(super) fn solve(costs: &CostMatrix, precedences: &Precedences) -> Vec<usize> {
    let mut table = HeldKarp {
        costs,
        chain: precedences.chain(),
        loose: precedences.loose(),
        cheapest: vec![UNREACHED; state_count(precedences)],
    };
    table.fill(precedences);
    table.trace_back()
}

/// How far a partial path has come.
#[derive(Clone, Copy)]
struct Visited {
    /// The index of the last chain node visited.
    link: usize,
    /// A bit for each loose node visited.
    subset: usize,
}

struct HeldKarp<'a> {
    costs: &'a CostMatrix,
    chain: &'a [usize],
    loose: &'a [usize],
    /// For each [`Visited`], a slot for ending at each loose node, then one for the chain node.
    cheapest: Vec<Millis>,
}

impl HeldKarp<'_> {
    fn fill(&mut self, precedences: &Precedences) {
        let on_chain = self.loose.len();

        // For each node, the loose nodes that must come before it.
        let loose_before =
            |node: &usize| self.subset_where(|other| precedences.precedes(other, *node));
        let loose_needs: Vec<usize> = self.loose.iter().map(loose_before).collect();
        let chain_needs: Vec<usize> = self.chain.iter().map(loose_before).collect();

        self.cheapest[on_chain] = 0;
        for (link, needs) in chain_needs.into_iter().enumerate() {
            // The loose nodes that must wait for the chain's next node.
            let waiting = match self.chain.get(link + 1) {
                Some(&next) => self.subset_where(|node| precedences.precedes(next, node)),
                None => 0,
            };
            let is_allowed = |subset: &usize| needs & !subset == 0 && subset & waiting == 0;

            for subset in (0..1 << on_chain).filter(is_allowed) {
                let visited = Visited { link, subset };
                let row = self.row(visited);
                for slot in bits(subset).filter(|&slot| loose_needs[slot] & !subset == 0) {
                    self.cheapest[row + slot] = self.cheapest_arrival(visited, slot);
                }
                if link > 0 {
                    self.cheapest[row + on_chain] = self.cheapest_arrival(visited, on_chain);
                }
            }
        }
    }

    fn trace_back(&self) -> Vec<usize> {
        let mut visited = Visited {
            link: self.chain.len() - 1,
            subset: (1 << self.loose.len()) - 1,
        };
        let mut path = vec![0; self.costs.size()];
        let mut following = 0;
        for node in path[1..].iter_mut().rev() {
            let best = self
                .ways_on(visited, following)
                .min_by_key(|&(_, cost)| cost);
            let slot = best.map_or(self.loose.len(), |(slot, _)| slot);
            following = self.node(visited, slot);
            *node = following;
            visited = self.without(visited, slot);
        }
        path
    }

    fn cheapest_arrival(&self, visited: Visited, slot: usize) -> Millis {
        let ways = self.ways_on(self.without(visited, slot), self.node(visited, slot));
        ways.fold(UNREACHED, |least, (_, cost)| least.min(cost))
    }

    /// Each slot that `visited` may end in, with the whole cost of going on from there to `node`.
    fn ways_on(&self, visited: Visited, node: usize) -> impl Iterator<Item = (usize, Millis)> {
        let row = self.row(visited);
        bits(visited.subset | 1 << self.loose.len()).map(move |slot| {
            let onward = self.costs.arc(self.node(visited, slot), node);
            (slot, self.cheapest[row + slot] + onward)
        })
    }

    fn without(&self, Visited { link, subset }: Visited, slot: usize) -> Visited {
        if slot < self.loose.len() {
            Visited {
                link,
                subset: subset & !(1 << slot),
            }
        } else {
            Visited {
                link: link - 1,
                subset,
            }
        }
    }

    fn node(&self, visited: Visited, slot: usize) -> usize {
        self.loose
            .get(slot)
            .copied()
            .unwrap_or(self.chain[visited.link])
    }

    fn row(&self, visited: Visited) -> usize {
        (visited.link << self.loose.len() | visited.subset) * (self.loose.len() + 1)
    }

    fn subset_where(&self, test: impl Fn(usize) -> bool) -> usize {
        self.loose
            .iter()
            .enumerate()
            .map(|(slot, &node)| usize::from(test(node)) << slot)
            .sum()
    }
}

/// The indices of the set bits, rising.
fn bits(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let lowest = set.trailing_zeros() as usize;
        set &= set - 1;
        Some(lowest)
    })
}
