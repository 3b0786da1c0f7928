//! `convoy`'s rules in virtual time, where nothing is overheard.

use roadcache::model::{Face, Packet};
use roadcache::node::wire::{self, Heard};

use crate::support::world::{Stage, World};

/// Every node has sent a summary by then.
const PERIOD_S: f64 = 67.0;

/// RSU 0 with no store, its origin 1, and the parked vehicles 2 and 3.
fn pair(policy: &str, capacity: usize, apart_m: f64) -> World {
    let mut stage = Stage::new(&[]);
    let rsu = stage.rsu(0.0);
    stage.station(rsu).profile.capacity = 0;
    for x in [10.0, 10.0 + apart_m] {
        let id = stage.vehicle(x, 0.0);
        stage.station(id).profile.capacity = capacity;
    }
    stage.start(policy)
}

fn fetch_often(world: &mut World, id: u32, item: u32, times: usize) {
    (0..times).for_each(|_| drop(world.fetch(id, item)));
}

fn summaries(world: &World, id: u32) -> usize {
    let sent = world.log.iter().filter(|it| it.from == id && it.to == Face::Broadcast(0));
    sent.filter(|it| matches!(it.frame.packet, Packet::Message(_))).count()
}

fn await_summary(world: &mut World, id: u32) {
    let before = summaries(world, id);
    for _ in 0..PERIOD_S as u32 {
        world.run_for(1.0);
        if summaries(world, id) > before {
            return world.run_for(0.01);
        }
    }
    panic!("node {id} sent no summary");
}

const FROM_ORIGIN: [&str; 4] = ["I 2>0", "I 0>1", "D 1>0", "D 0>2"];

#[test]
fn a_miss_goes_to_the_neighbour_whose_summary_lists_it() {
    let mut world = pair("convoy", 5, 20.0);
    world.fetch(3, 7);
    await_summary(&mut world, 3);
    assert_eq!(world.fetch(2, 7), ["I 2>3", "D 3>2"]);
    assert_eq!(world.fetch(2, 8), FROM_ORIGIN);
}

#[test]
fn an_rsu_asks_a_vehicle_before_the_wire() {
    let mut world = pair("convoy", 5, 300.0);
    world.fetch(3, 7);
    await_summary(&mut world, 3);
    assert_eq!(world.fetch(2, 7), ["I 2>0", "I 0>3", "D 3>0", "D 0>2"]);
}

#[test]
fn after_a_nack_or_silence_the_interest_goes_its_usual_way() {
    let mut world = pair("convoy", 5, 20.0);
    world.fetch(3, 7);
    world.fetch(3, 8);
    await_summary(&mut world, 3);
    let key = world.name(7).key();
    world.agent(3).erase(key);
    let expected = ["I 2>3", "N 3>2", "I 2>0", "I 0>3", "N 3>0", "I 0>1", "D 1>0", "D 0>2"];
    assert_eq!(world.fetch(2, 7), expected);
    world.loses = Box::new(|_, to| to == 3);
    assert_eq!(world.fetch(2, 8), ["I 2>3", "I 2>0", "I 0>3", "I 0>1", "D 1>0", "D 0>2"]);
}

#[test]
fn with_no_budget_it_sends_and_asks_nothing() {
    let mut world = pair("convoy:budget=0", 5, 20.0);
    fetch_often(&mut world, 3, 7, 3);
    world.run_for(2.0 * PERIOD_S);
    assert_eq!(summaries(&world, 3), 0);
    assert_eq!(world.fetch(2, 7), FROM_ORIGIN);
}

#[test]
fn a_newcomer_must_beat_the_cheapest_entry_by_the_margin() {
    // Five requests with a margin of 0.5 are a bar of 7.5.
    let mut world = pair("convoy:budget=0:margin=0.5", 1, 20.0);
    fetch_often(&mut world, 2, 1, 5);
    fetch_often(&mut world, 2, 2, 7);
    assert!(world.holds(2, 1) && !world.holds(2, 2));
    world.fetch(2, 2);
    assert!(world.holds(2, 2) && !world.holds(2, 1));
}

#[test]
fn a_request_counts_once_however_often_it_is_tried() {
    // The bar is 3. One request that fails and one that succeeds are 2, but 4 Interests.
    for (retry, is_kept) in [(5, false), (0, true)] {
        let mut world = pair(&format!("convoy:budget=0:margin=0.5:retry={retry}"), 1, 20.0);
        fetch_often(&mut world, 2, 1, 2);
        world.loses = Box::new(|_, _| true);
        let first = world.log.len();
        world.request(2, 2);
        world.run_for(10.0);
        assert_eq!(world.story(first), ["I 2>0"; 3]);
        world.loses = Box::new(|_, _| false);
        assert_eq!(world.fetch(2, 2), FROM_ORIGIN);
        assert_eq!(world.holds(2, 2), is_kept, "{retry}");
    }
}

#[test]
fn a_copy_that_a_neighbour_has_is_worth_less() {
    // Three requests against two. At half its worth, the newcomer loses.
    for (share, is_kept) in [(0.0, true), (0.5, false)] {
        let mut world = pair(&format!("convoy:margin=0:share={share}"), 1, 20.0);
        fetch_often(&mut world, 2, 1, 2);
        world.fetch(3, 2);
        await_summary(&mut world, 3);
        fetch_often(&mut world, 2, 2, 3);
        assert_eq!(world.holds(2, 2), is_kept, "{share}");
    }
}

#[test]
fn own_hits_ride_on_the_next_interest_for_one_hop() {
    let mut world = pair("convoy", 5, 20.0);
    fetch_often(&mut world, 2, 1, 3);
    let first = world.log.len();
    world.fetch(2, 2);
    let tag = &world.name(1).key().0.to_le_bytes()[..3];
    let sent = world.log[first..].iter().filter(|it| !matches!(it.to, Face::Broadcast(_)));
    let carried: Vec<Vec<u8>> = sent.map(|it| it.frame.header.bytes().into()).collect();
    assert_eq!(carried, [tag.repeat(2), vec![], vec![], vec![]]);
}

#[test]
fn a_store_with_room_wants_an_overheard_data() {
    for (policy, wants) in [("convoy", true), ("convoy:fill=0", false), ("snoop", true)] {
        let mut world = pair(policy, 5, 20.0);
        world.fetch(2, 1);
        let sent = world.log.iter().find(|it| it.to == Face::Peer(2)).unwrap();
        let bytes = &wire::encode(&sent.frame.packet, &sent.frame.header);
        let heard = Heard { bytes, frame: &wire::decode(bytes) };
        assert_eq!(world.agent(3).overhear(0, 2, 0, heard).is_some(), wants, "{policy}");
    }
}

#[test]
fn what_the_node_published_is_never_replaced() {
    let mut world = pair("convoy", 1, 20.0);
    world.preload(2, 1);
    fetch_often(&mut world, 2, 2, 10);
    assert!(world.holds(2, 1));
}

#[test]
fn an_rsu_counts_on_no_more_range_than_the_shorter_link_gives() {
    for (link, expected) in [("longer", 500.0), ("sender", 500.0), ("shorter", 100.0)] {
        let mut stage = Stage::new(&[&format!("radio.link={link}")]);
        let rsu = stage.rsu(0.0);
        stage.vehicle(10.0, 0.0);
        assert_eq!(stage.start("convoy").agent(rsu).profile().range_m, expected, "{link}");
    }
}
