//! What being in a team changes in a planning iteration.

use super::local_path::local_path;
use super::meeting::{self, Approach};
use super::shared::Situation;
use crate::geometry::Vec3;
use crate::messages::{Frontier, MissionState, Survey, Waypoint};
use crate::team::{Task, Teamwork};

pub(super) enum Part {
    /// Plan on this survey, which has only the vehicle's own unknown zones.
    Share(Survey),
    /// Fly this path, to meet teammates.
    Path(Vec<Waypoint>),
    /// End, with these places left.
    Finish(Vec<Vec3>),
    /// Plan on the whole survey.
    Unchanged,
}

/// Asks the team for a task, and keeps the frontiers that belong to it.
pub(super) fn take_part(
    teamwork: &mut Teamwork,
    situation: &Situation<'_>,
    frontiers: &mut Vec<Frontier>,
    state: MissionState,
) -> Part {
    let position = situation.vehicle.position;
    match teamwork.assign(situation.map, situation.survey, frontiers, position, state) {
        Task::Explore {
            frontiers: own,
            others_zones,
        } => {
            *frontiers = own
                .into_iter()
                .map(|index| frontiers[index].clone())
                .collect();
            Part::Share(without_zones(situation.survey, &others_zones))
        }
        Task::Meet { point, radius } => {
            let passing = |position| Waypoint {
                position,
                yaw: None,
            };
            match meeting::approach(situation, frontiers, &point, radius) {
                Approach::Explore(index) => {
                    *frontiers = vec![frontiers.swap_remove(index)];
                    Part::Unchanged
                }
                Approach::Fly(stand) => Part::Path(local_path(situation, &[passing(stand)])),
                Approach::Wait => {
                    teamwork.wait();
                    Part::Path(vec![passing(position)])
                }
            }
        }
        Task::Finish(places) => Part::Finish(places),
        Task::Alone => Part::Unchanged,
    }
}

/// A survey in which some zones have no volume. They stay in the graph, but no strategy goes to see them.
fn without_zones(survey: &Survey, zones: &[usize]) -> Survey {
    let mut survey = survey.clone();
    for &index in zones {
        survey.zones[index].volume = 0.0;
    }
    survey
}
