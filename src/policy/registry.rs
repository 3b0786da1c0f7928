//! Every scheme and replacement policy: the built-in ones, then those that plugins have added.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use serde::{Deserialize, Serialize};

use crate::cache::replacement::{self, Replacement};
use crate::model::parameter::{About, Origin, Parameter, Settings};
use crate::model::{Random, Time};
use crate::scheme::interface::Node;
use crate::scheme::interface::erased::Hooks;
use crate::scheme::{self, Abilities, Needs};

/// A plugin's file, as it was when it was loaded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plugin {
    /// Absolute, and free of symbolic links.
    pub path: PathBuf,
    /// The SHA-256 of its bytes, in lower-case hexadecimal.
    pub sha256: String,
}

/// What a plugin says of its scheme or its replacement, not yet checked.
pub struct Description {
    pub name: String,
    pub summary: String,
    pub citation: String,
    pub parameters: Vec<NewParameter>,
}

pub struct NewParameter {
    pub name: String,
    pub summary: String,
    pub default: f64,
    pub range: (f64, f64),
}

/// The fields of a record that a scheme's figures would overwrite, under the scheme's name.
const RECORD_FIELDS: &str = "format policy seed host requests satisfied failed delivery_ratio \
    delay_mean_s delay_p95_s hops_mean hit_ratio offload_ratio local_ratio eviction_ratio \
    pit_satisfaction distinct_cached diversity cluster_diversity distinct_at_warmup overhead_ratio \
    frames_sent airtime_s interest_bytes data_bytes control_bytes malformed_frames by_kind wall_s \
    policy_resolved plugins scenario notes warnings versions";

/// Built-in schemes whose names were free in an earlier release. A plugin of that name replaces one.
const YIELDING: [&str; 2] = ["snoop", "convoy"];

type BuildScheme =
    Box<dyn Fn(&'static scheme::Registration, &Node) -> Box<dyn Hooks> + Send + Sync>;
/// This and the next get their name and the values of their parameters.
type ProtectOwn = Box<dyn Fn(&str, &[f64]) -> Time + Send + Sync>;
type BuildReplacement =
    Box<dyn Fn(&'static str, Vec<f64>, usize, Random) -> Box<dyn Replacement> + Send + Sync>;

pub struct NewScheme {
    pub description: Description,
    pub replacement: String,
    pub needs_positions: bool,
    pub figures: Vec<String>,
    pub abilities: Abilities,
    pub protect_own: ProtectOwn,
    pub build: BuildScheme,
}

pub struct NewReplacement {
    pub description: Description,
    pub build: BuildReplacement,
}

type AddedScheme = (scheme::Registration, BuildScheme, ProtectOwn);

/// One plugin's entries. They stay for the life of the process, as the built-in ones do.
struct Added {
    file: Option<Plugin>,
    scheme: Option<AddedScheme>,
    replacement: Option<(replacement::Registration, BuildReplacement)>,
}

impl Added {
    fn abouts(&self) -> impl Iterator<Item = &About> {
        let replacement = self.replacement.iter().map(|(it, _)| &it.about);
        self.scheme.iter().map(|(it, ..)| &it.about).chain(replacement)
    }
}

static ADDED: RwLock<Vec<&Added>> = RwLock::new(Vec::new());

fn added() -> RwLockReadGuard<'static, Vec<&'static Added>> {
    ADDED.read().unwrap_or_else(PoisonError::into_inner)
}

fn owner(added: &[&'static Added], name: &str) -> Option<&'static Added> {
    added.iter().copied().find(|it| it.abouts().any(|about| about.name == name))
}

pub fn schemes() -> Vec<&'static scheme::Registration> {
    let (mut all, added) = (scheme::REGISTRY.to_vec(), added());
    all.retain(|it| owner(&added, it.about.name).is_none());
    all.extend(added.iter().filter_map(|&it| Some(&it.scheme.as_ref()?.0)));
    all
}

pub fn replacements() -> Vec<&'static replacement::Registration> {
    let mut all = replacement::REGISTRY.to_vec();
    all.extend(added().iter().filter_map(|&it| Some(&it.replacement.as_ref()?.0)));
    all
}

pub fn plugins() -> Vec<Plugin> {
    added().iter().filter_map(|it| it.file.clone()).collect()
}

/// The file that a scheme or a replacement comes from.
pub fn plugin_of(name: &str) -> Option<Plugin> {
    owner(&added(), name)?.file.clone()
}

/// Adds both entries, or else neither.
pub fn add(
    file: Option<Plugin>,
    scheme: Option<NewScheme>,
    replacement: Option<NewReplacement>,
) -> Result<(), String> {
    let mut added = ADDED.write().unwrap_or_else(PoisonError::into_inner);
    let new_scheme = scheme.as_ref().map(|it| &it.description);
    let new_replacement = replacement.as_ref().map(|it| &it.description);
    match (new_scheme, new_replacement) {
        (None, None) => return Err("it has neither a scheme nor a replacement".into()),
        (Some(a), Some(b)) if a.name == b.name => {
            return Err(format!("its scheme and its replacement are both named `{}`", a.name));
        }
        _ => {}
    }
    for description in new_scheme.into_iter().chain(new_replacement) {
        description.check()?;
        check_free(&added, &description.name)?;
    }
    if let Some(NewScheme { description, replacement: name, figures, .. }) = &scheme {
        check_figures(&description.name, figures)?;
        // Another plugin's would not be loaded in a run that has no use for it.
        let built_in = replacement::REGISTRY.iter().map(|it| it.about.name);
        if !built_in.chain(new_replacement.map(|it| it.name.as_str())).any(|known| known == name) {
            return Err(format!(
                "its scheme asks for the replacement `{name}`, which is neither built in nor its own"
            ));
        }
    }
    let (scheme, replacement) = (scheme.map(keep_scheme), replacement.map(keep_replacement));
    added.push(Box::leak(Box::new(Added { file, scheme, replacement })));
    Ok(())
}

/// A bare name in a policy's text may be of either kind, so the two kinds share their names.
fn check_free(added: &[&'static Added], name: &str) -> Result<(), String> {
    let schemes = scheme::REGISTRY.iter().map(|it| it.about.name);
    let schemes = schemes.filter(|it| !YIELDING.contains(it));
    if schemes.chain(replacement::REGISTRY.iter().map(|it| it.about.name)).any(|it| it == name) {
        return Err(format!("the name `{name}` is that of a built-in policy"));
    }
    match owner(added, name).map(|it| &it.file) {
        Some(Some(file)) => Err(format!("the name `{name}` is taken by {}", file.path.display())),
        Some(None) => Err(format!("the name `{name}` is registered already")),
        None => Ok(()),
    }
}

fn check_figures(scheme: &str, figures: &[String]) -> Result<(), String> {
    if !figures.is_empty() && RECORD_FIELDS.split(' ').any(|field| field == scheme) {
        return Err(format!(
            "a scheme with figures cannot be named `{scheme}`, as a record's field is"
        ));
    }
    for (index, figure) in figures.iter().enumerate() {
        check_name(figure)?;
        if figures[..index].contains(figure) {
            return Err(format!("the figure `{figure}` is declared twice"));
        }
    }
    Ok(())
}

fn scheme_of(settings: &Settings) -> &'static AddedScheme {
    let entry = owner(&added(), settings.scheme).and_then(|it| it.scheme.as_ref());
    entry.expect("the settings are those of a parsed policy")
}

fn keep_scheme(new: NewScheme) -> AddedScheme {
    let figures: Vec<&str> = new.figures.into_iter().map(|figure| &*figure.leak()).collect();
    let registration = scheme::Registration {
        steers_by_rsus: false,
        about: new.description.keep(),
        replacement: new.replacement.leak(),
        needs: match (new.abilities.cooperates, new.needs_positions) {
            (true, _) => |_| Needs::Steering,
            (_, true) => |_| Needs::Positions,
            _ => |_| Needs::Nothing,
        },
        figures: figures.leak(),
        check: |_| Ok(()),
        abilities: new.abilities,
        protect_own: |settings, values| scheme_of(settings).2(settings.scheme, values),
        build: |node| {
            let (it, build, _) = scheme_of(node.settings());
            build(it, node)
        },
    };
    (registration, new.build, new.protect_own)
}

fn keep_replacement(new: NewReplacement) -> (replacement::Registration, BuildReplacement) {
    let registration = replacement::Registration {
        about: new.description.keep(),
        tags_answers: false,
        build: |settings, capacity, random| {
            let entry =
                owner(&added(), settings.replacement).and_then(|it| it.replacement.as_ref());
            let (it, build) = entry.expect("the settings are those of a parsed policy");
            build(it.about.name, values(&it.about, settings), capacity, random)
        },
    };
    (registration, new.build)
}

fn values(about: &About, settings: &Settings) -> Vec<f64> {
    about.parameters.iter().map(|parameter| settings.number(parameter)).collect()
}

/// A name goes into a policy's text, which is read in lower case, and into file names.
fn check_name(name: &str) -> Result<(), String> {
    let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "_-".contains(c);
    let starts_well = name.starts_with(|c: char| c.is_ascii_lowercase());
    if starts_well && name.len() <= 32 && name.chars().all(is_allowed) {
        return Ok(());
    }
    Err(format!(
        "`{name}` is no valid name: use up to 32 of a-z, 0-9, `_` and `-`, with a letter first"
    ))
}

impl Description {
    fn check(&self) -> Result<(), String> {
        check_name(&self.name)?;
        for (index, parameter) in self.parameters.iter().enumerate() {
            let NewParameter { name, default, range: (min, max), .. } = parameter;
            check_name(name)?;
            if self.parameters[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(format!("the parameter `{name}` is declared twice"));
            }
            if !default.is_finite() || !(min..=max).contains(&default) {
                return Err(format!(
                    "the default of `{name}` is {default}, which is no number from {min} to {max}"
                ));
            }
        }
        Ok(())
    }

    fn keep(self) -> About {
        let parameters = self.parameters.into_iter().map(|it| {
            Parameter::real(it.name.leak(), it.default, it.range, Origin::Plugin)
                .described("", it.summary.leak())
        });
        About {
            name: self.name.leak(),
            summary: self.summary.leak(),
            citation: self.citation.leak(),
            parameters: parameters.collect::<Vec<_>>().leak(),
        }
    }
}
