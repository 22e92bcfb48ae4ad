% A closed knight's tour: visit every square of an n by n board once, and return to the first.
% The size comes from a data file, such as knights-tour.dzn.
include "circuit.mzn";

int: n;
set of int: Square = 0..n * n - 1;
array[Square] of var Square: next;

constraint forall(a in Square)(
  next[a] in {b | b in Square where abs(a div n - b div n) * abs(a mod n - b mod n) = 2}
);
constraint circuit(next);

solve :: int_search(next, first_fail, indomain_min) satisfy;

function int: moves_home(array[int] of int: tour, int: square) =
  if square = 0 then 0 else 1 + moves_home(tour, tour[square]) endif;

output [
  show_int(4, (n * n - moves_home(fix(next), square)) mod (n * n) + 1) ++
  if square mod n = n - 1 then "\n" else "" endif | square in Square
];
