//! Chooses the runs that `--confirm` makes again on the reference host.

use super::{GridSpec, Study};
use crate::experiment::results::{Cell, Grid};
use crate::host::Host;
use crate::scenario::ScenarioError;

impl Study {
    /// The chosen cells of `grid` on the reference, with the first seeds. `changes` go into its scale.
    pub(super) fn confirmation(
        &mut self,
        spec: &GridSpec,
        grid: &Grid,
        changes: &[String],
        is_chosen: impl Fn(&Cell) -> bool,
    ) -> Result<Option<Grid>, ScenarioError> {
        let Some(seeds) = self.confirm else { return Ok(None) };
        let mut again = self.expand(spec, Host::REFERENCE)?;
        again.seeds.end = again.seeds.end.min(again.seeds.start.saturating_add(seeds));
        again.scenario.clone_from(&grid.scenario);
        again.scale = again.describe_scale(changes);
        let chosen: Vec<&Cell> =
            grid.cells.iter().filter(|it| it.not_applicable.is_none() && is_chosen(it)).collect();
        again.cells.retain(|cell| chosen.iter().any(|own| own.is_like(cell)));
        // Both lists are in the order of the same expansion, and the hosts share a seed's motion.
        for (own, cell) in chosen.iter().zip(&again.cells) {
            let motion = self.motions.get(&own.id).cloned();
            self.motions.extend(motion.map(|motion| (cell.id.clone(), motion)));
        }
        Ok(Some(again).filter(|it| !it.cells.is_empty()))
    }
}

/// Where nothing names the headline, it is a grid's first and last point.
pub(super) fn is_at_an_end(grid: &Grid, cell: &Cell) -> bool {
    [grid.cells.first(), grid.cells.last()].into_iter().flatten().any(|end| end.at == cell.at)
}
