//! A `minizinc` process that compiles a model with our library, and then shows its solutions.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::relay::{self, UnixListener, UnixStream};
use crate::exit::{Error, Exit, Result, tell};
use crate::explain::ExplainFlags;
use crate::input::Input;
use crate::style::WARNING;

const POLL: Duration = Duration::from_millis(2);
/// Ends each solution. The usual dashes will not do, since models draw lines with them.
const END: &str = "\u{1e}end of solution\u{1e}";
/// What a model comes to if the compiler itself refutes it.
const REFUTED: &str = "constraint bool_eq(false, true); solve satisfy;";

pub struct Session {
    process: Child,
    /// The lines that the process prints.
    lines: Receiver<Vec<u8>>,
    listener: UnixListener,
    /// Present once the model is compiled.
    relay: Option<UnixStream>,
    _folder: TempDir,
}

impl Session {
    /// Starts compiling `files`: a model and its data.
    pub fn start<'a>(
        files: impl Iterator<Item = &'a Path>,
        as_json: bool,
        explain: &ExplainFlags,
    ) -> Result<Self> {
        let folder = TempDir::new()?;
        let socket = folder.path().join("relay");
        let listener = UnixListener::bind(&socket).map_err(|error| {
            Error::failed(format_args!("cannot create {}: {error}", socket.display()))
        })?;
        listener.set_nonblocking(true)?;
        let solver = fd_flatzinc::install(folder.path(), &std::env::current_exe()?)?;
        give_own_id(&solver)?;

        let mut command = Command::new("minizinc");
        command.arg("--solver").arg(solver);
        command.args(["--fzn-flag", relay::Args::NAME, "--fzn-flag"]).arg(socket);
        command.args(["-a", "--non-unique", "--soln-sep", END]);
        command.args(if as_json { &["--output-mode", "json"][..] } else { &[] });
        command.args(explain.any().then_some("--keep-paths"));
        // Otherwise the compiler folds constraints into domains, where none can be blamed.
        command.args(explain.asks_why().then_some("-g"));
        for file in files {
            // A missing file gets our usual message.
            Input::open(file)?;
            let looks_like_a_flag = file.as_os_str().as_encoded_bytes().starts_with(b"-");
            command.arg(Path::new(if looks_like_a_flag { "." } else { "" }).join(file));
        }
        // It must outlive Ctrl-C, to show the last solution.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process =
            command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().map_err(unavailable)?;

        // A thread reads, so that a model which traces a lot cannot fill the pipe and stall.
        let (sender, lines) = mpsc::channel();
        let output = BufReader::new(process.stdout.take().ok_or_else(gone)?).split(b'\n');
        std::thread::spawn(move || output.map_while(Result::ok).try_for_each(|l| sender.send(l)));
        Ok(Self { process, lines, listener, relay: None, _folder: folder })
    }

    /// Waits for the FlatZinc, or gives the exit code if the deadline or a signal comes first.
    pub fn flatzinc(
        &mut self,
        model: &Path,
        deadline: Option<Instant>,
        interrupted: &AtomicBool,
    ) -> Result<Result<Input, Exit>> {
        let name = format!("the FlatZinc of {}", model.display());
        let (exit, cause) = loop {
            match self.listener.accept() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                accepted => {
                    let file = std::fs::File::open(self.greet(accepted?.0)?)?;
                    return Ok(Ok(Input::new(name, file)));
                }
            }
            if let Some(status) = self.process.try_wait()? {
                let refutes = |line: Vec<u8>| line.trim_ascii() == b"=====UNSATISFIABLE=====";
                return match status.success() && self.lines.iter().any(refutes) {
                    true => Ok(Ok(Input::new(name, REFUTED.as_bytes()))),
                    false => Err(Error::Input(format!("MiniZinc rejected {}", model.display()))),
                };
            } else if interrupted.load(Ordering::Relaxed) {
                break (Exit::Interrupted, "interrupted");
            } else if deadline.is_some_and(|deadline| deadline < Instant::now()) {
                break (Exit::Limit, "the time limit ran out");
            }
            std::thread::sleep(POLL);
        };
        tell(format_args!("{WARNING}stopped:{WARNING:#} {cause} while MiniZinc was compiling"));
        Ok(Err(exit))
    }

    /// Keeps the relay, and gives the path that it sends.
    fn greet(&mut self, relay: UnixStream) -> io::Result<PathBuf> {
        relay.set_nonblocking(false)?;
        let path = BufReader::new(self.relay.insert(relay)).lines().next();
        Ok(path.ok_or_else(gone)??.into())
    }

    /// The model's own text for a solution in FlatZinc's format.
    pub fn show(&mut self, solution: &[u8]) -> io::Result<Vec<u8>> {
        self.relay.as_mut().ok_or_else(gone)?.write_all(solution).map_err(|_| gone())?;
        let mut text = Vec::new();
        for line in &self.lines {
            if let Some(last) = line.trim_ascii_end().strip_suffix(END.as_bytes()) {
                text.extend(last);
                return Ok(text);
            }
            text.extend(line);
            text.push(b'\n');
        }
        Err(gone())
    }
}

impl Drop for Session {
    /// Without its relay MiniZinc ends by itself, and removes its temporary file.
    fn drop(&mut self) {
        if self.relay.take().is_none() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

fn gone() -> io::Error {
    io::Error::other("MiniZinc ended before it had shown the solutions")
}

fn unavailable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => Error::failed(
            "a .mzn model needs the program `minizinc`, which is not on the PATH; get it from \
             https://www.minizinc.org/downloads/, or with `apt-get install minizinc` or \
             `brew install minizinc`",
        ),
        _ => Error::failed(format_args!("cannot run minizinc: {error}")),
    }
}

/// Given the path of a configuration, MiniZinc runs the installed solver instead if that has the
/// same id and version.
fn give_own_id(configuration: &Path) -> std::io::Result<()> {
    let mut solver: serde_json::Value = serde_json::from_slice(&std::fs::read(configuration)?)?;
    solver["id"] = "org.open-ended-tree.relay".into();
    std::fs::write(configuration, solver.to_string())
}
