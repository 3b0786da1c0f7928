//! The general-purpose policies against published figures.

use rand::Rng;
use rand_distr::Zipf;

use super::*;

fn misses(name: &str, capacity: usize, requests: &[u64]) -> usize {
    let mut store = store(name, capacity);
    requests.iter().filter(|&&name| !request(&mut store, name, 0)).count()
}

fn zipf_requests(items: f64, count: usize) -> Vec<u64> {
    let ranks = random_stream(1, "requests", 0).sample_iter(Zipf::new(items, 0.8).unwrap());
    ranks.take(count).map(|rank| rank as u64).collect()
}

fn hit_ratio(name: &str, capacity: usize, requests: &[u64]) -> f64 {
    1.0 - misses(name, capacity, requests) as f64 / requests.len() as f64
}

#[test]
fn miss_counts_on_a_real_trace_are_those_of_libcachesim() {
    let Some(path) = crate::support::published("requests/cloudphysics.txt") else { return };
    let text = std::fs::read_to_string(path).unwrap();
    let requests: Vec<u64> = text.lines().map(|line| Key::of(line.trim().as_bytes()).0).collect();
    assert_eq!(requests.len(), 113_872);
    for (name, expected) in [
        ("fifo", [100_831, 98_050, 96_467, 95_505]),
        ("lru", [99_411, 96_397, 95_370, 94_816]),
        ("lfu", [100_395, 98_440, 96_482, 95_498]),
        ("sieve", [97_995, 94_924, 94_367, 93_958]),
        ("s3fifo", [96_053, 95_201, 94_553, 94_001]),
    ] {
        let ours = [128, 256, 512, 1024].map(|capacity| misses(name, capacity, &requests));
        assert_eq!(ours, expected, "{name}");
    }
}

#[test]
fn hit_ratios_follow_ches_approximation_and_none_passes_the_optimum() {
    let requests = zipf_requests(100.0, 100_000);
    // The optimum holds the 40 most popular items throughout.
    let optimum = requests.iter().filter(|&&rank| rank <= 40).count() as f64 / 100_000.0;
    assert!((optimum - 0.743).abs() < 0.005, "{optimum}");
    for name in REGISTRY.iter().map(|policy| policy.about.name) {
        let expected = match name {
            "lru" | "decay" => 0.640..0.650,
            "fifo" | "pfifo" | "random" => 0.589..0.599,
            _ => 0.594..optimum,
        };
        let ratio = hit_ratio(name, 40, &requests);
        assert!(expected.contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn tinylfu_comes_near_the_best_static_store() {
    let weight = |ranks: u32| (1..=ranks).map(|rank| f64::from(rank).powf(-0.8)).sum::<f64>();
    let best = weight(200) / weight(5000);
    let ratio = hit_ratio("tinylfu", 200, &zipf_requests(5000.0, 100_000));
    assert!((0.9 * best..best).contains(&ratio), "{ratio} of {best}");
}

#[test]
fn a_scan_does_not_flush_the_policies_that_resist_one() {
    for (name, kept) in [("lru", 0), ("lfu", 50), ("sieve", 50), ("s3fifo", 50), ("tinylfu", 50)] {
        let mut store = store(name, 100);
        for name in (0..51).cycle().take(408).chain(1000..1300) {
            request(&mut store, name, 0);
        }
        assert_eq!(store.iter().filter(|(key, _)| key.0 < 50).count(), kept, "{name}");
    }
}

#[test]
fn lfu_drops_the_entry_that_reached_the_lowest_count_first() {
    let mut store = store("lfu", 4);
    for name in [1, 1, 1, 2, 3, 3, 2, 4] {
        request(&mut store, name, 0);
    }
    assert_eq!(store.resize(0, secs(0)), [4, 3, 2, 1].map(Key));
}

#[test]
fn a_refresh_moves_an_entry_in_lru_and_not_in_fifo() {
    for (name, victim) in [("lru", 2), ("fifo", 1)] {
        let mut store = store(name, 2);
        let outcomes = [1, 2, 1, 3].map(|name| store.insert(&offer(name, 0), name));
        assert_eq!(outcomes[3], evicts(victim), "{name}");
    }
}

#[test]
fn random_names_each_entry_equally_often_though_none_is_evicted() {
    let mut store = store("random", 4);
    (0..4).for_each(|name| _ = store.insert(&offer(name, 0), name));
    let mut named = [0; 4];
    for now_s in 0..4000 {
        named[store.victim(&offer(9, now_s)).unwrap().0 as usize] += 1;
    }
    // Four standard deviations of a binomial count.
    assert!(named.iter().all(|count| (890..1110).contains(count)), "{named:?}");
}
