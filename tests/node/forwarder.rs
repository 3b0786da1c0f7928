//! The forwarder's pipelines, the consumer, and the two forwardings.

use crate::support::world::{Stage, World, secs};
use roadcache::forwarding::Mode;
use roadcache::mobility::Track;
use roadcache::model::{Face, Header, Interest, NackReason, Packet, Role, Vec2};
use roadcache::node::wire;
use roadcache::simulation::network::Antenna;

/// The origin 0, router 1, and routers 2 and 3 below it.
fn fork(sets: &[&str], policy: &str) -> World {
    let mut stage = Stage::new(sets).line(2, 10);
    let other = stage.router(10);
    stage.wire(1, other);
    stage.start(policy)
}

fn interest(world: &World, nonce: u32) -> Interest {
    Interest { name: world.name(7), nonce, lifetime: secs(2.0), must_be_fresh: false }
}

fn frame(packet: Packet) -> Vec<u8> {
    wire::encode(&packet, &Header::default())
}

#[test]
fn interests_for_one_name_are_aggregated() {
    let mut world = fork(&[], "none");
    world.request(2, 7);
    world.request(3, 7);
    world.run_for(0.5);
    assert_eq!(world.story(0), ["I 2>1", "I 3>1", "I 1>0", "D 0>1", "D 1>2", "D 1>3"]);
    // The second Interest found the name pending, and made no lookup.
    assert_eq!(world.agent(1).tally().lookups, 1);
}

#[test]
fn hops_count_from_whoever_answered() {
    let mut world = fork(&["duration=5"], "lce");
    [2, 3, 3].into_iter().for_each(|id| drop(world.fetch(id, 7)));
    assert_eq!(
        world.run.network.ledger.delays.iter().collect::<Vec<_>>(),
        [secs(0.004), secs(0.002), secs(0.0)]
    );
    let metrics = world.finish();
    assert_eq!(metrics.hops_mean, Some(1.0));
    assert_eq!((metrics.offload_ratio, metrics.local_ratio), (Some(2.0 / 3.0), Some(1.0 / 3.0)));
    // Misses at 2, 1 and 3; hits at 1 and 3.
    assert_eq!(metrics.hit_ratio, Some(0.4));
    assert_eq!((metrics.spread.distinct_cached, metrics.interest_bytes), (1, 0));
}

#[test]
fn a_nonce_that_comes_back_by_another_face_gets_a_nack() {
    let mut world = fork(&[], "none");
    let looping = interest(&world, 99);
    world.inject(1, 2, &frame(Packet::Interest(looping.clone())));
    world.inject(1, 3, &frame(Packet::Interest(looping.clone())));
    assert_eq!(world.story(0), ["I 1>0", "N 1>3"]);
    assert_eq!(world.log[1].frame.packet, Packet::Nack(looping, NackReason::DUPLICATE));
}

#[test]
fn the_nonce_of_an_expired_interest_stays_dead_for_six_seconds() {
    let mut world = fork(&[], "none");
    world.loses = Box::new(|_, _| true);
    let bytes = frame(Packet::Interest(interest(&world, 99)));
    for at_s in [0.0, 7.9, 8.1] {
        world.run_until(at_s);
        world.inject(1, 2, &bytes);
    }
    assert_eq!(world.story(0), ["I 1>0", "N 1>2", "I 1>0"]);
}

#[test]
fn data_after_the_lifetime_is_neither_forwarded_nor_kept() {
    for (at_s, expected) in [(1.9, vec!["I 1>0", "D 1>2"]), (2.1, vec!["I 1>0"])] {
        let mut world = fork(&[], "lce");
        world.loses = Box::new(|_, _| true);
        world.inject(1, 2, &frame(Packet::Interest(interest(&world, 1))));
        world.run_until(at_s);
        world.inject(1, 0, &frame(Packet::Data(world.run.plan.catalogue.data(&world.name(7)))));
        assert_eq!(world.story(0), expected);
        assert_eq!(world.holds(1, 7), at_s < 2.0);
    }
}

#[test]
fn a_nack_goes_back_only_if_it_matches_what_was_sent() {
    let mut world = fork(&[], "none");
    world.loses = Box::new(|_, _| true);
    world.inject(1, 2, &frame(Packet::Interest(interest(&world, 1))));
    for (from, nonce) in [(0, 2), (3, 1), (0, 1), (0, 1)] {
        world.inject(1, from, &frame(Packet::Nack(interest(&world, nonce), NackReason::NO_ROUTE)));
    }
    assert_eq!(world.story(0), ["I 1>0", "N 1>2"]);
}

#[test]
fn a_request_is_tried_three_times_and_counted_once() {
    for (losses, satisfied) in [(2, 1), (3, 0)] {
        let mut world = fork(&["duration=1"], "none");
        let mut left = losses;
        world.loses = Box::new(move |sent, _| sent.from == 2 && (left -= 1, left >= 0).1);
        world.request(2, 7);
        let metrics = world.finish();
        let tries: Vec<_> = world.log.iter().filter(|it| it.from == 2).map(|it| it.at).collect();
        assert_eq!(tries, [secs(0.0), secs(2.0), secs(4.0)]);
        assert_eq!(
            (metrics.requests, metrics.satisfied, metrics.failed),
            (1, satisfied, 1 - satisfied)
        );
        assert_eq!(metrics.delay_mean_s, (satisfied == 1).then_some(4.004));
    }
}

#[test]
fn a_content_of_twenty_segments_takes_three_windows() {
    let mut world = fork(&["demand.segments=20"], "none");
    assert_eq!(world.fetch(2, 7).len(), 20 * 4);
    assert_eq!(world.run.network.ledger.delays.iter().collect::<Vec<_>>(), [secs(0.012)]);
}

#[test]
fn only_requests_after_the_warmup_count() {
    let mut world = fork(&["warmup=1", "duration=3"], "lce");
    world.fetch(2, 7);
    world.run_until(2.0);
    world.fetch(2, 7);
    let metrics = world.finish();
    assert_eq!((metrics.requests, metrics.hit_ratio, metrics.eviction_ratio), (1, Some(1.0), None));
}

#[test]
fn a_relay_answers_only_if_the_scenario_lets_it() {
    for (answers, expected) in
        [(true, vec!["I 1>0", "D 0>1"]), (false, vec!["I 1>0", "I 0>2", "D 2>0", "D 0>1"])]
    {
        let mut stage = Stage::new(&["radio.link=sender"]);
        let [relay, far] = [90.0, 180.0].map(|x| stage.vehicle(x, 0.0));
        let rsu = stage.rsu(0.0);
        stage.station(relay).profile.answers_as_relay = answers;
        let mut world = stage.start("lce");
        [relay, rsu].into_iter().for_each(|id| world.preload(id, 7));
        assert_eq!(world.fetch(far, 7), expected);
    }
}

#[test]
fn an_interest_with_no_route_is_carried_until_one_appears() {
    let mut stage = Stage::new(&[]);
    let vehicle = stage.vehicle(-505.0, 10.0);
    stage.rsu(0.0);
    let mut world = stage.start("none");
    world.request(vehicle, 7);
    world.run_until(1.5);
    assert_eq!(world.run.network.ledger.delays.iter().collect::<Vec<_>>(), [secs(1.004)]);
}

#[test]
fn a_vehicle_is_silent_outside_its_trip_and_its_open_requests_fail() {
    let mut stage = Stage::new(&["duration=20", "demand.rate=20"]);
    let vehicle = stage.vehicle_via(&[(5.0, 0.0), (10.0, 50.0)]);
    stage.station(vehicle).consumes = true;
    stage.rsu(0.0);
    let mut world = stage.start("cscoc");
    world.loses = Box::new(|sent, _| sent.at > secs(9.0));
    let metrics = world.finish();
    let times: Vec<_> = world.log.iter().filter(|it| it.from == vehicle).map(|it| it.at).collect();
    assert!(times[0] >= secs(5.0) && times[times.len() - 1] < secs(10.0));
    assert!(metrics.failed > 0 && metrics.requests == metrics.satisfied + metrics.failed);
}

/// Vehicles 80 m apart, of which the first is the source.
fn convoy(count: u32) -> World {
    let mut stage = Stage::new(&["demand.tries=1"]).forwarding(Mode::Learned);
    for index in 0..count {
        stage.vehicle(80.0 * f64::from(index), 0.0);
    }
    stage.station(0).share = Some(0);
    stage.start("none")
}

#[test]
fn learned_floods_once_and_then_follows_the_data() {
    let mut world = convoy(4);
    assert_eq!(world.fetch(3, 7), ["I 3>*", "I 2>*", "I 1>*", "D 0>1", "D 1>2", "D 2>3"]);
    assert_eq!(world.fetch(3, 8), ["I 3>2", "I 2>1", "I 1>0", "D 0>1", "D 1>2", "D 2>3"]);
}

#[test]
fn learned_floods_again_when_its_next_hop_is_silent() {
    let mut world = convoy(2);
    world.fetch(1, 7);
    world.loses = Box::new(|sent, _| sent.to == Face::Peer(0));
    assert_eq!(world.fetch(1, 8), ["I 1>0", "I 1>*", "D 0>1"]);
}

#[test]
fn a_flood_stops_at_the_hop_limit() {
    assert_eq!(convoy(11).fetch(10, 7).len(), 20);
    assert!(convoy(12).fetch(11, 7).iter().all(|line| line.starts_with('I')));
}

#[test]
fn in_a_crowd_few_rebroadcast_and_never_together() {
    let mut stage = Stage::new(&[]).forwarding(Mode::Learned);
    for index in 0..20 {
        stage.vehicle(f64::from(index), 0.0);
    }
    let mut world = stage.start("none");
    let sent = world.fetch(0, 7).len();
    assert!((3..=8).contains(&sent), "{sent} of 20 sent");
    assert!(world.log.windows(2).all(|pair| pair[0].at < pair[1].at));
}

#[test]
fn a_flood_does_not_circle_a_wired_ring() {
    let mut stage = Stage::new(&[]).forwarding(Mode::Learned);
    for _ in 0..4 {
        stage.router(0);
    }
    (0..4).for_each(|id| stage.wire(id, (id + 1) % 4));
    // Each node sends on every wire but the one that it first heard from.
    assert_eq!(stage.start("none").fetch(0, 7).len(), 5);
}

#[test]
fn a_taxi_and_a_bus_talk_only_through_an_rsu() {
    let (p, n) = (Antenna { channel: 0, range_m: 400.0 }, Antenna { channel: 1, range_m: 200.0 });
    for (rsu_x, delivered) in [(100.0, true), (300.0, false)] {
        let mut stage = Stage::new(&[]).forwarding(Mode::Learned);
        let [taxi, bus] = [0.0, 10.0].map(|x| stage.vehicle(x, 0.0));
        let rsu = stage.add(Role::Rsu, 0, None, Track::fixed(Vec2::new(rsu_x, 0.0)));
        for (id, antennas) in [(taxi, vec![n]), (bus, vec![p]), (rsu, vec![p, n])] {
            stage.station(id).antennas = antennas;
        }
        stage.station(bus).share = Some(0);
        let story = stage.start("none").fetch(taxi, 7);
        let answers: Vec<_> = story.iter().filter(|line| line.starts_with('D')).collect();
        assert_eq!(answers, if delivered { vec!["D 1>2", "D 2>0"] } else { vec![] });
    }
}
