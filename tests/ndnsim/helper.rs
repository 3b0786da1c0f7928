//! Scripts that are linked with the module, and use its helper, attributes and trace sources.

use std::collections::BTreeSet;

use crate::support::{succeeded, text};
use crate::{FORWARDING, Script, lines, ours, tree};

#[test]
fn the_helper_gives_each_node_its_policy_and_its_streams() {
    let Some(_) = tree() else { return };
    let line = |arguments: &str| {
        let mut script = Script::plain(&ours("ndn-line"), arguments);
        (script.stdout(), script.file("line-cs.txt"), script.file("line.json"))
    };
    let (first, again, other) = (line(""), line(""), line("--stream=9"));
    assert!(first.2.contains("\"policy\":\"none,prob+sieve:p=0.5,lcd+lfu\""));
    assert!(first.1 == again.1 && first.1 != other.1);
    // Under LRU each miss after the store is full is an eviction.
    let (said, trace, _) = line("--edge=lru");
    let misses: u32 = trace
        .lines()
        .filter_map(|it| it.split_once("\tedge\tCacheMisses\t")?.1.parse::<u32>().ok())
        .sum();
    assert_eq!(said, format!("{} evictions at the edge\n", misses - 40));
}

fn agent(arguments: &str) -> Script {
    Script::plain(&ours("ndn-agent"), arguments)
}

#[test]
fn the_traces_tell_each_lookup_and_change_of_nfds_store() {
    let Some(_) = tree() else { return };
    let learned = format!("--cs-policy=lru {FORWARDING}=learned");
    // With no policy the store is the script's.
    for policy in ["", "--cs-policy=lru", &learned, "--cs-policy=prob:p=0.5"] {
        let output = agent(policy).stdout();
        let (mut traced, mut held) = (BTreeSet::new(), BTreeSet::new());
        for line in output.lines() {
            let is_right = match line.split(' ').collect::<Vec<_>>()[..] {
                ["Hit", interest, data] => interest == data && traced.contains(data),
                ["Miss", name] => !traced.contains(name),
                ["Insert", name] => traced.insert(name),
                ["Evict", name] => traced.remove(name),
                ["held", name] => held.insert(name),
                _ => continue,
            };
            assert!(is_right, "{policy}: {line}");
        }
        assert_eq!((held.len(), &held), (5, &traced), "{policy}");
        // Ten requests a second, for 10 s.
        let [hits, misses, inserts] = ["Hit", "Miss", "Insert"].map(|it| lines(&output, it).len());
        assert!(hits > 10 && hits + misses == 100, "{policy}: {hits} and {misses}");
        assert_eq!(inserts == misses, !policy.contains("prob"), "{policy}: {inserts} of {misses}");
    }
}

#[test]
fn a_node_given_the_role_of_an_rsu_clusters_the_vehicles_and_they_name_their_head() {
    let Some(_) = tree() else { return };
    let run = |arguments: &str, census: &str| {
        let output = agent(arguments).output();
        assert!(text(&output.stderr).contains(census), "{}", text(&output.stderr));
        lines(&succeeded(&output), "head").concat().replace("head", "")
    };
    let heads = run("--cs-policy=ccmpch", "(vehicles 3, RSUs 1, routers 0)");
    assert!((0..3).any(|head| heads == format!(" {head} {head} {head} none")), "{heads}");
    assert_eq!(
        run("--cs-policy=ccmpch --role=auto", "(vehicles 4, RSUs 0, routers 0)"),
        " 0 1 2 3"
    );
    let heads = run("--cs-policy=lru --role=router", "(vehicles 3, RSUs 0, routers 1)");
    assert_eq!(heads, " none".repeat(4));
}

#[test]
fn a_scripts_events_grow_with_its_duration_and_not_with_its_square() {
    let Some(_) = tree() else { return };
    let [short, long] = [20, 80].map(|duration_s| {
        let output = agent(&format!("--cs-policy=lru --duration={duration_s}")).stdout();
        lines(&output, "events")[0]["events ".len()..].parse::<f64>().unwrap()
    });
    assert!(long / short < 5.0, "{short} then {long}");
}
