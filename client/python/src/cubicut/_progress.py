"""How far a run has come, and a bar that shows it."""

import math
import sys
from typing import NamedTuple

from . import _native


def gap_of(lower: float, upper: float) -> float:
    return _native.gap(lower, upper) if math.isfinite(lower) else math.inf


class Progress(NamedTuple):
    seconds: float = 0.0  # In the engine.
    rule: str = ""  # The one that ran last.
    edges: int = 0
    fixed_edges: int = 0
    lower_bound: float = -math.inf
    upper_bound: float = math.inf
    queued: bool = False  # The job is waiting for a server's worker.

    @property
    def gap(self) -> float:
        return gap_of(self.lower_bound, self.upper_bound)


class Bar:
    """One line on standard error, which terminals and notebooks both redraw."""

    WIDTH = 20

    def __init__(self, sense: str) -> None:
        self._sense = sense
        self._length = 0

    def __call__(self, progress: Progress) -> None:
        share = progress.fixed_edges / max(progress.edges, 1)
        line = f"[{'#' * int(share * self.WIDTH):{self.WIDTH}}] "
        line += "queued" if progress.queued else f"{share:.0%} fixed, {progress.seconds:.1f} s"
        if math.isfinite(progress.gap):
            best = _native.describe_value(self._sense, progress.upper_bound)
            line += f", {best}, gap {progress.gap:.2%}"
        self._draw(line)

    def close(self, last_words: str | None = None) -> None:
        if last_words:
            self._draw(last_words)
        if self._length:
            print(file=sys.stderr)

    def _draw(self, line: str) -> None:
        print(f"\r{line:{self._length}}", end="", file=sys.stderr, flush=True)
        self._length = len(line)
