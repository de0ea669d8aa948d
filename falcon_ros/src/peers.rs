//! What the other nodes of this vehicle report on `/diagnostics`.

use std::time::Instant;

use diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};

use crate::runtime::{Node, diagnostic_name};
use crate::tuning::PEER_SILENCE;

pub struct Peers(Vec<Peer>);

struct Peer {
    name: &'static str,
    reports_as: String,
    heard: Option<Instant>,
    problem: Option<String>,
}

impl Peers {
    /// The nodes that feed the trajectory node, in the pipeline's order.
    pub fn upstream(node: &Node) -> Self {
        let peer = |name| Peer {
            name,
            reports_as: diagnostic_name(&node.ros, name),
            heard: None,
            problem: None,
        };
        Self(
            ["mapping_node", "decomposition_node", "planning_node"]
                .map(peer)
                .into(),
        )
    }

    pub fn hear(&mut self, reports: DiagnosticArray) {
        for report in reports.status {
            let sender = self
                .0
                .iter_mut()
                .find(|peer| peer.reports_as == report.name);
            if let Some(peer) = sender {
                peer.heard = Some(Instant::now());
                peer.problem = (report.level != DiagnosticStatus::OK).then_some(report.message);
            }
        }
    }

    pub fn first_silent(&self) -> Option<&'static str> {
        self.0
            .iter()
            .find(|peer| {
                peer.heard
                    .is_none_or(|heard| heard.elapsed() > PEER_SILENCE)
            })
            .map(|peer| peer.name)
    }

    /// The likely cause of a stall: a silent node, or else the problem furthest upstream.
    pub fn problem(&self) -> Option<String> {
        if let Some(name) = self.first_silent() {
            return Some(format!("{name} is silent"));
        }
        self.0.iter().find_map(|peer| {
            let problem = peer.problem.as_ref()?;
            Some(format!("{}: {problem}", peer.name))
        })
    }
}
