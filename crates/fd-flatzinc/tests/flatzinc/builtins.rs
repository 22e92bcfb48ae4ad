//! What each predicate means by MiniZinc's specification, in code that shares nothing with the
//! solver.

/// An argument's values: one for a scalar, with 0 and 1 for Booleans.
pub type Argument = Vec<i64>;

/// A predicate. Each letter of its signature is an argument:
///
/// | Type | Variable | Constant | Array of variables | Array of constants |
/// |---|---|---|---|---|
/// | Integer | `i` | `k` | `I`, `J` | `K` |
/// | Boolean | `b` | `f` | `B`, `P` | `F` |
///
/// `s` is a set. The arrays of a call have one length, except for `J` and `P`.
pub struct Builtin(pub &'static str, pub &'static str, pub fn(&[Argument]) -> bool);

fn dot(a: &[Argument]) -> i64 {
    a[0].iter().zip(&a[1]).map(|(weight, value)| weight * value).sum()
}

fn element(a: &[Argument], first: i64) -> bool {
    (first..).zip(&a[1]).any(|(index, &value)| index == a[0][0] && value == a[2][0])
}

fn power(x: i64, y: i64) -> Option<i64> {
    let magnitude = x.pow(y.unsigned_abs() as u32);
    if y < 0 { 1i64.checked_div(magnitude) } else { Some(magnitude) }
}

fn occurrences(values: &[i64], wanted: i64) -> i64 {
    values.iter().filter(|&&value| value == wanted).count() as i64
}

/// These also come as `_reif` and `_imp`.
pub const REIFIABLE: &[Builtin] = &[
    Builtin("int_eq", "ii", |a| a[0] == a[1]),
    Builtin("int_ne", "ii", |a| a[0] != a[1]),
    Builtin("int_le", "ii", |a| a[0] <= a[1]),
    Builtin("int_lt", "ii", |a| a[0] < a[1]),
    Builtin("int_ge", "ii", |a| a[0] >= a[1]),
    Builtin("int_gt", "ii", |a| a[0] > a[1]),
    Builtin("int_lin_eq", "KIk", |a| dot(a) == a[2][0]),
    Builtin("int_lin_ne", "KIk", |a| dot(a) != a[2][0]),
    Builtin("int_lin_le", "KIk", |a| dot(a) <= a[2][0]),
    Builtin("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    Builtin("set_in", "is", |a| a[1].contains(&a[0][0])),
    Builtin("bool2int", "bi", |a| a[0] == a[1]),
    Builtin("bool_eq", "bb", |a| a[0] == a[1]),
    Builtin("bool_ne", "bb", |a| a[0] != a[1]),
    Builtin("bool_not", "bb", |a| a[0] != a[1]),
    Builtin("bool_xor", "bb", |a| a[0] != a[1]),
    Builtin("bool_le", "bb", |a| a[0] <= a[1]),
    Builtin("bool_lt", "bb", |a| a[0] < a[1]),
    Builtin("bool_and", "bb", |a| a[0][0] & a[1][0] == 1),
    Builtin("bool_or", "bb", |a| a[0][0] | a[1][0] == 1),
    Builtin("bool_clause", "BP", |a| a[0].contains(&1) || a[1].contains(&0)),
    Builtin("bool_lin_eq", "KBi", |a| dot(a) == a[2][0]),
    Builtin("bool_lin_ne", "KBk", |a| dot(a) != a[2][0]),
    Builtin("bool_lin_le", "KBk", |a| dot(a) <= a[2][0]),
    Builtin("array_bool_and", "B", |a| !a[0].contains(&0)),
    Builtin("array_bool_or", "B", |a| a[0].contains(&1)),
];

pub const PLAIN: &[Builtin] = &[
    Builtin("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    Builtin("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    Builtin("int_div", "iii", |a| a[0][0].checked_div(a[1][0]) == Some(a[2][0])),
    Builtin("int_mod", "iii", |a| a[0][0].checked_rem(a[1][0]) == Some(a[2][0])),
    Builtin("int_pow", "iii", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    Builtin("int_pow_fixed", "iki", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    Builtin("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    Builtin("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    Builtin("array_int_minimum", "iI", |a| a[1].iter().min() == Some(&a[0][0])),
    Builtin("array_int_maximum", "iI", |a| a[1].iter().max() == Some(&a[0][0])),
    Builtin("array_int_element", "iKi", |a| element(a, 1)),
    Builtin("array_bool_element", "iFb", |a| element(a, 1)),
    Builtin("array_var_int_element", "iIi", |a| element(a, 1)),
    Builtin("array_var_bool_element", "iBb", |a| element(a, 1)),
    Builtin("array_var_int_element_nonshifted", "iIi", |a| element(a, 1)),
    Builtin("array_var_bool_element_nonshifted", "iBb", |a| element(a, 1)),
    Builtin("bool_and", "bbb", |a| a[0][0] & a[1][0] == a[2][0]),
    Builtin("bool_or", "bbb", |a| a[0][0] | a[1][0] == a[2][0]),
    Builtin("bool_xor", "bbb", |a| a[0][0] ^ a[1][0] == a[2][0]),
    Builtin("array_bool_and", "Bb", |a| a[0].contains(&0) == (a[1] == [0])),
    Builtin("array_bool_or", "Bb", |a| a[0].contains(&1) == (a[1] == [1])),
    Builtin("array_bool_xor", "B", |a| occurrences(&a[0], 1) % 2 == 1),
    Builtin("oet_all_different", "I", |a| a[0].iter().all(|&x| occurrences(&a[0], x) == 1)),
    Builtin("oet_count", "Iii", |a| occurrences(&a[0], a[1][0]) == a[2][0]),
    Builtin("oet_element_int", "iIik", |a| element(a, a[3][0])),
    Builtin("oet_element_bool", "iBbk", |a| element(a, a[3][0])),
    Builtin("oet_lex_int", "IJf", |a| a[0] < a[1] || a[0] == a[1] && a[2] == [0]),
    Builtin("oet_lex_bool", "BPf", |a| a[0] < a[1] || a[0] == a[1] && a[2] == [0]),
];
