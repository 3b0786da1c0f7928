//! A plugin's callbacks as a replacement policy.
//!
//! A plugin deals in keys, and each one that it names is checked before the store sees its slot.

use std::cell::{OnceCell, RefCell};
use std::ffi::{c_char, c_void};
use std::ptr;

use rand::Rng;

use super::fault::{AnyThread, complaint, fault};
use crate::cache::replacement::order::put;
use crate::cache::replacement::{Offer, Replacement, Slot};
use crate::capi::callbacks::{roadcache_cache, roadcache_entry, roadcache_replacement};
use crate::model::{Key, KeyMap, Random, Time};

type OnKey = Option<unsafe extern "C" fn(*mut c_void, *const roadcache_cache, u64)>;
type OnEntry =
    Option<unsafe extern "C" fn(*mut c_void, *const roadcache_cache, *const roadcache_entry)>;

pub struct PluginReplacement {
    name: &'static str,
    callbacks: AnyThread<roadcache_replacement>,
    parameters: Vec<f64>,
    capacity: usize,
    /// Made at the first call, which is the first to know the time.
    state: Option<AnyThread<*mut c_void>>,
    host: Host,
    now: Time,
    slots: KeyMap<Slot>,
    /// By slot.
    keys: Vec<Key>,
    /// The last answer about a newcomer. If nothing has happened since, an eviction takes it, so
    /// that the entry that a scheme weighed is the one that goes, even by a random choice.
    answer: Option<(Key, Time, Option<Slot>)>,
}

/// What `roadcache_cache::host` points to.
struct Host {
    random: RefCell<Random>,
    complaint: OnceCell<String>,
}

impl PluginReplacement {
    pub(super) fn new(
        name: &'static str,
        callbacks: AnyThread<roadcache_replacement>,
        parameters: Vec<f64>,
        capacity: usize,
        random: Random,
    ) -> Self {
        Self {
            name,
            callbacks,
            parameters,
            capacity,
            state: None,
            host: Host { random: RefCell::new(random), complaint: OnceCell::new() },
            now: Time::ZERO,
            slots: KeyMap::default(),
            keys: Vec::new(),
            answer: None,
        }
    }

    fn call<R>(
        &mut self,
        now: Time,
        callback: impl FnOnce(*mut c_void, *const roadcache_cache) -> R,
    ) -> R {
        self.now = now;
        let state = match (self.state, self.callbacks.0.create) {
            (Some(state), _) => state.0,
            (None, Some(create)) => self.lend(|cache| unsafe { create(cache) }),
            (None, None) => ptr::null_mut(),
        };
        self.state = Some(AnyThread(state));
        self.lend(|cache| callback(state, cache))
    }

    fn lend<R>(&self, callback: impl FnOnce(*const roadcache_cache) -> R) -> R {
        let result = callback(&roadcache_cache {
            size: size_of::<roadcache_cache>(),
            host: (&raw const self.host).cast_mut().cast(),
            now_s: self.now.as_secs_f64(),
            parameters: self.parameters.as_ptr(),
            parameter_count: self.parameters.len(),
            capacity: self.capacity,
            fail,
            random,
        });
        self.host.complaint.get().map_or(result, |cause| fault(self.name, cause))
    }

    fn tell_key(&mut self, callback: OnKey, key: Key, now: Time) {
        (self.now, self.answer) = (now, None);
        if let Some(callback) = callback {
            self.call(now, |state, cache| unsafe { callback(state, cache, key.0) });
        }
    }

    fn tell_entry(&mut self, callback: OnEntry, offer: &Offer) {
        (self.now, self.answer) = (offer.now, None);
        if let Some(callback) = callback {
            self.call(offer.now, |state, cache| unsafe { callback(state, cache, &entry(offer)) });
        }
    }

    fn choose(&mut self, newcomer: Option<&Offer>, now: Time) -> Option<Slot> {
        let (victim, entry) = (self.callbacks.0.victim?, newcomer.map(entry));
        let entry = entry.as_ref().map_or(ptr::null(), ptr::from_ref);
        let key = Key(self.call(now, |state, cache| unsafe { victim(state, cache, entry) }));
        let slot = self.slots.get(&key).copied();
        if slot.is_none() && newcomer.is_none_or(|it| it.key != key) {
            fault(
                self.name,
                &format!("its victim {:#x} is not among the entries that it was given", key.0),
            );
        }
        slot
    }
}

fn entry(offer: &Offer) -> roadcache_entry {
    roadcache_entry {
        size: size_of::<roadcache_entry>(),
        key: offer.key.0,
        fresh_until_s: match offer.fresh_until {
            Time::MAX => f64::INFINITY,
            until => until.as_secs_f64(),
        },
        unsolicited: offer.unsolicited,
    }
}

impl Replacement for PluginReplacement {
    fn on_request(&mut self, key: Key, now: Time) {
        self.tell_key(self.callbacks.0.on_request, key, now);
    }

    fn before_use(&mut self, slot: Slot, now: Time) {
        self.tell_key(self.callbacks.0.on_hit, self.keys[slot as usize], now);
    }

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        self.slots.insert(offer.key, slot);
        put(&mut self.keys, slot, offer.key);
        self.tell_entry(self.callbacks.0.on_insert, offer);
    }

    fn after_refresh(&mut self, _: Slot, offer: &Offer) {
        self.tell_entry(self.callbacks.0.on_refresh, offer);
    }

    fn before_erase(&mut self, slot: Slot) {
        let key = self.keys[slot as usize];
        self.slots.remove(&key);
        self.tell_key(self.callbacks.0.on_erase, key, self.now);
    }

    fn victim(&mut self, newcomer: &Offer) -> Option<Slot> {
        let slot = match self.answer {
            Some((key, at, slot)) if (key, at) == (newcomer.key, newcomer.now) => slot,
            _ => self.choose(Some(newcomer), newcomer.now),
        };
        self.answer = Some((newcomer.key, newcomer.now, slot));
        slot
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        let slot = self.victim(newcomer);
        self.answer = None;
        slot.inspect(|slot| self.before_erase(*slot))
    }

    fn shed(&mut self, now: Time) -> Option<Slot> {
        self.choose(None, now).inspect(|slot| self.before_erase(*slot))
    }

    fn set_capacity(&mut self, capacity: usize) {
        (self.capacity, self.answer) = (capacity, None);
    }

    fn on_rating(&mut self, key: Key, rating: f64, now: Time) {
        if let Some(on_rating) = self.callbacks.0.on_rating {
            self.answer = None;
            self.call(now, |state, cache| unsafe { on_rating(state, cache, key.0, rating) });
        }
    }
}

impl Drop for PluginReplacement {
    fn drop(&mut self) {
        let roadcache_replacement { create, destroy, .. } = self.callbacks.0;
        if let (Some(_), Some(destroy), Some(state)) = (create, destroy, self.state) {
            unsafe { destroy(state.0) };
        }
    }
}

unsafe fn host<'a>(cache: *const roadcache_cache) -> Option<&'a Host> {
    unsafe { cache.as_ref()?.host.cast::<Host>().as_ref() }
}

unsafe extern "C" fn fail(cache: *const roadcache_cache, message: *const c_char) {
    if let Some(host) = unsafe { host(cache) } {
        host.complaint.get_or_init(|| unsafe { complaint(message) });
    }
}

unsafe extern "C" fn random(cache: *const roadcache_cache) -> f64 {
    unsafe { host(cache) }.map_or(0.0, |host| host.random.borrow_mut().random())
}
