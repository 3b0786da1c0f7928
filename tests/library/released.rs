//! What was compiled against release 0.2.0 works as it did then.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::plugins::{hosts, on_road};
use crate::support::compile::{compile, plugin, prefix};
use crate::support::{in_project, number, parse, skip, succeeded};

const FOLDER: &str = "tests/fixtures/plugins/released";

fn read(file: &str) -> String {
    fs::read_to_string(in_project(FOLDER).join(file)).unwrap()
}

/// From the released source, and the headers under `root`.
fn built(file: &str, root: &str) -> String {
    let include = format!("-I{}", in_project(root).join("include").display());
    let name = format!("released-{}-{}", file.replace('.', "-"), root.len());
    let flags = ["-shared", "-fPIC", &include];
    compile(&format!("{FOLDER}/{file}"), &name, flags).display().to_string()
}

#[test]
fn plugins_give_the_records_that_they_gave_whether_or_not_they_are_compiled_again() {
    let Some(host) = hosts().into_iter().find(|it| it.name == "ns3") else { return };
    for root in [FOLDER, ""] {
        let files = ["plugin.c", "plugin.cpp", "draws.c"].map(|file| built(file, root));
        let files = files.each_ref().map(String::as_str);
        let runs = parse(&on_road(&host, "popular,hub,draws", &files, "forwarding=learned"));
        assert_eq!(runs.len(), 3);
        for (run, line) in runs.iter().zip(read("records.jsonl").lines()) {
            let then: Value = serde_json::from_str(line).unwrap();
            if run["versions"]["ns3"] != then["versions"]["ns3"] {
                return skip("the released records are from another version of ns-3");
            }
            for (field, value) in then.as_object().unwrap().iter().filter(|it| it.0 != "versions") {
                assert_eq!(&run[field], value, "{field} of {}", run["policy"]);
            }
        }
    }
}

#[test]
fn programs_link_with_the_present_library_and_print_what_they_printed() {
    let (hub, lib) =
        (built("plugin.cpp", "tests/fixtures/plugins/released/."), prefix().join("lib"));
    let (include, lib) = (in_project(FOLDER).join("include"), lib.display());
    let flags = format!("-I{} -L{lib} -Wl,-rpath,{lib} -lroadcache", include.display());
    for (name, source, arguments) in [("store", "c", &[][..]), ("host", "cpp", &["hub", &hub])] {
        let source = format!("{FOLDER}/{name}.{source}");
        let program = compile(&source, &format!("released-{name}"), flags.split(' '));
        let printed = succeeded(&Command::new(program).args(arguments).output().unwrap());
        // A later release may list more policies.
        let lines: Vec<_> = printed.lines().collect();
        assert!(read(&format!("{name}.txt")).lines().all(|it| lines.contains(&it)), "{printed}");
    }
}

#[test]
fn a_rust_plugin_still_compiles_and_runs() {
    let file = plugin(&format!("{FOLDER}/plugin.rs"), "released-rust", &[]);
    let runs = parse(&on_road(&hosts()[0], "lce,unlike", &[&file], ""));
    let [all, some] = [0, 1].map(|run| number(&runs[run], "by_kind/vehicle/insertions"));
    assert!(0.0 < some && some < all, "{runs:?}");
}
