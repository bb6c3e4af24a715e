"""Limits on clusters, from the forms in which users have them to groups of nodes."""

import itertools
import math
import operator
import os
from collections.abc import Hashable, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from ._arrays import NO_GROUPS, Groups, Ids, as_list, as_number, as_numbers, refuse
from ._errors import warn
from ._labels import Names, Numbered, can_name, is_missing, numbered, places_in
from ._native import MAX_TOTAL_SIZE


class Rows(NamedTuple):
    """A label for each of some nodes, which may repeat."""

    nodes: Sequence[Any]
    labels: Any
    by_name: bool  # Else the nodes are indices, and -1 is no label.


class Limits(NamedTuple):
    """What the extension adds to an instance."""

    added: list[Hashable]  # The names of further nodes.
    max_size: int | None
    sources: Groups
    apart: Groups
    fixed: Groups


class Nodes:
    """Finds the nodes of an instance. If it may lack some, `added` gets those that are `fixed`."""

    def __init__(self, names: Names, may_lack_nodes: bool, lists_hold_ids: bool) -> None:
        self.names = names
        self.added: list[Hashable] = []
        self._may_lack_nodes = may_lack_nodes
        self._lists_hold_ids = lists_hold_ids

    def groups_in(self, argument: str, given: Any) -> Groups:
        """The nodes of each label. Under `fixed`, a node has only one."""
        if given is None:
            return NO_GROUPS
        names, labels = _labelled(rows := self._rows_in(argument, given))
        nodes = self._by_name(argument, names) if rows.by_name else self._by_index(argument, names)
        known = np.flatnonzero(nodes >= 0)
        groups = numbered(labels.numbers[known])
        # Sorted by group and then by node, each once.
        count = len(self.names) + len(self.added)
        members, firsts = np.unique(groups.numbers * count + nodes[known], return_index=True)
        unfit, in_two, twice = labels.where_unfit(), *np.zeros((2, len(nodes)), bool)
        if argument == "fixed":
            in_two = labels.numbers != labels.numbers[numbered(nodes).firsts()]
        if not hasattr(given, "items"):
            twice[np.delete(known, firsts)] = True
        for row in np.flatnonzero(unfit | in_two | twice)[:1].tolist():
            name, label = names[row], labels.distinct[labels.numbers[row]]
            raise ValueError(f"{argument}[{name!r}] is {label!r}, which is no label" if unfit[row]
                             else f"fixed has the node {name!r} in two clusters" if in_two[row]
                             else f"{argument}[{label}] has the node {name!r} twice")
        sizes = np.bincount(members // count)
        minus_one = places_in(labels.distinct, [-1]).numbers
        if sizes[np.array(groups.distinct) == minus_one].sum() > 1:
            warn([f"{argument}: by name, -1 is a label like any other; give None for no label"])
        return Groups(members % count, sizes)

    def _rows_in(self, argument: str, given: Any) -> Rows:
        # A Series comes first, since it would take each question below for the name of a node.
        if all(hasattr(type(given), name) for name in ("dtype", "index", "items")):
            return Rows(as_list(given.index), given, True)
        if isinstance(given, (str, bytes, os.PathLike)) or not (
                np.iterable(given) or hasattr(given, "upper_bound")):
            raise TypeError(f"{argument} is {given!r}; it must be a dict or Series from nodes to "
                            "labels, lists of nodes, or a label for each node")
        if hasattr(given, "upper_bound"):
            given = given.to_dict()
        if hasattr(given, "columns"):
            *parts, labels = (as_list(given[key]) for key in given.columns)
            nodes = zip(*parts) if len(parts) > 1 else parts[0] if parts else given.index
            return Rows(as_list(nodes), labels, True)
        if hasattr(given, "items"):
            pairs = list(given.items())
            return Rows([node for node, _ in pairs], [label for _, label in pairs], True)
        items = as_list(getattr(given, "membership", given))
        if all(isinstance(item, (Set, list, tuple, range)) or np.ndim(item) for item in items):
            lists = list(map(as_list, items))
            nodes = list(itertools.chain.from_iterable(lists))
            return Rows(nodes, np.repeat(np.arange(len(lists)), list(map(len, lists))),
                        not (self._lists_hold_ids and all(map(_is_id, nodes))))
        if len(items) != len(self.names):
            raise ValueError(f"{argument} has {len(items)} entries, but needs {len(self.names)}: "
                             "a label for each node; or give lists of nodes, as in [[0, 1]]")
        if argument == "apart" and len(set(map(repr, items))) == len(items):
            warn(["apart gives each node a group of its own, and so has no effect; put a list "
                  "of nodes into another, as in [[0, 1]]"])
        return Rows(range(len(items)), items, False)

    def _by_index(self, argument: str, nodes: Sequence[Any]) -> Ids:
        if nodes and not 0 <= min(nodes) <= max(nodes) < len(self.names):
            node = next(node for node in nodes if not 0 <= node < len(self.names))
            raise ValueError(f"{argument} has {node}, but there are {len(self.names)} "
                             "nodes, counted from 0")
        return np.array(nodes, np.int64)

    def _by_name(self, argument: str, names: Sequence[Any]) -> Ids:
        """With -1 for each name that is skipped."""
        count = len(self.names) + len(self.added)
        found = places_in([*self.names, *self.added], names)
        unknown = found.distinct[count:]
        for name in itertools.filterfalse(can_name, unknown):
            raise ValueError(f"{argument} has {name!r}, which cannot name a node")
        if unknown and (not self._may_lack_nodes or found.numbers.min() >= count):
            raise ValueError(f"{argument} has {unknown[0]!r}, which is no node"
                             + "".join(f" such as {name!r}" for name in self.names[:1]))
        if unknown:
            warn([f"{argument}: no pair names {unknown[0]!r}"
                  + f" or {len(unknown) - 1:,} more" * (len(unknown) > 1)
                  + ("; each is added with no edge" if argument == "fixed" else
                     "; each is skipped")])
        if argument == "fixed":
            self.added = unknown
            return found.numbers
        return np.where(found.numbers < count, found.numbers, -1)

    def sources(self, sides: Ids | None) -> Groups:
        """The nodes by the first part of their names, or else by their side."""
        names = [*self.names, *self.added]
        firsts = [name[0] for name in names if isinstance(name, tuple) and len(name) > 1]
        if sides is not None and len(sides) == len(names) > len(firsts):
            firsts = sides.tolist()
        if len(firsts) < len(names):
            raise ValueError("one_per_source needs nodes that are named by a source and an id, as "
                             'with u=["source_l", "id_l"], or by their side, with bipartite=True; '
                             "else give the sources as `apart`")
        sources = numbered(firsts).numbers
        return Groups(np.argsort(sources, kind="stable"), np.bincount(sources))


def _labelled(rows: Rows) -> tuple[Sequence[Any], Numbered]:
    """The nodes that have a label, and those labels."""
    labels = numbered(rows.labels)
    has_label = labels.where(lambda label: not is_missing(label) and (rows.by_name or label != -1))
    if has_label.all():
        return rows.nodes, labels
    return (list(itertools.compress(rows.nodes, has_label)),
            labels._replace(numbers=labels.numbers[has_label]))


def _is_id(item: Any) -> bool:
    return isinstance(item, (int, np.integer)) and not isinstance(item, bool)


def as_max_size(given: Any) -> int | None:
    if given is None:
        return None
    number = operator.index(given) if _is_id(given) else as_number("max_size", given)
    if number == math.inf:
        return None
    if isinstance(given, (bool, np.bool_)) or number < 0 or number != int(number):
        raise ValueError(f"max_size is {given!r}; it must be a whole number from 0 on")
    return min(int(number), 2 ** 64 - 1)


def as_sizes(given: Any, names: Names) -> Ids:
    """From a size for each node, or from a dict or Series by name, where 1 is the default."""
    if hasattr(given, "items"):
        by_name = dict(given.items())
        given = [by_name.pop(name, 1) for name in names]
        for name in by_name:
            raise ValueError(f"node_sizes has {name!r}, which is no node")
    sizes = as_numbers("node_sizes", given)
    if sizes.shape != (len(names),):
        raise ValueError(f"node_sizes has the shape {sizes.shape}, but needs ({len(names)},): "
                         "one number for each of the nodes")
    refuse("node_sizes", sizes,
           ~((sizes >= 0) & (sizes <= MAX_TOTAL_SIZE) & (sizes == np.floor(sizes))),
           f"a size is a whole number from 0 to {MAX_TOTAL_SIZE}")
    return np.array(sizes, np.int64)


def take_limits(options: dict[str, Any]) -> dict[str, Any]:
    """Removes the arguments of Instance.with_limits, and returns those that say something."""
    taken = {name: options.pop(name, None) for name in ("max_size", "node_sizes", "apart", "fixed")}
    taken["one_per_source"] = options.pop("one_per_source", False) or None
    return {name: given for name, given in taken.items() if given is not None}
