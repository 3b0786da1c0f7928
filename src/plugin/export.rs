//! Rust's plugin traits as C callbacks.
//!
//! Rust has no stable ABI of its own, so a Rust plugin goes through the C one, and need not be built
//! by the compiler that built its host.

use std::any::Any;
use std::ffi::{c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use super::fault::AnyThread;
use super::lent::{self, Cache, Node};
use super::traits::{About, Replacement, Scheme};
use crate::capi::callbacks::{
    ROADCACHE_ABI_VERSION, ROADCACHE_NOTE_CAPACITY, roadcache_cache, roadcache_entry,
    roadcache_neighbour, roadcache_node, roadcache_packet, roadcache_parameter, roadcache_plugin,
    roadcache_replacement, roadcache_scheme,
};
use crate::capi::status::c_string;
use crate::model::{Error, guard};

/// A scheme, a replacement, or both, ready to be registered or exported.
#[must_use]
pub struct Definition {
    plugin: AnyThread<roadcache_plugin>,
    /// What the pointers in `plugin` lead to.
    owned: Vec<AnyThread<Box<dyn Any>>>,
}

impl Default for Definition {
    fn default() -> Self {
        Self::new()
    }
}

impl Definition {
    /// One with nothing in it yet.
    pub fn new() -> Self {
        let plugin = roadcache_plugin {
            size: size_of::<roadcache_plugin>(),
            abi_version: ROADCACHE_ABI_VERSION,
            scheme: ptr::null(),
            replacement: ptr::null(),
        };
        Self { plugin: AnyThread(plugin), owned: Vec::new() }
    }

    /// Sets its scheme.
    pub fn scheme<S: Scheme>(mut self) -> Self {
        let scheme = roadcache_scheme {
            size: size_of::<roadcache_scheme>(),
            name: self.text(S::ABOUT.name),
            summary: self.text(S::ABOUT.summary),
            citation: self.text(S::ABOUT.citation),
            parameters: self.parameters(&S::ABOUT),
            parameter_count: S::ABOUT.parameters.len(),
            replacement: S::REPLACEMENT.map_or(ptr::null(), |name| self.text(name)),
            needs_positions: S::NEEDS_POSITIONS,
            create: Some(create_scheme::<S>),
            destroy: Some(destroy::<S>),
            admit: Some(admit::<S>),
            on_interest: Some(on_interest::<S>),
            on_answer: Some(on_answer::<S>),
            on_data: Some(on_data::<S>),
            on_erase: Some(on_scheme_erase::<S>),
            write_beacon: S::BEACONS.then_some(write_beacon::<S>),
            on_beacon: S::BEACONS.then_some(on_beacon::<S>),
        };
        self.plugin.0.scheme = self.keep(vec![scheme]);
        self
    }

    /// Sets its replacement.
    pub fn replacement<R: Replacement>(mut self) -> Self {
        let replacement = roadcache_replacement {
            size: size_of::<roadcache_replacement>(),
            name: self.text(R::ABOUT.name),
            summary: self.text(R::ABOUT.summary),
            citation: self.text(R::ABOUT.citation),
            parameters: self.parameters(&R::ABOUT),
            parameter_count: R::ABOUT.parameters.len(),
            create: Some(create_replacement::<R>),
            destroy: Some(destroy::<R>),
            victim: Some(victim::<R>),
            on_insert: Some(on_insert::<R>),
            on_refresh: Some(on_refresh::<R>),
            on_erase: Some(on_erase::<R>),
            on_request: Some(on_request::<R>),
            on_hit: Some(on_hit::<R>),
            on_rating: Some(on_rating::<R>),
        };
        self.plugin.0.replacement = self.keep(vec![replacement]);
        self
    }

    /// Adds it to this process, so that a policy's text can name it.
    ///
    /// # Errors
    /// [`Error::BadPlugin`] if it is empty, a name is invalid or taken, or a default is out of range.
    pub fn register(&self) -> Result<(), Error> {
        unsafe { super::definition::register(&self.plugin.0, None) }
    }

    /// For [`export_plugin`](crate::export_plugin).
    #[doc(hidden)]
    pub fn as_ptr(&self) -> *const c_void {
        (&raw const self.plugin.0).cast()
    }

    fn keep<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let first = items.as_ptr();
        self.owned.push(AnyThread(Box::new(items)));
        first
    }

    fn text(&mut self, text: &str) -> *const c_char {
        self.keep(c_string(text).into_bytes_with_nul()).cast()
    }

    fn parameters(&mut self, about: &About) -> *const roadcache_parameter {
        let parameters = about.parameters.iter().map(|it| roadcache_parameter {
            name: self.text(it.name),
            summary: self.text(it.summary),
            default_value: it.default,
            min: it.min,
            max: it.max,
        });
        let parameters = parameters.collect();
        self.keep(parameters)
    }
}

/// A panic becomes a call of `fail`.
fn contain<R: Default>(body: impl FnOnce() -> R, fail: impl FnOnce(*const c_char)) -> R {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        fail(c_string(&format!("it panicked: {}", guard::message(&*payload))).as_ptr());
        R::default()
    })
}

unsafe fn at_node<R: Default>(node: *const roadcache_node, body: impl FnOnce(&Node) -> R) -> R {
    unsafe { contain(|| body(&Node(&*node)), |message| ((*node).fail)(node, message)) }
}

unsafe fn at_cache<R: Default>(cache: *const roadcache_cache, body: impl FnOnce(&Cache) -> R) -> R {
    unsafe { contain(|| body(&Cache(&*cache)), |message| ((*cache).fail)(cache, message)) }
}

unsafe extern "C" fn create_scheme<S: Scheme>(node: *const roadcache_node) -> *mut c_void {
    unsafe { at_node(node, |node| Box::into_raw(Box::new(S::new(node))).cast()) }
}

unsafe extern "C" fn create_replacement<R: Replacement>(
    cache: *const roadcache_cache,
) -> *mut c_void {
    unsafe { at_cache(cache, |cache| Box::into_raw(Box::new(R::new(cache))).cast()) }
}

unsafe extern "C" fn destroy<T>(state: *mut c_void) {
    contain(|| drop(unsafe { Box::from_raw(state.cast::<T>()) }), drop);
}

/// Defines callbacks that take a state and what is lent, and then the given arguments.
macro_rules! callbacks {
    ($trait:ident, $lent:ty, $at:ident: $(
        fn $name:ident($it:ident, $view:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block
    )*) => {$(
        unsafe extern "C" fn $name<T: $trait>(state: *mut c_void, lent: *const $lent $(, $argument: $type)*) $(-> $result)? {
            unsafe {
                let $it = &mut *state.cast::<T>();
                $at(lent, |$view| $body)
            }
        }
    )*};
}

callbacks! { Scheme, roadcache_node, at_node:
    fn admit(it, node, data: *const roadcache_packet) -> bool {
        it.admit(node, &lent::packet(data))
    }
    fn on_interest(it, node, interest: *const roadcache_packet) -> u64 {
        it.on_interest(node, &lent::packet(interest))
    }
    fn on_answer(it, node, data: *const roadcache_packet, from_cache: bool) -> u64 {
        it.on_answer(node, &lent::packet(data), from_cache)
    }
    fn on_data(it, node, data: *const roadcache_packet, kept: bool) -> u64 {
        it.on_data(node, &lent::packet(data), kept)
    }
    fn on_scheme_erase(it, node, key: u64) {
        it.on_erase(node, key);
    }
    fn write_beacon(it, node, note: *mut u8) -> usize {
        // The host reports a note that is too long.
        let bytes = it.write_beacon(node);
        note.copy_from(bytes.as_ptr(), bytes.len().min(ROADCACHE_NOTE_CAPACITY));
        bytes.len()
    }
    fn on_beacon(it, node, from: *const roadcache_neighbour) {
        it.on_beacon(node, &lent::neighbour(&*from));
    }
}

callbacks! { Replacement, roadcache_cache, at_cache:
    fn victim(it, cache, newcomer: *const roadcache_entry) -> u64 {
        it.victim(cache, newcomer.as_ref().map(lent::entry).as_ref())
    }
    fn on_insert(it, cache, entry: *const roadcache_entry) {
        it.on_insert(cache, &lent::entry(&*entry));
    }
    fn on_refresh(it, cache, entry: *const roadcache_entry) {
        it.on_refresh(cache, &lent::entry(&*entry));
    }
    fn on_erase(it, cache, key: u64) {
        it.on_erase(cache, key);
    }
    fn on_request(it, cache, key: u64) {
        it.on_request(cache, key);
    }
    fn on_hit(it, cache, key: u64) {
        it.on_hit(cache, key);
    }
    fn on_rating(it, cache, key: u64, rating: f64) {
        it.on_rating(cache, key, rating);
    }
}
