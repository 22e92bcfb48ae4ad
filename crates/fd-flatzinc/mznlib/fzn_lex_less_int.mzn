include "oet.mzn";

predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) =
  oet_lex_int(xs, ys, true);
