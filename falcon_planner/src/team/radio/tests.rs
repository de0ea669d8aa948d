//! What is refused, through whole explorers.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::orders::Order;
use super::{Beacon, Kind, Link, Refusal, TeamCommand};
use crate::explorer::Explorer;
use crate::geometry::{Aabb, Capsule, Pose, Vec3};
use crate::planning::Planner;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::team::testing::Radio;
use crate::team::tuning::{
    MOST_COVER_CAPSULES, MOST_ECHOES, MOST_REQUEST_CAPSULES, MOST_REQUESTS, MOST_WAY_SEGMENTS,
};
use crate::team::{TeamError, TeamSettings};
use crate::testing::World;

fn room() -> Aabb {
    Aabb::new(Vec3::zeros(), Vec3::new(8.0, 6.0, 2.4))
}

fn explorer(settings: &Settings, room: Aabb, team: &TeamSettings) -> Explorer {
    let planner = Planner::named("falcon", settings, 0).unwrap();
    let mut explorer = Explorer::new(settings, room, planner).unwrap();
    explorer.join(team).unwrap();
    explorer
}

fn member(index: usize) -> Explorer {
    explorer(&Settings::default(), room(), &Radio::PERFECT.team(index, 2))
}

/// One step of a vehicle that is held at `y`, and what it sends.
fn step(explorer: &mut Explorer, y: f64, now: f64) -> Vec<Vec<u8>> {
    let position = Vec3::new(1.0, y, 1.2);
    explorer.odometry(&Odometry {
        stamp: now,
        pose: Pose::new(position, Vec3::zeros()),
        velocity: Vec3::zeros(),
    });
    explorer
        .map_frame(&World::empty(room(), 0).frame(now, position, 0.0))
        .unwrap();
    explorer.step(now, &mut |_| {});
    explorer.transmit(now)
}

fn resealed(mut packet: Vec<u8>) -> Vec<u8> {
    let end = packet.len() - 4;
    let checksum = crc32fast::hash(&packet[..end]);
    packet[end..].copy_from_slice(&checksum.to_le_bytes());
    packet
}

#[test]
fn a_peer_that_is_set_up_otherwise_is_refused_counted_and_named() {
    let (settings, team) = (Settings::default(), Radio::PERFECT.team(1, 2));
    let changed = |key, value| {
        let mut settings = Settings::default();
        settings.set(key, value).unwrap();
        settings
    };
    let peers = [
        (
            explorer(&changed("map.voxel_size", "0.15"), room(), &team),
            Refusal::Grid(2),
        ),
        (
            explorer(&settings, room().grown(0.01), &team),
            Refusal::TaskBox(2),
        ),
        (
            explorer(&changed("vehicle.radius", "0.2"), room(), &team),
            Refusal::Rules(2),
        ),
        (
            explorer(&settings, room(), &Radio::BAD.team(1, 2)),
            Refusal::Rules(2),
        ),
        (
            explorer(&settings, room(), &Radio::PERFECT.team(2, 3)),
            Refusal::Size(3),
        ),
    ];
    let mut listener = member(0);
    for (mut peer, refusal) in peers {
        let packets = step(&mut peer, 4.0, 0.0);
        assert_eq!(packets.len(), 3);
        assert!(
            packets
                .iter()
                .all(|packet| listener.receive(packet, 0.0) == Err(refusal))
        );
    }

    let mut packet = step(&mut member(1), 4.0, 0.0).remove(0);
    assert_eq!(listener.receive(&packet, 0.0), Ok(()));
    packet[2] = 9;
    for malformed in [&packet, &packet[..9], &[]] {
        assert_eq!(listener.receive(malformed, 0.0), Err(Refusal::Malformed));
    }
    assert_eq!(
        listener.receive(&resealed(packet), 0.0),
        Err(Refusal::Format {
            vehicle: 2,
            format: 9
        })
    );

    let summary = listener.refusals().to_string();
    assert!(summary.starts_with("packets refused: 19;"), "{summary}");
    assert!(
        summary.contains("vehicle 2 has another task box (3)"),
        "{summary}"
    );
}

#[test]
fn a_doubled_index_is_refused_but_a_restart_is_let_in() {
    let link = |index, session| {
        let team = TeamSettings {
            session,
            ..Radio::PERFECT.team(index, 2)
        };
        Link::new(Kind::Map, &Settings::default(), room(), &team).unwrap()
    };
    let [first, second] = [7, 8].map(|session| link(1, session).begin().finish());
    let refusal = |link: &mut Link, packet: &[u8], now: f64| link.open(packet, now).err();
    let doubled = Some(Refusal::DoubledIndex(2));

    let mut listener = link(0, 7);
    for (packet, now) in [(&first, 0.0), (&second, 0.1), (&first, 0.2)] {
        assert_eq!(refusal(&mut listener, packet, now), None);
    }
    assert_eq!(refusal(&mut listener, &second, 0.3), doubled);
    assert_eq!(refusal(&mut listener, &second, 2.0), None);

    let mut namesake = link(1, 7);
    assert_eq!(refusal(&mut namesake, &first, 0.0), None);
    assert_eq!(refusal(&mut namesake, &second, 1.0), doubled);
}

#[test]
fn no_content_with_a_good_checksum_makes_a_stage_panic() {
    let (mut listener, mut peer) = (member(0), member(1));
    let mut packets = Vec::new();
    for now in [0.0, 0.2, 0.4] {
        for packet in step(&mut listener, 2.0, now) {
            peer.receive(&packet, now).unwrap();
        }
        packets.extend(step(&mut peer, 4.0, now));
    }

    let mut random = Pcg64Mcg::seed_from_u64(0);
    for round in 3..40 {
        let now = f64::from(round) * 0.2;
        for _ in 0..200 {
            let mut packet = packets[random.random_range(0..packets.len())].clone();
            if random.random_bool(0.2) {
                packet.truncate(random.random_range(4..packet.len()));
            }
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..packet.len().min(120));
                packet[at] = [0, 1, 127, 255, random.random()][random.random_range(0..5)];
            }
            let _ = listener.receive(&resealed(packet), now);
        }
        assert!(
            step(&mut listener, 2.0, now)
                .iter()
                .all(|packet| packet.len() <= 1200)
        );
    }
    assert!((1000..7000).contains(&listener.refusals().total()));
}

#[test]
fn the_largest_beacon_fits_a_packet_and_reads_back() {
    let link = |index| {
        Link::new(
            Kind::Beacon,
            &Settings::default(),
            room(),
            &Radio::BAD.team(index, 2),
        )
        .unwrap()
    };
    let capsule = Capsule::line(Vec3::x(), Vec3::y()).grown(0.5);
    let beacon = Beacon {
        stamp: 5,
        position: Vec3::z(),
        cover: vec![capsule; MOST_COVER_CAPSULES],
        requests: vec![capsule; MOST_REQUESTS * MOST_REQUEST_CAPSULES],
        echoes: vec![(link(1).own, 4); MOST_ECHOES],
        way: vec![Vec3::x(); MOST_WAY_SEGMENTS + 1],
        rank: 3,
        order: Some(Order {
            number: 2,
            command: TeamCommand::ReturnHome,
            age: 1.0,
        }),
    };
    let mut packet = link(0).begin();
    beacon.write(&mut packet);
    let packet = packet.finish();
    let mut message = link(1).open(&packet, 0.0).unwrap().unwrap();
    assert_eq!(Beacon::read(&mut message.content), Some(beacon));
}

#[test]
fn a_bad_team_is_an_error_and_a_team_of_one_sends_nothing() {
    assert_eq!(
        TeamSettings::new(0, 17, 0).validate(),
        Err(TeamError::Size(17))
    );
    let error = |team: TeamSettings| team.validate().unwrap_err().to_string();
    assert_eq!(
        error(TeamSettings::new(3, 3, 0)),
        "a team of 3 has no vehicle 4"
    );
    let deaf = Radio {
        loss: f64::NAN,
        ..Radio::BAD
    };
    assert_eq!(
        error(deaf.team(0, 2)),
        "`radio_loss` must be from 0 to 1, not NaN"
    );

    let mut lone = explorer(&Settings::default(), room(), &TeamSettings::new(0, 1, 0));
    assert!(step(&mut lone, 2.0, 0.0).is_empty());
}
