//! ndnSIM's own examples, where the tree has built them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{number, skip, text};
use crate::{Script, tree};

fn example(tree: &Path, name: &str) -> Option<PathBuf> {
    let built = ["-debug", "-optimized", ""]
        .map(|profile| tree.join(format!("build/src/ndnSIM/examples/ns3.35-{name}{profile}")));
    let program = built.into_iter().find(|it| it.exists());
    if program.is_none() {
        skip("ndnSIM was built without its examples");
    }
    program
}

/// They open their topologies from the tree's root.
fn in_tree(script: Script, tree: &Path) -> Script {
    std::os::unix::fs::symlink(tree.join("src"), script.folder.path().join("src")).unwrap();
    script
}

#[test]
fn the_flag_attaches_to_them() {
    let Some(tree) = tree() else { return };
    for (name, nodes, requests) in [
        ("ndn-simple", 3, 100.0..=100.0),
        ("ndn-grid", 9, 1980.0..=2000.0),
        ("ndn-simple-wifi", 2, 1.0..=300.0),
        ("ndn-csma", 3, 195.0..=200.0),
    ] {
        let Some(program) = example(&tree, name) else { return };
        for policy in ["lru", "cspc+ppccr", "ctxcap"] {
            let flags = format!("--cs-policy={policy} --ChecksumEnabled=true");
            let mut script = Script::preloaded(&program, &flags);
            let said = text(&script.output().stderr);
            assert!(said.starts_with(&format!("roadcache: {policy} on {nodes} nodes")));
            let (_, record) = script.report();
            // The last few are still under way at the end, and on Wi-Fi many turns go to retries.
            assert!(requests.contains(&number(&record, "requests")), "{record}");
            assert!(number(&record, "satisfied") > 0.0, "{record}");
            assert_eq!(number(&record, "malformed_frames"), 0.0, "{name}: {policy}");
        }
    }
}

#[test]
fn measuring_and_lru_leave_their_tracers_files_as_they_were() {
    let Some(tree) = tree() else { return };
    for (name, file) in [
        ("ndn-tree-tracers", "rate-trace.txt"),
        ("ndn-tree-app-delay-tracer", "app-delays-trace.txt"),
        ("ndn-simple-with-pcap", "ndn-simple-trace.pcap"),
    ] {
        let Some(program) = example(&tree, name) else { return };
        let written = |script: &Script| fs::read(script.folder.path().join(file)).unwrap();
        let mut stock = in_tree(Script::plain(&program, ""), &tree);
        let Some(_) = stock.baseline() else { continue };
        for flag in ["--cs-report=r.json", "--cs-policy=lru"] {
            let mut script = in_tree(Script::preloaded(&program, flag), &tree);
            script.stdout();
            assert!(written(&stock).len() > 300 && written(&script) == written(&stock), "{name}");
        }
    }
}
