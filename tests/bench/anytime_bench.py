"""Plots how far the best clustering is from the optimum against time, beside a peer.

    PYTHONPATH=build/python /usr/bin/python3 tests/bench/anytime_bench.py PLOT.svg FILE... \
        --peer 'COMMAND {}' --name NAME

The peer prints one line for each of its results, ending in its seconds and its cost.
"""

import argparse
from pathlib import Path

import cubicut
import matplotlib
from matplotlib.figure import Figure

from engine_runs import peer_course

OPTIMAL = 1e-4  # Where the optimum is drawn, in percent.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--peer", required=True)
    parser.add_argument("--name", default="Peer")
    args = parser.parse_args()

    matplotlib.rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for file in args.files:
        result = cubicut.solve(cubicut.Instance.from_file(file))
        optimum = result.upper_bound
        own = [(each.seconds, each.upper_bound) for each in result.history]
        own.append((result.seconds, optimum))
        peer = peer_course(args.peer, file)
        ahead = all(min((cost for then, cost in own if then <= seconds), default=float("inf"))
                    <= theirs + result.tolerance + 1e-4 for seconds, theirs in peer)
        print(f"{file.name}: {'ahead' if ahead else 'BEHIND'}; the peer's first result after "
              f"{peer[0][0]:.3f} s, its last after {peer[-1][0]:.2f} s; solved in "
              f"{result.seconds:.2f} s")
        for course, name, colour in ((own, "Cubicut", "C0"), (peer, args.name, "C1")):
            excess = [max(OPTIMAL, 100 * (cost - optimum) / abs(optimum)) for _, cost in course]
            axes.step([seconds for seconds, _ in course], excess, where="post", color=colour,
                      linewidth=1, label=name if file == args.files[0] else None)
    axes.set(xscale="log", yscale="log", xlabel="Seconds",
             ylabel="% above the optimum (floor: optimal)")
    axes.legend()
    figure.savefig(args.plot, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
