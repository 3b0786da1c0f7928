//! Cuts the area into regions, each of which has a ranking of its own.

use crate::model::Vec2;

/// Equal cells, numbered row by row from the south-west.
#[derive(Clone, Copy, Debug)]
pub struct Regions {
    /// The share of requests that follow the ranking of the vehicle's region.
    pub locality: f64,
    pub columns: u32,
    pub rows: u32,
    pub cell: Vec2,
    corner: Vec2,
}

impl Regions {
    /// Of the grids with exactly `count` cells, the one whose cells have the shortest edge around
    /// them. A road is thus cut across, and a city both ways.
    pub fn new((min, max): (Vec2, Vec2), count: u32, locality: f64) -> Self {
        let grid = |columns: u32| {
            let (rows, size) = (count / columns, max - min);
            let cell = Vec2::new(size.x / f64::from(columns), size.y / f64::from(rows));
            Self { locality, columns, rows, cell, corner: min }
        };
        let grids = (1..=count).rev().filter(|columns| count.is_multiple_of(*columns)).map(grid);
        let edge_m = |it: &Self| it.cell.x + it.cell.y;
        grids.min_by(|a, b| edge_m(a).total_cmp(&edge_m(b))).expect("at least one region")
    }

    pub fn of(&self, at: Vec2) -> usize {
        let index =
            |metres: f64, cell_m: f64, count: u32| ((metres / cell_m) as u32).min(count - 1);
        let column = index(at.x - self.corner.x, self.cell.x, self.columns);
        (index(at.y - self.corner.y, self.cell.y, self.rows) * self.columns + column) as usize
    }
}
