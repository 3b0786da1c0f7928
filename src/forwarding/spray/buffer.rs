//! What one node carries, and its memory of what it has had. Both are bounded.

use std::collections::BTreeSet;

use super::parcel::{Load, Parcel, Request};
use super::{BUFFER_PACKETS, COPIES};
use crate::model::{Data, Header, NodeId, Time};

const MEMORY: usize = 16 * BUFFER_PACKETS;

/// A request, and whether it is the Data rather than the Interest.
type Label = (Request, bool);

#[derive(Default)]
pub struct Buffer {
    pub parcels: Vec<Parcel>,
    had: BTreeSet<Label>,
    had_until: BTreeSet<(Time, Label)>,
}

impl Buffer {
    /// When full, it drops the parcel with least time left, and the node's own requests last.
    pub fn add(&mut self, parcel: Parcel, own_id: NodeId, now: Time) {
        self.drop_expired(now);
        self.parcels.push(parcel);
        if self.parcels.len() > BUFFER_PACKETS {
            let worth = |it: &Parcel| (it.request.requester == own_id, it.copies > 0, it.expires);
            let least = (0..self.parcels.len()).min_by_key(|index| worth(&self.parcels[*index]));
            self.parcels.remove(least.unwrap_or(0));
        }
    }

    pub fn drop_expired(&mut self, now: Time) {
        self.parcels.retain(|parcel| now < parcel.expires);
    }

    /// Returns whether the parcel is new to this node.
    pub fn remember(&mut self, parcel: &Parcel, now: Time) -> bool {
        while let Some(&(until, label)) = self.had_until.first()
            && (until < now || self.had.len() >= MEMORY)
        {
            self.had_until.pop_first();
            self.had.remove(&label);
        }
        let label = (parcel.request, parcel.is_data());
        let is_new = self.had.insert(label);
        if is_new {
            self.had_until.insert((parcel.expires, label));
        }
        is_new
    }

    pub fn is_answered(&self, request: Request) -> bool {
        self.had.contains(&(request, true))
    }

    pub fn find(&mut self, request: Request, is_data: bool) -> Option<&mut Parcel> {
        self.parcels.iter_mut().find(|it| it.request == request && it.is_data() == is_data)
    }

    /// Adds further copies to the parcel that this node holds. Returns whether it holds one.
    pub fn merge(&mut self, other: &Parcel) -> bool {
        let Some(held) = self.find(other.request, other.is_data()) else { return false };
        if other.copies > 0 {
            held.copies = (held.copies + other.copies).min(COPIES);
            held.expires = held.expires.max(other.expires);
        }
        held.met.extend(other.via.filter(|via| !held.met.contains(via)));
        true
    }

    /// Ends each Interest that `data` satisfies, and returns the answers that others are still owed.
    pub fn answer(
        &mut self,
        (data, encoded): (&Data, &[u8]),
        header: &Header,
        own_id: NodeId,
        now: Time,
    ) -> Vec<Parcel> {
        let is_met = |it: &mut Parcel| !it.is_data() && it.request.key == data.name.key();
        let answer = |interest: Parcel| {
            let load = Load::Data(data.clone(), encoded.into());
            let mut parcel = Parcel::new(interest.request, load, *header, interest.expires);
            parcel.via = interest.via;
            parcel
        };
        let mut answers: Vec<Parcel> = self.parcels.extract_if(.., is_met).map(answer).collect();
        answers.retain(|it| {
            self.remember(it, now) && it.request.requester != own_id && now < it.expires
        });
        answers
    }
}
