//! The narrow passages that have been found, and the steps of measuring them in one frame.

use super::fit::{fit, measure};
use super::jambs::Jambs;
use super::necks::find_necks;
use super::tuning::{
    FRAMES_PER_SEARCH, KEPT_LINE_DISTANCE, MEASURING_RANGE, MOST_SPARE, NECK_HEIGHTS, SAME_PASSAGE,
};
use crate::geometry::Vec3;
use crate::map::{Doorway, Map};
use crate::mapping::evidence::EvidenceStore;
use crate::mapping::view::DepthView;
use crate::settings::Settings;

#[derive(Default)]
pub(in crate::mapping) struct Passages {
    passages: Vec<Passage>,
    frames: usize,
}

struct Passage {
    neck: Vec3,
    jambs: Jambs,
    /// `None` while it is not known to have room.
    doorway: Option<Doorway>,
    /// The frame in which it was last measured.
    measured_in: usize,
}

impl Passages {
    /// Takes in a frame that the map already has, and returns all doorways.
    pub fn update(
        &mut self,
        evidence: &EvidenceStore,
        views: &[DepthView],
        sensor: &Vec3,
        settings: &Settings,
    ) -> Vec<Doorway> {
        let map = evidence.map();
        self.frames += 1;
        if self.frames.is_multiple_of(FRAMES_PER_SEARCH) {
            self.find(map, sensor, settings);
        }

        // An open doorway has to hold in every frame. The others take turns, which bounds the work in clutter.
        let is_near = |passage: &&mut Passage| (passage.neck - sensor).norm() < MEASURING_RANGE;
        let near = self.passages.iter_mut().filter(is_near);
        let (open, closed): (Vec<_>, Vec<_>) = near.partition(|passage| passage.doorway.is_some());
        let next = closed
            .into_iter()
            .filter(|passage| passage.is_in_view(views))
            .min_by_key(|passage| passage.measured_in);
        for passage in open.into_iter().chain(next) {
            passage.measured_in = self.frames;
            passage.jambs.look(evidence, views, &passage.neck, settings);
            passage.update_doorway(map, sensor, settings);
        }

        let passages = self.passages.iter();
        passages.filter_map(|passage| passage.doorway).collect()
    }

    /// Adds the passages that are new, and forgets those that voxels now show to be wide.
    fn find(&mut self, map: &Map, sensor: &Vec3, settings: &Settings) {
        let wide = settings.roadmap_clearance() + MOST_SPARE * map.voxel_size();
        self.passages
            .retain(|passage| map.clearance_bound(&passage.neck) < wide);

        let height = NECK_HEIGHTS[self.frames / FRAMES_PER_SEARCH % NECK_HEIGHTS.len()];
        for neck in find_necks(map, &(sensor + height * Vec3::z()), settings) {
            let is_known = self.passages.iter().any(|passage| passage.has(&neck));
            if !is_known && map.task_box().contains(&neck) {
                self.passages.push(Passage {
                    neck,
                    jambs: Jambs::default(),
                    doorway: None,
                    measured_in: 0,
                });
            }
        }
    }
}

impl Passage {
    /// While it is closed, another height may do better.
    fn has(&self, neck: &Vec3) -> bool {
        let offset = neck - self.neck;
        let height = if self.doorway.is_some() { 2.0 } else { 0.5 } * SAME_PASSAGE;
        offset.xy().norm() < SAME_PASSAGE && offset.z.abs() < height
    }

    fn is_in_view(&self, views: &[DepthView]) -> bool {
        let shows = |view: &DepthView| view.sees_past(&view.to_camera_frame(&self.neck));
        views.iter().any(shows)
    }

    fn update_doorway(&mut self, map: &Map, sensor: &Vec3, settings: &Settings) {
        let kept = self
            .doorway
            .and_then(|doorway| measure(map, &self.jambs, doorway.ends, settings));
        if kept.is_some() && (self.neck - sensor).norm() < KEPT_LINE_DISTANCE {
            self.doorway = kept;
            return;
        }
        let fitted = fit(map, &self.jambs, &self.neck, settings);
        self.doorway = fitted
            .into_iter()
            .chain(kept)
            .max_by(|a, b| a.clearance.total_cmp(&b.clearance));
    }
}
