//! What a run that cannot show what it seems to says.

use crate::support::{self, parse, roadcache, sets};
use crate::{Desk, assert_says};

const SOUND: &str = "mobility.length=1000 mobility.vehicles=20 rsu.count=2 cache.vehicle=10 \
                     warmup=30 duration=90";

/// The warnings of the sound run with these keys changed, as codes and texts.
fn warnings(keys: &str) -> Vec<(String, String)> {
    let is_kept = |old: &&str| !keys.contains(old.split_inclusive('=').next().unwrap());
    let kept: Vec<&str> = SOUND.split_whitespace().filter(is_kept).collect();
    let keys = sets(&format!("{} {keys}", kept.join(" ")));
    let output = roadcache(&format!("run highway --host native --json --cs-policy lce {keys}"));
    let record = parse(&output).remove(0);
    let pair =
        |it: &serde_json::Value| ["code", "text"].map(|key| it[key].as_str().unwrap().into());
    let found: Vec<(String, String)> =
        record["warnings"].as_array().unwrap().iter().map(|it| pair(it).into()).collect();
    found.iter().for_each(|(_, text)| assert_says(&support::text(&output.stderr), text));
    found
}

#[test]
fn a_sound_run_has_no_warning() {
    assert_eq!(warnings(""), []);
}

#[test]
fn each_trap_has_its_warning_which_names_the_key() {
    for (keys, code, key) in [
        // A vehicle makes 180 requests.
        ("cache.vehicle=500", "caches_never_full", "`cache.vehicle`"),
        ("cache.vehicle=100 warmup=0", "still_warming", "`warmup`"),
        // The RSUs cover a fifth of the road.
        ("radio.link=shorter radio.vehicle_range=50", "partitioned", "`radio.vehicle_range`"),
        // 1,000 Data a second, of 1.5 ms each.
        ("demand.rate=50 warmup=2 duration=6", "channel_saturated", "`demand.rate`"),
        // 20 vehicles at 2 a second for 10 s.
        ("duration=40", "few_requests", "`duration`"),
    ] {
        let found = warnings(keys);
        let (_, text) = found.iter().find(|it| it.0 == code).unwrap_or_else(|| panic!("{found:?}"));
        assert_says(text, key);
    }
}

#[test]
fn the_terminal_and_the_report_say_when_two_policies_gave_the_same_results() {
    let desk = Desk::new("");
    let run = format!("run highway --host native {} --cs-policy none,lce", sets(SOUND));
    assert!(!desk.succeed(&run).contains("warning"));
    // The one copy of `lcd` goes to the gateway, which has no cache.
    let told = desk.succeed(&format!("{run},lcd --out out"));
    for shown in [told, desk.read("out/index.html")] {
        assert_says(&shown, "none and lcd gave the same results");
    }
}

#[test]
fn policies_whose_caches_differ_after_the_warm_up_are_not_called_the_same() {
    // No request falls into the counted microsecond.
    let keys = sets(&SOUND.replace("duration=90", "duration=30.000001"));
    let told = Desk::new("")
        .succeed(&format!("run highway --host native {keys} --cs-policy none,lce,lcd"));
    assert_says(&told, "warning: none and lcd gave the same results");
}
