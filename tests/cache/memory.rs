//! What a store allocates, and when.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use roadcache::cache::replacement::{Offer, REGISTRY, Registration};
use roadcache::cache::store::Store;
use roadcache::model::parameter::Settings;
use roadcache::model::{Key, Time, random_stream};

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    static LIVE_BYTES: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: both calls go to the system allocator unchanged, and the counters never allocate.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        LIVE_BYTES.set(LIVE_BYTES.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.set(LIVE_BYTES.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn build(policy: &Registration, capacity: usize) -> Store<()> {
    Store::new(capacity, (policy.build)(&Settings::default(), capacity, random_stream(1, "", 0)))
}

fn fetch(store: &mut Store<()>, names: std::ops::Range<u64>) {
    for name in names {
        let (key, now) = (Key::of(&name.to_le_bytes()), Time::from_millis(name));
        let offer = Offer { key, now, fresh_until: now, unsolicited: false, popularity: None };
        store.note_request(key, now);
        store.insert(&offer, ());
    }
}

#[test]
fn a_lookup_does_not_allocate() {
    for policy in REGISTRY {
        let mut store = build(policy, 200);
        fetch(&mut store, 0..200);
        let before = ALLOCATIONS.get();
        let mut hits = 0;
        // Name n is looked up n times, so that no two entries have the same count.
        for name in (1..250u64).flat_map(|first| first..250) {
            let key = Key::of(&name.to_le_bytes());
            hits += usize::from(store.lookup(key, false, Time::from_secs(1)).is_some());
        }
        assert_eq!((hits, ALLOCATIONS.get()), (199 * 200 / 2, before), "{}", policy.about.name);
    }
}

#[test]
fn memory_follows_the_entries_and_not_the_capacity() {
    for policy in REGISTRY {
        let before = LIVE_BYTES.get();
        let mut store = build(policy, 10_000_000);
        fetch(&mut store, 0..100);
        let bytes = LIVE_BYTES.get() - before;
        assert!(bytes < 100 * 400, "{}: {bytes} bytes", policy.about.name);
    }
}

#[test]
fn memory_stays_flat_however_many_names_pass() {
    for policy in REGISTRY {
        let before = LIVE_BYTES.get();
        let mut store = build(policy, 50);
        fetch(&mut store, 0..5_000);
        let early = LIVE_BYTES.get() - before;
        fetch(&mut store, 5_000..50_000);
        let late = LIVE_BYTES.get() - before;
        // A hash table may double once more as its removed keys pile up.
        assert!(late < early * 3 / 2, "{}: {early} then {late} bytes", policy.about.name);
    }
}
