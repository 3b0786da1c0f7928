//! `pfifo` against NFD's rule, stated without queues or timers.

use rand::Rng;

use super::*;

/// Inserts first and evicts second, as NFD does. The entries are in order of their last arrival.
fn insert_as_nfd(entries: &mut Vec<Offer>, capacity: usize, mut offer: Offer) -> Insertion {
    if let Some(at) = entries.iter().position(|entry| entry.key == offer.key) {
        offer.unsolicited &= entries.remove(at).unsolicited;
        entries.push(offer);
        return Insertion::Refreshed;
    }
    entries.push(offer);
    if entries.len() <= capacity {
        return Insertion::Kept { evicted: None };
    }
    // The newcomer's timer cannot fire while it is being inserted.
    let timer_fired = |&at: &usize| entries[at].fresh_until <= offer.now;
    let stale = (0..capacity).filter(timer_fired).min_by_key(|&at| entries[at].fresh_until);
    let at = entries.iter().position(|entry| entry.unsolicited).or(stale).unwrap_or(0);
    if entries.remove(at).key == offer.key {
        Insertion::Declined
    } else {
        Insertion::Kept { evicted: None }
    }
}

#[test]
fn holds_what_nfd_would_hold() {
    let mut random = random_stream(1, "pfifo", 0);
    for capacity in [1, 2, 5, 20] {
        let (mut store, mut expected) = (store("pfifo", capacity), Vec::new());
        for now_s in 0..3000 {
            let offer = Offer {
                fresh_until: secs(now_s + [0, 3, 10, 60, 200][random.random_range(0..5)]),
                unsolicited: random.random_bool(0.2),
                ..offer(random.random_range(0..2 * capacity as u64 + 1), now_s)
            };
            let outcome = match store.insert(&offer, 0) {
                Insertion::Kept { .. } => Insertion::Kept { evicted: None },
                other => other,
            };
            assert_eq!(outcome, insert_as_nfd(&mut expected, capacity, offer));
            assert_eq!(store.len(), expected.len());
            assert!(expected.iter().all(|entry| store.get(entry.key).is_some()));
        }
    }
}

#[test]
fn unsolicited_entries_go_first_then_stale_ones_then_the_oldest() {
    let mut store = store("pfifo", 5);
    store.insert(&offer(1, 0), 1);
    store.insert(&Offer { fresh_until: secs(9), ..offer(2, 1) }, 2);
    store.insert(&Offer { fresh_until: secs(8), ..offer(3, 2) }, 3);
    store.insert(&Offer { unsolicited: true, ..offer(4, 3) }, 4);
    store.insert(&offer(5, 4), 5);
    assert_eq!(store.resize(0, secs(10)), [4, 3, 2, 1, 5].map(Key));
}

#[test]
fn zero_freshness_displaces_a_fresh_entry_and_is_the_next_to_go() {
    let mut store = store("pfifo", 2);
    store.insert(&offer(1, 0), 1);
    store.insert(&offer(2, 0), 2);
    assert_eq!(store.insert(&Offer { unsolicited: true, ..offer(3, 1) }, 3), Insertion::Declined);
    assert_eq!(store.insert(&Offer { fresh_until: secs(1), ..offer(3, 1) }, 3), evicts(1));
    assert_eq!(store.insert(&offer(4, 2), 4), evicts(3));
}
