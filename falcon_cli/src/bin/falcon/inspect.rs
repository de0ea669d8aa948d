//! `falcon inspect`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use falcon_planner::Vec3;
use falcon_report::OutputFolder;
use falcon_sim::{Kind, Model, Scene, VehicleFile};
use serde::Serialize;

use crate::console;
use crate::setup::Placing;

#[derive(clap::Args)]
pub struct Arguments {
    /// A mesh, a cloud, a Gazebo world, a map_config YAML file, or a built-in scene
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    placing: Placing,
    /// Write the scene's mesh there as scene.stl and scene.yaml, for other tools
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
}

#[derive(Serialize)]
struct Description {
    kind: &'static str,
    count: usize,
    min: [f64; 3],
    max: [f64; 3],
    #[serde(flatten)]
    scene: Option<SceneFigures>,
}

#[derive(Serialize)]
struct SceneFigures {
    name: String,
    box_min: [f64; 3],
    box_max: [f64; 3],
    start: [f64; 3],
    accessibility: f64,
    complexity: f64,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments {
        file,
        json,
        placing,
        export,
    } = arguments;
    let description = if Model::is_model_path(file) && !placing.is_given() && export.is_none() {
        let model = Model::load(file)?;
        model.warnings().iter().for_each(console::warn);
        Description::of(&model, None)
    } else {
        let scene = placing.load(file, &VehicleFile::default())?;
        if let Some(folder) = export {
            write_scene(&scene, folder)?;
        }
        Description::of(scene.model(), Some(&scene))
    };

    let text = if *json {
        serde_json::to_string(&description)?
    } else {
        description.text()
    };
    console::print(&text)?;
    Ok(true)
}

fn write_scene(scene: &Scene, folder: &Path) -> Result<()> {
    let mesh = scene
        .to_stl()
        .with_context(|| format!("{} is a cloud; only a mesh can be exported", scene.name()))?;
    let yaml = scene.to_yaml("scene.stl");
    let folder = OutputFolder::create(folder)?;
    Ok(folder.write(&[
        ("scene.stl", &|file| file.write_all(&mesh)),
        ("scene.yaml", &|file| file.write_all(yaml.as_bytes())),
    ])?)
}

impl Description {
    fn of(model: &Model, scene: Option<&Scene>) -> Self {
        let scene = scene.map(|scene| SceneFigures {
            name: scene.name().into(),
            box_min: scene.task_box().min.into(),
            box_max: scene.task_box().max.into(),
            start: scene.start().into(),
            accessibility: scene.accessibility(),
            complexity: scene.complexity(),
        });
        let bounds = model.bounds();
        Self {
            kind: model.kind().name(),
            count: model.count(),
            min: bounds.min.into(),
            max: bounds.max.into(),
            scene,
        }
    }

    fn text(&self) -> String {
        let point = |[x, y, z]: [f64; 3]| format!("({x:.2}, {y:.2}, {z:.2})");
        let span = |min: [f64; 3], max: [f64; 3]| {
            let size = Vec3::from(max) - Vec3::from(min);
            format!(
                "{:.2} x {:.2} x {:.2} m, from {} to {}",
                size.x,
                size.y,
                size.z,
                point(min),
                point(max)
            )
        };

        let unit = if self.kind == Kind::Mesh.name() {
            "triangles"
        } else {
            "points"
        };
        let mut lines = vec![
            (self.kind, format!("{} {unit}", self.count)),
            ("extent", span(self.min, self.max)),
        ];
        if let Some(scene) = &self.scene {
            lines.insert(0, ("scene", scene.name.clone()));
            lines.extend([
                ("task box", span(scene.box_min, scene.box_max)),
                ("start", point(scene.start)),
                (
                    "accessibility",
                    format!("{:.1}%", 100.0 * scene.accessibility),
                ),
                ("complexity", format!("{:.3}", scene.complexity)),
            ]);
        }

        let lines: Vec<_> = lines
            .iter()
            .map(|(name, value)| format!("{name:<14} {value}"))
            .collect();
        lines.join("\n")
    }
}
