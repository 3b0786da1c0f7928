//! The supported Rust API.

use std::time::Duration;

use rand::Rng;
use roadcache::model::random_stream;
use roadcache::plugin::{About, Cache, Definition, Entry, Replacement};
use roadcache::{Error, Store};

/// The longest unused first.
struct Lru(Vec<u64>);

impl Replacement for Lru {
    const ABOUT: About = About::new("rust-lru", "");

    fn new(_: &Cache) -> Self {
        Self(Vec::new())
    }

    fn victim(&mut self, cache: &Cache, _: Option<&Entry>) -> u64 {
        assert_eq!(self.0.len(), cache.capacity());
        self.0[0]
    }

    fn on_insert(&mut self, cache: &Cache, entry: &Entry) {
        assert_eq!(entry.fresh_until, cache.now() + Duration::from_secs(5));
        self.0.push(entry.key);
    }

    fn on_erase(&mut self, _: &Cache, key: u64) {
        self.0.retain(|held| *held != key);
    }

    fn on_hit(&mut self, cache: &Cache, key: u64) {
        self.on_erase(cache, key);
        self.0.push(key);
    }

    fn on_refresh(&mut self, cache: &Cache, entry: &Entry) {
        self.on_hit(cache, entry.key);
    }
}

#[test]
fn a_registered_lru_does_what_the_built_in_one_does_under_random_calls() {
    let definition = Definition::new().replacement::<Lru>();
    definition.register().unwrap();
    assert!(matches!(definition.register(), Err(Error::BadPlugin(_))));
    drop(definition);
    let (mut random, mut evictions) = (random_stream(1, "calls", 0), 0);
    for capacity in [0, 1, 2, 7] {
        let mut stores = ["lru", "rust-lru"].map(|it| Store::new(it, capacity, 1).unwrap());
        for step in 0..5000 {
            let (now, key) = (Duration::from_secs(step), random.random_range(0..12));
            let (call, must_be_fresh) = (random.random_range(0..7), random.random());
            let [built_in, ours] = stores.each_mut().map(|store| match call {
                0 => store.erase(key).unwrap(),
                1..4 => store.lookup(now, key, must_be_fresh).unwrap().copied(),
                _ => store.insert(now, key, step, Duration::from_secs(5)).unwrap().evicted,
            });
            assert_eq!(ours, built_in, "step {step} at capacity {capacity}");
            evictions += usize::from(call >= 4 && ours.is_some());
        }
    }
    assert!(evictions > 1000);
}

#[test]
fn a_bad_time_changes_nothing() {
    let (mut store, at) = (Store::new("lru", 1, 1).unwrap(), Duration::from_secs);
    store.insert(at(5), 1, 'a', Duration::MAX).unwrap();
    assert!(matches!(store.insert(at(4), 1, 'b', at(1)), Err(Error::BackwardTime(_))));
    assert!(matches!(store.insert(Duration::MAX, 1, 'c', at(1)), Err(Error::InvalidArgument(_))));
    assert_eq!(store.lookup(at(5), 1, true), Ok(Some(&'a')));
}
