//! Scripts with faces, a strategy or a cache policy of their own.

use roadcache::scheme;
use serde_json::Value;

use crate::support::{number, text};
use crate::{FORWARDING, Script, lines, ours, tree};

const GEO: &str = "ndn-own-strategy --strategy=geo";
const SCRIPTS: [&str; 6] = [
    "ndn-own-faces",
    "ndn-own-faces --faces=twice",
    "ndn-own-faces --faces=unicast --strategy=best-route --payload=4000",
    "ndn-own-faces --faces=wrapped --standard=a",
    "ndn-own-strategy --strategy=self-learning",
    GEO,
];

fn baseline(command: &str) -> Option<String> {
    let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
    Script::plain(&ours(program), arguments).baseline()
}

fn attached(command: &str) -> Script {
    let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
    Script::preloaded(&ours(program), arguments)
}

/// The sum of the numbers on the lines that begin with `word`.
fn total(output: &str, word: &str) -> f64 {
    lines(output, word).iter().map(|line| line[word.len() + 1..].parse::<f64>().unwrap()).sum()
}

fn over_kinds(record: &Value, field: &str) -> f64 {
    record["by_kind"].as_object().unwrap().values().map(|kind| number(kind, field)).sum()
}

#[test]
fn measuring_and_lru_change_nothing_that_a_script_prints() {
    let Some(_) = tree() else { return };
    for script in SCRIPTS {
        let Some(stock) = baseline(script) else { continue };
        for flags in ["", "--cs-policy=lru"] {
            let (output, record) = attached(&format!("{script} {flags}")).report();
            assert!(output == stock, "{script} {flags}");
            let hits = lines(&stock, "hit").len() as f64;
            assert!(hits > 5.0 && over_kinds(&record, "hits") == hits, "{script}");
            assert_eq!(number(&record, "satisfied"), lines(&stock, "answer").len() as f64);
            assert_eq!(over_kinds(&record, "answers"), number(&record, "satisfied"));
            assert_eq!(number(&record, "frames_sent"), total(&stock, "frames"));
            assert!(!record["notes"].to_string().contains("no fields"), "{script}");
        }
    }
}

#[test]
fn none_is_the_script_with_no_content_store() {
    let Some(_) = tree() else { return };
    let script = "ndn-own-faces --duration=3";
    let Some(stock) = baseline(&format!("{script} --csSize=0")) else { return };
    assert!(attached(&format!("{script} --cs-policy=none")).stdout() == stock);
}

#[test]
fn the_report_gives_the_counts_that_a_scripts_own_policy_keeps() {
    let Some(_) = tree() else { return };
    let (output, record) = attached("ndn-own-policy").report();
    assert!(baseline("ndn-own-policy").is_none_or(|stock| stock == output));
    assert_eq!(record["policy"], "nfd:newest");
    for (word, field) in
        [("uses", "hits"), ("insertions", "insertions"), ("evictions", "evictions")]
    {
        assert!(total(&output, word) > 20.0);
        assert_eq!(over_kinds(&record, field), total(&output, word), "{field}");
    }
    assert_eq!(number(&record, "distinct_cached"), total(&output, "distinct"));

    let refused = attached(&format!("ndn-own-policy {FORWARDING}=learned --cs-report=r")).output();
    assert!(text(&refused.stderr).contains("node 0: roadcache's forwarding cannot keep the cache"));
}

#[test]
fn every_scheme_leaves_the_faces_the_tags_and_the_strategy() {
    let Some(_) = tree() else { return };
    let faces = |output: &str| lines(output, "face").join("\n");
    let all: Vec<&str> = scheme::REGISTRY.iter().map(|it| it.about.name).collect();
    // Multicast on an ad hoc face jams the channel under a scheme that keeps too little.
    for (script, schemes) in [(SCRIPTS[2], &all[..]), (SCRIPTS[3], &["lcd", "ctxcap"]), (GEO, &all)]
    {
        let before = faces(&attached(&format!("{script} --duration=0.01")).stdout());
        for scheme in schemes {
            let flags = format!("{script} --cs-policy={scheme} --duration=4");
            let (output, record) = attached(&flags).report();
            assert_eq!(faces(&output), before, "{flags}");
            assert!(lines(&output, "answer").len() > 15, "{flags}");
            assert!(output.contains("strategy tagged") == (script == GEO), "{flags}");
            assert!(!output.contains("untagged") && number(&record, "malformed_frames") == 0.0);
            assert!(!record["notes"].to_string().contains("no fields"), "{flags}");
        }
    }
}

#[test]
fn a_face_that_repeats_each_data_gives_a_scheme_no_second_chance() {
    let Some(_) = tree() else { return };
    // A node keeps a Data at most once for each entry that its PIT made, and makes one for a miss.
    let flags = "--faces=twice --strategy=best-route --cs-policy=prob:p=0.5 --duration=30";
    let (_, record) = attached(&format!("ndn-own-faces {flags}")).report();
    let counted = |field| number(&record["by_kind"]["vehicle"], field);
    let satisfied = (counted("lookups") - counted("hits")) * number(&record, "pit_satisfaction");
    let share = counted("insertions") / satisfied;
    assert!(satisfied > 500.0 && (0.4..0.6).contains(&share), "{share} of {satisfied}");
}

#[test]
fn fields_and_beacons_are_bytes_on_the_air() {
    let Some(_) = tree() else { return };
    // An 802.11 header, LLC and the checksum.
    const OVERHEAD: f64 = 24.0 + 8.0 + 4.0;
    for (policy, has_fields, has_beacons) in
        [("prob", false, false), ("probcache", true, false), ("dpc", true, true)]
    {
        let (output, record) = attached(&format!("{GEO} --cs-policy={policy}")).report();
        let on_air = total(&output, "bytes") - OVERHEAD * total(&output, "frames");
        let [interests, data, control] =
            ["interest_bytes", "data_bytes", "control_bytes"].map(|it| number(&record, it));
        assert_eq!(interests + data > total(&output, "sent"), has_fields, "{policy}");
        assert_eq!(control > 0.0, has_beacons, "{policy}");
        // A lookup is unicast, so it adds acknowledgements and retries.
        assert!(has_beacons || on_air == interests + data, "{policy}: {on_air}");
    }
}

#[test]
fn the_strategy_gets_every_interest_that_no_neighbours_cache_answered() {
    let Some(_) = tree() else { return };
    let run = |policy: &str| {
        let (output, record) =
            attached(&format!("{GEO} --cs-policy={policy} --duration=30")).report();
        let count = |start| lines(&output, start).len() as f64;
        assert!(number(&record, "delivery_ratio") > 0.98, "{policy}");
        // NFD's own signal tells of no hit by a lookup.
        let by_lookup = over_kinds(&record, "hits") - count("hit");
        (count("ask") - count("hit local") - count("strategy app"), by_lookup)
    };
    assert_eq!(run("lce"), (0.0, 0.0));
    for policy in ["cscoc", "convoy"] {
        let (withheld, by_lookup) = run(policy);
        let is_even = (withheld - by_lookup).abs() <= 2.0;
        assert!(by_lookup > 10.0 && is_even, "{policy}: {withheld}, {by_lookup}");
    }
}

#[test]
fn the_start_up_line_tells_what_is_attached_and_what_is_left() {
    let Some(_) = tree() else { return };
    for (flag, parts) in [
        ("--cs-trace=t", "counters; left to the script: cache policy, faces, strategy"),
        ("--cs-policy=prob+sieve", "counters, cache policy; left to the script: faces, strategy"),
        ("--cs-policy=lcd", "counters, cache policy, link fields; left to the script: faces,"),
        ("--cs-policy=cscoc", "counters, cache policy, link fields, beacons, lookups; left to"),
    ] {
        let said = text(&attached(&format!("ndn-own-faces --duration=0.1 {flag}")).output().stderr);
        let line = format!(" on 8 nodes (vehicles 6, RSUs 1, routers 1); attached: {parts}");
        assert!(said.contains(&line), "{said}");
        assert_eq!(said.contains("CacheAgent::Range"), flag.contains("cscoc"), "{said}");
    }
}
