"""Six problems with known answers: the model, its inputs, the true support and the true cut at 0.5."""

from fuzzycalc import triangular as tri

PROBLEMS = {
    "parabola": ("x*(1 - x)", {"x": (0, 0.4, 1)}, (0, 0.25), (0.16, 0.25)),
    "initiation": (
        "c^2/(4*D*erfcinv(Ccr/C0)^2)",
        {"c": (4, 5, 6), "D": (0.8, 1.29, 2), "C0": (0.08, 0.1, 0.14), "Ccr": (0.03, 0.04, 0.05)},
        (2.593641600, 94.18072769),
        (5.535522918, 31.81474042),
    ),
    "flexure": (
        "0.87*As*fy*(d - 0.652*As*fy/(b*fck))/1e6 - 4.5*w",
        {
            "As": (189.57, 1378.56, 1935.04),
            "fy": (420, 460, 500),
            "fck": (20, 25, 30),
            "d": (430, 442, 450),
            "b": (295, 300, 305),
            "w": (16, 43.2, 46.04),
        },
        (-178.0038529, 248.7523314),
        (-80.01464289, 132.2531075),
    ),
    "camel": (
        "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4",
        {"x": (-3, 0.5, 3), "y": (-2, 0.3, 2)},
        (-1.031628453, 162.9),
        (-1.031628453, 5.847122005),
    ),
    "spike": (
        "1 + 0.1*x + 0.1*y - 2*exp(-1e4*((x - 0.31)^2 + (y - 0.73)^2))",
        {"x": (0, 0.5, 1), "y": (0, 0.5, 1)},
        (-0.89600025, 1.2),
        (-0.89600025, 1.15),
    ),
}


def chain(length):
    model = " + ".join(f"x{i}*x{i + 1}" for i in range(length - 1))
    return model, {f"x{i}": (1 + 0.1 * i, 2 + 0.1 * i, 3.5 + 0.1 * i) for i in range(length)}


PROBLEMS["chain"] = (*chain(20), (77.9, 381.9), (119.7, 265.7625))


def triangles(triples):
    return {name: tri(*triple) for name, triple in triples.items()}


def problem(name):
    model, triples, *_ = PROBLEMS[name]
    return model, triangles(triples)
