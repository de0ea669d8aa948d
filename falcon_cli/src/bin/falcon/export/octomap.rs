//! OctoMap's binary tree, `.bt`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use falcon_planner::Vec3;

use super::tuning::LEAST_OVERLAP;
use super::voxels::{Index, State, Voxels};

/// The levels below the root. The frame's origin is in the middle of the root.
const DEPTH: u32 = 16;
const MIDDLE: i64 = 1 << (DEPTH - 1);

pub struct Octree {
    resolution: f64,
    root: Node,
}

#[derive(Clone, PartialEq)]
enum Node {
    Unknown,
    Leaf(State),
    Inner(Box<[Node; 8]>),
}

impl Octree {
    /// OctoMap's cells align to the origin. Where the map's voxels do not, a free one goes where its centre is, and an
    /// occupied one fills every cell that it overlaps.
    pub fn of(voxels: &Voxels) -> Result<Self> {
        let mut root = Node::Unknown;
        for (state, inset) in [(State::Free, 0.5), (State::Occupied, LEAST_OVERLAP)] {
            for voxel in voxels.with(state) {
                let corner = voxels.corner(voxel) / voxels.size;
                let (Some(first), Some(last)) = (
                    key(corner.add_scalar(inset)),
                    key(corner.add_scalar(1.0 - inset)),
                ) else {
                    bail!(
                        "an OctoMap with cells of {} m ends {:.0} m from the origin, and the map lies beyond that",
                        voxels.size,
                        voxels.size * MIDDLE as f64
                    );
                };
                for x in first.x..=last.x {
                    for y in first.y..=last.y {
                        for z in first.z..=last.z {
                            root.set(&Index::new(x, y, z), DEPTH, state);
                        }
                    }
                }
            }
        }
        Ok(Self {
            resolution: voxels.size,
            root,
        })
    }

    pub fn nodes(&self) -> usize {
        self.root.count()
    }

    pub fn write_binary(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "# Octomap OcTree binary file\nid OcTree")?;
        writeln!(file, "size {}\nres {}\ndata", self.nodes(), self.resolution)?;
        self.root.write(file)
    }
}

/// Of a point that is given in cells. `None` outside the tree.
fn key(point: Vec3) -> Option<Index> {
    let key = point.map(|at| (at.floor() as i64).saturating_add(MIDDLE));
    (key.min() >= 0 && key.max() < 2 * MIDDLE).then_some(key)
}

impl Node {
    /// Sets a cell that is `levels` below. Eight leaves that are alike become one.
    fn set(&mut self, key: &Index, levels: u32, state: State) {
        let leaf = Self::Leaf(state);
        let Some(below) = levels.checked_sub(1) else {
            *self = leaf;
            return;
        };
        if !matches!(self, Self::Inner(_)) {
            *self = Self::Inner(Box::new(std::array::from_fn(|_| self.clone())));
        }
        if let Self::Inner(children) = self {
            let [x, y, z] = key.map(|at| (at >> below & 1) as usize).into();
            children[x + 2 * y + 4 * z].set(key, below, state);
            if children.iter().all(|child| *child == leaf) {
                *self = leaf;
            }
        }
    }

    fn count(&self) -> usize {
        match self {
            Self::Unknown => 0,
            Self::Leaf(_) => 1,
            Self::Inner(children) => 1 + children.iter().map(Self::count).sum::<usize>(),
        }
    }

    /// Two bits for each child of an inner node, then the children's own.
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let Self::Inner(children) = self else {
            return Ok(());
        };
        let codes = children.iter().map(|child| match child {
            Self::Unknown => 0,
            Self::Leaf(State::Free) => 1,
            Self::Leaf(State::Occupied) => 2,
            Self::Inner(_) => 3,
        });
        let bits: u16 = codes.rev().fold(0, |bits, code| bits << 2 | code);
        file.write_all(&bits.to_le_bytes())?;
        children.iter().try_for_each(|child| child.write(file))
    }
}
