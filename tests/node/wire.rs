//! Our frames against the specification's bytes, and against python-ndn.

use crate::support;
use assert_cmd::Command;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use roadcache::model::{Data, Field, Header, Interest, NackReason, Name, Packet, Time};
use roadcache::node::wire::{self, Frame};

fn interest() -> Interest {
    let name = Name::from_path("/p0/a/7").with_segment(300);
    Interest { name, nonce: 0xDEAD_BEEF, lifetime: Time::from_secs(70), must_be_fresh: true }
}

fn data() -> Data {
    Data { name: Name::from_path("/p0/7"), freshness: Time::from_millis(1500), payload_bytes: 1000 }
}

fn peer(mode: &str, input: String) -> Option<String> {
    let python = || {
        let mut command = Command::new("python3");
        command.env("PYTHONPATH", support::in_project("target/python"));
        command
    };
    if !python().args(["-c", "import ndn"]).output().is_ok_and(|it| it.status.success()) {
        support::skip("python-ndn is missing; `make test` installs it");
        return None;
    }
    let script = support::in_project("tests/fixtures/ndn_peer.py");
    Some(support::succeeded(&python().arg(script).arg(mode).write_stdin(input).output().unwrap()))
}

#[test]
fn python_ndn_reads_our_frames_with_every_field_set() {
    let mut header = Header::default();
    Field::ALL.into_iter().zip(0..).for_each(|(field, n)| header.set(field, 1 << (3 * n % 64)));
    let packets = [
        Packet::Interest(interest()),
        Packet::Nack(interest(), NackReason::DUPLICATE),
        Packet::Data(data()),
        Packet::Beacon(vec![1, 2, 3]),
        Packet::Message(vec![4]),
    ];
    let hex = |packet| {
        wire::encode(packet, &header).iter().map(|it| format!("{it:02x}")).collect::<String>()
    };
    let Some(read) = peer("decode", packets.iter().map(hex).collect::<Vec<_>>().join("\n")) else {
        return;
    };
    let expected = [
        "interest /p0/a/7/seg=300 3735928559 70000 True",
        "nack 100 /p0/a/7/seg=300 3735928559 70000 True",
        "data /p0/7 1500 1000",
        "idle",
        "idle",
    ];
    assert_eq!(read.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn we_read_python_ndns_frames() {
    let Some(written) = peer("encode", String::new()) else { return };
    let bytes = |line: &str| -> Vec<u8> {
        (0..line.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&line[at..at + 2], 16).unwrap())
            .collect()
    };
    let read: Vec<_> =
        written.lines().map(|line| wire::decode(&bytes(line)).unwrap().packet).collect();
    let nack = Packet::Nack(interest(), NackReason::NO_ROUTE);
    assert_eq!(read, [Packet::Interest(interest()), nack, Packet::Data(data())]);
}

#[test]
fn an_interest_byte_for_byte() {
    let name = Name::from_path("/a");
    let interest =
        Interest { name, nonce: 0x0102_0304, lifetime: Time::from_secs(2), must_be_fresh: false };
    let mut header = Header::default();
    header.set(Field::Hops, 2);
    let expected = [
        &[100, 24][..],
        &[253, 3, 112, 1, 2],
        &[80, 17, 5, 15],
        &[7, 3, 8, 1, b'a'],
        &[10, 4, 1, 2, 3, 4],
        &[12, 2, 7, 208],
    ];
    assert_eq!(wire::encode(&Packet::Interest(interest), &header), expected.concat());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_frame_survives_whole_and_never_cut_short(
        path in "(/[a-z0-9]{1,300}){1,4}",
        payload_bytes in 0..70_000_u32,
        freshness_ms: u32,
        fields in prop::collection::vec((0..Field::ALL.len(), any::<u64>(), 0..64_u32), 0..8),
        cut: prop::sample::Index,
    ) {
        let mut header = Header::default();
        fields.into_iter().for_each(|(field, value, shift)| header.set(Field::ALL[field], value >> shift));
        let freshness = Time::from_millis(freshness_ms.into());
        let packet = Packet::Data(Data { name: Name::from_path(&path), freshness, payload_bytes });
        let bytes = wire::encode(&packet, &header);
        prop_assert_eq!(wire::decode(&bytes), Ok(Frame { packet, header }));
        prop_assert!(wire::decode(&bytes[..cut.index(bytes.len())]).is_err());
    }
}
