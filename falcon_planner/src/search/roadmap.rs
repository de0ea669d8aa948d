//! Where the vehicle can fly, or may turn out to, at two scales.
//!
//! A *node* is 4x4x4 voxels, and records exactly where in it the body fits, so no door is lost to coarseness.
//! A *place* is a connected set of a tile's nodes, all flyable or all unknown. Flight paths are searched over
//! nodes; travel costs and zones over places, of which a building has only a few thousand.

use rustc_hash::FxHashSet;

use super::chunk::{NO_PLACE, TILE, Tile, node_in_tile, number_of, tile_of};
use crate::geometry::{Aabb, Vec3};
use crate::grid::{CellIndex, Index, NodeIndex, address, cube, floor, span};
use crate::map::Map;
use crate::settings::Settings;

/// Chunks along the side of a cell, unless `planning.cell_size` is set: 4.8 m at the default voxel size.
const CHUNKS_PER_CELL: i32 = 4;

pub(crate) type VertexId = u32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Vertex {
    /// For a free place, a point at which the body fits.
    pub centre: Vec3,
    pub is_free: bool,
    pub nodes: u32,
    pub tile: Index,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub to: VertexId,
    pub length: f32,
    /// Which face it crosses; `DIAGONAL` if it goes round an edge.
    pub face: u8,
    pub to_free: bool,
}

pub(crate) const DIAGONAL: u8 = 6;

#[derive(Default)]
pub(crate) struct Roadmap {
    /// The map that it describes, once it has been updated.
    pub(super) map_id: Option<u64>,
    /// Chunks along each side of a cell.
    pub(super) cell: Index,
    pub places: Vec<Vertex>,
    /// The clearance of every route.
    pub route_clearance: f64,
    pub(super) spare_places: Vec<VertexId>,
    pub(super) tiles: Vec<Tile>,
    /// One more than each tile's place in `tiles`; 0 for a tile that is not laid out.
    pub(super) slots: Vec<u32>,
    pub(super) tile_counts: Index,
    pub(super) node_counts: Index,
    pub(super) origin: Vec3,
    pub(super) voxel_size: f64,
    pub(super) least_distance_code: u8,
    pub(super) seen_cells: FxHashSet<Index>,
    pub(super) map_revision: u32,
    pub(super) revision: u32,
}

impl Roadmap {
    pub fn cell_of(&self, tile: Index) -> CellIndex {
        tile.zip_map(&self.cell, i32::div_euclid)
    }

    pub(super) fn new(settings: &Settings, map: &Map) -> Self {
        let grid = &map.grid;
        let voxel_size = grid.voxel_size;
        let route_clearance = settings.route_clearance();
        let chunks_per_cell = if settings.planning.cell_size > 0.0 {
            ((settings.planning.cell_size / (12.0 * voxel_size)).round() as i32).max(1)
        } else {
            CHUNKS_PER_CELL
        };
        let node_counts =
            (grid.task_box.size() / (4.0 * voxel_size)).map(|nodes| (nodes.round() as i32).max(1));
        let tile_counts = tile_of(node_counts.add_scalar(-1)).add_scalar(1);
        Self {
            map_id: Some(map.id),
            cell: Index::new(chunks_per_cell, chunks_per_cell, 1),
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

    pub fn vertex(&self, id: VertexId) -> &Vertex {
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

    pub fn node_at(&self, point: &Vec3) -> NodeIndex {
        floor(&((point - self.origin) / self.node_size()))
    }

    pub fn cell_at(&self, point: &Vec3) -> CellIndex {
        self.cell_of(tile_of(self.node_at(point)))
    }

    /// The cell that holds a point.
    pub fn cell_box(&self, point: &Vec3) -> Aabb {
        let size = self.cell.component_mul(&TILE).cast::<f64>() * self.node_size();
        let corner = self.origin + self.cell_at(point).cast::<f64>().component_mul(&size);
        Aabb::new(corner, corner + size)
    }

    #[inline]
    pub(super) fn slot(&self, tile: Index) -> Option<usize> {
        (self.slots[address(tile, self.tile_counts)?] as usize).checked_sub(1)
    }

    pub fn vertex_of_node(&self, node: Index) -> Option<VertexId> {
        Some(self.tiles[self.slot(tile_of(node))?].place_of[number_of(node)])
            .filter(|place| *place != NO_PLACE)
    }

    /// The roomiest point of a node, if the body fits anywhere in it.
    pub fn anchor(&self, node: Index) -> Option<Vec3> {
        let (tile, number) = (&self.tiles[self.slot(tile_of(node))?], number_of(node));
        (tile.safe[number] != 0).then(|| self.point_of(tile, number))
    }

    pub(super) fn point_of(&self, tile: &Tile, number: usize) -> Vec3 {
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
    pub fn vertex_near(&self, point: &Vec3, is_free: bool) -> Option<VertexId> {
        let node = self.node_at(point);
        let of_kind = |node: Index| {
            self.vertex_of_node(node)
                .filter(|&place| self.vertex(place).is_free == is_free)
        };
        of_kind(node).or_else(|| {
            let around = span(node.add_scalar(-2), node.add_scalar(2));
            let found = around
                .filter_map(|other| Some(((other - node).dot(&(other - node)), of_kind(other)?)));
            found.min().map(|(_, place)| place)
        })
    }

    /// The places of the tiles from `first` to `last`.
    fn places_in(&self, first: Index, last: Index) -> impl Iterator<Item = VertexId> {
        let tiles = span(
            first.sup(&Index::zeros()),
            last.inf(&self.tile_counts.add_scalar(-1)),
        );
        tiles
            .filter_map(|tile| self.slot(tile))
            .flat_map(|slot| self.tiles[slot].places.iter().copied())
    }

    pub fn vertices_in_cell(&self, cell: Index) -> impl Iterator<Item = VertexId> {
        let first = cell.component_mul(&self.cell);
        self.places_in(first, (first + self.cell).add_scalar(-1))
    }

    /// The places whose tiles overlap the box of the given half sides around a point.
    pub fn vertices_around(
        &self,
        point: &Vec3,
        reach: &Vec3,
    ) -> impl Iterator<Item = VertexId> + use<'_> {
        self.places_in(
            tile_of(self.node_at(&(point - reach))),
            tile_of(self.node_at(&(point + reach))),
        )
    }

    /// The cells that changed since `seen` was last passed here. It starts at 0.
    pub fn changed_cells(&self, seen: &mut u32) -> Vec<Index> {
        let since = std::mem::replace(seen, self.revision);
        let changed = self.tiles.iter().filter(|tile| tile.revision > since);
        let mut cells: Vec<[i32; 3]> = changed
            .map(|tile| self.cell_of(tile.index).into())
            .collect();
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().map(Index::from).collect()
    }
}
