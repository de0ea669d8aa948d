use std::f64::consts::FRAC_PI_2;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::geometry::{Pose, Vec3};
use crate::sensing::{Intrinsics, Odometry};

fn camera(width: usize, height: usize) -> Intrinsics {
    Intrinsics {
        width,
        height,
        fx: 424.0,
        fy: 420.0,
        cx: 421.3,
        cy: 238.9,
    }
}

fn pose(x: f64, yaw: f64) -> Pose {
    Pose::new(Vec3::new(x, 0.0, 0.0), Vec3::z() * yaw)
}

fn axes(offsets: [usize; 3], datatype: u8) -> [PointField<'static>; 3] {
    [0, 1, 2].map(|axis| PointField {
        name: ["x", "y", "z"][axis],
        offset: offsets[axis],
        datatype,
    })
}

#[test]
fn millimetres_are_read_in_either_byte_order_past_padding() {
    for (is_big_endian, data) in [
        (false, [0xe8, 3, 9, 9, 0, 0]),
        (true, [3, 0xe8, 9, 9, 0, 0]),
    ] {
        let raw = RawDepth {
            width: 1,
            height: 2,
            encoding: "16UC1",
            is_big_endian,
            step: 4,
            data: &data,
        };
        let depth = raw.decode(&camera(1, 2), usize::MAX).unwrap().depth;
        assert!(depth[0] == 1.0 && depth[1].is_nan());
    }
}

#[test]
fn metres_keep_the_values_of_rep_117() {
    let data = [2.5, f32::INFINITY, f32::NEG_INFINITY, f32::NAN, 0.0, -1.0]
        .map(f32::to_le_bytes)
        .concat();
    let raw = RawDepth {
        width: 6,
        height: 1,
        encoding: "32FC1",
        is_big_endian: false,
        step: 24,
        data: &data,
    };
    let depth = raw.decode(&camera(6, 1), usize::MAX).unwrap().depth;
    assert_eq!(depth[..3], [2.5, f32::INFINITY, f32::NEG_INFINITY]);
    assert!(depth[3..].iter().all(|value| value.is_nan()));
}

#[test]
fn a_thinned_pixel_keeps_its_ray() {
    let data: Vec<u8> = (1..=848 * 480)
        .flat_map(|index| (index as f32).to_le_bytes())
        .collect();
    let raw = RawDepth {
        width: 848,
        height: 480,
        encoding: "32FC1",
        is_big_endian: false,
        step: 3392,
        data: &data,
    };
    let full = camera(848, 480);
    let image = raw.decode(&full, RawDepth::MAPPED_PIXELS).unwrap();
    let thin = image.intrinsics;
    assert_eq!(
        (thin.width, thin.height, image.depth.len()),
        (212, 120, 212 * 120)
    );
    for (index, value) in image.depth.iter().enumerate() {
        let source = *value as usize - 1;
        let across = ((index % 212) as f64 - thin.cx) / thin.fx
            - ((source % 848) as f64 - full.cx) / full.fx;
        let down = ((index / 212) as f64 - thin.cy) / thin.fy
            - ((source / 848) as f64 - full.cy) / full.fy;
        assert!(across.hypot(down) < 1e-12);
    }
}

#[test]
fn bad_images_are_refused_with_the_cause() {
    let good = RawDepth {
        width: 2,
        height: 2,
        encoding: "16UC1",
        is_big_endian: false,
        step: 4,
        data: &[1; 8],
    };
    let error = |raw: RawDepth, camera| raw.decode(&camera, 1).unwrap_err();
    assert!(
        error(
            RawDepth {
                encoding: "mono8",
                ..good
            },
            camera(2, 2)
        )
        .to_string()
        .contains("`mono8`")
    );
    assert_eq!(
        error(RawDepth { step: 3, ..good }, camera(2, 2)),
        InputError::ShortRow { needed: 4, step: 3 }
    );
    assert_eq!(
        error(RawDepth { step: 5, ..good }, camera(2, 2)),
        InputError::ShortBuffer {
            needed: 9,
            found: 8
        }
    );
    assert_eq!(
        error(
            RawDepth {
                width: 1 << 30,
                ..good
            },
            camera(2, 2)
        ),
        InputError::TooLarge(1 << 31)
    );
    assert_eq!(
        error(
            good,
            Intrinsics {
                fx: 0.0,
                ..camera(2, 2)
            }
        ),
        InputError::Uncalibrated
    );
    assert_eq!(
        error(good, camera(4, 2)),
        InputError::SizeMismatch {
            image: [2, 2],
            camera: [4, 2]
        }
    );
}

#[test]
fn clouds_of_each_driver_give_their_returns() {
    let points = [[1.0, 2.0, 3.0], [f32::NAN; 3], [0.0; 3], [-4.0, 5.0, 6.0]];
    // Livox, Ouster, Velodyne, FAST-LIO, and a layout with nothing aligned or in order.
    let layouts = [
        (26, 1, [0, 4, 8]),
        (48, 2, [0, 4, 8]),
        (22, 2, [0, 4, 8]),
        (48, 1, [0, 4, 8]),
        (15, 4, [9, 5, 1]),
    ];
    for (point_step, height, offsets) in layouts {
        let mut data = vec![0xab; 4 * point_step];
        for (bytes, point) in data.chunks_mut(point_step).zip(points) {
            (0..3).for_each(|axis| {
                bytes[offsets[axis]..][..4].copy_from_slice(&point[axis].to_le_bytes())
            });
        }
        let (width, fields) = (4 / height, &axes(offsets, 7));
        let row_step = width * point_step;
        let raw = RawCloud {
            width,
            height,
            fields,
            is_big_endian: false,
            point_step,
            row_step,
            data: &data,
        };
        assert_eq!(raw.decode().unwrap(), [points[0], points[3]]);
        assert_eq!(
            RawCloud {
                fields: &fields[..2],
                ..raw
            }
            .decode(),
            Err(InputError::Field("z"))
        );
    }
}

#[test]
fn clouds_may_hold_big_endian_doubles() {
    let (data, fields) = (
        &[1.0, 2.0, 3.0].map(f64::to_be_bytes).concat(),
        &axes([0, 8, 16], 8),
    );
    let raw = RawCloud {
        width: 1,
        height: 1,
        fields,
        is_big_endian: true,
        point_step: 24,
        row_step: 0,
        data,
    };
    assert_eq!(raw.decode().unwrap(), [[1.0, 2.0, 3.0]]);
}

#[test]
fn random_headers_are_decoded_or_refused() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let bytes: Vec<u8> = (0..600).map(|_| random.random()).collect();
    let mut decoded = [0, 0];
    for round in 0..50_000 {
        let data = &bytes[..random.random_range(0..600)];
        let mut size = |most| match random.random_range(0..20) {
            0 => usize::MAX >> random.random_range(0..40),
            _ => random.random_range(0..most),
        };
        let (width, height, step, is_big_endian) = (size(8), size(8), size(100), round % 3 == 0);
        let raw = RawDepth {
            width,
            height,
            encoding: ["16UC1", "32FC1"][round % 2],
            is_big_endian,
            step,
            data,
        };
        if let Ok(image) = raw.decode(&camera(width, height), size(30)) {
            assert_eq!(
                image.depth.len(),
                image.intrinsics.width * image.intrinsics.height
            );
            decoded[0] += 1;
        }
        let fields = &axes([size(9), size(9), size(9)], 6 + (round % 3) as u8);
        let raw = RawCloud {
            width,
            height,
            fields,
            is_big_endian,
            point_step: size(24),
            row_step: step,
            data,
        };
        if let Ok(points) = raw.decode() {
            assert!(points.as_flattened().iter().all(|value| value.is_finite()));
            decoded[1] += points.len().min(1);
        }
    }
    assert!(decoded.iter().all(|count| *count > 1000), "{decoded:?}");
}

#[test]
fn poses_are_interpolated_but_never_made_up() {
    let mut history = PoseHistory::default();
    assert_eq!(history.at(1.0), Err(InputError::PoseNotYet));
    for (stamp, pose) in [
        (1.0, pose(0.0, 3.0)),
        (1.25, pose(4.0, -3.0)),
        (3.0, pose(5.0, 0.0)),
    ] {
        history.push(&Odometry {
            stamp,
            pose,
            velocity: Vec3::zeros(),
        });
    }
    let middle = history.at(1.125).unwrap();
    assert!((middle.translation.x - 2.0).abs() < 1e-9 && middle.rotation.angle() > 3.1);
    assert_eq!(history.at(3.0), Ok(pose(5.0, 0.0)));
    assert_eq!(history.at(2.0), Err(InputError::PoseMissing(0.75)));
    assert_eq!(history.at(3.1), Err(InputError::PoseNotYet));
    for tick in 0..10_000 {
        history.push(&Odometry {
            stamp: 3.0 + f64::from(tick) / 100.0,
            pose: pose(0.0, 0.0),
            velocity: Vec3::zeros(),
        });
    }
    assert!(
        matches!(history.at(4.0), Err(InputError::PoseMissing(_))),
        "old poses are let go"
    );
}

#[test]
fn every_preset_gives_the_world_velocity() {
    let body = [0.0, -1.0, 0.0];
    let twists = [body, [1.0, 0.0, 0.0], body, body, [0.0; 3]];
    for (preset, twist) in OdometryPreset::ALL.into_iter().zip(twists) {
        let mut reader = OdometryReader::new(preset.name().parse().unwrap());
        reader.read(0.0, pose(0.0, FRAC_PI_2), twist).unwrap();
        let velocity = reader
            .read(0.1, pose(0.1, FRAC_PI_2), twist)
            .unwrap()
            .velocity;
        assert!((velocity - Vec3::x()).norm() < 1e-9, "{preset:?}");
        let after_jump = reader
            .read(0.2, pose(1.1, FRAC_PI_2), twist)
            .unwrap()
            .velocity;
        assert!(
            after_jump.norm() < 1.01,
            "a jump is not motion for {preset:?}"
        );
    }
}

#[test]
fn bad_odometry_is_refused_and_one_wild_stamp_does_not_end_the_stream() {
    assert_eq!(
        checked_pose([f64::NAN, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]),
        Err(InputError::NotFinite("pose"))
    );
    assert_eq!(
        checked_pose([0.0; 3], [0.0; 4]),
        Err(InputError::NotARotation)
    );
    let mut reader = OdometryReader::new(OdometryPreset::Standard);
    assert_eq!(
        reader.read(0.0, pose(0.0, 0.0), [f64::NAN; 3]),
        Err(InputError::NotFinite("twist"))
    );
    reader.read(1e9, pose(0.0, 0.0), [0.0; 3]).unwrap();
    let accepted: Vec<bool> = (0..30)
        .map(|tick| reader.read(tick.into(), pose(0.0, 0.0), [0.0; 3]).is_ok())
        .collect();
    assert_eq!(accepted, [[false; 10], [false; 10], [true; 10]].concat());
}

#[test]
fn transforms_chain_up_and_down_the_tree() {
    let mut tree = StaticTransforms::default();
    tree.insert("/base_link", "camera_link", pose(1.0, FRAC_PI_2))
        .unwrap();
    tree.insert("camera_link", "optical", pose(2.0, 0.0))
        .unwrap();
    tree.insert("base_link", "imu", pose(-1.0, 0.0)).unwrap();
    assert!(
        (tree.lookup("imu", "optical").unwrap().translation.vector - Vec3::new(2.0, 2.0, 0.0))
            .norm()
            < 1e-9
    );
    assert_eq!(tree.lookup("body", "body"), Ok(Pose::identity()));
    assert!(matches!(
        tree.lookup("body", "optical"),
        Err(InputError::NoTransform { .. })
    ));
    assert!(tree.insert("optical", "base_link", pose(0.0, 0.0)).is_err());
}
