//! Gazebo worlds and models.

use std::f64::consts::PI;

use falcon_planner::Vec3;
use falcon_sim::{Error, Model};

use crate::support::{Folder, assert_refused, however_saved};

/// From -1 to 1 on each axis.
const CUBE: &str = "<box><size>2 2 2</size></box>";

fn link(pose: &str, shape: &str) -> String {
    format!(
        "<link name='l'>{pose}<collision name='c'><geometry>{shape}</geometry></collision></link>"
    )
}

fn model(name: &str, contents: &str) -> String {
    format!("<model name='{name}'>{contents}</model>")
}

fn sdf(contents: &str) -> String {
    format!("<?xml version='1.0'?>\n<sdf version='1.9'>\n{contents}\n</sdf>\n")
}

fn world_in(folder: &Folder, contents: &str) -> Result<Model, Error> {
    Model::load(folder.write(
        "a.world",
        sdf(&format!("<world name='w'>{contents}</world>")),
    ))
}

fn shape_in(folder: &Folder, shape: &str) -> Result<Model, Error> {
    world_in(folder, &model("m", &link("", shape)))
}

#[track_caller]
fn assert_spans(model: &Model, min: [f64; 3], max: [f64; 3]) {
    let bounds = model.bounds();
    let error = (bounds.min - Vec3::from(min)).norm() + (bounds.max - Vec3::from(max)).norm();
    assert!(error < 1e-5, "{bounds:?}");
}

#[test]
fn each_primitive_has_its_size_and_volume() {
    let cases = [
        ("<box><size>2 4 6</size></box>", [1.0, 2.0, 3.0], 48.0),
        ("<box/>", [0.5; 3], 1.0),
        (
            "<cylinder><radius>2</radius><length>6</length></cylinder>",
            [2.0, 2.0, 3.0],
            24.0 * PI,
        ),
        (
            "<cone><radius>2</radius><length>6</length></cone>",
            [2.0, 2.0, 3.0],
            8.0 * PI,
        ),
        ("<sphere><radius>3</radius></sphere>", [3.0; 3], 36.0 * PI),
        (
            "<capsule><radius>3</radius><length>2</length></capsule>",
            [3.0, 3.0, 4.0],
            54.0 * PI,
        ),
        (
            "<ellipsoid><radii>1 2 3</radii></ellipsoid>",
            [1.0, 2.0, 3.0],
            8.0 * PI,
        ),
        (
            "<plane><normal>0 1 0</normal><size>2 6</size></plane>",
            [1.0, 0.0, 3.0],
            0.0,
        ),
    ];
    for (shape, half, volume) in cases {
        let model = shape_in(&Folder::new(), shape).unwrap();
        assert_spans(&model, half.map(|side| -side), half);
        let enclosed: f64 = model
            .triangles()
            .map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0)
            .sum();
        assert!(
            (enclosed - volume).abs() <= 0.02 * volume + 1e-9,
            "{shape}: {enclosed}"
        );
    }
}

#[test]
fn a_polyline_within_another_is_a_hole() {
    let square = |r: i32| {
        let points =
            [(-r, -r), (r, -r), (r, r), (-r, r)].map(|(x, y)| format!("<point>{x} {y}</point>"));
        format!("<polyline>{}<height>3</height></polyline>", points.concat())
    };
    let model = shape_in(&Folder::new(), &(square(1) + &square(2))).unwrap();
    assert_spans(&model, [-2.0, -2.0, 0.0], [2.0, 2.0, 3.0]);
    let area: f64 = model
        .triangles()
        .map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0)
        .sum();
    assert!((area - (2.0 * 12.0 + 3.0 * 24.0)).abs() < 1e-9, "{area}");
}

#[test]
fn every_way_to_place_a_cube_puts_it_in_the_same_place() {
    let folder = Folder::new();
    let ahead = link("<pose>2 0 3 0 0 0</pose>", CUBE);
    folder.write(
        "part.sdf",
        sdf(&model("part", &format!("<pose>9 9 9 0 0 0</pose>{ahead}"))),
    );
    let turned = "<pose>10 0 0 0 0 1.5707963</pose>";
    let in_frame = |frame: &str| link(&format!("<pose relative_to='{frame}'/>"), CUBE);
    let cases = [
        model("m", &format!("{turned}{ahead}")),
        model("m", &format!("{turned}{}", ahead.replace(" name='l'", ""))),
        model("m", &format!("<pose degrees='true'>10 0 0 0 0 90</pose>{ahead}")),
        model("m", &format!("<pose rotation_format='quat_xyzw'>10 0 0 0 0 1 1</pose>{ahead}")),
        model("m", &format!("{turned}{}", model("inner", &ahead))),
        format!("<frame name='f'>{turned}</frame>{}", model("m", &format!("<pose relative_to='f'/>{ahead}"))),
        model("m", &format!(
            "<link name='a'>{turned}</link><joint name='j'><child>a</child><pose>2 0 0 0 0 0</pose></joint>\
             <frame name='f' attached_to='j'><pose>0 0 3 0 0 0</pose></frame>{}", in_frame("f"))),
        format!("<include><uri>part.sdf</uri>{turned}</include>"),
        "<include><uri>file://part.sdf</uri><placement_frame>l</placement_frame><pose>10 2 3 0 0 0</pose></include>".into(),
        model("m", &format!("<include><uri>part.sdf</uri><name>p</name>{turned}</include>{}", in_frame("p::l"))),
        format!("{}<state><model name='m'>{turned}</model></state>", model("m", &ahead)),
        model("m", &format!("{turned}{}", ahead.replace("collision", "visual"))),
        model("m", &format!("{turned}{}", ahead.replace("</link>", "<visual><geometry><sphere><radius>5</radius></sphere></geometry></visual></link>"))),
    ];
    for contents in cases {
        println!("{contents}");
        assert_spans(
            &world_in(&folder, &contents).unwrap(),
            [9.0, 1.0, 2.0],
            [11.0, 3.0, 4.0],
        );
    }
}

#[test]
fn a_model_folder_gives_its_newest_file() {
    let folder = Folder::new();
    folder.write(
        "model.config",
        "<model><sdf version='1.10'>new.sdf</sdf><sdf version='1.9'>old.sdf</sdf></model>",
    );
    folder.write("new.sdf", sdf(&model("m", &link("", CUBE))));
    assert_eq!(
        world_in(&folder, "<include><uri>.</uri></include>")
            .unwrap()
            .count(),
        12
    );
}

#[test]
fn a_world_ignores_the_up_axis_of_a_mesh_and_a_bare_file_says_that_it_was_turned() {
    let folder = Folder::new();
    let mesh = folder.write(
        "a.dae",
        "<COLLADA><asset><unit meter='0.1'/><up_axis>Y_UP</up_axis></asset><geometry id='g'><mesh><source id='s'>\
         <float_array>0 0 0 100 0 0 0 50 30</float_array><technique_common><accessor/></technique_common></source>\
         <vertices><input semantic='POSITION' source='#s'/></vertices><triangles><input semantic='VERTEX'/><p>0 1 2</p>\
         </triangles></mesh></geometry><library_visual_scenes><visual_scene><instance_geometry url='#g'/></visual_scene>\
         </library_visual_scenes></COLLADA>",
    );
    let in_world = shape_in(&folder, "<mesh><uri>a.dae</uri></mesh>").unwrap();
    assert_spans(&in_world, [0.0; 3], [10.0, 5.0, 3.0]);
    assert_eq!(in_world.warnings(), [""; 0]);

    let bare = Model::load(mesh).unwrap();
    assert_spans(&bare, [0.0, -3.0, 0.0], [10.0, 0.0, 5.0]);
    let warnings = bare.warnings().concat();
    assert!(
        warnings.contains("turned") && warnings.contains("Z_UP"),
        "{warnings}"
    );
}

#[test]
fn what_gazebo_forgives_is_read_and_what_is_left_out_is_said() {
    let folder = Folder::new();
    let contents = format!(
        "<world><gz:a ign:b='c'/><actor name='a'/>\n{}</world>",
        model("m", &link("", CUBE))
    );
    for bytes in however_saved(&format!("<!-- a ---- <b> -->\n{}", sdf(&contents))) {
        let model = Model::load(folder.write("a.SDF", bytes)).unwrap();
        assert_eq!(model.count(), 12);
        assert_eq!(model.warnings(), ["every <actor> is left out"]);
    }
}

#[test]
fn a_bad_world_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write(
        "cut.stl",
        "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0",
    );
    for (shape, cause) in [
        ("<box><size>1 2</size></box>", "line 3: <size> must hold 3"),
        ("<box><size>1 2 nan</size></box>", "finite"),
        ("<box><size>1 2 0,5</size></box>", "`0,5`"),
        ("<sphere><radius>-1</radius></sphere>", "negative"),
        ("<sphere><radius>1e300</radius></sphere>", "the limit"),
        ("<heightmap/>", "<heightmap> cannot be read"),
        ("<mesh><uri>gone.stl</uri></mesh>", "cannot find `gone.stl`"),
        ("<mesh><uri>cut.stl</uri></mesh>", "cut.stl: "),
        ("<empty/>", "no triangles"),
        ("<box>", "not valid XML"),
    ] {
        assert_refused(shape_in(&folder, shape), &["a.world", cause]);
    }
    for (contents, cause) in [
        (
            "<include><uri>model://no_such_model</uri></include>".into(),
            "`model://no_such_model`",
        ),
        (
            "<include><uri>a.world</uri></include>".into(),
            "includes itself",
        ),
        (
            model("m", &link("<pose relative_to='l'/>", CUBE)),
            "relative to itself",
        ),
        (
            model("m", &link("<pose relative_to='x'/>", CUBE)),
            "`x`, but there is none",
        ),
        ("<model>".repeat(5000), "nested deeper"),
    ] {
        assert_refused(world_in(&folder, &contents), &["a.world", cause]);
    }
    assert_refused(
        Model::load(folder.write("molecule.sdf", "benzene\n")),
        &["no <sdf>"],
    );
}

#[test]
fn includes_that_multiply_or_never_end_are_refused() {
    let folder = Folder::new();
    folder.write("0.sdf", sdf(&model("m", &link("", CUBE))));
    for level in 1..200 {
        let include = format!("<include><uri>{}.sdf</uri></include>", level - 1);
        folder.write(
            &format!("{level}.sdf"),
            sdf(&model("m", &include.repeat(2))),
        );
    }
    let top = |level| {
        world_in(
            &folder,
            &format!("<include><uri>{level}.sdf</uri></include>"),
        )
    };
    assert_eq!(top(3).unwrap().count(), 8 * 12);
    assert_refused(top(60), &["more nodes than the limit"]);
    assert_refused(top(199), &["nested deeper than the limit"]);
}
