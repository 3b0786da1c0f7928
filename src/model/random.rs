//! Seeded random streams.

use rand::SeedableRng;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// PCG, whose output for a seed is fixed across versions and machines.
pub type Random = rand_pcg::Pcg64Mcg;

/// An independent stream for one `purpose` and one node or item.
///
/// Motion, demand and each scheme draw from their own streams, so that a policy's draws never
/// change the requests.
pub fn random_stream(seed: u64, purpose: &str, index: u64) -> Random {
    let purpose = xxh3_64_with_seed(purpose.as_bytes(), seed);
    Random::seed_from_u64(xxh3_64_with_seed(&index.to_le_bytes(), purpose))
}
