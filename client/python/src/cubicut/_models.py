"""The geometry of each kind of model that `fit` knows."""

import abc
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Costs, Ids, as_floats, refuse

Residuals = Callable[[Costs, Ids], ArrayLike]
Random = np.random.Generator

NEIGHBOURS = 12  # Of each track.


class Kind(abc.ABC):
    """A kind of model, on given points. Any two of them fit a model, and three need not."""

    def __init__(self, points: Costs, freedom: int) -> None:
        self.points = points
        self.freedom = freedom  # The directions in which a point can leave a model.

    def tolerance(self) -> float:
        """The residual, in units of the noise, up to which a triple attracts."""
        return math.sqrt(self.freedom) + 1

    @abc.abstractmethod
    def triples(self, nodes: Ids, random: Random) -> Ids:
        """Triples of those points, perhaps with repeats."""

    @abc.abstractmethod
    def residuals(self, triples: Ids) -> Costs:
        """The root of the summed squared distances of each triple from its best model."""

    @abc.abstractmethod
    def parameters(self, members: Ids) -> Costs | None:
        """The model that fits those points best."""


class Shape(Kind):
    """A model that any two of its points determine, however far apart they are."""

    def triples(self, nodes: Ids, random: Random) -> Ids:
        # A model with a tenth of the points then has 15 triples at each of them.
        wanted = min(500 * len(nodes), 4_000_000)
        if math.comb(len(nodes), 3) <= wanted:
            return np.array(list(itertools.combinations(nodes, 3)), np.int64).reshape(-1, 3)
        return nodes[random.integers(len(nodes), size=(wanted, 3))]

    @abc.abstractmethod
    def offsets(self, members: Ids, noise: float) -> Costs:
        """A vector for each point, which leads to it from the model of the members."""


class Line(Shape):
    def __init__(self, points: Costs) -> None:
        if points.ndim != 2 or points.shape[1] < 2:
            raise _misshapen(points, "line", "(n, d), with d of 2 or more")
        super().__init__(points, points.shape[1] - 1)

    def residuals(self, triples: Ids) -> Costs:
        return _off_line(self.points[triples])

    def parameters(self, members: Ids) -> Costs:
        middle = self.points[members].mean(axis=0)
        return np.array([middle, _axes(self.points[members] - middle)[0]])

    def offsets(self, members: Ids, noise: float) -> Costs:
        middle, direction = self.parameters(members)
        offsets = self.points - middle
        return offsets - np.outer(offsets @ direction, direction)


class Plane(Shape):
    def __init__(self, points: Costs) -> None:
        if points.shape[1:] != (3,):
            raise _misshapen(points, "plane", "(n, 3)")
        super().__init__(points, 1)

    def residuals(self, triples: Ids) -> Costs:
        # The determinant over the length of its gradient is that distance, to first order.
        corners = self.points[triples]
        gradient = np.cross(corners[:, [1, 2, 0]], corners[:, [2, 0, 1]])
        length = np.linalg.norm(gradient, axis=(1, 2))
        return abs((corners[:, 0] * gradient[:, 0]).sum(axis=1)) / np.where(length > 0, length, 1)

    def parameters(self, members: Ids) -> Costs:
        return _axes(self.points[members])[2]

    def offsets(self, members: Ids, noise: float) -> Costs:
        return self.points @ self.parameters(members)[:, None]


class Custom(Shape):
    """A model that is known only by a user's function for the residuals."""

    def __init__(self, points: Costs, function: Residuals) -> None:
        if points.ndim == 0:
            raise ValueError("points is a single number; it needs a row for each point")
        super().__init__(points, 1)
        self.function = function

    def residuals(self, triples: Ids) -> Costs:
        name = "model(points, triples)"
        residuals = as_floats(name, self.function(self.points, triples))
        if residuals.shape != (len(triples),):
            raise ValueError(f"{name} has the shape {residuals.shape}, but needs "
                             f"({len(triples)},): one residual for each triple")
        refuse(name, residuals, residuals < 0, "a residual must not be negative")
        return residuals

    def parameters(self, members: Ids) -> None:
        return None

    def offsets(self, members: Ids, noise: float) -> Costs:
        # The function tells no sides apart, so all points count as on one side.
        # A squared residual is, in the mean, that of the squared distances of its three points. The
        # worst pairs are left out, since a member may be an outlier.
        count, kept = 32, 28
        nodes = np.arange(len(self.points))
        random = np.random.default_rng(0)
        first = random.integers(len(members), size=(count, len(nodes)))
        second = (first + random.integers(1, len(members), size=first.shape)) % len(members)
        triples = np.stack(np.broadcast_arrays(nodes, members[first], members[second]), axis=2)
        proper = (triples[..., 1:] != triples[..., :1]).all(axis=2)
        squares = np.zeros(proper.shape)
        squares[proper] = self.residuals(np.sort(triples[proper], axis=1)) ** 2
        mean = np.sort(squares, axis=0)[:kept].mean(axis=0)
        return np.sqrt(np.maximum(0, 4 * mean - 2 * noise**2))[:, None]


class Motion(Kind):
    """Tracks on one rigid body. Those that are near each other keep the shape of their triangle."""

    def __init__(self, points: Costs) -> None:
        if points.ndim != 3 or points.shape[1] < 2 or points.shape[2] != 2:
            raise _misshapen(points, "motion", "(n, frames, 2), with 2 frames or more")
        super().__init__(points, 2 * (points.shape[1] - 1))

    def tolerance(self) -> float:
        return 2 * super().tolerance()  # Depth and perspective bend a triangle too.

    def triples(self, nodes: Ids, random: Random) -> Ids:
        count = min(NEIGHBOURS, len(nodes) - 1)
        if count < 2:
            return np.empty((0, 3), np.int64)
        tracks = self.points[nodes].reshape(len(nodes), -1)
        tracks = tracks - tracks.mean(axis=0)
        squares = (tracks**2).sum(axis=1)
        nearest = []
        for rows in np.array_split(np.arange(len(nodes)), len(nodes) // 256 + 1):
            distances = squares - 2 * tracks[rows] @ tracks.T
            distances[np.arange(len(rows)), rows] = np.inf
            nearest.append(np.argpartition(distances, count - 1, axis=1)[:, :count])
        pairs = nodes[np.vstack(nearest)][:, np.transpose(np.triu_indices(count, 1))]
        return np.c_[np.repeat(nodes, pairs.shape[1]), pairs.reshape(-1, 2)]

    def residuals(self, triples: Ids) -> Costs:
        # As complex numbers, similar triangles are multiples of each other.
        return _off_line((self.points[..., 0] + 1j * self.points[..., 1])[triples])

    def parameters(self, members: Ids) -> Costs:
        tracks = self.points[members]
        first = np.c_[tracks[:, 0], np.ones(len(members))]
        maps = np.linalg.lstsq(first, tracks.reshape(len(members), -1), rcond=None)[0]
        return maps.T.reshape(-1, 2, 3)


KINDS: dict[str, Callable[[Costs], Kind]] = {"line": Line, "plane": Plane, "motion": Motion}


def kind_of(points: ArrayLike, model: str | Residuals) -> Kind:
    array = as_floats("points", points)
    refuse("points", array, abs(array) > 1e60, "it must be finite, and at most 1e60 in size")
    if callable(model):
        return Custom(array, model)
    if not isinstance(model, str) or model not in KINDS:
        raise ValueError(f"model is {model!r}; it must be {', '.join(map(repr, KINDS))}, or a "
                         "function from the points and an array of triples to their residuals")
    return KINDS[model](array)


def _misshapen(points: Costs, model: str, shape: str) -> ValueError:
    return ValueError(f"points has the shape {points.shape}, but the model {model!r} needs {shape}")


def _axes(offsets: Costs) -> Costs:
    """The principal axes, the longest first, each with its largest entry positive."""
    axes = np.linalg.eigh(offsets.T @ offsets)[1].T[::-1]
    return axes * np.sign(axes[np.arange(len(axes)), abs(axes).argmax(axis=1)])[:, None]


def _off_line(corners: NDArray[Any]) -> Costs:
    """The second singular value of each triangle about its middle, in real or complex space."""
    side = (corners[:, 1] - corners[:, 0]) / math.sqrt(2)
    median = (2 * corners[:, 2] - corners[:, 0] - corners[:, 1]) / math.sqrt(6)
    lengths = np.linalg.norm(side, axis=1), np.linalg.norm(median, axis=1)
    product = (side.conj() * median).sum(axis=1)
    # The product of both singular values is an area, which loses no digits on a flat triangle.
    along = product / np.where(lengths[0] > 0, lengths[0] ** 2, 1)
    area = lengths[0] * np.linalg.norm(median - along[:, None] * side, axis=1)
    one, other = lengths[0] ** 2, lengths[1] ** 2
    first = np.sqrt((one + other) / 2 + np.hypot((one - other) / 2, abs(product)))
    return area / np.where(first > 0, first, 1)
