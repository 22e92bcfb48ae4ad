% Seven teams of three from seven people, so that any two teams share exactly one member.
% There are 30 ways. The teams are set variables.
array[1..7] of var set of 1..7: team;

constraint forall(t in team)(card(t) = 3);
constraint forall(i, j in 1..7 where i < j)(card(team[i] intersect team[j]) = 1);
constraint symmetry_breaking_constraint(forall(i in 2..7)(team[i - 1] < team[i]));

solve :: set_search(team, input_order, indomain_min, complete) satisfy;

output [join(" ", ["{" ++ join(",", [show(m) | m in fix(t)]) ++ "}" | t in team]), "\n"];
