#!/usr/bin/env python3
"""Time the loading of large FlatZinc files beside fzn-gecode.

    cargo build --release && benches/load.py

One decision solves each file, so a run is reading, posting and one round of propagation.
It fails unless fzn-oet needs less time and memory than Gecode for the large file, and at most
12 times its own time for a file a tenth that size.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import BINARIES, best_in_turn, print_header, print_row

CONSTRAINTS_PER_STEP = 5
MOST_GROWTH = 12


def flatzinc(constraints: int) -> Iterator[str]:
    """A falling chain of integers, with a mix of constraints that all hold when the first is 0."""
    steps = constraints // CONSTRAINTS_PER_STEP
    chance = random.Random(1)
    ints = [f"X_INTRODUCED_{i}_" for i in range(steps + 1)]
    bools = [f"X_INTRODUCED_{steps + 1 + i}_" for i in range(steps)]
    yield "array [1..2] of int: difference = [1,-1];"
    yield f"var 0..50: {ints[0]}:: output_var;"
    yield from (f"var 0..50: {name};" for name in ints[1:])
    yield from (f"var bool: {name} ::var_is_introduced :: is_defined_var;" for name in bools)
    for step, flag in enumerate(bools):
        x, y, z = (ints[(step + gap) % len(ints)] for gap in (1, *chance.sample(range(2, 100), 2)))
        p, q = (bools[(step + gap) % steps] for gap in chance.sample(range(1, 100), 2))
        yield f"constraint int_lin_le(difference,[{x},{ints[step]}],0);"
        yield f"constraint int_lin_le([2,3,-1],[{x},{y},{z}],{chance.randint(120, 200)});"
        yield f"constraint int_lin_ne(difference,[{x},{y}],{chance.randint(1, 9)});"
        yield f"constraint int_le_reif({x},{z},{flag}):: defines_var({flag});"
        yield f"constraint bool_clause([{flag},{p}],[{q}]);"
    yield f"solve :: int_search([{ints[0]}],input_order,indomain_min,complete) satisfy;"


def write(path: Path, constraints: int) -> Path:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in flatzinc(constraints))
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--bin", type=Path, default=BINARIES, help="the folder that holds fzn-oet")
    parser.add_argument("--constraints", type=int, default=1_000_000, help="in the large file")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if options.constraints < 10_000:
        parser.error("--constraints must be at least 10000")

    sizes = [options.constraints // 10, options.constraints]
    with tempfile.TemporaryDirectory() as scratch:
        files = [write(Path(scratch) / f"{size}.fzn", size) for size in sizes]
        megabytes = [file.stat().st_size / 2**20 for file in files]
        solvers: list[str | Path] = [options.bin / "fzn-oet", "fzn-gecode"]
        runs = best_in_turn([[solver, file] for file in files for solver in solvers], options.runs)
    if wrong := [run.output for run in runs if run.output.split() != ["X_INTRODUCED_0_", "=", "0;", "-" * 10]]:
        raise SystemExit(f"a wrong answer: {wrong[0][:200]}")

    print_header("Constraints", "File MB", "fzn-oet s", "Gecode s", "Ratio", "fzn-oet MB", "Gecode MB")
    for size, file_size, ours, peer in zip(sizes, megabytes, runs[::2], runs[1::2], strict=True):
        times = (f"{figure:.2f}" for figure in (ours.seconds, peer.seconds, ours.seconds / peer.seconds))
        print_row(f"{size:,}", f"{file_size:.0f}", *times, f"{ours.megabytes:.0f}", f"{peer.megabytes:.0f}")
    small, _, large, peer = runs
    growth = large.seconds / small.seconds
    print(f"\nTen times the constraints take {growth:.1f} times as long.")
    return int(large.seconds >= peer.seconds or large.megabytes >= peer.megabytes or growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
