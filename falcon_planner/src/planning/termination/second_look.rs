//! A blocked way may open: someone may have left it, or a near look may measure a passage better.
//! Before the end, the vehicle goes back to each, looks at it, and waits there for a while.

use super::access::{Cause, Opening};
use super::places::Place;
use super::progress::time_allowed;
use super::tuning::{
    COMMITMENT_TIME_FACTOR, GAP_RADIUS, PASSAGE_STAND_OFF, ROOM_WEIGHT, SAME_PLACE,
    SECOND_LOOK_TIME, STAND_OFF, STAND_OFF_TOLERANCE, WAIT_FOR_PERSON,
};
use crate::geometry::{Vec3, heading};
use crate::messages::Waypoint;
use crate::planning::shared::{Situation, least_by};
use crate::search::UnknownSpace;

#[derive(Default)]
pub(super) struct SecondLooks {
    /// Every gap that the vehicle has set out for.
    visits: Vec<Visit>,
    /// The index of the visit that is under way.
    current: Option<usize>,
}

struct Visit {
    /// The gap of the first visit. Those near it count as the same, so that visits come to an end.
    first_gap: Vec3,
    /// It moves with the people who close it.
    gap: Vec3,
    stand: Vec3,
    /// The time that is left for getting there, s.
    time_to_arrive: f64,
    /// The time spent there, s.
    waited: f64,
    /// Whether someone has been seen to close it.
    has_had_person: bool,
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

    /// Where to look from, if a visit is under way.
    pub fn carry_on(&mut self, situation: &Situation<'_>, elapsed: f64) -> Option<Waypoint> {
        let visit = &mut self.visits[self.current?];
        let is_there = (visit.stand - situation.vehicle.position).norm() < STAND_OFF_TOLERANCE;
        if is_there || visit.time_to_arrive <= 0.0 {
            visit.waited += elapsed;
        } else {
            visit.time_to_arrive -= elapsed;
        }

        if visit.waited > visit.patience_at(situation, &visit.gap) {
            self.current = None;
            return None;
        }
        Some(Waypoint {
            position: visit.stand,
            yaw: Some(heading(&(visit.gap - visit.stand))),
        })
    }

    /// Sets out for the nearest place that is still owed a visit, if there is one.
    pub fn begin(&mut self, situation: &Situation<'_>, places: &[Place]) {
        let is_owed = |gap: &Vec3| {
            let earlier = self.visit_to(gap);
            let earlier = earlier.map(|index| &self.visits[index]);
            earlier.is_none_or(|visit| visit.waited <= visit.patience_at(situation, gap))
        };
        let has_people = situation.settings.safety.people;
        let owed = places
            .iter()
            .filter(|place| may_open(place, has_people) && is_owed(&place.opening.gap));
        let distance = |place: &&Place| (place.opening.gap - situation.vehicle.position).norm();
        let Some(place) = least_by(owed, distance) else {
            return;
        };

        let gap = place.opening.gap;
        let stand_off = match place.opening.cause {
            Cause::Passage => PASSAGE_STAND_OFF,
            _ => STAND_OFF,
        };
        let stand = stand_before(situation, &gap, stand_off);
        let distance = situation.distances(&[stand])[0].unwrap_or(0.0);
        let mut visit = Visit {
            first_gap: gap,
            gap,
            stand,
            time_to_arrive: COMMITMENT_TIME_FACTOR
                * time_allowed(distance, &situation.settings.vehicle),
            waited: 0.0,
            has_had_person: place.opening.cause == Cause::Person,
        };
        if let Some(index) = self.visit_to(&gap) {
            // Each return uses up some of the wait, so that returns come to an end.
            visit.first_gap = self.visits[index].first_gap;
            visit.has_had_person |= self.visits[index].has_had_person;
            visit.waited = self.visits[index].waited + 1.0;
            self.visits[index] = visit;
            self.current = Some(index);
        } else {
            self.current = Some(self.visits.len());
            self.visits.push(visit);
        }
    }

    fn visit_to(&self, gap: &Vec3) -> Option<usize> {
        let mut visits = self.visits.iter();
        visits.position(|visit| (visit.first_gap - gap).norm() < SAME_PLACE)
    }
}

impl Visit {
    /// How long its gap is worth watching in all, s.
    fn patience_at(&self, situation: &Situation<'_>, gap: &Vec3) -> f64 {
        if self.has_had_person || situation.map.is_transient(gap, GAP_RADIUS) {
            WAIT_FOR_PERSON
        } else {
            SECOND_LOOK_TIME
        }
    }
}

/// Someone who has stood in a doorway since it was first seen looks like a wall with a gap in it.
fn may_open(place: &Place, has_people: bool) -> bool {
    match place.opening.cause {
        Cause::Person => true,
        Cause::Passage => place.is_room(),
        Cause::TooTight => has_people && place.is_room(),
        Cause::MissingReadings => false,
    }
}

/// A point that the vehicle can fly to, with the gap in sight and level.
fn stand_before(situation: &Situation<'_>, gap: &Vec3, stand_off: f64) -> Vec3 {
    let Situation { map, roadmap, .. } = situation;
    let mut search = situation.search_from_vehicle(UnknownSpace::Avoided);
    let mut is_reachable = |point: &Vec3| {
        let path = search.as_mut().and_then(|search| search.to(point, true));
        path.is_some()
    };

    let candidates = roadmap
        .vertices_around(gap, &Vec3::repeat(stand_off))
        .map(|id| roadmap.vertex(id))
        .filter(|vertex| vertex.is_free)
        .map(|vertex| vertex.centre)
        .filter(|point| map.is_in_sight(point, gap, GAP_RADIUS) && is_reachable(point));
    let misfit = |point: &Vec3| {
        let offset = gap - point;
        // There is most room straight before a door, from where both jambs show.
        (offset.xy().norm() - stand_off).abs() + offset.z.abs()
            - ROOM_WEIGHT * map.clearance_bound(point)
    };
    least_by(candidates, misfit).unwrap_or(situation.vehicle.position)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::{Index, VoxelIndex};

    #[test]
    fn a_gap_that_someone_has_closed_is_never_taken_for_too_narrow() {
        let gap = Vec3::new(4.0, 5.0, 1.0);
        let cause_at = |gap_now: Vec3, has_had_person| {
            let visit = Visit {
                first_gap: gap,
                gap,
                stand: gap,
                time_to_arrive: 0.0,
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
                inside: VoxelIndex::new(Index::zeros()),
            })
        };
        assert_eq!(cause_at(gap + Vec3::z(), true), Cause::Person);
        assert_eq!(cause_at(gap + Vec3::z(), false), Cause::TooTight);
        assert_eq!(cause_at(gap + 5.0 * Vec3::x(), true), Cause::TooTight);
    }
}
