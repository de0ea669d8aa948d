//! glTF 2.0, as JSON or binary. The `gltf` crate parses the document. Its accessors panic on damaged files, so the
//! buffers are read here.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use falcon_planner::Vec3;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::{Checked, USize64};
use gltf::json::{Accessor, Index, Mesh, Node, Root, buffer};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};

use super::instances::{FROM_Y_UP, Instances};
use super::polygon::{add_fan, add_strip, vertex};
use super::scalar::Scalar;
use super::text::truncated;
use super::{Kind, MAX_FILE_BYTES, Model, check_count};
use crate::error::{Parsed, quote};
use crate::file;

const GLB_HEADER: usize = 12;
/// Extensions without which the geometry would be read wrongly.
const UNSUPPORTED: [&str; 3] = ["draco", "meshopt", "gpu_instancing"];

struct Reader<'a> {
    root: &'a Root,
    folder: &'a Path,
    /// Each is read when it is first needed.
    buffers: Vec<OnceCell<Parsed<Cow<'a, [u8]>>>>,
}

pub(super) fn parse(bytes: &[u8], folder: &Path) -> Parsed<Model> {
    let (json, blob) = if bytes.starts_with(b"glTF") {
        split_binary(bytes)?
    } else {
        (bytes.into(), None)
    };
    let root = Root::from_str(file::decode(&json).trim_end_matches('\0'));
    let root = root.map_err(|error| format!("not valid glTF 2.0, or truncated: {error}"))?;
    let needed = root.extensions_required.iter().chain(
        root.extensions_used
            .iter()
            .filter(|name| name.contains("instancing")),
    );
    if let Some(name) = needed
        .into_iter()
        .find(|name| UNSUPPORTED.iter().any(|part| name.contains(part)))
    {
        return Err(format!(
            "the extension {} is not supported: export the model without it",
            quote(name)
        ));
    }
    let mut buffers = vec![OnceCell::new(); root.buffers.len()];
    if let Some(blob) = blob.filter(|_| {
        root.buffers
            .first()
            .is_some_and(|first| first.uri.is_none())
    }) {
        buffers[0] = OnceCell::from(Ok(blob));
    }
    let (reader, mut instances) = (
        Reader {
            root: &root,
            folder,
            buffers,
        },
        Instances::default(),
    );
    for node in &get(&root.scenes, root.scene.unwrap_or(Index::new(0)), "scene")?.nodes {
        reader.visit(*node, FROM_Y_UP, 0, &mut instances)?;
    }
    Ok(instances.into_model())
}

type Chunks<'a> = (Cow<'a, [u8]>, Option<Cow<'a, [u8]>>);

fn split_binary(bytes: &[u8]) -> Parsed<Chunks<'_>> {
    let length = bytes
        .get(8..)
        .and_then(|rest| Scalar::Unsigned(4).read(rest, false))
        .unwrap_or(0.0) as usize;
    let whole = bytes
        .get(..length.max(GLB_HEADER))
        .filter(|_| length >= GLB_HEADER);
    let glb = gltf::Glb::from_slice(whole.ok_or_else(|| truncated(length, "bytes", bytes.len()))?);
    glb.map(|glb| (glb.json, glb.bin))
        .map_err(|error| format!("not valid binary glTF 2.0: {error}"))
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
        node.children
            .iter()
            .flatten()
            .try_for_each(|child| self.visit(*child, transform, depth + 1, instances))
    }

    fn triangles(&self, mesh: &Mesh) -> Parsed<Vec<Vec3>> {
        let mut corners = Vec::new();
        for primitive in &mesh.primitives {
            let Some(positions) = primitive
                .attributes
                .get(&Checked::Valid(Semantic::Positions))
            else {
                continue;
            };
            let mut run: Vec<Vec3> = self
                .items::<3>(*positions)?
                .into_iter()
                .map(Vec3::from)
                .collect();
            if let Some(indices) = primitive.indices {
                run = self
                    .items(indices)?
                    .into_iter()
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
        let (scalar, count) = (scalar(accessor.component_type)?, accessor.count.0 as usize);
        check_count(Kind::Mesh, count / 3)?;
        let mut items = match (accessor.buffer_view, &accessor.sparse) {
            (Some(view), _) => self.read(
                view,
                accessor.byte_offset.unwrap_or_default(),
                scalar,
                count,
            )?,
            (None, Some(_)) => vec![[0.0; WIDTH]; count],
            (None, None) => return Err(format!("accessor {} has no data", index.value())),
        };
        if let Some(sparse) = &accessor.sparse {
            let (indices, values, count) =
                (&sparse.indices, &sparse.values, sparse.count.0 as usize);
            let Checked::Valid(IndexComponentType(kind)) = indices.component_type else {
                return Err("a sparse accessor's indices have no valid type".into());
            };
            let places = self.read(
                indices.buffer_view,
                indices.byte_offset,
                Scalar::Unsigned(kind.size()),
                count,
            )?;
            for ([place], value) in places.into_iter().zip(self.read(
                values.buffer_view,
                values.byte_offset,
                scalar,
                count,
            )?) {
                *items
                    .get_mut(place as usize)
                    .ok_or("a sparse accessor's index is out of range")? = value;
            }
        }
        let full_scale = match scalar {
            Scalar::Signed(size) if accessor.normalized => ((1u64 << (8 * size - 1)) - 1) as f64,
            Scalar::Unsigned(size) if accessor.normalized => ((1u64 << (8 * size)) - 1) as f64,
            _ => return Ok(items),
        };
        items
            .as_flattened_mut()
            .iter_mut()
            .for_each(|value| *value = (*value / full_scale).max(-1.0));
        Ok(items)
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
        let bytes = bytes
            .get(start..)
            .and_then(|rest| rest.get(offset.0 as usize..view.byte_length.0 as usize));
        let (bytes, size) = (bytes.ok_or("a buffer is truncated")?, WIDTH * scalar.size());
        let items = bytes
            .chunks(view.byte_stride.map_or(0, |stride| stride.0).max(size))
            .filter(|item| item.len() >= size);
        let value = |item: &[u8], part: usize| {
            scalar
                .read(&item[part * scalar.size()..], false)
                .unwrap_or_default()
        };
        let items: Vec<_> = items
            .take(count)
            .map(|item| std::array::from_fn(|part| value(item, part)))
            .collect();
        if items.len() < count {
            Err(truncated(count, "values in an accessor", items.len()))
        } else {
            Ok(items)
        }
    }

    fn load(&self, buffer: &buffer::Buffer) -> Parsed<Vec<u8>> {
        let uri = buffer
            .uri
            .as_deref()
            .ok_or("a buffer has no data; is the file truncated?")?;
        if let Some((_, data)) = uri
            .strip_prefix("data:")
            .and_then(|rest| rest.split_once(";base64,"))
        {
            return BASE64_STANDARD_NO_PAD
                .decode(data.trim_end_matches('='))
                .map_err(|error| format!("a buffer is damaged: {error}"));
        }
        let path = self
            .folder
            .join(&*percent_encoding::percent_decode_str(uri).decode_utf8_lossy());
        if !path.is_file() {
            return Err(format!("its buffer {} is not a file beside it", quote(uri)));
        }
        file::read(&path, MAX_FILE_BYTES).map_err(|error| error.to_string())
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
    let vector =
        |given: Option<[f32; 3]>, default| Vec3::from(given.unwrap_or([default; 3]).map(f64::from));
    let rotation = UnitQuaternion::from_quaternion(Quaternion::from(
        node.rotation.unwrap_or_default().0.map(f64::from),
    ));
    Matrix4::new_translation(&vector(node.translation, 0.0))
        * rotation.to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&vector(node.scale, 1.0))
}
