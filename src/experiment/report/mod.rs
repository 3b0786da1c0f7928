//! Writes a result folder's `index.html`, its tables and its figures from its records.

mod chart;
mod claims;
mod confirmation;
mod figures;
mod front;
mod html;
mod map;
mod page;
mod plot;
mod settings;

use super::results::confirmation::compare;
use super::results::{Part, Results, Writer, rows, verdict};

pub fn write(writer: &Writer) -> anyhow::Result<Results> {
    let folder = &writer.folder;
    let results = Results::read(folder)?;
    folder.write("runs.csv", &rows::runs_csv(&results)?)?;
    let parts = &results.manifest.parts;
    let findings: Vec<_> = parts.iter().map(|it| verdict::findings(it, &results.records)).collect();
    if findings.iter().any(|it| !it.is_empty()) {
        folder.write("claims.csv", &claims::csv(&named(parts, &findings))?)?;
    }
    let comparisons: Vec<_> = parts.iter().map(|it| compare(it, &results.records)).collect();
    match comparisons.iter().any(|it| !it.is_empty()) {
        true => {
            folder.write("confirmation.csv", &confirmation::csv(&named(parts, &comparisons))?)?
        }
        // An earlier command's would pass for this one's.
        false => _ = std::fs::remove_file(folder.path().join("confirmation.csv")),
    }
    let page = page::render(folder, &results, &findings, &comparisons)?;
    for (name, bytes) in &page.files {
        folder.write(&format!("figures/{name}"), bytes)?;
    }
    folder.remove_figures_but(&page.files.iter().map(|(name, _)| name.as_str()).collect());
    folder.write("index.html", page.html.as_bytes())?;
    Ok(results)
}

/// Each part's items, with its name.
fn named<'a, T>(parts: &'a [Part], items: &'a [Vec<T>]) -> Vec<(&'a String, &'a T)> {
    let each = parts.iter().zip(items);
    each.flat_map(|(part, items)| items.iter().map(|it| (&part.name, it))).collect()
}
