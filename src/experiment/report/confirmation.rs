//! `--confirm`'s comparison of two hosts, as a section of the page and as `confirmation.csv`.

use super::html::{cells, element, folded, table};
use crate::experiment::results::confirmation::{Comparison, Row, Tolerance};
use crate::experiment::results::rows;

const MOST_ROWS_SHOWN: usize = 20;

pub fn section(comparison: &Comparison) -> String {
    let Comparison { hosts: [own, again], title, rows, warnings } = comparison;
    let mut html = element("h3", &format!("Host {own} beside host {again}"));
    html += &element("p", &format!("Run again: {title}. {}.", comparison.summary()));
    html += &super::html::warnings(warnings);
    let skipped = usize::from(rows.iter().all(|row| row.at.is_empty()));
    let row = |row: &Row| {
        let (texts, agreement) = (row.texts(), row.agreement.label());
        let cells = cells("td", &texts[skipped..texts.len() - 1]);
        format!("{cells}<td class=\"verdict {agreement}\">{agreement}</td>")
    };
    let all = table(&comparison.header()[skipped..], rows.iter().map(row));
    html += &match rows.len() {
        ..=MOST_ROWS_SHOWN => all,
        count => folded(&format!("All {count} means"), &all),
    };
    html + "<p class=\"quiet\">Both columns are means over the same seeds, which give both hosts the same \
            motion and requests, and other random draws in the radio. \
            <a href=\"confirmation.csv\">CSV</a></p>\n"
}

/// Each comparison comes with its part's name. Values are in the record's units.
pub fn csv(all: &[(&String, &Comparison)]) -> anyhow::Result<Vec<u8>> {
    let header = "part at policy metric host mean reference reference_mean difference margin_95 \
                  tolerance is_relative seeds agreement scale";
    let line = |part: &str, comparison: &Comparison, row: &Row| {
        let (Tolerance::Share(most) | Tolerance::Points(most)) = row.tolerance;
        vec![
            rows::text(part),
            rows::text(&row.at),
            rows::text(&row.policy),
            row.metric.path.into(),
            rows::text(&comparison.hosts[0]),
            rows::number(row.means[0]),
            rows::text(&comparison.hosts[1]),
            rows::number(row.means[1]),
            rows::number(row.gap.map(|it| it.mean)),
            rows::number(row.gap.and_then(|it| it.margin)),
            most.to_string(),
            matches!(row.tolerance, Tolerance::Share(_)).to_string(),
            row.seeds.to_string(),
            row.agreement.label().into(),
            rows::text(&comparison.title),
        ]
    };
    let lines =
        all.iter().flat_map(|(part, it)| it.rows.iter().map(move |row| line(part, it, row)));
    rows::to_csv(&Vec::from_iter(header.split_whitespace()), lines)
}
