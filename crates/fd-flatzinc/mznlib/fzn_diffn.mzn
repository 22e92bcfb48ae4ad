include "oet.mzn";

predicate fzn_diffn(
  array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy
) = oet_no_overlap(x, y, dx, dy, true);
