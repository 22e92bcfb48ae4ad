//! Colours and progress, on a pseudo-terminal.

use std::fs::File;
use std::io::Read;

use rustix::process::Signal;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Cli, Running, assert_contains, cli};

struct Terminal {
    running: Running,
    master: File,
    received: Vec<u8>,
}

impl Terminal {
    fn start(mut cli: Cli) -> Self {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let path = ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
        let screen = File::options().write(true).open(path).unwrap();
        cli.command.stdout(screen.try_clone().unwrap()).stderr(screen);
        Self { running: cli.spawn(), master: master.into(), received: Vec::new() }
    }

    fn read_until(&mut self, text: &str) {
        while !self.received.ends_with(text.as_bytes()) {
            let mut byte = [0];
            self.master.read_exact(&mut byte).unwrap();
            self.received.extend(byte);
        }
    }

    /// All that the program wrote, given that it exits with `code`.
    fn finish(mut self, code: i32) -> String {
        // A pseudo-terminal ends with an error.
        let _ = self.master.read_to_end(&mut self.received);
        self.running.wait().exits(code);
        String::from_utf8(self.received).unwrap()
    }
}

#[test]
fn colour_needs_a_terminal_and_honours_no_color() {
    for (line, code) in [("queens 4", 0), ("merge no-such-file", 1)] {
        assert_contains(&Terminal::start(cli(line)).finish(code), "\x1b[1m");
        let plain = Terminal::start(cli(line).env("NO_COLOR", "1")).finish(code);
        assert!(!plain.contains("\x1b[1m"), "{plain:?}");
        let piped = cli(line).run();
        assert!(!(piped.stdout + &piped.stderr).contains('\x1b'));
    }
}

#[test]
fn a_long_propagation_shows_progress_and_obeys_ctrl_c() {
    let mut terminal = Terminal::start(cli("ping-pong 1000000000000 --repr trail"));
    terminal.read_until(" propagations, 0 solutions");
    terminal.running.signal(Signal::INT);
    let shown = terminal.finish(130);
    let after_progress = shown.rsplit("\r\x1b[K").next().unwrap();
    assert!(!after_progress.contains("propagations"), "{after_progress:?}");
    assert_contains(after_progress, "interrupted before any solution was found");
}

#[test]
fn progress_stays_out_of_pipes() {
    let run = cli("queens 30 --count --time-limit 1").run().exits(3);
    assert_eq!(run.stderr.lines().count(), 1);
    assert!(!run.stderr.contains('\r'));
}
