//! The geometry of claims, against plain sampling.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::geometry::{Capsule, Vec3};
use crate::team::separation::polyline;

#[test]
fn the_distance_between_axes_is_that_of_their_nearest_points() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for _ in 0..500 {
        // On a lattice, so that some are parallel, cross, or have no length.
        let mut point = || Vec3::from_fn(|_, _| f64::from(random.random_range(-1..=2)));
        let [a, b] = [(); 2].map(|()| Capsule::line(point(), point()));
        let samples = (0..=500).map(|step| a.from.lerp(&a.to, f64::from(step) / 500.0));
        let plain = samples
            .map(|point| b.axis_distance(&point))
            .fold(f64::INFINITY, f64::min);
        let error = plain - a.distance_between_axes(&b);
        assert!((-1e-9..0.006).contains(&error), "{a:?} {b:?}");
    }
}

#[test]
fn a_cover_holds_its_path_with_however_few_capsules() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for count in 1..60 {
        let mut point = Vec3::zeros();
        let step = |_| {
            point += Vec3::from_fn(|_, _| random.random_range(-0.2..0.2));
            point
        };
        let path: Vec<Vec3> = (0..count).map(step).collect();
        let most = 1 + count % 12;
        let cover = polyline::cover(&path, 0.03, most);
        assert!(cover.len() <= most && cover[cover.len() - 1].to == path[count - 1]);
        assert!(path.iter().all(|point| {
            cover
                .iter()
                .any(|capsule| capsule.grown(1e-9).contains(point))
        }));
    }
}
