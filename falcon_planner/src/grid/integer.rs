//! Plain integer vectors, which belong to no grid.

use crate::geometry::Vec3;

/// A step between two indices, or the size of a grid.
pub(crate) type Index = nalgebra::Vector3<i32>;

/// The steps to the six neighbours that share a face: +x, -x, +y, -y, +z, -z.
pub(crate) const FACES: [Index; 6] = [
    Index::new(1, 0, 0),
    Index::new(-1, 0, 0),
    Index::new(0, 1, 0),
    Index::new(0, -1, 0),
    Index::new(0, 0, 1),
    Index::new(0, 0, -1),
];

/// Rounds down without a call into libm, which baseline x86-64 would need. Far points stay far from overflow.
#[inline]
pub(crate) fn floor(point: &Vec3) -> Index {
    const SHIFT: i32 = 1 << 20;
    let round = |value: f64| {
        let positive = (value + f64::from(SHIFT)).clamp(0.0, 2.0 * f64::from(SHIFT));
        positive as i32 - SHIFT
    };
    Index::new(round(point.x), round(point.y), round(point.z))
}

/// Every vector from `first` to `last`, both included. z changes fastest.
pub(crate) fn span(first: Index, last: Index) -> impl Iterator<Item = Index> {
    (first.x..=last.x).flat_map(move |x| {
        (first.y..=last.y).flat_map(move |y| (first.z..=last.z).map(move |z| Index::new(x, y, z)))
    })
}
