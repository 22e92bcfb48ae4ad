//! The FlatZinc files in `tests/edge`, whose answers come from brute force.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use fd_flatzinc::{Problem, Run};

use crate::solutions;

/// The text, the kind of answer and the answer.
fn cases() -> Vec<(String, String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/edge");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let case = |row: Vec<&str>| {
        (fs::read_to_string(folder.join(row[0])).unwrap(), row[1].to_owned(), row[2].to_owned())
    };
    let cases: Vec<_> = rows.filter(|row| row[0].ends_with(".fzn")).map(case).collect();
    assert!(cases.len() >= 8);
    cases
}

#[test]
fn each_has_its_answer() {
    for (text, kind, value) in cases() {
        let found = solutions(&Run::new(), &text);
        if kind == "optimum" {
            assert!(found.last().unwrap().contains(&format!("objective = {value};")), "{text}");
        } else {
            assert_eq!(found.len().to_string(), value, "{text}");
            assert_eq!(found.iter().collect::<HashSet<_>>().len(), found.len(), "{text}");
        }
    }
}

#[test]
fn every_truncation_is_an_error_on_one_of_its_lines() {
    for (text, ..) in cases() {
        let solve_item = text.find("\nsolve").unwrap();
        let end = solve_item + text[solve_item..].find(';').unwrap();
        for length in 0..=end {
            let start = &text[..length];
            match Problem::read(start.as_bytes()) {
                Err(fd_flatzinc::Error::Input { line, .. }) => {
                    assert_eq!(line, start.lines().count().max(1), "{start}");
                }
                other => panic!("{other:?} for\n{start}"),
            }
        }
    }
}
