"""Keeps `cubicut.v1`, the gRPC stubs that users generate, importable beside this package."""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder


class StubFinder:
    """Searches all of sys.path, as Python would if no regular package were called cubicut."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != "cubicut.v1":
            return None
        return PathFinder.find_spec(name, [os.path.abspath(os.path.join(entry, "cubicut"))
                                           for entry in sys.path if isinstance(entry, str)])


def install() -> None:
    sys.meta_path.append(StubFinder())
