"""Finds lines among outliers, without being told how many there are.

Any two points lie on a line, so only triples can tell. To draw the result: find_lines.py lines.svg
"""

import itertools
import sys

import cubicut
import numpy as np

NOISE = 0.004
random = np.random.RandomState(1)
segments = np.array([[(0, 0.1), (1, 0.6)], [(0.1, 1), (0.7, 0)], [(0, 0.65), (1, 0.95)]])
on_lines = [start + random.rand(16, 1) * (end - start) for start, end in segments]
points = np.vstack([*on_lines, random.rand(20, 2)])
points += random.normal(0, NOISE, points.shape)

# A triple attracts if it lies within the noise of its best line, and repels if it does not.
triples = np.array(list(itertools.combinations(range(len(points)), 3)))
corners = points[triples] - points[triples].mean(axis=1, keepdims=True)
residuals = np.linalg.svd(corners, compute_uv=False)[:, 1]
result = cubicut.solve(triples=triples, triple_costs=np.minimum(residuals / (2 * NOISE) - 1, 1))

# A few outliers always line up by chance.
lines = [cluster for cluster in result.clusters if len(cluster) >= 8]
print(result)
print("points on each line:", [len(line) for line in lines])

if len(sys.argv) > 1:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(6, 3), layout="constrained")
    before, after = figure.subplots(1, 2, subplot_kw={"xticks": [], "yticks": [], "aspect": 1})
    before.set_title(f"{len(points)} points")
    before.scatter(*points.T, s=14, c="black")
    after.set_title("The proven optimum")
    after.scatter(*points.T, s=14, c="silver")
    for line in lines:
        after.scatter(*points[line].T, s=22)
    figure.savefig(sys.argv[1], metadata={"Creator": None, "Date": None})
