"""Compares the modularity against time with Leiden's, on unweighted graphs, and plots it.

    PYTHONPATH=build/python /usr/bin/python3 tests/bench/modularity_bench.py PLOT.svg FILE...

`./run --install bench` brings the two Leiden libraries. Each gets the whole time, restarts with a
new seed whenever it has converged, and counts with its best Q after every iteration.

With --peer 'COMMAND {}' --name NAME, another program stands in Leiden's place, such as VieClus. It
prints one line for each of its results, ending in its seconds and its Q.
"""

import argparse
import itertools
import random
import time
from collections.abc import Callable
from pathlib import Path

import cubicut
import igraph
import leidenalg
import matplotlib
from matplotlib.figure import Figure

from engine_runs import Course, peer_course

Iteration = Callable[[], list[int]]  # Takes one more, and returns the labels.
LIMITS = (0.1, 1, 3, 10, 30)
LEVEL = 1e-9  # Closer values count as equal.
FLOOR = 1e-6  # Where the best Q is drawn.


def with_igraph(graph: igraph.Graph, seed: int) -> Iteration:
    random.seed(seed)
    labels = list(range(graph.vcount()))

    def iterate() -> list[int]:
        labels[:] = graph.community_leiden("modularity", initial_membership=labels,
                                           n_iterations=1).membership
        return labels
    return iterate


def with_leidenalg(graph: igraph.Graph, seed: int) -> Iteration:
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    partition = leidenalg.ModularityVertexPartition(graph)

    def iterate() -> list[int]:
        optimiser.optimise_partition(partition, n_iterations=1)
        return list(partition.membership)
    return iterate


def leiden_course(graph: igraph.Graph, start: Callable[[igraph.Graph, int], Iteration],
                  limit: float) -> Course:
    course: Course = []
    seconds = 0.0
    for seed in itertools.count(1):
        iterate = start(graph, seed)
        for count in itertools.count():
            if seconds > limit:
                return course
            before = time.perf_counter()
            labels = iterate()
            seconds += time.perf_counter() - before
            course.append((seconds, graph.modularity(labels)))
            if count > 0 and course[-1][1] <= course[-2][1]:
                break
    return course


def own_course(instance: cubicut.Instance, limit: float) -> Course:
    """The history has only ten entries a second, so short limits get runs of their own."""
    result = cubicut.solve(instance, time_limit=limit)
    to_q = result.value / result.upper_bound
    course = [(each.seconds, each.upper_bound * to_q) for each in result.history]
    course.append((result.seconds, result.value))
    for short in (0.09, 0.9):
        result = cubicut.solve(instance, time_limit=short)
        course.append((result.seconds, result.value))
    return course


def best_by(course: Course, seconds: float) -> float:
    return max((q for then, q in course if then <= seconds), default=0.0)


def shown(course: Course, seconds: float) -> str:
    return f"{q:.6f}" if (q := best_by(course, seconds)) else "–"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=LIMITS[-1])
    parser.add_argument("--peer")
    parser.add_argument("--name", default="Leiden")
    args = parser.parse_args()
    mark = min(10, args.seconds)
    limits = [limit for limit in LIMITS if limit <= args.seconds]

    matplotlib.rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(8, 2.2 * ((len(args.files) + 2) // 3)), layout="constrained")
    print("| Graph | Nodes |", *(f"{limit} s |" for limit in limits),
          f"{args.name}'s Q of {mark:g} s after |")
    for place, file in enumerate(args.files, 1):
        instance = cubicut.Instance.from_file(file, objective="modularity")
        graph = igraph.Graph(instance.node_count, instance.edges.tolist()).simplify()
        own = own_course(instance, args.seconds)
        peer = peer_course(args.peer, file) if args.peer else [
            point for start in (with_igraph, with_leidenalg)
            for point in leiden_course(graph, start, args.seconds)]
        name = file.name.split(".")[0]
        cells = [f"{shown(own, limit)} / {shown(peer, limit)} |" for limit in limits]
        passed = min((then for then, q in own if q >= best_by(peer, mark) - LEVEL), default=None)
        print(f"| `{name}` | {graph.vcount():,} |", *cells,
              "Never |" if passed is None else f"{passed:.2f} s |", flush=True)

        axes = figure.add_subplot((len(args.files) + 2) // 3, 3, place)
        best = best_by(own + peer, args.seconds)
        for course, label in ((own, "Cubicut"), (peer, args.name)):
            times = sorted(then for then, _ in course if then <= args.seconds) + [args.seconds]
            short = [max(FLOOR, best - best_by(course, then)) for then in times]
            drops = [k for k in range(len(times)) if k == 0 or short[k] < short[k - 1]] + [-1]
            axes.step([times[k] for k in drops], [short[k] for k in drops], where="post",
                      label=label)
        axes.set(xscale="log", yscale="log", xlim=(0.01, args.seconds), ylim=(FLOOR / 2, 0.1),
                 title=name)
    figure.axes[0].legend()
    figure.supxlabel("Seconds")
    figure.supylabel("Q short of the best found")
    figure.savefig(args.plot, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
