//! Each verdict, from made-up records. t(0.975, 2) is 4.3027.

use roadcache::experiment::results::verdict::{Finding, Verdict, findings};
use roadcache::experiment::results::{Cell, Grid, Part, Records, RunId};
use serde_json::{Value, json};

use Verdict::{Inconclusive, NoData, NotReproduced, Reproduced, SameDirection};

/// A policy, a value of the key `x`, and the hops of seeds 1, 2...
type Runs<'a> = [(&'a str, u32, &'a [f64])];

fn judge_all(test: Value, over: &str, runs: &Runs) -> Vec<Finding> {
    let (mut records, axes) = (Records::default(), vec![vec!["x".into()]]);
    let mut grid = Grid { name: "g".into(), seeds: 1..4, axes, ..Grid::default() };
    for (policy, x, hops) in runs {
        let id = format!("{policy}{x}");
        for (seed, hops) in (1..).zip(*hops) {
            let record = json!({ "hops_mean": hops, "by_kind": { "rsu": { "hops_mean": hops }, "router": { "hops_mean": 5 } },
                "delivery_ratio": if *policy == "a" { 0.5 } else { 0.75 } });
            records
                .insert(RunId { cell: id.clone(), seed }, serde_json::from_value(record).unwrap());
        }
        let at = serde_json::from_value(json!({ "x": x })).unwrap();
        grid.cells.push(Cell { at, policy: policy.to_string(), id, ..Cell::default() });
    }
    let claim =
        json!({ "figure": "1", "grid": "g", "metrics": ["hops_mean"], "over": over, "test": test });
    let claims = vec![serde_json::from_value(claim).unwrap()];
    findings(&Part { grids: vec![grid], claims, ..Part::default() }, &records)
}

fn judge(test: Value, runs: &Runs) -> Finding {
    let [finding] = judge_all(test, "x", runs).try_into().unwrap();
    finding
}

fn change(paper: Value) -> Value {
    json!({ "change": { "policy": "a", "against": { "b": paper } } })
}

#[test]
fn a_claimed_difference_gets_each_of_the_four_verdicts() {
    // The changes are -39, -40 and -41%, with a standard error of 1 / sqrt(3).
    let runs: &Runs = &[("a", 1, &[61.0, 60.0, 59.0]), ("b", 1, &[100.0; 3])];
    let found = judge(change(json!(-45)), runs);
    assert_eq!(
        [found.paper, found.measured, found.interval],
        ["-45%", "-40.0%", "-42.5% to -37.5%"]
    );
    assert_eq!(
        (found.verdict, found.seeds, &*found.delivery),
        (Reproduced, 3, "0.500 against 0.750")
    );
    for (paper, verdict) in [
        (json!(-53), Reproduced),
        (json!(-54), SameDirection),
        (json!(-32.1), Reproduced),
        (json!(-31.9), SameDirection),
        (json!([-70, -39]), Reproduced),
        (json!([-70, -41]), SameDirection),
        (json!(40), NotReproduced),
        (json!([20, 60]), NotReproduced),
    ] {
        assert_eq!(judge(change(paper.clone()), runs).verdict, verdict, "{paper}");
    }
    let noisy: &Runs = &[("a", 1, &[80.0, 60.0, 40.0]), ("b", 1, &[100.0; 3])];
    assert_eq!(judge(change(json!(-40)), noisy).verdict, Inconclusive);
}

#[test]
fn runs_are_paired_by_seed() {
    let spread: &Runs = &[("a", 1, &[0.9, 9.0, 90.0]), ("b", 1, &[1.0, 10.0, 100.0])];
    assert_eq!(judge(change(json!(-10)), spread).verdict, Reproduced);
    let gap: &Runs = &[("a", 1, &[f64::NAN, 9.0, 90.0]), ("b", 1, &[1000.0, 10.0, 100.0])];
    let found = judge(change(json!(-10)), gap);
    assert_eq!((&*found.measured, found.seeds), ("-10.0%", 2));
    assert!(found.scale.ends_with("AS FEW AS 2 with a value"));
}

#[test]
fn one_seed_or_no_difference_decides_nothing_and_no_seed_gives_no_number() {
    assert_eq!(
        judge(change(json!(-50)), &[("a", 1, &[5.0]), ("b", 1, &[10.0])]).verdict,
        Inconclusive
    );
    let alike: &Runs = &[("a", 1, &[1.0, 2.0]), ("b", 1, &[1.0, 2.0])];
    assert_eq!(judge(change(json!(-50)), alike).verdict, Inconclusive);
    let found = judge(change(json!(-50)), &[("a", 1, &[]), ("b", 1, &[10.0, 11.0])]);
    assert_eq!((found.verdict, &*found.measured), (NoData, ""));
}

#[test]
fn a_change_is_over_all_points_or_at_the_best_or_at_each() {
    let runs: &Runs =
        &[("a", 1, &[9.0; 3]), ("b", 1, &[10.0; 3]), ("a", 2, &[15.0; 3]), ("b", 2, &[30.0; 3])];
    let found = judge(change(json!(-40)), runs);
    assert_eq!([found.measured, found.at], ["-40.0%", "x=1/2"]);
    let more = [runs, &[("c", 1, &[12.0; 3]), ("c", 2, &[20.0; 3])]].concat();
    let found =
        judge(json!({ "up-to": { "policy": "a", "against": ["c", "b"], "paper": -50 } }), &more);
    assert_eq!(found.claim, "mean hops: a at its best, against b");
    assert_eq!([found.measured, found.at], ["-50.0%", "x=2"]);
    let each = judge_all(change(json!(-50)), "", runs);
    assert_eq!(Vec::from_iter(each.iter().map(|it| it.verdict)), [SameDirection, Reproduced]);
}

#[test]
fn a_claimed_value_is_reproduced_within_a_tenth() {
    let value =
        |paper: f64| judge(json!({ "value": { "a": paper } }), &[("a", 1, &[2.0, 3.0, 4.0])]);
    assert_eq!(value(3.0).interval, "0.516 to 5.484");
    assert_eq!(
        [2.72, 2.73, 3.33, 3.34].map(|it| value(it).verdict),
        [NotReproduced, Reproduced, Reproduced, NotReproduced]
    );
}

#[test]
fn a_trend_needs_every_step() {
    let trend = |way: &str, last: &[f64]| {
        judge(
            json!({ way: ["a"] }),
            &[("a", 1, &[1.0, 2.0, 3.0]), ("a", 2, &[2.0, 3.1, 3.9]), ("a", 3, last)],
        )
    };
    assert_eq!(trend("rises", &[3.0, 4.0, 5.0]).verdict, Reproduced);
    assert_eq!(trend("falls", &[3.0, 4.0, 5.0]).verdict, NotReproduced);
    assert_eq!(trend("rises", &[9.0, 3.0, 4.0]).verdict, Inconclusive);
    let turning = trend("rises", &[1.0, 2.0, 3.0]);
    assert_eq!((turning.verdict, &*turning.measured), (NotReproduced, "1 of 2 agree, 1 oppose"));
    assert_eq!(trend("rises", &[]).verdict, NoData);
}

#[test]
fn an_order_compares_ranks_at_each_point() {
    let runs: &Runs = &[
        ("a", 1, &[3.0; 3]),
        ("b", 1, &[2.0; 3]),
        ("c", 1, &[1.0; 3]),
        ("a", 2, &[9.0; 3]),
        ("b", 2, &[7.0; 3]),
        ("c", 2, &[8.0; 3]),
    ];
    let order = |ranks: Value| judge(json!({ "order": ranks }), runs);
    assert_eq!(order(json!([["a"], ["b", "c"]])).measured, "4 of 4 agree, 0 oppose");
    assert_eq!(order(json!([["a"], ["b", "c"]])).verdict, Reproduced);
    assert_eq!(order(json!([["a"], ["b"], ["c"]])).verdict, NotReproduced);
}

#[test]
fn a_minimum_and_a_level_line() {
    let runs: &Runs = &[("a", 1, &[12.0; 3]), ("a", 2, &[10.0; 3]), ("a", 3, &[12.4; 3])];
    let lowest = |at: u32| judge(json!({ "lowest": { "policy": "a", "at": at } }), runs).verdict;
    assert_eq!([lowest(2), lowest(1)], [Reproduced, NotReproduced]);
    assert_eq!(judge(json!({ "level": "a" }), runs).verdict, Reproduced);
    assert_eq!(
        judge(json!({ "level": "a" }), &[runs[1], ("a", 3, &[12.6; 3])]).verdict,
        NotReproduced
    );
}

#[test]
fn kinds_of_node_are_compared_within_each_run() {
    let test = json!({ "kinds": { "policies": ["a"], "higher": ["rsu"], "lower": ["router"] } });
    let kinds = |at_rsus: &[f64]| judge(test.clone(), &[("a", 1, at_rsus)]).verdict;
    assert_eq!(
        [kinds(&[6.0; 3]), kinds(&[4.0; 3]), kinds(&[4.0, 6.0, 9.0])],
        [Reproduced, NotReproduced, Inconclusive]
    );
}

#[test]
fn the_table_of_run_marks_a_mean_over_fewer_seeds() {
    use roadcache::experiment::table::{Column, render};
    let records = |delays: [Option<f64>; 3]| -> Vec<roadcache::experiment::Record> {
        let record = |(seed, delay)| serde_json::json!({ "seed": seed, "delay_mean_s": delay });
        (1..).zip(delays).map(|it| serde_json::from_value(record(it)).unwrap()).collect()
    };
    let runs = [records([Some(0.01); 3]), records([Some(0.02), None, Some(0.02)])];
    let columns =
        runs.each_ref().map(|it| Column { policy: "x".into(), records: it.iter().collect() });
    let table = render(&columns);
    let line = table.lines().find(|it| it.starts_with("mean delay")).unwrap();
    assert_eq!(
        line.split_whitespace().collect::<Vec<_>>().join(" "),
        "mean delay (ms) 10.00 ±0.00 20.00 ±0.00 (n=2) +100.0% ±0.0 (n=2)"
    );
}
