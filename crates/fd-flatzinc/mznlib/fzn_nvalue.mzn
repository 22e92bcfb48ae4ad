include "oet.mzn";

predicate fzn_nvalue(var int: n, array[int] of var int: x) = oet_nvalue(x, n);
