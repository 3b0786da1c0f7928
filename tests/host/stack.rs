//! Whole runs inside ns-3, against theory and against each other.
#![cfg(feature = "ns3")]

use crate::support;
use std::fs;

use crate::support::{mean, measured, number, real_data, roadcache, run, sets};
use roadcache::scheme;

/// One vehicle that stands `distance_m` from the one RSU, whose site is that of a second vehicle
/// which is gone before anything is counted.
fn beside_an_rsu(distance_m: f64, policies: &str, keys: &str) -> Vec<serde_json::Value> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("still.csv");
    // The RSU goes to the mean of all positions, and the second vehicle stays far longer, later.
    let rows = format!(
        "time,node,x,y\n0,a,{distance_m},0\n5000,a,{distance_m},0\n6000,b,0,0\n9006000,b,0,0\n"
    );
    fs::write(&file, rows).unwrap();
    run("trace", policies, &format!("mobility.file={} rsu.count=1 {keys}", file.display()))
}

#[test]
fn ches_approximation_holds_through_the_whole_stack() {
    let keys = "duration=1050 warmup=50 demand.rate=20 demand.contents=100 wire.delay=0";
    // First at the consumer's own store, then at the RSU's, across the radio.
    for (sizes, kind) in
        [("cache.vehicle=40 cache.rsu=0", "vehicle"), ("cache.vehicle=0 cache.rsu=40", "rsu")]
    {
        let records = beside_an_rsu(50.0, "lru,fifo,random,lfu", &format!("{keys} {sizes}"));
        for (record, expected) in records.iter().zip([0.645, 0.594, 0.594]) {
            for field in ["hit_ratio", "offload_ratio", &format!("by_kind/{kind}/hit_ratio")] {
                assert!((number(record, field) - expected).abs() < 0.012, "{field} of {record}");
            }
        }
        assert!((0.645..0.743 + 0.012).contains(&number(&records[3], "hit_ratio")));
    }
}

#[test]
fn an_exchange_takes_802_11ps_airtime() {
    // 40 µs of preamble and signal, then 48 bits in each 8 µs for 22 bits of service and tail, a MAC
    // header of 24 bytes, LLC of 8, the frame and a checksum of 4.
    let airtime_us = |mac_bytes: f64| 40.0 + 8.0 * ((22.0 + 8.0 * mac_bytes) / 48.0).ceil();
    let keys = "duration=400 warmup=2 demand.rate=1 demand.arrivals=regular demand.contents=1 cache.vehicle=0 cache.rsu=1";
    let record = &beside_an_rsu(300.0, "lce", keys)[0];
    let each = |field| number(record, field) / number(record, "requests");
    assert_eq!(
        [each("frames_sent"), each("interest_bytes"), each("data_bytes")],
        [4.0, 25.0, 1037.0]
    );
    // Each of the four frames may be 4 µs short, as below.
    let on_air_us = airtime_us(25.0 + 36.0) + airtime_us(1037.0 + 36.0) + 2.0 * airtime_us(14.0);
    assert!((-16.01..0.01).contains(&(each("airtime_s") * 1e6 - on_air_us)), "{record}");
    // Each frame waits DIFS, the Data also for the ACK of the Interest, and light takes 1 µs.
    let (sifs_us, difs_us) = (32.0, 32.0 + 2.0 * 13.0);
    let least_us = difs_us
        + airtime_us(25.0 + 36.0)
        + sifs_us
        + airtime_us(14.0)
        + difs_us
        + airtime_us(1037.0 + 36.0)
        + 2.0;
    // ns-3 rounds each frame to 4 µs rather than 8, and the Data may back off up to 15 slots.
    let extra_us = number(record, "delay_mean_s") * 1e6 - least_us;
    assert!(
        extra_us.abs() < 13.0 || (extra_us - 7.5 * 13.0).abs() < 20.0,
        "{extra_us} µs over {least_us}"
    );
}

#[test]
fn a_node_out_of_range_gets_nothing() {
    // Flooding sends whether or not there is a route.
    for (distance_m, link, delivery) in [
        (499.0, "longer", 1.0),
        (502.0, "longer", 0.0),
        (99.0, "sender", 1.0),
        (102.0, "sender", 0.0),
    ] {
        let keys = format!("duration=20 forwarding=learned radio.link={link}");
        let record = &beside_an_rsu(distance_m, "none", &keys)[0];
        assert_eq!(number(record, "delivery_ratio"), delivery, "{distance_m} m, {link}");
        assert_eq!(number(record, "by_kind/rsu/lookups") > 0.0, delivery > 0.0);
        assert!(number(record, "frames_sent") > 0.0);
    }
}

/// Short enough that vehicles leave, and that others take over their nodes.
const BUSY_ROAD: &str = "duration=25 mobility.length=1200 mobility.vehicles=14 mobility.min_speed=25 \
    mobility.max_speed=35 rsu.count=3 radio.rsu_range=250 cache.vehicle=20 demand.contents=100";

#[test]
fn every_scheme_gets_the_same_requests_and_repeats_its_record() {
    let names: Vec<_> = scheme::REGISTRY.iter().map(|it| it.about.name).collect();
    let keys = format!("{BUSY_ROAD} duration=10");
    let (first, second) =
        (run("highway", &names.join(","), &keys), run("highway", &names.join(","), &keys));
    assert_eq!(first.len(), names.len());
    for (record, again) in first.iter().zip(&second) {
        assert_eq!(measured(record), measured(again));
        assert_eq!(record["requests"], first[0]["requests"]);
        assert_eq!(
            number(record, "requests"),
            number(record, "satisfied") + number(record, "failed")
        );
    }
}

#[test]
fn exact_gives_the_records_of_stock() {
    for keys in [
        "",
        "radio.link=sender",
        "radio.loss=log-distance",
        "radio.loss=nakagami",
        "forwarding=learned",
    ] {
        let records = |model| {
            run("highway", "lce,cscoc --runs 2", &format!("{BUSY_ROAD} {keys} radio.model={model}"))
        };
        for (exact, stock) in records("exact").iter().zip(&records("stock")) {
            assert_eq!(measured(exact), measured(stock), "{keys}");
        }
    }
}

#[test]
fn fast_and_fastest_stay_within_two_percent_of_exact() {
    let road = "duration=20 mobility.length=1500 mobility.vehicles=24 rsu.count=3";
    for (scenario, policy, keys) in [
        ("highway", "lce --runs 3", road),
        ("highway", "cscoc --runs 3", road),
        ("porto", "lce --runs 2", "duration=30 mobility.generated=true"),
        ("city", "ccmpch", "duration=30 warmup=0 demand.rate=0.1 demand.lifetime=10"),
    ] {
        let [exact, fast, fastest] = ["exact", "fast", "fastest"]
            .map(|model| run(scenario, policy, &format!("{keys} radio.model={model}")));
        for field in [
            "delivery_ratio",
            "delay_p95_s",
            "hops_mean",
            "hit_ratio",
            "frames_sent",
            "data_bytes",
            "airtime_s",
        ] {
            for records in [&fast, &fastest] {
                let ratio = mean(records, field) / mean(&exact, field);
                assert!((ratio - 1.0).abs() < 0.02, "{scenario}, {policy}: {field} by {ratio}");
            }
        }
    }
}

#[test]
fn vehicles_of_a_sumo_trace_request_only_during_their_trips() {
    let Some(file) = real_data("ns2/sumo-roundabouts.tcl") else { return };
    let trace = roadcache::mobility::read(file.as_ref()).unwrap();
    let driven_s: f64 = trace.vehicles.iter().map(|it| it.track.end_s() - it.track.start_s()).sum();
    assert!(driven_s < 0.5 * 45.0 * 427.0);
    let record = &run("trace", "lce", &format!("mobility.file={file} radio.model=fast"))[0];
    let expected = 2.0 * driven_s;
    assert!((number(record, "requests") - expected).abs() < 3.0 * expected.sqrt());
}

#[test]
fn even_the_grids_largest_caches_fill_and_evict() {
    if !support::has_sumo() {
        return;
    }
    // A quarter of the grid at the same density.
    let keys = "mobility.side=1500 mobility.roads=3 mobility.vehicles=75 duration=150 cache.vehicle=80 radio.model=fast";
    for record in run("grid", "lce,cspc+ppccr", keys) {
        assert!(number(&record, "eviction_ratio") > 0.05, "{record}");
    }
    let refused = roadcache(&format!("run grid --cs-policy cscoc {}", sets(keys)));
    assert!(support::text(&refused.stderr).contains("needs RSUs"));
}
