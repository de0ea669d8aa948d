use super::Preprocessor;
use crate::geometry::{Aabb, Vec3};
use crate::grid::{CoarseIndex, Index, VoxelIndex};
use crate::map::Map;
use crate::messages::Survey;
use crate::testing::{World, is_free, is_occupied, rebuilt, settings};

fn plain_frontier_area(map: &Map) -> f64 {
    let voxels = |coarse: CoarseIndex| {
        let first = VoxelIndex::new(coarse.coords() * 2);
        first.through(first + Index::repeat(1))
    };
    let is_unknown =
        |coarse| voxels(coarse).all(|voxel| !is_free(map, voxel) && !is_occupied(map, voxel));
    let is_open =
        |coarse| !is_unknown(coarse) && voxels(coarse).all(|voxel| !is_occupied(map, voxel));
    let is_in_box =
        |coarse| voxels(coarse).all(|voxel| map.task_box().contains(&map.grid.centre(voxel)));
    let unknown = CoarseIndex::ORIGIN
        .through(CoarseIndex::new(map.grid.blocks * 4))
        .filter(|&coarse| is_in_box(coarse) && is_unknown(coarse));
    0.04 * unknown
        .filter(|coarse| coarse.face_neighbours().into_iter().any(is_open))
        .count() as f64
}

fn described(survey: &Survey) -> (Vec<String>, usize) {
    let mut zones: Vec<String> = survey
        .zones
        .iter()
        .map(|zone| format!("{} {:.3}", zone.is_free, zone.volume))
        .collect();
    zones.sort();
    (zones, survey.edges.len())
}

#[test]
fn incremental_zones_and_frontiers_equal_those_made_at_once() {
    for seed in 0..3 {
        let mut world = World::cluttered(seed);
        let (mut mapper, mut preprocessor) = (world.mapped(0), Preprocessor::new(&settings()));
        let mut compared = 0;
        for stamp in 0..12 {
            let frame = world.any_frame(stamp.into());
            mapper.integrate(&frame).unwrap();
            let vehicle = (frame.sensor_pose * nalgebra::Point3::new(0.0, 0.0, 1.2)).coords;
            let survey = preprocessor.survey(mapper.map(), vehicle);
            let area: f64 = preprocessor
                .clusters
                .of_at_least(0.0)
                .iter()
                .map(|cluster| cluster.area)
                .sum();
            assert!(
                (area - plain_frontier_area(mapper.map())).abs() < 1e-6,
                "seed {seed}, frame {stamp}"
            );
            assert_eq!(
                described(&survey),
                described(&Preprocessor::new(&settings()).survey(&rebuilt(mapper.map()), vehicle))
            );
            compared += survey.zones.len();
            for viewpoint in survey
                .frontiers
                .iter()
                .flat_map(|frontier| &frontier.viewpoints)
            {
                assert!(
                    mapper.map().clearance(&viewpoint.position, 0.3) == 0.3
                        || viewpoint.position == vehicle
                );
            }
        }
        assert!(compared > 20);
    }
}

#[test]
fn a_wall_splits_a_cell_and_a_sealed_zone_is_dropped() {
    let mut world = World::empty(Aabb::new(Vec3::zeros(), Vec3::new(4.8, 4.8, 2.4)), 0);
    world.solids.push(Aabb::new(
        Vec3::new(3.02, 0.0, 0.0),
        Vec3::new(3.2, 4.8, 2.4),
    ));
    let (mut mapper, mut preprocessor) = (world.mapped(0), Preprocessor::new(&settings()));
    let unknown_beyond = |survey: &Survey| {
        survey
            .zones
            .iter()
            .filter(|zone| !zone.is_free)
            .map(|zone| zone.volume)
            .sum::<f64>()
    };
    let vehicle = Vec3::new(2.0, 2.4, 1.2);
    mapper
        .integrate(&world.frame(0.0, Vec3::new(1.0, 2.4, 1.2), 0.0))
        .unwrap();
    let survey = preprocessor.survey(mapper.map(), vehicle);
    assert!(unknown_beyond(&survey) > 35.0 && survey.zones[0].is_free);
    assert!(survey.edges.iter().any(|edge| {
        edge.zones
            .iter()
            .filter(|&&zone| survey.zones[zone as usize].is_free)
            .count()
            == 1
    }));

    for (stamp, y) in [(1.0, 1.2), (2.0, 3.6)] {
        mapper
            .integrate(&world.frame(stamp, Vec3::new(0.2, y, 1.2), 0.0))
            .unwrap();
    }
    let survey = preprocessor.survey(mapper.map(), vehicle);
    assert!(survey.zones.iter().all(|zone| zone.centre.x < 3.0) && unknown_beyond(&survey) < 25.0);
}
