//! What hooks are given, to and from the structs of the C ABI.
//!
//! A time passes as seconds, which is exact to the nanosecond for the first 13 days.

use std::ffi::{CStr, c_char};
use std::slice;

use crate::capi::callbacks::{
    ROADCACHE_LOCAL, roadcache_motion, roadcache_neighbour, roadcache_packet, roadcache_profile,
    roadcache_role, roadcache_stored,
};
use crate::capi::input::to_time;
use crate::model::Header;
use crate::scheme::interface::node::Packed;
use crate::scheme::interface::{Motion, Neighbour, Packet, Profile, Role};

impl roadcache_role {
    pub(crate) fn of(role: Role) -> Self {
        match role {
            Role::Vehicle => Self::Vehicle,
            Role::Rsu => Self::Rsu,
            Role::Router => Self::Router,
        }
    }

    pub(crate) fn read(self) -> Role {
        match self {
            Self::Vehicle => Role::Vehicle,
            Self::Rsu => Role::Rsu,
            Self::Router => Role::Router,
        }
    }
}

impl roadcache_motion {
    pub(crate) fn of(Motion { position: [x, y], velocity: [vx, vy] }: Motion) -> Self {
        Self { x, y, vx, vy }
    }

    pub(crate) fn read(self) -> Motion {
        Motion { position: [self.x, self.y], velocity: [self.vx, self.vy] }
    }
}

impl roadcache_packet {
    #[inline]
    pub(crate) fn of(it: &Packet, name: *const c_char) -> Self {
        Self {
            size: size_of::<Self>(),
            name,
            key: it.key,
            field: it.field,
            hops: it.hops,
            interest_hops: it.interest_hops,
            freshness_s: it.freshness.as_secs_f64(),
            payload_bytes: it.payload_bytes,
            from: it.from.unwrap_or(ROADCACHE_LOCAL),
            bytes: it.bytes.as_ptr(),
            byte_count: it.bytes.len(),
            encoded_name: it.wire.as_ptr(),
            encoded_name_size: it.wire.len(),
            lookups_left: it.lookups_left.map_or(-1, |left| left.try_into().unwrap_or(i64::MAX)),
            produced_s: it.produced_ms.map_or(-1.0, |ms| ms as f64 / 1e3),
            is_data: it.is_data,
            by_radio: it.by_radio,
            solicited: it.solicited,
            requested_here: it.requested_here,
            fetched: it.fetched,
            overheard: it.overheard,
            refused: it.refused,
        }
    }

    /// # Safety
    /// It was made by [`Self::of`], from what is still there. So too for the others below.
    #[inline]
    pub(crate) unsafe fn read(&self) -> Packet<'_> {
        Packet {
            name: match unsafe { *self.name } {
                0 => "",
                _ => unsafe { CStr::from_ptr(self.name) }.to_str().unwrap_or_default(),
            },
            key: self.key,
            field: self.field,
            bytes: unsafe { slice::from_raw_parts(self.bytes, self.byte_count) },
            hops: self.hops,
            interest_hops: self.interest_hops,
            freshness: to_time(self.freshness_s),
            payload_bytes: self.payload_bytes,
            from: Some(self.from).filter(|from| *from != ROADCACHE_LOCAL),
            lookups_left: self.lookups_left.try_into().ok(),
            is_data: self.is_data,
            by_radio: self.by_radio,
            solicited: self.solicited,
            requested_here: self.requested_here,
            fetched: self.fetched,
            overheard: self.overheard,
            refused: self.refused,
            produced_ms: (self.produced_s >= 0.0).then_some((self.produced_s * 1e3 + 0.5) as u64),
            wire: unsafe { slice::from_raw_parts(self.encoded_name, self.encoded_name_size) },
            parsed: None,
            header: &Header::EMPTY,
        }
    }
}

impl roadcache_neighbour {
    #[inline]
    pub(crate) fn of(it: &Neighbour) -> Self {
        Self {
            size: size_of::<Self>(),
            id: it.id,
            is_rsu: it.is_rsu,
            heard_s: it.heard.as_secs_f64(),
            motion: roadcache_motion::of(it.motion),
            note: it.note.as_ptr(),
            note_size: it.note.len(),
        }
    }

    #[inline]
    pub(crate) unsafe fn read(&self) -> Neighbour<'_> {
        Neighbour {
            id: self.id,
            is_rsu: self.is_rsu,
            heard: to_time(self.heard_s),
            motion: self.motion.read(),
            note: unsafe { slice::from_raw_parts(self.note, self.note_size) },
        }
    }
}

impl roadcache_stored {
    #[inline]
    pub(crate) fn of(Packed { key, last_request_ns, freshness_ns, payload_bytes }: Packed) -> Self {
        Self { key, last_request_ns, freshness_ns, payload_bytes }
    }

    #[inline]
    pub(crate) fn read(&self) -> Packed {
        let Self { key, last_request_ns, freshness_ns, payload_bytes } = *self;
        Packed { key, last_request_ns, freshness_ns, payload_bytes }
    }
}

impl roadcache_profile {
    pub(crate) fn of(it: Profile) -> Self {
        Self {
            size: size_of::<Self>(),
            wired: it.wired.as_ptr(),
            wired_count: it.wired.len(),
            social: it.social.as_ptr(),
            social_count: it.social.len(),
            beacon_interval_s: it.beacon_interval.as_secs_f64(),
            earlier_trips: it.earlier_trips,
            radios: it.radios,
            privacy_class: it.privacy_class,
            produces: it.produces,
        }
    }

    pub(crate) unsafe fn read(&self) -> Profile<'_> {
        Profile {
            radios: self.radios,
            wired: unsafe { slice::from_raw_parts(self.wired, self.wired_count) },
            produces: self.produces,
            privacy_class: self.privacy_class,
            social: unsafe { slice::from_raw_parts(self.social, self.social_count) },
            beacon_interval: to_time(self.beacon_interval_s),
            earlier_trips: self.earlier_trips,
        }
    }
}
