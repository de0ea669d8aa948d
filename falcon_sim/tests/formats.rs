//! Meshes and clouds in each format.

use falcon_planner::Vec3;
use falcon_sim::{Kind, Model};

use crate::samples::{DAE, GLTF, all_samples, embedded_gltf, gltf_buffer, text_samples};
use crate::support::{Folder, assert_refused, however_saved};

fn load(name: &str, content: impl AsRef<[u8]>) -> Model {
    Model::load(Folder::new().write(name, content)).unwrap_or_else(|error| panic!("{error}"))
}

fn surface(model: &Model) -> f64 {
    model
        .triangles()
        .map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0)
        .sum()
}

#[track_caller]
fn assert_is_the_rectangle(name: &str, model: &Model) {
    let (bounds, is_cloud) = (model.bounds(), name.ends_with("pcd"));
    let error = (bounds.min - Vec3::new(1.0, 2.0, 3.0)).norm()
        + (bounds.max - Vec3::new(5.0, 4.0, 3.0)).norm();
    assert!(error < 1e-5, "{name}: {bounds:?}");
    assert_eq!(
        (model.kind(), model.count()),
        if is_cloud {
            (Kind::Cloud, 4)
        } else {
            (Kind::Mesh, 2)
        },
        "{name}"
    );
    assert!(is_cloud || (surface(model) - 8.0).abs() < 1e-5, "{name}");
}

#[test]
fn every_format_gives_the_same_shape() {
    for (name, bytes) in all_samples() {
        assert_is_the_rectangle(name, &load(name, bytes));
    }
}

#[test]
fn text_formats_read_the_same_however_saved() {
    for (name, text) in text_samples() {
        for bytes in however_saved(&text) {
            assert_is_the_rectangle(name, &load(name, bytes));
        }
    }
}

#[test]
fn a_gltf_buffer_may_be_a_file_beside_it() {
    let folder = Folder::new();
    let path = folder.write("a.gltf", GLTF.replace("URI", r#""uri": "my%20data.bin","#));
    assert_refused(Model::load(&path), &["a.gltf", "my%20data.bin"]);
    folder.write("my data.bin", gltf_buffer());
    assert_is_the_rectangle("gltf", &Model::load(&path).unwrap());
}

#[test]
fn a_sparse_gltf_accessor_replaces_vertices() {
    // The third vertex is replaced with the first, which leaves no area.
    let sparse = r#""type": "VEC3", "sparse": {"count": 1, "values": {"bufferView": 0},
        "indices": {"bufferView": 1, "byteOffset": 2, "componentType": 5121}}"#;
    assert_eq!(
        surface(&load(
            "a.gltf",
            embedded_gltf().replace(r#""type": "VEC3""#, sparse)
        )),
        0.0
    );
}

#[test]
fn compressed_gltf_is_refused_by_name() {
    let text = embedded_gltf().replacen(
        '{',
        r#"{"extensionsRequired": ["KHR_draco_mesh_compression"],"#,
        1,
    );
    assert_refused(
        Model::load(Folder::new().write("a.gltf", text)),
        &["KHR_draco_mesh_compression"],
    );
}

#[test]
fn a_doorway_in_a_polygon_stays_open() {
    let outline = [
        (0, 0),
        (2, 0),
        (2, 2),
        (3, 2),
        (3, 0),
        (5, 0),
        (5, 3),
        (0, 3),
    ];
    let vertices: String = outline
        .iter()
        .map(|(x, z)| format!("v {x} 1 {z}\n"))
        .collect();
    assert_eq!(
        surface(&load("wall.obj", vertices + "f 1 2 3 4 \\\n 5 6 7 8\n")),
        13.0
    );
}

#[test]
fn collada_polygons_keep_their_holes_and_strips_and_fans_are_read() {
    let with = |kind: &str, lists: &str| {
        let text = DAE
            .replace("polylist", kind)
            .replace("<vcount>4</vcount><p>9 0 9 1 9 2 9 3</p>", lists);
        surface(&load(
            "a.dae",
            text.replace(
                "1 0 0 1</float",
                "1 0 0 1 .25 0 .25 .75 0 .25 .75 0 .75</float",
            ),
        ))
    };
    assert!(
        (with(
            "polygons",
            "<ph><p>9 0 9 1 9 2 9 3</p><h>9 4 9 5 9 6</h></ph>"
        ) - 7.0)
            .abs()
            < 1e-9
    );
    assert!((with("tristrips", "<p>9 0 9 1 9 3 9 2</p>") - 8.0).abs() < 1e-9);
    assert!((with("trifans", "<p>9 0 9 1 9 2 9 3</p>") - 8.0).abs() < 1e-9);
}

#[test]
fn collada_may_have_any_axis_up() {
    let lowest = |axis: &str| load("a.dae", DAE.replace("Y_UP", axis)).bounds().min;
    assert!((lowest("Z_UP") - Vec3::new(1.0, 3.0, -4.0)).norm() < 1e-9);
    assert!((lowest("X_UP") - Vec3::new(-3.0, 2.0, 1.0)).norm() < 1e-9);
}

#[test]
fn a_truncated_file_is_refused() {
    // OBJ states no length, so only a cut within the faces or before them can show.
    for (name, bytes) in all_samples() {
        for kept in [0, 3, bytes.len() / 3, bytes.len() * 7 / 8] {
            assert_refused(
                Model::load(Folder::new().write(name, &bytes[..kept])),
                &[name],
            );
        }
    }
}

#[test]
fn a_mislabelled_file_is_told_its_real_name() {
    for (name, bytes) in all_samples()
        .into_iter()
        .filter(|(name, _)| !name.ends_with("gltf"))
    {
        let real = name[1..].to_lowercase();
        for wrong in [".stl", ".obj", ".ply", ".dae", ".glb", ".pcd"]
            .into_iter()
            .filter(|wrong| *wrong != real)
        {
            assert_refused(
                Model::load(Folder::new().write(&format!("a{wrong}"), &bytes)),
                &["rename", &real],
            );
        }
    }
}
