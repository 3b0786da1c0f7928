//! A scenario's map as SVG, and the replay that plays on it.

use std::fmt::Write;

use serde_json::json;

use super::html::{element, escape, wrap};
use crate::experiment::Film;

const WIDTH: f64 = 1000.0;
const MOST_HEIGHT: f64 = 680.0;
const EDGE: f64 = 16.0;
const SCALE_BAR: f64 = 36.0;
const LINE: f64 = 16.0;
const LINE_CHARACTERS: usize = 130;

/// From metres to the picture, with north up.
pub struct Map<'a> {
    film: &'a Film,
    west_m: f64,
    north_m: f64,
    per_metre: f64,
    height: f64,
}

impl<'a> Map<'a> {
    pub fn new(film: &'a Film) -> Self {
        let cell = film.cell_m as f64;
        let cells = film.visits.iter().map(|it| [it[0] as f64 * cell, it[1] as f64 * cell, cell]);
        let discs: Vec<_> =
            cells.chain(film.rsus.iter().map(|it| it.map(|it| it as f64))).collect();
        let span = |axis: usize| {
            let low = discs.iter().map(|it| it[axis] - it[2]).reduce(f64::min).unwrap_or(0.0);
            (low, discs.iter().map(|it| it[axis] + it[2]).fold(low + 1.0, f64::max))
        };
        let ((west, east), (south, north_m)) = (span(0), span(1));
        let per_metre = ((WIDTH - 2.0 * EDGE) / (east - west)).min(MOST_HEIGHT / (north_m - south));
        let west_m = west.midpoint(east) - WIDTH / 2.0 / per_metre;
        Self {
            film,
            west_m,
            north_m,
            per_metre,
            height: (north_m - south) * per_metre + 2.0 * EDGE,
        }
    }

    fn place(&self, x_m: f64, y_m: f64) -> (f64, f64) {
        ((x_m - self.west_m) * self.per_metre, EDGE + (self.north_m - y_m) * self.per_metre)
    }

    pub fn svg(&self, caption: &str) -> Result<String, std::fmt::Error> {
        let caption = wrap(caption, LINE_CHARACTERS);
        let height = (self.height + SCALE_BAR + LINE * caption.len() as f64).ceil();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" \
             font-family=\"sans-serif\" font-size=\"13\"><rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>"
        );
        self.draw_visits(&mut svg)?;
        for [x, y, range] in self.film.rsus.iter().map(|it| it.map(|it| it as f64)) {
            let ((x, y), radius) = (self.place(x, y), range * self.per_metre);
            write!(
                svg,
                "<circle class=\"range\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"#009e73\" \
                 fill-opacity=\".06\" stroke=\"#009e73\" stroke-opacity=\".6\"/>\
                 <path d=\"M{x:.1} {y:.1}m0-8l7 13h-14z\" fill=\"#009e73\"/>"
            )?;
        }
        // The longest of 1, 2 or 5 times a power of ten that fits a fifth of the width.
        let most_m = WIDTH / 5.0 / self.per_metre;
        let bars = [5.0, 2.0, 1.0].map(|it| it * 10_f64.powf(most_m.log10().floor()));
        let bar_m = bars.into_iter().find(|it| *it <= most_m).unwrap_or(most_m);
        let (y, length) = (self.height + 12.0, bar_m * self.per_metre);
        let rsus =
            if self.film.rsus.is_empty() { "" } else { "Triangles: RSUs, with their ranges. " };
        write!(
            svg,
            "<path d=\"M{EDGE} {y}v5h{length:.1}v-5\" fill=\"none\" stroke=\"#000\"/>\
             <text x=\"{:.1}\" y=\"{}\">{bar_m} m. {rsus}Grey: vehicles' time in a cell, on a log scale.</text>",
            EDGE + length + 8.0,
            y + 6.0,
        )?;
        for (row, line) in (0..).zip(&caption) {
            let y = y + 28.0 + LINE * f64::from(row);
            write!(svg, "<text x=\"{EDGE}\" y=\"{y}\">{}</text>", escape(line))?;
        }
        Ok(svg + "<g class=\"vehicles\"/></svg>")
    }

    /// One path for each of eight shades.
    fn draw_visits(&self, svg: &mut String) -> std::fmt::Result {
        let Film { visits, cell_m, .. } = self.film;
        let most = visits.iter().map(|it| it[2]).max().unwrap_or(1) as f64;
        let (cell, mut shades) = (*cell_m as f64, [const { String::new() }; 8]);
        let side = cell * self.per_metre;
        for [column, row, count] in visits.iter().map(|it| it.map(|it| it as f64)) {
            let (x, y) = self.place((column - 0.5) * cell, (row + 0.5) * cell);
            let shade = ((count.ln_1p() / most.ln_1p() * 8.0) as usize).min(7);
            write!(shades[shade], "M{x:.1} {y:.1}h{side:.1}v{side:.1}h-{side:.1}z")?;
        }
        (1..).zip(shades).try_for_each(|(shade, path)| {
            write!(svg, "<path d=\"{path}\" fill-opacity=\"{:.2}\"/>", f64::from(shade) * 0.045)
        })
    }

    /// The map with its controls. `replay.js` reads the frames from the `data-films` attribute.
    pub fn replay(&self, svg: &str, films: &[(String, Film)]) -> String {
        let frames: Vec<_> = films.iter().map(|(_, film)| &film.frames).collect();
        let (left, top) = self.place(0.0, 0.0);
        let data = json!({ "left": left, "top": top, "perMetre": self.per_metre, "films": frames });
        let options: String = films.iter().map(|(label, _)| element("option", label)).collect();
        format!(
            "<div class=\"replay\" data-films=\"{}\">{svg}<div class=\"controls\">\
             <select aria-label=\"policy\">{options}</select><button type=\"button\">Play</button>\
             <input type=\"range\" min=\"0\" value=\"0\" aria-label=\"time\"><output></output></div>\
             <p class=\"quiet\">Orange squares are cluster heads, blue dots their members, joined to \
             them by lines, and hollow dots vehicles in no cluster. Scroll with Ctrl held to zoom, and drag to pan.</p></div>\n",
            escape(&data.to_string())
        )
    }
}
