//! The map of a vehicle in a team: its own readings, laid over what its teammates have read.

use rustc_hash::FxHashMap;

use crate::geometry::{Aabb, Capsule, Vec3};
use crate::grid::{BlockBits, BlockIndex};
use crate::map::{Map, Voxels};

/// What the team has to tell the mapper before a frame.
#[derive(Default)]
pub(crate) struct TeamNews {
    /// All that teammates have read of a block, and the voxels of it that they have newly flown through.
    pub blocks: Vec<(BlockIndex, Voxels, BlockBits)>,
    /// Where teammates are. A reading there marks nothing.
    pub bodies: Vec<Capsule>,
    /// Where they have been, and may have left marks.
    pub ghosts: Vec<Capsule>,
    /// Space that is unknown again, until this vehicle sees it.
    pub doubted: Vec<Capsule>,
    /// If they have changed, all the space that is occupied whatever is read.
    pub columns: Option<Vec<Capsule>>,
}

#[derive(Clone, Copy, Default)]
struct Layers {
    own: Voxels,
    others: Voxels,
}

pub(super) struct TeamLayers {
    /// By the map's slots.
    blocks: Vec<Layers>,
    /// The voxels of the columns.
    pub columns: FxHashMap<BlockIndex, BlockBits>,
    /// Each with its bounds.
    bodies: Vec<(Aabb, Capsule)>,
    /// The blocks whose own layer has changed.
    pub observed: Vec<(BlockIndex, Voxels)>,
}

impl TeamLayers {
    /// All that a map holds so far is taken as this vehicle's own.
    pub fn over(map: &Map) -> Self {
        let mut layers = Self {
            blocks: Vec::new(),
            columns: FxHashMap::default(),
            bodies: Vec::new(),
            observed: Vec::new(),
        };
        for slot in map.slots_changed_since(0) {
            layers.merge(slot, map.block(slot), *map.voxels(slot), &[0; 8]);
        }
        layers
    }

    #[inline]
    pub fn own(&self, slot: usize) -> Option<&Voxels> {
        self.blocks.get(slot).map(|layers| &layers.own)
    }

    pub fn set_others(&mut self, slot: usize, voxels: Voxels) {
        self.layers(slot).others = voxels;
    }

    pub fn set_bodies(&mut self, bodies: &[Capsule]) {
        self.bodies = bodies.iter().map(|body| (body.bounds(), *body)).collect();
    }

    #[inline]
    pub fn is_in_a_body(&self, point: &Vec3) -> bool {
        self.bodies
            .iter()
            .any(|(bounds, body)| bounds.contains(point) && body.contains(point))
    }

    /// Takes in a block's own layer, and returns what the map is to hold. A teammate does not free a `suspect` voxel.
    pub fn merge(
        &mut self,
        slot: usize,
        block: BlockIndex,
        own: Voxels,
        suspect: &BlockBits,
    ) -> Voxels {
        let layers = self.layers(slot);
        let others = layers.others;
        if std::mem::replace(&mut layers.own, own) != own {
            self.observed.push((block, own));
        }

        let column = self.columns.get(&block).unwrap_or(&[0; 8]);
        let occupied: BlockBits = std::array::from_fn(|z| {
            own.occupied[z] | (others.occupied[z] & !own.free[z]) | column[z]
        });
        let free =
            std::array::from_fn(|z| (own.free[z] | (others.free[z] & !suspect[z])) & !occupied[z]);
        Voxels { free, occupied }
    }

    fn layers(&mut self, slot: usize) -> &mut Layers {
        if slot >= self.blocks.len() {
            self.blocks.resize(slot + 1, Layers::default());
        }
        &mut self.blocks[slot]
    }
}
