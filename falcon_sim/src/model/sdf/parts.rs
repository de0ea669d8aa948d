//! Reads a file, and all that it includes, into a tree of models.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use falcon_planner::Vec3;
use roxmltree::Node;

use super::element::{self, Placed, at, is_true, placed, text, values};
use super::frames::{Group, Nested, Shape};
use super::tuning::PLANE_SIDE;
use super::{resources, shapes};
use crate::error::{Error, Parsed, quote};
use crate::model::format;
use crate::model::instances::UpAxis;
use crate::model::mesh_or_cloud::{Kind, check_count};
use crate::model::tuning::MAX_NESTING;
use crate::model::xml::{self, child, children};

#[derive(Default)]
pub(super) struct Reader {
    /// What was left out.
    pub notices: BTreeSet<String>,
    files: HashMap<PathBuf, Nested>,
    meshes: HashMap<PathBuf, Rc<Vec<Vec3>>>,
    /// Of all that has been read so far.
    corners: usize,
    /// The files that are being read, from the first.
    open: Vec<PathBuf>,
    depth: usize,
}

impl Reader {
    /// The world of a file, or else its model.
    pub fn file(&mut self, path: &Path) -> Result<Nested, Error> {
        let key = path.canonicalize().unwrap_or(path.into());
        if let Some(model) = self.files.get(&key) {
            return Ok(model.clone());
        }
        if self.open.contains(&key) {
            return Err(Error::malformed(path)("it includes itself".into()));
        }

        let text = element::read_text(path)?;
        self.open.push(key.clone());
        let model = self.document(&text, path).map_err(Error::malformed(path))?;
        self.open.pop();
        self.files.insert(key, model.clone());
        Ok(model)
    }

    fn document(&mut self, text: &str, path: &Path) -> Parsed<Nested> {
        let document = xml::parse(text)?;
        let root = child(document.root_element(), "sdf")
            .map_err(|_| "it has no <sdf> element, so it is no Gazebo world or model")?;
        let models: Vec<_> = children(root, "model").collect();
        match (child(root, "world"), models.as_slice()) {
            (Ok(node), _) | (_, &[node]) => self.model(node, path),
            // A light, an actor, or several models.
            _ => self.model(root, path),
        }
    }

    fn model(&mut self, node: Node, path: &Path) -> Parsed<Nested> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!(
                "the models are nested deeper than the limit of {MAX_NESTING}"
            ));
        }
        let mut group = Group {
            file: path.into(),
            ..Group::default()
        };
        for part in node.children() {
            self.add(&mut group, part)?;
        }
        self.depth -= 1;
        if let Ok(state) = child(node, "state") {
            restore(&mut group, state)?;
        }

        Ok(Nested {
            name: node.attribute("name").unwrap_or_default().into(),
            placed: placed(node, "")?,
            placement_frame: node.attribute("placement_frame").unwrap_or_default().into(),
            is_merged: false,
            group: Rc::new(group),
        })
    }

    fn add(&mut self, group: &mut Group, part: Node) -> Parsed<()> {
        let name = part.attribute("name").unwrap_or_default();
        match part.tag_name().name() {
            "model" => group.models.push(self.model(part, &group.file)?),
            "include" => group.models.extend(self.include(part, &group.file)?),
            "link" => self.add_link(group, part, name)?,
            kind @ ("frame" | "joint") => {
                let parent = match kind {
                    "frame" => part.attribute("attached_to"),
                    _ => text(part, "child"),
                };
                // Before SDFormat 1.7, a joint could have the name of a link.
                let frame = placed(part, parent.unwrap_or_default())?;
                group.frames.entry(name.into()).or_insert(frame);
            }
            kind @ ("actor" | "population" | "road") => {
                self.notices.insert(format!("every <{kind}> is left out"));
            }
            _ => {}
        }
        Ok(())
    }

    /// A link is what it collides with, or else what it looks like.
    fn add_link(&mut self, group: &mut Group, link: Node, name: &str) -> Parsed<()> {
        let link_placed = placed(link, "")?;
        group.frames.insert(name.into(), link_placed.clone());

        let kind = child(link, "collision").map_or("visual", |_| "collision");
        for part in children(link, kind) {
            let geometry = child(part, "geometry").map_err(at(part))?;
            let shape = geometry.first_element_child();
            let Some(shape) = shape.filter(|shape| !shape.has_tag_name("empty")) else {
                continue;
            };

            let mut placed = placed(part, "")?;
            if placed.frame.is_empty() {
                placed.pose = link_placed.pose * placed.pose;
                placed.frame = link_placed.frame.clone();
            }
            let corners = if shape.has_tag_name("mesh") {
                self.mesh(shape, &group.file).map_err(at(shape))?
            } else {
                self.counted(shapes::primitive(shape)?)?
            };
            group.shapes.push(Shape {
                placed,
                corners,
                scale: values(shape, "scale", [1.0; 3])?.into(),
                is_plane: shape.has_tag_name("plane"),
            });
        }
        Ok(())
    }

    fn mesh(&mut self, shape: Node, from: &Path) -> Parsed<Rc<Vec<Vec3>>> {
        let uri = text(shape, "uri").ok_or("<mesh> has no <uri>")?;
        if child(shape, "submesh").is_ok() {
            self.notices.insert(format!(
                "a <submesh> of {} is taken for the whole mesh",
                quote(uri)
            ));
        }

        let path = resources::find(uri, from)?;
        if let Some(corners) = self.meshes.get(&path) {
            return Ok(corners.clone());
        }
        let model = format::read(&path, UpAxis::Ignored).map_err(|error| error.to_string())?;
        if model.kind() != Kind::Mesh {
            return Err(format!("{} has no triangles", path.display()));
        }
        let corners = self.counted(model.vertices)?;
        self.meshes.insert(path, corners.clone());
        Ok(corners)
    }

    fn counted(&mut self, corners: Vec<Vec3>) -> Parsed<Rc<Vec<Vec3>>> {
        self.corners += corners.len();
        check_count(Kind::Mesh, self.corners / 3)?;
        Ok(Rc::new(corners))
    }

    fn include(&mut self, include: Node, from: &Path) -> Parsed<Option<Nested>> {
        let uri =
            text(include, "uri").ok_or_else(|| at(include)("<include> has no <uri>".into()))?;
        let mut model = match resources::find(uri, from) {
            Ok(found) => self
                .file(&resources::model_file(found))
                .map_err(|error| at(include)(error.to_string()))?,
            // Nearly every world has these two, which came with Gazebo Classic.
            Err(missing) => match stock_name(uri).as_str() {
                "sun" => return Ok(None),
                "ground_plane" => ground_plane(),
                _ => return Err(at(include)(missing)),
            },
        };

        if child(include, "pose").is_ok() {
            model.placed = placed(include, "")?;
        }
        if let Some(name) = text(include, "name") {
            model.name = name.into();
        }
        if let Some(frame) = text(include, "placement_frame") {
            model.placement_frame = frame.into();
        }
        model.is_merged = is_true(include.attribute("merge"));
        Ok(Some(model))
    }
}

/// Gazebo Classic saves where models were moved to in `<state>`, and leaves their own poses as they were.
fn restore(world: &mut Group, state: Node) -> Parsed<()> {
    let with_pose = children(state, "model").filter(|saved| child(*saved, "pose").is_ok());
    let saved: HashMap<_, _> = with_pose
        .map(|saved| (saved.attribute("name"), saved))
        .collect();
    for model in &mut world.models {
        if let Some(saved) = saved.get(&Some(&model.name)) {
            model.placed = placed(*saved, "")?;
        }
    }
    Ok(())
}

/// The last part of a URI, spelt as Gazebo Classic's models are.
fn stock_name(uri: &str) -> String {
    let name = uri.trim_end_matches('/').rsplit('/').next();
    let name = name.unwrap_or_default().to_lowercase();
    name.replace("%20", "_").replace(' ', "_")
}

fn ground_plane() -> Nested {
    let shape = Shape {
        placed: Placed::default(),
        corners: Rc::new(shapes::plane(Vec3::z(), [PLANE_SIDE; 2])),
        scale: Vec3::repeat(1.0),
        is_plane: true,
    };
    Nested {
        name: "ground_plane".into(),
        placed: Placed::default(),
        placement_frame: String::new(),
        is_merged: false,
        group: Rc::new(Group {
            shapes: vec![shape],
            ..Group::default()
        }),
    }
}
