//! Lays out `index.html`, which needs no other file and no network.

use std::collections::{BTreeMap, BTreeSet};

use super::html::{self, cells, element, escape, folded, table, warning};
use super::map::Map;
use super::{claims, confirmation, figures, front, plot, settings};
use crate::experiment::Film;
use crate::experiment::results::confirmation::Comparison;
use crate::experiment::results::metric::Metric;
use crate::experiment::results::settings::Settings;
use crate::experiment::results::verdict::Finding;
use crate::experiment::results::{Cell, Figure, Folder, Grid, Part, Records, Results, View};
use crate::experiment::results::{describe, joined, plain, rows, warnings};

const MOST_MISSING_SHOWN: usize = 100;
const MOST_SETTINGS_SHOWN: usize = 10;

#[derive(Default)]
pub struct Page {
    pub html: String,
    /// The contents of `figures/`, by name.
    pub files: Vec<(String, Vec<u8>)>,
    names: BTreeMap<String, usize>,
}

/// `findings` and `comparisons` have those of each part.
pub fn render(
    folder: &Folder,
    results: &Results,
    findings: &[Vec<Finding>],
    comparisons: &[Vec<Comparison>],
) -> anyhow::Result<Page> {
    let parts = &results.manifest.parts;
    let mut page = Page::default();
    page.open(results);
    for ((part, findings), comparisons) in parts.iter().zip(findings).zip(comparisons) {
        page.html += &format!("<h2 id=\"{}\">{}</h2>\n", part.name, escape(&part.title));
        page.introduce(part, &results.records);
        page.html += &claims::section(findings);
        page.html.extend(comparisons.iter().map(confirmation::section));
        for figure in part.figures.iter().filter(|figure| figure.view != View::Map) {
            let Some(grid) = part.grid(&figure.grid) else { continue };
            page.html += &element("h3", &heading(figure));
            let draw = match figure.view {
                View::Table => Page::table,
                View::Fit | View::Spread => Page::settings,
                View::Front => Page::fronts,
                _ => Page::charts,
            };
            draw(&mut page, part, figure, grid, &results.records)?;
        }
        page.maps(part, folder)?;
        page.conclude(part, &results.records);
    }
    page.html += concat!("<script>", include_str!("replay.js"), "</script></body></html>\n");
    Ok(page)
}

fn heading(figure: &Figure) -> String {
    match joined(&[&claims::figure_name(&figure.number), &figure.title], ". ") {
        named if !named.is_empty() => named,
        _ if figure.view == View::Table => "Means".into(),
        _ => "Plots".into(),
    }
}

impl Page {
    fn open(&mut self, Results { manifest, missing, .. }: &Results) {
        self.html += concat!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">",
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
            "<link rel=\"icon\" href=\"data:,\"><title>roadcache results</title><style>",
            include_str!("style.css"),
            "</style></head><body>\n<h1>roadcache results</h1>\n<nav>"
        );
        for part in &manifest.parts {
            self.html += &format!("<a href=\"#{0}\">{0}</a> ", part.name);
        }
        let versions: Vec<_> =
            manifest.versions.iter().map(|(it, version)| format!("{it} {version}")).collect();
        self.html += &format!(
            "<a href=\"runs.csv\">runs.csv</a></nav>\n<p class=\"quiet\">Run by {}. Intervals are 95%, by \
             Student's t over seeds. Delay and hops count satisfied requests only.</p>\n",
            escape(&versions.join(" and "))
        );
        if manifest.builds.len() > 1 {
            let count = manifest.builds.len();
            self.html += &warning(&format!(
                "{count} different builds of this version have run in this folder."
            ));
        }
        if !missing.is_empty() {
            self.html += &warning(&format!(
                "{} runs are missing, so some means rest on fewer seeds than their scale says. \
                 The command below each part makes them.",
                missing.len()
            ));
            let mut missing: Vec<_> = missing.values().collect();
            missing.sort_by_key(|(_, why)| why == Results::NOT_RUN);
            let rows =
                missing.iter().take(MOST_MISSING_SHOWN).map(|(run, why)| cells("td", [run, why]));
            self.html += &folded("The first of the missing runs", &table(["run", "why"], rows));
        }
    }

    fn introduce(&mut self, part: &Part, records: &Records) {
        self.html += &element("p", &part.citation);
        if let Some(grid) = part.grids.first() {
            let again = part.confirmations.first().map(Grid::host);
            let again = again.map(|host| format!(", except where host {host} is named"));
            let text = format!("Results are of host {}{}.", grid.host(), again.unwrap_or_default());
            self.html += &element("p", &text);
        }
        let mut scales = part.grids.iter().map(|grid| &grid.scale);
        if scales.any(|scale| scale.contains("REDUCED")) {
            self.html += &warning(
                "Reduced by --quick. Runs are short and seeds few, so many caches never fill. This \
                 shows that the experiment works, and is no test of a paper's claims.",
            );
        }
        let of_grid =
            |it: &Grid| warnings::of(it, records, if part.is_paper() { &it.name } else { "" });
        let texts: Vec<String> = part.grids.iter().flat_map(of_grid).collect();
        self.html += &html::warnings(&texts);
    }

    /// Keeps a figure's files, such as `cscoc-4-2.svg`, and returns the links to them.
    fn keep(&mut self, part: &Part, number: &str, files: Vec<(&str, Vec<u8>)>) -> String {
        let stem = joined(&[&part.name, number], "-");
        let count = self.names.entry(stem.clone()).and_modify(|it| *it += 1).or_insert(1);
        let mut links = String::new();
        for (kind, bytes) in files {
            let name = format!("{stem}-{count}.{kind}");
            links += &format!("<a href=\"figures/{name}\">{}</a> ", kind.to_uppercase());
            self.files.push((name, bytes));
        }
        links
    }

    fn charts(
        &mut self,
        part: &Part,
        figure: &Figure,
        grid: &Grid,
        records: &Records,
    ) -> anyhow::Result<()> {
        let (charts, left_out) = figures::charts(figure, grid, records);
        self.html += "<div class=\"charts\">\n";
        for chart in &charts {
            let svg = plot::svg(chart)?;
            let links = self.keep(
                part,
                &figure.number,
                vec![("svg", svg.clone().into()), ("csv", chart.csv()?)],
            );
            self.html += &format!("<figure>{svg}<figcaption>{links}</figcaption></figure>\n");
        }
        self.html += "</div>\n";
        if charts.is_empty() {
            self.html += &warning("No finished run has a value for this figure.");
        }
        if left_out > 0 {
            self.html += &warning(&format!(
                "{left_out} further sets of charts are not drawn. The table has their points."
            ));
        }
        Ok(())
    }

    fn fronts(
        &mut self,
        part: &Part,
        figure: &Figure,
        grid: &Grid,
        records: &Records,
    ) -> anyhow::Result<()> {
        for standings in front::standings(figure, grid, records) {
            let svg = standings.svg()?;
            let files = vec![("svg", svg.clone().into()), ("csv", standings.csv()?)];
            let links = self.keep(part, &figure.number, files);
            self.html += &format!("<figure>{svg}<figcaption>{links}</figcaption></figure>\n");
        }
        Ok(())
    }

    fn table(
        &mut self,
        part: &Part,
        figure: &Figure,
        grid: &Grid,
        records: &Records,
    ) -> anyhow::Result<()> {
        let metrics: Vec<Metric> = figure.metrics.iter().map(|path| Metric::of(path)).collect();
        let keys: Vec<String> = grid.axes.concat();
        let (mut shown, mut saved) = (Vec::new(), Vec::new());
        for cell in grid.cells.iter().filter(|cell| figure.shows(cell)) {
            let values = keys.iter().map(|key| cell.at.get(key).cloned().unwrap_or_default());
            let values: Vec<_> = values.chain([cell.label().into()]).collect();
            let mut html = cells("td", values.iter().map(plain));
            let mut csv: Vec<String> =
                values.iter().map(|it| it.as_str().map_or(it.to_string(), rows::text)).collect();
            let counts =
                metrics.iter().filter_map(|it| Some(records.estimate(grid, cell, it.path)?.1));
            let seeds = counts.min().unwrap_or(0).to_string();
            for metric in &metrics {
                let found = records.estimate(grid, cell, metric.path).map(|it| it.0);
                let absent = if cell.not_applicable.is_some() { "not applicable" } else { "-" };
                html += &element(
                    "td",
                    &found.map_or(absent.into(), |it| metric.show(it.mean, it.margin)),
                );
                let numbers = [found.map(|it| it.mean), found.and_then(|it| it.margin)];
                csv.extend(numbers.map(|it| rows::number(it.map(|it| it * metric.factor))));
            }
            shown.push(html + &element("td", &seeds));
            csv.extend([seeds, rows::text(cell.not_applicable.as_ref().unwrap_or(&grid.scale))]);
            saved.push(csv);
        }
        let leading = || keys.iter().cloned().chain(["policy".to_owned()]);
        let with_margins =
            metrics.iter().flat_map(|it| [it.label(), format!("{} margin_95", it.name)]);
        let header: Vec<String> =
            leading().chain(with_margins).chain(["seeds", "scale"].map(String::from)).collect();
        let csv = rows::to_csv(&header.iter().map(String::as_str).collect::<Vec<_>>(), saved)?;
        let links = self.keep(part, &figure.number, vec![("csv", csv)]);
        self.html += &table(
            leading().chain(metrics.iter().map(Metric::label)).chain(["seeds".into()]),
            shown,
        );
        self.html += &format!(
            "<p class=\"quiet\">{}, {}. {links}</p>\n",
            escape(&grid.scenario),
            escape(&grid.scale)
        );
        Ok(())
    }

    fn settings(
        &mut self,
        part: &Part,
        figure: &Figure,
        grid: &Grid,
        records: &Records,
    ) -> anyhow::Result<()> {
        let found = Settings::new(figure, grid, records);
        let (mut files, mut shown) = (Vec::new(), 1 + MOST_SETTINGS_SHOWN);
        let (header, lines) = match figure.view {
            View::Spread => {
                let spreads = found.spreads(&figure.claimants);
                if let Some(count) = spreads.iter().map(|it| it.changes.len()).max() {
                    let title = format!("{}: {count} settings of the open values", part.title);
                    let svg =
                        settings::spread_svg(&spreads, &title, &format!("Each is {}", grid.scale))?;
                    self.html += &format!("<figure>{svg}</figure>\n");
                    files.push(("svg", svg.into()));
                }
                shown = spreads.len();
                settings::spread_table(&spreads)
            }
            _ => settings::fit_table(&found),
        };
        self.html += &table(&header, lines.iter().take(shown).map(|it| cells("td", it)));
        let saved = lines
            .iter()
            .map(|line| line.iter().chain([&grid.scale]).map(|it| rows::text(it)).collect());
        let header: Vec<&str> = header.iter().map(String::as_str).chain(["scale"]).collect();
        files.push(("csv", rows::to_csv(&header, saved)?));
        let links = self.keep(part, &figure.number, files);
        self.html +=
            &format!("<p class=\"quiet\">Each setting is {}. {links}</p>\n", escape(&grid.scale));
        Ok(())
    }

    /// One for each scenario of which a run was filmed.
    fn maps(&mut self, part: &Part, folder: &Folder) -> anyhow::Result<()> {
        let named = part.figures.iter().find(|figure| figure.view == View::Map);
        let mut drawn = BTreeSet::new();
        for grid in &part.grids {
            if drawn.contains(&grid.scenario) {
                continue;
            }
            let mut films: Vec<(&Cell, Film)> = Vec::new();
            for (cell, run) in grid.runs().take_while(|(_, run)| run.seed == grid.seeds.start) {
                match folder.film(&run) {
                    Ok(film) => films.extend(film.map(|film| (cell, film))),
                    Err(damage) => {
                        self.html += &warning(&format!("A replay is left out: {damage}"))
                    }
                }
            }
            let Some(at) = films.first().map(|(cell, _)| cell.at.clone()) else { continue };
            drawn.insert(&grid.scenario);
            films.retain(|(cell, _)| cell.at == at);
            let has_heads =
                |film: &Film| film.frames.iter().flat_map(|it| &it.vehicles).any(|it| it[3] >= 0);
            films.sort_by_key(|(_, film)| !has_heads(film));
            let films: Vec<_> =
                films.into_iter().map(|(cell, film)| (cell.label(), film)).collect();
            let seed = format!("seed {} of {}", grid.seeds.start, grid.scale);
            let map = Map::new(&films[0].1);
            let svg = map.svg(&joined(&[&grid.scenario, &describe(&at), &seed], ", "))?;
            let links = self.keep(part, "map", vec![("svg", svg.clone().into())]);
            self.html += &element(
                "h3",
                &named.map_or(format!("Map and replay of {}", grid.scenario), heading),
            );
            self.html += &format!("{}<p class=\"quiet\">{links}</p>\n", map.replay(&svg, &films));
        }
        if let Some(figure) = named.filter(|_| drawn.is_empty()) {
            self.html += &element("h3", &heading(figure));
            self.html += &warning(&format!(
                "This map is drawn from a filmed run, and `replays/` has none of it. To draw it, give \
                 the command below with `--figure {} --runs 1` and a new `--out`.",
                figure.number
            ));
        }
        Ok(())
    }

    fn conclude(&mut self, part: &Part, records: &Records) {
        let notes = part.grids.iter().flat_map(|grid| records.script_notes(grid));
        let remarks = cells("li", part.remarks.iter().cloned().chain(notes));
        self.html += &format!("<h3>Assumptions</h3><ul>{remarks}</ul>\n");
        let rows =
            part.assumptions.iter().map(|it| cells("td", [&it.name, &it.value, &it.meaning]));
        self.html +=
            &folded("The values that are ours", &table(["name", "value", "meaning"], rows));
        self.html += &format!("<h3>To make this again</h3>{}\n", element("pre", &part.command));
        if !part.source.is_empty() {
            self.html += &folded("The sweep file", &element("pre", &part.source));
        }
    }
}
