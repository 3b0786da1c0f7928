//! A search among open values, a claim's spread and the league's front, from made-up records.

use roadcache::experiment::design::paper::Wishes;
use roadcache::experiment::design::{Study, Terms};
use roadcache::experiment::results::settings::Settings;
use roadcache::experiment::results::{Cell, Figure, Grid, Records, RunId};
use serde_json::{Value, json};

use crate::{Desk, read_csv};

/// The settings x = 0, 1... with the hops of the baseline `b` and of the scheme `a`.
fn grid(hops: &[(f64, f64)]) -> (Grid, Records) {
    let mut records = Records::default();
    let mut grid = Grid { seeds: 1..2, axes: vec![vec!["x".into()]], ..Grid::default() };
    for (x, (b, a)) in hops.iter().enumerate() {
        for (policy, hops) in [("b", b), ("a", a)] {
            let (id, at) = (format!("{policy}{x}"), json!({ "x": x }));
            let record = serde_json::from_value(json!({ "hops_mean": hops })).unwrap();
            records.insert(RunId { cell: id.clone(), seed: 1 }, record);
            let at = serde_json::from_value(at).unwrap();
            grid.cells.push(Cell { at, policy: policy.into(), id, ..Cell::default() });
        }
    }
    (grid, records)
}

fn figure(test: Value) -> Figure {
    let claim = json!({ "figure": "1", "metrics": ["hops_mean"], "test": test });
    Figure { claims: vec![serde_json::from_value(claim).unwrap()], ..Figure::default() }
}

#[test]
fn the_nearest_setting_is_that_with_the_least_ratio_to_the_paper() {
    let (grid, records) = grid(&[(1.0, 0.0), (3.0, 0.0), (8.0, 0.0)]);
    let figure = figure(json!({ "value": { "b": 2, "absent": 9 } }));
    let settings = Settings::new(&figure, &grid, &records);
    let fits = settings.fits();
    for (fit, (x, ratio)) in fits.iter().zip([(1, 1.5_f64), (0, 2.0), (2, 4.0)]) {
        assert!(fit.at["x"] == x && (fit.distance - ratio.ln()).abs() < 1e-12);
    }
    assert_eq!(fits.len(), 3);
}

#[test]
fn a_spread_has_numpys_percentiles() {
    let (grid, records) = grid(&[12.0, 5.0, 9.0, 8.0, 7.0].map(|a| (10.0, a)));
    let figure = figure(json!({ "change": { "policy": "a", "against": { "b": -40 } } }));
    let spread = Settings::new(&figure, &grid, &records).spreads(&["a".into()]).remove(0);
    // numpy.percentile([20, -50, -10, -20, -30], [5, 50, 95])
    for (percent, expected) in [(5.0, -46.0), (50.0, -20.0), (95.0, 14.0)] {
        assert!((spread.percentile(percent) - expected).abs() < 1e-9);
    }
    assert_eq!(spread.share_on_papers_side(), 0.8);
}

#[test]
fn no_search_runs_the_papers_own_scheme() {
    for paper in ["cscoc", "cspc", "ctxcap", "ccmpch"] {
        let text = std::fs::read_to_string(crate::support::in_project(&format!(
            "scenarios/papers/{paper}-calibrated.toml"
        )));
        let definition: toml::Table = text.unwrap().parse().unwrap();
        let policies = definition["grids"]["search"]["policies"].as_array().unwrap();
        assert!(policies.iter().all(|it| !it.as_str().unwrap().starts_with(paper)), "{paper}");
    }
}

#[test]
fn a_calibrated_reading_has_the_papers_figures_at_its_own_cache_sizes() {
    let wishes = Wishes { figure: Some("5".into()), ..Wishes::default() };
    let mut study = Study::new(Terms::default());
    study.add_papers("cscoc-calibrated", &wishes).unwrap();
    let cells = study.parts[0].grids[0].cells.iter().filter(|it| it.policy == "lce");
    assert_eq!(Vec::from_iter(cells.map(|it| it.at["cache.vehicle"].clone())), [5, 15, 25, 35]);
}

#[test]
fn a_spreads_plot_marks_a_claim_that_is_one_number() {
    let desk = Desk::new("");
    desk.succeed("reproduce ctxcap-calibrated --figure spread --quick --host native --out out");
    let name = "out/figures/ctxcap-calibrated-spread-spread-1";
    let claims = read_csv(&desk.path(&format!("{name}.csv")));
    assert!(claims.iter().any(|it| it["paper"].ends_with("+79.4%")), "{claims:?}");
    let svg = desk.read(&format!("{name}.svg"));
    let marks = svg.lines().filter(|it| it.starts_with("<polyline") && it.contains("#E69F00"));
    assert_eq!(marks.count(), 2 * claims.len());
}

#[test]
fn the_front_holds_those_that_no_other_beats_in_both_delay_and_airtime() {
    let desk = Desk::new("");
    desk.succeed("reproduce league --figure highway --quick --host native --out out");
    let rows = read_csv(&desk.path("out/figures/league-highway-highway-1.csv"));
    let number = |row: &crate::Row, key: &str| row[key].parse::<f64>().unwrap();
    // The rows come by delay, so each on the front has less airtime than all before it.
    let mut least = f64::MAX;
    for row in &rows {
        assert_eq!(row["on_front"] == "true", number(row, "airtime_s") <= least, "{row:?}");
        least = least.min(number(row, "airtime_s"));
        assert!(number(row, "delay_floor_s") < number(row, "delay_mean_s"));
    }
    assert!(rows.is_sorted_by_key(|row| number(row, "delay_mean_s")));
    assert!(rows.iter().any(|row| row["on_front"] == "false"));
}
