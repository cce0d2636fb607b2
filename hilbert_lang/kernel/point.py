"""Facts at a point. Values are exact where they can be, and else enclosed between fractions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from math import ceil, floor

from hilbert_lang.kernel.facts import PI, PI_ABOVE, PI_BELOW, SEAL, Context, Fact, Helper
from hilbert_lang.kernel.polynomial import Poly, Rejected, Work, expand

Interval = tuple[Fraction, Fraction]
PRECISION = 2**160
RATIONAL_SINES = {0: 0, 1: 1, 3: 2, 5: 1, 6: 0, 7: -1, 9: -2, 11: -1}  # k: 2*sin(k*pi/6)


@dataclass(frozen=True)
class Refuted:
    """At `point` every axiom holds, and `broken` does not."""

    point: Mapping[str, Poly]
    broken: Fact
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not SEAL:
            raise TypeError("only the kernel makes a Refuted")


def refute(context: Context, point: Mapping[str, Poly], claim: Sequence[Fact]) -> Refuted:
    """Check that `point` satisfies the axioms and breaks `claim`. Else raise `Rejected`."""
    at = Evaluation(context.helpers, point)
    for name, facts in context.axioms.items():
        if not all(map(at.shows, facts)):
            raise Rejected(f"the point is not shown to satisfy {name}")
    for fact in claim:
        if at.shows(fact.negated()):
            return Refuted(dict(point), fact, SEAL)
    raise Rejected("the point is not shown to break the claim")


class Evaluation:
    """Variables take the given values, polynomials in pi. Helpers take their real values."""

    def __init__(self, helpers: Iterable[Helper], point: Mapping[str, Poly]) -> None:
        if PI.name in point or any(value.names - {PI.name} for value in point.values()):
            raise Rejected("a point gives each variable a number")
        self._work = Work()
        self._exact = {**point, PI.name: Poly.of(PI.name)}
        self._enclosed = {PI.name: (PI_BELOW, PI_ABOVE)}
        for helper in helpers:
            if helper.name in point:
                raise Rejected(f"a point cannot choose the value of {helper.name}")
            if helper.function != "pi":
                value = self._value(helper)
                self._exact[helper.name] = (
                    value if isinstance(value, Poly) else Poly.of(helper.name)
                )
                if not isinstance(value, Poly):
                    self._enclosed[helper.name] = value

    def shows(self, fact: Fact) -> bool:
        """Whether the fact certainly holds here."""
        low, high = self.enclose(fact.poly)
        crosses_zero = low < 0 < high
        return not crosses_zero and fact.holds_for(low) and fact.holds_for(high)

    def enclose(self, poly: Poly) -> Interval:
        low = high = Fraction(0)
        for monomial, c in self._substituted(poly).terms.items():
            term = Fraction(c), Fraction(c)
            for name in (name for name, power in monomial for _ in range(power)):
                self._work.charge(200, *[sum(map(int.bit_length, term[0].as_integer_ratio()))] * 2)
                term = _times(term, self._enclosed[name])
            low, high = low + term[0], high + term[1]
        return low, high

    def _substituted(self, poly: Poly) -> Poly:
        if missing := poly.names - self._exact.keys():
            raise Rejected(f"the point has no value for {min(missing)}")
        self._work.charge(10 * len(poly) * poly.degree)
        products = (
            [Poly.of(c), *(self._exact[name] for name, power in m for _ in range(power))]
            for m, c in poly.terms.items()
        )
        return expand(products, self._work)

    def _value(self, helper: Helper) -> Poly | Interval:
        if any(self.shows(fact.negated()) for fact in helper.domain()):
            return Poly.of(0)
        if not all(map(self.shows, helper.domain())):
            raise Rejected(f"the point is too near the edge of the domain of {helper.name}")
        bottom = self.enclose(helper.argument.denominator)
        low, high = _times(self.enclose(helper.argument.numerator), (1 / bottom[1], 1 / bottom[0]))
        exact = None
        if bottom[0] == bottom[1]:
            exact = self._substituted(helper.argument.numerator) * (1 / bottom[0])
        if helper.function in ("sin", "cos"):
            return _wave(helper.function == "cos", exact, (low, high))
        if exact is not None and helper.function == "value":
            return exact
        if helper.function == "abs":
            low, high = max(low, -high, Fraction(0)), max(high, -low)
        if helper.function == "root":
            size = helper.index * (sum(map(int.bit_length, low.as_integer_ratio())) + 160)
            self._work.charge(size, size, size)
            low, high = _root(low, helper.index)[0], _root(high, helper.index)[1]
        return Poly.of(low) if low == high else (low, high)


def _times(a: Interval, b: Interval) -> Interval:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def _root(x: Fraction, index: int) -> Interval:
    if x < 0:
        low, high = _root(-x, index)
        return -high, -low
    scale = x.denominator * PRECISION
    power, root = int(x * scale**index), 0
    for bit in reversed(range(power.bit_length() // index + 1)):
        if (root | 1 << bit) ** index <= power:
            root |= 1 << bit
    return Fraction(root, scale), Fraction(root + (root**index != power), scale)


def _wave(cosine: bool, exact: Poly | None, angle: Interval) -> Poly | Interval:
    if exact is not None and exact.terms.keys() <= {((PI.name, 1),)}:
        sixths = (6 * sum(exact.terms.values()) + 3 * cosine) % 12
        if sixths in RATIONAL_SINES:
            return Poly.of(Fraction(RATIONAL_SINES[int(sixths)], 2))
    x = Fraction(floor(angle[0] * PRECISION), PRECISION)
    if abs(x) > 100:
        return Fraction(-1), Fraction(1)
    n, term, total = (0, Fraction(1), Fraction(0)) if cosine else (1, x, Fraction(0))
    while abs(term) * PRECISION > 1:
        n, term, total = n + 2, -term * x * x / ((n + 1) * (n + 2)), total + term
    # Taylor's remainder is at most the next term, and the slope is at most 1.
    error = abs(term) + angle[1] - x
    low, high = floor((total - error) * PRECISION), ceil((total + error) * PRECISION)
    return Fraction(low, PRECISION), Fraction(high, PRECISION)
