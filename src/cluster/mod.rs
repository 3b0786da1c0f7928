//! Ways of grouping vehicles, which schemes share.

pub mod election;
