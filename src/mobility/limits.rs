//! Bounds on what one movement file may make us hold.

const MAX_NODES: usize = 1_000_000;
const MAX_POSITIONS: usize = 100_000_000;

/// Counts the positions that a reader keeps.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    /// Accounts for `positions` more, in a file that has shown `nodes` nodes so far.
    pub fn spend(&mut self, positions: usize, nodes: usize) -> Result<(), String> {
        self.0 += positions;
        if nodes > MAX_NODES {
            Err(format!("the file has more than the limit of {MAX_NODES} nodes"))
        } else if self.0 > MAX_POSITIONS {
            Err(format!("the file has more than the limit of {MAX_POSITIONS} positions"))
        } else {
            Ok(())
        }
    }
}
