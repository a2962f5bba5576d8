"""Random expressions, each as a text for us and as a function of mpmath numbers that owes nothing to our code."""

import operator
from typing import NamedTuple

import mpmath
from hypothesis import strategies as st

NAMES = ("x", "y", "z")


class Expression(NamedTuple):
    text: str
    at: object

    def __repr__(self):
        return repr(self.text)


def exact(name):
    return getattr(mpmath, name, None) or _erfcinv


def _erfcinv(x):
    with mpmath.extraprec(1100):
        return mpmath.erfinv(1 - x) if x > 1e-30 else mpmath.findroot(lambda y: mpmath.log(mpmath.erfc(y) / x), 10)


# All are defined everywhere, though several only just.
_FORMS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / (1 + {}^2))": lambda a, b: a / (1 + b**2),
    "Min({}, {})": min,
    "Max({}, {})": max,
    "(-{})": operator.neg,
    "({}^2)": lambda a: a**2,
    "({}^3)": lambda a: a**3,
    "((0.5 + Abs({}))^-2)": lambda a: (0.5 + abs(a)) ** -2,
    "(Abs({})^0.3)": lambda a: abs(a) ** mpmath.mpf(0.3),
    "((2 + sin({}))^cos({}))": lambda a, b: (2 + mpmath.sin(a)) ** mpmath.cos(b),
    "Abs({})": abs,
    "sqrt(Max({}, 0))": lambda a: mpmath.sqrt(max(a, 0)),
    "log(0.25 + {}^2)": lambda a: mpmath.log(0.25 + a**2),
    "exp(-{}^2)": lambda a: mpmath.exp(-(a**2)),
    "tan(sin({}))": lambda a: mpmath.tan(mpmath.sin(a)),
    "acos(cos({}))": lambda a: mpmath.acos(mpmath.cos(a)),
    "erfinv(0.875*tanh({}))": lambda a: mpmath.erfinv(0.875 * mpmath.tanh(a)),
    "cosh(atan({}))": lambda a: mpmath.cosh(mpmath.atan(a)),
    **{f"{name}({{}})": exact(name) for name in ("sin", "cos", "atan", "tanh", "asinh", "erf")},
    "erfc(asinh({}))": lambda a: mpmath.erfc(mpmath.asinh(a)),
    "Heaviside({})": lambda a: mpmath.mpf(0.5) if a == 0 else mpmath.mpf(int(a > 0)),
    "Piecewise(({}, {} > 0.375), ({}, True))": lambda a, test, b: a if test > 0.375 else b,
    "Piecewise(({}, (x <= 0.5) | (y > {})), ({}, True))": None,
    "Piecewise((sqrt({0} - 0.25), {0} >= 0.25), ({1}, True))": lambda a, b: mpmath.sqrt(a - 0.25) if a >= 0.25 else b,
}


def _apply(form, parts):
    function = _FORMS[form]

    def at(point):
        values = [part.at(point) for part in parts[: _arity(form)]]
        if function is None:
            return values[0] if point["x"] <= 0.5 or point["y"] > values[1] else values[2]
        return function(*values)

    return Expression(form.format(*(part.text for part in parts)), at)


def _arity(form):
    return form.count("{}") or 2


def _compound(parts):
    arithmetic = st.sampled_from(list(_FORMS)[:4])
    return (arithmetic | st.sampled_from(list(_FORMS))).flatmap(
        lambda form: st.tuples(*[parts] * _arity(form)).map(lambda chosen: _apply(form, chosen))
    )


_inputs = st.sampled_from([Expression(name, operator.itemgetter(name)) for name in NAMES])
_numbers = st.sampled_from([0.1, 0.5, 1, 2, 3.7]).map(lambda n: Expression(repr(n), lambda _: mpmath.mpf(n)))
expressions = _compound(st.recursive(_inputs | _inputs | _numbers, _compound, max_leaves=6))

_parts = st.recursive(_inputs, _compound, max_leaves=3)
_jumps = st.tuples(_parts, _parts, _parts).map(lambda parts: _apply("Piecewise(({}, {} > 0.375), ({}, True))", parts))
# A jump or a ridge, near the top or under some arithmetic
edges = st.builds(
    _apply,
    st.sampled_from(list(_FORMS)[:6]),
    st.tuples(_jumps | _parts, _jumps),
)

_ends = st.integers(-12, 12).map(lambda n: n / 4) | st.integers(-3000, 3000).map(lambda n: n / 1000)
_triangles = st.lists(_ends, min_size=3, max_size=3).map(sorted)
boxes = st.fixed_dictionaries(dict.fromkeys(NAMES, _triangles) | {"z": _triangles | _ends.map(lambda end: [end] * 3)})


def value_at(expression, point):
    """To 50 digits, and then the nearest float, which outward-rounded ends must still hold."""
    with mpmath.workdps(50):
        return float(expression.at({name: mpmath.mpf(float(value)) for name, value in point.items()}))


def sample(cuts, rng, count):
    """Points in a box, many of them on its faces and on the quarters where jumps and kinks lie."""
    for _ in range(count):
        point = {}
        for name, (low, high) in cuts.items():
            inside = rng.uniform(low, high)
            point[name] = min(max(rng.choice([low, high, inside, inside, round(4 * inside) / 4]), low), high)
        yield point
