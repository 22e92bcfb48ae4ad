//! The flags that choose what is searched for and printed.

use std::io::{BufRead, BufReader, Read};

use serde_json::json;

use crate::support::{assert_contains, cli};

#[test]
fn json_has_every_documented_field() {
    let result = cli("queens 4 --all").json();
    let solutions =
        json!([{"Q1": 2, "Q2": 4, "Q3": 1, "Q4": 3}, {"Q1": 3, "Q2": 1, "Q3": 4, "Q4": 2}]);
    assert_eq!(
        result,
        json!({"repr": "tree", "status": "complete", "count": 2, "solutions": solutions,
               "objective": null, "stats": result["stats"]})
    );
    for counter in
        ["nodes", "failures", "propagations", "lookups", "inserts", "steps", "peak_bytes"]
    {
        assert!(result["stats"][counter].as_u64().unwrap() > 0, "{counter}");
    }
    assert!(result["stats"]["seconds"].is_f64());
}

#[test]
fn status_and_count_follow_the_request() {
    for (line, status, count, listed) in [
        ("queens 8", "satisfied", 1, 1),
        ("queens 8 -n 5", "satisfied", 5, 5),
        ("queens 8 -n 100", "complete", 92, 92),
        ("queens 8 --count", "complete", 92, 0),
        ("queens 8 --count -n 5", "satisfied", 5, 0),
        ("queens 3 --all", "unsatisfiable", 0, 0),
        ("golomb 6 -n 1", "satisfied", 1, 1),
    ] {
        let result = cli(line).json();
        assert_eq!(
            (&result["status"], &result["count"]),
            (&json!(status), &json!(count)),
            "{line}"
        );
        assert_eq!(result["solutions"].as_array().unwrap().len(), listed, "{line}");
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let run = cli("queens 8 --count --stats").run().exits(0);
    assert_eq!(run.stdout, "92\n");
    assert_contains(&run.stderr, "steps/lookup");
    assert_eq!(cli("queens 8 --count").run().stderr, "");
}

#[test]
fn every_strategy_finds_every_solution() {
    let vars = "input-order first-fail anti-first-fail smallest largest occurrence \
                most-constrained max-regret dom-wdeg impact random";
    let vals = "min max median middle split reverse-split random";
    let restarts = "luby:1 geometric:2 linear:1 constant:3 luby";
    for (flag, names) in [("--var", vars), ("--val", vals), ("--restarts", restarts)] {
        for name in names.split_whitespace() {
            assert_eq!(cli(&format!("queens 7 --count {flag} {name}")).stdout(), "40\n", "{name}");
        }
    }
}

#[test]
fn search_flags_reach_the_solver() {
    assert_eq!(cli("queens 8 --var input-order --val max").json()["solutions"][0]["Q1"], 8);
    let seeded = |seed| cli(&format!("queens 20 --val random --seed {seed}")).stdout();
    assert_eq!(seeded(1), seeded(1));
    assert_ne!(seeded(1), seeded(2));
    assert_ne!(cli("queens 8 --val random --restarts luby:1").json()["stats"]["restarts"], 0);
    let steps = |depth| {
        cli(&format!("ping-pong 500 --start-depth {depth}")).json()["stats"]["steps"].clone()
    };
    assert_ne!(steps(1), steps(6));
}

#[test]
fn endless_output_streams_and_ends_quietly_when_its_pipe_closes() {
    for line in ["queens 28 --all", "queens 28 --all --json"] {
        let mut running = cli(line).spawn();
        running.child().stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
        assert_eq!(running.wait().exits(0).stderr, "");
    }
}

#[test]
fn an_improvement_reaches_a_pipe_while_the_search_goes_on() {
    let mut running = cli("golomb 20").spawn();
    let mut lines = BufReader::new(running.child().stdout.take().unwrap()).lines();
    assert_contains(&lines.next().unwrap().unwrap(), "length 474: 0 1 3 7 12");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let mut full = cli("queens 8");
    full.command.stdout(std::fs::File::create("/dev/full").unwrap());
    assert_contains(&full.run().exits(1).stderr, "No space left");
}
