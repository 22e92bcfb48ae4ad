predicate fzn_partition_set(array[int] of var set of int: sets, set of int: universe) =
  forall(element in universe union array_union([ub(s) | s in sets]))(
    sum(s in sets)(element in s) = bool2int(element in universe)
  );
