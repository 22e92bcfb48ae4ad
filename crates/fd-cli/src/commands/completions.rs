//! `fd-cli completions SHELL`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::exit::{Exit, Result};

const EXAMPLES: &str = "\
Examples:
  source <(fd-cli completions bash)
  fd-cli completions zsh > ~/.zfunc/_fd-cli
  fd-cli completions fish > ~/.config/fish/completions/fd-cli.fish";

/// Print a script that makes a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        // The generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "fd-cli", &mut script);
        io::stdout().write_all(&script)?;
        Ok(Exit::Answered)
    }
}
