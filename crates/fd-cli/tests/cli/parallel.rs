//! Threads, shards and `merge`.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::{Cli, FD_CLI, REPRS, Run, assert_contains, cli};

fn shard(line: &str, index: usize, total: usize) -> String {
    cli(&format!("{line} --json --shard {index}/{total}")).stdout()
}

fn merge_all(line: &str, total: usize) -> Cli {
    cli("merge -").stdin((1..=total).map(|index| shard(line, index, total)).collect::<String>())
}

fn sorted_solutions(result: &Value) -> Vec<String> {
    let solutions = result["solutions"].as_array().unwrap();
    let mut texts: Vec<_> = solutions.iter().map(Value::to_string).collect();
    texts.sort();
    texts
}

/// The message for files named `a`, `b`, … with these contents.
fn refusal(contents: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut merge = cli("merge");
    merge.command.current_dir(&folder);
    for (name, content) in ('a'..).zip(contents) {
        fs::write(folder.path().join(name.to_string()), content).unwrap();
        merge = merge.arg(name.to_string());
    }
    merge.refusal()
}

#[test]
fn threads_give_the_sequential_answers() {
    let all = sorted_solutions(&cli("queens 8 --all").json());
    for repr in REPRS {
        let threaded = |line| cli(&format!("{line} --threads 3 --repr {repr}"));
        assert_eq!(threaded("queens 10 --count").stdout(), "724\n");
        assert_eq!(sorted_solutions(&threaded("queens 8 --all").json()), all);
        assert_eq!(threaded("queens 12 -n 3").json()["count"], 3);
        assert_eq!(threaded("golomb 8").json()["objective"], 34);
    }
    assert_contains(&cli("golomb 7 --threads 2 --compare").stdout(), " 25 ");
    cli("queens 30 --count --threads 2 --time-limit 0.2").run().exits(3);
}

#[test]
fn counts_add_up() {
    assert_eq!(merge_all("queens 9 --count", 7).stdout(), "352\n");
    assert_eq!(merge_all("queens 4 --count", 20).stdout(), "2\n");
    assert_eq!(merge_all("queens 3 --count", 2).json()["status"], "unsatisfiable");
}

#[test]
fn solutions_are_joined() {
    let merged = merge_all("queens 7 --all", 3).json();
    assert_eq!(merged["status"], "complete");
    assert_eq!(sorted_solutions(&merged), sorted_solutions(&cli("queens 7 --all").json()));
    let text = merge_all("queens 4 --all", 2).stdout();
    assert_contains(&text, "Q1 = 2, Q2 = 4, Q3 = 1, Q4 = 3\n");
    assert!(text.ends_with("\n2 solutions.\n"));
}

#[test]
fn the_best_optimum_wins() {
    let merged = merge_all("golomb 7", 5).json();
    assert_eq!(
        [&merged["objective"], &merged["solutions"][0]["M7"], &merged["count"]],
        [25, 25, 1]
    );
    assert!(merge_all("golomb 7", 5).stdout().ends_with("M7 = 25\nThe optimum is 25.\n"));
}

#[test]
fn shards_may_differ_in_representation_threads_and_limits() {
    let first = shard("queens 8 --count --repr trail --time-limit 1000", 1, 2);
    let second = shard("queens 8 --count --threads 2 --start-depth 3", 2, 2);
    assert_eq!(cli("merge -").stdin(second + &first).stdout(), "92\n");
}

#[test]
fn missing_and_repeated_shards_are_named() {
    let [one, three] = [1, 3].map(|index| shard("queens 8 --count", index, 6));
    let message = refusal(&[&one, &three, &one]);
    assert_contains(&message, "shard 1/6 is repeated: it is in a and in c");
    assert_contains(&message, "shard 2/6 is missing");
    assert_contains(&message, "shards 4/6 to 6/6 are missing");
}

#[test]
fn a_shard_of_another_search_is_named() {
    let [two, three] = [2, 3].map(|index| shard("queens 8 --count", index, 3));
    let older = shard("queens 8 --count", 1, 3).replace(env!("CARGO_PKG_VERSION"), "0.0.1");
    for (odd, cause) in [
        (shard("queens 9 --count", 1, 3), "the problem"),
        (shard("queens 8 --count --val max", 1, 3), "the strategy"),
        (shard("queens 8 --count --seed 1", 1, 3), "the seed"),
        (shard("queens 8 --all", 1, 3), "--count"),
        (shard("queens 8 --count", 1, 4), "one of 4 shards"),
        (older, "version 0.0.1"),
    ] {
        let message = refusal(&[&odd, &two, &three]);
        assert_contains(&message, "does not match");
        assert_contains(&message, cause);
    }
}

#[test]
fn an_unfinished_shard_is_named() {
    let timed_out = cli("queens 30 --count --json --shard 1/1 --time-limit 0.05").run().exits(3);
    assert_contains(&refusal(&[&timed_out.stdout]), "shard 1/1 in a was cut short by a limit");
    assert_contains(&refusal(&[&shard("queens 8", 1, 1)]), "use --count or --all");
}

#[test]
fn a_file_that_holds_no_shard_is_named() {
    let whole = shard("queens 6 --all", 1, 1);
    for (content, cause) in [
        ("", "a is empty"),
        (&whole[..whole.len() / 2], "a is truncated"),
        (&whole[..whole.len() - 2], "a is truncated"),
        ("92\n", "a is not the output of --json"),
        (&cli("queens 6 --json").stdout(), "a is not from a run with --shard"),
        (&shard("queens 6 --count --compare", 1, 1), "--compare"),
    ] {
        assert_contains(&refusal(&[content]), cause);
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_resumes_a_killed_job_from_its_log() {
    let folder = tempfile::tempdir().unwrap();
    let shell = |script: &str| {
        let mut bash = Command::new("bash");
        bash.args(["-c", script]).current_dir(&folder).env("FD", FD_CLI).env("HOME", folder.path());
        Run::from(bash.output().unwrap())
    };
    // The first attempt at shard 3 gets a search that cannot finish, and is killed in it.
    let job = r#"echo "$1" >> started
        if [ "$1" = 3 ] && mkdir killed; then
            exec timeout -s KILL 0.3 "$FD" queens 30 --count --json --shard 3/6
        fi
        exec "$FD" queens 10 --count --json --shard "$1/6""#;
    fs::write(folder.path().join("job"), job).unwrap();
    let run_jobs =
        "parallel --joblog jobs.log --resume-failed 'bash job {} > shard-{}.json' ::: {1..6}";
    let merge = r#""$FD" merge shard-*.json"#;

    shell(run_jobs).exits(1);
    let refused = shell(merge).exits(2);
    assert_contains(&refused.stderr, "shard-3.json is empty");
    assert_contains(&refused.stderr, "shard 3/6 is missing");

    shell(run_jobs).exits(0);
    assert_eq!(shell(merge).exits(0).stdout, "724\n");
    assert_eq!(shell("sort started | xargs").stdout, "1 2 3 3 4 5 6\n");
}
