include "oet.mzn";

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  oet_disjunctive(start, duration, false);
