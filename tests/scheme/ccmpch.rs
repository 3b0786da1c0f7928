//! Stories of CCMPCH and its rivals, in virtual time.

use crate::support::world::{Stage, World};
use roadcache::model::{Face, Field, Kind, NodeId, Packet};
use roadcache::scheme::cluster::ring::Ring;
use roadcache::simulation::network::Metrics;

fn heads(world: &mut World, vehicles: &[NodeId]) -> Vec<NodeId> {
    vehicles.iter().map(|id| world.agent(*id).cluster_head().unwrap()).collect()
}

fn figure(metrics: &Metrics, scheme: &str, name: &str) -> f64 {
    metrics.schemes[scheme][name].as_f64().unwrap()
}

/// The RSU comes on the air at 5 s, when the vehicles know their centralities.
fn late_rsu(mut stage: Stage, policy: &str) -> World {
    let rsu = stage.rsu(200.0);
    let mut world = stage.start(policy);
    world.loses =
        Box::new(move |sent, to| sent.at.as_secs() < 5 && (sent.from == rsu || to == rsu));
    world
}

/// Vehicle 1 is between 0 and the pair 2 and 3. It is the head, and 2 is the other core.
fn parked(sets: &[&str], policy: &str) -> World {
    let mut stage = Stage::new(sets);
    for x in [10.0, 100.0, 150.0, 170.0] {
        stage.vehicle(x, 0.0);
    }
    let mut world = late_rsu(stage, policy);
    world.run_until(12.0);
    world
}

fn owned_by(world: &World, core: NodeId) -> impl Iterator<Item = u32> + use<> {
    let ring = Ring::new(&[1, 2], 64);
    let items = (0..100).filter(|item| ring.owner(world.name(*item).content_key()) == Some(core));
    items.collect::<Vec<_>>().into_iter()
}

#[test]
fn vehicles_learn_their_cluster_from_the_rsu_and_from_nothing_else() {
    let mut world = parked(&[], "ccmpch");
    assert_eq!(heads(&mut world, &[0, 1, 2, 3]), [1; 4]);

    let mut stage = Stage::new(&[]);
    let all = [10.0, 100.0, 150.0].map(|x| stage.vehicle(x, 0.0));
    let rsu = stage.rsu(200.0);
    let mut world = stage.start("ccmpch");
    world.loses = Box::new(move |_, to| to == rsu);
    world.run_until(20.0);
    assert_eq!(heads(&mut world, &all), all);
}

#[test]
fn a_head_that_drives_off_is_alone_and_a_core_takes_its_place() {
    let mut stage = Stage::new(&[]);
    stage.vehicle(10.0, 0.0);
    stage.vehicle_via(&[(0.0, 100.0), (15.0, 100.0), (25.0, 400.0), (100.0, 400.0)]);
    stage.vehicle(150.0, 0.0);
    stage.vehicle(170.0, 0.0);
    let mut world = late_rsu(stage, "ccmpch");
    world.run_until(15.0);
    assert_eq!(heads(&mut world, &[0, 1, 2, 3]), [1; 4]);
    world.run_until(30.0);
    let after = heads(&mut world, &[0, 1, 2, 3]);
    assert!(after == [0, 1, 2, 2] || after == [0, 1, 3, 3], "{after:?}");
}

#[test]
fn a_member_asks_the_owner_first_and_hands_it_what_it_fetched_elsewhere() {
    let mut world = parked(&[], "ccmpch");
    let item = owned_by(&world, 1).next().unwrap();
    let story = ["I 3>1", "N 1>3", "I 3>4", "I 4>5", "D 5>4", "D 4>3", "D 3>1"];
    assert_eq!(world.fetch(3, item), story);
    let handed = world.log.iter().rfind(|it| matches!(it.frame.packet, Packet::Data(_))).unwrap();
    assert_eq!((handed.to, handed.frame.header.get(Field::Hops)), (Face::Peer(1), Some(2)));
    assert_eq!([1, 2].map(|core| world.holds(core, item)), [true, false]);
    assert_eq!(world.fetch(0, item), ["I 0>1", "D 1>0"]);
    let other = owned_by(&world, 2).next().unwrap();
    assert_eq!(world.fetch(3, other)[0], "I 3>2");
}

#[test]
fn a_core_keeps_a_cooperative_content_over_one_requested_twice_as_often() {
    for (policy, keeps_own) in [("ccmpch", true), ("ccmpch:beta=0.5", false)] {
        let mut world = parked(&[], policy);
        world.agent(1).resize(1);
        let [own, foreign] = [1, 2].map(|core| owned_by(&world, core).next().unwrap());
        for item in [own, foreign, foreign] {
            world.fetch(1, item);
        }
        assert_eq!([own, foreign].map(|item| world.holds(1, item)), [keeps_own, !keeps_own]);
    }
}

#[test]
fn a_larger_beta_raises_the_diversity_within_a_cluster() {
    let diversity = |beta: f64| {
        let sets = ["duration=60", "demand.contents=100", "demand.rate=3", "forwarding=spray"];
        let mut stage = Stage::new(&sets);
        for n in 0..6 {
            let id = stage.vehicle(f64::from(10 * n), 0.0);
            stage.station(id).consumes = true;
        }
        let mut world = late_rsu(stage, &format!("ccmpch:slot=10:beta={beta}"));
        world.finish().spread.cluster_diversity.unwrap()
    };
    let [none, paper] = [0.0, 2.483].map(diversity);
    assert!(none + 0.03 < paper, "{none} {paper}");
}

#[test]
fn dpc_caches_with_the_mean_of_its_three_terms() {
    // One category, so demand is 1. A lone vehicle has all the degree and no betweenness.
    for (speed, expected) in [(0.0, 1.5 / 3.0), (0.1, 2.5 / 3.0)] {
        let mut stage = Stage::new(&["duration=50"]);
        let vehicle = stage.vehicle(0.0, speed);
        stage.station(vehicle).profile.capacity = 1000;
        stage.rsu(100.0);
        let mut world = stage.start("dpc");
        world.run_until(2.0);
        for item in 0..400 {
            world.request(vehicle, item);
            world.run_for(0.1);
        }
        let kept = world.agent(vehicle).store().len() as f64 / 400.0;
        assert!((kept - expected).abs() < 0.075, "{kept}");
        assert!((figure(&world.finish(), "dpc", "probability") - expected).abs() < 1e-9);
    }
}

#[test]
fn comp_clusters_only_over_lasting_links_and_only_heads_cache() {
    let mut stage = Stage::new(&[]);
    // The last passes at 20 m/s, so none of its links lasts 20 s.
    let all = [(0.0, 0.0), (50.0, 0.0), (-150.0, 20.0)].map(|(x, speed)| stage.vehicle(x, speed));
    stage.rsu(200.0);
    let mut world = stage.start("comp");
    world.run_until(8.0);
    let found = heads(&mut world, &all);
    let (head, member) = (found[0], 1 - found[0]);
    assert_eq!(found, [head, head, 2]);
    world.fetch(member, 7);
    assert_eq!([head, member].map(|id| world.holds(id, 7)), [true, false]);
}

#[test]
fn neighbouring_comp_heads_duplicate_only_the_most_popular() {
    let mut stage = Stage::new(&[]);
    // They part too fast to form one cluster, but stay in range for 16 s.
    let [first, second] = [(0.0, 0.0), (0.0, 6.0)].map(|(x, speed)| stage.vehicle(x, speed));
    stage.rsu(200.0);
    let mut world = stage.start("comp");
    world.preload(first, 7);
    world.run_until(4.0);
    world.fetch(second, 8);
    assert_eq!(world.fetch(second, 7), ["I 1>0", "D 0>1"]);
    assert_eq!([7, 8].map(|item| world.holds(second, item)), [false, true]);
    world.fetch(second, 7);
    assert!(world.holds(second, 7), "two requests of three are above the mean");
}

#[test]
fn ccmp_caches_on_the_vehicle_that_stays_in_the_hot_region() {
    let mut stage = Stage::new(&["duration=100"]);
    // The hot block ends at 200 m, and the visitor has only just come to the one beyond.
    let visitor = stage.vehicle_via(&[(0.0, 900.0), (25.0, 230.0), (100.0, 230.0)]);
    let resident = stage.vehicle(150.0, 0.0);
    stage.rsu(300.0);
    let mut world = stage.start("ccmp:period=10");
    world.run_until(34.0);
    assert_eq!(world.fetch(visitor, 7)[0], "I 0>1");
    assert_eq!([visitor, resident].map(|id| world.holds(id, 7)), [false, true]);
}

#[test]
fn ccsamp_caches_on_those_with_ties_and_on_bridges() {
    let caching = |places: [f64; 4], social: [&[u16]; 4]| {
        let mut stage = Stage::new(&[]);
        for (x, social) in places.into_iter().zip(social) {
            let id = stage.vehicle(x, 0.0);
            stage.station(id).profile.social = social.into();
        }
        stage.rsu(300.0);
        let mut world = stage.start("ccsamp:selected=0.25");
        world.run_until(6.0);
        [0, 1, 2, 3].map(|id| {
            world.fetch(id, id);
            world.holds(id, id)
        })
    };
    let third = [false, false, true, false];
    assert_eq!(caching([0.0, 10.0, 20.0, 30.0], [&[1], &[2], &[1, 2, 3], &[3]]), third);
    assert_eq!(caching([0.0, 10.0, 90.0, 180.0], [&[]; 4]), third);
}

#[test]
fn the_hot_regions_owe_nothing_to_the_future() {
    for (scheme, duration) in [("ccmp", 40), ("ccmp", 1000), ("ccsamp", 40), ("ccsamp", 1000)] {
        let mut stage = Stage::new(&[&format!("duration={duration}")]);
        // Over 1,000 s the first one's block is by far the busiest, but not in the first 40.
        let later = stage.vehicle_via(&[(0.0, 900.0), (25.0, 230.0), (2000.0, 230.0)]);
        let so_far = stage.vehicle_via(&[(0.0, 150.0), (40.0, 150.0), (2000.0, -4e4)]);
        stage.rsu(300.0);
        let mut world = stage.start(&format!("{scheme}:period=10"));
        world.run_until(35.0);
        world.fetch(later, 7);
        let holders = [later, so_far].map(|id| world.holds(id, 7));
        assert_eq!(holders, [false, true], "{scheme} over {duration} s");
    }
}

#[test]
fn under_spray_each_cache_counts_a_request_once_whether_or_not_it_is_asked_first() {
    for scheme in ["ccmpch", "comp", "ccmp", "ccsamp", "dpc"] {
        let mut stage = Stage::new(&["forwarding=spray", "duration=20"]);
        let pair = [10.0, 50.0].map(|x| stage.vehicle(x, 0.0));
        let mut world = late_rsu(stage, scheme);
        world.run_until(12.0);
        let stories = pair.map(|id| world.fetch(id, id));
        let asks_first = stories.iter().any(|it| it[0] == "I 0>1" || it[0] == "I 1>0");
        assert_eq!(asks_first, scheme != "dpc", "{scheme}: {stories:?}");
        // Each has seen one Interest of two for each name, and λ is a half.
        let (key, now) = (world.name(0).key(), world.now);
        for id in pair {
            let average = world.agent(id).store().popularity(key, now).unwrap();
            assert!((average - 0.25).abs() < 1e-9, "{scheme}: {average}");
        }
        let metrics = world.finish();
        let lookups = [Kind::Vehicle, Kind::Rsu].map(|kind| metrics.by_kind[&kind].lookups);
        assert_eq!((metrics.satisfied, lookups), (2, [4, 2]), "{scheme}");
    }
}

#[test]
fn dpc_draws_once_for_all_segments_and_anew_for_each_fetch() {
    let mut stage = Stage::new(&["demand.segments=3"]);
    let vehicle = stage.vehicle(0.0, 0.0);
    stage.station(vehicle).profile.capacity = 1000;
    stage.rsu(100.0);
    let mut world = stage.start("dpc");
    world.run_until(2.0);
    // The chance is a half.
    for expected in [0.5, 0.75] {
        for item in 0..200 {
            world.request(vehicle, item);
            world.run_for(0.05);
        }
        let catalogue = world.run.plan.catalogue.clone();
        let store = world.agent(vehicle).store();
        let held = |item| (0..3).filter_map(|n| store.get(catalogue.name(item, n).key())).count();
        assert!((0..200).all(|item| [0, 3].contains(&held(item))));
        assert!((store.len() as f64 / 600.0 - expected).abs() < 0.1, "{}", store.len());
    }
}

#[test]
fn a_content_counts_as_cached_only_where_one_cache_has_all_its_segments() {
    let mut stage = Stage::new(&["demand.segments=2"]);
    let [first, second] = [0.0, 10.0].map(|x| stage.vehicle(x, 0.0));
    let mut world = stage.start("lce");
    let catalogue = world.run.plan.catalogue.clone();
    let held =
        [(first, [(1, 0), (1, 1), (2, 0), (3, 0)]), (second, [(1, 0), (1, 1), (2, 1), (4, 1)])];
    for (id, segments) in held {
        for (item, segment) in segments {
            world.agent(id).publish(&catalogue.data(&catalogue.name(item, segment)));
        }
    }
    let spread = world.run.network.spread();
    assert_eq!((spread.distinct_cached, spread.diversity), (1, Some(0.5)));
}
