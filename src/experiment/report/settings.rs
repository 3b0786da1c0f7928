//! The tables and the plot of a search among settings, and of a claim's spread over them.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::html::printable;
use super::plot::{self, COLOURS, font};
use crate::experiment::results::plain;
use crate::experiment::results::settings::{Settings, Spread};

const STRIP: u32 = 460;
const ROW: u32 = 30;

/// A header, and the rows under it.
pub type Table = (Vec<String>, Vec<Vec<String>>);

/// The paper's row, and then each setting's, the nearest first.
pub fn fit_table(settings: &Settings) -> Table {
    let (fits, statements) = (settings.fits(), &settings.statements);
    let keys: Vec<String> =
        fits.first().map(|it| it.at.keys().cloned().collect()).unwrap_or_default();
    let labels = statements.iter().map(|it| it.label());
    let header = ["distance".to_owned()].into_iter().chain(labels).chain(keys.clone());
    let stated = statements.iter().map(|it| it.paper()).chain(keys.iter().map(|_| String::new()));
    let mut rows = vec![["the paper".to_owned()].into_iter().chain(stated).collect()];
    for fit in &fits {
        let ours = statements.iter().zip(&fit.ours).map(|(it, ours)| it.show(*ours));
        let distance = [format!("{:.3}", fit.distance)].into_iter();
        rows.push(distance.chain(ours).chain(fit.at.values().map(plain)).collect());
    }
    (header.collect(), rows)
}

pub fn spread_table(spreads: &[Spread]) -> Table {
    let header = "claim,paper,median,5th percentile,95th percentile,on the paper's side,moved most by,settings";
    let row = |it: &Spread| {
        let [median, low, high] = [50.0, 5.0, 95.0].map(|at| format!("{:+.1}%", it.percentile(at)));
        let mover = it.mover.as_ref().map(|(key, share)| format!("{key} ({:.0}%)", 100.0 * share));
        let side = format!("{:.0}%", 100.0 * it.share_on_papers_side());
        let (paper, count) = (it.paper.to_string(), it.changes.len().to_string());
        vec![it.label.clone(), paper, median, low, high, side, mover.unwrap_or("-".into()), count]
    };
    (header.split(',').map(String::from).collect(), spreads.iter().map(row).collect())
}

/// A strip for each claim, the first on top.
pub fn spread_svg(spreads: &[Spread], title: &str, scale: &str) -> anyhow::Result<String> {
    let key = "Dots: settings. Bar: 5th to 95th percentile, with the median. Orange: the paper.";
    let count = spreads.len();
    let labels = plot::widest(spreads.iter().map(|it| it.label.as_str())) as u32 + 20;
    let (scale, height) = (format!("{scale}. {key}"), ROW * count as u32 + 56);
    plot::titled(labels + STRIP, title, &scale, height, |area| {
        let all = spreads.iter().flat_map(|it| it.changes.iter().copied().chain(it.paper.ends()));
        let mut axes = ChartBuilder::on(area)
            .margin_left(labels)
            .margin_right(20)
            .x_label_area_size(44)
            .build_cartesian_2d(plot::padded(all.chain([0.0])), count as f64..0.0)?;
        plot::mesh(&mut axes).disable_y_mesh().x_labels(9).x_desc("change (%)").draw()?;
        axes.draw_series(LineSeries::new([(0.0, 0.0), (0.0, count as f64)], BLACK))?;
        for (row, spread) in (0..).zip(spreads) {
            let y = f64::from(row) + 0.5;
            // By the golden ratio, so that neighbours do not hide each other.
            let shift = |place: u32| ((f64::from(place) * 0.618).fract() - 0.5) * 0.6;
            let dots = (0..).zip(&spread.changes).map(|(place, x)| (*x, y + shift(place)));
            axes.draw_series(dots.map(|at| Circle::new(at, 2, COLOURS[0].mix(0.4).filled())))?;
            let [low, median, high] = [5.0, 50.0, 95.0].map(|it| spread.percentile(it));
            let lines = [[(low, y), (high, y)], [(median, y - 0.3), (median, y + 0.3)]];
            axes.draw_series(lines.map(|it| PathElement::new(it, BLACK.stroke_width(2))))?;
            let [from, to] = spread.paper.ends();
            let range = [(from, y - 0.3), (to, y + 0.3)];
            axes.draw_series([Rectangle::new(range, COLOURS[1].mix(0.5).filled())])?;
            // Most claims are one number, and SVG shows no rectangle without a width.
            let ends = [from, to].map(|x| [(x, y - 0.3), (x, y + 0.3)]);
            axes.draw_series(ends.map(|it| PathElement::new(it, COLOURS[1].stroke_width(3))))?;
            let style = font(15).pos(Pos::new(HPos::Right, VPos::Center));
            let at = (labels as i32 - 8, axes.backend_coord(&(0.0, y)).1 - area.get_base_pixel().1);
            area.draw_text(&printable(&spread.label), &style, at)?;
        }
        Ok(())
    })
}
