#!/usr/bin/python3
"""Runs `solve` on a fixed, mixed set, and prints ratios as a Markdown table.

    mixed_bench.py beside OTHER/bin    this build over another, by group of instances
    mixed_bench.py without [NAME...]   this build without each technique, over the same with it
    mixed_bench.py large OTHER/bin [JOB...]
                                       this build over another, in whole commands on large jobs

Below 1 is better. For the first two, ratios are geometric means, and both builds need their
`tally_bench`. For `large`, both need their Python package, and this one its `files_bench`.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import large_set
from engine_bench import head, row, span
from engine_runs import BIN, timed, with_cpu_time, with_peak
from mixed_set import Case, cases

STEPS_A_SECOND = 3e8  # For limits that do not depend on the machine.
RESULT = re.compile(r"(\w+) +([\d.]+) s, +([\d.]+) M steps, (\S+) to (\S+), gap \S+, (\d+) edges")
TALLY = re.compile(r"^  (\S+) +\d+ calls +([\d.]+)% of the work +(\d+) finds", re.MULTILINE)


@dataclass
class Result:
    solved: bool
    seconds: float
    steps: float
    lower: float
    upper: float
    open_edges: int
    memory: int
    used: set[str]  # The techniques that did work or found anything.

    @property
    def gap(self) -> float:
        return self.upper - self.lower


Pair = tuple[Result, Result]  # What is measured, and what it is held against.


def run(folder: Path, file: Path, *options: Any) -> Result:
    text, _, memory = with_peak([folder / "tally_bench", "--solve", *options, file])
    found = RESULT.search(text)
    assert found is not None, text
    seconds, steps, lower, upper = map(float, found.groups()[1:5])
    used = {name for name, share, finds in TALLY.findall(text) if float(share) + int(finds) > 0}
    # The output rounds to milliseconds, and to 100,000 steps.
    return Result(found[1] == "solved", seconds + 0.001, steps + 0.1, lower, upper, int(found[6]),
                  memory, used)


def instances(args: argparse.Namespace) -> Iterator[tuple[Case, Path, int]]:
    """Each case once for each seed, which picks the instance and this build's random sequence."""
    for case in cases():
        for seed in range(args.first_seed, args.first_seed + args.seeds):
            file = args.folder / f"{case.name}{f'-{seed}' * case.seeded}.ccc"
            if not file.exists():
                case.write(file, seed)
            yield case, file, seed


def ratio(pairs: Iterable[Pair], measure: str) -> str:
    ratios = [getattr(one, measure) / getattr(other, measure) for one, other in pairs]
    return f"{statistics.geometric_mean(ratios):.2f}" if ratios else ""


def solved(pairs: list[Pair]) -> str:
    return f"{sum(one.solved for one, _ in pairs)} / {sum(other.solved for _, other in pairs)}"


def by_outcome(pairs: list[Pair]) -> tuple[list[Pair], list[Pair]]:
    """Those that either solves, whose work counts, and the others, whose gaps do."""
    return ([pair for pair in pairs if pair[0].solved or pair[1].solved],
            [pair for pair in pairs if not (pair[0].solved or pair[1].solved)])


def beside(args: argparse.Namespace) -> None:
    groups: dict[str, list[Pair]] = defaultdict(list)
    removed: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for case, file, seed in instances(args):
        limit = ("--time-limit", case.seconds)
        pair = run(BIN, file, "--seed", seed, *limit), run(Path(args.names[0]), file, *limit)
        edges = run(BIN, file, "--steps", 1).open_edges
        groups[case.group].append(pair)
        removed[case.group].append((1 - pair[0].open_edges / edges, 1 - pair[1].open_edges / edges))
    head("Group", "Runs", "Solved", "Time", "Steps", "Memory", "Share removed", "Gap")
    for group, pairs in groups.items():
        finished, unfinished = by_outcome(pairs)
        own, other = map(sum, zip(*removed[group]))
        row(group, len(pairs), solved(pairs), ratio(finished, "seconds"), ratio(finished, "steps"),
            ratio(pairs, "memory"), f"{own / other:.2f}" if other > 0 else "",
            ratio(unfinished, "gap"))


def without(args: argparse.Namespace) -> None:
    """A technique is tried only on the instances on which it ran."""
    runs = []
    for case, file, seed in instances(args):
        options = ("--seed", seed, "--steps", case.seconds * STEPS_A_SECOND)
        runs.append((case, file, options, run(BIN, file, *options)))
    head("Without", "Runs", "Solved", "Steps", "Gap", "Incumbent worse / better", "Most steps")
    for name in args.names or timed([BIN / "tally_bench", "--techniques"])[0].split():
        tried = [(case, (run(BIN, file, *options, "--without", name), whole))
                 for case, file, options, whole in runs if name in whole.used]
        if not tried:
            continue
        pairs = [pair for _, pair in tried]
        finished, unfinished = by_outcome(pairs)
        worse = sum(one.upper > other.upper for one, other in pairs)
        better = sum(one.upper < other.upper for one, other in pairs)
        most, where = max((one.steps / other.steps, case.name) for case, (one, other) in tried)
        row(f"`{name}`", len(pairs), solved(pairs), ratio(finished, "steps"),
            ratio(unfinished, "gap"), f"{worse} / {better}", f"{most:.1f} on `{where}`")


class Whole(NamedTuple):
    seconds: float  # Of CPU time.
    memory: int
    optimum: str


def whole(folder: Path, job: large_set.Job, size: int, files: Path) -> Whole | None:
    """None if that build cannot run the job. A DataFrame counts in the memory, but not the time."""
    file = files / f"{job.name}-{size}.ccc"
    if job.write and not file.exists():
        job.write(file, size)
    try:
        if job.write:
            text, seconds, memory = with_cpu_time([folder / "cubicut", "solve", file])
            return Whole(seconds, memory, re.findall(r"minimum +cost (\S+)", text)[0])
        text, _, memory = with_peak(["env", f"PYTHONPATH={folder.parent / 'python'}",
                                     sys.executable, large_set.__file__, job.name, size])
    except subprocess.CalledProcessError:
        return None
    spent, status, optimum = text.split()
    assert status == "solved", text
    return Whole(float(spent), memory, optimum)


def floor(job: large_set.Job) -> float:
    """The seconds of one pass with union-find over a mesh of a million nodes."""
    text, _ = timed([BIN / "files_bench", f"--benchmark_filter=Floor/{job.name[-1]}",
                     "--benchmark_format=json"], quiet=True)
    return float(json.loads(text)["benchmarks"][0]["cpu_time"]) / 1000


def large(args: argparse.Namespace) -> None:
    """The quickest of some runs. The growth is the time over that at a tenth of the size."""
    def cells(small: Whole | None, full: Whole | None) -> list[str]:
        return [span(full.seconds), f"{full.memory / 1e6:.0f} MB",
                f"{full.seconds / small.seconds:.1f}"] if small and full else ["Failed", "", ""]

    head("Job", "CPU time", "Memory", "Growth", "Other: CPU time", "Memory", "Growth",
         "Ratio of time", "Of memory", "Floor", "Times the floor")
    for job in large_set.jobs():
        if job.name not in (args.names[1:] or [job.name]):
            continue
        rounds = [[whole(folder, job, size, args.folder) for size in (args.size // 10, args.size)
                   for folder in (BIN, Path(args.names[0]).absolute())] for _ in range(args.repeat)]
        own_small, other_small, own, other = (min(filter(None, runs), default=None)
                                              for runs in zip(*rounds))
        ratios = ["", ""]
        if own and other:
            assert own.optimum == other.optimum, (job.name, own, other)
            ratios = [f"{own.seconds / other.seconds:.2f}", f"{own.memory / other.memory:.2f}"]
        if own and job.name.startswith("mesh") and args.size == 10**6:
            least = floor(job)
            ratios += [span(least), f"{own.seconds / least:.0f}"]
        row(f"`{job.name}`", *cells(own_small, own), *cells(other_small, other),
            *(ratios + ["", ""])[:4])


def main() -> None:
    benchmarks = {each.__name__: each for each in (beside, without, large)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("names", nargs="*", help="the other build's programs, techniques or jobs")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--size", type=int, default=10**6, help="for large: nodes, or triangles")
    parser.add_argument("--repeat", type=int, default=1, help="for large: runs of each command")
    parser.add_argument("--folder", type=Path, help="keeps the instances for the next time")
    args = parser.parse_intermixed_args()
    if args.benchmark != "without" and not args.names:
        parser.error(f"{args.benchmark} needs the folder of the other build's programs")
    with tempfile.TemporaryDirectory() as scratch:
        args.folder = args.folder or Path(scratch)
        args.folder.mkdir(exist_ok=True)
        benchmarks[args.benchmark](args)


if __name__ == "__main__":
    main()
