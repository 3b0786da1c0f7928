//! `roadcache report`.

use std::path::PathBuf;

use roadcache::experiment::report;
use roadcache::experiment::results::{Folder, Results};

#[derive(clap::Args)]
pub struct Args {
    /// A folder that `run --out`, `sweep` or `reproduce` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Move the records into one compressed file, from which the folder still resumes
    #[arg(long)]
    pack: bool,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let folder = Folder::new(&args.folder);
    // First, so that a mistyped name makes no folder.
    folder.manifest()?;
    let writer = folder.lock()?;
    let results = report::write(&writer)?;
    if args.pack {
        writer.pack()?;
    }
    for (run, why) in results.missing.values().filter(|(_, why)| why != Results::NOT_RUN) {
        eprintln!("warning: {run}: {why}");
    }
    if !results.missing.is_empty() {
        eprintln!("warning: {} runs are missing, and the report says so", results.missing.len());
    }
    eprintln!("The report is {}", args.folder.join("index.html").display());
    Ok(())
}
