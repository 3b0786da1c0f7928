//! Times and faces as the cxx bridge passes them.

use super::values::{FaceKind, FaceRef};
use crate::model::{Face, Time};

pub fn time(nanoseconds: i64) -> Time {
    Time::from_nanos(nanoseconds.max(0) as u64)
}

/// -1 stands for never.
pub fn nanoseconds(time: Option<Time>) -> i64 {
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
