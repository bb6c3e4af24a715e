"""Edges with values, from arrays, matrices and graphs. The C++ client turns them into costs."""

import dataclasses
from typing import Any

import numpy as np

from . import _native
from ._arrays import Costs, Ids, as_bytes, as_count, as_floats, as_list, as_numbers, as_values
from ._errors import error_from, warn
from ._labels import Names, as_names, index_of
from ._meaning import Meaning
from ._waiting import interruptibly

AUTO = "auto"


@dataclasses.dataclass
class Network:
    argument: str  # What messages call it.
    node_count: int
    edges: Ids
    values: Costs  # Empty if the edges have none.
    triples: Ids = dataclasses.field(default_factory=lambda: np.empty((0, 3), np.int64))
    triple_values: Costs = dataclasses.field(default_factory=lambda: np.empty(0))
    names: Names | None = None
    direction: str = "undirected"  # Or "directed", or "matrix".
    value_name: bytes = b""

    def interpret(self, meaning: Meaning) -> dict[str, Any]:
        is_small = len(self.edges) + len(self.triples) < 100_000
        fields = self._call(meaning) if is_small else interruptibly(lambda: self._call(meaning))
        warn(fields.pop("warnings"))
        return {**fields, "names": self.names}

    def _call(self, meaning: Meaning, names: Names = ()) -> dict[str, Any]:
        try:
            return _native.interpret(self, meaning, [as_bytes(name) for name in names])
        except _native.Failure as failure:
            if self.names and not names:  # Only a message is worth spelling them all out.
                return self._call(meaning, self.names)
            raise error_from(failure) from None


def of_matrix(matrix: Any, names: Names | None, bipartite: bool) -> Network:
    rows = columns = None
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):
        rows, columns = as_list(matrix.index), as_list(matrix.columns)
    shape, edges, values = (_sparse_entries if hasattr(matrix, "tocoo") else _dense_entries)(matrix)
    if bipartite:
        listed = ~np.isnan(values)
        edges, values = edges[listed], values[listed]
        count = as_count("the size of matrix", sum(shape))
        edges[:, 1] += shape[0]
        sides = [("row", name) for name in rows or range(shape[0])]
        sides += [("column", name) for name in columns or range(shape[1])]
        return Network("matrix", count, edges, values,
                       names=as_names(sides if names is None else names, count))
    if shape[0] != shape[1]:
        raise ValueError(f"matrix has the shape {shape}, but must be square; give bipartite=True "
                         "if the rows and the columns are different things")
    if rows is not None and columns is not None:
        place = index_of("matrix.index", rows)
        # pandas reads the same numbers as texts in a header, and as numbers in an index.
        spelled = {str(name): name for name in rows}
        if spelled.keys() == set(columns):
            columns = [spelled[name] for name in columns]
        if place.keys() == set(columns):
            edges[:, 1] = np.array([place[name] for name in columns], np.int64)[edges[:, 1]]
        elif list(range(shape[0])) == rows:
            rows = columns
        elif list(range(shape[0])) != columns:
            raise ValueError("matrix has other names in its index than in its columns; give "
                             "bipartite=True if they are different things")
    return Network("matrix", as_count("the size of matrix", shape[0]), edges, values,
                   names=as_names(rows if names is None else names, shape[0]), direction="matrix")


def _dense_entries(matrix: Any) -> tuple[tuple[int, ...], Ids, Costs]:
    """A masked entry becomes NaN, which the C++ client takes for a hole."""
    if np.ma.isMaskedArray(matrix):
        values = as_floats("matrix", matrix.filled(0))
        values[np.ma.getmaskarray(matrix)] = np.nan
    else:
        values = as_floats("matrix", matrix)
    if values.ndim != 2:
        raise ValueError(f"matrix has the shape {values.shape}, but needs (n, n)" + (
            "; scipy.spatial.distance.squareform unfolds a condensed one" * (values.ndim == 1)))
    edges = np.empty((*values.shape, 2), np.int64)
    edges[..., 0], edges[..., 1] = np.ogrid[:values.shape[0], :values.shape[1]]
    return values.shape, edges.reshape(-1, 2), values.ravel()


def _sparse_entries(matrix: Any) -> tuple[tuple[int, ...], Ids, Costs]:
    if len(matrix.shape) != 2:
        raise ValueError(f"matrix has the shape {matrix.shape}, but needs (n, n)")
    entries = matrix.tocoo(copy=True)
    entries.data = as_numbers("matrix", entries.data).astype(np.float64)
    entries.sum_duplicates()
    for at in np.flatnonzero(np.isnan(entries.data))[:1]:
        raise ValueError(f"matrix[{entries.row[at]}, {entries.col[at]}] is nan; "
                         "it must be a number")
    edges = np.empty((len(entries.data), 2), np.int64)
    edges[:, 0], edges[:, 1] = entries.row, entries.col
    return entries.shape, edges, np.ascontiguousarray(entries.data)


def of_graph(graph: Any, value: Any, meaning: Meaning) -> Network:
    names: Names | None
    if hasattr(graph, "get_edgelist"):  # igraph
        count, pairs = graph.vcount(), graph.get_edgelist()
        names = graph.vs["name"] if "name" in graph.vs.attributes() else None
        index_of('graph.vs["name"]', names or ())
        attributes = {key: graph.es[key] for key in graph.es.attributes()}
    elif hasattr(graph, "adj") and hasattr(graph, "is_directed"):  # NetworkX
        names = list(graph.nodes)
        count, place = len(names), {name: node for node, name in enumerate(names)}
        listed = list(graph.edges(data=True))
        pairs = [(place[u], place[v]) for u, v, _ in listed]
        attributes = {key: [data.get(key) for _, _, data in listed]
                      for key in dict.fromkeys(key for _, _, data in listed for key in data)}
    else:
        raise TypeError(f"graph is a {type(graph).__name__}, not a graph of NetworkX or igraph")
    network = Network("graph", count, np.array(pairs, np.int64).reshape(-1, 2), np.empty(0),
                      names=names, direction="directed" if graph.is_directed() else "undirected")
    if value == AUTO:
        numeric = [key for key, items in attributes.items() if role_of(key) != "other"
                   and all(item is None or isinstance(item, (int, float, np.number))
                           for item in items)]
        value = named_value("graph", list(attributes), meaning)
        if value is None and meaning["objective"] == "correlation":
            value = only_value("graph", numeric)
        warn_of_skipped("graph", [key for key in numeric if key != value])
    if value is None or not pairs:
        return network
    if value not in attributes:
        raise ValueError(f"value is {value!r}, but the edges of graph have {list(attributes)}")
    items = attributes[value]
    lacking = [edge for edge, item in enumerate(items) if item is None]
    if lacking:
        ends = tuple(names[node] if names else node for node in pairs[lacking[0]])
        # As in NetworkX. For a probability or a distance, 1 would be anything but neutral.
        if value != "weight" or meaning["weights"] not in (None, "similarity"):
            raise ValueError(f"graph: the edge {ends} has no {value!r}")
        warn([f"graph: the edge {ends} has no weight and counts as 1, like any later one"])
        items = [1 if item is None else item for item in items]
    network.values = as_values(f"graph.edges[{value!r}]", items, len(pairs), "edges")
    network.value_name = as_bytes(value)
    return network


def role_of(key: object) -> str:
    """What the name of a column or attribute says: u, v, w, other or unknown."""
    return _native.role_of_column(as_bytes(key)) if isinstance(key, str) else "unknown"


def named_value(argument: str, keys: list[Any], meaning: Meaning) -> Any:
    """The column or attribute whose name says that it is the value, or None."""
    try:
        value, sign = _native.find_value([as_bytes(key) for key in keys], meaning)
    except _native.Failure as failure:
        raise ValueError(f"{argument}: {error_from(failure)}") from None
    if value is not None and sign is not None:
        raise ValueError(f"{argument} has both {keys[value]!r} and {keys[sign]!r}; multiply them "
                         "into one, and name it with `value`")
    return None if value is None else keys[value]


def only_value(argument: str, keys: list[Any]) -> Any:
    if len(keys) > 1:
        raise ValueError(f"{argument}: any of {keys} may be the value; name it with `value`")
    return keys[0] if keys else None


def warn_of_skipped(argument: str, keys: list[Any]) -> None:
    if keys:
        warn([f"{argument}: skipped {keys}; only the nodes and the value count"])
