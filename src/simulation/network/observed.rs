//! What is counted from outside, of apps, faces and cache policies that are not ours.

use rustc_hash::FxHashMap;

use super::{Answer, Ledger, Network};
use crate::model::{Key, NodeId, Time};
use crate::node::Tally;

/// A node, an app's face on it, and a name.
pub type Wish = (NodeId, u64, Key);

impl Network {
    /// Counts for a node what its Agent does not do itself.
    pub fn count(&mut self, node: NodeId, add: impl FnOnce(&mut Tally)) {
        if let Some(kind) = self.agent(node).map(|agent| agent.profile().kind()) {
            add(self.tallies.entry(kind).or_default());
        }
    }
}

/// Requests, as they can be told from an app's face.
///
/// An Interest for a name that the same app still waits for is a retransmission, as ndnSIM's
/// consumers themselves have it.
#[derive(Debug, Default)]
pub struct Observed {
    /// When the first Interest was sent, and when that Interest expires.
    open: FxHashMap<Wish, (Time, Time)>,
}

impl Observed {
    pub fn on_interest(&mut self, wish: Wish, now: Time, lifetime: Time, ledger: &mut Ledger) {
        self.open.entry(wish).or_insert_with(|| {
            ledger.requests += 1;
            (now, now.saturating_add(lifetime))
        });
    }

    pub fn on_data(&mut self, wish: Wish, now: Time, answer: Answer, ledger: &mut Ledger) {
        if let Some((first, _)) = self.open.remove(&wish) {
            ledger.satisfy(now - first, &[answer]);
        }
    }

    /// A script stops when it likes. A request whose first Interest is still alive then has not had
    /// its chance, and is taken off the books; the others have failed. Returns how many were taken.
    pub fn close(&mut self, end: Time, ledger: &mut Ledger) -> u64 {
        let young = self.open.values().filter(|(_, expires)| end < *expires).count() as u64;
        ledger.failed += self.open.len() as u64 - young;
        ledger.requests -= young;
        self.open.clear();
        young
    }
}
