//! Draws settings from the values that a paper leaves open.

use rand::Rng;
use serde::Deserialize;
use toml::{Table, Value};

use crate::model::random_stream;

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum Values {
    /// Equally likely. For keys tied as `"a,b"`, each is a list.
    OneOf(Vec<Value>),
    /// Uniform, or uniform in the logarithm.
    Span {
        from: f64,
        to: f64,
        #[serde(default)]
        log: bool,
    },
}

impl Values {
    fn at(&self, share: f64) -> Value {
        match *self {
            Self::OneOf(ref values) => values[(share * values.len() as f64) as usize].clone(),
            Self::Span { from, to, log } => {
                let value =
                    if log { from * (to / from).powf(share) } else { from + share * (to - from) };
                // Three digits read well, and hide the last digit of another machine's `powf`.
                format!("{value:.2e}").parse::<f64>().expect("a number").into()
            }
        }
    }
}

/// A `[vary]` entry that ties all keys of `open`, with `count` different settings or all that there
/// are. A key's draws depend on its name alone, so a larger count only adds settings.
pub fn draw(open: &Table, count: usize) -> (String, Value) {
    let read = |values: &Value| values.clone().try_into::<Values>().expect("valid open values");
    let mut keys: Vec<_> =
        open.iter().map(|(key, it)| (key, read(it), random_stream(0, key, 0))).collect();
    let mut settings: Vec<Value> = Vec::new();
    for _ in 0..100 * count {
        if settings.len() == count {
            break;
        }
        let mut setting = Vec::new();
        for (key, values, random) in &mut keys {
            match values.at(random.random()) {
                Value::Array(tied) if key.contains(',') => setting.extend(tied),
                value => setting.push(value),
            }
        }
        let setting = Value::Array(setting);
        if !settings.contains(&setting) {
            settings.push(setting);
        }
    }
    (Vec::from_iter(open.keys().map(String::as_str)).join(","), settings.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(open: &str, count: usize) -> Vec<Vec<f64>> {
        draw(&open.parse().unwrap(), count).1.try_into().unwrap()
    }

    #[test]
    fn draws_follow_their_laws_and_more_of_them_keep_the_first() {
        let open = "a = { from = 1, to = 100, log = true }\nb = { from = 1, to = 100 }\n'c,d' = [[1, 2], [3, 4]]";
        let many = settings(open, 400);
        assert_eq!(many[..10], settings(open, 10));
        // Half lie below the geometric mean and the plain one; 40 is four standard deviations.
        for (column, middle) in [(0, 10.0), (1, 50.5), (2, 2.0)] {
            assert!(many.iter().filter(|it| it[column] < middle).count().abs_diff(200) < 40);
        }
        assert!(many.iter().all(|it| it[3] == it[2] + 1.0));
    }

    #[test]
    fn a_small_space_gives_each_setting_once() {
        assert_eq!(settings("a = [1, 2]\nb = [1, 2, 3]", 100).len(), 6);
    }
}
