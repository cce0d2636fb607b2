"""Whether a law is the one that `expect:` states, in whatever form the user wrote it."""

from __future__ import annotations

from hilbert_lang.algebra.polynomials import proportion
from hilbert_lang.algebra.ring import Ring, factor
from hilbert_lang.check.solved import common_sign, strict_signs
from hilbert_lang.kernel import Fact, Poly
from hilbert_lang.theory.goal import Goal


def is_expected(goal: Goal, law: Poly, expected: Fact) -> bool:
    roots = {h.name: 1 for h in goal.helpers if h.function == "root" and h.index % 2 == 0}
    # Squaring would hide the slip in `T = -sqrt(l)`, where T is positive.
    if expected.relation != "=" or common_sign(expected.poly, strict_signs(goal) | roots):
        return False
    return any(proportion(law, p) for p in (expected.poly, expected_law(goal, expected.poly)))


def expected_law(goal: Goal, expected: Poly) -> Poly:
    """Without its roots, and without factors that have no say: `T = sqrt(l)` is `T^2 - l`."""
    for helper in reversed(goal.helpers):
        if helper.function in ("root", "abs") and helper.name in expected.names - {*goal.measured}:
            definition = next(iter(helper.definition())).poly
            ring = Ring.over(expected, definition)
            place = ring.index[helper.name]
            expected = ring.lower(ring.lift(expected).resultant(ring.lift(definition), place))
    holding = [p for p, _ in factor(expected)[1] if goal.target in p.names and len(p) > 1]
    return holding[0] if len(holding) == 1 else expected
