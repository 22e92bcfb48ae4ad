% A week's roster. Each day needs two people by day and one at night. Nobody works more than three
% days running, a night is followed by another night or by rest, and the load is fair.
include "global_cardinality.mzn";
include "lex_chain_less.mzn";
include "regular.mzn";

enum Shift = {Day, Night, Rest};
int: people = 5;
int: days = 7;
array[1..people, 1..days] of var Shift: roster;

constraint forall(d in 1..days)(global_cardinality(col(roster, d), [Day, Night], [2, 1]));

% The states: rested; after one or two shifts, the last by day or at night; after three shifts.
array[1..6, Shift] of int: follows = array2d(1..6, Shift, [
  2, 3, 1,
  4, 5, 1,
  0, 5, 1,
  6, 6, 1,
  0, 6, 1,
  0, 0, 1,
]);
constraint forall(p in 1..people)(
  regular(row(roster, p), 6, Shift, follows, 1, 1..6) /\
  global_cardinality(row(roster, p), [Night, Rest], [1, 2], [2, 3])
);

% People are interchangeable.
constraint symmetry_breaking_constraint(
  lex_chain_less(array2d(1..days, 1..people, [roster[p, d] | d in 1..days, p in 1..people]))
);

solve :: int_search([roster[p, d] | d in 1..days, p in 1..people], input_order, indomain_min)
  satisfy;

output [
  join(" ", [["D", "N", "-"][fix(roster[p, d])] | d in 1..days]) ++ "\n" | p in 1..people
];
