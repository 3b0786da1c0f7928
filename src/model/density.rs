//! The map of vehicle density that a node may consult.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Time, Vec2};

/// The share of all vehicles in each cell of 1,750 m over each 15 minutes, as ctxCAP's paper
/// divides its city, and the visits to each block of 200 m so far.
#[derive(Clone, Debug, Default)]
pub struct DensityMap {
    sightings: FxHashMap<(u64, (i64, i64)), u64>,
    totals: FxHashMap<u64, u64>,
    visits: FxHashMap<(i64, i64), u64>,
    /// The values of `visits`, the highest first.
    ranking: OnceLock<Vec<u64>>,
    /// It was made from one instant, and holds for all time.
    timeless: bool,
}

impl DensityMap {
    const CELL_M: f64 = 1750.0;
    const BLOCK_M: f64 = 200.0;
    const WINDOW_S: u64 = 900;
    /// How often whoever fills the map looks at the vehicles.
    pub const SAMPLE_INTERVAL: Time = Time::from_secs(10);

    /// For a host that knows only where the vehicles are now.
    pub fn snapshot(positions: impl Iterator<Item = Vec2>) -> Self {
        let mut map = Self { timeless: true, ..Self::default() };
        for position in positions {
            map.add(Time::ZERO, position);
            map.visit(position);
        }
        map
    }

    fn window(&self, now: Time) -> u64 {
        if self.timeless { 0 } else { now.as_secs() / Self::WINDOW_S }
    }

    /// Notes one vehicle at one sampling instant, for [`Self::share`].
    pub fn add(&mut self, now: Time, position: Vec2) {
        let window = self.window(now);
        *self.sightings.entry((window, position.cell(Self::CELL_M))).or_default() += 1;
        *self.totals.entry(window).or_default() += 1;
    }

    /// Notes one vehicle at the present sampling instant, for [`Self::busier_share`].
    pub fn visit(&mut self, position: Vec2) {
        *self.visits.entry(position.cell(Self::BLOCK_M)).or_default() += 1;
        self.ranking.take();
    }

    /// The share of visited blocks that were visited more often than this one: 0 for the busiest,
    /// and 1 for a block where no vehicle was seen.
    pub fn busier_share(&self, position: Vec2) -> f64 {
        let Some(visits) = self.visits.get(&position.cell(Self::BLOCK_M)) else { return 1.0 };
        let ranking = self.ranking.get_or_init(|| {
            let mut all: Vec<u64> = self.visits.values().copied().collect();
            all.sort_unstable_by(|a, b| b.cmp(a));
            all
        });
        ranking.partition_point(|other| other > visits) as f64 / ranking.len() as f64
    }

    /// From 0, no vehicle, to 1, all of them.
    pub fn share(&self, now: Time, position: Vec2) -> f64 {
        let window = self.window(now);
        self.sightings
            .get(&(window, position.cell(Self::CELL_M)))
            .map_or(0.0, |seen| *seen as f64 / self.totals[&window] as f64)
    }
}
