"""Searching a minimum, a maximum or a choice one branch at a time.

Where two branches compete their slopes mix, and few signs can be proved. But the least value of a minimum is the
lesser of its branches' least values, and that of a maximum is no less than either's.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzycalc.intervals import Array, Mask
from fuzzycalc.propagation import goals
from fuzzycalc.propagation.bounds import Objective
from fuzzycalc.propagation.search import Budget, Goal, Minimum, Problems, minimise
from fuzzycalc.symbolic import nodes
from fuzzycalc.symbolic.nodes import Node

_DEEPEST = 6
_BOXES_TOGETHER = 6  # for each problem, before its branches are taken apart
_FEWEST_BOXES_TOGETHER = 1000


class _Branches(NamedTuple):
    kind: int  # 1 if the whole is the greater of the two, -1 if the lesser, 0 if either
    parts: tuple[Node, ...]
    condition: Node | None = None  # under which the whole is the first


def minimise_by_branch(
    objective: Objective,
    problems: Problems,
    state: Minimum,
    new_goal: Callable[[], Goal],
    budget: Budget,
    depth: int = 0,
) -> Minimum:
    """As `minimise`. Branches are taken apart if that does not finish soon, and it then goes on from what they show."""
    branches = _branches(objective.root, set(objective.leaves)) if depth < _DEEPEST else None
    if branches is not None:
        trial = max(_FEWEST_BOXES_TOGETHER, _BOXES_TOGETHER * int((state.bound < new_goal()(state)).sum()))
        state = minimise(objective, problems, state, new_goal(), budget.part(trial))
        if budget.left <= 0 or (state.bound >= new_goal()(state)).all():
            return state
        bounds = []
        for part in branches.parts:
            share = budget.part(budget.left // 3)
            found = minimise_by_branch(objective.with_root(part), problems, state, new_goal, share, depth + 1)
            bounds.append(found.bound)
            state = _with_points(objective, problems, state, found.point)
        if branches.condition is not None:
            # A branch whose condition holds nowhere on the box does not count.
            for side, condition in enumerate((branches.condition, nodes.negation(branches.condition))):
                found = _search_condition(objective, problems, condition, bounds[side] < new_goal()(state), budget)
                bounds[side] = np.where(found.bound > 0, np.inf, bounds[side])
                state = _with_points(objective, problems, state, found.point)
        is_greater = branches.kind * problems.sense > 0
        state = state._replace(bound=np.where(is_greater, np.maximum(*bounds), np.minimum(*bounds)))
    return minimise(objective, problems, state, new_goal(), budget)


def _with_points(objective: Objective, problems: Problems, state: Minimum, points: Array) -> Minimum:
    value, noise = objective.value_at(points, problems.parameters, problems.sense)
    return state.improved(np.arange(len(value)), value, noise, points)


def _search_condition(
    objective: Objective, problems: Problems, condition: Node, wanted: Mask, budget: Budget
) -> Minimum:
    """The bound is above zero where the condition cannot hold."""
    least = problems._replace(sense=np.ones_like(problems.sense))
    unknown = Minimum.unknown(least)
    if not wanted.any():
        return unknown
    start = unknown._replace(bound=np.where(wanted, -np.inf, np.inf))
    found = minimise(
        objective.with_root(nodes.margin(condition)), least, start, goals.Sign(2), budget.part(budget.left // 4)
    )
    return found._replace(bound=np.where(wanted, found.bound, -np.inf))


def _branches(root: Node, leaves: set[Node]) -> _Branches | None:
    """The root with one or the other branch in place of a choice that only shifts and scalings lie above."""
    if root in leaves:
        return None
    if root.op in ("min", "max"):
        return _Branches(1 if root.op == "max" else -1, root.args)
    if root.op == "select":
        condition = root.args[0]
        return _Branches(0, root.args[1:], condition if condition.op == "step" and condition not in leaves else None)
    if root.op == "negate" or (root.op == "multiply" and len(root.args) == 2 and root.args[0].op == "rational"):
        scale = root.args[0] if root.op == "multiply" else -nodes.ONE
        if inner := _branches(root.args[-1], leaves):
            kind = inner.kind if scale.data > 0 else -inner.kind
            return inner._replace(kind=kind, parts=tuple(scale * part for part in inner.parts))
    if root.op == "add":
        found = [(place, inner) for place, term in enumerate(root.args) if (inner := _branches(term, leaves))]
        if len(found) == 1:
            place, inner = found[0]
            rest = root.args[:place] + root.args[place + 1 :]
            return inner._replace(parts=tuple(nodes.add(*rest, part) for part in inner.parts))
    return None
