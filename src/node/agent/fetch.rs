//! The Interests that a scheme sends for itself.
//!
//! The host's PIT does not know of them: they leave as finished frames, and their Data reaches the
//! host as a push does.

use rand::Rng;

use super::{Agent, Timer};
use crate::model::{Arrival, Interest, Key, Name, Time};
use crate::scheme::interface::Packet;

pub struct Fetch {
    pub interest: Interest,
    expires: Time,
}

impl Agent {
    pub(super) fn fetch(&mut self, name: Name, lifetime: Time, must_be_fresh: bool) {
        let key = name.key();
        if self.fetches.contains_key(&key) || self.local.profile.serves(&name) {
            return;
        }
        let interest =
            Interest { name, nonce: self.local.random.random(), lifetime, must_be_fresh };
        let expires = self.local.now + lifetime;
        self.fetches.insert(key, Fetch { interest: interest.clone(), expires });
        self.set_timer(expires, Timer::Fetch(key));
        if self.live_pending(key).is_none() {
            self.with_forwarding(|way, cx| way.forward(cx, &interest, &Arrival::from_app()));
        }
    }

    pub(super) fn is_fetching(&self, key: Key) -> bool {
        !self.fetches.is_empty() && self.fetches.contains_key(&key)
    }

    pub(super) fn on_fetch_timeout(&mut self, key: Key) {
        if self.fetches.get(&key).is_some_and(|it| it.expires <= self.local.now) {
            self.fail_fetch(key, true);
        }
    }

    /// Returns whether the Nack is for a fetch.
    pub(super) fn hear_nack_of_fetch(&mut self, interest: &Interest) -> bool {
        let key = interest.name.key();
        let is_ours = self.fetches.get(&key).is_some_and(|it| it.interest.nonce == interest.nonce);
        if is_ours && !self.with_forwarding(|forwarding, cx| forwarding.retries(cx, interest)) {
            self.fail_fetch(key, false);
        }
        is_ours
    }

    fn fail_fetch(&mut self, key: Key, timed_out: bool) {
        if let Some(Fetch { interest, .. }) = self.fetches.remove(&key) {
            let arrival = Arrival::from_app();
            let packet = Packet { fetched: true, ..Packet::interest(&interest.name, &arrival) };
            self.with_scheme(|scheme, node| scheme.on_failure(node, &packet, None, timed_out));
        }
    }
}
