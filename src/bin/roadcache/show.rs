//! `roadcache show`.

use std::io::{Write, stdout};

use roadcache::scenario::{Builtin, FORMAT, Scenario};

use crate::BadInput;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in scenario's name, or a TOML file to print with its defaults filled in
    scenario: String,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let mut out = stdout().lock();
    if let Ok(builtin) = Builtin::find(&args.scenario) {
        return Ok(out.write_all(builtin.text.as_bytes())?);
    }
    let scenario = Scenario::load(&args.scenario).map_err(|error| BadInput(error.to_string()))?;
    writeln!(out, "format = {FORMAT}\nbase = \"{}\"\n", scenario.base())?;
    scenario.values().iter().try_for_each(|(key, value)| Ok(writeln!(out, "{key} = {value}")?))
}
