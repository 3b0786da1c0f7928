//! Files inside zip archives. A path such as `feed.zip/stops.txt` names one.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Take};
use std::path::Path;

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use super::InputError;

/// The names of the files in a folder or a zip archive, or `None` if `path` is neither.
pub fn files_in(path: &Path) -> Result<Option<Vec<String>>, InputError> {
    let list = || -> io::Result<_> {
        if !path.is_dir() {
            return is_zip(path).then(|| members(path)).transpose();
        }
        let names = path.read_dir()?.map(|it| Ok(it?.file_name().to_string_lossy().into_owned()));
        names.collect::<io::Result<_>>().map(Some)
    };
    list().map_err(|error| InputError::new(path, error))
}

pub fn is_zip(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic == *b"PK\x03\x04"
}

pub fn directory<R: Read + Seek>(file: R) -> io::Result<ZipArchive<R>> {
    ZipArchive::new(file)
        .map_err(|error| io::Error::other(format!("this zip archive is damaged: {error}")))
}

fn members(path: &Path) -> io::Result<Vec<String>> {
    let archive = directory(BufReader::new(File::open(path)?))?;
    if archive.file_names().any(|name| matches!(name, "[Content_Types].xml" | "mimetype")) {
        return Err(io::Error::other("this file is a workbook; save it as CSV"));
    }
    Ok(archive.file_names().filter(|name| !is_packers_note(name)).map(str::to_owned).collect())
}

/// A folder's own entry, or one of the notes that macOS packs beside the files.
pub fn is_packers_note(name: &str) -> bool {
    name.ends_with('/') || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store")
}

/// Where one file lies in an archive.
pub struct Member {
    is_deflated: bool,
    checksum: u32,
}

impl Member {
    /// The file that `path` names in an archive, or an archive's only file, with its packed bytes.
    pub fn find(path: &Path) -> io::Result<Option<(Self, Take<File>)>> {
        let Some(archive) = path.ancestors().find(|it| it.exists()).filter(|it| is_zip(it)) else {
            return Ok(None);
        };
        let mut name = path.strip_prefix(archive).unwrap_or(path).to_string_lossy().into_owned();
        if name.is_empty() {
            [name] = members(archive)?.try_into().map_err(|_| {
                io::Error::other("this zip archive does not hold exactly one file; unpack it")
            })?;
        }
        let mut directory = directory(BufReader::new(File::open(archive)?))?;
        let index = directory.index_for_name(&name).ok_or(io::ErrorKind::NotFound)?;
        let entry = directory.by_index_raw(index)?;
        let is_deflated = entry.compression() == CompressionMethod::DEFLATE;
        let is_readable =
            !entry.encrypted() && (is_deflated || entry.compression() == CompressionMethod::STORE);
        let start = entry.data_start().filter(|_| is_readable).ok_or_else(|| {
            io::Error::other("this zip archive has a password or an unusual packing; unpack it")
        })?;
        let mut file = File::open(archive)?;
        file.seek(SeekFrom::Start(start))?;
        let member = Self { is_deflated, checksum: entry.crc32() };
        Ok(Some((member, file.take(entry.compressed_size()))))
    }

    /// The `zip` crate's own reader borrows its archive, and hides how much it has read.
    pub fn unpack(self, packed: Box<dyn Read>) -> Box<dyn Read> {
        let bytes = if self.is_deflated { Box::new(DeflateDecoder::new(packed)) } else { packed };
        Box::new(Checked { bytes: CrcReader::new(bytes), checksum: self.checksum })
    }
}

struct Checked {
    bytes: CrcReader<Box<dyn Read>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(into)? {
            0 if !into.is_empty() && self.bytes.crc().sum() != self.checksum => {
                Err(io::Error::other("this zip archive is damaged: a checksum is wrong"))
            }
            bytes => Ok(bytes),
        }
    }
}
