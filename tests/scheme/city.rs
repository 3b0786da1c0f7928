//! The `city` scenario.

use crate::support::world::{World, plan};
use roadcache::model::{Kind, Role};
use roadcache::scenario::Scenario;

const SCHEMES: [&str; 5] = ["ccmpch", "dpc", "comp", "ccmp", "ccsamp"];

#[test]
fn the_plan_is_the_papers() {
    let plan = plan("city", &["mobility.earlier_days=0", "duration=8100"], 1);
    let of = |role| plan.stations.iter().filter(move |it| it.profile.role == role);
    assert_eq!((of(Role::Vehicle).count(), of(Role::Rsu).count()), (270, 30));
    assert_eq!(plan.wires.len(), 30 * 29 / 2);
    let shares = of(Role::Rsu).map(|it| plan.catalogue.items_of(it.share.unwrap()).count());
    assert_eq!(shares.inspect(|it| assert!([66, 67].contains(it))).sum::<usize>(), 2000);
    assert!(plan.stations.iter().all(|it| it.profile.capacity == 50));
}

/// Over all samples of three hours, and over those taken on the move.
fn accuracy(fleet: &str, earlier_days: u32) -> [f64; 2] {
    let sets = [
        "mobility.commuter_count=0",
        "mobility.bus_count=0",
        "mobility.taxi_count=0",
        &format!("mobility.{fleet}_count=10"),
        &format!("mobility.earlier_days={earlier_days}"),
        "rsu.count=1",
        "radio.beacon_interval=100",
        "duration=10800",
        "warmup=0",
    ];
    let figures = &World::new(plan("city", &sets, 1), "ccmpch").finish().schemes["ccmpch"];
    ["prediction_accuracy", "prediction_accuracy_moving"].map(|it| figures[it].as_f64().unwrap())
}

#[test]
fn a_commuters_next_cell_is_predicted_far_better_than_a_taxis() {
    let ([commuter, _], [taxi, _]) = (accuracy("commuter", 5), accuracy("taxi", 5));
    assert!(commuter > 0.9 && taxi < 0.2, "{commuter} {taxi}");
}

#[test]
fn earlier_days_teach_a_bus_its_route() {
    let ([_, taught], [_, untaught]) = (accuracy("bus", 5), accuracy("bus", 0));
    assert!(taught > untaught + 0.05, "{taught} {untaught}");
}

const SMALL: [&str; 10] = [
    "mobility.width=1000",
    "mobility.height=1000",
    "mobility.commuter_count=8",
    "mobility.bus_count=8",
    "mobility.taxi_count=4",
    "rsu.count=4",
    "demand.rate=0.05",
    "demand.contents=100",
    "duration=200",
    "warmup=100",
];

#[test]
fn all_five_deliver_contents_of_several_segments_from_caches_and_repositories() {
    for scheme in SCHEMES {
        let sets = [&SMALL[..], &["demand.segments=3"]].concat();
        let metrics = World::new(plan("city", &sets, 1), scheme).finish();
        // RSUs cover the whole map, and these links lose nothing.
        assert!(metrics.requests > 90 && metrics.failed == 0, "{scheme}: {metrics:?}");
        assert!(metrics.by_kind[&Kind::Vehicle].answers > 0, "{scheme}");
        assert_eq!(
            metrics.by_kind.values().map(|it| it.answers).sum::<u64>(),
            3 * metrics.requests
        );
        assert!((1..=100).contains(&metrics.distinct_at_warmup.unwrap()), "{scheme}");
        let has_clusters = ["ccmpch", "comp"].contains(&scheme);
        assert_eq!(metrics.spread.cluster_diversity.is_some(), has_clusters, "{scheme}");
    }
}

#[test]
fn a_one_file_takes_the_place_of_the_generated_day() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "0 300 0 900 0 10\n0 1 0 0\n0 2 900 10\n300 1 900 0\n300 2 0 10\n")
        .unwrap();
    let set = format!("mobility.file={}", file.path().display());
    let sets = [&SMALL[..], &[&set]].concat();
    let metrics = World::new(plan("city", &sets, 1), "ccmpch").finish();
    // Two vehicles, one request each 20 s, for 100 s.
    assert!((8..=12).contains(&metrics.satisfied) && metrics.failed == 0, "{metrics:?}");

    let mut whole_day = Scenario::load("city").unwrap();
    whole_day.assign(&set).unwrap();
    assert!(whole_day.plan(1).unwrap_err().to_string().contains("it spans 300 s"));
}
