//! `roadcache sweep`.

use std::path::PathBuf;

use crate::common::{self, Destination};

#[derive(clap::Args)]
pub struct Args {
    /// A TOML file with `scenario` or `script`, `policies`, `runs`, `set` and `vary`
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn execute(Args { file, destination }: &Args) -> anyhow::Result<()> {
    let mut study = destination.machine.study(true);
    study.add_sweep(file)?;
    let results = destination.carry_out(&study)?;
    common::show_checks(&study.parts[0], &results.records, std::io::stdout())?;
    common::conclude(&study, &results, &destination.out)
}
