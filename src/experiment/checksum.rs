//! SHA-256 of input files and of settings.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::input::InputError;

/// Of a file, or of the names and contents of the files in a folder, such as a GTFS feed.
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
        let files = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut files = files.collect::<io::Result<Vec<_>>>()?;
        files.sort();
        for file in files.iter().filter(|file| file.is_file()) {
            hash.update(file.file_name().unwrap_or_default().as_encoded_bytes());
            io::copy(&mut File::open(file)?, &mut hash)?;
        }
        Ok(())
    };
    read().map_err(|error| InputError::new(path, error))?;
    Ok(format!("{:x}", hash.finalize()))
}

pub fn of_this_binary() -> Result<String, InputError> {
    of_input(Path::new(super::pool::OWN_BINARY))
}

/// 80 bits, for a file's name.
pub fn short(bytes: impl AsRef<[u8]>) -> String {
    format!("{:.20x}", Sha256::digest(bytes))
}
