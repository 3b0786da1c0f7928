//! The bound: values worked by hand, runs that meet it, runs that cannot beat it, and its refusals.

use std::fs;

use roadcache::experiment::bound::Bound;
use roadcache::host::native;
use roadcache::model::Role;
use roadcache::policy::Policy;
use roadcache::scenario::Scenario;
use roadcache::simulation::network::Metrics;
use roadcache::simulation::{FORWARDER, Plan, Requests, Run, Watch};

use crate::support::{in_project, number, parse, roadcache, sets, succeeded, text};

/// Under Zipf's law with exponent 1, four contents get 12, 6, 4 and 3 of 25 requests.
const FOUR: &str = "demand.contents=4 demand.zipf=1 cache.rsu=0";
/// At 6 Mb/s, less ns-3's 4 µs: 96 µs for an empty frame and 1,464 µs for one of 1,029 bytes.
const RADIO_S: f64 = 92e-6 + 1460e-6;
/// There and back, and those bytes at 1 Gb/s.
const WIRE_S: f64 = 0.02 + 8.232e-6;
const ROAD: &str = "mobility.length=1000 mobility.vehicles=8 rsu.count=1 duration=40 warmup=10 \
                    demand.contents=200 demand.rate=4 cache.vehicle=10";

fn plan(base: &str, keys: &str) -> Plan {
    let mut scenario = Scenario::load(base).unwrap();
    keys.split_whitespace().for_each(|it| scenario.assign(it).unwrap());
    scenario.plan(1).unwrap()
}

/// For 200 s, each vehicle goes from its first x to its second. The RSU is at 600 m.
fn street(vehicles: &[(f64, f64)], keys: &str) -> Plan {
    let folder = tempfile::tempdir().unwrap();
    let (moves, sites) = (folder.path().join("moves.csv"), folder.path().join("sites.csv"));
    let rows = (0..).zip(vehicles).map(|(id, (a, b))| format!("0,{id},{a},0\n200,{id},{b},0\n"));
    fs::write(&moves, format!("time,node,x,y\n{}", rows.collect::<String>())).unwrap();
    fs::write(&sites, "x,y\n600,0\n").unwrap();
    let (moves, sites) = (moves.display(), sites.display());
    plan("trace", &format!("mobility.file={moves} rsu.sites={sites} {keys}"))
}

fn simulate_with(plan: &Plan, policy: &str, watch: Watch) -> Metrics {
    let run = Run::new(plan.clone(), policy.parse().unwrap(), FORWARDER);
    native::simulate(run, String::new(), watch).unwrap().metrics().unwrap()
}

fn simulate(plan: &Plan, policy: &str) -> Metrics {
    simulate_with(plan, policy, Box::new(|_, _| ()))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}

/// The metrics in which a run is beyond the bound by more than chance: three standard errors for
/// a ratio, and for a mean the floor at a delivery that is lower by as much.
fn beaten(bound: &Bound, run: &impl serde::Serialize) -> Vec<&'static str> {
    let record = serde_json::to_value(run).unwrap();
    let run = |field| number(&record, field);
    let noise = 1.5 / run("requests").sqrt();
    let delivery = run("delivery_ratio") - noise;
    let tests = [
        ("delivery", delivery > bound.delivery_ceiling),
        ("offload", run("offload_ratio") - noise > bound.offload_ceiling),
        ("local", run("local_ratio") - noise > bound.local_ceiling),
        ("hops", bound.hops.at(delivery).is_some_and(|it| run("hops_mean") + 1e-9 < it)),
        ("delay", bound.delay_s.at(delivery).is_some_and(|it| run("delay_mean_s") < it)),
    ];
    tests.into_iter().filter(|it| it.1).map(|it| it.0).collect()
}

#[test]
fn two_parked_vehicles_have_the_bound_worked_by_hand() {
    // Only the second is in the RSU's range. Requests are too rare to share a Data.
    let bound = |keys: &str| {
        let keys = format!("{FOUR} cache.vehicle=1 demand.rate=1e-6 {keys}");
        Bound::of(&street(&[(50.0, 50.0), (130.0, 130.0)], &keys)).unwrap()
    };
    // 0.48 is at home, 0.24 next door, and 0.28 at the origin, 4 and 3 links away.
    for it in ["", "cache.relays_answer=false", "demand.drift=5", "radio.loss=log-distance"]
        .into_iter()
        .map(bound)
        .chain([bound("demand.segments=2 cache.vehicle=2")])
    {
        assert_near(it.requests, 400e-6, 1e-12);
        assert_near(it.delivery_ceiling, 1.0, 1e-9);
        assert_near(it.offload_ceiling, 0.72, 1e-9);
        assert_near(it.local_ceiling, 0.48, 1e-9);
        assert_near(it.hops.at(1.0).unwrap(), 0.24 + 0.28 * 3.5, 1e-9);
        assert_near(it.hops.at(0.8).unwrap(), (0.24 + 0.08 * 3.0) / 0.8, 1e-9);
        assert_eq!((it.hops.at(0.4), it.hops.at(0.0)), (Some(0.0), None));
        let delay_s = 0.24 * RADIO_S + 0.28 * (1.5 * RADIO_S + 2.0 * WIRE_S);
        assert_near(it.delay_s.at(1.0).unwrap(), delay_s, 1e-8);
    }
    let apart = bound("radio.link=shorter");
    assert_near(apart.delivery_ceiling, 0.72, 1e-9);
    assert_near(apart.hops.at(1.0).unwrap(), 1.0 / 3.0, 1e-9);
    // The RSU cannot be asked, but it could send unasked.
    let one_way = bound("radio.link=sender");
    assert_near(one_way.delivery_ceiling, 1.0, 1e-9);
    assert_near(one_way.delay_s.at(1.0).unwrap(), 0.24 * RADIO_S + 0.28 * 0.25, 1e-6);
    // Two types of two contents: 3/4 and 1/4 of the requests, each split 2 to 1.
    let types = bound("types.a.weight=3 types.a.freshness=9 types.b.weight=1 types.b.freshness=0");
    assert_near(types.local_ceiling, 0.5, 1e-9);
    assert_near(types.offload_ceiling, 0.75, 1e-9);
}

#[test]
fn a_request_can_wait_for_a_link() {
    // In range from 10 s on. A request lives for 6 s, so those from 4 s to 10 s wait 3 s on average.
    let plan = street(&[(0.0, 2000.0)], "duration=20 cache.vehicle=0 cache.rsu=0 demand.rate=20");
    let bound = Bound::of(&plan).unwrap();
    assert_near(bound.delivery_ceiling, 0.8, 1e-9);
    assert_near(bound.hops.at(0.8).unwrap(), 3.0, 1e-9);
    assert_near(bound.delay_s.at(0.8).unwrap(), (6.0 * 3.0 + 10.0 * 0.04) / 16.0, 0.1);
    let run = simulate(&plan, "none");
    assert_near(run.delivery_ratio.unwrap(), 0.8, 0.06);
    assert_eq!(beaten(&bound, &run), [""; 0]);
}

#[test]
fn a_short_wait_for_a_link_does_not_count_twice() {
    // Requests are made until 0.05 s, and the RSU, which has everything, is in range from 0.1 s on.
    let keys = format!("{FOUR} duration=0.05 cache.vehicle=0 cache.rsu=4 demand.rate=1e-6");
    let floor = Bound::of(&street(&[(99.0, 2099.0)], &keys)).unwrap().delay_s.at(1.0).unwrap();
    assert!((0.99 * RADIO_S..0.075 + RADIO_S).contains(&floor), "{floor}");
}

#[test]
fn retries_after_dropped_data_find_more_than_capacity_allows() {
    // The first vehicle asks through the second, which drops half of the Data. Three caches of 10
    // hold 30 of 10,000 equally likely contents.
    let plan = |keys: &str| {
        let all = "demand.contents=10000 demand.zipf=0 demand.rate=1 cache.vehicle=10 \
                   privacy.refusal_rates=[0.5,0.5,0.5,0.5] privacy.refusal=drop";
        street(&[(50.0, 50.0), (130.0, 130.0)], &format!("{all} {keys}"))
    };
    let (once, thrice) = (plan("demand.tries=1"), plan("demand.tries=3"));
    let (strict, lax) = (Bound::of(&once).unwrap(), Bound::of(&thrice).unwrap());
    assert_near(strict.offload_ceiling, 0.003, 1e-9);
    assert_near(lax.offload_ceiling, 1.0, 1e-9);
    assert_near(lax.hops.at(1.0).unwrap(), 0.999, 1e-9);
    assert!(strict.note.is_none() && lax.note.unwrap().contains("drop"));
    assert_eq!(beaten(&strict, &simulate(&once, "lce")), [""; 0]);
    let retried = simulate(&thrice, "lce");
    assert_eq!(beaten(&strict, &retried), ["offload", "hops"]);
    assert_eq!(beaten(&lax, &retried), [""; 0]);
}

#[test]
fn a_producer_answers_itself_but_not_from_a_cache() {
    let mut plan = street(&[(500.0, 500.0)], &format!("{FOUR} cache.vehicle=1 demand.rate=1e-6"));
    // The vehicle is the source of every other content, and the origin of the rest.
    plan.catalogue.shares = 2;
    plan.stations.iter_mut().find(|it| it.consumes).unwrap().share = Some(1);
    let item = |rank| plan.catalogue.item(rank, None, Default::default());
    let chances = (0..).zip([0.48, 0.24, 0.16, 0.12]);
    let foreign: Vec<f64> = chances.filter(|it| item(it.0) % 2 == 0).map(|it| it.1).collect();
    let bound = Bound::of(&plan).unwrap();
    assert_near(bound.hops.at(1.0).unwrap(), 3.0 * foreign[1], 1e-9);
    assert_near(bound.offload_ceiling, 0.48, 1e-9);
    // What it publishes into its store is cached.
    plan.repositories = false;
    assert_near(Bound::of(&plan).unwrap().local_ceiling, 1.0 - foreign[1], 1e-9);
}

#[test]
fn a_lone_cache_that_holds_the_top_contents_meets_it() {
    let keys = format!("{FOUR} cache.vehicle=2 demand.rate=1 demand.tries=1");
    let mut plan = street(&[(500.0, 500.0)], &keys);
    let vehicle = plan.stations.iter().position(|it| it.profile.role == Role::Vehicle).unwrap();
    // Parked for longer, so that chance is about 2% of each mean.
    plan.stations[vehicle].trips[0].track =
        plan.stations[vehicle].trips[0].track.during(0.0, 6010.0);
    plan.duration *= 30;
    let fill: Watch = Box::new(move |now, run| {
        for rank in (0..2).filter(|_| now.is_zero()) {
            let catalogue = &run.plan.catalogue;
            let data = catalogue.data(&catalogue.name(catalogue.item(rank, None, now), 0));
            run.network.agent(vehicle as u32).unwrap().publish(&data);
        }
    });
    let (bound, run) = (Bound::of(&plan).unwrap(), simulate_with(&plan, "none", fill));
    assert_near(bound.hops.at(1.0).unwrap(), 0.28 * 3.0, 1e-9);
    assert_near(run.hops_mean.unwrap() / bound.hops.at(1.0).unwrap(), 1.0, 0.06);
    assert_near(run.delay_mean_s.unwrap() / bound.delay_s.at(1.0).unwrap(), 1.0, 0.08);
    assert_near(run.offload_ratio.unwrap(), bound.offload_ceiling, 0.02);
}

#[test]
fn requests_that_join_another_beat_the_round_trip_but_not_the_floor() {
    let keys = format!("{FOUR} cache.vehicle=0 duration=10 demand.rate=30 demand.tries=1");
    let plan = street(&[(500.0, 500.0), (520.0, 520.0)], &keys);
    let run = simulate(&plan, "none");
    assert!(run.delay_mean_s.unwrap() < 0.9 * (RADIO_S + 2.0 * WIRE_S));
    assert_eq!(beaten(&Bound::of(&plan).unwrap(), &run), [""; 0]);
}

#[test]
fn a_region_mixes_its_ranking_with_the_common_one() {
    let keys = "demand.contents=30 demand.zipf=1 cache.vehicle=3 demand.rate=200 \
                demand.regions=2 demand.locality=0.6";
    let plan = street(&[(0.0, 0.0), (900.0, 900.0)], keys);
    let mut top = 0.0;
    for station in plan.stations.iter().filter(|it| it.consumes) {
        let mut counts = [0_u32; 30];
        Requests::new(&plan, station, &station.trips[0]).for_each(|it| counts[it.1 as usize] += 1);
        counts.sort_unstable();
        top += f64::from(counts[27..].iter().sum::<u32>()) / f64::from(counts.iter().sum::<u32>());
    }
    assert_near(Bound::of(&plan).unwrap().local_ceiling, top / 2.0, 0.006);
}

#[test]
fn no_built_in_policy_beats_it() {
    let porto = "mobility.generated=true mobility.taxi_count=4 mobility.bus_count=4 rsu.count=2 \
                 rsu.routers=1 duration=60 demand.contents=100 cache.vehicle=10";
    let sparse = "radio.link=shorter demand.drift=20 demand.regions=2 demand.locality=0.5";
    let schemes = roadcache::scheme::REGISTRY.iter().map(|it| it.about.name);
    let policies: Vec<_> = schemes.chain(["lce+lfu", "lce+tinylfu"]).collect();
    for plan in
        [plan("highway", ROAD), plan("highway", &format!("{ROAD} {sparse}")), plan("porto", porto)]
    {
        let bound = Bound::of(&plan).unwrap();
        for policy in &policies {
            plan.check(&policy.parse::<Policy>().unwrap()).unwrap();
            assert_eq!(beaten(&bound, &simulate(&plan, policy)), [""; 0], "{policy}: {bound:?}");
        }
    }
}

#[test]
fn a_scheme_that_overhears_and_asks_neighbours_does_not_beat_it() {
    // The road is short, so that each vehicle has neighbours, and the RSU holds next to nothing.
    let keys = format!("{ROAD} mobility.length=300 cache.rsu=1 demand.zipf=1.2");
    let plugin = in_project("examples/nearby.py");
    let options = format!("--host native --json --plugin {} {}", plugin.display(), sets(&keys));
    let run = &parse(&roadcache(&format!("run highway --cs-policy nearby {options}")))[0];
    assert!(number(run, "nearby/asked_share") > 0.05, "{run}");
    assert_eq!(beaten(&Bound::of(&plan("highway", &keys)).unwrap(), run), [""; 0]);
}

#[test]
fn a_run_with_more_than_the_bound_knows_of_beats_it() {
    let poor = plan("highway", &format!("{ROAD} cache.vehicle=1"));
    let rich = simulate(&plan("highway", &format!("{ROAD} cache.vehicle=200")), "lce");
    assert_eq!(beaten(&Bound::of(&poor).unwrap(), &rich), ["offload", "local", "hops", "delay"]);
    let cut_off = plan("highway", &format!("{ROAD} radio.link=shorter"));
    assert!(beaten(&Bound::of(&cut_off).unwrap(), &rich).contains(&"delivery"));
}

#[test]
fn the_command_prints_the_bound_at_a_delivery() {
    let bound = Bound::of(&plan("highway", ROAD)).unwrap();
    let command = format!("bound highway {}", sets(ROAD));
    for (option, delivery) in [("", 1.0), ("--delivery 0.9", 0.9)] {
        let line = &parse(&roadcache(&format!("{command} --json {option}")))[0];
        assert_near(number(line, "hops_floor"), bound.hops.at(delivery).unwrap(), 1e-9);
        assert_near(number(line, "delay_floor_s"), bound.delay_s.at(delivery).unwrap(), 1e-9);
        assert_eq!(number(line, "offload_ceiling"), bound.offload_ceiling);
    }
    let too_much = roadcache(&format!("{command} --set radio.link=shorter --delivery 1"));
    assert!(succeeded(&too_much).contains("delay     at least"));
    assert!(text(&too_much.stderr).contains("no policy delivers 1"));
}

#[test]
fn the_command_refuses_where_a_condition_fails() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "/a\n/b\n/a\n").unwrap();
    for (arguments, words) in [
        ("--set forwarding=spray", "carry Data outside their caches"),
        ("--set radio.loss=nakagami", "beyond its range"),
        (&format!("--set demand.file={}", file.path().display()), "not independent"),
        ("--set demand.zipff=1", "demand.zipf"),
        ("--delivery 0", "above 0 and at most 1"),
        ("--delivery NaN", "above 0 and at most 1"),
    ] {
        let output = roadcache(&format!("bound highway {arguments}"));
        let said = text(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(words), "{arguments}: {said}");
        assert!(output.stdout.is_empty());
    }
    let mut silent = plan("highway", ROAD);
    silent.stations.iter_mut().for_each(|it| it.consumes = false);
    assert!(Bound::of(&silent).unwrap_err().contains("no request"));
}
