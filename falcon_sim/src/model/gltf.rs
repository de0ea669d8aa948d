//! glTF 2.0, as JSON or binary. The `gltf` crate parses the document. Its accessors panic on damaged files, so the
//! buffers are read here.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use falcon_planner::Vec3;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::{Checked, USize64};
use gltf::json::{Accessor, Index, Mesh, Node, Root, buffer};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};

use super::instances::{FROM_Y_UP, Instances, UpAxis};
use super::mesh_or_cloud::{Kind, Model, check_count};
use super::polygon::{add_fan, add_strip, vertex};
use super::scalar::{ByteOrder, Scalar};
use super::text::truncated;
use super::tuning::MAX_FILE_BYTES;
use crate::error::{Parsed, quote};
use crate::file;

/// A binary file's header, bytes. It ends with the file's length.
const GLB_HEADER: usize = 12;
/// Extensions without which the geometry would be read wrongly.
const UNSUPPORTED: [&str; 3] = ["draco", "meshopt", "gpu_instancing"];

struct Reader<'a> {
    root: &'a Root,
    folder: &'a Path,
    /// Each is read when it is first needed.
    buffers: Vec<OnceCell<Parsed<Cow<'a, [u8]>>>>,
}

pub(super) fn parse(bytes: &[u8], folder: &Path, up_axis: UpAxis) -> Parsed<Model> {
    let (json, blob) = if bytes.starts_with(b"glTF") {
        let glb = split_binary(bytes)?;
        (glb.json, glb.bin)
    } else {
        (bytes.into(), None)
    };
    let root = Root::from_str(file::decode(&json).trim_end_matches('\0'));
    let root = root.map_err(|error| format!("not valid glTF 2.0, or truncated: {error}"))?;
    check_extensions(&root)?;

    // A binary file's own data is the first buffer, unless that names another source.
    let mut buffers = vec![OnceCell::new(); root.buffers.len()];
    let first_is_inside = root
        .buffers
        .first()
        .is_some_and(|first| first.uri.is_none());
    if first_is_inside && let Some(blob) = blob {
        buffers[0] = OnceCell::from(Ok(blob));
    }

    let reader = Reader {
        root: &root,
        folder,
        buffers,
    };
    let scene = get(&root.scenes, root.scene.unwrap_or(Index::new(0)), "scene")?;
    let upright = match up_axis {
        UpAxis::AsStated => FROM_Y_UP,
        UpAxis::Ignored => Matrix4::identity(),
    };
    let mut instances = Instances::default();
    for node in &scene.nodes {
        reader.visit(*node, upright, 0, &mut instances)?;
    }
    Ok(instances.into_model())
}

fn split_binary(bytes: &[u8]) -> Parsed<gltf::Glb<'_>> {
    let stated = bytes.get(GLB_HEADER - 4..).and_then(<[u8]>::first_chunk);
    let length = stated.map_or(0, |length| u32::from_le_bytes(*length) as usize);
    if !(GLB_HEADER..=bytes.len()).contains(&length) {
        return Err(truncated(length, "bytes", bytes.len()));
    }
    gltf::Glb::from_slice(&bytes[..length])
        .map_err(|error| format!("not valid binary glTF 2.0: {error}"))
}

fn check_extensions(root: &Root) -> Parsed<()> {
    // A file may call instancing optional, but without it all copies but one are lost.
    let instancing = root
        .extensions_used
        .iter()
        .filter(|name| name.contains("instancing"));
    for name in root.extensions_required.iter().chain(instancing) {
        if UNSUPPORTED.iter().any(|part| name.contains(part)) {
            return Err(format!(
                "the extension {} is not supported: export the model without it",
                quote(name)
            ));
        }
    }
    Ok(())
}

fn get<'a, T>(items: &'a [T], index: Index<T>, kind: &str) -> Parsed<&'a T> {
    items
        .get(index.value())
        .ok_or_else(|| format!("there is no {kind} {}", index.value()))
}

impl Reader<'_> {
    fn visit(
        &self,
        index: Index<Node>,
        outer: Matrix4<f64>,
        depth: usize,
        instances: &mut Instances,
    ) -> Parsed<()> {
        instances.enter_node(depth)?;
        let node = get(&self.root.nodes, index, "node")?;
        let transform = outer * transform_of(node);
        if let Some(mesh) = node.mesh {
            instances.place(mesh.value(), transform, || {
                self.triangles(get(&self.root.meshes, mesh, "mesh")?)
            })?;
        }
        for child in node.children.iter().flatten() {
            self.visit(*child, transform, depth + 1, instances)?;
        }
        Ok(())
    }

    fn triangles(&self, mesh: &Mesh) -> Parsed<Vec<Vec3>> {
        let mut corners = Vec::new();
        for primitive in &mesh.primitives {
            let key = Checked::Valid(Semantic::Positions);
            let Some(positions) = primitive.attributes.get(&key) else {
                continue;
            };
            let positions = self.items::<3>(*positions)?;
            let mut run: Vec<Vec3> = positions.into_iter().map(Vec3::from).collect();
            if let Some(indices) = primitive.indices {
                let indices = self.items(indices)?.into_iter();
                run = indices
                    .map(|[index]| vertex(&run, index as usize))
                    .collect::<Parsed<_>>()?;
            }

            match primitive.mode {
                Checked::Valid(Mode::Triangles) => {
                    corners.extend(run.as_chunks::<3>().0.as_flattened())
                }
                Checked::Valid(Mode::TriangleStrip) => add_strip(&mut corners, &run)?,
                Checked::Valid(Mode::TriangleFan) => add_fan(&mut corners, &run)?,
                _ => {}
            }
            check_count(Kind::Mesh, corners.len() / 3)?;
        }
        Ok(corners)
    }

    fn items<const WIDTH: usize>(&self, index: Index<Accessor>) -> Parsed<Vec<[f64; WIDTH]>> {
        let accessor = get(&self.root.accessors, index, "accessor")?;
        let scalar = scalar(accessor.component_type)?;
        let count = accessor.count.0 as usize;
        check_count(Kind::Mesh, count / 3)?;

        let offset = accessor.byte_offset.unwrap_or_default();
        let mut items = match (accessor.buffer_view, &accessor.sparse) {
            (Some(view), _) => self.read(view, offset, scalar, count)?,
            (None, Some(_)) => vec![[0.0; WIDTH]; count],
            (None, None) => return Err(format!("accessor {} has no data", index.value())),
        };
        if let Some(sparse) = &accessor.sparse {
            self.replace_sparse(&mut items, sparse, scalar)?;
        }
        if accessor.normalized {
            normalise(items.as_flattened_mut(), scalar);
        }
        Ok(items)
    }

    fn replace_sparse<const WIDTH: usize>(
        &self,
        items: &mut [[f64; WIDTH]],
        sparse: &Sparse,
        scalar: Scalar,
    ) -> Parsed<()> {
        let Sparse {
            indices, values, ..
        } = sparse;
        let Checked::Valid(IndexComponentType(kind)) = indices.component_type else {
            return Err("a sparse accessor's indices have no valid type".into());
        };
        let index_type = Scalar::Unsigned(kind.size());
        let count = sparse.count.0 as usize;
        let indices = self.read(indices.buffer_view, indices.byte_offset, index_type, count)?;
        let values = self.read(values.buffer_view, values.byte_offset, scalar, count)?;

        for ([index], value) in indices.into_iter().zip(values) {
            let item = items
                .get_mut(index as usize)
                .ok_or("a sparse accessor's index is out of range")?;
            *item = value;
        }
        Ok(())
    }

    fn read<const WIDTH: usize>(
        &self,
        view: Index<buffer::View>,
        offset: USize64,
        scalar: Scalar,
        count: usize,
    ) -> Parsed<Vec<[f64; WIDTH]>> {
        let view = get(&self.root.buffer_views, view, "buffer view")?;
        let buffer = get(&self.root.buffers, view.buffer, "buffer")?;
        let bytes = self.buffers[view.buffer.value()]
            .get_or_init(|| self.load(buffer).map(Cow::from))
            .as_ref()?;

        let start = view.byte_offset.unwrap_or_default().0 as usize;
        let within_view = offset.0 as usize..view.byte_length.0 as usize;
        let bytes = bytes.get(start..).and_then(|rest| rest.get(within_view));
        let bytes = bytes.ok_or("a buffer is truncated")?;

        let size = WIDTH * scalar.size();
        let stride = view.byte_stride.map_or(0, |stride| stride.0).max(size);
        let decode = |item: &[u8]| {
            std::array::from_fn(|part| {
                let value = scalar.read(&item[part * scalar.size()..], ByteOrder::Little);
                value.unwrap_or_default()
            })
        };
        let whole_items = bytes.chunks(stride).filter(|item| item.len() >= size);
        let items: Vec<_> = whole_items.take(count).map(decode).collect();

        if items.len() < count {
            return Err(truncated(count, "values in an accessor", items.len()));
        }
        Ok(items)
    }

    fn load(&self, buffer: &buffer::Buffer) -> Parsed<Vec<u8>> {
        let uri = buffer
            .uri
            .as_deref()
            .ok_or("a buffer has no data; is the file truncated?")?;
        let embedded = uri
            .strip_prefix("data:")
            .and_then(|rest| rest.split_once(";base64,"));
        if let Some((_media_type, data)) = embedded {
            return BASE64_STANDARD_NO_PAD
                .decode(data.trim_end_matches('='))
                .map_err(|error| format!("a buffer is damaged: {error}"));
        }

        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let path = self.folder.join(&*name);
        if !path.is_file() {
            return Err(format!("its buffer {} is not a file beside it", quote(uri)));
        }
        file::read(&path, MAX_FILE_BYTES).map_err(|error| error.to_string())
    }
}

/// Scales integers so that the greatest of their type is 1.
fn normalise(values: &mut [f64], scalar: Scalar) {
    let bits = match scalar {
        Scalar::Signed(size) => 8 * size - 1,
        Scalar::Unsigned(size) => 8 * size,
        Scalar::Single | Scalar::Double => return,
    };
    let full_scale = ((1u64 << bits) - 1) as f64;
    for value in values {
        *value = (*value / full_scale).max(-1.0);
    }
}

fn scalar(kind: Checked<GenericComponentType>) -> Parsed<Scalar> {
    match kind {
        Checked::Valid(GenericComponentType(ComponentType::F32)) => Ok(Scalar::Single),
        Checked::Valid(GenericComponentType(kind @ (ComponentType::I8 | ComponentType::I16))) => {
            Ok(Scalar::Signed(kind.size()))
        }
        Checked::Valid(GenericComponentType(kind)) => Ok(Scalar::Unsigned(kind.size())),
        Checked::Invalid => Err("an accessor has no valid component type".into()),
    }
}

fn transform_of(node: &Node) -> Matrix4<f64> {
    if let Some(columns) = node.matrix {
        return Matrix4::from_column_slice(&columns.map(f64::from));
    }

    let translation = Vec3::from(node.translation.unwrap_or([0.0; 3]).map(f64::from));
    let quaternion = Quaternion::from(node.rotation.unwrap_or_default().0.map(f64::from));
    let scale = Vec3::from(node.scale.unwrap_or([1.0; 3]).map(f64::from));
    Matrix4::new_translation(&translation)
        * UnitQuaternion::from_quaternion(quaternion).to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&scale)
}
