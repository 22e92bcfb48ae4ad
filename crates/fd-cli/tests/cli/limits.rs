//! Time and memory limits.

use crate::support::{REPRS, assert_contains, cli};

#[test]
fn a_time_limit_stops_a_propagation() {
    for repr in REPRS {
        let run = cli("ping-pong 1000000000000 --time-limit 0.1 --repr").arg(repr).run().exits(3);
        assert_eq!(run.stdout, "");
        assert_contains(&run.stderr, "the time limit of 0.1 s ran out before any solution");
    }
}

#[test]
fn a_time_limit_keeps_what_was_found() {
    let run = cli("golomb 15 --time-limit 1 --json").run().exits(3);
    let result = run.json();
    assert_eq!([&result["status"], &result["limit"]], ["limit", "time"]);
    assert_eq!(result["solutions"].as_array().unwrap().last().unwrap()["M15"], result["objective"]);
    assert_contains(&run.stderr, "was proved optimal");

    let run = cli("queens 20 --count --time-limit 0.5").run().exits(3);
    assert!(run.stdout.trim().parse::<u64>().unwrap() > 0);
    assert_contains(&run.stderr, "there may be more");
}

#[test]
fn generous_limits_change_nothing() {
    assert_eq!(cli("queens 8 --count --time-limit 1e300 --memory-limit 9999999").stdout(), "92\n");
}

#[test]
fn a_memory_limit_stops_a_propagation_and_suggests_the_trail() {
    let run = cli("ping-pong 10000000000 --memory-limit 8").run().exits(3);
    assert_contains(&run.stderr, "the memory limit of 8 MB");
    assert_contains(&run.stderr, "--repr trail");
    assert_eq!(cli("ping-pong 2000000 --memory-limit 8 --repr trail").stdout(), "No solution.\n");
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_memory_limit_fits_a_small_machine() {
    use crate::support::{FD_CLI, Run};

    let script = r#"ulimit -v 300000 && exec "$0" ping-pong 10000000000"#;
    let output = std::process::Command::new("sh").args(["-c", script, FD_CLI]).output().unwrap();
    assert_contains(&Run::from(output).exits(3).stderr, "--repr trail");
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_json_with_the_best_solution() {
    use rustix::process::Signal;
    use std::io::Read;

    for signal in [Signal::INT, Signal::TERM] {
        let mut running = cli("golomb 20 --json").spawn();
        let mut start = [0];
        running.child().stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
        running.signal(signal);
        let mut run = running.wait().exits(130);
        run.stdout.insert(0, start[0].into());
        let result = run.json();
        assert_eq!([&result["status"], &result["limit"]], ["limit", "interrupted"]);
        assert!(result["objective"].as_i64().unwrap() <= 474);
    }
}
