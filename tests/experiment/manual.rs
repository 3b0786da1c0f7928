//! Runs the commands that the README and the manual print, and follows their links.

use crate::support;
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::in_project;

/// These build or install, which `make test` and `tests/library` do for real, or they need an
/// ndnSIM tree, which `tests/ndnsim` covers.
const ELSEWHERE: [&str; 7] =
    ["make ", "cargo ", "waf ", "pip ", "ndnSIM/", "pkg-config", "scripts/"];

/// Every simulation is cut to two seconds, and is on host native unless it asks for another or for a
/// capture. A command marked `# slow` is given a folder that is locked, so it checks all its input
/// and then stops.
const PRELUDE: &str = r#"set -euo pipefail
roadcache() {
    case $1 in run | reproduce) set -- "$@" --set duration=2 --set warmup=0 ;; esac
    if [[ $1 =~ ^(run|reproduce|sweep)$ && ! $* =~ --host|--pcap|--script ]]; then
        set -- "$@" --host native
    fi
    "$BINARY" "$@"
}
slow() {
    local words=() before=
    for word in "$@"; do
        [[ $before != --out ]] || word=locked
        words+=("$word") && before=$word
    done
    { "${words[@]}" 2>&1 || true; } | tee /dev/stderr | grep -q "another roadcache command"
}
"#;

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<_> =
        docs.filter(|path| path.extension().is_some_and(|it| it == "md")).collect();
    pages.extend(["README.md", "CONTRIBUTING.md"].map(in_project));
    pages.sort();
    pages
}

/// A checkout as far as the commands see it, with the files that a reader is taken to have.
fn furnish(folder: &Path) -> Vec<&'static str> {
    let link = |name: &str, target: PathBuf| symlink(target, folder.join(name)).unwrap();
    ["include", "examples"].into_iter().for_each(|name| link(name, in_project(name)));
    link("my-trace.tcl", in_project("tests/fixtures/mobility/moves.tcl"));
    fs::write(folder.join("requests.txt"), "/a\n/b\n/a\n").unwrap();
    fs::create_dir(folder.join("locked")).unwrap();
    let porto = [("train.csv", "taxi-2013-07-01-excel.csv"), ("stcp.zip", "stcp-gtfs-2024-03.zip")];
    let is_absent = |(name, file): &(&str, &str)| {
        support::real_data(&format!("porto/{file}")).map(|it| link(name, it.into())).is_none()
    };
    porto.into_iter().filter(is_absent).map(|(name, _)| name).collect()
}

/// The page's commands, with each block that it says to save written to its file.
fn script_of(page: &str, absent: &[&str]) -> (String, usize) {
    let (mut script, mut commands) = (String::from(PRELUDE), 0);
    let pieces: Vec<&str> = page.split("```").collect();
    for [prose, block] in pieces.as_chunks::<2>().0 {
        let (language, body) = block.split_once('\n').unwrap();
        if let Some(name) =
            prose.trim_end().strip_suffix("`:").and_then(|it| it.rsplit_once("this as `"))
        {
            script += &format!("cat >{} <<'END'\n{body}END\n", name.1);
        }
        let body = body.replace("\\\n", " ").replace("target/release/roadcache", "roadcache");
        let is_possible = |line: &&str| !ELSEWHERE.iter().chain(absent).any(|it| line.contains(it));
        // The lines around one of cargo's need its result.
        if language == "sh" && !body.contains("cargo ") && !body.contains("pip ") {
            for line in body.lines().filter(is_possible) {
                script +=
                    &format!("{}{line}\n", if line.contains("# slow") { "slow " } else { "" });
                commands += 1;
            }
        }
    }
    (script, commands)
}

#[test]
fn the_manuals_commands_work() {
    let (folder, mut total) = (tempfile::tempdir().unwrap(), 0);
    let absent = furnish(folder.path());
    let lock = File::create(folder.path().join("locked/.lock")).unwrap();
    lock.lock().unwrap();
    for page in pages() {
        let (script, commands) = script_of(&fs::read_to_string(&page).unwrap(), &absent);
        let mut bash = Command::new("bash");
        bash.current_dir(&folder).env("BINARY", env!("CARGO_BIN_EXE_roadcache"));
        let output = bash
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
            .args(["-xc", &script])
            .output()
            .unwrap();
        assert!(output.status.success(), "{}: {}", page.display(), support::text(&output.stderr));
        total += commands;
    }
    assert!(total >= 25, "only {total} commands were found");
}

/// As GitHub makes it from a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|it| it.is_alphanumeric() || " -_".contains(*it));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_within_the_project_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines()
                    .filter_map(|it| it.strip_prefix('#'))
                    .any(|it| anchor(it.trim_start_matches('#')) == place)
            };
            assert!(place.is_empty() || has_heading(), "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_citation_names_this_version() {
    let citation = fs::read_to_string(in_project("CITATION.cff")).unwrap();
    assert!(citation.contains(&format!("\nversion: {}\n", env!("CARGO_PKG_VERSION"))));
}

#[test]
fn bash_completes_commands_and_their_options() {
    let script = support::succeeded(&support::roadcache("completions bash"));
    let complete = |words: &str| {
        let call = format!(
            "COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _roadcache roadcache \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        support::succeeded(
            &Command::new("bash").arg("-c").arg(format!("{script}\n{call}")).output().unwrap(),
        )
    };
    assert_eq!(complete("roadcache repr"), "reproduce\n");
    assert_eq!(complete("roadcache reproduce --q"), "--quick\n");
    assert_eq!(complete("roadcache wor"), "\n");
}
