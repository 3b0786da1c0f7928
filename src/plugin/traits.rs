//! What a plugin's author implements.

use super::lent::{Cache, Entry, Neighbour, Node, Packet};

/// What `roadcache list` and a policy's text know of a scheme or a replacement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About {
    /// Up to 32 of a-z, 0-9, `_` and `-`, with a letter first.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// Where it is published, or empty.
    pub citation: &'static str,
    /// The numbers that a policy's text can set.
    pub parameters: &'static [Parameter],
}

impl About {
    /// One with no citation and no parameters.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, citation: "", parameters: &[] }
    }

    /// Sets the citation.
    #[must_use]
    pub const fn with_citation(self, citation: &'static str) -> Self {
        Self { citation, ..self }
    }

    /// Sets the parameters.
    #[must_use]
    pub const fn with_parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }
}

/// A number that a policy's text sets, as in `mine:name=0.3`.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Spelt as [`About::name`] is.
    pub name: &'static str,
    /// What it means, in one line.
    pub summary: &'static str,
    /// Its value where the text does not give one.
    pub default: f64,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
}

/// Decides whether a node keeps a Data. Each node has a value of its own.
///
/// A panic in any method ends the run with an error that names the plugin.
#[allow(unused_variables)]
pub trait Scheme: Send + Sized + 'static {
    /// Its name and parameters.
    const ABOUT: About;
    /// The built-in replacement that the bare name gets. `None` is the plugin's own, or else `lru`.
    const REPLACEMENT: Option<&'static str> = None;
    /// Whether nodes that have a radio send beacons. Without them the two beacon methods are
    /// never called.
    const BEACONS: bool = false;
    /// Set it if the scheme calls [`Node::motion`] or [`Node::density`]; beacons imply it. The host
    /// then makes a density map, and refuses an ndnSIM script whose nodes have no positions.
    const NEEDS_POSITIONS: bool = false;

    /// Is called before any other method for this node.
    fn new(node: &Node) -> Self;

    /// Whether to keep a Data that is not in the store. It is not asked where the node has no
    /// store, has the Data in its repository, or refuses it for its driver's privacy.
    fn admit(&mut self, node: &Node, data: &Packet) -> bool;

    /// An Interest that is no loop has arrived, hit or miss. Returns the field that it goes on with.
    fn on_interest(&mut self, node: &Node, interest: &Packet) -> u64 {
        interest.field
    }

    /// This node's store or producer answers. `data.field` is what `on_interest` returned here.
    /// Returns the field that the Data starts with.
    fn on_answer(&mut self, node: &Node, data: &Packet, from_cache: bool) -> u64 {
        data.field
    }

    /// A Data has passed or was produced here, and `kept` says whether the store holds it now.
    /// Returns the field that it goes on with.
    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        data.field
    }

    /// An entry has left the store.
    fn on_erase(&mut self, node: &Node, key: u64) {}

    /// Returns up to 1,024 bytes for the next beacon.
    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        Vec::new()
    }

    /// A neighbour's beacon has arrived.
    fn on_beacon(&mut self, node: &Node, from: &Neighbour) {}
}

/// Decides which entry leaves a full store. Each store has a value of its own.
///
/// A panic in any method ends the run with an error that names the plugin.
#[allow(unused_variables)]
pub trait Replacement: Send + Sized + 'static {
    /// Its name, which no scheme may have, and its parameters.
    const ABOUT: About;

    /// Is called before any other method for this store.
    fn new(cache: &Cache) -> Self;

    /// Names a key that `on_insert` gave and `on_erase` has not taken back; there is at least one.
    ///
    /// It must forget nothing, since a scheme may only be asking: `on_erase` follows an eviction.
    /// Naming `newcomer` declines it. `newcomer` is `None` where room must be made regardless.
    fn victim(&mut self, cache: &Cache, newcomer: Option<&Entry>) -> u64;

    /// The store has a new entry.
    fn on_insert(&mut self, cache: &Cache, entry: &Entry);

    /// An entry leaves, whether evicted or erased.
    fn on_erase(&mut self, cache: &Cache, key: u64);

    /// The Data of an entry has arrived again.
    fn on_refresh(&mut self, cache: &Cache, entry: &Entry) {}

    /// A name is requested, whether or not it is stored. It comes before `on_hit`.
    fn on_request(&mut self, cache: &Cache, key: u64) {}

    /// An entry answers a request.
    fn on_hit(&mut self, cache: &Cache, key: u64) {}

    /// The node's scheme has called [`Node::rate`], for a name that may or may not be stored.
    fn on_rating(&mut self, cache: &Cache, key: u64, rating: f64) {}
}
