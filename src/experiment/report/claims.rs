//! A paper's claims and their verdicts, as a section of the page and as `claims.csv`.

use super::html::{cells, element, folded, table};
use crate::experiment::results::rows;
use crate::experiment::results::verdict::{self, Finding};

const SHOWN: [&str; 10] = [
    "figure",
    "claim",
    "at",
    "paper",
    "measured",
    "95% interval",
    "verdict",
    "delivery",
    "seeds",
    "scale",
];
const SAVED: [&str; 12] = [
    "paper", "figure", "headline", "claim", "at", "stated", "measured", "interval", "verdict",
    "delivery", "seeds", "scale",
];

pub fn figure_name(number: &str) -> String {
    match number.strip_prefix("table") {
        Some(number) => format!("Table {number}"),
        None if number.starts_with(|it: char| it.is_ascii_digit()) => format!("Figure {number}"),
        None => String::new(),
    }
}

pub fn section(findings: &[Finding]) -> String {
    if findings.is_empty() {
        return String::new();
    }
    let mut html = format!("<h3>Claims</h3>{}", element("p", &verdict::tally(findings)));
    let (headline, others): (Vec<_>, Vec<_>) = findings.iter().partition(|it| it.headline);
    let (has_headline, count) = (!headline.is_empty(), others.len());
    let [headline, others] =
        [headline, others].map(|it| table(SHOWN, it.into_iter().flat_map(shown_rows)));
    html += if has_headline { &headline } else { &others };
    if has_headline && count > 0 {
        html += &folded(&format!("The other {count} claims"), &others);
    }
    html
}

/// A confirmation's row stands under its claim's, and repeats only what differs.
fn shown_rows(own: &Finding) -> Vec<String> {
    let row = |it: &Finding, leading: [&str; 4]| {
        let (verdict, seeds) = (it.verdict.to_string(), it.seeds.to_string());
        format!(
            "{}{}<td class=\"verdict {}\">{verdict}</td>{}",
            cells("td", leading),
            cells("td", [&it.measured, &it.interval]),
            verdict.replace(' ', "-"),
            cells("td", [&it.delivery, &seeds, &it.scale])
        )
    };
    let name = figure_name(&own.figure);
    let figure = if name.is_empty() { &own.figure } else { &name };
    let again = own.confirmation.as_deref().map(|it| {
        let claim = if it.claim == own.claim { "the same" } else { &it.claim };
        let at = if it.at == own.at { "" } else { &it.at };
        row(it, ["", &format!("↳ on the reference: {claim}"), at, ""])
    });
    [row(own, [figure, &own.claim, &own.at, &own.paper])].into_iter().chain(again).collect()
}

/// Each finding comes with its part's name. A confirmation adds columns, so that a claim has one row.
pub fn csv(findings: &[(&String, &Finding)]) -> anyhow::Result<Vec<u8>> {
    let is_confirmed = findings.iter().any(|(_, it)| it.confirmation.is_some());
    let repeated = &SAVED[if is_confirmed { 3 } else { SAVED.len() }..];
    let row = |(paper, it): &(&String, &Finding)| {
        let mut row = saved_row(paper, it);
        let again = it.confirmation.as_ref().map(|it| saved_row(paper, it));
        row.extend(again.into_iter().flatten().skip(SAVED.len() - repeated.len()));
        row.resize(SAVED.len() + repeated.len(), String::new());
        row
    };
    let repeated: Vec<String> = repeated.iter().map(|it| format!("reference_{it}")).collect();
    let header: Vec<&str> = SAVED.into_iter().chain(repeated.iter().map(String::as_str)).collect();
    rows::to_csv(&header, findings.iter().map(row))
}

fn saved_row(paper: &String, it: &Finding) -> Vec<String> {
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
