//! Writes a result folder's `index.html`, `runs.csv`, `claims.csv` and figures from its records.

mod chart;
mod figures;
mod html;
mod map;
mod page;
mod plot;

use super::results::verdict::{self, Finding};
use super::results::{Results, Writer, rows};

pub fn write(writer: &Writer) -> anyhow::Result<Results> {
    let folder = &writer.folder;
    let results = Results::read(folder)?;
    folder.write("runs.csv", &rows::runs_csv(&results)?)?;
    let parts = &results.manifest.parts;
    let findings: Vec<_> = parts.iter().map(|it| verdict::findings(it, &results.records)).collect();
    if findings.iter().any(|it| !it.is_empty()) {
        let named = parts
            .iter()
            .zip(&findings)
            .flat_map(|(part, all)| all.iter().map(|it| (&part.name, it)));
        folder.write("claims.csv", &rows::to_csv(&CLAIM_COLUMNS, named.map(claim_row))?)?;
    }
    let page = page::render(folder, &results, &findings)?;
    for (name, bytes) in &page.files {
        folder.write(&format!("figures/{name}"), bytes)?;
    }
    folder.remove_figures_but(&page.files.iter().map(|(name, _)| name.as_str()).collect());
    folder.write("index.html", page.html.as_bytes())?;
    Ok(results)
}

const CLAIM_COLUMNS: [&str; 12] = [
    "paper", "figure", "headline", "claim", "at", "stated", "measured", "interval", "verdict",
    "delivery", "seeds", "scale",
];

fn claim_row((paper, it): (&String, &Finding)) -> Vec<String> {
    let (headline, verdict, seeds) =
        (it.headline.to_string(), it.verdict.to_string(), it.seeds.to_string());
    let texts = [
        paper,
        &it.figure,
        &headline,
        &it.claim,
        &it.at,
        &it.paper,
        &it.measured,
        &it.interval,
        &verdict,
        &it.delivery,
        &seeds,
        &it.scale,
    ];
    texts.map(|text| rows::text(text)).into()
}
