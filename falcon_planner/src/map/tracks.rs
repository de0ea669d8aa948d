//! Where people are and how they move, from the voxels that have lately turned occupied in free space.
//!
//! Those voxels are gathered into upright columns. Neighbouring columns that are still filling make a track, whose
//! velocity is the line of best fit through its voxels' places and stamps.

use std::collections::BTreeMap;

use super::storage::Map;
use super::tuning::{
    COLUMN_WIDTH, LEAST_STANDING_AREA, LEAST_TRACK_AREA, LEAST_TRACK_SPREAD, MAX_TRACK_SPEED,
    PERSON_HEIGHT, TRACK_FRONT_TIME, TRACK_LINK_COLUMNS, TRACK_TIME,
};
use crate::geometry::Vec3;
use crate::grid::VoxelIndex;

/// An upright column in which part of someone is taken to be, whatever the height.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sighting {
    /// Its height is zero.
    pub position: Vec3,
    /// Level. `None` if they have come to a stand.
    pub velocity: Option<Vec3>,
}

/// The sums from which a line is fitted to voxels' level positions against their ages.
#[derive(Clone, Copy, Default)]
struct LineFit {
    count: f64,
    position: Vec3,
    age: f64,
    squared_age: f64,
    position_by_age: Vec3,
}

impl LineFit {
    fn of(position: Vec3, age: f64) -> Self {
        Self {
            count: 1.0,
            position,
            age,
            squared_age: age * age,
            position_by_age: position * age,
        }
    }

    fn add(&mut self, other: &Self) {
        self.count += other.count;
        self.position += other.position;
        self.age += other.age;
        self.squared_age += other.squared_age;
        self.position_by_age += other.position_by_age;
    }

    fn mean_position(&self) -> Vec3 {
        self.position / self.count
    }

    fn mean_age(&self) -> f64 {
        self.age / self.count
    }

    /// Zero if the voxels came too nearly at once to tell.
    fn velocity(&self) -> Vec3 {
        let variance = self.squared_age / self.count - self.mean_age().powi(2);
        if variance < LEAST_TRACK_SPREAD.powi(2) {
            return Vec3::zeros();
        }
        let covariance = self.position_by_age / self.count - self.mean_position() * self.mean_age();
        (-covariance / variance).cap_magnitude(MAX_TRACK_SPEED)
    }
}

/// By their place on the level grid of columns.
type Columns = BTreeMap<[i32; 2], LineFit>;

/// The speed of the track in each column that has one.
pub(crate) struct TrackSpeeds(BTreeMap<[i32; 2], f64>);

impl TrackSpeeds {
    pub fn at(&self, point: &Vec3) -> Option<f64> {
        self.0.get(&column_of(point)).copied()
    }
}

impl Map {
    /// The people within a level distance of a point, on its storey. None without `safety.people`.
    pub(crate) fn people_near(&self, point: &Vec3, reach: f64) -> Vec<Sighting> {
        let (mut filling, filled) = self.columns_near(point, reach);
        let voxel_area = self.grid.voxel_size.powi(2);
        let mut people = Vec::new();
        for column in filled.values() {
            if column.count * voxel_area >= LEAST_STANDING_AREA {
                people.push(Sighting {
                    position: column.mean_position(),
                    velocity: None,
                });
            }
        }
        while let Some(track) = take_track(&mut filling) {
            add_walker(&track, voxel_area, &mut people);
        }
        people
    }

    /// How fast those people move.
    pub(crate) fn track_speeds(&self, point: &Vec3, reach: f64) -> TrackSpeeds {
        let (mut filling, _) = self.columns_near(point, reach);
        let mut speeds = BTreeMap::new();
        while let Some(track) = take_track(&mut filling) {
            if let Some(velocity) = velocity_of(&track, self.grid.voxel_size.powi(2)) {
                let places = track
                    .iter()
                    .map(|column| column_of(&column.mean_position()));
                speeds.extend(places.map(|place| (place, velocity.norm())));
            }
        }
        TrackSpeeds(speeds)
    }

    /// The columns that are still filling, and those that hold arrivals which are still there.
    fn columns_near(&self, point: &Vec3, reach: f64) -> (Columns, Columns) {
        let mut filling = Columns::new();
        let mut filled = Columns::new();
        for arrival in self.history.iter().flat_map(|history| &history.arrivals) {
            let centre = self.grid.centre(arrival.voxel);
            let offset = centre - point;
            if offset.xy().norm_squared() > reach * reach || offset.z.abs() > PERSON_HEIGHT {
                continue;
            }
            let age = self.stamp - arrival.stamp;
            let voxel = LineFit::of(centre.xy().push(0.0), age);
            if age <= TRACK_TIME {
                filling.entry(column_of(&centre)).or_default().add(&voxel);
            }
            if self.is_occupied(arrival.voxel) {
                filled.entry(column_of(&centre)).or_default().add(&voxel);
            }
        }
        (filling, filled)
    }

    pub(crate) fn is_occupied(&self, voxel: VoxelIndex) -> bool {
        let occupied = &self.voxels[self.slot(voxel.block())].occupied;
        occupied[voxel.layer()] & voxel.bit_in_layer() != 0
    }
}

/// Takes out the first column and all that are linked to it, if any is left.
fn take_track(columns: &mut Columns) -> Option<Vec<LineFit>> {
    let mut pending = vec![columns.pop_first()?];
    let mut track = Vec::new();
    while let Some(([x, y], column)) = pending.pop() {
        track.push(column);
        for dx in -TRACK_LINK_COLUMNS..=TRACK_LINK_COLUMNS {
            for dy in -TRACK_LINK_COLUMNS..=TRACK_LINK_COLUMNS {
                pending.extend(columns.remove_entry(&[x + dx, y + dy]));
            }
        }
    }
    Some(track)
}

fn column_of(point: &Vec3) -> [i32; 2] {
    [point.x, point.y].map(|along| (along / COLUMN_WIDTH).floor() as i32)
}

/// `None` if the track is too small to be more than noise.
fn velocity_of(track: &[LineFit], voxel_area: f64) -> Option<Vec3> {
    let mut whole = LineFit::default();
    for column in track {
        whole.add(column);
    }
    (whole.count * voxel_area >= LEAST_TRACK_AREA).then(|| whole.velocity())
}

/// Adds the newest columns of a track, moved on to the present.
fn add_walker(track: &[LineFit], voxel_area: f64, people: &mut Vec<Sighting>) {
    let Some(velocity) = velocity_of(track, voxel_area) else {
        return;
    };
    let ages = track.iter().map(LineFit::mean_age);
    let least_age = ages.fold(f64::INFINITY, f64::min);
    for column in track {
        if column.mean_age() <= least_age + TRACK_FRONT_TIME {
            people.push(Sighting {
                position: column.mean_position() + velocity * column.mean_age(),
                velocity: Some(velocity),
            });
        }
    }
}
