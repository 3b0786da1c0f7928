//! The papers' policies against values worked out by hand or by a plain model.

use rand::Rng;
use roadcache::cache::popularity::Parabola;
use roadcache::cache::replacement::{ewma, ppcr};

use super::*;

#[track_caller]
fn assert_popularity(store: &Store<u64>, name: u64, now_s: u64, expected: f64) {
    let ours = store.popularity(Key(name), secs(now_s)).unwrap();
    assert!((ours - expected).abs() < 1e-5, "{ours} is not {expected}");
}

fn tagged(name: u64, now_s: u64, popularity: f64) -> Offer {
    Offer { unsolicited: true, popularity: Some(popularity), ..offer(name, now_s) }
}

/// Notes so many requests for each name, and more for name 0 to make up `total`.
fn note(store: &mut Store<u64>, now_s: u64, total: usize, counts: &[(u64, usize)]) {
    let names = counts.iter().flat_map(|&(name, count)| std::iter::repeat_n(name, count));
    for name in names.chain(std::iter::repeat(0)).take(total) {
        store.note_request(Key(name), secs(now_s));
    }
}

#[test]
fn decay_has_the_worked_values() {
    let mut store = store("decay", 2);
    store.insert(&offer(1, 0), 1);
    assert_popularity(&store, 1, 10, 0.60653);
    assert_popularity(&store, 1, 60, 0.04979);
    store.note_request(Key(1), secs(60));
    assert_popularity(&store, 1, 60, 1.0);
    assert_eq!(store.popularity(Key(2), secs(60)), None);
}

#[test]
fn decay_ranks_a_push_by_its_tag_and_a_refresh_keeps_the_higher() {
    let mut store = store("decay", 2);
    store.insert(&offer(1, 0), 1);
    store.insert(&tagged(2, 10, 0.5), 2);
    store.insert(&tagged(1, 10, 0.1), 1);
    assert_popularity(&store, 1, 10, 0.60653);
    assert_eq!(store.insert(&tagged(3, 10, 0.01), 3), evicts(2));
    store.insert(&tagged(3, 10, 1e9), 3);
    assert_popularity(&store, 3, 20, 0.60653);
}

#[test]
fn ppcr_forecasts_the_worked_values_for_names_stored_or_not() {
    let mut store = store("ppccr", 1);
    store.insert(&offer(2, 0), 2);
    for (rising, falling) in [(40, 0), (2, 10), (3, 8), (5, 9), (8, 4), (12, 1)] {
        note(&mut store, 0, 100, &[(1, rising), (2, falling)]);
    }
    assert_popularity(&store, 1, 0, 17.0);
    assert_popularity(&store, 2, 0, 0.0);
}

#[test]
fn a_new_entry_starts_mid_range_in_ppcr_and_at_its_tag_in_ppccr() {
    for (name, start) in [("ppcr", 27.0), ("ppccr", 3.0)] {
        let mut store = store(name, 4);
        store.insert(&offer(1, 0), 1);
        store.insert(&offer(2, 0), 2);
        note(&mut store, 0, 100, &[(1, 10), (2, 20)]);
        // 9/5 of 10 and of 20 are 18 and 36.
        store.insert(&offer(4, 0), 4);
        store.insert(&tagged(3, 0, 3.0), 3);
        assert_popularity(&store, 4, 0, 27.0);
        assert_popularity(&store, 3, 0, start);
        note(&mut store, 0, 100, &[(3, 5)]);
        assert_popularity(&store, 3, 0, 9.0);
        assert_popularity(&store, 4, 0, 0.0);
    }
}

#[test]
fn each_reading_of_the_starting_value_has_its_worked_value() {
    // The forecasts are 9/5 of 0, 10 and 50 requests, so 0, 18 and 90, in periods of 100.
    for (reading, start) in [("mid-range", 45.0), ("mean", 36.0), ("probability", 0.45)] {
        let settings = Settings::default().with(&ppcr::NEWCOMER_START, Value::Word(reading));
        let policy = (ppcr::REGISTRATION.build)(&settings, 4, random_stream(1, "store", 0));
        let mut store = Store::new(4, policy);
        for name in 1..=3 {
            store.insert(&offer(name, 0), name);
        }
        note(&mut store, 0, 100, &[(2, 10), (3, 50)]);
        store.insert(&offer(4, 0), 4);
        assert_popularity(&store, 4, 0, start);
    }
}

#[test]
fn ppcr_agrees_with_a_model_that_revalues_every_entry() {
    let mut random = random_stream(1, "ppcr", 0);
    let mut store = store_with("ppcr", 8, &[(ppcr::PERIOD_REQUESTS, 10.0)]);
    let mut history = vec![u64::MAX; 50];
    let mut by_last_use: Vec<(u64, f64)> = Vec::new();
    let mut start = 0.0;
    for _ in 0..3000 {
        let name = random.random_range(0..6) * random.random_range(1..6);
        history.push(name);
        for (name, value) in by_last_use.iter_mut().filter(|_| history.len() % 10 == 0) {
            let count = |period: &[u64]| period.iter().filter(|&n| n == name).count() as u32;
            let counts = history[history.len() - 50..].chunks(10).map(count);
            *value = Parabola::new(5).extrapolate(counts).max(0.0);
        }
        let range = |entries: &[(u64, f64)]| {
            let values = entries.iter().map(|entry| entry.1);
            (values.clone().reduce(f64::min).unwrap_or(0.0), values.fold(0.0, f64::max))
        };
        if history.len() % 10 == 0 {
            start = (range(&by_last_use).0 + range(&by_last_use).1) / 2.0;
        }
        let at = by_last_use.iter().position(|entry| entry.0 == name);
        let entry = at.map(|at| by_last_use.remove(at)).unwrap_or_else(|| {
            if by_last_use.len() == 8 {
                let lowest = range(&by_last_use).0;
                by_last_use.remove(by_last_use.iter().position(|e| e.1 == lowest).unwrap());
            }
            (name, start)
        });
        by_last_use.push(entry);
        assert_eq!(request(&mut store, name, 0), at.is_some());
        by_last_use.iter().for_each(|&(name, value)| assert_popularity(&store, name, 0, value));
    }
}

#[test]
fn ewma_has_the_worked_values_and_an_empty_slot_changes_nothing() {
    let mut store = store("ewma", 1);
    note(&mut store, 50, 10, &[(1, 2)]);
    assert_popularity(&store, 1, 99, 0.1);
    assert_popularity(&store, 1, 100, 0.1);
    note(&mut store, 100, 10, &[(1, 1)]);
    assert_popularity(&store, 1, 200, 0.1);
    assert_popularity(&store, 1, 949, 0.1);
    note(&mut store, 950, 10, &[]);
    assert_popularity(&store, 1, 999, 0.05);
    assert_popularity(&store, 1, 1000, 0.05);
}

#[test]
fn a_cooperative_content_with_an_average_of_a_tenth_counts_as_0_3483() {
    // The rival's average is half its share: 0.348 or 0.349.
    for (rival, outcome) in [(696, evicts(2)), (698, Insertion::Declined)] {
        let mut store = store("ewma", 1);
        store.insert(&offer(2, 0), 2);
        note(&mut store, 0, 1000, &[(1, 200), (2, rival)]);
        assert_eq!(store.insert(&offer(1, 100), 1), Insertion::Declined);
        store.set_preferred(Key(1), true);
        assert_eq!(store.insert(&offer(1, 100), 1), outcome);
    }
}

#[test]
fn a_stored_entry_is_favoured_only_while_it_is_marked() {
    let mut store = store("ewma", 1);
    store.set_preferred(Key(1), true);
    store.insert(&offer(1, 0), 1);
    note(&mut store, 0, 3, &[(1, 1), (2, 2)]);
    for now_s in [0, 100] {
        assert_eq!(store.victim(&offer(2, now_s)), None);
        store.set_preferred(Key(1), false);
        assert_eq!(store.victim(&offer(2, now_s)), Some(Key(1)));
        store.set_preferred(Key(1), true);
    }
}

#[test]
fn a_name_first_seen_in_the_running_slot_is_weighed_by_its_share_so_far() {
    let mut store = store("ewma", 1);
    store.insert(&offer(1, 0), 1);
    note(&mut store, 0, 10, &[(1, 6)]);
    // The entry has half of 0.3, and the newcomer half of 1/A.
    note(&mut store, 100, 3, &[(2, 1)]);
    assert_eq!(store.victim(&offer(2, 100)), Some(Key(1)));
    note(&mut store, 100, 1, &[]);
    assert_eq!(store.victim(&offer(2, 100)), None);
    // 3.483 / 22 is above 0.15, and 3.483 / 24 below.
    store.set_preferred(Key(2), true);
    note(&mut store, 100, 7, &[]);
    assert_eq!(store.victim(&offer(2, 100)), Some(Key(1)));
    note(&mut store, 100, 1, &[]);
    assert_eq!(store.victim(&offer(2, 100)), None);
}

#[test]
fn ewma_agrees_with_a_model_that_evaluates_every_name_at_each_replacement() {
    let mut random = random_stream(1, "ewma", 0);
    let weight = |name: usize| if name.is_multiple_of(3) { 3.483 } else { 1.0 };
    for capacity in [1, 6, 13] {
        let mut store = store_with("ewma", capacity, &[(ewma::SMOOTHING, 0.3), (ewma::SLOT, 1.0)]);
        let mut averages = [0.0; 20];
        for now_s in 0..300 {
            let (before, mut counts) = (averages, [0.0; 20]);
            for total in 1..random.random_range(2..60) {
                let name = random.random_range(0..20);
                counts[name] += 1.0;
                averages =
                    std::array::from_fn(|n| 0.3 * counts[n] / f64::from(total) + 0.7 * before[n]);
                let merit = |name: usize| weight(name) * averages[name];
                let stored = store.iter().map(|(key, _)| merit(key.0 as usize));
                let lowest = stored.fold(f64::MAX, f64::min);
                store.note_request(Key(name as u64), secs(now_s));
                store.set_preferred(Key(name as u64), weight(name) > 1.0);
                match store.insert(&offer(name as u64, now_s), 0) {
                    Insertion::Declined => assert!(merit(name) < lowest + 1e-12),
                    Insertion::Kept { evicted: Some(gone) } => {
                        assert!(merit(gone.0 as usize) < merit(name).min(lowest) + 1e-12);
                    }
                    _ => {}
                }
                assert_popularity(&store, name as u64, now_s, averages[name]);
            }
            (0..20).for_each(|n| assert_popularity(&store, n, now_s + 1, averages[n as usize]));
        }
    }
}
