//! What holds for every registered policy.

use crate::support::world::{Stage, World, plan};
use rand::Rng;
use roadcache::cache::replacement;
use roadcache::model::{Packet, random_stream};
use roadcache::node::wire;
use roadcache::policy::Policy;
use roadcache::scheme;
use roadcache::simulation::network::Metrics;

/// Each scheme with each replacement.
fn policies() -> impl Iterator<Item = String> {
    let pairs =
        scheme::REGISTRY.iter().flat_map(|a| replacement::REGISTRY.iter().map(move |b| (a, b)));
    pairs.map(|(scheme, replacement)| format!("{}+{}", scheme.about.name, replacement.about.name))
}

fn schemes() -> impl Iterator<Item = &'static str> {
    scheme::REGISTRY.iter().map(|scheme| scheme.about.name)
}

fn road(policy: &str, sets: &[&str], seed: u64) -> World {
    let base = [
        "duration=12",
        "mobility.length=300",
        "mobility.vehicles=8",
        "rsu.count=2",
        "radio.link=sender",
        "demand.contents=30",
        "demand.categories=2",
        "cache.vehicle=4",
        "cache.relays_answer=true",
    ];
    World::new(plan("highway", &[&base, sets].concat(), seed), policy)
}

fn json(metrics: &Metrics) -> String {
    serde_json::to_string(metrics).unwrap()
}

#[test]
fn no_store_is_ever_over_capacity() {
    for policy in policies() {
        for capacity in [0, 1, 4] {
            let mut world = road(
                &policy,
                &[&format!("cache.vehicle={capacity}"), &format!("cache.router={capacity}")],
                1,
            );
            let mut fullest = 0;
            for _ in 0..120 {
                world.run_for(0.1);
                fullest =
                    world.run.network.agents().map(|it| it.store().len()).fold(fullest, usize::max);
            }
            assert!(fullest <= capacity, "{policy} holds {fullest} of {capacity}");
            assert_eq!(fullest > 0, capacity > 0 && !policy.starts_with("none"), "{policy}");
        }
    }
}

#[test]
fn must_be_fresh_gets_no_stale_data() {
    for policy in policies() {
        let mut world = Stage::new(&["demand.freshness=1"]).line(1, 4).start(&policy);
        world.preload(1, 7);
        world.run_until(0.4);
        assert!(world.fetch(1, 7).is_empty(), "{policy} did not use its fresh copy");
        world.run_until(1.0);
        assert_eq!(world.fetch(1, 7), ["I 1>0", "D 0>1"], "{policy}");
    }
}

#[test]
fn a_seed_fixes_the_record_and_the_requests_whatever_the_policy() {
    for forwarding in ["forwarding=routed", "forwarding=learned"] {
        let expected = road("none", &[forwarding], 1).finish().requests;
        // 8 vehicles at 2 a second for 12 s, within three standard deviations.
        assert!((150..=234).contains(&expected), "{expected}");
        for policy in policies() {
            let metrics = road(&policy, &[forwarding], 1).finish();
            assert_eq!(metrics.requests, expected, "{policy}");
            assert_eq!(metrics.requests, metrics.satisfied + metrics.failed, "{policy}");
            assert_eq!(metrics.malformed_frames, 0, "{policy}");
            assert!(metrics.satisfied > 0, "{policy}");
            assert_eq!(json(&metrics), json(&road(&policy, &[forwarding], 1).finish()), "{policy}");
        }
    }
    assert_ne!(json(&road("lce", &[], 1).finish()), json(&road("lce", &[], 2).finish()));
}

#[test]
fn every_policy_is_asked_for_the_same_names_at_the_same_times() {
    // With no store and no loss, each request shows on the consumer's wire as it is made.
    let asked = |policy: &str| {
        let mut stage = Stage::new(&["duration=20"]).line(2, 4);
        (stage.station(2).consumes, stage.station(2).profile.capacity) = (true, 0);
        let mut world = stage.start(policy);
        world.finish();
        let sent = world.log.into_iter().filter(|sent| sent.from == 2);
        sent.map(|sent| (sent.at, sent.frame.packet)).collect::<Vec<_>>()
    };
    let expected = asked("none");
    assert!(expected.len() > 20);
    policies().for_each(|policy| assert_eq!(asked(&policy), expected, "{policy}"));
}

#[test]
fn every_request_is_settled_when_a_third_of_all_frames_are_lost() {
    for scheme in schemes() {
        let mut world = road(scheme, &["demand.segments=3", "warmup=2"], 3);
        let mut random = random_stream(1, "loss", 0);
        world.loses = Box::new(move |_, _| random.random_bool(1.0 / 3.0));
        let metrics = world.finish();
        assert!(metrics.failed > 0 && metrics.satisfied > 0, "{scheme}");
        assert_eq!(metrics.requests, metrics.satisfied + metrics.failed, "{scheme}");
    }
}

#[test]
fn a_truncated_frame_is_counted_and_a_garbled_one_does_no_harm() {
    for scheme in schemes() {
        let mut world = road(scheme, &["duration=100"], 1);
        world.run_until(12.0);
        let sent: Vec<_> = world.log.iter().map(|it| (it.from, it.frame.clone())).collect();
        let mut random = random_stream(1, scheme, 0);
        // An RSU and a vehicle.
        for to in [2, 5] {
            let before = (world.agent(to).tally().malformed_frames, world.log.len());
            for (from, frame) in &sent {
                let bytes = wire::encode(&frame.packet, &frame.header);
                world.inject(to, *from, &bytes[..random.random_range(0..bytes.len())]);
            }
            let after = (world.agent(to).tally().malformed_frames, world.log.len());
            assert_eq!(after, (before.0 + sent.len() as u64, before.1), "{scheme}");
        }
        for (from, frame) in sent.iter().cycle().take(4000) {
            let mut bytes = wire::encode(&frame.packet, &frame.header);
            let reach = if matches!(frame.packet, Packet::Data(_)) { 60 } else { bytes.len() };
            bytes[random.random_range(0..reach)] = random.random();
            world.inject(random.random_range(2..12), *from, &bytes);
            world.run_for(0.002);
        }
        let metrics = world.finish();
        assert_eq!(metrics.requests, metrics.satisfied + metrics.failed, "{scheme}");
    }
}

#[test]
fn a_resolved_policy_names_a_reading_only_if_it_is_not_the_default() {
    let resolved = |text: &str| text.parse::<Policy>().unwrap().resolved();
    let plain = "lce+ppcr:periods=5:period_requests=100";
    assert_eq!(resolved("ppcr"), plain);
    assert_eq!(resolved("ppcr:newcomer_start=mid-range"), plain);
    assert_eq!(resolved("ppcr:newcomer_start=mean"), format!("{plain}:newcomer_start=mean"));
    assert!(resolved("cspc").ends_with(":u_class3=0.3"));
}

#[test]
fn every_policy_reads_back_its_own_defaults() {
    for text in policies() {
        let policy: Policy = text.to_uppercase().parse().unwrap();
        // This also fails if a scheme and a replacement share a parameter's name.
        let spelt_out: Policy = policy.resolved().parse().unwrap();
        assert_eq!(spelt_out.resolved(), policy.resolved());
        assert!(policy.parameters().all(|it| !it.summary.is_empty()), "{text}");
    }
    for (bare, full) in [
        ("fifo", "lce+fifo"),
        ("lcd", "lcd+lru"),
        ("cscoc", "cscoc+decay"),
        ("ctxcap", "ctxcap+pfifo"),
    ] {
        assert!(bare.parse::<Policy>().unwrap().resolved().starts_with(full));
    }
}
