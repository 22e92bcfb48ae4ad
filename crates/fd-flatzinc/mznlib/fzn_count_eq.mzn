include "oet.mzn";

predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n) = oet_count(xs, value, n);
