//! What a lookup costs through the shared library's C ABI, beside the same lookup from Rust.
//!
//! `scripts/library && cargo bench --no-default-features --bench lookup`
//!
//! Each store holds the 1,000 most popular of 10,000 contents, and requests follow Zipf 0.8.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_void};
use std::hint::black_box;
use std::ptr;

use libloading::Library;
use rand_distr::{Distribution, Zipf};
use roadcache::cache::replacement::Offer;
use roadcache::cache::store::Store as Bare;
use roadcache::model::{Key, Time, random_stream};
use roadcache::policy::Policy;

const CAPACITY: u64 = 1000;
const REQUESTS: usize = 500_000;
const ROUNDS: u32 = 21;
const TARGET_NS: f64 = 20.0;

#[repr(C)]
struct Value(bool, *const u8, usize);

type New = unsafe extern "C" fn(*const c_char, usize, u64, *mut *mut c_void) -> u32;
type Insert =
    unsafe extern "C" fn(*mut c_void, f64, u64, *const u8, usize, f64, *mut c_void) -> u32;
type Lookup = unsafe extern "C" fn(*mut c_void, f64, u64, bool, *mut Value) -> u32;

/// The time that this thread has spent on a CPU. Linux brings it up to date when a thread yields.
fn cpu_ns() -> f64 {
    std::thread::yield_now();
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").expect("Linux's schedstat");
    text.split(' ').next().and_then(|ns| ns.parse().ok()).expect("a number")
}

/// Nanoseconds for each lookup, and the hits.
fn timed(keys: &[u64], mut lookup: impl FnMut(u64) -> bool) -> (f64, usize) {
    let start = cpu_ns();
    let hits = keys.iter().filter(|key| lookup(**key)).count();
    ((cpu_ns() - start) / keys.len() as f64, hits)
}

fn key(rank: u64) -> u64 {
    roadcache::key(&format!("/item/{rank}"))
}

/// The median times of the store inside an Agent, of `roadcache::Store`, and of the C ABI.
fn compare(
    library: &Library,
    text: &str,
    keys: &[u64],
) -> Result<[f64; 3], Box<dyn std::error::Error>> {
    let (new, insert, lookup) = unsafe {
        (
            *library.get::<New>(c"roadcache_store_new")?,
            *library.get::<Insert>(c"roadcache_store_insert")?,
            *library.get::<Lookup>(c"roadcache_store_lookup")?,
        )
    };
    let (policy, capacity): (Policy, _) = (text.parse()?, CAPACITY as usize);
    let order = (policy.replacement.build)(&policy.settings, capacity, random_stream(1, "", 0));
    let (mut bare, mut rust, mut c) =
        (Bare::new(capacity, order), roadcache::Store::new(text, capacity, 1)?, ptr::null_mut());
    assert_eq!(unsafe { new(CString::new(text)?.as_ptr(), capacity, 1, &mut c) }, 0);
    for key in (1..=CAPACITY).map(key) {
        let (now, fresh_until) = (Time::ZERO, Time::ZERO);
        bare.insert(
            &Offer { key: Key(key), now, fresh_until, unsolicited: false, popularity: None },
            (),
        );
        rust.insert(now, key, (), Time::ZERO)?;
        assert_eq!(unsafe { insert(c, 0.0, key, ptr::null(), 0, 0.0, ptr::null_mut()) }, 0);
    }
    let mut times = [const { Vec::new() }; 3];
    for round in 0..ROUNDS {
        let (now, now_s) = (Time::from_secs(round.into()), f64::from(round));
        let results = [
            timed(keys, |key| {
                let now = black_box(now);
                bare.note_request(Key(key), now);
                bare.lookup(Key(key), false, now).is_some()
            }),
            timed(keys, |key| rust.lookup(black_box(now), key, false).is_ok_and(|it| it.is_some())),
            timed(keys, |key| {
                let mut value = Value(false, ptr::null(), 0);
                unsafe { lookup(c, black_box(now_s), key, false, &mut value) == 0 && value.0 }
            }),
        ];
        assert!(results.iter().all(|(_, hits)| *hits == results[0].1 && *hits > 0));
        times.iter_mut().zip(results).for_each(|(all, (ns, _))| all.push(ns));
    }
    Ok(times.map(|mut all| {
        all.sort_by(f64::total_cmp);
        all[all.len() / 2]
    }))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/target/library/release/libroadcache.so");
    let library =
        unsafe { Library::new(path) }.map_err(|_| format!("no {path}; run scripts/library"))?;
    let ranks = Zipf::new(10_000.0, 0.8)?.sample_iter(random_stream(1, "requests", 0));
    let keys: Vec<u64> = ranks.take(REQUESTS).map(|rank: f64| key(rank as u64)).collect();
    println!("Nanoseconds of CPU for a lookup. The target for C less Rust is at most {TARGET_NS}.");
    println!("policy    inner store  Rust API   C ABI  C less Rust  C less inner");
    for policy in ["lru", "lfu", "sieve", "s3fifo"] {
        let [bare, rust, c] = compare(&library, policy, &keys)?;
        println!("{policy:8}{bare:13.1}{rust:10.1}{c:8.1}{:13.1}{:14.1}", c - rust, c - bare);
    }
    Ok(())
}
