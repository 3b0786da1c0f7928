//! Each policy's delay against its airtime, with the front, the floor and the standings beside them.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::html::printable;
use super::plot::{self, Area, COLOURS, font};
use crate::experiment::results::{Cell, Figure, Grid, Records, describe, joined, rows};
use crate::experiment::statistics::Estimate;

const WIDTH: i32 = 1040;
const PLOT_WIDTH: i32 = 520;
const LEAST_HEIGHT: i32 = 300;
const ROW: i32 = 16;
const RADIUS: i32 = 4;
/// The width and height of a number of two digits.
const NUMBER: Pixel = (16, 11);
/// Where a number's centre may lie from its dot, the preferred place first.
const OFFSETS: [Pixel; 8] =
    [(11, -10), (11, 10), (-11, -10), (-11, 10), (14, 0), (-14, 0), (0, 12), (0, -12)];

type Pixel = (i32, i32);

struct Standing {
    label: String,
    delay_s: Estimate,
    airtime_s: Estimate,
    delivery: Estimate,
    seeds: usize,
}

impl Standing {
    fn place(&self) -> (f64, f64) {
        (self.airtime_s.mean, 1e3 * self.delay_s.mean)
    }
}

/// The policies at one point of a grid.
pub struct Standings {
    title: String,
    scale: String,
    /// The least delay first.
    rows: Vec<Standing>,
    /// It holds for every row, since it is that of the lowest delivery ratio.
    floor_s: Option<f64>,
}

/// Of each point that has a finished run.
pub fn standings(figure: &Figure, grid: &Grid, records: &Records) -> Vec<Standings> {
    let standing = |cell: &&Cell| {
        let [delay, airtime, delivery] = ["delay_mean_s", "airtime_s", "delivery_ratio"]
            .map(|path| records.estimate(grid, cell, path));
        let ((delay_s, seeds), airtime_s, delivery) = (delay?, airtime?.0, delivery?.0);
        Some(Standing { label: cell.label(), delay_s, airtime_s, delivery, seeds })
    };
    let at_point = |(point, cells): (_, Vec<&Cell>)| {
        let mut rows: Vec<Standing> = cells.iter().filter_map(standing).collect();
        rows.sort_by(|a, b| a.delay_s.mean.total_cmp(&b.delay_s.mean));
        let scale = grid.scale_with(rows.iter().map(|it| it.seeds).min()?);
        let (at, lowest) = (describe(&point), rows.iter().fold(1.0, |a, b| b.delivery.mean.min(a)));
        let floors = figure.curves.iter().filter(|it| it.0 == at).flat_map(|it| &it.1);
        let floor_s = floors.take_while(|it| it.0 <= lowest).last().map(|it| it.1);
        Some(Standings { title: joined(&[&grid.name, &at], ", "), scale, rows, floor_s })
    };
    grid.groups(&figure.at, "").into_iter().filter_map(at_point).collect()
}

impl Standings {
    /// Whether no other policy has both less delay and less airtime.
    fn is_on_front(&self, row: &Standing) -> bool {
        let (airtime, delay) = row.place();
        self.rows.iter().map(Standing::place).all(|other| other.0 >= airtime || other.1 >= delay)
    }

    pub fn csv(&self) -> anyhow::Result<Vec<u8>> {
        let header = "policy,delay_mean_s,delay margin_95,airtime_s,airtime margin_95,\
                      delivery_ratio,delivery margin_95,on_front,delay_floor_s,seeds,point,scale";
        let line = |row: &Standing| {
            let estimates = [row.delay_s, row.airtime_s, row.delivery];
            let numbers = estimates.into_iter().flat_map(|it| [Some(it.mean), it.margin]);
            let mut line = vec![rows::text(&row.label)];
            line.extend(numbers.map(rows::number));
            line.extend([self.is_on_front(row).to_string(), rows::number(self.floor_s)]);
            line.extend([row.seeds.to_string(), rows::text(&self.title), rows::text(&self.scale)]);
            line
        };
        rows::to_csv(&Vec::from_iter(header.split(',')), self.rows.iter().map(line))
    }

    pub fn svg(&self) -> anyhow::Result<String> {
        let floor = match self.floor_s {
            Some(_) => "Green: the floor of delay, on the motion of seed 1.",
            None => "No bound holds here.",
        };
        let key = format!("{}; 95% intervals. Orange: the front. {floor}", self.scale);
        let height = LEAST_HEIGHT.max(ROW * (self.rows.len() as i32 + 2));
        plot::titled(WIDTH as u32, &self.title, &key, height as u32, |area| {
            self.draw_plot(&area.clone().shrink((0, 0), (PLOT_WIDTH, height)))?;
            self.draw_list(area)
        })
    }

    fn colour(&self, row: &Standing) -> RGBColor {
        COLOURS[if self.is_on_front(row) { 3 } else { 0 }]
    }

    fn draw_plot(&self, area: &Area) -> anyhow::Result<()> {
        let margin = |row: &Standing| 1e3 * row.delay_s.margin.unwrap_or(0.0);
        let x = plot::padded(self.rows.iter().map(|it| it.place().0));
        let y = plot::padded(self.rows.iter().map(|it| it.place().1 + margin(it)).chain([0.0]));
        let mut axes = ChartBuilder::on(area)
            .margin(8)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(x.clone(), 0.0..y.end)?;
        let mut mesh = plot::mesh(&mut axes);
        mesh.x_labels(7).y_labels(8).x_desc("airtime (s)").y_desc("mean delay (ms)").draw()?;
        let floor = self.floor_s.into_iter().flat_map(|it| [x.start, x.end].map(|x| (x, 1e3 * it)));
        axes.draw_series(LineSeries::new(floor, COLOURS[2].stroke_width(2)))?;
        let front = self.rows.iter().filter(|it| self.is_on_front(it)).map(Standing::place);
        axes.draw_series(LineSeries::new(front, COLOURS[3].stroke_width(2)))?;
        // The best lie on top.
        for row in self.rows.iter().rev() {
            let ((x, y), colour) = (row.place(), self.colour(row));
            let ends = [(x, (y - margin(row)).max(0.0)), (x, y + margin(row))];
            axes.draw_series([PathElement::new(ends, colour)])?;
            axes.draw_series([Circle::new((x, y), RADIUS, colour.filled())])?;
        }
        let dots = Vec::from_iter(self.rows.iter().map(|it| axes.backend_coord(&it.place())));
        for ((rank, row), offset) in (1..).zip(&self.rows).zip(number_offsets(&dots)) {
            let style = font(14).pos(Pos::new(HPos::Center, VPos::Center));
            let number = offset.map(|it| Text::new(format!("{rank}"), it, style));
            axes.draw_series(number.map(|it| EmptyElement::at(row.place()) + it))?;
        }
        Ok(())
    }

    fn draw_list(&self, area: &Area) -> anyhow::Result<()> {
        let header = ["", "policy", "delay (ms)", "airtime (s)", "delivery"].map(String::from);
        let lines = (1..).zip(&self.rows).map(|(rank, row)| {
            let (airtime, delay) = row.place();
            let texts = [
                format!("{rank}"),
                printable(&row.label),
                format!("{delay:.1}"),
                format!("{airtime:.1}"),
                format!("{:.3}", row.delivery.mean),
            ];
            (texts, if self.is_on_front(row) { self.colour(row) } else { BLACK })
        });
        let columns = [22, 30, 350, 435, 505].map(|x| PLOT_WIDTH + x);
        for (line, (texts, colour)) in (0..).zip([(header, BLACK)].into_iter().chain(lines)) {
            for (column, (text, x)) in texts.iter().zip(columns).enumerate() {
                let side = if column == 1 { HPos::Left } else { HPos::Right };
                let style = font(15).color(&colour).pos(Pos::new(side, VPos::Top));
                area.draw_text(text, &style, (x, 8 + ROW * line))?;
            }
        }
        Ok(())
    }
}

/// Where each dot's number goes: nearer to that dot than to any other, and over no dot or earlier
/// number. A dot inside a crowd has no such place.
fn number_offsets(dots: &[Pixel]) -> Vec<Option<Pixel>> {
    let mut numbers: Vec<Pixel> = Vec::new();
    let place = |dot: &Pixel| {
        let offset = OFFSETS.into_iter().find(|offset| {
            let gap =
                |to: &Pixel| ((dot.0 + offset.0 - to.0).abs(), (dot.1 + offset.1 - to.1).abs());
            let is_clear = |(x, y): Pixel| {
                (x > NUMBER.0 / 2 + RADIUS || y > NUMBER.1 / 2 + RADIUS)
                    && x * x + y * y > offset.0.pow(2) + offset.1.pow(2)
            };
            dots.iter().all(|it| it == dot || is_clear(gap(it)))
                && numbers.iter().map(gap).all(|(x, y)| x > NUMBER.0 || y > NUMBER.1)
        })?;
        numbers.push((dot.0 + offset.0, dot.1 + offset.1));
        Some(offset)
    };
    dots.iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_stands_beside_its_own_dot_or_nowhere() {
        // The second dot lies where the first one's number would.
        assert_eq!(number_offsets(&[(0, 0), (8, -8)]), [Some((11, 10)), Some((11, -10))]);
        let ringed = [(0, 0), (6, 6), (6, -6), (-6, 6), (-6, -6)];
        let offsets = number_offsets(&ringed);
        assert!(offsets[0].is_none() && offsets[1..].iter().all(Option::is_some), "{offsets:?}");
    }
}
