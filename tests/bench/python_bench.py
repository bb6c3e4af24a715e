"""Measures what the Python package adds to the engine.

    PYTHONPATH=build/python /usr/bin/python3 tests/bench/python_bench.py INSTANCE...

Each figure is given in wall time, which needs an idle machine, and in CPU time, which does not.
"""

import argparse
import itertools
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import cubicut
import numpy as np


def timed(call: Callable[[], Any]) -> tuple[Any, float, float]:
    """Its value, its wall time, and the CPU time of the whole process."""
    wall, cpu = time.perf_counter(), time.process_time()
    value = call()
    return value, time.perf_counter() - wall, time.process_time() - cpu


def resident_mib() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 2**20


def runnable_seconds() -> float:
    """How long this thread has run or waited for a core. Waiting for a lock does not count."""
    return sum(map(int, Path("/proc/thread-self/schedstat").read_text().split()[:2])) / 1e9


def one_call(path: str, rounds: int) -> None:
    """From arrays to a result, against the engine's own clock in the same call."""
    given = cubicut.Instance.from_file(path)

    def call(**options: Any) -> cubicut.Result:
        return cubicut.solve(given.edges, given.costs, given.triples, given.triple_costs, **options)

    runs = [timed(call) for _ in range(rounds)]
    ratio = statistics.median(wall / result.seconds for result, wall, _ in runs)
    print(f"{Path(path).name}: {runs[0][0].status}; "
          f"engine {statistics.median(result.seconds for result, _, _ in runs):.3f} s, "
          f"call / engine {ratio:.3f}; CPU {statistics.median(cpu for *_, cpu in runs):.3f} s")


def small_calls(count: int) -> None:
    """Complete graphs on ten nodes, each with new costs that have no structure."""
    random = np.random.default_rng(1)
    edges = np.array(list(itertools.combinations(range(10), 2)))
    times = np.ones((count, 3))
    memory = []
    for call in range(count):
        costs = random.normal(size=len(edges))
        result, wall, cpu = timed(lambda: cubicut.solve(edges, costs))
        times[call] = wall, cpu, result.seconds
        if (call + 1) % (count // 10) == 0:
            memory.append(resident_mib())
    for name, column in zip(("wall", "CPU", "engine"), 1000 * times.T):
        print(f"{count:,} calls on ten nodes, {name}: mean {column.mean():.3f} ms, median "
              f"{np.median(column):.3f} ms, 99th percentile {np.percentile(column, 99):.3f} ms")
    print(f"resident memory after a tenth of them {memory[0]:.2f} MiB, "
          f"after all {memory[-1]:.2f} MiB")


def two_threads(path: str, rounds: int) -> None:
    instance = cubicut.Instance.from_file(path)

    def runnable_while_solving(_: int) -> float:
        before = runnable_seconds()
        cubicut.solve(instance)
        return runnable_seconds() - before

    def batch(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return sum(pool.map(runnable_while_solving, range(2 * rounds)))

    _, one_wall, one_cpu = timed(lambda: batch(1))
    runnable, two_wall, two_cpu = timed(lambda: batch(2))
    print(f"two threads against one: {one_wall / two_wall:.2f} times as fast, "
          f"for {two_cpu / one_cpu:.2f} times the CPU time; they could have used "
          f"{runnable / two_wall:.2f} cores, and got {two_cpu / two_wall:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="the first also serves for the threads")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--calls", type=int, default=10_000)
    arguments = parser.parse_args()
    small_calls(arguments.calls)
    for path in arguments.instances:
        one_call(path, arguments.rounds)
    two_threads(arguments.instances[0], arguments.rounds)


if __name__ == "__main__":
    main()
