predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

% Element takes the array's first index, which saves a shifted copy of the index variable.
predicate oet_element_bool(var int: index, array[int] of var bool: xs, var bool: result, int: first);
predicate oet_element_int(var int: index, array[int] of var int: xs, var int: result, int: first);

predicate array_var_bool_element_nonshifted(var int: idx, array[int] of var bool: x, var bool: c) =
  if length(x) = 0 then false
  elseif min(index_set(x)) = 1 then array_var_bool_element(idx, x, c)
  else oet_element_bool(idx, array1d(x), c, min(index_set(x)))
  endif;

predicate array_var_int_element_nonshifted(var int: idx, array[int] of var int: x, var int: c) =
  if length(x) = 0 then false
  elseif min(index_set(x)) = 1 then array_var_int_element(idx, x, c)
  else oet_element_int(idx, array1d(x), c, min(index_set(x)))
  endif;

predicate array_var_float_element_nonshifted(var int: idx, array[int] of var float: x, var float: c) =
  array_var_float_element(idx + 1 - min(index_set(x)), array1d(x), c);

predicate array_var_set_element_nonshifted(
  var int: idx, array[int] of var set of int: x, var set of int: c
) = array_var_set_element((idx + 1 - min(index_set(x))) :: domain, array1d(x), c);
