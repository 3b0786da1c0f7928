//! CSCoC's stories, in virtual time.

use std::collections::BTreeMap;

use crate::support::world::{Stage, World, plan, secs};
use roadcache::model::message::Wire;
use roadcache::model::{Face, Field, NodeId, Packet, Role};
use roadcache::scheme::cluster::election::Message;

fn heads(world: &mut World, vehicles: &[NodeId]) -> Vec<Option<NodeId>> {
    vehicles.iter().map(|id| world.agent(*id).cluster_head()).collect()
}

fn message(packet: &Packet) -> Option<Message> {
    if let Packet::Message(bytes) = packet { Message::from_bytes(bytes).ok() } else { None }
}

fn senders(world: &World, after_s: f64, is_wanted: fn(&Message) -> bool) -> Vec<NodeId> {
    let recent = world.log.iter().filter(|sent| sent.at >= secs(after_s));
    recent
        .filter(|it| message(&it.frame.packet).is_some_and(|it| is_wanted(&it)))
        .map(|it| it.from)
        .collect()
}

#[test]
fn a_cold_start_elects_the_lowest_arv() {
    for seed in 1..=20 {
        let mut stage = Stage::new(&[]);
        stage.0.seed = seed;
        // The ARVs are 0.45, 0.3 and 0.45 m/s.
        let all = [(0.0, 8.0), (15.0, 8.3), (8.0, 8.6)].map(|(x, speed)| stage.vehicle(x, speed));
        let mut world = stage.start("cscoc");
        assert_eq!(heads(&mut world, &all), [None; 3]);
        world.run_until(6.0);
        assert_eq!(heads(&mut world, &all), [Some(1); 3], "seed {seed}");
        assert!(
            senders(&world, 0.0, |it| matches!(it, Message::Leader(_))).iter().all(|id| *id == 1)
        );
    }
}

#[test]
fn equal_arvs_go_to_the_lower_id() {
    let mut stage = Stage::new(&[]);
    let all = [20.0, 10.0, 0.0].map(|x| stage.vehicle(x, 8.0));
    let mut world = stage.start("cscoc");
    world.run_until(6.0);
    assert_eq!(heads(&mut world, &all), [Some(0); 3]);
}

#[test]
fn a_head_that_pulls_away_says_so_and_the_member_nearest_the_centre_follows_it() {
    let mut stage = Stage::new(&[]);
    let head = stage.vehicle_via(&[(0.0, 10.0), (10.0, 90.0), (110.0, 1190.0)]);
    let members = [0.0, 10.0, 14.0, 20.0].map(|x| stage.vehicle(x, 8.0));
    let neighbour = stage.vehicle(-60.0, 8.0);
    let mut world = stage.start("cscoc");
    world.run_until(10.0);
    assert_eq!(heads(&mut world, &members), [Some(head); 4]);
    world.preload(head, 7);
    world.run_until(30.0);
    let leaves: Vec<_> = (world.log.iter())
        .filter_map(|it| {
            if let Message::Leave(table) = message(&it.frame.packet)? {
                Some((it.from, table))
            } else {
                None
            }
        })
        .collect();
    assert_eq!(leaves.len(), 1);
    assert_eq!((leaves[0].0, leaves[0].1[0].head), (head, neighbour));
    // The departing head had drawn the centre forward, to about 16 m.
    assert_eq!(heads(&mut world, &members), [Some(members[2]); 4]);
    assert_eq!(world.agent(head).cluster_head(), Some(head));
    assert!(world.holds(head, 7));
}

#[test]
fn of_two_clusters_that_meet_the_head_nearer_the_centre_stays() {
    let mut stage = Stage::new(&[]);
    // The lower id is the loser, so that the tie rule cannot explain the outcome.
    let loner = stage.vehicle_via(&[(0.0, -150.0), (50.0, 390.0), (150.0, 1190.0)]);
    let group = [0.0, -5.0, 5.0].map(|x| stage.vehicle(x, 8.0));
    let mut world = stage.start("cscoc");
    world.run_until(10.0);
    assert_eq!(heads(&mut world, &[loner, group[1]]), [Some(loner), Some(group[0])]);
    world.run_until(60.0);
    assert_eq!(heads(&mut world, &[loner, 1, 2, 3]), [Some(group[0]); 4]);
    assert_eq!(senders(&world, 0.0, |it| matches!(it, Message::Leave(_))), [loner]);
}

fn platoon() -> (World, [NodeId; 3]) {
    let mut stage = Stage::new(&[]);
    let all = [0.0, 10.0, 20.0].map(|x| stage.vehicle(x, 8.0));
    let mut world = stage.start("cscoc");
    world.run_until(10.0);
    assert_eq!(heads(&mut world, &all), [Some(0); 3]);
    (world, all)
}

/// The next `count` leader packets of node 0 do not reach node 2.
fn lose_leaders(world: &mut World, mut count: u32) {
    world.loses = Box::new(move |sent, to| {
        let lost =
            count > 0 && to == 2 && matches!(message(&sent.frame.packet), Some(Message::Leader(_)));
        count -= u32::from(lost);
        lost
    });
}

#[test]
fn two_lost_leader_packets_change_nothing() {
    let (mut world, all) = platoon();
    lose_leaders(&mut world, 2);
    for _ in 0..100 {
        world.run_for(0.1);
        assert_eq!(heads(&mut world, &all), [Some(0); 3]);
    }
    assert_eq!(senders(&world, 10.0, |it| matches!(it, Message::Apply(_))), [0; 0]);
}

#[test]
fn after_more_the_member_applies_and_its_head_answers() {
    let (mut world, all) = platoon();
    lose_leaders(&mut world, u32::MAX);
    while senders(&world, 10.0, |it| matches!(it, Message::Apply(_))).is_empty() {
        assert!(world.now < secs(15.0), "nobody applied");
        world.run_for(0.001);
    }
    assert_eq!(heads(&mut world, &all), [Some(0), Some(0), None]);
    lose_leaders(&mut world, 0);
    world.run_for(0.05);
    assert_eq!(heads(&mut world, &all), [Some(0); 3]);
    world.run_for(5.0);
    assert!(senders(&world, 10.0, |it| matches!(it, Message::Leader(_))).iter().all(|id| *id == 0));
}

#[test]
fn a_head_that_falls_silent_is_replaced_by_the_member_nearest_the_centre() {
    let (mut world, _) = platoon();
    world.loses = Box::new(|sent, to| sent.from == 0 || to == 0);
    world.run_until(16.0);
    assert_eq!(heads(&mut world, &[1, 2]), [Some(1); 2]);
}

#[test]
fn opposite_directions_never_join() {
    let mut stage = Stage::new(&[]);
    let east = [0.0, 10.0].map(|x| stage.vehicle(x, 1.0));
    let west = [15.0, 25.0].map(|x| stage.vehicle(x, -1.0));
    let mut world = stage.start("cscoc");
    for _ in 0..300 {
        world.run_for(0.1);
        for side in [east, west] {
            assert!(heads(&mut world, &side).iter().flatten().all(|head| side.contains(head)));
        }
    }
    assert_eq!(heads(&mut world, &[0, 1, 2, 3]), [Some(0), Some(0), Some(2), Some(2)]);
}

#[test]
fn no_cluster_is_longer_than_its_limit_and_few_vehicles_are_without_one() {
    for (length, seed) in [(50.0, 1), (35.0, 2), (20.0, 3)] {
        let sets = ["mobility.length=600", "mobility.vehicles=30", "rsu.count=1", "demand.rate=0"];
        let mut world = World::new(plan("highway", &sets, seed), &format!("cscoc:length={length}"));
        let (mut longest, mut seen, mut orphans) = (0.0_f64, 0, 0);
        world.run_until(8.0);
        for _ in 0..400 {
            world.run_for(0.13);
            let vehicles: Vec<NodeId> = (world.run.network.agents().map(|it| it.profile()))
                .filter(|it| it.role == Role::Vehicle)
                .map(|it| it.id)
                .collect();
            let mut clusters: BTreeMap<NodeId, Vec<f64>> = BTreeMap::new();
            for id in vehicles {
                seen += 1;
                match world.agent(id).cluster_head() {
                    Some(head) => {
                        clusters.entry(head).or_default().push(world.position(id).unwrap().x)
                    }
                    None => orphans += 1,
                }
            }
            for xs in clusters.values() {
                longest =
                    xs.iter().flat_map(|a| xs.iter().map(move |b| a - b)).fold(longest, f64::max);
            }
        }
        assert!(longest <= length + 0.1 && longest > 0.8 * length, "{longest} m of {length} m");
        assert!(orphans * 10 < seen, "{orphans} orphans in {seen}");
    }
}

/// Two clusters 70 m apart, with heads 0 and 2 and members 1 and 3, and RSU 4 with origin 5.
fn two_clusters(policy: &str) -> World {
    let mut stage = Stage::new(&[]);
    for x in [0.0, -10.0, 70.0, 80.0] {
        stage.vehicle(x, 8.0);
    }
    stage.rsu(300.0);
    let mut world = stage.start(policy);
    world.run_until(6.0);
    assert_eq!(heads(&mut world, &[0, 1, 2, 3]), [Some(0), Some(0), Some(2), Some(2)]);
    world
}

#[test]
fn figure_3_with_k_2() {
    let mut world = two_clusters("cscoc:k=2:push_rate=0");
    world.preload(2, 7);
    assert_eq!(world.fetch(1, 7), ["I 1>0", "I 0>2", "D 2>0", "D 0>1"]);
    assert_eq!([0, 1].map(|id| world.holds(id, 7)), [true, false]);
    let refused = ["I 3>2", "I 2>0", "N 0>2", "N 2>3", "I 3>4", "I 4>5", "D 5>4", "D 4>3"];
    assert_eq!(world.fetch(3, 8), refused);
    assert_eq!([2, 3, 4].map(|id| world.holds(id, 8)), [false, false, true]);
    // A head's own store is the first of its two.
    assert_eq!(world.fetch(0, 8), ["I 0>2", "N 2>0", "I 0>4", "D 4>0"]);
}

#[test]
fn with_k_1_only_the_own_head_is_asked() {
    let mut world = two_clusters("cscoc:push_rate=0");
    world.preload(2, 7);
    assert_eq!(world.fetch(1, 7), ["I 1>0", "N 0>1", "I 1>4", "I 4>5", "D 5>4", "D 4>1"]);
    assert_eq!(world.fetch(3, 7), ["I 3>2", "D 2>3"]);
    assert_eq!(world.fetch(0, 7), ["I 0>4", "D 4>0"]);
}

#[test]
fn a_lost_lookup_ends_at_the_rsu_after_the_timeout() {
    let mut world = two_clusters("cscoc:push_rate=0");
    world.preload(4, 7);
    world.loses = Box::new(|sent, _| sent.to == Face::Peer(0));
    assert_eq!(world.fetch(1, 7), ["I 1>0", "I 1>4", "D 4>1"]);
    assert_eq!(world.run.network.ledger.delays.iter().collect::<Vec<_>>(), [secs(0.102)]);
}

#[test]
fn an_rsu_pushes_each_data_once_the_most_popular_first_and_only_heads_keep_it() {
    let mut stage = Stage::new(&[]);
    let [head, member] = [0.0, 10.0].map(|x| stage.vehicle(x, 8.0));
    let rsu = stage.rsu(100.0);
    let mut world = stage.start("cscoc");
    for item in [1, 2, 3, 4] {
        world.preload(rsu, item);
        world.run_for(0.1);
    }
    assert_eq!(world.fetch(member, 2), ["I 1>2", "D 2>1"]);
    world.run_until(12.0);
    let pushes: Vec<_> =
        world.log.iter().filter(|it| it.frame.header.has(Field::Unasked)).cloned().collect();
    let names: Vec<_> = pushes.iter().map(|it| it.frame.packet.clone()).collect();
    assert_eq!(
        names,
        [2, 4, 3, 1].map(|item| Packet::Data(world.run.plan.catalogue.data(&world.name(item))))
    );
    assert!(pushes.windows(2).all(|pair| pair[1].at - pair[0].at >= secs(0.05)));
    // Item 1 came at time 0 and was not requested since.
    let tag = pushes[3].frame.header.popularity().unwrap();
    assert!((tag - (-0.05 * pushes[3].at.as_secs_f64()).exp()).abs() < 1e-6);
    let key = world.name(1).key();
    let at_head = world.agent(head).store().popularity(key, secs(12.0)).unwrap();
    assert!((at_head - (-0.6_f64).exp()).abs() < 1e-3);
    assert_eq!([head, member].map(|id| world.agent(id).store().len()), [4, 0]);
    assert_eq!(world.fetch(member, 4), ["I 1>0", "D 0>1"]);
}
