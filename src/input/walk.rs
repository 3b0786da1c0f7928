//! Streams each file of a folder or an archive, with nothing unpacked to disk.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::archive::{directory, is_packers_note, is_zip};
use super::decode::decode;
use super::meter::Meter;
use super::unpack::{Unpacked, explain};
use super::{InputError, Peeked, files_in};

/// It also ends a circle of symbolic links.
const MAX_DEPTH: usize = 16;

/// A file that has not been read yet. In an archive its path is like `logs.zip/7.txt`.
pub struct Entry<'a> {
    pub path: PathBuf,
    bytes: Unpacked<'a>,
}

impl<'a> Entry<'a> {
    pub fn open(self) -> Result<Peeked<'a>, InputError> {
        let text = decode(self.bytes).map_err(|error| InputError::new(&self.path, error))?;
        Peeked::new(&self.path, Box::new(text))
    }
}

type Visitor<'v> = dyn FnMut(Entry) -> Result<(), InputError> + 'v;

pub fn is_tar(path: &Path) -> bool {
    Unpacked::open(path).and_then(|mut bytes| bytes.is_tar()).unwrap_or(false)
}

/// Calls `each` for `path`, or for every file under it: in folders, zip archives and tar archives,
/// and in the archives that the folders hold. Hidden files are left out.
pub fn for_each_file(path: &Path, each: &mut Visitor) -> Result<(), InputError> {
    let failed = |error| InputError::new(path, error);
    if !path.is_dir() && files_in(path)?.is_some_and(|files| files.len() == 1) {
        return each(Entry { path: path.into(), bytes: Unpacked::open(path).map_err(failed)? });
    }
    let mut files = Vec::new();
    list(path, 0, &mut files)?;
    let meter = Meter::new(path, files.iter().map(|(_, size)| size).sum());
    for (path, _) in files {
        let failed = |error| InputError::new(&path, error);
        // Counted after the buffer, which each seek in a zip archive would fill again.
        let file = meter.count(BufReader::new(File::open(&path).map_err(failed)?));
        if is_zip(&path) {
            files_in(&path)?;
            let mut archive = directory(file).map_err(failed)?;
            for index in 0..archive.len() {
                let member = archive.by_index(index).map_err(|error| failed(error.into()))?;
                let name = member.name().to_owned();
                visit(&path, &name, member, &meter, each)?;
            }
            continue;
        }
        let mut bytes = Unpacked::of(file, &meter).map_err(failed)?;
        if bytes.is_tar().map_err(failed)? {
            untar(&path, bytes.uncounted(), &meter, each)?;
        } else {
            each(Entry { path, bytes })?;
        }
    }
    Ok(())
}

/// Adds the files under `path` with their sizes, in order of name.
fn list(path: &Path, depth: usize, files: &mut Vec<(PathBuf, u64)>) -> Result<(), InputError> {
    let failed = |error| InputError::new(path, error);
    let kind = path.metadata().map_err(failed)?;
    if !kind.is_dir() {
        files.extend(kind.is_file().then(|| (path.to_owned(), kind.len())));
        return Ok(());
    }
    if depth == MAX_DEPTH {
        let cause = format!("folders are nested deeper than the limit of {MAX_DEPTH}");
        return Err(InputError::new(path, cause));
    }
    let mut names = files_in(path)?.unwrap_or_default();
    names.retain(|name| !is_hidden(name));
    names.sort();
    names.iter().try_for_each(|name| list(&path.join(name), depth + 1, files))
}

fn is_hidden(name: &str) -> bool {
    let is_dotted = |part: &str| part.starts_with('.') && part != ".";
    is_packers_note(name) || name == "__MACOSX" || name.split('/').any(is_dotted)
}

fn untar(
    path: &Path,
    bytes: impl Read,
    meter: &Rc<Meter>,
    each: &mut Visitor,
) -> Result<(), InputError> {
    let damaged =
        |it| InputError::new(path, format!("this tar archive is damaged: {}", explain(it)));
    let mut archive = tar::Archive::new(bytes);
    for member in archive.entries().map_err(damaged)? {
        let member = member.map_err(damaged)?;
        if member.header().entry_type().is_file() {
            let name = String::from_utf8_lossy(&member.path_bytes()).into_owned();
            visit(path, &name, member, meter, each)?;
        }
    }
    // The checksum of gzip comes last.
    io::copy(&mut archive.into_inner().take(1 << 20), &mut io::sink()).map(drop).map_err(damaged)
}

fn visit(
    archive: &Path,
    name: &str,
    bytes: impl Read,
    meter: &Rc<Meter>,
    each: &mut Visitor,
) -> Result<(), InputError> {
    if is_hidden(name) {
        return Ok(());
    }
    let path = archive.join(name.trim_start_matches('/'));
    let bytes = Unpacked::of(bytes, meter).map_err(|error| InputError::new(&path, error))?;
    each(Entry { path, bytes })
}
