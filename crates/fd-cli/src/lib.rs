//! What this package's programs share. It has no stable interface: embed `fd-solver` instead.
//!
//! A command reads its [`input`], states a [`Problem`](problem::Problem), and hands it to the
//! [`Driver`](driver::Driver), which does all that the solving [`flags`] ask for.

mod commands;
pub mod driver;
pub mod exit;
pub mod explain;
pub mod flags;
pub mod input;
pub mod limits;
pub mod minizinc;
pub mod problem;
mod report;
pub mod style;
pub mod table;

use std::process::ExitCode;

use clap::Parser;

/// Runs `fd-cli` on the arguments of this process.
pub fn main() -> ExitCode {
    commands::Cli::parse().run().unwrap_or_else(|error| error.report()).into()
}
