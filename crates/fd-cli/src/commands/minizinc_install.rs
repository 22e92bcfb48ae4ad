//! `fd-cli minizinc-install`

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::exit::{Error, Exit, Result};

const EXAMPLES: &str = "\
Examples:
  fd-cli minizinc-install             Then run: minizinc --solver oet model.mzn
  fd-cli minizinc-install --dir here  Then run: minizinc --solver here/oet.msc model.mzn";

/// Register the solver with MiniZinc, under the name oet
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where to write oet.msc and the folder oet-lib [default: ~/.minizinc/solvers]
    #[arg(long)]
    dir: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let executable = back_end()?;
        let directory = self.dir.clone().map_or_else(user_directory, Ok)?;
        let configuration = fd_flatzinc::install(&directory, &executable).map_err(Error::failed)?;
        let written = configuration.display().to_string();
        let solver = if self.dir.is_some() { &written } else { "oet" };
        writeln!(io::stdout(), "Wrote {written}. Try: minizinc --solver {solver} MODEL.mzn")?;
        Ok(Exit::Answered)
    }
}

/// The program that MiniZinc calls, which is installed beside this one.
fn back_end() -> Result<PathBuf> {
    let path = env::current_exe()?.with_file_name(format!("fzn-oet{}", env::consts::EXE_SUFFIX));
    if !path.is_file() {
        let remedy = "`cargo install` or `cargo build` makes it together with fd-cli";
        return Err(Error::failed(format_args!("{} is missing; {remedy}", path.display())));
    }
    Ok(path)
}

/// Where MiniZinc looks for a user's solvers.
fn user_directory() -> Result<PathBuf> {
    let (variable, folder) =
        if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    match env::var_os(variable).filter(|home| !home.is_empty()) {
        Some(home) => Ok(PathBuf::from(home).join(folder).join("solvers")),
        None => {
            Err(Error::input(format_args!("{variable} is not set; choose a folder with --dir")))
        }
    }
}
