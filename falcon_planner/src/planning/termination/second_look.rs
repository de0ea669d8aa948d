//! A blocked way may open: someone may have left it, or another view may clear a ghost, measure a passage
//! better or get readings. Before the end, the vehicle goes back to each, and looks at it from one stand after another.

use super::access::{Cause, Opening};
use super::places::Place;
use super::progress::time_to_reach;
use super::tuning::{
    COMMITMENT_TIME_FACTOR, FARTHEST_STAND, GAP_RADIUS, LEAST_WAY_PAST_GAP, NEAR_STAND_OFF,
    NEW_ANGLE, NEW_ANGLE_WEIGHT, ROOM_WEIGHT, SAME_PLACE, SECOND_LOOK_TIME, STAND_OFF,
    STAND_OFF_TOLERANCE, STAND_TIME, WAIT_FOR_PERSON,
};
use crate::geometry::{Vec3, heading};
use crate::messages::Waypoint;
use crate::planning::shared::{Situation, least_by};
use crate::search::UnknownSpace;

#[derive(Default)]
pub(super) struct SecondLooks {
    /// Every gap that the vehicle has set out for.
    visits: Vec<Visit>,
    current: Option<Stand>,
}

#[derive(Default)]
struct Visit {
    /// Where the gap first was. Those near it count as the same, so that visits come to an end.
    gap: Vec3,
    /// Where it has been looked at from.
    stands: Vec<Vec3>,
    /// The time spent there, s.
    waited: f64,
    /// Whether someone has been seen to close it.
    has_had_person: bool,
}

/// The look that is under way.
struct Stand {
    /// The index of its visit.
    visit: usize,
    position: Vec3,
    target: Vec3,
    /// The time that is left for getting there, s.
    time_to_arrive: f64,
    /// The time that is left for looking, s.
    time_to_look: f64,
}

impl SecondLooks {
    /// There is other work. The time that was spent waiting still counts if the vehicle comes back.
    pub fn break_off(&mut self) {
        self.current = None;
    }

    /// A gap that someone has closed is not too narrow, even if what is left of them no longer shows that they moved.
    pub fn cause_of(&self, opening: &Opening) -> Cause {
        let earlier = self.visit_to(&opening.gap);
        let has_had_person = earlier.is_some_and(|index| self.visits[index].has_had_person);
        match opening.cause {
            Cause::TooTight if has_had_person => Cause::Person,
            cause => cause,
        }
    }

    /// Where to look from, if a look is under way.
    pub fn carry_on(&mut self, situation: &Situation<'_>, elapsed: f64) -> Option<Waypoint> {
        let stand = self.current.as_mut()?;
        let vehicle = situation.vehicle.position;
        let is_there = (stand.position - vehicle).norm() < STAND_OFF_TOLERANCE;
        let is_looking = is_there || stand.time_to_arrive <= 0.0;
        if is_looking {
            stand.time_to_look -= elapsed;
        } else {
            stand.time_to_arrive -= elapsed;
        }
        if is_looking || (stand.target - vehicle).norm() < FARTHEST_STAND {
            self.visits[stand.visit].waited += elapsed;
        }

        self.current.take_if(|stand| stand.time_to_look < 0.0);
        self.current.as_ref().map(|stand| Waypoint {
            position: stand.position,
            yaw: Some(heading(&(stand.target - stand.position))),
        })
    }

    /// Sets out for the nearest place that is still owed a look, if there is one.
    pub fn begin(&mut self, situation: &Situation<'_>, places: &[Place]) {
        let has_people = situation.settings.safety.people;
        let owed = places
            .iter()
            .filter(|place| may_open(place, has_people) && self.is_owed(&place.opening));
        let distance = |place: &&Place| (place.opening.gap - situation.vehicle.position).norm();
        let Some(Place { opening, .. }) = least_by(owed, distance) else {
            return;
        };

        let index = self.visit_to(&opening.gap).unwrap_or_else(|| {
            self.visits.push(Visit {
                gap: opening.gap,
                ..Visit::default()
            });
            self.visits.len() - 1
        });
        let visit = &mut self.visits[index];
        let position = next_stand(situation, opening, &visit.stands);
        visit.stands.push(position);
        visit.has_had_person |= opening.cause == Cause::Person;
        // Each return uses up some of the wait, so that returns come to an end.
        visit.waited += 1.0;

        let distance = situation.distances(&[position])[0].unwrap_or(0.0);
        self.current = Some(Stand {
            visit: index,
            position,
            target: opening.past_gap,
            time_to_arrive: COMMITMENT_TIME_FACTOR * time_to_reach(situation, &position, distance),
            time_to_look: STAND_TIME,
        });
    }

    fn is_owed(&self, opening: &Opening) -> bool {
        let Some(index) = self.visit_to(&opening.gap) else {
            return true;
        };
        let visit = &self.visits[index];
        if visit.has_had_person || opening.cause == Cause::Person {
            visit.waited <= WAIT_FOR_PERSON
        } else {
            visit.waited <= SECOND_LOOK_TIME
        }
    }

    fn visit_to(&self, gap: &Vec3) -> Option<usize> {
        let mut visits = self.visits.iter();
        visits.position(|visit| (visit.gap - gap).norm() < SAME_PLACE)
    }
}

/// Someone who has stood in a doorway since it was first seen looks like a wall with a gap in it.
fn may_open(place: &Place, has_people: bool) -> bool {
    let opening = &place.opening;
    match opening.cause {
        Cause::Person => true,
        Cause::Passage => place.is_room(),
        Cause::TooTight => has_people && place.is_room(),
        Cause::MissingReadings => {
            place.is_room() && (opening.position - opening.gap).norm() > LEAST_WAY_PAST_GAP
        }
    }
}

/// A point that the vehicle can fly to, with the gap in sight from another side than before.
fn next_stand(situation: &Situation<'_>, opening: &Opening, earlier: &[Vec3]) -> Vec3 {
    let Situation { map, roadmap, .. } = situation;
    let mut search = situation.search_from_vehicle(UnknownSpace::Avoided);
    let mut is_reachable = |point: &Vec3| {
        let path = search.as_mut().and_then(|search| search.to(point, true));
        path.is_some()
    };
    let candidates = roadmap
        .vertices_around(&opening.gap, &Vec3::repeat(STAND_OFF))
        .map(|id| roadmap.vertex(id))
        .filter(|vertex| vertex.is_free)
        .map(|vertex| vertex.centre)
        .filter(|point| map.is_in_sight(point, &opening.gap, GAP_RADIUS) && is_reachable(point));

    // From afar the vehicle is in nobody's way, and from near it sees most. So it takes turns.
    let may_be_someone = matches!(opening.cause, Cause::Person | Cause::TooTight);
    let stand_off = if may_be_someone && earlier.len().is_multiple_of(2) {
        STAND_OFF
    } else {
        NEAR_STAND_OFF
    };
    let field = situation.settings.sensor.field(0.0);
    let misfit = |point: &Vec3| {
        let offset = opening.past_gap - point;
        let angles = earlier
            .iter()
            .map(|stand| offset.angle(&(opening.past_gap - stand)));
        // There is most room straight before a door, from where both jambs show.
        ((opening.gap - point).xy().norm() - stand_off).abs()
            + offset.z.abs()
            + field.excess_height(&offset).abs()
            - ROOM_WEIGHT * map.clearance_bound(point)
            - NEW_ANGLE_WEIGHT * angles.fold(NEW_ANGLE, f64::min)
    };
    least_by(candidates, misfit).unwrap_or(situation.vehicle.position)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Index, VoxelIndex};
    use crate::planning::shared::site::{Site, at};

    #[test]
    fn each_stand_looks_at_a_gap_from_another_side() {
        let site = Site::corridor(12.0, 0.0, 8.0, 2.0);
        let opening = Opening {
            position: at(8.0, 1.5),
            cause: Cause::Person,
            gap: at(6.0, 1.5),
            past_gap: at(6.7, 1.5),
            inside: VoxelIndex::new(Index::zeros()),
        };
        let mut stands: Vec<Vec3> = Vec::new();
        for _ in 0..3 {
            let stand = next_stand(&site.situation(), &opening, &stands);
            let angle_to =
                |other: &Vec3| (opening.past_gap - stand).angle(&(opening.past_gap - other));
            assert!(
                stands.iter().all(|other| angle_to(other) > 0.2),
                "{stand} after {stands:?}"
            );
            stands.push(stand);
        }
    }

    #[test]
    fn a_gap_that_someone_has_closed_is_never_taken_for_too_narrow() {
        let gap = Vec3::new(4.0, 5.0, 1.0);
        let cause_at = |gap_now: Vec3, has_had_person| {
            let visit = Visit {
                gap,
                stands: Vec::new(),
                waited: 20.0,
                has_had_person,
            };
            let looks = SecondLooks {
                visits: vec![visit],
                current: None,
            };
            looks.cause_of(&Opening {
                position: gap_now,
                cause: Cause::TooTight,
                gap: gap_now,
                past_gap: gap_now,
                inside: VoxelIndex::new(Index::zeros()),
            })
        };
        assert_eq!(cause_at(gap + Vec3::z(), true), Cause::Person);
        assert_eq!(cause_at(gap + Vec3::z(), false), Cause::TooTight);
        assert_eq!(cause_at(gap + 5.0 * Vec3::x(), true), Cause::TooTight);
    }
}
