//! Names and sources, for explanations.

use fd_flatzinc::Problem;

const TEXT: &str = r#"array [1..2] of int: X_INTRODUCED_9_ = [1, -1];
var 1..3: X_INTRODUCED_0_;
var 1..3: X_INTRODUCED_1_;
var 1..3: y;
array [1..4] of var int: x :: output_array([0..1, 2..3]) = [7, X_INTRODUCED_0_, X_INTRODUCED_1_, y];
constraint int_lin_le(X_INTRODUCED_9_, % a comment
    [X_INTRODUCED_0_,X_INTRODUCED_1_],-1) :: domain;
constraint int_ne(y, 2) :: mzn_constraint_name("not \"two\"");
constraint int_ne(y, 3) :: mzn_expression_name("not three");
solve satisfy;"#;

#[test]
fn constraints_have_lines_and_variables_names() {
    let problem = Problem::read_described(TEXT.as_bytes()).unwrap();
    let model = problem.model();
    let sources = model.constraints().map(|(id, _)| model.source(id).unwrap());
    let sources: Vec<_> = sources.map(|source| (source.line.unwrap(), &*source.text)).collect();
    let first = "int_lin_le([1, -1], [x[0,3], x[1,2]], -1)";
    assert_eq!(sources, [(6, first), (8, "not \"two\""), (9, "not three")]);
    let names: Vec<_> = problem.output_vars().map(|var| model.name(var)).collect();
    assert_eq!(names, [None, Some("x[0,3]"), Some("x[1,2]"), Some("y")]);
}

#[test]
fn plain_reading_keeps_neither() {
    let problem = crate::read(TEXT);
    let model = problem.model();
    assert!(model.constraints().all(|(id, _)| model.source(id).is_none()));
    assert!(model.vars().all(|var| model.name(var).is_none()));
}
