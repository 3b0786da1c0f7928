//! What the author of a replacement implements, and is lent.

use std::slice;
use std::time::Duration;

use crate::capi::callbacks::{roadcache_cache, roadcache_entry};
use crate::scheme::interface::About;

/// Decides which entry leaves a full store. Each store has a value of its own.
///
/// A panic in any method ends the run with an error that names the plugin.
#[allow(unused_variables)]
pub trait Replacement: Send + Sized + 'static {
    /// Its name, which no scheme may have, and its parameters.
    const ABOUT: About;

    /// Is called before any other method for this store.
    fn new(cache: &Cache) -> Self;

    /// Names a key that `on_insert` gave and `on_erase` has not taken back; there is at least one.
    ///
    /// It must forget nothing, since a scheme may only be asking: `on_erase` follows an eviction.
    /// Naming `newcomer` declines it. `newcomer` is `None` where room must be made regardless.
    fn victim(&mut self, cache: &Cache, newcomer: Option<&Entry>) -> u64;

    /// The store has a new entry.
    fn on_insert(&mut self, cache: &Cache, entry: &Entry);

    /// An entry leaves, whether evicted or erased.
    fn on_erase(&mut self, cache: &Cache, key: u64);

    /// The Data of an entry has arrived again.
    fn on_refresh(&mut self, cache: &Cache, entry: &Entry) {}

    /// A name is requested, whether or not it is stored. It comes before `on_hit`.
    fn on_request(&mut self, cache: &Cache, key: u64) {}

    /// An entry answers a request.
    fn on_hit(&mut self, cache: &Cache, key: u64) {}

    /// The node's scheme has called [`Node::rate`](crate::plugin::Node::rate), for a name that may or may not be stored.
    fn on_rating(&mut self, cache: &Cache, key: u64, rating: f64) {}
}

fn time(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// A Data that a store takes, or is offered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The name's hash.
    pub key: u64,
    /// It is fresh before this time.
    pub fresh_until: Duration,
    /// No Interest was pending for it.
    pub unsolicited: bool,
}

pub(super) fn entry(it: &roadcache_entry) -> Entry {
    Entry { key: it.key, fresh_until: time(it.fresh_until_s), unsolicited: it.unsolicited }
}

/// What a replacement knows of its store.
pub struct Cache<'a>(pub(super) &'a roadcache_cache);

impl Cache<'_> {
    /// The simulated time.
    pub fn now(&self) -> Duration {
        time(self.0.now_s)
    }

    /// The values of the replacement's parameters, in the order of [`About::parameters`](crate::plugin::About::parameters).
    pub fn parameters(&self) -> &[f64] {
        unsafe { slice::from_raw_parts(self.0.parameters, self.0.parameter_count) }
    }

    /// Entries that the store can hold. A host may change it.
    pub fn capacity(&self) -> usize {
        self.0.capacity
    }

    /// The next number in [0, 1) from the store's own seeded stream.
    pub fn random(&self) -> f64 {
        unsafe { (self.0.random)(self.0) }
    }
}
