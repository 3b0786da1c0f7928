//! The values behind a part's results that are ours and no paper's.

use super::Recipes;
use crate::experiment::results::{Assumption, Part, plain};
use crate::model::parameter::Origin;
use crate::policy::Policy;
use crate::scenario::Builtin;

pub fn of(part: &Part, recipes: &Recipes) -> Vec<Assumption> {
    let mut found: Vec<(String, Vec<String>, String)> = Vec::new();
    let mut note = |name: String, value: String, meaning: &str| {
        let place = found.iter().position(|(known, ..)| *known == name).unwrap_or_else(|| {
            found.push((name, Vec::new(), meaning.into()));
            found.len() - 1
        });
        if !found[place].1.contains(&value) {
            found[place].1.push(value);
        }
    };
    for grid in &part.grids {
        let names = [Some(grid.scenario.as_str()), grid.setting["base"].as_str()];
        let builtins = names.into_iter().filter_map(|name| Builtin::find(name?).ok());
        let keys: Vec<_> = builtins.flat_map(|it| our_keys(it.text)).collect();
        for (key, meaning) in &keys {
            let varied = grid.cells.iter().filter_map(|cell| cell.at.get(key));
            for value in grid.setting.get(key).into_iter().chain(varied) {
                note(format!("{}: {key}", grid.scenario), plain(value), meaning);
            }
        }
    }
    let cells = part.grids.iter().flat_map(|grid| &grid.cells);
    for policy in cells.filter_map(|it| recipes.cells[&it.id].0.policy.parse::<Policy>().ok()) {
        for about in [&policy.scheme.about, &policy.replacement.about] {
            for it in about.parameters.iter().filter(|it| it.origin == Origin::Ours) {
                let value = format!("{} {}", policy.settings.value(it), it.unit);
                note(format!("{}: {}", about.name, it.name), value.trim().into(), it.summary);
            }
        }
    }
    let join = |(name, values, meaning): (_, Vec<String>, _)| Assumption {
        name,
        value: values.join(", "),
        meaning,
    };
    found.into_iter().map(join).collect()
}

/// The keys of a built-in scenario whose comment says that they are ours, wholly or in part.
fn our_keys(text: &str) -> Vec<(String, String)> {
    let (mut section, mut keys) = (String::new(), Vec::new());
    for line in text.lines() {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            section = format!("{name}.");
        } else if let Some((key, rest)) = line.split_once(" = ")
            && let Some((_, comment)) = rest.split_once("# ")
            && (comment.starts_with("ours") || comment.contains("ours is"))
        {
            let meaning = comment.strip_prefix("ours").unwrap_or(comment).trim_start_matches(": ");
            keys.push((format!("{section}{key}"), meaning.into()));
        }
    }
    keys
}
