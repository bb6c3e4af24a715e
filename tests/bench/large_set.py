"""Large, easy jobs that mixed_bench.py times as whole commands, at any size.

    large_set.py KIND COUNT    solves records from a DataFrame; prints the CPU time and the optimum
"""

import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mixed_set import generated, save

SOURCES = 5
THINGS_IN_A_BLOCK = 4


@dataclass(frozen=True)
class Job:
    name: str
    write: Callable[[Path, int], None] | None  # Takes the file and the size. None for a DataFrame.


def mesh(beta: str) -> Job:
    def write(file: Path, nodes: int) -> None:
        generated("", f"mesh-{math.isqrt(nodes)}-0.8-{beta}").write(file, 101)
    return Job(f"mesh-{beta}", write)


def linked_records(count: int) -> tuple[Any, Any]:
    """Pairs and their costs. Record 5t + s is that of the thing t in the source s.

    Half of the true pairs are listed, and a fifth as many false ones, with the next thing in a
    block.
    """
    random = np.random.RandomState(1)
    things = count // (SOURCES * THINGS_IN_A_BLOCK) * THINGS_IN_A_BLOCK
    sources = np.array(list(itertools.combinations(range(SOURCES), 2)))
    thing, pair, false = np.nonzero(random.rand(things, len(sources), 2) < (0.5, 0.1))
    other = thing - thing % THINGS_IN_A_BLOCK + (thing + false) % THINGS_IN_A_BLOCK
    return (SOURCES * np.column_stack([thing, other]) + sources[pair],
            random.normal(np.where(false, 1, -3), 2).round(3))


def write_records(file: Path, count: int) -> None:
    save(file, count, ("", *linked_records(count)), tail="".join(
        f"apart {' '.join(map(str, range(s, count, SOURCES)))}\n" for s in range(SOURCES)))


def write_triangles(file: Path, count: int) -> None:
    """So many separate triangles, which the paper's rules leave open."""
    pairs = 3 * np.arange(count)[:, None, None] + np.array([[0, 1], [1, 2], [0, 2]])
    save(file, 3 * count, ("", pairs.reshape(-1, 2), np.tile([-2, -2, 1], count)))


def solve_frame(kind: str, count: int) -> None:
    """A record is named by its source and a number or a text, or else by a text alone."""
    import cubicut
    import pandas
    pairs, costs = linked_records(count)
    sources = np.array([f"source{s}" for s in range(SOURCES)], object)[pairs % SOURCES]
    ids = pairs // SOURCES if kind != "frame-apart" else pairs
    if kind != "frame-numbers":
        ids = np.array([f"r{number:07}" for number in ids.ravel().tolist()], object).reshape(-1, 2)
    frame = pandas.DataFrame({"id_l": ids[:, 0], "id_r": ids[:, 1], "cost": costs})
    options: dict[str, Any]
    if kind == "frame-apart":
        firsts = np.unique(pairs, return_index=True)[1]
        options = dict(u="id_l", v="id_r",
                       apart=pandas.Series(sources.ravel()[firsts], ids.ravel()[firsts]))
    else:
        frame["source_l"], frame["source_r"] = sources.T
        options = dict(u=["source_l", "id_l"], v=["source_r", "id_r"], one_per_source=True)
    start = time.process_time()
    result = cubicut.solve(cubicut.Instance.from_frame(frame, value="cost", **options))
    print(time.process_time() - start, result.status, f"{result.upper_bound:.10g}")


def jobs() -> Iterator[Job]:
    yield from (mesh("0.0"), mesh("0.5"))
    yield from (Job("records", write_records), Job("triangles", write_triangles))
    yield from (Job(f"frame-{kind}", None) for kind in ("numbers", "texts", "apart"))


if __name__ == "__main__":
    solve_frame(sys.argv[1], int(sys.argv[2]))
