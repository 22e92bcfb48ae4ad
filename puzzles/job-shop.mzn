% Job shop: each job visits the machines in its own order, and a machine does one job at a time.
% Finish as early as possible.
include "disjunctive.mzn";

int: jobs = 5;
int: machines = 4;
array[1..jobs, 1..machines] of 1..machines: machine =
  [| 1, 2, 3, 4 | 2, 1, 4, 3 | 3, 4, 1, 2 | 1, 3, 2, 4 | 4, 2, 3, 1 |];
array[1..jobs, 1..machines] of int: duration =
  [| 5, 3, 7, 2 | 4, 6, 3, 5 | 6, 2, 4, 7 | 3, 5, 6, 4 | 7, 4, 2, 3 |];

array[1..jobs, 1..machines] of var 0..sum(duration): start;
var int: finish = max(j in 1..jobs)(start[j, machines] + duration[j, machines]);

constraint forall(j in 1..jobs, step in 2..machines)(
  start[j, step - 1] + duration[j, step - 1] <= start[j, step]
);
constraint forall(m in 1..machines)(
  disjunctive(
    [start[j, step] | j in 1..jobs, step in 1..machines where machine[j, step] = m],
    [duration[j, step] | j in 1..jobs, step in 1..machines where machine[j, step] = m]
  )
);

solve :: int_search(start, smallest, indomain_min) minimize finish;

% One line for each machine, with the letter of the job that it works on at each moment.
array[1..jobs] of string: letter = ["A", "B", "C", "D", "E"];
output [
  "machine \(m): " ++ concat(t in 0..fix(finish) - 1)(
    let {
      array[int] of string: busy = [
        letter[j] | j in 1..jobs, step in 1..machines
        where machine[j, step] = m /\ t - fix(start[j, step]) in 0..duration[j, step] - 1
      ]
    } in (busy ++ ["."])[1]
  ) ++ "\n" | m in 1..machines
] ++ ["finish: \(finish)\n"];
