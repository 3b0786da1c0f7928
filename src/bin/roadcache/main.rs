//! The `roadcache` command.

mod list;
mod replay;
mod run;
mod show;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use roadcache::input::InputError;

/// Caching schemes for vehicular named data networks, run inside ns-3.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compare policies on a scenario
    Run(run::Args),
    /// List the policies and scenarios
    List(list::Args),
    /// Print a scenario as TOML to edit
    Show(show::Args),
    /// Replay a list of names through one store
    Replay(replay::Args),
    /// Inspect or convert a movement file
    Trace(trace::Args),
    /// One run, for `run` to start
    #[command(hide = true)]
    Worker,
}

/// Input that the user must correct. The command exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct BadInput(String);

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => run::execute(&args),
        Command::List(args) => list::execute(&args),
        Command::Show(args) => show::execute(&args),
        Command::Worker => roadcache::experiment::serve(),
        Command::Replay(args) => replay::execute(&args),
        Command::Trace(args) => trace::execute(&args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let kind = error.downcast_ref::<std::io::Error>().map(std::io::Error::kind);
    if kind == Some(std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error:#}");
    ExitCode::from(if error.is::<BadInput>() || error.is::<InputError>() { 2 } else { 1 })
}
