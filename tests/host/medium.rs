//! Host `native`'s radios and wires on bare frames, against the standard and against theory.

use rand::Rng;
use roadcache::host::native::{Links, Ns, Report};
use roadcache::mobility::{Track, Waypoint};
use roadcache::model::{Face, NodeId, Role, Time, Vec2, random_stream};
use roadcache::simulation::{Channel, Plan, Standard, Trip};

use crate::support::world::Stage;

const US: Ns = 1000;
const MS: Ns = 1000 * US;
const SECOND: Ns = 1000 * MS;
const ALL: Face = Face::Broadcast(0);

struct Air {
    plan: Plan,
    links: Links,
    /// When, who, and for how long.
    sent: Vec<(Ns, NodeId, Ns)>,
    /// When, at whom, and from whom.
    arrived: Vec<(Ns, NodeId, NodeId)>,
}

/// Nodes that stand on a line, each at its place and with its range.
fn line(keys: &[&str], nodes: &[(f64, f64)]) -> Stage {
    let mut stage = Stage::new(keys);
    for &(x, range_m) in nodes {
        stage.add(Role::Vehicle, 0, Some(range_m), Track::fixed(Vec2::new(x, 0.0)));
    }
    stage
}

impl Air {
    fn new(stage: Stage) -> Self {
        let links = Links::new(&stage.0, false).unwrap();
        Self { plan: stage.0, links, sent: Vec::new(), arrived: Vec::new() }
    }

    fn until(&mut self, until: Ns) -> &mut Self {
        while let Some((at, report)) = self.links.poll(&self.plan, until) {
            match report {
                Report::Sent { node, airtime } => self.sent.push((at, node, airtime)),
                Report::Arrived { node, parcel, .. } => self.arrived.push((at, node, parcel.from)),
            }
        }
        self
    }

    fn send(&mut self, at: Ns, from: NodeId, face: Face, bytes: usize) -> &mut Self {
        self.until(at);
        self.links.send(&self.plan, from, at, face, vec![0; bytes]);
        self
    }

    fn starts_of(&self, node: NodeId) -> Vec<Ns> {
        self.sent.iter().filter(|it| it.1 == node).map(|it| it.0).collect()
    }

    fn count_at(&self, node: NodeId) -> usize {
        self.arrived.iter().filter(|it| it.1 == node).count()
    }
}

#[test]
fn a_lone_exchange_keeps_the_standards_timing() {
    // 1,036 bytes and 22 bits, and an ACK of 14 bytes at the best mandatory rate, in whole symbols
    // after the preamble and header. Then DIFS and SIFS.
    for (standard, rate_mbps, frame_us, ack_us, difs_us, sifs_us) in [
        (Standard::P, 3.0, 40 + 347 * 8, 40 + 6 * 8, 58, 32),
        (Standard::P, 6.0, 40 + 174 * 8, 40 + 3 * 8, 58, 32),
        (Standard::P, 27.0, 40 + 39 * 8, 40 + 2 * 8, 58, 32),
        (Standard::N, 9.0, 20 + 231 * 4, 20 + 6 * 4, 34, 16),
        (Standard::N, 54.0, 20 + 39 * 4, 20 + 2 * 4, 34, 16),
    ] {
        // Light takes a microsecond.
        let mut stage = line(&[], &[(0.0, 500.0), (299.7925, 500.0)]);
        stage.0.channels = vec![Channel { standard, rate_mbps }];
        let mut air = Air::new(stage);
        air.send(SECOND, 0, Face::Peer(1), 1000).until(2 * SECOND);
        let start = SECOND + difs_us * US;
        let end = start + frame_us * US + US;
        assert_eq!(air.sent, [(start, 0, frame_us * US), (end + sifs_us * US, 1, ack_us * US)]);
        assert_eq!(air.arrived, [(end, 1, 0)]);
    }
}

#[test]
fn a_rate_that_the_standard_lacks_is_refused() {
    let mut stage = line(&[], &[]);
    stage.0.channels[0].rate_mbps = 54.0;
    assert_eq!(Links::new(&stage.0, false).err().unwrap(), "802.11p has no rate of 54 Mb/s");
}

/// Frames a second by Bianchi's model (IEEE JSAC 18(3), 2000), where a frame is tried for ever and a
/// backoff counts a busy period as a slot. `as_the_standard` cuts the chain at seven tries, and
/// freezes the backoff: after a success only its sender can take the first slot, one time in 16.
fn bianchi(stations: i32, frame_us: f64, as_the_standard: bool) -> f64 {
    let (most_tries, run, frozen_us) =
        if as_the_standard { (7, 16.0 / 15.0, 13.0) } else { (200, 1.0, 0.0) };
    let attempt_rate = |collides: f64| {
        let stages =
            (0..most_tries).map(|n| (collides.powi(n), f64::from((16 << n.min(6)) + 1) / 2.0));
        let (tries, slots) =
            stages.fold((0.0, 0.0), |sum, (p, wait)| (sum.0 + p, sum.1 + p * wait));
        tries / slots
    };
    let mut tau = 0.0;
    for _ in 0..500 {
        tau += 0.1 * (attempt_rate(1.0 - f64::powi(1.0 - tau, stations - 1)) - tau);
    }
    let idle = (1.0 - tau).powi(stations);
    let success = f64::from(stations) * tau * (1.0 - tau).powi(stations - 1);
    let success_us = run * (frame_us + 32.0 + 64.0 + 58.0) + frozen_us;
    let collision_us = frame_us + 58.0 + frozen_us;
    1e6 * run * success
        / (idle * 13.0 + success * success_us + (1.0 - idle - success) * collision_us)
}

#[test]
fn saturation_throughput_is_bianchis() {
    for stations in [2, 3, 5, 10, 20, 30, 40, 50] {
        let nodes: Vec<_> = (0..=stations).map(|n| (f64::from(n), 100.0)).collect();
        let mut air = Air::new(line(&[], &nodes));
        for at in (0..32 * SECOND).step_by(20 * MS as usize) {
            for node in (1..=stations).cycle().take(stations.max(40) as usize) {
                air.send(at, node as NodeId, Face::Peer(0), 1000);
            }
        }
        let frames = air.arrived.iter().filter(|it| (SECOND..31 * SECOND).contains(&it.0)).count();
        for (as_the_standard, tolerance) in [(false, 0.03), (true, 0.02)] {
            let ratio = frames as f64 / 30.0 / bianchi(stations, 1432.0, as_the_standard);
            assert!((ratio - 1.0).abs() < tolerance, "{stations} stations: {ratio}");
        }
    }
}

#[test]
fn an_unanswered_frame_is_sent_seven_times_from_a_growing_window() {
    let mut air = Air::new(line(&[], &[(0.0, 100.0), (500.0, 100.0)]));
    (1..=2000).for_each(|n| _ = air.send(n * SECOND, 0, Face::Peer(1), 1000));
    let starts = air.until(3000 * SECOND).starts_of(0);
    assert_eq!((starts.len(), air.arrived.len()), (7 * 2000, 0));
    for (retry, window) in [31, 63, 127, 255, 511, 1023].into_iter().enumerate() {
        // The frame, the ACK's timeout and DIFS.
        let waits = starts.chunks(7).map(|it| it[retry + 1] - it[retry] - (1432 + 85 + 58) * US);
        let slots: Vec<Ns> =
            waits.inspect(|it| assert_eq!(it % (13 * US), 0)).map(|it| it / (13 * US)).collect();
        let mean = slots.iter().sum::<Ns>() as f64 / 2000.0;
        assert!(slots.iter().all(|it| *it <= window) && (mean / window as f64 - 0.5).abs() < 0.03);
    }
}

/// The slots that `node` waited beyond `idle_us` after each whole second at which it was given a frame.
fn backoffs(air: &Air, node: NodeId, idle_us: Ns) -> Vec<Ns> {
    let waits = air.starts_of(node).into_iter().map(|at| at % SECOND - idle_us * US);
    // The distances add less than a microsecond.
    let mut slots: Vec<Ns> =
        waits.inspect(|it| assert!(it % (13 * US) < US, "{it}")).map(|it| it / (13 * US)).collect();
    slots.sort_unstable();
    slots.dedup();
    slots
}

#[test]
fn a_station_defers_for_a_frame_and_for_the_ack_that_it_cannot_hear() {
    for (face, reserved_us) in [(ALL, 0), (Face::Peer(2), 32 + 64)] {
        let mut air = Air::new(line(&[], &[(0.0, 100.0), (90.0, 100.0), (180.0, 100.0)]));
        for at in (1..300).map(|n| n * SECOND) {
            air.send(at, 1, face, 1000).send(at + MS, 0, ALL, 10);
        }
        air.until(300 * SECOND);
        assert_eq!(backoffs(&air, 0, 58 + 1432 + reserved_us + 58), Vec::from_iter(0..16));
    }
}

#[test]
fn hidden_senders_collide_and_the_station_between_them_waits_for_eifs() {
    let mut air = Air::new(line(&[], &[(0.0, 100.0), (90.0, 100.0), (180.0, 100.0)]));
    for at in (1..300).map(|n| n * SECOND) {
        // The second frame begins and ends within the first.
        air.send(at, 0, ALL, 1000).send(at + 100 * US, 2, ALL, 500).send(at + MS, 1, ALL, 10);
    }
    assert_eq!(air.until(300 * SECOND).count_at(1), 0);
    assert_eq!(backoffs(&air, 1, 58 + 1432 + (32 + 88 + 58)), Vec::from_iter(0..16));
}

#[test]
fn a_backoff_is_frozen_while_another_station_sends() {
    let mut air = Air::new(line(&[], &[(0.0, 100.0); 3]));
    for at in (1..500).map(|n| n * SECOND) {
        air.send(at, 0, ALL, 1000).send(at + MS, 1, ALL, 1000).send(at + MS, 2, ALL, 1000);
    }
    air.until(500 * SECOND);
    let rounds = air.starts_of(1).into_iter().zip(air.starts_of(2));
    let (together, apart): (Vec<_>, Vec<_>) = rounds.partition(|(a, b)| a == b);
    // Counted on, the later one's slots are those of one draw. Drawn anew, they would reach 29.
    let slots =
        apart.iter().map(|(a, b)| (a.max(b) % SECOND - (3 * 58 + 2 * 1432) * US) / (13 * US));
    assert_eq!(slots.max(), Some(15));
    // One round in sixteen collides. Neither sender hears the other's frame then, nor does the third.
    assert!((15..50).contains(&together.len()), "{}", together.len());
    assert_eq!(air.arrived.len(), 2 * 499 + 4 * apart.len());
}

#[test]
fn each_kind_of_link_reaches_its_range() {
    // The arrivals at the short radio and at the long one, and the long one's tries.
    for (link, expected) in [("longer", (1, 1, 1)), ("sender", (1, 0, 7)), ("shorter", (0, 0, 7))] {
        for loss in ["range", "log-distance"] {
            let keys = [format!("radio.link={link}"), format!("radio.loss={loss}")];
            let mut air = Air::new(line(&[&keys[0], &keys[1]], &[(0.0, 100.0), (499.0, 500.0)]));
            air.send(SECOND, 1, Face::Peer(0), 100).send(2 * SECOND, 0, ALL, 100).until(3 * SECOND);
            assert_eq!((air.count_at(0), air.count_at(1), air.starts_of(1).len()), expected);
        }
    }
}

#[test]
fn a_much_stronger_frame_survives_a_later_weak_one() {
    // Neither sender senses the other. At the receiver the second is 13 dB weaker, and then as strong.
    for (second, expected) in [((150.0, 68.0), 1), ((20.0, 25.0), 0)] {
        let nodes = [(-20.0, 25.0), (0.0, 1.0), second];
        let mut air = Air::new(line(&["radio.loss=log-distance"], &nodes));
        air.send(SECOND, 0, ALL, 1000).send(SECOND + 100 * US, 2, ALL, 1000).until(2 * SECOND);
        assert_eq!((air.starts_of(2), air.count_at(1)), (vec![SECOND + 158 * US], expected));
    }
}

#[test]
fn nakagami_fading_passes_the_gamma_distributions_share() {
    // Q(m, m) at the range: 0.3916 for a shape of 1.5, and 0.3484 for 0.75.
    for (range_m, expected) in [(50.0, 0.3916), (200.0, 0.3484)] {
        let mut air =
            Air::new(line(&["radio.loss=nakagami"], &[(0.0, range_m), (range_m, range_m)]));
        (1..=20_000).for_each(|n| _ = air.send(n * MS, 0, ALL, 10));
        let share = air.until(30 * SECOND).count_at(1) as f64 / 20_000.0;
        assert!((share - expected).abs() < 0.012, "{share}");
    }
}

#[test]
fn the_queue_holds_500_frames_for_half_a_second() {
    let burst = |bytes| {
        let mut air = Air::new(line(&[], &[(0.0, 100.0), (50.0, 100.0)]));
        (0..600).for_each(|_| _ = air.send(SECOND, 0, ALL, bytes));
        air.until(3 * SECOND).starts_of(0)
    };
    assert_eq!(burst(10).len(), 500);
    assert!((1498 * MS..1500 * MS).contains(burst(1000).last().unwrap()));
}

#[test]
fn a_wire_has_its_rate_its_delay_and_a_queue_of_1000() {
    let mut stage = line(&[], &[(0.0, 100.0), (50.0, 100.0)]);
    stage.wire(0, 1);
    let mut air = Air::new(stage);
    (0..1100).for_each(|_| _ = air.send(0, 0, Face::Peer(1), 998));
    air.send(0, 1, Face::Peer(0), 123).until(SECOND);
    // With PPP's two bytes, at 1 Gb/s. The other direction has a queue of its own.
    let expected = (1..=1001).map(|n| (MS + n * 8 * US, 1, 0));
    assert_eq!(air.arrived, Vec::from_iter([(MS + US, 0, 1)].into_iter().chain(expected)));
    assert_eq!(air.sent, []);
}

#[test]
fn a_broadcast_reaches_just_those_in_range_however_they_move() {
    let mut random = random_stream(1, "test", 0);
    let mut stage = Stage::new(&[]);
    for _ in 0..60 {
        let range_m = if random.random_bool(0.2) { 500.0 } else { 150.0 };
        let id = stage.add(Role::Vehicle, 0, Some(range_m), Track::fixed(Vec2::default()));
        let (mut time_s, mut trips) = (0.0, Vec::new());
        while time_s < 100.0 {
            let mut at = Vec2::new(random.random_range(-1e3..1e3), random.random_range(-1e3..1e3));
            time_s += random.random_range(0.0..5.0);
            let mut waypoints = vec![Waypoint { time_s, at }];
            for _ in 0..6 {
                // Now and then a jump.
                time_s += random.random_range(-1.0..8.0_f64).max(0.0);
                at = at
                    + Vec2::new(
                        random.random_range(-150.0..150.0),
                        random.random_range(-90.0..90.0),
                    );
                waypoints.push(Waypoint { time_s, at });
            }
            trips.push(Trip { track: Track::new(waypoints), stream: 0 });
        }
        stage.station(id).trips = trips;
    }
    let (mut air, mut heard) = (Air::new(stage), 0);
    for at in (1..2000).map(|n| n * 50 * MS) {
        let from = random.random_range(0..60);
        air.arrived.clear();
        let start =
            Time::from_nanos(air.send(at, from, ALL, 10).until(at + MS).sent.pop().unwrap().0);
        let radio = |id: NodeId| {
            let station = &air.plan.stations[id as usize];
            let trip = station.trip(start).filter(|trip| trip.start() <= start)?;
            Some((trip.track.position(start.as_secs_f64()), station.antennas[0].range_m))
        };
        let links = |(a, b): ((Vec2, f64), (Vec2, f64))| a.0.distance(b.0) <= a.1.max(b.1);
        let expected =
            (0..60).filter(|to| *to != from && radio(from).zip(radio(*to)).is_some_and(links));
        let mut reached: Vec<NodeId> = air.arrived.iter().map(|it| it.1).collect();
        reached.sort_unstable();
        assert_eq!(reached, expected.collect::<Vec<_>>(), "from {from} at {start:?}");
        heard += reached.len();
    }
    assert!(heard > 2000, "{heard}");
}

#[test]
fn a_radio_that_overhears_reports_anothers_frame_once() {
    for (overhears, expected) in [(false, 0), (true, 1)] {
        let mut air = Air::new(line(&[], &[(0.0, 100.0), (50.0, 100.0), (500.0, 100.0)]));
        air.links = Links::new(&air.plan, overhears).unwrap();
        air.send(SECOND, 0, Face::Peer(2), 100).until(2 * SECOND);
        assert_eq!((air.sent.len(), air.count_at(1)), (7, expected));
    }
}
