//! Files as people save them give the same result, and broken ones name their fault.

use std::io::Read;

use crate::support::traces::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadcache::{input, mobility};

const READABLE: [&str; 9] = [
    "moves.tcl",
    "teleport.xml",
    "two.one",
    "positions.csv",
    "sites.csv",
    "taxis.csv",
    "logs/rome.txt",
    "logs/ngsim.csv",
    "logs/iso-times.csv",
];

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
        zip(&[("data/trace", text), ("__MACOSX/data/._trace", "\0")], true),
        zip(&[("trace.gz", gzip(text.as_bytes()))], false),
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
    assert_refused(read_text(&packed[..packed.len() - 20]), None, "cut short");
    let workbook = zip(&[("[Content_Types].xml", ""), ("xl/workbook.xml", "")], true);
    assert_refused(read_text(workbook), None, "workbook");
    let mut damaged = zip(&[("a.csv", "time,node,x,y\n0,a,70,0\n")], false);
    let digit = damaged.windows(3).position(|bytes| bytes == b"70,").unwrap();
    damaged[digit] = b'8';
    assert_refused(read_text(damaged), None, "checksum");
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
        "time,node,note,x,y\n0,7,\"two\nlines, here\",1.5,20\n10,7,,30.25,-4\n",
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
        ("5,a,1,1\n6,a\0,1,1\n", 4, "NUL"),
        ("5,a,,0\n", 3, "x is missing"),
        ("5,a,1\n", 3, "3 fields"),
        ("5,a,1,5,2,5\n", 3, "6 fields"),
        ("5,a,\"1,234\",0\n", 3, "thousands"),
        ("5,a,1,\"2\n6,a,1,2\n", 3, "quotation mark"),
        ("5,\"a,1,2\n6,\"b,1,2\n", 3, "quotation mark"),
        ("5,a,1,\"2", 3, "quotation mark"),
        ("5,\"a\nb\",1,2\n6,a,x,2\n", 5, "x is `x`"),
        ("5,a,\"1,234.5\",0\n", 3, "thousands"),
        ("#5,a,1,2\n", 3, "comment"),
        ("0,a,9,9\n", 3, "line 2 puts node `a` elsewhere"),
    ] {
        assert_refused(read_text(format!("time,node,x,y\n0,a,0,0\n{rows}")), Some(line), words);
    }
    assert_refused(read_text("time;node;x;y\n0;a;1,5;1.234\n"), Some(2), "thousands");
    assert_refused(read_text("time,node,x,y\n0,a,-8.61234,41.15\n"), None, "degrees");
    assert_refused(read_text("ms,node,x,y\n0,a,0,0\n9,a,50,0\n"), Some(3), "`time`");
}

#[test]
fn every_file_of_a_feed_reads_alike_however_it_was_saved() {
    let clean = mobility::read(&fixture("gtfs")).unwrap();
    let names = input::files_in(&fixture("gtfs")).unwrap().unwrap();
    let text = |name| std::fs::read_to_string(fixture("gtfs").join(name)).unwrap();
    // An archive within an archive is no ordinary file.
    for way in (0..savings("").len()).filter(|way| !savings("")[*way].starts_with(b"PK")) {
        let file = |name| (format!("Feed/{name}").to_uppercase(), savings(&text(name)).remove(way));
        let files: Vec<_> = names.iter().map(file).collect();
        assert_eq!(read_text(zip(&files, way % 2 == 0)).unwrap().vehicles, clean.vehicles, "{way}");
    }
}

fn names(text: impl AsRef<[u8]>) -> Result<(Vec<String>, Option<String>), input::InputError> {
    let mut names = Vec::new();
    let keep = |name: &[u8]| names.push(String::from_utf8_lossy(name).into_owned());
    input::for_each_name(file_of(text).path(), keep).map(|note| (names, note))
}

#[test]
fn a_request_list_reads_alike_with_comments_and_as_a_table() {
    let expected = ["/é", "7", "/a b", "id"].map(String::from);
    for bytes in savings("/é\n7\n\n /a b\nid") {
        assert_eq!(names(bytes).unwrap(), (expected.to_vec(), None));
    }
    for (text, note) in [
        ("# name, one a line\n/é\n7\n# later\n/a b\nid\n", "comment: 2"),
        ("Name\n/é\n7\n/a b\nid\n", "comment: 1"),
        ("Day 1\nid;Name;size\n0;/é;9\n1;7.0;9\n;;\n2;\"/a b\";9\n3;id;9\n", "column `Name`"),
        ("# time,key\n0,/é\n1,7\n2,/a b\n3,id\n", "column `key`"),
    ] {
        let (names, said) = names(text).unwrap();
        assert!(names == expected && said.as_ref().unwrap().contains(note), "{text}: {said:?}");
    }
    assert_refused(names("\n0,/a,9\n1,/a,9\n2,/b,9\n"), Some(2), "several columns");
    for list in [["/content", "/item"], ["key a", "key b"], ["item 1", "item 2"]] {
        assert_eq!(names(list.join("\n")).unwrap(), (list.map(String::from).to_vec(), None));
    }
    assert_refused(names("0 51 9\n1 51 9\n2 52 9\n"), Some(1), "several columns");
    assert_eq!(names("name\n0,/a\n1,/a\n2,/b\n").unwrap().0, ["0,/a", "1,/a", "2,/b"]);
    assert_refused(names("time,name\n0,/a\n1,\n"), Some(3), "name is missing");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 900, failure_persistence: None, ..ProptestConfig::default() })]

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
