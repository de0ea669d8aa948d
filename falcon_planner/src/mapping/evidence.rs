//! The evidence for obstacles, from which each voxel is decided.
//!
//! A frame's hits and passes change drafts of the blocks that they touch. The map itself stays as it was until
//! the drafts are committed.

use super::counts::Counts;
use super::team_layers::{TeamLayers, TeamNews};
use super::tuning::{
    BLURRED_HIT, MOST_COUNT, MOST_THIN_COUNT, NOISY_OCCUPIED_COUNT, OCCUPIED_COUNT, SHARP_HIT,
    SHARP_NOISE, SHARPER_SHARE, THIN_HIT,
};
use crate::geometry::Capsule;
use crate::grid::{BlockBits, BlockIndex, VoxelIndex, set_bits};
use crate::map::{Doorway, Map, MapWriter, Voxels};
use crate::settings::Settings;

/// Noise is stored in a byte, in this many steps to a voxel.
const NOISE_STEPS: f32 = 200.0;

/// The end of a ray.
pub(super) struct Hit {
    pub voxel: VoxelIndex,
    /// The reading's standard deviation, in voxels.
    pub noise: f32,
    pub source: Source,
}

impl Hit {
    /// A voxel's count after this hit.
    #[inline]
    fn added_to(&self, count: u8) -> u8 {
        let (weight, most) = match self.source {
            Source::Surface if self.noise < SHARP_NOISE => (SHARP_HIT, MOST_COUNT),
            Source::Surface => (BLURRED_HIT, NOISY_OCCUPIED_COUNT),
            Source::Line | Source::Speck => (THIN_HIT, MOST_THIN_COUNT),
        };
        count.saturating_add(weight).min(most).max(count)
    }
}

/// What gave a reading.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// Something that rays cannot miss, so that it is gone as soon as they pass.
    Surface,
    /// Something thin, in several pixels.
    Line,
    /// Something thin or a false reading, in a pixel or two.
    Speck,
}

/// The evidence in one block.
#[derive(Clone)]
struct BlockEvidence {
    /// For each voxel, hits raise this and passes lower it.
    counts: Counts,
    /// For each voxel with a count, the noise of its sharpest hit, in [`NOISE_STEPS`]. `None` until a noisy hit.
    least_noise: Option<Box<[u8; 512]>>,
    /// The voxels whose count is above zero.
    suspect: BlockBits,
    /// The voxels hit in the present frame.
    hit: BlockBits,
    /// Those hit in earlier frames, since [`EvidenceStore::clear_late_hits`].
    hit_lately: BlockBits,
    /// The block as the present frame has left it so far, if that has touched it.
    draft: Option<Voxels>,
}

impl BlockEvidence {
    const NONE: Self = Self {
        counts: Counts::NONE,
        least_noise: None,
        suspect: [0; 8],
        hit: [0; 8],
        hit_lately: [0; 8],
        draft: None,
    };
}

static NO_EVIDENCE: BlockEvidence = BlockEvidence::NONE;

/// The voxels of a block that a passing ray would change.
pub(super) struct Doubt {
    /// Those that are not free or are suspect, and that the present frame has not hit.
    pub doubtful: BlockBits,
    /// Those with some evidence for an obstacle.
    pub suspect: BlockBits,
}

/// The map, and the evidence behind it.
pub(super) struct EvidenceStore {
    writer: MapWriter,
    /// By the map's slots.
    blocks: Vec<BlockEvidence>,
    /// The slots that have a draft.
    touched: Vec<usize>,
    /// The count from which a voxel is occupied.
    occupied_count: u8,
    /// The voxels that have turned from free to occupied, if anyone is to ask.
    appeared: Option<Vec<VoxelIndex>>,
    /// In a team, drafts are of the vehicle's own layer, and the map is merged from that and the teammates'.
    team: Option<TeamLayers>,
}

impl EvidenceStore {
    pub fn new(map: Map, settings: &Settings) -> Self {
        let is_noisy = settings.sensor.noise > 0.0;
        Self {
            writer: MapWriter::new(map),
            blocks: Vec::new(),
            touched: Vec::new(),
            appeared: settings.safety.people.then(Vec::new),
            team: None,
            occupied_count: if is_noisy {
                NOISY_OCCUPIED_COUNT
            } else {
                OCCUPIED_COUNT
            },
        }
    }

    /// The map as of the last commit.
    #[inline]
    pub fn map(&self) -> &Map {
        self.writer.map()
    }

    #[inline]
    pub fn doubt(&self, block: BlockIndex) -> Doubt {
        let slot = self.map().slot(block);
        let evidence = self.blocks.get(slot).unwrap_or(&NO_EVIDENCE);
        let Voxels { free, .. } =
            evidence
                .draft
                .as_ref()
                .unwrap_or(own_voxels(&self.writer, &self.team, slot));
        Doubt {
            doubtful: std::array::from_fn(|z| (!free[z] | evidence.suspect[z]) & !evidence.hit[z]),
            suspect: evidence.suspect,
        }
    }

    /// Whether the last commit left a voxel free.
    #[inline]
    pub fn is_free(&self, voxel: VoxelIndex) -> bool {
        let voxels = self.map().voxels(self.map().slot(voxel.block()));
        voxels.free[voxel.layer()] & voxel.bit_in_layer() != 0
    }

    /// Whether a voxel holds an obstacle that was read with much less noise than this, in voxels.
    #[inline]
    pub fn has_sharper_obstacle(&self, voxel: VoxelIndex, noise: f32) -> bool {
        let evidence = self.in_block(voxel.block());
        let number = voxel.number_in_block();
        let is_sharper =
            |least: &[u8; 512]| least[number] < (SHARPER_SHARE * noise * NOISE_STEPS) as u8;
        evidence.counts[number] >= self.occupied_count
            && evidence.least_noise.as_deref().is_some_and(is_sharper)
    }

    /// Whether a voxel has had readings of something that rays may pass beside.
    pub fn holds_something_thin(&self, voxel: VoxelIndex) -> bool {
        self.in_block(voxel.block()).counts[voxel.number_in_block()] > MOST_COUNT
    }

    /// A ray ended in a voxel. Only a frame's first hit there counts.
    #[inline]
    pub fn add_hit(&mut self, hit: &Hit) {
        let voxel = hit.voxel;
        let occupied_count = self.occupied_count;
        let team = self.team.as_ref();
        let is_teammate =
            team.is_some_and(|team| team.is_in_a_body(&self.map().grid.centre(voxel)));
        let evidence = self.touch(voxel.block());
        let Some(draft) = &mut evidence.draft else {
            return;
        };
        let (z, bit) = (voxel.layer(), voxel.bit_in_layer());
        if evidence.hit[z] & bit != 0 {
            return;
        }
        evidence.hit[z] |= bit;
        if is_teammate {
            return;
        }
        evidence.suspect[z] |= bit;

        let count = &mut evidence.counts[voxel.number_in_block()];
        if hit.noise > 0.0 {
            let in_block = evidence
                .least_noise
                .get_or_insert_with(|| Box::new([u8::MAX; 512]));
            let least_noise = &mut in_block[voxel.number_in_block()];
            if *count == 0 {
                *least_noise = u8::MAX;
            }
            *least_noise = (*least_noise).min((hit.noise * NOISE_STEPS) as u8);
        }

        let is_first_hit = *count == 0;
        *count = hit.added_to(*count);
        let is_occupied = match hit.source {
            Source::Surface | Source::Line => *count >= occupied_count,
            Source::Speck => !is_first_hit || hit.noise == 0.0,
        };
        if is_occupied {
            draft.occupied[z] |= bit;
            draft.free[z] &= !bit;
        }
    }

    /// Rays passed through these voxels of a block. Those that have no evidence left for an obstacle become free.
    pub fn add_passes(&mut self, block: BlockIndex, passed: &BlockBits) {
        let BlockEvidence {
            counts,
            suspect,
            draft,
            ..
        } = self.touch(block);
        let Some(draft) = draft else {
            return;
        };
        for z in 0..8 {
            for bit in set_bits(passed[z] & suspect[z]) {
                let count = &mut counts[64 * z + bit];
                *count -= 1;
                if *count == 0 {
                    suspect[z] &= !(1 << bit);
                }
            }
            draft.free[z] |= passed[z] & !suspect[z];
            draft.occupied[z] &= !draft.free[z];
        }
    }

    /// Takes a voxel as free without a reading, unless there is any evidence for an obstacle in it.
    pub fn assume_free(&mut self, voxel: VoxelIndex) {
        let evidence = self.touch(voxel.block());
        if let Some(draft) = &mut evidence.draft {
            let z = voxel.layer();
            draft.free[z] |= voxel.bit_in_layer() & !evidence.suspect[z];
        }
    }

    /// The voxels that have turned from free to occupied since the last call. None without `safety.people`.
    pub fn take_appeared(&mut self) -> Vec<VoxelIndex> {
        let appeared = self.appeared.as_mut();
        appeared.map(std::mem::take).unwrap_or_default()
    }

    pub fn was_hit_lately(&self, voxel: VoxelIndex) -> bool {
        self.in_block(voxel.block()).hit_lately[voxel.layer()] & voxel.bit_in_layer() != 0
    }

    pub fn clear_late_hits(&mut self) {
        for evidence in &mut self.blocks {
            evidence.hit_lately = [0; 8];
        }
    }

    /// Makes a voxel free, as it was before something passed through it.
    pub fn take_back_hits(&mut self, voxel: VoxelIndex) {
        let (z, bit) = (voxel.layer(), voxel.bit_in_layer());
        let evidence = self.touch(voxel.block());
        evidence.counts[voxel.number_in_block()] = 0;
        evidence.suspect[z] &= !bit;
        if let Some(draft) = &mut evidence.draft {
            draft.occupied[z] &= !bit;
            draft.free[z] |= bit;
        }
    }

    /// Makes an occupied voxel unknown. It stays suspect, so that only a reading frees it.
    pub fn make_unknown(&mut self, voxel: VoxelIndex) {
        if !self.map().is_occupied(voxel) {
            return;
        }
        let evidence = self.touch(voxel.block());
        evidence.counts[voxel.number_in_block()] = 1;
        if let Some(draft) = &mut evidence.draft {
            draft.occupied[voxel.layer()] &= !voxel.bit_in_layer();
        }
    }

    /// Replaces a block in the grid with that of a saved map, whose obstacles get the most evidence.
    pub fn replace_block(&mut self, block: BlockIndex, voxels: Voxels) {
        let mut counts = Counts::NONE;
        for (z, layer) in voxels.occupied.into_iter().enumerate() {
            for bit in set_bits(layer) {
                counts[64 * z + bit] = MOST_COUNT;
            }
        }
        *self.touch(block) = BlockEvidence {
            counts,
            suspect: voxels.occupied,
            draft: Some(voxels),
            ..BlockEvidence::NONE
        };
    }

    pub fn set_doorways(&mut self, doorways: Vec<Doorway>) {
        self.writer.set_doorways(doorways);
    }

    /// Takes in what the team knows. No space in `spared` is doubted or barred: the vehicle itself is there.
    pub fn take_in(&mut self, news: TeamNews, spared: &Capsule) {
        let grid = self.map().grid.clone();
        let outside_spared = |capsule: &Capsule| {
            let mut blocks = grid.voxels_in(capsule);
            for (near, spared) in grid.voxels_in(spared) {
                for (_, bits) in blocks.iter_mut().filter(|(block, _)| *block == near) {
                    *bits = std::array::from_fn(|z| bits[z] & !spared[z]);
                }
            }
            blocks
        };
        self.team().set_bodies(&news.bodies);

        // Among people a mark on a teammate's trail may be someone, and goes by itself if it is not.
        let keeps_marks = self.appeared.is_some();
        for (block, voxels, flown) in news.blocks {
            self.erase_obstacles(block, if keeps_marks { &[0; 8] } else { &flown });
            let slot = self.map().slot(block);
            self.team().set_others(slot, voxels);
        }
        for (block, bits) in news.ghosts.iter().flat_map(|ghost| grid.voxels_in(ghost)) {
            self.erase_obstacles(block, &bits);
        }
        for (block, bits) in news.doubted.iter().flat_map(outside_spared) {
            self.make_doubtful(block, &bits);
        }
        if let Some(columns) = news.columns {
            for (block, _) in std::mem::take(&mut self.team().columns) {
                self.touch(block);
            }
            for (block, bits) in columns.iter().flat_map(outside_spared) {
                self.touch(block);
                let column = self.team().columns.entry(block).or_default();
                *column = std::array::from_fn(|z| column[z] | bits[z]);
            }
        }
    }

    /// The blocks that the vehicle's own readings have changed since the last call, as those left them.
    pub fn take_observations(&mut self) -> Vec<(BlockIndex, Voxels)> {
        std::mem::take(&mut self.team().observed)
    }

    fn team(&mut self) -> &mut TeamLayers {
        self.team
            .get_or_insert_with(|| TeamLayers::over(self.writer.map()))
    }

    /// Forgets the obstacles among some voxels, with their evidence. That frees nothing.
    fn erase_obstacles(&mut self, block: BlockIndex, among: &BlockBits) {
        let evidence = self.touch(block);
        let Some(draft) = &mut evidence.draft else {
            return;
        };
        for (z, layer) in among.iter().enumerate() {
            let erased = layer & draft.occupied[z];
            set_bits(erased).for_each(|bit| evidence.counts[64 * z + bit] = 0);
            evidence.suspect[z] &= !erased;
            draft.occupied[z] &= !erased;
        }
    }

    /// Makes some voxels suspect and not free, so that only a new reading frees them.
    fn make_doubtful(&mut self, block: BlockIndex, voxels: &BlockBits) {
        let evidence = self.touch(block);
        let Some(draft) = &mut evidence.draft else {
            return;
        };
        for (z, layer) in voxels.iter().enumerate() {
            set_bits(layer & !evidence.suspect[z])
                .for_each(|bit| evidence.counts[64 * z + bit] = 1);
            evidence.suspect[z] |= layer;
            draft.free[z] &= !layer;
        }
    }

    /// Writes the drafts into the map, and returns the slots that this changed.
    pub fn commit(&mut self, sequence: u64, stamp: f64) -> Vec<usize> {
        let mut changed_slots = Vec::with_capacity(self.touched.len());
        for slot in self.touched.drain(..) {
            let evidence = &mut self.blocks[slot];
            let hit = std::mem::take(&mut evidence.hit);
            evidence.hit_lately = std::array::from_fn(|z| evidence.hit_lately[z] | hit[z]);
            let Some(draft) = evidence.draft.take() else {
                continue;
            };
            if let Some(appeared) = &mut self.appeared {
                let map = self.writer.map();
                let bits = std::array::from_fn(|z| map.voxels(slot).free[z] & draft.occupied[z]);
                appeared.extend(map.block(slot).voxels(bits));
            }
            let voxels = match &mut self.team {
                Some(team) => team.merge(
                    slot,
                    self.writer.map().block(slot),
                    draft,
                    &evidence.suspect,
                ),
                None => draft,
            };
            let has_changed = self.writer.write(slot, voxels);
            if has_changed {
                changed_slots.push(slot);
            }
        }
        self.writer.commit(sequence, stamp);
        changed_slots
    }

    #[inline]
    fn in_block(&self, block: BlockIndex) -> &BlockEvidence {
        let slot = self.map().slot(block);
        self.blocks.get(slot).unwrap_or(&NO_EVIDENCE)
    }

    /// A block's evidence, with its draft opened. Outside the grid it is that of slot 0, which has no draft.
    #[inline]
    fn touch(&mut self, block: BlockIndex) -> &mut BlockEvidence {
        let slot = self.writer.allocate(block);
        if slot >= self.blocks.len() {
            self.blocks.resize(slot + 1, BlockEvidence::NONE);
        }
        let evidence = &mut self.blocks[slot];
        if slot != 0 && evidence.draft.is_none() {
            evidence.draft = Some(*own_voxels(&self.writer, &self.team, slot));
            self.touched.push(slot);
        }
        evidence
    }
}

/// A block as the vehicle's own readings had it at the last commit.
#[inline]
fn own_voxels<'a>(writer: &'a MapWriter, team: &'a Option<TeamLayers>, slot: usize) -> &'a Voxels {
    let own = team.as_ref().and_then(|team| team.own(slot));
    own.unwrap_or(writer.map().voxels(slot))
}
