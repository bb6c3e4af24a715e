"""Runs the built `cubicut` in a scratch folder, and checks its answers by other means.

CUBICUT_BIN names the folder of the programs; the default is build/bin.
"""

import itertools
import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("CUBICUT_BIN", ROOT / "build/bin")).resolve()
EXAMPLES = ROOT / "docs/examples"
CLEAN_ENVIRONMENT = {name: value for name, value in os.environ.items()
                     if not name.startswith("CUBICUT_") and not name.lower().endswith("_proxy")}

Costs = dict[tuple[int, ...], float]


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def cubicut(self, *arguments: Any, code: int = 0, stdin: str = "",
                **variables: str) -> subprocess.CompletedProcess[str]:
        run = subprocess.run([PROGRAMS / "cubicut", *map(str, arguments)], cwd=self.folder,
                             input=stdin, capture_output=True, encoding="utf-8", timeout=300,
                             env=CLEAN_ENVIRONMENT | variables)
        self.assertEqual(run.returncode, code, run.stderr)
        return run

    def answers(self, *arguments: Any, **options: Any) -> list[Any]:
        lines = self.cubicut(*arguments, "--json", **options).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def refuses(self, message: str, *arguments: Any, code: int = 1) -> None:
        self.assertIn(message, self.cubicut(*arguments, code=code).stderr)

    def start(self, program: str, *arguments: Any, stdout: Any = subprocess.PIPE,
              stderr: Any = subprocess.PIPE) -> subprocess.Popen[str]:
        """A process that is ended with the test."""
        process = subprocess.Popen([PROGRAMS / program, *map(str, arguments)], cwd=self.folder,
                                   encoding="utf-8", env=CLEAN_ENVIRONMENT | {"TERM": "xterm"},
                                   stdout=stdout, stderr=stderr)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process


def as_ccc(nodes: int, costs: Costs, constant: float = 0) -> str:
    rows = (" ".join(map(str, [*term, cost])) + "\n" for term, cost in costs.items())
    return f"CUBIC {nodes}\nconstant {constant}\n" + "".join(rows)


def noise(nodes: int, seed: int) -> Costs:
    """Pair costs with no structure, whose optimum is out of reach from about 100 nodes on."""
    rng = random.Random(seed)
    return {pair: rng.randint(-99, 99) for pair in itertools.combinations(range(nodes), 2)}


def labels_of(clusters: Iterable[Iterable[int]]) -> dict[int, int]:
    return {node: label for label, cluster in enumerate(clusters) for node in cluster}


def cost_of(costs: Costs, labels: Mapping[int, int]) -> float:
    return sum(cost for term, cost in costs.items() if len({labels[v] for v in term}) == 1)


def optimum_of(costs: Costs) -> float:
    """By trying every clustering."""
    def labelings(nodes: list[int]) -> Iterator[dict[int, int]]:
        if not nodes:
            yield {}
            return
        for rest in labelings(nodes[1:]):
            for label in range(len(set(rest.values())) + 1):
                yield rest | {nodes[0]: label}

    nodes = sorted({node for term in costs for node in term})
    return min(cost_of(costs, labels) for labels in labelings(nodes))
