//! `roadcache sweep`.

use std::path::PathBuf;

use crate::common::{self, Destination};

#[derive(clap::Args)]
pub struct Args {
    /// A TOML file with `scenario`, `policies`, `runs`, `set` and `vary`
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn execute(Args { file, destination }: &Args) -> anyhow::Result<()> {
    let mut study = destination.machine.study()?;
    study.add_sweep(file)?;
    let results = destination.carry_out(&study)?;
    common::conclude(&study, &results, &destination.out)
}
