//! The lines of a figure that are computed and not simulated.

use std::collections::BTreeMap;

use super::Study;
use crate::experiment::Subject;
use crate::experiment::bound::Bound;
use crate::experiment::results::{Cell, Figure, Grid, View, describe};
use crate::scheme::HopModel;

type Points = Vec<(f64, f64)>;

impl Study {
    /// Gives each figure its curves. A point that several of them show is worked out once.
    pub(super) fn add_curves(&self, figures: &mut [Figure], grids: &[Grid]) {
        let mut floors = BTreeMap::new();
        for figure in figures {
            let Some(grid) = grids.iter().find(|grid| grid.name == figure.grid) else { continue };
            figure.curves = if figure.view == View::Front {
                let mut floor = |cell: &Cell| {
                    floors.entry(cell.id.clone()).or_insert_with(|| self.floor(cell)).clone()
                };
                let groups = grid.groups(&figure.at, "").into_iter();
                groups.filter_map(|(at, cells)| Some((describe(&at), floor(cells[0])?))).collect()
            } else {
                figure.model_cores.iter().map(|it| model_curve(*it, figure, grid)).collect()
            };
        }
    }

    /// The least mean delay at each hundredth of the delivery ratio, where a bound holds.
    fn floor(&self, cell: &Cell) -> Option<Points> {
        let Subject::Scenario(scenario) = &self.recipes.cells[&cell.id].0.subject else {
            return None;
        };
        let bound = Bound::of(&scenario.plan(1).ok()?).ok()?;
        let deliveries = (1..=100).map(|step| f64::from(step) / 100.0);
        deliveries.map(|delivery| Some((delivery, bound.delay_s.at(delivery)?))).collect()
    }
}

/// The model's hops over the figure's span of β.
fn model_curve(cores: u32, figure: &Figure, grid: &Grid) -> (String, Points) {
    let betas = grid.cells.iter().filter_map(|cell| cell.at.get(&figure.x)?.as_f64());
    let (last, model) = (betas.fold(0.0, f64::max), HopModel::table_iii(cores));
    let betas = (0..=100).map(|step| last * f64::from(step) / 100.0);
    (format!("model, {cores} cores"), betas.map(|beta| (beta, model.expect(beta).hops)).collect())
}
