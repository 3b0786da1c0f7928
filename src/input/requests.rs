//! Request logs: a list of names, which may say who asked and when.

use std::path::Path;

use super::{Clock, Column, InputError, Listing, Moment, TimeColumns};
use crate::model::{Key, KeyMap};

const NODE: Column = &["node", "nodeid", "vehicle", "vehicleid"];
const MAX_REQUESTS: usize = 50_000_000;
const MAX_NAMES: usize = 10_000_000;
const MAX_NODES: usize = 1_000_000;

/// Names and nodes are numbered in order of first appearance. The names' text is not kept.
#[derive(Default)]
pub struct RequestLog {
    /// For each request in the file's order. Without their column, `nodes` and `times_s` are empty.
    pub names: Vec<u32>,
    pub nodes: Vec<u32>,
    pub times_s: Vec<f64>,
    pub different_names: usize,
    /// Each node's id, and the line where it first stands.
    pub ids: Vec<(String, u64)>,
    pub earliest: Option<Moment>,
    /// What else the file held.
    pub note: Option<String>,
}

impl RequestLog {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let log = Clock::settle(|clock| Self::read_with(path, clock))?;
        if log.names.is_empty() {
            return Err(InputError::new(path, "it holds no names"));
        }
        Ok(log)
    }

    fn read_with(path: &Path, clock: &mut Clock) -> Result<Self, InputError> {
        let listing = Listing::open(path)?;
        let (node, time) = match &listing.table {
            Some(table) => (table.optional(NODE)?, TimeColumns::of(table)?),
            None => (None, None),
        };
        let (mut log, mut names, mut nodes) =
            (Self::default(), KeyMap::default(), KeyMap::default());
        let note = listing.for_each(|name, row| {
            if let Some((row, time)) = row.zip(time) {
                let Some(time) = clock.read(row, time)? else { return Ok(()) };
                log.earliest = log.earliest.filter(|it| it.seconds <= time.seconds).or(Some(time));
                log.times_s.push(time.seconds);
            }
            if let Some((row, node)) = row.zip(node) {
                let id = row.id(node)?;
                log.nodes.push(number_of(id.as_bytes(), &mut nodes, MAX_NODES, "nodes")?);
                log.ids.extend((log.ids.len() < nodes.len()).then(|| (id.to_owned(), row.line)));
            }
            log.names.push(number_of(name, &mut names, MAX_NAMES, "names")?);
            match log.names.len() {
                ..=MAX_REQUESTS => Ok(()),
                _ => Err(format!("the file has more than the limit of {MAX_REQUESTS} requests")),
            }
        })?;
        Ok(Self { different_names: names.len(), note, ..log })
    }
}

fn number_of(
    text: &[u8],
    known: &mut KeyMap<u32>,
    limit: usize,
    what: &str,
) -> Result<u32, String> {
    let next = known.len() as u32;
    let number = *known.entry(Key::of(text)).or_insert(next);
    if known.len() > limit {
        return Err(format!("the file has more than the limit of {limit} different {what}"));
    }
    Ok(number)
}
