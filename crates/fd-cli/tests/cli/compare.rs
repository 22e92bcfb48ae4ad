//! `--compare`.

use crate::support::{REPRS, assert_contains, cli};

#[test]
fn the_table_has_a_row_for_each_representation() {
    let table = cli("queens 8 --count --compare").stdout();
    let cells = |line: &str| -> Vec<String> {
        line.split("  ")
            .map(|cell| cell.trim().to_owned())
            .filter(|cell| !cell.is_empty())
            .collect()
    };
    let rows: Vec<_> = table.lines().map(cells).collect();
    let headings = "repr,count,time,ratio,nodes,lookups,inserts,steps/lookup,peak bytes";
    assert_eq!(rows[0].join(","), headings);
    assert_eq!(rows.len(), 5);
    for (row, repr) in rows[1..].iter().zip(REPRS) {
        assert_eq!([&row[0], &row[1], &row[4]], [repr, "92", &rows[1][4]]);
        assert!(row[3].parse::<f64>().unwrap() >= 1.0);
    }
    assert!(rows.iter().any(|row| row[3] == "1.00"));
}

#[test]
fn json_is_an_array_of_the_separate_results() {
    let results = cli("golomb 6 --compare").json();
    assert_eq!(results.as_array().unwrap().len(), 4);
    for (position, repr) in REPRS.into_iter().enumerate() {
        let (mut compared, mut alone) =
            (results[position].clone(), cli("golomb 6 --repr").arg(repr).json());
        compared["stats"]["seconds"].take();
        alone["stats"]["seconds"].take();
        assert_eq!(compared, alone);
    }
}

#[test]
fn the_tree_takes_far_fewer_steps_than_the_list() {
    let results = cli("ping-pong 4000 --compare").json();
    let steps = |position: usize| results[position]["stats"]["steps"].as_u64().unwrap();
    assert!(steps(0) > 20 * steps(1));
}

#[test]
fn each_representation_gets_the_whole_time_limit() {
    let run = cli("queens 30 --count --compare --json --time-limit 0.2").run().exits(3);
    for result in run.json().as_array().unwrap() {
        assert_eq!(result["status"], "limit");
        assert!(result["stats"]["seconds"].as_f64().unwrap() >= 0.2);
    }
}

#[test]
fn a_limit_on_one_representation_leaves_the_others() {
    let run = cli("ping-pong 200000 --compare --memory-limit 1 --time-limit 2").run().exits(3);
    let rows: Vec<_> = run.stdout.lines().collect();
    assert_contains(rows[2], "memory limit");
    assert!(!rows[4].contains("limit"), "{}", rows[4]);
    assert_contains(&run.stderr, "tree stopped: the memory limit of 1 MB");
}
