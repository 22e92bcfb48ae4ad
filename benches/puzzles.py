#!/usr/bin/env python3
"""Time the built-in puzzles: queens beside Gecode and GNU Prolog, ping-pong, threads and shards.

    cargo build --release && benches/puzzles.py [queens] [ping-pong] [threads] [shards] [--sudoku FILE]

Needs Debian's libgecode-dev, gprolog and time.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Iterable
from pathlib import Path

from measure import BINARIES, PEERS, REPRESENTATIONS, Command, Run, best_in_turn, print_header, print_row, run

CLI = BINARIES / "fd-cli"
GECODE_LIBRARIES = ["-lgecodesearch", "-lgecodeint", "-lgecodekernel", "-lgecodesupport", "-lpthread"]


def print_comparison(title: str, names: Iterable[str], results: list[Run]) -> None:
    """The first result is Gecode's."""
    print_header(title, "Seconds", "Of Gecode's", "MB")
    for name, result in zip(names, results, strict=True):
        ratio = result.seconds / results[0].seconds
        print_row(name, f"{result.seconds:.2f}", f"{ratio:.2f}", f"{result.megabytes:.0f}")


def queens(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        gecode, prolog = Path(folder, "gecode"), Path(folder, "prolog")
        run(["g++", "-O3", "-DNDEBUG", PEERS / "queens.cpp", "-o", gecode, *GECODE_LIBRARIES])
        run(["gplc", "--no-top-level", PEERS / "queens.pl", "-o", prolog])
        solvers: dict[str, Command] = {"Gecode, C++ API": [gecode, "13"], "GNU Prolog": [prolog, "13"]}
        solvers |= {each: [CLI, "queens", "13", "--count", "--repr", each] for each in REPRESENTATIONS}
        results = best_in_turn(list(solvers.values()), rounds)
    if any(result.output.split()[0] != "73712" for result in results):
        raise SystemExit("a count is wrong")
    print_comparison("`queens 13 --count`", solvers, results)


def sudoku(puzzles: Path, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        gecode = Path(folder, "gecode")
        run(["g++", "-O3", "-DNDEBUG", PEERS / "sudoku.cpp", "-o", gecode, *GECODE_LIBRARIES])
        solvers: dict[str, Command] = {"Gecode, C++ API": ["sh", "-c", 'exec "$0" < "$1"', gecode, puzzles]}
        solvers |= {each: [CLI, "sudoku", puzzles, "--line", "--repr", each] for each in REPRESENTATIONS}
        results = best_in_turn(list(solvers.values()), rounds)
    if any(result.output != results[0].output for result in results):
        raise SystemExit("the solutions differ")
    print_comparison(f"`sudoku {puzzles.name}`", solvers, results)


def ping_pong(rounds: int) -> None:
    print_header("`ping-pong N`, milliseconds", *REPRESENTATIONS)
    for size in (40_000, 400_000):
        cells = []
        for each in REPRESENTATIONS:
            command: Command = [CLI, "ping-pong", str(size), "--repr", each, "--json"]
            # The list is quadratic, so one run at the smaller size shows enough.
            runs = int(size == 40_000) if each == "list" else 3 * rounds
            times = [json.loads(run(command).output)["stats"]["seconds"] for _ in range(runs)]
            cells.append(f"{1000 * min(times):,.1f}" if times else "not run")
        print_row(f"{size:,}", *cells)


def threads(rounds: int) -> None:
    print_header("Two threads", "Seconds on one", "On two", "Speed-up")
    for problem in ("queens 14 --count", "golomb 11"):
        for each in ("trail", "tree"):
            commands: list[Command] = [[CLI, *problem.split(), "--repr", each, "--threads", n] for n in "12"]
            one, two = (result.seconds for result in best_in_turn(commands, rounds))
            print_row(f"`{problem}`, {each}", f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}")


def shards(rounds: int) -> None:
    whole: Command = [CLI, "queens", "14", "--count", "--json"]
    commands = [whole] + [[*whole, "--shard", f"{index}/64"] for index in range(1, 65)]
    one, *parts = (json.loads(result.output) for result in best_in_turn(commands, rounds))
    if sum(part["count"] for part in parts) != one["count"]:
        raise SystemExit("the shards do not add up")
    print_header(f"64 shards of `queens 14 --count` (total {one['count']:,})", "Sum over one run", "Largest over mean")
    for measure in ("nodes", "seconds"):
        work = [part["stats"][measure] for part in parts]
        print_row(measure, f"{sum(work) / one['stats'][measure]:.2f}", f"{max(work) / statistics.mean(work):.2f}")


def main() -> None:
    tables = {"queens": queens, "ping-pong": ping_pong, "threads": threads, "shards": shards}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="by default, all")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--sudoku", type=Path, metavar="FILE", help="also time these puzzles, one a line")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(tables):
        parser.error(f"no such table: {', '.join(unknown)}")
    for name in options.tables or tables:
        tables[name](options.runs)
    if options.sudoku:
        sudoku(options.sudoku, options.runs)


if __name__ == "__main__":
    main()
