//! A generated street grid, and the ways through it.

use rand::Rng;

use crate::model::{Random, Vec2};

const BLOCK_M: f64 = 250.0;

/// Every fourth street is a main road, starting with the third.
const MAIN_EVERY: u32 = 4;
const FIRST_MAIN: u32 = 2;

/// What a metre of main road costs when choosing a route, against a metre of side street.
const MAIN_COST: f64 = 0.6;

const BUS_STOP_SPACING_M: f64 = 500.0;

/// The parallel streets of one direction, by their coordinates.
struct Axis {
    streets: Vec<f64>,
    mains: Vec<f64>,
}

impl Axis {
    fn new(length_m: f64) -> Self {
        let blocks = ((length_m / BLOCK_M).round() as u32).max(FIRST_MAIN);
        let at = |street: u32| length_m * f64::from(street) / f64::from(blocks);
        let mains = (FIRST_MAIN..=blocks).step_by(MAIN_EVERY as usize).map(at).collect();
        Self { streets: (0..=blocks).map(at).collect(), mains }
    }

    fn cost(&self, street: f64) -> f64 {
        if self.mains.contains(&street) { MAIN_COST } else { 1.0 }
    }
}

/// The values of `sorted` on either side of `value`.
fn beside(sorted: &[f64], value: f64) -> [f64; 2] {
    let next = sorted.partition_point(|street| *street < value);
    [sorted[next.saturating_sub(1)], sorted[next.min(sorted.len() - 1)]]
}

fn nearest(sorted: &[f64], value: f64) -> f64 {
    let [below, above] = beside(sorted, value);
    if value - below < above - value { below } else { above }
}

/// Streets about 250 m apart from (0, 0) to `size`. Every address is on an east-west street.
pub struct Streets {
    pub size: Vec2,
    columns: Axis,
    rows: Axis,
}

impl Streets {
    pub fn new(size: Vec2) -> Self {
        Self { size, columns: Axis::new(size.x), rows: Axis::new(size.y) }
    }

    /// An address drawn evenly from the rectangle that reaches `reach` to each side of `centre`.
    pub fn address_near(&self, centre: Vec2, reach: Vec2, random: &mut Random) -> Vec2 {
        let mut draw = |centre: f64, reach: f64, size: f64| {
            random.random_range((centre - reach).max(0.0)..=(centre + reach).min(size))
        };
        let x = draw(centre.x, reach.x, self.size.x);
        Vec2::new(x, nearest(&self.rows.streets, draw(centre.y, reach.y, self.size.y)))
    }

    pub fn any_address(&self, random: &mut Random) -> Vec2 {
        self.address_near(self.size * 0.5, self.size * 0.5, random)
    }

    pub fn junctions(&self) -> impl Iterator<Item = Vec2> {
        let row = |y: f64| self.columns.streets.iter().map(move |x| Vec2::new(*x, y));
        self.rows.streets.iter().copied().flat_map(row)
    }

    /// `count` addresses in evenly spaced rows.
    pub fn spread(&self, count: u32) -> Vec<Vec2> {
        let rows = (f64::from(count) * self.size.y / self.size.x).sqrt().round() as u32;
        let blocks = self.rows.streets.len() as u32 - 1;
        let rows = rows.min(count).min(blocks).max(1);
        let row = |row: u32| {
            let in_row = count / rows + u32::from(row < count % rows);
            let y = self.rows.streets[(((2 * row + 1) * blocks + rows) / (2 * rows)) as usize];
            (0..in_row).map(move |site| {
                Vec2::new(self.size.x * (f64::from(site) + 0.5) / f64::from(in_row), y)
            })
        };
        (0..rows).flat_map(row).collect()
    }

    /// The turns and the end of the cheapest way between two addresses that goes along its own
    /// street, across to one through road, and across again to the other's street.
    pub fn route(&self, from: Vec2, to: Vec2) -> Vec<Vec2> {
        let (columns, rows) = (&self.columns, &self.rows);
        let crossings = |x| [beside(&columns.streets, x), beside(&columns.mains, x)].concat();
        let along = |y: f64, a: f64, b: f64| (a - b).abs() * rows.cost(y);
        let across = |x: f64, a: f64, b: f64| (a - b).abs() * columns.cost(x);
        let through = [[from.y, to.y], beside(&rows.mains, from.y), beside(&rows.mains, to.y)];
        let (exits, entries) = (crossings(from.x), crossings(to.x));
        let direct = if from.y == to.y { along(to.y, from.x, to.x) } else { f64::INFINITY };
        let mut best = (direct, (from.x, from.y, to.x));
        for &y in through.as_flattened() {
            for &exit in &exits {
                let out = along(from.y, from.x, exit) + across(exit, from.y, y);
                for &entry in &entries {
                    let cost = out
                        + along(y, exit, entry)
                        + across(entry, y, to.y)
                        + along(to.y, entry, to.x);
                    if cost < best.0 {
                        best = (cost, (exit, y, entry));
                    }
                }
            }
        }
        let (exit, y, entry) = best.1;
        let mut way = vec![from];
        for (x, y) in [(exit, from.y), (exit, y), (entry, y), (entry, to.y), (to.x, to.y)] {
            match way.as_mut_slice() {
                [.., a, b] if (a.x == b.x && b.x == x) || (a.y == b.y && b.y == y) => {
                    *b = Vec2::new(x, y)
                }
                [.., last] if *last == Vec2::new(x, y) => {}
                _ => way.push(Vec2::new(x, y)),
            }
        }
        way.split_off(1)
    }

    /// The round through `places` and back to the first: its turns, and its stops marked true.
    pub fn bus_line(&self, places: &[Vec2]) -> Vec<(Vec2, bool)> {
        let (mut line, mut here) = (Vec::new(), places[places.len() - 1]);
        for &place in places {
            let mut to_stop_m = BUS_STOP_SPACING_M;
            for turn in self.route(here, place) {
                while here.distance(turn) > to_stop_m {
                    here = here + (turn - here) * (to_stop_m / here.distance(turn));
                    line.push((here, true));
                    to_stop_m = BUS_STOP_SPACING_M;
                }
                to_stop_m -= here.distance(turn);
                here = turn;
                line.push((turn, false));
            }
            line.pop_if(|(at, _)| *at == place);
            line.push((place, true));
        }
        line
    }
}
