% Set variables become arrays of Booleans.
include "nosets.mzn";

% The half-reified builtins: r implies the constraint.
predicate int_eq_imp(var int: a, var int: b, var bool: r);
predicate int_ne_imp(var int: a, var int: b, var bool: r);
predicate int_le_imp(var int: a, var int: b, var bool: r);
predicate int_lt_imp(var int: a, var int: b, var bool: r);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate set_in_imp(var int: x, set of int: S, var bool: r);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: r);
predicate bool_le_imp(var bool: a, var bool: b, var bool: r);
predicate bool_lt_imp(var bool: a, var bool: b, var bool: r);
predicate bool_and_imp(var bool: a, var bool: b, var bool: r);
predicate bool_or_imp(var bool: a, var bool: b, var bool: r);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: r);
predicate bool_clause_imp(array[int] of var bool: as, array[int] of var bool: bs, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: as, var bool: r);
predicate array_bool_or_imp(array[int] of var bool: as, var bool: r);

% Labels one set after another, from the end that the value choice names. The version in
% nosets.mzn always starts at the least element, which reverses the other choices.
annotation set_search(array[int] of var set of int: sets, ann: select, ann: choice, ann: explore) =
  let {
    bool: from_top = choice = indomain_max \/ choice = outdomain_max;
    ann: first =
      if choice = outdomain_min \/ choice = outdomain_max then indomain_min
      elseif choice = indomain_random then indomain_random
      else indomain_max
      endif;
  } in seq_search([
    let { array[int] of var bool: members = [i in s | i in ub(s)] } in
    bool_search(if from_top then reverse(members) else members endif, input_order, first, explore)
  | s in sets where not is_fixed(s)]);

annotation set_search(
  array[int, int] of var set of int: sets, ann: select, ann: choice, ann: explore
) = set_search(array1d(sets), select, choice, explore);
