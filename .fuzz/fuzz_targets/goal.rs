//! Any text is either refused with a diagnostic, or gives a goal that can be searched.
//!
//! `cargo fuzz run --fuzz-dir .fuzz -s none goal .fuzz/corpus/goal crates/fd-goal/tests/goals/edge -- -dict=.fuzz/goal.dict`

#![no_main]

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Duration;

use fd_goal::Goal;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Goal::parse(text) {
        Err(error) => drop(black_box(error.render("goal"))),
        Ok(goal) => {
            let options = goal.options().solution_limit(3).time_limit(Duration::from_millis(20));
            let report = goal.solve(&options, |answer| {
                black_box(format!("{answer:#}"));
                ControlFlow::Continue(())
            });
            report.expect("a goal that was accepted has a valid model");
        }
    }
});
