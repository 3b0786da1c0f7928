//! A plugin in Rust: keep a Data only if no neighbour's beacon says that it has just kept the same.
//!
//! ```sh
//! cargo build --release --no-default-features --example plugin
//! roadcache run highway --plugin target/release/examples/libplugin.so --cs-policy lce,unlike
//! ```

use std::collections::VecDeque;

use roadcache::plugin::{About, Definition, Node, Packet, Parameter, Scheme};

/// The keys that this node kept last and still holds, the newest last.
struct Unlike(VecDeque<u64>);

impl Scheme for Unlike {
    const ABOUT: About = About::new("unlike", "keep what no neighbour has announced")
        .with_parameters(&[Parameter {
            name: "announced",
            summary: "the newest entries that a beacon lists",
            default: 32.0,
            min: 0.0,
            max: 128.0,
        }]);
    const BEACONS: bool = true;

    fn new(_: &Node) -> Self {
        Self(VecDeque::new())
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let key = data.key.to_le_bytes();
        !node.neighbours().any(|neighbour| neighbour.note.chunks(8).any(|listed| listed == key))
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        if kept && !self.0.contains(&data.key) {
            self.0.push_back(data.key);
            if self.0.len() > node.parameters()[0] as usize {
                self.0.pop_front();
            }
        }
        data.field
    }

    fn on_erase(&mut self, _: &Node, key: u64) {
        self.0.retain(|held| *held != key);
    }

    fn write_beacon(&mut self, _: &Node) -> Vec<u8> {
        self.0.iter().flat_map(|key| key.to_le_bytes()).collect()
    }
}

roadcache::export_plugin!(Definition::new().scheme::<Unlike>());
