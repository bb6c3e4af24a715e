"""The fixed, mixed set of instances that mixed_bench.py runs, written as .ccc files."""

import itertools
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine_runs import BIN, timed

DATA = Path(__file__).resolve().parents[3] / "shared/data"
Writer = Callable[[Path, int], None]  # Takes the file and the seed.


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    write: Writer
    seeded: bool = True  # Whether each seed gives another instance.
    seconds: float = 4  # The limit. Most cases are solved well within it.


def public(group: str, name: str, *options: Any, seconds: float = 4) -> Case:
    def write(file: Path, _: int) -> None:
        timed([BIN / "cubicut", "convert", DATA / name, file, *options], quiet=True)
    title = "-".join([Path(name).name.partition(".")[0], *map(str, options[3:])])
    return Case(group, title, write, False, seconds)


def generated(group: str, family: str) -> Case:
    def write(file: Path, seed: int) -> None:
        with file.open("wb") as out:
            subprocess.run([BIN / "cubicut", "generate", f"{family}-{seed}"], stdout=out,
                           check=True)
    return Case(group, family, write)


def save(file: Path, nodes: int, *sections: tuple[str, Any, Any], tail: str = "") -> None:
    """Each section has a keyword, the nodes of its terms, and their costs."""
    with file.open("w") as out:
        out.write(f"CUBIC {nodes}\n")
        for keyword, terms, costs in sections:
            np.savetxt(out, np.column_stack([terms, costs]),
                       keyword + "%d " * terms.shape[1] + "%.3f")
        out.write(tail)


def picture(name: str, side: int, links: str, seconds: float = 4) -> Case:
    """A photograph of scikit-image, as docs/performance.md describes it."""
    def write(file: Path, _: int) -> None:
        from skimage import color, data, transform
        image = getattr(data, name)()
        square = image[:min(image.shape[:2]), :min(image.shape[:2])]
        colours = color.rgb2lab(transform.resize(square, (side, side))).reshape(-1, 3)
        pixel = np.arange(side * side).reshape(side, side)

        def section(keyword: str, *steps: tuple[int, int]) -> tuple[str, Any, Any]:
            pairs = np.concatenate([np.column_stack([
                pixel[:side - down, max(0, -right):side - max(0, right)].ravel(),
                pixel[down:, max(0, right):side - max(0, -right)].ravel()])
                for down, right in steps])
            distances = np.linalg.norm(colours[pairs[:, 0]] - colours[pairs[:, 1]], axis=1)
            return keyword, pairs, distances - 8

        far = section("lifted " if links == "lifted" else "",
                      (0, 3), (3, 0), (3, 3), (3, -3), (0, 9), (9, 0))
        save(file, side * side, section("", (0, 1), (1, 0)), *([] if links == "near" else [far]))
    return Case("pictures" if links != "lifted" else "lifted", f"{name}-{side}-{links}", write,
                False, seconds)


def write_lines(file: Path, seed: int) -> None:
    """All triples of 60 points, of which 42 lie near three lines."""
    random = np.random.RandomState(seed)
    ends = random.rand(3, 2, 1, 2)
    on_lines = (ends[:, 0] + random.rand(3, 14, 1) * (ends[:, 1] - ends[:, 0])).reshape(-1, 2)
    points = np.vstack([on_lines + random.normal(0, 0.01, on_lines.shape), random.rand(18, 2)])
    triples = np.array(list(itertools.combinations(range(len(points)), 3)))
    corners = points[triples] - points[triples].mean(axis=1, keepdims=True)
    residuals = np.linalg.svd(corners, compute_uv=False)[:, 1]
    save(file, len(points), ("", triples, np.minimum(residuals / 0.02 - 1, 1)))


def write_records(file: Path, seed: int) -> None:
    """Record 5t + s is that of the thing t in the source s. A fifth of the pairs are false."""
    random = np.random.RandomState(seed)
    things, count = 20_000, 150_000
    thing, source = random.randint(things, size=count), random.randint(5, size=count)
    false = random.rand(count) < 0.2
    other = np.where(false, (thing + random.randint(1, 4, count)) % things, thing)
    pairs = np.column_stack([5 * thing + source,
                             5 * other + (source + random.randint(1, 5, count)) % 5])
    lists = "".join(f"apart {' '.join(map(str, range(s, 5 * things, 5)))}\n" for s in range(5))
    save(file, 5 * things, ("", pairs, random.normal(np.where(false, 1, -3), 2)), tail=lists)


def write_parts(file: Path, seed: int) -> None:
    """Eight complete graphs of pure noise, with 40 to 75 nodes."""
    sizes = np.arange(40, 80, 5)
    pairs = np.concatenate([np.column_stack(np.triu_indices(size, 1)) + first
                            for size, first in zip(sizes, np.cumsum(sizes) - sizes)])
    costs = np.random.RandomState(seed).randint(-50, 51, len(pairs))
    save(file, int(sizes.sum()), ("", pairs, costs))


def cases() -> Iterator[Case]:
    """Those from public data come only where that is at hand."""
    yield from (generated("triples", family) for family in (
        "partition-56-1.0-0.85-0.5", "partition-24-1.0-1.0-0.5", "partition-184-0.25-0.75-0.5",
        "geometric-90-10-0.2"))
    yield Case("triples", "lines-60", write_lines)
    yield from (generated("sparse", family) for family in (
        "mesh-316-0.8-0.0", "mesh-316-0.8-0.5", "mesh-150-1.5-0.0", "mesh-100-2.0-0.5",
        "partition-184-0.25-0.77-0.0"))
    yield Case("limits", "records-100000", write_records)
    yield Case("unsolved", "noise-in-8-parts", write_parts, seconds=2)
    yield from (picture(*each) for each in (
        ("coffee", 256, "near"), ("astronaut", 110, "far"), ("rocket", 100, "far"),
        ("coffee", 100, "far"), ("astronaut", 64, "lifted")))
    if not DATA.is_dir():
        return
    editing, modularity = ("--objective", "editing"), ("--objective", "modularity")
    yield from (public("dense", name) for name in (
        "cplib/Correlation/corr40-1.txt", "cplib/ABR/hayes-roth.txt", "cplib/ClusEdit/ce50-20.txt",
        "cplib/Equicut/neg-c-80.txt", "cplib/MCF/sul_91.txt", "hard/kat_97.txt"))
    yield from (public("editing", name, *editing) for name in (
        "hard/exact069.gr", "hard/exact091.gr", "hard/exact191.gr.gz", "editing/heur141.gr.gz",
        "editing/heur167.gr.gz"))
    yield from (public("sparse", f"segmentation/{name}.txt.gz") for name in (
        "101085", "175032", "gm_knott_3d_072", "gm_knott_3d_096"))
    yield from (public("modularity", f"modularity/{name}", *modularity) for name in (
        "dolphins.gml", "jazz.graph", "USAir97.net", "ca-CSphd.net"))
    yield from (public("limits", "modularity/karate.gml", *modularity, "--max-size", size)
                for size in (4, 8))
    yield public("lifted", "lifted/snemi-2.txt.gz")
    yield from (public("unsolved", *each, seconds=2) for each in (
        ("hard/rand500-100.txt.gz",), ("modularity/power_grid_4k.mtx", *modularity),
        ("editing/heur176.gr.gz", *modularity), ("editing/heur151.gr.gz", *editing)))
