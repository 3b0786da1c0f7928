//! Imports in `src/` point one way: between its folders, and among the members of each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

type Graph = BTreeMap<String, BTreeSet<String>>;

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The modules in a folder, by name.
fn members(folder: &Path) -> BTreeMap<String, PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_module =
        |it: &PathBuf| it.join("mod.rs").exists() || it.extension() == Some("rs".as_ref());
    let named =
        paths.filter(is_module).map(|it| (it.file_stem().unwrap().display().to_string(), it));
    named.filter(|(name, _)| name != "mod" && name != "lib").collect()
}

/// Without comments and unit tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn all_code(module: &Path) -> String {
    match module.is_dir() {
        true => members(module)
            .values()
            .fold(code(&module.join("mod.rs")), |all, it| all + &all_code(it)),
        false => code(module),
    }
}

fn word(text: &str) -> String {
    text.trim_start().chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect()
}

/// The names that follow `prefix`, alone or in braces.
fn names_after(code: &str, prefix: &str) -> BTreeSet<String> {
    let names = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(word).collect(),
        None => vec![word(rest)],
    });
    names.collect()
}

/// What is left when every module that imports none of the rest has gone, again and again.
fn circles(mut graph: Graph) -> Graph {
    loop {
        let left: BTreeSet<String> = graph.keys().cloned().collect();
        let used: BTreeSet<String> = graph.values().flatten().cloned().collect();
        graph.iter_mut().for_each(|(name, uses)| uses.retain(|it| it != name && left.contains(it)));
        graph.retain(|name, uses| !uses.is_empty() && used.contains(name));
        if graph.len() == left.len() {
            return graph;
        }
    }
}

#[test]
fn each_folder_imports_what_its_opening_says_and_none_in_a_circle() {
    let (folders, mut allowed) = (members(&src()), Graph::new());
    assert!(folders.len() >= 10 && folders.values().all(|it| it.is_dir()), "{folders:?}");
    for (name, folder) in &folders {
        let text = fs::read_to_string(folder.join("mod.rs")).unwrap();
        let (_, rest) =
            text.split_once(" Imports: ").unwrap_or_else(|| panic!("{name} lists no imports"));
        let listed = rest.split('.').next().unwrap().split('`').skip(1).step_by(2);
        allowed.insert(name.clone(), listed.map(String::from).collect());
        for used in names_after(&all_code(folder), "crate::") {
            assert!(used == *name || allowed[name].contains(&used), "{name} imports {used}");
        }
    }
    assert_eq!(circles(allowed), Graph::new());
}

fn find_circles(folder: &Path, path: &str, found: &mut BTreeMap<String, Graph>) {
    let (members, opening) = (members(folder), code(&folder.join("mod.rs")));
    let owner = |name: String| {
        let exports =
            |member: &&String| names_after(&opening, &format!("use {member}::")).contains(&name);
        members.keys().find(exports).cloned().unwrap_or(name.clone())
    };
    let mut graph = Graph::new();
    for (name, member) in &members {
        let own = if member.is_dir() { member.join("mod.rs") } else { member.clone() };
        let mut names = names_after(&code(&own), "super::");
        names.extend(names_after(&all_code(member), &format!("{path}::")));
        graph.insert(name.clone(), names.into_iter().map(owner).collect());
        if member.is_dir() {
            find_circles(member, &format!("{path}::{name}"), found);
        }
    }
    found.extend(Some((path.into(), circles(graph))).filter(|(_, it)| !it.is_empty()));
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let mut found = BTreeMap::new();
    for (name, folder) in members(&src()) {
        find_circles(&folder, &format!("crate::{name}"), &mut found);
    }
    assert_eq!(found, BTreeMap::new());
}

#[test]
fn a_circle_is_found() {
    let graph = [("a", "b"), ("b", "c"), ("c", "b"), ("d", "d")];
    let graph = graph.map(|(from, to)| (from.to_owned(), BTreeSet::from([to.to_owned()])));
    assert_eq!(Vec::from_iter(circles(graph.into()).into_keys()), ["b", "c"]);
}
