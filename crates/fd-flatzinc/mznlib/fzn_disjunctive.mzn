include "oet.mzn";

predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
  oet_disjunctive(s, d, false);
