use super::{Dijkstra, UnknownSpace, VertexId, find_route};
use crate::geometry::{Aabb, Vec3};
use crate::testing::{World, roadmap_of};

#[test]
fn routes_keep_their_clearance() {
    let mut found = 0;
    for seed in 0..2 {
        let mut world = World::cluttered(seed);
        let mapper = world.mapped(120);
        let roadmap = &roadmap_of(mapper.map());
        let map = mapper.map();
        for _ in 0..60 {
            let (from, to) = (world.open_point(0.5), world.open_point(0.5));
            let is_seen = |point| map.clearance(point, 0.4) == 0.4;
            let Some((route, has_arrived)) = find_route(map, roadmap, &from, &to, 50.0)
                .filter(|_| is_seen(&from) && is_seen(&to))
            else {
                continue;
            };
            found += 1;
            assert!(has_arrived && route[0] == from && (route[route.len() - 1] - to).norm() < 0.3);
            for point in route.windows(2).flat_map(|segment| {
                (0..=100).map(|step| segment[0].lerp(&segment[1], f64::from(step) / 100.0))
            }) {
                assert!(
                    map.clearance(&point, 0.4) > 0.32 && world.clearance(&point) > 0.25,
                    "seed {seed} at {point:?}"
                );
            }
        }
    }
    assert!(found > 80, "{found}");
}

#[test]
fn a_door_is_found_wherever_it_lies_on_the_grid_if_the_body_fits() {
    for (width, fits) in [(0.9, true), (0.55, false)] {
        for offset in [0.0, 0.13, 0.27, 0.35] {
            let mut world = World::empty(Aabb::new(Vec3::zeros(), Vec3::new(6.0, 4.0, 2.2)), 0);
            let wall = |from: f64, to: f64| {
                Aabb::new(
                    Vec3::new(3.0 + offset, from, 0.0),
                    Vec3::new(3.15 + offset, to, 2.2),
                )
            };
            world.solids = vec![wall(0.0, 1.5 + offset), wall(1.5 + offset + width, 4.0)];
            let mut mapper = world.mapped(0);
            let ends = [
                Vec3::new(0.6, 1.5 + offset + 0.5 * width, 1.1),
                Vec3::new(5.7, 1.5 + offset + 0.5 * width, 1.1),
            ];
            mapper.integrate(&world.frame(0.0, ends[0], 0.0)).unwrap();
            mapper
                .integrate(&world.frame(1.0, ends[1], std::f64::consts::PI))
                .unwrap();
            let roadmap = &roadmap_of(mapper.map());
            let route = find_route(
                mapper.map(),
                roadmap,
                &ends[0].lerp(&ends[1], 0.25),
                &ends[0].lerp(&ends[1], 0.8),
                50.0,
            );
            assert_eq!(route.is_some(), fits, "{width} m at {offset}");
        }
    }
}

#[test]
fn the_lazy_search_equals_plain_relaxation() {
    let mut world = World::cluttered(4);
    let mapper = world.mapped(8);
    let roadmap = &roadmap_of(mapper.map());

    let root = roadmap
        .vertices
        .iter()
        .position(|vertex| vertex.is_free && vertex.node_count > 5)
        .unwrap();
    let mut plain = vec![f32::INFINITY; roadmap.vertices.len()];
    plain[root] = 0.0;
    for _ in 0..roadmap.vertices.len() {
        for (id, vertex) in roadmap.vertices.iter().enumerate() {
            for edge in &vertex.edges {
                let factor =
                    1.0 + 0.25 * f32::from(u8::from(!vertex.is_free) + u8::from(!edge.to_free));
                plain[edge.to.index()] =
                    plain[edge.to.index()].min(plain[id] + factor * edge.length);
            }
        }
    }
    let mut tree = Dijkstra::new(
        roadmap,
        VertexId::from(root as u32),
        UnknownSpace::Penalised(1.5),
    );
    assert!(plain.iter().filter(|cost| cost.is_finite()).count() > 50);
    for (id, plain) in plain.into_iter().enumerate() {
        assert_eq!(
            tree.cost(VertexId::from(id as u32)),
            plain.is_finite().then_some(plain.into())
        );
    }
}
