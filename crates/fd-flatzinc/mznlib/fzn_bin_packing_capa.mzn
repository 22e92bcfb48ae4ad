include "oet.mzn";

predicate fzn_bin_packing_capa(
  array[int] of int: c, array[int] of var int: bin, array[int] of int: w
) =
  if length(c) = 0 then length(bin) = 0
  else oet_bin_packing([let { var 0..most: load } in load | most in c], min(index_set(c)), bin, w)
  endif;
