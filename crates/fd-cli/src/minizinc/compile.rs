//! Has MiniZinc turn a model into FlatZinc, with our library.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::exit::{Error, Exit, Result, tell};
use crate::input::Input;
use crate::limits::catch_signals;
use crate::style::WARNING;

const POLL: Duration = Duration::from_millis(2);

/// The compiler's two files, which last as long as this.
pub struct Compiled {
    folder: TempDir,
    /// Signals are caught so that the folder gets removed.
    interrupted: Arc<AtomicBool>,
}

impl Compiled {
    /// Compiles a model, or gives the exit code if the time limit or a signal came first.
    pub fn new(
        model: &Path,
        data: &[PathBuf],
        as_json: bool,
        time_limit: Option<Duration>,
    ) -> Result<Result<Self, Exit>> {
        let started = Instant::now();
        let compiled = Self { interrupted: catch_signals()?, folder: TempDir::new()? };
        // The configuration only leads to the library: the executable is never called.
        let solver = fd_flatzinc::install(compiled.folder.path(), Path::new("fzn-oet"))?;
        let mut command = Command::new("minizinc");
        command.arg("--compile").arg("--solver").arg(solver);
        command.arg("--fzn").arg(compiled.flatzinc()).arg("--ozn").arg(compiled.output_model());
        if as_json {
            command.args(["--output-mode", "json"]);
        }
        for file in std::iter::once(model).chain(data.iter().map(PathBuf::as_path)) {
            Input::open(file)?;
            // No name may look like a flag.
            let is_odd = file.as_os_str().as_encoded_bytes().starts_with(b"-");
            command.arg(Path::new(if is_odd { "." } else { "" }).join(file));
        }
        let mut compiler = spawn(command.stdin(Stdio::null()).stdout(io::stderr()))?;
        loop {
            let status = compiler.try_wait()?;
            let (exit, cause) = match status {
                _ if compiled.is_interrupted() => (Exit::Interrupted, "interrupted"),
                Some(status) if status.success() => return Ok(Ok(compiled)),
                Some(_) => {
                    return Err(Error::Input(format!("MiniZinc rejected {}", model.display())));
                }
                None if time_limit.is_some_and(|limit| started.elapsed() > limit) => {
                    (Exit::Limit, "the time limit ran out")
                }
                None => {
                    std::thread::sleep(POLL);
                    continue;
                }
            };
            compiler.kill()?;
            compiler.wait()?;
            tell(format_args!("{WARNING}stopped:{WARNING:#} {cause} while MiniZinc was compiling"));
            return Ok(Err(exit));
        }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub fn flatzinc(&self) -> PathBuf {
        self.folder.path().join("model.fzn")
    }

    pub fn output_model(&self) -> PathBuf {
        self.folder.path().join("model.ozn")
    }
}

/// Starts `minizinc`, or says how to get it.
pub fn spawn(command: &mut Command) -> Result<Child> {
    command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::failed(
            "a .mzn model needs the program `minizinc`, which is not on the PATH; get it from \
             https://www.minizinc.org/downloads/, or with `apt-get install minizinc` or \
             `brew install minizinc`",
        ),
        _ => Error::failed(format_args!("cannot run minizinc: {error}")),
    })
}
