//! Standard output, the progress line and signals, looked after by one background thread.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fd_solver::{Options, Progress};

use crate::exit::{Exit, Result, tell};
use crate::limits::catch_signals;
use crate::style::{WARNING, counted};

/// How long output may wait in the buffer, and how often progress is redrawn.
const TICK: Duration = Duration::from_millis(100);
/// Shorter runs show no progress.
const QUIET_START: Duration = Duration::from_millis(500);
/// How many ticks a run has to end by itself after a signal.
const GRACE_TICKS: u32 = 50;
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Console {
    screen: Mutex<Screen>,
    stop: Arc<AtomicBool>,
    /// Present if standard error is a terminal.
    progress: Option<Arc<Progress>>,
    awaiting_input: AtomicBool,
}

struct Screen {
    out: BufWriter<Box<dyn Write + Send>>,
    destination: Destination,
    /// Whether a pipe was written to since the last tick. Its reader may be about to show that.
    just_piped: bool,
    /// The failure of a background flush, kept for the next write.
    error: Option<io::Error>,
    activity: &'static str,
    progress_shown: bool,
    /// Whether progress would spoil the terminal: a line is unfinished, or the run is over.
    progress_barred: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Terminal,
    File,
    Pipe,
}

impl Destination {
    fn of_stdout() -> Self {
        if io::stdout().is_terminal() {
            Self::Terminal
        } else if std::path::Path::new("/dev/stdout").is_file() {
            Self::File
        } else {
            Self::Pipe
        }
    }
}

impl Console {
    /// Runs `work` with a console on `output`, or on standard output.
    pub fn open(
        output: Option<Box<dyn Write + Send>>,
        deadline: Option<Instant>,
        work: impl FnOnce(&Self) -> Result<Exit>,
    ) -> Result<Exit> {
        let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let console = &Self {
            screen: Mutex::new(Screen {
                out: BufWriter::with_capacity(1 << 16, output.unwrap_or(Box::new(io::stdout()))),
                destination: Destination::of_stdout(),
                just_piped: false,
                error: None,
                activity: "searching",
                progress_shown: false,
                progress_barred: false,
            }),
            stop: catch_signals()?,
            progress: (io::stderr().is_terminal() && !dumb).then(Arc::default),
            awaiting_input: AtomicBool::new(false),
        };
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel();
            std::thread::Builder::new()
                .spawn_scoped(scope, move || console.tend(&ended, deadline))?;
            let exit = work(console);
            let finished = console.finish();
            exit.and_then(|exit| Ok(finished.map(|()| exit)?))
        })
    }

    /// Makes a search obey signals and report its progress.
    pub fn watch(&self, options: Options) -> Options {
        let options = options.stop_flag(Arc::clone(&self.stop));
        match &self.progress {
            Some(progress) => options.progress(Arc::clone(progress)),
            None => options,
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    /// Sets the first word of the progress line.
    pub fn set_activity(&self, activity: &'static str) {
        self.screen().activity = activity;
    }

    /// Runs `read`, which may block where no stop flag reaches it.
    pub fn await_input<T>(&self, read: impl FnOnce() -> T) -> T {
        self.awaiting_input.store(true, Relaxed);
        let input = read();
        self.awaiting_input.store(false, Relaxed);
        input
    }

    pub fn print(&self, bytes: &[u8]) -> io::Result<()> {
        let mut screen = self.screen();
        screen.error.take().map_or(Ok(()), Err)?;
        if screen.destination != Destination::File {
            screen.erase_progress();
        }
        screen.just_piped = screen.destination == Destination::Pipe;
        screen.out.write_all(bytes)?;
        if screen.destination == Destination::Terminal {
            screen.progress_barred = !bytes.ends_with(b"\n");
            screen.out.flush()?;
        }
        Ok(())
    }

    /// Writes whole lines to standard error, clear of the progress line.
    pub fn print_aside(&self, bytes: &[u8]) -> io::Result<()> {
        let mut screen = self.screen();
        screen.erase_progress();
        io::stderr().write_all(bytes)
    }

    /// Flushes the output and removes the progress line, so that messages can follow.
    pub fn finish(&self) -> io::Result<()> {
        self.screen().finish()
    }

    fn screen(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The background thread, until the sender of `ended` is dropped.
    fn tend(&self, ended: &Receiver<()>, deadline: Option<Instant>) {
        let started = Instant::now();
        let mut overdue_ticks = 0;
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            let (stopped, waiting) = (self.is_stopped(), self.awaiting_input.load(Relaxed));
            if stopped || (waiting && deadline.is_some_and(|end| end < Instant::now())) {
                overdue_ticks += 1;
            }
            if overdue_ticks > if waiting { 1 } else { GRACE_TICKS } {
                self.abandon(if stopped { Exit::Interrupted } else { Exit::Limit });
            }
            let Ok(mut screen) = self.screen.try_lock() else { continue };
            if let Err(error) = screen.out.flush() {
                screen.error = Some(error);
                self.stop.store(true, Relaxed);
                return;
            }
            match &self.progress {
                Some(progress) if !waiting && started.elapsed() >= QUIET_START => {
                    screen.show_progress(progress, started.elapsed());
                }
                _ => screen.erase_progress(),
            }
        }
    }

    /// Ends a process whose main thread is stuck reading or writing.
    fn abandon(&self, exit: Exit) -> ! {
        if let Ok(mut screen) = self.screen.try_lock() {
            let _ = screen.finish();
        }
        let cause = match exit {
            Exit::Limit => "the time limit ran out while waiting for input",
            _ => "interrupted",
        };
        tell(format_args!("{WARNING}stopped:{WARNING:#} {cause}"));
        std::process::exit(exit as i32)
    }
}

impl Screen {
    fn show_progress(&mut self, progress: &Progress, elapsed: Duration) {
        if std::mem::take(&mut self.just_piped) || self.progress_barred {
            return;
        }
        let work = match progress.nodes() {
            ..=1 => counted(progress.propagations(), "propagation"),
            nodes => counted(nodes, "node"),
        };
        let (seconds, found) = (elapsed.as_secs_f64(), counted(progress.solutions(), "solution"));
        // Wrapping is off while the line is written: a wrapped line could not be erased.
        let line = format!(
            "{ERASE_LINE}\x1b[?7l{}: {seconds:.1} s, {work}, {found}\x1b[?7h",
            self.activity
        );
        self.progress_shown = io::stderr().write_all(line.as_bytes()).is_ok();
    }

    fn erase_progress(&mut self) {
        if std::mem::take(&mut self.progress_shown) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        self.erase_progress();
        self.progress_barred = true;
        self.error.take().map_or_else(|| self.out.flush(), Err)
    }
}
