//! Least squares over a chain of points, in which each term ties at most three neighbours.

use crate::geometry::Vec3;

/// The normal equations: a symmetric system with five diagonals, and one right-hand side for each
/// axis.
pub(super) struct Springs {
    /// Row i holds the entries of columns i, i + 1 and i + 2.
    rows: Vec<[f64; 3]>,
    loads: Vec<Vec3>,
}

impl Springs {
    pub fn new(point_count: usize) -> Self {
        Self {
            rows: vec![[0.0; 3]; point_count],
            loads: vec![Vec3::zeros(); point_count],
        }
    }

    /// Adds the term `stiffness * |sum of weights[i] * point[first + i] - rest|²`.
    pub fn add(&mut self, first: usize, weights: &[f64], rest: Vec3, stiffness: f64) {
        for (i, weight) in weights.iter().enumerate() {
            self.loads[first + i] += rest * (stiffness * weight);
            for (entry, other) in self.rows[first + i].iter_mut().zip(&weights[i..]) {
                *entry += stiffness * weight * other;
            }
        }
    }

    /// Adds a spring that pulls one point towards a position.
    pub fn pull(&mut self, point: usize, towards: Vec3, stiffness: f64) {
        self.add(point, &[1.0], towards, stiffness);
    }

    /// The points at which the sum of the terms is least.
    pub fn solve(mut self) -> Vec<Vec3> {
        let count = self.loads.len();
        let offsets_after = |i: usize| (1..3).filter(move |offset| i + offset < count);

        // Gaussian elimination.
        for i in 0..count {
            let row = self.rows[i];
            let load = self.loads[i];
            for below in offsets_after(i) {
                let factor = row[below] / row[0];
                self.loads[i + below] -= load * factor;
                for (entry, above) in self.rows[i + below].iter_mut().zip(&row[below..]) {
                    *entry -= factor * above;
                }
            }
        }

        // Back substitution, which turns each load into its point.
        for i in (0..count).rev() {
            let known: Vec3 = offsets_after(i)
                .map(|offset| self.loads[i + offset] * self.rows[i][offset])
                .sum();
            self.loads[i] = (self.loads[i] - known) / self.rows[i][0];
        }
        self.loads
    }
}
