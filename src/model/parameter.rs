//! The parameters that schemes and replacement policies declare, and their checked values.

use std::fmt;

/// Who chose a default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Paper,
    Ours,
    Plugin,
}

/// The values that a parameter takes. Bounds are inclusive.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    Real(f64, f64),
    Whole(u32, u32),
    Word(&'static [&'static str]),
    RealOrWord(f64, f64, &'static [&'static str]),
    /// The ways to read a passage of a paper. See [`Parameter::reading`].
    Reading(&'static [&'static str]),
}

/// One `key=value` of a policy's text.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Unique among the parameters of any scheme and replacement that can be combined.
    pub name: &'static str,
    pub default: Value,
    pub domain: Domain,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub origin: Origin,
    pub summary: &'static str,
}

impl Parameter {
    pub const fn number(name: &'static str, default: f64, domain: Domain, origin: Origin) -> Self {
        Self { name, default: Value::Number(default), domain, unit: "", origin, summary: "" }
    }

    pub const fn real(name: &'static str, default: f64, range: (f64, f64), origin: Origin) -> Self {
        Self::number(name, default, Domain::Real(range.0, range.1), origin)
    }

    /// A choice among readings of a paper, of which the first is the default. A resolved policy
    /// names only the others, so adding such a parameter changes no run's id.
    pub const fn reading(name: &'static str, words: &'static [&'static str]) -> Self {
        let (default, domain) = (Value::Word(words[0]), Domain::Reading(words));
        Self { name, default, domain, unit: "", origin: Origin::Ours, summary: "" }
    }

    #[must_use]
    pub const fn described(self, unit: &'static str, summary: &'static str) -> Self {
        Self { unit, summary, ..self }
    }
}

/// What `list` and the policy parser know of a scheme or a replacement policy.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub name: &'static str,
    pub summary: &'static str,
    /// Empty for folklore such as FIFO.
    pub citation: &'static str,
    pub parameters: &'static [Parameter],
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Word(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
        }
    }
}

impl Domain {
    /// The value that `text` spells, if it lies in this domain.
    pub fn parse(self, text: &str) -> Option<Value> {
        let number = |min: f64, max: f64| {
            text.parse().ok().filter(|n: &f64| n.is_finite() && (min..=max).contains(n))
        };
        let word = |words: &[&'static str]| words.iter().copied().find(|word| *word == text);
        match self {
            Self::Real(min, max) => number(min, max).map(Value::Number),
            Self::Whole(min, max) => {
                number(min.into(), max.into()).filter(|n: &f64| n.fract() == 0.0).map(Value::Number)
            }
            Self::Word(words) | Self::Reading(words) => word(words).map(Value::Word),
            Self::RealOrWord(min, max, words) => {
                number(min, max).map(Value::Number).or(word(words).map(Value::Word))
            }
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real(min, max) => write!(f, "a number from {min} to {max}"),
            Self::Whole(min, max) => write!(f, "a whole number from {min} to {max}"),
            Self::Word(words) | Self::Reading(words) => write!(f, "one of {}", words.join(", ")),
            Self::RealOrWord(min, max, words) => {
                write!(f, "a number from {min} to {max}, or one of {}", words.join(", "))
            }
        }
    }
}

/// The values that a user gave. Any other parameter reads as its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The names of the policy's two parts, for a `build` that serves many registrations.
    pub scheme: &'static str,
    pub replacement: &'static str,
    given: Vec<(&'static str, Value)>,
}

impl Settings {
    pub const NONE: Self = Self { scheme: "", replacement: "", given: Vec::new() };

    pub fn of(scheme: &About, replacement: &About) -> Self {
        Self { scheme: scheme.name, replacement: replacement.name, given: Vec::new() }
    }

    #[must_use]
    pub fn with(mut self, parameter: &Parameter, value: Value) -> Self {
        self.given.retain(|(name, _)| *name != parameter.name);
        self.given.push((parameter.name, value));
        self
    }

    pub fn given(&self, parameter: &Parameter) -> Option<Value> {
        self.given.iter().find(|(name, _)| *name == parameter.name).map(|(_, value)| *value)
    }

    pub fn value(&self, parameter: &Parameter) -> Value {
        self.given(parameter).unwrap_or(parameter.default)
    }

    /// Whether the value is this word.
    pub fn is(&self, parameter: &Parameter, word: &'static str) -> bool {
        self.value(parameter) == Value::Word(word)
    }

    /// The value of a `Real` or `Whole` parameter.
    pub fn number(&self, parameter: &Parameter) -> f64 {
        match self.value(parameter) {
            Value::Number(number) => number,
            Value::Word(_) => unreachable!("`{}` is not declared as a number", parameter.name),
        }
    }

    /// The value of a parameter in seconds.
    pub fn time(&self, parameter: &Parameter) -> super::Time {
        super::Time::from_secs_f64(self.number(parameter))
    }
}
