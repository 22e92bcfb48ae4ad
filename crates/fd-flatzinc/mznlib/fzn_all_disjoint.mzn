% One sum for each element, in place of an intersection for each pair of sets.
predicate fzn_all_disjoint(array[int] of var set of int: sets) =
  forall(element in array_union([ub(s) | s in sets]))(sum(s in sets)(element in s) <= 1);
