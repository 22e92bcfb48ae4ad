include "oet.mzn";

predicate fzn_count_geq(array[int] of var int: xs, var int: value, var int: n) =
  n >= oet_occurrences(xs, value, n);
