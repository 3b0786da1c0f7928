//! `roadcache replay`: a list of names through one store, with no network around it.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::distr::Bernoulli;
use roadcache::cache::replacement::Offer;
use roadcache::cache::store::Store;
use roadcache::input::{self, InputError};
use roadcache::model::{Key, Random, Time, random_stream};
use roadcache::policy::Policy;

use crate::BadInput;

/// Names are read this many at a time, so that one pass over a pipe serves every policy.
const BATCH: usize = 1 << 15;
/// The file has no times, and `decay` and `ewma` need some.
const REQUEST_INTERVAL: Time = Time::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// A text file with one requested name on each line, or a table with a column `name`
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
    let (mut requests, mut batch) = (0, Vec::with_capacity(BATCH));
    let mut serve = |batch: &mut Vec<Key>| {
        requests += batch.len() as u64;
        replays.iter_mut().for_each(|replay| replay.serve(batch));
        batch.clear();
    };
    let note = input::for_each_name(&args.file, |name| {
        batch.push(Key::of(name));
        if batch.len() == BATCH {
            serve(&mut batch);
        }
    })?;
    serve(&mut batch);
    note.iter().for_each(|note| eprintln!("note: {note}"));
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
