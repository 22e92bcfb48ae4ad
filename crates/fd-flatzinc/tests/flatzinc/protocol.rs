//! The format of the answer, and the flags that shape it.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fd_flatzinc::Run;
use fd_solver::Options;

use crate::{SEPARATOR, answer, read};

const COUNTING_UP: &str =
    "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete)";

fn brief(run: Run, goal: &str) -> String {
    let answer = answer(&run, &format!("{COUNTING_UP} {goal};"));
    answer.replace("x = ", "").replace(";\n----------\n", " ").replace("==========\n", "end")
}

#[test]
fn flags_choose_the_solutions() {
    let (all, each, two) = (
        Run::new().all_solutions(true),
        Run::new().intermediate(true),
        Run::new().solution_limit(2),
    );
    assert_eq!(brief(Run::new(), "satisfy"), "1 ");
    assert_eq!(brief(all.clone(), "satisfy"), "1 2 3 end");
    assert_eq!(brief(each.clone(), "satisfy"), "1 ");
    assert_eq!(brief(two.clone(), "satisfy"), "1 2 ");
    assert_eq!(brief(Run::new().solution_limit(4), "satisfy"), "1 2 3 end");
    assert_eq!(brief(Run::new(), "maximize x"), "3 end");
    assert_eq!(brief(all, "maximize x"), "1 2 3 end");
    assert_eq!(brief(each, "maximize x"), "1 2 3 end");
    assert_eq!(brief(two, "maximize x"), "1 2 ");
}

#[test]
fn arrays_keep_their_index_sets() {
    let text = "var bool: b :: output_var = true; var -2..-2: x;
        array [1..4] of var int: m :: output_array([0..1, -1..0]) = [x, 2, 3, x];
        array [1..2] of var bool: bs :: output_array([1..2]) = [b, false];
        array [1..0] of var int: none :: output_array([1..0]) = [];
        solve satisfy;";
    let expected = "b = true;\nm = array2d(0..1, -1..0, [-2, 2, 3, -2]);\n\
        bs = array1d(1..2, [true, false]);\nnone = array1d(1..0, []);\n----------\n";
    assert_eq!(answer(&Run::new(), text), expected);
}

#[test]
fn hidden_variables_repeat_no_solution() {
    let text = |goal| {
        format!(
            "var 1..2: x :: output_var; var 1..3: hidden;
             solve :: int_search([hidden, x], input_order, indomain_min, complete) {goal};"
        )
    };
    for (goal, count) in [("satisfy", 2), ("maximize hidden", 1)] {
        let answer = answer(&Run::new().all_solutions(true), &text(goal));
        assert_eq!(answer.matches(SEPARATOR).count(), count, "{goal}");
    }
}

#[test]
fn a_stopped_search_prints_its_best_and_claims_nothing() {
    let problem = read(&format!("{} maximize x;", COUNTING_UP.replace("1..3", "1..1000000")));
    let mut out = Vec::new();
    let outcome = Run::new().options(Options::new().node_limit(100)).solve(&problem, &mut out);
    let best = outcome.unwrap().objective.unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), format!("x = {best};\n{SEPARATOR}"));
}

#[test]
fn a_run_that_is_stopped_while_reading_knows_nothing() {
    let flag = Arc::new(AtomicBool::new(false));
    flag.store(true, Ordering::Relaxed);
    for run in [Run::new().time_limit(Duration::ZERO), Run::new().stop_flag(flag)] {
        let mut out = Vec::new();
        assert!(run.read(&b"solve satisfy;"[..], &mut out).unwrap().is_none());
        assert_eq!(out, b"=====UNKNOWN=====\n");
    }
}

#[test]
fn statistics_follow_the_verdict() {
    let mut out = Vec::new();
    let problem = read(&format!("{COUNTING_UP} maximize x;"));
    let outcome = Run::new().statistics(true).solve(&problem, &mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    let statistics = out.split_once("==========\n").unwrap().1.strip_suffix("%%%mzn-stat-end\n");
    let lines: Vec<_> =
        statistics.unwrap().lines().map(|l| l.strip_prefix("%%%mzn-stat: ").unwrap()).collect();
    assert!(lines.contains(&"objective=3"));
    assert!(lines.contains(&format!("nodes={}", outcome.stats.nodes).as_str()));
}

#[test]
fn a_closed_output_ends_the_search() {
    struct Closed;
    impl Write for Closed {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let endless = read("var int: x :: output_var; solve satisfy;");
    let error = Run::new().all_solutions(true).solve(&endless, Closed).unwrap_err();
    assert!(matches!(error, fd_flatzinc::Error::Io(_)));
}
