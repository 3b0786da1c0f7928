//! Host `native` against host `ns3`, in short. `benches/agreement.py` is the long form.
#![cfg(feature = "ns3")]

use std::fs;

use serde_json::Value;

use crate::support::{mean, measured, parse, roadcache, sets};

/// The records of ns3, and those of native.
fn on_both(scenario: &str, policy: &str, keys: &str, seeds: u32) -> [Vec<Value>; 2] {
    let run = format!("run {scenario} --json --cs-policy {policy} --runs {seeds} {}", sets(keys));
    ["ns3", "native"].map(|host| parse(&roadcache(&format!("{run} --host {host}"))))
}

fn assert_agree([ns3, native]: &[Vec<Value>; 2], relative: f64, absolute: f64) {
    assert_eq!([&ns3[0]["host"], &native[0]["host"]], ["ns3", "native"]);
    let both = |field| (mean(ns3, field), mean(native, field));
    assert!(both("requests").0 == both("requests").1 && both("satisfied").0 > 20.0);
    for field in ["delay_mean_s", "hops_mean", "airtime_s", "frames_sent"] {
        let (ns3, native) = both(field);
        assert!((native / ns3 - 1.0).abs() < relative, "{field}: {ns3} and {native}");
    }
    for field in ["delivery_ratio", "hit_ratio", "offload_ratio", "pit_satisfaction"] {
        let (ns3, native) = both(field);
        assert!((native - ns3).abs() < absolute, "{field}: {ns3} and {native}");
    }
}

const ROAD: &str = "mobility.length=1000 mobility.vehicles=16 rsu.count=2";

#[test]
fn the_hosts_agree_on_the_highway() {
    let cases = [("lce", "longer"), ("cscoc", "longer"), ("convoy", "longer"), ("lce", "shorter")];
    for (policy, link) in cases {
        let keys = format!("{ROAD} duration=20 radio.link={link}");
        assert_agree(&on_both("highway", policy, &keys, 2), 0.02, 0.01);
    }
}

#[test]
fn the_hosts_agree_under_load_floods_and_fading() {
    for keys in [
        "duration=5 demand.rate=10",
        "duration=20 forwarding=learned",
        "duration=20 radio.loss=nakagami",
    ] {
        assert_agree(&on_both("highway", "lce", &format!("{ROAD} {keys}"), 2), 0.05, 0.02);
    }
}

#[test]
fn the_hosts_agree_on_two_radios_and_under_spray() {
    let porto = "mobility.generated=true duration=20 radio.model=fastest";
    assert_agree(&on_both("porto", "ctxcap", porto, 2), 0.02, 0.01);
    let city = "duration=20 warmup=0 demand.rate=0.05 demand.lifetime=5 radio.model=fastest";
    assert_agree(&on_both("city", "lce", city, 2), 0.02, 0.01);
}

#[test]
fn hidden_terminals_cost_both_hosts_as_many_retries() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("two.csv");
    fs::write(&file, "time,node,x,y\n0,a,-300,0\n99,a,-300,0\n0,b,300,0\n99,b,300,0\n").unwrap();
    // The RSU is half way between them, and answers every Interest itself.
    let keys = format!(
        "mobility.file={} rsu.count=1 duration=5 warmup=1 cache.vehicle=0 cache.rsu=200 \
         wire.delay=0 demand.contents=200 demand.zipf=0 demand.rate=300 demand.payload=0",
        file.display()
    );
    // Beyond the Interest, the Data and their ACKs.
    let retries = |range_m: u32| {
        on_both("trace", "lce", &format!("{keys} radio.vehicle_range={range_m}"), 2)
            .map(|it| mean(&it, "frames_sent") / mean(&it, "requests") - 4.0)
    };
    let (hidden, in_sight) = (retries(100), retries(700));
    println!("retries a request on ns3 and native: {hidden:.3?} hidden, {in_sight:.3?} in sight");
    assert!(hidden[0] > 3.0 * in_sight[0].abs(), "{hidden:?} and {in_sight:?}");
    assert!((hidden[1] / hidden[0] - 1.0).abs() < 0.15, "{hidden:?}");
    assert!((in_sight[1] - in_sight[0]).abs() < 0.02, "{in_sight:?}");
}

#[test]
fn native_gives_a_seed_the_same_record_in_every_radio_model() {
    let record = |model: &str| {
        let keys = sets(&format!("{ROAD} radio.loss=nakagami radio.model={model}"));
        let run = format!("run highway --host native --json --cs-policy cscoc {keys}");
        measured(&parse(&roadcache(&run))[0])
    };
    assert_eq!(record("exact"), record("fastest"));
    assert_eq!(record("stock")["versions"].as_object().unwrap().len(), 1);
}
