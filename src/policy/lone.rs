//! A store with no network around it.

use std::time::Duration;

use rand::Rng;
use rand::distr::Bernoulli;

use super::grammar::Policy;
use crate::cache::replacement::Offer;
use crate::cache::store;
use crate::model::Error;
use crate::model::guard::Guarded;
use crate::model::{Key, Name, Random, random_stream};

/// Slots are 32 bits wide.
pub(crate) const MOST_ENTRIES: usize = u32::MAX as usize - 1;
/// About 285 years, which a count of nanoseconds holds in 63 bits.
pub(crate) const LATEST_S: u64 = 9_000_000_000;

/// The key by which stores and plugins know a name such as `/road/7`.
///
/// A last component such as `seg=2` is a segment number. Among a million names the chance of any
/// collision is 3 in 100 million.
pub fn key(name: &str) -> u64 {
    Name::from_text(name).key().0
}

/// What became of a value that a [`Store`] was offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// The store holds it now.
    pub kept: bool,
    /// The entry that made room for it.
    pub evicted: Option<u64>,
}

/// A cache of values by key, under one of roadcache's policies.
///
/// A key is any number that stands for a content, such as the result of [`key`]. The caller gives
/// the time, which never runs backward. Memory grows with the entries, not with the capacity.
///
/// ```
/// use std::time::Duration;
///
/// let mut store = roadcache::Store::new("lru", 2, 1)?;
/// let (now, forever) = (Duration::ZERO, Duration::MAX);
/// store.insert(now, 1, "one", forever)?;
/// store.insert(now, 2, "two", forever)?;
/// assert_eq!(store.lookup(now, 1, false)?, Some(&"one"));
/// assert_eq!(store.insert(now, 3, "three", forever)?.evicted, Some(2));
/// # Ok::<(), roadcache::Error>(())
/// ```
///
/// # Errors
/// A method that takes the time returns [`Error::BackwardTime`] for one that is before an earlier
/// call's, and [`Error::InvalidArgument`] for one above 9e9 s. After [`Error::PluginFailed`] or
/// [`Error::Panic`], every method returns [`Error::Poisoned`].
pub struct Store<V>(Guarded<Inner<V>>);

struct Inner<V> {
    entries: store::Store<V>,
    admission: Bernoulli,
    random: Random,
}

impl<V> Store<V> {
    /// An empty store. `seed` fixes the draws of policies such as `prob` and `random`.
    ///
    /// `policy` names any replacement, a plugin's too, alone or with the scheme `none`, `lce` or
    /// `prob`: `sieve`, or `prob+lfu:p=0.1`.
    ///
    /// # Errors
    /// [`Error::BadPolicy`] if the text is wrong, or names a scheme that decides from the network
    /// around a store. [`Error::InvalidArgument`] for a capacity of 2³² − 1 or more.
    pub fn new(policy: &str, capacity: usize, seed: u64) -> Result<Self, Error> {
        let policy: Policy = policy.parse()?;
        let admission = policy.replay_admission().and_then(|chance| Bernoulli::new(chance).ok());
        let admission = admission.ok_or_else(|| {
            Error::BadPolicy(format!(
                "policy `{policy}`: `{}` decides from the network around a store, so it needs an \
                 Agent; a lone store takes a replacement such as `{}`, alone or with `none`, `lce` \
                 or `prob`",
                policy.scheme.about.name, policy.replacement.about.name
            ))
        })?;
        check_capacity(capacity)?;
        let random = random_stream(seed, "replacement", 0);
        let order = (policy.replacement.build)(&policy.settings, capacity, random);
        let (entries, random) =
            (store::Store::new(capacity, order), random_stream(seed, "admission", 0));
        Ok(Self(Guarded::new(Inner { entries, admission, random }, Duration::ZERO)))
    }

    /// Counts a request for `key`, and returns its value on a hit. With `must_be_fresh`, an entry
    /// whose freshness has ended is a miss.
    #[inline]
    pub fn lookup(
        &mut self,
        now: Duration,
        key: u64,
        must_be_fresh: bool,
    ) -> Result<Option<&V>, Error> {
        self.0.at(check_time(now)?, |it| {
            it.entries.note_request(Key(key), now);
            it.entries.lookup(Key(key), must_be_fresh, now).map(|value| &*value)
        })
    }

    /// Offers a value, which the policy may decline. It is fresh for `freshness` from now. An entry
    /// that is there already takes the new value and freshness.
    pub fn insert(
        &mut self,
        now: Duration,
        key: u64,
        value: V,
        freshness: Duration,
    ) -> Result<Insertion, Error> {
        let (key, fresh_until) = (Key(key), now.saturating_add(freshness));
        let offer = Offer { key, now, fresh_until, unsolicited: false, popularity: None };
        self.0.at(check_time(now)?, |it| {
            let outcome = match it.entries.get_mut(key) {
                Some(held) => {
                    let old = std::mem::replace(held, value);
                    it.entries.insert(&offer, old)
                }
                None if it.random.sample(it.admission) => it.entries.insert(&offer, value),
                None => store::Insertion::Declined,
            };
            let evicted = match outcome {
                store::Insertion::Kept { evicted } => evicted.map(|key| key.0),
                _ => None,
            };
            Insertion { kept: outcome != store::Insertion::Declined, evicted }
        })
    }

    /// Removes an entry, and returns its value.
    pub fn erase(&mut self, key: u64) -> Result<Option<V>, Error> {
        self.0.with(|it| it.entries.erase(Key(key)))
    }

    /// Reads an entry without counting a request.
    pub fn peek(&self, key: u64) -> Result<Option<&V>, Error> {
        Ok(self.0.get()?.entries.get(Key(key)))
    }

    /// The number of entries.
    pub fn count(&self) -> Result<usize, Error> {
        Ok(self.0.get()?.entries.len())
    }
}

pub(crate) fn check_capacity(capacity: usize) -> Result<(), Error> {
    if capacity > MOST_ENTRIES {
        let message = format!("the capacity is {capacity}, and may be {MOST_ENTRIES} at most");
        return Err(Error::InvalidArgument(message));
    }
    Ok(())
}

#[inline]
fn check_time(now: Duration) -> Result<Duration, Error> {
    match now > Duration::from_secs(LATEST_S) {
        true => Err(Error::InvalidArgument(format!("the time is above {LATEST_S} s"))),
        false => Ok(now),
    }
}

#[cfg(test)]
impl<V> Store<V> {
    /// With a replacement that is in no registry.
    pub(crate) fn ordered_by(order: Box<dyn crate::cache::replacement::Replacement>) -> Self {
        let mut store = Self::new("lru", 1, 1).unwrap();
        store.0.with(|it| it.entries = store::Store::new(1, order)).unwrap();
        store
    }
}
