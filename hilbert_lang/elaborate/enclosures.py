"""Close, rigorous bounds on values that hold no variable, by FLINT's ball arithmetic."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from hilbert_lang.elaborate.faults import Fault, over_limit
from hilbert_lang.elaborate.limits import MAX_NUMBER_BITS, STEP_COST
from hilbert_lang.elaborate.rational import Rational
from hilbert_lang.elaborate.space import Space
from hilbert_lang.kernel import Helper, Poly
from hilbert_lang.kernel.point import Interval

if TYPE_CHECKING:
    from flint import arb

_PRECISION = 256  # bits


def enclose(space: Space, value: Rational) -> Interval:
    if (number := space.number(value)) is not None:
        return number, number
    from flint import ctx

    space.arithmetic.work.charge(len(space.symbols.entries) // 4)
    balls: dict[str, arb] = {}
    with ctx.workprec(_PRECISION):
        for helper in space.symbols.helpers(value.names):
            argument = _ball(space, space.symbols[helper.name].argument, balls)
            balls[helper.name] = _applied(helper, argument)
        ball = _ball(space, value, balls)
        return _fraction(ball.lower()), _fraction(ball.upper())


def _ball(space: Space, value: Rational, balls: dict[str, arb]) -> arb:
    from flint import arb

    def of(poly: Poly) -> arb:
        total = arb(0)
        for monomial, c in poly.terms.items():
            space.arithmetic.work.charge(STEP_COST * (1 + len(monomial)))
            term = arb(c.numerator) / c.denominator
            for name, power in monomial:
                term *= balls[name] ** power
            total += term
        return total

    ball = of(value.top)
    for factor, power in value.bottom:
        ball /= of(factor) ** power
    return ball


def _applied(helper: Helper, argument: arb) -> arb:
    match helper.function:
        case "pi":
            return argument.pi()
        case "sin":
            return argument.sin()
        case "cos":
            return argument.cos()
        case "abs":
            return abs(argument)
        case "root" if helper.index % 2 and argument < 0:
            return -(-argument).root(helper.index)
        case "root":
            return argument.root(helper.index)
    return argument


def _fraction(end: arb) -> Fraction:
    if not end.is_finite():
        raise undefined_constant()
    mantissa, exponent = map(int, end.man_exp())
    if abs(exponent) > MAX_NUMBER_BITS:
        raise over_limit("the number of bits in a number", MAX_NUMBER_BITS)
    return mantissa * Fraction(2) ** exponent


def undefined_constant() -> Fault:
    return Fault("undefined", "this divides by zero, or takes a root of a negative number")
