use rand::Rng;

use super::{LocalOccupancy, Map, MapError};
use crate::geometry::{Aabb, Vec3};
use crate::grid::{CoarseIndex, Index, VoxelIndex, cube, set_bits, span};
use crate::mapping::Mapper;
use crate::messages::BlockUpdate;
use crate::testing::{World, is_free, is_occupied, rebuilt, settings};

fn plain_clearance(map: &Map, point: &Vec3, limit: f64) -> f64 {
    let middle = map.grid.voxel_at(point);
    let closed = middle.around(9).filter(|voxel| !is_free(map, *voxel));
    let gap = |voxel| {
        (map.grid.centre(voxel) - point)
            .abs()
            .add_scalar(-0.05)
            .sup(&Vec3::zeros())
            .norm()
    };
    closed.map(gap).fold(limit, f64::min)
}

fn sorted_blocks(map: &Map) -> Vec<BlockUpdate> {
    let mut blocks = map.snapshot().blocks;
    blocks.sort_by_key(|block| block.index);
    blocks
}

#[test]
fn distances_equal_a_plain_search_as_obstacles_come_and_go() {
    for seed in 0..3 {
        let mut world = World::cluttered(seed);
        let mut mapper = world.mapped(15);
        world.solids.truncate(3);
        for stamp in 15..60 {
            mapper.integrate(&world.any_frame(stamp.into())).unwrap();
        }
        let map = mapper.map();
        for _ in 0..150 {
            let point = world.any_point();
            let (voxel, plain) = (map.grid.voxel_at(&point), plain_clearance(map, &point, 0.7));
            assert!(
                (map.clearance(&point, 0.7) - plain).abs() < 1e-9,
                "seed {seed} at {point:?}"
            );
            let field = 0.05 * f64::from(map.distance_code(voxel)).sqrt();
            assert!(
                (field - plain_clearance(map, &map.grid.centre(voxel), 0.75)).abs() < 1e-9,
                "seed {seed} at {point:?}"
            );
        }
    }
}

#[test]
fn rays_agree_with_small_steps() {
    let mut world = World::cluttered(1);
    let mapper = world.mapped(6);
    let map = mapper.map();
    let mut agreed = 0;
    for _ in 0..300 {
        let (from, direction) = (
            world.any_point(),
            (world.any_point() - world.any_point()).normalize(),
        );
        let mut volume = 0.0;
        for step in 0..4000 {
            let distance = (f64::from(step) + 0.5) * 0.001;
            let point = from + direction * distance;
            let first = VoxelIndex::new(map.grid.voxel_at(&point).coords().map(|index| index & !1));
            let voxels = || first.through(first + Index::repeat(1));
            if !map.task_box().contains(&point) || voxels().any(|voxel| is_occupied(map, voxel)) {
                break;
            }
            volume += if voxels().any(|voxel| is_free(map, voxel)) {
                0.0
            } else {
                distance * distance * 0.001
            };
        }
        agreed += usize::from((map.unknown_along(&from, &direction, 4.0) - volume).abs() < 0.05);
    }
    // Steps can jump the very corner of a coarse voxel.
    assert!(agreed >= 297, "{agreed}");
}

#[test]
fn word_tricks_equal_loops_over_voxels() {
    let mut random = World::cluttered(0).random;
    for _ in 0..100 {
        let voxels: [u64; 8] = std::array::from_fn(|_| {
            random.random::<u64>() & random.random::<u64>() & random.random::<u64>()
        });
        let has = |voxel: Index| voxels[voxel.z as usize] >> (voxel.x + 8 * voxel.y) & 1 == 1;
        let cube_of = |is_set: &dyn Fn(Index) -> bool| {
            (0..64)
                .filter(|&bit| is_set(cube::position_of(bit)))
                .map(|bit| 1 << bit)
                .sum::<u64>()
        };
        assert_eq!(
            cube::any_voxel(&voxels),
            cube_of(&|voxel| span(voxel * 2, (voxel * 2).add_scalar(1)).any(has))
        );
        let corner = Index::from_fn(|_, _| random.random_range(0..2));
        assert_eq!(
            cube::octant(&voxels, corner),
            cube_of(&|voxel| has(corner * 4 + voxel))
        );
        let step = Index::from_fn(|_, _| random.random_range(-1..2));
        let touches = |voxel: Index| {
            set_bits(voxels[0])
                .any(|bit| (cube::position_of(bit) - voxel - step * 4).abs().max() <= 1)
        };
        assert_eq!(cube::spread(voxels[0], step), cube_of(&touches));
    }
}

#[test]
fn a_replica_follows_deltas_and_recovers_from_a_gap() {
    let mut world = World::cluttered(2);
    let (mut mapper, mut replica) = (world.mapped(0), Map::new(&settings(), world.room).unwrap());
    for stamp in 0..4 {
        replica
            .apply(&mapper.integrate(&world.any_frame(stamp.into())).unwrap())
            .unwrap();
    }
    let without_empty = |map: &Map| {
        sorted_blocks(map)
            .into_iter()
            .filter(|b| b.free != [0; 8] || b.occupied != [0; 8])
            .collect::<Vec<_>>()
    };
    assert_eq!(without_empty(&replica), without_empty(mapper.map()));
    mapper.integrate(&world.any_frame(4.0)).unwrap();
    let late = mapper.integrate(&world.any_frame(5.0)).unwrap();
    assert_eq!(
        replica.apply(&late),
        Err(MapError::Gap {
            expected: 5,
            found: 6
        })
    );
    replica.apply(&mapper.map().snapshot()).unwrap();
    assert_eq!(replica.coverage(), rebuilt(mapper.map()).coverage());
    assert_eq!(sorted_blocks(&replica), sorted_blocks(mapper.map()));
}

#[test]
fn a_saved_map_loads_whole_and_a_damaged_one_is_refused() {
    let mut world = World::cluttered(3);
    let saved = world.mapped(5);
    let bytes = saved.map().to_bytes();
    let mut loaded = world.mapped(0);
    for length in [0, 7, 11, 40, bytes.len() - 1, bytes.len() - 140] {
        assert!(
            matches!(loaded.load(&bytes[..length]), Err(MapError::Damaged(_))),
            "{length} bytes"
        );
    }
    let mut changed = bytes.clone();
    changed[100] ^= 1;
    assert_eq!(
        loaded.load(&changed),
        Err(MapError::Damaged("its checksum is wrong"))
    );
    changed[8] = 2;
    assert_eq!(loaded.load(&changed), Err(MapError::NewerFormat(2)));
    assert_eq!(loaded.map().coverage(), 0.0);
    loaded.load(&bytes).unwrap();
    assert_eq!(loaded.map().coverage(), saved.map().coverage());

    let mut shifted = Mapper::new(&settings(), world.room.grown(1.03)).unwrap();
    shifted.load(&bytes).unwrap();
    assert!(
        saved
            .map()
            .occupied_centres()
            .all(|centre| is_occupied(shifted.map(), shifted.map().grid.voxel_at(&centre)))
    );
}

#[test]
fn a_box_that_cannot_be_used_is_refused() {
    for (max, cause) in [
        (Vec3::new(1.0, -1.0, 1.0), "min y below max y"),
        (Vec3::repeat(1e5), "too large"),
        (Vec3::repeat(f64::NAN), "min x"),
    ] {
        let error = Map::new(&settings(), Aabb::new(Vec3::zeros(), max))
            .err()
            .unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn enclosed_unknown_space_measures_as_a_plain_flood_does() {
    let mut world = World::cluttered(5);
    let mapper = world.mapped(25);
    let map = mapper.map();
    let mut measured = 0;
    for point in (0..2000)
        .map(|_| world.any_point())
        .filter(|point| map.is_unexplored(point))
        .take(30)
    {
        let is_in_box = |voxel: CoarseIndex| {
            map.task_box()
                .grown(-0.05)
                .contains(&map.coarse_voxel_centre(voxel))
        };
        let is_unknown =
            |voxel: CoarseIndex| is_in_box(voxel) && map.is_coarse_voxel_unknown(voxel);
        let mut voxels = rustc_hash::FxHashSet::default();
        let mut next = vec![CoarseIndex::new(map.grid.voxel_at(&point).coords() / 2)];
        while let Some(voxel) = next.pop() {
            if is_unknown(voxel) && voxels.insert(voxel) {
                next.extend(voxel.face_neighbours());
            }
        }
        let plain = 0.008 * voxels.len() as f64;
        assert!(
            (map.enclosed_volume(&[point], 99.0, 1e3).unwrap() - plain).abs() < 1e-9,
            "{point:?}"
        );
        assert_eq!(map.enclosed_volume(&[point], 99.0, plain - 0.004), None);
        measured += 1;
    }
    assert!(measured >= 10);
}

#[test]
fn the_local_occupancy_grid_agrees_with_the_map() {
    let mut world = World::cluttered(3);
    let mapper = world.mapped(40);
    let (map, mut slips, mut blocked) = (mapper.map(), 0, 0);
    let local = LocalOccupancy::around(map, &world.room.grown(0.5));
    for _ in 0..1000 {
        let (from, to) = (world.open_point(0.4), world.open_point(0.4));
        let exact = map.is_in_sight(&from, &to, f64::INFINITY);
        let quick = local.is_in_sight(
            local.grid_point(&from).unwrap(),
            local.grid_point(&to).unwrap(),
        );
        assert!(quick || !exact);
        slips += usize::from(quick != exact);
        blocked += usize::from(!exact);

        let point = world.any_point();
        let voxels = map.coarse_voxel_at(&point).around(3);
        let obstacles = voxels
            .filter(|voxel| map.coarse_block(voxel.block()).blocked & voxel.bit_in_block() != 0);
        let nearest = obstacles
            .map(|voxel| (map.coarse_voxel_centre(voxel) - point).norm())
            .fold(0.45, f64::min);
        assert!(
            (local
                .nearest(&point, 0.45)
                .map_or(0.45, |wall| (wall - point).norm())
                - nearest)
                .abs()
                < 1e-9
        );
    }
    assert!(blocked > 100 && 5 * slips < blocked, "{slips} of {blocked}");
    assert!(
        local.grid_point(&Vec3::repeat(1e9)).is_none()
            && local.nearest(&Vec3::repeat(-1e9), 0.45).is_none()
    );
}
