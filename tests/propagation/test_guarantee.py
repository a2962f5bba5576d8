"""The guarantee on random expressions and boxes, jumps included, against mpmath."""

import random
from unittest import mock

import numpy as np
import pytest
from hypothesis import given

import fuzzycalc as fc
from fuzzycalc.intervals import Interval
from fuzzycalc.propagation import branches
from fuzzycalc.propagation.inputs import Inputs
from fuzzycalc.propagation.model import Model
from fuzzycalc.symbolic.nodes import node
from fuzzycalc.symbolic.rules import gradient
from fuzzycalc.symbolic.tape import Tape
from tests.oracle import NAMES, boxes, edges, expressions, sample, value_at
from tests.problems import triangles

pytestmark = pytest.mark.filterwarnings("ignore::fuzzycalc.FuzzycalcWarning")

ORACLE_ERROR = 1e-20  # 50 digits, of which a root of what should be zero keeps fewer


def cuts_at(inputs, level):
    return {name: number.cut(level) for name, number in inputs.items()}


@given(expressions, boxes)
def test_verified_cuts_contain_sampled_values_and_nest(expression, box):
    check_cuts(expression, box)


@given(edges, boxes)
def test_so_they_do_when_every_edge_is_taken_apart(expression, box):
    with mock.patch.multiple(branches, _BOXES_TOGETHER=0, _FEWEST_BOXES_TOGETHER=0):
        check_cuts(expression, box)


def check_cuts(expression, box):
    inputs = triangles(box)
    result = fc.propagate(expression.text, inputs, levels=3, tolerance=1e-4, budget=20_000)
    assert (result.lower[1:] >= result.lower[:-1]).all()
    assert (result.upper[1:] <= result.upper[:-1]).all()
    assert (result.lower <= result.inner.lower).all()
    assert (result.inner.upper <= result.upper).all()
    for level in result.levels:
        lower, upper = result.cut(level)
        for point in [*sample(cuts_at(inputs, level), random.Random(0), 15), *result.witness(level)]:
            assert lower - ORACLE_ERROR <= value_at(expression, point) <= upper + ORACLE_ERROR


@pytest.mark.parametrize("with_forms", [False, True])
@given(expressions, boxes)
def test_one_evaluation_encloses_values_and_slopes(with_forms, expression, box):
    """Without the search, whose small boxes and attained values could hide a wrong rule."""
    inputs = triangles(box)
    root = Model(expression.text, Inputs(inputs)).simplified()
    variables = [node("input", data=name) for name in NAMES]
    tape = Tape([root, *gradient(root, variables)], variables)
    levels = np.array([0, 0.5, 0.9, 0.999])
    rows = [Interval.of(*inputs[name].cut(levels)) for name in NAMES]
    enclosures = tape.enclose_with_forms(rows, []) if with_forms else tape.enclose(rows)
    value, *slopes = (np.broadcast_to(each.ends, (2, len(levels))) for each in enclosures)
    for column, level in enumerate(levels):
        points = list(sample(cuts_at(inputs, level), random.Random(0), 8))
        for point, other, name, slope in zip(points, points[1:], NAMES * 3, slopes * 3, strict=False):
            here, there = value_at(expression, point), value_at(expression, point | {name: other[name]})
            assert value[0, column] - ORACLE_ERROR <= here <= value[1, column] + ORACLE_ERROR
            if abs(step := other[name] - point[name]) > 1e-9:
                rounding = 1e-15 * (1 + abs(here) + abs(there)) / abs(step)
                assert slope[0, column] - rounding <= (there - here) / step <= slope[1, column] + rounding


@given(expressions, boxes)
def test_possibility_bounds_hold(expression, box):
    inputs = triangles(box)
    rng = random.Random(0)
    threshold = round(value_at(expression, next(sample(cuts_at(inputs, 0.3), rng, 1))), 3) + 1e-5
    grade = fc.possibility(f"{expression.text} <= {threshold}", inputs, tolerance=1e-3, budget=20_000)
    lower, upper = grade.bounds
    if grade.witness is not None:
        assert value_at(expression, grade.witness) <= threshold
        assert all(low <= grade.witness[name] <= high for name, (low, high) in cuts_at(inputs, lower).items())
    if upper < 1:
        assert all(value_at(expression, point) > threshold for point in sample(cuts_at(inputs, upper), rng, 40))


@given(expressions, boxes)
def test_proved_trends_hold_and_refuted_ones_come_with_points(expression, box):
    inputs = triangles(box)
    points = list(sample(cuts_at(inputs, 0), random.Random(0), 12))
    for name, trend in fc.monotonicity(expression.text, inputs).items():
        if trend == "not monotone":
            assert value_at(expression, trend.rises[0]) < value_at(expression, trend.rises[1])
            assert value_at(expression, trend.falls[0]) > value_at(expression, trend.falls[1])
        places = sorted(point[name] for point in points)
        steps = np.diff([[value_at(expression, point | {name: at}) for at in places] for point in points[:3]])
        assert trend not in ("increasing", "constant") or steps.min() >= -1e-12
        assert trend not in ("decreasing", "constant") or steps.max() <= 1e-12
