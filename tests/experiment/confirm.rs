//! `--confirm`, and hosts kept apart. t(0.975, 2) is 4.3027.

use roadcache::experiment::results::confirmation::{Agreement, Comparison, compare};
use roadcache::experiment::results::{Cell, Grid, Part, Records, RunId};
use serde_json::json;

use crate::support::{self, measured, text};
use crate::{Desk, Row, SWEEP, assert_says, read_csv};

/// Each policy's values for seeds 1, 2... on native and on ns3.
fn compared(metric: &str, runs: &[(&str, &[f64], &[f64])]) -> Comparison {
    let mut records = Records::default();
    let [own, again] = ["native", "ns3"].map(|host| {
        let mut grid = Grid { seeds: 1..9, ..Grid::default() };
        grid.setting.insert("host".into(), host.into());
        for (policy, own, again) in runs {
            let id = format!("{policy}-{host}");
            for (seed, value) in (1..).zip(if host == "ns3" { *again } else { *own }) {
                let record = serde_json::from_value(json!({ metric: value })).unwrap();
                records.insert(RunId { cell: id.clone(), seed }, record);
            }
            grid.cells.push(Cell { policy: policy.to_string(), id, ..Cell::default() });
        }
        vec![grid]
    });
    compare(&Part { grids: own, confirmations: again, ..Part::default() }, &records).remove(0)
}

#[test]
fn amounts_may_differ_by_two_percent_and_ratios_by_a_hundredth() {
    let agreement = |metric, own: f64, again: f64| {
        let found = compared(metric, &[("a", &[own; 3], &[again; 3])]);
        assert_eq!(found.warnings.is_empty(), found.rows[0].agreement == Agreement::Within);
        found.rows[0].agreement
    };
    let (within, differs) = (Agreement::Within, Agreement::Differs);
    for metric in ["delay_mean_s", "hops_mean", "airtime_s", "frames_sent"] {
        let found = [97.9, 98.1, 101.9, 102.1].map(|own| agreement(metric, own, 100.0));
        assert_eq!(found, [differs, within, within, differs], "{metric}");
    }
    for metric in ["delivery_ratio", "hit_ratio", "offload_ratio", "pit_satisfaction"] {
        let found = [0.089, 0.091, 0.109, 0.111].map(|own| agreement(metric, own, 0.1));
        assert_eq!(found, [differs, within, within, differs], "{metric}");
    }
    assert_eq!(agreement("frames_sent", 0.0, 0.0), within);
    assert_ne!(agreement("frames_sent", 1.0, 0.0), within);
    assert_ne!(agreement("hops_mean", f64::NAN, 1.0), within);
}

#[test]
fn a_warning_says_whether_the_seeds_can_tell_a_difference_from_scatter() {
    let warning =
        |own: &[f64], again: &[f64]| compared("hops_mean", &[("a", own, again)]).warnings.concat();
    // Differences of 4, 5 and 6 have a standard error of 1 / sqrt(3).
    assert_eq!(
        warning(&[104.0, 105.0, 106.0], &[100.0; 3]),
        "mean hops of a: +5.0% ±2.5 on native against ns3, beyond 2%. That is more than scatter"
    );
    assert_says(&warning(&[95.0, 105.0, 115.0], &[100.0; 3]), "3 seeds cannot tell");
    assert_says(&warning(&[150.0], &[100.0]), "One seed cannot tell");
    // The seeds that ns3 has not run are no part of the comparison.
    assert_eq!(warning(&[100.0, 50.0, 900.0], &[100.0, 50.0]), "");
}

#[test]
fn two_policies_in_another_order_are_named_unless_they_are_level() {
    let swaps = |own: &[f64], again: &[f64]| {
        let mut found =
            compared("hops_mean", &[("a", &[100.0; 3], &[100.0; 3]), ("b", own, again)]);
        found.warnings.retain(|it| it.contains("the hosts order a and b differently in mean hops"));
        found.warnings.concat()
    };
    assert_says(
        &swaps(&[100.5; 3], &[99.5; 3]),
        "+0.5% ±0.0 on native and -0.5% ±0.0 on ns3. That is more",
    );
    assert_says(&swaps(&[90.0, 105.0, 120.0], &[99.5; 3]), "3 seeds cannot tell");
    assert_eq!(swaps(&[110.0; 3], &[101.0; 3]), "");
    assert_eq!(swaps(&[99.0, 101.0, 101.0], &[101.0, 99.0, 99.0]), "");
}

fn sum(rows: &[Row], field: &str, is_wanted: impl Fn(&Row) -> bool) -> f64 {
    rows.iter().filter(|it| is_wanted(it)).map(|it| it[field].parse::<f64>().unwrap()).sum()
}

#[test]
fn a_sweeps_ends_are_confirmed_and_no_mean_takes_in_the_other_host() {
    let sweep = SWEEP.replace("[4, 8]", "[4, 6, 8]");
    let desk = Desk::new(&sweep);
    let go = "sweep sweep.toml --out out";
    desk.succeed(go);
    let figures =
        || ["1.svg", "1.csv", "7.csv"].map(|it| desk.read(&format!("out/figures/sweep-{it}")));
    let alone = figures();
    alone.iter().for_each(|it| assert_says(it, "on host native"));
    assert!(!desk.read("out/experiment.json").contains("\"ns3\""));

    let output = desk.run(&format!("{go} --confirm 1"));
    assert_says(&support::succeeded(&output), "1 seed of 6 s on host ns3");
    assert_says(&text(&output.stderr), "16 runs: 12 saved, 4 to make");
    assert_eq!(figures(), alone);
    assert_says(&desk.read("out/index.html"), "Host native beside host ns3");
    assert_says(&desk.read("out/experiment.json"), "\"versions\":{\"ns3\":\"3.");
    let (rows, means) = (desk.rows("out"), read_csv(&desk.path("out/confirmation.csv")));
    let delays: Vec<_> = means.iter().filter(|it| it["metric"] == "delay_mean_s").collect();
    assert_eq!(Vec::from_iter(delays.iter().map(|it| &it["at"][18..])), ["4", "4", "8", "8"]);
    for mean in delays {
        for (host, column) in [("native", "mean"), ("ns3", "reference_mean")] {
            let run = [host, &mean["policy"], &mean["at"][18..], "1"];
            let keys = ["host", "policy", "mobility.vehicles", "seed"];
            let expected = sum(&rows, "delay_mean_s", |it| keys.map(|key| &it[key]) == run);
            assert_eq!(mean[column].parse(), Ok(expected));
        }
    }
    assert_says(&desk.succeed(&format!("{go} --confirm 1")), "16 saved, 0 to make");
    assert_says(&desk.fail(2, &format!("{go} --host ns3")), "host = native, not ns3");

    desk.write("sweep.toml", &format!("{sweep}[headline]\nmobility.vehicles = 4.0"));
    assert_says(&desk.succeed(&format!("{go} --confirm 5")), "16 runs: 14 saved, 2 to make");
    desk.succeed(go);
    assert!(!desk.path("out/confirmation.csv").exists() && desk.rows("out").len() == 12);
}

#[test]
fn run_confirms_with_the_very_runs_of_host_ns3() {
    let desk = Desk::new("");
    let run = "run highway --cs-policy lce --seed 5 --set duration=3 --set mobility.vehicles=6";
    let records = |more: &str| {
        Vec::from_iter(
            support::parse(&desk.run(&format!("{run} --json {more}"))).iter().map(measured),
        )
    };
    let both = [records("--host native --runs 2"), records("--host ns3")].concat();
    assert_eq!(records("--host native --runs 2 --confirm 1"), both);
    let table = support::succeeded(&desk.run(&format!("{run} --host native --confirm 1")));
    assert_says(&table, "on host native: seed 5");
    let row = table.lines().rfind(|it| it.contains("frames sent")).unwrap().split_whitespace();
    let frames = [0, 2].map(|it| both[it]["frames_sent"].to_string());
    assert_eq!(Vec::from_iter(row.skip(3).take(2)), frames);
    for (wrong, words) in [("--confirm 1", "goes with --host native"), ("--confirm 0", "--confirm")]
    {
        assert_says(&desk.fail(2, &format!("{run} {wrong}")), words);
    }
}

#[test]
fn a_headline_claim_is_judged_on_each_host_and_no_other_cell_is_run_again() {
    let desk = Desk::new("");
    let output = desk.run(
        "reproduce cscoc --figure 5 --quick --runs 2 --set duration=2 --set mobility.vehicles=12 \
         --host native --confirm 1 --out out",
    );
    assert_says(&support::succeeded(&output), "1 seed of 2 s on host ns3: inconclusive");
    let rows = desk.rows("out");
    let again: Vec<_> = rows.iter().filter(|it| it["host"] == "ns3").collect();
    // Three policies under two kinds of link.
    assert!(again.len() == 6 && again.iter().all(|it| it["cache.vehicle"] == "100"));
    let claims = read_csv(&desk.path("out/claims.csv"));
    assert!(
        claims.iter().all(|it| (it["headline"] == "true") != it["reference_verdict"].is_empty())
    );
    let claim = claims.iter().find(|it| it["headline"] == "true").unwrap();
    for (host, prefix) in [("native", ""), ("ns3", "reference_")] {
        let keys = ["host", "policy", "radio.link", "cache.vehicle"];
        let delay = |policy| {
            sum(&rows, "delay_mean_s", |it| {
                keys.map(|key| &it[key]) == [host, policy, "longer", "100"]
            })
        };
        let best = delay("cscoc") / delay("lce").max(delay("prob"));
        assert_eq!(claim[&format!("{prefix}measured")], format!("'{:+.1}%", (best - 1.0) * 100.0));
        assert_says(&claim[&format!("{prefix}scale")], &format!("on host {host}"));
    }
}
