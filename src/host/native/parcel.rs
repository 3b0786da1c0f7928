//! A frame on its way, and what the links report of it.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::agenda::Ns;
use crate::model::NodeId;
use crate::node::wire::{self, Decoded, Heard};

/// All its transmissions and receivers share one, so it is decoded once.
pub struct Parcel {
    pub from: NodeId,
    /// `None` for a broadcast.
    pub to: Option<NodeId>,
    pub bytes: Vec<u8>,
    decoded: OnceCell<Decoded>,
    delivered: Cell<bool>,
    overheard_by: RefCell<Vec<NodeId>>,
}

impl Parcel {
    pub(super) fn new(from: NodeId, to: Option<NodeId>, bytes: Vec<u8>) -> Rc<Self> {
        let (decoded, delivered, overheard_by) = Default::default();
        Rc::new(Self { from, to, bytes, decoded, delivered, overheard_by })
    }

    pub fn heard(&self) -> Heard<'_> {
        Heard { bytes: &self.bytes, frame: self.decoded.get_or_init(|| wire::decode(&self.bytes)) }
    }

    /// Notes that `node` has received it, and says whether for the first time. 802.11 tells a
    /// repeated frame by its sequence number.
    pub(super) fn is_new_to(&self, node: NodeId) -> bool {
        match self.to {
            None => true,
            Some(to) if to == node => !self.delivered.replace(true),
            Some(_) => {
                let mut others = self.overheard_by.borrow_mut();
                let is_new = !others.contains(&node);
                others.extend(is_new.then_some(node));
                is_new
            }
        }
    }
}

pub enum Report {
    /// An 802.11 transmission begins: a frame, a retry or an ACK.
    Sent { node: NodeId, airtime: Ns },
    /// `radio` is the index of the node's radio, and `None` for a wire.
    Arrived { node: NodeId, radio: Option<u8>, parcel: Rc<Parcel> },
}
