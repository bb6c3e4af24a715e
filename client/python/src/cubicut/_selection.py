"""Tells models from the clusters that outliers form by chance.

Both tests are a contrario: a cluster counts if outliers alone would be expected to form far fewer
than one that is as good.
"""

import math

import numpy as np

from ._arrays import Costs, Ids
from ._models import NEIGHBOURS, Motion, Shape

FALSE_ALARMS = 0.01
NEAREST_REACH = 4.0  # In half widths of a model's band.
LEAST_CONTRAST = 2  # Of the density in the band over that within the nearest reach.
REFITS = 3
MOST_FAILURES = 5  # The clusters after so many that are no models are smaller still.
LEAST_TRACKS = 10  # Wrong matches come in small groups that do move alike, as on repeated texture.


def select_shapes(kind: Shape, nodes: Ids, clusters: list[Ids], noise: float) -> list[Ids]:
    """The members of each model among `nodes`. The clusters come largest first."""
    band = noise * (math.sqrt(kind.freedom) + 1.5)
    models: list[Ids] = []
    free = nodes
    failed: list[Ids] = []
    while clusters and len(failed) < MOST_FAILURES:
        members = np.intersect1d(clusters.pop(0), free)
        if len(members) < 3:
            continue
        first = members
        for _ in range(REFITS):
            if len(members) >= 3:
                offsets = kind.offsets(members, noise)[free] / band
                members = free[np.linalg.norm(offsets, axis=1) <= 1]
        if len(members) >= 3 and _stands_out(offsets, kind.freedom):
            models.append(members)
            free = np.setdiff1d(free, members)
            # This model's points may have hidden another.
            clusters, failed = failed + clusters, []
        else:
            failed.append(first)
    for _ in range(REFITS):
        models = _reassign(kind, nodes, models, noise, band)
    return models


def _stands_out(offsets: Costs, freedom: int) -> bool:
    """Whether the points with an offset of up to 1 are far denser than those beside them.

    Only the fuller side counts, since at the edge of the data the other is empty. The background is
    measured at several reaches. The nearest has a veto, so that a broad hill of points is no model.
    """
    distances = np.linalg.norm(offsets, axis=1)
    inside = int((distances <= 1).sum())
    outside = np.sort(distances[distances > 1])
    if not outside.size:
        return True

    def beside(reach: float) -> tuple[int, float]:
        """The points on that side, and the chance that one falls inside instead."""
        near = offsets[(distances > 1) & (distances <= reach)]
        # With more directions, a corner of the data may hold but a part of that side.
        room = (reach**-freedom, (1 - reach**-freedom) / 2**freedom)
        return int((near @ np.sign(near).sum(axis=0) >= 0).sum()), room[0] / sum(room)

    count, chance = beside(NEAREST_REACH)
    if inside * (1 - chance) < LEAST_CONTRAST * count * chance:
        return False
    reaches = [NEAREST_REACH, *(outside[:times * inside][-1] for times in (1, 3))]
    log_chance = min(_log_tail(inside - 2 + count, inside - 2, chance)
                     for count, chance in map(beside, reaches))
    return math.log(math.comb(len(distances), 2) / FALSE_ALARMS) + log_chance < 0


def _reassign(kind: Shape, nodes: Ids, models: list[Ids], noise: float, band: float) -> list[Ids]:
    """Gives each point to the nearest model, unless it is more likely to be an outlier there."""
    if not models:
        return models
    distances = np.array([np.linalg.norm(kind.offsets(members, noise)[nodes], axis=1) / noise
                          for members in models])
    nearest, least = distances.argmin(axis=0), distances.min(axis=0)
    inner, half = band / noise, kind.freedom / 2
    # The volume from the band to 8 times as far, times the peak of a standard normal density.
    log_shell = (kind.freedom * math.log(8 * inner) + math.log1p(-(8.0**-kind.freedom))
                 - half * math.log(2) - math.lgamma(half + 1))
    assigned = []
    for index, members in enumerate(models):
        outliers = ((least > inner) & (distances[index] < 8 * inner)).sum() + 0.5
        limit = 2 * (math.log(len(members) / outliers) + log_shell)
        likely = least <= min(math.sqrt(max(limit, 0)), 2 * inner)
        assigned.append(nodes[(nearest == index) & likely])
    return [members for members in assigned if len(members) >= 3]


def select_motions(kind: Motion, nodes: Ids, clusters: list[Ids], noise: float) -> list[Ids]:
    """The clusters whose triangles keep their shape far more often than those of random tracks."""
    random = np.random.default_rng(0)

    def share_that_fits(tracks: Motion, members: Ids) -> float:
        fits = tracks.residuals(tracks.triples(members, random)) < tracks.tolerance() * noise
        return (fits.sum() + 1) / (len(fits) + 1)

    clusters = [members for members in clusters if len(members) >= LEAST_TRACKS]
    if not clusters:
        return []
    frames = [random.permutation(frame) for frame in kind.points[nodes].swapaxes(0, 1)]
    chance = share_that_fits(Motion(np.stack(frames, axis=1)), np.arange(len(nodes)))

    def is_model(members: Ids) -> bool:
        # Each track but two is one trial. The sets that could have been found are connected.
        trials = len(members) - 2
        log_sets = min(_log_choose(len(nodes), len(members)),
                       math.log(len(nodes)) + trials * math.log(NEIGHBOURS))
        hits = round(trials * share_that_fits(kind, members))
        return log_sets + _log_tail(trials, hits, chance) < math.log(FALSE_ALARMS)

    return list(filter(is_model, clusters))


def _log_choose(count: int, chosen: int) -> float:
    return math.lgamma(count + 1) - math.lgamma(chosen + 1) - math.lgamma(count - chosen + 1)


def _log_tail(trials: int, hits: int, chance: float) -> float:
    """The logarithm of the probability of so many hits or more."""
    if hits <= chance * trials:
        return 0
    if chance == 0:
        return -math.inf
    terms = [_log_choose(trials, k) + k * math.log(chance) + (trials - k) * math.log1p(-chance)
             for k in range(hits, trials + 1)]
    return float(np.logaddexp.reduce(terms))
