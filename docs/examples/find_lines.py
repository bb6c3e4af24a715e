"""Finds lines among outliers, without being told how many there are.

Any two points lie on a line, so only triples can tell. To draw the result: find_lines.py lines.svg
"""

import sys

import cubicut
import numpy as np

NOISE = 0.004
random = np.random.RandomState(1)
segments = np.array([[(0, 0.1), (1, 0.6)], [(0.1, 1), (0.7, 0)], [(0, 0.65), (1, 0.95)],
                     [(0.55, 1), (0.95, 0)], [(0, 0.45), (1, 0.2)]])
on_lines = [start + random.rand(100, 1) * (end - start) for start, end in segments]
points = np.vstack([*on_lines, random.rand(500, 2)])
points += random.normal(0, NOISE, points.shape)

fit = cubicut.fit(points, "line", NOISE)
lines = fit.models or []
print(fit)
for middle, direction in lines:
    print("through", middle.round(2), "along", direction.round(2))

if len(sys.argv) > 1:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    before, after = figure.subplots(1, 2, subplot_kw={"xticks": [], "yticks": [], "aspect": 1})
    before.set_title(f"{len(points):,} points, half of them outliers")
    before.plot(*points.T, ".", color="black", markersize=4)
    after.set_title(f"cubicut.fit finds {len(lines)} lines")
    after.plot(*points[fit.labels < 0].T, ".", color="silver", markersize=4)
    for label in range(len(lines)):
        after.plot(*points[fit.labels == label].T, ".", markersize=5)
    figure.savefig(sys.argv[1], metadata={"Creator": None, "Date": None})
