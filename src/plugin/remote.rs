//! A [`Node`] over the C ABI's.

use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;

use crate::capi::callbacks::{ROADCACHE_BROADCAST, roadcache_stored};
use crate::capi::config::roadcache_waypoint;
use crate::capi::input::to_time;
use crate::capi::node::roadcache_node;
use crate::capi::status::c_string;
use crate::model::{Name, Time, guard};
use crate::scheme::interface::node::{Host, Packed};
use crate::scheme::interface::{Neighbour, Node, Profile, To};

/// A panic becomes a call of `fail`.
#[inline]
pub fn contain<R: Default>(body: impl FnOnce() -> R, fail: impl FnOnce(*const c_char)) -> R {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        fail(c_string(&format!("it panicked: {}", guard::message(&*payload))).as_ptr());
        R::default()
    })
}

/// # Safety
/// `raw` is the node of the callback that is running.
#[inline]
pub unsafe fn at_node<R: Default>(raw: *const roadcache_node, body: impl FnOnce(&Node) -> R) -> R {
    let it = unsafe { &*raw };
    let node = Node {
        now: to_time(it.now_s),
        course: it.motion.read().course(),
        id: it.id,
        role: it.role.read(),
        range_m: it.range_m,
        capacity: it.capacity,
        parameters: unsafe { slice::from_raw_parts(it.parameters, it.parameter_count) },
        host: &Remote(it),
        defaulted: Cell::new(None),
    };
    contain(|| body(&node), |message| unsafe { (it.fail)(raw, message) })
}

struct Remote<'a>(&'a roadcache_node);

/// Calls a function of the node.
macro_rules! call {
    ($self:ident.$function:ident($($argument:expr),*)) => {
        unsafe { ($self.0.$function)($self.0 $(, $argument)*) }
    };
}

fn id_of(to: To) -> u32 {
    match to {
        To::Neighbour(id) => id,
        To::Broadcast => ROADCACHE_BROADCAST,
    }
}

impl Host for Remote<'_> {
    fn profile(&self) -> Profile<'_> {
        let profile = call!(self.profile());
        unsafe { profile.as_ref().expect("the node has a profile").read() }
    }

    fn waypoint(&self, trip: usize, index: usize) -> Option<(f64, [f64; 2])> {
        let mut it = roadcache_waypoint { time_s: 0.0, x: 0.0, y: 0.0 };
        call!(self.waypoint(trip, index, &mut it)).then_some((it.time_s, [it.x, it.y]))
    }

    fn random_bits(&self) -> u64 {
        call!(self.random_bits())
    }

    fn density(&self) -> f64 {
        call!(self.density())
    }

    fn busier_share(&self, [x, y]: [f64; 2]) -> f64 {
        call!(self.busier_share(x, y))
    }

    fn neighbours(&self) -> Box<dyn Iterator<Item = Neighbour<'_>> + '_> {
        let mut count = 0;
        let first = call!(self.neighbours(&mut count));
        let at = move |index| unsafe { (*first.byte_add(index * (*first).size)).read() };
        Box::new((0..count).map(at))
    }

    fn neighbour(&self, id: u32) -> Option<Neighbour<'_>> {
        let found = call!(self.find_neighbour(id));
        unsafe { Some(found.as_ref()?.read()) }
    }

    fn entry(&self, key: u64) -> Option<Packed> {
        let mut entry = roadcache_stored::default();
        call!(self.entry(key, &mut entry)).then(|| entry.read())
    }

    fn entries(&self) -> Vec<Packed> {
        let mut count = 0;
        let first = call!(self.entries(&mut count));
        (0..count).map(|index| unsafe { &*first.add(index) }.read()).collect()
    }

    fn name_of(&self, key: u64) -> Option<Name> {
        let text = call!(self.name_of(key));
        let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?;
        Some(Name::from_text(&text.to_string_lossy()))
    }

    fn is_full(&self) -> bool {
        call!(self.is_full())
    }

    fn victim(&self) -> Option<u64> {
        let mut key = 0;
        call!(self.victim(&mut key)).then_some(key)
    }

    fn popularity(&self, key: u64) -> Option<f64> {
        Some(call!(self.popularity(key))).filter(|it| !it.is_nan())
    }

    fn rate(&self, key: u64, rating: f64) {
        call!(self.rate(key, rating));
    }

    fn prefer(&self, key: u64, preferred: bool) {
        call!(self.prefer(key, preferred));
    }

    fn discard(&self, key: u64) {
        call!(self.discard(key));
    }

    fn carry(&self, bytes: &[u8]) {
        call!(self.carry(bytes.as_ptr(), bytes.len()));
    }

    fn send(&self, to: To, message: &[u8]) {
        call!(self.send(id_of(to), message.as_ptr(), message.len()));
    }

    fn push(&self, to: To, key: u64, field: u64, bytes: &[u8]) {
        call!(self.push(id_of(to), key, field, bytes.as_ptr(), bytes.len()));
    }

    fn fetch(&self, name: &str, lifetime: Time, must_be_fresh: bool) {
        call!(self.fetch(c_string(name).as_ptr(), lifetime.as_secs_f64(), must_be_fresh));
    }

    fn wake_at(&self, at: Time, token: u64) {
        call!(self.wake_at(at.as_secs_f64(), token));
    }

    fn measure(&self, figure: &'static str, amount: f64, per: f64) {
        // No figure has a name that this cuts short, so the host reports one that it does.
        let mut text = [0; 64];
        text[..63].iter_mut().zip(figure.bytes()).for_each(|(to, from)| *to = from as c_char);
        call!(self.measure(text.as_ptr(), amount, per));
    }

    fn retire(&self) {
        call!(self.retire());
    }

    fn introduce(&self, id: u32) {
        call!(self.introduce(id));
    }
}
