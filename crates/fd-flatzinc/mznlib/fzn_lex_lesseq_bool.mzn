include "oet.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  oet_lex_bool(xs, ys, false);
