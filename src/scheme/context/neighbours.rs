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
    /// The same ids, close together for the search.
    ids: Vec<NodeId>,
    lifetime: Time,
}

impl Neighbours {
    /// A neighbour outlives one lost beacon, but not two.
    pub fn new(beacon_interval: Time) -> Self {
        Self { table: Vec::new(), ids: Vec::new(), lifetime: beacon_interval.mul_f64(2.5) }
    }

    pub fn lifetime(&self) -> Time {
        self.lifetime
    }

    /// Enters a beacon. One from a known neighbour allocates nothing.
    pub fn hear(&mut self, id: NodeId, is_rsu: bool, heard: Time, motion: Motion, note: &[u8]) {
        match self.ids.binary_search(&id) {
            Ok(index) => {
                let known = &mut self.table[index];
                (known.is_rsu, known.heard, known.motion) = (is_rsu, heard, motion);
                note.clone_into(&mut known.note);
            }
            Err(index) => {
                self.ids.insert(index, id);
                self.table
                    .insert(index, Neighbour { id, is_rsu, heard, motion, note: note.into() });
            }
        }
    }

    pub fn forget_lost(&mut self, now: Time) {
        self.table.retain(|neighbour| now < neighbour.heard + self.lifetime);
        if self.table.len() < self.ids.len() {
            self.ids.clear();
            self.ids.extend(self.table.iter().map(|neighbour| neighbour.id));
        }
    }

    pub fn get(&self, id: NodeId, now: Time) -> Option<&Neighbour> {
        self.table
            .get(self.ids.binary_search(&id).ok()?)
            .filter(|neighbour| now < neighbour.heard + self.lifetime)
    }

    /// In order of id.
    pub fn iter(&self, now: Time) -> impl Iterator<Item = &Neighbour> {
        self.table.iter().filter(move |neighbour| now < neighbour.heard + self.lifetime)
    }
}
