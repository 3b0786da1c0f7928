//! The `roadcache` command.

mod replay;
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
    /// Replay a list of names through one store
    Replay(replay::Args),
    /// Inspect or convert a movement file
    Trace(trace::Args),
}

/// Input that the user must correct. The command exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct BadInput(String);

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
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
