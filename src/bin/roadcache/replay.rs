//! `roadcache replay`: a list of names through one store, with no network around it.

use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rand::Rng;
use rand::distr::Bernoulli;
use roadcache::input::{self, InputError};
use roadcache::model::{Key, Random, Time, random_stream};
use roadcache::node::store::Store;
use roadcache::policy::Policy;
use roadcache::replacement::Offer;

use crate::BadInput;

/// Names are read this many at a time, so that one pass over a pipe serves every policy.
const BATCH: usize = 1 << 15;
/// No NDN packet is longer, so a longer line means that the file is not a list of names.
const LONGEST_LINE: usize = 8800;
/// The file has no times, and `decay` and `ewma` need some.
const REQUEST_INTERVAL: Time = Time::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// A text file with one requested name on each line
    file: PathBuf,
    /// The policies to compare, such as lru,sieve,prob+lfu:p=0.1
    #[arg(long, value_name = "A,B", value_delimiter = ',', required = true)]
    cs_policy: Vec<Policy>,
    /// How many entries the store holds
    #[arg(long, value_name = "N")]
    capacity: usize,
    /// Fixes the draws of `prob` and `random`
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print one JSON object for each policy
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let replays = args.cs_policy.iter().map(|policy| Replay::new(policy, args));
    let mut replays = replays.collect::<Result<Vec<_>, _>>()?;

    let start = Instant::now();
    let mut names = Names::open(&args.file)?;
    let mut requests = 0;
    while let batch @ [_, ..] = names.next_batch()? {
        requests += batch.len() as u64;
        replays.iter_mut().for_each(|replay| replay.serve(batch));
    }
    let reading = start.elapsed().saturating_sub(replays.iter().map(|r| r.serving).sum());
    if requests == 0 {
        return Err(InputError::new(&args.file, "it holds no names").into());
    }

    let mut out = std::io::stdout().lock();
    let policies: Vec<String> = args.cs_policy.iter().map(Policy::to_string).collect();
    let width = policies.iter().map(String::len).fold("policy".len(), usize::max);
    if !args.json {
        writeln!(out, "{:width$}    requests      misses  hit ratio  wall (s)", "policy")?;
    }
    for (policy, Replay { misses, serving, .. }) in policies.iter().zip(&replays) {
        // Each policy is charged for the whole reading, as if it had run alone.
        let wall_s = (reading + *serving).as_secs_f64();
        if args.json {
            let record = serde_json::json!({
                "policy": policy, "requests": requests, "misses": misses, "wall_s": wall_s,
            });
            writeln!(out, "{record}")?;
        } else {
            let ratio = (requests - misses) as f64 / requests as f64;
            writeln!(out, "{policy:width$}{requests:12}{misses:12}{ratio:11.4}{wall_s:10.3}")?;
        }
    }
    Ok(())
}

/// One policy's store and score.
struct Replay {
    store: Store<()>,
    admission: Bernoulli,
    random: Random,
    now: Time,
    misses: u64,
    serving: Duration,
}

impl Replay {
    fn new(policy: &Policy, args: &Args) -> anyhow::Result<Self> {
        let admission = policy.replay_admission().ok_or_else(|| {
            BadInput(format!(
                "policy `{policy}`: `{}` decides from the network around a store, and replay has \
                 none; use a replacement policy alone, or with `none`, `lce` or `prob`",
                policy.scheme.about.name
            ))
        })?;
        let random = random_stream(args.seed, "replacement", 0);
        let replacement = (policy.replacement.build)(&policy.settings, args.capacity, random);
        Ok(Self {
            store: Store::new(args.capacity, replacement),
            admission: Bernoulli::new(admission)?,
            random: random_stream(args.seed, "admission", 0),
            now: Time::ZERO,
            misses: 0,
            serving: Duration::ZERO,
        })
    }

    fn serve(&mut self, keys: &[Key]) {
        let start = Instant::now();
        for &key in keys {
            let now = self.now;
            self.now += REQUEST_INTERVAL;
            self.store.note_request(key, now);
            if self.store.lookup(key, false, now).is_some() {
                continue;
            }
            self.misses += 1;
            if self.random.sample(self.admission) {
                let fresh_until = Time::MAX;
                let offer = Offer { key, now, fresh_until, unsolicited: false, popularity: None };
                self.store.insert(&offer, ());
            }
        }
        self.serving += start.elapsed();
    }
}

/// The keys of a file's lines, trimmed, without the blank ones.
struct Names<'a> {
    path: &'a Path,
    reader: Box<dyn BufRead>,
    lines_read: u64,
    /// What has been read beyond the last line end.
    unread: Vec<u8>,
    batch: Vec<Key>,
}

impl<'a> Names<'a> {
    fn open(path: &'a Path) -> Result<Self, InputError> {
        let reader = input::open(path)?;
        Ok(Self { path, reader, lines_read: 0, unread: Vec::new(), batch: Vec::new() })
    }

    /// Empty at the end of the file.
    fn next_batch(&mut self) -> Result<&[Key], InputError> {
        self.batch.clear();
        while self.batch.len() < BATCH {
            let line = self.lines_read + 1;
            let text =
                self.reader.fill_buf().map_err(|e| InputError::at_line(self.path, line, e))?;
            match text.len() {
                0 if self.unread.is_empty() => break,
                0 => self.unread.push(b'\n'),
                length => {
                    self.unread.extend_from_slice(text);
                    self.reader.consume(length);
                }
            }
            self.take_whole_lines()?;
        }
        Ok(&self.batch)
    }

    /// Splits the buffer in place, since reading is a large part of a replay.
    fn take_whole_lines(&mut self) -> Result<(), InputError> {
        let mut rest = self.unread.as_slice();
        loop {
            let end = line_end(rest);
            if end.unwrap_or(rest.len()) > LONGEST_LINE {
                let cause = format!("over {LONGEST_LINE} bytes, which is too long for a name");
                return Err(InputError::at_line(self.path, self.lines_read + 1, cause));
            }
            let Some(end) = end else { break };
            let name = rest[..end].trim_ascii();
            if !name.is_empty() {
                self.batch.push(Key::of(name));
            }
            self.lines_read += 1;
            rest = &rest[end + 1..];
        }
        self.unread.drain(..self.unread.len() - rest.len());
        Ok(())
    }
}

/// Finds the first line end eight bytes at a time. Byte by byte, every line would end in a
/// mispredicted branch.
fn line_end(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, tail) = text.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        // Line ends become zero bytes, and the first zero byte is the first that borrows.
        let word = u64::from_le_bytes(word) ^ (ONES * u64::from(b'\n'));
        let zeros = word.wrapping_sub(ONES) & !word & (ONES << 7);
        if zeros != 0 {
            return Some(8 * index + zeros.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|&byte| byte == b'\n').map(|at| 8 * words.len() + at)
}
