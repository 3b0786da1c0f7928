//! One node's counts over the measured part of a run.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub lookups: u64,
    pub hits: u64,
    pub insertions: u64,
    pub evictions: u64,
    pub pit_made: u64,
    pub pit_satisfied: u64,
    pub interest_bytes: u64,
    pub data_bytes: u64,
    pub control_bytes: u64,
    /// Interests and unasked Data handed to the radios.
    pub overhead_packets: u64,
    pub malformed_frames: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.lookups += other.lookups;
        self.hits += other.hits;
        self.insertions += other.insertions;
        self.evictions += other.evictions;
        self.pit_made += other.pit_made;
        self.pit_satisfied += other.pit_satisfied;
        self.interest_bytes += other.interest_bytes;
        self.data_bytes += other.data_bytes;
        self.control_bytes += other.control_bytes;
        self.overhead_packets += other.overhead_packets;
        self.malformed_frames += other.malformed_frames;
    }
}
