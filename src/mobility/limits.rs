//! Bounds on what one movement file may make us hold.

use std::path::Path;

use crate::input::{InputError, estimate_lines, excerpt};
use crate::model::{Key, KeyMap};

pub const MAX_NODES: usize = 1_000_000;
pub const MAX_POSITIONS: usize = 100_000_000;
const MAX_ID_BYTES: usize = 256;

/// Refuses at once a file that would pass `limit` only after minutes and gigabytes. The margin is
/// for first lines that are shorter than the later ones.
pub fn check_length(path: &Path, limit: usize, what: &str) -> Result<(), InputError> {
    let lines = estimate_lines(path)?;
    if lines > 1.5 * limit as f64 {
        let cause = format!("it has about {lines:.1e} lines, and the limit is {limit} {what}");
        return Err(InputError::new(path, cause));
    }
    Ok(())
}

/// Counts the positions that a reader keeps.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, positions: usize) -> Result<(), String> {
        self.0 = self.0.saturating_add(positions);
        if self.0 > MAX_POSITIONS {
            return Err(format!("the file has more than the limit of {MAX_POSITIONS} positions"));
        }
        Ok(())
    }

    pub fn refund(&mut self, positions: usize) {
        self.0 = self.0.saturating_sub(positions);
    }
}

/// What a reader keeps for each id, in order of first appearance.
pub struct ById<T, const LIMIT: usize = MAX_NODES> {
    indices: KeyMap<u32>,
    /// Each id, and then a NUL, which no text holds. A million strings would triple the cost.
    ids: String,
    pub values: Vec<T>,
}

impl<T, const LIMIT: usize> Default for ById<T, LIMIT> {
    fn default() -> Self {
        Self { indices: KeyMap::default(), ids: String::new(), values: Vec::new() }
    }
}

impl<T, const LIMIT: usize> ById<T, LIMIT> {
    pub fn index(&self, id: &str) -> Option<usize> {
        self.indices.get(&Key::of(id.as_bytes())).map(|index| *index as usize)
    }

    pub fn entry(&mut self, id: &str, new: impl FnOnce() -> T) -> Result<&mut T, String> {
        let index = self.index(id).unwrap_or(self.values.len());
        if index == self.values.len() {
            if index == LIMIT {
                return Err(format!("the file has more than the limit of {LIMIT} different ids"));
            }
            if id.len() > MAX_ID_BYTES {
                let id = excerpt(id);
                return Err(format!("the id `{id}` is over the limit of {MAX_ID_BYTES} bytes"));
            }
            self.indices.insert(Key::of(id.as_bytes()), index as u32);
            self.ids.extend([id, "\0"]);
            self.values.push(new());
        }
        Ok(&mut self.values[index])
    }

    /// Each id with its value, in order of id.
    pub fn into_sorted(self) -> Vec<(String, T)> {
        let mut entries: Vec<_> = self.ids.split('\0').map(String::from).zip(self.values).collect();
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        entries
    }
}
