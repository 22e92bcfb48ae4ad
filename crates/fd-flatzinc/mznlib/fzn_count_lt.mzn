include "oet.mzn";

predicate fzn_count_lt(array[int] of var int: xs, var int: value, var int: n) =
  n < oet_occurrences(xs, value, n);
