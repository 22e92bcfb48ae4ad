% The three forms of value precedence, with values outside the chains.
include "globals.mzn";
array[0..4] of var -1..4: x;
constraint seq_precede_chain([x[0], x[1], x[2]]);
constraint value_precede_chain([0, 4, -1], x);
constraint value_precede(3, 2, [x[4], x[3], x[2]]);
solve satisfy;
