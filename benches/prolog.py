#!/usr/bin/env python3
"""Time fd-cli beside SWI-Prolog on the same goal files, and check that their answers agree.

    cargo build --release && benches/prolog.py [FILE.fd ...]

A goal that minimises a variable named Cost is solved to optimality; any other has its solutions
counted. Times are processor times of whole runs, start-up included: the least of several.
"""

import argparse
import json
import resource
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
READ = (
    "use_module(library(clpfd)), current_prolog_flag(argv, [File]), open(File, read, In),"
    "read_term(In, Goal, [variable_names(Names)])"
)
COUNT = "aggregate_all(count, Goal, Answer)"
OPTIMISE = "memberchk('Cost'=Answer, Names), once(Goal)"


def processor_time() -> float:
    """The seconds that all finished child processes have used."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str], runs: int) -> tuple[float, str]:
    """The least processor time of `runs` runs, and the output."""
    best, output = float("inf"), ""
    for _ in range(runs):
        start = processor_time()
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        best = min(best, processor_time() - start)
    return best, output


def race(path: Path, options: argparse.Namespace) -> bool:
    """Prints one row, and says whether the answers agree."""
    optimising = "min(Cost)" in path.read_text(encoding="utf-8")
    script = f"{READ}, {OPTIMISE if optimising else COUNT}, print(Answer)"
    prolog = ["swipl", "-O", "-q", "-g", script, "-t", "halt", "--", str(path)]
    solve = [str(options.bin), "solve", str(path), "--repr", options.repr, "--json"]
    theirs, expected = timed(prolog, options.runs)
    ours, output = timed(solve if optimising else [*solve, "--count"], 5 * options.runs)
    answer = json.loads(output)["objective" if optimising else "count"]
    agree = str(answer) == expected.strip()
    shown = answer if agree else f"{answer}, but SWI-Prolog says {expected}"
    cells = [path.stem, shown, f"{theirs:.2f} s", f"{ours * 1000:.1f} ms", f"{theirs / ours:.0f}"]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return agree


def main() -> int:
    """Prints a Markdown table."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path, default=sorted(HERE.glob("goals/*.fd")))
    parser.add_argument("--bin", type=Path, default=HERE.parent / "target/release/fd-cli")
    parser.add_argument("--repr", default="tree")
    parser.add_argument("--runs", type=int, choices=range(1, 10), default=1, metavar="1..9")
    options = parser.parse_args()
    print(f"| Goal | Answer | SWI-Prolog | `{options.repr}` | Ratio |\n|---|--:|--:|--:|--:|")
    try:
        agreements = [race(path, options) for path in options.files]
    except (OSError, subprocess.CalledProcessError) as error:
        parser.exit(1, f"error: {error}\n")
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
