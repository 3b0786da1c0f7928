//! Files as people save them give the same result, and broken ones name their fault.

#![cfg(feature = "cli")]

#[path = "fixtures/mobility/support.rs"]
mod support;

use std::io::{Read, Write};

use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadcache::{input, mobility};
use support::*;

const READABLE: [&str; 6] =
    ["moves.tcl", "teleport.xml", "two.one", "positions.csv", "sites.csv", "taxis.csv"];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// `text`, whose characters are all in Latin-1, saved in each way.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (first, second) = text.as_bytes().split_at(text.len() / 2);
    vec![
        little(&marked),
        little(&windows),
        gzip(&little(&marked)),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.chars().map(|c| c as u8).collect(),
        [gzip(first), gzip(second)].concat(),
        text.replace('\n', "\r").into(),
        marked.into(),
        windows.into(),
    ]
}

fn decoded(bytes: &[u8]) -> std::io::Result<String> {
    let mut text = String::new();
    input::open(file_of(bytes).path()).unwrap().read_to_string(&mut text).map(|_| text)
}

#[test]
fn every_format_reads_alike_however_it_was_saved() {
    for name in READABLE {
        let clean = mobility::read(&fixture(name)).unwrap();
        for bytes in savings(&std::fs::read_to_string(fixture(name)).unwrap()) {
            assert_eq!(read_text(bytes).unwrap().vehicles, clean.vehicles, "{name}");
        }
    }
}

#[test]
fn characters_and_line_ends_survive_at_every_offset_in_a_long_file() {
    let line = "é€🚕";
    for padding in 0..line.len() + 2 {
        let text = "x".repeat(padding) + &format!("{line}\n").repeat(7000);
        assert!(decoded(text.replace('\n', "\r\n").as_bytes()).unwrap() == text, "{padding}");
    }
    assert_eq!(decoded(b"caf\xE9 \x80").unwrap(), "café €");
}

#[test]
fn what_is_not_text_is_refused_with_the_reason() {
    assert_refused(input::open(&fixture("gtfs")), None, "folder");
    assert_refused(input::open(file_of(b"\x7FELF\x02\0\0\0").path()), None, "binary");
    assert_refused(input::open(file_of(b"PK\x03\x04").path()), None, "zip");
    assert_refused(read_text(""), None, "empty");
    assert_refused(read_text("\nDear reader,\n"), Some(2), "no known movement file");
    assert_refused(read_text("<net/>"), None, "<net>");
    assert!(decoded(&vec![b'x'; 17 << 20]).unwrap_err().to_string().contains("16 MiB"));
    let packed = gzip(&std::fs::read(fixture("moves.tcl")).unwrap());
    assert!(read_text(&packed[..packed.len() - 20]).is_err());
}

#[test]
fn tables_read_alike_as_spreadsheets_and_people_lay_them_out() {
    let clean = read_text("time,node,x,y\n0,7,1.5,20\n10,7,30.25,-4\n").unwrap();
    for text in [
        "Run 3\n\nY (m);Node;X (m);Time\n20;7;1,5;0\n;;;\n-4;7;30,25;10",
        ",time,node,x,y\n0,10.0,7.0,3.025e1,-4\n1,0.0,7.0,1.5,20\n",
        "# time node x y\ntime\tnode\tx\ty\t\n0\t7\t1.5\t20\t\n# later\n10\t7\t30.25\t-4\t\n",
        "time  node      x   y\n   0     7    1.5  20\n  10     7  30.25  -4\n",
        "time, node, x, y\n0, 7, 1.5, 20\ntime, node, x, y\n\"10\",\"7\",\"30.25\",\"-4\"\n",
    ] {
        assert_eq!(read_text(text).unwrap().vehicles, clean.vehicles, "{text}");
    }
}

#[test]
fn a_broken_or_ambiguous_row_is_refused_at_its_line() {
    for (rows, line, words) in [
        ("\n\n5,a,NaN,0", 5, "x is `NaN`"),
        ("inf,a,0,0\n", 3, "time is `inf`"),
        ("5,a,1e300,0\n", 3, "limit"),
        ("5,a,,0\n", 3, "x is missing"),
        ("5,a,1\n", 3, "3 fields"),
        ("5,a,1,5,2,5\n", 3, "6 fields"),
        ("5,a,\"1,234\",0\n", 3, "thousands"),
        ("5,a,1,\"2\n6,a,1,2\n", 3, "quotation mark"),
        ("#5,a,1,2\n", 3, "comment"),
        ("0,a,9,9\n", 3, "line 2 puts node `a` elsewhere"),
    ] {
        assert_refused(read_text(format!("time,node,x,y\n0,a,0,0\n{rows}")), Some(line), words);
    }
    assert_refused(read_text("time;node;x;y\n0;a;1,5;1.234\n"), Some(2), "thousands");
    assert_refused(read_text("time,node,x,y\n0,a,-8.61234,41.15\n"), None, "degrees");
    assert_refused(read_text("ms,node,x,y\n0,a,0,0\n9,a,50,0\n"), Some(3), "`time`");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 600, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_gives_finite_motion(
        name in proptest::sample::select(&READABLE[..]),
        edits in proptest::collection::vec((any::<prop::sample::Index>(), 0..6_usize, "[-0-9e.,;\"\\[\\]<>#\n é]{0,3}"), 1..4),
    ) {
        let mut bytes = std::fs::read(fixture(name)).unwrap();
        for (place, length, text) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), text.bytes());
        }
        if let Ok(trace) = read_text(bytes) {
            let (min, max) = trace.bounds();
            prop_assert!(min.distance(max).is_finite() && trace.start_s() <= trace.end_s());
        }
    }
}
