//! `roadcache trace`.

#[derive(clap::Args)]
pub struct Args {}

pub fn execute(_args: &Args) -> anyhow::Result<()> {
    anyhow::bail!(crate::BadInput("not built yet".into()))
}
