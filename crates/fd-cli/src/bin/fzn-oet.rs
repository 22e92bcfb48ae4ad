//! The `fzn-oet` program, which MiniZinc calls.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use fd_cli::exit::{Error, Exit, Result, tell};
use fd_cli::flags::whole;
use fd_cli::input::Input;
use fd_cli::limits::{MEGABYTE, catch_signals, default_memory_limit};
use fd_cli::minizinc::{refusal, warn, warn_if_unbounded};
use fd_flatzinc::Run;
use fd_solver::{Limit, Options, Repr, Status};

/// Solve a FlatZinc model. MiniZinc calls this program after `fd-cli minizinc-install`
#[derive(Parser)]
#[command(name = "fzn-oet", version, args_override_self = true)]
struct Args {
    /// The FlatZinc file, or - for standard input
    file: PathBuf,
    /// Print all solutions, or each improving one
    #[arg(short)]
    all: bool,
    /// Print each improving solution
    #[arg(short)]
    intermediate: bool,
    /// Stop after N solutions; 0 asks for all
    #[arg(short, value_name = "N")]
    number: Option<u64>,
    /// Search by dom/wdeg with restarts instead of the annotations
    #[arg(short)]
    free: bool,
    /// Print statistics
    #[arg(short)]
    statistics: bool,
    /// Log on standard error
    #[arg(short)]
    verbose: bool,
    /// Search on N threads
    #[arg(short, value_name = "N", value_parser = whole(0..=Options::MAX_THREADS), default_value = "1")]
    parallel: usize,
    /// The seed of all random choices
    #[arg(short, value_name = "SEED", default_value = "0", allow_negative_numbers = true)]
    random_seed: i128,
    /// Stop after this many milliseconds, with what was found; 0 means never
    #[arg(short, value_name = "MS", default_value = "0")]
    time_limit: u64,
    /// How domains are stored: list, tree, map or trail
    #[arg(long, default_value = "trail")]
    repr: Repr,
    /// Stop when the search takes this much; 0 means a third of free memory, at most 4096
    #[arg(long, value_name = "MB", value_parser = whole(0..=usize::MAX / MEGABYTE), default_value = "0")]
    memory_limit: usize,
}

impl Args {
    fn settings(&self) -> Run {
        let memory = match self.memory_limit {
            0 => default_memory_limit(),
            megabytes => megabytes * MEGABYTE,
        };
        let options = Options::new().repr(self.repr).seed(self.random_seed as u64);
        Run::new()
            .options(options.threads(self.parallel).memory_limit(memory))
            .all_solutions(self.all || self.number == Some(0))
            .intermediate(self.intermediate)
            .solution_limit(self.number.filter(|&number| number > 0))
            .free_search(self.free)
            .statistics(self.statistics)
            .time_limit((self.time_limit > 0).then(|| Duration::from_millis(self.time_limit)))
    }

    fn log(&self, message: std::fmt::Arguments) {
        if self.verbose {
            tell(format_args!("% {message}"));
        }
    }

    fn run(&self) -> Result<()> {
        let mut run = self.settings();
        let mut input = Input::open(&self.file)?;
        let name = input.name().to_owned();
        // A caught signal could not end the wait for a pipe or a terminal.
        if self.file.is_file() {
            run = run.stop_flag(catch_signals()?);
        }
        let read = run.read(&mut input, io::stdout()).map_err(|error| refusal(&name, error))?;
        let Some(problem) = read else { return Ok(()) };
        if !self.file.is_file() {
            run = run.stop_flag(catch_signals()?);
        }
        warn(&name, &problem);
        let (vars, constraints) =
            (problem.model().vars().len(), problem.model().constraints().len());
        self.log(format_args!("{vars} variables, {constraints} constraints, on the {}", self.repr));

        let outcome = run.solve(&problem, io::stdout().lock()).map_err(|e| refusal(&name, e))?;
        let (nodes, time) = (outcome.stats.nodes, outcome.stats.time);
        self.log(format_args!("{} solutions, {nodes} nodes, in {time:.3?}", outcome.solutions));
        warn_if_unbounded(outcome.objective);
        if outcome.status == Status::Limit(Limit::Memory) {
            tell(
                "warning: the search stopped at the memory limit; raise it with --memory-limit MB",
            );
        }
        // Freeing a large model piece by piece would only delay the exit.
        std::mem::forget(problem);
        Ok(())
    }
}

/// A limit or a signal is no failure here: MiniZinc takes any other exit code than 0 for an error.
fn main() -> ExitCode {
    Args::parse().run().as_ref().map_or_else(Error::report, |()| Exit::Answered).into()
}
