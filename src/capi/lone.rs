//! A store with no network around it.

use std::ffi::c_char;
use std::ptr;

use super::input::{Out, array, exclusive, free, shared, text, time};
use super::status::{call, roadcache_status};
use crate::model::Time;
use crate::policy::lone::Store;

const LARGEST_VALUE: usize = 64 << 20;

/// A cache of byte strings. A key is any number that stands for a content, such as the result of
/// `roadcache_name_key`. Memory grows with the entries, not with the capacity.
pub struct roadcache_store(Store<Box<[u8]>>);

/// What a store has for a key. It will not grow.
#[repr(C)]
pub struct roadcache_value {
    pub found: bool,
    /// Lent until the store's next insert, erase or free, and not aligned. NULL if there are none.
    pub bytes: *const u8,
    pub byte_count: usize,
}

impl roadcache_value {
    #[inline]
    fn of(value: Option<&[u8]>) -> Self {
        let bytes = value.filter(|it| !it.is_empty()).map_or(ptr::null(), <[u8]>::as_ptr);
        Self { found: value.is_some(), bytes, byte_count: value.map_or(0, <[u8]>::len) }
    }
}

/// What became of a value that a store was offered. It will not grow.
#[repr(C)]
pub struct roadcache_insertion {
    /// The store holds it now.
    pub kept: bool,
    /// Whether the entry of `evicted_key` made room for it.
    pub evicted: bool,
    pub evicted_key: u64,
}

/// `policy` names any replacement, a plugin's too, alone or with the scheme `none`, `lce` or `prob`:
/// `sieve`, or `prob+lfu:p=0.1`. Other schemes decide from the network, and need an Agent.
/// `capacity` is in entries, and below 2^32 - 1. `seed` fixes the policy's draws.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_new(
    policy: *const c_char,
    capacity: usize,
    seed: u64,
    store: *mut *mut roadcache_store,
) -> roadcache_status {
    call(|| {
        let (policy, out) = unsafe { (text(policy, "policy")?, Out::required(store, "store")?) };
        out.put_handle(roadcache_store(Store::new(policy, capacity, seed)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_free(store: *mut roadcache_store) {
    unsafe { free(store) }
}

/// Counts a request. With `must_be_fresh`, an entry whose freshness has ended is not found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_lookup(
    store: *mut roadcache_store,
    now_s: f64,
    key: u64,
    must_be_fresh: bool,
    value: *mut roadcache_value,
) -> roadcache_status {
    call(|| {
        let (store, out) = unsafe { (exclusive(store, "store")?, Out::required(value, "value")?) };
        let found = store.0.lookup(time(now_s, "now_s")?, key, must_be_fresh)?;
        out.put(roadcache_value::of(found.map(Box::as_ref)));
        Ok(())
    })
}

/// Offers up to 64 MiB, which the policy may decline. They are fresh for `freshness_s`, which may be
/// infinite. An entry that is there already takes the new bytes and freshness. `outcome` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_insert(
    store: *mut roadcache_store,
    now_s: f64,
    key: u64,
    bytes: *const u8,
    byte_count: usize,
    freshness_s: f64,
    outcome: *mut roadcache_insertion,
) -> roadcache_status {
    call(|| {
        // The bytes may be those that this very store has lent.
        let value = unsafe { array(bytes, byte_count, LARGEST_VALUE, "bytes") }?.into();
        let (store, out) =
            unsafe { (exclusive(store, "store")?, Out::optional(outcome, "outcome")?) };
        let freshness = match freshness_s {
            f64::INFINITY => Time::MAX,
            _ => time(freshness_s, "freshness_s")?,
        };
        let it = store.0.insert(time(now_s, "now_s")?, key, value, freshness)?;
        let (evicted, evicted_key) = (it.evicted.is_some(), it.evicted.unwrap_or(0));
        out.put(roadcache_insertion { kept: it.kept, evicted, evicted_key });
        Ok(())
    })
}

/// Removes an entry, if it is there. `erased` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_erase(
    store: *mut roadcache_store,
    key: u64,
    erased: *mut bool,
) -> roadcache_status {
    call(|| {
        let (store, out) =
            unsafe { (exclusive(store, "store")?, Out::optional(erased, "erased")?) };
        out.put(store.0.erase(key)?.is_some());
        Ok(())
    })
}

/// Reads an entry, fresh or not, without counting a request.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_peek(
    store: *const roadcache_store,
    key: u64,
    value: *mut roadcache_value,
) -> roadcache_status {
    call(|| {
        let (store, out) = unsafe { (shared(store, "store")?, Out::required(value, "value")?) };
        out.put(roadcache_value::of(store.0.peek(key)?.map(Box::as_ref)));
        Ok(())
    })
}

/// The number of entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_store_count(
    store: *const roadcache_store,
    count: *mut usize,
) -> roadcache_status {
    call(|| {
        let (store, out) = unsafe { (shared(store, "store")?, Out::required(count, "count")?) };
        out.put(store.0.count()?);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::super::status::roadcache_last_error;
    use super::*;
    use crate::cache::replacement::{Offer, Replacement, Slot};

    /// Names a slot that the store does not have, which is a panic inside the store.
    struct Broken;

    impl Replacement for Broken {
        fn before_use(&mut self, _: Slot, _: Time) {}
        fn after_insert(&mut self, _: Slot, _: &Offer) {}
        fn after_refresh(&mut self, _: Slot, _: &Offer) {}
        fn before_erase(&mut self, _: Slot) {}
        fn victim(&mut self, _: &Offer) -> Option<Slot> {
            Some(99)
        }
        fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
            self.victim(newcomer)
        }
    }

    #[test]
    fn a_panic_is_a_status_and_the_handle_then_refuses_calls() {
        let store = Box::into_raw(Box::new(roadcache_store(Store::ordered_by(Box::new(Broken)))));
        let insert = |key| unsafe {
            roadcache_store_insert(store, 0.0, key, ptr::null(), 0, 0.0, ptr::null_mut())
        };
        let error = || unsafe { CStr::from_ptr(roadcache_last_error()) }.to_str().unwrap();
        assert_eq!([insert(1), insert(2)], [roadcache_status::Ok, roadcache_status::Panic]);
        assert!(error().starts_with("roadcache has a fault: index out of bounds"), "{}", error());
        let mut count = 7;
        assert_eq!(insert(1), roadcache_status::Poisoned);
        assert_eq!(unsafe { roadcache_store_count(store, &mut count) }, roadcache_status::Poisoned);
        assert!(error().contains("index out of bounds") && count == 7);
        unsafe { roadcache_store_free(store) };
    }
}
