//! `roadcache completions`.

use std::io::{Write, stdout};

use clap::CommandFactory;

#[derive(clap::Args)]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let whole = crate::Cli::command();
    // The generator would offer the hidden subcommands too.
    let shown = whole.get_subcommands().filter(|it| !it.is_hide_set()).cloned();
    let mut command = clap::Command::new("roadcache")
        .version(env!("CARGO_PKG_VERSION"))
        .args(whole.get_arguments().cloned())
        .subcommands(shown);
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "roadcache", &mut script);
    Ok(stdout().write_all(&script)?)
}
