"""Timing of whole processes, shared by the benchmark scripts."""

import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "benches/peers"
BINARIES = ROOT / "target/release"
REPRESENTATIONS = ["trail", "tree", "list", "map"]

Command = Sequence[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    timed_out: bool


def run(command: Command, limit: float = 600) -> Run:
    """Run a command once. Any failure but the time limit is an error."""
    with tempfile.NamedTemporaryFile("r") as memory:
        wrapped = ["/usr/bin/time", "-f", "%M", "-o", memory.name, "timeout", "-k", "1", str(limit), *command]
        start = time.perf_counter()
        done = subprocess.run(wrapped, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        timed_out = done.returncode in (124, 137)
        if done.returncode and not timed_out:
            raise SystemExit(f"{command[0]} exited with {done.returncode}: {done.stderr.strip()}")
        return Run(seconds, int(memory.read().split()[-1]) / 1024, done.stdout, timed_out)


def best_in_turn(commands: Sequence[Command], rounds: int, limit: float = 600) -> list[Run]:
    """The fastest run of each command. They take turns, so that noise falls on all alike."""
    best = [run(command, limit) for command in commands]
    for _ in range(rounds - 1):
        for position, command in enumerate(commands):
            if not best[position].timed_out:
                best[position] = min(best[position], run(command, limit), key=lambda each: each.seconds)
    return best


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))
