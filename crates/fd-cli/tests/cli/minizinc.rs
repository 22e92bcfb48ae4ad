//! MiniZinc models, through the real `minizinc`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Cli, REPRS, assert_contains, cli, numbers, program};

const SEPARATOR: &str = "----------\n";

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A new user's home, with the solver installed.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        let home = TempDir::new().unwrap();
        cli("minizinc-install").env("HOME", home.path()).stdout();
        Self(home)
    }

    fn minizinc(&self, flags: &str) -> Cli {
        program("minizinc", &format!("--solver oet {flags}")).env("HOME", self.0.path())
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        path
    }

    /// All solutions, or all improvements, none of which may come twice.
    fn solutions(&self, flags: &str, model: &Path) -> Vec<String> {
        let flags = format!("-a --non-unique --output-mode dzn --output-objective {flags}");
        let text = self.minizinc(&flags).arg(model).stdout();
        let mut solutions: Vec<_> = text.split(SEPARATOR).map(str::to_owned).collect();
        let verdict = solutions.pop().unwrap();
        assert_contains(
            &verdict,
            if solutions.is_empty() { "UNSATISFIABLE" } else { "==========" },
        );
        assert_eq!(BTreeSet::from_iter(&solutions).len(), solutions.len(), "{text}");
        solutions
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn edge_cases_have_their_answers() {
    let (home, folder) = (Home::new(), repository("crates/fd-flatzinc/tests/edge"));
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[0].ends_with(".mzn")).collect();
    assert!(rows.len() >= 30);
    for row in rows {
        for repr in REPRS {
            let found = home.solutions(&format!("--repr {repr}"), &folder.join(row[0]));
            match row[1] {
                "optimum" => {
                    assert_contains(found.last().unwrap(), &format!("objective = {};", row[2]))
                }
                _ => assert_eq!(found.len().to_string(), row[2], "{} on the {repr}", row[0]),
            }
        }
    }
}

/// The variables of [`MAPPINGS`]. The odd index sets catch a lost offset.
const VARIABLES: &str = "include \"globals.mzn\";
    array[-1..2] of var -1..2: x; array[3..5] of var bool: b; var -1..2: n;";

/// What the library must produce, and a constraint that calls for it.
const MAPPINGS: &[(&str, &str)] = &[
    ("oet_all_different(X_INTRODUCED_", "all_different([x[0], x[1], n])"),
    ("):: domain", "all_different(x) :: domain"),
    ("):: value_propagation", "all_different(x) :: value_propagation"),
    ("oet_all_different_except", "alldifferent_except_0(x)"),
    ("oet_among", "among(n, x, {-1, 2})"),
    ("oet_nvalue", "nvalue(n, x)"),
    ("oet_value_precede", "value_precede(2, 0, x) /\\ value_precede_chain([1, -1, 0], x)"),
    ("oet_bin_packing", "bin_packing(3, [x[0], x[1], n], [2, 1, 2])"),
    (
        "oet_bin_packing",
        "bin_packing_capa(array1d(-1..1, [3, 0, 4]), x, array1d(-1..2, [2, 0, 2, 1]))",
    ),
    (
        "oet_bin_packing",
        "bin_packing_load(array1d(0..1, [x[-1], x[2] + 1]), [x[0], x[1], n], [1, 2, 0])",
    ),
    ("oet_circuit", "circuit(x)"),
    ("oet_subcircuit", "subcircuit(x)"),
    ("oet_no_overlap", "diffn([x[-1], x[0], 0], [x[1], 1, x[2]], [2, n, 3], [2, 2, b[3]])"),
    (
        "oet_no_overlap",
        "diffn_nonstrict([x[-1], x[0], 0], [x[1], 1, x[2]], [2, n, 3], [2, 2, b[3]])",
    ),
    ("oet_count", "count_eq(x, n, x[0]) /\\ count_neq(x, 1, n)"),
    ("oet_count", "count_geq(x, 0, n) /\\ count_lt(x, n, x[1])"),
    ("oet_count", "count_leq(x, 0, n) /\\ count_gt(x, 2, 2)"),
    ("int_lin_le", "count_geq(x, 0, 2) /\\ count_lt(x, 1, 0) /\\ at_least(1, x, 2)"),
    ("oet_count", "b[3] -> count_leq(x, 1, n) \\/ not count_gt(x, 0, n)"),
    (
        "oet_cumulative",
        "cumulative([x[-1], x[0], x[1]], [2, abs(n), 1], [1, 2, abs(x[2])], 2 + b[3])",
    ),
    ("oet_disjunctive", "disjunctive([x[-1], x[0], x[1]], [2, abs(n), 0])"),
    ("oet_disjunctive", "disjunctive_strict([x[-1], x[0], x[1]], [2, abs(n), 0])"),
    ("oet_element_int", "x[n + 1] = x[0] + 1"),
    ("oet_element_bool", "b[n + 4] != (x[0] = 1)"),
    ("array_var_int_element", "array2d(0..1, -1..0, x)[n, x[2]] = 1"),
    ("oet_global_cardinality", "global_cardinality(x, [2, 0], [n, 1])"),
    ("oet_global_cardinality", "global_cardinality_closed(x, [2, 0, -1], [n, 1, x[0] + 1])"),
    ("oet_global_cardinality", "global_cardinality(x, [2, 0], [-1, 1], [1, 9])"),
    ("oet_global_cardinality", "global_cardinality_closed(x, [2, 0, 1], [0, 1, 1], [1, 2, 9])"),
    ("oet_inverse", "inverse(array1d(0..1, [x[0] + 4, x[1] + 4]), array1d(5..6, [n, x[2]]))"),
    ("oet_lex_int", "lex_less(x, [n, 0]) /\\ lex_lesseq([x[1], x[2]], [x[0], n])"),
    ("oet_lex_bool", "lex_less([b[4], b[5]], b) /\\ lex_lesseq(b, [x[0] > 0, b[5], n = 1])"),
    ("oet_regular", "regular([x[0], x[1], n], 2, 2, [| 1, 2 | 0, 1 |], 1, {1})"),
    ("oet_regular", "regular(x, 2, -1..0, array2d(1..2, -1..0, [2, 1, 0, 1]), 1, {2})"),
    ("oet_table_int", "table([x[0], n], [| 1, 2 | -1, 0 | 5, 5 |])"),
    ("oet_table_bool", "table([b[3], b[5]], [| true, false | false, false |])"),
    ("array_int_maximum", "max(x) = n /\\ min(x) < 0"),
    ("int_pow", "pow(x[0], 3) + pow(x[1], 2) = n"),
    ("bool_clause_reif", "b[3] <-> (b[4] \\/ not b[5] \\/ n = 0)"),
    ("set_in_imp", "x[0] in {-1, 2} \\/ n in {0, 2}"),
    (
        "int_lin_le_imp",
        "(x[0] < n /\\ x[1] + x[2] != 1) \\/ (b[3] xor b[4]) \\/ (n = x[2] /\\ b[3] < b[5])",
    ),
    (
        "_imp",
        "(x[0] = 1 -> x[1] <= 0) -> (b[3] = (n != 0) \\/ forall(b) \\/ not exists(v in x)(v > n))",
    ),
    ("int_lin_le", "all_disjoint([{x[0], x[1]}, {n}, {x[2]}, {2}])"),
    ("int_lin_eq", "partition_set([{x[0], x[1]}, {n}, {x[2]}], {-1, 0, 2})"),
    ("bool_lin_eq", "let { var set of 0..2: s } in card(s) = x[0] /\\ n in s /\\ not (x[1] in s)"),
];

#[test]
#[ignore = "needs MiniZinc"]
fn native_constraints_agree_with_the_standard_decompositions() {
    let home = Home::new();
    let flat = home.write("model.fzn", "");
    for (native, constraint) in MAPPINGS {
        let text = format!("{VARIABLES} constraint {constraint};");
        let model = home.write("model.mzn", &text);
        home.minizinc("-c --no-output-ozn --fzn").arg(&flat).arg(&model).stdout();
        let flatzinc = fs::read_to_string(&flat).unwrap();
        assert_contains(&flatzinc[flatzinc.find("\nconstraint").unwrap()..], native);

        let ours = BTreeSet::from_iter(home.solutions("", &model));
        let model = home.write("model.mzn", &format!("include \"nosets.mzn\"; {text}"));
        let standard = BTreeSet::from_iter(home.solutions("-G std", &model));
        assert!(ours == standard, "{constraint}: {} solutions, not {}", ours.len(), standard.len());
        assert!((1..4 * 4 * 4 * 4 * 8 * 4).contains(&ours.len()), "{constraint} tests nothing");
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn a_set_search_starts_at_the_end_that_it_names() {
    let home = Home::new();
    for (choice, first) in [
        ("indomain_min", "{1,3}"),
        ("indomain_max", "{5,7}"),
        ("outdomain_min", "{5,7}"),
        ("outdomain_max", "{1,3}"),
    ] {
        let text = format!(
            "var set of {{1, 3, 5, 7}}: s; constraint card(s) = 2;
            solve :: set_search([s], input_order, {choice}, complete) satisfy;"
        );
        assert_contains(&home.minizinc("").arg(home.write("model.mzn", &text)).stdout(), first);
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn the_puzzles_have_their_answers() {
    let puzzle = |flags: &str, name: &str| cli(flags).arg(repository(&format!("puzzles/{name}")));
    assert!(
        puzzle("solve", "job-shop.mzn").stdout().ends_with("finish: 27\n----------\n==========\n")
    );
    assert_eq!(puzzle("solve --count", "fano-plane.mzn").stdout(), "30\n");
    assert_eq!(puzzle("solve --count", "roster.mzn").stdout(), "36474\n");

    let tour = puzzle("solve", "knights-tour.mzn").arg(repository("puzzles/knights-tour.dzn"));
    let board = numbers(&tour.stdout());
    let square = |step: i64| board.iter().position(|&n| n == step % 36 + 1).unwrap();
    for (a, b) in (0..36).map(|step| (square(step), square(step + 1))) {
        assert_eq!((a / 6).abs_diff(b / 6) * (a % 6).abs_diff(b % 6), 2);
    }
}

#[test]
#[ignore = "needs MiniZinc"]
fn solve_works_when_the_solver_is_installed_too() {
    let home = Home::new();
    let solve = cli("solve --count").arg(repository("puzzles/fano-plane.mzn"));
    assert_eq!(solve.env("HOME", home.0.path()).stdout(), "30\n");
}

#[test]
#[ignore = "needs MiniZinc"]
fn solve_shows_a_model_as_minizinc_does() {
    let home = Home::new();
    let text = r#"enum Colour = {Red, Blue}; int: n; var Colour: c; var set of 1..n: s;
        constraint card(s) = 1 /\ (c = Blue <-> n in s);
        solve :: int_search([c], input_order, indomain_max) satisfy;
        output ["----------\n\(c) \(s)"];"#;
    let (model, data) = (home.write("a model.mzn", text), home.write("two.dzn", "n = 2;"));
    let solve = |flags| cli(flags).arg(&model).arg(&data);
    assert_eq!(solve("solve --all").stdout(), home.minizinc("-a").arg(&model).arg(&data).stdout());
    let first = json!([{"c": {"e": "Blue"}, "s": {"set": [2]}}]);
    assert_eq!(solve("solve").json()["solutions"], first);
    let compared = solve("solve --compare").json();
    assert!((0..REPRS.len()).all(|repr| compared[repr]["solutions"] == first));
    assert_contains(&solve("solve --all --compare").stdout(), "trail");

    let refuted = cli("solve").arg(&model).arg(home.write("none.dzn", "n = 0;"));
    assert_eq!(refuted.stdout(), "=====UNSATISFIABLE=====\n");
    let error = cli("solve").arg(&model).refusal();
    assert_contains(&error, "`n' must be defined");
    assert_contains(&error, "MiniZinc rejected");
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_passes_its_flags_on() {
    let home = Home::new();
    let model = home.write("model.mzn", "var 1..9: x; constraint x mod 4 = 3; solve maximize x;");
    let text =
        home.minizinc("-a -f -s -r 3 -p 2 --time-limit 60000 --repr list").arg(model).stdout();
    assert_contains(&text, "x = 7;\n----------\n==========\n");
    assert_contains(&text, "%%%mzn-stat: steps=");
}
