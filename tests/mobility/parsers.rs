//! The fuzzer's checks on seeded input, and what the fuzzer has found.

use crate::support::{cell, readers};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn instants_too_close_to_divide_by_make_no_infinite_speed() {
    readers::one(b"0 a 0 0\n1e-320 a 0 0.1");
    readers::ns2(b"$ns_ at 0 $node_(0) set X_ 1\n$ns_ at 1e-320 $node_(0) set X_ 2");
}

/// Mostly plain numbers, so that a file of several lines is often whole.
fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        30 => "[0-9]{1,2}(\\.[0-9]{1,2})?",
        6 => "0|1|-1|1e12|1e-12|1e-99|1e-320",
        1 => "[-+0-9e.,#\"]{0,4}|nan|inf",
    ]
}

fn ns2_line() -> impl Strategy<Value = String> {
    ([number(), number(), number(), number()], 0..6).prop_map(|([time, x, y, speed], kind)| {
        match kind {
            0 => format!("$ns_ at {time} \"$node_(0) set X_ {x}\"\n"),
            1 => format!("$ns_ at {time} \"$god_ set-dist 0 1 1\"\n"),
            _ => format!("$ns_ at {time} \"$node_(0) setdest {x} {y} {speed}\"\n"),
        }
    })
}

fn polyline() -> impl Strategy<Value = String> {
    let point = prop_oneof![
        40 => "\\[-8\\.6[01][0-9]{0,3}, ?41\\.15[0-9]{0,3}\\]",
        1 => "[-\\[\\],0-9e. ]{0,9}",
    ];
    vec(point, 0..9).prop_map(|points| format!("[{}]", points.join(",")))
}

fn fix() -> impl Strategy<Value = String> {
    let time = prop_oneof![
        40 => "2014-02-03[T ]08:[0-2]0:[0-5][0-9](\\.[0-9]{1,12})?",
        1 => "[0-9]{1,14}[-/. ][0-9aé]{0,3}[-/.][0-9]{0,4}[ T][0-9:]{0,8}[-+Z:0-9 PM]{0,5}",
    ];
    (time, "41\\.15[0-9]{0,2};-8\\.61[0-9]?|41\\.15;-8\\.61|0;0|;|[0-9]{1,3};9")
        .prop_map(|(time, at)| format!("{time};{at}\n"))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_frames(choices: [u8; 3], steps in vec((any::<[u8; 3]>(), vec(any::<u8>(), 0..40)), 0..30)) {
        let step = |(head, body): ([u8; 3], Vec<u8>)| [&head[..], &[body.len() as u8], &body].concat();
        cell::frames(&choices.into_iter().chain(steps.into_iter().flat_map(step)).collect::<Vec<_>>());
    }

    #[test]
    fn any_policy(scheme in 0x80..0xC0_u8, replacement in 0x80..0xC0_u8, values in vec((0x80..0xC0_u8, number()), 0..3)) {
        let values = values.into_iter().flat_map(|(key, value)| [&[key], value.as_bytes()].concat());
        cell::policy(&[scheme, replacement].into_iter().chain(values).collect::<Vec<_>>());
    }

    #[test]
    fn any_ns2_file(lines in vec(ns2_line(), 0..8)) {
        readers::ns2(lines.concat().as_bytes());
    }

    #[test]
    fn any_file_of_the_one(rows in vec((number(), "[ab]", number(), number()), 0..8)) {
        let rows = rows.into_iter().map(|(time, id, x, y)| format!("{time} {id} {x} {y}\n"));
        readers::one(rows.collect::<String>().as_bytes());
    }

    #[test]
    fn any_fixes(rows in vec(fix(), 1..12)) {
        readers::fixes(rows.concat().as_bytes());
    }

    #[test]
    fn any_polylines(lines in vec(polyline(), 1..5)) {
        readers::polyline(lines.join("\n").as_bytes());
    }
}
