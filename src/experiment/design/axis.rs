//! The keys that a grid varies, and their values.

use std::collections::BTreeSet;

use toml::{Table, Value};

use crate::scenario::flatten;

/// Keys that change together. Most axes have one.
pub struct Axis {
    /// As the file has it.
    pub name: String,
    pub keys: Vec<String>,
    /// Each step has a value for each key.
    pub steps: Vec<Vec<Value>>,
}

/// Reads a `[vary]` table, in which `"a,b" = [[1, 2], [3, 4]]` ties two keys.
pub fn axes(vary: &Table) -> Result<Vec<Axis>, String> {
    let mut axes: Vec<Axis> = Vec::new();
    let mut seen = BTreeSet::new();
    for (name, values) in flatten(vary.clone()) {
        let keys: Vec<String> = name.split(',').map(|key| key.trim().to_owned()).collect();
        for key in &keys {
            if !seen.insert(key.clone()) {
                return Err(format!("`{key}` is varied twice"));
            }
        }
        let Some(values) = values.as_array().filter(|values| !values.is_empty()) else {
            return Err(format!(
                "in [vary], `{name}` must be a list of one value or more, not {values}"
            ));
        };
        let step = |value: &Value| match value.as_array() {
            _ if keys.len() == 1 => Ok(vec![value.clone()]),
            Some(values) if values.len() == keys.len() => Ok(values.clone()),
            _ => {
                Err(format!("each value of `{name}` must be a list of {}, not {value}", keys.len()))
            }
        };
        let steps = values.iter().map(step).collect::<Result<_, _>>()?;
        axes.push(Axis { name, keys, steps });
    }
    Ok(axes)
}

pub fn count(axes: &[Axis]) -> u64 {
    axes.iter().fold(1, |count, axis| count.saturating_mul(axis.steps.len() as u64))
}

/// Every choice of a step from each axis, with the last axis changing fastest.
pub fn points(axes: &[Axis]) -> Vec<Vec<(&str, &Value)>> {
    let mut points = vec![Vec::new()];
    for Axis { keys, steps, .. } in axes {
        let mut longer = Vec::new();
        for point in &points {
            for step in steps {
                let added = keys.iter().map(String::as_str).zip(step);
                longer.push(point.iter().copied().chain(added).collect());
            }
        }
        points = longer;
    }
    points
}
