//! Where the on-path schemes, CSPC and ctxCAP leave their copies.

use crate::support::world::{Stage, World, plan, secs};
use roadcache::forwarding::Mode;
use roadcache::mobility::Track;
use roadcache::model::{Field, Header, NodeId, Packet, Privacy, Refusal, Role, Vec2};

fn holders(world: &mut World, count: NodeId, item: u32) -> Vec<NodeId> {
    (1..=count).filter(|id| world.holds(*id, item)).collect()
}

fn last_data_header(world: &World) -> Header {
    world.log.iter().rfind(|it| matches!(it.frame.packet, Packet::Data(_))).unwrap().frame.header
}

/// The share of 4,000 distinct contents that each node of a line keeps.
fn kept_shares(mut world: World, count: NodeId) -> Vec<f64> {
    (0..4000).for_each(|item| drop(world.fetch(count, item)));
    (1..=count).map(|id| world.agent(id).store().len() as f64 / 4000.0).collect()
}

fn assert_near(actual: &[f64], expected: &[f64]) {
    // Three standard errors of 4,000 tosses.
    let near = actual
        .iter()
        .zip(expected)
        .all(|(a, p)| (a - p).abs() <= 3.0 * (p * (1.0 - p) / 4000.0).sqrt());
    assert!(near && actual.len() == expected.len(), "{actual:?} is not {expected:?}");
}

#[test]
fn lcd_moves_a_copy_one_hop_down_with_each_request() {
    let mut world = Stage::new(&[]).line(4, 10).start("lcd");
    for expected in [&[1][..], &[1, 2], &[1, 2, 3], &[1, 2, 3, 4]] {
        world.fetch(4, 7);
        assert_eq!(holders(&mut world, 4, 7), expected);
    }
}

#[test]
fn prob_and_probcache_keep_their_shares() {
    let line = |policy| Stage::new(&[]).line(4, 4000).start(policy);
    assert_near(&kept_shares(line("prob:p=0.3"), 4), &[0.3; 4]);
    assert_near(&kept_shares(line("probcache"), 4), &[0.1, 0.15, 0.15, 0.1]);
}

/// Every candidate caches, and no class changes.
const CERTAIN: &str = "cspc:w_content=0:w_moving=1:w_privacy=0:rating_period=1e6";

#[test]
fn cspc_leaves_copies_at_each_levels_interval() {
    use Privacy::{Class1, Class2, Class3, Public};
    // Of counts from 1 to 81, those of 81, 9, 3 and 1 are levels 1 to 4.
    for (signs, class, count, expected) in [
        ("equations", Class2, 81, &[1, 2, 3, 4, 5, 6, 7, 8][..]),
        ("equations", Class2, 9, &[2, 4, 6, 8]),
        ("equations", Class2, 3, &[3, 6]),
        ("equations", Class2, 1, &[4, 8]),
        ("equations", Public, 1, &[3, 6]),
        ("equations", Class1, 3, &[2, 4, 6, 8]),
        ("equations", Class1, 81, &[1, 2, 3, 4, 5, 6, 7, 8]),
        ("equations", Class3, 1, &[5]),
        ("table", Public, 1, &[5]),
        ("table", Class1, 81, &[2, 4, 6, 8]),
        ("table", Class2, 3, &[3, 6]),
        ("table", Class3, 1, &[3, 6]),
        ("table", Class3, 81, &[1, 2, 3, 4, 5, 6, 7, 8]),
    ] {
        let mut stage = Stage::new(&[]).line(8, 10);
        (1..=8).for_each(|id| stage.station(id).profile.privacy = class);
        let beside = stage.router(0);
        stage.wire(0, beside);
        let mut world = stage.start(&format!("{CERTAIN}:signs={signs}"));
        for (item, times) in [(1, 81), (2, 1), (7, count - 1)] {
            (0..times).for_each(|_| drop(world.fetch(beside, item)));
        }
        world.fetch(8, 7);
        assert_eq!(holders(&mut world, 8, 7), expected, "{signs}, {class:?}, {count} requests");
    }
}

/// A line of eight class 2 nodes but for node 2, which is class 1. The origin's counts go from 1 to
/// 81, and the next request for item 7 makes its count `count`.
fn line_with_counts(policy: &str, count: u32) -> World {
    let mut stage = Stage::new(&[]).line(8, 10);
    (1..=8).for_each(|id| stage.station(id).profile.privacy = Privacy::Class2);
    stage.station(2).profile.privacy = Privacy::Class1;
    let beside = stage.router(0);
    stage.wire(0, beside);
    let mut world = stage.start(&format!("{policy}:lambda=0"));
    for (item, times) in [(1, 81), (2, 1), (7, count - 1)] {
        (0..times).for_each(|_| drop(world.fetch(beside, item)));
    }
    world
}

#[test]
fn a_copy_answers_with_its_own_level_or_with_the_sources() {
    // Item 7 is level 4 at the origin, and level 1 at node 4, which has seen no other name.
    for (reading, expected) in [("answerer", &[4, 5, 6, 7, 8][..]), ("source", &[4, 8])] {
        let mut world = line_with_counts(&format!("{CERTAIN}:level_from={reading}"), 1);
        world.fetch(4, 7);
        world.fetch(8, 7);
        assert_eq!(holders(&mut world, 8, 7), expected, "{reading}");
    }
}

#[test]
fn the_interval_runs_from_the_last_copy_or_the_last_candidate() {
    // At level 2 the first candidate is node 2, and it alone declines.
    let policy = "cspc:w_content=0:w_moving=0:w_privacy=1:u_class1=0:u_class2=1:rating_period=1e6";
    for (reading, expected) in [("copy", [3, 5, 7]), ("candidate", [4, 6, 8])] {
        let mut world = line_with_counts(&format!("{policy}:interval_from={reading}"), 9);
        world.fetch(8, 7);
        assert_eq!(holders(&mut world, 8, 7), expected, "{reading}");
    }
}

#[test]
fn moving_similarity_is_with_the_sender_or_with_the_answerer() {
    // Only node 1 is a neighbour of the origin.
    for (reading, expected) in [("sender", &[1, 2][..]), ("answerer", &[1])] {
        let policy = format!("{CERTAIN}:moving_partner={reading}");
        let mut world = Stage::new(&[]).line(2, 10).start(&policy);
        world.fetch(2, 7);
        assert_eq!(holders(&mut world, 2, 7), expected, "{reading}");
    }
}

#[test]
fn content_similarity_by_name_is_a_share_or_a_sum() {
    // The first Data resembles nothing, and so is not kept. The second finds the name at age 3, and
    // a whole window is 1 + 1/2 + 1/3 + 1/4 = 25/12.
    let policy = "cspc:w_content=1:w_moving=0:w_privacy=0:window=4:content_match=name";
    for (reading, second) in [("share", 4.0 / 25.0), ("sum", 1.0 / 3.0)] {
        let stage = Stage::new(&["warmup=0"]).line(1, 10);
        let mut world = stage.start(&format!("{policy}:content_scale={reading}"));
        world.fetch(1, 7);
        world.run_until(2.0);
        world.fetch(1, 7);
        let mean = world.agent(1).figures().get("content_similarity").unwrap();
        assert!((mean - second / 2.0).abs() < 1e-9, "{reading}: {mean}");
    }
}

#[test]
fn cspc_caches_as_often_as_equation_6_says() {
    // No categories, a wired neighbour and class 2: (0 + 1 + 0.6) / 3.
    let mut stage = Stage::new(&[]).line(1, 4000);
    stage.station(1).profile.privacy = Privacy::Class2;
    assert_near(&kept_shares(stage.start("cspc:rating_period=1e6"), 1), &[1.6 / 3.0]);

    // One category, twice a second. It was seen in the last of two slots always, and in the present
    // one half the time: (1/2 + 1/2) / (3/2).
    let mut stage = Stage::new(&["demand.categories=1"]);
    let source = stage.vehicle(0.0, 8.0);
    stage.station(source).share = Some(0);
    let id = stage.vehicle(50.0, 8.0);
    stage.station(id).profile.capacity = 4000;
    let world = stage.start("cspc:window=2:w_content=0.75:w_moving=0:w_privacy=0.25");
    assert_near(&kept_shares(world, 1), &[0.75 * 2.0 / 3.0 + 0.25]);
}

#[test]
fn moving_similarity_is_the_share_of_the_window_spent_in_range() {
    let mut stage = Stage::new(&[]);
    let source = stage.vehicle(0.0, 0.0);
    stage.station(source).share = Some(0);
    let comer = stage.vehicle_via(&[(0.0, 500.0), (70.0, 500.0), (70.0, 50.0), (200.0, 50.0)]);
    let mut world = stage.start("cspc");
    world.run_until(100.0);
    world.fetch(comer, 7);
    let share = world.agent(comer).figures().get("moving_similarity").unwrap();
    assert!((share - 0.5).abs() <= 2.0 / 60.0, "{share}");
}

#[test]
fn a_class_1_vehicle_that_keeps_refusing_is_rated_down() {
    for (refusal_rate, utility) in [(0.0, 0.9), (0.6, 0.3)] {
        let mut stage = Stage::new(&["warmup=31"]).line(1, 10);
        let profile = &mut stage.station(1).profile;
        (profile.privacy, profile.refusal_rate) = (Privacy::Class1, refusal_rate);
        let mut world = stage.start("cspc:gamma=0");
        (0..200).for_each(|item| drop(world.fetch(1, item)));
        assert!((world.agent(1).figures().get("privacy_utility").unwrap() - utility).abs() < 1e-9);
    }
}

#[test]
fn refusal_hits_a_baseline_too_in_both_its_forms() {
    for (refusal, downstream) in [(Refusal::NoCache, 1.0), (Refusal::Drop, 0.6)] {
        let mut stage = Stage::new(&["demand.tries=1"]).line(2, 4000);
        let profile = &mut stage.station(1).profile;
        (profile.refusal, profile.refusal_rate) = (refusal, 0.4);
        assert_near(&kept_shares(stage.start("lce"), 2), &[0.6, downstream]);
    }
}

#[test]
fn ppccrs_value_arrives_in_the_packet_and_ppcr_sends_none() {
    for (policy, carried) in [("lce+ppccr", Some(17.0)), ("lce+ppcr", None)] {
        let mut stage = Stage::new(&[]).line(2, 10);
        let beside = stage.router(0);
        stage.wire(0, beside);
        let mut world = stage.start(&format!("{policy}:period_requests=20"));
        for count in [2, 3, 5, 8, 12] {
            (0..20).for_each(|n| drop(world.fetch(beside, if n < count { 7 } else { 8 })));
        }
        world.fetch(2, 7);
        assert_eq!(last_data_header(&world).popularity(), carried);
        let (key, now) = (world.name(7).key(), world.now);
        assert_eq!(world.agent(2).store().popularity(key, now), carried.or(Some(0.0)));
    }
}

#[test]
fn ctxcaps_fields_travel_with_the_data() {
    let mut stage = Stage::new(&["demand.freshness=600"]).forwarding(Mode::Learned);
    let [source, near, far] = [0.0, 80.0, 160.0].map(|x| stage.vehicle(x, 0.0));
    stage.station(source).share = Some(0);
    stage.station(far).profile.capacity = 0;
    let mut world = stage.start("ctxcap:threshold=0.5");
    world.run_until(5.0);
    for (frequency, hops) in [(1, Some(1)), (2, None), (3, None)] {
        world.fetch(far, 7);
        let header = last_data_header(&world);
        assert_eq!(
            (header.get(Field::Frequency), header.get(Field::Hops)),
            (Some(frequency), hops)
        );
        assert!(header.has(Field::MobileSource));
        // A cache passes on when the Data was produced, not when it answers.
        assert!((5000..5020).contains(&header.get(Field::ProducedMs).unwrap()));
    }
    assert!(world.holds(near, 7));
}

#[test]
fn with_room_ctxcap_admits_from_the_threshold_up() {
    // P is the cube root of 1 / hops from the consumer: 1, 1, 0.794, 0.693 and 0.630.
    for (threshold, expected) in [(0.6, &[1, 2, 3, 4, 5][..]), (0.75, &[3, 4, 5]), (1.0, &[4, 5])] {
        let mut world = Stage::new(&[]).line(5, 10).start(&format!("ctxcap:threshold={threshold}"));
        world.fetch(5, 7);
        assert_eq!(holders(&mut world, 5, 7), expected);
    }
}

#[test]
fn when_full_the_higher_p_stays_and_a_tie_keeps_the_victim() {
    // Node 1 hears Interests that have crossed two links, from node 3, or one, from node 2.
    let duel = |hits: u32, newcomer_requests: u32, from: NodeId| {
        let mut stage = Stage::new(&[]).line(3, 0);
        stage.station(1).profile.capacity = 1;
        let beside = stage.router(0);
        stage.wire(0, beside);
        let mut world = stage.start("ctxcap:threshold=0.1");
        (0..=hits).for_each(|_| drop(world.fetch(2, 7)));
        (1..newcomer_requests).for_each(|_| drop(world.fetch(beside, 8)));
        world.fetch(from, 8);
        if world.holds(1, 8) { "newcomer" } else { "victim" }
    };
    // Never hit, the victim has P = 0.
    assert_eq!(duel(0, 1, 3), "newcomer");
    // Hit once, it has frequency 2 and proximity 1/2, as has a newcomer of frequency 2 from node 3.
    assert_eq!(duel(1, 2, 3), "victim");
    assert_eq!(duel(1, 3, 3), "newcomer");
    assert_eq!(duel(1, 1, 3), "victim");
    assert_eq!(duel(1, 1, 2), "newcomer");
}

#[test]
fn density_sets_the_threshold() {
    for (word, expected) in [("dense", 0.7 + 0.3 * 0.75), ("sparse", 0.7 + 0.3 * 0.25)] {
        let mut stage = Stage::new(&["duration=100"]);
        for x in [0.0, 10.0, 20.0, 2000.0] {
            stage.add(Role::Vehicle, 10, Some(100.0), Track::fixed(Vec2::new(x, 0.0)));
        }
        stage.rsu(100.0);
        let mut world = stage.start(&format!("ctxcap:threshold={word}"));
        world.fetch(0, 7);
        assert!((world.agent(0).figures().get("threshold").unwrap() - expected).abs() < 1e-12);
    }
}

/// Node 0 owns item 0 and has room for one Data, and fetches item 1 from node 1 at `at_s`.
/// Returns whether node 1 can get item 0 afterwards.
fn own_content_survives(policy: &str, at_s: f64, ask_at_s: f64) -> bool {
    let mut stage =
        Stage::new(&["demand.contents=2", "demand.freshness=1000"]).forwarding(Mode::Learned);
    (stage.0.repositories, stage.0.catalogue.shares) = (false, 2);
    for share in 0..2 {
        let id = stage.router(1);
        stage.station(id).share = Some(share);
    }
    stage.wire(0, 1);
    let mut world = stage.start(policy);
    world.run_until(at_s);
    assert_eq!(world.fetch(0, 1), ["I 0>1", "D 1>0"]);
    world.run_until(ask_at_s);
    world.fetch(1, 0).contains(&"D 0>1".to_owned())
}

#[test]
fn a_producers_own_contents_can_be_lost_protected_or_kept_apart() {
    assert!(!own_content_survives("ctxcap", 1.0, 2.0));
    assert!(own_content_survives("ctxcap", 1.0, 1001.0), "it is published again");
    assert!(own_content_survives("ctxcap:own=protected:protect=50", 49.0, 60.0));
    assert!(!own_content_survives("ctxcap:own=protected:protect=50", 51.0, 60.0));
    assert!(own_content_survives("ctxcap:own=apart", 51.0, 60.0));
}

#[test]
fn porto_has_the_papers_nodes_and_rates() {
    for (sets, shares) in [
        (["demand.contents=1050", "demand.replicas=2"], 33),
        (["demand.contents=2100", "demand.replicas=1"], 66),
    ] {
        let plan =
            plan("porto", &[&["mobility.generated=true", "duration=60"][..], &sets].concat(), 1);
        let count = |is: fn(&roadcache::simulation::Station) -> bool| {
            plan.stations.iter().filter(|it| is(it)).count()
        };
        assert_eq!(
            [count(|_| true), count(|it| it.consumes), count(|it| it.share.is_some())],
            [110, 40, 66]
        );
        assert_eq!([count(|it| it.antennas.len() == 2), plan.wires.len()], [26, 26 + 6]);
        // Either way a producer has 2,100 / 66 contents.
        assert_eq!(plan.catalogue.shares, shares);
        assert!(
            (0..shares).all(|share| (31..=32).contains(&plan.catalogue.items_of(share).count()))
        );
        let waste = plan.catalogue.types.iter().find(|it| it.name == "waste").unwrap();
        assert!((plan.demand.rate_hz * waste.weight / 137.0 - 0.2).abs() < 1e-6);
        assert_eq!(waste.freshness, secs(3600.0));
        assert!(plan.notes[0].contains("generated"));
    }
}

#[test]
fn two_replicas_that_are_too_small_lose_different_contents() {
    let mut stage = Stage::new(&["demand.contents=300"]);
    stage.0.repositories = false;
    for _ in 0..2 {
        let id = stage.router(200);
        stage.station(id).share = Some(0);
    }
    // Each loses a third, so both lose a ninth.
    let distinct = stage.start("lce").run.network.spread().distinct_cached;
    assert!((255..=279).contains(&distinct), "{distinct}");
}

#[test]
fn ctxcap_judges_by_the_nearest_consumer_that_waits() {
    let mut world = Stage::new(&[]).line(4, 10).start("ctxcap");
    world.loses =
        Box::new(|sent, _| sent.at < secs(0.3) && sent.to == roadcache::model::Face::Peer(0));
    world.request(1, 7);
    world.run_until(0.4);
    world.fetch(4, 7);
    assert_eq!(holders(&mut world, 4, 7), [1, 2, 3, 4]);
}
