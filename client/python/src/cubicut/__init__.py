"""Exact correlation clustering with costs on pairs and triples.

>>> import cubicut
>>> cubicut.solve([(0, 1), (1, 2), (0, 2)], [-3, -1, 2]).labels
array([0, 0, 1])
"""

from . import _native, _stubs, fitting
from ._errors import InputWarning, ServerError
from ._estimator import CorrelationClustering
from ._instance import Instance
from ._meaning import to_costs
from ._progress import Progress
from ._result import Result, RuleStats, Subproblem
from ._server import Server
from ._solve import multicut, reduce, solve
from .fitting import Fit, fit

__all__ = ["CorrelationClustering", "Fit", "InputWarning", "Instance", "Progress", "Result",
           "RuleStats", "Server", "ServerError", "Subproblem", "fit", "fitting", "multicut",
           "reduce", "solve", "to_costs"]
__version__ = _native.VERSION

_stubs.install()
