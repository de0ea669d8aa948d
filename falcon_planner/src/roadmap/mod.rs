//! Where the vehicle can fly, or may turn out to, at two scales.
//!
//! A *node* is 4x4x4 voxels, and records exactly where in it the body fits, so no door is lost to coarseness.
//! A *place* is a connected set of a tile's nodes, all flyable or all unknown. Flight paths are searched over
//! nodes; travel costs and zones over places, of which a building has only a few thousand.

mod route;
mod search;
#[cfg(test)]
mod tests;
mod tile;
mod update;

use rustc_hash::FxHashSet;

use crate::map::{Grid, Index, address, cube, floor, span};
use crate::{Aabb, Settings, Vec3};
pub(crate) use route::{find_route, is_safe, nearest_safe_point};
pub(crate) use search::{Queue, Terrain, Tree};
use tile::{NO_PLACE, TILE, Tile, node_in_tile, number_of, tile_of};

/// Tiles along each side of one of the paper's cells: 4.8 m by 2.4 m high at the default voxel size.
pub(crate) const CELL: Index = Index::new(4, 4, 1);
/// Routes keep this much more than the vehicle's clearance, in voxels, for the spline to stray in.
const ROUTE_SLACK: f64 = 0.35;

pub(crate) type PlaceId = u32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    /// For a free place, a point at which the body fits.
    pub centre: Vec3,
    pub is_free: bool,
    pub nodes: u32,
    pub tile: Index,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub to: PlaceId,
    pub length: f32,
    /// Which face it crosses; `DIAGONAL` if it goes round an edge.
    pub face: u8,
    pub to_free: bool,
}

pub(crate) const DIAGONAL: u8 = 6;

#[derive(Default)]
pub(crate) struct Roadmap {
    pub places: Vec<Place>,
    /// The clearance of every route.
    pub route_clearance: f64,
    spare_places: Vec<PlaceId>,
    tiles: Vec<Tile>,
    /// One more than each tile's place in `tiles`; 0 for a tile that is not laid out.
    slots: Vec<u32>,
    tile_counts: Index,
    node_counts: Index,
    origin: Vec3,
    voxel_size: f64,
    least_distance_code: u8,
    seen_cells: FxHashSet<Index>,
    map_revision: u32,
    revision: u32,
}

pub(crate) fn cell_of(tile: Index) -> Index {
    tile.zip_map(&CELL, i32::div_euclid)
}

impl Roadmap {
    pub fn new(settings: &Settings, grid: &Grid) -> Self {
        let voxel_size = grid.voxel_size;
        let route_clearance = settings.vehicle.clearance() + ROUTE_SLACK * voxel_size;
        let node_counts =
            (grid.task_box.size() / (4.0 * voxel_size)).map(|nodes| (nodes.round() as i32).max(1));
        let tile_counts = tile_of(node_counts.add_scalar(-1)).add_scalar(1);
        Self {
            route_clearance,
            slots: vec![0; tile_counts.product() as usize],
            tile_counts,
            node_counts,
            origin: grid.task_box.min,
            voxel_size,
            least_distance_code: (2.0 * route_clearance / voxel_size).powi(2).ceil() as u8,
            ..Self::default()
        }
    }

    pub fn place(&self, id: PlaceId) -> &Place {
        &self.places[id as usize]
    }

    /// Whether a route may pass a voxel with this distance code.
    #[inline]
    pub fn fits(&self, distance_code: u8) -> bool {
        distance_code >= self.least_distance_code
    }

    pub fn node_size(&self) -> f64 {
        4.0 * self.voxel_size
    }

    pub fn node_at(&self, point: &Vec3) -> Index {
        floor(&((point - self.origin) / self.node_size()))
    }

    pub fn cell_at(&self, point: &Vec3) -> Index {
        cell_of(tile_of(self.node_at(point)))
    }

    /// The cell that holds a point.
    pub fn cell_box(&self, point: &Vec3) -> Aabb {
        let size = CELL.component_mul(&TILE).cast::<f64>() * self.node_size();
        let corner = self.origin + self.cell_at(point).cast::<f64>().component_mul(&size);
        Aabb::new(corner, corner + size)
    }

    #[inline]
    fn slot(&self, tile: Index) -> Option<usize> {
        (self.slots[address(tile, self.tile_counts)?] as usize).checked_sub(1)
    }

    pub fn place_of_node(&self, node: Index) -> Option<PlaceId> {
        Some(self.tiles[self.slot(tile_of(node))?].place_of[number_of(node)])
            .filter(|place| *place != NO_PLACE)
    }

    /// The roomiest point of a node, if the body fits anywhere in it.
    pub fn anchor(&self, node: Index) -> Option<Vec3> {
        let (tile, number) = (&self.tiles[self.slot(tile_of(node))?], number_of(node));
        (tile.safe[number] != 0).then(|| self.point_of(tile, number))
    }

    fn point_of(&self, tile: &Tile, number: usize) -> Vec3 {
        let corner = 4 * (tile.index.component_mul(&TILE) + node_in_tile(number));
        let within = match tile.safe[number] {
            0 => Vec3::repeat(2.0),
            _ => cube::cell_of(usize::from(tile.anchors[number]))
                .cast::<f64>()
                .add_scalar(0.5),
        };
        self.origin + (corner.cast::<f64>() + within) * self.voxel_size
    }

    /// The place of the wanted kind that holds a point, or else the nearest one within two nodes.
    pub fn place_near(&self, point: &Vec3, is_free: bool) -> Option<PlaceId> {
        let node = self.node_at(point);
        let of_kind = |node: Index| {
            self.place_of_node(node)
                .filter(|&place| self.place(place).is_free == is_free)
        };
        of_kind(node).or_else(|| {
            let around = span(node.add_scalar(-2), node.add_scalar(2));
            let found = around
                .filter_map(|other| Some(((other - node).dot(&(other - node)), of_kind(other)?)));
            found.min().map(|(_, place)| place)
        })
    }

    /// The places of the tiles from `first` to `last`.
    fn places_in(&self, first: Index, last: Index) -> impl Iterator<Item = PlaceId> {
        let tiles = span(
            first.sup(&Index::zeros()),
            last.inf(&self.tile_counts.add_scalar(-1)),
        );
        tiles
            .filter_map(|tile| self.slot(tile))
            .flat_map(|slot| self.tiles[slot].places.iter().copied())
    }

    pub fn places_in_cell(&self, cell: Index) -> impl Iterator<Item = PlaceId> {
        let first = cell.component_mul(&CELL);
        self.places_in(first, (first + CELL).add_scalar(-1))
    }

    /// The places whose tiles overlap the box of the given half sides around a point.
    pub fn places_around(
        &self,
        point: &Vec3,
        reach: &Vec3,
    ) -> impl Iterator<Item = PlaceId> + use<'_> {
        self.places_in(
            tile_of(self.node_at(&(point - reach))),
            tile_of(self.node_at(&(point + reach))),
        )
    }

    /// The cells that changed since `seen` was last passed here. It starts at 0.
    pub fn changed_cells(&self, seen: &mut u32) -> Vec<Index> {
        let since = std::mem::replace(seen, self.revision);
        let changed = self.tiles.iter().filter(|tile| tile.revision > since);
        let mut cells: Vec<[i32; 3]> = changed.map(|tile| cell_of(tile.index).into()).collect();
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().map(Index::from).collect()
    }
}
