use std::f64::consts::FRAC_PI_4;

use rand::Rng;

use crate::geometry::{Aabb, Vec3};
use crate::mapping::Mapper;
use crate::testing::{World, settings};

/// Two blocks whose corners face each other across a diagonal gap, and a mapper that has looked through it.
struct Gap {
    world: World,
    middle: Vec3,
    mapper: Mapper,
}

impl Gap {
    fn new(width: f64, seed: u64) -> Self {
        let room = Aabb::new(Vec3::new(-3.0, -3.0, 0.0), Vec3::new(3.0, 3.0, 2.4));
        let mut world = World::empty(room, seed);
        let mut offset = || world.random.random_range(0.0..0.1);
        let middle = Vec3::new(offset(), offset(), 1.2);

        let half = 0.5 * width * FRAC_PI_4.cos();
        let (x, y) = (middle.x, middle.y);
        world.solids = vec![
            Aabb::new(
                Vec3::new(-3.0, y + half, 0.0),
                Vec3::new(x - half, 3.0, 2.4),
            ),
            Aabb::new(
                Vec3::new(x + half, -3.0, 0.0),
                Vec3::new(3.0, y - half, 2.4),
            ),
        ];
        let mapper = Mapper::new(&settings(), room).unwrap();
        let mut gap = Self {
            world,
            middle,
            mapper,
        };
        gap.look();
        gap
    }

    /// Looks from both sides, so that no shadow is left.
    fn look(&mut self) {
        for frame in 0..24 {
            let side = if frame % 2 == 0 { 1.0 } else { -1.0 };
            let distance = 1.7 - 0.03 * f64::from(frame);
            let camera = self.middle - side * distance * Vec3::new(1.0, 1.0, 0.0);
            let yaw = side.atan2(side);
            let stamp = self.mapper.map().stamp().max(0.0) + 0.1;
            let frame = self.world.frame(stamp, camera, yaw);
            self.mapper.integrate(&frame).unwrap();
        }
    }

    fn is_open(&self) -> bool {
        let needed = settings().vehicle.clearance();
        let map = self.mapper.map();
        let mut doorways = map.doorways().iter();
        doorways.any(|doorway| map.is_segment_clear(&doorway.ends[0], &doorway.ends[1], needed))
    }
}

fn passable_width() -> f64 {
    2.0 * settings().least_route_clearance() + 0.1
}

#[test]
fn a_doorway_never_gives_more_clearance_than_there_is() {
    let mut gains = 0;
    for seed in 0..8 {
        let mut gap = Gap::new(passable_width() + 0.02 * (seed as f64 - 4.0), seed);
        for _ in 0..500 {
            let offset = Vec3::from_fn(|_, _| gap.world.random.random_range(-0.3..0.3));
            let point = gap.middle + offset;
            let map = gap.mapper.map();
            let (found, of_voxels) = (map.clearance(&point, 0.6), map.voxel_clearance(&point, 0.6));
            if found > of_voxels {
                gains += 1;
                assert!(found <= gap.world.clearance(&point), "{seed}: {point}");
            }
        }
    }
    assert!(gains > 100, "{gains}");
}

#[test]
fn a_gap_with_no_room_for_the_margin_stays_closed() {
    for seed in 0..3 {
        let gap = Gap::new(2.0 * settings().vehicle.clearance() - 0.01, seed);
        assert!(gap.mapper.map().doorways().is_empty(), "{seed}");
    }
}

#[test]
fn a_cable_that_comes_into_a_doorway_closes_it() {
    let mut gap = Gap::new(passable_width(), 0);
    assert!(gap.is_open());

    let beside_jamb = gap.middle + 0.18 * Vec3::new(1.0, -1.0, 0.0);
    let half_size = Vec3::new(0.01, 0.01, 1.2);
    let cable = Aabb::new(beside_jamb - half_size, beside_jamb + half_size);
    gap.world.solids.push(cable);
    gap.look();
    assert!(!gap.is_open());
}
