"""Tables with a row for each pair or triple: DataFrames, and dicts of columns."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ._arrays import Ids, as_bytes, as_list, as_values
from ._errors import warn
from ._labels import index_of, is_missing
from ._meaning import Meaning
from ._networks import AUTO, Network, named_value, only_value, role_of, warn_of_skipped

Columns = list[Any]  # Those that name one node together.


def of_table(frame: Any, u: Any, v: Any, w: Any, value: Any, nodes: Any, bipartite: bool,
             meaning: Meaning) -> Network:
    if not (hasattr(frame, "columns") or hasattr(frame, "keys")):
        raise TypeError(f"frame is a {type(frame).__name__}, not a DataFrame or a dict of columns")
    keys = as_list(frame.columns) if hasattr(frame, "columns") else list(frame.keys())
    if (u is None) != (v is None) or (u is None and w is not None):
        raise ValueError("u and v go together, and w needs both")
    ends = [end if isinstance(end, list) else [end] for end in (u, v, w) if end is not None]
    ends, value, skipped = _choose(frame, keys, ends, value, meaning)
    for key in [key for end in ends for key in end] + [value] * (value is not None):
        if keys.count(key) != 1:
            raise ValueError(f"frame needs one column {key!r}, but has {keys}")
    if ends[0] == ends[1] or any(value in end or len(end) != len(ends[0]) for end in ends):
        raise ValueError("u, v, w and value must be different, and each node needs as many columns")
    if bipartite and len(ends) == 3:
        raise ValueError("bipartite is for pairs, not for triples")
    warn_of_skipped("frame", skipped)

    index = index_of("nodes", [] if nodes is None else as_list(nodes))
    ids = _number(frame, ends, index, bipartite, is_closed=nodes is not None)
    if u is None and any(isinstance(name, float) and not name.is_integer() for name in index):
        raise ValueError(f"frame: {ends[0] + ends[1]} hold fractions, so they seem not to be the "
                         "nodes; name those with `u` and `v`")
    if not bipartite:
        _warn_of_shared_ids(frame, keys, ends, ids, list(index), is_guess=u is None)
    is_pair = ids[:, 2] < 0 if len(ends) == 3 else np.ones(len(ids), bool)
    network = Network("frame", len(index), np.ascontiguousarray(ids[is_pair, :2]), np.empty(0),
                      names=list(index))
    if value is None and not is_pair.all():
        raise ValueError(f"frame: the triple in row {is_pair.argmin()} has no value")
    if value is not None:
        values = as_values(f"frame[{value!r}]", frame[value], len(ids), "rows")
        network.values, network.triple_values = values[is_pair], values[~is_pair]
        network.triples = np.ascontiguousarray(ids[~is_pair]).reshape(-1, 3)
        network.value_name = as_bytes(value)
    if value == "match_probability" and meaning["weights"] is None:
        meaning["weights"] = "probability"
    if (value == "match_weight" and "match_probability" in keys and meaning["weights"] is None
            and 0 < (meaning["threshold"] or 0) < 1):
        warn(["frame: --threshold applies to match_weight; add --weights probability if it is "
              "meant for match_probability"])
    return network


def _warn_of_shared_ids(frame: Any, keys: list[Any], ends: list[Columns], ids: Ids,
                        names: list[Hashable], is_guess: bool) -> None:
    """Records of two tables may have equal ids, which would make them one node."""
    left, right = "source_dataset_l", "source_dataset_r"
    if left in keys and right in keys:
        if left not in ends[0] + ends[1] and len({*frame[left], *frame[right]}) > 1:
            warn([f"frame: the records come from several tables, but `u` and `v` leave out {left} "
                  f"and {right}, so equal ids are one node"])
        return
    columns = [ends[0][0], ends[1][0]]
    names_tables = all("table" in str(key).lower() for key in columns)
    names_things = (all(isinstance(key, str) and role_of(key) == "unknown" for key in columns)
                    and all(isinstance(name, int) for name in names))
    if is_guess and (names_tables or names_things):
        for node in np.intersect1d(ids[:, 0], ids[:, 1])[:1]:
            warn([f"frame: {names[node]!r} stands in both columns and is one node; give "
                  "--bipartite if each column has ids of its own"])


def _choose(frame: Any, keys: list[Any], ends: list[Columns], value: Any,
            meaning: Meaning) -> tuple[list[Columns], Any, Columns]:
    """The columns of the nodes and of the value, and those that a guess has passed over."""
    ends = ends or _of_splink(keys)
    is_guess = not ends
    free = [key for key in keys if not any(key in end for end in ends)]
    needs_value = value == AUTO
    if needs_value:
        value = named_value("frame", free, meaning)
        if value is None and "match_probability" in free:
            value = "match_probability"
        needs_value = value is None
    free = [key for key in free if key != value and role_of(key) != "other"]
    if is_guess:
        first, second, third = ([key for key in free if role_of(key) == role] for role in "uvw")
        if len(first) == len(second) == 1:
            ends = [first, second] + [third] * (len(third) == 1 and value is not None)
        elif len(free) == 2 or (len(free) == 3 and needs_value):
            ends = [free[:1], free[1:2]]
        else:
            raise ValueError(f"frame: the columns {keys} do not tell which are the nodes; "
                             "name them with `u` and `v`")
        free = [key for key in free if [key] not in ends]
    if needs_value and (len(free) == 1 or meaning["objective"] == "correlation"):
        value = only_value("frame", [key for key in free
                                     if not isinstance(next(iter(frame[key]), 0), str)])
    is_doubtful = is_guess or (needs_value and value is None)
    return ends, value, [key for key in free if is_doubtful and key != value]


def _of_splink(keys: list[Any]) -> list[Columns]:
    stems = [stem for stem in ("source_dataset", "unique_id")
             if f"{stem}_l" in keys and f"{stem}_r" in keys]
    return [[f"{stem}_{side}" for stem in stems] for side in "lr" if "unique_id" in stems]


def _number(frame: Any, ends: list[Columns], index: dict[Hashable, int], bipartite: bool,
            is_closed: bool) -> Ids:
    """The nodes of each row, with -1 for no third one. Adds new names to `index`."""
    sides = []
    for role, end in zip("uvw", ends):
        parts = [as_list(frame[key]) for key in end]
        if bipartite:
            parts.insert(0, [end[0] if len(end) == 1 else role] * len(parts[0]))
        sides.append(parts)
    if len({len(part) for parts in sides for part in parts}) > 1:
        raise ValueError("the columns of frame differ in length")
    ids = []
    for row, names in enumerate(zip(*(zip(*parts) if len(parts) > 1 else parts[0]
                                      for parts in sides))):
        for side, name in enumerate(names):
            try:
                ids.append(index[name])
                continue
            except (KeyError, TypeError):
                pass
            if side == 2 and (is_missing(name) or name == ""):
                ids.append(-1)
                continue
            is_name = isinstance(name, Hashable) and not is_missing(name)
            if is_closed or not is_name:
                raise ValueError(f"frame[{ends[side][-1]!r}][{row}] is {name!r}, which "
                                 + ("`nodes` lacks" if is_name else "cannot name a node"))
            ids.append(index.setdefault(name, len(index)))
    for name in index:
        if isinstance(name, int) and str(name) in index:
            warn([f"frame: the number {name} and the text '{name}' are different nodes"])
            break
    return np.array(ids, np.int64).reshape(-1, len(ends))
