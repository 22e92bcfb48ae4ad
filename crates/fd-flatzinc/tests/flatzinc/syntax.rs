//! Unusual but valid FlatZinc.

use fd_flatzinc::{Problem, Run};

use crate::{answer, solutions};

fn first(text: &str) -> String {
    answer(&Run::new(), text).replace("\n----------\n", "")
}

#[test]
fn a_byte_order_mark_and_comments_in_any_encoding() {
    let problem = Problem::read(&b"\xef\xbb\xbf% caf\xe9\r\nvar 1..2: x;\r\nsolve satisfy;"[..]);
    assert_eq!(problem.unwrap().model().vars().len(), 1);
}

#[test]
fn quoted_names_and_names_like_keywords_or_annotations() {
    let text =
        "var 1..2: 'a b' :: output_var; var 1..3: variable; var 1..4: smallest :: output_var;
        constraint int_lt('a b', variable) :: note(\"a \\\" ; b\\\\\");
        solve :: int_search([smallest], smallest, indomain_max, complete) satisfy;";
    assert_eq!(first(text), "'a b' = 1;\nsmallest = 4;");
}

#[test]
fn arrays_as_minizinc_1_wrote_them() {
    let text = "array [1..2] of var 1..2: q :: output_array([1..2]);
        constraint int_lt(q[2], q[1]); solve :: int_search([q[1]], input_order, indomain) satisfy;";
    assert_eq!(first(text), "q = array1d(1..2, [2, 1]);");
}

#[test]
fn predicates_and_float_parameters_are_passed_over() {
    let text = "predicate p(array [int,int] of var set of 1..3: a, var 0.0..1.0: f, set of int: s);
        array [1..2] of float: fs = [-1.5e-3, 2E4]; array [1..2] of set of int: ss = [{}, 1..2];
        var 2..2: x :: output_var; solve satisfy;";
    assert_eq!(first(text), "x = 2;");
}

#[test]
fn an_array_type_restricts_its_members() {
    let text = |array| format!("var 0..9: x :: output_var; {array} solve satisfy;");
    assert_eq!(solutions(&Run::new(), &text("array [1..2] of var 3..4: a = [x, 3];")).len(), 2);
    assert_eq!(solutions(&Run::new(), &text("array [1..2] of var 3..4: a = [x, 5];")).len(), 0);
}

#[test]
fn sparse_compiler_names() {
    let text = "var 1..1: X_INTRODUCED_5000_; var 2..2: X_INTRODUCED_999999999_;
        var int: x :: output_var;
        constraint int_plus(X_INTRODUCED_5000_, X_INTRODUCED_999999999_, x); solve satisfy;";
    assert_eq!(first(text), "x = 3;");
}

#[test]
fn items_longer_than_the_buffer() {
    for gap in ["", "\n"] {
        let values: Vec<_> = (1..=100_000).map(|value| format!("{gap}{}", 2 * value)).collect();
        let text = format!(
            "var int: i :: output_var;\nconstraint array_int_element(i, [{}], 199998);\nsolve satisfy;",
            values.join(",")
        );
        assert_eq!(first(&text), "i = 99999;");
    }
}

#[test]
fn unbounded_variables_and_sums_beyond_64_bits() {
    let text = "var int: x :: output_var; var int: y;
        constraint int_le(x, 9223372036854775807);
        constraint int_le(-9223372036854775807, x);
        constraint int_eq(y, 4611686018427387903);
        constraint int_lin_eq([1000, -1000, 1000], [x, y, 4], 0);
        solve satisfy;";
    assert_eq!(first(text), "x = 4611686018427387899;");
}

#[test]
fn infinite_sets_as_minizinc_writes_them() {
    let text = "set of int: s = -infinity..0 union {2} union 5..infinity;
        var -1..infinity: x :: output_var;
        constraint set_in(x, s); constraint set_in(x, -infinity..5); solve satisfy;";
    assert_eq!(solutions(&Run::new(), text).concat(), "x = -1;\nx = 0;\nx = 2;\nx = 5;\n");
}

#[test]
fn equal_tables_are_held_once() {
    let table = "constraint oet_table_int([x], [1, 2]);";
    let problem = crate::read(&format!("var 1..3: x; {table} {table} solve satisfy;"));
    let rows = problem.model().constraints().map(|(_, constraint)| match constraint {
        fd_solver::Constraint::Table { rows, .. } => rows.as_ptr(),
        other => panic!("{other:?}"),
    });
    assert!(matches!(rows.collect::<Vec<_>>()[..], [first, second] if first == second));
}
