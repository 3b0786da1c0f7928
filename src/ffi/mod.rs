//! What the C++ module calls. This is the only unsafe code.
//!
//! cxx turns a C++ exception into an error, and aborts on a panic, so neither crosses the border.
#![allow(unsafe_code)]

mod bridge;
mod port;
mod script;
#[cfg(feature = "ns3")]
mod session;

#[cfg(feature = "ns3")]
pub use session::simulate;

use crate::model::{Face, Time};
use bridge::shared::{FaceKind, FaceRef};

fn time(nanoseconds: i64) -> Time {
    Time::from_nanos(nanoseconds.max(0) as u64)
}

/// -1 stands for never.
fn nanoseconds(time: Option<Time>) -> i64 {
    time.and_then(|time| i64::try_from(time.as_nanos()).ok()).unwrap_or(-1)
}

impl From<Face> for FaceRef {
    fn from(face: Face) -> Self {
        let (kind, index) = match face {
            Face::App => (FaceKind::App, 0),
            Face::Peer(peer) => (FaceKind::Peer, peer),
            Face::Broadcast(radio) => (FaceKind::Broadcast, radio.into()),
            Face::Fib => (FaceKind::Fib, 0),
        };
        Self { kind, index }
    }
}

impl From<FaceRef> for Face {
    fn from(face: FaceRef) -> Self {
        match face.kind {
            FaceKind::Peer => Self::Peer(face.index),
            FaceKind::Broadcast => Self::Broadcast(face.index as u8),
            FaceKind::Fib => Self::Fib,
            _ => Self::App,
        }
    }
}
