//! Any bytes are either refused with a line number, or give a problem that can be searched.
//!
//! `cargo fuzz run --fuzz-dir .fuzz -s none flatzinc .fuzz/corpus/flatzinc crates/fd-flatzinc/tests/edge -- -dict=.fuzz/flatzinc.dict`

#![no_main]

use std::io;
use std::time::Duration;

use fd_flatzinc::{Error, Problem, Run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let solved = Problem::read_described(bytes).and_then(|problem| {
        let run = Run::new().solution_limit(3).time_limit(Duration::from_millis(20));
        run.solve(&problem, io::sink())
    });
    match solved {
        Ok(_) => {}
        Err(Error::Input { line, .. }) => assert!((1..=bytes.len().max(1)).contains(&line)),
        Err(error) => panic!("an error without a line: {error}"),
    }
});
