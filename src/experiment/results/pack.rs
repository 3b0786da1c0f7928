//! `runs.jsonl.gz`: a folder's records in one small file, for an archive or a repository.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use crate::experiment::Record;
use crate::input::{self, InputError};

pub const NAME: &str = "runs.jsonl.gz";

/// By the run's name.
pub type Pack = BTreeMap<String, Record>;

#[derive(Serialize, Deserialize)]
struct Line<Name, Fields> {
    run: Name,
    record: Fields,
}

/// Empty where there is no such file.
pub fn read(path: &Path) -> Result<Pack, InputError> {
    let mut pack = Pack::new();
    if !path.exists() {
        return Ok(pack);
    }
    for (number, line) in (1..).zip(BufReader::new(input::open(path)?).lines()) {
        let line = line.map_err(|error| InputError::new(path, error))?;
        if line.trim().is_empty() {
            continue;
        }
        let Line { run, record } = serde_json::from_str(&line)
            .map_err(|error| InputError::new(path, format!("record {number}: {error}")))?;
        pack.insert(run, record);
    }
    Ok(pack)
}

pub fn to_bytes(pack: &Pack) -> std::io::Result<Vec<u8>> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::best());
    for (run, record) in pack {
        packed.write_all((serde_json::to_string(&Line { run, record })? + "\n").as_bytes())?;
    }
    packed.finish()
}
