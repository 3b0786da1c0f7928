//! Draws a trace as SVG, so that a misread shows at a glance.

use plotters::prelude::*;

use super::Trace;
use super::extent::bounds;
use crate::model::Vec2;

/// Of the map itself, in pixels.
const WIDTH: f64 = 900.0;
const HEIGHTS: (f64, f64) = (200.0, 800.0);
const MARGIN: u32 = 32;
const LABELS: (u32, u32) = (80, 44);
const HEADING: u32 = 52;
/// Beyond these, only every so many tracks and points are drawn.
const MOST_TRACKS: usize = 2000;
const MOST_POINTS: usize = 300_000;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// North is up, and a metre is as long on both axes.
pub fn plot(trace: &Trace, sites: &[Vec2], title: &str) -> anyhow::Result<String> {
    let (min, max) = trace.bounds();
    let (min, max) = bounds(sites.iter().copied().chain([min, max]));
    let (middle, size) = ((min + max) * 0.5, (max - min) * 1.08 + Vec2::new(10.0, 10.0));
    let height = (WIDTH * size.y / size.x).clamp(HEIGHTS.0, HEIGHTS.1).round();
    let half = Vec2::new(WIDTH, height) * (0.5 * (size.x / WIDTH).max(size.y / height));

    let (fixed, moving): (Vec<_>, Vec<_>) =
        trace.vehicles.iter().partition(|it| it.track.end_s().is_infinite());
    let drawn: Vec<_> = moving.iter().step_by(moving.len().div_ceil(MOST_TRACKS).max(1)).collect();
    let points: usize = drawn.iter().map(|it| it.track.waypoints().len()).sum();
    let stride = points.div_ceil(MOST_POINTS).max(1);

    let mut svg = String::new();
    let pixels =
        (WIDTH as u32 + LABELS.0 + 2 * MARGIN, height as u32 + LABELS.1 + HEADING + MARGIN);
    let page = SVGBackend::with_string(&mut svg, pixels).into_drawing_area();
    page.fill(&WHITE)?;
    let title: String = title.chars().map(|it| if it.is_control() { ' ' } else { it }).collect();
    for (line, text) in [(10, title), (30, caption(trace, drawn.len(), moving.len(), stride))] {
        page.draw(&Text::new(text, (MARGIN as i32, line), ("sans-serif", 16)))?;
    }
    let (low, high) = (middle - half, middle + half);
    let mut chart = ChartBuilder::on(&page)
        .margin(MARGIN)
        .margin_top(HEADING)
        .y_label_area_size(LABELS.0)
        .x_label_area_size(LABELS.1)
        .build_cartesian_2d(low.x..high.x, low.y..high.y)?;
    let [x, y] = trace.projection.map_or(["x (m)".into(), "y (m)".into()], |map| {
        let Vec2 { x, y } = map.origin;
        [format!("metres east of longitude {x:.4}"), format!("metres north of latitude {y:.4}")]
    });
    let whole = |metres: &f64| format!("{}", metres.round() + 0.0);
    (chart.configure_mesh().x_desc(x).y_desc(y).label_style(("sans-serif", 15)))
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;
    let opacity = if points > 5000 { 0.35 } else { 0.9 };
    for (index, vehicle) in drawn.chunk_by(|a, b| a.id == b.id).enumerate() {
        let colour = COLOURS[index % COLOURS.len()].mix(opacity);
        for waypoints in vehicle.iter().map(|it| it.track.waypoints()) {
            let line = waypoints.iter().step_by(stride).chain(waypoints.last());
            chart.draw_series(LineSeries::new(line.map(|it| (it.at.x, it.at.y)), colour))?;
            let start = waypoints[0].at;
            chart.draw_series([Circle::new((start.x, start.y), 2, colour.filled())])?;
        }
    }
    let sites = sites.iter().copied().chain(fixed.iter().map(|it| it.track.position(0.0)));
    let sites =
        sites.take(MOST_POINTS).map(|at| TriangleMarker::new((at.x, at.y), 6, BLACK.filled()));
    chart.draw_series(sites)?;
    page.present()?;
    drop((chart, page));
    Ok(svg)
}

fn caption(trace: &Trace, drawn: usize, tracks: usize, stride: usize) -> String {
    let mut text = format!("{}, {} nodes", trace.format, trace.nodes());
    if trace.end_s().is_finite() {
        text += &format!(", {:.0} to {:.0} s", trace.start_s(), trace.end_s());
    }
    text += ". A dot starts a track, and a triangle is a site.";
    if drawn < tracks {
        text += &format!(" {drawn} of {tracks} tracks are drawn.");
    }
    if stride > 1 {
        text += &format!(" One point in {stride} is drawn.");
    }
    text
}
