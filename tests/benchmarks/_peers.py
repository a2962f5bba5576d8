"""Other ways to get the cuts of the six problems. Each gives its ends by end and level."""

import contextlib
import io
import itertools
import operator
import tempfile
from types import SimpleNamespace

import FuzzyMath
import maingopy
import numpy as np
import scipy.optimize
import scipy.special

LEVELS = np.linspace(0, 1, 11)


def formula(name, f, v):
    """A problem's model on a peer's numbers `v`, with that peer's functions `f`."""
    if name == "parabola":
        return v[0] * (1 - v[0])
    if name == "initiation":
        return f.square(v[0]) / (4 * v[1] * f.square(f.erfcinv(v[3] / v[2])))
    if name == "flexure":
        return 0.87 * v[0] * v[1] * (v[3] - 0.652 * v[0] * v[1] / (v[4] * v[2])) / 1e6 - 4.5 * v[5]
    if name == "camel":
        x, y = v
        return 4 * f.square(x) - 2.1 * f.power(x, 4) + f.power(x, 6) / 3 + x * y - 4 * f.square(y) + 4 * f.power(y, 4)
    if name == "spike":
        return 1 + 0.1 * v[0] + 0.1 * v[1] - 2 * f.exp(-1e4 * (f.square(v[0] - 0.31) + f.square(v[1] - 0.73)))
    return sum((a * b for a, b in itertools.pairwise(v[1:])), start=v[0] * v[1])


def by_end_and_level(least, triples):
    low, core, high = np.array(list(triples.values())).T
    boxes = [np.column_stack([low + level * (core - low), high - level * (high - core)]) for level in LEVELS]
    return np.array([[sense * least(np.sort(box), sense) for box in boxes] for sense in (1, -1)])


class _Model(maingopy.MAiNGOmodel):
    def __init__(self, name, box, sense):
        super().__init__()
        self.name, self.sense = name, sense
        self.box = [*box, (0.01, 3)] if name == "initiation" else box  # it has no erfcinv, so that is a variable

    def get_variables(self):
        return [maingopy.OptimizationVariable(maingopy.Bounds(*ends), maingopy.VT_CONTINUOUS) for ends in self.box]

    def evaluate(self, v):
        result = maingopy.EvaluationContainer()
        f = SimpleNamespace(square=maingopy.sqr, power=maingopy.pow, exp=maingopy.exp, erfcinv=lambda _: v[4])
        result.objective = self.sense * formula(self.name, f, list(v))
        if self.name == "initiation":
            result.eq = [maingopy.erfc(v[4]) - v[3] / v[2]]
        return result


MAINGO_OPTIONS = {
    "epsilonA": 1e-6,
    "epsilonR": 1e-6,
    "LBP_solver": maingopy.LBP_SOLVER_MAiNGO,
    "PRE_maxLocalSearches": 1,
    "UBP_solverPreprocessing": maingopy.UBP_SOLVER_SLSQP,
    "loggingDestination": maingopy.LOGGING_NONE,
    "writeResultFile": False,
    "writeCsv": False,
    "writeJson": False,
}


def maingo(name, triples):
    def least(box, sense):
        model = _Model(name, box, sense)
        solver = maingopy.MAiNGO(model)
        for option, value in MAINGO_OPTIONS.items():
            solver.set_option(option, value)
        solver.solve()
        return solver.get_objective_value()

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        return by_end_and_level(least, triples)


def ten_start_lbfgsb(name, triples):
    f = SimpleNamespace(square=np.square, power=operator.pow, exp=np.exp, erfcinv=scipy.special.erfcinv)
    rng = np.random.default_rng(0)

    def least(box, sense):
        def model(unit):
            return sense * formula(name, f, box[:, 0] + unit * (box[:, 1] - box[:, 0]))

        bounds = [(0, 1)] * len(box)
        return min(scipy.optimize.minimize(model, start, bounds=bounds).fun for start in rng.random((10, len(box))))

    return by_end_and_level(least, triples)


def fuzzymath(name, triples):
    def monotone(function):
        return lambda x: x.apply_function(lambda value: float(function(float(value))), monotone=True)

    f = SimpleNamespace(
        square=lambda x: x**2, power=operator.pow, exp=monotone(np.exp), erfcinv=monotone(scipy.special.erfcinv)
    )
    make = FuzzyMath.FuzzyNumberFactory.triangular
    result = formula(name, f, [make(*map(str, triple), number_of_cuts=11) for triple in triples.values()])
    return np.array([[float(cut.min), float(cut.max)] for cut in result.alpha_cuts]).T
