% all_different_except with a constant, a repeated variable and two excepted values.
include "globals.mzn";
array[1..4] of var -1..3: x;
constraint all_different_except_0([x[1], x[2], 2, x[3]]);
constraint all_different_except([x[4], x[4], x[1], x[2]], {-1, 3});
solve satisfy;
