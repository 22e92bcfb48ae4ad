//! `fd-cli paper`

use std::fs;

use crate::support::{assert_contains, cli};

#[test]
fn prints_tables_and_reports_progress_apart() {
    let run = cli("paper table1 crossover --quick").run().exits(0);
    assert_contains(&run.stdout, "Table 1");
    assert_contains(&run.stdout, "tree wins from");
    assert!(!run.stdout.contains("Table 2") && !run.stdout.contains("[1/2]"));
    assert_contains(&run.stderr, "[2/2]");
}

#[test]
fn saves_everything_from_one_run() {
    let directory = tempfile::tempdir().unwrap();
    let out = directory.path().join("new/results");
    let printed = cli("paper --quick --out").arg(&out).json();
    assert_eq!(printed["tables"][0]["rows"][3]["steps"]["tree"], 26);

    let read = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    assert_eq!(serde_json::from_str::<serde_json::Value>(&read("paper.json")).unwrap(), printed);
    for table in printed["tables"].as_array().unwrap() {
        assert_contains(&read("paper.txt"), table["title"].as_str().unwrap());
    }
    for plot in ["table1", "table2", "few-updates", "scaling-updates", "scaling-size"] {
        assert_contains(&read(&format!("{plot}.svg")), "<polyline");
    }
}

#[test]
fn a_bad_directory_shows_before_any_experiment_runs() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = cli("paper --out").arg(file.path()).run().exits(1);
    assert!(run.stderr.starts_with("error: cannot write"), "{run:?}");
}

#[test]
fn an_unknown_experiment_lists_the_known_ones() {
    assert_contains(&cli("paper table3").refusal(), "table1, table2, variants");
}

#[test]
fn a_closed_pipe_does_not_lose_the_files() {
    let directory = tempfile::tempdir().unwrap();
    let mut running = cli("paper table2 --quick --out").arg(directory.path()).spawn();
    drop(running.child().stdout.take());
    running.wait().exits(0);
    assert!(directory.path().join("table2.svg").exists());
}
