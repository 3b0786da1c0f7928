//! Prediction by partial matching, of order 2, over the cells of a grid.

use std::collections::BTreeMap;

use crate::model::Vec2;
use crate::model::message::wire_struct;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub x: i32,
    pub y: i32,
}
wire_struct!(Cell { x, y });

impl Cell {
    const FIRST: Self = Self { x: i32::MIN, y: i32::MIN };
    const LAST: Self = Self { x: i32::MAX, y: i32::MAX };

    pub fn at(position: Vec2, side_m: f64) -> Self {
        Self { x: (position.x / side_m).floor() as i32, y: (position.y / side_m).floor() as i32 }
    }

    pub fn centre(self, side_m: f64) -> Vec2 {
        Vec2::new(f64::from(self.x) + 0.5, f64::from(self.y) + 0.5) * side_m
    }

    /// The same cell, or one of the eight around it.
    pub fn touches(self, other: Self) -> bool {
        self.x.abs_diff(other.x) <= 1 && self.y.abs_diff(other.y) <= 1
    }
}

/// The cell before, if there was one, and the present cell.
pub type Past = (Option<Cell>, Cell);

#[derive(Clone, Debug, Default)]
pub struct Ppm {
    /// The trie, flattened: how often a cell followed a context of one cell or of two.
    counts: BTreeMap<(Past, Cell), u32>,
    past: Option<Past>,
}

impl Ppm {
    pub fn observe(&mut self, cell: Cell) {
        if let Some((before, present)) = self.past {
            *self.counts.entry(((None, present), cell)).or_default() += 1;
            if before.is_some() {
                *self.counts.entry(((before, present), cell)).or_default() += 1;
            }
        }
        self.past = Some((self.past.map(|(_, present)| present), cell));
    }

    /// The next cell observed does not follow from the last.
    pub fn end_trip(&mut self) {
        self.past = None;
    }

    /// The chance of each next cell, in order of cell: from the longest context that has been seen,
    /// and failing any, the present cell.
    pub fn chances(&self, past: Past) -> Vec<(Cell, f64)> {
        for context in [past, (None, past.1)] {
            let seen = self.counts.range((context, Cell::FIRST)..=(context, Cell::LAST));
            let total: f64 = seen.clone().map(|(_, count)| f64::from(*count)).sum();
            if total > 0.0 {
                return seen.map(|((_, cell), count)| (*cell, f64::from(*count) / total)).collect();
            }
        }
        vec![(past.1, 1.0)]
    }

    /// The likeliest next cell, the last in order among equals. `None` before a trip's first cell.
    pub fn predict(&self) -> Option<Cell> {
        self.chances(self.past?).into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }

    /// How many of the next `steps` cells are expected to be in a region.
    pub fn expected_stay(&self, steps: u32, is_inside: impl Fn(Cell) -> bool) -> f64 {
        let mut pasts: BTreeMap<Past, f64> =
            self.past.map(|past| (past, 1.0)).into_iter().collect();
        let mut stay = 0.0;
        for _ in 0..steps {
            for (past, reached) in std::mem::take(&mut pasts) {
                for (cell, chance) in self.chances(past) {
                    *pasts.entry((Some(past.1), cell)).or_default() += reached * chance;
                    stay += f64::from(is_inside(cell)) * reached * chance;
                }
            }
        }
        stay
    }
}
