//! A chart's numbers, apart from how they are drawn.

use crate::experiment::results::rows;
use crate::experiment::statistics::Estimate;

#[derive(Debug, Default)]
pub struct Chart {
    pub title: String,
    pub scale: String,
    pub x_label: String,
    pub y_label: String,
    /// The names of the places 0, 1, 2... on the horizontal axis. Empty where that holds numbers.
    pub categories: Vec<String>,
    pub style: Style,
    pub series: Vec<Series>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Lines,
    Dots,
    /// The series side by side in each category.
    Bars,
}

#[derive(Debug)]
pub struct Series {
    pub label: String,
    /// Chooses the colour and the mark, so that a policy keeps them from chart to chart.
    pub look: usize,
    pub points: Vec<Mark>,
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub x: f64,
    pub y: Estimate,
    /// 0 for a computed value.
    pub seeds: usize,
}

impl Chart {
    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series.iter().flat_map(|series| &series.points)
    }

    pub fn csv(&self) -> anyhow::Result<Vec<u8>> {
        let x = if self.x_label.is_empty() { "group" } else { &self.x_label };
        let header = ["series", x, &self.y_label, "low_95", "high_95", "seeds", "scale"];
        let row = |series: &Series, Mark { x, y, seeds }: &Mark| {
            let end = |side: f64| rows::number(y.margin.map(|margin| y.mean + side * margin));
            let x = self.categories.get(*x as usize).map_or(x.to_string(), |it| rows::text(it));
            let (label, scale) = (rows::text(&series.label), rows::text(&self.scale));
            vec![label, x, y.mean.to_string(), end(-1.0), end(1.0), seeds.to_string(), scale]
        };
        let rows =
            self.series.iter().flat_map(|it| it.points.iter().map(move |mark| row(it, mark)));
        rows::to_csv(&header, rows)
    }
}
