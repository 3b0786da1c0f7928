//! The Agents of one simulation, with what a scenario gives them and what it measures of them.
//!
//! Only this layer and those above it see more than one node.

mod delays;
mod ledger;
mod metrics;
mod observed;
mod record;
mod topology;
mod warmth;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use ledger::{Answer, Ledger};
pub use metrics::{Metrics, Spread, Warning};
pub use observed::Observed;
pub use record::Record;
pub use topology::{Antenna, Topology};
pub use warmth::{Advice, Share, Warmth};

use crate::model::{DensityMap, Kind, NodeId, Prefixes, Time, Vec2};
use crate::node::{Agent, Tally};
use crate::scheme::context::Figures;

#[derive(Default)]
pub struct Network {
    /// By node id. `None` for a node with no Agent, such as a vehicle between trips.
    agents: Vec<Option<Agent>>,
    pub topology: Topology,
    prefixes: Arc<Prefixes>,
    /// By prefix number.
    sources: Vec<Vec<NodeId>>,
    density: Arc<DensityMap>,
    /// Of the Agents that have gone.
    tallies: BTreeMap<Kind, Tally>,
    figures: BTreeMap<NodeId, Figures>,
    pub ledger: Ledger,
    /// The requests of apps that are not ours.
    pub observed: Observed,
    pub frames_sent: u64,
    /// Of those frames together. `None` where the radios are not ours.
    pub airtime: Option<Time>,
    pub distinct_at_warmup: Option<usize>,
    /// The segments of a whole content. Where that is not known it is 0, and any one counts.
    pub segments: u32,
}

impl Network {
    pub fn join(&mut self, mut agent: Agent) {
        let id = agent.profile().id;
        self.leave(id);
        agent.set_density(self.density.clone());
        agent.update_routes(|routes| routes.prefixes = self.prefixes.clone());
        self.agents.resize_with(self.agents.len().max(id as usize + 1), || None);
        self.agents[id as usize] = Some(agent);
    }

    pub fn leave(&mut self, id: NodeId) {
        if let Some(agent) = self.agents.get_mut(id as usize).and_then(Option::take) {
            *self.tallies.entry(agent.profile().kind()).or_default() += agent.tally();
            self.figures.entry(id).or_default().merge(agent.figures());
        }
    }

    pub fn agent(&mut self, id: NodeId) -> Option<&mut Agent> {
        self.agents.get_mut(id as usize)?.as_mut()
    }

    pub fn agents(&mut self) -> impl Iterator<Item = &mut Agent> {
        self.agents.iter_mut().flatten()
    }

    /// Names a source of a prefix. Agents that join later know of it.
    pub fn announce(&mut self, prefix: &crate::model::Name, source: NodeId) {
        let number = Arc::make_mut(&mut self.prefixes).add(prefix);
        self.sources.resize_with(self.sources.len().max(number + 1), Vec::new);
        self.sources[number].push(source);
    }

    /// By prefix number.
    pub fn sources(&self) -> &[Vec<NodeId>] {
        &self.sources
    }

    /// Of all stores, so far.
    pub fn hits_and_lookups(&self) -> (u64, u64) {
        let tallies =
            self.agents.iter().flatten().map(Agent::tally).chain(self.tallies.values().copied());
        tallies.fold((0, 0), |(hits, lookups), it| (hits + it.hits, lookups + it.lookups))
    }

    pub fn forget_sources(&mut self) {
        self.sources.iter_mut().for_each(Vec::clear);
    }

    pub fn set_density(&mut self, density: DensityMap) {
        self.density = Arc::new(density);
        self.agents.iter_mut().flatten().for_each(|it| it.set_density(self.density.clone()));
    }

    /// Adds where the vehicles are now to the map's visits.
    pub fn add_visits(&mut self, positions: impl Iterator<Item = Vec2>) {
        let mut density = DensityMap::clone(&self.density);
        positions.for_each(|position| density.visit(position));
        self.set_density(density);
    }

    /// Gives each Agent its next hops, from the positions that the Agents were last advanced to.
    pub fn update_routes(&mut self) {
        self.route_over(&self.topology.graph(&self.positions()));
    }

    /// The same over wires alone, which is all that `spray` is told.
    pub fn update_wired_routes(&mut self) {
        let wires = Topology { wires: self.topology.wires.clone(), ..Topology::default() };
        self.route_over(&wires.graph(&self.positions()));
    }

    fn route_over(&mut self, graph: &topology::Graph) {
        let tables: Vec<_> = self.sources.iter().map(|sources| graph.next_hops(sources)).collect();
        for agent in self.agents.iter_mut().flatten() {
            let id = agent.profile().id as usize;
            agent.update_routes(|routes| {
                routes.prefixes = self.prefixes.clone();
                routes.next_hops.clear();
                routes.next_hops.extend(tables.iter().map(|table| table[id]));
            });
        }
    }

    fn positions(&self) -> Vec<Option<Vec2>> {
        self.agents.iter().map(|it| it.as_ref().map(|agent| agent.motion().position)).collect()
    }
}
