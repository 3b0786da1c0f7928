//! Draws a chart as SVG.

use std::ops::Range;

use plotters::chart::MeshStyle;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Chart, Mark, Series, Style};
use super::html::{printable, wrap};

const WIDTH: i32 = 560;
const PLOT_HEIGHT: i32 = 320;
const LINE: i32 = 17;
const INDENT: i32 = 12;
/// Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too faint
/// on white, and a grey takes its place.
pub const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(150, 150, 150),
];
/// Five, so that no pair of a colour and a mark returns within 40 series.
const MARKS: [&[(i32, i32)]; 5] = [
    &[(-4, -2), (-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -5), (5, 4), (-5, 4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(0, 5), (5, -4), (-5, -4)],
];

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Axes<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub fn font(size: i32) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", size).into_font())
}

/// About the width of the longest label in `font(15)`. The reader's own font decides the true one.
pub fn widest<'a>(labels: impl Iterator<Item = &'a str>) -> i32 {
    7 * labels.map(|it| it.chars().count()).max().unwrap_or(0) as i32
}

pub fn svg(chart: &Chart) -> anyhow::Result<String> {
    let has_margins = chart.marks().any(|mark| mark.y.margin.is_some());
    let scale = format!("{}{}", chart.scale, if has_margins { "; 95% intervals" } else { "" });
    let label = widest(chart.series.iter().map(|it| it.label.as_str()));
    let columns = ((WIDTH - 2 * INDENT) / (label + 44)).max(1);
    let height = PLOT_HEIGHT + LINE * chart.series.len().div_ceil(columns as usize) as i32 + 8;
    titled(WIDTH as u32, &chart.title, &scale, height as u32, |area| {
        draw_plot(&area.clone().shrink((0, 0), (WIDTH, PLOT_HEIGHT)), chart)?;
        for (place, series) in (0..).zip(&chart.series) {
            let x = INDENT + 12 + place % columns * ((WIDTH - 2 * INDENT) / columns);
            draw_key(area, series, (x, PLOT_HEIGHT + LINE * (place / columns) + 8))?;
        }
        Ok(())
    })
}

/// A picture with its title and its scale, and under them an area of this `height`.
pub fn titled(
    width: u32,
    title: &str,
    scale: &str,
    height: u32,
    draw: impl FnOnce(&Area) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let (title, scale) = (wrap(title, width as usize / 8), wrap(scale, width as usize * 82 / 560));
    let top = (LINE as usize * (title.len() + scale.len()) + 8) as u32;
    let mut text = String::new();
    {
        let root = SVGBackend::with_string(&mut text, (width, top + height)).into_drawing_area();
        root.fill(&WHITE)?;
        let lines = title.iter().map(|it| (it, 17)).chain(scale.iter().map(|it| (it, 14)));
        for (row, (line, size)) in (0..).zip(lines) {
            root.draw_text(line, &font(size), (INDENT, 6 + LINE * row))?;
        }
        draw(&root.clone().shrink((0, top), (width, height)))?;
        root.present()?;
    }
    Ok(text)
}

/// The grid lines, ticks and fonts that all plots share.
pub fn mesh<'a, 'b, 'c>(
    axes: &'c mut Axes<'a, 'b>,
) -> MeshStyle<'a, 'c, RangedCoordf64, RangedCoordf64, SVGBackend<'b>> {
    let mut mesh = axes.configure_mesh();
    mesh.max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .label_style(font(15))
        .axis_desc_style(font(16));
    mesh
}

fn colour(series: &Series) -> RGBColor {
    COLOURS[series.look % COLOURS.len()]
}

fn is_computed(series: &Series) -> bool {
    series.points.iter().all(|mark| mark.seeds == 0)
}

fn symbol(series: &Series) -> Polygon<(i32, i32)> {
    let corners = if is_computed(series) { &[] } else { MARKS[series.look % MARKS.len()] };
    Polygon::new(corners, colour(series).filled())
}

fn draw_key(root: &Area, series: &Series, at: (i32, i32)) -> anyhow::Result<()> {
    let line = PathElement::new([(-10, 0), (10, 0)], colour(series).stroke_width(2));
    root.draw(&(EmptyElement::at(at) + line + symbol(series)))?;
    let style = font(15).pos(Pos::new(HPos::Left, VPos::Center));
    Ok(root.draw_text(&printable(&series.label), &style, (at.0 + 16, at.1))?)
}

pub fn padded(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
    let pad = ((high - low) * 0.06).max(high.abs() * 1e-3).max(1e-9);
    low - pad..high + pad
}

fn tick(value: &f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(*value);
    if rounded.abs() < 1e-12 { "0".into() } else { rounded.to_string() }
}

/// At most so many. An axis of whole numbers gets none between them.
fn x_ticks(chart: &Chart) -> usize {
    const MOST: usize = 9;
    if chart.marks().any(|mark| mark.x.fract() != 0.0) {
        return MOST;
    }
    let span = padded(chart.marks().map(|mark| mark.x));
    ((span.end.floor() - span.start.ceil() + 1.0) as usize).clamp(1, MOST)
}

fn draw_plot(area: &Area, chart: &Chart) -> anyhow::Result<()> {
    let ends = |Mark { y, .. }: &Mark| [-1.0, 1.0].map(|it| y.mean + it * y.margin.unwrap_or(0.0));
    let is_bars = chart.style == Style::Bars;
    let mut y = padded(chart.marks().flat_map(ends).chain(is_bars.then_some(0.0)));
    // No metric is negative, though an interval from few seeds may reach there.
    y.start = y.start.max(0.0);
    y.end = if y.end < 1e-8 { 1.0 } else { y.end };
    let count = chart.categories.len();
    let x = if is_bars { -0.5..count as f64 - 0.5 } else { padded(chart.marks().map(|it| it.x)) };
    let mut axes = ChartBuilder::on(area)
        .margin(8)
        .margin_right(20)
        .x_label_area_size(44)
        .y_label_area_size(68)
        .build_cartesian_2d(x, y)?;
    let category = |x: &f64| match chart.categories.get(x.round() as usize) {
        Some(name) if (x - x.round()).abs() < 1e-6 => printable(name),
        _ => String::new(),
    };
    mesh(&mut axes)
        .disable_x_mesh()
        .x_labels(if is_bars { count + 1 } else { x_ticks(chart) })
        .y_labels(8)
        .x_label_formatter(if is_bars { &category } else { &tick })
        .x_desc(printable(&chart.x_label))
        .y_desc(printable(&chart.y_label))
        .draw()?;
    let width = 0.8 / chart.series.len() as f64;
    for (place, series) in chart.series.iter().enumerate() {
        let shift = if is_bars { width * (place as f64 + 0.5) - 0.4 } else { 0.0 };
        draw_series(&mut axes, chart.style, series, shift, width)?;
    }
    Ok(())
}

fn draw_series(
    axes: &mut Axes,
    style: Style,
    series: &Series,
    shift: f64,
    width: f64,
) -> anyhow::Result<()> {
    let colour = colour(series);
    let places = || series.points.iter().map(|mark| (mark.x + shift, mark.y.mean));
    match style {
        Style::Lines => drop(axes.draw_series(LineSeries::new(places(), colour.stroke_width(2)))?),
        Style::Bars => {
            let bar = |(x, y)| [(x - width * 0.45, 0.0), (x + width * 0.45, y)];
            axes.draw_series(
                places().map(|it| Rectangle::new(bar(it), colour.mix(0.55).filled())),
            )?;
        }
        Style::Dots => {}
    }
    for (at, Mark { y, .. }) in places().zip(&series.points) {
        if let Some(margin) = y.margin.filter(|margin| *margin > 0.0) {
            let (low, high) = ((y.mean - margin).max(0.0), y.mean + margin);
            axes.draw_series([ErrorBar::new_vertical(
                at.0,
                low,
                y.mean,
                high,
                colour.filled(),
                6,
            )])?;
        }
        if !is_computed(series) {
            axes.draw_series([EmptyElement::at(at) + symbol(series)])?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::statistics::Estimate;

    /// The numbers written below 100, so those of the horizontal axis.
    fn ticks(places: &[f64]) -> Vec<f64> {
        let mark = |&x| Mark { x, y: Estimate { mean: 500.0, margin: None }, seeds: 1 };
        let series =
            Series { label: "a".into(), look: 0, points: places.iter().map(mark).collect() };
        let text = svg(&Chart { series: vec![series], ..Chart::default() }).unwrap();
        text.lines().filter_map(|line| line.parse().ok()).filter(|it| *it < 100.0).collect()
    }

    #[test]
    fn only_an_axis_with_fractions_has_ticks_at_fractions() {
        assert_eq!(ticks(&[1.0, 3.0, 5.0]), [1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(ticks(&[1.0, 2.0]), [1.0, 2.0]);
        assert_eq!(ticks(&[7.0]), [7.0]);
        assert!(ticks(&[0.6, 1.0]).contains(&0.8));
    }
}
