//! Decides whether a command's runs may join those that a folder holds.

use super::{Grid, Manifest, Part, plain};

/// Earlier versions whose runs this one would repeat, given the same motion. A change that moves a
/// scenario's results empties the list, unless a new parameter gives those runs new names.
const SAME_RESULTS: [&str; 3] = ["0.2.0", "0.2.1", "0.3.0"];

/// In 0.2 an RSU took `radio.link = "shorter"` for its own range.
fn links_shorter(grid: &Grid) -> bool {
    let links = grid
        .cells
        .iter()
        .map(|cell| cell.at.get("radio.link"))
        .chain([grid.setting.get("radio.link")]);
    links.flatten().any(|link| link == "shorter")
}

/// The error says how they differ.
pub fn merge(mut held: Manifest, asked: Manifest) -> Result<Manifest, String> {
    let has_shorter = held.parts.iter().flat_map(Part::all_grids).any(links_shorter);
    let is_repeatable =
        |old: &str| SAME_RESULTS.contains(&old) && !(has_shorter && old.starts_with("0.2."));
    for (program, version) in &asked.versions {
        let old = held.versions.insert(program.clone(), version.clone());
        let is_alike =
            |old: &String| old == version || (program == "roadcache" && is_repeatable(old));
        if let Some(old) = old.filter(|old| !is_alike(old)) {
            return Err(format!("its runs are by {program} {old}, and this is {version}"));
        }
    }
    for build in asked.builds {
        if !held.builds.contains(&build) {
            held.builds.push(build);
        }
    }
    for part in asked.parts {
        let clashes = |old: &&Part| old.name != part.name && !(old.is_paper() && part.is_paper());
        if let Some(old) = held.parts.iter().find(clashes) {
            return Err(format!("it holds the results of `{}`", old.command));
        }
        for old in held.parts.iter().filter(|old| paper_of(old) == paper_of(&part)) {
            for grid in &part.grids {
                old.grid(&grid.name).map_or(Ok(()), |old| compare(old, grid))?;
            }
        }
        match held.parts.iter_mut().find(|old| old.name == part.name) {
            Some(old) => *old = part,
            None => held.parts.push(part),
        }
    }
    for (cell, motion) in asked.motions {
        if held.motions.insert(cell, motion.clone()).is_some_and(|old| old != motion) {
            return Err(
                "its vehicles moved differently: SUMO, or a file that it reads, has changed".into(),
            );
        }
    }
    Ok(held)
}

/// `--figure` and `--headline` add to a part's name, and choose among the same grids.
fn paper_of(part: &Part) -> (Option<&str>, bool) {
    let mut words = part.name.split('-');
    (words.next(), words.next() == Some("calibrated"))
}

/// Seeds, policies and varied values may come and go, since each run's name tells it from others.
fn compare(old: &Grid, new: &Grid) -> Result<(), String> {
    // First, since a script and a scenario, or two hosts, differ in much else as well.
    let first = ["base", "host"].into_iter().filter_map(|key| new.setting.get_key_value(key));
    for (key, value) in first.chain(&new.setting) {
        if let Some(held) = old.setting.get(key).filter(|held| *held != value) {
            return Err(format!("its runs have {key} = {}, not {}", plain(held), plain(value)));
        }
    }
    let is_new = |key: &&String| {
        let varied =
            |grid: &Grid| grid.axes.iter().flatten().any(|it| it == key.trim_start_matches('-'));
        let is_in = |grid: &Grid| grid.setting.contains_key(*key) || varied(grid);
        (key.starts_with("types.") || key.starts_with("--")) && is_in(old) != is_in(new)
    };
    if let Some(key) = old.setting.keys().chain(new.setting.keys()).find(is_new) {
        return Err(format!("its runs differ from these in having {key} or not"));
    }
    Ok(())
}
