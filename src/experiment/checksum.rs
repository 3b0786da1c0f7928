//! SHA-256 of input files and of settings.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::input::InputError;

pub const OWN_BINARY: &str = "/proc/self/exe";

/// Of a file, or of the names and contents of the files under a folder, such as a GTFS feed.
pub fn of_input(path: &Path) -> Result<String, InputError> {
    let mut hash = Sha256::new();
    let mut read = || -> io::Result<()> {
        let kind = fs::metadata(path)?;
        if kind.is_file() {
            return io::copy(&mut File::open(path)?, &mut hash).map(drop);
        }
        if !kind.is_dir() {
            return Err(io::Error::other(
                "each run reads it anew, so it must be a file or a folder",
            ));
        }
        for file in files_under(path)? {
            hash.update(file.strip_prefix(path).unwrap_or(&file).as_os_str().as_encoded_bytes());
            io::copy(&mut File::open(file)?, &mut hash)?;
        }
        Ok(())
    };
    read().map_err(|error| InputError::new(path, error))?;
    Ok(format!("{:x}", hash.finalize()))
}

/// In order. A folder that several links lead to is entered once.
fn files_under(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let (mut files, mut entered) = (BTreeSet::new(), BTreeSet::new());
    let mut open = BTreeSet::from([folder.to_owned()]);
    while let Some(path) = open.pop_first() {
        if path.is_file() {
            files.insert(path);
        } else if path.is_dir() && entered.insert(path.canonicalize()?) {
            for entry in fs::read_dir(path)? {
                open.insert(entry?.path());
            }
        }
    }
    Ok(files)
}

pub fn of_this_binary() -> Result<String, InputError> {
    of_input(Path::new(OWN_BINARY))
}

/// 80 bits, for a file's name.
pub fn short(bytes: impl AsRef<[u8]>) -> String {
    format!("{:.20x}", Sha256::digest(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folders_sum_covers_the_names_and_contents_at_every_depth() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let is_of = |text: &str| of_input(folder.path()).unwrap().starts_with(&short(text));
        fs::write(path("b"), "2").unwrap();
        fs::write(path("a"), "1").unwrap();
        assert!(is_of("a1b2"));
        fs::create_dir(path("c")).unwrap();
        fs::write(path("c/d"), "3").unwrap();
        std::os::unix::fs::symlink("..", path("c/up")).unwrap();
        assert!(is_of("a1b2c/d3"));
    }
}
