//! A policy's text, `SCHEME[+REPLACEMENT][:key=value]...`, checked against the registries.

use std::fmt;
use std::str::FromStr;

use super::registry::{self, Plugin};
use crate::cache::replacement;
use crate::model::parameter::{Domain, Parameter, Settings, Value};
use crate::model::{Time, unknown_name};
use crate::scheme;

/// A scheme, a replacement policy, and the values of their parameters.
#[derive(Clone, Debug)]
pub struct Policy {
    pub scheme: &'static scheme::Registration,
    pub replacement: &'static replacement::Registration,
    pub settings: Settings,
    text: String,
}

#[derive(Debug, thiserror::Error)]
#[error("policy `{text}`: {cause}")]
pub struct PolicyError {
    text: String,
    cause: String,
}

impl From<PolicyError> for crate::model::Error {
    fn from(error: PolicyError) -> Self {
        Self::BadPolicy(error.to_string())
    }
}

impl Policy {
    /// The scheme's parameters, then the replacement's.
    pub fn parameters(&self) -> impl Iterator<Item = &'static Parameter> + use<> {
        self.scheme.about.parameters.iter().chain(self.replacement.about.parameters)
    }

    /// The files that the scheme and the replacement come from. Empty where both are built in.
    pub fn plugins(&self) -> Vec<Plugin> {
        Self::plugins_of(std::slice::from_ref(self))
    }

    /// The same for several policies, with each file once.
    pub fn plugins_of(policies: &[Self]) -> Vec<Plugin> {
        let names =
            policies.iter().flat_map(|it| [it.scheme.about.name, it.replacement.about.name]);
        let mut plugins = Vec::new();
        for plugin in names.filter_map(registry::plugin_of) {
            if !plugins.contains(&plugin) {
                plugins.push(plugin);
            }
        }
        plugins
    }

    /// The chance that a missed name is offered to a lone store. It is `None` for every scheme but
    /// `none`, `lce` and `prob`, since the others decide from the network around the store.
    pub fn replay_admission(&self) -> Option<f64> {
        scheme::fixed_admission(self.scheme, &self.settings)
    }

    /// The values of the scheme's parameters, with NaN for a word.
    pub fn scheme_values(&self) -> Vec<f64> {
        let number = |it| match self.settings.value(it) {
            Value::Number(number) => number,
            Value::Word(_) => f64::NAN,
        };
        self.scheme.about.parameters.iter().map(number).collect()
    }

    /// For how long what a producer publishes is safe from eviction. With [`Time::MAX`] it keeps a
    /// repository instead.
    pub fn protects_own(&self) -> Time {
        (self.scheme.protect_own)(&self.settings, &self.scheme_values())
    }

    /// Whether the radios must catch frames that are sent to other nodes.
    pub fn overhears(&self) -> bool {
        self.scheme.abilities.overhears
    }

    /// The text with nothing left to a default, such as `prob+lru:p=0.5`, except the default
    /// [readings](Parameter::reading). A run's id is a digest of it, so it must never change.
    pub fn resolved(&self) -> String {
        let names = format!("{}+{}", self.scheme.about.name, self.replacement.about.name);
        let is_spelt = |it: &&Parameter| {
            !matches!(it.domain, Domain::Reading(_)) || self.settings.value(it) != it.default
        };
        self.parameters().filter(is_spelt).fold(names, |text, parameter| {
            format!("{text}:{}={}", parameter.name, self.settings.value(parameter))
        })
    }

    fn parse(text: &str) -> Result<Self, String> {
        let mut parts = text.split(':').map(str::trim);
        let (scheme, replacement) = parse_names(parts.next().unwrap_or_default())?;
        let text = text.split_whitespace().collect();
        let settings = Settings::of(&scheme.about, &replacement.about);
        let is_shared =
            |ours: &&Parameter| replacement.about.parameters.iter().any(|it| it.name == ours.name);
        if let Some(Parameter { name, .. }) = scheme.about.parameters.iter().find(is_shared) {
            return Err(format!("the scheme and the replacement both have a parameter `{name}`"));
        }
        let mut policy = Self { scheme, replacement, settings, text };
        for assignment in parts {
            policy.assign(assignment)?;
        }
        (scheme.check)(&policy.settings)?;
        Ok(policy)
    }

    fn assign(&mut self, assignment: &str) -> Result<(), String> {
        let (key, value) = assignment
            .split_once('=')
            .ok_or_else(|| format!("expected key=value after `:`, not `{assignment}`"))?;
        let (key, value) = (key.trim(), value.trim());
        let parameter = self
            .parameters()
            .find(|parameter| parameter.name == key)
            .ok_or_else(|| unknown_name("parameter", key, self.parameters().map(|p| p.name)))?;
        if self.settings.given(parameter).is_some() {
            return Err(format!("`{key}` is given twice"));
        }
        let value = parameter
            .domain
            .parse(value)
            .ok_or_else(|| format!("`{key}` must be {}, not `{value}`", parameter.domain))?;
        self.settings = std::mem::take(&mut self.settings).with(parameter, value);
        Ok(())
    }
}

fn parse_names(
    names: &str,
) -> Result<(&'static scheme::Registration, &'static replacement::Registration), String> {
    let (all_schemes, all_replacements) = (registry::schemes(), registry::replacements());
    let schemes = || all_schemes.iter().map(|entry| entry.about.name);
    let replacements = || all_replacements.iter().map(|entry| entry.about.name);
    let (scheme, replacement) = match names.split_once('+') {
        Some((scheme, replacement)) => (scheme.trim(), Some(replacement.trim())),
        None if names.is_empty() => return Err("it names no scheme".into()),
        None if replacements().any(|name| name == names) => ("lce", Some(names)),
        None if schemes().any(|name| name == names) => (names, None),
        None => return Err(unknown_name("policy", names, schemes().chain(replacements()))),
    };
    let scheme = all_schemes
        .iter()
        .find(|entry| entry.about.name == scheme)
        .ok_or_else(|| unknown_name("scheme", scheme, schemes()))?;
    let name = replacement.unwrap_or(scheme.replacement);
    let replacement = all_replacements
        .iter()
        .find(|entry| entry.about.name == name)
        .ok_or_else(|| unknown_name("replacement", name, replacements()))?;
    Ok((scheme, replacement))
}

impl FromStr for Policy {
    type Err = PolicyError;

    fn from_str(text: &str) -> Result<Self, PolicyError> {
        Self::parse(&text.to_lowercase()).map_err(|cause| PolicyError { text: text.into(), cause })
    }
}

/// The text as the user gave it, in lower case.
impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
