//! The table of nodes whose beacons were heard.

use crate::model::message::Motion;
use crate::model::{NodeId, Time};

#[derive(Clone, Debug)]
pub struct Neighbour {
    pub id: NodeId,
    pub is_rsu: bool,
    pub heard: Time,
    /// As of `heard`.
    pub motion: Motion,
    /// The part of its last beacon that its scheme wrote.
    pub note: Vec<u8>,
}

impl Neighbour {
    /// Where it is now, if it has kept its course.
    pub fn motion_at(&self, now: Time) -> Motion {
        self.motion.after(now - self.heard)
    }
}

#[derive(Debug)]
pub struct Neighbours {
    /// In order of id.
    table: Vec<Neighbour>,
    lifetime: Time,
}

impl Neighbours {
    /// A neighbour outlives one lost beacon, but not two.
    pub fn new(beacon_interval: Time) -> Self {
        Self { table: Vec::new(), lifetime: beacon_interval.mul_f64(2.5) }
    }

    pub fn lifetime(&self) -> Time {
        self.lifetime
    }

    pub fn insert(&mut self, neighbour: Neighbour) {
        match self.place(neighbour.id) {
            Ok(index) => self.table[index] = neighbour,
            Err(index) => self.table.insert(index, neighbour),
        }
    }

    fn place(&self, id: NodeId) -> Result<usize, usize> {
        self.table.binary_search_by_key(&id, |neighbour| neighbour.id)
    }

    pub fn forget_lost(&mut self, now: Time) {
        self.table.retain(|neighbour| now < neighbour.heard + self.lifetime);
    }

    pub fn get(&self, id: NodeId, now: Time) -> Option<&Neighbour> {
        self.table
            .get(self.place(id).ok()?)
            .filter(|neighbour| now < neighbour.heard + self.lifetime)
    }

    /// In order of id.
    pub fn iter(&self, now: Time) -> impl Iterator<Item = &Neighbour> {
        self.table.iter().filter(move |neighbour| now < neighbour.heard + self.lifetime)
    }
}
