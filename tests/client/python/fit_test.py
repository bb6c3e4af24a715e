"""From points to models, on drawn points whose models are known."""

import itertools

import cubicut
import numpy as np
import pytest
from cubicut import fitting
from samples import ROOT
from scipy.optimize import linear_sum_assignment

DATA = ROOT.parent / "shared/data"
NOISE = 0.004


def misclassified(labels, truth):
    """The share, with models matched one to one, and outliers to outliers."""
    counts = np.zeros((labels.max() + 2, truth.max() + 2))
    np.add.at(counts, (labels + 1, truth + 1), 1)
    matched = counts[1:, 1:][linear_sum_assignment(counts[1:, 1:], maximize=True)].sum()
    return 1 - (counts[0, 0] + matched) / len(truth)


def truth_of(sizes, outliers):
    return np.repeat([*range(len(sizes)), -1], [*sizes, outliers])


def lines(sizes, outliers, dimension=2):
    random = np.random.RandomState(1)
    ends = np.array([[(0, 0.1, 0), (1, 0.6, 1)], [(0.1, 1, 0.5), (0.7, 0, 0.2)],
                     [(0, 0.65, 1), (1, 0.95, 0.3)]])[..., :dimension]
    on = [start + random.rand(size, 1) * (end - start) for size, (start, end) in zip(sizes, ends)]
    points = np.vstack([*on, random.rand(outliers, dimension)])
    return points + random.normal(0, NOISE, points.shape), truth_of(sizes, outliers), ends


def off_line(points, triples):
    corners = points[triples] - points[triples].mean(axis=1, keepdims=True)
    return np.linalg.svd(corners, compute_uv=False)[:, 1]


@pytest.mark.parametrize("dimension", [2, 3])
def test_lines_come_largest_first_with_their_parameters(dimension):
    points, truth, ends = lines([130, 100, 70], 150, dimension)
    fit = cubicut.fit(points, "line", NOISE)
    assert (fit.labels != truth).mean() < 0.05
    for (middle, direction), (start, end) in zip(fit.models, ends, strict=True):
        for offset in (start - middle, end - middle):
            assert np.linalg.norm(offset - offset @ direction * direction) < NOISE
    assert fit.result.instance.evaluate(fit.result.labels) == pytest.approx(fit.result.upper_bound)
    assert fit.result.lower_bound <= fit.result.upper_bound


def test_few_points_are_clustered_to_proof():
    points, truth, _ = lines([14, 12], 8)
    fit = cubicut.fit(points, "line", NOISE)
    assert fit.result.status == "solved" and (fit.labels != truth).sum() <= 2
    assert repr(fit).startswith("<cubicut.Fit: models of [1")


def test_fit_is_its_steps_and_repeats_itself():
    points, _, _ = lines([130, 100], 200)
    fit = cubicut.fit(points, "line", NOISE, seed=3)
    triples = fitting.choose_triples(points, "line", seed=3)
    assert len(np.unique(triples, axis=0)) == len(triples)
    assert not np.array_equal(triples, fitting.choose_triples(points, "line"))
    result = cubicut.reduce(triples=triples, rules="separation,exact", seed=3,
                            triple_costs=fitting.price_triples(points, "line", NOISE, triples))
    assert np.array_equal(result.labels, fit.result.labels)
    labels, models = fitting.select_models(points, "line", NOISE, result.labels)
    assert np.array_equal(labels, fit.labels) and np.array_equal(models, fit.models)


def test_prices_follow_the_singular_values():
    points = np.random.RandomState(1).rand(12, 2) + 1e4
    triples = np.array(list(itertools.combinations(range(12), 3)))
    assert fitting.price_triples(points, "line", 0.05, triples) == pytest.approx(
        np.minimum(off_line(points, triples) / 0.1 - 1, 1))


def test_a_function_serves_as_the_model():
    points, truth, _ = lines([150, 100], 170)
    fit = cubicut.fit(points, off_line, NOISE)
    assert fit.models is None and (fit.labels != truth).mean() < 0.05


def test_planes_are_as_good_as_the_true_ones():
    random = np.random.RandomState(1)
    normals = np.array([(1, 0, 0), (0.6, 0.8, 0), (0, 0.28, 0.96)])
    truth = truth_of([130, 100, 70], 150)
    points = random.uniform(-1, 1, (len(truth), 3))
    across = np.where(truth[:, None] < 0, 0, normals[truth])
    points -= (points * across).sum(axis=1, keepdims=True) * across
    points += random.normal(0, NOISE, points.shape)
    fit = cubicut.fit(points, "plane", NOISE)
    assert np.array(fit.models) == pytest.approx(normals, abs=NOISE)
    distances = abs(points @ normals.T)
    best = np.where(distances.min(axis=1) < 3 * NOISE, distances.argmin(axis=1), -1)
    assert (fit.labels != truth).mean() <= (best != truth).mean() + 0.01


@pytest.mark.parametrize("frames", [2, 5])
def test_bodies_that_turn_and_shift_are_told_apart(frames):
    random = np.random.RandomState(1)
    truth = truth_of([60, 40], 50)
    first = (random.rand(len(truth), 1) + 1j * random.rand(len(truth), 1)) * 200
    time = np.linspace(0, 1, frames)
    moved = np.where(truth[:, None] == 0, first * np.exp(0.3j * time) + 80 * time,
                     first + 120j * time)
    tracks = np.stack([moved.real, moved.imag], axis=2)
    tracks[truth < 0] = random.rand(50, frames, 2) * 300
    fit = cubicut.fit(tracks + random.normal(0, 0.5, tracks.shape), "motion", 0.5)
    assert (fit.labels != truth).mean() < 0.02
    assert fit.models[1].shape == (frames, 2, 3)
    assert fit.models[1][-1] @ (100, 100, 1) == pytest.approx((100, 220), abs=1)


@pytest.mark.parametrize("model, shape, noise", [
    ("line", (450, 2), 0.01), ("line", (20, 2), 0.01), ("plane", (450, 3), 0.01),
    ("motion", (300, 2, 2), 0.002), ("motion", (40, 2, 2), 0.03), (off_line, (20, 2), 0.01)])
@pytest.mark.parametrize("draw", ["uniform", "normal"])
def test_random_points_have_no_model(model, shape, noise, draw):
    points = getattr(np.random.RandomState(1), draw)(size=shape)
    fit = cubicut.fit(points, model, noise)
    assert not fit.models and (fit.labels == -1).all()


def test_copies_of_a_point_share_its_label_and_make_no_model():
    points, _, _ = lines([14, 12], 8)
    plain = cubicut.fit(points, "line", NOISE).labels
    order = [*range(len(points)), 0, *[len(points) - 1] * 40]
    assert np.array_equal(cubicut.fit(points[order], "line", NOISE).labels, plain[order])


@pytest.mark.parametrize("model, shape", [("line", (2,)), ("plane", (3,)), ("motion", (2, 2)),
                                          (off_line, (2,))])
@pytest.mark.parametrize("count", [0, 1, 2])
def test_too_few_points_are_outliers(model, shape, count):
    for points in (np.random.RandomState(1).rand(count, *shape), np.zeros((9 * count, *shape))):
        fit = cubicut.fit(points, model, 1)
        assert fit.labels.tolist() == [-1] * len(points) and not fit.models


@pytest.mark.parametrize("points, model, noise, message", [
    (np.ones(5), "line", 1, r"shape \(5,\), but the model 'line' needs \(n, d\)"),
    (np.ones((5, 2)), "plane", 1, r"shape \(5, 2\), but the model 'plane' needs \(n, 3\)"),
    (np.ones((5, 4)), "motion", 1, r"needs \(n, frames, 2\)"),
    ([(0, 1), (np.nan, 2)], "line", 1, r"points\[1, 0\] is nan"),
    ([(0, np.inf)], "line", 1, r"points\[0, 1\] is inf; it must be finite"),
    (np.eye(3), "circle", 1, "model is 'circle'; it must be 'line', 'plane', 'motion', or a"),
    (np.eye(3), "line", 0, "noise is 0; it must be above 0"),
    (np.eye(3), "line", None, "noise is None; it must be a number"),
    (np.eye(3), lambda points, triples: [1, 2], 1, r"has the shape \(2,\), but needs \(1,\)"),
    (np.eye(3), lambda points, triples: [-1], 1, r"\[0\] is -1.0; a residual must not be negative"),
    (np.eye(3), lambda points, triples: [np.nan], 1, r"model\(points, triples\)\[0\] is nan")])
def test_bad_input_is_named(points, model, noise, message):
    with pytest.raises(ValueError, match=message):
        cubicut.fit(points, model, noise)


def public(folder):
    if not (DATA / folder).is_dir():
        pytest.skip(f"the public data in {DATA / folder} is absent")
    tables = [np.loadtxt(file, delimiter=",", skiprows=1) for file in (DATA / folder).glob("*.csv")]
    return [(table[:, :-1], table[:, -1].astype(int) - 1) for table in tables]


def test_public_lines():
    for points, truth in public("lines"):
        fit = cubicut.fit(points, "line", 0.06)
        assert len(fit.models) == truth.max() + 1 and misclassified(fit.labels, truth) < 0.05


def test_public_motion():
    assert np.mean([misclassified(cubicut.fit(matches.reshape(-1, 2, 2), "motion", 1).labels, truth)
                    for matches, truth in public("motion")]) <= 0.05
