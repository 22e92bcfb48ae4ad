//! The built-in puzzles, against known counts and their own rules.

use std::collections::HashSet;

use crate::support::{REPRS, cli, numbers};

#[track_caller]
fn assert_counts(puzzle: &str, counts: &[u64]) {
    for (size, count) in (1..).zip(counts) {
        for repr in REPRS {
            let line = format!("{puzzle} {size} --count --repr {repr}");
            assert_eq!(cli(&line).stdout(), format!("{count}\n"), "{line}");
        }
    }
}

fn all_differ(values: impl IntoIterator<Item = i64>) -> bool {
    let mut seen = HashSet::new();
    values.into_iter().all(|value| seen.insert(value))
}

#[test]
fn queens_counts() {
    assert_counts("queens", &[1, 0, 0, 2, 10, 4, 40, 92, 352, 724]);
}

#[test]
fn langford_counts() {
    assert_counts("langford", &[0, 0, 1, 1, 0, 0, 26, 150, 0, 0]);
}

#[test]
fn magic_square_counts() {
    assert_counts("magic-square", &[1, 0, 1, 880]);
}

#[test]
fn golomb_optima() {
    for (size, length) in (1..).zip([0, 1, 3, 6, 11, 17, 25, 34]) {
        for repr in REPRS {
            let result = cli(&format!("golomb {size} --repr {repr}")).json();
            assert_eq!(result["status"], "complete");
            assert_eq!(result["objective"], length, "{size} marks on {repr}");
        }
    }
}

#[test]
fn golomb_prints_each_shorter_ruler() {
    assert_eq!(
        cli("golomb 5").stdout(),
        "length 12: 0 1 3 7 12\nlength 11: 0 1 4 9 11\nThe optimum is 11.\n"
    );
}

#[test]
fn queens_are_drawn_on_a_board() {
    let boards = [". Q . .\n. . . Q\nQ . . .\n. . Q .\n", ". . Q .\nQ . . .\n. . . Q\n. Q . .\n"];
    assert_eq!(cli("queens 4").stdout(), boards[0]);
    assert_eq!(cli("queens 4 --all").stdout(), boards.join("\n") + "\n2 solutions.\n");
    assert_eq!(cli("queens 3").stdout(), "No solution.\n");
}

#[test]
fn large_boards_are_solved_and_listed() {
    // Least values first stalls at 88, 97 and 200.
    for size in [39, 88, 97, 200, 500] {
        let text = cli(&format!("queens {size}")).stdout();
        assert!(text.lines().all(|line| line.len() <= 80));
        let columns = numbers(&text);
        assert_eq!(columns.len(), size);
        assert!(columns.iter().all(|&column| (1..=size as i64).contains(&column)));
        for slope in [-1, 0, 1] {
            assert!(all_differ((0..).zip(&columns).map(|(row, column)| column + slope * row)));
        }
    }
}

#[test]
fn a_magic_square_adds_up() {
    let cells = numbers(&cli("magic-square 6").stdout());
    assert!(all_differ(cells.clone()) && cells.iter().all(|cell| (1..=36).contains(cell)));
    let lines = (0..6).flat_map(|i| [(6 * i, 1), (i, 6)]).chain([(0, 7), (5, 5)]);
    for (first, stride) in lines {
        assert_eq!((0..6).map(|step| cells[first + step * stride]).sum::<i64>(), 111);
    }
}

#[test]
fn a_langford_sequence_keeps_its_distances() {
    let sequence = numbers(&cli("langford 20").stdout());
    assert_eq!(sequence.len(), 40);
    for k in 1..=20 {
        let first = sequence.iter().position(|&number| number == k).unwrap();
        assert_eq!(sequence[first + k as usize + 1], k);
    }
    assert_eq!(cli("langford 21").stdout(), "No solution.\n");
}

#[test]
fn ping_pong_is_refuted_by_propagation_alone() {
    for repr in REPRS {
        let result = cli(&format!("ping-pong 1000 --repr {repr}")).json();
        assert_eq!(result["status"], "unsatisfiable");
        assert_eq!(result["stats"]["nodes"], 1);
        assert!(result["stats"]["inserts"].as_u64().unwrap() > 400);
    }
}
