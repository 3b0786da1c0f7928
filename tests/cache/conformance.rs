//! What every registered policy must do.

use std::collections::BTreeMap;

use rand::Rng;
use roadcache::cache::replacement::{ewma, ppcr};
use roadcache::model::Random;

use super::*;

fn names() -> impl Iterator<Item = &'static str> {
    REGISTRY.iter().map(|policy| policy.about.name)
}

fn random_offer(random: &mut Random, catalogue: u64, now_s: u64) -> Offer {
    let tags = [None, None, Some(0.3), Some(7.0), Some(-1.0), Some(f64::NAN), Some(f64::INFINITY)];
    let range = random.random_range(1..=catalogue);
    Offer {
        fresh_until: secs((now_s + random.random_range(0..40)).saturating_sub(2)),
        unsolicited: random.random_bool(0.1),
        popularity: tags[random.random_range(0..tags.len())],
        ..offer(random.random_range(0..range), now_s)
    }
}

/// Drives a store through random operations and checks it against a map of what it should hold.
/// Returns what became of every offer.
fn exercise(name: &str, capacity: usize, seed: u64, asks_for_victims: bool) -> Vec<Insertion> {
    let quick = [(ewma::SLOT, 9.0), (ewma::REMEMBERED, 2.0), (ppcr::PERIOD_REQUESTS, 7.0)];
    let mut store = store_with(name, capacity, &quick);
    let (mut random, mut asker) = (random_stream(seed, "steps", 0), random_stream(seed, "ask", 0));
    let catalogue = capacity as u64 * (2 + seed % 3) + 3;
    let mut pinned_until: BTreeMap<Key, Time> = BTreeMap::new();
    let mut outcomes = Vec::new();
    for step in 0..1500 {
        let offer = random_offer(&mut random, catalogue, step / 3);
        let Offer { key, now, .. } = offer;
        let context = format!("{name}, capacity {capacity}, seed {seed}, step {step}");
        if asks_for_victims {
            store.victim(&random_offer(&mut asker, 2 * catalogue, step / 3));
        }
        store.note_request(key, now);
        let was_there = pinned_until.contains_key(&key);
        match random.random_range(0..100) {
            0 => {
                let capacity = random.random_range(capacity / 2..=capacity + 2);
                let evicted = store.resize(capacity, now);
                assert_eq!(evicted.len(), pinned_until.len().saturating_sub(capacity), "{context}");
                let pins: Vec<_> =
                    evicted.iter().map(|k| pinned_until.remove(k).unwrap()).collect();
                let all_pinned = pinned_until.values().all(|&until| until > now);
                assert!(all_pinned || pins.iter().all(|&until| until <= now), "{context}");
            }
            1..5 => assert_eq!(store.erase(key), pinned_until.remove(&key).map(|_| key.0)),
            5..8 => store.set_preferred(key, random.random()),
            8..65 => assert_eq!(store.lookup(key, false, now).is_some(), was_there, "{context}"),
            kind => {
                let until = if kind < 68 { now + secs(5) } else { now };
                let named = (asks_for_victims && until == now).then(|| store.victim(&offer));
                let had_room = !store.is_full();
                let outcome = store.insert_pinned(&offer, key.0, until);
                let mut gone = None;
                assert_eq!(outcome == Insertion::Refreshed, was_there, "{context}");
                if let Insertion::Kept { evicted } = outcome {
                    assert_eq!(evicted.is_none(), had_room, "{context}");
                    gone = evicted;
                }
                assert!(named.is_none_or(|named| named == gone), "{context}");
                assert!(gone.is_none_or(|k| pinned_until.remove(&k).unwrap() <= now), "{context}");
                if outcome == Insertion::Declined {
                    assert!(!had_room, "{context}");
                } else {
                    let pin = pinned_until.entry(key).or_default();
                    *pin = until.max(*pin);
                }
                outcomes.push(outcome);
            }
        }
        assert!(store.len() <= store.capacity(), "{context}");
        assert_eq!((store.len(), store.iter().count()), (pinned_until.len(), pinned_until.len()));
        assert!(store.iter().all(|(k, &v)| k.0 == v && pinned_until.contains_key(&k)), "{context}");
        assert!(store.popularity(key, now).is_none_or(|p| p.is_finite() && p >= 0.0), "{context}");
    }
    outcomes
}

#[test]
fn random_operations_keep_the_contract_and_asking_for_victims_changes_nothing() {
    for name in names() {
        for (seed, capacity) in (0..).zip([0, 1, 2, 3, 5, 12, 25].repeat(3)) {
            let (plain, asked) =
                [false, true].map(|asks| exercise(name, capacity, seed, asks)).into();
            assert!(plain == asked, "{name}, capacity {capacity}, seed {seed}");
        }
    }
}

#[test]
fn a_seed_fixes_the_run() {
    for name in names() {
        assert!(exercise(name, 8, 1, false) == exercise(name, 8, 1, false), "{name}");
    }
}

#[test]
fn capacity_zero_declines_everything() {
    for name in names() {
        let mut store = store(name, 0);
        assert_eq!(store.victim(&offer(1, 0)), None);
        assert_eq!(store.insert(&offer(1, 0), 1), Insertion::Declined);
        assert_eq!(store.insert_pinned(&offer(1, 0), 1, secs(9)), Insertion::Declined);
        assert!(store.is_empty() && store.is_full());
    }
}

#[test]
fn a_store_of_one_comes_to_hold_what_is_requested() {
    for name in names() {
        let mut store = store(name, 1);
        let hits = [1, 1, 2, 2, 2, 2].map(|name| request(&mut store, name, 0));
        assert_eq!((hits[0], hits[1], hits[2], hits[5]), (false, true, false, true), "{name}");
    }
}

#[test]
fn a_refresh_renews_freshness_and_keeps_the_value() {
    for name in names() {
        let mut store = store(name, 2);
        store.insert(&Offer { fresh_until: secs(5), ..offer(1, 0) }, 10);
        assert!(store.is_fresh(Key(1), secs(4)) && !store.is_fresh(Key(1), secs(5)));
        assert_eq!(store.lookup(Key(1), true, secs(5)), None);
        assert_eq!(store.lookup(Key(1), false, secs(5)), Some(&mut 10));
        assert_eq!(store.insert(&offer(1, 6), 20), Insertion::Refreshed);
        assert_eq!(store.lookup(Key(1), true, secs(7)), Some(&mut 10));
    }
}

#[test]
fn a_store_of_pinned_entries_declines_until_a_pin_ends() {
    for name in names() {
        let mut store = store(name, 2);
        store.insert_pinned(&offer(1, 0), 1, secs(20));
        store.insert_pinned(&offer(2, 0), 2, secs(10));
        store.note_request(Key(3), secs(9));
        assert_eq!(store.insert(&offer(3, 9), 3), Insertion::Declined, "{name}");
        assert_eq!(store.insert_pinned(&offer(3, 9), 3, secs(30)), Insertion::Declined, "{name}");
        assert_eq!(store.insert(&offer(3, 10), 3), evicts(2), "{name}");
        assert_eq!(store.resize(0, secs(11)), [Key(3), Key(1)], "{name}");
    }
}

#[test]
fn an_entry_joins_the_order_as_new_when_its_pin_ends() {
    let mut store = store("fifo", 3);
    store.insert_pinned(&offer(1, 0), 1, secs(10));
    store.insert(&offer(2, 5), 2);
    store.insert(&offer(3, 15), 3);
    assert_eq!(store.resize(0, secs(20)), [Key(2), Key(1), Key(3)]);
}
