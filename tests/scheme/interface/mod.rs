//! What a plugin can do, and the order of its hooks.

mod mistakes;
mod puppet;

use std::time::Duration;

use roadcache::forwarding::Mode;
use roadcache::model::{Field, Header, Packet, Privacy, Trail, Vec2};
use roadcache::node::wire::{self, Heard};
use roadcache::plugin::{Ask, To};

use crate::support::world::{Stage, World, secs};
use puppet::{Call, journal, note, start};

/// RSU 0 with its origin 1, and the vehicles 2, 3 and 4 in range of it and of each other.
fn cell() -> Stage {
    let mut stage = Stage::new(&[]);
    stage.rsu(0.0);
    for x in [10.0, 20.0, 30.0] {
        stage.vehicle(x, 0.0);
    }
    stage
}

fn ask(call: &mut Call, peer: u32, lookups: u64) {
    call.node.introduce(peer);
    call.ask = Some(Ask { peer, lookups, timeout: Duration::from_millis(50) });
}

fn name_of_item(item: u32) -> String {
    cell().0.catalogue.name(item, 0).to_text()
}

#[test]
fn the_hooks_fire_in_the_documented_order() {
    let mut world = start(Stage::new(&[]).line(2, 1), |_| ());
    assert_eq!([0, 1, 2].map(journal), ["new"; 3]);
    world.fetch(2, 5);
    assert_eq!(journal(2), "on_interest on_miss on_receive admit on_data");
    assert_eq!(journal(0), "on_interest on_answer on_data");
    world.fetch(2, 5);
    assert_eq!(journal(2), "on_interest on_answer");
    world.request(2, 6);
    world.fetch(2, 6);
    assert_eq!(
        journal(2),
        "on_interest on_miss on_interest on_miss on_receive admit on_erase on_data"
    );
    world.preload(2, 7);
    assert_eq!(journal(2), "on_erase on_data");
}

#[test]
fn a_scheme_learns_of_a_nack_and_of_silence_and_may_ask_another() {
    let mut peers = vec![4, 3].into_iter();
    let mut world = start(cell(), move |call| {
        if call.is(2, "on_miss") || call.is(2, "on_failure") {
            peers.next().into_iter().for_each(|peer| ask(call, peer, 1));
        }
    });
    world.loses = Box::new(|_, to| to == 3);
    assert_eq!(world.fetch(2, 5), ["I 2>4", "N 4>2", "I 2>3", "I 2>0", "I 0>1", "D 1>0", "D 0>2"]);
    assert!(journal(2).contains("on_miss on_failure(4,nack) on_failure(3,silence) on_receive"));
}

#[test]
fn with_no_lookups_the_chosen_neighbour_forwards_and_a_relay_may_ask_too() {
    let mut world = start(cell(), |call| match call.packet.filter(|_| call.hook == "on_miss") {
        Some(interest) if interest.from.is_none() => ask(call, 3, 0),
        Some(interest) if interest.is_relayed() && call.node.id() == 3 => ask(call, 4, 1),
        _ => {}
    });
    world.preload(4, 5);
    assert_eq!(world.fetch(2, 5), ["I 2>3", "I 3>4", "D 4>3", "D 3>2"]);
    assert_eq!(world.fetch(2, 6)[..4], ["I 2>3", "I 3>4", "N 4>3", "I 3>0"]);
    assert!(world.holds(2, 6));
}

#[test]
fn messages_go_by_unicast_broadcast_and_wire_when_their_timers_are_due() {
    let mut world = start(cell(), |call| {
        let node = call.node;
        if call.is(0, "new") {
            node.wake_at(secs(0.25), 7);
        } else if call.is(0, "on_timer") {
            node.send(To::Broadcast, b"all");
            node.send(To::Neighbour(node.profile().wired[0]), b"wire");
        } else if call.is(3, "on_message") {
            node.send(To::Neighbour(0), b"back");
        }
        call.accepts = !call.is(4, "on_message");
    });
    world.run_until(1.0);
    assert_eq!(journal(0), "new on_timer(7,250ms) on_message(3,back)");
    assert_eq!([1, 2].map(journal), ["new on_message(0,wire)", "new on_message(0,all)"]);
    assert_eq!([3, 4].map(|id| world.agent(id).tally().malformed_frames), [0, 1]);
}

#[test]
fn a_push_is_accepted_or_declined_and_outlives_its_entry() {
    let mut world = start(cell(), |call| match (call.node.id(), call.hook, call.packet) {
        (2, "on_data", Some(data)) => {
            call.node.push(To::Broadcast, data.key, 9, b"tag");
            call.node.discard(data.key);
        }
        (3, "admit", Some(it)) => note(3, format!("{} {:?} {}", it.field, it.bytes, it.solicited)),
        (4, "on_push", _) => call.accepts = false,
        _ => {}
    });
    world.preload(2, 5);
    world.run_for(1.1);
    assert_eq!([2, 3, 4].map(|id| world.holds(id, 5)), [false, true, false]);
    assert_eq!(journal(2), "new on_data on_erase");
    assert_eq!(journal(3), "new on_push on_receive admit 9 [116, 97, 103] false on_data");
    assert_eq!(journal(4), "new on_push");
    let tally = world.agent(2).tally();
    assert_eq!((tally.insertions, tally.evictions, tally.data_bytes), (1, 1, 0));
}

#[test]
fn a_data_is_handed_on_without_being_kept() {
    let mut world = start(cell(), |call| {
        call.accepts = !call.is(2, "admit");
        if call.is(2, "on_receive") && call.packet.unwrap().requested_here {
            call.node.introduce(3);
            call.heir = Some(3);
        }
    });
    world.fetch(2, 5);
    assert_eq!([2, 3, 4].map(|id| world.holds(id, 5)), [false, true, false]);
}

#[test]
fn each_erasure_may_drop_the_next_entry_of_a_large_store() {
    let mut stage = cell();
    stage.station(2).profile.capacity = 4000;
    let mut keys = Vec::new();
    let mut world = start(stage, move |call| match call.hook {
        "on_data" => keys.push(call.packet.unwrap().key),
        "on_interest" | "on_erase" => keys.pop().into_iter().for_each(|it| call.node.discard(it)),
        _ => {}
    });
    (0..4000).for_each(|item| world.preload(2, item));
    world.request(2, 0);
    assert_eq!((world.agent(2).store().len(), world.agent(2).tally().evictions), (0, 4000));
}

fn fetching(mode: Mode) -> World {
    start(cell().forwarding(mode), |call| match call.hook {
        "new" if call.node.id() == 2 => call.node.wake_at(secs(3.0), 0),
        "on_timer" => call.node.fetch(&name_of_item(5), secs(2.0), false),
        "admit" if call.packet.unwrap().fetched => note(call.node.id(), "fetched".into()),
        _ => {}
    })
}

#[test]
fn a_fetch_fills_the_store_under_each_forwarding_and_is_no_request() {
    for mode in [Mode::Routed, Mode::Learned, Mode::Spray] {
        let mut world = fetching(mode);
        world.run_until(6.0);
        assert!(world.holds(2, 5), "{mode:?}");
        let hooks = journal(2);
        assert!(hooks.contains("on_receive admit fetched on_data"), "{mode:?}: {hooks}");
        assert!(!hooks.contains("on_failure") && !hooks.contains("on_miss"), "{mode:?}: {hooks}");
        let tally = world.agent(2).tally();
        assert_eq!((world.run.network.ledger.requests, tally.lookups, tally.pit_made), (0, 0, 0));
        assert!(tally.interest_bytes > 0);

        let mut world = fetching(mode);
        world.loses = Box::new(|_, to| to == 1);
        world.run_until(4.99);
        assert_eq!(journal(2), "new on_timer(0,3s)", "{mode:?}");
        world.run_until(9.0);
        assert_eq!(journal(2), "on_failure(fetch,silence)", "{mode:?}");
    }
}

#[test]
fn a_request_during_a_fetch_is_answered() {
    let mut world = fetching(Mode::Routed);
    world.run_until(3.0015);
    world.fetch(2, 5);
    assert_eq!(world.run.network.ledger.delays.count(), 1);
    assert_eq!(journal(2).matches("fetched").count(), 1);
}

#[test]
fn bytes_go_to_the_answerer_and_back_under_each_forwarding() {
    for mode in [Mode::Routed, Mode::Learned, Mode::Spray] {
        let mut world = start(cell().forwarding(mode), |call| {
            let (id, Some(packet)) = (call.node.id(), call.packet) else { return };
            if ["on_interest", "on_data"].contains(&call.hook) && id <= 2 {
                call.node.carry(&[packet.bytes, &[id as u8]].concat());
            } else if call.is(2, "admit") {
                note(9, format!("{:?}", packet.bytes));
            }
        });
        world.loses = Box::new(|_, to| to > 2);
        world.run_until(3.0);
        world.fetch(2, 5);
        assert_eq!(journal(9), "[2, 0, 1, 1, 0]", "{mode:?}");
    }
}

#[test]
fn an_overheard_data_is_offered_as_a_push_and_an_interest_is_only_seen() {
    let mut world = start(cell(), |call| {
        call.accepts = call.node.id() == 3 && call.packet.is_some_and(|it| it.overheard);
    });
    world.fetch(2, 5);
    let radio: Vec<_> =
        world.log.iter().filter(|it| it.from == 2 || it.from == 0).cloned().collect();
    let (interest, data) = (&radio[0].frame.packet, &radio[2].frame.packet);
    let mut overhear = |id, packet: &Packet| {
        let mut header = Header::default();
        header.set(Field::Copies, 4);
        let bytes = &wire::encode(packet, &header);
        world.agent(id).overhear(0, 2, 0, Heard { bytes, frame: &wire::decode(bytes) })
    };
    assert!(overhear(3, interest).is_none() && overhear(4, data).is_none());
    let header = overhear(3, data).unwrap().header;
    assert!(header.has(Field::Unasked) && !header.has(Field::Copies));
    assert_eq!(journal(3), "new on_overhear(2) on_overhear(2) on_receive");
    assert!(!cell().start("cscoc").agent(3).overhears() && world.agent(3).overhears());
}

#[test]
fn a_scheme_reads_its_profile_its_trips_its_entries_and_names() {
    let mut stage = cell();
    let profile = &mut stage.station(2).profile;
    (profile.privacy, profile.social) = (Privacy::Class2, vec![4, 8]);
    profile.earlier_trips =
        [Trail(vec![(1.0, Vec2::new(2.0, 3.0)), (4.0, Vec2::new(5.0, 6.0))])].into();
    let mut world = start(stage, |call| {
        let (node, true, Some(data)) = (call.node, call.is(2, "on_data"), call.packet) else {
            return;
        };
        let it = node.profile();
        assert_eq!(
            (it.privacy_class, it.social, it.radios, it.earlier_trips),
            (2, &[4, 8][..], 1, 1)
        );
        assert_eq!(
            node.earlier_trip(0).collect::<Vec<_>>(),
            [(1.0, [2.0, 3.0]), (4.0, [5.0, 6.0])]
        );
        let parts: Vec<_> = data.components().map(String::from_utf8_lossy).collect();
        assert_eq!(format!("/{}", parts.join("/")), data.name);
        assert_eq!(node.name_of(data.key).as_deref(), Some(data.name));
        let [entry] = node.entries().collect::<Vec<_>>()[..] else { panic!("not one entry") };
        assert_eq!((entry.key, entry.last_request), (data.content_key(), node.now()));
        note(9, data.name.into());
    });
    world.fetch(2, 5);
    assert_eq!(journal(9), name_of_item(5));
}

#[test]
fn figures_are_ratios_of_sums_after_the_warm_up() {
    let mut stage = cell();
    (stage.0.warmup, stage.0.duration) = (secs(1.0), secs(3.0));
    let mut world = start(stage, |call| match (call.hook, call.node.id()) {
        ("new", 2 | 3) => {
            call.node.measure("mean", 100.0, 1.0);
            call.node.wake_at(secs(2.0), 0);
        }
        ("on_timer", id) => call.node.measure("mean", id.into(), f64::from(id - 1)),
        _ => {}
    });
    let figures = &world.finish().schemes["puppet"];
    assert_eq!(figures["mean"], 5.0 / 3.0);
    assert_eq!([&figures["mean_by_node"]["2"], &figures["mean_by_node"]["3"]], [2.0, 1.5]);
}
