//! Link fields that travel beside the frames of a script's own faces.
//!
//! The script's link service builds each frame, so the Agent's fields cannot go inside it. They
//! are matched with the frame at the device, and with the packet again when NFD gets it.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::model::{Field, Header, Key, NodeId, tlv};
use crate::node::wire;

const INTEREST: u64 = 5;
const DATA: u64 = 6;
const FRAGMENT: u64 = 80;
const FRAGMENT_INDEX: u64 = 82;
const NDNSIM_HOP_COUNT: u64 = 84;
const LP_PACKET: u64 = 100;
const NACK: u64 = 800;
/// Room for a device's header and one of the script's own, and for a trailer with its padding.
const MOST_BEFORE: usize = 128;
const MOST_AFTER: usize = 64;

/// Stands for a sender that no device told of.
pub const UNKNOWN: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cargo {
    /// Whole, or its first fragment.
    Interest(Key),
    Data(Key),
    Nack,
    LaterFragment,
    /// NDNLP's acknowledgements.
    Nothing,
}

/// What can be told of one frame without reassembling it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glance<'a> {
    pub cargo: Cargo,
    /// The LpPacket or bare packet, without what the device put around it.
    pub bytes: usize,
    /// The LpPacket's elements.
    elements: &'a [u8],
}

impl<'a> Glance<'a> {
    /// Finds the NDN frame among a device's bytes.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        (0..bytes.len().min(MOST_BEFORE)).find_map(|start| Self::at(&bytes[start..]))
    }

    fn at(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = bytes;
        let (kind, elements) = tlv::take(&mut rest).ok().filter(|_| rest.len() <= MOST_AFTER)?;
        let size = bytes.len() - rest.len();
        if kind != LP_PACKET {
            return Some(Self { cargo: packet_cargo(bytes)?, bytes: size, elements: &[] });
        }
        let (mut fragment, mut other, mut is_ndnlp) = (None, None, !elements.is_empty());
        let mut rest = elements;
        while !rest.is_empty() {
            match tlv::take(&mut rest).ok()? {
                (FRAGMENT, value) => fragment = Some(value),
                (FRAGMENT_INDEX, index) if tlv::integer(index).ok()? > 0 => {
                    other = Some(Cargo::LaterFragment)
                }
                (NACK, _) => other = Some(Cargo::Nack),
                (kind, _) => is_ndnlp &= matches!(kind, 81..=99 | 800..=1000),
            }
        }
        let cargo = match fragment {
            Some(fragment) => other.or_else(|| packet_cargo(fragment))?,
            None => is_ndnlp.then_some(Cargo::Nothing)?,
        };
        Some(Self { cargo, bytes: size, elements })
    }

    /// The elements of the given types, still encoded.
    fn select(&self, wanted: impl Fn(u64) -> bool) -> Vec<u8> {
        let (mut rest, mut out) = (self.elements, Vec::new());
        while let Ok((kind, value)) = tlv::take(&mut rest) {
            if wanted(kind) {
                tlv::put(&mut out, kind, value);
            }
        }
        out
    }
}

/// Of a packet that may be cut off after its name.
fn packet_cargo(packet: &[u8]) -> Option<Cargo> {
    let head = match packet.get(1)? {
        253 => 4,
        254 => 6,
        _ => 2,
    };
    let (wire::NAME, name) = tlv::take(&mut packet.get(head..)?).ok()? else { return None };
    match packet[0].into() {
        INTEREST => Some(Cargo::Interest(Key::of(name))),
        DATA => Some(Cargo::Data(Key::of(name))),
        _ => None,
    }
}

/// The fields of `header` that `wanted` picks, as NDNLPv2 elements.
pub fn encode(header: &Header, wanted: impl Fn(Field) -> bool) -> Vec<u8> {
    let mut picked = Header::default();
    header.iter().filter(|(field, _)| wanted(*field)).for_each(|(it, value)| picked.set(it, value));
    let frame = wire::wrap(&picked, None, |_| {});
    let elements = tlv::take(&mut frame.as_slice()).map_or(&[][..], |(_, elements)| elements);
    Glance { cargo: Cargo::Nothing, bytes: 0, elements }.select(|kind| kind != FRAGMENT)
}

/// A table that forgets what was not written since the last but one [`Recent::age`].
struct Recent<K, V> {
    young: FxHashMap<K, V>,
    old: FxHashMap<K, V>,
}

impl<K: Hash + Eq, V> Recent<K, V> {
    fn get(&self, key: &K) -> Option<&V> {
        self.young.get(key).or_else(|| self.old.get(key))
    }

    fn age(&mut self) {
        self.old = std::mem::take(&mut self.young);
    }
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { young: FxHashMap::default(), old: FxHashMap::default() }
    }
}

#[derive(Clone)]
struct Note {
    from: NodeId,
    radio: i32,
    fields: Vec<u8>,
    /// The sender's Agent wrote them. Otherwise they are at most ndnSIM's hop count.
    is_ours: bool,
}

/// The fields of all nodes, on their way from an Agent to its device and from a device to its Agent.
///
/// They are kept by name because a link service may send later, or again.
#[derive(Default)]
pub struct Sidecars {
    /// Under [`UNKNOWN`] too, for the last node of all.
    onward: Recent<(NodeId, Key), Header>,
    heard: Recent<(NodeId, Cargo), Note>,
    /// Data that came with no word from the sender's Agent.
    pub inferred: u64,
}

impl Sidecars {
    /// The header with which a Data leaves `node`.
    pub fn keep_onward(&mut self, node: NodeId, key: Key, header: Header) {
        self.onward.young.extend([((node, key), header), ((UNKNOWN, key), header)]);
    }

    pub fn onward(&self, node: NodeId, key: Key) -> Header {
        self.onward.get(&(node, key)).copied().unwrap_or_default()
    }

    /// A device of `node` has received `frame`, with these fields beside it if any.
    pub fn hear(
        &mut self,
        node: NodeId,
        (from, radio): (NodeId, i32),
        frame: &[u8],
        beside: Option<Vec<u8>>,
    ) {
        let Some(glance) = Glance::of(frame) else { return };
        if let Cargo::Interest(_) | Cargo::Data(_) = glance.cargo {
            // A face of ours has them inside the frame.
            let inside = || Some(glance.select(|kind| kind >= 880)).filter(|it| !it.is_empty());
            let ours = beside.or_else(inside);
            let is_ours = ours.is_some();
            let fields = ours.unwrap_or_else(|| glance.select(|kind| kind == NDNSIM_HOP_COUNT));
            self.heard.young.insert((node, glance.cargo), Note { from, radio, fields, is_ours });
        }
    }

    /// The sender and radio of a packet that NFD has got, and a frame of it with its fields.
    ///
    /// Of a Data that came by a way that cannot be followed, the record still needs the hops and
    /// the answerer. They are taken from the sender, or else from the last node that had the name.
    pub fn recall(&mut self, node: NodeId, packet: &[u8]) -> (NodeId, i32, Vec<u8>) {
        let cargo = packet_cargo(packet).unwrap_or(Cargo::Nothing);
        let unheard = Note { from: UNKNOWN, radio: -1, fields: Vec::new(), is_ours: false };
        let mut note = self.heard.get(&(node, cargo)).cloned().unwrap_or(unheard);
        if let (Cargo::Data(key), false) = (cargo, note.is_ours) {
            self.inferred += 1;
            let measures = |field| matches!(field, Field::Hops | Field::Answerer);
            note.fields = encode(&self.onward(note.from, key), measures);
        }
        tlv::put(&mut note.fields, FRAGMENT, packet);
        let mut frame = Vec::with_capacity(note.fields.len() + 4);
        tlv::put(&mut frame, LP_PACKET, &note.fields);
        (note.from, note.radio, frame)
    }

    pub fn age(&mut self) {
        self.onward.age();
        self.heard.age();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Answerer, Kind};

    const NAME: [u8; 5] = [7, 3, 8, 1, b'a'];
    const DATA_A: [u8; 14] = [6, 12, 7, 3, 8, 1, b'a', 22, 3, 27, 1, 0, 23, 0];

    fn lp(elements: &[&[u8]]) -> Vec<u8> {
        let mut frame = Vec::new();
        tlv::put(&mut frame, LP_PACKET, &elements.concat());
        frame
    }

    fn header(hops: u64) -> Header {
        let mut header = Header::default();
        header.set(Field::Hops, hops);
        header.set(Field::PathLength, 9);
        header.set_answerer(Answerer { kind: Kind::Rsu, from_cache: true });
        header
    }

    #[test]
    fn a_frame_is_found_whatever_the_device_puts_around_it() {
        let key = Key::of(&NAME[2..]);
        for (frame, cargo) in [
            (DATA_A.to_vec(), Cargo::Data(key)),
            (lp(&[&[84, 1, 3], &[80, 14], &DATA_A]), Cargo::Data(key)),
            (lp(&[&[80, 7, 5, 5], &NAME]), Cargo::Interest(key)),
            (lp(&[&[253, 3, 32, 0], &[80, 7, 5, 5], &NAME]), Cargo::Nack),
            (lp(&[&[82, 1, 0, 83, 1, 2], &[80, 9, 6, 253, 16, 0], &NAME]), Cargo::Data(key)),
            (lp(&[&[82, 1, 1, 83, 1, 2], &[80, 7, 5, 5], &NAME]), Cargo::LaterFragment),
            (lp(&[&[253, 3, 68, 1, 7]]), Cargo::Nothing),
        ] {
            // Ethernet, from each address whose last byte could open an element.
            for last in 0..=255 {
                let head = [&[255; 6][..], &[0, 0, 0, 0, 0, last], &[0x77; 2]].concat();
                let bytes = [&head[..], &frame, &[0; 30]].concat();
                let glance = Glance::of(&bytes).unwrap();
                assert_eq!((glance.cargo, glance.bytes), (cargo, frame.len()), "{bytes:?}");
            }
        }
        assert_eq!(Glance::of(&[&[0x45, 0, 100, 40][..], &[0; 40]].concat()), None);
    }

    #[test]
    fn a_packet_gets_back_the_fields_that_came_beside_its_frame() {
        let mut sidecars = Sidecars::default();
        // ndnSIM's own count is that of the cached copy, and must not win.
        let frame = lp(&[&[84, 1, 7], &[80, 14], &DATA_A]);
        sidecars.hear(1, (4, 0), &frame, Some(encode(&header(2), |_| true)));
        sidecars.age();
        let (from, radio, frame) = sidecars.recall(1, &DATA_A);
        assert_eq!((from, radio, wire::decode(&frame).unwrap().header), (4, 0, header(2)));
        assert_eq!(sidecars.inferred, 0);
        sidecars.age();
        assert_eq!((sidecars.recall(1, &DATA_A).0, sidecars.inferred), (UNKNOWN, 1));
    }

    #[test]
    fn without_them_a_data_gets_its_senders_measures_and_no_field_of_a_scheme() {
        let mut sidecars = Sidecars::default();
        sidecars.keep_onward(4, Key::of(&NAME[2..]), header(2));
        sidecars.keep_onward(5, Key::of(&NAME[2..]), header(3));
        sidecars.hear(1, (4, 0), &DATA_A, None);
        for (node, hops) in [(1, 2), (2, 3)] {
            let mut expected = header(hops);
            expected.remove(Field::PathLength);
            assert_eq!(wire::decode(&sidecars.recall(node, &DATA_A).2).unwrap().header, expected);
        }
    }
}
