//! Built-in scenes, soak worlds, bare files and export.

use falcon_planner::{Settings, Vec3};
use falcon_sim::{Placement, Robot, Scene, Scorer, Simulator, soak_case};

use crate::support::{Folder, area, assert_refused, pcd, room, surface_points};

fn accessible_volume(scene: &Scene, radius: f64) -> f64 {
    let mut settings = Settings::default();
    settings.vehicle.radius = radius;
    Scorer::new(scene, &Robot::load("paper").unwrap(), &settings).accessible_volume()
}

#[test]
fn every_built_in_scene_has_a_safe_start_and_variants_that_repeat() {
    assert!(
        Scene::PAPER_KINDS
            .iter()
            .all(|kind| Scene::names().any(|name| name == *kind))
    );
    for name in Scene::names() {
        let [scene, variant, again] =
            ["", ":7", ":7"].map(|seed| Scene::load(format!("{name}{seed}")).unwrap());
        assert!(
            scene.model() != variant.model() && variant.model() == again.model(),
            "{name}"
        );
        for scene in [scene, variant] {
            assert!(
                scene.clearance(&scene.start()) > 0.9 && scene.warnings().is_empty(),
                "{name}"
            );
        }
    }
}

#[test]
fn every_room_of_a_building_can_be_reached() {
    for name in [
        "office",
        "headquarters",
        "labyrinth",
        "townhouse",
        "townhouse:2",
        "headquarters:2",
    ] {
        let accessibility = Scene::load(name).unwrap().accessibility();
        assert!(accessibility > 0.965, "{name}: {accessibility}");
    }
}

#[test]
fn walls_make_a_scene_complex() {
    let baffles = [
        area([2.0, 0.0, 0.0], [2.2, 6.5, 2.0]),
        area([4.0, 1.5, 0.0], [4.2, 8.0, 2.0]),
    ];
    let [empty, winding] =
        [&[][..], &baffles].map(|walls| room([6.0, 8.0, 2.0], walls, [1.0; 3]).complexity());
    assert!(empty < 0.002 && winding > 0.2, "{empty}, {winding}");
}

#[test]
fn soak_worlds_have_a_clear_start_and_no_doubtful_passage() {
    let worlds = std::env::var("FALCON_SOAK_WORLDS").map_or(40, |text| text.parse().unwrap());
    for seed in 0..worlds {
        let case = soak_case(seed).unwrap();
        let (radius, name) = (
            case.settings.vehicle.radius,
            format!("{seed}: {}", case.description),
        );
        case.settings.validate().unwrap();
        let simulator = Simulator::new(&case.scene, &case.robot, &case.settings, seed).unwrap();
        assert!(
            simulator.clearance() >= radius + 0.25 && case.scene.warnings().is_empty(),
            "{name}"
        );
        assert_eq!(
            case.scene.model(),
            Scene::load(case.scene.name()).unwrap().model()
        );
        // The scorer asks for 0.05 to 0.13 m beyond the radius. With that much less, it reaches no further room.
        let [own, smaller] =
            [radius, radius - 0.05].map(|radius| accessible_volume(&case.scene, radius));
        assert!(
            (10.0..650.0).contains(&own) && own > 0.9 * smaller,
            "{name}: {own} against {smaller} m³"
        );
    }
}

#[test]
fn an_exported_scene_loads_as_it_was_even_far_from_the_origin() {
    let mut worlds = (0..).map(|seed| soak_case(seed).unwrap().scene);
    for scene in [
        Scene::load("mine").unwrap(),
        worlds.find(|scene| scene.start().norm() > 1e6).unwrap(),
    ] {
        let loaded = Scene::load(Folder::new().export(&scene)).unwrap();
        let corners = |scene: &Scene| -> Vec<Vec3> {
            scene
                .model()
                .triangles()
                .flatten()
                .chain([scene.start(), scene.task_box().min, scene.task_box().max])
                .collect()
        };
        assert_eq!(loaded.model().count(), scene.model().count());
        assert!(
            corners(&scene)
                .iter()
                .zip(corners(&loaded))
                .all(|(before, after)| (before - after).norm() < 1e-4)
        );
        assert!(
            (loaded.start_yaw() - scene.start_yaw()).abs() < 1e-5 && loaded.warnings().is_empty()
        );
    }
}

#[test]
fn a_bare_mesh_gets_its_bounds_and_a_start_inside() {
    let mine = Scene::load("mine").unwrap();
    let bare = Scene::load(Folder::new().write("mine.stl", mine.to_stl().unwrap())).unwrap();
    assert_eq!(bare.task_box(), bare.model().bounds());
    assert!(
        bare.clearance(&bare.start()) > 0.8
            && bare.notes().iter().any(|note| note.starts_with("start ("))
    );
    assert!((accessible_volume(&bare, 0.25) / accessible_volume(&mine, 0.25) - 1.0).abs() < 0.1);
}

#[test]
fn a_bare_cloud_ignores_strays_and_takes_a_given_box_and_start() {
    let (inside, folder) = (area([0.0; 3], [5.0, 4.0, 3.0]), Folder::new());
    let path = folder.write(
        "scan.pcd",
        pcd(&[surface_points(&inside), vec![Vec3::x() * 300.0]].concat()),
    );
    let scene = Scene::load(&path).unwrap();
    assert!(scene.task_box().max.x <= 6.0 && inside.grown(-1.0).contains(&scene.start()));
    let scene = Scene::load_with(
        &path,
        &Placement {
            task_box: Some(inside),
            start: Some(Vec3::repeat(1.0)),
            scale: None,
        },
    )
    .unwrap();
    assert_eq!(
        (scene.task_box(), scene.start()),
        (inside, Vec3::repeat(1.0))
    );
}

#[test]
fn millimetres_and_a_misplaced_box_are_pointed_out() {
    let (huge, folder) = (area([0.0; 3], [12e3, 5e3, 2500.0]), Folder::new());
    let in_millimetres = Scene::from_boxes(
        "a",
        &[huge],
        area([0.0; 3], [12.0, 5.0, 2.5]),
        Vec3::repeat(1.0),
        0.0,
    )
    .unwrap();
    assert!(
        in_millimetres
            .warnings()
            .iter()
            .any(|text| text.contains("millimetres") && text.contains("to 1000"))
    );
    let path = folder.write("a.stl", in_millimetres.to_stl().unwrap());
    assert_refused(Scene::load(&path), &["millimetres"]);
    let scene = Scene::load_with(
        &path,
        &Placement {
            scale: Some(1000.0),
            ..Placement::default()
        },
    )
    .unwrap();
    assert_eq!(
        (scene.task_box(), scene.warnings()),
        (in_millimetres.task_box(), &[][..])
    );

    for (shift, verdict) in [(30.0, "lies outside"), (6.0, "lies partly outside")] {
        let task_box = area([shift, 0.0, 0.0], [shift + 12.0, 5.0, 2.5]);
        let placement = Placement {
            task_box: Some(task_box),
            start: Some(task_box.min.add_scalar(1.0)),
            scale: Some(1000.0),
        };
        assert!(Scene::load_with(&path, &placement).unwrap().warnings()[0].contains(verdict));
    }
}
