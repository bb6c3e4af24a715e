"""An estimator in the manner of scikit-learn, which it does not need."""

from __future__ import annotations

import dataclasses
from typing import Any

from ._arrays import Ids
from ._instance import Instance
from ._solve import Seconds, Servers, solve


@dataclasses.dataclass(eq=False, repr=False)
class CorrelationClustering:
    """Clusters a precomputed square matrix, dense or sparse, and finds the number of clusters.

    The parameters are those of Instance.from_matrix and of `solve`. `fit` sets `labels_`,
    `n_clusters_`, and `result_`, which has the status and the bounds.
    """

    weights: str | None = "similarity"
    threshold: float | None = None
    _: dataclasses.KW_ONLY
    objective: str = "correlation"
    resolution: float | None = None
    unlisted: float | None = None
    undirected: bool = False
    time_limit: Seconds = None
    gap: float | None = None
    server: Servers = None

    _estimator_type = "clusterer"

    def fit(self, X: Any, y: object = None) -> CorrelationClustering:
        meaning = self.get_params()
        options = {name: meaning.pop(name) for name in ("time_limit", "gap", "server")}
        self.result_ = solve(Instance.from_matrix(X, **meaning), **options)
        self.labels_ = self.result_.labels
        self.n_clusters_ = self.result_.cluster_count
        self.n_features_in_ = len(self.labels_)
        return self

    def fit_predict(self, X: Any, y: object = None) -> Ids:
        return self.fit(X).labels_

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def set_params(self, **params: Any) -> CorrelationClustering:
        for name in params.keys() - self.get_params().keys():
            raise ValueError(f"{name} is no parameter; choose from {list(self.get_params())}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        changed = [f"{field.name}={getattr(self, field.name)!r}"
                   for field in dataclasses.fields(self)
                   if getattr(self, field.name) != field.default]
        return f"{type(self).__name__}({', '.join(changed)})"

    # These two tell scikit-learn, before and from version 1.6, to split both rows and columns.
    def _more_tags(self) -> dict[str, bool]:
        return {"pairwise": True}

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags
        return Tags(estimator_type="clusterer", target_tags=TargetTags(required=False),
                    input_tags=InputTags(pairwise=True, sparse=True))
