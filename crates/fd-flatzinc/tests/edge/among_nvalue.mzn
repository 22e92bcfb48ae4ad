% among and nvalue whose counts are also among their variables, and on no variables.
include "globals.mzn";
array[0..4] of var -1..3: x;
constraint among(x[0], x, {-1, 2, 7});
constraint nvalue(x[1], x);
constraint among(0, [x[i] | i in 1..0], {1});
solve satisfy;
