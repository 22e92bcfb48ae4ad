include "oet.mzn";

% As in the standard library, no node is its own successor.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) <= 1 then length(x) = 0 else oet_circuit(x, min(index_set(x))) endif;
