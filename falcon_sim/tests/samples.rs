//! One shape in every format: the rectangle from (1, 2, 3) to (5, 4, 3), as two triangles or four points.

use base64::prelude::{BASE64_STANDARD, Engine};

const CORNERS: [[f32; 3]; 4] = [
    [1.0, 2.0, 3.0],
    [5.0, 2.0, 3.0],
    [5.0, 4.0, 3.0],
    [1.0, 4.0, 3.0],
];

const STL: &str = "solid my vertex part
 facet normal 0 0 1
  outer loop
   vertex 1 2 3
   vertex 5.0e0 2 3
   vertex 5 4 3
  endloop
 endfacet
endsolid my vertex part
SOLID
 FACET NORMAL nan nan nan
  OUTER LOOP
   VERTEX 1 2 3
   VERTEX 5 4 3
   VERTEX 1 4 +3
  ENDLOOP
 ENDFACET
ENDSOLID
";

const OBJ: &str = "# C:\\models\\
mtllib missing.mtl
v 1 2 3 0.5 0.5 0.5
v 5 2 3
v 5 4 3 # a remark
vn 0 0 1
l 1 2
f 1//1 -2/1/1 3/1 4
v 1 4 3
";

const PLY: &str = "ply
format ascii 1.0
comment made by a test
element vertex 4
property double z
property uchar red
property float x
property float y
element face 1
property list uchar float texcoord
property list uchar int vertex_index
element edge 0
property int vertex1
end_header
3 0 1 2
3 0 5 2
3 0 5 4
3 0 1 4
2 0.5 0.5 4 0 1 2 3
";

const PCD: &str = "# .PCD v0.7
FIELDS normal x y z _
SIZE 4 4 4 4 1
TYPE F F F F U
COUNT 2 1 1 1 4
WIDTH 5
HEIGHT 1
DATA ascii
0 0 1 2 3
0 0 5 2 3
0 0 nan nan nan
0 0 5 4 3
0 0 1 4 3
";

/// In centimetres with y up, through a node that is scaled, turned, moved and instanced.
pub const DAE: &str = r##"<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="s"><float_array id="a" count="12">0 0 0 1 0 0 1 0 1 0 0 1</float_array>
<technique_common><accessor source="#a" count="4" stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<polylist count="1"><input semantic="NORMAL" source="#s" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>
<vcount>4</vcount><p>9 0 9 1 9 2 9 3</p></polylist>
</mesh></geometry></library_geometries>
<library_nodes><node id="n"><scale>200 1 400</scale><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="w"><node>
<translate>100 300 -200</translate><rotate>0 1 0 90</rotate><instance_node url="#n"/>
</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene>
</COLLADA>
"##;

/// The same placement, as a fan with indices. `URI` stands for the buffer's `uri` member.
pub const GLTF: &str = r#"{"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
"nodes": [{"translation": [1, 3, -2], "rotation": [0, 0.70710678, 0, 0.70710678], "children": [1]},
  {"scale": [2, 1, 4], "mesh": 0}],
"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "mode": 6}]}],
"accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
  {"bufferView": 1, "componentType": 5121, "count": 4, "type": "SCALAR"}],
"bufferViews": [{"buffer": 0, "byteLength": 48}, {"buffer": 0, "byteOffset": 48, "byteLength": 4}],
"buffers": [{URI "byteLength": 52}]}
"#;

pub fn gltf_buffer() -> Vec<u8> {
    let square = [
        0.0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0,
    ];
    square
        .into_iter()
        .flat_map(f32::to_le_bytes)
        .chain([0, 1, 2, 3])
        .collect()
}

pub fn embedded_gltf() -> String {
    let data = BASE64_STANDARD.encode(gltf_buffer());
    GLTF.replace(
        "URI",
        &format!(r#""uri": "data:application/octet-stream;base64,{data}","#),
    )
}

pub fn text_samples() -> [(&'static str, String); 6] {
    let (stl, obj, ply, pcd, dae) = (STL.into(), OBJ.into(), PLY.into(), PCD.into(), DAE.into());
    [
        ("a.stl", stl),
        ("a.obj", obj),
        ("a.ply", ply),
        ("a.pcd", pcd),
        ("a.DAE", dae),
        ("a.gltf", embedded_gltf()),
    ]
}

pub fn binary_samples() -> Vec<(&'static str, Vec<u8>)> {
    let floats = |values: &[f32]| -> Vec<u8> {
        values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect()
    };
    let word = |value: usize| (value as u32).to_le_bytes().to_vec();
    let facet = |corners: [usize; 3]| {
        [
            vec![0; 12],
            floats(corners.map(|at| CORNERS[at]).as_flattened()),
            vec![0; 2],
        ]
        .concat()
    };
    let stl = [
        format!("{:80}", "solid in name only").into(),
        word(2),
        facet([0, 1, 2]),
        facet([0, 2, 3]),
    ];

    let ply_header = "ply\r\nformat binary_big_endian 1.0\r\nelement tristrips 1\r\nproperty list uchar short vertex_indices\r\n\
        element vertex 4\r\nproperty float x\r\nproperty float y\r\nproperty float z\r\nend_header\r\n";
    let big_endian = CORNERS
        .as_flattened()
        .iter()
        .flat_map(|value| value.to_be_bytes())
        .collect();
    let ply = [
        ply_header.into(),
        vec![5, 0, 0, 0, 1, 0, 3, 0, 2, 255, 255],
        big_endian,
    ];

    let pcd_header = |data: &str| {
        format!("FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 4\nDATA {data}\n").into_bytes()
    };
    let by_field = floats(
        [0, 1, 2]
            .map(|axis| CORNERS.map(|corner| corner[axis]))
            .as_flattened(),
    );
    let packed = lzf::compress(&by_field).unwrap();

    let json = format!("{:1024}", GLTF.replace("URI", "")).into_bytes();
    let glb = [
        "glTF".into(),
        word(2),
        word(28 + 1024 + 52),
        word(1024),
        "JSON".into(),
        json,
        word(52),
        "BIN\0".into(),
        gltf_buffer(),
    ];
    vec![
        ("b.STL", stl.concat()),
        ("b.ply", ply.concat()),
        (
            "b.pcd",
            [pcd_header("binary"), floats(CORNERS.as_flattened())].concat(),
        ),
        (
            "c.pcd",
            [
                pcd_header("binary_compressed"),
                word(packed.len()),
                word(48),
                packed,
            ]
            .concat(),
        ),
        ("b.glb", glb.concat()),
    ]
}

pub fn all_samples() -> Vec<(&'static str, Vec<u8>)> {
    text_samples()
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()))
        .chain(binary_samples())
        .collect()
}

pub const SCENE: &str = "map_config:
  map_file: étage 1.stl
  init_x: 1.0
  init_y: 2.0
  init_yaw: 0.5
  map_size:
    map_min_x: -1.0
    map_min_y: 0.0
    map_min_z: 0.0
    map_max_x: 6.0
    map_max_y: 4.0
    map_max_z: 3.0
    box_min_x: 0.0
  scale: 2.0
  T_m_w:
  - [0.0, -1.0, 0.0, 5.0]
  - [1.0, 0.0, 0.0, 0.0]
  - [0.0, 0.0, 1.0, 1.5]
  - [0.0, 0.0, 0.0, 1.0]
";

pub const ROBOT: &str = "uav_model:
  dynamics_parameters:
    max_linear_velocity: 1.0
    max_linear_acceleration: 2.0
    max_yaw_velocity: 0.5 # rad/s
  sensing_parameters:
    camera_intrinsics: {fx: 320.0, fy: 240.0, cx: 320.0, cy: 240.0}
    image_width: 640
    image_height: 480
    max_depth: 4.0
    fov:
      vertical: 1.0
";

pub const SETTINGS: &str = "vehicle:
  radius: 0.3
  max_speed: 1.0
mission.return_home: true
map:
  no_fly_boxes:
  - [0.0, 0.0, 0.0, 1.0, 2.0, 3.0]
";

pub const RECIPE: &str = "recipe:
  layout: rooms
  size: [9, 6, 4]
  storeys: 2
  room: 3
  clutter: 9
";
