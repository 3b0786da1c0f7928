//! The papers' definitions, and `roadcache reproduce`.

use std::collections::BTreeSet;

use roadcache::experiment::design::paper::Wishes;
use roadcache::experiment::design::{Study, Terms};
use roadcache::experiment::results::verdict::{Verdict, findings};
use roadcache::experiment::results::{Records, View};
use serde_json::json;

use crate::support::{self, text};
use crate::{Desk, assert_says, read_csv};

/// So short that the plans cost little, and with the cells of `--quick` or of the whole paper.
fn study(quick: bool) -> Study {
    let set = "duration=2 warmup=1 mobility.generated=true mobility.earlier_days=0 rsu.count=12";
    let wishes = Wishes {
        quick,
        runs: Some(2),
        set: set.split(' ').map(String::from).collect(),
        ..Wishes::default()
    };
    let mut study = Study::new(Terms::default());
    study.add_papers("all", &wishes).unwrap();
    study
}

#[test]
fn every_figure_is_defined_and_every_claim_has_its_runs() {
    if !support::has_sumo() {
        return;
    }
    let numbers = |range: std::ops::RangeInclusive<u32>, tables: &[u32]| -> BTreeSet<String> {
        range.map(|it| it.to_string()).chain(tables.iter().map(|it| format!("table{it}"))).collect()
    };
    let published = [
        numbers(4..=5, &[]),
        numbers(5..=9, &[]),
        numbers(5..=10, &[3, 4, 5, 6]),
        numbers(7..=20, &[4, 5]),
    ];
    for (study, is_quick) in [(study(false), false), (study(true), true)] {
        // The league stands between the papers and their calibrated readings.
        let league = BTreeSet::from(["highway", "porto", "grid", "city"].map(String::from));
        let expected = published.iter().chain([&league]).chain(&published);
        assert_eq!(study.parts.len(), 9);
        for (part, published) in study.parts.iter().zip(expected) {
            // Table V needs no runs, and so no reading.
            let mut published = published.clone();
            published.retain(|it| part.name != "ccmpch-calibrated" || it != "table5");
            let defined = part
                .figures
                .iter()
                .map(|it| &it.number)
                .chain(part.claims.iter().map(|it| &it.figure));
            assert!(published.is_subset(&defined.cloned().collect()), "{}", part.name);
            let mut records = Records::default();
            for (_, run) in part.grids.iter().flat_map(|grid| grid.runs()) {
                let some = json!({ "hit_ratio": 1, "eviction_ratio": 1 });
                let mut record = json!({ "by_kind": { "producer_vehicle": some, "rsu": some, "vehicle": some, "router": some }, "ccmpch": { "prediction_accuracy": 1 } });
                "delay_mean_s hops_mean hit_ratio offload_ratio delivery_ratio pit_satisfaction eviction_ratio \
                 overhead_ratio cluster_diversity distinct_at_warmup"
                    .split_whitespace()
                    .for_each(|field| record[field] = 1.into());
                records.insert(run, serde_json::from_value(record).unwrap());
            }
            for claim in &part.claims {
                let alone = roadcache::experiment::results::Part {
                    claims: vec![claim.clone()],
                    ..part.clone()
                };
                let found = findings(&alone, &records);
                // A quick league has fixed demand alone, and so no verdict under drift.
                let drifts = claim.at.get("demand.drift").is_some_and(|it| *it != 0);
                assert_eq!(found.is_empty(), is_quick && drifts, "{claim:?}");
                assert!(found.iter().all(|it| it.verdict != Verdict::NoData), "{claim:?}");
            }
            for figure in &part.figures {
                let grid = part.grid(&figure.grid).unwrap();
                assert_eq!(
                    figure.view == View::Lines || !figure.x.is_empty(),
                    grid.axes.concat().contains(&figure.x),
                    "{figure:?}"
                );
                assert!(
                    figure
                        .policies
                        .iter()
                        .all(|it| grid.cells.iter().any(|cell| cell.policy == *it))
                );
            }
        }
        let league = &study.parts[4];
        let schemes = roadcache::scheme::REGISTRY.iter().filter(|_| !is_quick);
        for scheme in schemes.map(|it| it.about.name) {
            let applies = |grid| {
                league
                    .grid(grid)
                    .unwrap()
                    .cells
                    .iter()
                    .find(|it| it.policy == scheme)
                    .unwrap()
                    .not_applicable
                    .is_none()
            };
            let needs_rsus = ["cscoc", "ccmpch", "dpc", "comp", "ccmp", "ccsamp"].contains(&scheme);
            assert_eq!(
                ["highway", "porto", "city", "grid"].map(applies),
                [true, true, true, !needs_rsus],
                "{scheme}"
            );
        }
    }
}

#[test]
fn a_figure_is_run_judged_and_marked_as_reduced_everywhere() {
    let desk = Desk::new("");
    let output = desk.run("reproduce cscoc --figure 5 --headline --quick --runs 2 --set duration=2 --cs-policy lcd --host native --out out");
    let (printed, told) = (support::succeeded(&output), text(&output.stderr));
    assert_says(&told, "16 runs");
    assert_says(&told, "Expect about");
    let files = [
        "index.html",
        "runs.csv",
        "claims.csv",
        "figures/cscoc-5-headline-5-1.svg",
        "figures/cscoc-5-headline-5-1.csv",
    ];
    for shown in files.map(|name| desk.read(&format!("out/{name}"))).iter().chain([&printed]) {
        assert_says(shown, "REDUCED");
        assert_says(shown, "2 seeds of 2 s on host native");
        // A plot may break the line between the two.
        assert_says(shown, "CHANGED:");
        assert_says(shown, "duration=2");
    }
    assert_says(&desk.read(&format!("out/{}", files[3])), "lcd");

    // The claim's number is that of the rows.
    let rows = desk.rows("out");
    let delay = |policy: &str| -> f64 {
        let runs = rows.iter().filter(|it| it["policy"] == policy && it["radio.link"] == "longer");
        runs.map(|it| it["delay_mean_s"].parse::<f64>().unwrap()).sum()
    };
    let claim = &read_csv(&desk.path("out/claims.csv"))[0];
    let best = delay("cscoc") / delay("lce").max(delay("prob"));
    assert_eq!(
        [&claim["stated"], &claim["measured"]],
        ["'-73.8%", &format!("'{:+.1}%", (best - 1.0) * 100.0)]
    );
    for selection in ["--figure 5 --headline", "--headline", "--figure 5"] {
        let told = desk.fail(2, &format!("reproduce cscoc {selection} --host native --out out"));
        assert_says(&told, "duration = 2, not 120");
    }
}

#[test]
fn a_shared_run_has_a_row_under_each_figure_and_its_policys_plain_name() {
    let desk = Desk::new("");
    let small = "--host native --quick --runs 1 --set duration=2 --set warmup=1 --set mobility.earlier_days=0";
    // Figure 7 varies β through its default, and Table IV has the default.
    for figure in ["7", "table4"] {
        desk.succeed(&format!("reproduce ccmpch --figure {figure} {small} --out out"));
    }
    let rows = desk.rows("out");
    let count = |paper: &str| {
        rows.iter().filter(|it| it["paper"] == paper && it["policy"] == "ccmpch").count()
    };
    assert_eq!([count("ccmpch-7"), count("ccmpch-table4")], [3, 1]);
    assert_eq!([rows.len(), desk.records("out").len()], [3 + 5, 3 + 4]);
}

#[test]
fn what_cannot_be_reproduced_is_refused_at_once() {
    let desk = Desk::new("");
    for (arguments, words) in [
        ("csoc", "did you mean `cscoc`?"),
        ("cscoc --figure 9", "it has 4, 5, sensitivity"),
        ("cscoc --set demand.zip=1", "did you mean `demand.zipf`?"),
        ("cscoc --set demand.zipf=-1", "`demand.zipf` must be"),
        ("cscoc --set radio.link=sender", "changes nothing"),
        ("cscoc --cs-policy lec", "did you mean `lce`?"),
        ("ctxcap", "mobility.generated"),
        ("league --figure taxis", "add `--set mobility.taxis=FILE`"),
    ] {
        assert_says(&desk.fail(2, &format!("reproduce {arguments} --out out")), words);
        assert!(!desk.path("out").exists());
    }
}
