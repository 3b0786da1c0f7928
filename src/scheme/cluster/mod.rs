//! Ways of grouping vehicles, which schemes share.

pub mod centrality;
pub mod election;
pub mod hmm;
pub mod ppm;
pub mod ring;
pub mod roster;
