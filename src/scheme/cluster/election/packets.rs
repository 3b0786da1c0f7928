//! What CSCoC's vehicles tell each other.

use std::f64::consts::TAU;

use crate::model::message::{Motion, Wire, wire_struct};
use crate::model::tlv::Malformed;
use crate::model::{NodeId, Time, Vec2};

/// The way that a vehicle last moved, in 256ths of a turn. It outlasts a stop at a light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Heading {
    angle: Option<u8>,
}
wire_struct!(Heading { angle });

impl Heading {
    const STANDING_MPS: f64 = 0.1;

    pub fn follow(&mut self, velocity: Vec2) {
        if velocity.length() > Self::STANDING_MPS {
            let steps = (velocity.y.atan2(velocity.x) / TAU * 256.0).round();
            self.angle = Some(steps.rem_euclid(256.0) as u8);
        }
    }

    /// Vehicles that have never moved go the same way as each other, and as nobody else.
    pub fn agrees(self, other: Self, tolerance_deg: f64) -> bool {
        match (self.angle, other.angle) {
            (Some(a), Some(b)) => {
                f64::from(a.wrapping_sub(b).min(b.wrapping_sub(a))) * 360.0 / 256.0 <= tolerance_deg
            }
            (a, b) => a == b,
        }
    }
}

/// What a beacon carries beside position and velocity.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub heading: Heading,
    /// The average relative velocity, in centimetres a second.
    pub arv_cmps: u16,
    /// `None` from an orphan.
    pub head: Option<NodeId>,
}
wire_struct!(Note { heading, arv_cmps, head });

/// A cluster as its head announces it.
#[derive(Clone, Copy, Debug)]
pub struct Leader {
    pub head: NodeId,
    pub heading: Heading,
    pub motion: Motion,
    pub centre: Motion,
    pub size: u16,
}
wire_struct!(Leader { head, heading, motion, centre, size });

impl Leader {
    #[must_use]
    pub fn after(self, elapsed: Time) -> Self {
        Self { motion: self.motion.after(elapsed), centre: self.centre.after(elapsed), ..self }
    }
}

/// A call for a head.
#[derive(Clone, Copy, Debug)]
pub struct Apply {
    pub heading: Heading,
    pub motion: Motion,
    /// The head that the sender has lost, if it is still inside that cluster.
    pub former: Option<NodeId>,
    pub centre: Motion,
}
wire_struct!(Apply { heading, motion, former, centre });

#[derive(Clone, Debug)]
pub enum Message {
    Leader(Leader),
    Apply(Apply),
    /// A head steps down, and hands over its table of neighbour heads.
    Leave(Vec<Leader>),
}

impl Wire for Message {
    fn put(&self, out: &mut Vec<u8>) {
        let (kind, body) = match self {
            Self::Leader(leader) => (0, leader.to_bytes()),
            Self::Apply(apply) => (1, apply.to_bytes()),
            Self::Leave(heads) => (2, heads.to_bytes()),
        };
        out.push(kind);
        out.extend(body);
    }

    fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
        match u8::take(input)? {
            0 => Leader::take(input).map(Self::Leader),
            1 => Apply::take(input).map(Self::Apply),
            2 => Vec::take(input).map(Self::Leave),
            _ => Err(Malformed("it is no leader, apply or leave")),
        }
    }
}
