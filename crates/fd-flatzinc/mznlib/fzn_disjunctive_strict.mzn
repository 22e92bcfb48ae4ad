include "oet.mzn";

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  oet_disjunctive(start, duration, true);
