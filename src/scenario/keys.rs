//! The values that each scenario key takes. Which keys a scenario has is up to its built-in file.

use toml::Value;

use crate::model::parameter::Domain;

const LONGEST_S: f64 = 1e7;
const SECONDS: Rule = Rule::Plain(Domain::Real(0.0, LONGEST_S));
const METRES: Rule = Rule::Plain(Domain::Real(1.0, 1e6));
const SPEED: Rule = Rule::Plain(Domain::Real(0.1, 200.0));
const PACKETS: Rule = Rule::Plain(Domain::Whole(0, 10_000_000));
const NODES: Rule = Rule::Plain(Domain::Whole(0, 20_000));
const SOME_NODES: Rule = Rule::Plain(Domain::Whole(1, 20_000));
const SHARE: Domain = Domain::Real(0.0, 1.0);

#[derive(Clone, Copy)]
pub enum Rule {
    Plain(Domain),
    /// A value of the domain, or this word.
    Or(Domain, &'static str),
    OneOf(&'static [f64]),
    List(usize, Domain),
    Flag,
    Text,
    /// Relative to the scenario file that gives it.
    Path,
}

const fn words(words: &'static [&'static str]) -> Rule {
    Rule::Plain(Domain::Word(words))
}

const fn real(min: f64, max: f64) -> Rule {
    Rule::Plain(Domain::Real(min, max))
}

const fn whole(min: u32, max: u32) -> Rule {
    Rule::Plain(Domain::Whole(min, max))
}

fn reads_trace(base: &str) -> bool {
    matches!(base, "trace" | "city")
}

/// The rule for `key` in a scenario built on `base`.
pub fn rule(base: &str, key: &str) -> Option<Rule> {
    if let Some((name, field)) = key.strip_prefix("types.").and_then(|rest| rest.split_once('.')) {
        let is_component = (1..=64).contains(&name.len())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        return match field {
            "weight" if is_component => Some(real(0.0, 1e6)),
            "freshness" if is_component => Some(SECONDS),
            _ => None,
        };
    }
    Some(match key {
        "duration" if base == "trace" => Rule::Or(Domain::Real(0.001, LONGEST_S), "trace"),
        "duration" => real(0.001, LONGEST_S),
        "warmup" | "demand.freshness" | "demand.drift" => SECONDS,
        "forwarding" => words(&["routed", "learned", "spray"]),
        "mobility.vehicles" if reads_trace(base) => Rule::Or(Domain::Whole(1, 1_000_000), "all"),
        "mobility.silence" => Rule::Or(Domain::Real(0.001, LONGEST_S), "auto"),
        "mobility.vehicles" | "mobility.sources" => SOME_NODES,
        "mobility.taxi_count" | "mobility.bus_count" | "mobility.commuter_count" => NODES,
        "mobility.width" | "mobility.height" => real(500.0, 1e5),
        "mobility.earlier_days" => whole(0, 100),
        "mobility.length" | "mobility.side" | "rsu.spacing" => METRES,
        "mobility.lanes" => whole(1, 32),
        "mobility.roads" => whole(2, 50),
        "mobility.min_speed" | "mobility.max_speed" => SPEED,
        "mobility.file" | "mobility.taxis" | "mobility.gtfs" | "rsu.sites" => Rule::Path,
        "mobility.date" | "mobility.start" | "mobility.area" | "mobility.columns" => Rule::Text,
        "mobility.generated" | "cache.relays_answer" | "cache.repositories" => Rule::Flag,
        // Each pair of the city's RSUs has a wire.
        "rsu.count" if base == "city" => whole(1, 200),
        "rsu.count" => whole(1, 2000),
        "rsu.layout" => words(&["rows", "random"]),
        "rsu.routers" => whole(1, 100),
        "radio.vehicle_range" | "radio.rsu_range" | "radio.taxi_range" => METRES,
        "radio.link" => words(&["longer", "sender", "shorter"]),
        "radio.rate" => Rule::OneOf(&[3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0]),
        "radio.taxi_rate" => Rule::OneOf(&[6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0]),
        "radio.loss" => words(&["range", "log-distance", "nakagami"]),
        "radio.model" => words(&["exact", "fast", "fastest", "stock"]),
        "radio.beacon_interval" => real(0.01, 1000.0),
        "wire.rate" => real(0.001, 1e6),
        "wire.delay" => real(0.0, 100.0),
        "cache.vehicle" | "cache.router" => PACKETS,
        "cache.rsu" => Rule::Or(Domain::Whole(0, 10_000_000), "vehicle"),
        "demand.contents" => whole(1, 10_000_000),
        "demand.file" => Rule::Path,
        "demand.regions" => whole(1, 10_000),
        "demand.locality" => Rule::Plain(SHARE),
        "demand.replicas" => whole(1, 1000),
        "demand.zipf" => real(0.0, 10.0),
        "demand.zipf_shift" => real(0.0, 1e6),
        "demand.rate" => real(0.0, 10_000.0),
        "demand.arrivals" => words(&["poisson", "regular"]),
        "demand.segments" => whole(1, 10_000),
        // With its name and header, a Data must fit 802.11's largest frame.
        "demand.payload" => whole(0, 2000),
        "demand.categories" => whole(0, 1000),
        "demand.lifetime" => real(0.001, 3600.0),
        "demand.tries" => whole(1, 100),
        "privacy.refusal_rates" => Rule::List(4, SHARE),
        "privacy.refusal" => words(&["no-cache", "drop"]),
        _ => return None,
    })
}

/// What a record means by leaving out `key`, for the keys that release 0.2.0 lacks.
pub fn implied(base: &str, key: &str) -> Option<Value> {
    Some(match key {
        "demand.file" => "".into(),
        "demand.drift" | "demand.locality" => 0.into(),
        "demand.regions" => 1.into(),
        "rsu.layout" if base == "city" => "rows".into(),
        _ if !reads_trace(base) => return None,
        "rsu.sites" | "mobility.columns" | "mobility.area" => "".into(),
        "mobility.date" | "mobility.start" => "".into(),
        "mobility.vehicles" => "all".into(),
        "mobility.silence" => "auto".into(),
        _ => return None,
    })
}

impl Rule {
    /// The value in one spelling, so that `80`, `80.0` and `"80"` make the same record.
    pub fn check(self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Or(_, word), Value::String(text)) if text.eq_ignore_ascii_case(word) => {
                Some(word.into())
            }
            (Self::Plain(domain) | Self::Or(domain, _), _) => in_domain(domain, value),
            (Self::OneOf(numbers), _) => {
                numbers.iter().find_map(|number| in_domain(Domain::Real(*number, *number), value))
            }
            (Self::List(length, domain), Value::Array(items)) if items.len() == length => items
                .iter()
                .map(|it| in_domain(domain, it))
                .collect::<Option<Vec<_>>>()
                .map(Value::Array),
            (Self::Flag, Value::Boolean(_)) | (Self::Text | Self::Path, Value::String(_)) => {
                Some(value.clone())
            }
            (Self::Text, Value::Datetime(moment)) => Some(moment.to_string().into()),
            _ => None,
        }
    }

    pub fn expected(self) -> String {
        match self {
            Self::Plain(domain) => domain.to_string(),
            Self::Or(domain, word) => format!("{domain}, or \"{word}\""),
            Self::OneOf(numbers) => {
                format!(
                    "one of {}",
                    numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(", ")
                )
            }
            Self::List(length, domain) => format!("a list of {length}, each {domain}"),
            Self::Flag => "true or false".into(),
            Self::Text => "a text".into(),
            Self::Path => "a file's path".into(),
        }
    }
}

fn in_domain(domain: Domain, value: &Value) -> Option<Value> {
    use crate::model::parameter::Value::{Number, Word};
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_lowercase);
    Some(match domain.parse(&text)? {
        Number(number) if number.fract() == 0.0 => (number as i64).into(),
        Number(number) => number.into(),
        Word(word) => word.into(),
    })
}
