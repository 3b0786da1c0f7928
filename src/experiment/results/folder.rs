//! A result folder's files. Each is written whole or not at all, and by one command at a time.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::{self, File, Permissions, TryLockError};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::Context;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Manifest;
use super::merge::merge;
use super::pack::{self, Pack};
use crate::experiment::script::OUTPUTS;
use crate::experiment::{Film, Outcome, Record};
use crate::input::{self, InputError};

const MANIFEST: &str = "experiment.json";
const UNFINISHED: &str = ".unfinished-";
/// What a report writes, and so must not belong to anything else.
const OURS: [&str; 11] = [
    "runs",
    pack::NAME,
    "failed",
    "replays",
    "figures",
    "slurm",
    OUTPUTS,
    "runs.csv",
    "claims.csv",
    "confirmation.csv",
    "index.html",
];
const LARGEST_FILE: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RunId {
    pub cell: String,
    pub seed: u64,
}

impl fmt::Display for RunId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.cell, self.seed)
    }
}

#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    /// Read when it is first needed.
    packed: Arc<OnceLock<Pack>>,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), packed: Arc::default() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn manifest(&self) -> Result<Manifest, InputError> {
        let path = self.path.join(MANIFEST);
        let Some(value) = read_json::<Value>(&path)? else {
            return Err(InputError::new(
                &self.path,
                format!("no result folder: it has no {MANIFEST}"),
            ));
        };
        if value["format"] != Manifest::FORMAT {
            let (found, known) = (&value["format"], Manifest::FORMAT);
            let cause = format!("it has format {found}, and this release reads format {known}");
            return Err(InputError::new(&path, cause));
        }
        let manifest: Manifest =
            serde_json::from_value(value).map_err(|error| InputError::new(&path, error))?;
        manifest.check().map_err(|cause| InputError::new(&path, cause))?;
        Ok(manifest)
    }

    /// `None` for a run that has not finished.
    pub fn record(&self, run: &RunId) -> Result<Option<Record>, InputError> {
        let path = self.path.join(format!("runs/{run}.json"));
        let record = match read_json::<Record>(&path)? {
            None => self.packed()?.get(&run.to_string()).cloned(),
            loose => loose,
        };
        match record {
            Some(record) if record.get("seed") != Some(&run.seed.into()) => {
                Err(InputError::new(&path, format!("it is no record of seed {}", run.seed)))
            }
            record => Ok(record),
        }
    }

    fn packed(&self) -> Result<&Pack, InputError> {
        if let Some(packed) = self.packed.get() {
            return Ok(packed);
        }
        let packed = pack::read(&self.path.join(pack::NAME))?;
        Ok(self.packed.get_or_init(|| packed))
    }

    pub fn film(&self, run: &RunId) -> Result<Option<Film>, InputError> {
        read_json(&self.path.join(format!("replays/{run}.json")))
    }

    /// The error of the last try.
    pub fn failure(&self, run: &RunId) -> Option<String> {
        fs::read_to_string(self.path.join(format!("failed/{run}.txt"))).ok()
    }

    pub fn forget_failure(&self, run: &RunId) {
        let _ = fs::remove_file(self.path.join(format!("failed/{run}.txt")));
    }

    /// Needs no lock, since a run's files depend on nothing but its name.
    pub fn save(&self, run: &RunId, outcome: &Result<Outcome, String>) -> anyhow::Result<()> {
        match outcome {
            Ok(Outcome { record, film }) => {
                if let Some(film) = film {
                    self.keep(&format!("replays/{run}.json"), &serde_json::to_vec(film)?)?;
                }
                let line = serde_json::to_string(record)? + "\n";
                self.keep(&format!("runs/{run}.json"), line.as_bytes())?;
                self.forget_failure(run);
                Ok(())
            }
            Err(error) => self.keep(&format!("failed/{run}.txt"), error.as_bytes()),
        }
    }

    /// Figures of an earlier, larger report would pass for this one's.
    pub fn remove_figures_but(&self, names: &BTreeSet<&str>) {
        let series = |name: &str| {
            let stem = name.strip_suffix(".svg").or(name.strip_suffix(".csv"))?;
            let (series, count) = stem.rsplit_once('-')?;
            count.parse::<u32>().ok().map(|_| series.to_owned())
        };
        let ours: BTreeSet<String> = names.iter().filter_map(|name| series(name)).collect();
        for entry in fs::read_dir(self.path.join("figures")).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if series(&name).is_some_and(|it| ours.contains(&it)) && !names.contains(name.as_str())
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Writes a file that must outlast a power cut.
    pub fn keep(&self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        self.replace(name, bytes, true)
    }

    /// Writes a file that can be made again.
    pub fn write(&self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        self.replace(name, bytes, false)
    }

    fn replace(&self, name: &str, bytes: &[u8], durable: bool) -> anyhow::Result<()> {
        let path = self.path.join(name);
        let attempt = || -> std::io::Result<()> {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            let mut file = tempfile::Builder::new()
                .prefix(UNFINISHED)
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(&self.path)?;
            file.as_file_mut().write_all(bytes)?;
            if durable {
                file.as_file().sync_all()?;
            }
            file.persist(&path).map(drop).map_err(|error| error.error)
        };
        attempt().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Makes the folder if need be, and shuts other commands out until the result is dropped.
    pub fn lock(self) -> anyhow::Result<Writer> {
        let shown = self.path.display();
        if !self.path.join(MANIFEST).exists()
            && let Some(name) = OURS.iter().find(|name| self.path.join(name).exists())
        {
            let cause = format!("it is no result folder, and its `{name}` would be overwritten");
            return Err(InputError::new(&self.path, cause).into());
        }
        fs::create_dir_all(&self.path).with_context(|| format!("cannot make {shown}"))?;
        let lock = File::create(self.path.join(".lock"))
            .with_context(|| format!("cannot write in {shown}"))?;
        match lock.try_lock() {
            // A damaged pack stops the command, which would else make all its runs again.
            Ok(()) => Ok(self.packed().map(drop).map(|()| Writer { folder: self, _lock: lock })?),
            Err(TryLockError::WouldBlock) => {
                Err(InputError::new(&self.path, "another roadcache command is using it").into())
            }
            Err(TryLockError::Error(error)) => {
                Err(error).with_context(|| format!("cannot lock {shown}"))
            }
        }
    }
}

/// A folder that this process has to itself.
pub struct Writer {
    pub folder: Folder,
    _lock: File,
}

impl Writer {
    /// Adds what a command asks for to the manifest, unless the folder's runs are of another kind.
    pub fn admit(&self, asked: Manifest) -> anyhow::Result<Manifest> {
        let folder = &self.folder;
        let has_runs =
            fs::read_dir(folder.path.join("runs")).is_ok_and(|mut it| it.next().is_some());
        let manifest = match has_runs || !folder.packed()?.is_empty() {
            true => merge(folder.manifest()?, asked).map_err(|difference| {
                let cause = format!("{difference}. Its runs are kept; choose another --out");
                InputError::new(&folder.path, cause)
            })?,
            false => asked,
        };
        folder.keep(MANIFEST, (serde_json::to_string(&manifest)? + "\n").as_bytes())?;
        Ok(manifest)
    }

    /// Moves every record into the pack. A damaged one stays where it is.
    pub fn pack(self) -> anyhow::Result<()> {
        let folder = &self.folder;
        let (mut packed, mut moved) = (folder.packed()?.clone(), Vec::new());
        for entry in fs::read_dir(folder.path.join("runs")).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if let Some(run) = name.strip_suffix(".json")
                && let Ok(Some(record)) = read_json(&entry.path())
            {
                packed.insert(run.into(), record);
                moved.push(entry.path());
            }
        }
        folder.keep(pack::NAME, &pack::to_bytes(&packed)?)?;
        let remove = |path: &PathBuf| {
            fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
        };
        moved.iter().try_for_each(remove)
    }

    /// Removes what killed commands left half written. No Slurm job may be writing meanwhile.
    pub fn tidy(&self) {
        let entries = fs::read_dir(&self.folder.path).into_iter().flatten().flatten();
        for entry in entries.filter(|it| it.file_name().to_string_lossy().starts_with(UNFINISHED)) {
            let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, InputError> {
    if !path.exists() {
        return Ok(None);
    }
    let mut text = String::new();
    let read = input::open(path)?.take(LARGEST_FILE + 1).read_to_string(&mut text);
    if read.map_err(|error| InputError::new(path, error))? as u64 > LARGEST_FILE {
        return Err(InputError::new(path, "a file of a result folder may be 64 MiB at most"));
    }
    serde_json::from_str(&text).map(Some).map_err(|error| InputError::new(path, error))
}
