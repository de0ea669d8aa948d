//! Preprocessing results and plans.

use anyhow::{Result, bail, ensure};
use falcon_msgs::msg;
use falcon_planner::{
    Aabb, Cue, Frontier, Plan, Survey, Verdict, Viewpoint, Waypoint, Zone, ZoneEdge,
};

use super::common::{point, points, read_all, read_number, read_point, seconds, time};

/// A local path is tens of metres long. Memory for its trajectory grows with it, m.
const MAX_PATH_LENGTH: f64 = 1000.0;
/// How far outside the task box a path may begin, m.
const MAX_OUTSIDE: f64 = 10.0;

pub fn preprocessing(result: &Survey, compute_ms: f64) -> msg::Survey {
    let zone = |zone: &Zone| msg::Zone {
        centre: point(&zone.centre),
        is_free: zone.is_free,
        volume: zone.volume,
    };
    let edge = |edge: &ZoneEdge| msg::ZoneEdge {
        zones: edge.zones,
        length: edge.length,
    };
    msg::Survey {
        stamp: time(result.stamp),
        zones: result.zones.iter().map(zone).collect(),
        edges: result.edges.iter().map(edge).collect(),
        frontiers: result.frontiers.iter().map(frontier).collect(),
        compute_ms,
    }
}

fn frontier(frontier: &Frontier) -> msg::Frontier {
    let viewpoint = |viewpoint: &Viewpoint| msg::Viewpoint {
        position: point(&viewpoint.position),
        yaw: viewpoint.yaw,
        yaw_slack: viewpoint.yaw_slack,
        coverage: viewpoint.coverage,
        gain: viewpoint.gain,
    };
    msg::Frontier {
        id: frontier.id,
        centre: point(&frontier.centre),
        area: frontier.area,
        points: points(&frontier.points),
        viewpoints: frontier.viewpoints.iter().map(viewpoint).collect(),
        zone: frontier.zone.map_or(-1, i64::from),
    }
}

pub fn read_preprocessing(result: &msg::Survey) -> Result<Survey> {
    let zone = |zone: &msg::Zone| {
        Ok(Zone {
            centre: read_point(&zone.centre)?,
            is_free: zone.is_free,
            volume: read_size(zone.volume)?,
        })
    };
    let edge = |edge: &msg::ZoneEdge| {
        let is_zone = |zone: &u32| (*zone as usize) < result.zones.len();
        ensure!(edge.zones.iter().all(is_zone), "an edge joins no zone");

        Ok(ZoneEdge {
            zones: edge.zones,
            length: read_size(edge.length)?,
        })
    };
    Ok(Survey {
        stamp: seconds(&result.stamp),
        zones: read_all(&result.zones, zone)?,
        edges: read_all(&result.edges, edge)?,
        frontiers: read_all(&result.frontiers, |frontier| {
            read_frontier(frontier, result.zones.len())
        })?,
    })
}

fn read_frontier(frontier: &msg::Frontier, zones: usize) -> Result<Frontier> {
    ensure!(frontier.zone < zones as i64, "a frontier lies in no zone");
    ensure!(!frontier.points.is_empty(), "a frontier has no points");
    let viewpoint = |viewpoint: &msg::Viewpoint| {
        Ok(Viewpoint {
            position: read_point(&viewpoint.position)?,
            yaw: read_number(viewpoint.yaw)?,
            yaw_slack: read_size(viewpoint.yaw_slack)?,
            coverage: read_size(viewpoint.coverage)?,
            gain: read_size(viewpoint.gain)?,
        })
    };
    Ok(Frontier {
        id: frontier.id,
        centre: read_point(&frontier.centre)?,
        area: read_size(frontier.area)?,
        points: read_all(&frontier.points, read_point)?,
        viewpoints: read_all(&frontier.viewpoints, viewpoint)?,
        zone: u32::try_from(frontier.zone).ok(),
    })
}

pub fn plan(plan: &Plan, survey_ms: f64, compute_ms: f64) -> msg::Plan {
    let waypoint = |waypoint: &Waypoint| msg::Waypoint {
        position: point(&waypoint.position),
        has_yaw: waypoint.yaw.is_some(),
        yaw: waypoint.yaw.unwrap_or(0.0),
    };
    let timed_yaw = |timed: &Cue| msg::Cue {
        until: time(timed.until),
        yaw: timed.yaw,
    };
    msg::Plan {
        stamp: time(plan.stamp),
        verdict: match plan.verdict {
            Verdict::Explore => msg::Plan::EXPLORE,
            Verdict::Complete => msg::Plan::COMPLETE,
            Verdict::Stuck => msg::Plan::STUCK,
        },
        path: plan.path.iter().map(waypoint).collect(),
        cues: plan.cues.iter().map(timed_yaw).collect(),
        coverage_path: points(&plan.coverage_path),
        unreachable: points(&plan.unreachable),
        survey_ms,
        compute_ms,
    }
}

pub fn read_plan(plan: &msg::Plan) -> Result<Plan> {
    let waypoint = |waypoint: &msg::Waypoint| {
        let yaw = waypoint.has_yaw.then_some(read_number(waypoint.yaw)?);
        Ok(Waypoint {
            position: read_point(&waypoint.position)?,
            yaw,
        })
    };
    let timed_yaw = |timed: &msg::Cue| {
        Ok(Cue {
            until: seconds(&timed.until),
            yaw: read_number(timed.yaw)?,
        })
    };
    let path = read_all(&plan.path, waypoint)?;
    let steps = path
        .windows(2)
        .map(|pair| (pair[1].position - pair[0].position).norm());
    ensure!(
        steps.sum::<f64>() <= MAX_PATH_LENGTH,
        "the path is longer than {MAX_PATH_LENGTH} m"
    );
    Ok(Plan {
        stamp: seconds(&plan.stamp),
        verdict: match plan.verdict {
            msg::Plan::EXPLORE => Verdict::Explore,
            msg::Plan::COMPLETE => Verdict::Complete,
            msg::Plan::STUCK => Verdict::Stuck,
            other => bail!("the plan has the unknown verdict {other}"),
        },
        path,
        cues: read_all(&plan.cues, timed_yaw)?,
        coverage_path: read_all(&plan.coverage_path, read_point)?,
        unreachable: read_all(&plan.unreachable, read_point)?,
    })
}

/// A length, area, volume or share.
fn read_size(value: f64) -> Result<f64> {
    ensure!(value >= 0.0, "a size is negative, or no number");
    read_number(value)
}

/// Refuses a plan whose path leaves the task box by more than a vehicle outside it could explain.
pub fn check_within(plan: Plan, task_box: &Aabb) -> Result<Plan> {
    let area = task_box.grown(MAX_OUTSIDE);
    ensure!(
        plan.path
            .iter()
            .all(|waypoint| area.contains(&waypoint.position)),
        "the path leaves the task box"
    );
    Ok(plan)
}
