//! The store and its replacement policies.

mod classic;
mod conformance;
mod memory;
mod pfifo;
mod popularity;
mod replay;
#[path = "../support/mod.rs"]
mod support;

use roadcache::cache::replacement::{Offer, REGISTRY};
use roadcache::cache::store::{Insertion, Store};
use roadcache::model::parameter::{Parameter, Settings, Value};
use roadcache::model::{Key, Time, random_stream};

fn store_with(name: &str, capacity: usize, values: &[(Parameter, f64)]) -> Store<u64> {
    let policy = REGISTRY.iter().find(|policy| policy.about.name == name).unwrap();
    let set = |all: Settings, (p, value): &(Parameter, f64)| all.with(p, Value::Number(*value));
    let settings = values.iter().fold(Settings::default(), set);
    Store::new(capacity, (policy.build)(&settings, capacity, random_stream(1, "store", 0)))
}

fn store(name: &str, capacity: usize) -> Store<u64> {
    store_with(name, capacity, &[])
}

fn secs(seconds: u64) -> Time {
    Time::from_secs(seconds)
}

/// A solicited Data that never goes stale.
fn offer(name: u64, now_s: u64) -> Offer {
    let (key, now) = (Key(name), secs(now_s));
    Offer { key, now, fresh_until: Time::MAX, unsolicited: false, popularity: None }
}

fn evicts(name: u64) -> Insertion {
    Insertion::Kept { evicted: Some(Key(name)) }
}

/// Serves one request, fetching on a miss, and says whether it hit.
fn request(store: &mut Store<u64>, name: u64, now_s: u64) -> bool {
    store.note_request(Key(name), secs(now_s));
    let hit = store.lookup(Key(name), false, secs(now_s)).is_some();
    if !hit {
        store.insert(&offer(name, now_s), name);
    }
    hit
}
