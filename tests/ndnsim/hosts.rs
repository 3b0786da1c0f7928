//! The built-in scenarios on host `ndnsim`, against host `ns3`.

use crate::support::{self, in_project, launch, mean, measured, parse, sets};
use crate::{Script, tree};

fn assert_hosts_agree(scenario: &str, policy: &str, keys: &str, runs: u32, delay: &str) {
    let [ns3, ndnsim] = ["ns3", "ndnsim"].map(|host| {
        let command = format!(
            "run {scenario} --cs-policy {policy} --runs {runs} --host {host} --json {}",
            sets(keys)
        );
        parse(&launch(&in_project("target/ndnsim/roadcache"), &command))
    });
    assert_eq!(mean(&ns3, "requests"), mean(&ndnsim, "requests"));
    for field in ["hit_ratio", "delivery_ratio"] {
        assert!((mean(&ns3, field) - mean(&ndnsim, field)).abs() <= 0.02, "{policy}: {field}");
    }
    for field in ["hops_mean", delay] {
        assert!(
            (mean(&ndnsim, field) / mean(&ns3, field) - 1.0).abs() <= 0.05,
            "{policy}: {field}"
        );
    }
}

#[test]
fn the_hosts_agree_on_the_highway() {
    let Some(_) = tree() else { return };
    let keys = "duration=30 mobility.length=1500 mobility.vehicles=24 rsu.count=3 radio.model=fast";
    for policy in ["lce", "prob", "cscoc"] {
        assert_hosts_agree("highway", policy, keys, 10, "delay_mean_s");
    }
    for policy in ["convoy", "snoop+tinylfu"] {
        let keys = format!("{keys} cache.vehicle=20 cache.relays_answer=true");
        assert_hosts_agree("highway", policy, &keys, 5, "delay_mean_s");
    }
    // Where frames are lost, a few retries of 2 s move the mean of three runs by a fifth.
    for (policy, key) in [("cscoc:k=2", "radio.link=sender"), ("cspc+ppccr", "forwarding=learned")]
    {
        assert_hosts_agree(
            "highway",
            policy,
            &format!("{keys} {key} cache.vehicle=20"),
            3,
            "delay_p95_s",
        );
    }
}

#[test]
fn the_hosts_agree_on_ccmpch_and_its_rivals_in_a_small_city() {
    let Some(_) = tree() else { return };
    let keys = "duration=150 warmup=50 radio.model=fast mobility.width=1000 mobility.height=1000 \
        mobility.commuter_count=8 mobility.bus_count=8 mobility.taxi_count=4 rsu.count=4 \
        demand.rate=0.1 demand.contents=100 cache.vehicle=10";
    for policy in ["ccmpch", "dpc", "comp", "ccmp", "ccsamp"] {
        assert_hosts_agree("city", policy, keys, 1, "delay_mean_s");
    }
    // The calibrated reading's link, under which RSUs no longer cover the city.
    assert_hosts_agree("city", "ccmpch", &format!("{keys} radio.link=shorter"), 3, "delay_mean_s");
}

#[test]
fn a_record_does_not_depend_on_the_allocator() {
    let Some(_) = tree() else { return };
    let keys = "duration=12 mobility.length=1500 mobility.vehicles=24 rsu.count=3 radio.model=fast \
        forwarding=learned";
    let arguments =
        format!("run highway --cs-policy cspc+ppccr --host ndnsim --json {}", sets(keys));
    let [first, second] = ["tcache_count=0", "mxfast=0"].map(|setting| {
        let mut script = Script::plain(&in_project("target/ndnsim/roadcache"), &arguments);
        script.command.env("GLIBC_TUNABLES", format!("glibc.malloc.{setting}"));
        measured(&parse(&script.output())[0])
    });
    assert_eq!(first, second);
}

#[test]
fn the_hosts_agree_on_ten_minutes_of_porto() {
    let Some(_) = tree() else { return };
    let files = ["taxi-2013-07-01-excel.csv", "stcp-gtfs-2024-03.zip"]
        .map(|it| support::real_data(&format!("porto/{it}")));
    let [Some(taxis), Some(gtfs)] = files else { return };
    for policy in ["lce+pfifo", "ctxcap"] {
        let keys =
            format!("duration=600 radio.model=fast mobility.taxis={taxis} mobility.gtfs={gtfs}");
        assert_hosts_agree("porto", policy, &keys, 1, "delay_mean_s");
    }
}
