//! Stories of `spray` forwarding, in virtual time.

use std::collections::BTreeMap;

use crate::support::world::{Stage, World, plan};
use rand::Rng;
use roadcache::forwarding::spray::BUFFER_PACKETS;
use roadcache::mobility::Track;
use roadcache::model::{Face, Field, Kind, NodeId, Packet, Role, Vec2, random_stream};
use roadcache::simulation::network::{Metrics, Topology};
use roadcache::simulation::{Plan, Requests, Station};

fn stage(sets: &[&str]) -> Stage {
    let base = ["forwarding=spray", "duration=100", "demand.lifetime=60", "demand.tries=1"];
    Stage::new(&[&base, sets].concat())
}

/// The kind of node that answered each satisfied request, and the hops.
fn answers(metrics: &Metrics) -> Vec<(Kind, u64)> {
    let kinds = metrics.by_kind.iter();
    kinds.flat_map(|(kind, it)| it.answers_by_hops.keys().map(|hops| (*kind, *hops))).collect()
}

fn late_arrival(sets: &[&str]) -> Metrics {
    let mut stage = stage(sets);
    // The holder comes within 100 m at 30 s.
    let (requester, holder) = (stage.vehicle(0.0, 0.0), stage.vehicle(400.0, -10.0));
    let mut world = stage.start("lce");
    world.preload(holder, 7);
    world.request(requester, 7);
    world.finish()
}

#[test]
fn a_request_is_met_by_a_vehicle_that_arrives_only_later() {
    let metrics = late_arrival(&[]);
    assert_eq!(answers(&metrics), [(Kind::Vehicle, 1)]);
    assert!((30.0..31.2).contains(&metrics.delay_mean_s.unwrap()), "{metrics:?}");
    assert_eq!(metrics.offload_ratio, Some(1.0));
}

#[test]
fn nothing_is_carried_past_its_time() {
    let metrics = late_arrival(&["demand.lifetime=29"]);
    assert_eq!((metrics.failed, metrics.data_bytes), (1, 0));
}

#[test]
fn a_ferry_takes_the_interest_to_an_rsu_and_brings_the_data_back() {
    let mut stage = stage(&[]);
    let requester = stage.vehicle(0.0, 0.0);
    stage.vehicle_via(&[(0.0, 0.0), (3.0, 0.0), (23.0, 400.0), (43.0, 0.0), (200.0, 0.0)]);
    stage.rsu(850.0);
    let mut world = stage.start("none");
    world.run_until(2.0);
    world.request(requester, 7);
    let metrics = world.finish();
    // Origin, RSU, ferry, requester. The ferry is back within 100 m at 38 s.
    assert_eq!(answers(&metrics), [(Kind::Server, 3)]);
    assert!((36.0..37.2).contains(&metrics.delay_mean_s.unwrap()), "{metrics:?}");
    assert_eq!(metrics.offload_ratio, Some(0.0));
}

#[test]
fn data_reaches_a_requester_by_a_vehicle_that_never_saw_the_interest() {
    let mut stage = stage(&[]);
    let requester = stage.vehicle(0.0, 0.0);
    // It takes the Interest to the holder, and never returns.
    stage.vehicle_via(&[(0.0, 0.0), (3.0, 0.0), (13.0, 400.0), (200.0, 400.0)]);
    let holder = stage.vehicle(480.0, 0.0);
    let courier = stage.vehicle_via(&[(0.0, 900.0), (20.0, 900.0), (50.0, 0.0), (200.0, 0.0)]);
    let mut world = stage.start("lce");
    world.preload(holder, 7);
    world.run_until(2.0);
    world.request(requester, 7);
    let metrics = world.finish();
    assert_eq!(answers(&metrics), [(Kind::Vehicle, 2)]);
    assert_eq!(world.story(0).iter().rfind(|line| line.starts_with('D')).unwrap(), "D 3>0");
    assert!(world.holds(courier, 7), "a carrier may cache what it carries");
}

fn two_rsus() -> (World, NodeId) {
    let mut stage = stage(&[]);
    let requester = stage.vehicle(0.0, 0.0);
    let [near, far] = [300.0, 5000.0]
        .map(|x| stage.add(Role::Rsu, 10, Some(500.0), Track::fixed(Vec2::new(x, 0.0))));
    stage.station(far).share = Some(0);
    stage.wire(near, far);
    let mut world = stage.start("lce");
    world.run_until(2.0);
    (world, requester)
}

#[test]
fn an_rsu_asks_another_over_the_wire_and_each_delivery_gets_a_receipt() {
    let (mut world, requester) = two_rsus();
    let story = ["I 0>*", "I 0>1", "N 1>0", "I 1>2", "D 2>1", "D 1>0", "N 0>1"];
    assert_eq!(world.fetch(requester, 7), story);
    let metrics = world.finish();
    assert_eq!(world.story(0), story, "nothing is sent again");
    assert_eq!(answers(&metrics), [(Kind::Rsu, 2)]);
    // Two Interests on the air for one Data. The owner's repository is no cache.
    assert_eq!((metrics.overhead_ratio, metrics.hit_ratio), (Some(2.0), Some(0.0)));
}

#[test]
fn a_lost_delivery_is_tried_again_at_the_next_beacon() {
    let (mut world, requester) = two_rsus();
    let mut lost = [false; 2];
    world.loses = Box::new(move |sent, _| match (&sent.frame.packet, sent.to) {
        (Packet::Interest(_), Face::Peer(1)) => !std::mem::replace(&mut lost[0], true),
        (Packet::Data(_), Face::Peer(0)) => !std::mem::replace(&mut lost[1], true),
        _ => false,
    });
    world.request(requester, 7);
    let metrics = world.finish();
    assert_eq!(answers(&metrics), [(Kind::Rsu, 2)]);
    assert!((0.2..2.3).contains(&metrics.delay_mean_s.unwrap()), "{metrics:?}");
}

#[test]
fn two_requesters_behind_one_relay_are_both_answered() {
    let mut stage = stage(&[]);
    let [first, second, _relay] = [0.0, 1.0, 90.0].map(|x| stage.vehicle(x, 0.0));
    stage.rsu(580.0);
    let mut world = stage.start("none");
    world.run_until(2.0);
    world.request(first, 7);
    world.request(second, 7);
    assert_eq!(world.finish().satisfied, 2);
}

/// Follows each Interest's copies from the frames alone.
#[test]
fn the_copies_of_an_interest_never_pass_eight() {
    let mut most_holders = 0;
    for seed in 1..=4 {
        let sets = [
            "forwarding=spray",
            "duration=10",
            "demand.lifetime=10",
            "demand.rate=0.2",
            "mobility.length=1000",
            "mobility.vehicles=40",
            "rsu.count=1",
            "radio.link=sender",
        ];
        let mut world = World::new(plan("highway", &sets, seed), "none");
        let mut random = random_stream(seed, "loss", 0);
        world.loses = Box::new(move |_, _| seed % 2 == 0 && random.random_bool(0.2));
        assert!(world.finish().satisfied > 0);
        let mut held: BTreeMap<_, BTreeMap<NodeId, u64>> = BTreeMap::new();
        for sent in &world.log {
            let header = sent.frame.header;
            if let (Some(copies), Face::Peer(to), Packet::Interest(_)) =
                (header.get(Field::Copies), sent.to, &sent.frame.packet)
            {
                let request = header.get(Field::Request).unwrap();
                let holders =
                    held.entry(request).or_insert([((request >> 32) as NodeId, 8)].into());
                let own = holders.entry(sent.from).or_default();
                assert!(copies <= *own / 2, "{sent:?} hands on more than half of {own}");
                *own -= copies;
                *holders.entry(to).or_default() += copies;
                most_holders = most_holders.max(holders.len());
            }
        }
    }
    assert_eq!(most_holders, 8);
}

#[test]
fn an_answer_that_finds_no_requester_reaches_exactly_eight_vehicles() {
    let mut stage = stage(&[]);
    // It is within range of the first of the crowd only, and leaves before the answer is sent.
    let requester =
        stage.vehicle_via(&[(0.0, -99.5), (2.002, -99.5), (2.002, -9e3), (200.0, -9e3)]);
    let crowd: Vec<_> = (0..20).map(|n| stage.vehicle(f64::from(n), 0.0)).collect();
    let mut world = stage.start("lce");
    world.preload(crowd[0], 7);
    world.run_until(2.0);
    world.request(requester, 7);
    assert_eq!(world.finish().failed, 1);
    assert_eq!(crowd.iter().filter(|id| world.holds(**id, 7)).count(), 8);
}

#[test]
fn a_full_buffer_drops_the_oldest() {
    let mut stage = stage(&[]);
    let requester = stage.vehicle_via(&[(0.0, 0.0), (20.0, 0.0), (30.0, 300.0), (200.0, 300.0)]);
    stage.rsu(700.0);
    let mut world = stage.start("lce");
    for item in 0..BUFFER_PACKETS as u32 + 44 {
        world.request(requester, item);
        world.run_for(0.01);
    }
    let metrics = world.finish();
    assert_eq!((metrics.satisfied, metrics.failed), (BUFFER_PACKETS as u64, 44));
    let first = world.name(0);
    assert!(
        !world
            .log
            .iter()
            .any(|it| matches!(&it.frame.packet, Packet::Data(data) if data.name == first))
    );
}

#[test]
fn a_head_that_refused_a_lookup_sends_the_later_answer_only_once() {
    let mut stage = stage(&[]);
    // Only the head, in the middle, is in range of both others.
    let [member, head, holder] = [0.0, 90.0, 180.0].map(|x| stage.vehicle(x, 0.0));
    let mut world = stage.start("comp");
    world.run_until(6.0);
    assert_eq!(world.agent(member).cluster_head(), Some(head));
    world.preload(holder, 7);
    let story = world.fetch(member, 7);
    assert_eq!(story[..2], ["I 0>1", "N 1>0"]);
    assert_eq!(story.iter().filter(|line| *line == "D 1>0").count(), 1, "{story:?}");
}

#[test]
fn an_interest_is_sprayed_only_when_no_rsu_takes_it() {
    for (rsu_x, is_deaf, is_sprayed) in
        [(300.0, false, false), (300.0, true, true), (550.0, false, true)]
    {
        let mut stage = stage(&[]);
        let [requester, _neighbour] = [0.0, 90.0].map(|x| stage.vehicle(x, 0.0));
        let rsu = stage.rsu(rsu_x);
        let mut world = stage.start("none");
        world.loses = Box::new(move |sent, to| is_deaf && (sent.from, to) == (requester, rsu));
        world.run_until(2.0);
        let story = world.fetch(requester, 7);
        assert_eq!(story.contains(&"I 0>1".into()), is_sprayed, "{story:?}");
        assert_eq!(world.finish().satisfied, 1);
    }
}

#[test]
fn a_cache_that_missed_a_lookup_answers_the_sprayed_interest_if_the_content_has_come_since() {
    let mut stage = stage(&[]);
    let pair = [0.0, 50.0].map(|x| stage.vehicle(x, 0.0));
    let mut world = stage.start("comp");
    world.run_until(6.0);
    let head = world.agent(pair[0]).cluster_head().unwrap();
    world.request(1 - head, 7);
    world.run_for(0.0015);
    world.preload(head, 7);
    assert_eq!(answers(&world.finish()), [(Kind::Vehicle, 1)]);
}

#[test]
fn a_lookup_that_a_head_passed_on_is_not_counted_again_either() {
    let mut stage = stage(&[]);
    let pair = [0.0, 10.0].map(|x| stage.vehicle(x, 0.0));
    // It leaves too fast to join their cluster, but is in range of both for 16 s.
    let passer = stage.vehicle(0.0, 6.0);
    let mut world = stage.start("comp");
    world.preload(passer, 7);
    world.run_until(6.0);
    let (head, key) = (world.agent(pair[0]).cluster_head().unwrap(), world.name(7).key());
    world.agent(passer).erase(key);
    let story = world.fetch(1 - head, 7);
    assert_eq!(story[1..3], [format!("I {head}>2"), format!("N 2>{head}")]);
    assert_eq!([0, 1, 2].map(|id| world.agent(id).tally().lookups), [1; 3]);
}

/// The shares of a plan's requests that could be met, from its positions alone.
#[derive(Debug, Default)]
struct Prospects {
    /// Some path of radios and wires leads to a source.
    connected: f64,
    /// The same, where the Interest never goes from an RSU to a vehicle.
    uphill: f64,
    /// The consumer hears an RSU, and the content is an RSU's.
    direct: f64,
}

impl Prospects {
    fn of(plan: &Plan) -> Self {
        let is_fixed = |id: NodeId| plan.stations[id as usize].profile.role != Role::Vehicle;
        let mut topology = Topology { longer_range_links: true, ..Topology::default() };
        topology.wires = plan.wires.iter().map(|wire| wire.ends).collect();
        let (mut by_second, mut sources) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        for (id, station) in (0..).zip(&plan.stations) {
            topology.antennas.extend(station.antennas.iter().map(|antenna| (id, *antenna)));
            sources.entry(station.share).or_insert_with(Vec::new).push(id);
            let requests = station.trips.iter().flat_map(|it| Requests::new(plan, station, it));
            for (at, item) in requests.filter(|(at, _)| *at >= plan.warmup) {
                by_second.entry(at.as_secs()).or_default().push((id as usize, item));
            }
        }
        let part = 1.0 / by_second.values().map(Vec::len).sum::<usize>() as f64;
        let mut sum = Self::default();
        for (second, requests) in by_second {
            let graph = |with_fixed: bool| {
                let place = |(id, it): (NodeId, &Station)| {
                    (with_fixed || !is_fixed(id))
                        .then(|| it.trips[0].track.position(second as f64 + 0.5))
                };
                topology.graph(&(0..).zip(&plan.stations).map(place).collect::<Vec<_>>())
            };
            let (whole, vehicles) = (graph(true), graph(false));
            for (id, item) in requests {
                let sources = &sources[&Some(plan.catalogue.share_of(item))];
                let is_wired = is_fixed(sources[0]);
                let connected = whole.next_hops(sources)[id].is_some();
                let uphill = connected && (is_wired || vehicles.next_hops(sources)[id].is_some());
                let direct = is_wired && whole.radio[id].iter().any(|peer| is_fixed(*peer));
                sum.connected += part * f64::from(connected);
                sum.uphill += part * f64::from(uphill);
                sum.direct += part * f64::from(direct);
            }
        }
        sum
    }
}

/// In 2 s little is carried, and an RSU passes an Interest on by wire only. Nothing is cached
/// here, and the sources lose nothing.
#[test]
fn on_porto_positions_alone_say_how_many_requests_are_met() {
    let porto = |forwarding| {
        let sets =
            ["mobility.generated=true", "cache.repositories=true", "duration=12", "warmup=2"];
        plan("porto", &[&sets[..], &[forwarding]].concat(), 1)
    };
    let prospects = Prospects::of(&porto("forwarding=spray"));
    let [sprayed, routed] = ["forwarding=spray", "forwarding=routed"]
        .map(|it| World::new(porto(it), "none").finish().delivery_ratio.unwrap());
    let all = format!("{sprayed} {routed} {prospects:?}");
    assert!(prospects.direct <= sprayed && (sprayed - prospects.uphill).abs() < 0.01, "{all}");
    assert!((routed - prospects.connected).abs() < 0.01, "{all}");
}
