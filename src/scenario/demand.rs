//! Fills the catalogue, and gives it drift, regions or the requests of a file.

use std::path::PathBuf;

use serde::Deserialize;

use super::ScenarioError;
use super::listed::{self, Cast};
use crate::simulation::{Arrivals, Plan, Regions};

const MAX_BIRTHS: f64 = 5e7;
const MAX_RANKS: f64 = 1e8;

#[derive(Deserialize)]
pub struct Keys {
    pub contents: u32,
    zipf: f64,
    zipf_shift: f64,
    pub rate: f64,
    pub arrivals: Arrivals,
    pub segments: u32,
    pub payload: u32,
    #[serde(default)]
    pub freshness: f64,
    categories: u32,
    pub lifetime: f64,
    pub tries: u32,
    file: PathBuf,
    drift: f64,
    regions: u32,
    locality: f64,
}

impl Keys {
    fn has_file(&self) -> bool {
        !self.file.as_os_str().is_empty()
    }

    fn has_regions(&self) -> bool {
        self.regions > 1 && self.locality > 0.0
    }

    pub fn check(&self, duration_s: f64) -> Result<(), String> {
        if self.has_file() && (self.drift > 0.0 || self.has_regions()) {
            let others = "`demand.drift` or `demand.regions`";
            return Err(format!(
                "`demand.file` says what is requested, so it cannot go with {others}"
            ));
        }
        let contents = f64::from(self.contents);
        let births = if self.drift > 0.0 { contents * duration_s / self.drift } else { 0.0 };
        let ranks = if self.has_regions() { contents * f64::from(self.regions) } else { 0.0 };
        for (total, limit, what, keys) in [
            (births, MAX_BIRTHS, "new contents", "`duration`, or raise `demand.drift`"),
            (ranks, MAX_RANKS, "ranks in all regions", "`demand.regions`"),
        ] {
            if total > limit {
                return Err(format!(
                    "this run may come to {total:.1e} {what}, and the limit is {limit:e}; \
                     lower `demand.contents` or {keys}"
                ));
            }
        }
        Ok(())
    }

    pub fn apply(&self, plan: &mut Plan, cast: &Cast) -> Result<(), ScenarioError> {
        let catalogue = &mut plan.catalogue;
        catalogue.shares = plan.stations.iter().filter_map(|it| it.share).max().unwrap_or(0) + 1;
        (catalogue.categories, catalogue.segments) = (self.categories, self.segments);
        if self.has_file() {
            return Ok(listed::deal(&self.file, plan, cast)?);
        }
        catalogue.fill(self.contents, self.zipf, self.zipf_shift, plan.seed);
        if self.drift > 0.0 {
            catalogue.drift(self.drift, plan.duration, plan.seed);
        }
        if self.has_regions() {
            catalogue.rank_locally(self.regions, plan.seed);
            let regions = Regions::new(plan.area(), self.regions, self.locality);
            let Regions { columns, rows, .. } = regions;
            plan.notes.push(format!(
                "the regions are {columns} from west to east by {rows} from south to north"
            ));
            plan.regions = Some(regions);
        } else if self.regions > 1 || self.locality > 0.0 {
            let note = "with `demand.regions` at 1 or `demand.locality` at 0, the ranking is the \
                        same everywhere";
            plan.notes.push(note.into());
        }
        Ok(())
    }
}
