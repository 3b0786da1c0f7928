//! Counts the bytes of one reading, for its progress bar and to stop a file that unpacks without
//! end.

use std::cell::{Cell, OnceCell};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Traces shrink to about a tenth. Deflate can reach a thousandth, on a file that says nothing.
const MAX_GROWTH: u64 = 250;
/// Up to here a file may grow by any factor.
const FREE_BYTES: u64 = 8 << 20;
/// A shorter reading shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Meter {
    name: String,
    /// The bytes on disk: all, and those read so far. A pipe has a size of 0.
    size: u64,
    taken: Cell<u64>,
    /// What they have unpacked to.
    given: Cell<u64>,
    started: Instant,
    bar: OnceCell<ProgressBar>,
}

impl Meter {
    pub fn new(path: &Path, size: u64) -> Rc<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (taken, given, bar) = Default::default();
        Rc::new(Self { name, size, taken, given, started: Instant::now(), bar })
    }

    pub fn count<R>(self: &Rc<Self>, file: R) -> Counted<R> {
        Counted(file, self.clone())
    }

    /// The whole size over that of the part read.
    pub fn scale(&self) -> f64 {
        self.size as f64 / self.taken.get().max(1) as f64
    }

    pub fn give(&self, bytes: usize) -> io::Result<()> {
        self.given.set(self.given.get() + bytes as u64);
        if self.given.get() > FREE_BYTES.max(MAX_GROWTH * self.taken.get()) {
            return Err(io::Error::other(format!(
                "this file unpacks to more than the limit of {MAX_GROWTH} times its size; \
                 if that is right, unpack it first"
            )));
        }
        Ok(())
    }

    fn take(&self, bytes: usize) {
        self.taken.set(self.taken.get() + bytes as u64);
        if self.size > 0 && self.started.elapsed() > PATIENCE {
            self.bar.get_or_init(|| self.new_bar()).set_position(self.taken.get());
        }
    }

    /// It shows only where standard error is a terminal.
    fn new_bar(&self) -> ProgressBar {
        let template = "{wide_bar} reading {msg}: {decimal_bytes} of {decimal_total_bytes}";
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let bar = ProgressBar::new(self.size).with_style(style).with_message(self.name.clone());
        bar.with_finish(ProgressFinish::AndClear)
    }
}

pub struct Counted<R>(R, Rc<Meter>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).inspect(|bytes| self.1.take(*bytes))
    }
}

impl<R: Seek> Seek for Counted<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
