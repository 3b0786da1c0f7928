//! The installed C library, as C and C++ programs use it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::compile::{compile, example, fixture, prefix, scratch};
use crate::support::{in_project, succeeded, text};

fn pkg_config(arguments: &str) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    command.env("PKG_CONFIG_PATH", prefix().join("lib/pkgconfig"));
    let output = command.args(arguments.split(' ')).arg("roadcache").output().unwrap();
    succeeded(&output).split_whitespace().map(String::from).collect()
}

/// With the shared library, under AddressSanitizer, which also reports leaks.
fn sanitised(source: &str) -> PathBuf {
    let mut flags = pkg_config("--cflags --libs");
    flags.push(format!("-Wl,-rpath,{}", prefix().join("lib").display()));
    flags.push(format!("-DEXPECTED_VERSION=\"{}\"", env!("CARGO_PKG_VERSION")));
    let checks = "-g -fsanitize=address,undefined -fno-sanitize-recover=all -pthread -lm";
    flags.extend(checks.split(' ').map(String::from));
    compile(source, &source.replace(['/', '.'], "-"), flags)
}

fn output(program: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    command.env_remove("LD_LIBRARY_PATH").env("ASAN_OPTIONS", "detect_leaks=1");
    // A backtrace leaves its tables on the heap.
    succeeded(&command.env("RUST_BACKTRACE", "0").args(arguments).output().unwrap())
}

/// Lines of a word and a number.
fn table(output: &str) -> BTreeMap<String, f64> {
    let rows = output.lines().map(|line| line.split_once(' ').unwrap());
    rows.map(|(word, number)| (word.into(), number.trim().parse().unwrap())).collect()
}

fn assert_passes(source: &str, arguments: &[&str]) {
    let verdict = output(&sanitised(source), arguments);
    assert!(verdict.ends_with(" checks, 0 failed\n") && !verdict.starts_with('0'), "{verdict}");
}

/// The functions that the header declares, with their parameters.
fn declared() -> Vec<(String, String)> {
    let header = fs::read_to_string(in_project("include/roadcache.h")).unwrap();
    let body = header.split_once("extern \"C\" {").unwrap().1.split_once("}  // extern").unwrap().0;
    let code: String = body.lines().filter(|line| !line.starts_with(['/', '#'])).collect();
    let declarations = code.split(';').filter_map(|declaration| declaration.split_once('('));
    declarations
        .map(|(start, rest)| (start.rsplit([' ', '*']).next().unwrap().into(), rest.into()))
        .collect()
}

#[test]
fn each_misuse_gives_a_status_and_no_leak() {
    assert_passes("tests/library/misuse.c", &[]);
}

#[test]
fn that_program_passes_null_for_every_required_pointer() {
    let program = fs::read_to_string(in_project("tests/library/misuse.c")).unwrap();
    let program: String = program.split_whitespace().collect();
    let optional = ["outcome", "erased"];
    let mut pointers = 0;
    for (function, parameters) in declared() {
        for (_, name) in parameters.split([',', ')']).filter_map(|it| it.rsplit_once('*')) {
            let call = match function.ends_with("_free") {
                true => format!("{function}(NULL)"),
                false => format!("IS_NULL(\"{name}\",{function}("),
            };
            // The two functions that take a Data share their cases.
            assert!(
                program.contains(&call) || optional.contains(&name) || name == "data",
                "{call}"
            );
            pointers += 1;
        }
    }
    assert!(pointers > 70, "{pointers}");
}

#[test]
fn a_plugins_fault_or_panic_gives_a_status_and_no_leak() {
    assert_passes("tests/library/faults.c", &[&fixture("panicky.rs")]);
}

#[test]
fn the_wrapper_gives_the_worked_values() {
    assert_passes("tests/library/values.cpp", &[]);
}

#[test]
fn the_shared_library_exports_the_header_and_needs_no_ns3() {
    let library = prefix().join("lib/libroadcache.so");
    let tool = |name, flags: &[&str]| {
        succeeded(&Command::new(name).args(flags).arg(&library).output().unwrap())
    };
    let mut exported: Vec<String> = tool("nm", &["-D", "--defined-only"])
        .lines()
        .map(|line| line.rsplit(' ').next().unwrap().into())
        .collect();
    let mut declared: Vec<String> = declared().into_iter().map(|(name, _)| name).collect();
    exported.sort();
    declared.sort();
    assert_eq!(exported, declared);
    let needs = tool("readelf", &["-d"]);
    assert!(
        needs.contains("[libroadcache.so.1]")
            && !needs.contains("ns3")
            && !needs.contains("stdc++"),
        "{needs}"
    );
    assert_eq!(pkg_config("--modversion"), [env!("CARGO_PKG_VERSION")]);
}

/// A program compiled against any released header must go on working, so a line of
/// `tests/library/layout.txt` is never changed or removed.
#[test]
fn what_was_released_keeps_its_layout() {
    let released = fs::read_to_string(in_project("tests/library/layout.txt")).unwrap();
    let lines = released.lines().filter(|line| !line.starts_with('#'));
    let checks: String = lines.map(|line| format!("_Static_assert({line}, \"\");\n")).collect();
    let source = scratch().join("layout.c");
    fs::write(&source, format!("#include <roadcache.h>\n{checks}")).unwrap();
    if cfg!(target_pointer_width = "64") {
        let flags = [pkg_config("--cflags"), vec!["-std=c11".into(), "-c".into()]].concat();
        compile(source.to_str().unwrap(), "layout.o", flags);
    }
}

/// Che's approximation of LRU's hit ratio under independent requests.
fn che(contents: u32, exponent: f64, capacity: f64) -> f64 {
    let weights: Vec<f64> = (1..=contents).map(|rank| f64::from(rank).powf(-exponent)).collect();
    let held = |time: f64| weights.iter().map(move |weight| (weight, 1.0 - (-weight * time).exp()));
    let (mut low, mut high) = (0.0, 1e6);
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        *(if held(middle).map(|it| it.1).sum::<f64>() < capacity { &mut low } else { &mut high }) =
            middle;
    }
    held(low).map(|(weight, chance)| weight * chance).sum::<f64>() / weights.iter().sum::<f64>()
}

#[test]
fn the_store_example_linked_statically_agrees_with_che() {
    let mut flags = pkg_config("--cflags --libs --static");
    flags
        .iter_mut()
        .filter(|flag| *flag == "-lroadcache")
        .for_each(|flag| *flag = "-l:libroadcache.a".into());
    let ratios = table(&output(&compile("examples/store.c", "store", flags), &[]));
    assert_eq!(ratios.len(), roadcache::cache::replacement::REGISTRY.len());
    assert!((ratios["lru"] - che(10_000, 0.8, 100.0)).abs() < 0.004, "{ratios:?}");
}

#[test]
fn the_host_example_runs_every_scheme_and_each_example_plugin() {
    let host = sanitised("examples/host.cpp");
    let cscoc = table(&output(&host, &[]));
    // Twelve cars ask twice a second for 29 s, in platoons that are 30 m long and 70 m apart.
    assert_eq!((cscoc["requests"], cscoc["clusters"]), (696.0, 3.0));
    // A car also keeps what is sent to the three others of its platoon.
    let [lce, nearby] =
        [&["lce"][..], &["nearby", &example("nearby.cpp")]].map(|it| table(&output(&host, it)));
    assert!(
        nearby["satisfied"] == 696.0 && nearby["insertions"] > 2.0 * lce["insertions"],
        "{nearby:?} {lce:?}"
    );
    let built_in = roadcache::scheme::REGISTRY.iter().map(|it| vec![it.about.name.to_owned()]);
    let plugins = [("popular", "plugin.c"), ("hub", "plugin.cpp"), ("unlike", "plugin.rs")];
    for arguments in built_in.chain(plugins.map(|(name, file)| vec![name.into(), example(file)])) {
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let counts = table(&output(&host, &arguments));
        assert_eq!(counts["satisfied"], 696.0, "{arguments:?}");
        assert_eq!(counts["from_cache"] > 0.0, arguments[0] != "none", "{arguments:?}");
    }
}

#[test]
fn cmake_finds_the_package_and_builds_the_examples() {
    let build = scratch().join("cmake");
    let cmake = |arguments: &[&std::ffi::OsStr]| {
        let output =
            Command::new("cmake").env("CMAKE_PREFIX_PATH", prefix()).args(arguments).output();
        let output = output.expect("cmake, which `make test` installs");
        assert!(output.status.success(), "{}{}", text(&output.stdout), text(&output.stderr));
    };
    cmake(&["-S".as_ref(), in_project("examples").as_ref(), "-B".as_ref(), build.as_ref()]);
    cmake(&["--build".as_ref(), build.as_ref()]);
    assert!(table(&output(&build.join("store"), &[]))["lru"] > 0.1);
    for name in ["popular", "hub"] {
        let plugin = build.join(format!("lib{name}.so"));
        assert_eq!(
            table(&output(&build.join("host"), &[name, plugin.to_str().unwrap()]))["satisfied"],
            696.0
        );
    }
}
