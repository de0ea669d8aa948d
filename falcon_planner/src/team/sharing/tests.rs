//! Mappers that share what they see.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::MapSharing;
use super::ranges::Ranges;
use crate::geometry::{Aabb, Capsule, Vec3};
use crate::map::Map;
use crate::mapping::Mapper;
use crate::sensing::Frame;
use crate::team::radio::{Beacon, Kind, Link};
use crate::team::testing::{Air, Radio};
use crate::testing::{World, is_free, is_occupied, settings};

const STEP: f64 = 0.05;

struct Member {
    mapper: Mapper,
    sharing: MapSharing,
    sent_bytes: usize,
}

impl Member {
    fn new(room: Aabb, radio: Radio, index: usize, session: u32) -> Self {
        let mut team = radio.team(index, 3);
        team.session = session;
        Self {
            mapper: Mapper::new(&settings(), room).unwrap(),
            sharing: MapSharing::new(&settings(), room, &team).unwrap(),
            sent_bytes: 0,
        }
    }

    fn see(&mut self, frame: &Frame) {
        self.sharing.integrate(&mut self.mapper, frame).unwrap();
    }

    /// `.` is free, `#` occupied and `?` unknown.
    fn at(&self, x: f64, y: f64) -> char {
        let map = self.mapper.map();
        match map.grid.voxel_at(&Vec3::new(x, y, 1.25)) {
            voxel if is_free(map, voxel) => '.',
            voxel if is_occupied(map, voxel) => '#',
            _ => '?',
        }
    }
}

/// Runs the radio for some seconds, with the members at `places`.
fn talk(members: &mut [Member], air: &mut Air, places: &[Vec3], now: &mut f64, duration: f64) {
    for _ in 0..(duration / STEP).round() as u32 {
        *now += STEP;
        for (index, member) in members.iter_mut().enumerate() {
            for packet in air.receive(index, *now) {
                // For a while after a restart, late packets make it look like a doubled index.
                let _ = member.sharing.receive(&packet, *now);
            }
            let packets = member.sharing.transmit(*now);
            member.sent_bytes += packets.iter().map(Vec::len).sum::<usize>();
            air.send(index, packets, places, *now);
        }
    }
}

/// A frame in which the camera reads nothing.
fn blank(world: &World, stamp: f64) -> Frame {
    world.frame(stamp, world.room.min.add_scalar(1e-9), -2.4)
}

#[test]
fn observations_are_relayed_and_catch_up_after_a_gap_and_a_restart() {
    let mut world = World::cluttered(3);
    let mut members: Vec<_> = (0..3)
        .map(|index| Member::new(world.room, Radio::BAD, index, 0))
        .collect();
    let mut lone: Vec<_> = (0..3)
        .map(|_| Mapper::new(&settings(), world.room).unwrap())
        .collect();
    let (mut air, mut now) = (Air::new(Radio::BAD), 0.0);
    let row = |spacing: f64| [0.0, 1.0, 2.0].map(|index| Vec3::x() * index * spacing);

    // The ends never hear each other, and at times nobody hears anybody.
    for spacing in [4.0, 9.0, 9.0, 4.0, 9.0] {
        for (member, lone) in members.iter_mut().zip(&mut lone) {
            let frame = world.any_frame(now);
            member.see(&frame);
            lone.integrate(&frame).unwrap();
        }
        talk(&mut members, &mut air, &row(spacing), &mut now, 1.0);
    }
    talk(&mut members, &mut air, &row(4.0), &mut now, 12.0);
    members[0] = Member::new(world.room, Radio::BAD, 0, 1);
    talk(&mut members, &mut air, &row(4.0), &mut now, 12.0);

    let bounds =
        [world.room.min, world.room.max].map(|corner| lone[0].map().grid.voxel_at(&corner));
    for member in &mut members {
        assert!(member.sent_bytes as f64 * 8e-3 / now < 300.0);
        for _ in 0..2 {
            member.see(&blank(&world, now));
        }
        let merged = member.mapper.map();
        assert!(merged.coverage() > 1.2 * lone[0].map().coverage());
        for voxel in bounds[0].through(bounds[1]).skip(1) {
            let any = |is: fn(&Map, _) -> bool| lone.iter().any(|lone| is(lone.map(), voxel));
            let (free, occupied) = (any(is_free), any(is_occupied));
            // Where they disagree, a vehicle's own reading wins.
            if !(free && occupied) && (merged.grid.centre(voxel) - world.room.min).norm() > 0.5 {
                assert_eq!(
                    (is_free(merged, voxel), is_occupied(merged, voxel)),
                    (free, occupied),
                    "{voxel:?}"
                );
            }
        }
    }
}

fn hall() -> World {
    World::empty(Aabb::new(Vec3::zeros(), Vec3::new(8.0, 4.0, 2.4)), 0)
}

/// From the hall's end, with a teammate's body at `body` or nowhere.
fn view(stamp: f64, body: Option<Vec3>) -> Frame {
    let mut world = hall();
    world
        .solids
        .extend(body.map(|at| Aabb::new(at, at).grown(0.18)));
    world.frame(stamp, Vec3::new(0.5, 2.05, 1.25), 0.0)
}

/// Vehicle 2's, at rest, with a request that reaches 1.5 m to its left.
fn beacon(radio: Radio, stamp: u32, position: Vec3) -> Vec<u8> {
    let link = Link::new(Kind::Beacon, &settings(), hall().room, &radio.team(1, 3)).unwrap();
    let beacon = Beacon {
        stamp,
        position,
        cover: vec![Capsule::line(position, position)],
        requests: vec![Capsule::line(position, position + Vec3::y() * 1.5).grown(0.1)],
        ..Beacon::default()
    };
    let mut packet = link.begin();
    beacon.write(&mut packet);
    packet.finish()
}

#[test]
fn a_teammate_leaves_no_mark_until_it_is_lost_and_then_its_claim_has_to_be_seen_again() {
    let body = Vec3::new(4.0, 2.05, 1.25);
    let mut member = Member::new(hall().room, Radio::PERFECT, 0, 0);
    member.see(&view(0.0, Some(body)));
    assert_eq!(member.at(3.85, 2.05), '#');

    for step in 1..5 {
        let now = f64::from(step) * STEP;
        member
            .sharing
            .receive(&beacon(Radio::PERFECT, step, body), now)
            .unwrap();
        member.see(&view(now, Some(body)));
        assert_eq!(
            [
                member.at(3.55, 2.05),
                member.at(3.85, 2.05),
                member.at(4.0, 3.2)
            ],
            ['.', '?', '.']
        );
    }

    member.sharing.transmit(5.0);
    member.see(&blank(&hall(), 5.0));
    assert_eq!([member.at(4.0, 2.05), member.at(4.0, 3.2)], ['#', '?']);
    member.see(&view(5.0, Some(body)));
    assert_eq!([member.at(4.0, 2.05), member.at(4.0, 3.2)], ['#', '.']);

    // It was only its radio.
    member
        .sharing
        .receive(&beacon(Radio::PERFECT, 9, body), 5.1)
        .unwrap();
    member.see(&view(5.1, Some(body)));
    assert_ne!(member.at(4.0, 2.05), '#');
}

#[test]
fn the_mark_of_a_teammate_beyond_radio_range_goes_when_its_trail_comes() {
    let mut members = [0, 1].map(|index| Member::new(hall().room, Radio::BAD, index, 0));
    members[0].see(&view(0.0, Some(Vec3::new(4.0, 2.05, 1.25))));
    assert_eq!(members[0].at(3.85, 2.05), '#');
    for step in 0..25 {
        let position = Vec3::new(1.0 + 0.25 * f64::from(step), 2.05, 1.25);
        members[1].see(&hall().frame(0.0, position, 0.0));
    }

    let mut now = 0.0;
    talk(
        &mut members,
        &mut Air::new(Radio::BAD),
        &[Vec3::zeros(); 2],
        &mut now,
        8.0,
    );
    members[0].see(&blank(&hall(), now));
    assert_eq!(members[0].at(3.85, 2.05), '.');
}

#[test]
fn ranges_are_the_set_of_their_numbers() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let (mut ranges, mut plain) = (Ranges::default(), BTreeSet::new());
    for _ in 0..3000 {
        let first = random.random_range(0..100);
        let range = first..first + random.random_range(0..12);
        if random.random_bool(0.5) {
            plain.extend(range.clone());
            ranges.insert(range);
        } else {
            plain.retain(|number| !range.contains(number));
            ranges.remove(&range);
        }
        assert!(
            ranges
                .as_slice()
                .iter()
                .cloned()
                .flatten()
                .eq(plain.iter().copied())
        );
        assert!(
            ranges
                .as_slice()
                .windows(2)
                .all(|pair| pair[0].end < pair[1].start)
        );
    }
}
