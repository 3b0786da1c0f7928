//! The program, its arguments and its flags, checked before any run starts.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use toml::Value;

use super::linkage::Linkage;
use super::workplace::Sources;

/// Each run gets its own values of these.
const RESERVED: [(&str, &str); 4] = [
    ("cs-policy", "list the policies instead"),
    ("cs-report", "each run's record is kept for you"),
    ("cs-plugin", "use roadcache's --plugin"),
    ("RngRun", "it is the run's seed"),
];
/// Nothing tells a script that hangs from one that is slow, so this is longer than most runs.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(6 * 3600);

/// What a user may say about a script besides its words. Paths are relative to its folder.
#[derive(Debug, Default)]
pub struct Options {
    /// The module's library, or `none`.
    pub module: Option<PathBuf>,
    /// What each run gets a copy of. Empty for the script's whole folder.
    pub inputs: Vec<PathBuf>,
    pub timeout_s: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Script {
    /// Absolute.
    pub(super) program: PathBuf,
    arguments: Vec<String>,
    flags: BTreeMap<String, Value>,
    pub(super) linkage: Linkage,
    pub(super) sources: Sources,
    pub(super) timeout: Duration,
    /// No file that a run depends on may change after this.
    pub(super) began: SystemTime,
}

impl Script {
    /// What a record and a grid have in place of a scenario's name.
    pub const BASE: &str = "script";

    /// Splits at spaces, with a shell's quotes and none of its expansions.
    pub fn split(line: &str) -> Result<Vec<String>, String> {
        shlex::split(line).ok_or_else(|| format!("a quote is not closed in `{line}`"))
    }

    /// `words` are the program and its arguments, as they would be given in `folder`.
    pub fn new(words: &[String], folder: &Path, options: &Options) -> Result<Self, String> {
        let began = SystemTime::now();
        let (name, arguments) = words.split_first().ok_or("the script names no program")?;
        for argument in arguments {
            check_text(argument)?;
            if let Some(flag) = argument.strip_prefix('-') {
                check_unreserved(flag_name(flag))?;
            }
        }
        let folder = Path::new(".").join(folder);
        let folder = folder.canonicalize().map_err(|it| format!("{}: {it}", folder.display()))?;
        let program = find(name, &folder)?;
        let timeout = options.timeout_s.map_or(Ok(DEFAULT_TIMEOUT), |seconds| {
            let time = Duration::try_from_secs_f64(seconds).ok().filter(|it| !it.is_zero());
            time.ok_or_else(|| format!("the timeout must be above 0 seconds, not {seconds}"))
        })?;
        Ok(Self {
            linkage: Linkage::of(&program, options.module.as_deref(), &folder)?,
            sources: Sources::new(folder, &options.inputs)?,
            program,
            arguments: arguments.to_vec(),
            flags: BTreeMap::new(),
            timeout,
            began,
        })
    }

    pub fn flags(&self) -> &BTreeMap<String, Value> {
        &self.flags
    }

    pub fn arguments(&self) -> &[String] {
        &self.arguments
    }

    /// Applies `key=value` from a command line. The value reaches the script as it is typed.
    pub fn assign(&mut self, assignment: &str) -> Result<(), String> {
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| format!("expected key=value after --set, not `{assignment}`"))?;
        let parsed = text.parse::<Value>().ok().filter(|it| spell(it).is_some_and(|it| it == text));
        self.set(key.trim(), &parsed.unwrap_or_else(|| text.into()))
    }

    /// Gives the script `--key=value`.
    pub fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        if key.is_empty() || key.starts_with('-') || key.contains(['=', '\0']) {
            return Err(format!("`{key}` is no flag's name: give it without dashes"));
        }
        check_unreserved(key)?;
        if self.arguments.iter().any(|it| it.strip_prefix('-').map(flag_name) == Some(key)) {
            return Err(format!("`--{key}` is among the script's own arguments too"));
        }
        check_text(&spell(value).ok_or_else(|| {
            format!("`{key}` must be a number, a text, true or false, not {value}")
        })?)?;
        self.flags.insert(key.into(), value.clone());
        Ok(())
    }

    /// The code that decides a run, each file under a name for a reader.
    pub fn code(&self) -> impl Iterator<Item = (String, &Path)> {
        [("the program".to_owned(), &*self.program)].into_iter().chain(self.linkage.files())
    }

    /// The user's arguments and flags for one run.
    pub(super) fn words(&self, seed: u64) -> Vec<String> {
        let flags =
            self.flags.iter().filter_map(|(key, it)| Some(format!("--{key}={}", spell(it)?)));
        let words = self.arguments.iter().cloned().chain(flags);
        words.map(|word| word.replace("{seed}", &seed.to_string())).collect()
    }
}

fn flag_name(flag: &str) -> &str {
    flag.trim_start_matches('-').split('=').next().unwrap_or_default()
}

fn check_unreserved(flag: &str) -> Result<(), String> {
    match RESERVED.iter().find(|(name, _)| *name == flag) {
        Some((_, cure)) => Err(format!("roadcache gives each run its own `--{flag}`: {cure}")),
        None => Ok(()),
    }
}

fn check_text(text: &str) -> Result<(), String> {
    if text.contains('\0') { Err("no argument can hold a NUL character".into()) } else { Ok(()) }
}

fn spell(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Float(number) if !number.is_finite() => None,
        Value::Integer(_) | Value::Float(_) | Value::Boolean(_) => Some(value.to_string()),
        _ => None,
    }
}

/// In `folder`, or for a bare name that is not there, on `PATH`.
fn find(name: &str, folder: &Path) -> Result<PathBuf, String> {
    if ["waf", "ns3"].iter().any(|it| Path::new(name).ends_with(it)) {
        return Err(format!(
            "`{name}` builds scripts: name the built program, such as build/scratch/my-script"
        ));
    }
    let path = std::env::var_os("PATH").filter(|_| !name.contains('/')).unwrap_or_default();
    let folders = [folder.to_owned()].into_iter().chain(std::env::split_paths(&path));
    let mut places = folders.map(|it| folder.join(it).join(name));
    let program = places.find(|it| it.is_file());
    let program =
        program.ok_or_else(|| format!("there is no program `{name}` in {}", folder.display()))?;
    match program.metadata().is_ok_and(|it| it.permissions().mode() & 0o111 != 0) {
        true => Ok(program.components().collect()),
        false => Err(format!("`{name}` is not executable: name the built program")),
    }
}
