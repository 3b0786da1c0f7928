//! Requests from a file, contents that come and go, and popularity that depends on the place.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::traces::file_of;
use crate::support::world::plan;
use crate::support::{self, number};
use roadcache::model::{Time, Vec2};
use roadcache::scenario::Scenario;
use roadcache::simulation::{Plan, Requests};
use serde_json::Value;
use tempfile::NamedTempFile;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Request {
    time_s: f64,
    /// Vehicles are numbered in order of entry.
    vehicle: u64,
    item: u32,
    at: Vec2,
}

fn requests(plan: &Plan) -> Vec<Request> {
    let mut all = Vec::new();
    for (station, trip) in
        plan.stations.iter().flat_map(|it| it.trips.iter().map(move |trip| (it, trip)))
    {
        all.extend(Requests::new(plan, station, trip).map(|(time, item)| {
            let time_s = time.as_secs_f64();
            Request { time_s, vehicle: trip.stream, item, at: trip.track.position(time_s) }
        }));
    }
    all.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    all
}

fn plan_of(base: &str, keys: &str) -> Plan {
    plan(base, &keys.split_whitespace().collect::<Vec<_>>(), 1)
}

fn native(base: &str, policies: &str, keys: &str) -> Vec<Value> {
    support::run(&format!("{base} --host native"), policies, keys)
}

/// `a` is there from 0 to 100 s, and `b` from 10 to 50 s.
const TWO: &str = "node,time,x,y\na,0,0,0\na,100,50,0\nb,10,0,9\nb,50,50,9\n";

fn files(motion: &str, log: &str) -> (String, [NamedTempFile; 2]) {
    let files = [file_of(motion), file_of(log)];
    let [motion, log] = files.each_ref().map(|it| it.path().display());
    (format!("mobility.file={motion} demand.file={log} rsu.count=1"), files)
}

fn listed(log: &str) -> (Vec<(f64, u64)>, Plan) {
    let (keys, _files) = files(TWO, log);
    let plan = plan_of("trace", &keys);
    (requests(&plan).iter().map(|it| (it.time_s, it.vehicle)).collect(), plan)
}

fn refusal(base: &str, keys: &str) -> String {
    let mut scenario = Scenario::load(base).unwrap();
    keys.split_whitespace().for_each(|key| scenario.assign(key).unwrap());
    scenario.plan(1).unwrap_err().to_string()
}

#[test]
fn one_vehicle_misses_as_often_as_libcachesim() {
    let Some(log) = support::real_data("requests/cloudphysics.txt") else { return };
    let motion = file_of("node,time,x,y\na,0,0,0\na,12000,50,0\n");
    let keys = format!(
        "mobility.file={} demand.file={log} demand.rate=10 demand.arrivals=regular rsu.count=1 \
         cache.rsu=0 cache.vehicle=256",
        motion.path().display()
    );
    let records = native("trace", "fifo,lru,lfu,sieve,s3fifo", &keys);
    let misses = |it: &Value| (number(it, "requests") * (1.0 - number(it, "local_ratio"))).round();
    assert!(records.iter().all(|it| it["satisfied"] == 113_872));
    let expected = [98_050.0, 96_397.0, 98_440.0, 94_924.0, 95_201.0];
    assert_eq!(records.iter().map(misses).collect::<Vec<_>>(), expected);
}

#[test]
fn listed_requests_keep_their_nodes_and_times() {
    let (made, plan) = listed("name,node,time\n/x,b,20\n/y,a,0\n/x,a,7.5\n/x,b,60\n/z,a,100\n");
    assert_eq!(made, [(0.0, 0), (7.5, 0), (20.0, 1)]);
    let items: Vec<_> = requests(&plan).iter().map(|it| it.item).collect();
    assert!(items[0] != items[1] && items[1] == items[2]);
    for words in ["5 requests for 3 names", "outside the run's time: 1", "on the road: 1"] {
        assert!(plan.notes.iter().any(|note| note.contains(words)), "{:?}", plan.notes);
    }
    let (made, _) = listed("time,name\n1,x\n2,x\n11,x\n12,x\n13,x\n50,x\n51,x\n");
    assert_eq!(made.iter().map(|it| it.1).collect::<Vec<_>>(), [0, 0, 1, 0, 1, 0, 0]);
}

#[test]
fn without_times_the_rate_gives_them_and_the_names_stay_in_order() {
    let motion = file_of(TWO);
    let drawn = requests(&plan_of("trace", &format!("mobility.file={}", motion.path().display())));
    let (made, plan) = listed(&(0..120).map(|n| format!("/{}\n", n % 7)).collect::<String>());
    assert_eq!(made.len(), 120);
    let items: Vec<_> = requests(&plan).iter().map(|it| it.item).collect();
    assert_eq!(items[..7].iter().collect::<BTreeSet<_>>().len(), 7);
    assert_eq!(items[7..], items[..113]);
    // Two requests a second from one vehicle for 10 s, and then from two: 120 take about 35 s.
    assert!((27.0..43.0).contains(&made[119].0) && made[0].0 == drawn[0].time_s, "{made:?}");

    let (made, _) = listed("node,name\nb,x\nb,y\na,x\n");
    assert_eq!(
        made.iter().map(|it| (it.0 > 10.0, it.1)).collect::<Vec<_>>(),
        [(false, 0), (true, 1), (true, 1)]
    );
}

#[test]
fn dated_requests_share_the_clock_of_dated_motion() {
    let motion =
        "node,time,lat,lon\na,2014-02-03T08:00+01,41.15,-8.61\na,2014-02-03T08:02+01,41.16,-8.61";
    for (time, expected_s) in
        [("2014-02-03T07:01:00Z", 60.0), ("2014-02-03 08:01:30", 90.0), ("1700000000", 0.0)]
    {
        let (keys, _files) = files(motion, &format!("time,name\n{time},x\n"));
        assert_eq!(requests(&plan_of("trace", &keys))[0].time_s, expected_s);
    }
}

#[test]
fn a_bad_log_or_key_is_refused() {
    for (log, more, words) in [
        ("node,name\na,x\nc,x\n", "", "line 3: no vehicle has the id `c`"),
        ("time,name\n1,x\nsoon,x\n", "", "line 3: time is `soon`"),
        ("time,name\n500,x\n", "", "none of its requests"),
        ("# nothing\n", "", "no names"),
        ("x\n", "demand.drift=5", "cannot go with"),
    ] {
        let (keys, _files) = files(TWO, log);
        let error = refusal("trace", &format!("{keys} {more}"));
        assert!(error.contains(words), "{error}");
    }
    assert!(refusal("city", "demand.drift=0.1").contains("8.6e8 new contents"));
    let keys = "demand.contents=1e6 demand.regions=200 demand.locality=1";
    assert!(refusal("highway", keys).contains("2.0e8 ranks"));
}

#[test]
fn a_content_outlives_a_time_with_the_exponential_chance() {
    let catalogue =
        plan_of("highway", "demand.contents=20000 demand.drift=40 duration=200").catalogue;
    for (from_s, to_s) in [(0, 40), (100, 120), (60, 180)] {
        let item = |rank, time_s| catalogue.item(rank, None, Time::from_secs(time_s));
        let left = (0..20_000).filter(|rank| item(*rank, from_s) == item(*rank, to_s)).count();
        let expected = (-((to_s - from_s) as f64) / 40.0).exp();
        assert!((left as f64 / 20_000.0 - expected).abs() < 0.01, "{left} from {from_s} s");
    }
}

#[test]
fn under_drift_a_boundless_cache_misses_once_for_each_life() {
    // A request misses if its content was born since the last one. Of two Poisson processes, that
    // is the chance that births come first: 0.1 / (0.1 + 0.5) for each of ten contents.
    let motion = file_of("node,time,x,y\na,0,0,0\na,4000,50,0\n");
    let keys = format!(
        "mobility.file={} rsu.count=1 cache.vehicle=100000 demand.contents=10 demand.zipf=0 \
         demand.rate=5 demand.drift=10",
        motion.path().display()
    );
    let hits = number(&native("trace", "lce", &keys)[0], "local_ratio");
    // Requests that come during the 40 ms of a fetch miss too: 0.5 × 0.04 / 6.
    assert!((hits - (5.0 / 6.0 - 0.003)).abs() < 0.008, "{hits}");
}

#[test]
fn a_producer_without_a_repository_publishes_each_newborn() {
    let keys = "mobility.generated=true duration=30 mobility.taxi_count=4 mobility.bus_count=4 rsu.count=2 \
                radio.vehicle_range=20000 radio.rsu_range=20000 radio.taxi_range=20000 \
                demand.contents=15 demand.drift=3";
    let record = &native("porto", "lce", keys)[0];
    assert!(
        number(record, "requests") > 200.0 && number(record, "delivery_ratio") > 0.95,
        "{record}"
    );
}

#[test]
fn the_local_share_follows_the_ranking_of_the_vehicles_region() {
    let keys = "mobility.length=4000 duration=300 demand.zipf=2";
    let common = requests(&plan_of("highway", keys));
    let local =
        requests(&plan_of("highway", &format!("{keys} demand.regions=4 demand.locality=0.7")));
    assert!(common.iter().map(|it| it.time_s).eq(local.iter().map(|it| it.time_s)));
    let mut favourites = BTreeSet::new();
    for quarter in 0..4 {
        let here: Vec<_> = local.iter().filter(|it| (it.at.x / 1000.0) as u32 == quarter).collect();
        let mut shares = BTreeMap::new();
        here.iter().for_each(|it| *shares.entry(it.item).or_insert(0.0) += 1.0 / here.len() as f64);
        let mut shares: Vec<(u32, f64)> = shares.into_iter().collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        // With an exponent of 2, rank 1 has 6 / pi^2 of a ranking's requests.
        for ((item, share), expected) in shares.into_iter().zip([0.7 * 0.608, 0.3 * 0.608]) {
            assert!((share - expected).abs() < 0.02, "{share} in quarter {quarter}");
            favourites.insert(item);
        }
    }
    assert_eq!(favourites.len(), 4 + 1);
}

#[test]
fn a_square_is_cut_both_ways_and_types_keep_their_weights() {
    let keys =
        "mobility.generated=true duration=200 demand.regions=4 demand.locality=1 demand.drift=50";
    let plan = plan_of("porto", keys);
    assert_eq!(plan.regions.map(|it| (it.columns, it.rows)), Some((2, 2)));
    let made = requests(&plan);
    let videos = made.iter().filter(|it| plan.catalogue.type_of(it.item).name == "videos").count();
    assert!((videos as f64 / made.len() as f64 - 60.0 / 137.0).abs() < 0.015);
}

#[test]
fn the_defaults_leave_no_trace_in_a_record() {
    let mut scenario = Scenario::load("trace").unwrap();
    let written = |it: &Scenario| serde_json::to_value(it).unwrap();
    scenario.assign("demand.drift=0.0").unwrap();
    for key in ["demand.drift", "demand.file", "demand.regions", "rsu.sites", "mobility.silence"] {
        assert!(scenario.is_implied(key) && written(&scenario).get(key).is_none(), "{key}");
    }
    scenario.assign("demand.drift=60").unwrap();
    assert_eq!(written(&scenario)["demand.drift"], 60);
    assert_eq!(serde_json::from_value::<Scenario>(written(&scenario)).unwrap(), scenario);
}
