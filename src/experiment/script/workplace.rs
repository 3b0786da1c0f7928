//! A run's own working folder.
//!
//! A script opens its inputs and its outputs by relative path, and an earlier run by hand may have
//! left the outputs among the inputs. A link would let every run write through to that one file, so
//! whatever may be data is copied.

use std::collections::BTreeMap;
use std::fs::{self, File, FileTimes, Metadata};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Context;
use serde::{Deserialize, Serialize};

/// The folder, in a result folder, for what scripts write.
pub const OUTPUTS: &str = "script-runs";
/// No simulation opens these, and they are four in five of an ns-3 tree's files.
const LEFT_OUT: [&str; 7] = ["c", "cc", "cpp", "h", "hpp", "o", "rst"];
/// A wrapper may need these, and none writes them.
const LINKED: [&str; 4] = ["a", "py", "pyc", "so"];
const MOST_BYTES: u64 = 1 << 30;
const MOST_ENTRIES: usize = 50_000;
/// Each copy's times. Reading it moves one, and writing it the other.
const UNTOUCHED: Duration = Duration::from_secs(1_000_000_000);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sources {
    /// Where the user would start the script. Absolute.
    pub folder: PathBuf,
    /// Absolute. Empty for all of `folder`.
    named: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Folder,
    Link,
    Copy,
}

/// By the original's absolute path.
#[derive(Default)]
struct Listing {
    entries: BTreeMap<PathBuf, Entry>,
    /// What may still be copied. `None` for any amount.
    allowance: Option<u64>,
}

impl Sources {
    pub fn new(folder: PathBuf, named: &[PathBuf]) -> Result<Self, String> {
        let named: Vec<PathBuf> = named.iter().map(|it| resolve(&folder, it)).collect();
        if let Some(absent) = named.iter().find(|it| !it.exists()) {
            return Err(format!("there is no input {}", absent.display()));
        }
        let sources = Self { folder, named };
        sources.list().map_err(|error| error.to_string())?;
        Ok(sources)
    }

    fn list(&self) -> anyhow::Result<Listing> {
        let mut listing = Listing::default();
        if self.named.is_empty() {
            listing.allowance = Some(MOST_BYTES);
            listing.add(&self.folder, &mut Vec::new())?;
        }
        listing.allowance = None;
        self.named.iter().try_for_each(|path| listing.add(path, &mut Vec::new()))?;
        Ok(listing)
    }

    /// The files that the user has named, as inputs or among the script's `words`, by absolute path.
    /// With each, whether the script reaches it through its working folder.
    pub fn mentioned(&self, words: &[String]) -> Vec<(PathBuf, bool)> {
        let values = words.iter().map(|it| Path::new(it.split_once('=').map_or(&**it, |it| it.1)));
        let values = values.map(|it| (resolve(&self.folder, it), it.is_relative()));
        let named = self.named.iter().map(|it| (it.clone(), true));
        values.chain(named).filter(|(path, _)| path.is_file()).collect()
    }
}

impl Listing {
    /// `above` has the folders that lead here, without their symbolic links.
    fn add(&mut self, path: &Path, above: &mut Vec<PathBuf>) -> anyhow::Result<()> {
        let Ok(about) = path.metadata() else { return Ok(()) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let has = |name: &str| path.join(name).exists();
        let is_named = above.is_empty();
        let is_ours = || {
            name == OUTPUTS
                || name.starts_with(".unfinished-")
                || has("experiment.json") && has(".lock")
        };
        let ends_in = |list: &[&str]| {
            !is_named && path.extension().is_some_and(|it| list.iter().any(|known| it == *known))
        };
        let entry = if about.is_file() && !ends_in(&LEFT_OUT) {
            if ends_in(&LINKED) { Entry::Link } else { Entry::Copy }
        } else if !about.is_dir() || !is_named && is_ours() {
            return Ok(());
        } else if !is_named && (name.starts_with('.') || has("c4che") || has("CACHEDIR.TAG")) {
            // Version control, and what waf and cargo build.
            Entry::Link
        } else {
            Entry::Folder
        };
        self.entries.insert(path.into(), entry);
        if let Some(left) = &mut self.allowance {
            let size = if entry == Entry::Copy { about.len() } else { 0 };
            let rest = left.checked_sub(size).filter(|_| self.entries.len() <= MOST_ENTRIES);
            *left = rest.context(
                "each run gets a copy of the script's folder, which holds more than 1 GiB or 50,000 \
                 files. Name what the script opens by relative path, with --input or `inputs`",
            )?;
        }
        if entry == Entry::Folder {
            let real = path.canonicalize()?;
            if !above.contains(&real) {
                above.push(real);
                let mut children = path.read_dir().into_iter().flatten().flatten();
                children.try_for_each(|child| self.add(&child.path(), above))?;
                above.pop();
            }
        }
        Ok(())
    }
}

/// Holds each original at its absolute path under `root`, so that `../traces` is found too.
pub struct Workplace {
    root: PathBuf,
    entries: BTreeMap<PathBuf, Entry>,
}

impl Workplace {
    /// `further` are files to copy besides the sources.
    pub fn furnish<'a>(
        root: PathBuf,
        sources: &Sources,
        further: impl Iterator<Item = &'a PathBuf>,
    ) -> anyhow::Result<Self> {
        let mut listing = sources.list()?;
        further.into_iter().try_for_each(|path| listing.add(path, &mut Vec::new()))?;
        let mut place = Self { root, entries: BTreeMap::new() };
        fs::create_dir_all(place.twin(&sources.folder))?;
        for (path, entry) in listing.entries {
            // Through the link, a copy would replace its own original.
            if path.ancestors().any(|it| place.entries.get(it) == Some(&Entry::Link)) {
                continue;
            }
            let twin = place.twin(&path);
            let make = || {
                fs::create_dir_all(twin.parent().unwrap_or(&twin))?;
                match entry {
                    Entry::Folder => fs::create_dir_all(&twin),
                    Entry::Link => symlink(&path, &twin),
                    Entry::Copy => copy(&path, &twin),
                }
            };
            match make() {
                Ok(()) => _ = place.entries.insert(path, entry),
                // The script could not have read it either.
                Err(_) if File::open(&path).is_err() => {}
                Err(error) => return Err(error).context(format!("cannot copy {}", path.display())),
            }
        }
        Ok(place)
    }

    pub fn twin(&self, original: &Path) -> PathBuf {
        self.root.join(original.strip_prefix("/").unwrap_or(original))
    }

    /// The originals of the copies that were read and not written. A file system that is mounted
    /// with `noatime` tells of none.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let was_read = |about: Metadata| !was_written(&about) && !is_untouched(about.accessed());
        let copies = self.entries.iter().filter(|(_, entry)| **entry == Entry::Copy);
        copies.map(|(path, _)| path).filter(move |it| self.twin(it).metadata().is_ok_and(was_read))
    }

    pub fn has_written(&self, original: &Path) -> bool {
        self.entries.get(original) == Some(&Entry::Copy)
            && self.twin(original).metadata().is_ok_and(|it| was_written(&it))
    }

    /// Moves what the script wrote into `to`, each file at its path from the working folder.
    pub fn harvest(&self, folder: &Path, to: &Path) -> io::Result<()> {
        let (home, mut open) = (self.twin(folder), vec![self.root.clone()]);
        while let Some(next) = open.pop() {
            for entry in next.read_dir()? {
                let entry = entry?;
                let (path, about) = (entry.path(), entry.metadata()?);
                if about.is_dir() {
                    open.push(path);
                } else if about.is_file() && was_written(&about) {
                    let outside = || Path::new("outside").join(relative(&path, &self.root));
                    let kept =
                        to.join(path.strip_prefix(&home).map_or_else(|_| outside(), Into::into));
                    fs::create_dir_all(kept.parent().unwrap_or(to))?;
                    fs::rename(&path, kept)?;
                }
            }
        }
        Ok(())
    }
}

/// `path` from `folder` where it lies inside, and else as it is.
pub fn relative<'a>(path: &'a Path, folder: &Path) -> &'a Path {
    path.strip_prefix(folder).unwrap_or(path)
}

/// Without `.` and `..`, so that it stays under a workplace's root.
fn resolve(folder: &Path, path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in folder.join(path).components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            other => resolved.push(other),
        }
    }
    resolved
}

fn copy(original: &Path, twin: &Path) -> io::Result<()> {
    fs::copy(original, twin)?;
    let time = SystemTime::UNIX_EPOCH + UNTOUCHED;
    File::open(twin)?.set_times(FileTimes::new().set_accessed(time).set_modified(time))
}

fn is_untouched(time: io::Result<SystemTime>) -> bool {
    time.is_ok_and(|it| it == SystemTime::UNIX_EPOCH + UNTOUCHED)
}

fn was_written(about: &Metadata) -> bool {
    !is_untouched(about.modified())
}
