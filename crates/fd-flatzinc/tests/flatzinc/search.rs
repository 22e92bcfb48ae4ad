//! Search annotations.

use fd_flatzinc::Run;

use crate::{answer, read, solutions};

pub const VAR_CHOICES: &[&str] = &[
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
];

pub const VALUE_CHOICES: &[&str] = &[
    "indomain",
    "indomain_min",
    "indomain_max",
    "indomain_median",
    "indomain_middle",
    "indomain_random",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
];

/// The values of the first two solutions, as in `"1 2, 1 3"`.
fn start(run: &Run, text: &str) -> String {
    let values = |solution: &String| {
        let values = solution.lines().map(|line| line.split([' ', ';']).nth(2).unwrap());
        values.collect::<Vec<_>>().join(" ")
    };
    solutions(run, text)[..2].iter().map(values).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_choice_of_the_specification_is_known() {
    for select in VAR_CHOICES {
        for choose in VALUE_CHOICES {
            let text = format!("solve :: int_search([], {select}, {choose}, complete) satisfy;");
            assert_eq!(read(&text).warnings(), [""; 0]);
        }
    }
}

#[test]
fn value_choices() {
    for (choose, expected) in [
        ("indomain", "1, 2"),
        ("indomain_max", "20, 9"),
        ("indomain_median", "3, 2"),
        ("indomain_middle", "9, 3"),
        ("indomain_split", "1, 2"),
        ("indomain_reverse_split", "20, 9"),
        ("indomain_interval", "1, 2"),
        ("outdomain_min", "20, 9"),
        ("outdomain_max", "1, 2"),
    ] {
        let text = format!(
            "var {{1, 2, 3, 9, 20}}: x :: output_var;
             solve :: int_search([x], input_order, {choose}, complete) satisfy;"
        );
        assert_eq!(start(&Run::new(), &text), expected, "{choose}");
    }
}

#[test]
fn variable_choices() {
    // The variable that is chosen last changes first.
    let (x_first, y_first) = ("2 1, 2 2", "2 1, 5 1");
    for (select, order, expected) in [
        ("input_order", "y, x", y_first),
        ("first_fail", "y, x", x_first),
        ("anti_first_fail", "x, y", y_first),
        ("smallest", "x, y", y_first),
        ("largest", "y, x", x_first),
        ("max_regret", "y, x", x_first),
    ] {
        let text = format!(
            "var {{2, 5}}: x :: output_var; var 1..3: y :: output_var;
             solve :: int_search([{order}], {select}, indomain_min, complete) satisfy;"
        );
        assert_eq!(start(&Run::new(), &text), expected, "{select}");
    }
}

fn two_vars(annotations: &str) -> String {
    format!("var 1..3: x :: output_var; var bool: b :: output_var; solve {annotations} satisfy;")
}

#[test]
fn sequences_nest() {
    let text = two_vars(
        ":: seq_search([seq_search([bool_search([b], input_order, indomain_max, complete)]),
                        int_search([x], input_order, indomain_max, complete)])",
    );
    assert_eq!(start(&Run::new(), &text), "3 true, 2 true");
    assert!(start(&Run::new().free_search(true), &text).starts_with("1 false"));
}

#[test]
fn warm_starts_come_first_even_in_free_search() {
    let text = two_vars(
        ":: int_search([x], input_order, indomain_min, complete)
         :: warm_start_array([warm_start([x], [2]), warm_start([b], [true])])",
    );
    for free in [false, true] {
        assert_eq!(start(&Run::new().free_search(free), &text), "2 true, 2 false");
    }
}

#[test]
fn restarts_happen_when_asked_for() {
    // Seven pigeons in six holes.
    let mut pigeons: String = (0..7).map(|i| format!("var 1..6: p{i};")).collect();
    for i in 0..7 {
        pigeons.extend((0..i).map(|j| format!("constraint int_ne(p{i}, p{j});")));
    }
    let restarts = |annotation: &str, free| {
        let problem = read(&format!("{pigeons} solve :: {annotation} satisfy;"));
        let outcome = Run::new().free_search(free).solve(&problem, Vec::new()).unwrap();
        assert_eq!(outcome.status, fd_solver::Status::Unsatisfiable);
        outcome.stats.restarts
    };
    assert_eq!(restarts("restart_none", false), 0);
    assert!(restarts("restart_none", true) > 0);
    for policy in
        ["constant(99)", "linear(9)", "luby(9)", "geometric(1.5, 9)", "geometric(1.0, 99)"]
    {
        assert!(restarts(&format!("restart_{policy}"), false) > 0, "{policy}");
    }
}

#[test]
fn unknown_annotations_get_a_warning() {
    let problem =
        read(&two_vars(":: magic(1) :: int_search([x], afc_max, indomain_min, complete)"));
    let expected = [
        "line 1: ignoring the annotation `magic`",
        "line 1: using `input_order` in place of `afc_max`",
    ];
    assert_eq!(problem.warnings(), expected);
}

#[test]
fn a_search_100_000_levels_deep() {
    let names: Vec<_> = (0..100_000).map(|i| format!("x{i}")).collect();
    let declarations: String = names.iter().map(|name| format!("var 0..1: {name};\n")).collect();
    let search =
        format!(":: int_search([{}], input_order, indomain_max, complete)", names.join(","));
    let text =
        format!("{declarations} var 0..1: last :: output_var = x99999; solve {search} satisfy;");
    assert_eq!(answer(&Run::new(), &text), "last = 1;\n----------\n");
    let outcome = Run::new().solve(&read(&text), Vec::new()).unwrap();
    assert_eq!(outcome.stats.peak_depth, 100_000);
}
